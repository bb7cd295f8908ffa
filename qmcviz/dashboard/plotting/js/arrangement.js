/** Where the parts of a downloaded picture stand. */

import { element } from "../../runtime/dom.js"
import { SWATCH } from "./swatch.js"

export const LINE = 26
export const MARGIN = 12
export const LABEL_OFFSET = 20 // from the middle of a legend's swatch to its words
export const PICTURE_FONT_SIZE = 15
export const PICTURE_FONT = `${PICTURE_FONT_SIZE}px Roboto, sans-serif`

/** The rectangle on the screen that holds all the charts. */
export function extentOf(charts) {
  const boxes = charts.map((chart) => chart.root.getBoundingClientRect())
  const left = Math.min(...boxes.map((box) => box.left))
  const top = Math.min(...boxes.map((box) => box.top))
  const width = Math.max(...boxes.map((box) => box.right)) - left
  const height = Math.max(...boxes.map((box) => box.bottom)) - top
  return { left, top, width, height }
}

export function headingOf(chart) {
  return `${chart.title.textContent}  ${chart.readout.textContent}`
}

/** The middle of each entry's swatch, wrapping at `width`, and the height that they all take. */
export function legendPlaces(entries, width) {
  const pen = element("canvas").getContext("2d")
  pen.font = PICTURE_FONT
  const places = []
  let x = MARGIN
  let y = LINE / 2 + 4
  for (const entry of entries) {
    const length = 52 + pen.measureText(entry.label).width
    if (x + length > width) {
      x = MARGIN
      y += LINE
    }
    places.push({ entry, x: x + SWATCH.width / 2, y })
    x += length
  }
  return { places, height: y + LINE / 2 }
}

/** The colour behind text of the colour `ink`. */
export function paperFor(ink) {
  const [red] = ink.match(/[\d.]+/g)
  return red > 127 ? "#121212" : "white"
}
