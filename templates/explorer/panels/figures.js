// The verdict, the figures, and the lists that say where on the map each figure comes from.

import { ranked, sum } from "../lists.js";
import { page, peopleIn } from "../page.js";
import {
  divisionsInWords,
  successionsInWords,
  transferInWords,
  verdict,
} from "../scoring/sentences.js";
import { isBreach } from "../scoring/tally.js";
import { decimal, people, scoreText, signedPercentage } from "../words.js";
import { byId, element, fill, icon, on, tableRow } from "./dom.js";

const MOST_LISTED = 100;
const MOST_PIECES = 20;
const MOST_AFFECTED = 4;

/**
 * @param {string} name
 * @param {string} title
 * @param {number[]} values Before and after.
 * @param {(value: number) => string} shown
 */
function figureRow(name, title, [before, after], shown) {
  const trend =
    name === "moved_population" || after === before || !page.referenceName
      ? ""
      : after < before
        ? "better"
        : "worse";
  const mark = trend && element("span", { class: trend }, trend);
  return tableRow({ "data-figure": name }, title, shown(before), shown(after), mark);
}

/**
 * The headline figures, or else the rest.
 * @param {Store} store
 * @param {boolean} headline
 */
export function figureRows({ reference, now }, headline) {
  return page.scores
    .filter((score) => score.headline === headline)
    .flatMap((score) => {
      const values = [reference, now].map(({ scores }) => scores[score.name]);
      const row = figureRow(score.name, score.title, values, (value) => scoreText(score, value));
      if (score.name !== "town_cutoff") return [row];
      return [
        figureRow(
          "towns_cut",
          "Towns cut",
          [reference, now].map(({ tally }) => tally.townsCut.length),
          decimal,
        ),
        row,
      ];
    });
}

/** @param {Store} store */
export const sizeRows = ({ reference, now }) => [
  tableRow(
    { "data-figure": "constituencies" },
    "Constituencies",
    ...[reference, now].map(({ tally }) => decimal(tally.used.length)),
    "",
  ),
  tableRow(
    { "data-figure": "seats" },
    "Seats",
    ...[reference, now].map(({ tally }) => decimal(tally.seats)),
    "",
  ),
];

/** @param {Assessment} now */
export const checkItems = ({ checks }) =>
  checks.map(({ name, passed, detail, source }) =>
    element(
      "li",
      { class: passed ? "passed" : "failed", "data-check": name },
      icon(passed ? "tick" : "cross"),
      element(
        "span",
        {},
        element("b", {}, passed ? "Passes. " : "Fails. "),
        `${detail} `,
        element("cite", {}, source),
      ),
    ),
  );

/** @param {Store} store @param {MapView} map */
export function showFigures(store, map) {
  /** @param {string} id @param {(now: Assessment) => Finding[]} findings @param {number} most */
  function list(id, findings, most = MOST_LISTED) {
    const box = byId(id);
    const count = box.querySelector(".count");
    const draw = () => {
      const found = findings(store.now);
      if (count) fill(count, decimal(found.length));
      box.classList.toggle("empty", !found.length);
      const isShut = box instanceof HTMLDetailsElement && !box.open;
      const items = found.slice(0, isShut ? 0 : most).map(({ units, text, kind = "" }) => {
        const click = () => {
          store.choose({ place: null, marked: units });
          map.zoomTo(units);
        };
        const words = text();
        const zoom = { type: "button", class: "link", "aria-label": `Zoom to: ${words}`, click };
        return element(
          "li",
          { key: units[0], class: kind },
          element("span", {}, words),
          element("button", zoom, "Zoom"),
        );
      });
      const rest =
        !isShut &&
        found.length > most &&
        element("li", {}, `And ${decimal(found.length - most)} more.`);
      fill(box.querySelector("ul") ?? box, ...items, rest);
    };
    on(box, "toggle", draw);
    store.watchPlan(draw);
  }

  let before = store.now;
  store.watchPlan((now) => {
    const changes = lastEdit(before, now);
    for (const id of ["last-edit", "place-last-edit"]) fill(byId(id), ...changes);
    before = now;
    const { kind, heading, sentence } = verdict(now, store.reference);
    for (const id of ["verdict", "place-verdict"]) byId(id).className = kind;
    fill(byId("place-verdict"), `The whole plan: ${heading.toLowerCase()}`);
    fill(byId("verdict-heading"), heading);
    fill(byId("verdict-sentence"), sentence);
    fill(byId("main-figures"), ...figureRows(store, true), ...sizeRows(store));
    fill(byId("checks"), ...checkItems(now));
    fill(byId("successions"), successionsInWords(now, store.baseline).join(" "));
  });
  const more = byId("more", HTMLDetailsElement);
  const drawMore = () => fill(byId("more-figures"), ...(more.open ? figureRows(store, false) : []));
  on(more, "toggle", drawMore);
  store.watchPlan(drawMore);
  list("pieces", pieces, MOST_PIECES);
  list("crossings", crossings);
  list("towns", towns);
  list("transfers", (now) =>
    now.transfers.map((units) => ({
      units,
      text: () => transferInWords(now, store.baseline, units, 12),
    })),
  );
}

/**
 * The variances that an edit changed, which the long list may have out of sight.
 * @param {Assessment} before
 * @param {Assessment} now
 */
function lastEdit(before, { plan, tally, variances }) {
  const labelOf = new Map(before.tally.used.map((it) => [before.plan.constituencies[it].name, it]));
  const changed = tally.used.flatMap((label) => {
    const { name, seats } = plan.constituencies[label];
    const old = labelOf.get(name);
    if (old === undefined) return [];
    const isSame =
      before.tally.population[old] === tally.population[label] &&
      before.plan.constituencies[old].seats === seats;
    return isSame ? [] : [{ name, from: before.variances[old], to: variances[label] }];
  });
  return (changed.length > MOST_AFFECTED ? [] : changed).map(({ name, from, to }) =>
    element(
      "li",
      {},
      element("span", {}, name),
      `${signedPercentage(from)} → `,
      element("b", {}, signedPercentage(to)),
    ),
  );
}

/** @param {Assessment} now @returns {Finding[]} */
function pieces({ plan, cutOff, overWater }) {
  /** @param {number[][]} found @param {string} kind @param {string} fault */
  const described = (found, kind, fault) =>
    ranked(found, peopleIn).map((units) => ({
      units,
      kind,
      text: () =>
        `${fault} ${plan.constituencies[plan.labels[units[0]]].name}: ` +
        `${divisionsInWords(units, 3)}, with ${people(peopleIn(units))}.`,
    }));
  return [
    ...described(cutOff, "cut-off", "Cut off from the rest of"),
    ...described(overWater, "over-water", "Joined only across open water to the rest of"),
  ];
}

/** @param {Assessment} now @returns {Finding[]} */
function crossings({ plan, tally }) {
  const found = tally.overlaps.filter((overlap) => overlap.isCrossing || isBreach(overlap));
  return ranked(found, ({ county }) => -county).map((overlap) => ({
    units: overlap.units,
    text: () =>
      `Part of ${page.counties[overlap.county]}, with ${people(overlap.people)}, is in ` +
      `${plan.constituencies[overlap.label].name}${isBreach(overlap) ? ": a breach" : ""}.`,
  }));
}

/** @param {Assessment} now @returns {Finding[]} */
const towns = ({ tally }) =>
  tally.townsCut.map(({ town, cutOff }) => ({
    units: town.units,
    text: () =>
      `${town.name}: about ${decimal(cutOff)} of its ${people(sum(town.people))} are cut off.`,
  }));
