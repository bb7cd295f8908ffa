/** The ways from one sheet to another: the tabs, the presets and the steps of the tour. */

import { element, setText } from "../../runtime/dom.js"
import { render } from "../../widgets/tabs.js"

const stepOf = (sheet) => Number(sheet.opening.tour)

export class Navigation {
  /** `open(sheet)` goes to where that sheet opens. */
  constructor(sheets, open) {
    this.open = open
    this.ordinary = sheets.filter((sheet) => !stepOf(sheet))
    this.steps = sheets.filter(stepOf)
    this.claim = element("span", { class: "claim" })
    this.presets = element("div", { class: "buttons presets" })
    this.text = element("p", { class: "tour" })
    const button = (label, click) => element("button", { click }, label)
    this.back = button("Back", () => open(this.stepAt(-1)))
    this.next = button("Next", () => open(this.stepAt(1)))
    this.next.className = "primary"
    const end = button("End tour", () => open(this.firstOf(this.sheet.opening.view)))
    const buttons = element("div", { class: "buttons" }, this.back, this.next, end)
    this.step = element("div", { class: "step" }, this.text, buttons)
    this.tabs = sheets.length > 1 ? [this.newTabs()] : []
  }

  /** The served page's, with this object in the place of the server. */
  newTabs() {
    const titles = new Map(this.ordinary.map(({ opening, title }) => [opening.view, title]))
    this.model = {
      groups: [["Views", [...titles]]],
      has_tour: this.steps.length > 0,
      send_msg: ({ tab }) => this.open(tab ? this.firstOf(tab) : this.steps[0]),
      on: (names, show) => (this.showTabs = show),
    }
    return render({ model: this.model })
  }

  firstOf(view) {
    return this.ordinary.find(({ opening }) => opening.view === view)
  }

  stepAt(offset) {
    return this.steps[this.steps.indexOf(this.sheet) + offset]
  }

  /** A preset's claim shows for as long as the settings are its own. */
  show(sheet, isAtOpening) {
    if (sheet !== this.sheet) this.follow(sheet)
    setText(this.claim, isAtOpening ? sheet.words : "")
    for (const [preset, button] of this.buttons) {
      button.classList.toggle("primary", preset === sheet && isAtOpening)
    }
  }

  follow(sheet) {
    const { view } = sheet.opening
    if (view !== this.sheet?.opening.view) this.offerPresets(view)
    this.sheet = sheet
    this.presets.hidden = Boolean(stepOf(sheet)) || this.buttons.size === 0
    this.step.hidden = !stepOf(sheet)
    if (stepOf(sheet)) {
      setText(this.text, `Step ${stepOf(sheet)} of ${this.steps.length}: ${sheet.words}`)
      this.back.disabled = !this.stepAt(-1)
      this.next.disabled = !this.stepAt(1)
    }
    if (this.model) {
      this.model.active = view
      this.showTabs()
    }
  }

  offerPresets(view) {
    const own = this.ordinary.filter(({ opening, label }) => label && opening.view === view)
    const button = (preset) =>
      element("button", { title: preset.words, click: () => this.open(preset) }, preset.label)
    this.buttons = new Map(own.map((preset) => [preset, button(preset)]))
    this.presets.replaceChildren("Try this:", ...this.buttons.values(), this.claim)
  }
}
