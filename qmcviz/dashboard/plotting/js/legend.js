/** One legend for all charts. Pointing at an entry picks its series out, and a click hides it. */

import { element } from "../../runtime/dom.js"
import { emphasised, isHidden, legendEntries } from "./entries.js"
import { swatch } from "./swatch.js"

export class Legend {
  constructor(redraw) {
    this.redraw = redraw
    this.root = element("div", { class: "legend", role: "group", "aria-label": "Legend" })
    this.entries = []
    this.hidden = new Set()
    this.pointedAt = null
  }

  show(allSeries) {
    const entries = legendEntries(allSeries)
    if (JSON.stringify(entries) === JSON.stringify(this.entries)) return
    this.entries = entries
    this.pointedAt = null
    this.root.replaceChildren(...this.entries.map((entry) => this.button(entry)))
  }

  button(entry) {
    const { label } = entry
    const point = (at) => {
      this.pointedAt = at
      this.redraw()
    }
    const listeners = {
      pointerenter: () => point(label),
      pointerleave: () => point(null),
      focus: () => button.matches(":focus-visible") && point(label),
      blur: () => point(null),
      click: () => {
        if (!this.hidden.delete(label)) this.hidden.add(label)
        button.ariaPressed = !this.hidden.has(label)
        this.redraw()
      },
    }
    const state = { "aria-pressed": !this.hidden.has(label), title: "Show or hide" }
    const button = element("button", { ...state, ...listeners }, swatch(entry), label)
    return button
  }

  showAll() {
    this.hidden.clear()
    for (const button of this.root.children) button.ariaPressed = true
  }

  hides(series) {
    return isHidden(series, this.hidden)
  }

  filtered(allSeries) {
    return emphasised(allSeries, this.hidden, this.pointedAt)
  }

  shownEntries() {
    return this.entries.filter(({ label }) => !this.hidden.has(label))
  }
}
