// What the timeline holds, which of it is picked, and getting about in it. The map follows what is picked.

import { desk, isPreview } from "./desk.js";
import { all, closest, input, one, toast } from "./dom.js";
import { RouteMap } from "./map.js";

/** A truck, a trip, a stop, or an order that is unplanned. */
export const ITEM = "#lanes button, button.order";

/**
 * What an item's element stands for.
 * @typedef {{truck?: string, trip?: number, station?: string}} Item
 * @param {HTMLElement} element
 * @returns {Item}
 */
export function itemOf(element) {
  const trip = closest(element, ".sheet")?.dataset.trip;
  return {
    truck: closest(element, ".lane")?.dataset.truck,
    trip: trip ? Number(trip) : undefined,
    station: element.dataset.station,
  };
}

/**
 * The element of an item. A station is followed to wherever it has gone, and a trip that is gone leaves its truck.
 * @param {Item} item
 */
export function elementOf({ truck, trip, station }) {
  const lane = all(".lane").find((it) => [it.dataset.truck, `${it.dataset.truck}#1`].includes(truck));
  const sheet = lane?.querySelector(`[data-trip="${trip}"]`);
  const visits = all("[data-station]").filter((it) => it.dataset.station === station);
  if (station)
    return (
      visits.find((it) => sheet?.contains(it)) ?? visits.find((it) => lane?.contains(it)) ?? visits.at(0)
    );
  return lane && one("button", sheet ?? lane);
}

/** @type {Item?} */
let picked = null;
/** @type {RouteMap?} */
let map = null;
/** @type {string?} */
let shownRoute = null;
let hadFocus = false;
let zoom = 1;

/**
 * Picks an item, or none. The timeline is one stop for the Tab key, at what is picked.
 * @param {HTMLElement | null | undefined} element
 */
export function pick(element) {
  picked = element ? itemOf(element) : null;
  for (const old of all(".picked, .lane.chosen, .route.chosen")) old.classList.remove("picked", "chosen");
  for (const old of all('#lanes [tabindex="0"]')) old.tabIndex = -1;
  const lane = closest(element ?? null, ".lane");
  const entry = lane ? element : all("#lanes button").at(0);
  if (entry) entry.tabIndex = 0;
  element?.classList.add("picked");
  lane?.classList.add("chosen");
  const route = lane?.dataset.day ?? null;
  document.body.classList.toggle("picking", route !== null);
  document.querySelector(`.route[data-route="${route}"]`)?.classList.add("chosen");
  map?.pick(route, route !== shownRoute && !document.body.matches(".moving"));
  shownRoute = route;
  desk.dispatchEvent(new CustomEvent("picked", { detail: element }));
}

/** @param {HTMLElement | undefined} element */
export function goTo(element) {
  if (!element) return;
  pick(element);
  element.focus();
}

/**
 * Of some elements, the one whose left edge is nearest.
 * @param {HTMLElement[]} elements
 * @param {HTMLElement} to
 */
function nearest(elements, to) {
  const gap = (/** @type {HTMLElement} */ it) =>
    Math.abs(it.getBoundingClientRect().left - to.getBoundingClientRect().left);
  return elements.toSorted((one, other) => gap(one) - gap(other)).at(0);
}

/**
 * @param {HTMLElement} element
 * @param {string} key
 */
function neighbour(element, key) {
  const step = key === "ArrowLeft" || key === "ArrowUp" ? -1 : 1;
  const lane = closest(element, ".lane");
  const row = all("button", lane ?? one("#unplanned"));
  if (!lane || key === "ArrowLeft" || key === "ArrowRight") return row[row.indexOf(element) + step];
  const next = all(".lane")[all(".lane").indexOf(lane) + step];
  return next && nearest(all("button", next), element);
}

/** @param {number} factor */
function zoomBy(factor) {
  const [scroller, old] = [one("#scroller"), zoom];
  zoom = Math.min(12, Math.max(1, zoom * factor));
  const middle = scroller.scrollLeft + scroller.clientWidth / 2;
  scroller.style.setProperty("--zoom", String(zoom));
  scroller.scrollLeft = (middle * zoom) / old - scroller.clientWidth / 2;
}

desk.addEventListener("opened", () => ([picked, map, shownRoute] = [null, null, null]));
desk.addEventListener(
  "leaving",
  () => (hadFocus = closest(document.activeElement, `${ITEM}, #picked-item`) !== null),
);
desk.addEventListener("drawn", () => {
  const [card, old] = [document.querySelector("#map"), map];
  map = card && new RouteMap(card, (route) => goTo(one(`[data-day="${route}"] .head`)));
  if (map && old && old.zoom !== old.wholeZoom) [map.zoom, map.centre] = [old.zoom, old.centre];
  const element = picked && !isPreview() ? elementOf(picked) : null;
  pick(element);
  if (hadFocus) element?.focus();
});
one("#desk").addEventListener("click", (event) => {
  const element = closest(event.target, ITEM);
  if (element || closest(event.target, "#scroller")) pick(element);
  // A click from the keyboard goes on to the details.
  if (element && event.detail === 0) one("#picked-item").focus();
});
one("#desk").addEventListener("keydown", (event) => {
  const element = closest(event.target, ITEM);
  if (event.defaultPrevented) return;
  if (event.key === "Escape") return element || !picked ? pick(null) : elementOf(picked)?.focus();
  if (!element || !event.key.startsWith("Arrow")) return;
  event.preventDefault();
  goTo(neighbour(element, event.key));
});
one("#wider").onclick = () => zoomBy(1.5);
one("#narrower").onclick = () => zoomBy(1 / 1.5);
input("#find").onchange = () => {
  const text = input("#find").value.trim().toLowerCase();
  const stops = all("[data-station]");
  const found =
    stops.find((it) => it.dataset.station?.toLowerCase() === text) ??
    stops.find((it) => one("span", it).textContent?.toLowerCase().includes(text));
  if (text && !found) toast("No stop and no unplanned order has that name.");
  if (text) goTo(found);
};
