// Divisions, towns, local electoral areas and counties: finding them, and what each one holds.

import { range, ranked, splitBy, sum } from "../lists.js";
import { page, peopleIn } from "../page.js";
import { folded, listing } from "../words.js";
import { unitsOf } from "./plan.js";

const MOST_FOUND = 8;

/** @type {Record<PlaceKind, string>} */
export const KINDS = {
  town: "Town",
  county: "County",
  constituency: "Constituency",
  division: "Division",
  area: "Local electoral area",
};

/**
 * The counties that some divisions lie in, the most populous first.
 * @param {number[]} units
 */
export const countiesOf = (units) =>
  ranked(splitBy(page.units.county, units), peopleIn)
    .map(([unit]) => page.counties[page.units.county[unit]])
    .filter(Boolean);

/** @param {PlaceKind} kind @param {string[]} names @param {number[]} units @returns {Place} */
function place(
  kind,
  [name, ...otherNames],
  units,
  people = units.map((unit) => page.units.population[unit]),
) {
  return { kind, name, otherNames, units, people };
}

/** @param {Place} place */
export const within = ({ kind, units }) =>
  kind === "county" || kind === "constituency" ? "" : listing(countiesOf(units), 2);

/** @param {number} unit */
export const divisionPlace = (unit) =>
  place("division", [page.units.names[unit], ...page.units.otherNames[unit]], [unit]);

/** @param {Town} town */
const townPlace = (town) => place("town", [town.name, ...town.otherNames], town.units, town.people);

/** @type {Place[]} Towns, local electoral areas and counties. */
let larger = [];
/** @type {Place[][]} Those of each division. */
let around = [];

/** Called once, when the page has loaded. */
export function gatherPlaces() {
  larger = [
    ...page.towns.map(townPlace),
    ...page.groups.map(({ kind, names, units }) => place(kind, names, units)),
  ];
  around = page.units.ids.map(() => []);
  for (const found of larger) for (const unit of found.units) around[unit].push(found);
}

/**
 * The places that a division is part of; of towns, its main one first.
 * @param {number} unit
 */
export const placesAround = (unit) =>
  ranked(around[unit], ({ kind, units, people }) =>
    kind === "town" ? people[units.indexOf(unit)] : -1,
  );

/**
 * The divisions, with the rest of their towns, areas or counties.
 * @param {number[]} units
 * @param {PlaceKind} scope
 */
export function widened(units, scope) {
  if (scope === "division") return units;
  const wholes = new Set(
    units.map((unit) => placesAround(unit).find(({ kind }) => kind === scope)?.units ?? [unit]),
  );
  return [...new Set([...wholes].flat())];
}

/** @param {Place} found */
const indexed = (found) => ({
  found,
  keys: [found.name, ...found.otherNames].map(folded),
  within: folded(within(found)),
  size: sum(found.people),
});

/** @type {ReturnType<typeof indexed>[] | undefined} */
let index;

/**
 * The best matches, whatever the fadas. "Tuam, Galway" narrows by county.
 * @param {string} text
 * @param {Plan} plan
 */
export function findPlaces(text, plan) {
  const wanted = folded(text);
  if (!wanted) return [];
  if (!index) index = [...larger, ...range(page.units.ids.length).map(divisionPlace)].map(indexed);
  const constituencies = plan.constituencies
    .map(({ name }, label) => ({ name, label }))
    .filter(({ name, label }) => folded(name).includes(wanted) && plan.labels.includes(label))
    .map(({ name, label }) => indexed(place("constituency", [name], unitsOf(plan, label))));
  /** @type {((key: string, within: string) => boolean)[]} */
  const tests = [
    (key) => key === wanted,
    (key) => key.startsWith(wanted),
    (key, within) => (key + within).startsWith(wanted),
    (key) => key.includes(wanted),
  ];
  const kinds = Object.keys(KINDS);
  return [...index, ...constituencies]
    .map(({ found, keys, within, size }) => ({
      found,
      size,
      fit: tests.findIndex((test) => keys.some((key) => test(key, within))),
    }))
    .filter(({ fit }) => fit >= 0)
    .sort(
      (a, b) =>
        a.fit - b.fit ||
        kinds.indexOf(a.found.kind) - kinds.indexOf(b.found.kind) ||
        b.size - a.size,
    )
    .slice(0, MOST_FOUND)
    .map(({ found }) => found);
}
