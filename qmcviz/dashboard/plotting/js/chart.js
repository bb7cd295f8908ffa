/** One plot on the board: its title, its tools, and what it shows now. */

import { element, setAttribute, setText } from "../../runtime/dom.js"
import { FailureNotice } from "./failure.js"
import { Figure } from "./figure.js"
import { listenToGestures } from "./gestures.js"
import { listenToKeys } from "./keys.js"
import { clamp } from "./numbers.js"
import { Viewport, ZOOM_STEP } from "./viewport.js"

const ICONS = {
  "Zoom in": "M8 2v12M2 8h12",
  "Zoom out": "M2 8h12",
  Reset: "M3 7a5.3 5.3 0 1 1 1 4.5M2.5 2.5V7H7",
  Enlarge: "M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4",
}
const KEYS = "+ and − zoom, arrows pan, 0 resets"
const KEYS_TO_DRAG = "Enter picks a point, arrows move it, Escape drops it"

export class Chart {
  constructor(plot, board) {
    this.board = board
    this.viewport = new Viewport()
    this.picked = null // the handle that is pointed at
    this.title = element("span", { class: "title" })
    this.readout = element("span", { class: "readout" })
    this.tools = new Map(
      Object.entries({
        "Zoom in": () => this.zoom(ZOOM_STEP),
        "Zoom out": () => this.zoom(1 / ZOOM_STEP),
        Reset: () => this.reset(),
        Enlarge: () => board.enlarge(this.isEnlarged ? undefined : this),
      }).map(([name, action]) => [name, toolButton(name, action)]),
    )
    const tools = element("span", { class: "tools" }, ...this.tools.values())
    const header = element("figcaption", {}, this.title, tools)
    this.failure = new FailureNotice()
    this.canvas = element("div", { class: "canvas", tabindex: 0 })
    const parts = [header, this.readout, this.canvas, this.failure.root]
    this.root = element("figure", { "data-plot": plot.name }, ...parts)
    this.figure = null // the first drawing builds it, and a failure removes it
    listenToGestures(this)
    listenToKeys(this)
  }

  /** A plot that failed is tried again with each new scene. */
  load(plot) {
    // A figure is built for its scales.
    if (plot.log !== this.plot?.log || plot.colours !== this.plot.colours) this.removeFigure()
    this.plot = plot
    this.hasFailed = false
    this.failure.clear()
    setText(this.title, plot.title)
    this.root.classList.toggle("photo", plot.isPhoto)
    this.root.style.setProperty("--columns", plot.columns)
    this.root.classList.toggle("short", plot.short)
    this.root.classList.toggle("square", plot.square)
    this.root.classList.toggle("heat-map", plot.colours !== "")
    this.root.ariaLabel = plot.title
    this.canvas.ariaLabel = plot.description
    for (const [name, button] of this.tools) button.ariaLabel = `${name}: ${plot.title}`
  }

  draw() {
    if (this.hasFailed) return
    try {
      this.figure ??= this.newFigure()
      this.drawFigure()
    } catch (error) {
      this.fail(error)
    }
  }

  newFigure() {
    const holder = element("div", { "aria-hidden": true })
    this.canvas.replaceChildren(holder)
    const onFailure = (error) => this.figure === figure && this.fail(error)
    const figure = new Figure(this.plot, holder, { onFailure })
    return figure
  }

  drawFigure() {
    const shown = this.board.interaction.shown(this.plot)
    const series = this.board.legend.filtered([...(shown.ghosts ?? []), ...shown.series])
    const canDrag = this.handles().length > 0
    const place = this.placeOf(this.picked)
    if (place) series.push(ringAround(place, this.board.ink))
    this.drawn = { ...shown, series }
    this.figure.draw(this.drawn, this.viewport, this.board.ink)
    this.figure.showsTooltips = !canDrag && shown.hasTooltips !== false
    setText(this.title, shown.title)
    setText(this.readout, shown.readout ?? "")
    this.canvas.classList.toggle("zoomed", this.viewport.isZoomed)
    this.canvas.classList.toggle("pointing", place !== null)
    this.canvas.classList.toggle("pressable", shown.keys !== undefined)
    setAttribute(this.canvas, "role", canDrag || shown.keys ? "application" : "img")
    setAttribute(this.canvas, "data-keys", shown.keys ?? (canDrag ? KEYS_TO_DRAG : KEYS))
    setAttribute(this.canvas, "aria-label", shown.description)
  }

  /** Puts the cause in the figure's place, since what is left of it may be out of date. */
  fail(error) {
    this.hasFailed = true
    this.failure.show("This plot could not be drawn.", error)
    setText(this.readout, "")
    this.removeFigure()
  }

  removeFigure() {
    this.figure?.close()
    this.figure = null
    this.canvas.replaceChildren()
  }

  get isDrawn() {
    return this.figure?.isDrawn ?? false
  }

  get isEnlarged() {
    return this.root.classList.contains("enlarged")
  }

  set isEnlarged(value) {
    this.root.classList.toggle("enlarged", value)
    this.tools.get("Enlarge").ariaPressed = value
  }

  /** The series that can be dragged. Those that the legend hides stay in the list, but empty. */
  handles() {
    const { interaction, legend } = this.board
    const none = { x: [], y: [] }
    return interaction.handles(this.plot).map((each) => (legend.hides(each) ? none : each))
  }

  /** A handle's place in the plot's own units, or null if there is no such handle now. */
  placeOf(handle) {
    const series = handle && this.handles()[handle.series]
    if (!series || handle.index >= series.x.length) return null
    return [series.x[handle.index], series.y[handle.index]]
  }

  /** The nearest handle within `reach` pixels of a place on the screen. */
  handleNear(screenPlace, reach) {
    const toScreen = this.figure.toScreen()
    let nearest = null
    this.handles().forEach(({ x, y }, series) => {
      for (let index = 0; index < x.length; index++) {
        const [left, top] = toScreen(x[index], y[index])
        const distance = Math.hypot(left - screenPlace[0], top - screenPlace[1])
        if (distance < (nearest?.distance ?? reach)) nearest = { series, index, distance }
      }
    })
    return nearest
  }

  pick(handle) {
    if (handle?.series === this.picked?.series && handle?.index === this.picked?.index) return
    this.picked = handle
    this.board.interaction.point(this.plot, handle)
    this.redraw()
  }

  /** Moves the picked handle to a place on the screen, or as near as the frame allows. */
  dragTo(screenPlace) {
    const [across, up] = this.figure.toShares(screenPlace).map((share) => clamp(share, 0, 1))
    this.board.interaction.drag(this.plot, this.picked, ...this.figure.atShares(across, up))
  }

  /** A place on the screen in the plot's own units, or null if it is outside the frame. */
  pointOf(screenPlace) {
    const shares = this.figure.toShares(screenPlace)
    return shares.some((share) => share < 0 || share > 1) ? null : this.figure.atShares(...shares)
  }

  pressAt(screenPlace) {
    const point = this.pointOf(screenPlace)
    if (point) this.board.interaction.press(this.plot, ...point)
  }

  hoverAt(screenPlace) {
    this.board.interaction.hover(this.plot, screenPlace && this.pointOf(screenPlace))
  }

  zoom(factor, centre = [0.5, 0.5]) {
    this.viewport.zoom(factor, centre)
    this.redraw()
  }

  pan(across, up) {
    this.viewport.pan(across, up)
    this.redraw()
  }

  reset() {
    this.viewport = new Viewport()
    this.board.interaction.reset(this.plot)
    this.redraw()
  }

  restart() {
    this.viewport = new Viewport()
    this.picked = null
  }

  redraw() {
    this.board.redrawSoon([this.plot.name])
  }

  close() {
    this.removeFigure()
    this.root.remove()
  }
}

function toolButton(name, action) {
  const icon = element("svg", { viewBox: "0 0 16 16" }, element("path", { d: ICONS[name] }))
  return element("button", { title: name, click: action }, icon)
}

function ringAround([x, y], colour) {
  return {
    label: "",
    kind: "points",
    x: [x],
    y: [y],
    colour,
    marker: "circle",
    size: 20,
    alpha: 0.3,
  }
}
