/** The kinds of control. Each shows a `Field` of form.py, and calls `ask(text)` to change it. */

import { element, setAttribute, setText } from "../runtime/dom.js"

class Control {
  constructor(field) {
    this.kind = field.kind
    this.label = element("span")
    this.help = element("p", { class: "help", hidden: "" })
    const toggleHelp = () => {
      this.help.hidden = !this.help.hidden
      this.about.ariaExpanded = !this.help.hidden
    }
    const about = { class: "about", "aria-expanded": false, click: toggleHelp }
    this.about = element("button", about, "i")
    this.heading = element("span", { class: "heading" }, this.label, this.about)
    this.body = element("div", { class: "body" })
    this.remark = element("p", { class: "remark" })
    this.complaint = element("p", { class: "notice", role: "alert", hidden: "" })
    const parts = [this.body, this.complaint, this.remark, this.help]
    const identity = { class: `${field.kind} control-${field.name}`, "data-field": field.name }
    this.root = element("div", identity, ...parts)
  }

  /** Shows all but the value. */
  describe(field) {
    setText(this.label, field.label)
    setText(this.help, field.help)
    setText(this.remark, field.remark)
    setText(this.complaint, field.complaint)
    this.complaint.hidden = !field.complaint
    this.about.hidden = !field.help
    this.about.title = field.help
    this.about.ariaLabel = "Explain"
    setAttribute(this.input, "aria-label", field.label)
    setAttribute(this.input, "aria-description", field.help)
  }

  /** Whether the options differ from those of the last call. */
  hasNewOptions({ options }) {
    const before = this.options
    this.options = JSON.stringify(options)
    return this.options !== before
  }
}

class Menu extends Control {
  constructor(field, ask) {
    super(field)
    this.input = element("select", { change: () => ask(this.input.value) })
    this.body.append(this.heading, this.input)
  }

  show(field) {
    if (this.hasNewOptions(field)) {
      this.input.replaceChildren(...field.options.map(([text, label]) => new Option(label, text)))
    }
    if (this.input.value !== field.text) this.input.value = field.text
  }
}

class Checklist extends Control {
  constructor(field, ask) {
    super(field)
    this.summary = element("summary")
    const change = ({ target }) => {
      const others = this.chosen.filter((text) => text !== target.value)
      this.chosen = target.checked ? [...others, target.value] : others
      ask(this.chosen.join(","))
    }
    this.input = element("div", { role: "group", change })
    this.body.append(this.heading, element("details", {}, this.summary, this.input))
  }

  show(field) {
    if (this.hasNewOptions(field)) {
      const row = ([value, label]) =>
        element("label", {}, element("input", { type: "checkbox", value }), label)
      this.input.replaceChildren(...field.options.map(row))
    }
    this.chosen = field.text ? field.text.split(",") : []
    for (const box of this.input.querySelectorAll("input")) {
      box.disabled = field.fixed.includes(box.value)
      box.checked = box.disabled || this.chosen.includes(box.value)
    }
    const labels = new Map(field.options)
    setText(this.summary, this.chosen.map((text) => labels.get(text)).join(", ") || "Nothing")
    this.summary.title = this.summary.textContent
  }
}

class Switch extends Control {
  constructor(field, ask) {
    super(field)
    const change = () => ask(String(this.input.checked))
    this.input = element("input", { type: "checkbox", role: "switch", change })
    this.body.append(element("label", {}, this.input, this.label), this.about)
  }

  show(field) {
    this.input.checked = field.text === "true"
  }
}

/** What is typed counts on Enter, or when the box loses the focus. */
class Box extends Control {
  constructor(field, ask) {
    super(field)
    this.isEdited = false
    const submit = () => {
      if (!this.isEdited) return
      this.isEdited = false
      this.awaitsOwnValue = true
      ask(this.input.value)
    }
    this.input = element("input", {
      type: "text",
      maxlength: 100,
      autocomplete: "off",
      input: () => (this.isEdited = true),
      keydown: (event) => event.key === "Enter" && submit(),
      blur: submit,
    })
    this.body.append(this.heading, this.input)
  }

  /** A text that is half typed stays, unless the value has changed by other means. */
  show(field) {
    if (field.text !== this.text && !this.awaitsOwnValue) this.isEdited = false
    this.awaitsOwnValue = false
    this.text = field.text
    if (!this.isEdited && this.input.value !== field.text) this.input.value = field.text
  }
}

class Counter extends Box {
  constructor(field, ask) {
    super(field, ask)
    // It steps past both the value in use and the one that was asked for, or it could stick.
    const add = (step) => {
      const further = step > 0 ? Math.max : Math.min
      this.asked = further(this.asked, Number(this.input.value)) + step
      this.input.value = this.asked
      ask(this.input.value)
    }
    const button = (sign, name, step) =>
      element("button", { "aria-label": name, click: () => add(step) }, sign)
    this.input.inputMode = "numeric"
    this.input.addEventListener("keydown", (event) => {
      const step = { ArrowUp: 1, ArrowDown: -1 }[event.key]
      if (step && !this.isEdited) add(step)
    })
    const parts = [button("−", "One less", -1), this.input, button("+", "One more", 1)]
    this.body.append(element("div", { class: "stepper" }, ...parts))
  }

  show(field) {
    super.show(field)
    this.asked = Number(field.asked)
  }
}

class Slider extends Box {
  constructor(field, ask) {
    super(field, ask)
    const slide = (options) => {
      this.isEdited = false
      this.input.value = this.stops[this.range.valueAsNumber]
      ask(this.input.value, options)
    }
    const moves = { input: () => slide({ canWait: true }), change: () => slide() }
    this.range = element("input", { type: "range", min: 0, ...moves })
    this.symbol = element("span")
    this.body.append(this.range, element("label", { class: "value" }, this.symbol, this.input))
  }

  describe(field) {
    super.describe(field)
    setText(this.symbol, field.symbol)
    setAttribute(this.range, "aria-label", field.label)
  }

  show(field) {
    super.show(field)
    this.stops = field.stops
    this.range.max = field.stops.length - 1
    this.range.value = field.position
    this.range.ariaValueText = field.text
  }
}

export const CONTROLS = {
  menu: Menu,
  checklist: Checklist,
  switch: Switch,
  box: Box,
  counter: Counter,
  slider: Slider,
}
