/** The notice in a plot's place that says what went wrong with it. */

import { element, setAttribute, setText } from "../../runtime/dom.js"

export class FailureNotice {
  constructor() {
    this.root = element("p", { class: "failure", role: "alert", hidden: "" })
  }

  /** The reader gets the cause, and the console gets its stack too. */
  show(sentence, error) {
    console.error(error)
    setText(this.root, `${sentence} ${error.message ?? error}`)
    this.root.hidden = false
  }

  clear() {
    setText(this.root, "")
    setAttribute(this.root, "hidden", "")
  }
}
