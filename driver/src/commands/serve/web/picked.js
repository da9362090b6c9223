// The details of what is picked, and all that can be done to it.

import { desk, isPreview, openedDay } from "./desk.js";
import { all, button, cross, field, guarded, make, one, select, sentence } from "./dom.js";
import { itemOf, pick } from "./lanes.js";
import { edit, moveOf } from "./moving.js";
import { planAround, report } from "./news.js";
import { quantityFields } from "./orders.js";
import { printSheets } from "./printing.js";

/** @param {HTMLElement} element */
function moveForm(element) {
  const trucks = select(all(".lane:not(.gone)").map((it) => [it.dataset.truck ?? ""]));
  trucks.value = itemOf(element).truck ?? trucks.value;
  const onsubmit = guarded(() => edit(moveOf(element, trucks.value)));
  return make(
    "form",
    { className: "fields", onsubmit },
    field("Give it to", trucks),
    make("button", {}, "Move"),
  );
}

/** @param {HTMLElement} element */
function quantityForm(element) {
  const [{ truck, trip, station }, { fields, read }] = [itemOf(element), quantityFields(element)];
  const onsubmit = guarded(async () => {
    await edit({
      edit: "quantities",
      station,
      from: truck ? [truck, trip] : null,
      quantities: read().map((it) => it.quantity),
    });
    if (!truck && !element.matches(".held")) await planAround({ unlock: [station] });
  });
  return make("form", { className: "fields", onsubmit }, ...fields, make("button", {}, "Set"));
}

/**
 * Its forms, and its buttons.
 * @param {HTMLElement} element
 * @returns {[HTMLElement[], (HTMLElement | false)[]]}
 */
function actions(element) {
  const { truck, trip, station } = itemOf(element);
  const [lane, holds] = [element.closest(".lane"), !element.matches(".locked")];
  const lock = (/** @type {string} */ text) =>
    button(holds ? text : "Release", () => edit({ edit: "lock", truck, trip, holds }));
  if (station) {
    const cancel = button("Order cancelled…", () => report("cancel", { station }));
    const forms = [quantityForm(element), moveForm(element)];
    if (!truck) return [forms, [button("Plan it", () => planAround({ unlock: [station] })), cancel]];
    return [
      forms,
      [
        button("Delivered…", () => report("delivered", { station, truck })),
        button(holds ? "Keep on this truck" : "Release", () => edit({ edit: "pin", station, holds })),
        button("Leave out", () => edit({ edit: "leave_out", station })),
        cancel,
      ],
    ];
  }
  const sheets = all(".sheet", lane ?? element).filter((it) => !trip || it.contains(element));
  const print =
    sheets.length > 0 && button(trip ? "Print its sheet" : "Print its sheets", () => printSheets(sheets));
  if (trip)
    return [
      element.closest(".under-way") ? [] : [moveForm(element)],
      [!lane?.querySelector(".head.locked") && lock("Lock this trip"), print],
    ];
  if (lane?.matches(".gone"))
    return [[], [lane.matches(".broken") && button("Repaired…", () => report("back", { truck }))]];
  const release =
    holds &&
    lane?.querySelector(".locked") &&
    button("Release all", () => edit({ edit: "lock", truck, holds: false }));
  return [
    [],
    [
      button("Late…", () => report("late", { truck })),
      button("Broken down…", () => report("down", { truck })),
      lock("Lock its day"),
      release || false,
      print,
    ],
  ];
}

/** @param {HTMLElement | null | undefined} element */
function show(element) {
  const card = one("#picked-item");
  card.hidden = !element;
  if (!element) return;
  const { truck, trip, station } = itemOf(element);
  const name = openedDay().view.stations.find((it) => it.id === station)?.name;
  const where = truck && (trip ? `${truck}, trip ${trip}` : truck);
  const title = station ? make("span", {}, name ?? station, " ", name && make("small", {}, station)) : where;
  const held = element.closest(".locked") && [
    "Held",
    element.matches(".stop.locked") ? "It stays on this truck" : "It keeps its stops and their order",
  ];
  /** @type {(string[] | "" | null | undefined)[]} */
  const rows = [station && where && ["Truck", where], ...JSON.parse(element.dataset.facts ?? "").rows, held];
  const facts = rows.flatMap((row) => (row ? [make("dt", {}, row[0]), make("dd", {}, row[1])] : []));
  const [forms, buttons] = isPreview() ? [[], []] : actions(element);
  card.replaceChildren(
    make(
      "h2",
      {},
      title,
      cross("Close the details", () => pick(null)),
    ),
    element.dataset.detail ? make("p", {}, `${sentence(element.dataset.detail)}.`) : "",
    make("dl", {}, ...facts),
    ...forms,
    make("p", { className: "buttons" }, ...buttons),
  );
  one("#panels").scrollTop = 0;
}

desk.addEventListener("picked", (event) => show(/** @type {CustomEvent} */ (event).detail));
