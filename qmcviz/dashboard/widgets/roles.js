/** The columns of a table, each with a menu for its role. Names go in as text, never as markup. */

import { element } from "../runtime/dom.js"

const MOST_ROWS = 100

export function render({ model }) {
  const words = "Find a column"
  const search = element("input", { type: "search", placeholder: words, "aria-label": words })
  const count = element("span", { class: "note" })
  const body = element("tbody")
  const headings = ["Column", "Role", "Why", "Gaps"].map((text) => element("th", {}, text))
  const table = element("table", {}, element("thead", {}, element("tr", {}, ...headings)), body)

  function row([name, role, reason, gaps, isWarning]) {
    const options = model.roles.map((each) => new Option(each, each, false, each === role))
    const change = () => model.send_msg({ name, role: menu.value })
    const menu = element("select", { "aria-label": `Role of ${name}`, change }, ...options)
    const why = element("td", { class: isWarning ? "warning" : "" }, reason)
    const cell = (content) => element("td", {}, content)
    const cells = [element("td", { title: name }, name), cell(menu), why, cell(gaps)]
    return element("tr", { class: role === "left out" ? "unused" : "" }, ...cells)
  }

  function show() {
    const focused = body.getRootNode().activeElement?.ariaLabel
    const wanted = search.value.toLowerCase()
    const all = JSON.parse(model.columns)
    const found = all.filter((column) => column.slice(0, 3).join(" ").toLowerCase().includes(wanted))
    body.replaceChildren(...found.slice(0, MOST_ROWS).map(row))
    search.hidden = all.length <= MOST_ROWS
    count.textContent =
      found.length > MOST_ROWS ? ` The first ${MOST_ROWS} of ${found.length.toLocaleString("en")}.` : ""
    for (const menu of body.querySelectorAll("select")) if (menu.ariaLabel === focused) menu.focus()
  }

  search.oninput = show
  model.on("columns", show)
  model.on("msg:custom", show) // after a choice that was refused
  show()
  const scroll = element("div", { class: "scroll" }, table)
  return element("div", { class: "roles" }, search, count, scroll)
}
