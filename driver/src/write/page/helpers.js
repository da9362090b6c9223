// The scripts in this folder are joined into one module, of which this is the start.

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const pointOf = (text) => text.split(" ").map(Number);
const clamp = (value, least, most) => Math.min(most, Math.max(least, value));
const apart = ([x, y], [toX, toY]) => Math.hypot(toX - x, toY - y);

/** The least and the greatest corner of a box round the points. */
function bounds(points) {
  const end = (axis, pick) => points.reduce((end, point) => pick(end, point[axis]), points[0][axis]);
  return [Math.min, Math.max].map((pick) => [end(0, pick), end(1, pick)]);
}

function addShape(parent, name, attributes, text = "") {
  const shape = document.createElementNS(parent.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) shape.setAttribute(key, value);
  shape.textContent = text;
  return parent.appendChild(shape);
}

function distanceToLeg(point, { from, to }) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const along = clamp(
    ((point[0] - from[0]) * dx + (point[1] - from[1]) * dy) / (dx * dx + dy * dy || 1),
    0,
    1,
  );
  return apart(point, [from[0] + along * dx, from[1] + along * dy]);
}

function nearest(items, distance, limit) {
  let best = null;
  for (const item of items) {
    const gap = distance(item);
    if (gap < limit) [best, limit] = [item, gap];
  }
  return best;
}
