/** One legend for all charts. Pointing at an entry picks its series out, and a click hides it. */

import { element } from "../../runtime/dom.js"
import { emphasised, isHidden, legendEntries } from "./entries.js"
import { swatch } from "./swatch.js"

export class Legend {
  /** `unpin(text)` asks for a pin to be removed. */
  constructor(redraw, unpin) {
    this.unpin = unpin
    this.redraw = redraw
    this.root = element("div", { class: "legend", role: "group", "aria-label": "Legend" })
    this.entries = []
    this.hidden = new Set()
    this.pointedAt = null
  }

  /** `pins` are further entries. One with the text of its `pin` can be removed. */
  show(allSeries, pins) {
    const entries = [...legendEntries(allSeries), ...pins]
    if (JSON.stringify(entries) === JSON.stringify(this.entries)) return
    this.entries = entries
    this.pointedAt = null
    this.root.replaceChildren(...this.entries.map((entry) => this.item(entry)))
  }

  item(entry) {
    if (!entry.pin) return this.button(entry)
    const options = { "aria-label": `Unpin ${entry.label}`, click: () => this.unpin(entry.pin) }
    return element("span", { class: "pinned" }, this.button(entry), element("button", options, "✕"))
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
    for (const button of this.root.querySelectorAll("[aria-pressed]")) button.ariaPressed = true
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
