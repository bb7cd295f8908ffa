/** A sweep: pointing at a cell gives its figures, and pressing it sets the controls. */

import Interaction from "../plotting/js/interaction.js"
import { clamp } from "../plotting/js/numbers.js"
import { element, setText } from "../runtime/dom.js"

const ACTIONS = { stop: "Stop", resume: "Resume" }
const HINT = "Point at a cell for its figures. Click it to set the controls, and to see it below."
const OUTLINE = { label: "", kind: "line", colour: "#858585", dash: [], width: 5 }

export default class SweepCells extends Interaction {
  constructor(bar, redraw, change) {
    super(bar, redraw, change)
    this.button = element("button", { hidden: "", click: () => change({ run: this.facts.action }) })
    this.words = element("output")
    bar.append(this.button, this.words)
    this.cursor = null // the place of the cell that is pointed at
  }

  load({ facts }) {
    this.facts = facts
    if (!facts) return
    this.button.hidden = !(facts.action && facts.hasServer)
    setText(this.button, ACTIONS[facts.action] ?? "")
    this.pointAt(this.cellAt(this.cursor) ? this.cursor : null)
  }

  cellAt(place) {
    return place && this.facts.cells.find((cell) => String(cell.place) === String(place))
  }

  /** The cell nearest to a point of the map, or of the line through the present row. */
  placeAt(plot, x, y) {
    if (plot.name === this.facts.map) return this.within([Math.round(x), Math.round(y)])
    const scaled = plot.log.includes("x") ? Math.log : Number
    const gaps = Array.from(this.facts.placesOnLine, (each) => Math.abs(scaled(each) - scaled(x)))
    return [gaps.indexOf(Math.min(...gaps)), this.facts.present[1]]
  }

  within(place) {
    const last = this.facts.cells.at(-1).place
    return place.map((k, axis) => clamp(k, 0, last[axis]))
  }

  pointAt(place) {
    const hasMoved = String(place) !== String(this.cursor)
    this.cursor = place
    const hint = this.facts.hasServer ? HINT : "Point at a cell for its figures."
    setText(this.words, this.cellAt(place)?.words ?? hint)
    if (hasMoved) this.redraw()
  }

  shown(plot) {
    const keys = `Arrows pick a cell${this.facts.hasServer ? ", Enter sets the controls" : ""}`
    return { ...plot, series: [...this.outlines(plot), ...plot.series], keys, hasTooltips: false }
  }

  outlines({ name, window: [, , bottom, top] }) {
    if (!this.cursor) return []
    const [across, up] = this.cursor
    if (name === this.facts.map) {
      const x = [-1, 1, 1, -1, -1].map((side) => across + side / 2)
      return [{ ...OUTLINE, x, y: [-1, -1, 1, 1, -1].map((side) => up + side / 2) }]
    }
    const x = this.facts.placesOnLine[across]
    return up === this.facts.present[1] ? [{ ...OUTLINE, width: 1, x: [x, x], y: [bottom, top] }] : []
  }

  hover(plot, point) {
    this.pointAt(point && this.placeAt(plot, ...point))
  }

  press(plot, x, y) {
    this.pointAt(this.placeAt(plot, x, y))
    this.step()
  }

  move(plot, across, up) {
    const [x, y] = this.cursor ?? this.facts.present
    this.pointAt(this.within([x + across, plot.name === this.facts.map ? y + up : y]))
    return true
  }

  step() {
    if (this.cursor) this.change(this.cellAt(this.cursor).settings)
  }
}
