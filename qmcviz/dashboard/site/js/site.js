/** A published site: it shows the still that its address or its controls ask for. */

import { element, setText } from "../../runtime/dom.js"
import { Address } from "./address.js"
import { SheetControls } from "./controls.js"
import { Navigation } from "./navigation.js"
import { differences, neighbours, openingOf, placeAfter, placeOfLink, settingsAt } from "./places.js"
import { Stage } from "./stage.js"
import { Store } from "./store.js"

const MILLISECONDS_TO_DRAW = 50

export function openSite(interactions) {
  const contents = JSON.parse(document.getElementById("contents").textContent)
  new Site(contents, interactions).followAddress()
}

class Site {
  constructor({ sheets, packs, packFiles, pages = {}, boardStyle }, interactions) {
    this.sheets = sheets
    this.store = new Store(packs, packFiles)
    this.address = new Address(() => this.followAddress())
    this.stage = new Stage(interactions, boardStyle)
    this.controls = new SheetControls((name, text) => this.change(name, text))
    this.navigation = new Navigation(sheets, (sheet) => this.open(sheet))
    this.notice = element("p", { class: "notice", role: "alert", hidden: "" })

    const { question, answer, plots, note } = this.stage
    const { tabs, step, presets } = this.navigation
    const links = Object.entries(pages).map(([title, href]) => element("a", { href }, title))
    const look = { class: "theme", "aria-label": "Light or dark", click: () => this.toggleTheme() }
    const header = [element("h1", {}, "qmcviz"), ...tabs, ...links, element("button", look, "◐")]
    const words = element("div", { class: "words" }, this.notice, step, question, answer, presets)
    this.main = element("main", { class: "sheet" }, words, this.controls.root, plots, note)
    document.body.prepend(element("header", {}, ...header), this.main)
  }

  followAddress() {
    const link = this.address.settings
    const place = placeOfLink(this.sheets, link)
    const lacking = differences(place, link).map((name) => `${name}=${link[name]}`)
    this.showLook()
    this.go(place, {
      notice: lacking.length ? `This page lacks ${lacking.join(", ")}, and shows what is nearest.` : "",
    })
  }

  showLook() {
    const { classList } = document.documentElement
    const { theme } = this.address.look
    classList.toggle("dark", theme === "dark")
    classList.toggle("light", theme === "default")
    classList.toggle("embedded", this.address.isOn("embed"))
    classList.toggle("large", this.address.isOn("present"))
  }

  toggleTheme() {
    const { look } = this.address
    const isDark = look.theme ? look.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches
    look.theme = isDark ? "default" : "dark"
    this.showLook()
    this.address.show(settingsAt(this.place))
  }

  open(sheet) {
    const place = openingOf(sheet)
    if (place.cell === this.place.cell) this.stage.board?.restart()
    else this.go(place, { startsEntry: true })
  }

  change(name, text) {
    const place = placeAfter(this.place, name, text)
    const remarks = {}
    for (const moved of differences(place, { ...settingsAt(this.place), [name]: text })) {
      remarks[moved] =
        moved === name
          ? `This page lacks ${text}, and shows what is nearest.`
          : "It went back: this page has one change at a time."
    }
    this.go(place, { remarks })
  }

  /** The last change wins. Until its still has come, the earlier one is greyed out. */
  async go(place, { notice = "", remarks = {}, startsEntry = false }) {
    this.place = place
    this.address.show(settingsAt(place), { startsEntry })
    this.main.ariaBusy = this.stage.answer.ariaBusy = true
    const shownControls = this.address.look.controls?.split(",").filter(Boolean) ?? []
    this.controls.follow(place, shownControls)
    const still = await this.store.still(place.cell.at).catch(({ message }) => ({ failure: message }))
    if (place !== this.place) return

    this.main.ariaBusy = false
    setText(this.notice, notice)
    this.notice.hidden = !notice
    this.navigation.show(place.sheet, differences(place, place.sheet.opening).length === 0)
    this.controls.show(place, still.controls ?? {}, remarks)
    this.stage.show(still, place, this.address.isOn("embed"))
    this.loadNeighboursSoon()
  }

  /** So that the next move of a control finds its still at hand. */
  loadNeighboursSoon() {
    clearTimeout(this.timer)
    const load = ({ cell }) => this.store.still(cell.at).catch(() => {}) // `go` reports a failure
    this.timer = setTimeout(() => neighbours(this.place).forEach(load), MILLISECONDS_TO_DRAW)
  }
}
