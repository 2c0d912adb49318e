// Sums and groups.

/** @param {number[]} values */
export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** @param {number[]} values */
export const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);

/** @param {number[]} values */
export const smallest = (values) => -largest(values.map((value) => -value));

/** @param {number} count */
export const range = (count) => new Array(count).fill(0).map((_, index) => index);

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @param {ArrayLike<number>} groups @param {number[]} values @param {number} count */
export function sumBy(groups, values, count) {
  /** @type {number[]} */
  const totals = new Array(count).fill(0);
  for (let row = 0; row < values.length; row++) totals[groups[row]] += values[row];
  return totals;
}

/**
 * The items that share a key, in order of first appearance.
 * @template Item @param {Item[]} items @param {(item: Item) => unknown} keyOf @returns {Item[][]}
 */
export function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

/**
 * A copy with the highest first.
 * @template Item @param {Item[]} items @param {(item: Item) => number} measure
 */
export const ranked = (items, measure) =>
  items
    .map((item) => ({ item, amount: measure(item) }))
    .sort((a, b) => b.amount - a.amount)
    .map(({ item }) => item);
