/** The Points view: drag a point while the worst box follows, and morph the square. */

import { element, setText } from "../plotting/js/dom.js"
import Interaction from "../plotting/js/interaction.js"
import { blend, interpolate } from "../plotting/js/numbers.js"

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
    const readout = `The box holds ${count}, not ${due}: off by ${(100 * gap).toFixed(1)}%`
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
      set.points[axis][index] = Math.min(Math.max(value, 0), 1)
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
    const figures = `${(100 * best).toFixed(1)}% against ${(100 * discrepancy).toFixed(1)}%`
    const verdict =
      best < discrepancy - 1e-9 ? `You beat ${sequence}` : `Not yet ahead of ${sequence}`
    setText(this.status, `${verdict}: ${figures}.`)
  }
}

/**
 * Of the boxes with a corner at 0, the one whose share of the points is furthest from its area.
 *
 * Its other corner is made of the points' own coordinates or 1. So the right edge moves from point
 * to point, and tries every top edge: without the points on the edges, and with them.
 */
function worstBox(x, y) {
  const s = x.length
  const sortedBy = (values) => Array.from(values.keys()).sort((i, j) => values[i] - values[j])
  const upward = sortedBy(y)
  const heights = Float64Array.from([...upward.map((k) => y[k]), 1])
  const ranks = new Int32Array(s)
  upward.forEach((k, rank) => (ranks[k] = rank))
  const isPassed = new Uint8Array(s + 1) // by rank of height
  let worst = { gap: 0 }
  let excess = 0 // the worst gap, in points
  for (const onEdge of [...sortedBy(x), null]) {
    const width = onEdge === null ? 1 : x[onEdge]
    const edgeRank = onEdge === null ? s + 1 : ranks[onEdge]
    let passed = 0
    for (let rank = 0; rank <= s; rank++) {
      const due = s * width * heights[rank]
      const open = passed
      passed += isPassed[rank]
      const closed = rank >= edgeRank ? passed + 1 : passed
      if (due - open > excess || closed - due > excess) {
        const count = due - open > closed - due ? open : closed
        excess = Math.abs(count - due)
        worst = { width, height: heights[rank], count, gap: excess / s }
      }
    }
    if (onEdge !== null) isPassed[edgeRank] = 1
  }
  return worst
}
