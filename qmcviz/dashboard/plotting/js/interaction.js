/**
 * How a view's plots respond to the reader. This one does nothing; a view's script extends it.
 *
 * A handle is a point that can be dragged: `{series, index}`, counted within `handles(plot)`.
 */
export default class Interaction {
  /**
   * `bar` is the element for its controls. `redraw(...names)` redraws those plots, or all.
   * `change({name: text})` sets settings on the server, each written as in a link.
   */
  constructor(bar, redraw, change) {
    this.bar = bar
    this.redraw = redraw
    this.change = change
  }

  /** A scene has come. `isNew` is false if it is just a later result of the same study. */
  load(_scene, _isNew) {}

  /**
   * What to draw now: the plot, or a copy with other fields, such as `series` or `readout`.
   * One that answers `press` and `step` says so with `keys`, its hint for the keyboard.
   */
  shown(plot) {
    return plot
  }

  /** The series whose points can be dragged. */
  handles(_plot) {
    return []
  }

  /** The reader points at a handle, or at none. */
  point(_plot, _handle) {}

  drag(_plot, _handle, _x, _y) {}

  /** A click or a tap where there is no handle. */
  press(_plot, _x, _y) {}

  /** A mouse or a pen is at a point `[x, y]` of the plot, or at null once it has left. */
  hover(_plot, _point) {}

  /** An arrow key, in a plot with no handles. Unless this answers true, the plot pans. */
  move(_plot, _across, _up) {
    return false
  }

  /** Enter, in a plot with no handles: 1 asks for the next thing to press, and −1 for the last. */
  step(_plot, _direction) {}

  /** Undo what dragging did. */
  reset(_plot) {}

  close() {}
}
