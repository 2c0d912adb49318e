// The printed submission. It is laid out off the screen, and cut down until it fits one page.

import { byName } from "../editing/plan.js";
import { clamp, range } from "../lists.js";
import { Painter } from "../map/painter.js";
import { View } from "../map/view.js";
import { peopleIn } from "../page.js";
import {
  averageInWords,
  successionsInWords,
  transferInWords,
  verdict,
} from "../scoring/sentences.js";
import { counted, decimal, people, signedPercentage } from "../words.js";
import { byId, element, fill, on, tableRow } from "./dom.js";
import { checkItems, figureRows, sizeRows } from "./figures.js";

const PRINT_DENSITY = 3;
const SHORT_LIST = 18;
const SEE = "see the plan’s CSV file.";
/** The most transfers, names in each, and constituencies to try, from the fullest down. */
const BUDGETS = [
  [30, 60, 45],
  [20, 12, 45],
  [12, 6, 45],
  [8, 4, 45],
  [5, 3, 45],
  [5, 3, 24],
  [3, 2, 15],
  [2, 1, 6],
  [1, 1, 3],
  [0, 0, 0],
];

/** @param {Store} store @param {MapView} map */
export function showSubmission(store, map) {
  const compose = () => {
    write(store);
    draw(store, map.shapes);
  };
  on(byId("print"), "click", () => byId("print-dialog", HTMLDialogElement).showModal());
  on(byId("print-now"), "click", () => {
    byId("print-dialog", HTMLDialogElement).close();
    compose();
    print();
  });
  addEventListener("beforeprint", compose);
}

/**
 * The area that changes, or else the whole map.
 * @param {Store} store
 * @param {Shapes} shapes
 */
function draw({ now, baseline }, shapes) {
  const canvas = byId("sheet-map", HTMLCanvasElement);
  const { clientWidth: width, clientHeight: height } = canvas;
  const whole = View.fitting(width, height, shapes.bounds, 0.96);
  const share = clamp(0.25 + 0.08 * Math.sqrt(now.moved.length), 0, 0.8);
  const close = now.moved.length
    ? View.fitting(width, height, shapes.boxOf(now.moved), share)
    : whole;
  const painter = new Painter(
    canvas,
    shapes,
    close.scale > 1.3 * whole.scale ? close : whole,
    PRINT_DENSITY,
  );
  const colouring = now.moved.length ? "change" : "constituency";
  painter.paint({ now, baseline, colouring, target: -1, marked: [] });
  byId("sheet-key-change").hidden = !now.moved.length;
}

/** @param {Store} store */
function write(store) {
  const { now, reference, baseline } = store;
  const author = byId("author", HTMLInputElement).value.trim();
  const date = new Date().toLocaleDateString("en-IE", { dateStyle: "long" });
  fill(
    byId("sheet-byline"),
    [author && `From ${author}`, date, byId("plan-id").textContent].filter(Boolean).join(" · "),
  );
  fill(byId("sheet-reasons"), byId("reasons", HTMLTextAreaElement).value.trim());
  fill(byId("sheet-verdict"), verdict(now, reference).sentence);
  fill(byId("sheet-figures"), ...figureRows(store, true), ...sizeRows(store));
  fill(byId("sheet-checks"), ...checkItems(now));
  fill(byId("sheet-average"), averageInWords(now));
  const successions = successionsInWords(now, baseline);
  const sheet = byId("sheet");
  for (const [transfers, names, constituencies] of BUDGETS) {
    const rest = now.transfers.slice(transfers);
    const sentences = [
      ...now.transfers
        .slice(0, transfers)
        .map((units) => transferInWords(now, baseline, units, names)),
      rest.length > 0 &&
        `${counted(rest.length, "more transfer")}, of ${people(peopleIn(rest.flat()))}: ${SEE}`,
      successions.slice(0, transfers).join(" "),
      successions.length > transfers &&
        `${counted(successions.length - transfers, "more change")} to constituencies: ${SEE}`,
      !now.transfers.length && "No division changes constituency.",
    ];
    fill(
      byId("sheet-transfers"),
      ...sentences.map((sentence) => sentence && element("li", {}, sentence)),
    );
    writeConstituencies(store, constituencies);
    if (sheet.scrollHeight <= sheet.clientHeight) break;
  }
}

/**
 * Those that change, or all of them if none does.
 * @param {Store} store
 * @param {number} most
 */
function writeConstituencies({ now, baseline, reference }, most) {
  const { plan, tally, variances, continues, moved } = now;
  const touched = new Set(
    moved.flatMap((unit) => [plan.labels[unit], continues.indexOf(baseline.labels[unit])]),
  );
  const used = byName(plan).filter((label) => tally.sizes[label]);
  const changed = used.filter(
    (label) =>
      touched.has(label) ||
      baseline.constituencies[continues[label]]?.seats !== plan.constituencies[label].seats,
  );
  const labels = changed.length ? changed : used;
  // A short list has the room for each one's variance before.
  const showsBefore =
    labels === changed && labels.length <= SHORT_LIST && reference.plan === baseline;
  const rows = labels.slice(0, most).map((label) => {
    const { name, seats } = plan.constituencies[label];
    const before =
      continues[label] < 0 ? "new" : signedPercentage(reference.variances[continues[label]] ?? 0);
    const cells = [
      decimal(seats),
      decimal(tally.population[label]),
      signedPercentage(variances[label]),
    ];
    return tableRow({}, name, ...cells, ...(showsBefore ? [before] : []));
  });
  const headings = ["Seats", "People", "Variance", ...(showsBefore ? ["Before"] : [])];
  const columns = labels.length > SHORT_LIST ? 3 : labels.length > SHORT_LIST / 3 ? 2 : 1;
  const length = Math.ceil(rows.length / columns);
  const tables = range(rows.length && columns).map((column) =>
    element(
      "table",
      {},
      element("thead", {}, tableRow({}, "Constituency", ...headings)),
      element("tbody", {}, ...rows.slice(column * length, (column + 1) * length)),
    ),
  );
  fill(byId("sheet-constituencies"), ...tables);
  const shown = labels.length > most ? ` (the first ${most} of ${labels.length})` : "";
  fill(
    byId("sheet-list-title"),
    (changed.length ? "Constituencies that change" : "Constituencies") + shown,
  );
}
