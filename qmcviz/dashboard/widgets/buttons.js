/** A row of buttons in the browser. */

export function render({ model }) {
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties)
  const before = make("span")
  const after = make("span", { className: "claim", role: "status" })
  const row = make("div", { className: "buttons" })
  row.append(before, after)
  const show = () => {
    const { buttons } = model.content
    before.textContent = model.content.before
    after.textContent = model.content.after
    // The buttons that are there are used again, so that the one with the focus keeps it.
    const made = [...row.querySelectorAll("button")]
    made.slice(buttons.length).forEach((button) => button.remove())
    buttons.forEach((properties, k) => {
      const button = made[k] ?? row.insertBefore(make("button"), after)
      Object.assign(button, properties, { onclick: () => model.send_msg(button.textContent) })
    })
  }
  model.on("content", show)
  show()
  return row
}
