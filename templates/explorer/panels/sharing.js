// Taking a plan away, and bringing one in.

import { planId } from "../editing/plan.js";
import { planOfFile, planToCsv } from "../keeping/csv.js";
import { LINK_MARK, linkTo, planOfLink } from "../keeping/link.js";
import { openPlan, plansSetAside } from "../keeping/saving.js";
import { range } from "../lists.js";
import { page } from "../page.js";
import { byId, fill, on, option, optionGroup } from "./dom.js";
import { attempt, tell } from "./messages.js";

/** The plan's id waits for a pause in the editing. */
const PAUSE_MS = 100;

/** @param {Store} store @param {Plan} plan @param {string[]} notes */
function open(store, plan, notes = []) {
  const isKept = store.publishedAs(store.plan) < 0;
  openPlan(store, plan);
  tell(
    [`Opened “${plan.title}”.`, ...notes, isKept ? "Your earlier work is under “Start from”." : ""]
      .join(" ")
      .trim(),
  );
}

/** @param {string} what @returns {(reason: string) => string} */
const unopened = (what) => (reason) =>
  `${what} could not be opened. ${reason} Your work is unchanged.`;

/** @param {Store} store */
export async function followLink(store) {
  const fragment = location.hash;
  if (!fragment.startsWith(LINK_MARK)) return;
  // Otherwise a reload would open the link again, over any later edits.
  history.replaceState(null, "", location.href.split("#")[0]);
  await attempt(async () => open(store, await planOfLink(fragment)), unopened("This link"));
}

/** @param {Store} store */
export function showSharing(store) {
  const link = byId("link", HTMLInputElement);
  const file = byId("file", HTMLInputElement);
  addEventListener("hashchange", () => followLink(store));
  showStarts(store);

  on(byId("share"), "click", async () => {
    link.value = await linkTo(store.plan);
    byId("link-dialog", HTMLDialogElement).showModal();
    link.select();
    const isCopied = await navigator.clipboard?.writeText(link.value).then(
      () => true,
      () => false,
    );
    fill(byId("link-state"), isCopied ? "It is on your clipboard." : "Copy it from here.");
  });

  on(byId("download"), "click", async () => {
    const { plan } = store;
    const href = URL.createObjectURL(new Blob([planToCsv(plan)], { type: "text/csv" }));
    const download = `plan-${(await planId(plan)).slice(0, 8) || "download"}.csv`;
    Object.assign(document.createElement("a"), { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });

  on(byId("load"), "click", () => file.click());
  on(file, "change", async () => {
    const [chosen] = file.files ?? [];
    if (!chosen) return;
    file.value = ""; // So that choosing the same file again is a change.
    await attempt(
      async () => {
        const { plan, notes } = await planOfFile(chosen, store.baseline);
        open(store, plan, notes);
      },
      unopened(`“${chosen.name}”`),
    );
  });

  let timer = 0;
  store.watchPlan(({ plan }) => {
    fill(byId("plan-id"));
    clearTimeout(timer);
    timer = setTimeout(async () => {
      const id = await planId(plan);
      if (plan === store.plan) fill(byId("plan-id"), id && `Plan id ${id}`);
    }, PAUSE_MS);
  });
}

/**
 * The plans that came with the page, and work set aside.
 * @param {Store} store
 */
function showStarts(store) {
  const dialog = byId("start-dialog", HTMLDialogElement);
  const menu = byId("start-plans", HTMLSelectElement);
  /** @type {Plan[]} */
  let plans = [];
  const notes = () => page.plans[Number(menu.value)]?.notes ?? [];
  const describe = () => fill(byId("start-notes"), notes().join(" "));
  on(byId("start"), "click", () => {
    plans = [...store.published, ...plansSetAside()];
    /** @param {number[]} rows */
    const options = (rows) => rows.map((row) => option(row, plans[row].title));
    const aside = range(plans.length).slice(store.published.length);
    fill(
      menu,
      optionGroup("Published plans", options(page.starts)),
      optionGroup("Set aside in this browser", options(aside)),
    );
    describe();
    dialog.showModal();
  });
  on(menu, "change", describe);
  on(byId("start-open"), "click", () => open(store, plans[Number(menu.value)]));
}
