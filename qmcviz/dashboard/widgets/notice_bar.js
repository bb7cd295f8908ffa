/** A notice about the whole page, with a button that closes it. */

import { element } from "../runtime/dom.js"

export function render({ model }) {
  const lines = element("div")
  const close = { "aria-label": "Close this notice", click: () => model.send_msg("close") }
  const root = element("div", { class: "notice closable", role: "alert" })
  const show = () => {
    lines.replaceChildren(...model.lines.map((line) => element("p", {}, line)))
    root.hidden = model.lines.length === 0
  }
  root.append(lines, element("button", close, "✕"))
  model.on("lines", show)
  show()
  return root
}
