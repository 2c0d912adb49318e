// Draws a plan on a canvas, for the screen or for paper. After an edit, it draws only what changed.

import { unitsOf } from "../editing/plan.js";
import { clamp } from "../lists.js";
import { page } from "../page.js";
import { around, grown, overlap, union } from "./boxes.js";
import { colouredGroups } from "./fills.js";
import { Lettering } from "./labels.js";
import { circle, cleared, hatching, prepared, stroke } from "./pens.js";

const INK = "#22252b";
const ALARM = "#b3261e";
const WATER = "#14609b";
const MOST_RINGS = 200;
/** In pixels: no line reaches further from the shape that it follows. */
const BLEED = 4;

/**
 * @typedef {object} Picture What is on the canvas.
 * @property {Colouring} colouring
 * @property {Labels} labels
 * @property {ArrayLike<number>} groups
 * @property {Fill[]} fills Of the groups.
 * @property {Mark[]} marks
 */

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
    this.lettering = new Lettering(this.context, shapes, view);
    const [left, top, right, bottom] = shapes.bounds;
    /** About how many pixels across the average division is. */
    this.divisionSize =
      view.scale * Math.sqrt(((right - left) * (bottom - top)) / shapes.units.length);
    this.borderWidth = clamp(0.9 + this.divisionSize / 50, 1, 2.2);
    /** The lines that no edit changes, which are most of the work. */
    this.fixedLines = this.drawFixedLines();
    /** @type {Picture | null} */ this.picture = null;
  }

  /** @param {Scene} scene */
  paint(scene) {
    const { context, shapes, view, density, fixedLines } = this;
    const { now, baseline, colouring } = scene;
    const marks = [...this.highlights(scene), ...this.lettering.marks(scene)];
    const picture = {
      colouring,
      labels: now.plan.labels,
      marks,
      ...colouredGroups(now, colouring),
    };
    const damage = this.damage(picture);
    this.picture = picture;
    if (!overlap(damage, view.screen)) return;
    const [left, top, right, bottom] = damage.map((edge) => Math.round(edge * density) / density);
    const part = view.showingOnly(grown(damage, BLEED));
    const clip = new Path2D();
    clip.rect(left, top, right - left, bottom - top);
    context.save();
    context.clip(clip);
    this.fill(cleared(context), picture, part);
    context.drawImage(fixedLines, 0, 0, fixedLines.width / density, fixedLines.height / density);
    if (colouring === "change") {
      stroke(context, shapes.lines(shapes.borders(baseline.labels), part), "#a2490b", 1);
    }
    stroke(context, shapes.lines(shapes.borders(picture.labels), part), INK, this.borderWidth);
    for (const mark of marks) if (overlap(grown(mark.box, BLEED), damage)) mark.draw(part);
    context.restore();
  }

  /**
   * The pixels that may differ from those on the canvas.
   * @param {Picture} now
   */
  damage(now) {
    const { picture: old, shapes, view } = this;
    if (old?.colouring !== now.colouring) return grown(view.screen, 1);
    const changed = shapes.units.filter((unit) => {
      const [before, after] = [old.fills[old.groups[unit]], now.fills[now.groups[unit]]];
      const isRefilled = before.colour !== after.colour || before.hatched !== after.hatched;
      return isRefilled || old.labels[unit] !== now.labels[unit];
    });
    const [had, has] = [old, now].map(({ marks }) => new Set(marks.map(({ key }) => key)));
    const marks = [...old.marks, ...now.marks].filter(({ key }) => had.has(key) !== has.has(key));
    return grown(union([this.pixelsOf(changed), ...marks.map(({ box }) => box)]), BLEED);
  }

  /** @param {number[]} units @returns {Box} */
  pixelsOf(units) {
    const [left, top, right, bottom] = this.shapes.boxOf(units);
    return [...this.view.toScreen([left, top]), ...this.view.toScreen([right, bottom])];
  }

  /** @param {CanvasRenderingContext2D} context @param {Picture} picture @param {View} part */
  fill(context, { groups, fills }, part) {
    const { shapes } = this;
    /** @type {Map<number, Run[]>} */
    const outlines = new Map();
    for (const unit of shapes.units) {
      if (overlap(shapes.boxes[unit], part.shown)) outlines.set(groups[unit], []);
    }
    for (const run of shapes.runs) {
      if (run.across < 0 || groups[run.unit] !== groups[run.across]) {
        outlines.get(groups[run.unit])?.push(run);
      }
    }
    for (const [group, outline] of outlines) {
      const { colour, hatched } = fills[group];
      context.fillStyle = hatched ? hatching(context, colour, this.density) : colour;
      context.fill(shapes.area(outline, part));
    }
  }

  drawFixedLines() {
    const { shapes, view, divisionSize } = this;
    const context = prepared(document.createElement("canvas"), view, this.density);
    const faint = `rgba(34, 37, 43, ${clamp(divisionSize / 110, 0.07, 0.3)})`;
    stroke(context, shapes.lines(shapes.borders(shapes.units), view), faint, 0.7);
    const coast = shapes.runs.filter(({ across }) => across < 0);
    stroke(context, shapes.lines(coast, view), "#6b7079", 0.6);
    const counties = shapes.lines(shapes.borders(page.units.county), view);
    stroke(context, counties, "#fff", clamp(2 + divisionSize / 20, 2.4, 5));
    stroke(context, counties, "#555a63", 0.9, [2, 2.5]);
    for (const ends of page.links) {
      const [from, to] = ends.map((unit) => view.toScreen(shapes.points[unit]));
      stroke(context, new Path2D(`M${from}L${to}`), WATER, 1, [2, 2]);
    }
    return context.canvas;
  }

  /**
   * The chosen constituency, the chosen place, and pieces that are cut off.
   * @param {Scene} scene
   * @returns {Mark[]}
   */
  highlights({ now, target, marked }) {
    const { context, shapes } = this;
    const chosen = unitsOf(now.plan, target);
    return [
      {
        key: `constituency ${target}`,
        box: this.pixelsOf(chosen),
        draw: (part) =>
          stroke(
            context,
            shapes.lines(shapes.outline(chosen), part),
            "#000",
            this.borderWidth + 1.3,
          ),
      },
      this.surround(marked, "#5b21b6", [], 0),
      ...now.cutOff.slice(0, MOST_RINGS).map((units) => this.surround(units, ALARM, [])),
      ...now.overWater.slice(0, MOST_RINGS).map((units) => this.surround(units, WATER, [5, 3])),
    ];
  }

  /**
   * An outline, or a ring if that would be too small to notice.
   * @param {number[]} units
   * @param {string} colour
   * @param {number[]} dashes
   * @returns {Mark}
   */
  surround(units, colour, dashes, leastRadius = 24) {
    const { context, shapes } = this;
    const box = this.pixelsOf(units);
    const radius = Math.hypot(box[2] - box[0], box[3] - box[1]) / 2;
    /** @type {Point} */
    const centre = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
    const isRing = radius < leastRadius;
    return {
      key: `${colour} ${units}`,
      box: isRing ? around(centre, radius + 5) : box,
      draw(part) {
        const path = isRing
          ? circle(centre, radius + 5)
          : shapes.lines(shapes.outline(units), part);
        stroke(context, path, "#fff", 5);
        stroke(context, path, colour, 2.4, dashes);
      },
    };
  }
}
