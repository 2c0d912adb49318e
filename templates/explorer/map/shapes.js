// The divisions' outlines. Each is cut into runs, with at most one other division across a run.

import { range } from "../lists.js";
import { page } from "../page.js";
import { around, emptyBox, overlap, stretch, union } from "./boxes.js";

/** @param {number[]} steps */
function running(steps) {
  const values = Int32Array.from(steps);
  for (let at = 1; at < values.length; at++) values[at] += values[at - 1];
  return values;
}

/**
 * Whether a ray to the right of a point crosses a segment.
 * @param {Point} point
 * @param {Point} from
 * @param {Point} to
 */
const crosses = ([x, y], [x1, y1], [x2, y2]) =>
  y1 > y !== y2 > y && x < x1 + ((y - y1) / (y2 - y1)) * (x2 - x1);

export class Shapes {
  constructor() {
    const { xSteps, ySteps, arcs, points } = page.shapes;
    this.x = running(xSteps);
    this.y = running(ySteps);
    /** A point inside each division. */
    this.points = points;
    /** @type {Run[][]} */
    this.runsOf = points.map(() => []);
    /** @type {Run[]} */
    this.runs = [];
    let first = 0;
    for (const [unit, across, length] of arcs) {
      const [last, box] = [first + length - 1, emptyBox()];
      for (let at = first; at <= last; at++) stretch(box, this.x[at], this.y[at]);
      this.runs.push({ unit, across, first, last, box });
      if (across >= 0)
        this.runs.push({ unit: across, across: unit, first: last, last: first, box });
      first = last + 1;
    }
    for (const run of this.runs) this.runsOf[run.unit].push(run);
    this.boxes = points.map((point, unit) =>
      union([around(point, 0), ...this.runsOf[unit].map(({ box }) => box)]),
    );
    this.units = range(points.length);
    this.bounds = this.boxOf(this.units);
  }

  /** @param {number[]} units */
  boxOf(units) {
    return union(units.map((unit) => this.boxes[unit]));
  }

  /**
   * The runs around some divisions.
   * @param {number[]} units
   */
  outline(units) {
    const inside = new Set(units);
    return units.flatMap((unit) => this.runsOf[unit].filter(({ across }) => !inside.has(across)));
  }

  /**
   * The runs between divisions of different groups, once each.
   * @param {ArrayLike<number>} groups
   */
  borders(groups) {
    return this.runs.filter(({ unit, across }) => across > unit && groups[unit] !== groups[across]);
  }

  /**
   * The divisions within `radius` of a point; with no radius, the one under it.
   * @param {Point} point
   */
  unitsNear(point, radius = 0) {
    const [x, y] = point;
    const reach = around(point, radius);
    return this.units.filter((unit) => {
      if (!overlap(this.boxes[unit], reach)) return false;
      let isInside = false;
      for (const { first, last } of this.runsOf[unit]) {
        for (let at = Math.min(first, last); at < Math.max(first, last); at++) {
          if (Math.hypot(this.x[at] - x, this.y[at] - y) < radius) return true;
          if (crosses(point, [this.x[at], this.y[at]], [this.x[at + 1], this.y[at + 1]]))
            isInside = !isInside;
        }
      }
      return isInside;
    });
  }

  /**
   * The divisions whose inner points a loop encloses.
   * @param {Point[]} loop
   */
  unitsWithin(loop) {
    return this.units.filter(
      (unit) =>
        loop.filter((from, at) => crosses(this.points[unit], from, loop[(at + 1) % loop.length]))
          .length % 2,
    );
  }

  /**
   * Open lines, for stroking.
   * @param {Run[]} runs
   * @param {View} view
   */
  lines(runs, view) {
    const path = new Path2D();
    for (const run of runs) {
      if (!overlap(run.box, view.shown)) continue;
      path.moveTo(...view.toScreen([this.x[run.first], this.y[run.first]]));
      this.trace(path, run, view);
    }
    return path;
  }

  /**
   * Closed loops, for filling: far less work than each division alone.
   * @param {Run[]} outline
   * @param {View} view
   */
  area(outline, view) {
    /** @param {number} at */
    const corner = (at) => this.x[at] * 2 ** 21 + this.y[at];
    /** @type {Map<number, Run[]>} */
    const leaving = new Map();
    for (const run of outline) {
      if (!leaving.get(corner(run.first))?.push(run)) leaving.set(corner(run.first), [run]);
    }
    const path = new Path2D();
    for (const starts of leaving.values()) {
      for (let start = starts.pop(); start; start = starts.pop()) {
        path.moveTo(...view.toScreen([this.x[start.first], this.y[start.first]]));
        /** @type {Run | undefined} */
        let run = start;
        for (; run; run = leaving.get(corner(run.last))?.pop()) this.trace(path, run, view);
      }
    }
    return path;
  }

  /**
   * Leaves out detail that is too fine to see, or out of view.
   * @param {Path2D} path
   * @param {Run} run
   * @param {View} view
   */
  trace(path, { first, last, box }, view) {
    const { x, y } = this;
    const [left, top] = view.box;
    const grain = 1.5 / view.scale;
    let drawn = first;
    const step = Math.sign(last - first);
    for (let at = overlap(box, view.shown) ? first + step : last; at !== last + step; at += step) {
      if (at !== last && Math.abs(x[at] - x[drawn]) + Math.abs(y[at] - y[drawn]) < grain) continue;
      path.lineTo((x[at] - left) * view.scale, (y[at] - top) * view.scale);
      drawn = at;
    }
  }
}
