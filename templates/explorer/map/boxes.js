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
  for (const box of boxes.filter(([left, , right]) => left <= right)) {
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

/** @param {Box} a @param {Box} b */
export const overlap = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
