/**
 * Finding one's way among the published settings.
 *
 * A place is `{sheet, cell}`, both from the contents that contents.py writes. Settings are texts
 * by name, as in a link.
 */

const SAME_MEANING = { true: "1", false: "0" }

export function settingsAt({ sheet, cell }) {
  const own = sheet.fields.map(({ name }, k) => [name, cell.values[k]])
  return { ...sheet.opening, ...Object.fromEntries(own) }
}

export function openingOf(sheet) {
  const isOpening = (cell) => differences({ sheet, cell }, sheet.opening).length === 0
  return { sheet, cell: sheet.cells.find(isOpening) }
}

/** The names of the `wanted` settings that act at this place, and have another value there. */
export function differences(place, wanted) {
  const settings = settingsAt(place)
  return Object.keys(wanted).filter((name) => gap(settings[name], wanted[name]) > 0)
}

/** The place that has most of a link's settings, and comes nearest to the others. */
export function placeOfLink(sheets, link) {
  const { tour = "0", view, ...wanted } = link
  const narrowed = (some, name, text) => {
    const matching = some.filter(({ opening }) => gap(opening[name], text) === 0)
    return matching.length ? matching : some
  }
  const offered = narrowed(narrowed(sheets, "tour", tour), "view", view ?? sheets[0].opening.view)
  const places = offered.flatMap((sheet) => sheet.cells.map((cell) => ({ sheet, cell })))
  return best(places, (place) => [
    differences(place, wanted).length,
    distance(place, wanted),
    offered.indexOf(place.sheet),
    distance(place, place.sheet.opening),
  ])
}

/** After a change of one control. The others stay, if that combination was published. */
export function placeAfter({ sheet, cell }, name, text) {
  const before = settingsAt({ sheet, cell })
  const places = sheet.cells.map((other) => ({ sheet, cell: other }))
  const changed = (place) => differences(place, { ...before, [name]: text })
  return best(places, (place) => [
    gap(settingsAt(place)[name], text),
    changed(place).length,
    distance(place, before),
  ])
}

/** The places that one step of one control leads to. */
export function neighbours(place) {
  const settings = settingsAt(place)
  return place.sheet.fields.flatMap(({ name, kind, stops }) => {
    const position = stops.indexOf(settings[name])
    const isNear = (_, k) => k !== position && (kind === "menu" || Math.abs(k - position) === 1)
    return stops.filter(isNear).map((text) => placeAfter(place, name, text))
  })
}

function distance(place, wanted) {
  const settings = settingsAt(place)
  return Object.keys(wanted).reduce((sum, name) => sum + gap(settings[name], wanted[name]), 0)
}

/** From 0, for the same value or for a setting that does not act, to 1 for another word. */
function gap(text, wanted) {
  if (typeof text !== "string" || text === wanted) return 0
  const [first, second] = [text, wanted].map(numberOf)
  if (first === second) return 0
  const size = Math.abs(first) + Math.abs(second)
  return Number.isFinite(size) ? (0.99 * Math.abs(first - second)) / size : 1
}

function numberOf(text) {
  const plain = text.trim().toLowerCase()
  return plain === "" ? NaN : Number(SAME_MEANING[plain] ?? plain)
}

/** The first of those with the least costs. An earlier cost outweighs all later ones. */
function best(places, costsOf) {
  const isLess = (costs, others) => {
    const k = costs.findIndex((cost, k) => cost !== others[k])
    return k >= 0 && costs[k] < others[k]
  }
  const rated = places.map((place) => ({ place, costs: costsOf(place) }))
  return rated.reduce((least, each) => (isLess(each.costs, least.costs) ? each : least)).place
}
