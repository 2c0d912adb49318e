// Everything that the page says of a plan, worked out once for each edit.

import { grouped, range, ranked, sum } from "../lists.js";
import { page, peopleIn } from "../page.js";
import { legalChecks } from "./checks.js";
import { rounded } from "./fractions.js";
import { forerunners } from "./matching.js";
import { cutOffFrom, FORMULAS } from "./scores.js";
import { Tally } from "./tally.js";

/** @param {Plan} plan @param {Plan} baseline The plan from which people move. */
export function assess(plan, baseline) {
  const tally = new Tally(plan);
  const { labels } = plan;
  const continues = forerunners(plan, baseline);
  const moved = range(labels.length).filter(
    (unit) => continues[labels[unit]] !== baseline.labels[unit],
  );
  const townsCut = page.towns
    .map((town) => ({ town, cutOff: town.counted ? cutOffFrom(labels, town) : 0 }))
    .filter(({ cutOff }) => cutOff);
  const pieceOf = new Int32Array(labels.length);
  tally.pieces.forEach((units, piece) => units.forEach((unit) => (pieceOf[unit] = piece)));
  return {
    plan,
    tally,
    continues,
    moved,
    variances: tally.variances.map(rounded),
    scores: Object.fromEntries(page.scores.map(({ name }) => [name, FORMULAS[name](tally, moved)])),
    checks: legalChecks(tally),
    townsCut: ranked(townsCut, ({ cutOff }) => cutOff),
    cutOff: allButMain(tally.pieces, (unit) => labels[unit]),
    overWater: allButMain(tally.landPieces, (unit) => pieceOf[unit]),
    transfers: ranked(
      grouped(moved, (unit) => `${baseline.labels[unit]} ${labels[unit]}`),
      peopleIn,
    ),
    average: page.average.population / tally.averageSeats,
    population: sum(tally.population),
  };
}

/** @param {number[][]} pieces The most populous first. @param {(unit: number) => number} wholeOf */
const allButMain = (pieces, wholeOf) =>
  grouped(pieces, ([unit]) => wholeOf(unit)).flatMap((parts) => parts.slice(1));
