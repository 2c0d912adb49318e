// Moving divisions, by whatever means, and saying what came of it.

import { page, peopleIn } from "../page.js";
import { announce, dismiss, tell } from "../panels/messages.js";
import { counted, people } from "../words.js";
import { lockNotice, withMoved } from "./plan.js";

/** @param {Store} store @param {number[]} units @param {number} target @param {unknown} gesture */
export function moveUnits(store, units, target, gesture = null) {
  const before = store.plan;
  const after = withMoved(before, units, target);
  const moved = units.filter((unit) => before.labels[unit] !== after.labels[unit]);
  const locks = lockNotice(
    before,
    units.map((unit) => before.labels[unit]),
  );
  if (locks) tell(`${locks} Locked divisions stay where they are.`);
  else if (moved.length && !gesture) dismiss();
  if (!moved.length) return;
  const what = moved.length > 1 ? counted(moved.length, "division") : page.units.names[moved[0]];
  announce(
    `Moved ${what}, with ${people(peopleIn(moved))}, to ${after.constituencies[target].name}.`,
  );
  store.edit(after, gesture);
}
