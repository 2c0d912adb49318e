// The plan in hand, its history, and what the reader has chosen. Panels redraw when told.

import { page } from "../page.js";
import { assess } from "../scoring/assessment.js";
import { fromRecord, isSame } from "./plan.js";

const MOST_UNDONE = 500;

export class Store {
  /** @param {Plan} plan */
  constructor(plan) {
    /** The plans that came with the page. */
    this.published = page.plans.map(fromRecord);
    this.baseline = this.published[page.baseline];
    /** What the figures are compared with: the baseline, unless the region cuts through it. */
    this.reference = assess(this.published[page.reference], this.baseline);
    this.now = assess(plan, this.baseline);
    /** @type {Plan[]} */ this.past = [];
    /** @type {Plan[]} */ this.future = [];
    /** @type {unknown} Edits that name the same gesture are undone together. */
    this.gesture = null;
    /** @type {Choices} */
    this.choices = {
      target: -1,
      place: null,
      marked: [],
      tool: "look",
      scope: "division",
      colouring: "constituency",
    };
    /** @type {(() => void)[]} */ this.listeners = [];
  }

  get plan() {
    return this.now.plan;
  }

  /**
   * The published plan that this one is, or -1.
   * @param {Plan} plan
   */
  publishedAs(plan) {
    return this.published.findIndex((other) => isSame(plan, other));
  }

  /**
   * Calls `listener` now, and after every change.
   * @param {() => void} listener
   */
  watch(listener) {
    this.listeners.push(listener);
    listener();
  }

  /**
   * Likewise, but only when the plan itself has changed.
   * @param {(now: Assessment) => void} listener
   */
  watchPlan(listener) {
    /** @type {Assessment | null} */
    let seen = null;
    this.watch(() => {
      if (seen !== this.now) listener((seen = this.now));
    });
  }

  /** @param {Partial<Choices>} choices */
  choose(choices) {
    const marked = "place" in choices ? (choices.place?.units ?? []) : this.choices.marked;
    this.choices = { ...this.choices, marked, ...choices };
    for (const listener of this.listeners) listener();
  }

  /** @param {Plan} plan @param {unknown} gesture */
  edit(plan, gesture = null) {
    if (plan === this.plan) return;
    if (!gesture || gesture !== this.gesture)
      this.past = [...this.past.slice(1 - MOST_UNDONE), this.plan];
    this.future = [];
    this.show(plan, gesture);
  }

  undo() {
    this.step(this.past, this.future);
  }

  redo() {
    this.step(this.future, this.past);
  }

  /** @param {Plan[]} from @param {Plan[]} to */
  step(from, to) {
    const plan = from.pop();
    if (!plan) return;
    to.push(this.plan);
    this.show(plan, null);
  }

  /** @param {Plan} plan @param {unknown} gesture */
  show(plan, gesture) {
    const { target, place } = this.choices;
    const [before, after] = [this.plan.constituencies, plan.constituencies];
    const namesake = after.findIndex(({ name }) => name === before[target]?.name);
    const isRenamed = namesake < 0 && plan.labels === this.plan.labels && target < after.length;
    this.gesture = gesture;
    this.now = assess(plan, this.baseline);
    // A constituency's card describes it as it was.
    const lasting = place?.kind === "constituency" ? null : place;
    this.choose({ target: isRenamed ? target : namesake, place: lasting });
  }
}
