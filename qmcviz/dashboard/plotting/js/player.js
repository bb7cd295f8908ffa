/** Play, step and scrub through the positions 0 to `last`. */

import { element, setText } from "../../runtime/dom.js"

export class Player {
  /**
   * `secondsAt(position)` is how long playing takes from there to the next position. With
   * `skips` false, it shows every whole position even if that takes longer.
   */
  constructor(bar, { label, secondsAt, skips, onChange }) {
    this.secondsAt = secondsAt
    this.skips = skips
    this.onChange = onChange
    this.last = 0
    this.chosen = null // until the reader takes the controls, it follows the last position
    this.playButton = element("button", { class: "primary", click: () => this.toggle() }, "Play")
    const stepButton = element("button", { click: () => this.step() }, "Step")
    const scrub = () => this.pause().goTo(this.slider.valueAsNumber)
    this.slider = element("input", { type: "range", min: 0, "aria-label": label, input: scrub })
    this.status = element("output")
    bar.append(this.playButton, stepButton, this.slider, this.status)
  }

  /** Between two whole numbers while it plays. */
  get position() {
    return Math.min(this.chosen ?? this.last, this.last)
  }

  load(last, isNew) {
    if (isNew) this.pause().chosen = null
    this.last = Math.max(last, 0)
    this.slider.max = this.last
    this.slider.value = Math.floor(this.position)
  }

  say(text) {
    setText(this.status, text)
    this.slider.ariaValueText = text
  }

  goTo(position) {
    this.chosen = position < this.last ? position : null
    this.slider.value = Math.floor(this.position)
    this.onChange()
  }

  step() {
    this.pause().goTo(this.position < this.last ? Math.floor(this.position) + 1 : 0)
  }

  toggle() {
    if (this.frame !== undefined) return this.pause().goTo(Math.floor(this.position))
    if (this.position === this.last) this.goTo(0)
    setText(this.playButton, "Pause")
    this.status.ariaLive = "off" // a screen reader could not keep up
    this.playFrom(performance.now())
  }

  playFrom(before) {
    this.frame = requestAnimationFrame(() => {
      const now = performance.now()
      const advance = (now - before) / 1000 / this.secondsAt(this.position)
      this.goTo(this.position + (this.skips ? advance : Math.min(advance, 1)))
      if (this.position === this.last) this.pause()
      else this.playFrom(now)
    })
  }

  pause() {
    cancelAnimationFrame(this.frame)
    this.frame = undefined
    this.status.ariaLive = "polite"
    setText(this.playButton, "Play")
    return this
  }
}
