// Names on the map: as many as fit without touching, the largest places first.

import { highest, largest, ranked, remembering, splitBy, sumAt } from "../lists.js";
import { page } from "../page.js";
import { signedPercentage } from "../words.js";
import { around, overlap, union } from "./boxes.js";
import { circle, stroke } from "./pens.js";

const FAMILY = '"Source Sans Pro", system-ui, sans-serif';
const HALO = "#ffffffb8";
const LINE = 13;
const LONGEST_LINE = 24;
const PIXELS_A_TOWN = 17000;
const PIXELS_A_NAMED_DIVISION = 5000;
/** With fewer divisions in view, constituencies' names have the room to be larger. */
const CLOSE_UP = 450;

/** @typedef {{ font: string, colour: string }} Style */

const wrapped = remembering((name) => {
  const breaks = [...name.matchAll(/[ -]/g)].map(({ index = 0 }) => index + 1);
  const [at] = ranked(breaks, (each) => -Math.abs(each - name.length / 2));
  const lines = name.length > 9 && at ? [name.slice(0, at).trim(), name.slice(at)] : [name];
  return lines.map((line) =>
    line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE - 1)}…` : line,
  );
});

export class Lettering {
  /** @param {CanvasRenderingContext2D} context @param {Shapes} shapes @param {View} view */
  constructor(context, shapes, view) {
    this.context = context;
    this.view = view;
    this.pixels = shapes.points.map((point) => view.toScreen(point));
    this.seen = shapes.units.filter((unit) => overlap(around(this.pixels[unit], 0), view.screen));
    /** About how many pixels each division covers. */
    this.room = shapes.boxes.map(
      ([left, top, right, bottom]) => 0.55 * (right - left) * (bottom - top) * view.scale ** 2,
    );
    this.named = this.seen.filter((unit) => this.room[unit] > PIXELS_A_NAMED_DIVISION);
    this.towns = page.towns
      .flatMap(({ name, point }) =>
        point && overlap(around(point, 0), view.box)
          ? [{ name: name.replace(/ (city )?and suburbs$/, ""), dot: view.toScreen(point) }]
          : [],
      )
      .slice(0, (view.width * view.height) / PIXELS_A_TOWN);
    this.size = view.width < 500 ? 10.5 : 12.5;
    /** @type {Map<string, number>} */ this.widths = new Map();
    /** @type {Map<string, Point[]>} */ this.middles = new Map();
    /** @type {Mark[]} */ this.placed = [];
  }

  /** @param {Scene} scene */
  marks(scene) {
    this.placed = [];
    this.nameConstituencies(scene);
    this.nameTowns();
    const style = { font: `400 11px ${FAMILY}`, colour: "#555a63" };
    for (const unit of this.named) {
      this.place(style, wrapped(page.units.names[unit]), [this.pixels[unit]]);
    }
    return this.placed;
  }

  /** @param {Scene} scene */
  nameConstituencies({ now, colouring }) {
    const { seen, room } = this;
    const style = {
      font: `600 ${this.size + (seen.length < CLOSE_UP ? 2 : 0)}px ${FAMILY}`,
      colour: "#16181d",
    };
    /** @param {number[]} units */
    const roomIn = (units) => sumAt(room, units);
    for (const units of ranked(splitBy(now.plan.labels, seen), roomIn)) {
      const [label, size] = [now.plan.labels[units[0]], roomIn(units)];
      const name = wrapped(now.plan.constituencies[label].name);
      const figure = colouring === "variance" ? [signedPercentage(now.variances[label], 1)] : [];
      const lines = [[...name, ...figure], figure].find(
        (each) => each.length && size > 0.75 * this.widthOf(style, each) * each.length * LINE,
      );
      if (!lines) continue;
      this.place(style, lines, this.middleOf(units, size));
    }
  }

  /**
   * The points of the ten divisions nearest the middle.
   * @param {number[]} units
   * @param {number} size
   */
  middleOf(units, size) {
    const { room, pixels } = this;
    const key = `${units.length} ${units[0]} ${size}`;
    const known = this.middles.get(key);
    if (known) return known;
    let [x, y] = [0, 0];
    for (const unit of units) {
      x += (pixels[unit][0] * room[unit]) / size;
      y += (pixels[unit][1] * room[unit]) / size;
    }
    const spots = units.map((unit) => pixels[unit]);
    const middle = highest(spots, 10, (spot) => -((spot[0] - x) ** 2 + (spot[1] - y) ** 2));
    this.middles.set(key, middle);
    return middle;
  }

  nameTowns() {
    const style = { font: `400 ${this.size}px ${FAMILY}`, colour: "#33373f" };
    for (const { name, dot } of this.towns) {
      const [x, y] = dot;
      const aside = this.widthOf(style, [name]) / 2 + 5;
      /** @type {Point[]} */
      const spots = [
        [x + aside, y],
        [x - aside, y],
        [x, y - 10],
        [x, y + 11],
      ];
      if (this.isFree(around(dot, 2))) this.place(style, [name], spots, dot);
    }
  }

  /** @param {Style} style @param {string[]} lines */
  widthOf({ font }, lines) {
    const key = `${font} ${lines.join("\n")}`;
    if (!this.widths.has(key)) {
      this.context.font = font;
      this.widths.set(key, largest(lines.map((line) => this.context.measureText(line).width)));
    }
    return this.widths.get(key) ?? 0;
  }

  /** @param {Box} box */
  isFree(box) {
    const isOnScreen =
      box[0] > 0 && box[1] > 0 && box[2] < this.view.width && box[3] < this.view.height;
    return isOnScreen && !this.placed.some((other) => overlap(box, other.box));
  }

  /**
   * At the first of the spots that is free.
   * @param {Style} style
   * @param {string[]} lines
   * @param {Point[]} spots
   * @param {Point} [dot]
   */
  place(style, lines, spots, dot) {
    const [across, down] = [this.widthOf(style, lines) / 2 + 2, (lines.length * LINE) / 2 + 1];
    /** @param {Point} spot @returns {Box} */
    const boxAt = ([x, y]) => [x - across, y - down, x + across, y + down];
    const spot = spots.find((each) => this.isFree(boxAt(each)));
    if (!spot) return;
    this.placed.push({
      key: `${style.font} ${spot} ${lines.join("\n")}`,
      box: union([boxAt(spot), around(dot ?? spot, 2)]),
      draw: () => this.write(style, lines, spot, dot),
    });
  }

  /** @param {Style} style @param {string[]} lines @param {Point} spot @param {Point} [dot] */
  write({ font, colour }, lines, [x, y], dot) {
    const { context } = this;
    Object.assign(context, {
      font,
      fillStyle: colour,
      textAlign: "center",
      textBaseline: "middle",
    });
    Object.assign(context, { strokeStyle: HALO, lineWidth: 2.6, lineJoin: "round" });
    lines.forEach((line, row) => {
      const middle = y + (row - (lines.length - 1) / 2) * LINE;
      context.strokeText(line, x, middle);
      context.fillText(line, x, middle);
    });
    if (!dot) return;
    stroke(context, circle(dot, 2.1), HALO, 2.6);
    context.fill(circle(dot, 2.1));
  }
}
