// Counts a plan from scratch, as cothrom/scores/tally.py does. Every score is made of these counts.

import { outsideLargest, range, ranked, splitBy, sum, sumAt, sumBy } from "../lists.js";
import { page, peopleIn } from "../page.js";

const MILLION = 1000000n;

/** A constituency with no division yet is no part of the plan: `used` leaves it out. */
export class Tally {
  /** @param {Plan} plan */
  constructor(plan) {
    const count = plan.constituencies.length;
    this.plan = plan;
    this.labels = plan.labels;
    const parts = splitBy(overlapKeys(plan.labels));
    const labels = parts.map(([unit]) => plan.labels[unit]);
    const [sizes, people] = [parts.map(({ length }) => length), parts.map(peopleIn)];
    this.sizes = sumBy(labels, sizes, count);
    this.used = range(count).filter((label) => this.sizes[label]);
    this.seats = sum(this.used.map((label) => plan.constituencies[label].seats));
    this.averageSeats = page.average.seats ?? this.seats;
    this.population = sumBy(labels, people, count);
    this.variances = this.variancesOf(this.population, page.average.population);
    this.cutEdges = cutEdges(plan.labels);
    const parent = new Int32Array(range(plan.labels.length));
    this.landPieces = connected(parent, plan.labels, false);
    this.pieces = connected(parent, plan.labels, true);
    /** The first division of each division's piece. */
    this.pieceOf = parent;
    this.townsCut = townsCut(plan.labels);

    const counties = parts.map(([unit]) => page.units.county[unit]);
    /** @param {number[]} amounts @param {number[]} beyond @returns {Share[]} */
    const shares = (amounts, beyond) => {
      const ofConstituency = sumBy(labels, amounts, count);
      const ofCounty = sumBy(counties, amounts, beyond.length);
      return amounts.map((amount, row) => ({
        amount,
        constituency: ofConstituency[labels[row]],
        county: ofCounty[counties[row]] + beyond[counties[row]],
      }));
    };
    const { area } = page.units;
    const areas =
      area &&
      shares(
        parts.map((units) => sumAt(area, units)),
        page.beyond.area,
      );
    /** @type {Overlap[]} */
    this.overlaps = shares(sizes, page.beyond.units).map(
      ({ amount, constituency, county }, row) => ({
        label: labels[row],
        county: counties[row],
        units: parts[row],
        people: people[row],
        area: areas && areas[row],
        isCrossing: amount !== constituency && amount !== county,
      }),
    );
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
}

/**
 * The same for divisions that share both constituency and county.
 * @param {Labels} labels
 */
function overlapKeys(labels) {
  const [keys, { county }, count] = [
    new Int32Array(labels.length),
    page.units,
    page.counties.length,
  ];
  for (let unit = 0; unit < keys.length; unit++) keys[unit] = labels[unit] * count + county[unit];
  return keys;
}

/** @param {Labels} labels */
function cutEdges(labels) {
  const { a, b } = page.edges;
  const cut = [];
  for (let edge = 0; edge < a.length; edge++)
    if (labels[a[edge]] !== labels[b[edge]]) cut.push(edge);
  return cut;
}

/**
 * With the people outside the constituency that has most of the town, the most first.
 * @param {Labels} labels
 */
function townsCut(labels) {
  const cut = [];
  for (let row = 0; row < page.towns.length; row++) {
    const town = page.towns[row];
    const { units, people } = town;
    let part = 1;
    while (part < units.length && labels[units[part]] === labels[units[0]]) part++;
    if (part >= units.length || !town.counted) continue;
    const groups = splitBy(units.map((unit) => labels[unit]));
    const cutOff = outsideLargest(groups.map((parts) => sumAt(people, parts)));
    if (cutOff) cut.push({ town, cutOff });
  }
  return ranked(cut, ({ cutOff }) => cutOff);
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
 * Joins what each constituency's edges over land, or else over water, hold together, and gives the
 * pieces so far, the most populous first.
 * @param {Int32Array} parent A union-find forest, in which no division's parent comes after it.
 * @param {Labels} labels
 * @param {boolean} isWater
 */
function connected(parent, labels, isWater) {
  const { a, b, water } = page.edges;
  for (let edge = 0; edge < a.length; edge++) {
    let one = a[edge];
    let other = b[edge];
    if (water[edge] !== isWater || labels[one] !== labels[other]) continue;
    while (parent[one] !== one) one = parent[one] = parent[parent[one]];
    while (parent[other] !== other) other = parent[other] = parent[parent[other]];
    parent[Math.max(one, other)] = Math.min(one, other);
  }
  for (let unit = 0; unit < parent.length; unit++) parent[unit] = parent[parent[unit]];
  return ranked(splitBy(parent), (units) => peopleIn(units) + units.length / (parent.length + 1));
}
