/** The charts, their titles and the legend as one SVG, laid out as the page shows them. */

import { LABEL_OFFSET, LINE, MARGIN, PICTURE_FONT_SIZE } from "./arrangement.js"
import { extentOf, headingOf, legendPlaces, paperFor } from "./arrangement.js"
import { element } from "../../runtime/dom.js"
import { Figure } from "./figure.js"
import { swatchShapes } from "./swatch.js"

export async function vectorPicture(charts, entries, ink) {
  const { left, top, width, height } = extentOf(charts)
  const legend = legendPlaces(entries, width)
  const whole = { width, height: legend.height + height }
  const picture = element("svg", { ...whole, viewBox: `0 0 ${width} ${whole.height}` })
  picture.append(element("rect", { ...whole, fill: paperFor(ink) }))
  picture.append(...legend.places.map((place) => legendEntry(place, ink)))
  for (const chart of charts) {
    const box = chart.canvas.getBoundingClientRect()
    const [x, y] = [box.left - left, box.top - top + legend.height]
    const plot = element("g", { transform: `translate(${x} ${y})` }, await redrawn(chart, box))
    picture.append(plot, words(headingOf(chart), x + MARGIN, y - LINE / 2, ink))
  }
  const text = withoutUnprintable(new XMLSerializer().serializeToString(picture))
  return new Blob([text], { type: "image/svg+xml" })
}

/** XML forbids most of these even as escapes, and the serializer writes them all the same. */
function withoutUnprintable(text) {
  const spaced = text.replace(/[\p{Control}\u2028\u2029]/gu, " ")
  return spaced.replace(/[\p{Surrogate}\ufffe\uffff]/gu, "\ufffd")
}

/** The page's own plots are pixels, so this draws one again, out of sight, as shapes. */
async function redrawn(chart, { width, height }) {
  const holder = element("div")
  const fontSize = getComputedStyle(chart.canvas).fontSize
  const size = { width: `${width}px`, height: `${height}px`, fontSize }
  Object.assign(holder.style, { position: "fixed", left: "-10000px", top: 0, ...size })
  document.body.append(holder)
  let figure
  try {
    figure = new Figure(chart.plot, holder, { backend: "svg" })
    figure.draw(chart.drawn, chart.viewport, chart.board.ink)
    return (await figure.finished()).shapes()
  } finally {
    holder.remove()
    await figure?.close()
  }
}

function legendEntry({ entry, x, y }, ink) {
  const label = words(entry.label, LABEL_OFFSET, 0, ink)
  return element("g", { transform: `translate(${x} ${y})` }, label, ...swatchShapes(entry))
}

function words(text, x, y, fill) {
  const font = { "font-family": "Roboto, Arial, sans-serif", "font-size": PICTURE_FONT_SIZE }
  return element("text", { x, y: y + 5, fill, ...font }, text)
}
