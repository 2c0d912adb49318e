// Everything that the page says of a plan, worked out once for each edit.

import { grouped, ranked, sum } from "../lists.js";
import { page, peopleIn } from "../page.js";
import { legalChecks } from "./checks.js";
import { rounded } from "./fractions.js";
import { forerunners } from "./matching.js";
import { FORMULAS } from "./scores.js";
import { Tally } from "./tally.js";

/** @param {Plan} plan @param {Plan} baseline The plan from which people move. */
export function assess(plan, baseline) {
  const tally = new Tally(plan);
  const { labels } = plan;
  const continues = forerunners(plan, baseline);
  const moved = movedUnits(labels, continues, baseline.labels);
  return {
    plan,
    tally,
    continues,
    moved,
    variances: tally.variances.map(rounded),
    scores: scoresOf(tally, moved),
    checks: legalChecks(tally),
    cutOff: allButMain(tally.pieces, (unit) => labels[unit]),
    overWater: allButMain(tally.landPieces, (unit) => tally.pieceOf[unit]),
    transfers: ranked(
      grouped(moved, (unit) => baseline.labels[unit] * continues.length + labels[unit]),
      peopleIn,
    ),
    average: page.average.population / tally.averageSeats,
    population: sum(tally.population),
  };
}

/** @param {Labels} labels @param {number[]} continues @param {Labels} before */
function movedUnits(labels, continues, before) {
  const moved = [];
  for (let unit = 0; unit < labels.length; unit++) {
    if (continues[labels[unit]] !== before[unit]) moved.push(unit);
  }
  return moved;
}

/**
 * Each is worked out when it is first read, since most are seldom on show.
 * @param {Tally} tally @param {number[]} moved
 */
function scoresOf(tally, moved) {
  return new Proxy(/** @type {Scores} */ ({}), {
    get(known, /** @type {string} */ name) {
      if (!(name in known)) known[name] = FORMULAS[name](tally, moved);
      return known[name];
    },
  });
}

/** @param {number[][]} pieces The most populous first. @param {(unit: number) => number} wholeOf */
const allButMain = (pieces, wholeOf) =>
  grouped(pieces, ([unit]) => wholeOf(unit)).flatMap((parts) => parts.slice(1));
