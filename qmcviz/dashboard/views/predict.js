/**
 * The Predict view: a press on a column's bar shows how the prediction depends on that column.
 * The threshold follows the hand at once, with its precision and its recall.
 */

import Interaction from "../plotting/js/interaction.js"
import { clamp } from "../plotting/js/numbers.js"
import { RestingSender } from "../plotting/js/resting.js"

const BARS = "columns"
const DEPENDENCE = "dependence_1" // the plot in which the chosen column is shown
const THRESHOLD = "threshold"
const MARKER = "the threshold"
const UNCHOSEN_ALPHA = 0.7
const CHOSEN_FILL = 0.7

export default class Predict extends Interaction {
  sender = new RestingSender(this.change)

  /** The choice goes by name, so it outlasts a result that puts the bars in another order. */
  load({ plots, facts }) {
    this.dependence = facts.dependence ?? []
    this.names = plots.find(({ name }) => name === BARS)?.series.map(({ label }) => label) ?? []
    if (!this.sender.isWaiting) this.dragged = undefined
  }

  get place() {
    return Math.max(this.names.indexOf(this.chosen), 0)
  }

  shown(plot) {
    if (plot.name === THRESHOLD) return this.atThreshold(plot)
    if (plot.name === DEPENDENCE) return { ...plot, ...this.dependence[this.place] }
    if (plot.name !== BARS) return plot
    const marked = (bar, k) =>
      k === this.place ? { ...bar, fillAlpha: CHOSEN_FILL } : { ...bar, alpha: UNCHOSEN_ALPHA }
    return { ...plot, series: plot.series.map(marked), keys: "Enter picks the next bar" }
  }

  atThreshold(plot) {
    const ofMethod = (name) => plot.series.find(({ method }) => method === name)
    if (!ofMethod(MARKER)) return plot
    const threshold = this.dragged ?? ofMethod(MARKER).x[0]
    const share = (name) => {
      const { x, y } = ofMethod(name)
      const place = x.findIndex((each) => Math.abs(each - threshold) < 1e-9)
      return place < 0 ? "none" : `${Math.round(100 * y[place])}%`
    }
    const moved = (series) =>
      series.method === MARKER ? { ...series, x: series.x.map(() => threshold) } : series
    const shares = `precision ${share("its precision")}, recall ${share("its recall")}`
    return { ...plot, series: plot.series.map(moved), readout: `At ${threshold}: ${shares}. Drag it.` }
  }

  handles(plot) {
    return this.shown(plot).series.filter(({ method, kind }) => method === MARKER && kind === "points")
  }

  drag(plot, handle, x) {
    this.dragged = clamp(Math.round(100 * x), 1, 99) / 100
    this.redraw(THRESHOLD)
    this.sender.sendAtRest({ threshold: String(this.dragged) })
  }

  reset(plot) {
    if (this.handles(plot).length) this.drag(plot, null, 0.5)
  }

  close() {
    this.sender.cancel()
  }

  /** The whole row counts, since a bar may be too short to hit. */
  press(plot, x, y) {
    if (plot.name === BARS) this.choose(Math.round(-y))
    if (this.handles(plot).length) this.drag(plot, null, x)
  }

  step(plot, direction) {
    const n = this.names.length
    if (plot.name === BARS) this.choose((this.place + direction + n) % n)
  }

  choose(place) {
    if (this.names[place] === undefined) return
    this.chosen = this.names[place]
    this.redraw(BARS, DEPENDENCE)
  }
}
