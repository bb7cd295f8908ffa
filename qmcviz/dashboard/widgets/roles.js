/** The columns of a table, each with a menu for its role. Names go in as text, never as markup. */

const MOST_ROWS = 100

export function render({ model }) {
  const make = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties)
    made.append(...children)
    return made
  }
  const words = "Find a column"
  const search = make("input", { type: "search", placeholder: words, ariaLabel: words })
  const count = make("span", { className: "note" })
  const body = make("tbody")
  const headings = ["Column", "Role", "Why", "Gaps"].map((text) => make("th", {}, text))
  const table = make("table", {}, make("thead", {}, make("tr", {}, ...headings)), body)

  function row([name, role, reason, gaps, isWarning]) {
    const options = model.roles.map((each) => new Option(each, each, false, each === role))
    const onchange = () => model.send_msg({ name, role: menu.value })
    const menu = make("select", { ariaLabel: `Role of ${name}`, onchange }, ...options)
    const why = make("td", { className: isWarning ? "warning" : "" }, reason)
    const cells = [make("td", { title: name }, name), make("td", {}, menu), why, make("td", {}, gaps)]
    return make("tr", { className: role === "left out" ? "unused" : "" }, ...cells)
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
  return make("div", { className: "roles" }, search, count, make("div", { className: "scroll" }, table))
}
