/** The charts, their titles and the legend as one PNG, laid out as the page shows them. */

import { LABEL_OFFSET, LINE, MARGIN, PICTURE_FONT } from "./arrangement.js"
import { extentOf, headingOf, legendPlaces, paperFor } from "./arrangement.js"
import { element } from "../../runtime/dom.js"
import { SWATCH, swatch } from "./swatch.js"

const SCALE = 2

export async function pixelPicture(charts, entries, ink) {
  const { left, top, width, height } = extentOf(charts)
  const legend = legendPlaces(entries, width)
  const canvas = element("canvas")
  canvas.width = SCALE * width
  canvas.height = SCALE * (legend.height + height)
  const pen = canvas.getContext("2d")
  pen.fillStyle = paperFor(ink)
  pen.fillRect(0, 0, canvas.width, canvas.height)
  pen.scale(SCALE, SCALE)
  pen.font = PICTURE_FONT
  pen.textBaseline = "middle"
  pen.fillStyle = ink
  for (const { entry, x, y } of legend.places) {
    const { width, height } = SWATCH
    pen.drawImage(await asImage(swatch(entry)), x - width / 2, y - height / 2, width, height)
    pen.fillText(entry.label, x + LABEL_OFFSET, y)
  }
  pen.translate(-left, legend.height - top)
  for (const chart of charts) {
    const box = chart.canvas.getBoundingClientRect()
    pen.fillText(headingOf(chart), box.left + MARGIN, box.top - LINE / 2, box.width - MARGIN)
    const drawing = await chart.figure.finished()
    pen.drawImage(drawing.pixels(), box.left, box.top, box.width, box.height)
  }
  const blob = await new Promise((done) => canvas.toBlob(done))
  if (!blob) throw new Error("The browser cannot make a picture of this size")
  return blob
}

async function asImage(svg) {
  const text = new XMLSerializer().serializeToString(svg)
  const image = element("img", { src: `data:image/svg+xml,${encodeURIComponent(text)}` })
  await image.decode()
  return image
}
