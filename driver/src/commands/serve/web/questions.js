// The readers' faults and questions, each beside the cells that it is about.

import { all, counted, forThePage, input, make, one, sentence } from "./dom.js";

/**
 * @typedef {{option: string, value: string, effect: string}} Answer
 * @typedef {{columns: string[], marked: number?, rows: [number, string[]][]}} Cells
 * @typedef {{gravity: string, place: string, cause: string, answers: Answer[], cells: Cells?}} Finding
 */

/** A word in capitals stands in an answer for what the user is to fill in. */
const BLANK = /[A-Z]{2}/;

/** @type {Map<HTMLElement, () => string[]>} What each choice answers. */
const choices = new Map();

/** The options that the chosen answers make. */
export const answers = () => all("#questions input:checked").flatMap((it) => [choices.get(it)?.() ?? []]);

/** @param {string?} text */
export function showFault(text) {
  const fault = text === null ? [] : [make("p", { className: "finding is-fault fault" }, forThePage(text))];
  one("#questions").replaceChildren(...fault);
}

/**
 * @param {{findings: Finding[], more: number}} found
 * @param {string[]} options Those that the page can set.
 */
export function showFindings({ findings, more }, options) {
  const count = (/** @type {string} */ gravity) => findings.filter((it) => it.gravity === gravity).length;
  const title =
    count("fault") > 0
      ? `${counted(count("fault"), "fault")} to mend. Change the file, and drop it in again.`
      : `${counted(count("question"), "question")} before the day can be planned. Your answers are kept.`;
  choices.clear();
  const heading = make("h2", { tabIndex: -1 }, title);
  const rest = more > 0 ? `There are ${more} more.` : "";
  one("#questions").replaceChildren(
    heading,
    ...findings.map((it, index) => finding(it, index, options)),
    rest,
  );
  heading.focus();
}

/**
 * @param {Finding} finding
 * @param {number} index
 * @param {string[]} options
 */
function finding({ gravity, place, cause, answers, cells }, index, options) {
  const choice = (/** @type {Answer} */ { option, value, effect }) => {
    if (!options.includes(option))
      return make("p", {}, `Or drop the file onto the field for ${option}, which ${effect}.`);
    const radio = make("input", { type: "radio", name: `answer-${index}` });
    const text =
      BLANK.test(value) && make("input", { value, ariaLabel: option, oninput: () => (radio.checked = true) });
    if (text && option === "date")
      Object.assign(text, { type: "date", value: input("#day-name").value.slice(0, 10) });
    choices.set(radio, () => [option, text ? text.value : value]);
    return make(
      "label",
      { className: "check" },
      radio,
      sentence(effect),
      text || make("small", {}, `${option} ${value}`),
    );
  };
  return make(
    "fieldset",
    { className: `finding is-${gravity}`, ariaLabel: cause },
    make(
      "p",
      {},
      make("b", {}, sentence(forThePage(cause))),
      make("br"),
      make("small", {}, forThePage(place)),
    ),
    cells && table(cells),
    ...answers.map(choice),
  );
}

/** @param {Cells} cells */
function table({ columns, marked, rows }) {
  const row = (/** @type {[number, string[]]} */ [number, cells], /** @type {number} */ index) => {
    const isMarked = (/** @type {number} */ column) => index > 0 && (marked ?? column) === column;
    const texts = cells.map((text, column) =>
      make("td", { className: isMarked(column) ? "marked" : "" }, text),
    );
    return make("tr", {}, make("th", {}, String(number)), ...texts);
  };
  const head = make("tr", {}, ...["", ...columns].map((it) => make("th", {}, it)));
  return make(
    "div",
    { className: "cells" },
    make("table", {}, make("thead", {}, head), make("tbody", {}, ...rows.map(row))),
  );
}
