// The formulas of cothrom/scores/registry.py, by the same names. A test holds the two equal.

import { grouped, largest, outsideLargest, splitBy, sum, sumAt, sumBy } from "../lists.js";
import { page, peopleIn } from "../page.js";
import { exactSum, magnitude, rounded, roundedSum } from "./fractions.js";
import { isBreach } from "./tally.js";

const MILLION = 1e6;

/** @param {Tally} tally @param {Fraction[]} variances */
const totalOf = (tally, variances) => rounded(exactSum(tally.ofUsed(variances).map(magnitude)));

/** @param {Tally} tally @param {Fraction[]} variances */
const largestOf = (tally, variances) =>
  largest(tally.ofUsed(variances).map(magnitude).map(rounded));

/** @param {Tally} tally @param {(overlap: Overlap) => number} measure */
const offCounty = (tally, measure) =>
  sum(
    grouped(tally.overlaps, ({ label }) => label).map((parts) =>
      outsideLargest(parts.map(measure)),
    ),
  );

/** @param {Tally} tally @param {number[] | null} values */
const overCutEdges = (tally, values) => (values ? sumAt(values, tally.cutEdges) : 0);

/** @type {Record<string, (tally: Tally, moved: number[]) => number>} */
export const FORMULAS = {
  total_variance: (tally) => totalOf(tally, tally.variances),
  max_variance: (tally) => largestOf(tally, tally.variances),
  fragments: (tally) => tally.pieces.length - tally.used.length,
  water_fragments: (tally) => tally.landPieces.length - tally.used.length,
  cut_edges: (tally) => tally.cutEdges.length,
  off_county_units: (tally) => offCounty(tally, ({ units }) => units.length),
  off_county_population: (tally) => offCounty(tally, ({ people }) => people),
  breaches: (tally) => tally.overlaps.filter((overlap) => isBreach(overlap)).length,
  crossings: (tally) => tally.overlaps.filter(({ isCrossing }) => isCrossing).length,
  moved_population: (_, moved) => peopleIn(moved),
  border_length: (tally) => overCutEdges(tally, page.edges.length) / MILLION,
  feature_edges: (tally) =>
    (sum(page.edges.feature ?? []) - overCutEdges(tally, page.edges.feature)) / MILLION,
  town_cutoff: (tally) => sum(tally.townsCut.map(({ cutOff }) => cutOff)),

  voter_variance(tally) {
    const populations = tally.population.map((people) => Math.max(people, 1));
    const variances = tally.variancesOf(populations, page.average.population);
    return totalOf(
      tally,
      variances.map(([gap, due]) => [gap, due + gap]),
    );
  },

  breach_severity(tally) {
    /** @type {Fraction[]} */
    const products = [];
    for (const { area } of tally.overlaps) {
      if (!area || !area.constituency || !area.county) continue;
      const [amount, constituency, county] = [area.amount, area.constituency, area.county].map(
        BigInt,
      );
      products.push([(constituency - amount) * (county - amount), constituency * county]);
    }
    return rounded(exactSum(products));
  },

  polsby_popper_deficit(tally) {
    const { units, edges } = page;
    const areas = tally.byConstituency(units.area ?? []);
    const outlines = tally.byConstituency(units.perimeter ?? []);
    const inner = [...(edges.length ?? [])];
    for (const edge of tally.cutEdges) inner[edge] = 0;
    const hidden = sumBy(
      edges.a.map((unit) => tally.labels[unit]),
      inner,
      areas.length,
    );
    const roundness = tally.used.map((label) => {
      const perimeter = BigInt(outlines[label] - 2 * hidden[label]);
      if (perimeter <= 0n) return 0;
      const ratio = rounded([BigInt(areas[label]) * BigInt(MILLION), perimeter * perimeter]);
      return Math.min(1, 4 * Math.PI * ratio);
    });
    return 1 - roundedSum(roundness) / tally.used.length;
  },

  community_cutoff({ labels }) {
    let total = 0n;
    for (const { units, weight } of page.communities) {
      const parts = splitBy(labels, units).map(peopleIn);
      total += BigInt(weight) * BigInt(outsideLargest(parts));
    }
    return rounded([total, BigInt(MILLION)]);
  },

  scenario_variance: (tally) =>
    largest(
      page.scenarios.map(({ population, behindAverage }) =>
        largestOf(tally, tally.variancesOf(tally.byConstituency(population), behindAverage)),
      ),
    ),
};
