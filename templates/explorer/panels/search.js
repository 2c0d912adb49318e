// The search box, with its list of suggestions.

import { findPlaces, KINDS, within } from "../editing/places.js";
import { counted } from "../words.js";
import { byId, element, fill, on } from "./dom.js";
import { announce } from "./messages.js";

/** @param {Store} store @param {MapView} map */
export function showSearch(store, map) {
  const input = byId("search", HTMLInputElement);
  const list = byId("suggestions");
  /** @type {Place[]} */
  let found = [];
  let active = 0;

  /** @param {boolean} isOpen */
  function draw(isOpen) {
    const items = found.map((place, row) =>
      element(
        "li",
        {
          id: `suggestion-${row}`,
          role: "option",
          "aria-selected": String(row === active),
          click: () => pick(row),
        },
        element("b", {}, place.name),
        element("span", {}, [KINDS[place.kind], within(place)].filter(Boolean).join(", ")),
      ),
    );
    fill(
      list,
      ...items,
      !found.length && element("li", { class: "none" }, "No place on this map has that name."),
    );
    list.hidden = !isOpen;
    input.setAttribute("aria-expanded", String(isOpen));
    input.setAttribute(
      "aria-activedescendant",
      isOpen && found.length ? `suggestion-${active}` : "",
    );
  }

  /** @param {number} row */
  function pick(row) {
    const place = found[row];
    input.value = place.name;
    store.choose({ place });
    map.zoomTo(place.units);
    byId("place").focus({ preventScroll: true });
  }

  on(input, "input", () => {
    [found, active] = [findPlaces(input.value, store.plan), 0];
    draw(input.value.trim() !== "");
    announce(`${counted(found.length, "place")} found`);
  });
  on(input, "keydown", (event) => {
    if (event.key === "Escape") return draw(false);
    if (!found.length) return;
    if (event.key === "Enter") pick(active);
    else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      active = (active + (event.key === "ArrowDown" ? 1 : found.length - 1)) % found.length;
      draw(true);
    } else return;
    event.preventDefault();
  });
  on(input, "focus", () => input.select());
  on(input, "blur", () => draw(false));
  // Otherwise the box loses the focus, and the list shuts, before the click lands.
  on(list, "mousedown", (event) => event.preventDefault());
}
