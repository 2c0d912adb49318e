// Draws a plan on a canvas, for the screen or for paper. After an edit, it draws only what changed.

import { clamp, remembering, splitBy } from "../lists.js";
import { page } from "../page.js";
import { common, grown, merged, overlap } from "./boxes.js";
import { emphasis, strokeEmphasis, WATER } from "./emphasis.js";
import { colouredGroups } from "./fills.js";
import { Lettering } from "./labels.js";
import { hatching, prepared, stroke } from "./pens.js";
import { Tracing } from "./tracing.js";

const INK = "#22252b";
/** In pixels: no line reaches further from the shape that it follows. */
const BLEED = 4;

/**
 * @typedef {object} Picture What is on the canvas.
 * @property {Colouring} colouring
 * @property {Labels} labels
 * @property {string[]} names Of the constituencies.
 * @property {ArrayLike<number>} groups
 * @property {Fill[]} fills Of the groups.
 * @property {Uint8Array} outlined How each division is.
 * @property {Mark[]} marks
 */

/**
 * Those with another fill, outline or constituency. A removal changes numbers, but no names.
 * @param {Picture} old
 * @param {Picture} now
 */
function changedUnits(old, now) {
  const changed = [];
  for (let unit = 0; unit < now.labels.length; unit++) {
    const before = old.fills[old.groups[unit]];
    const after = now.fills[now.groups[unit]];
    const isRestyled =
      before.colour !== after.colour ||
      before.hatched !== after.hatched ||
      old.outlined[unit] !== now.outlined[unit];
    if (isRestyled || old.names[old.labels[unit]] !== now.names[now.labels[unit]])
      changed.push(unit);
  }
  return changed;
}

export class Painter {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Shapes} shapes
   * @param {View} view
   * @param {number} density
   */
  constructor(canvas, shapes, view, density) {
    this.shapes = shapes;
    this.view = view;
    this.density = density;
    this.context = prepared(canvas, view, density);
    this.tracing = new Tracing(shapes, view);
    this.hatching = remembering((colour) => hatching(colour, density));
    this.lettering = new Lettering(this.context, shapes, view);
    const [left, top, right, bottom] = shapes.bounds;
    /** About how many pixels across the average division is. */
    this.divisionSize =
      view.scale * Math.sqrt(((right - left) * (bottom - top)) / shapes.units.length);
    this.borderWidth = clamp(0.75 + this.divisionSize / 45, 1, 2.2);
    /** The lines that no edit changes, which are most of the work. */
    this.fixedLines = this.drawFixedLines();
    /** @type {Picture | null} */ this.picture = null;
  }

  /** @param {Scene} scene */
  paint(scene) {
    const { now, baseline, colouring } = scene;
    const { outlined, rings } = emphasis(scene, this);
    const picture = {
      colouring,
      labels: now.plan.labels,
      names: now.plan.constituencies.map(({ name }) => name),
      outlined,
      marks: [...rings, ...this.lettering.marks(scene)],
      ...colouredGroups(now, colouring),
    };
    for (const patch of this.damage(picture)) this.repaint(patch, picture, baseline);
    this.picture = picture;
  }

  /** @param {Box} patch In pixels. @param {Picture} picture @param {Plan} baseline */
  repaint(patch, picture, baseline) {
    const { colouring, labels, groups, fills, marks } = picture;
    const { context, shapes, tracing, density, fixedLines } = this;
    const [left, top, right, bottom] = patch.map((edge) => Math.round(edge * density) / density);
    const reach = grown(patch, BLEED);
    const shown = this.view.boxOnMap(reach);
    const near = shapes.unitsIn(shown);
    context.save();
    context.beginPath();
    context.rect(left, top, right - left, bottom - top);
    context.clip();
    context.clearRect(left, top, right - left, bottom - top);
    for (const units of splitBy(groups, near)) {
      const { colour, hatched } = fills[groups[units[0]]];
      context.fillStyle = hatched ? this.hatching(colour) : colour;
      context.fill(tracing.area(shapes.outline(units), shown));
    }
    context.drawImage(fixedLines, 0, 0, fixedLines.width / density, fixedLines.height / density);
    if (colouring === "change") {
      stroke(context, tracing.lines(shapes.borders(baseline.labels, near), shown), "#a2490b", 1);
    }
    stroke(context, tracing.lines(shapes.borders(labels, near), shown), INK, this.borderWidth);
    strokeEmphasis(this, picture, near, shown);
    for (const mark of marks) if (overlap(mark.box, reach)) mark.draw();
    context.restore();
  }

  /**
   * The patches of pixels that may differ from those on the canvas.
   * @param {Picture} now
   */
  damage(now) {
    const { picture: old } = this;
    const screen = grown(this.view.screen, 1);
    if (old?.colouring !== now.colouring) return [screen];
    const changed = splitBy(page.units.county, changedUnits(old, now));
    const [had, has] = [old, now].map(({ marks }) => new Set(marks.map(({ key }) => key)));
    const marks = [...old.marks, ...now.marks].filter(({ key }) => had.has(key) !== has.has(key));
    const boxes = [...changed.map((units) => this.pixelsOf(units)), ...marks.map(({ box }) => box)];
    return merged(
      boxes
        .map((box) => grown(box, BLEED))
        .filter((box) => overlap(box, screen))
        .map((box) => common(box, screen)),
    );
  }

  /** @param {number[]} units @returns {Box} */
  pixelsOf(units) {
    const [left, top, right, bottom] = this.shapes.boxOf(units);
    return [...this.view.toScreen([left, top]), ...this.view.toScreen([right, bottom])];
  }

  drawFixedLines() {
    const { shapes, tracing, view, divisionSize } = this;
    const shown = view.boxOnMap(grown(view.screen, BLEED));
    const context = prepared(document.createElement("canvas"), view, this.density);
    const faint = `rgba(34, 37, 43, ${clamp(divisionSize / 110, 0.07, 0.3)})`;
    stroke(context, tracing.lines(shapes.borders(shapes.units), shown), faint, 0.7);
    const coast = shapes.runs.filter(({ across }) => across < 0);
    stroke(context, tracing.lines(coast, shown), "#6b7079", 0.6);
    const counties = tracing.lines(shapes.borders(page.units.county), shown);
    stroke(context, counties, "#fff", clamp(2 + divisionSize / 20, 2.4, 5));
    stroke(context, counties, "#555a63", 0.9, [2, 2.5]);
    for (const ends of page.links) {
      const [from, to] = ends.map((unit) => view.toScreen(shapes.points[unit]));
      stroke(context, new Path2D(`M${from}L${to}`), WATER, 1, [2, 2]);
    }
    return context.canvas;
  }
}
