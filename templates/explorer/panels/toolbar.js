// The controls around the map, and its key.

import { byName } from "../editing/plan.js";
import { LEGENDS } from "../map/fills.js";
import { byId, element, fill, fillFrom, on, option, swatch } from "./dom.js";
import { dismiss, tell } from "./messages.js";

/** Each is shown once, when its tool is first taken up. */
const HINTS = new Map([
  ["click", "Click a division to move it into the chosen constituency."],
  ["brush", "Drag over divisions to move them. Two fingers, or Shift, pan."],
  ["lasso", "Circle divisions to move them. Two fingers, or Shift, pan."],
]);

/** @param {Store} store @param {MapView} map */
export function showToolbar(store, map) {
  const target = byId("target", HTMLSelectElement);
  const scope = byId("scope", HTMLSelectElement);
  for (const choice of /** @type {const} */ (["tool", "colouring"])) {
    for (const input of byId(choice).querySelectorAll("input")) {
      on(input, "change", () =>
        store.choose({ [choice]: input.value, ...(choice === "tool" && { place: null }) }),
      );
      store.watch(() => (input.checked = input.value === store.choices[choice]));
    }
  }
  on(byId("tool"), "change", () => {
    tell(HINTS.get(store.choices.tool) ?? "");
    HINTS.delete(store.choices.tool);
  });
  on(target, "change", () => store.choose({ target: Number(target.value) }));
  on(scope, "change", () => store.choose({ scope: /** @type {PlaceKind} */ (scope.value) }));
  on(byId("message-close"), "click", dismiss);
  on(byId("undo"), "click", () => store.undo());
  on(byId("redo"), "click", () => store.redo());
  on(byId("zoom-in"), "click", () => map.zoom(1.8));
  on(byId("zoom-out"), "click", () => map.zoom(1 / 1.8));
  on(byId("zoom-all"), "click", () => map.showAll());
  on(document, "keydown", (event) => {
    const key = event.key?.toLowerCase();
    const isTyping =
      event.target instanceof Element &&
      event.target.matches("textarea, [type=text], [type=search]");
    if (isTyping || !(event.ctrlKey || event.metaKey) || (key !== "z" && key !== "y")) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) store.redo();
    else store.undo();
  });

  store.watch(() => {
    const { plan, choices, now } = store;
    const choice = byName(plan).map((label) => ({ label, name: plan.constituencies[label].name }));
    fillFrom(target, [{ label: -1, name: "choose…" }, ...choice], ({ label, name }) =>
      option(label, name),
    );
    target.value = String(choices.target);
    scope.value = choices.scope;
    byId("atlas").dataset.tool = choices.tool;
    byId("undo").setAttribute("aria-disabled", String(!store.past.length));
    byId("redo").setAttribute("aria-disabled", String(!store.future.length));
    fill(byId("legend-fills"), ...legend(choices.colouring));
    byId("legend-baseline").hidden = choices.colouring !== "change" || !now.moved.length;
    byId("legend-cut-off").hidden = !now.cutOff.length;
    byId("legend-water").hidden = !now.overWater.length;
  });
}

/** @param {Colouring} colouring */
const legend = (colouring) =>
  LEGENDS[colouring].map((key) => element("li", {}, swatch(key), key.text));
