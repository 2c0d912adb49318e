// Keeps work in the browser. Work that something else replaces is set aside, never dropped.

import { fromUntrusted, isSame, withoutLabels } from "../editing/plan.js";
import { page } from "../page.js";
import { warn } from "../panels/messages.js";

const MOST_SET_ASIDE = 10;

/** @param {"plan" | "aside"} slot */
const keyOf = (slot) => `cothrom ${page.pageKey} ${slot}`;

/**
 * What this tab last read or wrote, by which it notices another tab's work.
 * @type {string | null}
 */
let lastSeen = null;
let hasWarned = false;

/** @param {"plan" | "aside"} slot */
function read(slot) {
  try {
    return localStorage.getItem(keyOf(slot));
  } catch (_) {
    return null;
  }
}

/** @param {"plan" | "aside"} slot @param {Plan[]} plans */
function write(slot, plans) {
  // This runs at every edit, and joining the labels is far quicker than JSON's way.
  const records = plans.map((plan) => ({ ...withoutLabels(plan), labels: plan.labels.join() }));
  try {
    localStorage.setItem(keyOf(slot), JSON.stringify(records));
  } catch (_) {
    if (!hasWarned)
      warn(
        "This browser will not keep your work. Copy a link or download the plan before you leave.",
      );
    hasWarned = true;
  }
}

/** @param {string | null} text @returns {Plan[]} None if it is damaged. */
function plansIn(text) {
  try {
    return JSON.parse(text ?? "[]").map((/** @type {any} */ record) =>
      fromUntrusted({ ...record, labels: JSON.parse(`[${record.labels}]`) }),
    );
  } catch (_) {
    return [];
  }
}

/** @returns {Plan | undefined} */
export function savedPlan() {
  lastSeen = read("plan");
  const [plan] = plansIn(lastSeen);
  if (lastSeen && !plan)
    warn("The work that this browser kept is damaged, so the page has started afresh.");
  return plan;
}

/** The newest first. */
export const plansSetAside = () => plansIn(read("aside"));

/** @param {Store} store @param {Plan} plan */
function setAside(store, plan) {
  const older = plansSetAside();
  if (store.publishedAs(plan) >= 0 || older.some((other) => isSame(plan, other))) return;
  const time = new Date().toLocaleString("en-IE", { dateStyle: "medium", timeStyle: "short" });
  const plans = [{ ...plan, title: `Your work, ${time}` }, ...older];
  write("aside", plans.slice(0, MOST_SET_ASIDE));
}

/**
 * Takes up another plan.
 * @param {Store} store
 * @param {Plan} plan
 * @param {unknown} gesture
 */
export function openPlan(store, plan, gesture = null) {
  if (!isSame(plan, store.plan)) setAside(store, store.plan);
  store.edit(plan, gesture);
}

/** @param {Store} store */
export function keepSaving(store) {
  let saved = store.plan;
  store.watchPlan(({ plan }) => {
    if (plan === saved) return;
    const stored = read("plan");
    if (stored !== lastSeen) for (const other of plansIn(stored)) setAside(store, other);
    write("plan", [(saved = plan)]);
    lastSeen = read("plan");
  });
}
