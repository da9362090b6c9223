// What is written on the map: arrows and stop numbers for the route that is picked, and station names.

/** Stations are named when no more than these are in sight. */
const MOST_LABELS = 120;

/** The labels for one view of a map. A box is [left, top, right, bottom], in pixels of the map's frame. */
class Labels {
  constructor(map) {
    this.map = map;
    this.pixel = map.pixel;
    this.frame = map.svg.getBoundingClientRect();
    this.layer = map.svg.querySelector("#labels");
  }

  draw() {
    const { map, frame } = this;
    const picking = map.route !== null;
    this.layer.replaceChildren();
    for (const leg of map.legs) if (leg.route === map.route) this.arrow(leg);

    const wanted = picking ? map.stations.filter((station) => station.route === map.route) : map.stations;
    const shown = wanted.filter((station) => this.isInSight(this.around(station.at, 0)));
    if (shown.length > MOST_LABELS) return;
    const fixtures = all(".tag, .depot, .controls", map.card).map((mark) => mark.getBoundingClientRect());
    this.taken = [
      ...fixtures.map((box) => [
        box.left - frame.left,
        box.top - frame.top,
        box.right - frame.left,
        box.bottom - frame.top,
      ]),
      ...shown.map((station) => this.around(station.at, picking ? 10 : 5)),
    ];
    // A split order has several visits at one spot.
    const spots = new Map();
    for (const station of shown) spots.set(station.id, [...(spots.get(station.id) ?? []), station]);
    const namesTrucks = !picking && document.body.classList.contains("crowded");
    for (const visits of spots.values()) {
      const { at, name } = visits[0];
      const pin = this.pin(at);
      const trucks = new Set(visits.map((visit) => namesTrucks && visit.truck));
      const clearance = picking ? this.badge(pin, visits.map((visit) => visit.order).join(", ")) : 5;
      this.name(pin, at, [name, ...trucks].filter(Boolean).join(" · "), clearance);
    }
  }

  pin(at, turn = 0) {
    const place = addShape(this.layer, "g", { transform: `translate(${at}) rotate(${turn})` });
    return addShape(place, "g", { class: "pin" });
  }

  arrow({ from, to }) {
    if (apart(from, to) < 50 * this.pixel) return;
    // Past the middle, so that the arrows of a way there and back do not cover each other.
    const at = from.map((start, axis) => start + 0.62 * (to[axis] - start));
    const turn = (Math.atan2(to[1] - from[1], to[0] - from[0]) * 180) / Math.PI;
    addShape(this.pin(at, turn), "path", { d: "M8 0-6 7-3 0-6-7Z" });
  }

  /** Draws a stop's number, and returns half its width. */
  badge(pin, order) {
    const half = Math.max(10, 3 * order.length + 5);
    addShape(pin, "rect", { x: -half, y: -10, width: 2 * half, height: 20, rx: 10 });
    addShape(pin, "text", { class: "order", y: 4 }, order);
    return half;
  }

  /** Writes the name on the first side of its station that has room, if any has. */
  name(pin, at, text, clearance) {
    const label = addShape(pin, "text", { class: "place" }, text);
    const width = label.getComputedTextLength();
    const [x, y] = this.around(at, 0);
    const boxAt = ([right, down]) => [x + right, y + down - 7, x + right + width, y + down + 7];
    const sides = [
      [clearance + 4, 0],
      [-clearance - 4 - width, 0],
      [-width / 2, -clearance - 9],
      [-width / 2, clearance + 9],
    ];
    const side = sides.find((candidate) => this.isFree(boxAt(candidate)));
    if (!side) return label.remove();
    this.taken.push(boxAt(side));
    label.setAttribute("x", side[0]);
    label.setAttribute("y", side[1] + 4);
  }

  around(at, radius) {
    const x = this.frame.width / 2 + (at[0] - this.map.centre[0]) / this.pixel;
    const y = this.frame.height / 2 + (at[1] - this.map.centre[1]) / this.pixel;
    return [x - radius, y - radius, x + radius, y + radius];
  }

  isInSight([left, top, right, bottom]) {
    return left >= 0 && top >= 0 && right <= this.frame.width && bottom <= this.frame.height;
  }

  isFree(box) {
    const clears = (other) =>
      box[0] > other[2] || box[2] < other[0] || box[1] > other[3] || box[3] < other[1];
    return this.isInSight(box) && this.taken.every(clears);
  }
}
