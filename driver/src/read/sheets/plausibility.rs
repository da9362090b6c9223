//! Numbers that are valid, but that no carrier would mean.

use super::options::{column_as, meaning};
use super::table::{Column, Table};
use crate::finding::{Answer, Spot};
use crate::problem::travel::Position;
use crate::problem::{DEPOT, Place, Problem, Truck};
use crate::read::Notes;
use crate::read::grid::numbers::{last_unit, roughly};
use crate::read::grid::units::Unit;
use crate::read::grid::words::is_among;
use crate::text::{number, quoted};

/// Real orders and compartments are larger, in litres, and the same in cubic metres are smaller.
const TINY: f64 = 100.0;
/// A stated capacity may count the room that stays above the fuel. Beyond this, a compartment is missing from the list.
const MOST_SPARE: f64 = 1.08;
/// In kilograms for each litre of a truck. A lower payload is in another unit.
const LEAST_PAYLOAD: f64 = 0.1;
/// In kilometres from the depot. Map grids count in metres.
const OUT_OF_REACH: f64 = 3000.0;
/// More trucks of one kind than a column that is headed "Number" is believed for.
const MANY_TRUCKS: f64 = 20.0;

/// A table, and its columns of volumes.
pub(super) type Volumes<'a> = (&'a Table<'a>, &'a [&'a Column]);

/// `places` is the table that has the positions.
pub(super) fn ask(problem: &Problem, orders: Volumes, fleet: Volumes, places: &Table, notes: &mut Notes) {
    sizes(problem, orders, fleet, notes);
    count(fleet.0, notes);
    gross_weight(problem, fleet.0, notes);
    plane(problem, places, notes);
}

pub(super) fn units<'a>((table, columns): Volumes<'a>) -> impl Iterator<Item = Unit> + 'a {
    let in_rows =
        table.column("unit").into_iter().flat_map(|it| table.cells(it)).filter_map(|it| Unit::named(it.text));
    let in_cells = columns.iter().flat_map(|it| table.cells(it)).filter_map(|it| last_unit(it.text));
    columns.iter().filter_map(|it| it.heading.unit).chain(table.unit).chain(in_rows).chain(in_cells)
}

pub(super) fn in_units(table: &Table, units: [(&str, &str); 2]) -> [Answer; 2] {
    units.map(|(unit, name)| {
        Answer::new("volume-unit", format!("{}={unit}", table.name), format!("reads {name}"))
    })
}

pub(super) fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, f64::max)
}

/// On a plane, as in research, any unit will do if the orders and the trucks share it.
fn sizes(problem: &Problem, orders: Volumes, fleet: Volumes, notes: &mut Notes) {
    let order = |place: &Place| largest(place.order.iter().map(|line| line.max));
    let compartment = |truck: &Truck| largest(truck.compartments.iter().map(|it| it.capacity));
    let most = [largest(problem.places.iter().map(order)), largest(problem.trucks.iter().map(compartment))];
    let is_on_globe = !matches!(problem.places[DEPOT].position, Some(Position::Plane { .. }));
    let is_tiny =
        |size: f64| size > 0.0 && size < TINY && (is_on_globe || size * 300.0 < most[0].max(most[1]));
    let options = orders.0.options;
    let mut is_settled = [false; 2];
    for (index, (volumes, what)) in [(orders, "order"), (fleet, "compartment")].into_iter().enumerate() {
        let (table, cause) = (volumes.0, format!("no {what} is over {} L", number(most[index], 3)));
        if is_tiny(most[index]) && (units(volumes).next().is_none() || options.unit_for(table.name).is_some())
        {
            is_settled[index] = true;
            if options.unit_for(table.name).is_none() {
                notes.ask(
                    Spot::of(table.label),
                    cause,
                    in_units(table, [("m3", "cubic metres"), ("L", "litres")]),
                );
            }
        }
    }
    let mut doubt = |table: &Table, id: &str, cause: String, answer: Option<Answer>| {
        if !options.confirms(id) {
            let answers = [Answer::confirming(id, "plans with that")].into_iter().chain(answer);
            notes.ask(
                Spot::of(table.label),
                format!("{cause}; if that is not meant, mend the cell"),
                answers,
            );
        }
    };
    for (index, product) in problem.products.iter().enumerate().filter(|_| !is_settled[0]) {
        let (name, ordered) = (quoted(&product.id), |place: &Place| place.most_of(index));
        let most = largest(problem.places.iter().map(ordered));
        if is_tiny(most) {
            let answer =
                orders.0.has("product").then(|| meaning(&product.id, "cancelled", "leaves such rows out"));
            doubt(orders.0, &product.id, format!("no order of {name} is over {} L", number(most, 3)), answer);
        }
        for place in problem.places.iter().filter(|it| is_tiny(ordered(it)) && !is_tiny(most)) {
            let litres = number(ordered(place), 3);
            doubt(
                orders.0,
                &place.id,
                format!("station {} orders only {litres} L of {name}", quoted(&place.id)),
                None,
            );
        }
    }
    for truck in &problem.trucks {
        let (id, most) = (quoted(&truck.id), compartment(truck).min(truck.volume()));
        if is_tiny(most) && !is_settled[1] {
            doubt(
                fleet.0,
                &truck.id,
                format!("no compartment of {id} takes over {} L", number(most, 3)),
                None,
            );
        } else if let Some(stated) = truck
            .capacity
            .filter(|&it| it > MOST_SPARE * truck.compartments.iter().map(|it| it.capacity).sum::<f64>())
        {
            let cause = format!(
                "the compartments of {id} add up to less than its capacity of {} L",
                number(stated, 0)
            );
            doubt(fleet.0, &truck.id, cause, None);
        } else if let Some(payload) =
            truck.payload_kg.filter(|&it| is_on_globe && it > 0.0 && it < LEAST_PAYLOAD * truck.volume())
        {
            doubt(fleet.0, &truck.id, format!("the payload of {id} is only {} kg", number(payload, 3)), None);
        } else if truck.min_fill > 0.0 && truck.min_fill <= 0.01 {
            doubt(
                fleet.0,
                &truck.id,
                format!("the min_fill of {id} is {}%", number(100.0 * truck.min_fill, 3)),
                None,
            );
        }
    }
}

fn count(fleet: &Table, notes: &mut Notes) {
    let is_vague = |it: &&Column| {
        is_among(&it.heading.text, "number numero nombre units")
            && fleet.options.field_of(&it.heading).is_none()
    };
    let Some(column) = fleet.column("count").filter(is_vague) else { return };
    let mut values: Vec<_> = fleet.cells(column).filter_map(|cell| roughly(cell.text)).collect();
    values.sort_by(f64::total_cmp);
    let counts_rows = values.len() > 2 && values.iter().zip(1..).all(|(&value, row)| value == f64::from(row));
    if counts_rows || values.last() > Some(&MANY_TRUCKS) {
        let answers = ["ignore", "count"].map(|field| column_as(field, &column.heading));
        notes.ask(
            fleet.heading_spot(column),
            "it may number the trucks, or say how many there are of each",
            answers,
        );
    }
}

/// A "Max weight" that no load of fuel could reach may be that of the laden truck.
fn gross_weight(problem: &Problem, fleet: &Table, notes: &mut Notes) {
    let is_vague =
        |it: &&Column| it.heading.mentions("weight") && fleet.options.field_of(&it.heading).is_none();
    let is_out_of_reach = |truck: &Truck| truck.payload_kg.is_some_and(|it| it > truck.volume());
    if let Some(column) =
        fleet.column("payload_kg").filter(is_vague).filter(|_| problem.trucks.iter().any(is_out_of_reach))
    {
        let answers = ["weight_t", "payload_kg"].map(|field| column_as(field, &column.heading));
        notes.ask(
            fleet.heading_spot(column),
            "it may be the weight of the laden truck, or its payload",
            answers,
        );
    }
}

/// Mapping programs call longitude and latitude X and Y, and map grids count in metres.
fn plane(problem: &Problem, table: &Table, notes: &mut Notes) {
    let (Some(across), Some(up)) = (table.column("x"), table.column("y")) else { return };
    let Some(depot @ Position::Plane { x, y }) = problem.places[DEPOT].position else { return };
    if table.options.field_of(&across.heading).is_some()
        || across.heading.unit.is_some()
        || problem.travel.distances.is_some()
    {
        return;
    }
    let away = || problem.due().filter_map(|(_, place)| Some(place.position?.straight_line(depot)));
    let has_decimals = |place: &Place| matches!(place.position, Some(Position::Plane { x, y }) if x.fract() != 0.0 || y.fract() != 0.0);
    let as_km = Answer { effect: "reads kilometres".into(), ..column_as("x", &across.heading) };
    if (5.0..=180.0).contains(&x.abs().max(y.abs()))
        && problem.places.iter().any(has_decimals)
        && away().all(|km| km < 5.0)
    {
        let with_other = |field: &str, other: &str| Answer {
            effect: format!("with {}, reads degrees", column_as(other, &up.heading).typed()),
            ..column_as(field, &across.heading)
        };
        let answers = [with_other("lon", "lat"), with_other("lat", "lon"), as_km];
        notes.ask(
            table.heading_spot(across),
            "x and y are km on a plane, but these look like degrees",
            answers,
        );
    } else if problem.limits_time() && 2 * away().filter(|&km| km > OUT_OF_REACH).count() > away().count() {
        let cause = "most stations are thousands of km from the depot; if the numbers are metres, put (m) in their headings";
        notes.ask(table.heading_spot(across), cause, [as_km]);
    }
}
