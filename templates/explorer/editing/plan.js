// Plans never change: each edit makes a new one, or throws a `Refusal` that says why not.

import { range, remembering } from "../lists.js";
import { page } from "../page.js";
import { alphabetical, cleaned, decimal, listing, unaccented } from "../words.js";

const LONGEST_NAME = 200;

/** A fault whose message is meant for the reader. */
export class Refusal extends Error {}

/**
 * The same for names that cothrom would read from a file as one.
 */
export const nameKey = remembering((name) =>
  unaccented(cleaned(name))
    .replace(/’/g, "'")
    .replace(/([\p{L}\p{N}_]) ?[-‐‑–—] ?(?=[\p{L}\p{N}_])/gu, "$1 ")
    .replace(/(\p{Nd} (?=\p{Nd}))| /gu, "$1"),
);

/** @param {PlanRecord} record @returns {Plan} */
export const fromRecord = ({ title, names, seats, labels, locked = [] }) => ({
  title,
  labels: new Uint16Array(labels),
  constituencies: names.map((name, label) => ({
    name,
    seats: seats[label],
    locked: locked.includes(label),
  })),
});

/** @param {Plan} plan @returns {Omit<PlanRecord, "labels">} */
export const withoutLabels = ({ title, constituencies }) => ({
  title,
  names: constituencies.map(({ name }) => name),
  seats: constituencies.map(({ seats }) => seats),
  locked: range(constituencies.length).filter((label) => constituencies[label].locked),
});

/**
 * From a link, a file or storage, where anything may be wrong.
 * @param {any} record
 */
export function fromUntrusted(record) {
  const { title, names, seats, labels, locked } = record ?? {};
  const isSound =
    [names, seats, labels, locked].every(Array.isArray) &&
    [title, ...names].every((text) => typeof text === "string") &&
    names.length === seats.length &&
    labels.length === page.units.ids.length &&
    labels.every((/** @type {any} */ label) => Number.isInteger(label) && label in names);
  if (!isSound) throw new Refusal("It does not hold a whole plan.");
  const shortTitle = cleaned(title.slice(0, LONGEST_NAME));
  return checked(
    fromRecord({ title: shortTitle, names: names.map(cleaned), seats, labels, locked }),
  );
}

/** @param {Plan} plan */
function checked(plan) {
  const { constituencies, seats: mostSeats } = page.most;
  if (plan.constituencies.length > constituencies) {
    throw new Refusal(`A plan has at most ${decimal(constituencies)} constituencies.`);
  }
  const seen = new Map();
  for (const { name, seats } of plan.constituencies) {
    const key = nameKey(name);
    if (!key || name.length > LONGEST_NAME) {
      throw new Refusal(`A constituency needs a name of 1 to ${LONGEST_NAME} characters.`);
    }
    if (seen.has(key))
      throw new Refusal(`Two constituencies cannot both be called ${seen.get(key)}.`);
    if (!Number.isInteger(seats) || seats < 1 || seats > mostSeats) {
      throw new Refusal(`${name} needs a whole number of seats, from 1 to ${decimal(mostSeats)}.`);
    }
    seen.set(key, name);
  }
  return plan;
}

/**
 * Whether the divisions, names and seats are the same.
 * @param {Plan} a
 * @param {Plan} b
 */
export function isSame(a, b) {
  if (a.constituencies.length !== b.constituencies.length) return false;
  for (let unit = 0; unit < a.labels.length; unit++) {
    const one = a.constituencies[a.labels[unit]];
    const other = b.constituencies[b.labels[unit]];
    if (one.name !== other.name || one.seats !== other.seats) return false;
  }
  return true;
}

/**
 * The labels in order of name.
 * @param {Plan} plan
 */
export const byName = ({ constituencies }) =>
  range(constituencies.length).sort((a, b) =>
    alphabetical(constituencies[a].name, constituencies[b].name),
  );

/** @param {Plan} plan @param {number} label */
export function unitsOf({ labels }, label) {
  const units = [];
  for (let unit = 0; unit < labels.length; unit++) if (labels[unit] === label) units.push(unit);
  return units;
}

/** @param {Plan} plan @param {number[]} labels @returns {string} Empty if none is locked. */
export function lockNotice({ constituencies }, labels) {
  const locked = [...new Set(labels)]
    .map((label) => constituencies[label])
    .filter((each) => each.locked);
  if (!locked.length) return "";
  return `${listing(
    locked.map(({ name }) => name),
    3,
  )} ${locked.length > 1 ? "are" : "is"} locked.`;
}

/** @param {Plan} plan @param {number[]} labels */
function requireUnlocked(plan, labels) {
  const notice = lockNotice(plan, labels);
  if (notice) throw new Refusal(`${notice} Unlock it in the list of constituencies to change it.`);
}

/**
 * Divisions of locked constituencies stay.
 * @param {Plan} plan
 * @param {number[]} units
 * @param {number} target
 */
export function withMoved(plan, units, target) {
  requireUnlocked(plan, [target]);
  const free = units.filter(
    (unit) => plan.labels[unit] !== target && !plan.constituencies[plan.labels[unit]].locked,
  );
  if (!free.length) return plan;
  const labels = plan.labels.slice();
  for (const unit of free) labels[unit] = target;
  return { ...plan, labels };
}

/** @param {Plan} plan @param {number} label @param {Partial<Constituency>} change */
export function withChanged(plan, label, change) {
  if (!("locked" in change)) requireUnlocked(plan, [label]);
  const constituencies = plan.constituencies.map((old, each) =>
    each === label ? { ...old, ...change } : old,
  );
  return checked({ ...plan, constituencies });
}

/**
 * With one more constituency, as yet empty.
 * @param {Plan} plan
 */
export function withAdded(plan) {
  const taken = new Set(plan.constituencies.map(({ name }) => nameKey(name)));
  let name = "New constituency";
  for (let number = 2; taken.has(nameKey(name)); number++) name = `New constituency ${number}`;
  const added = { name, seats: page.newSeats, locked: false };
  return checked({ ...plan, constituencies: [...plan.constituencies, added] });
}

/** @param {Plan} plan @param {number} label @param {number} heir Takes its divisions, if any. */
export function withRemoved(plan, label, heir) {
  requireUnlocked(plan, plan.labels.includes(label) ? [label, heir] : [label]);
  const renumbered = range(plan.constituencies.length)
    .map((old) => (old === label ? heir : old))
    .map((old) => (old > label ? old - 1 : old));
  return {
    ...plan,
    labels: plan.labels.map((old) => renumbered[old]),
    constituencies: plan.constituencies.filter((_, each) => each !== label),
  };
}

/**
 * The other constituencies that touch some divisions.
 * @param {Plan} plan
 * @param {number[]} units
 */
export function neighboursOf({ labels }, units) {
  const inside = new Set(units);
  const found = new Set();
  page.edges.a.forEach((a, edge) => {
    const b = page.edges.b[edge];
    if (inside.has(a) !== inside.has(b)) found.add(labels[inside.has(a) ? b : a]);
  });
  return /** @type {Set<number>} */ (found);
}

/**
 * Labels and seats in order of first appearance, so that names and numbering do not count.
 * @param {Plan} plan
 */
function canonical({ labels, constituencies }) {
  const order = [...new Set(labels)];
  const renumbered = new Map(order.map((label, position) => [label, position]));
  return [
    Array.from(labels, (label) => renumbered.get(label)),
    order.map((label) => constituencies[label].seats),
  ];
}

/** As Python writes them, in ASCII. */
let idsAsJson = "";

/**
 * As `Plan.id` in Python. Empty on a plain http site, where browsers withhold SHA-256.
 * @param {Plan} plan
 */
export async function planId(plan) {
  if (!crypto.subtle) return "";
  idsAsJson =
    idsAsJson ||
    JSON.stringify(page.units.ids).replace(
      /[^ -~]/g,
      (letter) => `\\u${hex(letter.charCodeAt(0), 4)}`,
    );
  const json = `[${idsAsJson},${JSON.stringify(canonical(plan)).slice(1)}`;
  const hash = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(json));
  return Array.from(new Uint8Array(hash, 0, 10), (byte) => hex(byte, 2)).join("");
}

/** @param {number} value @param {number} digits */
const hex = (value, digits) => value.toString(16).padStart(digits, "0");
