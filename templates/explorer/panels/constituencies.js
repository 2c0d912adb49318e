// The list of constituencies, and the form that changes the chosen one.

import {
  byName,
  neighboursOf,
  unitsOf,
  withAdded,
  withChanged,
  withRemoved,
} from "../editing/plan.js";
import { clamp } from "../lists.js";
import { constituencyFills } from "../map/fills.js";
import { averageInWords } from "../scoring/sentences.js";
import { cleaned, decimal, signedPercentage } from "../words.js";
import {
  byId,
  element,
  fill,
  fillFrom,
  icon,
  on,
  option,
  optionGroup,
  swatch,
  tableRow,
} from "./dom.js";
import { tell } from "./messages.js";

/** The variance that fills a bar. */
const FULL_BAR = 0.1;

/**
 * Fills a menu with where some divisions could go, their neighbours first.
 * @param {HTMLSelectElement} menu
 * @param {Plan} plan
 * @param {number[]} units
 */
export function offerDestinations(menu, plan, units) {
  const near = neighboursOf(plan, units);
  for (const unit of units) near.add(plan.labels[unit]);
  const labels = byName(plan).filter((label) => units.some((unit) => plan.labels[unit] !== label));
  const groups = [true, false].map((isNear) =>
    optionGroup(
      isNear ? "Next to it" : "Others",
      labels
        .filter((label) => near.has(label) === isNear)
        .map((label) => option(label, plan.constituencies[label].name)),
    ),
  );
  fill(menu, ...groups);
  menu.selectedIndex = 0;
}

/** @param {number} variance */
function varianceBar(variance) {
  const end = `${50 + 50 * clamp(variance / FULL_BAR, -1, 1)}%`;
  const attributes = { class: variance < 0 ? "bar under" : "bar", "--end": end };
  return element("span", attributes, signedPercentage(variance));
}

/** @param {Store} store @param {MapView} map */
export function showConstituencies(store, map) {
  /** @param {number} label @param {Fill} colour */
  function facts(label, colour) {
    const { plan, tally, variances } = store.now;
    return {
      ...plan.constituencies[label],
      label,
      colour,
      isChosen: label === store.choices.target,
      figures: tally.sizes[label] ? [tally.population[label], variances[label]] : null,
    };
  }

  /** @param {ReturnType<typeof facts>} facts */
  function row({ label, name, seats, locked, colour, isChosen, figures }) {
    const click = () => {
      store.choose({ target: isChosen ? -1 : label, place: null });
      if (!isChosen) map.reveal(unitsOf(store.plan, label));
    };
    const button = element(
      "button",
      { type: "button", "aria-pressed": String(isChosen), click },
      swatch(colour),
      element("span", {}, name),
      locked && element("span", { role: "img", "aria-label": "locked" }, icon("lock")),
    );
    const cells = figures ? [decimal(figures[0]), varianceBar(figures[1])] : ["", "empty"];
    return tableRow({ key: name, class: isChosen && "chosen" }, button, decimal(seats), ...cells);
  }

  store.watch(() => {
    const fills = constituencyFills(store.now.tally);
    const rows = byName(store.plan).map((label) => facts(label, fills[label]));
    fillFrom(byId("constituency-rows"), rows, row);
    fill(byId("average"), averageInWords(store.now));
  });
  on(byId("add"), "click", () => {
    store.edit(withAdded(store.plan));
    store.choose({ target: store.plan.constituencies.length - 1, tool: "brush", place: null });
    tell("Name it, then brush divisions into it. It counts in the figures once it has one.");
    byId("edit-name", HTMLInputElement).select();
    byId("edit-name").focus();
  });
  showEditor(store, map);
}

/** @param {Store} store @param {MapView} map */
function showEditor(store, map) {
  const name = byId("edit-name", HTMLInputElement);
  const seats = byId("edit-seats", HTMLInputElement);
  const heir = byId("edit-heir", HTMLSelectElement);
  const removal = byId("edit-removal", HTMLDetailsElement);
  const chosen = () => store.plan.constituencies[store.choices.target];
  const units = () => unitsOf(store.plan, store.choices.target);

  function draw() {
    byId("editor").hidden = !chosen();
    if (!chosen()) return;
    name.value = chosen().name;
    seats.valueAsNumber = chosen().seats;
    byId("edit-lock", HTMLInputElement).checked = chosen().locked;
    byId("edit-fields", HTMLFieldSetElement).disabled = chosen().locked;
    removal.hidden = chosen().locked || store.plan.constituencies.length < 2;
    if (!removal.open) return;
    offerDestinations(heir, store.plan, units());
    byId("edit-heir-field").hidden = !heir.length;
  }

  /**
   * A refused change puts the old value back.
   * @param {Partial<Constituency>} fields
   */
  function change(fields) {
    try {
      if (chosen()) store.edit(withChanged(store.plan, store.choices.target, fields));
    } finally {
      draw();
    }
  }

  store.watch(draw);
  on(removal, "toggle", draw);
  // A press on the map acts before the field loses the focus, and would wipe what was typed.
  map.element.addEventListener(
    "pointerdown",
    () => [name, seats].forEach((field) => field.blur()),
    true,
  );
  on(name, "change", () => change({ name: cleaned(name.value) }));
  on(seats, "change", () => change({ seats: seats.valueAsNumber }));
  on(byId("edit-fewer"), "click", () => change({ seats: chosen().seats - 1 }));
  on(byId("edit-more"), "click", () => change({ seats: chosen().seats + 1 }));
  on(byId("edit-lock"), "change", () => change({ locked: !chosen().locked }));
  on(byId("edit-zoom"), "click", () => map.zoomTo(units()));
  on(byId("edit-close"), "click", () => {
    const button = byId("constituency-rows").querySelector(".chosen button");
    store.choose({ target: -1 });
    if (button instanceof HTMLElement) button.focus();
  });
  on(byId("edit-remove"), "click", () => {
    const removed = chosen().name;
    store.edit(withRemoved(store.plan, store.choices.target, Number(heir.value)));
    removal.open = false;
    tell(`Removed ${removed}.`);
    byId("add").focus();
  });
}
