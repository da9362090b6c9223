// The map: zooming, moving and tips. It reads its stations from the load sheets, or from the dispatch page's lanes.

const MOST_ZOOM = 400;
/** How near a pointer must come to a station or a line, in pixels. */
const REACH = 14;
/** The printed map in pixels, as `print.css` makes it on A4. */
const PAPER = { plain: [686, 360], crowded: [686, 640] };

class RouteMap {
  stations = [];
  legs = [];
  pointers = new Map();
  route = null;
  printing = false;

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
    this.depots = all(".depot", this.svg).map((depot) => {
      const { e, f } = depot.transform.baseVal[0].matrix;
      return [e, f];
    });
    const add = (row, facts) => {
      const name = row.querySelector(".name").textContent;
      const id = row.querySelector(".id").textContent;
      this.stations.push({ at: pointOf(row.dataset.at), id, name, row, ...facts });
    };
    for (const day of all(".day")) {
      const [route, sheets] = [day.dataset.day, all(".sheet", day)];
      const truck = day.querySelector(".truck")?.textContent;
      for (const sheet of sheets) {
        const prefix = sheets.length > 1 ? `${sheet.dataset.trip}.` : "";
        all(".stop", sheet).forEach((row, stop) => add(row, { route, truck, order: prefix + (stop + 1) }));
        const path = sheet.dataset.path.split(",").map(pointOf);
        path.slice(1).forEach((to, index) => this.legs.push({ route, truck, from: path[index], to }));
      }
    }
    for (const row of all(".left-out li[data-at]")) add(row, { route: null });
    const ends = this.legs.map((leg) => leg.from);
    this.points = [...this.depots, ...this.stations.map((station) => station.at), ...ends];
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
    const details = found.row ? all(".time b, .reason", found.row).map((part) => part.textContent) : [];
    const drops = found.row ? all(".drop", found.row).map((drop) => all(".product, .quantity", drop)) : [];
    const amounts = drops.map((parts) => parts.map((part) => part.textContent).join(" "));
    const lines = [found.name, [found.truck, ...details].filter(Boolean).join(", "), ...amounts];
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
  fit(points = this.points) {
    const { width, height } = this.svg.getBoundingClientRect();
    const [least, most] = bounds(points);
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

  /** Paper gets the whole map, whatever part of it the screen shows. */
  setPrinting(printing) {
    this.printing = printing;
    if (!printing) return this.draw();
    const [least, most] = bounds(this.points);
    const paper = PAPER[document.body.classList.contains("crowded") ? "crowded" : "plain"];
    const pixel = Math.max(...paper.map((size, axis) => (most[axis] - least[axis]) / (size - 90))) || 1;
    const corner = paper.map((size, axis) => (least[axis] + most[axis] - size * pixel) / 2);
    this.svg.setAttribute("viewBox", [...corner, ...paper.map((size) => size * pixel)].join(" "));
    this.svg.style.setProperty("--paper-pixel", pixel);
  }

  draw() {
    if (this.printing) return;
    const { svg, pixel } = this;
    const extent = this.size.map((length) => length / this.zoom);
    svg.setAttribute(
      "viewBox",
      [...this.centre.map((centre, axis) => centre - extent[axis] / 2), ...extent].join(" "),
    );
    svg.style.setProperty("--pixel", pixel);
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
