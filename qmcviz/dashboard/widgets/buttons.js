/** A row of buttons in the browser. */

import { element, saveFile } from "../runtime/dom.js"

export function render({ model }) {
  const before = element("span")
  const after = element("span", { class: "claim", role: "status" })
  const row = element("div", { class: "buttons" }, before, after)
  const show = () => {
    const { buttons } = model.content
    before.textContent = model.content.before
    after.textContent = model.content.after
    // The buttons that are there are used again, so that the one with the focus keeps it.
    const made = [...row.querySelectorAll("button")]
    made.slice(buttons.length).forEach((button) => button.remove())
    buttons.forEach((properties, k) => {
      const button = made[k] ?? row.insertBefore(element("button"), after)
      Object.assign(button, properties, { onclick: () => model.send_msg(button.textContent) })
    })
  }
  model.on("content", show)
  model.on("msg:custom", ({ filename, content }) => saveFile(new Blob([content]), filename))
  show()
  return row
}
