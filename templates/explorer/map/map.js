// The map on the screen: what is in view, and when to draw it again.

import { clamp } from "../lists.js";
import { byId } from "../panels/dom.js";
import { overlap } from "./boxes.js";
import { Painter } from "./painter.js";
import { prepared, stroke } from "./pens.js";
import { Shapes } from "./shapes.js";
import { Tracing } from "./tracing.js";
import { View } from "./view.js";

const WHOLE_SHARE = 0.94;
const CLOSEST_SCALE = 3;
const SETTLE_MS = 90;

export class MapView {
  /** @param {Store} store */
  constructor(store) {
    this.store = store;
    this.element = byId("map");
    this.shapes = new Shapes();
    this.canvas = byId("map-plan", HTMLCanvasElement);
    /** @type {Painter | null} */ this.painter = null;
    this.overlay = byId("map-overlay", HTMLCanvasElement);
    this.view = this.fitting(this.shapes.bounds, WHOLE_SHARE);
    this.isWhole = true;
    this.timer = 0;
    store.watch(() => this.paint());
    new ResizeObserver(() => this.resize()).observe(this.element);
  }

  /** @param {Box} box @param {number} share */
  fitting(box, share) {
    return View.fitting(this.element.clientWidth || 1, this.element.clientHeight || 1, box, share);
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!width || !height || (width === this.view.width && height === this.view.height)) return;
    if (this.isWhole) this.showAll();
    else this.moveTo(new View(width, height, this.view.centre, this.view.scale));
    this.paint();
  }

  paint() {
    const { now, baseline, choices } = this.store;
    clearTimeout(this.timer);
    if (this.painter?.view !== this.view)
      this.painter = new Painter(this.canvas, this.shapes, this.view, density());
    this.painter.paint({ now, baseline, ...choices });
    this.canvas.style.transform = "";
  }

  /**
   * Slides and stretches the last picture at once, and draws a sharp one when movement stops.
   * @param {View} view
   */
  moveTo({ width, height, centre, scale }) {
    const [left, top, right, bottom] = this.shapes.bounds;
    this.view = new View(
      width,
      height,
      [clamp(centre[0], left, right), clamp(centre[1], top, bottom)],
      scale,
    );
    this.isWhole = false;
    const drawn = this.painter?.view ?? this.view;
    const [x, y] = this.view.toScreen([drawn.box[0], drawn.box[1]]);
    this.canvas.style.transform = `translate(${x}px, ${y}px) scale(${scale / drawn.scale})`;
    this.sketch({});
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.paint(), SETTLE_MS);
  }

  /** @param {Point} from @param {Point} to */
  drag(from, to, zoom = 1) {
    const widest = this.fitting(this.shapes.bounds, 0.6).scale;
    this.moveTo(this.view.dragged(from, to, clamp(this.view.scale * zoom, widest, CLOSEST_SCALE)));
  }

  /** @returns {Point} */
  get middle() {
    return [this.view.width / 2, this.view.height / 2];
  }

  /** @param {number} factor */
  zoom(factor) {
    this.drag(this.middle, this.middle, factor);
  }

  showAll() {
    this.moveTo(this.fitting(this.shapes.bounds, WHOLE_SHARE));
    this.isWhole = true;
  }

  /**
   * With some surroundings, and more of them for a small place.
   * @param {number[]} units
   */
  zoomTo(units, scroll = true) {
    if (!units.length) return;
    const share = clamp(0.16 + 0.07 * Math.sqrt(units.length), 0, 0.75);
    const { width, height, centre, scale } = this.fitting(this.shapes.boxOf(units), share);
    const widest = this.fitting(this.shapes.bounds, WHOLE_SHARE).scale;
    if (scale <= widest) this.showAll();
    else this.moveTo(new View(width, height, centre, Math.min(scale, CLOSEST_SCALE)));
    this.paint();
    if (scroll) this.element.scrollIntoView({ block: "nearest" });
  }

  /**
   * Zooms only if the divisions are out of view, or too small to see.
   * @param {number[]} units
   */
  reveal(units) {
    const box = this.shapes.boxOf(units);
    if (!overlap(box, this.view.box) || (box[2] - box[0]) * this.view.scale < 40)
      this.zoomTo(units, false);
  }

  /**
   * The division at a pixel, or just beside it, or -1.
   * @param {Point} pixel
   */
  unitAt(pixel) {
    const point = this.view.toMap(pixel);
    return (
      this.shapes.unitsNear(point)[0] ?? this.shapes.unitsNear(point, 6 / this.view.scale)[0] ?? -1
    );
  }

  /** The painter's, unless the map has moved since. */
  tracing() {
    return this.painter?.view === this.view
      ? this.painter.tracing
      : new Tracing(this.shapes, this.view);
  }

  /**
   * Draws what follows the pointer.
   * @param {{ units?: number[], loop?: Point[], brush?: [Point, number] }} marks
   */
  sketch({ units = [], loop, brush }) {
    const ring = byId("brush-ring");
    ring.hidden = !brush;
    if (brush) {
      const [[x, y], radius] = brush;
      ring.style.width = `${2 * radius}px`;
      ring.style.translate = `${x - radius}px ${y - radius}px`;
    }
    // Hiding the canvas costs less than wiping it.
    if (this.overlay.classList.toggle("blank", !units.length && !loop)) return;
    const context = prepared(this.overlay, this.view, density());
    const path = loop
      ? new Path2D(`M${loop.join("L")}Z`)
      : this.tracing().area(this.shapes.outline(units), this.view.box);
    context.clearRect(0, 0, this.view.width + 1, this.view.height + 1);
    context.fillStyle = "#ffffff66";
    context.fill(path);
    stroke(context, path, "#16181d", 1, loop ? [5, 4] : []);
  }
}

/** Finer than this costs time, and shows nothing more. */
const density = () => Math.min(devicePixelRatio, 2);
