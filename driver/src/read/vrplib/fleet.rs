//! The vehicles of a VRPLIB file: alike, or listed one by one.

use super::syntax::File;
use crate::error::Result;
use crate::problem::{Compartment, DEPOT, Span, Truck, limits};
use crate::read::bounds;
use crate::read::names::at_most;

/// With one of these, each vehicle is a kind of truck that is called by its number.
const MAKES: [&str; 3] =
    ["CAPACITY_SECTION", "VEHICLES_FIXED_COST_SECTION", "VEHICLES_UNIT_DISTANCE_COST_SECTION"];
/// With only these, neighbours that are alike make one kind.
const DUTIES: [&str; 2] = ["VEHICLES_DEPOT_SECTION", "VEHICLES_MAX_DURATION_SECTION"];

/// `depots` are indices among the nodes, and `shifts` their windows.
pub(super) fn trucks(
    file: &File,
    products: usize,
    depots: &[usize],
    shifts: &[Option<Span>],
) -> Result<Vec<Truck>> {
    let count = file.number("VEHICLES", bounds::count)?;
    let by_row = MAKES.iter().chain(&DUTIES).find_map(|name| file.get(name));
    let rows =
        by_row.map_or(1, |section| count.map_or_else(|| section.rows().count(), |count| count as usize));
    at_most(rows, limits::TRUCK_KINDS, "kinds of truck")?;

    let homes = homes(file, rows, depots)?;
    let fixed_costs = file.column("VEHICLES_FIXED_COST", rows)?;
    let distance_costs = file.column("VEHICLES_UNIT_DISTANCE_COST", rows)?;
    let durations = file.column("VEHICLES_MAX_DURATION", rows)?;
    let longest = file.number("DISTANCE", bounds::not_negative)?;
    let truck = |(row, capacities): (usize, Vec<f64>)| {
        let reserved = |(product, capacity)| Compartment { capacity, products: Some(vec![product]) };
        let id = if by_row.is_some() { (row + 1).to_string() } else { "truck".into() };
        let plain = Truck::new(id, capacities.into_iter().enumerate().map(reserved).collect());
        let own = |column: &Option<Vec<f64>>| column.as_ref().map(|values| values[row]);
        Truck {
            count: if by_row.is_some() { Some(1) } else { count },
            home: homes[row],
            shift: shifts[homes[row]],
            max_minutes: own(&durations).into_iter().chain(longest).reduce(f64::min),
            fixed_cost: own(&fixed_costs).unwrap_or(plain.fixed_cost),
            distance_cost: own(&distance_costs).unwrap_or(plain.distance_cost),
            ..plain
        }
    };
    let trucks = capacities(file, rows, products)?.into_iter().enumerate().map(truck).collect();
    let has_makes = MAKES.iter().any(|name| file.get(name).is_some());
    Ok(if by_row.is_some() && !has_makes { grouped(trucks) } else { trucks })
}

/// Only neighbours are joined, so that a `.sol` file's routes still follow the vehicles' numbers.
fn grouped(trucks: Vec<Truck>) -> Vec<Truck> {
    let kind = |(number, alike): (usize, &[Truck])| Truck {
        id: format!("T{number}"),
        count: Some(alike.len() as u32),
        ..alike[0].clone()
    };
    let duty = |truck: &Truck| (truck.home, truck.max_minutes);
    (1..).zip(trucks.chunk_by(|one, other| duty(one) == duty(other))).map(kind).collect()
}

/// For each row, an index into `depots`.
fn homes(file: &File, rows: usize, depots: &[usize]) -> Result<Vec<usize>> {
    let Some(nodes) = file.column("VEHICLES_DEPOT", rows)? else {
        if depots.len() > 1 {
            refuse!("DEPOT_SECTION names several depots, so VEHICLES_DEPOT_SECTION must give each vehicle's");
        }
        return Ok(vec![DEPOT; rows]);
    };
    let home = |(vehicle, node): (usize, f64)| match depots.iter().position(|&at| (at + 1) as f64 == node) {
        Some(home) => Ok(home),
        None => refuse!("VEHICLES_DEPOT_SECTION: vehicle {vehicle} is at node {node}, which is no depot"),
    };
    (1..).zip(nodes).map(home).collect()
}

/// For each kind of truck, a capacity for each product.
fn capacities(file: &File, kinds: usize, products: usize) -> Result<Vec<Vec<f64>>> {
    match (file.get("CAPACITY"), file.get("CAPACITY_SECTION")) {
        (Some(_), Some(_)) => refuse!("CAPACITY and CAPACITY_SECTION are both given"),
        (None, None) => refuse!("CAPACITY is missing"),
        (None, Some(section)) => {
            let table = section.table(kinds, products, products)?;
            Ok((0..kinds).map(|kind| table.row(kind).to_vec()).collect())
        }
        (Some(key), None) => {
            let capacities: Vec<f64> = key.numbers().take(products + 1).collect::<Result<_>>()?;
            if capacities.len() != products {
                refuse!("CAPACITY: needs one number for each column of DEMAND_SECTION, so {products}");
            }
            Ok(vec![capacities; kinds])
        }
    }
}
