/** A Bokeh plot with one layer for each kind of mark. It lives in the browser alone. */

import { Embedding, bokehModel, setColumns } from "./bokeh.js"
import { LAYERS, columnsOf } from "./layers.js"
import { along } from "./viewport.js"

const FONT = "Roboto, sans-serif"
const MOST_UPRIGHT = 52 // characters of the names along an axis, before they are slanted
const WITHOUT_AXES = { below: [], left: [], min_border: 0, min_border_left: 0, min_border_right: 0 }

/** A glyph whose fields are the source's columns of the same names. */
function rendererOf({ glyph, fields, constants, options }) {
  const columns = Object.fromEntries(fields.map((name) => [name, { field: name }]))
  const data = Object.fromEntries(fields.map((name) => [name, []]))
  return bokehModel("GlyphRenderer", {
    glyph: bokehModel(glyph, { ...columns, ...constants }),
    data_source: bokehModel("ColumnDataSource", { data }),
    selection_glyph: null,
    nonselection_glyph: null,
    muted_glyph: null,
    ...options,
  })
}

function tooltips(renderer, name, x, y) {
  return bokehModel("HoverTool", {
    renderers: [renderer],
    tooltips: [
      ["", name],
      ["x", `${x}{%.4g}`],
      ["y", `${y}{%.4g}`],
    ],
    formatters: { [x]: "printf", [y]: "printf" },
    limit: 1,
  })
}

/** An axis with round ticks from the server where it is logarithmic and shows its whole range. */
class Axis {
  constructor(isLog, isAcross) {
    this.isAcross = isAcross
    this.names = "{}"
    this.automatic = bokehModel(isLog ? "LogTicker" : "BasicTicker", { desired_num_ticks: 4 })
    this.fixed = bokehModel("FixedTicker")
    this.model = bokehModel(isLog ? "LogAxis" : "LinearAxis", {
      ticker: this.automatic,
      formatter: bokehModel("PrintfTickFormatter", { format: "%.6g" }),
      minor_tick_line_color: null,
      major_tick_in: 0,
      major_tick_out: 4,
      axis_label_standoff: 3,
      axis_label_text_font: FONT,
      axis_label_text_font_style: "normal",
      major_label_text_font: FONT,
    })
  }

  /** `names` stand in for the numbers at some places. */
  show(label, ticks, names = {}) {
    if (ticks) this.fixed.ticks = ticks
    if (JSON.stringify(names) !== this.names) this.name(Object.entries(names))
    this.names = JSON.stringify(names)
    // A bare string would be searched for TeX, and a label may be a user's name.
    if (label !== this.label) {
      this.model.axis_label = label && bokehModel("PlainText", { text: label })
    }
    this.label = label
    this.model.ticker = ticks ? this.fixed : this.automatic
  }

  name(entries) {
    const overrides = new Map(entries.map(([place, text]) => [Number(place), text]))
    const isCrowded = this.isAcross && [...overrides.values()].join("").length > MOST_UPRIGHT
    this.model.setv({ major_label_overrides: overrides, major_label_orientation: isCrowded ? 0.6 : 0 })
  }

  paint(ink, em) {
    this.model.setv({
      axis_line_color: ink,
      major_tick_line_color: ink,
      axis_label_text_color: ink,
      major_label_text_color: ink,
      axis_label_text_font_size: `${em}px`,
      major_label_text_font_size: `${0.92 * em}px`,
    })
  }
}

/** A zoomed axis finds its own ticks, unless they are named. */
function ticksOf(ticks, names = {}, viewport) {
  return viewport.isZoomed && Object.keys(names).length === 0 ? null : ticks
}

export class Figure {
  /** `onFailure(error)` is told what goes wrong after `draw` has returned. */
  constructor(plot, holder, { backend = "canvas", onFailure = () => {} }) {
    this.holder = holder
    this.onFailure = onFailure
    this.isLog = { x: plot.log.includes("x"), y: plot.log.includes("y") }
    this.axes = { x: new Axis(this.isLog.x, true), y: new Axis(this.isLog.y, false) }
    const layers = Object.entries(LAYERS).filter(([, layer]) => layer.isFor?.(plot) ?? true)
    this.renderers = Object.fromEntries(layers.map(([name, layer]) => [name, rendererOf(layer)]))
    this.renderers.labels.glyph.text_font = { value: FONT }
    this.hovers = [
      tooltips(this.renderers.lines, "@label", "$snap_x", "$snap_y"),
      tooltips(this.renderers.points, "@label", "@x", "@y"),
    ]
    const scale = (isLog) => bokehModel(isLog ? "LogScale" : "LinearScale")
    this.plot = bokehModel("Plot", {
      name: plot.name,
      css_classes: ["chart"],
      output_backend: backend,
      sizing_mode: "stretch_both",
      title: null,
      toolbar_location: null,
      background_fill_color: null,
      border_fill_color: null,
      outline_line_color: plot.outline,
      min_border_left: plot.y ? 58 : 14, // room for most tick labels, so that the frame seldom moves
      min_border_right: 14,
      x_range: bokehModel("Range1d"),
      y_range: bokehModel("Range1d"),
      x_scale: scale(this.isLog.x),
      y_scale: scale(this.isLog.y),
      below: [this.axes.x.model],
      left: [this.axes.y.model],
      renderers: Object.values(this.renderers),
    })
    if (plot.isPhoto) this.plot.setv(WITHOUT_AXES)
    if (plot.palette) this.addColourScale(plot)
    this.plot.toolbar.tools = this.hovers
  }

  addColourScale({ palette, hasColourBar, colourTicks }) {
    const mapper = colourTicks ? "LogColorMapper" : "LinearColorMapper"
    this.mapper = bokehModel(mapper, { palette, low: 1, high: 2, nan_color: "#00000000" })
    this.renderers.heatMap.glyph.color_mapper = this.mapper
    if (!hasColourBar) return
    this.hovers = [tooltips(this.renderers.heatMap, "@image{0.0000}", "$x", "$y")]
    this.colourBar = bokehModel("ColorBar", {
      color_mapper: this.mapper,
      formatter: bokehModel("PrintfTickFormatter", { format: "%.2g" }),
      width: 10,
      padding: 4,
      background_fill_color: null,
      major_label_text_font: FONT,
    })
    if (colourTicks) this.colourBar.ticker = bokehModel("FixedTicker", { ticks: colourTicks })
    this.plot.right = [this.colourBar]
  }

  draw(plot, viewport, ink) {
    this.window = viewport.of(plot)
    const [left, right, bottom, top] = this.window
    this.plot.x_range.setv({ start: left, end: right })
    this.plot.y_range.setv({ start: bottom, end: top })
    this.axes.x.show(plot.x, ticksOf(plot.xTicks, plot.xNames, viewport), plot.xNames)
    this.axes.y.show(plot.y, ticksOf(plot.yTicks, plot.yNames, viewport), plot.yNames)
    this.paint(ink)
    this.mapper?.setv({ low: plot.colourRange[0], high: plot.colourRange[1] })
    if (plot.colourTicks) this.colourBar.ticker.ticks = plot.colourTicks
    const frame = { window: this.window, isLog: this.isLog }
    for (const [name, renderer] of Object.entries(this.renderers)) {
      setColumns(renderer, columnsOf(LAYERS[name], plot.series, frame))
    }
    this.embedding ??= new Embedding(this.plot, this.holder, this.onFailure)
  }

  /** Takes the theme's colour and the page's size of type. */
  paint(ink) {
    const em = parseFloat(getComputedStyle(this.holder).fontSize) || 14
    if (this.painted === `${ink} ${em}`) return
    this.painted = `${ink} ${em}`
    this.axes.x.paint(ink, em)
    this.axes.y.paint(ink, em)
    this.renderers.labels.glyph.setv({
      text_color: { value: ink },
      text_font_size: { value: `${em}px` },
    })
    this.colourBar?.setv({
      major_label_text_color: ink,
      major_label_text_font_size: `${0.85 * em}px`,
    })
  }

  set showsTooltips(value) {
    for (const hover of this.hovers) hover.active = value
  }

  get isDrawn() {
    return this.embedding?.isBuilt ?? false
  }

  /** A place on the screen, as shares of the frame's width and height from its lower left. */
  toShares([left, top]) {
    const frame = this.embedding.frame()
    return [(left - frame.left) / frame.width, (frame.bottom - top) / frame.height]
  }

  atShares(across, up) {
    const [left, right, bottom, top] = this.window
    return [along(left, right, across, this.isLog.x), along(bottom, top, up, this.isLog.y)]
  }

  /** A function from the plot's own units to the screen. */
  toScreen() {
    return this.embedding.toScreen()
  }

  /** Waits until the first drawing is complete, and gives the embedding, to copy from. */
  async finished() {
    await this.embedding.finished()
    return this.embedding
  }

  async close() {
    await this.embedding?.close()
  }
}
