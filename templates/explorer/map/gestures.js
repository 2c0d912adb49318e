// Mouse, finger and keys on the map.

import { moveUnits } from "../editing/moves.js";
import { divisionPlace, widened } from "../editing/places.js";
import { page } from "../page.js";
import { byId, element, fill, on } from "../panels/dom.js";
import { announce, tell } from "../panels/messages.js";
import { people } from "../words.js";

const TAP_PIXELS = 5;
const KEY_PIXELS = 40;
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
/** @type {Record<string, number>} */
const ZOOM_KEYS = { "+": 1.6, "=": 1.6, "-": 1 / 1.6 };

/** @param {Point} a @param {Point} b */
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @param {Point} a @param {Point} b @returns {Point} */
const between = (a, b, share = 0.5) => [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share];

export class Gestures {
  /** @param {Store} store @param {MapView} map */
  constructor(store, map) {
    this.store = store;
    this.map = map;
    /** @type {Map<number, Point>} */ this.pointers = new Map();
    /** @type {{ tool: Tool | "pan", path: Point[], isDrag: boolean } | null} */ this.press = null;
    const surface = map.element;
    on(surface, "pointerdown", (event) => this.down(event));
    on(surface, "pointermove", (event) => this.move(event));
    on(surface, "pointerup", (event) => this.up(event));
    on(surface, "pointercancel", (event) => this.up(event));
    on(surface, "pointerleave", () => this.hover(null));
    on(surface, "keydown", (event) => this.key(event));
    on(surface, "contextmenu", (event) => event.preventDefault());
    on(surface, "wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 5 : 1);
      this.hover(null);
      map.drag(this.pixelOf(event), this.pixelOf(event), Math.exp(-pixels / 400));
    });
  }

  get brushRadius() {
    return byId("brush-size", HTMLInputElement).valueAsNumber;
  }

  /** @param {MouseEvent} event @returns {Point} */
  pixelOf({ clientX, clientY }) {
    const { left, top } = this.map.element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  /** @param {PointerEvent} event */
  down(event) {
    const pixel = this.pixelOf(event);
    this.map.element.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, pixel);
    const pans = this.pointers.size > 1 || event.button > 0 || event.shiftKey;
    this.press = { tool: pans ? "pan" : this.store.choices.tool, path: [pixel], isDrag: pans };
  }

  /** @param {PointerEvent} event */
  move(event) {
    const { press, map } = this;
    const [pixel, last] = [this.pixelOf(event), this.pointers.get(event.pointerId)];
    if (!press || !last) return this.hover(pixel);
    if (!press.isDrag && distance(pixel, last) < TAP_PIXELS) return;
    press.isDrag = true;
    byId("tooltip").hidden = true;
    const [, other] = [...this.pointers].find(([id]) => id !== event.pointerId) ?? [];
    this.pointers.set(event.pointerId, pixel);
    if (other) {
      map.drag(
        between(last, other),
        between(pixel, other),
        (distance(pixel, other) + 1) / (distance(last, other) + 1),
      );
    } else if (press.tool === "brush") {
      this.brush(last, pixel, press);
      map.sketch({ brush: [pixel, this.brushRadius] });
    } else if (press.tool === "lasso") {
      press.path.push(pixel);
      map.sketch({ loop: press.path });
    } else map.drag(last, pixel);
  }

  /** @param {PointerEvent} event */
  up(event) {
    const { press, map } = this;
    this.pointers.delete(event.pointerId);
    if (this.pointers.size || !press) return;
    this.press = null;
    this.hover(null);
    if (event.type === "pointercancel") return;
    if (!press.isDrag) this.tap(press.path[0]);
    else if (press.tool === "lasso") {
      this.take(
        map.shapes.unitsWithin(press.path.map((pixel) => map.view.toMap(pixel))),
        press.path[0],
      );
    }
  }

  /** @param {Point} pixel */
  tap(pixel) {
    const { tool } = this.store.choices;
    const unit = this.map.unitAt(pixel);
    if (tool === "look") this.store.choose({ place: unit < 0 ? null : divisionPlace(unit) });
    else if (tool === "brush") this.brush(pixel, pixel, null);
    else if (unit >= 0) this.take([unit], pixel);
  }

  /** @param {Point} from @param {Point} to @param {unknown} gesture */
  brush(from, to, gesture) {
    const { view, shapes } = this.map;
    const radius = this.brushRadius;
    const steps = Math.ceil(distance(from, to) / radius) || 1;
    const dabs = Array.from({ length: steps + 1 }, (_, step) =>
      view.toMap(between(from, to, step / steps)),
    );
    this.take(
      [...new Set(dabs.flatMap((point) => shapes.unitsNear(point, radius / view.scale)))],
      from,
      gesture,
    );
  }

  /**
   * With no constituency chosen, the one where the gesture began is.
   * @param {number[]} units
   * @param {Point} start
   * @param {unknown} gesture
   */
  take(units, start, gesture = null) {
    const { store } = this;
    if (store.choices.target >= 0) {
      moveUnits(store, widened(units, store.choices.scope), store.choices.target, gesture);
      return;
    }
    const target = store.plan.labels[this.map.unitAt(start)];
    if (target === undefined) return tell("First choose the constituency to move divisions into.");
    store.choose({ target });
    tell(`Divisions will now move into ${store.plan.constituencies[target].name}.`);
    if (store.choices.tool === "lasso") this.take(units, start);
  }

  /** @param {number} unit */
  describe(unit) {
    const { constituencies, labels } = this.store.plan;
    return [
      page.units.names[unit],
      `${constituencies[labels[unit]].name} · ${people(page.units.population[unit])}`,
    ];
  }

  /** @param {Point | null} pixel */
  hover(pixel) {
    const { tool, scope } = this.store.choices;
    const unit = pixel ? this.map.unitAt(pixel) : -1;
    const tooltip = byId("tooltip");
    tooltip.hidden = unit < 0;
    if (pixel && tool === "brush") this.map.sketch({ brush: [pixel, this.brushRadius] });
    else
      this.map.sketch({
        units: unit < 0 ? [] : widened([unit], tool === "look" ? "division" : scope),
      });
    if (!pixel || unit < 0) return;
    const [name, detail] = this.describe(unit);
    fill(tooltip, element("b", {}, name), detail);
    const [x, y] = pixel;
    const shift = x > this.map.view.width / 2 ? "calc(-100% - 14px)" : "14px";
    const lift = y > 70 ? "-120%" : "18px";
    tooltip.style.transform = `translate(${x}px, ${y}px) translate(${shift}, ${lift})`;
  }

  /**
   * The keys act at the middle of the map, where a cross shows.
   * @param {KeyboardEvent} event
   */
  key(event) {
    const { map } = this;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const [x, y] = map.middle;
    if (event.key in ARROWS) {
      const [across, down] = ARROWS[event.key].map(
        (way) => way * (event.shiftKey ? KEY_PIXELS / 8 : KEY_PIXELS),
      );
      map.drag([x, y], [x + across, y + down]);
    } else if (event.key in ZOOM_KEYS) map.zoom(ZOOM_KEYS[event.key]);
    else if (event.key === "Home") map.showAll();
    else if (event.key === "Enter" || event.key === " ") this.tap([x, y]);
    else return;
    event.preventDefault();
    this.hover([x, y]);
    const unit = map.unitAt([x, y]);
    announce(unit < 0 ? "Off the map" : this.describe(unit).join(", "));
  }
}
