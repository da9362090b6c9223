// Finding and making elements. Users' text enters the page only as text nodes.

/**
 * The element that must be there.
 * @template {Element} T
 * @param {new () => T} type
 * @param {string} selector
 * @param {ParentNode} within
 */
export function typed(type, selector, within = document) {
  const found = within.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`the page has no ${selector}`);
  return found;
}

/**
 * @param {string} selector
 * @param {ParentNode} within
 */
export const one = (selector, within = document) => typed(HTMLElement, selector, within);

/** @param {string} selector */
export const input = (selector) => typed(HTMLInputElement, selector);

/** @param {string} selector */
export const dialog = (selector) => typed(HTMLDialogElement, selector);

/**
 * @param {string} selector
 * @param {ParentNode} within
 */
export const all = (selector, within = document) =>
  /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);

/**
 * @param {EventTarget | null} target
 * @param {string} selector
 */
export const closest = (target, selector) =>
  /** @type {HTMLElement | null} */ (target instanceof Element ? target.closest(selector) : null);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} properties
 * @param {(Node | string | false | null | undefined)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  for (const child of children) if (child) element.append(child);
  return element;
}

/**
 * @param {string} text
 * @param {() => unknown} work
 */
export const button = (text, work) => make("button", { type: "button", onclick: guarded(work) }, text);

/**
 * @param {string} label
 * @param {() => unknown} work
 */
export const cross = (label, work) =>
  Object.assign(button("✕", work), { className: "remove", ariaLabel: label, title: label });

/**
 * @param {string} text
 * @param {HTMLElement} control
 */
export const field = (text, control) => make("label", {}, text, control);

/** @param {string[][]} choices Each a value, and any other text to show for it. */
export const select = (choices) =>
  make("select", {}, ...choices.map(([value, text]) => make("option", { value }, text ?? value)));

/** @param {unknown} error */
export const inWords = (error) =>
  sentence(forThePage(error instanceof Error ? error.message : String(error)));

/**
 * Messages are worded for the command. The page has buttons for its commands, and its own folders mean nothing to its user.
 * @param {string} text
 */
export const forThePage = (text) =>
  text
    .replaceAll(/(\.[\\/])?uploads[\\/]\w+[\\/]/gi, "")
    .replaceAll(/add --late .*=MINUTES/g, "report a delay for it too")
    .replaceAll("`tankroute undo`", "Undo")
    .replaceAll("`tankroute close --actuals`", "closing the day");

/** @param {string} text */
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

let toastTimer = 0;

/** @param {string} text */
export function toast(text, isBad = false) {
  const box = Object.assign(one("#toast"), {
    textContent: text,
    hidden: false,
    className: isBad ? "bad" : "",
  });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (box.hidden = true), 4000 + 50 * text.length);
}

/**
 * A handler that shows what goes wrong, in `fault` if that is given.
 * @param {() => unknown} work
 * @param {HTMLElement} [fault]
 */
export function guarded(work, fault = undefined) {
  return async (/** @type {Event | undefined} */ event = undefined) => {
    if (event?.type === "submit") event.preventDefault();
    try {
      fault?.replaceChildren();
      await work();
    } catch (error) {
      if (fault) fault.textContent = inWords(error);
      else toast(inWords(error), true);
    }
  };
}

/** @param {number} minutes */
export const clock = (minutes) =>
  [Math.ceil(minutes - 1e-6) / 60, Math.ceil(minutes - 1e-6) % 60]
    .map((it) => String(Math.floor(it)).padStart(2, "0"))
    .join(":");

/** @param {Date} date */
export const dateOf = (date) => date.toLocaleDateString("sv");
