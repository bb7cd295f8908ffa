/** The Points view: drag a point while the worst box follows, and morph the square. */

import { element, setText } from "../runtime/dom.js"
import Interaction from "../plotting/js/interaction.js"
import { blend, clamp, interpolate, percent } from "../plotting/js/numbers.js"
import { worstBox } from "./worst_box.js"

const SQUARES = { square: "frequencies", square_mc: "frequencies_mc" }

export default class Points extends Interaction {
  constructor(bar, redraw) {
    super(bar, redraw)
    this.sets = {}
    const input = () => redraw(...Object.keys(SQUARES))
    const label = "From the square to the frequencies"
    const range = { type: "range", min: 0, max: 1, step: 0.02, value: 0, "aria-label": label }
    this.morph = element("input", { ...range, input })
    this.status = element("output")
    bar.append(element("label", {}, "Square", this.morph, "Frequencies"), this.status)
  }

  load(scene, isNew) {
    this.facts = scene.facts
    if (isNew) this.sets = {}
    for (const plot of scene.plots.filter(({ name }) => name in SQUARES)) {
      if (!this.sets[plot.name]) this.restore(plot)
    }
    this.compare()
  }

  /** Takes the points as the server drew them. */
  restore(plot) {
    const points = plot.series.find(({ kind }) => kind === "points")
    if (!points) return
    const [frequencyX, frequencyY] = this.facts.frequencies[SQUARES[plot.name]]
    this.sets[plot.name] = {
      points: { ...points, x: points.x.slice(), y: points.y.slice(), marker: "circle" },
      frequencies: { x: frequencyX.slice(), y: frequencyY.slice() },
      box: worstBox(points.x, points.y),
      wasDragged: false,
    }
  }

  shown(plot) {
    const set = this.sets[plot.name]
    if (!set) return plot
    const s = set.points.x.length
    const { width, height, count, gap } = set.box
    const share = this.morph.valueAsNumber
    const grid = plot.series.filter(({ method }) => method === "guide")
    if (share > 0) return { ...this.morphed(plot, set, grid, share), readout: " " }
    const outline = plot.series.find(({ method }) => method === "worst_box")
    const box = { ...outline, x: [0, width, width], y: [height, height, 0] }
    const area = { ...box, low: [0, 0, 0], high: box.y }
    const due = (s * width * height).toFixed(1)
    const readout = `The box holds ${count}, not ${due}: off by ${percent(gap)}`
    return { ...plot, series: [...grid, area, set.points], readout }
  }

  /** Each point moves in a straight line on the screen, while the axes change their units. */
  morphed(plot, set, grid, share) {
    const { reach } = this.facts
    const low = blend(0, -reach, share)
    const high = blend(1, reach, share)
    const moved = (t, w) => blend(low, high, blend(t, (w + reach) / (2 * reach), share))
    const movedLine = (t) => moved(t, t === 0 ? -reach : t === 1 ? reach : this.frequency(t))
    const points = {
      ...set.points,
      x: set.points.x.map((t, k) => moved(t, set.frequencies.x[k])),
      y: set.points.y.map((t, k) => moved(t, set.frequencies.y[k])),
    }
    const lines = grid.map((line) => ({
      ...line,
      x: line.x.map(movedLine),
      y: line.y.map(movedLine),
    }))
    const unit = (text) =>
      share > 0.5 ? text.replace("coordinate", "frequency, coordinate") : text
    const window = [low, high, low, high]
    return { ...plot, series: [...lines, points], window, x: unit(plot.x), y: unit(plot.y) }
  }

  /** The frequency that a coordinate becomes, from the server's table of them. */
  frequency(t) {
    const { warp } = this.facts
    return interpolate(warp, t * warp.length - 0.5)
  }

  handles(plot) {
    const set = this.sets[plot.name]
    return set && this.morph.valueAsNumber === 0 ? [set.points] : []
  }

  drag(plot, { index }, x, y) {
    const set = this.sets[plot.name]
    for (const [axis, value] of Object.entries({ x, y })) {
      set.points[axis][index] = clamp(value, 0, 1)
      set.frequencies[axis][index] = this.frequency(set.points[axis][index])
    }
    set.box = worstBox(set.points.x, set.points.y)
    set.wasDragged = true
    this.compare()
    this.redraw(plot.name)
  }

  reset(plot) {
    if (plot.name in SQUARES) this.restore(plot)
    this.compare()
  }

  compare() {
    const dragged = Object.entries(this.sets).filter(([, set]) => set.wasDragged)
    if (dragged.length === 0) return setText(this.status, "")
    const best = Math.min(...dragged.map(([, set]) => set.box.gap))
    const { sequence, discrepancy } = this.facts
    const figures = `${percent(best)} against ${percent(discrepancy)}`
    const verdict =
      best < discrepancy - 1e-9 ? `You beat ${sequence}` : `Not yet ahead of ${sequence}`
    setText(this.status, `${verdict}: ${figures}.`)
  }
}
