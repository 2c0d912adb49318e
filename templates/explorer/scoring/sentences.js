// An assessment in words.

import { countiesOf } from "../editing/places.js";
import { highest, range, splitBy } from "../lists.js";
import { page, peopleIn } from "../page.js";
import { counted, decimal, listing, people } from "../words.js";
import { isBreach } from "./tally.js";

/**
 * Whether a gain in breaches survives the strictest thresholds too.
 * @param {Assessment} now
 * @param {Assessment} reference
 */
function gainsAtStrictest(now, reference) {
  const [after, before] = [now, reference].map(
    ({ tally }) =>
      tally.overlaps.filter((overlap) => isBreach(overlap, page.strictThresholds)).length,
  );
  return after < before;
}

/**
 * And seats, whatever the names.
 * @param {Assessment} now
 * @param {Assessment} reference
 */
function hasSameBorders({ plan }, reference) {
  const { labels, constituencies } = reference.plan;
  return splitBy(plan.labels).every(
    (units) =>
      units.length === reference.tally.sizes[labels[units[0]]] &&
      units.every((unit) => labels[unit] === labels[units[0]]) &&
      constituencies[labels[units[0]]].seats === plan.constituencies[plan.labels[units[0]]].seats,
  );
}

/**
 * One sentence: better or worse than the reference, and on what.
 * @param {Assessment} now
 * @param {Assessment} reference
 */
export function verdict(now, reference) {
  const than = page.referenceName;
  if (!than) {
    const sentence =
      "This map has no plan to compare with. Add constituencies, and move divisions into them.";
    return { kind: "same", heading: "Draw your own", sentence };
  }
  const [better, worse] = [-1, 1].map((sign) =>
    page.scores
      .filter(
        ({ name, compared }) =>
          compared && Math.sign(now.scores[name] - reference.scores[name]) === sign,
      )
      .map(({ name, title }) => {
        const leans = name === "breaches" && sign < 0 && !gainsAtStrictest(now, reference);
        return title.toLowerCase() + (leans ? " (though not at stricter thresholds)" : "");
      }),
  );
  const newlyFailed = now.checks.filter(
    ({ passed }, row) => !passed && reference.checks[row].passed,
  ).length;
  const [count, countBefore] = [now, reference].map(({ tally }) => tally.used.length);
  const provisos = [
    newlyFailed
      ? `it fails ${newlyFailed > 1 ? `${newlyFailed} legal checks` : "a legal check"}`
      : "",
    now.overWater.length > reference.overWater.length
      ? "it joins places only across open water"
      : "",
    count === countBefore
      ? ""
      : `it has ${counted(count, "constituency", "constituencies")} against ${countBefore}, ` +
        "so this is not like for like",
  ].filter(Boolean);
  /** @param {string} kind @param {string} heading @param {string} clause */
  const said = (kind, heading, clause) => ({
    kind: newlyFailed ? "fails" : kind,
    heading: newlyFailed ? "Fails a legal check" : heading,
    sentence: `This plan ${clause}${provisos.length ? `; ${listing(provisos)}` : ""}.`,
  });
  if (better.length && worse.length) {
    return said(
      "mixed",
      "A trade-off",
      `is better than ${than} on ${listing(better)}, but worse on ${listing(worse)}`,
    );
  }
  if (better.length) {
    return said(
      "better",
      "Scores better",
      `is better than ${than} on ${listing(better)}, and worse on no main score`,
    );
  }
  if (worse.length) {
    return said(
      "worse",
      "Scores worse",
      `is worse than ${than} on ${listing(worse)}, and better on no main score`,
    );
  }
  return hasSameBorders(now, reference)
    ? said("same", "No change", `has the same borders and seats as ${than}`)
    : said("same", "Scores level", `equals ${than} on every main score`);
}

/**
 * "Ballon and Rathrush, in Carlow", the most populous first.
 * @param {number[]} units
 * @param {number} most
 */
export function divisionsInWords(units, most) {
  const largest = highest(units, most + 1, (unit) => page.units.population[unit]);
  const names = largest.map((unit) => page.units.names[unit]);
  const counties = page.counties.length > 1 ? countiesOf(units) : [];
  return listing(names, most, units.length) + (counties.length ? ` (${listing(counties, 3)})` : "");
}

/**
 * @param {Assessment} now
 * @param {Plan} baseline
 * @param {number[]} units One transfer.
 * @param {number} most
 */
export function transferInWords({ plan }, baseline, units, most) {
  const [from, to] = [baseline, plan].map(
    ({ constituencies, labels }) => constituencies[labels[units[0]]].name,
  );
  const subject = `${divisionsInWords(units, most)}, with ${people(peopleIn(units))},`;
  return `${subject} ${units.length > 1 ? "move" : "moves"} from ${from} to ${to}.`;
}

/**
 * Constituencies that are new, ended, renamed or given other seats.
 * @param {Assessment} now
 * @param {Plan} baseline
 */
export function successionsInWords({ plan, continues, tally }, baseline) {
  const changed = tally.used.map((label) => {
    const [{ name, seats }, old] = [
      plan.constituencies[label],
      baseline.constituencies[continues[label]],
    ];
    if (!old) return `${name} is new, with ${counted(seats, "seat")}.`;
    const changes = [
      old.name === name ? "" : `becomes ${name}`,
      old.seats === seats || page.baseline !== page.reference
        ? ""
        : `goes from ${counted(old.seats, "seat")} to ${seats}`,
    ].filter(Boolean);
    return changes.length ? `${old.name} ${listing(changes)}.` : "";
  });
  const ended = range(baseline.constituencies.length).filter((old) => !continues.includes(old));
  return [
    ...changed.filter(Boolean),
    ...ended.map((old) => `${baseline.constituencies[old].name} is abolished.`),
  ];
}

/** @param {Assessment} now */
export const averageInWords = ({ average }) =>
  `Variance is the gap from the ${page.average.kind} average of ` +
  `${decimal(average, 2)} people a seat.`;
