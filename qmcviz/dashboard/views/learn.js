/** The Learn view: play the recorded steps, stop and resume learning, and drag a frequency. */

import { element } from "../runtime/dom.js"
import Interaction from "../plotting/js/interaction.js"
import { blend } from "../plotting/js/numbers.js"
import { Player } from "../plotting/js/player.js"
import { Relay } from "../plotting/js/relay.js"

const MOST_TRAILS = 48
const SECONDS_A_STEP = 0.14

export default class Learn extends Interaction {
  constructor(bar, redraw, change) {
    super(bar, redraw, change)
    this.player = new Player(bar, {
      label: "Step of learning",
      secondsAt: () => SECONDS_A_STEP,
      skips: true,
      onChange: () => this.update(),
    })
    this.dragged = null // a frequency's index and place, until the server has it there too
    this.relay = new Relay(() => this.sendMove())
    const ask = (steer) => {
      this.relay.answered() // the end of a drag goes first
      change({ steer })
    }
    const button = (steer, label) => element("button", { click: () => ask(steer) }, label)
    this.buttons = {
      stop: button("stop", "Stop learning"),
      resume: button("resume", "Resume"),
      undo: button("undo", "Start again"),
    }
    bar.append(...Object.values(this.buttons))
  }

  load({ facts, steering }, isNew) {
    this.steps = facts.steps ?? []
    this.discrepancies = facts.discrepancies ?? []
    this.allowed = steering ?? []
    for (const [name, button] of Object.entries(this.buttons)) {
      button.hidden = !steering
      button.disabled = !this.allowed.includes(name)
    }
    if (!this.relay.hasNews) this.dragged = null
    this.relay.answered()
    this.player.load(this.steps.length - 1, isNew)
    this.tell()
  }

  /** The traces change only from one recorded step to the next. */
  update() {
    const before = this.frame
    this.tell()
    if (this.frame === before) this.redraw("frequencies")
    else this.redraw()
  }

  tell() {
    this.frame = Math.floor(this.player.position)
    this.player.say(
      this.steps.length ? `Step ${this.steps[this.frame]} of ${this.steps.at(-1)}` : "",
    )
  }

  shown(plot) {
    if (plot.series.length === 0) return plot
    const n = this.frame + 1
    if (plot.name === "frequencies") {
      const now = this.now(plot)
      const readout = `Box discrepancy ${this.discrepancies[this.frame].toPrecision(3)}`
      return { ...plot, series: [...trails([...plot.series.slice(0, n), now]), now], readout }
    }
    const soFar = (series) => ({
      ...series,
      x: series.x.subarray(0, n),
      y: series.y.subarray(0, n),
    })
    return {
      ...plot,
      series: plot.series.map((each) => (each.method === "learned" ? soFar(each) : each)),
    }
  }

  now(plot) {
    const now = inBetween(plot.series, this.player.position)
    if (this.dragged) {
      now.x[this.dragged.index] = this.dragged.x
      now.y[this.dragged.index] = this.dragged.y
    }
    return now
  }

  /** Only the frequencies at the last step can be moved. */
  handles(plot) {
    const canMove = this.allowed.includes("move") && this.frame === this.steps.length - 1
    return canMove && plot.name === "frequencies" ? [this.now(plot)] : []
  }

  drag(plot, { index }, x, y) {
    this.dragged = { index, x: Number(x.toPrecision(4)), y: Number(y.toPrecision(4)) }
    this.redraw("frequencies")
    this.relay.changed()
  }

  sendMove() {
    const { index, x, y } = this.dragged
    this.change({ move: `${index + 1}:${x}:${y}` })
  }

  close() {
    this.player.pause()
    this.relay.close()
  }
}

/** The frequencies on their way from one recorded step to the next. */
function inBetween(frames, position) {
  const before = frames[Math.floor(position)]
  const after = frames[Math.ceil(position)]
  const moved = (name) => before[name].map((value, k) => blend(value, after[name][k], position % 1))
  return { ...before, x: moved("x"), y: moved("y"), marker: "circle" }
}

/** Where the first frequencies have been, unless learning adds them one by one. */
function trails(frames) {
  const [first] = frames
  if (first.x.length !== frames.at(-1).x.length) return []
  const path = (axis) => {
    const strokes = Array.from(first.x.subarray(0, MOST_TRAILS), (_, k) =>
      frames.map((frame) => frame[axis][k]),
    )
    return strokes.flatMap((stroke) => [...stroke, NaN])
  }
  const look = { colour: first.colour, width: 1, dash: [], alpha: 0.4 }
  return [{ label: first.label, kind: "line", x: path("x"), y: path("y"), ...look }]
}
