// Plans as the CSV files that cothrom reads and writes.

import { fromUntrusted, nameKey, Refusal } from "../editing/plan.js";
import { grouped, range, ranked } from "../lists.js";
import { page } from "../page.js";
import { cleaned, counted, folded, listing } from "../words.js";

const LARGEST_FILE = 50e6;
const FORMULA = /^['\s]*[=+\-@]/;
const SEAT_WORD = "[ -]?(?:seats?|seater|tds?|members?)";
const SEATS_IN_NAME = new RegExp(
  `^(?:(.*\\S) ?[(\\[] ?(\\d{1,4})(?:${SEAT_WORD})? ?[)\\]]` +
    `|(.*[^\\s,:–-])[ ,:–-]+(\\d{1,4})${SEAT_WORD})$`,
  "i",
);

/**
 * An apostrophe keeps a spreadsheet from running the text as a formula.
 * @param {string} text
 */
function cell(text) {
  const guarded = FORMULA.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(guarded) ? `"${guarded.replace(/"/g, '""')}"` : guarded;
}

/** @param {string} text */
const unguarded = (text) =>
  cleaned(text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text);

/** @param {Plan} plan */
export function planToCsv({ labels, constituencies }) {
  const { ids, names, county } = page.units;
  // The 2 of "Cork (2)" would be taken for its seats, unless the real seats follow.
  const written = constituencies.map(({ name, seats }) => [
    SEATS_IN_NAME.test(name) ? `${name} (${seats})` : name,
    String(seats),
  ]);
  const rows = ids.map((id, unit) => [
    id,
    ...written[labels[unit]],
    names[unit],
    page.counties[county[unit]],
  ]);
  const header = ["unit_id", "constituency", "seats", "name", "county"];
  // The mark tells Excel that the fadas are in UTF-8.
  return `\ufeff${[header, ...rows].map((row) => `${row.map(cell).join(",")}\n`).join("")}`;
}

/**
 * As spreadsheets save it: UTF-8, UTF-16 or Windows-1252.
 * @param {ArrayBuffer} content
 */
function decoded(content) {
  const [first, second] = new Uint8Array(content);
  if (first === 0x50 && second === 0x4b)
    throw new Refusal("It is a workbook or a zip file. Save it as CSV first.");
  const encoding = first === 0xff ? "utf-16le" : first === 0xfe ? "utf-16be" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(content);
  } catch (_) {
    return new TextDecoder("windows-1252").decode(content);
  }
}

/** @param {string} content @returns {{ number: number, cells: string[] }[]} Without blank rows. */
function rowsOf(content) {
  const text = content.replace(/^sep=.\r?\n/i, "");
  const [delimiter] = /[,;\t]/.exec(text) ?? [","];
  const field = new RegExp(
    `(?:"([^"]*(?:""[^"]*)*)"|(?!")([^${delimiter}\\r\\n]*))(${delimiter}|\\r\\n?|\\n|$)`,
    "y",
  );
  /** @type {string[][]} */
  const rows = [[]];
  while (field.lastIndex < text.length) {
    const found = field.exec(text);
    if (!found) throw new Refusal(`Row ${rows.length} has a quotation mark out of place.`);
    rows[rows.length - 1].push(unguarded(cleaned(found[1]?.replace(/""/g, '"') ?? found[2])));
    if (found[3] !== delimiter) rows.push([]);
  }
  return rows
    .map((cells, row) => ({ number: row + 1, cells }))
    .filter(({ cells }) => cells.some(Boolean));
}

/**
 * Each division's constituency and seats, as the file spells them.
 * @param {string} text
 */
function entriesOf(text) {
  const [header, ...rows] = rowsOf(text);
  const columns = ["unitid", "constituency", "seats"].map(
    (name) => header?.cells.map(folded).indexOf(name) ?? -1,
  );
  if (columns[0] < 0 || columns[1] < 0) {
    throw new Refusal(
      "Its first row must name the columns unit_id and constituency, as in a plan downloaded here.",
    );
  }
  const { ids, names } = page.units;
  const unitOf = new Map(ids.map((id, unit) => [cleaned(id), unit]));
  /** @type {{ unit: number, row: number, name: string, seats: string }[]} */
  const entries = [];
  for (const { number, cells } of rows) {
    const [id, name, seats] = columns.map((column) => cells[column] ?? "");
    const unit = unitOf.get(id);
    if (unit === undefined)
      throw new Refusal(
        `Row ${number}: this map has no division with the id “${id.slice(0, 60)}”.`,
      );
    if (entries[unit])
      throw new Refusal(`${names[unit]} is in both row ${entries[unit].row} and row ${number}.`);
    if (!name) throw new Refusal(`Row ${number} gives ${names[unit]} no constituency.`);
    const [, ...parts] = (name.length < 250 && SEATS_IN_NAME.exec(name)) || [];
    const [bare = name, inName = ""] = parts.filter(Boolean);
    entries[unit] = { unit, row: number, name: bare, seats: seats || inName };
  }
  const missing = range(ids.length).filter((unit) => !entries[unit]);
  if (missing.length) {
    const examples = listing(
      missing.map((unit) => names[unit]),
      3,
    );
    throw new Refusal(`It leaves out ${counted(missing.length, "division")}: ${examples}.`);
  }
  return entries;
}

/**
 * The plan, and what had to be assumed.
 * @param {File} file
 * @param {Plan} baseline Lends its seats.
 */
export async function planOfFile(file, baseline) {
  if (file.size > LARGEST_FILE) throw new Refusal("It is too large to be a plan.");
  const groups = grouped(entriesOf(decoded(await file.arrayBuffer())), ({ name }) => nameKey(name));
  /** @type {number[]} */ const labels = [];
  /** @type {string[]} */ const notes = [];
  const names = groups.map((group) => commonest(group.map(({ name }) => name))[0][0]);
  const seats = groups.map((group, label) => {
    for (const { unit } of group) labels[unit] = label;
    const name = names[label];
    const [most, next] = commonest(
      group.filter((entry) => entry.seats).map((entry) => Number(entry.seats)),
    );
    if (next?.length === most?.length && next)
      throw new Refusal(`It gives ${name} both ${most[0]} and ${next[0]} seats.`);
    if (next) notes.push(`${name} has ${counted(most[0], "seat")}, as most of its rows say.`);
    const count =
      most?.[0] ??
      baseline.constituencies.find((old) => nameKey(old.name) === nameKey(name))?.seats;
    if (count === undefined)
      throw new Refusal(`It gives no seats for ${name}. Add a column called seats.`);
    return count;
  });
  return { plan: fromUntrusted({ title: file.name, names, seats, labels, locked: [] }), notes };
}

/** @template Value @param {Value[]} values */
const commonest = (values) =>
  ranked(
    grouped(values, (value) => value),
    (same) => same.length,
  );
