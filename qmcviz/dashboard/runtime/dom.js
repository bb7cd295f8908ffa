/** Making elements. Text always goes in as text, never as markup. */

const DRAWING_TAGS = ["svg", "g", "path", "rect", "text"]

export function element(tag, attributes = {}, ...children) {
  const made = DRAWING_TAGS.includes(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag)
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") made.addEventListener(name, value)
    else made.setAttribute(name, value)
  }
  made.append(...children)
  return made
}

/** Has the browser download a blob. */
export function saveFile(blob, filename) {
  const href = URL.createObjectURL(blob)
  element("a", { href, download: filename }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

/** These two leave what is unchanged alone, so that the browser need not style the page again. */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text
}

export function setAttribute(target, name, value) {
  if (target.getAttribute(name) !== value) target.setAttribute(name, value)
}
