/**
 * The Drift view. A click in the log picks a change, and the bar says what moved there.
 * The cut follows the hand at once, and the server's test follows the cut.
 */

import { element, setText } from "../runtime/dom.js"
import Interaction from "../plotting/js/interaction.js"
import { clamp } from "../plotting/js/numbers.js"
import { RestingSender } from "../plotting/js/resting.js"

const CUT = "the cut"
const SCAN = "scan"
const LOG = "log"
const CHANGE = "a change"
const PHONE_WIDTH = 600
const PICKED_WIDTH = 4
const KEYS_TO_PICK = "Enter picks the next change, and Shift+Enter the one before."
const OUTERMOST_SHARE = 0.01

/** A phone has room for every other one. */
function withRoomForDates(plot) {
  if (!plot.xTicks || globalThis.innerWidth > PHONE_WIDTH) return plot
  return { ...plot, xTicks: plot.xTicks.filter((_, k) => k % 2 === 0) }
}

export default class Drift extends Interaction {
  sender = new RestingSender(this.change)
  changes = []

  constructor(bar, redraw, change) {
    super(bar, redraw, change)
    this.button = element("button", { click: () => this.search() }, "Search again")
    this.words = element("output")
    bar.append(this.button, this.words)
    bar.style.order = -1 // above the log, where a small screen shows it too
  }

  load({ facts, plots }) {
    this.facts = facts
    if (!this.sender.isWaiting) this.dragged = undefined
    this.button.style.display = facts.when && facts.canCut && !facts.isSearched ? "" : "none"
    this.changes = plots.some(({ name }) => name === LOG) ? (facts.changes ?? []) : []
    const clearest = this.changes.toSorted((a, b) => a.pvalue - b.pvalue)[0]
    this.pick(this.changes.find(({ row }) => row === this.picked?.row) ?? clearest)
  }

  pick(change) {
    this.picked = change
    const count = `Change ${this.changes.indexOf(change) + 1} of ${this.changes.length}`
    setText(this.words, change ? `${count}, at ${change.words}` : "")
    this.words.style.display = change ? "" : "none"
  }

  withPicked(plot) {
    const [lines, marks] = plot.series.filter(({ method }) => method === CHANGE)
    if (!lines || !this.picked) return plot
    const x = [this.picked.row, this.picked.row]
    const picked = { ...lines, x, y: [plot.window[2], marks.y[0]], label: "", width: PICKED_WIDTH }
    return { ...plot, series: [...plot.series, picked], keys: KEYS_TO_PICK }
  }

  shown(plot) {
    if (plot.name === LOG) return this.withPicked(withRoomForDates(plot))
    if (!this.hasCut(plot)) return plot
    const moved = (series) =>
      series.method === CUT && this.dragged !== undefined
        ? { ...series, x: series.x.map(() => this.dragged) }
        : series
    const place = this.dragged === undefined ? this.facts.when : `row ${this.dragged}`
    const readout = plot.name === SCAN ? `Cut at ${place}. Drag it.` : ""
    return { ...plot, series: plot.series.map(moved), readout }
  }

  hasCut(plot) {
    return this.facts?.canCut && plot.series.some(({ method }) => method === CUT)
  }

  handles(plot) {
    if (!this.hasCut(plot)) return []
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
    if (this.hasCut(plot)) this.drag(plot, null, x)
    if (plot.name !== LOG) return
    this.pick(this.changes.toSorted((a, b) => Math.abs(a.row - x) - Math.abs(b.row - x))[0])
    this.redraw(LOG)
  }

  step(plot, direction) {
    if (plot.name !== LOG) return
    this.pick(this.changes.at((this.changes.indexOf(this.picked) + direction) % this.changes.length))
    this.redraw(LOG)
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
