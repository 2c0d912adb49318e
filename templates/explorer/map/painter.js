// Draws a plan on a canvas, for the screen or for paper.

import { unitsOf } from "../editing/plan.js";
import { clamp } from "../lists.js";
import { page } from "../page.js";
import { colouredGroups } from "./fills.js";
import { drawLabels } from "./labels.js";

const INK = "#22252b";
const ALARM = "#b3261e";
const WATER = "#14609b";
const MOST_RINGS = 200;

/**
 * Sizes and clears a canvas, whose units are then the screen's.
 * @param {HTMLCanvasElement} canvas
 * @param {View} view
 * @param {number} density
 */
export function prepared(canvas, view, density) {
  const [width, height] = [Math.ceil(view.width * density), Math.ceil(view.height * density)];
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.setTransform(density, 0, 0, density, 0, 0);
  context.clearRect(0, 0, view.width + 1, view.height + 1);
  context.lineJoin = "round";
  return context;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Path2D} path
 * @param {string} colour
 * @param {number} width
 * @param {number[]} dashes
 */
export function stroke(context, path, colour, width, dashes = []) {
  context.save();
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineJoin: "bevel" });
  context.setLineDash(dashes);
  context.stroke(path);
  context.restore();
}

/** @param {Point} centre @param {number} radius */
export function circle([x, y], radius) {
  const path = new Path2D();
  path.arc(x, y, radius, 0, 2 * Math.PI);
  return path;
}

/** @param {CanvasRenderingContext2D} context @param {string} colour @param {number} density */
function hatching(context, colour, density) {
  const side = Math.round(6 * density);
  const tile = Object.assign(document.createElement("canvas"), { width: side, height: side });
  const pen = /** @type {CanvasRenderingContext2D} */ (tile.getContext("2d"));
  pen.fillStyle = colour;
  pen.fillRect(0, 0, side, side);
  const lines = [0, 1, 2].map((step) => `M${step * side + 1} -1L-1 ${step * side + 1}`).join("");
  stroke(pen, new Path2D(lines), "#22252b40", density);
  const pattern = /** @type {CanvasPattern} */ (context.createPattern(tile, "repeat"));
  pattern.setTransform(new DOMMatrix().scale(1 / density));
  return pattern;
}

export class Painter {
  /** @param {HTMLCanvasElement} canvas @param {Shapes} shapes */
  constructor(canvas, shapes) {
    this.canvas = canvas;
    this.shapes = shapes;
    /** The lines that no edit changes, which are most of the work, drawn once for each view. */
    this.fixedLines = document.createElement("canvas");
    /** @type {View | null} */ this.view = null;
  }

  /** @param {View} view @param {Scene} scene @param {number} density */
  paint(view, scene, density) {
    const { shapes } = this;
    const { now, baseline, colouring, target, marked } = scene;
    if (view !== this.view) this.drawFixedLines(prepared(this.fixedLines, view, density), view);
    this.view = view;
    const context = prepared(this.canvas, view, density);
    this.fill(context, view, scene, density);
    context.drawImage(
      this.fixedLines,
      0,
      0,
      this.fixedLines.width / density,
      this.fixedLines.height / density,
    );
    if (colouring === "change")
      stroke(context, shapes.lines(shapes.borders(baseline.labels), view), "#a2490b", 1);
    const weight = clamp(0.9 + this.divisionSize(view) / 50, 1, 2.2);
    stroke(context, shapes.lines(shapes.borders(now.plan.labels), view), INK, weight);
    stroke(
      context,
      shapes.lines(shapes.outline(unitsOf(now.plan, target)), view),
      "#000",
      weight + 1.3,
    );
    const outline = shapes.lines(shapes.outline(marked), view);
    stroke(context, outline, "#fff", 5);
    stroke(context, outline, "#5b21b6", 2.4);
    this.ring(context, view, now.cutOff, ALARM, []);
    this.ring(context, view, now.overWater, WATER, [5, 3]);
    drawLabels(context, shapes, view, scene);
  }

  /**
   * About how many pixels across the average division is.
   * @param {View} view
   */
  divisionSize(view) {
    const [left, top, right, bottom] = this.shapes.bounds;
    return view.scale * Math.sqrt(((right - left) * (bottom - top)) / this.shapes.units.length);
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {View} view
   * @param {Scene} scene
   * @param {number} density
   */
  fill(context, view, { now, colouring }, density) {
    const { groups, fills } = colouredGroups(now, colouring);
    /** @type {Run[][]} */
    const outlines = fills.map(() => []);
    for (const run of this.shapes.runs) {
      if (run.across < 0 || groups[run.unit] !== groups[run.across])
        outlines[groups[run.unit]].push(run);
    }
    fills.forEach(({ colour, hatched }, group) => {
      context.fillStyle = hatched ? hatching(context, colour, density) : colour;
      context.fill(this.shapes.area(outlines[group], view));
    });
  }

  /** @param {CanvasRenderingContext2D} context @param {View} view */
  drawFixedLines(context, view) {
    const { shapes } = this;
    const size = this.divisionSize(view);
    const faint = `rgba(34, 37, 43, ${clamp(size / 110, 0.07, 0.3)})`;
    stroke(context, shapes.lines(shapes.borders(shapes.units), view), faint, 0.7);
    stroke(
      context,
      shapes.lines(
        shapes.runs.filter(({ across }) => across < 0),
        view,
      ),
      "#6b7079",
      0.6,
    );
    const counties = shapes.lines(shapes.borders(page.units.county), view);
    const weight = clamp(2 + size / 20, 2.4, 5);
    stroke(context, counties, "#fff", weight);
    stroke(context, counties, "#555a63", 0.9, [2, 2.5]);
    for (const ends of page.links) {
      const [from, to] = ends.map((unit) => view.toScreen(shapes.points[unit]));
      stroke(context, new Path2D(`M${from}L${to}`), WATER, 1, [2, 2]);
    }
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {View} view
   * @param {number[][]} pieces
   * @param {string} colour
   * @param {number[]} dashes
   */
  ring(context, view, pieces, colour, dashes) {
    for (const units of pieces.slice(0, MOST_RINGS)) {
      const [left, top, right, bottom] = this.shapes.boxOf(units);
      const radius = (Math.hypot(right - left, bottom - top) * view.scale) / 2;
      const path =
        radius < 24
          ? circle(view.toScreen([(left + right) / 2, (top + bottom) / 2]), radius + 5)
          : this.shapes.lines(this.shapes.outline(units), view);
      stroke(context, path, "#fff", 5);
      stroke(context, path, colour, 2.4, dashes);
    }
  }
}
