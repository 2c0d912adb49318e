// Browsers compile code only once it has run a few times, which would make the first edits take
// half as long again. So, until the reader begins, a few are made up, drawn and wiped unseen.

import { assess } from "../scoring/assessment.js";

const ROUNDS = 6;
const REACH_PIXELS = 16;

/** @param {Store} store @param {MapView} map */
export async function rehearse(store, map) {
  let hasBegun = false;
  for (const type of ["pointerdown", "keydown", "wheel"]) {
    addEventListener(type, () => (hasBegun = true), { once: true, capture: true });
  }
  for (let round = 0; round < ROUNDS; round++) {
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done, 10)));
    if (hasBegun) return;
    const { plan, baseline, choices } = store;
    const { shapes, view } = map;
    const point = shapes.points[Math.floor(((round + 0.5) / ROUNDS) * shapes.points.length)];
    const target = round % plan.constituencies.length;
    const labels = plan.labels.slice();
    for (const unit of shapes.unitsNear(point, REACH_PIXELS / view.scale)) labels[unit] = target;
    map.painter?.paint({
      ...choices,
      now: assess({ ...plan, labels }, baseline),
      baseline,
      target,
    });
    map.paint();
  }
}
