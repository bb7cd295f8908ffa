/** The board: it turns each scene into charts, under one legend. */

import { pixelPicture } from "./camera.js"
import { Chart } from "./chart.js"
import { element, saveFile, setText } from "../../runtime/dom.js"
import { Legend } from "./legend.js"
import { unpacked } from "./packed.js"
import { vectorPicture } from "./vector.js"

export function mountBoard({ model }, ViewInteraction) {
  const board = new Board(ViewInteraction, (texts) => model.send_msg(texts))
  const load = () => board.load(JSON.parse(model.scene, unpacked))
  model.on("scene", load)
  model.on("is_outdated", () => board.root.classList.toggle("outdated", model.is_outdated))
  model.on("restarts", () => board.restart())
  model.on("msg:custom", ({ picture }) => board.download(picture))
  model.on("remove", () => board.close())
  load()
  return board.root
}

/** A pin whose curves could not be computed has no line, and can still be removed. */
function pinEntries({ pins, pinLines }) {
  return Object.entries(pins?.texts ?? {}).map(([label, text]) => {
    const line = pinLines[label]
    return { label, colour: line?.colour, line, pin: pins.canChange ? text : "" }
  })
}

export class Board {
  constructor(ViewInteraction, change) {
    const redraw = (...names) => this.redrawSoon(names)
    this.charts = new Map()
    this.stale = new Set()
    this.legend = new Legend(redraw, (unpin) => change({ unpin }))
    const pin = { class: "pin", title: "Keep these curves, to compare", click: () => change({ pin: true }) }
    this.pin = element("button", pin, "Pin")
    this.headline = element("p", { class: "headline" })
    this.main = element("div", { class: "charts main" })
    this.more = element("div", { class: "charts more" })
    this.bar = element("div", { class: "bar" })
    this.caption = element("p", { class: "caption" })
    const toggleDetail = () => change({ detail: !this.scene.isInDetail })
    this.toggle = element("button", { class: "toggle", click: toggleDetail })
    const footer = element("div", { class: "footer" }, this.caption, this.toggle)
    const top = element("div", { class: "top" }, this.legend.root, this.pin)
    const parts = [top, this.main, this.bar, this.headline, footer, this.more]
    this.root = element("div", { class: "board", transitionend: () => redraw() }, ...parts)
    // Only once it is on the page does it have the theme's colour and size of type.
    this.observer = new ResizeObserver(() => redraw())
    this.observer.observe(this.root)
    this.newInteraction = () => new ViewInteraction(this.bar, redraw, change)
    this.interaction = this.newInteraction()
  }

  /** Undoes all zooming, hiding, enlarging, dragging and playing. */
  restart() {
    this.interaction.close()
    this.bar.replaceChildren()
    this.interaction = this.newInteraction()
    this.legend.showAll()
    for (const chart of this.charts.values()) chart.restart()
    this.enlarge(undefined)
    const { scene } = this
    this.scene = undefined
    this.load(scene)
  }

  load(scene) {
    const isNew = scene.study !== this.scene?.study
    this.scene = scene
    setText(this.caption, scene.caption)
    setText(this.toggle, scene.toggle)
    setText(this.headline, scene.headline ?? "")
    this.pin.hidden = !scene.pins?.canChange
    this.pin.disabled = !scene.pins?.canAdd
    this.toggle.hidden = !scene.toggle
    this.bar.hidden = !scene.hasBar
    this.root.classList.toggle("roomy", scene.isRoomy)
    this.arrange(scene.plots)
    try {
      this.interaction.load(scene, isNew)
      const allSeries = scene.plots.flatMap((plot) => this.interaction.shown(plot).series)
      this.legend.show(allSeries, pinEntries(scene))
    } catch (error) {
      for (const chart of this.charts.values()) chart.fail(error)
    }
    for (const chart of this.charts.values()) chart.draw()
  }

  /** Keeps the charts that stay, so that they are redrawn and not built again. */
  arrange(plots) {
    for (const [name, chart] of this.charts) {
      if (plots.some((plot) => plot.name === name)) continue
      chart.close()
      this.charts.delete(name)
    }
    for (const plot of plots) {
      if (!this.charts.has(plot.name)) this.charts.set(plot.name, new Chart(plot, this))
      this.charts.get(plot.name).load(plot)
    }
    for (const grid of [this.main, this.more]) {
      const own = plots.filter((plot) => plot.isMain === (grid === this.main))
      const figures = own.map((plot) => this.charts.get(plot.name).root)
      const isSame = (figure, k) => grid.children[k] === figure
      if (!figures.every(isSame)) grid.replaceChildren(...figures)
    }
    this.enlarge([...this.charts.values()].find((chart) => chart.isEnlarged))
  }

  /** Gives one chart all the room, or with none, each its own again. */
  enlarge(chosen) {
    for (const chart of this.charts.values()) chart.isEnlarged = chart === chosen
    this.root.classList.toggle("enlarged", chosen !== undefined)
  }

  /** Many changes within one frame are drawn once. */
  redrawSoon(names) {
    for (const name of names.length ? names : this.charts.keys()) this.stale.add(name)
    this.frame ??= requestAnimationFrame(() => {
      this.frame = undefined
      for (const name of this.stale) this.charts.get(name)?.draw()
      this.stale.clear()
    })
  }

  get ink() {
    return getComputedStyle(this.root).color || "grey"
  }

  /** The picture holds the plots that are on show. If it cannot be made, each of them says so. */
  async download(filename) {
    const isShown = (chart) => chart.root.offsetWidth && !chart.hasFailed
    const shown = [...this.charts.values()].filter(isShown)
    if (shown.length === 0) return
    for (const chart of shown) chart.failure.clear()
    const pictureOf = filename.endsWith(".svg") ? vectorPicture : pixelPicture
    try {
      saveFile(await pictureOf(shown, this.legend.shownEntries(), this.ink), filename)
    } catch (error) {
      for (const chart of shown) chart.failure.show("The picture could not be saved.", error)
    }
  }

  close() {
    this.observer.disconnect()
    this.interaction.close()
    for (const chart of this.charts.values()) chart.close()
    this.charts.clear()
  }
}
