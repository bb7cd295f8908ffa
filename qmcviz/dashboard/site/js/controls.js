/** The controls of a sheet. They are the served page's, with the published values alone. */

import { element } from "../../runtime/dom.js"
import { CONTROLS } from "../../widgets/form_controls.js"
import { settingsAt } from "./places.js"

export class SheetControls {
  /** `ask(name, text)` is called with each change. */
  constructor(ask) {
    this.ask = ask
    this.list = element("div", { class: "fields" })
    this.root = element("div", { class: "form" }, this.list)
  }

  /** New controls work at once, before any still. If `wanted` has names, only those are in sight. */
  follow(place, wanted) {
    const { sheet } = place
    if (sheet === this.sheet) return
    this.sheet = sheet
    this.controls = sheet.fields.map((field) => {
      const control = new CONTROLS[field.kind](field, (text) => this.ask(field.name, text))
      control.root.hidden = wanted.length > 0 && !wanted.includes(field.name)
      return control
    })
    this.list.replaceChildren(...this.controls.map(({ root }) => root))
    this.show(place, {}, {})
  }

  /** `inUse` is the still's word on each control, and `remarks` say why one has moved. */
  show(place, inUse, remarks) {
    const settings = settingsAt(place)
    this.sheet.fields.forEach((published, k) => {
      const { name, stops } = published
      const text = settings[name]
      const field = { ...published, text, remark: "", symbol: "", complaint: "", ...inUse[name] }
      field.position = stops.indexOf(text)
      field.remark = remarks[name] ?? field.remark
      this.controls[k].describe(field)
      this.controls[k].show(field)
    })
  }
}
