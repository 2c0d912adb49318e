// Upright rectangles.

/** @returns {Box} */
export const emptyBox = () => [Infinity, Infinity, -Infinity, -Infinity];

/**
 * Grows `box` to hold a point.
 * @param {Box} box
 * @param {number} x
 * @param {number} y
 */
export function stretch(box, x, y) {
  if (x < box[0]) box[0] = x;
  if (y < box[1]) box[1] = y;
  if (x > box[2]) box[2] = x;
  if (y > box[3]) box[3] = y;
}

/** @param {Box[]} boxes */
export function union(boxes) {
  const whole = emptyBox();
  for (let at = 0; at < boxes.length; at++) {
    const box = boxes[at];
    if (box[0] > box[2]) continue;
    stretch(whole, box[0], box[1]);
    stretch(whole, box[2], box[3]);
  }
  return whole;
}

/** @param {Box} box @param {number} margin @returns {Box} */
export const grown = ([left, top, right, bottom], margin) => [
  left - margin,
  top - margin,
  right + margin,
  bottom + margin,
];

/** @param {Point} point @param {number} margin */
export const around = ([x, y], margin) => grown([x, y, x, y], margin);

/** @param {Box} a @param {Box} b @returns {Box} */
export const common = (a, b) => [
  Math.max(a[0], b[0]),
  Math.max(a[1], b[1]),
  Math.min(a[2], b[2]),
  Math.min(a[3], b[3]),
];

/** @param {Box} box */
const areaOf = (box) => (box[2] - box[0]) * (box[3] - box[1]);

/**
 * Covers the same with fewer boxes: two that meet become one, unless that is far larger than both.
 * @param {Box[]} boxes
 */
export function merged(boxes) {
  /** @type {Box[]} */
  const apart = [];
  for (let box of boxes) {
    for (let at = apart.length - 1; at >= 0; at--) {
      const both = overlap(apart[at], box) && union([apart[at], box]);
      if (!both || areaOf(both) > 1.3 * (areaOf(apart[at]) + areaOf(box))) continue;
      apart.splice(at, 1);
      box = both;
      at = apart.length;
    }
    apart.push(box);
  }
  return apart;
}

/** @param {Box} a @param {Box} b */
export const overlap = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
