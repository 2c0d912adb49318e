// Counts a plan from scratch, as cothrom/scores/tally.py does. Every score is made of these counts.

import { grouped, range, ranked, sum, sumBy } from "../lists.js";
import { page, peopleIn } from "../page.js";

const MILLION = 1000000n;

/** A constituency with no division yet is no part of the plan: `used` leaves it out. */
export class Tally {
  /** @param {Plan} plan */
  constructor(plan) {
    const { units, edges, average } = page;
    this.plan = plan;
    this.labels = plan.labels;
    this.sizes = this.byConstituency(units.population.map(() => 1));
    this.used = range(this.sizes.length).filter((label) => this.sizes[label]);
    this.seats = sum(this.used.map((label) => plan.constituencies[label].seats));
    this.averageSeats = average.seats ?? this.seats;
    this.population = this.byConstituency(units.population);
    this.variances = this.variancesOf(this.population, average.population);
    this.isCut = edges.a.map((a, edge) => plan.labels[a] !== plan.labels[edges.b[edge]]);
    this.pieces = connected((edge) => !this.isCut[edge]);
    this.landPieces = edges.water.includes(true)
      ? connected((edge) => !this.isCut[edge] && !edges.water[edge])
      : this.pieces;
    this.overlaps = this.countOverlaps();
  }

  /** @param {number[]} values */
  byConstituency(values) {
    return sumBy(this.labels, values, this.plan.constituencies.length);
  }

  /** @param {number[]} populations @param {number} behindAverage @returns {Fraction[]} */
  variancesOf(populations, behindAverage) {
    return populations.map((people, label) => {
      const due = BigInt(this.plan.constituencies[label].seats) * BigInt(behindAverage);
      return [BigInt(people) * BigInt(this.averageSeats) - due, due];
    });
  }

  /**
   * The values of the constituencies that count.
   * @template Value
   * @param {Value[]} values
   */
  ofUsed(values) {
    return this.used.map((label) => values[label]);
  }

  /** @returns {Overlap[]} */
  countOverlaps() {
    const { county, area } = page.units;
    const countyCount = page.counties.length;
    const parts = grouped(
      range(county.length),
      (unit) => this.labels[unit] * countyCount + county[unit],
    );
    /** @param {number[]} values @param {number[]} beyond @returns {Share[]} */
    const shares = (values, beyond) => {
      const constituencies = this.byConstituency(values);
      const counties = sumBy(county, values, countyCount).map(
        (inside, row) => inside + beyond[row],
      );
      return parts.map((units) => ({
        amount: units.reduce((total, unit) => total + values[unit], 0),
        constituency: constituencies[this.labels[units[0]]],
        county: counties[county[units[0]]],
      }));
    };
    const sizes = shares(
      county.map(() => 1),
      page.beyond.units,
    );
    const areas = area && shares(area, page.beyond.area);
    return parts.map((units, row) => ({
      label: this.labels[units[0]],
      county: county[units[0]],
      units,
      people: peopleIn(units),
      area: areas && areas[row],
      isCrossing: units.length !== sizes[row].constituency && units.length !== sizes[row].county,
    }));
  }
}

/** @param {Overlap} overlap @param {number[]} thresholds In millionths. */
export function isBreach({ area }, [ofConstituency, ofCounty] = page.thresholds) {
  if (!area) return false;
  const amount = BigInt(area.amount) * MILLION;
  return (
    amount < BigInt(ofConstituency) * BigInt(area.constituency) &&
    amount < BigInt(ofCounty) * BigInt(area.county)
  );
}

/**
 * The pieces that some edges hold together, the most populous first.
 * @param {(edge: number) => boolean} joins
 */
function connected(joins) {
  const { a, b } = page.edges;
  const parent = range(page.units.ids.length);
  /** @param {number} unit */
  const root = (unit) => {
    for (; parent[unit] !== unit; unit = parent[unit]) parent[unit] = parent[parent[unit]];
    return unit;
  };
  for (let edge = 0; edge < a.length; edge++)
    if (joins(edge)) parent[root(a[edge])] = root(b[edge]);
  const pieces = grouped(range(parent.length), root);
  return ranked(pieces, (units) => peopleIn(units) + units.length / (parent.length + 1));
}
