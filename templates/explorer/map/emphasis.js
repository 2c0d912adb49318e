// Heavy lines around the chosen constituency, the chosen place, and pieces that are cut off.

import { splitBy } from "../lists.js";
import { around } from "./boxes.js";
import { circle, stroke } from "./pens.js";

export const WATER = "#14609b";
const MOST_RINGS = 200;
/** In pixels. A smaller piece is ringed, since its outline would go unnoticed. */
const LEAST_RADIUS = 24;
const CHOSEN = 1;
const MARKED = { bit: 2, colour: "#5b21b6", dashes: [] };
const CUT_OFF = { bit: 4, colour: "#b3261e", dashes: [] };
const OVER_WATER = { bit: 8, colour: WATER, dashes: [5, 3] };

/**
 * Each division's outlines as bits, so that an edit redraws only where they change; and the rings.
 * @param {Scene} scene
 * @param {Painter} painter
 */
export function emphasis({ now, target, marked }, painter) {
  const { labels } = now.plan;
  const outlined = new Uint8Array(labels.length);
  for (let unit = 0; unit < labels.length; unit++) {
    if (labels[unit] === target) outlined[unit] = CHOSEN;
  }
  /** @type {Mark[]} */
  const rings = [];
  for (const { pieces, kind } of [
    { pieces: now.cutOff, kind: CUT_OFF },
    { pieces: now.overWater, kind: OVER_WATER },
  ]) {
    for (const units of pieces.slice(0, MOST_RINGS)) {
      const [left, top, right, bottom] = painter.pixelsOf(units);
      const radius = Math.hypot(right - left, bottom - top) / 2;
      if (radius >= LEAST_RADIUS) {
        for (const unit of units) outlined[unit] = (outlined[unit] & ~CHOSEN) | kind.bit;
        continue;
      }
      /** @type {Point} */
      const centre = [(left + right) / 2, (top + bottom) / 2];
      rings.push({
        key: `${kind.colour} ${centre} ${radius}`,
        box: around(centre, radius + 5),
        draw: () => haloed(painter.context, circle(centre, radius + 5), kind),
      });
    }
  }
  for (const unit of marked) outlined[unit] |= MARKED.bit;
  return { outlined, rings };
}

/**
 * @param {Painter} painter
 * @param {{ outlined: Uint8Array, labels: Labels }} picture
 * @param {number[]} near The divisions that reach into `shown`.
 * @param {Box} shown
 */
export function strokeEmphasis(painter, { outlined, labels }, near, shown) {
  const { context, shapes, tracing, borderWidth } = painter;
  const emphasised = near.filter((unit) => outlined[unit]);
  /** @param {number} bit */
  const outline = (bit) => {
    const units = emphasised.filter((unit) => outlined[unit] & bit);
    const parts = bit === MARKED.bit ? [units] : splitBy(labels, units);
    return tracing.lines(
      parts.flatMap((part) => shapes.outline(part)),
      shown,
    );
  };
  stroke(context, outline(CHOSEN), "#000", borderWidth + 1.3);
  // There may be many of these, and a double line takes half as long to draw as a halo.
  const cutOff = outline(CUT_OFF.bit);
  stroke(context, cutOff, CUT_OFF.colour, 3.4);
  stroke(context, cutOff, "#fff", 0.9);
  for (const kind of [OVER_WATER, MARKED]) haloed(context, outline(kind.bit), kind);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Path2D} path
 * @param {{ colour: string, dashes: number[] }} kind
 */
function haloed(context, path, { colour, dashes }) {
  stroke(context, path, "#fff", 5);
  stroke(context, path, colour, 2.4, dashes);
}
