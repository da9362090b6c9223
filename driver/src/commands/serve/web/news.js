// Reporting what has happened, which leads to a preview of the new plan.

import { isToday, openedDay, replan } from "./desk.js";
import { all, button, clock, cross, dialog, field, guarded, input, make, one, select } from "./dom.js";
import { elementOf } from "./lanes.js";
import { orderFields, quantityFields, stationField } from "./orders.js";

/**
 * The fields of one event, and what they say: entries for the lists of an events file, or for `rows` of new orders.
 * @typedef {{fields: HTMLElement[], read: () => Record<string, unknown[]>}} Form
 * @typedef {import("./lanes.js").Item} Item
 */

const NEWS = "What has happened?";
const box = dialog("#news");
/** @type {Map<HTMLElement, Form>} */
const forms = new Map();
/** @type {Record<string, unknown[]>} Events that have no fields. */
let given = {};

/**
 * @param {string} lanes
 * @param {string | undefined} truck
 */
function truckChoice(lanes, truck) {
  const trucks = select([["", "Choose…"], ...all(lanes).map((it) => [it.dataset.truck ?? ""])]);
  return Object.assign(trucks, { value: truck ?? "", required: true });
}

/** @param {Item} item */
function delivery({ station, truck }) {
  const [chosen, amounts] = [stationField(), make("span", { className: "contents" })];
  /** @type {ReturnType<typeof quantityFields> | undefined} */
  let quantities;
  const stop = () => elementOf({ station: chosen.id(), truck });
  const show = () => {
    const element = stop();
    quantities = element?.matches(".stop") ? quantityFields(element) : undefined;
    amounts.replaceChildren(...(quantities?.fields ?? []));
    askAboutRest();
  };
  const rest = select([
    ["", "Choose…"],
    ["due", "is still to be delivered"],
    ["cancel", "is not wanted"],
  ]);
  const restField = Object.assign(field("What is missing", rest), { hidden: true });
  const askAboutRest = (amounts.oninput = () => {
    rest.required = quantities?.isShort() ?? false;
    restField.hidden = !rest.required;
  });
  Object.assign(chosen.control, { value: station ?? "", onchange: show });
  if (station) show();
  const read = () => {
    /** @type {Map<string, object[]>} */
    const tanks = new Map();
    const lines = quantities?.isChanged() ? quantities.read() : [];
    for (const { product, tank, quantity } of lines)
      tanks.set(product, [...(tanks.get(product) ?? []), { tank, quantity }]);
    const quantity = lines.length > 0 ? Object.fromEntries(tanks) : undefined;
    return {
      delivered: [{ id: chosen.id(), truck: chosen.id() === station ? truck : undefined, quantity }],
      cancel: rest.required && rest.value === "cancel" ? [chosen.id()] : [],
    };
  };
  return { fields: [field("Station", chosen.control), amounts, restField], read };
}

/** @returns {Form} */
function terminal() {
  const { depots, products } = openedDay().view;
  const depot = select(depots.map(({ id, name }) => [id, name ?? id]));
  const states = [
    { text: "loads no more today", read: () => ({ closed: [depot.value] }) },
    ...products.map((product) => ({
      text: `has run out of ${product}`,
      read: () => ({ run_out: [{ depot: depot.value, product }] }),
    })),
    { text: "loads again", read: () => ({ open: [depot.value] }) },
    ...products.map((product) => ({
      text: `has ${product} again`,
      read: () => ({ open: [{ depot: depot.value, product }] }),
    })),
  ];
  const state = select(states.map(({ text }) => [text]));
  return {
    fields: [field("Terminal", depot), field("News", state)],
    read: () => states[state.selectedIndex].read(),
  };
}

/**
 * @param {string} key
 * @param {string} lanes
 * @returns {(item: Item) => Form}
 */
const aboutTruck = (key, lanes) => (item) => {
  const truck = truckChoice(lanes, item.truck);
  return { fields: [field("Truck", truck)], read: () => ({ [key]: [{ truck: truck.value }] }) };
};

/** @type {Record<string, [string, (item: Item) => Form]>} */
const KINDS = {
  delivered: ["Delivery", delivery],
  late: [
    "Delay",
    (item) => {
      const truck = truckChoice(".lane:not(.gone)", item.truck);
      const minutes = make("input", { type: "number", min: "1", required: true });
      const read = () => ({ late: [{ truck: truck.value, minutes: minutes.valueAsNumber }] });
      return { fields: [field("Truck", truck), field("Minutes behind the plan", minutes)], read };
    },
  ],
  down: ["Breakdown", aboutTruck("down", ".lane:not(.gone)")],
  back: ["Repair: the truck is at its home, and has been emptied", aboutTruck("back", ".lane.broken")],
  terminal: ["Terminal", terminal],
  order: [
    "New order",
    () => {
      const { fields, read } = orderFields();
      return { fields, read: () => ({ rows: read() }) };
    },
  ],
  cancel: [
    "Cancellation",
    (item) => {
      const { control, id } = stationField();
      control.value = item.station ?? "";
      return { fields: [field("Station", control)], read: () => ({ cancel: [id()] }) };
    },
  ],
};

/**
 * @param {string} kind
 * @param {Item} item
 */
function add(kind, item = {}) {
  const [title, formOf] = KINDS[kind];
  const form = formOf(item);
  const set = make("fieldset", { className: "fields" }, make("legend", {}, title), ...form.fields);
  set.append(cross("Remove this", () => set.remove()));
  forms.set(one("#events").appendChild(set), form);
  return set;
}

/**
 * The time to offer. The first report of a day gets none, since a wrong one would take stops as made.
 * @param {boolean} mayBeEarly Whether the news can come before the day's start.
 */
function likelyTime(mayBeEarly) {
  const [{ now }, date] = [openedDay().view, new Date()];
  if (now === 0) return mayBeEarly && !isToday() ? "00:00" : "";
  return clock(Math.max(now, isToday() ? 60 * date.getHours() + date.getMinutes() : 0));
}

/** @param {string} title */
function openEmpty(title, mayBeEarly = false) {
  one("#news-title").textContent = title;
  forms.clear();
  given = {};
  for (const part of all("#events, .fault", box)) part.replaceChildren();
  input("#now").value = likelyTime(mayBeEarly);
  [input("#as-planned").checked, input("#reoptimise").checked] = [true, false];
  box.showModal();
  input("#now").select();
}

/**
 * Opens the form with one event in it.
 * @param {string} kind
 * @param {Item} item
 */
export function report(kind, item = {}) {
  openEmpty(kind === "order" ? "Add an order" : NEWS, kind === "order" || kind === "cancel");
  const set = add(kind, item);
  if (kind === "order" && input("#now").value) one("input", set).focus();
}

/**
 * Replans around what is locked. Once the trucks may be out, it first asks for the time.
 * @param {Record<string, unknown[]>} events
 */
export async function planAround(events, reoptimise = false) {
  if (likelyTime(true) === "00:00") return preview({ ...events, now: "00:00", reoptimise });
  openEmpty("From what time on is it to be planned?");
  [given, input("#reoptimise").checked] = [events, reoptimise];
}

/**
 * @param {object} events
 * @param {unknown[]} [rows]
 */
async function preview(events, rows = []) {
  await replan(events, /** @type {Record<string, string>[]} */ (rows));
  box.close();
  one("#accept").focus();
}

function submit() {
  const lists = { ...given };
  for (const set of all("#events fieldset")) {
    for (const [key, entries] of Object.entries(forms.get(set)?.read() ?? {}))
      lists[key] = [...(lists[key] ?? []), ...entries];
  }
  const [{ rows, ...events }, now] = [lists, input("#now").value];
  return preview(
    { ...events, now, as_planned: input("#as-planned").checked, reoptimise: input("#reoptimise").checked },
    rows,
  );
}

const adder = (/** @type {string} */ kind) =>
  button(`+ ${KINDS[kind][0].split(":")[0]}`, () => one("input, select", add(kind)).focus());
one("#event-kinds").append(...Object.keys(KINDS).map(adder));
one("form", box).onsubmit = guarded(submit, one(".fault", box));
one("#report").onclick = guarded(() => openEmpty(NEWS));
one("#add-order").onclick = guarded(() => report("order"));
one("#plan-again").onclick = guarded(() => planAround({}, true));
