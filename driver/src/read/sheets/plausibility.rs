//! Numbers that are valid, but that no carrier would mean.

use super::table::{Column, Table};
use crate::problem::travel::Position;
use crate::problem::{DEPOT, Problem, Truck};
use crate::read::grid::numbers::last_unit;
use crate::read::grid::units::Unit;
use crate::read::names::{Quoted, listed};
use crate::text::{counted, duration, number};

/// Real orders and compartments are larger, in litres, and the same in cubic metres are smaller.
const TINY: f64 = 100.0;
/// A truck with so many minutes has time for a second trip.
const LONG_SHIFT: f64 = 480.0;
/// In kilometres from the depot. Map grids count in metres.
const OUT_OF_REACH: f64 = 3000.0;

/// A table, and its columns of volumes.
pub(super) type Volumes<'a> = (&'a Table<'a>, &'a [&'a Column]);

pub(super) fn warnings(problem: &Problem, orders: Volumes, fleet: Volumes) -> Vec<String> {
    let (units, fleet) = (gallons_on_one_side([orders, fleet]), fleet.0);
    let checks = [
        units,
        sizes(problem, orders.0.label, fleet.label),
        count(problem, fleet),
        trips(problem, fleet),
        grid_in_metres(problem),
    ];
    checks.into_iter().flatten().map(|warning| format!("warning: {warning}")).collect()
}

/// Gallons taken for litres are too near the usual size to stand out.
fn gallons_on_one_side([orders, fleet]: [Volumes; 2]) -> Vec<String> {
    let units = |(table, columns): Volumes| -> Vec<Unit> {
        let in_rows = table
            .column("unit")
            .into_iter()
            .flat_map(|it| table.cells(it))
            .filter_map(|it| Unit::named(it.text));
        let in_cells = columns.iter().flat_map(|it| table.cells(it)).filter_map(|it| last_unit(it.text));
        columns
            .iter()
            .filter_map(|it| it.heading.unit)
            .chain(table.unit)
            .chain(in_rows)
            .chain(in_cells)
            .collect()
    };
    let is_lopsided = |&(stated, silent): &(Volumes, Volumes)| {
        units(stated).iter().any(|unit| unit.is_gallons()) && units(silent).is_empty()
    };
    Vec::from_iter([(orders, fleet), (fleet, orders)].into_iter().find(is_lopsided).map(|(stated, silent)| {
        format!(
            "{} is in gallons, but {} states no unit and is read as litres; put (gal) or (L) in its headings, or add --volume-unit",
            stated.0.label, silent.0.label
        )
    }))
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, f64::max)
}

fn is_on_globe(problem: &Problem) -> bool {
    matches!(problem.places[DEPOT].position, Some(Position::Globe { .. }))
}

/// On a plane, as in research, any unit will do if the orders and the trucks share it.
fn sizes(problem: &Problem, orders: &str, fleet: &str) -> Vec<String> {
    const REMEDY: &str =
        "if those are not litres, put the unit in the heading, as in (m³), or add --volume-unit";
    let order = |product: usize| largest(problem.places.iter().map(|place| place.most_of(product)));
    let compartment = |truck: &Truck| largest(truck.compartments.iter().map(|it| it.capacity));
    let scale = largest((0..problem.products.len()).map(order).chain(problem.trucks.iter().map(compartment)));
    let is_tiny = |size: f64| size > 0.0 && size < TINY && (is_on_globe(problem) || size * 300.0 < scale);
    let products: Vec<_> = (0..problem.products.len()).filter(|&it| is_tiny(order(it))).collect();
    let trucks: Vec<_> = problem.trucks.iter().filter(|truck| is_tiny(compartment(truck))).collect();
    let mut warnings = Vec::new();
    if !products.is_empty() {
        let (names, most) = (
            listed(products.iter().map(|&it| Quoted(&problem.products[it].id))),
            largest(products.iter().map(|&it| order(it))),
        );
        warnings.push(format!("{orders}: no order of {names} is over {} L; {REMEDY}", number(most, 3)));
    }
    if !trucks.is_empty() {
        let (names, most) = (
            listed(trucks.iter().map(|it| Quoted(&it.id))),
            largest(trucks.iter().copied().map(compartment)),
        );
        warnings.push(format!(
            "{fleet}: no compartment of {names} holds over {} L; give each one's size, and {REMEDY}",
            number(most, 3)
        ));
    }
    let is_percent = |truck: &&Truck| truck.min_fill > 0.0 && truck.min_fill <= 0.01;
    let slack = problem.trucks.iter().find(is_percent);
    warnings.extend(slack.map(|it| {
        format!(
            "{fleet}: the min_fill of {} is {}%; write 80% as 0.8",
            Quoted(&it.id),
            number(100.0 * it.min_fill, 3)
        )
    }));
    warnings
}

fn count(problem: &Problem, fleet: &Table) -> Vec<String> {
    let trucks: usize =
        problem.trucks.iter().filter_map(|truck| truck.count).map(|count| count as usize).sum();
    let column = fleet.column("count").filter(|_| trucks >= 100 && trucks > 5 * problem.due().count());
    let warning = |heading| {
        let (trucks, orders) = (counted(trucks, "truck"), counted(problem.due().count(), "order"));
        format!(
            "{}: the column {heading} is read as a count, which makes {trucks} for {orders}; if it numbers them, add --column id={heading}",
            fleet.label
        )
    };
    Vec::from_iter(column.map(|column| warning(Quoted(&column.heading.text))))
}

fn trips(problem: &Problem, fleet: &Table) -> Vec<String> {
    let is_long = |truck: &&Truck| (LONG_SHIFT..f64::INFINITY).contains(&truck.working_minutes());
    let truck = problem.trucks.iter().find(is_long).filter(|_| !fleet.has("max_trips"));
    Vec::from_iter(truck.map(|truck| {
        let (id, shift) = (Quoted(&truck.id), duration(truck.working_minutes()));
        format!("{}: {id} may work for {shift}, but makes one trip; give the most in a column max_trips, even if it is 1", fleet.label)
    }))
}

fn grid_in_metres(problem: &Problem) -> Vec<String> {
    let is_far = |&(index, _): &(usize, _)| problem.distance(DEPOT, index) > OUT_OF_REACH;
    let is_timed = problem.trucks.iter().all(|truck| truck.working_minutes().is_finite());
    let is_so =
        !is_on_globe(problem) && is_timed && 2 * problem.due().filter(is_far).count() > problem.due().count();
    Vec::from_iter(is_so.then(|| "most stations are thousands of km from the depot; if the numbers are metres, put (m) in their headings".into()))
}
