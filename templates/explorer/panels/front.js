// A study's trade-offs: its plans, the enacted one, the reader's, and what is proved out of reach.

import { isSame } from "../editing/plan.js";
import { openPlan } from "../keeping/saving.js";
import { largest, range, ranked, smallest } from "../lists.js";
import { page } from "../page.js";
import { assess } from "../scoring/assessment.js";
import { decimal, scoreText } from "../words.js";
import { byId, element, fill, fillFrom, on, option } from "./dom.js";

const [WIDTH, HEIGHT] = [360, 250];
const PLOT = { left: 50, right: WIDTH - 18, top: 22, bottom: HEIGHT - 38 };
const PICK_RADIUS = 22;

/**
 * Round ends and ticks around some values.
 * @param {Score} score
 * @param {number[]} values
 * @param {number} from
 * @param {number} to
 */
function axis(score, values, from, to) {
  const [least, most] = [smallest(values), largest(values)];
  const rough = (most - least || most / 10 || 1) / 5.5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const nice = power * ([1, 2, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const step = score.pattern.includes(".0f") ? Math.max(1, nice) : nice;
  const [first, last] = [
    Math.max(0, Math.floor(least / step - 0.05)),
    Math.ceil(most / step + 0.05),
  ];
  const [factor, unit] = score.pattern.includes("%")
    ? [100, "%"]
    : step >= 1e5 && most >= 1e6
      ? [1e-6, "m"]
      : step >= 1e4
        ? [1e-3, "k"]
        : [1, ""];
  const places = Math.max(0, -Math.floor(Math.log10(step * factor) + 1e-9));
  return {
    ticks: range(last - first + 1).map((tick) => (first + tick) * step),
    /** @param {number} value */
    at: (value) => from + ((value / step - first) / (last - first)) * (to - from),
    /** @param {number} value */
    text: (value) => decimal(value * factor, places) + unit,
  };
}

/** @param {Store} store @param {Front} front */
export function showFront(store, front) {
  const chart = byId("chart", SVGSVGElement);
  const slider = byId("front-step", HTMLInputElement);
  const menus = ["front-x", "front-y"].map((id) => byId(id, HTMLSelectElement));
  const offered = page.scores.filter(({ name }) => front.scoreNames.includes(name));
  const enacted =
    page.enacted === null ? null : assess(store.published[page.enacted], store.baseline).scores;
  /**
   * From left to right.
   * @type {{ plan: number, pixel: Point }[]}
   */
  let points = [];

  function draw() {
    const scores = menus.map((menu) => offered[menu.selectedIndex]);
    const own = store.now.scores;
    const corners = front.floors.filter((corner) =>
      Object.keys(corner).every((name) => scores.some((score) => score.name === name)),
    );
    const plotted = [
      own,
      ...(enacted ? [enacted] : []),
      ...front.points.map((point) => point.scores),
    ];
    const [x, y] = scores.map((score, side) => {
      const values = plotted.map((each) => each[score.name]);
      // A floor far below every plan would squash them all, and say little.
      const reach = 2 * smallest(values) - largest(values);
      values.push(
        ...corners
          .filter((corner) => Object.keys(corner).length === 1 && corner[score.name] >= reach)
          .map((corner) => corner[score.name]),
      );
      return side
        ? axis(score, values, PLOT.bottom, PLOT.top)
        : axis(score, values, PLOT.left, PLOT.right);
    });
    /** @param {Scores} values @returns {Point} */
    const pixelOf = (values) => [
      x.at(values[scores[0].name] ?? Infinity),
      y.at(values[scores[1].name] ?? Infinity),
    ];
    points = ranked(
      front.points.map((point) => ({ plan: point.plan, pixel: pixelOf(point.scores) })),
      ({ pixel }) => -pixel[0],
    );
    const ruledOut = floor(corners.map(pixelOf));
    const [ownAt, enactedAt] = [pixelOf(own), enacted && pixelOf(enacted)];
    fill(layer("floor"), ...ruledOut);
    fill(layer("grid"), ...grid(x, y, scores));
    fillFrom(layer("found"), points, ({ pixel: [cx, cy] }) =>
      element("circle", { cx, cy, r: 3.2 }),
    );
    // Each name goes on the side away from the other mark.
    const isOwnLower = enactedAt && enactedAt[1] <= ownAt[1];
    if (enactedAt) mark(layer("enacted"), enactedAt, isOwnLower ? -11 : 18);
    mark(layer("own"), ownAt, isOwnLower ? 21 : -13);
    const bounds = [...new Set(scores)].flatMap(({ name }) => front.floorWords[name] ?? []);
    fill(byId("front-floor-words"), bounds.length > 0 && `None has ${bounds.join(", or ")}.`);
    byId("front-floor").hidden = !ruledOut.length;
    const position = points.findIndex(({ plan }) => plan === published);
    const figures = scores
      .map((score) => `${score.title.toLowerCase()} ${scoreText(score, own[score.name])}`)
      .join(", ");
    const which = position < 0 ? "This plan" : `Plan ${position + 1} of ${points.length}`;
    const caption = `${which}: ${figures}.`;
    if (position >= 0) slider.valueAsNumber = position;
    slider.setAttribute("aria-valuetext", caption);
    fill(byId("front-caption"), caption);
  }

  /** @param {number} position */
  const load = (position) => openPlan(store, store.published[points[position].plan], front);
  let published = -1;
  menus.forEach((menu, side) => {
    fill(menu, ...offered.map(({ name, title }) => option(name, title)));
    menu.value = front.axes[side];
    on(menu, "change", draw);
  });
  slider.max = String(front.points.length - 1);
  on(slider, "input", () => load(slider.valueAsNumber));
  on(byId("front-load"), "click", () => load(slider.valueAsNumber));
  on(chart, "click", ({ clientX, clientY }) => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(
      chart.getScreenCTM()?.inverse(),
    );
    const gaps = points.map(({ pixel }) => Math.hypot(pixel[0] - x, pixel[1] - y));
    const [nearest] = ranked(range(gaps.length), (position) => -gaps[position]);
    if (gaps[nearest] < PICK_RADIUS) load(nearest);
  });
  store.watchPlan(({ plan }) => {
    published = front.points.find((point) => isSame(plan, store.published[point.plan]))?.plan ?? -1;
    draw();
  });
}

/**
 * Shades what is proved out of reach: all that is below and to the left of each corner.
 * @param {Point[]} corners
 */
function floor(corners) {
  const inside = corners
    .map(([x, y]) => [Math.min(x, PLOT.right), Math.max(y, PLOT.top)])
    .filter(([x, y]) => x > PLOT.left + 1 && y < PLOT.bottom - 1);
  if (!inside.length) return [];
  const steps = ranked(inside, ([x]) => -x).filter(
    ([x, y]) => !inside.some(([a, b]) => a >= x && b <= y && (a > x || b < y)),
  );
  const stairs = steps.map(([x, y]) => `V${y}H${x}`).join("");
  const edge = `M${PLOT.left} ${steps[0][1]}${stairs}V${PLOT.bottom}`;
  return [
    element("path", { d: `${edge}H${PLOT.left}Z` }),
    element("path", { class: "edge", d: edge }),
  ];
}

/** @param {ReturnType<typeof axis>} x @param {ReturnType<typeof axis>} y @param {Score[]} scores */
function grid(x, y, scores) {
  /** @param {Point} at @param {string} anchor @param {string} words */
  const text = ([x, y], anchor, words, kind = "tick") =>
    element("text", { x, y, "text-anchor": anchor, class: kind }, words);
  return [
    element("path", {
      d: y.ticks.map((tick) => `M${PLOT.left} ${y.at(tick)}H${PLOT.right}`).join(""),
    }),
    ...y.ticks.map((tick) => text([PLOT.left - 6, y.at(tick) + 4], "end", y.text(tick))),
    ...x.ticks.map((tick) => text([x.at(tick), PLOT.bottom + 16], "middle", x.text(tick))),
    text([0, 10], "start", scores[1].title, "title"),
    text([WIDTH, HEIGHT - 4], "end", scores[0].title, "title"),
  ];
}

/** @param {string} name */
const layer = (name) => byId(`chart-${name}`, SVGGElement);

/** @param {SVGGElement} group @param {Point} at @param {number} drop Of its name. */
function mark(group, [x, y], drop) {
  const anchor = x > PLOT.right - 30 ? "end" : x < PLOT.left + 30 ? "start" : "middle";
  group.setAttribute("transform", `translate(${x} ${y})`);
  group.lastElementChild?.setAttribute("y", String(y + drop > PLOT.bottom ? -13 : drop));
  group.lastElementChild?.setAttribute("text-anchor", anchor);
}
