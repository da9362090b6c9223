// Picking a truck.

const mapCard = document.querySelector("#map");
const map = mapCard && new RouteMap(mapCard, (route) => pick(route, false));
const banner = document.querySelector("#picked");
let picked = null;

/** Shows only this route, or all of them for `null`. */
function pick(route, refit = true) {
  picked = route;
  document.body.classList.toggle("picking", route !== null);
  for (const part of all("[data-route], [data-day]")) {
    const chosen = (part.dataset.route ?? part.dataset.day) === route;
    part.classList.toggle("chosen", chosen);
    if (part.matches("a")) part.setAttribute("aria-current", chosen);
  }
  banner.hidden = route === null;
  banner.querySelector("b").textContent = document.querySelector("#fleet .chosen b")?.textContent ?? "";
  all("a.chosen").forEach(reveal);
  map?.pick(route, refit);
}

/** Scrolls a row into sight within its list, and leaves the page where it is. */
function reveal(row) {
  const list = row.closest("ul, .scrolls");
  const [frame, box] = [list.getBoundingClientRect(), row.getBoundingClientRect()];
  if (box.top < frame.top || box.bottom > frame.bottom)
    list.scrollTop += box.top - frame.top - frame.height / 2;
}

for (const link of all("a[data-route]")) {
  const { route } = link.dataset;
  link.addEventListener("click", (event) => {
    event.preventDefault();
    pick(route === picked ? null : route);
  });
  const hover = (on) => (event) => {
    const lines = document.querySelector(`.route[data-route="${route}"]`);
    lines?.classList.toggle("hovered", on && event.pointerType === "mouse");
  };
  link.addEventListener("pointerenter", hover(true));
  link.addEventListener("pointerleave", hover(false));
}
for (const button of all("[data-step]")) {
  const count = all("#fleet a").length;
  button.addEventListener("click", () =>
    pick(String((Number(picked) + Number(button.dataset.step) + count) % count)),
  );
}
addEventListener("beforeprint", () => map?.setPrinting(true));
addEventListener("afterprint", () => map?.setPrinting(false));
document.querySelector("#show-all").addEventListener("click", () => pick(null));
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && picked !== null) pick(null);
});

// A link to plan.html#truck-3 opens with the third truck picked.
const linked = all(".day").find((day) => `#${day.id}` === location.hash);
if (linked) pick(linked.dataset.day);
