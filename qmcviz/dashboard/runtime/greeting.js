/** Tells the kernel that a browser has drawn a cell's output. */

const greeted = new WeakSet() // a notebook may draw one model several times

export function render({ model, view }) {
  if (greeted.has(view.model)) return
  greeted.add(view.model)
  model.send_msg("drawn")
}
