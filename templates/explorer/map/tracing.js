// Runs as paths on the screen, without the detail that is too fine to see or out of view.

import { overlap } from "./boxes.js";

/** In pixels. */
const GRAIN = 1.5;

export class Tracing {
  /** @param {Shapes} shapes @param {View} view */
  constructor(shapes, view) {
    this.shapes = shapes;
    this.view = view;
    /** @type {(number[] | undefined)[]} Each arc's x and y in turn, once it has been drawn. */
    this.pixels = new Array(shapes.runs.length).fill(undefined);
  }

  /**
   * Open lines, for stroking.
   * @param {Run[]} runs
   * @param {Box} shown The part of the map that has to be drawn.
   */
  lines(runs, shown) {
    const path = new Path2D();
    for (let at = 0; at < runs.length; at++) {
      if (overlap(runs[at].box, shown)) this.trace(path, runs[at], shown, true);
    }
    return path;
  }

  /**
   * Closed loops, for filling: far less work than each division alone.
   * @param {Run[]} outline
   * @param {Box} shown
   */
  area(outline, shown) {
    const { x, y } = this.shapes;
    /** @type {Map<number, Run[]>} */
    const leaving = new Map();
    for (let at = 0; at < outline.length; at++) {
      const corner = x[outline[at].first] * 2 ** 21 + y[outline[at].first];
      if (!leaving.get(corner)?.push(outline[at])) leaving.set(corner, [outline[at]]);
    }
    const path = new Path2D();
    for (const starts of leaving.values()) {
      for (let start = starts.pop(); start; start = starts.pop()) {
        /** @type {Run | undefined} */
        let run = start;
        for (; run; run = leaving.get(x[run.last] * 2 ** 21 + y[run.last])?.pop()) {
          this.trace(path, run, shown, run === start);
        }
      }
    }
    return path;
  }

  /** @param {Path2D} path @param {Run} run @param {Box} shown @param {boolean} isStart */
  trace(path, run, shown, isStart) {
    const pixels = this.pixels[run.arc] ?? this.simplify(run);
    const from = run.first < run.last ? 0 : pixels.length - 2;
    const to = pixels.length - 2 - from;
    const step = overlap(run.box, shown) ? 2 * Math.sign(to - from) : to - from;
    if (isStart) path.moveTo(pixels[from], pixels[from + 1]);
    for (let at = from + step; at !== to + step; at += step)
      path.lineTo(pixels[at], pixels[at + 1]);
  }

  /** @param {Run} run */
  simplify(run) {
    const { x, y } = this.shapes;
    const { box, scale } = this.view;
    const first = Math.min(run.first, run.last);
    const last = Math.max(run.first, run.last);
    const pixels = [];
    for (let at = first, drawn = first; at <= last; at++) {
      const gap = Math.abs(x[at] - x[drawn]) + Math.abs(y[at] - y[drawn]);
      if (at !== first && at !== last && gap * scale < GRAIN) continue;
      pixels.push((x[at] - box[0]) * scale, (y[at] - box[1]) * scale);
      drawn = at;
    }
    return (this.pixels[run.arc] = pixels);
  }
}
