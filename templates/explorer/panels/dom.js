// Builds the page from nodes and text alone. No string is ever parsed as markup.

import { attempt } from "./messages.js";

/** @typedef {{ tag: string, attributes: Attributes, children: Child[] }} Part */
/** @typedef {Part | string | false | null} Child */
/**
 * @typedef {Record<string, string | number | boolean | (() => unknown)>} Attributes `click` is a
 *   handler. `key` tells a child from its siblings when they come and go.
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
 * Describes an element, for `fill`.
 * @param {string} tag @param {Attributes} attributes @param {Child[]} children @returns {Part}
 */
export const element = (tag, attributes = {}, ...children) => ({ tag, attributes, children });

/** @type {WeakMap<Element, { part: Part | string, key: unknown, node: ChildNode }[]>} */
const contents = new WeakMap();

/**
 * Gives an element these children. It keeps the nodes that it can and changes only what differs,
 * so the focus stays, and the browser has little to lay out again.
 * @param {Element} parent @param {Child[]} children
 */
export function fill(parent, ...children) {
  if (!contents.has(parent)) parent.textContent = "";
  const spare = contents.get(parent) ?? [];
  const placed = [];
  let isRearranged = false;
  for (const part of children) {
    if (!part) continue;
    const key = typeof part === "string" ? null : (part.attributes.key ?? part.tag);
    const at = spare.findIndex((old) => old.key === key && tagOf(old.part) === tagOf(part));
    const [old] = at < 0 ? [] : spare.splice(at, 1);
    const node = old?.node ?? created(parent, tagOf(part));
    if (part !== old?.part) update(node, part, old?.part);
    if (at !== 0) isRearranged = true;
    placed.push({ part, key, node });
  }
  contents.set(parent, placed);
  for (const { node } of spare) node.remove();
  if (!isRearranged) return;
  let next = parent.firstChild;
  for (const { node } of placed) {
    if (node === next) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

/** @param {Part | string} part */
const tagOf = (part) => (typeof part === "string" ? "" : part.tag);

/** @param {Element} parent @param {string} tag */
function created(parent, tag) {
  if (!tag) return new Text();
  return tag === "svg" || parent instanceof SVGElement
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
}

/** @param {ChildNode} node @param {Part | string} part @param {Part | string} [old] */
function update(node, part, old) {
  if (typeof part === "string") {
    node.nodeValue = part;
    return;
  }
  const made = /** @type {HTMLElement} */ (node);
  const before = typeof old === "object" ? old.attributes : {};
  for (const name in before) if (!(name in part.attributes)) set(made, name, false);
  for (const name in part.attributes) {
    if (part.attributes[name] !== before[name]) set(made, name, part.attributes[name]);
  }
  fill(made, ...part.children);
}

/** @param {HTMLElement} made @param {string} name @param {Attributes[string]} value */
function set(made, name, value) {
  if (name === "key") return;
  if (name === "click") made.onclick = typeof value === "function" ? () => attempt(value) : null;
  // The security policy forbids the style attribute, but not the style object.
  else if (name.startsWith("--")) made.style.setProperty(name, value === false ? "" : `${value}`);
  else if (value === false) made.removeAttribute(name);
  else made.setAttribute(name, String(value));
}

/** @type {WeakMap<Element, Map<string, Part>>} */
const madeFrom = new WeakMap();

/**
 * The same for long lists: a child is described again only if what it is made from has changed.
 * @template Item
 * @param {Element} parent
 * @param {Item[]} items
 * @param {(item: Item) => Part} make
 */
export function fillFrom(parent, items, make) {
  const [known, made] = [madeFrom.get(parent), new Map()];
  const parts = items.map((item) => {
    const json = JSON.stringify(item);
    return made.set(json, known?.get(json) ?? make(item)).get(json);
  });
  madeFrom.set(parent, made);
  fill(parent, ...parts);
}

/** @param {string | number} value @param {string} text */
export const option = (value, text) => element("option", { value, key: text }, text);

/**
 * Left out if it has no options.
 * @param {string} label
 * @param {Child[]} options
 */
export const optionGroup = (label, options) =>
  options.length > 0 && element("optgroup", { label, key: label }, ...options);

/** @param {Fill} fill */
export const swatch = ({ colour, hatched }) =>
  element("i", { class: hatched ? "swatch hatched" : "swatch", "--fill": colour });

/** @param {string} name One of the symbols in the page. */
export const icon = (name) =>
  element(
    "svg",
    { class: "icon", "aria-hidden": "true" },
    element("use", { href: `#icon-${name}` }),
  );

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
