// The three ways to colour the map. Each says the same by hatching, borders or labels too.

import { range, ranked } from "../lists.js";
import { page } from "../page.js";

/** An opacity that softens the palette, so that lines and names stand out. */
const TINT = "d8";
const UNCHANGED = { text: "Not moved", colour: "#e9e6df", hatched: false };
const MOVED = { text: "Moved", colour: "#f5b26b", hatched: true };
const VARIANCE_BANDS = [
  { from: 0.05, text: "+5% or more", colour: "#eea173", hatched: false },
  { from: 0.02, text: "+2% to +5%", colour: "#f9d9b8", hatched: false },
  { from: -0.02, text: "Within 2%", colour: "#e9e6df", hatched: false },
  { from: -0.05, text: "−2% to −5%", colour: "#d3e5f1", hatched: true },
  { from: -Infinity, text: "Below −5%", colour: "#9cc4e2", hatched: true },
];

/** @type {Record<Colouring, (Fill & { text: string })[]>} */
export const LEGENDS = { constituency: [], variance: VARIANCE_BANDS, change: [MOVED, UNCHANGED] };

/**
 * Each name's colour when a plan was last drawn, so that an edit recolours as little as it can.
 * @type {Map<string, number>}
 */
let remembered = new Map();
/** @type {WeakMap<Tally, Map<string, number>>} */
const known = new WeakMap();

/**
 * A fill for each constituency, unlike its neighbours'.
 * @param {Tally} tally
 * @returns {Fill[]}
 */
export function constituencyFills(tally) {
  const names = tally.plan.constituencies.map(({ name }) => name);
  remembered =
    known.get(tally) ??
    new Map(chooseColours(tally).map((number, label) => [names[label], number]));
  known.set(tally, remembered);
  return [...remembered.values()].map((number) => ({
    colour: page.palette[number % page.palette.length] + TINT,
    hatched: number >= page.palette.length,
  }));
}

/**
 * As drawn, or in fact: in a schematic the two are not quite the same.
 * @param {Labels} labels
 * @param {number} count
 */
function touching(labels, count) {
  const neighbours = range(count).map(() => /** @type {number[]} */ ([]));
  for (const { a, b } of [page.edges, page.shapes.arcs]) {
    for (let pair = 0; pair < a.length; pair++) {
      if (b[pair] < 0) continue;
      const one = labels[a[pair]];
      const other = labels[b[pair]];
      if (one === other || neighbours[one].includes(other)) continue;
      neighbours[one].push(other);
      neighbours[other].push(one);
    }
  }
  return neighbours;
}

/** @param {Tally} tally */
function chooseColours({ plan: { labels, constituencies }, sizes }) {
  const neighbours = touching(labels, constituencies.length);
  const colours = constituencies.map(() => -1);
  /** @param {number} label @param {number} colour */
  const isFree = (label, colour) => neighbours[label].every((other) => colours[other] !== colour);
  /** @param {number} label */
  const last = (label) => remembered.get(constituencies[label].name) ?? Infinity;
  // Of two that clash, the smaller gives way.
  for (const label of ranked(range(colours.length), (each) => sizes[each])) {
    if (last(label) < Infinity && isFree(label, last(label))) colours[label] = last(label);
  }
  const plain = page.palette.length;
  const unsettled = range(colours.length).filter((it) => colours[it] < 0 || colours[it] >= plain);
  for (const label of ranked(unsettled, (each) => neighbours[each].length)) {
    const rarestFirst = ranked(
      range(plain),
      (colour) => -colours.filter((used) => used === colour).length,
    );
    const kept = colours[label] < 0 ? [] : [colours[label]];
    const choices = [...rarestFirst, ...kept, ...rarestFirst.map((colour) => colour + plain)];
    colours[label] = choices.find((colour) => isFree(label, colour)) ?? choices[0];
  }
  return colours;
}

/**
 * Each division's group, and each group's fill.
 * @param {Assessment} now
 * @param {Colouring} colouring
 */
export function colouredGroups({ plan, tally, variances, moved }, colouring) {
  if (colouring === "change") {
    const groups = new Uint16Array(plan.labels.length);
    for (const unit of moved) groups[unit] = 1;
    return { groups, fills: [UNCHANGED, MOVED] };
  }
  /** @type {Fill[]} */
  const fills =
    colouring === "variance"
      ? variances.map((variance) => VARIANCE_BANDS.filter(({ from }) => variance >= from)[0])
      : constituencyFills(tally);
  return { groups: plan.labels, fills };
}
