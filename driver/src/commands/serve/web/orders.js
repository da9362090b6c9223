// The fields for what a stop gets, and for a new order.

import { openedDay } from "./desk.js";
import { field, make } from "./dom.js";

/** @typedef {{product: string, tank: string?, quantity: number, ordered: string}} Line */

/**
 * A field for each line of a stop's order, in the unit that people read.
 * @param {HTMLElement} stop
 */
export function quantityFields(stop) {
  const { factor } = openedDay().view.unit;
  /** @type {Line[]} */
  const lines = JSON.parse(stop.dataset.facts ?? "").lines;
  const inputs = lines.map(({ quantity, ordered }) => {
    const defaultValue = String(Number((quantity * factor).toFixed(2)));
    return make("input", {
      type: "number",
      min: "0",
      step: "any",
      required: true,
      defaultValue,
      title: `Ordered: ${ordered}`,
    });
  });
  const isChanged = (/** @type {HTMLInputElement} */ it) => it.value !== it.defaultValue;
  return {
    fields: lines.map(({ product, tank }, index) =>
      field(tank ? `${product}, tank ${tank}` : product, inputs[index]),
    ),
    /** What has not been typed over keeps all its decimals. */
    read: () =>
      lines.map((line, index) =>
        isChanged(inputs[index]) ? { ...line, quantity: inputs[index].valueAsNumber / factor } : line,
      ),
    isChanged: () => inputs.some(isChanged),
    /** Within 2%, a delivery counts as the planned one. */
    isShort: () => inputs.some((it) => it.valueAsNumber < 0.98 * Number(it.defaultValue)),
  };
}

/** A field that offers the stations, by id and by name. */
export function stationField() {
  const control = make("input", { required: true, placeholder: "Id or name" });
  control.setAttribute("list", "stations");
  const find = () => {
    const [{ stations }, text] = [openedDay().view, control.value.trim()];
    const named = stations.filter((it) => it.name?.toLowerCase() === text.toLowerCase());
    return (stations.find((it) => it.id === text) ?? (named.length === 1 ? named[0] : undefined))?.id;
  };
  return { control, find, id: () => find() ?? control.value.trim() };
}

/** Its `read` gives the rows of a sheet of orders. */
export function orderFields() {
  const [{ products, unit }, station] = [openedDay().view, stationField()];
  const amounts = products.map(() =>
    make("input", { type: "number", min: "0", step: "any", placeholder: unit.name.toLowerCase() }),
  );
  const [lat, lon] = ["52.26", "-7.03"].map((placeholder) =>
    make("input", { type: "number", step: "any", placeholder }),
  );
  const [hours, urgent] = [
    make("input", { placeholder: "10:00-14:00", size: 11 }),
    make("input", { type: "checkbox" }),
  ];
  const position = make(
    "span",
    { className: "contents", hidden: true },
    field("New station: latitude", lat),
    field("Longitude", lon),
  );
  station.control.onchange = () => (position.hidden = station.find() !== undefined);
  const read = () => {
    const [id, isNew] = [station.id(), !position.hidden];
    const row = {
      id,
      lat: isNew ? lat.value : "",
      lon: isNew ? lon.value : "",
      window: hours.value,
      priority: urgent.checked ? "100" : "",
    };
    const rows = products.map((product, index) => ({ ...row, product, [unit.name]: amounts[index].value }));
    const ordered = rows.filter((_, index) => amounts[index].valueAsNumber > 0);
    if (ordered.length === 0) throw new Error(`give a quantity for ${id}`);
    return ordered;
  };
  const fields = [
    field("Station", station.control),
    position,
    ...products.map((product, index) => field(product, amounts[index])),
    field("Between, if it matters", hours),
    make("label", { className: "check" }, urgent, "Urgent: others may give way"),
  ];
  return { fields, read };
}
