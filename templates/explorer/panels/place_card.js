// What the page says of one place: where it is now, where it would go, and a way to move it.

import { moveUnits } from "../editing/moves.js";
import { KINDS, placesAround, within } from "../editing/places.js";
import { grouped, range, ranked, sum } from "../lists.js";
import { page } from "../page.js";
import { counted, people } from "../words.js";
import { offerDestinations } from "./constituencies.js";
import { byId, element, fill, on, option } from "./dom.js";

const MOST_FATES = 5;

/** @param {Store} store @param {Place} place */
function fates({ now, baseline }, { units, people: counts, kind }) {
  const { plan, continues } = now;
  /** @param {number[]} parts */
  const size = (parts) => sum(parts.map((part) => counts[part]));
  const groups = ranked(
    grouped(
      range(units.length),
      (part) => `${baseline.labels[units[part]]} ${plan.labels[units[part]]}`,
    ),
    size,
  );
  const items = groups.slice(0, MOST_FATES).map((parts) => {
    const [before, after] = [baseline, plan].map(({ labels }) => labels[units[parts[0]]]);
    const [from, to] = [baseline.constituencies[before].name, plan.constituencies[after].name];
    const who =
      groups.length > 1
        ? `${kind === "town" ? "About " : ""}${people(size(parts))}: ${page.nowWord.toLowerCase()}`
        : page.nowWord;
    const outcome =
      continues[after] !== before
        ? [", and would move to ", element("b", { class: "moves" }, to)]
        : [", and would stay there", from !== to && `, renamed ${to}`];
    return element("li", {}, `${who} in `, element("b", {}, from), ...outcome, ".");
  });
  const rest = groups.slice(MOST_FATES).flat();
  return [...items, rest.length > 0 && element("li", {}, `And ${people(size(rest))} elsewhere.`)];
}

/** @param {Store} store @param {MapView} map */
export function showPlaceCard(store, map) {
  const card = byId("place");
  const what = byId("place-what", HTMLSelectElement);
  const where = byId("place-where", HTMLSelectElement);
  /** @type {Place[]} */
  let movable = [];
  const moving = () => movable[what.selectedIndex].units;
  const drawDestinations = () => offerDestinations(where, store.plan, moving());

  store.watch(() => {
    const { place } = store.choices;
    card.hidden = !place;
    if (!place) return;
    const total = people(sum(place.people));
    const size =
      place.kind === "division" ? total : `${total} in ${counted(place.units.length, "division")}`;
    fill(byId("place-kind"), [KINDS[place.kind], within(place)].filter(Boolean).join(" · "));
    fill(byId("place-name"), place.name);
    fill(
      byId("place-size"),
      [...place.otherNames.slice(0, 1), place.kind === "town" ? `About ${size}` : size].join(" · "),
    );
    fill(byId("place-fates"), ...fates(store, place));
    movable = [place, ...(place.kind === "division" ? placesAround(place.units[0]) : [])];
    const named = movable.map(({ kind, name, units }, row) =>
      option(
        row,
        kind === "division"
          ? "this division"
          : `${name} (${KINDS[kind].toLowerCase()}, ${counted(units.length, "division")})`,
      ),
    );
    fill(what, ...named);
    drawDestinations();
    byId("place-form").hidden = !where.length;
  });

  const close = () => {
    store.choose({ place: null });
    map.element.focus({ preventScroll: true });
  };
  on(what, "change", drawDestinations);
  on(byId("place-move"), "click", () => moveUnits(store, moving(), Number(where.value)));
  on(byId("place-close"), "click", close);
  on(document, "keydown", ({ key }) => key === "Escape" && !card.hidden && close());
}
