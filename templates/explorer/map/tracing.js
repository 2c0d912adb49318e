// Runs as paths on the screen, without the detail that is too fine to see or out of view.

import { overlap } from "./boxes.js";

/** In pixels: how far a line may stray from the true one. */
const TOLERANCE = 0.6;

export class Tracing {
  /** @param {Shapes} shapes @param {View} view */
  constructor(shapes, view) {
    this.shapes = shapes;
    this.view = view;
    /** @type {(number[] | undefined)[]} Each arc's x and y in turn, once it has been drawn. */
    this.pixels = new Array(shapes.runs.length).fill(undefined);
    this.leaving = new Int32Array(shapes.cornerCount).fill(-1);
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
    const { leaving } = this;
    // An islet of two points has nothing to fill.
    const runs = outline.filter((run) => run.from !== run.to || this.pixelsOf(run).length > 6);
    // For each corner, a list of the runs that leave it. Tracing the loops empties the lists again.
    const next = new Int32Array(runs.length);
    for (let at = 0; at < runs.length; at++) {
      next[at] = leaving[runs[at].from];
      leaving[runs[at].from] = at;
    }
    const path = new Path2D();
    for (let start = 0; start < runs.length; start++) {
      let isStart = true;
      for (let corner = runs[start].from; leaving[corner] >= 0; isStart = false) {
        const at = leaving[corner];
        leaving[corner] = next[at];
        this.trace(path, runs[at], shown, isStart);
        corner = runs[at].to;
      }
    }
    return path;
  }

  /** @param {Path2D} path @param {Run} run @param {Box} shown @param {boolean} isStart */
  trace(path, run, shown, isStart) {
    const pixels = this.pixelsOf(run);
    const from = run.first < run.last ? 0 : pixels.length - 2;
    const to = pixels.length - 2 - from;
    const step = overlap(run.box, shown) ? 2 * Math.sign(to - from) : to - from;
    if (isStart) path.moveTo(pixels[from], pixels[from + 1]);
    for (let at = from + step; at !== to + step; at += step)
      path.lineTo(pixels[at], pixels[at + 1]);
  }

  /** @param {Run} run */
  pixelsOf(run) {
    return this.pixels[run.arc] ?? this.simplify(run);
  }

  /**
   * By Douglas and Peucker's method: a segment is split at the furthest vertex until none is far.
   * @param {Run} run
   */
  simplify(run) {
    const { x, y } = this.shapes;
    const { box, scale } = this.view;
    let from = Math.min(run.first, run.last);
    const ends = [Math.max(run.first, run.last)];
    const pixels = [(x[from] - box[0]) * scale, (y[from] - box[1]) * scale];
    while (ends.length) {
      const to = ends[ends.length - 1];
      const split = furthest(x, y, from, to, TOLERANCE / scale);
      if (split >= 0) ends.push(split);
      else {
        pixels.push((x[to] - box[0]) * scale, (y[to] - box[1]) * scale);
        from = to;
        ends.pop();
      }
    }
    return (this.pixels[run.arc] = pixels);
  }
}

/**
 * The vertex between two that is furthest from the segment that joins them; -1 if all are near.
 * @param {Int32Array} x @param {Int32Array} y
 * @param {number} from @param {number} to @param {number} near
 */
function furthest(x, y, from, to, near) {
  const across = x[to] - x[from];
  const down = y[to] - y[from];
  const inverse = 1 / (across * across + down * down + 1e-9);
  let found = -1;
  let most = near * near;
  for (let at = from + 1; at < to; at++) {
    const dx = x[at] - x[from];
    const dy = y[at] - y[from];
    const share = Math.min(Math.max((dx * across + dy * down) * inverse, 0), 1);
    const gap = (dx - share * across) ** 2 + (dy - share * down) ** 2;
    if (gap <= most) continue;
    most = gap;
    found = at;
  }
  return found;
}
