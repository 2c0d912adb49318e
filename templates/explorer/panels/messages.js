// What the page says to the reader in passing.

import { Refusal } from "../editing/plan.js";

const SHOWN_MS = 7000;
let timer = 0;

/** @param {string} text @param {boolean} isWarning */
function show(text, isWarning) {
  const [box, words] = ["message", "message-text"].map((id) => document.getElementById(id));
  if (!box || !words) return;
  words.textContent = text;
  box.className = text && (isWarning ? "shown warning" : "shown");
  clearTimeout(timer);
  if (text && !isWarning) timer = setTimeout(dismiss, SHOWN_MS);
}

export const dismiss = () => show("", false);

/** @param {string} text */
export const tell = (text) => show(text, false);

/**
 * Stays until it is closed.
 * @param {string} text
 */
export const warn = (text) => show(text, true);

/**
 * For screen readers alone.
 * @param {string} text
 */
export function announce(text) {
  document.getElementById("announcer")?.replaceChildren(text);
}

/**
 * Runs an action, and shows why if it is refused.
 * @param {() => unknown} action
 * @param {(reason: string) => string} worded
 */
export async function attempt(action, worded = (reason) => reason) {
  try {
    await action();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    warn(worded(error.message));
  }
}
