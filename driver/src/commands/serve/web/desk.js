// The day that is open: showing it, changing it, and previewing a replan.

import {
  all,
  clock,
  counted,
  cross,
  dateOf,
  forThePage,
  guarded,
  make,
  one,
  sentence,
  toast,
} from "./dom.js";
import { ask, Outdated, watched } from "./server.js";

/**
 * @typedef {{id: string, name: string?}} Place
 * @typedef {object} View
 * @property {string} version
 * @property {string} html
 * @property {number} now
 * @property {string?} date
 * @property {string?} undo
 * @property {string?} redo
 * @property {string[]} changed
 * @property {Place[]} stations
 * @property {Place[]} depots
 * @property {string[]} products
 * @property {{name: string, factor: number}} unit
 * @typedef {{truck: string?, trip: number?, place: string?, cause: string}} Violation
 * @typedef {{effect?: string, violations?: Violation[], view?: View}} Outcome
 * @typedef {{title: string, lines: string[], isOpen: boolean}} Notice
 */

/** @type {{name: string, view: View} | null} */
let day = null;
/** @type {string?} The search whose plan is shown in place of the day's. */
let preview = null;
/** @type {Notice?} */
let nextNotice = null;
/** @type {Promise<unknown>} The last request that may change the day. Each waits for the one before. */
let queue = Promise.resolve();

/** It tells of `leaving` before the day's parts are replaced, and of `drawn` after. */
export const desk = new EventTarget();

export function openedDay() {
  if (!day) throw new Error("no day is open");
  return day;
}

export const isPreview = () => preview !== null;

/** @param {Notice?} notice To be shown with the next day that is opened. */
export const announce = (notice) => (nextNotice = notice);

/** @param {Notice?} notice */
function showNotice(notice) {
  const lines =
    notice &&
    make(
      "details",
      { open: notice.isOpen },
      make("summary", {}, notice.title),
      forThePage(notice.lines.join("\n")),
    );
  one("#notices").replaceChildren(
    lines
      ? make(
          "div",
          { className: "notice" },
          lines,
          cross("Dismiss", () => showNotice(null)),
        )
      : "",
  );
}

/** @param {string?} name */
export async function openDay(name) {
  [day, preview] = [null, null];
  for (const part of all("#title, #tools, #verdict")) part.hidden = true;
  one("#bar").className = "";
  if (name === null) return;
  const view = await ask({ about: "day", seen: { day: name, version: "" }, action: { do: "show" } });
  day = { name, view };
  desk.dispatchEvent(new Event("opened"));
  showNotice(nextNotice);
  nextNotice = null;
  draw(view);
}

/** @param {View} view */
function draw(view) {
  desk.dispatchEvent(new Event("leaving"));
  // The server has escaped all text in this.
  const parts = Object.assign(make("template"), { innerHTML: view.html }).content;
  for (const part of [...parts.children]) one(`#${part.id}`).replaceWith(part);
  document.body.classList.toggle("crowded", one("#figures").hasAttribute("data-crowded"));
  const changed = new Set(preview ? view.changed : []);
  for (const stop of all(".stop")) stop.classList.toggle("changed", changed.has(stop.dataset.station ?? ""));
  one("#stations").replaceChildren(
    ...view.stations.map(({ id, name }) => make("option", { value: id }, name)),
  );
  [one("#title").hidden, one("#tools").hidden, one("#verdict").hidden] = [false, isPreview(), !isPreview()];
  one("#bar").classList.toggle("previewing", isPreview());
  one("#title h1").textContent = openedDay().name;
  one("#as-of").textContent = view.now > 0 ? `As of ${clock(view.now)}` : "Before the start";
  for (const step of /** @type {const} */ (["undo", "redo"])) {
    const title = view[step] ? `${sentence(step)} ${view[step]}` : "";
    Object.assign(one(`#${step}`), { disabled: !view[step], title });
  }
  desk.dispatchEvent(new Event("drawn"));
}

/** Whether it is today's day, by its orders' date or else by its name. */
export function isToday() {
  const { name, view } = openedDay();
  return (view.date ?? name).startsWith(dateOf(new Date()));
}

/**
 * Asks about the day as this tab has it. If another has changed it, the day is shown as it is now.
 * @param {object} action
 */
export async function askAbout(action) {
  const { name, view } = openedDay();
  try {
    return await ask({ about: "day", seen: { day: name, version: view.version }, action });
  } catch (error) {
    if (error instanceof Outdated) await refresh();
    throw error;
  }
}

/**
 * Does something to the day, and shows what has been saved.
 * @param {object} action
 * @returns {Promise<Outcome>}
 */
export function act(action) {
  const done = queue.then(async () => {
    const asked = day;
    const outcome = await askAbout(action);
    if (outcome.view && day === asked) adopt(outcome.view);
    return outcome;
  });
  queue = done.catch(() => {});
  return done;
}

/** @param {View} view */
function adopt(view) {
  if (preview) showNotice(null);
  [openedDay().view, preview] = [view, null];
  draw(view);
}

/** Shows what another tab or a command has made of the day. Returns whether there was anything. */
async function refresh() {
  const [asked, { version }] = [day, openedDay().view];
  const view = await askAbout({ do: "show" });
  const isNews = view !== null && day === asked && openedDay().view.version === version;
  if (isNews) adopt(view);
  return isNews;
}

/**
 * Searches, and shows the new plan for the user to accept or discard.
 * @param {object} events As in an events file.
 * @param {Record<string, string>[]} orders
 */
export async function replan(events, orders = []) {
  await queue;
  const seconds = "reoptimise" in events && events.reoptimise ? 5 : 2;
  const { view, notes, search } = await watched(async (search) => ({
    ...(await askAbout({ do: "replan", events, orders, search, seconds })),
    search,
  }));
  const before = one("#cost .value").textContent;
  preview = search;
  one("#toast").hidden = true;
  showNotice(notes.length > 0 ? { title: "How the news was understood", lines: notes, isOpen: true } : null);
  draw(view);
  const [moved, unplanned] = [
    all("#changes tbody tr:not(.muted)").length,
    all("button.order:not(.can-wait, .held)").length,
  ];
  one("#verdict span").textContent =
    `Preview: ${counted(all("#changes tr.muted").length, "stop")} taken as made, ${counted(moved, "other change")}, ${counted(unplanned, "firm order")} unplanned.`;
  if (view.now === openedDay().view.now) one("#cost .note").textContent = `was ${before}`;
}

/** @param {"undo" | "redo"} step */
async function retrace(step) {
  const { effect } = await act({ do: step });
  toast(
    effect ? `${step === "undo" ? "Taken back" : "Brought back"}: ${effect}` : `There is nothing to ${step}.`,
  );
}

one("#undo").onclick = guarded(() => retrace("undo"));
one("#redo").onclick = guarded(() => retrace("redo"));
one("#discard").onclick = () => {
  adopt(openedDay().view);
  one("#report").focus();
};
one("#accept").onclick = guarded(async () => {
  await act({ do: "accept", search: preview });
  toast("The new plan is saved.");
  one("#print").focus();
});
addEventListener("keydown", (event) => {
  const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
  const isBusy = event.target instanceof HTMLInputElement || document.querySelector("dialog[open], .moving");
  if (!day || preview || isBusy || (key !== "z" && key !== "y")) return;
  event.preventDefault();
  guarded(() => retrace(key === "z" && !event.shiftKey ? "undo" : "redo"))();
});
setInterval(() => {
  if (!day || document.hidden || document.querySelector("dialog[open], .moving")) return;
  const look = async () =>
    (await refresh()) && toast("The day has been changed elsewhere, and is shown as it is now.");
  queue = queue.then(look).catch(() => {});
}, 3000);
