/** A chart under a mouse, a pen or fingers: dragging a handle, panning, and zooming. */

const REACH = { mouse: 14, pen: 18, touch: 24 } // in pixels
const SLIP = 5 // the pixels that a pointer may move within a click

export function listenToGestures(chart) {
  const pressed = new Map() // each pointer that is down, with its last place
  let click = null // where a lone pointer went down on no handle
  const placeOf = (event) => [event.clientX, event.clientY]
  const handleAt = (event) => chart.handleNear(placeOf(event), REACH[event.pointerType] ?? 14)

  // Bokeh listens further down, so these listen on the way in.
  function listen(type, listener) {
    const whenDrawn = (event) => chart.isDrawn && listener(event)
    chart.canvas.addEventListener(type, whenDrawn, { capture: true, passive: false })
  }

  listen("pointerdown", (event) => {
    if (event.button !== 0) return
    pressed.set(event.pointerId, placeOf(event))
    chart.pick(pressed.size === 1 ? handleAt(event) : null)
    click = pressed.size === 1 && !chart.picked ? placeOf(event) : null
    chart.canvas.setPointerCapture(event.pointerId)
    event.stopPropagation()
  })

  listen("pointermove", (event) => {
    const before = pressed.get(event.pointerId)
    if (before === undefined) {
      chart.hoverAt(placeOf(event))
      return chart.pick(handleAt(event))
    }
    const now = placeOf(event)
    pressed.set(event.pointerId, now)
    const other = [...pressed.values()].find((place) => place !== now)
    if (other) pinch(chart, other, before, now)
    else if (chart.picked) chart.dragTo(now)
    else if (chart.viewport.isZoomed) slide(chart, before, now)
  })

  listen("pointerup", (event) => {
    const [left, top] = placeOf(event)
    if (click && Math.hypot(left - click[0], top - click[1]) <= SLIP) chart.pressAt(click)
    click = null
  })

  for (const type of ["pointerup", "pointercancel"]) {
    listen(type, (event) => pressed.delete(event.pointerId))
  }

  // A finger leaves what it touched picked, since it cannot hover.
  chart.canvas.addEventListener("pointerleave", (event) => {
    if (event.pointerType === "touch" || pressed.size > 0) return
    chart.pick(null)
    chart.hoverAt(null)
  })

  // One finger scrolls the page, unless it holds a handle.
  listen("touchstart", (event) => {
    if (chart.picked || event.touches.length > 1) event.preventDefault()
  })

  // A pinch on a touchpad comes as the wheel with Control.
  listen("wheel", (event) => {
    if (!(event.ctrlKey || event.metaKey)) return
    event.preventDefault()
    const factor = Math.exp((-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY), 25)) / 100)
    chart.zoom(factor, chart.figure.toShares(placeOf(event)))
  })
}

function slide(chart, before, now) {
  const [fromAcross, fromUp] = chart.figure.toShares(before)
  const [toAcross, toUp] = chart.figure.toShares(now)
  chart.pan(fromAcross - toAcross, fromUp - toUp)
}

/** One finger rests, and the other has moved. */
function pinch(chart, resting, before, now) {
  const spread = (place) => Math.max(Math.hypot(place[0] - resting[0], place[1] - resting[1]), 1)
  chart.zoom(spread(now) / spread(before), chart.figure.toShares(resting))
}
