/** The upload button. A file goes in parts, as a connection limits the size of a message. */

import { element, setText } from "../runtime/dom.js"
import { Requests } from "../runtime/requests.js"

const BYTES_A_PART = 4 * 2 ** 20

export function render({ model }) {
  let file = null // the one on its way
  let sent = 0
  const requests = new Requests(model, () => (sent < file?.size ? sendPart() : finish()))
  const input = element("input", { type: "file", hidden: "", change: start })
  const button = element("button", { class: "primary", click: () => input.click() }, model.label)

  function start() {
    if (input.files.length === 0) return
    file = input.files[0]
    input.value = "" // so that the same file can be picked again
    sent = 0
    if (file.size <= model.most_bytes) return sendPart()
    requests.send({ name: file.name, size: file.size, start: 0, part: null })
    file = null
  }

  async function sendPart() {
    const [own, start] = [file, sent]
    setText(button, `Sending… ${Math.round((100 * start) / (own.size || 1))}%`)
    const slice = own.slice(start, start + BYTES_A_PART)
    const part = await slice.arrayBuffer().catch(() => null) // it may have been moved meanwhile
    if (own !== file) return
    sent = part ? start + BYTES_A_PART : own.size
    requests.send({ name: own.name, size: own.size, start, part })
  }

  function finish() {
    file = null
    setText(button, model.label)
  }

  const drops = {
    dragover: (event) => event.preventDefault(),
    drop: (event) => {
      event.preventDefault()
      input.files = event.dataTransfer.files
      start()
    },
  }
  return element("div", { class: "buttons", ...drops }, button, input)
}
