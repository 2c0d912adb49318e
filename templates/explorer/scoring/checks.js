// The checks of cothrom/scores/checks.py. Python says which apply, and gives the law's figures.

import { grouped, sum } from "../lists.js";
import { page } from "../page.js";
import { counted, decimal, listing } from "../words.js";

/** @type {Record<string, (tally: Tally) => [passed: boolean, detail: string]>} */
const CHECKS = {
  assigned_once: ({ labels }) => [
    true,
    `All ${counted(labels.length, "division")} are in exactly one constituency.`,
  ],

  contiguous({ pieces, labels, plan }) {
    const broken = grouped(pieces, ([unit]) => labels[unit])
      .filter((parts) => parts.length > 1)
      .map((parts) => `${plan.constituencies[labels[parts[0][0]]].name} (${parts.length} pieces)`);
    return broken.length
      ? [false, `Not in one piece: ${listing(broken, 3)}.`]
      : [true, "Each constituency is in one piece."];
  },

  magnitudes(tally) {
    const { magnitudes } = page.law;
    const allowed = `${listing(magnitudes.map(String)).replace(" and ", " or ")} seats`;
    const others = tally
      .ofUsed(tally.plan.constituencies)
      .filter(({ seats }) => !magnitudes.includes(seats))
      .map(({ name, seats }) => `${name} (${seats})`);
    return others.length
      ? [false, `Irish law allows ${allowed}, which rules out ${listing(others, 3)}.`]
      : [true, `Each constituency has ${allowed}.`];
  },

  total_seats({ seats }) {
    const [fewest, most] = page.law.seats;
    const allowed = fewest === most ? `must be ${most}` : `may be ${fewest} to ${most}`;
    return [
      fewest <= seats && seats <= most,
      `${counted(seats, "seat")} in all; there ${allowed}.`,
    ];
  },

  people_per_seat({ seats, population }) {
    const [fewest, most] = page.law.peopleASeat;
    const people = sum(population);
    return [
      fewest * seats <= people && people <= most * seats,
      `${decimal(people / seats, 2)} people a seat; ` +
        `the Constitution allows ${decimal(fewest)} to ${decimal(most)}.`,
    ];
  },
};

/** @param {Tally} tally */
export const legalChecks = (tally) =>
  page.checks.map(({ name, source }) => {
    const [passed, detail] = CHECKS[name](tally);
    return { name, source, passed, detail };
  });
