// Exact sums, rounded once, so that each figure is the very number that Python's scorer gives.

/** @param {Fraction} fraction @returns {Fraction} */
export const magnitude = ([top, bottom]) => [top < 0n ? -top : top, bottom];

/** @param {Fraction[]} fractions @returns {Fraction} */
export const exactSum = (fractions) =>
  fractions.reduce(([a, b], [c, d]) => [a * d + c * b, b * d], [0n, 1n]);

/**
 * The nearest double.
 * @param {Fraction} fraction
 * @returns {number}
 */
export function rounded([top, bottom]) {
  if (top < 0n) return -rounded([-top, bottom]);
  const shift = Math.max(0, 72 + 4 * (bottom.toString(16).length - top.toString(16).length));
  const scaled = top << BigInt(shift);
  // A set last bit stands for the remainder, so that a near tie is not taken for a tie.
  return Number((scaled / bottom) | (scaled % bottom ? 1n : 0n)) / 2 ** shift;
}

/**
 * Python's `math.fsum`, for numbers from 0 to 1.
 * @param {number[]} values
 */
export function roundedSum(values) {
  const scale = 2 ** 200;
  return Number(values.reduce((sum, value) => sum + BigInt(Math.round(value * scale)), 0n)) / scale;
}
