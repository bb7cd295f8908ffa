/** Once the server is gone, the page takes no more input, and reloads when the server is back. */

import { element } from "./dom.js"

const MILLISECONDS_BETWEEN_TRIES = 1500
const LOOK = `margin-top: 5em; max-width: 32em; padding: 1em 1.4em; border: 0;
  border-left: 6px solid #d55e00; color: black; background: #f9e9dd; font: 1.2rem Roboto, sans-serif`

/** `uploads()` names the visitor's files, which are lost with the connection. */
export function watchConnection(bokehDocument, uploads) {
  let isOver = false
  addEventListener("pagehide", () => (isOver = true)) // leaving closes the connection too
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload())
  bokehDocument.on_event("connection_lost", () => {
    if (isOver) return
    isOver = true
    blockThePage(uploads())
    setTimeout(reloadIfServed, MILLISECONDS_BETWEEN_TRIES)
  })
}

/** A modal dialog disables all that is behind it. */
function blockThePage(uploads) {
  const sentences = [
    "The connection to the server is lost, so the controls are off.",
    "The page will come back by itself, with the same settings.",
    ...(uploads.length ? [`You will have to upload ${uploads.join(" and ")} again.`] : []),
  ]
  const staysOpen = { closedby: "none", close: () => dialog.showModal() }
  const attributes = { role: "alertdialog", style: `${LOOK}; outline: 0`, ...staysOpen }
  const dialog = element("dialog", attributes, sentences.join(" "))
  document.body.append(dialog)
  dialog.showModal()
}

/** Any reply will do that is not a proxy's word that the server is down. */
async function reloadIfServed() {
  const request = { method: "HEAD", cache: "no-store", redirect: "manual" }
  const reply = await fetch(location.pathname, request).catch(() => null)
  if (reply && reply.status < 500) location.reload()
  else setTimeout(reloadIfServed, MILLISECONDS_BETWEEN_TRIES)
}
