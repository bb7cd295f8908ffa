/** The tabs in the browser. The arrow keys move between them, and Enter opens one. */

export function render({ model }) {
  const make = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties)
    made.append(...children)
    return made
  }
  const tabs = new Map()
  const lists = model.groups.map(([title, entries]) => {
    const own = entries.map(([name, label]) => {
      tabs.set(name, make("button", { role: "tab", onclick: () => (model.active = name) }, label))
      return tabs.get(name)
    })
    const heading = make("span", { ariaHidden: true }, title)
    return make("div", { role: "tablist", ariaLabel: title }, heading, ...own)
  })
  const tour = make("button", { className: "start", onclick: () => model.tour_starts++ }, "Tour")
  const bar = make("nav", { className: "tab-bar" }, tour, ...lists)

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
