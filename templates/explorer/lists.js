// Sums and groups. What runs over every division at each edit is a plain loop: browsers compile
// those at once, and callbacks only after many edits.

/** @param {number[]} values */
export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** @param {number[]} values */
export const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);

/** @param {number[]} values */
export const smallest = (values) => -largest(values.map((value) => -value));

/** @param {number[]} amounts */
export const outsideLargest = (amounts) => sum(amounts) - largest(amounts);

/** @param {number} count */
export function range(count) {
  const indices = [];
  for (let index = 0; index < count; index++) indices.push(index);
  return indices;
}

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
 * The positions that share a key, in order of first appearance. Keys are small whole numbers.
 * @param {ArrayLike<number>} keys
 */
export function splitBy(keys, positions = range(keys.length)) {
  /** @type {number[][][]} */
  const [groups, ofKey] = [[], []];
  for (let at = 0; at < positions.length; at++) {
    const key = keys[positions[at]];
    if (ofKey[key]) ofKey[key].push(positions[at]);
    else groups.push((ofKey[key] = [positions[at]]));
  }
  return groups;
}

/** @param {number[]} values @param {number[]} positions */
export function sumAt(values, positions) {
  let total = 0;
  for (let at = 0; at < positions.length; at++) total += values[positions[at]];
  return total;
}

/**
 * Works out each answer once.
 * @template Value @param {(text: string) => Value} work @returns {(text: string) => Value}
 */
export function remembering(work) {
  const known = new Map();
  return (text) => known.get(text) ?? known.set(text, work(text)).get(text);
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

/**
 * The first few of those, without sorting the rest.
 * @template Item
 * @param {Item[]} items @param {number} count @param {(item: Item) => number} measure
 */
export function highest(items, count, measure) {
  /** @type {{ item: Item, amount: number }[]} */
  const best = [];
  for (const item of items) {
    const amount = measure(item);
    let at = best.length;
    while (at > 0 && best[at - 1].amount < amount) at--;
    if (at < count) best.splice(at, 0, { item, amount });
    if (best.length > count) best.pop();
  }
  return best.map(({ item }) => item);
}
