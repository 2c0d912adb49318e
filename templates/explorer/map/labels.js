// Names on the map: as many as fit without touching, the largest places first.

import { grouped, largest, ranked, sum } from "../lists.js";
import { page } from "../page.js";
import { signedPercentage } from "../words.js";
import { overlap } from "./shapes.js";

const FONT = '"Source Sans Pro", system-ui, sans-serif';
const LINE = 13;
const PIXELS_A_TOWN = 17000;
/** With fewer divisions in view, constituencies' names have the room to be larger. */
const CLOSE_UP = 450;
const LONGEST_LINE = 24;

/** @param {string} name */
function wrapped(name) {
  const breaks = [...name.matchAll(/[ -]/g)].map(({ index = 0 }) => index + 1);
  const [at] = ranked(breaks, (each) => -Math.abs(each - name.length / 2));
  const lines = name.length > 9 && at ? [name.slice(0, at).trim(), name.slice(at)] : [name];
  return lines.map((line) =>
    line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE - 1)}…` : line,
  );
}

class Lettering {
  /** @param {CanvasRenderingContext2D} context @param {View} view */
  constructor(context, view) {
    this.context = context;
    this.view = view;
    /** @type {Box[]} */ this.taken = [];
    context.textAlign = "center";
    context.textBaseline = "middle";
  }

  /** @param {string} font @param {string} colour */
  style(font, colour) {
    Object.assign(this.context, {
      font: `${font} ${FONT}`,
      fillStyle: colour,
      strokeStyle: "#ffffffb8",
      lineWidth: 2.6,
    });
  }

  /** @param {string[]} lines */
  widthOf(lines) {
    return largest(lines.map((line) => this.context.measureText(line).width));
  }

  /**
   * Writes at the first of the spots that is free.
   * @param {string[]} lines
   * @param {Point[]} spots
   */
  write(lines, spots) {
    const [across, down] = [this.widthOf(lines) / 2 + 2, (lines.length * LINE) / 2 + 1];
    for (const [x, y] of spots) {
      /** @type {Box} */
      const box = [x - across, y - down, x + across, y + down];
      const isOnScreen =
        box[0] > 0 && box[1] > 0 && box[2] < this.view.width && box[3] < this.view.height;
      if (!isOnScreen || this.taken.some((other) => overlap(box, other))) continue;
      this.taken.push(box);
      lines.forEach((line, row) => {
        const middle = y + (row - (lines.length - 1) / 2) * LINE;
        this.context.strokeText(line, x, middle);
        this.context.fillText(line, x, middle);
      });
      return true;
    }
    return false;
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Shapes} shapes
 * @param {View} view
 * @param {Scene} scene
 */
export function drawLabels(context, shapes, view, { now, colouring }) {
  const lettering = new Lettering(context, view);
  /** @param {Point} point */
  const isSeen = ([x, y]) => overlap([x, y, x, y], view.box);
  const seen = shapes.units.filter((unit) => isSeen(shapes.points[unit]));
  /**
   * About how many pixels a division covers.
   * @param {number} unit
   */
  const room = (unit) => {
    const [left, top, right, bottom] = shapes.boxes[unit];
    return 0.55 * (right - left) * (bottom - top) * view.scale ** 2;
  };

  const isClose = seen.length < CLOSE_UP;
  lettering.style(`600 ${(view.width < 500 ? 10.5 : 12.5) + (isClose ? 2 : 0)}px`, "#16181d");
  const parts = grouped(seen, (unit) => now.plan.labels[unit]).map((units) => ({
    units,
    size: sum(units.map(room)),
  }));
  for (const { units, size } of ranked(parts, (part) => part.size)) {
    const label = now.plan.labels[units[0]];
    const name = wrapped(now.plan.constituencies[label].name);
    const figure = colouring === "variance" ? [signedPercentage(now.variances[label], 1)] : [];
    const lines = [[...name, ...figure], figure].find(
      (each) => size > 0.75 * lettering.widthOf(each) * each.length * LINE,
    );
    if (!lines) continue;
    const [x, y] = [0, 1].map(
      (axis) => sum(units.map((unit) => shapes.points[unit][axis] * room(unit))) / size,
    );
    const central = ranked(
      units,
      (unit) => -Math.hypot(shapes.points[unit][0] - x, shapes.points[unit][1] - y),
    );
    lettering.write(
      lines,
      central.slice(0, 10).map((unit) => view.toScreen(shapes.points[unit])),
    );
  }

  lettering.style(`400 ${view.width < 500 ? 10.5 : 12}px`, "#33373f");
  const towns = page.towns.filter(({ point }) => point && isSeen(point));
  for (const town of towns.slice(0, (view.width * view.height) / PIXELS_A_TOWN)) {
    const name = town.name.replace(/ (city )?and suburbs$/, "");
    const [x, y] = view.toScreen(town.point ?? [0, 0]);
    const aside = lettering.widthOf([name]) / 2 + 5;
    if (lettering.taken.some((box) => overlap(box, [x - 2, y - 2, x + 2, y + 2]))) continue;
    if (
      !lettering.write(
        [name],
        [
          [x + aside, y],
          [x - aside, y],
          [x, y - 10],
          [x, y + 11],
        ],
      )
    )
      continue;
    context.beginPath();
    context.arc(x, y, 2.1, 0, 2 * Math.PI);
    context.stroke();
    context.fill();
  }

  lettering.style("400 11px", "#5d626c");
  for (const unit of seen.filter((each) => room(each) > 5000)) {
    lettering.write(wrapped(page.units.names[unit]), [view.toScreen(shapes.points[unit])]);
  }
}
