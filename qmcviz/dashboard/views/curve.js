/** The Curve view: the points follow the hand at once, and the server's curves follow them. */

import { element, setText } from "../runtime/dom.js"
import Interaction from "../plotting/js/interaction.js"
import { clamp } from "../plotting/js/numbers.js"
import { Relay } from "../plotting/js/relay.js"
import { middleOfWidestGap, pointsAsText } from "./curve_points.js"

export default class Curve extends Interaction {
  constructor(bar, redraw, change) {
    super(bar, redraw, change)
    this.points = { x: [], y: [] }
    this.unanswered = [] // what was sent since the curves last caught up, as the link writes it
    this.relay = new Relay(() => this.send())
    const button = (label, click) => element("button", { click }, label)
    this.status = element("output")
    bar.append(
      button("Add a point", () => this.addInWidestGap()),
      button("Remove the last", () => this.keep(this.points.x.length - 1)),
      button("Clear", () => this.keep(0)),
      this.status,
    )
  }

  load({ facts }) {
    if (!facts.points) return
    this.facts = facts
    const points = {
      x: Array.from(facts.points.filter((_, k) => k % 2 === 0)),
      y: Array.from(facts.points.filter((_, k) => k % 2 === 1)),
    }
    if (!this.unanswered.includes(pointsAsText(points))) {
      // They come from a link or a preset, not from the hand.
      this.points = points
      this.unanswered = []
    }
    if (pointsAsText(points) === pointsAsText(this.points)) this.unanswered = []
    this.relay.answered()
  }

  shown(plot) {
    const isObserved = ({ method }) => method === "observed"
    const moved = (series) => (isObserved(series) ? { ...series, ...this.points } : series)
    return { ...plot, series: plot.series.map(moved) }
  }

  handles(plot) {
    return this.shown(plot).series.filter(({ method }) => method === "observed")
  }

  drag(plot, { index }, x, y) {
    this.place(index, x, y)
  }

  press(plot, x, y) {
    if (this.handles(plot).length) this.add(x, y)
  }

  add(x, y) {
    if (!this.facts) return
    if (this.points.x.length < this.facts.most) this.place(this.points.x.length, x, y)
    else setText(this.status, `There is room for ${this.facts.most} points.`)
  }

  addInWidestGap() {
    if (this.facts) this.add(middleOfWidestGap(this.points.x, this.facts.window), 0)
  }

  place(index, x, y) {
    const [left, right, bottom, top] = this.facts.window
    this.points.x[index] = Number(clamp(x, left, right).toFixed(2))
    this.points.y[index] = Number(clamp(y, bottom, top).toFixed(2))
    this.changed()
  }

  keep(n) {
    this.points = { x: this.points.x.slice(0, n), y: this.points.y.slice(0, n) }
    this.changed()
  }

  changed() {
    setText(this.status, "")
    this.redraw()
    this.relay.changed()
  }

  send() {
    this.unanswered.push(pointsAsText(this.points))
    this.change({ points: this.unanswered.at(-1) })
  }

  close() {
    this.relay.close()
  }
}
