/** A still on the page: its question, its answer, its plots and its note. */

import { Board } from "../../plotting/js/board.js"
import { element, setText } from "../../runtime/dom.js"

export class Stage {
  /** `interactions` has each view's `Interaction`, by the name of its script. */
  constructor(interactions, boardStyle) {
    this.interactions = interactions
    this.question = element("h2")
    this.answer = element("p", { class: "answer", role: "status" })
    this.note = element("p", { class: "note" })
    this.plots = element("div", { class: "plots" })
    // As on the served page, a shadow root keeps the board's style and the page's apart.
    this.shadow = this.plots.attachShadow({ mode: "open" })
    this.shadow.append(element("style", {}, boardStyle))
  }

  show(still, { sheet, cell }, isEmbedded) {
    const { answer, data_name: dataName, failure } = still
    this.answer.ariaBusy = false
    this.answer.classList.toggle("notice", Boolean(failure))
    this.answer.hidden = this.question.hidden = !(sheet.hasAnswer || failure)
    this.plots.hidden = Boolean(failure)
    setText(this.note, Number(sheet.opening.tour) ? "" : (still.note ?? ""))
    if (failure) return setText(this.answer, `This view could not be computed. ${failure}`)

    document.title = `${still.question} · qmcviz`
    setText(this.question, still.question)
    const tag = [element("span", { class: "data-name" }, dataName), " "]
    this.answer.replaceChildren(...(answer.startsWith(dataName) ? [] : tag), answer)
    const words = isEmbedded ? { caption: "", headline: "" } : {}
    this.boardFor(sheet, still.script).load({ ...still.scene, ...words, study: cell })
  }

  /** Another sheet starts afresh, with nothing zoomed or hidden. */
  boardFor(sheet, script) {
    if (sheet === this.sheet) return this.board
    this.sheet = sheet
    this.board?.close()
    this.board?.root.remove()
    this.board = new Board(this.interactions[script ?? "interaction"], () => {})
    this.shadow.append(this.board.root)
    return this.board
  }
}
