// Moving a stop, a trip or an order, by pointer or by keys. Each place on the way is tried, and shows what it would lead to.

import { act, askAbout, desk, isPreview } from "./desk.js";
import { all, closest, guarded, inWords, make, one, sentence, toast } from "./dom.js";
import { elementOf, goTo, itemOf, pick } from "./lanes.js";

const MOVABLE = ".stop, .sheet:not(.under-way) .trip, button.order";
/** Pixels that a pointer must travel before a press is a drag, and from an edge at which the timeline scrolls. */
const [THRESHOLD, EDGE] = [5, 36];

/**
 * A place to put down what is moved: at `percent` of a lane's track, or on a truck's name or on the unplanned orders.
 * @typedef {{element: HTMLElement, percent?: number, change: object, words: string}} Slot
 */

/** @type {{element: HTMLElement, slot?: Slot, isTrying?: boolean} | null} */
let move = null;
const marker = make("div", { className: "marker" });

/**
 * The change that gives a stop, a trip or an order to a truck.
 * @param {HTMLElement} element
 * @param {string | undefined} to
 * @param {{trip?: number, before?: number}} where Without any, its best place there.
 */
export function moveOf(element, to, where = {}) {
  const { truck, trip, station } = itemOf(element);
  return {
    edit: station ? "stop" : "trip",
    station,
    from: truck ? [truck, trip] : null,
    truck: to,
    ...where,
  };
}

/**
 * The slots of a lane from left to right, with its truck's name first.
 * @param {HTMLElement} element
 * @param {HTMLElement} lane
 */
function slotsOf(element, lane) {
  const [{ truck }, track, isStop] = [lane.dataset, one(".track", lane), "station" in element.dataset];
  /** @type {Slot[]} */
  const slots = [
    { element: one(".head", lane), change: moveOf(element, truck), words: `${truck}, at the best place` },
  ];
  const add = (/** @type {number} */ percent, /** @type {object} */ where, /** @type {string} */ words) =>
    slots.push({
      element: track,
      percent,
      change: moveOf(element, truck, where),
      words: `${truck}, ${words}`,
    });
  const ownTrip = (/** @type {number} */ number) => (isStop ? { trip: number } : { before: number });
  const [sheets, left] = [all(".sheet", lane), (/** @type {HTMLElement} */ it) => parseFloat(it.style.left)];
  for (const [index, sheet] of sheets.entries()) {
    const [trip, stops, start, end] = [
      index + 1,
      all(".stop", sheet),
      left(one(".trip", sheet)),
      Number(sheet.dataset.end),
    ];
    if (!sheet.matches(".under-way"))
      add(start, ownTrip(trip), `${isStop ? "on a new trip " : ""}before trip ${trip}`);
    if (!isStop) continue;
    stops.forEach((stop, it) =>
      add(left(stop), { trip, before: it + 1 }, `trip ${trip}, before ${one(".name", stop).textContent}`),
    );
    const last = stops.length > 0 ? left(stops[stops.length - 1]) : start;
    add((last + end) / 2, { trip, before: stops.length + 1 }, `at the end of trip ${trip}`);
  }
  const end = sheets.length > 0 ? Number(sheets[sheets.length - 1].dataset.end) + 1 : 2;
  add(end, ownTrip(sheets.length + 1), isStop ? "on a new last trip" : "as the last trip");
  return slots;
}

/** @param {Slot} slot */
function pixelOf({ element, percent }) {
  const { left, width } = element.getBoundingClientRect();
  return left + (width * (percent ?? 50)) / 100;
}

/**
 * @param {Slot[]} slots
 * @param {number} x
 */
const nearest = (slots, x) =>
  slots.toSorted((one, other) => Math.abs(pixelOf(one) - x) - Math.abs(pixelOf(other) - x))[0];

/** @param {Slot | undefined} slot */
const keyOf = (slot) => JSON.stringify(slot?.change);

/** @param {Slot | undefined} slot */
function aim(slot) {
  if (!move || keyOf(slot) === keyOf(move.slot)) return;
  move.slot = slot;
  clearMarks();
  if (!slot) return;
  if (slot.percent === undefined) slot.element.classList.add("target");
  else slot.element.appendChild(marker).style.left = `${slot.percent}%`;
  tell(slot, "", "");
  trySlot();
}

function clearMarks() {
  for (const old of all(".target, .at-fault")) old.classList.remove("target", "at-fault");
  marker.remove();
  one("#effect").hidden = true;
}

/**
 * @param {Slot} slot
 * @param {string} verdict
 * @param {string} className
 */
function tell(slot, verdict, className) {
  const box = Object.assign(one("#effect"), { className, hidden: false });
  box.replaceChildren(make("b", {}, slot.words), verdict && `\n${verdict}`);
  const { top, bottom } = slot.element.getBoundingClientRect();
  box.style.left = `${Math.max(4, Math.min(pixelOf(slot) - 20, innerWidth - box.offsetWidth - 8))}px`;
  box.style.top = `${bottom + box.offsetHeight + 8 > innerHeight ? top - box.offsetHeight - 4 : bottom + 4}px`;
}

/** Asks about one slot at a time, and then about the latest, so that a fast drag builds no backlog. */
async function trySlot() {
  const [mine, slot] = [move, move?.slot];
  if (!mine || !slot || mine.isTrying) return;
  mine.isTrying = true;
  /** @type {import("./desk.js").Outcome} */
  const { effect, violations } = await askAbout({ do: "try", change: slot.change }).catch((error) => ({
    violations: [{ cause: inWords(error) }],
  }));
  mine.isTrying = false;
  if (move !== mine) return;
  if (mine.slot !== slot) return trySlot();
  tell(slot, violations ? blame(violations) : `✓ ${sentence(effect ?? "")}`, violations ? "bad" : "good");
}

/**
 * Marks the stops and the trips at which rules are broken, and says which rules.
 * @param {import("./desk.js").Violation[]} violations
 */
function blame(violations) {
  for (const { truck, trip, place } of violations) {
    const stop = place ? elementOf({ truck: truck ?? undefined, station: place }) : undefined;
    (stop ?? elementOf({ truck: truck ?? undefined, trip: trip ?? undefined }))?.classList.add("at-fault");
  }
  const more = violations.length > 3 ? [`and ${violations.length - 3} more`] : [];
  return [...violations.slice(0, 3).map((it) => `✕ ${sentence(it.cause)}`), ...more].join("\n");
}

/**
 * Makes a change by hand, or says why it is refused.
 * @param {object} change
 */
export async function edit(change) {
  clearMarks();
  const { effect, violations, view } = await act({ do: "edit", change });
  if (violations) toast(`Not done.\n${blame(violations)}`, true);
  else toast(`Saved: ${view?.undo}; ${effect}`);
}

/** @param {HTMLElement} element */
function lift(element) {
  move = { element };
  (element.matches(".trip") ? closest(element, ".sheet") : element)?.classList.add("lifted");
  document.body.classList.add("moving");
  // Details that opened above an unplanned order would push it from under the pointer.
  if (!element.matches(".order") || element.matches(":focus-visible")) pick(element);
}

/** @param {boolean} isDropped */
function end(isDropped) {
  const slot = move?.slot;
  move = null;
  clearMarks();
  for (const old of all(".lifted, .moving")) old.classList.remove("lifted", "moving");
  if (!isDropped || !slot) return;
  const { truck, before, station } = /** @type {{truck?: string, before?: number, station?: string}} */ (
    slot.change
  );
  guarded(async () => {
    await edit(slot.change);
    if (!station && !document.querySelector(".at-fault")) goTo(elementOf({ truck, trip: before }));
  })();
}

/**
 * @param {HTMLElement} element
 * @param {PointerEvent} event
 * @returns {Slot | undefined}
 */
function slotUnder(element, { clientX, clientY }) {
  const under = document.elementFromPoint(clientX, clientY);
  const [lane, { station, trip }] = [closest(under, ".lane:not(.gone)"), itemOf(element)];
  if (closest(under, "#panels") && station && trip) {
    return { element: one("#unplanned"), change: { edit: "leave_out", station }, words: "Leave it out" };
  }
  if (!lane || closest(under, ".lifted")) return undefined;
  const [name, ...slots] = slotsOf(element, lane);
  return closest(under, ".head") ? name : nearest(slots, clientX);
}

/**
 * @param {HTMLElement} element
 * @param {Slot | undefined} slot
 * @param {string} key
 */
function slotBeside(element, slot, key) {
  const [lanes, step] = [all(".lane:not(.gone)"), key === "ArrowLeft" || key === "ArrowUp" ? -1 : 1];
  const lane = closest(slot?.element ?? element, ".lane");
  if (!lane) return lanes.length > 0 ? slotsOf(element, lanes[0])[0] : undefined;
  if (key === "ArrowUp" || key === "ArrowDown")
    return slotsOf(element, lanes[lanes.indexOf(lane) + step] ?? lane)[0];
  const slots = slotsOf(element, lane);
  const here = keyOf(slot ?? nearest(slots.slice(1), element.getBoundingClientRect().left));
  return slots[slots.findIndex((it) => keyOf(it) === here) + step] ?? slot;
}

one("#desk").addEventListener("pointerdown", (down) => {
  const element = closest(down.target, MOVABLE);
  end(false);
  if (!element || down.button !== 0 || isPreview()) return;
  const [dragging, scroller] = [new AbortController(), one("#scroller")];
  let [last, hasBegun] = [down, false];
  const follow = (/** @type {PointerEvent} */ event) => {
    last = event;
    if (!hasBegun && Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > THRESHOLD) {
      hasBegun = true;
      lift(element);
    }
    if (hasBegun) aim(slotUnder(element, event));
  };
  const scrolling = setInterval(() => {
    const { left, top, right, bottom } = scroller.getBoundingClientRect();
    const [x, y] = [last.clientX, last.clientY];
    if (!move || x < left || x > right) return;
    const start = one(".head").getBoundingClientRect().right;
    scroller.scrollBy(
      x > right - EDGE ? 14 : x > start && x < start + EDGE ? -14 : 0,
      y > bottom - EDGE ? 14 : y < top + EDGE ? -14 : 0,
    );
    follow(last);
  }, 40);
  const release = (/** @type {PointerEvent} */ event) => {
    dragging.abort();
    clearInterval(scrolling);
    // The click that ends a drag would pick whatever lies under it.
    if (hasBegun)
      addEventListener("click", (click) => click.stopPropagation(), {
        capture: true,
        signal: AbortSignal.timeout(0),
      });
    end(event.type === "pointerup");
  };
  addEventListener("pointermove", follow, { signal: dragging.signal });
  addEventListener("pointerup", release, { signal: dragging.signal });
  addEventListener("pointercancel", release, { signal: dragging.signal });
});

/** @param {KeyboardEvent} event */
function onKey(event) {
  const element = isPreview() || event.ctrlKey || event.metaKey ? null : closest(event.target, MOVABLE);
  if (move && event.key.startsWith("Arrow")) {
    const slot = slotBeside(move.element, move.slot, event.key);
    if (slot) {
      const lane = closest(slot.element, ".lane");
      lane?.querySelector(".head")?.scrollIntoView({ block: "nearest" });
      const { left, width } = one("#scroller").getBoundingClientRect();
      if (slot.percent !== undefined) one("#scroller").scrollBy(pixelOf(slot) - left - width / 2, 0);
    }
    aim(slot);
  } else if (move && ["Enter", "Escape", "Tab"].includes(event.key)) end(event.key === "Enter");
  else if (element && event.key.toLowerCase() === "m") {
    lift(element);
    toast("Up and down choose the truck, left and right the place. Enter puts it down, and Escape gives up.");
  } else if (element?.matches(".stop") && event.key === "Delete") {
    pick(element);
    guarded(() => edit({ edit: "leave_out", station: element.dataset.station }))();
  } else return;
  event.preventDefault();
}

addEventListener("keydown", onKey, { capture: true });
desk.addEventListener("leaving", () => end(false));
