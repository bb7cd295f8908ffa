/** One legend for all charts. Pointing at an entry picks its series out, and a click hides it. */

import { element } from "./dom.js"

const DIMMED = 0.13
const SYMBOLS = {
  circle: "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  square: "M-4-4h8v8h-8z",
  triangle: "M0-5l5 9h-10z",
  diamond: "M0-6l4 6l-4 6l-4-6z",
  inverted_triangle: "M0 5l5-9h-10z",
  hex: "M-5 0l2.5-4h5l2.5 4l-2.5 4h-5z",
  plus: "M-2-5h4v3h3v4h-3v3h-4v-3h-3v-4h3z",
  star: "M0-6l3.5 11l-9-7h11l-9 7z",
}

function isNamed(series) {
  return series.label !== "" && !series.inline && series.kind !== "image"
}

export class Legend {
  constructor(redraw) {
    this.redraw = redraw
    this.root = element("div", { class: "legend", role: "group", "aria-label": "Legend" })
    this.entries = []
    this.hidden = new Set()
    this.pointedAt = null
  }

  show(allSeries) {
    const entries = new Map()
    for (const { label, kind, colour, width, dash, marker } of allSeries.filter(isNamed)) {
      if (!entries.has(label)) entries.set(label, { label, colour })
      if (kind !== "points") entries.get(label).line = thicker(entries.get(label).line, { width, dash })
      if (kind !== "line") entries.get(label).symbol ??= SYMBOLS[marker]
    }
    if (JSON.stringify([...entries.values()]) === JSON.stringify(this.entries)) return
    this.entries = [...entries.values()]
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

  hides(series) {
    return isNamed(series) && this.hidden.has(series.label)
  }

  /** The series that are not hidden, dimmed if another is pointed at. */
  filtered(allSeries) {
    const picked = this.hidden.has(this.pointedAt) ? null : this.pointedAt
    const isDimmed = (series) => picked !== null && isNamed(series) && series.label !== picked
    return allSeries
      .filter((series) => !this.hides(series))
      .map((series) =>
        isDimmed(series) ? { ...series, alpha: DIMMED * (series.alpha ?? 1) } : series,
      )
  }

  shownEntries() {
    return this.entries.filter(({ label }) => !this.hidden.has(label))
  }
}

function thicker(line, other) {
  return line && line.width >= other.width ? line : other
}

function swatch({ colour, line, symbol }) {
  const picture = element("svg", { viewBox: "-14 -7 28 14", "aria-hidden": true })
  if (line) {
    const stroke = { "stroke-width": line.width, "stroke-dasharray": line.dash.join(" ") || "none" }
    picture.append(element("path", { d: "M-14 0h28", stroke: colour, ...stroke }))
  }
  if (symbol) picture.append(element("path", { d: symbol, fill: colour }))
  return picture
}
