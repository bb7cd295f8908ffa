/** The sample of a series in a legend. The page, the PNG and the SVG all take it from here. */

import { element } from "../../runtime/dom.js"

export const SWATCH = { width: 28, height: 14 }
const SYMBOLS = {
  circle: "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  square: "M-4-4h8v8h-8z",
  triangle: "M0-5l5 9h-10z",
  diamond: "M0-6l4 6l-4 6l-4-6z",
  inverted_triangle: "M0 5l5-9h-10z",
  hex: "M-5 0l2.5-4h5l2.5 4l-2.5 4h-5z",
  plus: "M-2-5h4v3h3v4h-3v3h-4v-3h-3v-4h3z",
  star: "M0-6l3.5 11l-9-7h11l-9 7z",
}

/** An entry's line and marker as SVG paths about the origin. */
export function swatchShapes({ colour, line, marker }) {
  const shapes = []
  if (line) {
    const d = `M${-SWATCH.width / 2} 0h${SWATCH.width}`
    const stroke = { "stroke-width": line.width, "stroke-dasharray": line.dash.join(" ") || "none" }
    shapes.push(element("path", { d, stroke: colour, ...stroke }))
  }
  if (marker) shapes.push(element("path", { d: SYMBOLS[marker], fill: colour }))
  return shapes
}

/** The same shapes as an SVG picture of their own. */
export function swatch(entry) {
  const { width, height } = SWATCH
  const viewBox = `${-width / 2} ${-height / 2} ${width} ${height}`
  return element("svg", { width, height, viewBox, "aria-hidden": true }, ...swatchShapes(entry))
}
