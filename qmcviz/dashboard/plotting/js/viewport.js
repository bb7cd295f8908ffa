/** The part of a plot that is on show, as shares of the whole. It outlasts a change of the data. */

import { blend, clamp } from "./numbers.js"

export const ZOOM_STEP = 1.6
const SMALLEST = 1e-3
const LARGEST = 4

export class Viewport {
  constructor() {
    this.left = 0
    this.bottom = 0
    this.size = 1
  }

  get isZoomed() {
    return Math.abs(this.size - 1) + Math.abs(this.left) + Math.abs(this.bottom) > 1e-9
  }

  /** The centre is given as shares of what is on show, and stays in its place. */
  zoom(factor, [across, up]) {
    const size = clamp(this.size / factor, SMALLEST, LARGEST)
    this.left += across * (this.size - size)
    this.bottom += up * (this.size - size)
    this.size = size
  }

  pan(across, up) {
    this.left += across * this.size
    this.bottom += up * this.size
  }

  /** The left, right, bottom and top of what is on show of a plot. */
  of({ window: [left, right, bottom, top], log }) {
    const x = (share) => along(left, right, share, log.includes("x"))
    const y = (share) => along(bottom, top, share, log.includes("y"))
    return [x(this.left), x(this.left + this.size), y(this.bottom), y(this.bottom + this.size)]
  }
}

/** The value a `share` of the way along an axis. */
export function along(start, end, share, isLog) {
  return isLog ? start * (end / start) ** share : blend(start, end, share)
}
