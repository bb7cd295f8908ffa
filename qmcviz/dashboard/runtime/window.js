/** Keeps the browser's address and history in step with the page. */

export function render({ model }) {
  model.drawn = true
  if (!model.owns_page) return
  model.narrow = innerWidth < 600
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
    timer = setTimeout(replace, 150) // browsers limit how often the address may change
  })
  addEventListener("popstate", () => {
    clearTimeout(timer)
    model.send_msg(location.search)
  })
  replace()
}
