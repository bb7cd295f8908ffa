import assert from "node:assert/strict"
import { test } from "node:test"

import { differences, neighbours, openingOf, placeAfter, placeOfLink } from "../../qmcviz/dashboard/site/js/places.js"

const fields = [
  { name: "s", kind: "slider", stops: ["4", "16", "64"] },
  { name: "sigma", kind: "slider", stops: ["auto", "2.0"] },
]
const sheet = (opening, rows) => ({
  opening: { view: "gram", tour: "0", s: "16", sigma: "auto", floor: "false", ...opening },
  fields,
  cells: rows.map((row) => ({ values: row.split(" ") })),
})
const oneAtATime = ["4 auto", "16 auto", "64 auto", "16 2.0"]
const sheets = [sheet({}, oneAtATime), sheet({ floor: "true" }, oneAtATime), sheet({ tour: "1" }, ["16 auto"])]
const found = ({ sheet, cell }) => [sheets.indexOf(sheet), ...cell.values]

test("a link finds its setting, however it is spelt", () => {
  assert.deepEqual(found(placeOfLink(sheets, {})), [0, "16", "auto"])
  assert.deepEqual(found(placeOfLink(sheets, { sigma: "2", floor: "1" })), [1, "16", "2.0"])
  assert.deepEqual(found(placeOfLink(sheets, { tour: "1" })), [2, "16", "auto"])
})

test("a link that was not published gets the nearest, and its idle settings do not count", () => {
  const link = { s: "50", gap: "0.1", constructor: "x" }
  const place = placeOfLink(sheets, link)
  assert.deepEqual(found(place), [0, "64", "auto"])
  assert.deepEqual(differences(place, link), ["s"])
})

test("a second change takes the first back, if the two were not published together", () => {
  const first = placeAfter(openingOf(sheets[0]), "s", "4")
  assert.deepEqual(found(first), [0, "4", "auto"])
  assert.deepEqual(found(placeAfter(first, "sigma", "2.0")), [0, "16", "2.0"])
  assert.deepEqual(found(placeAfter(first, "s", "many")), [0, "4", "auto"])
  assert.equal(neighbours(openingOf(sheets[0])).length, 3)
})
