/** The tabs in the browser. The arrow keys move between them, and Enter opens one. */

import { element } from "../runtime/dom.js"

export function render({ model }) {
  const tabs = new Map()
  const lists = model.groups.map(([title, entries]) => {
    const own = entries.map(([name, label]) => {
      const click = () => model.send_msg({ tab: name })
      tabs.set(name, element("button", { role: "tab", click }, label))
      return tabs.get(name)
    })
    const heading = element("span", { "aria-hidden": true }, title)
    return element("div", { role: "tablist", "aria-label": title }, heading, ...own)
  })
  const startTour = () => model.send_msg({ tour: true })
  const tour = element("button", { class: "start", click: startTour }, "Tour")
  const bar = element("nav", { class: "tab-bar" }, tour, ...lists)

  bar.onkeydown = (event) => {
    const all = [...tabs.values()]
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key]
    if (step && all.includes(event.target))
      all.at((all.indexOf(event.target) + step) % all.length).focus()
  }
  const show = () => {
    tour.hidden = !model.has_tour
    for (const [name, tab] of tabs) {
      tab.ariaSelected = name === model.active
      tab.tabIndex = name === model.active ? 0 : -1
    }
    bar.classList.remove("tight")
    bar.classList.toggle("tight", bar.scrollWidth > bar.clientWidth)
    if (!tabs.has(model.active)) return
    const { offsetLeft, offsetWidth } = tabs.get(model.active)
    if (
      offsetLeft + offsetWidth > bar.scrollLeft + bar.clientWidth ||
      offsetLeft < bar.scrollLeft
    ) {
      bar.scrollLeft = offsetLeft + (offsetWidth - bar.clientWidth) / 2
    }
  }
  model.on(["active", "has_tour"], show)
  new ResizeObserver(show).observe(bar)
  return bar
}
