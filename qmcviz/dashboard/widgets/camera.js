const SCALE = 2
const LINE = 24

/** Draws the legend's entries, wrapping at `width`. Returns the height that they take. */
function drawLegend(pen, markup, width, ink) {
  let [x, y] = [12, LINE / 2 + 4]
  pen.font = "15px Roboto, sans-serif"
  pen.textBaseline = "middle"
  for (const entry of new DOMParser().parseFromString(markup, "text/html").querySelectorAll("li")) {
    const length = 52 + pen.measureText(entry.textContent).width
    if (x + length > width) [x, y] = [12, y + LINE]
    pen.save()
    pen.translate(x + 14, y)
    for (const path of entry.querySelectorAll("path")) {
      const get = (name) => path.getAttribute(name)
      pen.fillStyle = pen.strokeStyle = get("stroke") ?? get("fill")
      pen.lineWidth = Number(get("stroke-width"))
      pen.setLineDash(get("stroke-dasharray")?.match(/\d+/g) ?? [])
      pen[get("stroke") ? "stroke" : "fill"](new Path2D(get("d")))
    }
    pen.fillStyle = ink
    pen.fillText(entry.textContent, 20, 0)
    pen.restore()
    x += length
  }
  return y + LINE / 2
}

export function render({ model, el }) {
  model.on("msg:custom", ({ ids, legend, filename }) => {
    const charts = ids.map((id) => Bokeh.index.find_one_by_id(id))
    const boxes = charts.map((chart) => chart.el.getBoundingClientRect())
    const edge = (pick, side) => pick(...boxes.map((box) => box[side]))
    const [left, top] = [edge(Math.min, "left"), edge(Math.min, "top")]
    const width = edge(Math.max, "right") - left
    const ink = getComputedStyle(el).color
    const canvas = document.createElement("canvas")
    const pen = canvas.getContext("2d")
    const below = drawLegend(pen, legend, width, ink)
    canvas.width = SCALE * width
    canvas.height = SCALE * (below + edge(Math.max, "bottom") - top)
    pen.fillStyle = charts[0].model.background_fill_color
    pen.fillRect(0, 0, canvas.width, canvas.height)
    pen.scale(SCALE, SCALE)
    drawLegend(pen, legend, width, ink)
    boxes.forEach((box, k) => {
      const picture = charts[k].export("png").canvas
      pen.drawImage(picture, box.left - left, below + box.top - top, box.width, box.height)
    })
    Object.assign(document.createElement("a"), { href: canvas.toDataURL(), download: filename }).click()
  })
}
