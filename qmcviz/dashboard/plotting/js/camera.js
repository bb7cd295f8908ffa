/** The charts, their titles and the legend as one PNG, laid out as the page shows them. */

import { element } from "./dom.js"

const SCALE = 2
const LINE = 26
const MARGIN = 12

export function downloadPicture(charts, legendEntries, ink, filename) {
  const boxes = charts.map((chart) => chart.root.getBoundingClientRect())
  const left = Math.min(...boxes.map((box) => box.left))
  const top = Math.min(...boxes.map((box) => box.top))
  const width = Math.max(...boxes.map((box) => box.right)) - left
  const height = Math.max(...boxes.map((box) => box.bottom)) - top

  const canvas = element("canvas")
  const pen = canvas.getContext("2d")
  const legendHeight = drawLegend(pen, legendEntries, width, ink) // only to measure it
  canvas.width = SCALE * width
  canvas.height = SCALE * (legendHeight + height)
  pen.fillStyle = isLight(ink) ? "#121212" : "white"
  pen.fillRect(0, 0, canvas.width, canvas.height)
  pen.scale(SCALE, SCALE)
  drawLegend(pen, legendEntries, width, ink)
  pen.translate(-left, legendHeight - top)
  pen.fillStyle = ink
  for (const chart of charts) {
    const box = chart.canvas.getBoundingClientRect()
    const heading = `${chart.title.textContent}  ${chart.readout.textContent}`
    pen.fillText(heading, box.left + MARGIN, box.top - LINE / 2, box.width - MARGIN)
    pen.drawImage(chart.figure.view.export("png").canvas, box.left, box.top, box.width, box.height)
  }
  element("a", { href: canvas.toDataURL(), download: filename }).click()
}

function isLight(colour) {
  const [red] = colour.match(/[\d.]+/g)
  return red > 127
}

/** Draws the entries, wrapping at `width`. Returns the height that they take. */
function drawLegend(pen, entries, width, ink) {
  let x = MARGIN
  let y = LINE / 2 + 4
  pen.font = "15px Roboto, sans-serif"
  pen.textBaseline = "middle"
  for (const { label, colour, line, symbol } of entries) {
    const length = 52 + pen.measureText(label).width
    if (x + length > width) {
      x = MARGIN
      y += LINE
    }
    pen.save()
    pen.translate(x + 14, y)
    pen.fillStyle = pen.strokeStyle = colour
    if (line) {
      pen.lineWidth = line.width
      pen.setLineDash(line.dash)
      pen.stroke(new Path2D("M-14 0h28"))
    }
    if (symbol) pen.fill(new Path2D(symbol))
    pen.fillStyle = ink
    pen.fillText(label, 20, 0)
    pen.restore()
    x += length
  }
  return y + LINE / 2
}
