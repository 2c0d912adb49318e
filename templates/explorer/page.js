// What Python put in the page: the map, the problem and the plans.

import { fromBase64, inflated } from "./keeping/bytes.js";
import { sumAt } from "./lists.js";

/** Filled once, by `loadPage`, before anything reads it. */
export const page = /** @type {Page} */ ({});

export async function loadPage() {
  const packed = fromBase64(document.getElementById("content")?.textContent ?? "");
  Object.assign(page, JSON.parse(await inflated(packed, Infinity)));
  for (const { family, weight, data } of page.fonts) {
    document.fonts.add(await new FontFace(family, fromBase64(data), { weight }).load());
  }
}

/** @param {number[]} units */
export const peopleIn = (units) => sumAt(page.units.population, units);
