/** A form in the browser. A control leaves the server's value only while a request is on its way. */

import { element } from "../runtime/dom.js"
import { Requests } from "../runtime/requests.js"
import { CONTROLS } from "./form_controls.js"

const MILLISECONDS_OF_SILENCE = 4000
const SILENCE =
  "This change has had no reply, so the plots are not for it yet. In a notebook, the kernel is " +
  "busy or has restarted: wait, or run the cell again."

export function render({ model }) {
  return new Form(model).root
}

class Form {
  constructor(model) {
    this.model = model
    this.requests = new Requests(model, () => this.answered())
    this.controls = new Map()
    this.unanswered = new Set() // the names of the controls that are ahead of the server
    this.heldBack = null // the newest request of a slider that is being dragged
    this.silence = element("p", { class: "notice", role: "alert", hidden: "" }, SILENCE)
    this.main = element("div", { class: model.is_toolbar ? "fields in-a-row" : "fields" })
    this.folded = element("div", { class: "fields" })
    const toggle = { class: "summary", "aria-expanded": false, click: () => this.toggle() }
    this.more = element("button", toggle, "More controls")
    // A notebook cannot see into this form, and would take its keys for commands.
    const keys = { keydown: (event) => event.stopPropagation() }
    const parts = [this.silence, this.main, this.more, this.folded]
    this.root = element("div", { class: "form", ...keys }, ...parts)
    model.on("fields", () => this.show())
    this.show()
  }

  get isOpen() {
    return this.more.ariaExpanded === "true"
  }

  toggle() {
    this.more.ariaExpanded = !this.isOpen
    this.show()
  }

  /** While a slider is dragged, only its newest value waits for the server to catch up. */
  ask(name, text, { canWait = false } = {}) {
    this.unanswered.add(name)
    this.heldBack = canWait && this.requests.isWaiting ? { name, text } : null
    if (this.heldBack) return
    this.requests.send({ name, text })
    this.root.ariaBusy = true
    this.timer ??= setTimeout(() => (this.silence.hidden = false), MILLISECONDS_OF_SILENCE)
  }

  answered() {
    clearTimeout(this.timer)
    this.timer = undefined
    this.silence.hidden = true
    this.root.ariaBusy = false
    this.unanswered.clear()
    if (this.heldBack) this.ask(this.heldBack.name, this.heldBack.text)
    this.show()
  }

  show() {
    const fields = JSON.parse(this.model.fields)
    this.controls = new Map(fields.map((field) => [field.name, this.controlFor(field)]))
    for (const field of fields) {
      const control = this.controls.get(field.name)
      control.describe(field)
      if (!this.unanswered.has(field.name)) control.show(field)
    }
    const rootOf = ({ name }) => this.controls.get(name).root
    const isInSight = (field) =>
      this.isOpen || field.is_changed || rootOf(field).matches(":focus-within")
    const folded = fields.filter((field) => field.is_folded)
    arrange(this.main, fields.filter((field) => !field.is_folded).map(rootOf))
    arrange(this.folded, folded.filter(isInSight).map(rootOf))
    this.more.hidden = folded.length === 0
  }

  controlFor(field) {
    const known = this.controls.get(field.name)
    const ask = (text, options) => this.ask(field.name, text, options)
    return known?.kind === field.kind ? known : new CONTROLS[field.kind](field, ask)
  }
}

/** Gives `parent` these children. Those that stay are not moved, so they keep the focus. */
function arrange(parent, children) {
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove()
  children.forEach((child, k) => {
    if (parent.children[k] !== child) parent.insertBefore(child, parent.children[k] ?? null)
  })
}
