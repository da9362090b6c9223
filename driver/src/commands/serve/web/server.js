// Requests to tankroute, and the progress of those that search.

import { dialog, one, typed } from "./dom.js";

/** The day is no longer the one that this tab shows. */
export class Outdated extends Error {}

/**
 * @param {string} path
 * @param {RequestInit} request
 * @returns {Promise<any>}
 */
async function send(path, request) {
  const response = await fetch(path, request).catch(() => null);
  one("#offline").hidden = response !== null;
  if (!response) throw new Error("tankroute does not answer");
  const answer = await response
    .json()
    .catch(() => ({ error: `the request was refused with status ${response.status}` }));
  if (!response.ok) throw new (response.status === 409 ? Outdated : Error)(answer.error);
  return answer;
}

/** @param {object} request */
export const ask = (request) =>
  send("/api", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(request),
  });

/**
 * Returns the other tables that a workbook of orders holds.
 * @param {string} role
 * @param {File} file
 * @returns {Promise<string[]>}
 */
export const upload = (role, file) =>
  send(`/upload?${new URLSearchParams({ role, name: file.name })}`, { method: "PUT", body: file });

/**
 * Shows a search's progress until `request` has its answer, and lets it be stopped.
 * @template T
 * @param {(search: string) => Promise<T>} request It is given the search's name.
 */
export async function watched(request) {
  const [search, box] = [crypto.randomUUID(), dialog("#searching")];
  const [bar, task] = [typed(HTMLProgressElement, "progress", box), one("p", box)];
  let stop = false;
  const look = async () => {
    const progress = await ask({ about: "search", search, stop }).catch(() => null);
    if (progress) [bar.value, task.textContent] = [progress.done, progress.task];
  };
  one("button", box).onclick = box.oncancel = (/** @type {Event} */ event) => {
    event.preventDefault();
    stop = true;
    look();
  };
  bar.removeAttribute("value");
  task.textContent = "reading the day";
  box.showModal();
  const timer = setInterval(look, 250);
  try {
    return await request(search);
  } finally {
    clearInterval(timer);
    box.close();
  }
}
