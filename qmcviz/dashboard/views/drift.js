/** The Drift view: the cut follows the hand at once, and the server's test follows the cut. */

import { element } from "../runtime/dom.js"
import Interaction from "../plotting/js/interaction.js"
import { clamp } from "../plotting/js/numbers.js"

const CUT = "the cut"
const SCAN = "scan"
const MILLISECONDS_AT_REST = 200 // before a dragged cut is sent
const OUTERMOST_SHARE = 0.01

export default class Drift extends Interaction {
  constructor(bar, redraw, change) {
    super(bar, redraw, change)
    this.button = element("button", { click: () => this.search() }, "Find the best cut")
    bar.append(this.button)
  }

  load({ facts }) {
    this.facts = facts
    if (this.waiting === undefined) this.dragged = undefined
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
    clearTimeout(this.waiting)
    const send = () => this.send({ earlier: share.toFixed(4), fixed_cut: "true" })
    this.waiting = setTimeout(send, MILLISECONDS_AT_REST)
  }

  press(plot, x) {
    if (plot.series.some(({ method }) => method === CUT)) this.drag(plot, null, x)
  }

  reset(plot) {
    if (this.handles(plot).length) this.search()
  }

  search() {
    this.send({ earlier: "0.5", fixed_cut: "false" })
  }

  send(settings) {
    this.close()
    this.change(settings)
  }

  close() {
    clearTimeout(this.waiting)
    this.waiting = undefined
  }
}
