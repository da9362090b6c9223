//! A problem in VRPLIB, the format of the public benchmarks.

mod syntax;
mod weights;

use super::names::{Quoted, at_most};
use super::{At, bounds};
use crate::error::Result;
use crate::problem::limits;
use crate::problem::travel::{Position, Rounding, Travel};
use crate::problem::{Compartment, OrderLine, Place, Problem, Product, Span, Truck};
use syntax::{File, Table};

/// Kinds of problem that have our sections but other rules: open routes, split deliveries and the like.
const OTHER_TYPES: &[&str] =
    &["OVRP", "COVRP", "OVRPTW", "CCVRP", "SDVRP", "MTVRP", "MTVRPTW", "TSP", "ATSP"];

/// Reads and validates a problem. Without a `rounding`, distances between positions are whole numbers.
pub(crate) fn problem_from_vrplib(text: &str, rounding: Option<Rounding>) -> Result<Problem> {
    let file = File::split(text)?;
    if let Some(kind) =
        file.get("TYPE").filter(|kind| OTHER_TYPES.iter().any(|t| t.eq_ignore_ascii_case(kind.body)))
    {
        refuse!("TYPE: {} has other rules than tankroute's", Quoted(kind.body));
    }
    let size = dimension(&file)?;
    let depot = depot(&file, size)?;
    let demands = file.require("DEMAND_SECTION")?.table(size, 1, limits::PRODUCTS)?;
    let mut places = nodes(&file, size, &demands)?;
    places[..=depot].rotate_right(1);

    let yard = std::mem::take(&mut places[0]);
    if !yard.order.is_empty() {
        refuse!("DEMAND_SECTION: node {} is the depot, and cannot have a demand", yard.id);
    }
    places[0] = Place { id: yard.id, position: yard.position, ..Place::default() };
    let products = (1..=demands.width).map(|number| Product { id: format!("p{number}"), density: None });
    let trucks = trucks(&file, demands.width, yard.windows.first().copied())?;
    let mut problem = Problem {
        name: file
            .get("NAME")
            .map(|name| name.body.trim_matches('"').to_owned())
            .filter(|name| !name.is_empty()),
        travel: travel(&file, size, depot, rounding)?,
        ..Problem::new(products.collect(), places, trucks)
    };
    // One SERVICE_TIME for all means the customers only.
    problem.depots[0].loading_minutes =
        if file.get("SERVICE_TIME").is_some() { 0.0 } else { yard.service_minutes };
    problem.validate()?;
    Ok(problem)
}

fn dimension(file: &File) -> Result<usize> {
    let size = match file.number("DIMENSION", |value| bounds::whole(bounds::not_negative(value)?))? {
        Some(stated) => usize::try_from(stated).unwrap_or(usize::MAX),
        None => file.require("DEMAND_SECTION")?.rows().count(),
    };
    if size == 0 {
        refuse!("DIMENSION: there must be at least one node, the depot");
    }
    at_most(size - 1, limits::STATIONS, "stations").at("DIMENSION")?;
    Ok(size)
}

/// The index of the depot among the nodes.
fn depot(file: &File, size: usize) -> Result<usize> {
    let Some(section) = file.get("DEPOT_SECTION") else {
        return Ok(0);
    };
    let listed: Vec<f64> =
        section.numbers().filter(|node| *node != Ok(-1.0)).take(2).collect::<Result<_>>()?;
    match listed[..] {
        [node] if node.fract() == 0.0 && (1.0..=size as f64).contains(&node) => Ok(node as usize - 1),
        [node] => refuse!("DEPOT_SECTION: {node} is not a node from 1 to {size}"),
        [] => refuse!("DEPOT_SECTION: names no node; is the file cut short?"),
        _ => refuse!("DEPOT_SECTION: names several depots, and tankroute plans for one"),
    }
}

/// Every node as if it were a station, in the order of their numbers.
fn nodes(file: &File, size: usize, demands: &Table) -> Result<Vec<Place>> {
    let pairs = |name| file.get(name).map(|section| section.table(size, 2, 2)).transpose();
    let (positions, windows) = (pairs("NODE_COORD_SECTION")?, pairs("TIME_WINDOW_SECTION")?);
    let service = file.column("SERVICE_TIME", size)?;
    let node = |index: usize| {
        let lines = demands.row(index).iter().enumerate().filter(|(_, quantity)| **quantity != 0.0);
        let order: Vec<_> = lines.map(|(product, &max)| OrderLine::new(product, max, max)).collect();
        let pair = |table: &Table| (table.row(index)[0], table.row(index)[1]);
        Place {
            id: (index + 1).to_string(),
            position: positions.as_ref().map(pair).map(|(x, y)| Position::Plane { x, y }),
            visit: order.is_empty(),
            order,
            windows: Vec::from_iter(windows.as_ref().map(pair).map(|(start, end)| Span { start, end })),
            service_minutes: service.as_ref().map_or(0.0, |minutes| minutes[index]),
            ..Place::default()
        }
    };
    Ok((0..size).map(node).collect())
}

fn trucks(file: &File, products: usize, shift: Option<Span>) -> Result<Vec<Truck>> {
    let count = file.number("VEHICLES", bounds::count)?;
    let max_minutes = file.number("DISTANCE", bounds::not_negative)?;
    let by_row = ["CAPACITY_SECTION", "VEHICLES_FIXED_COST_SECTION", "VEHICLES_UNIT_DISTANCE_COST_SECTION"]
        .into_iter()
        .find_map(|name| file.get(name));
    let kinds =
        by_row.map_or(1, |section| count.map_or_else(|| section.rows().count(), |count| count as usize));
    at_most(kinds, limits::TRUCK_KINDS, "kinds of truck")?;

    let capacities = capacities(file, kinds, products)?;
    let fixed_costs = file.column("VEHICLES_FIXED_COST", kinds)?;
    let distance_costs = file.column("VEHICLES_UNIT_DISTANCE_COST", kinds)?;
    let truck = |(kind, capacities): (usize, Vec<f64>)| {
        let reserved = |(product, capacity)| Compartment { capacity, products: Some(vec![product]) };
        let id = if by_row.is_some() { (kind + 1).to_string() } else { "truck".into() };
        let plain = Truck::new(id, capacities.into_iter().enumerate().map(reserved).collect());
        Truck {
            count: if by_row.is_some() { Some(1) } else { count },
            shift,
            max_minutes,
            fixed_cost: fixed_costs.as_ref().map_or(plain.fixed_cost, |costs| costs[kind]),
            distance_cost: distance_costs.as_ref().map_or(plain.distance_cost, |costs| costs[kind]),
            ..plain
        }
    };
    Ok(capacities.into_iter().enumerate().map(truck).collect())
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

fn travel(file: &File, size: usize, depot: usize, rounding: Option<Rounding>) -> Result<Travel> {
    let has_weights = file.get("EDGE_WEIGHT_SECTION").is_some();
    let implied = if has_weights { "EXPLICIT" } else { "EUC_2D" };
    match file.get("EDGE_WEIGHT_TYPE").map_or(implied, |key| key.body).to_ascii_uppercase().as_str() {
        "EUC_2D" if has_weights => {
            refuse!("EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE : EXPLICIT, not EUC_2D")
        }
        "EUC_2D" => {
            file.require("NODE_COORD_SECTION")?;
            Ok(Travel { rounding: rounding.unwrap_or(Rounding::Nearest), ..Travel::default() })
        }
        "EXPLICIT" => {
            let place_of = |node: usize| if node == depot { 0 } else { node + usize::from(node < depot) };
            Ok(Travel { distances: Some(weights::matrix(file, size, place_of)?), ..Travel::default() })
        }
        other => refuse!("EDGE_WEIGHT_TYPE: {} is not supported; use EUC_2D or EXPLICIT", Quoted(other)),
    }
}

/// Whether the text has a line that begins a section.
pub(super) fn looks_like(text: &str) -> bool {
    let begins_section = |line: &str| {
        let word = line.trim_end_matches([':', ' ', '\t']).trim_start();
        word.ends_with("_SECTION") && word.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_')
    };
    text.lines().take(100).any(begins_section)
}
