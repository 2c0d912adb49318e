// Starts the page.

import { gatherPlaces } from "./editing/places.js";
import { fromRecord, isSame } from "./editing/plan.js";
import { Store } from "./editing/store.js";
import { keepSaving, savedPlan } from "./keeping/saving.js";
import { Gestures } from "./map/gestures.js";
import { MapView } from "./map/map.js";
import { rehearse } from "./map/rehearsal.js";
import { loadPage, page } from "./page.js";
import { showConstituencies } from "./panels/constituencies.js";
import { byId, fill } from "./panels/dom.js";
import { showFigures } from "./panels/figures.js";
import { showFront } from "./panels/front.js";
import { tell } from "./panels/messages.js";
import { showPlaceCard } from "./panels/place_card.js";
import { showSearch } from "./panels/search.js";
import { followLink, showSharing } from "./panels/sharing.js";
import { showSubmission } from "./panels/submission.js";
import { showToolbar } from "./panels/toolbar.js";

async function start() {
  await loadPage();
  gatherPlaces();
  const [saved, opening] = [savedPlan(), fromRecord(page.plans[page.opening])];
  const store = new Store(saved ?? opening);
  if (saved && !isSame(saved, opening))
    tell("This is your work as you left it. “Start from” has the published plans.");
  keepSaving(store);
  await followLink(store);
  const map = new MapView(store);
  new Gestures(store, map);
  for (const show of [
    showToolbar,
    showSearch,
    showPlaceCard,
    showFigures,
    showConstituencies,
    showSharing,
    showSubmission,
  ]) {
    show(store, map);
  }
  if (page.front) showFront(store, page.front);
  document.body.dataset.state = "ready";
  rehearse(store, map);
}

start().catch((error) => {
  fill(
    byId("loading"),
    "This map could not start. Its file may be damaged, or this browser may be older than 2023.",
  );
  throw error;
});
