// The dispatch page. Its address says which day is open; without one, a day can be begun.

import { showBeginning } from "./begin.js";
import "./closing.js";
import { openDay } from "./desk.js";
import { all, closest, guarded, one } from "./dom.js";
import "./moving.js";
import "./news.js";
import "./picked.js";
import "./printing.js";

async function follow() {
  const day = new URLSearchParams(location.hash.slice(1)).get("day");
  [one("#begin").hidden, one("#desk").hidden] = [true, day === null];
  one("#crumb").textContent = day === null ? "Dispatch" : "‹ All days";
  document.title = day === null ? "tankroute" : `${day} · tankroute`;
  try {
    await openDay(day);
  } catch (error) {
    if (one("#offline").hidden) location.hash = "";
    throw error;
  }
  if (day !== null) return;
  // The form is shown only once it is cleared, or a file that is dropped meanwhile would be cleared with it.
  await showBeginning();
  one("#begin").hidden = !one("#desk").hidden;
}

for (const closer of all("[data-close]")) {
  closer.addEventListener("click", () =>
    /** @type {HTMLDialogElement} */ (closest(closer, "dialog")).close(),
  );
}
addEventListener("hashchange", guarded(follow));
guarded(follow)();
