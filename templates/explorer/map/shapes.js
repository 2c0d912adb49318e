// The divisions' outlines. Each is cut into runs, with at most one other division across a run.

import { range } from "../lists.js";
import { page } from "../page.js";
import { around, emptyBox, overlap, stretch, union } from "./boxes.js";

/** @param {number[]} steps */
function running(steps) {
  const values = new Int32Array(steps);
  for (let at = 1; at < values.length; at++) values[at] += values[at - 1];
  return values;
}

/**
 * Whether a ray to the right of a point crosses a segment.
 * @param {Point} point
 * @param {number} x1 @param {number} y1 @param {number} x2 @param {number} y2
 */
const crosses = (point, x1, y1, x2, y2) =>
  y1 > point[1] !== y2 > point[1] && point[0] < x1 + ((point[1] - y1) / (y2 - y1)) * (x2 - x1);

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
    /** @type {Map<number, number>} */
    const corners = new Map();
    /** @param {number} at */
    const corner = (at) => {
      const key = this.x[at] * 2 ** 21 + this.y[at];
      return corners.get(key) ?? corners.set(key, corners.size).size - 1;
    };
    let first = 0;
    for (let arc = 0; arc < arcs.a.length; arc++) {
      const unit = arcs.a[arc];
      const across = arcs.b[arc];
      const last = first + arcs.vertices[arc] - 1;
      const box = emptyBox();
      for (let at = first; at <= last; at++) stretch(box, this.x[at], this.y[at]);
      const from = corner(first);
      const to = corner(last);
      this.runs.push({ unit, across, arc, first, last, from, to, box });
      if (across >= 0)
        this.runs.push({
          unit: across,
          across: unit,
          arc,
          first: last,
          last: first,
          from: to,
          to: from,
          box,
        });
      first = last + 1;
    }
    this.cornerCount = corners.size;
    for (const run of this.runs) this.runsOf[run.unit].push(run);
    this.boxes = points.map((point, unit) =>
      union([around(point, 0), ...this.runsOf[unit].map(({ box }) => box)]),
    );
    this.units = range(points.length);
    /** Room for `outline` to work in: the sea, then each division. */
    this.isInside = new Uint8Array(points.length + 1);
    this.bounds = this.boxOf(this.units);
  }

  /** @param {number[]} units */
  boxOf(units) {
    return union(units.map((unit) => this.boxes[unit]));
  }

  /**
   * The divisions that may reach into a box.
   * @param {Box} box
   */
  unitsIn(box) {
    const units = [];
    for (let unit = 0; unit < this.boxes.length; unit++) {
      if (overlap(this.boxes[unit], box)) units.push(unit);
    }
    return units;
  }

  /**
   * The runs around some divisions.
   * @param {number[]} units
   */
  outline(units) {
    const { isInside, runsOf } = this;
    const outline = [];
    for (let at = 0; at < units.length; at++) isInside[units[at] + 1] = 1;
    for (let at = 0; at < units.length; at++) {
      const runs = runsOf[units[at]];
      for (let run = 0; run < runs.length; run++) {
        if (!isInside[runs[run].across + 1]) outline.push(runs[run]);
      }
    }
    isInside.fill(0);
    return outline;
  }

  /**
   * The runs of some divisions that lie between different groups, once each.
   * @param {ArrayLike<number>} groups
   */
  borders(groups, units = this.units) {
    const borders = [];
    for (let at = 0; at < units.length; at++) {
      const runs = this.runsOf[units[at]];
      for (let run = 0; run < runs.length; run++) {
        const { unit, across } = runs[run];
        if (across > unit && groups[unit] !== groups[across]) borders.push(runs[run]);
      }
    }
    return borders;
  }

  /**
   * The divisions within `radius` of a point; with no radius, the one under it.
   * @param {Point} point
   */
  unitsNear(point, radius = 0) {
    return this.unitsIn(around(point, radius)).filter((unit) => this.reaches(unit, point, radius));
  }

  /** @param {number} unit @param {Point} point @param {number} radius */
  reaches(unit, point, radius) {
    const { x, y } = this;
    let isInside = false;
    for (const { first, last } of this.runsOf[unit]) {
      for (let at = Math.min(first, last); at < Math.max(first, last); at++) {
        if ((x[at] - point[0]) ** 2 + (y[at] - point[1]) ** 2 < radius ** 2) return true;
        if (crosses(point, x[at], y[at], x[at + 1], y[at + 1])) isInside = !isInside;
      }
    }
    return isInside;
  }

  /**
   * The divisions whose inner points a loop encloses.
   * @param {Point[]} loop
   */
  unitsWithin(loop) {
    return this.unitsIn(union(loop.map((point) => around(point, 0)))).filter((unit) => {
      let isInside = false;
      for (let at = 0; at < loop.length; at++) {
        const from = loop[at];
        const to = loop[(at + 1) % loop.length];
        if (crosses(this.points[unit], from[0], from[1], to[0], to[1])) isInside = !isInside;
      }
      return isInside;
    });
  }
}
