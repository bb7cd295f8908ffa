/** The Drift view: the cut follows the hand at once, and the server's test follows the cut. */

import { element } from "../runtime/dom.js"
import Interaction from "../plotting/js/interaction.js"
import { clamp } from "../plotting/js/numbers.js"
import { RestingSender } from "../plotting/js/resting.js"

const CUT = "the cut"
const SCAN = "scan"
const OUTERMOST_SHARE = 0.01

export default class Drift extends Interaction {
  sender = new RestingSender(this.change)

  constructor(bar, redraw, change) {
    super(bar, redraw, change)
    this.button = element("button", { click: () => this.search() }, "Find the best cut")
    bar.append(this.button)
  }

  load({ facts }) {
    this.facts = facts
    if (!this.sender.isWaiting) this.dragged = undefined
    this.button.style.display = facts.when ? "" : "none"
    this.button.disabled = Boolean(facts.isSearched)
  }

  shown(plot) {
    if (!plot.series.some(({ method }) => method === CUT)) return plot
    const moved = (series) =>
      series.method === CUT && this.dragged !== undefined
        ? { ...series, x: series.x.map(() => this.dragged) }
        : series
    const place = this.dragged === undefined ? this.facts.when : `row ${this.dragged}`
    const readout = plot.name === SCAN ? `Cut at ${place}. Drag it.` : ""
    return { ...plot, series: plot.series.map(moved), readout }
  }

  handles(plot) {
    return this.shown(plot).series.filter(({ method, kind }) => method === CUT && kind === "points")
  }

  drag(plot, handle, x) {
    const { nRows } = this.facts
    const share = clamp((x - 1) / nRows, OUTERMOST_SHARE, 1 - OUTERMOST_SHARE)
    this.dragged = Math.round(share * nRows) + 1
    this.redraw()
    this.sender.sendAtRest({ earlier: share.toFixed(4), fixed_cut: "true" })
  }

  press(plot, x) {
    if (plot.series.some(({ method }) => method === CUT)) this.drag(plot, null, x)
  }

  reset(plot) {
    if (this.handles(plot).length) this.search()
  }

  search() {
    this.sender.send({ earlier: "0.5", fixed_cut: "false" })
  }

  close() {
    this.sender.cancel()
  }
}
