// Numbers as Python prints them, and small pieces of English.

/**
 * Rounds an exact tie to even, which `toFixed` does not.
 * @param {number} value
 * @param {number} places
 */
export function decimal(value, places = 0) {
  const size = Math.abs(value);
  // A double is halfway between two decimals only if this is odd, and it then ends in that 5.
  const lower = (size * 2 ** (places + 1)) % 2 === 1 ? size.toFixed(places + 1).slice(0, -1) : "";
  const [whole, fraction] = (/[02468]\.?$/.test(lower) ? lower : size.toFixed(places)).split(".");
  const digits = whole.replace(/\B(?=(\d{3})+$)/g, ",") + (fraction ? `.${fraction}` : "");
  return value < 0 ? `−${digits}` : digits;
}

/** @param {number} value */
const percentage = (value, places = 2) => `${decimal(100 * value, places).replace(/,/g, "")}%`;

/** @param {number} value */
export const signedPercentage = (value, places = 2) =>
  (value < 0 ? "" : "+") + percentage(value, places);

/** @param {Score} score @param {number} value */
export function scoreText({ pattern }, value) {
  const [, digits, kind] = /\.(\d+)(.)/.exec(pattern) ?? [];
  if (kind === "%") return percentage(value, Number(digits));
  if (kind === "f") return decimal(value, Number(digits));
  const places = Math.max(0, Number(digits) - Math.trunc(value).toString().length);
  return decimal(value, places).replace(/\.0*$|(\.\d*[1-9])0+$/, "$1");
}

/** @param {number} count @param {string} noun */
export const counted = (count, noun, plural = `${noun}s`) =>
  `${decimal(count)} ${count === 1 ? noun : plural}`;

/** @param {number} count */
export const people = (count) => counted(count, "person", "people");

/**
 * "a, b and c", or "a, b and 7 more".
 * @param {string[]} items At least the first `most + 1` of `count`.
 */
export function listing(items, most = Infinity, count = items.length) {
  const shown =
    count > most + 1 ? [...items.slice(0, most), `${decimal(count - most)} more`] : items;
  return [shown.slice(0, -1).join(", "), ...shown.slice(-1)].filter(Boolean).join(" and ");
}

/**
 * Without stray spaces or invisible marks.
 * @param {string} text
 */
export const cleaned = (text) =>
  text
    .replace(/[\ufeff\u200b-\u200f\u2060\u00ad]/g, "")
    .replace(/[\s\p{Cc}\p{Cs}]+/gu, " ")
    .normalize("NFC")
    .trim();

/**
 * In lower case and without fadas.
 * @param {string} text
 */
export const unaccented = (text) =>
  text.toLowerCase().toUpperCase().toLowerCase().normalize("NFKD").replace(/\p{M}/gu, "");

/**
 * Only the letters and digits.
 * @param {string} text
 */
export const folded = (text) => unaccented(text).replace(/[^\p{L}\p{N}]/gu, "");

export const alphabetical = new Intl.Collator("en", { numeric: true }).compare;
