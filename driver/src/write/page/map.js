// The map: zooming, moving and tips. It reads its stations from the load sheets.

const MOST_ZOOM = 400;
/** How near a pointer must come to a station or a line, in pixels. */
const REACH = 14;

class RouteMap {
  stations = [];
  legs = [];
  pointers = new Map();
  route = null;

  /** `onPick` is given the route that is clicked. */
  constructor(card, onPick) {
    this.card = card;
    this.svg = card.querySelector("svg");
    this.tip = card.querySelector("#tip");
    this.size = [this.svg.viewBox.baseVal.width, this.svg.viewBox.baseVal.height];
    this.readSheets();
    this.listenToPointers(onPick);
    this.listenToControls();
    this.fit();
    new ResizeObserver(() => this.draw()).observe(this.svg);
  }

  readSheets() {
    const { e, f } = this.svg.querySelector(".depot").transform.baseVal[0].matrix;
    this.depot = [e, f];
    const add = (row, facts) => {
      const name = row.querySelector(".name").textContent;
      this.stations.push({ at: pointOf(row.dataset.at), name, row, ...facts });
      return this.stations.at(-1).at;
    };
    for (const day of all(".day")) {
      const [route, sheets] = [day.dataset.day, all(".sheet", day)];
      sheets.forEach((sheet, trip) => {
        const prefix = sheets.length > 1 ? `${trip + 1}.` : "";
        const stops = all(".stop", sheet).map((row, stop) => add(row, { route, order: prefix + (stop + 1) }));
        const path = [pointOf(sheet.dataset.from), ...stops, this.depot];
        path.slice(1).forEach((to, index) => this.legs.push({ route, from: path[index], to }));
      });
    }
    for (const row of all("#unserved li")) add(row, { route: null });
  }

  listenToControls() {
    const { svg } = this;
    for (const button of all("[data-zoom]", this.card)) {
      button.addEventListener("click", () => this.zoomBy(Number(button.dataset.zoom)));
    }
    this.card.querySelector("#fit").addEventListener("click", () => this.fit());
    svg.addEventListener("dblclick", (event) => this.zoomBy(2, this.locate(event)));
    // The wheel scrolls the page until the map has been clicked; with Ctrl, or as a pinch, it always zooms.
    const onWheel = (event) => {
      if (!event.ctrlKey && !event.metaKey && document.activeElement !== svg) return;
      event.preventDefault();
      const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 20;
      this.zoomBy(Math.exp(-clamp(pixels, -50, 50) / 150), this.locate(event));
    };
    svg.addEventListener("wheel", onWheel, { passive: false });
    svg.addEventListener("keydown", (event) => {
      const move = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[
        event.key
      ];
      const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
      if (event.ctrlKey || event.metaKey || event.altKey || !(move || factor)) return;
      event.preventDefault();
      if (move) this.moveBy(move);
      else this.zoomBy(factor);
    });
  }

  listenToPointers(onPick) {
    const { svg, pointers } = this;
    let travelled = 0;
    svg.addEventListener("pointerdown", (event) => {
      if (pointers.size === 0) travelled = 0;
      pointers.set(event.pointerId, [event.clientX, event.clientY]);
      svg.setPointerCapture(event.pointerId);
    });
    svg.addEventListener("pointermove", (event) => {
      const [before, now] = [pointers.get(event.pointerId), [event.clientX, event.clientY]];
      if (!before) return this.point(event);
      const other = [...pointers.values()].find((pointer) => pointer !== before);
      pointers.set(event.pointerId, now);
      travelled += apart(before, now);
      if (other)
        this.zoomBy(
          apart(now, other) / (apart(before, other) || 1),
          this.locate({ clientX: other[0], clientY: other[1] }),
        );
      else this.moveBy([now[0] - before[0], now[1] - before[1]]);
    });
    for (const type of ["pointerup", "pointercancel"]) {
      svg.addEventListener(type, (event) => pointers.delete(event.pointerId));
    }
    svg.addEventListener("pointerleave", () => (this.tip.hidden = true));
    svg.addEventListener("click", (event) => {
      if (travelled > 6) return;
      const route = this.point(event)?.route;
      if (route) onPick(route);
    });
  }

  /** Where a pointer is, in the units of the drawing. */
  locate({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    return [x, y];
  }

  /** Describes the station or the leg under a pointer, and returns it. */
  point(event) {
    const [at, reach] = [this.locate(event), REACH * this.pixel];
    const found =
      nearest(this.stations, (station) => apart(at, station.at), reach) ??
      nearest(this.legs, (leg) => distanceToLeg(at, leg), reach / 2);
    this.svg.classList.toggle("pointing", Boolean(found?.route));
    this.tip.hidden = !found;
    if (!found) return null;
    const truck = found.route && document.querySelector(`#fleet [data-route="${found.route}"] b`).textContent;
    const details = found.row ? all(".time b, .reason", found.row).map((part) => part.textContent) : [];
    const drops = found.row ? all(".drop", found.row).map((drop) => all(".product, .quantity", drop)) : [];
    const amounts = drops.map((parts) => parts.map((part) => part.textContent).join(" "));
    const lines = [found.name, [truck, ...details].filter(Boolean).join(", "), ...amounts];
    this.tip.textContent = lines.filter(Boolean).join("\n");
    const frame = this.card.getBoundingClientRect();
    this.tip.style.left = "0";
    this.tip.style.top = `${clamp(event.clientY - frame.top + 16, 0, frame.height - this.tip.offsetHeight)}px`;
    this.tip.style.left = `${clamp(event.clientX - frame.left + 12, 0, frame.width - this.tip.offsetWidth - 4)}px`;
    return found;
  }

  /** The units of the drawing in one pixel. */
  get pixel() {
    const { width, height } = this.svg.getBoundingClientRect();
    return Math.max(this.size[0] / (width || 1), this.size[1] / (height || 1)) / this.zoom;
  }

  /** Fills the frame with these points, by default all of them. */
  fit(
    points = [this.depot, ...this.stations.map((station) => station.at), ...this.legs.map((leg) => leg.from)],
  ) {
    const { width, height } = this.svg.getBoundingClientRect();
    const ends = (axis, pick) => points.reduce((end, point) => pick(end, point[axis]), points[0][axis]);
    const [least, most] = [Math.min, Math.max].map((pick) => [ends(0, pick), ends(1, pick)]);
    const pixel = Math.max((most[0] - least[0]) / (width - 90), (most[1] - least[1]) / (height - 80));
    this.zoom = 1;
    this.zoom = pixel > 0 ? clamp(this.pixel / pixel, 0.5, MOST_ZOOM) : 1;
    this.wholeZoom ??= this.zoom;
    this.centre = [0, 1].map((axis) => (least[axis] + most[axis]) / 2);
    this.draw();
  }

  /** Picks a route out, or none. `refit` brings all of it into sight. */
  pick(route, refit) {
    this.route = route;
    const own = this.legs.filter((leg) => leg.route === route).flatMap((leg) => [leg.from, leg.to]);
    const lines = this.svg.querySelector(`.route[data-route="${route}"]`);
    lines?.parentNode.append(lines);
    this.svg.querySelector("#labels").setAttribute("class", lines?.classList[1] ?? "");
    if (refit) this.fit(own.length > 0 ? own : undefined);
    else this.draw();
  }

  zoomBy(factor, fixed = this.centre) {
    const zoom = clamp(this.zoom * factor, Math.min(this.wholeZoom, 1), MOST_ZOOM);
    this.centre = this.centre.map(
      (centre, axis) => fixed[axis] + ((centre - fixed[axis]) * this.zoom) / zoom,
    );
    this.zoom = zoom;
    this.draw();
  }

  moveBy(pixels) {
    const { pixel } = this;
    this.centre = this.centre.map((centre, axis) => clamp(centre - pixels[axis] * pixel, 0, this.size[axis]));
    this.draw();
  }

  draw() {
    const { svg, pixel } = this;
    const extent = this.size.map((length) => length / this.zoom);
    svg.setAttribute(
      "viewBox",
      [...this.centre.map((centre, axis) => centre - extent[axis] / 2), ...extent].join(" "),
    );
    svg.style.setProperty("--pixel", pixel);
    svg.style.setProperty("--paper-pixel", 1.7 / this.zoom);
    svg.classList.toggle("zoomed", this.zoom > this.wholeZoom * 1.01);
    this.drawScale(pixel);
    new Labels(this).draw();
  }

  drawScale(pixel) {
    const perPixel = pixel / Number(this.svg.dataset.scale);
    const power = 10 ** Math.floor(Math.log10(90 * perPixel));
    const length = power * ([5, 2].find((step) => step * power <= 90 * perPixel) ?? 1);
    const bar = document.createElement("i");
    bar.style.width = `${length / perPixel}px`;
    this.card
      .querySelector("#scale")
      .replaceChildren(bar, `${Number(length.toPrecision(1))} ${this.svg.dataset.unit}`);
  }
}
