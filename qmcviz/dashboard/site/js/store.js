/** The stills of a site, from the packs that packing.py writes. A pack is loaded when needed. */

import { bytesOf, unpacked } from "../../plotting/js/packed.js"
import { element } from "../../runtime/dom.js"

const MOST_KEPT = 64 // packs, and as many stills

export class Store {
  /** `names` are the packs', and `files` their scripts, unless those are in the page itself. */
  constructor(names, files) {
    this.names = names
    this.files = files
    this.packs = new Map()
    this.stills = new Map()
  }

  /** A promise of the still at an address `[pack, start, end]`. */
  still(address) {
    return kept(this.stills, String(address), () => this.readStill(address))
  }

  async readStill(address) {
    const text = new TextDecoder().decode(await this.bytesAt(address))
    const arrivals = []
    const store = this
    const still = JSON.parse(text, function (key, value) {
      if (!Array.isArray(value?.part)) return unpacked(key, value)
      const decode = value.kind === "photo" ? coloursOf : floatsOf
      arrivals.push(store.bytesAt(value.part).then(async (bytes) => (this[key] = await decode(bytes))))
      return null
    })
    await Promise.all(arrivals)
    return still
  }

  async bytesAt([pack, start, end]) {
    const bytes = await kept(this.packs, pack, () => this.readPack(pack))
    return bytes.subarray(start, end)
  }

  async readPack(pack) {
    const text = () => globalThis.qmcvizPacks?.[this.names[pack]]
    if (text() === undefined) await loadScript(this.files[pack])
    const compressed = new Blob([bytesOf(text())]).stream()
    const stream = compressed.pipeThrough(new DecompressionStream("deflate"))
    return new Uint8Array(await new Response(stream).arrayBuffer())
  }
}

/** The promise that `promises` has for `key`, or a new one. The longest unused is dropped. */
function kept(promises, key, start) {
  const promise = promises.get(key) ?? start()
  promises.delete(key)
  promises.set(key, promise)
  if (promises.size > MOST_KEPT) promises.delete(promises.keys().next().value)
  promise.catch(() => promises.delete(key)) // so that it can be tried again
  return promise
}

/** A page that was opened from a file may run a script beside it, but may not fetch anything. */
function loadScript(src) {
  return new Promise((load, fail) => {
    const error = () => fail(new Error(`The file ${src} could not be loaded.`))
    document.head.append(element("script", { src, load, error }))
  })
}

/** From all first bytes, then all second bytes, and so on. */
function floatsOf(planes) {
  const n = planes.length / 8
  const bytes = new Uint8Array(planes.length)
  for (let plane = 0; plane < 8; plane++) {
    for (let k = 0; k < n; k++) bytes[8 * k + plane] = planes[plane * n + k]
  }
  return new Float64Array(bytes.buffer)
}

/** Three bytes a pixel, from a WebP. */
async function coloursOf(webp) {
  const picture = await createImageBitmap(new Blob([webp]), { colorSpaceConversion: "none" })
  const { width, height } = picture
  const canvas = element("canvas", { width, height }).getContext("2d", { willReadFrequently: true })
  canvas.drawImage(picture, 0, 0)
  const { data } = canvas.getImageData(0, 0, width, height)
  const colours = new Uint8Array(3 * width * height)
  for (let k = 0; k < colours.length; k++) colours[k] = data[k + Math.floor(k / 3)]
  return colours
}
