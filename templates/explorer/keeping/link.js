// A whole plan in the fragment of a link, which browsers never send to a server.

import { fromUntrusted, Refusal, withoutLabels } from "../editing/plan.js";
import { page } from "../page.js";
import { deflated, fromBase64, inflated, toBase64 } from "./bytes.js";

export const LINK_MARK = "#plan=";
const LONGEST_CONTENT = 10e6;

/** @param {Plan} plan */
export async function linkTo(plan) {
  const content = JSON.stringify({
    map: page.mapKey,
    ...withoutLabels(plan),
    labels: [...plan.labels],
    title: "Plan from a link",
  });
  return location.href.split("#")[0] + LINK_MARK + toBase64(await deflated(content));
}

/** @param {string} fragment */
export async function planOfLink(fragment) {
  let record;
  try {
    // Messages often end a link with a full stop or a bracket.
    const code = fragment.slice(LINK_MARK.length).replace(/[.,;:!?)\]]+$/, "");
    record = JSON.parse(await inflated(fromBase64(code), LONGEST_CONTENT));
  } catch (_) {
    throw new Refusal("It is damaged, or was cut short. Ask for the whole link again.");
  }
  if (record?.map !== page.mapKey) throw new Refusal("It holds a plan of another map.");
  return fromUntrusted(record);
}
