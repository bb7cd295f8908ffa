/**
 * The one file that knows the `Bokeh` global and the insides of BokehJS's views.
 *
 * None of this is BokehJS's public API, so CI walks through the page on the oldest and the newest.
 * `Document` and `ndarray` come from `Bokeh.require`, as only the extra API bundle exports them.
 */

const MILLISECONDS_A_POLL = 20

export function bokehModel(type, attributes = {}) {
  if (!(type in Bokeh.Models)) throw new Error(`BokehJS has no model ${type}`)
  return new Bokeh.Models[type](attributes)
}

/** Gives a renderer new columns. An empty one that stays empty is not painted again. */
export function setColumns(renderer, columns) {
  const source = renderer.data_source
  const staysEmpty = !source.get_length() && Object.values(columns)[0].length === 0
  if (staysEmpty) return
  const images = columns.image ? { image: columns.image.map(asNdarray) } : {}
  source.setv({ data: { ...columns, ...images } }, { check_eq: false })
}

function asNdarray({ values, dtype, shape }) {
  return Bokeh.require("core/util/ndarray").ndarray(values, { dtype, shape })
}

/** A Bokeh plot on the page, in a document of its own that no server knows. */
export class Embedding {
  #document
  #view
  #building
  #failure

  /** BokehJS builds and paints later, so `onFailure(error)` is told what goes wrong then. */
  constructor(plot, holder, onFailure) {
    const fail = (error) => {
      this.#failure = error
      onFailure(error)
    }
    this.#building = this.#build(plot, holder, fail).catch(fail)
  }

  async #build(plot, holder, fail) {
    const { Document } = Bokeh.require("document")
    this.#document = new Document()
    this.#document.add_root(plot)
    const views = await Bokeh.embed.add_document_standalone(this.#document, holder)
    const view = views.get(plot)
    reportFailures(view, "paint", fail)
    for (const renderer of plot.renderers) {
      reportFailures(view.views.get_one(renderer), "update_data", fail)
    }
    this.#view = view
  }

  get isBuilt() {
    return this.#view !== undefined
  }

  /** Waits until the first painting is complete, and throws what prevents it. */
  async finished() {
    await this.#building
    while (!this.#failure && !this.#document.is_idle) {
      await new Promise((done) => setTimeout(done, MILLISECONDS_A_POLL))
    }
    if (this.#failure) throw this.#failure
  }

  /** The frame's rectangle on the screen. */
  frame() {
    const canvas = this.#view.el.getBoundingClientRect()
    const { left, top, width, height } = this.#view.frame.bbox
    return new DOMRect(canvas.left + left, canvas.top + top, width, height)
  }

  /** A function from the plot's own units to the screen. */
  toScreen() {
    const canvas = this.#view.el.getBoundingClientRect()
    const { x_scale, y_scale } = this.#view.frame
    return (x, y) => [canvas.left + x_scale.compute(x), canvas.top + y_scale.compute(y)]
  }

  /** A canvas with a copy of the plot's pixels. */
  pixels() {
    return this.#view.export("png").canvas
  }

  /** An SVG element with a copy of the plot's shapes. The plot needs the "svg" backend. */
  shapes() {
    return this.#view.canvas_view.primary.ctx.get_svg().cloneNode(true)
  }

  async close() {
    await this.#building
    const place = Bokeh.documents.indexOf(this.#document)
    if (place < 0) return
    Bokeh.documents.splice(place, 1)
    this.#document.clear()
  }
}

/** BokehJS calls a view's method from its own timers and signals, where no caller can catch. */
function reportFailures(view, name, fail) {
  const method = view[name]
  view[name] = (...values) => {
    try {
      const result = method.apply(view, values)
      return result instanceof Promise ? result.catch(fail) : result
    } catch (error) {
      fail(error)
    }
  }
}
