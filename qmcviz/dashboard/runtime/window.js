/** Keeps the browser's address and history in step with the page. */

import { watchConnection } from "./connection.js"

const UPLOADS = "qmcviz uploads"
const MILLISECONDS_TO_REST = 150 // browsers limit how often the address may change

export function render({ model, view }) {
  model.narrow = innerWidth < 600
  if (!model.owns_page) return
  let shown = model.address
  let timer
  const link = () => shown.query + (model.dark ? "&theme=dark" : "")
  const replace = () => {
    clearTimeout(timer)
    history.replaceState(null, "", link())
    document.documentElement.style.fontSize = model.large ? "20px" : ""
  }
  model.on(["address", "dark"], () => {
    const startsEntry = model.address.entry !== shown.entry
    if (startsEntry) replace()
    shown = model.address
    if (startsEntry) history.pushState(null, "", link())
    clearTimeout(timer)
    timer = setTimeout(replace, MILLISECONDS_TO_REST)
  })
  addEventListener("popstate", () => {
    clearTimeout(timer)
    model.send_msg({ returnedTo: location.search })
  })
  replace()
  reportLostUploads(model)
  watchConnection(view.model.document, () => model.uploads)
}

/** A reload starts a new session. Only the browser can tell it what the last one had been sent. */
function reportLostUploads(model) {
  const remember = () => sessionStorage.setItem(UPLOADS, JSON.stringify(model.uploads))
  try {
    const before = JSON.parse(sessionStorage.getItem(UPLOADS) ?? "[]")
    const lost = before.filter((name) => !model.uploads.includes(name))
    if (lost.length) model.send_msg({ lost })
    remember()
    model.on("uploads", remember)
  } catch (error) {
    if (error.name !== "SecurityError") throw error // a page in a frame may have no storage
  }
}
