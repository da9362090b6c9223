// Printing load sheets, and the links to a day's documents.

import { act, desk, openedDay } from "./desk.js";
import { all, closest, counted, dialog, guarded, one } from "./dom.js";

/**
 * @param {string} what
 * @param {string} trips
 */
const addressOf = (what, trips = "") =>
  `/document?${new URLSearchParams({ day: openedDay().name, what, trips })}`;

/**
 * Opens the sheets of these trips in a tab that prints itself, and notes that they are printed.
 * @param {HTMLElement[]} sheets
 */
export async function printSheets(sheets) {
  const trips = sheets.map((it) => [Number(closest(it, ".lane")?.dataset.day), Number(it.dataset.trip) - 1]);
  dialog("#printing").close();
  // This fails if the day has changed, and the numbers with it.
  await act({ do: "printed", trips });
  open(addressOf("sheets", trips.map((it) => it.join(".")).join("-")), "_blank", "noopener");
}

desk.addEventListener("drawn", () => {
  const [changed, every] = [all(".sheet.unprinted"), all(".sheet:has(.stop)")];
  one("#print .count").textContent = changed.length > 0 ? String(changed.length) : "";
  one("#printing p").textContent =
    changed.length > 0
      ? `New or changed since they were last printed: sheets of ${[...new Set(changed.map((it) => closest(it, ".lane")?.dataset.truck))].join(", ")}.`
      : "No load sheet has changed since it was last printed.";
  const text = `The ${counted(changed.length, "new or changed sheet")}`;
  Object.assign(one("#print-changed"), {
    textContent: text,
    hidden: changed.length === 0,
    onclick: guarded(() => printSheets(changed)),
  });
  Object.assign(one("#print-all"), {
    hidden: every.length === 0,
    onclick: guarded(() => printSheets(every)),
  });
  for (const link of all("[data-document]")) {
    const what = link.dataset.document ?? "";
    link.setAttribute("href", addressOf(what));
    if (link.hasAttribute("download"))
      link.setAttribute("download", `${openedDay().name} ${what.replace(".csv", "")}.csv`);
  }
});
one("#print").onclick = () => dialog("#printing").showModal();
