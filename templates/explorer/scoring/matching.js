// Pairs the constituencies of a plan with those of the baseline, so that the fewest people move.

import { range } from "../lists.js";
import { page } from "../page.js";

/**
 * For each constituency, the one of `baseline` that it continues, or -1.
 * @param {Plan} plan @param {Plan} baseline
 */
export function forerunners(plan, baseline) {
  const size = Math.max(plan.constituencies.length, baseline.constituencies.length);
  const cells = sharedPeople(plan.labels, baseline.labels, size);
  const shared = range(size).map((row) => cells.subarray(row * size, (row + 1) * size));
  const columns = heaviestMatching(shared);
  return plan.constituencies.map((_, row) => (shared[row][columns[row]] ? columns[row] : -1));
}

/** @param {Labels} rows @param {Labels} columns @param {number} size */
function sharedPeople(rows, columns, size) {
  const { population } = page.units;
  const cells = new Float64Array(size * size);
  let total = 0;
  for (let unit = 0; unit < rows.length; unit++) total += population[unit];
  // People come first; divisions settle ties, as long as the sums stay exact.
  const weight = population.length + 1;
  const isExact = total * weight < 2 ** 50;
  for (let unit = 0; unit < rows.length; unit++) {
    cells[rows[unit] * size + columns[unit]] += isExact
      ? population[unit] * weight + 1
      : population[unit];
  }
  return cells;
}

/**
 * Each row's column, by the Hungarian method: one shortest augmenting path for each row.
 * @param {Float64Array[]} gains A square matrix.
 */
function heaviestMatching(gains) {
  const size = gains.length;
  const rowPrice = new Float64Array(size);
  const columnPrice = new Float64Array(size + 1);
  const owner = new Int32Array(size + 1).fill(-1);
  const slack = new Float64Array(size);
  const cameFrom = new Int32Array(size);
  const reached = new Uint8Array(size + 1);
  for (let newRow = 0; newRow < size; newRow++) {
    slack.fill(Infinity);
    reached.fill(0);
    let column = size;
    owner[column] = newRow;
    while (owner[column] >= 0) {
      reached[column] = 1;
      const row = owner[column];
      let nearest = -1;
      for (let other = 0; other < size; other++) {
        if (reached[other]) continue;
        const cost = -gains[row][other] - rowPrice[row] - columnPrice[other];
        if (cost < slack[other]) {
          slack[other] = cost;
          cameFrom[other] = column;
        }
        if (nearest < 0 || slack[other] < slack[nearest]) nearest = other;
      }
      const step = slack[nearest];
      for (let other = 0; other <= size; other++) {
        if (reached[other]) {
          rowPrice[owner[other]] += step;
          columnPrice[other] -= step;
        } else slack[other] -= step;
      }
      column = nearest;
    }
    for (; column !== size; column = cameFrom[column]) owner[column] = owner[cameFrom[column]];
  }
  return gains.map((_, row) => owner.indexOf(row));
}
