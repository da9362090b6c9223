// Closing the day: its report, and what is carried over.

import { askAbout } from "./desk.js";
import { dialog, forThePage, guarded, input, make, one } from "./dom.js";
import { upload } from "./server.js";

const box = dialog("#closing");

async function close() {
  const actuals = input("#actuals").files?.[0];
  one("#closed").hidden = true;
  if (actuals) await upload("actuals", actuals);
  const { html, hasCarryOver, warnings } = await askAbout({
    do: "close",
    as_planned: input("#all-made").checked,
    actuals: actuals?.name,
  });
  // The server has escaped all text in this.
  one("#closing-report").innerHTML = html;
  one("#closing-report").prepend(
    ...warnings.map((/** @type {string} */ it) => make("p", { className: "notice" }, forThePage(it))),
  );
  [one("#closed").hidden, one("[data-document=carry-over]").hidden] = [false, !hasCarryOver];
}

one("form", box).onsubmit = guarded(close, one(".fault", box));
one("#close-day").onclick = () => {
  [one("#closed").hidden, input("#all-made").checked, input("#actuals").value] = [true, true, ""];
  one(".fault", box).replaceChildren();
  box.showModal();
};
