// Beginning a day: its files, its settings, and the first search.

import { announce } from "./desk.js";
import { closest, counted, cross, dateOf, guarded, inWords, input, make, one, select, typed } from "./dom.js";
import { answers, showFault, showFindings } from "./questions.js";
import { ask, upload, watched } from "./server.js";

/** Each a role, its title, what it takes, and the file names that suggest it. */
const SLOTS = /** @type {const} */ ([
  ["orders", "Orders", "Or one workbook with all the tables", /order/i],
  ["stations", "Stations", "Positions, hours and the depot", /station|site|customer/i],
  ["fleet", "Fleet", "Trucks, compartments and shifts", /fleet|truck|tanker|vehicle/i],
  ["tanks", "Tank levels", "Optional: to have the orders chosen", /tank|gauge|level/i],
  ["sales", "Sales", "Optional: goes with tank levels", /sales/i],
  ["roads", "Roads", "Optional: a map, as .osm.pbf", /\.pbf$/i],
]);

/**
 * @typedef {{name: string, help: string, choices?: string[], form?: string}} Option
 * @typedef {{folder: string, days: [string, boolean][], carryOver: {day: string, waits: boolean}[], kept: string[][], fault: string?, options: Option[]}} Folder
 */

/** @type {Folder} */
let folder;
/** @type {Record<string, string>} The name of each upload, by its role. */
let files = {};
/** @type {string[]} The roles that the workbook of orders fills too. */
let inWorkbook = [];
/** @type {string[][]} The options that are set here, and not yet kept. */
let options = [];

export async function showBeginning() {
  [folder, files, inWorkbook, options] = [await ask({ about: "folder" }), {}, [], []];
  const link = (/** @type {[string, boolean]} */ [day, isClosed]) =>
    make("a", { href: `#${new URLSearchParams({ day })}` }, day, isClosed && make("small", {}, "closed"));
  const links = folder.days.map((it) => make("li", {}, link(it)));
  one("#days ul").replaceChildren(...links);
  one("#days").hidden = links.length === 0;
  one("#folder").textContent = `Days and settings are kept in ${folder.folder}`;
  // After noon, it is tomorrow that is planned.
  input("#day-name").value = input("#day-name").defaultValue = dateOf(
    new Date(Date.now() + 12 * 3600 * 1000),
  );
  const offers = folder.carryOver.map(({ day, waits }) => {
    const text = `Add what is still due from ${day}${waits ? "" : " once more"}, for each station that has no order today`;
    return make(
      "label",
      { className: "check notice" },
      make("input", { type: "checkbox", value: day, checked: waits }),
      text,
    );
  });
  one("#carry").replaceChildren(...offers);
  one("#option-name").replaceChildren(
    ...select(folder.options.map(({ name }) => [name, name.replaceAll("-", " ")])).children,
  );
  typed(HTMLSelectElement, "#option-name").value = "drivers-hours";
  showFault(folder.fault);
  showOption();
  draw();
}

function draw() {
  one("#slots").replaceChildren(...SLOTS.map(slot));
  const chip = (/** @type {string[]} */ [name, value], /** @type {() => unknown} */ remove) =>
    make("li", {}, `${name.replaceAll("-", " ")}${value && ": "}${value}`, cross(`Forget ${name}`, remove));
  const kept = folder.kept.filter(([name]) => SLOTS.every((it) => it[0] !== name));
  const unset = (/** @type {string[]} */ option) => () => {
    options = options.filter((it) => it !== option);
    draw();
  };
  one("#kept").replaceChildren(
    ...kept.map((it) => chip(it, () => forget(it))),
    ...options.map((it) => chip(it, unset(it))),
  );
  const count = kept.length + options.length;
  one("#settings small").textContent =
    count > 0 ? `${count} set, with your answers` : "drivers' hours, units, speeds and more";
}

/** @param {string[]} option */
async function forget([name, value]) {
  folder = await ask({ about: "forget", name, value });
  draw();
}

/** @param {typeof SLOTS[number]} slot */
function slot([role, title, hint]) {
  const kept = folder.kept.find(([name]) => name === role);
  const state = files[role]
    ? `✓ ${files[role]}`
    : inWorkbook.includes(role)
      ? "✓ In the workbook"
      : kept && `✓ ${kept[1].includes("://") ? kept[1] : kept[1].split(/[\\/]/).pop()}, from last time`;
  const chooser = make("input", { type: "file", name: role });
  chooser.onchange = guarded(() => take([...(chooser.files ?? [])], role));
  const clear = () => {
    if (!files[role]) return kept && forget(kept);
    delete files[role];
    if (role === "orders") inWorkbook = [];
    return draw();
  };
  const label = make(
    "label",
    {},
    make("b", {}, title),
    make("span", {}, state ?? hint),
    !state && "Drop it here, or click",
    chooser,
  );
  const canClear = files[role] || (kept && !inWorkbook.includes(role));
  const box = make(
    "div",
    { className: state ? "slot filled" : "slot" },
    label,
    canClear && cross(`Remove the ${role}`, clear),
  );
  box.dataset.role = role;
  return box;
}

/**
 * Uploads files. One that is dropped alone on a slot has that `role`, and the others go by their names.
 * @param {File[]} dropped
 * @param {string} [role]
 */
async function take(dropped, role) {
  const guess = (/** @type {File} */ file) => SLOTS.find((it) => it[3].test(file.name))?.[0] ?? "orders";
  const roles = dropped.map((file) => (dropped.length === 1 && role) || guess(file));
  if (new Set(roles).size < roles.length)
    throw new Error("their names do not tell these files apart; drop each onto its own field");
  for (const [index, file] of dropped.entries()) {
    one(`[data-role=${roles[index]}] span`).textContent = `Taking in ${file.name}…`;
    try {
      const tables = await upload(roles[index], file);
      files[roles[index]] = file.name;
      if (roles[index] === "orders") inWorkbook = tables;
    } finally {
      draw();
    }
  }
  showFault(null);
  one(`[data-role=${roles[0]}] input`).focus();
}

function showOption() {
  const { value } = typed(HTMLSelectElement, "#option-name");
  const { choices, form, help } = folder.options.find((it) => it.name === value) ?? folder.options[0];
  const control = choices
    ? select(choices.map((it) => [it, it || "on"]))
    : make("input", { placeholder: form });
  one("#option-value").replaceChildren("Value", control);
  one("#option-help").textContent = help;
}

/** @param {{name: string, files: object, options: string[][], carry_over?: object, is_unnamed?: boolean}} day */
async function plan(day) {
  const seconds = Number(typed(HTMLSelectElement, "#seconds").value);
  const answer = await watched((search) => ask({ about: "begin", ...day, search, seconds }));
  if (answer.findings)
    return showFindings(
      answer,
      folder.options.map((it) => it.name),
    );
  const { summary, warnings } = answer;
  const title =
    warnings.length > 0
      ? `${counted(warnings.length, "thing")} to check`
      : "What was read, and what was assumed";
  announce(
    summary.length + warnings.length > 0
      ? { title, lines: [...warnings, ...summary], isOpen: warnings.length > 0 }
      : null,
  );
  location.hash = String(new URLSearchParams({ day: answer.day }));
}

async function planFromFiles() {
  const fresh = answers().filter((answer) => options.every((it) => String(it) !== String(answer)));
  options.push(...fresh);
  draw();
  try {
    if (!files.orders && !files.tanks) throw new Error("drop in the orders or the tank levels first");
    await plan({
      name: input("#day-name").value.trim(),
      files,
      options,
      is_unnamed: input("#day-name").value === input("#day-name").defaultValue,
      carry_over: Object.fromEntries(
        [...one("#carry").querySelectorAll("input")].map((it) => [it.value, it.checked]),
      ),
    });
  } catch (error) {
    showFault(inWords(error));
  }
}

one("#new-day").onsubmit = guarded(planFromFiles);
one("#example").onclick = guarded(() => plan({ name: "example", files: {}, options: [] }));
one("#option-name").onchange = showOption;
one("#add-option").onclick = () => {
  const [name, control] = [typed(HTMLSelectElement, "#option-name").value, one("#option-value > *")];
  const { value } = /** @type {HTMLInputElement} */ (control);
  if (value === "" && control instanceof HTMLInputElement) return control.focus();
  options.push([name, value]);
  draw();
};
one("#option-value").onkeydown = (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  one("#add-option").click();
};
addEventListener("dragover", (event) => {
  event.preventDefault();
  for (const it of one("#slots").children) it.classList.toggle("over", it === closest(event.target, ".slot"));
});
// A browser would leave the page for a file that is dropped anywhere else.
addEventListener("drop", (event) => {
  const dropped = [...(event.dataTransfer?.files ?? [])];
  if (dropped.length === 0 || closest(event.target, "dialog input")) return;
  event.preventDefault();
  if (!one("#begin").hidden) guarded(() => take(dropped, closest(event.target, ".slot")?.dataset.role))();
});
