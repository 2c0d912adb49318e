// Builds the page from nodes and text alone. No string is ever parsed as markup.

import { attempt } from "./messages.js";

/** @typedef {Node | string | false | null} Child */
/**
 * @typedef {Record<string, string | number | boolean | (() => unknown)>} Attributes `click` is a
 *   handler.
 */

/**
 * @template {Element} [Kind=HTMLElement]
 * @param {string} id @param {new () => Kind} [kind] @returns {Kind}
 */
export function byId(id, kind) {
  /** @type {unknown} */
  const found = document.getElementById(id);
  if (!(found instanceof (kind ?? HTMLElement))) throw new TypeError(`The page has no ${id}.`);
  return /** @type {Kind} */ (found);
}

/**
 * Listens, and shows the reader any refusal.
 * @template {keyof HTMLElementEventMap} Type
 * @param {EventTarget} target
 * @param {Type} type
 * @param {(event: HTMLElementEventMap[Type]) => unknown} handler
 */
export function on(target, type, handler) {
  target.addEventListener(type, (event) => attempt(() => handler(/** @type {any} */ (event))));
}

/**
 * @template {HTMLElement | SVGElement} Made
 * @param {Made} made
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function furnished(made, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") on(made, "click", value);
    // The security policy forbids the style attribute, but not the style object.
    else if (name.startsWith("--")) made.style.setProperty(name, String(value));
    else if (value !== false) made.setAttribute(name, String(value));
  }
  made.append(...present(children));
  return made;
}

/** @param {Child[]} children */
const present = (children) => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
export const element = (tag, attributes = {}, ...children) =>
  furnished(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
export const drawn = (tag, attributes = {}, ...children) =>
  furnished(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * Replaces the children that differ, and keeps the focus on whatever has the same `data-key`.
 * An equal child keeps its old handlers, so those must look up whatever the child does not show.
 * @param {Element} parent @param {Child[]} children
 */
export function fill(parent, ...children) {
  const focused =
    parent.contains(document.activeElement) && document.activeElement?.getAttribute("data-key");
  const old = [...parent.childNodes];
  const nodes = present(children).map((child) =>
    typeof child === "string" ? new Text(child) : child,
  );
  nodes.forEach((node, position) => {
    if (!old[position]) parent.append(node);
    else if (old[position] !== node && !old[position].isEqualNode(node))
      old[position].replaceWith(node);
  });
  for (const node of old.slice(nodes.length)) node.remove();
  const successor = focused && parent.querySelector(`[data-key="${focused}"]`);
  if (successor instanceof HTMLElement) successor.focus({ preventScroll: true });
}

/** @type {WeakMap<Node, string>} */
const madeFrom = new WeakMap();

/**
 * The same for long lists: a child is made again only if what it is made from has changed.
 * @template Item
 * @param {Element} parent
 * @param {Item[]} items
 * @param {(item: Item) => Node} make
 */
export function fillFrom(parent, items, make) {
  const old = [...parent.childNodes];
  const nodes = items.map((item, position) => {
    const json = JSON.stringify(item);
    const node = madeFrom.get(old[position]) === json ? old[position] : make(item);
    madeFrom.set(node, json);
    return node;
  });
  fill(parent, ...nodes);
}

/** @param {string | number} value @param {string} text */
export const option = (value, text) => element("option", { value }, text);

/**
 * Left out if it has no options.
 * @param {string} label
 * @param {Child[]} options
 */
export const optionGroup = (label, options) =>
  options.length > 0 && element("optgroup", { label }, ...options);

/** @param {Fill} fill */
export const swatch = ({ colour, hatched }) =>
  element("i", { class: hatched ? "swatch hatched" : "swatch", "--fill": colour });

/** @param {string} name One of the symbols in the page. */
export const icon = (name) =>
  drawn("svg", { class: "icon", "aria-hidden": "true" }, drawn("use", { href: `#icon-${name}` }));

/**
 * A table row that begins with its heading.
 * @param {Attributes} attributes
 * @param {Child} heading
 * @param {Child[]} cells
 */
export const tableRow = (attributes, heading, ...cells) =>
  element(
    "tr",
    attributes,
    element("th", { scope: "row" }, heading),
    ...cells.map((cell) => element("td", {}, cell)),
  );
