/** A chart under the keyboard. It can do all that a pointer can. */

import { ZOOM_STEP } from "./viewport.js"

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }
const PIXELS_A_MOVE = 6
const SHARE_A_PAN = 0.1

export function listenToKeys(chart) {
  const actions = {
    "+": () => chart.zoom(ZOOM_STEP),
    "=": () => chart.zoom(ZOOM_STEP),
    "-": () => chart.zoom(1 / ZOOM_STEP),
    0: () => chart.reset(),
    Enter: (event) => pickNext(chart, event.shiftKey ? -1 : 1),
    Escape: () => (chart.picked ? chart.pick(null) : chart.board.enlarge(undefined)),
  }
  chart.canvas.addEventListener("keydown", (event) => {
    const action = event.key in ARROWS ? () => move(chart, event) : actions[event.key]
    if (!action || event.ctrlKey || event.metaKey || event.altKey || !chart.isDrawn) return
    event.preventDefault()
    event.stopPropagation() // a notebook has its own uses for these keys
    action(event)
  })
}

/** Steps through the handles of all series, and round to the first again. */
function pickNext(chart, direction) {
  const all = chart
    .handles()
    .flatMap(({ x }, series) => Array.from(x, (_, index) => ({ series, index })))
  if (all.length === 0) return chart.board.interaction.step(chart.plot, direction)
  const isPicked = ({ series, index }) =>
    series === chart.picked?.series && index === chart.picked.index
  const now = all.findIndex(isPicked)
  const next = now < 0 && direction < 0 ? -1 : (now + direction) % all.length
  chart.pick(all.at(next) ?? null)
}

function move(chart, event) {
  const [across, up] = ARROWS[event.key]
  const place = chart.placeOf(chart.picked)
  if (!place && chart.board.interaction.move(chart.plot, across, up)) return
  if (!place) return chart.pan(across * SHARE_A_PAN, up * SHARE_A_PAN)
  const pixels = PIXELS_A_MOVE * (event.shiftKey ? 5 : 1)
  const [left, top] = chart.figure.toScreen()(...place)
  chart.dragTo([left + across * pixels, top - up * pixels])
}
