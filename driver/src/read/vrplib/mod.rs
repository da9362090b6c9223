//! A problem in VRPLIB, the format of the public benchmarks.

mod fleet;
mod syntax;
mod weights;

use super::names::at_most;
use super::{At, bounds};
use crate::error::Result;
use crate::problem::limits;
use crate::problem::travel::{Position, Rounding, Travel};
use crate::problem::{Depot, OrderLine, Place, Problem, Product, Span};
use crate::text::quoted;
use syntax::{File, Table};

/// Kinds of problem whose every rule stands in their sections. Others have the same sections and other
/// rules: open routes, split deliveries and the like.
const TYPES: &str = "VRP CVRP ACVRP DVRP DCVRP ADCVRP VRPTW CVRPTW MCVRP MCVRPTW HVRP HCVRP HFVRP HFCVRP HVRPTW \
                     HFVRPTW FSMVRP FSMVRPTW MDVRP MDCVRP MDVRPTW MDCVRPTW MDHFVRP";

/// Reads and validates a problem. Without a `rounding`, distances are rounded as the file's type of distance says.
pub(crate) fn problem_from_vrplib(text: &str, rounding: Option<Rounding>) -> Result<Problem> {
    let file = File::split(text)?;
    check_type(&file)?;
    let size = dimension(&file)?;
    let depots = depots(&file, size)?;
    let demands = file.require("DEMAND_SECTION")?.table(size, 1, limits::PRODUCTS)?;
    let mut nodes = nodes(&file, size, &demands)?;

    let (mut terminals, mut shifts) = (Vec::new(), Vec::new());
    for &depot in &depots {
        let Place { id, position, order, windows, service_minutes, .. } = std::mem::take(&mut nodes[depot]);
        if !order.is_empty() {
            refuse!("DEMAND_SECTION: node {id} is a depot, and cannot have a demand");
        }
        nodes[depot] = Place { id, position, ..Place::default() };
        // One SERVICE_TIME for all means the customers only.
        let loading_minutes = if file.get("SERVICE_TIME").is_some() { 0.0 } else { service_minutes };
        terminals.push(Depot { loading_minutes, ..Depot::default() });
        shifts.push(windows.first().copied());
    }
    let stations = (0..size).filter(|node| !depots.contains(node));
    let order: Vec<usize> =
        [depots[0]].into_iter().chain(stations).chain(depots[1..].iter().copied()).collect();
    let places: Vec<Place> = order.iter().map(|&node| std::mem::take(&mut nodes[node])).collect();
    let products = (1..=demands.width).map(|number| Product { id: format!("p{number}"), density: None });
    let trucks = fleet::trucks(&file, demands.width, &depots, &shifts)?;
    let problem = Problem {
        name: file
            .get("NAME")
            .map(|name| name.body.trim_matches('"').to_owned())
            .filter(|name| !name.is_empty()),
        depots: terminals,
        travel: travel(&file, &places, &order, rounding)?,
        ..Problem::new(products.collect(), places, trucks)
    };
    problem.validate()?;
    Ok(problem)
}

fn check_type(file: &File) -> Result<()> {
    let stated = file.get("TYPE").and_then(|key| key.body.trim_matches('"').split_whitespace().next());
    let is_known =
        |kind: &&str| TYPES.split(' ').any(|known| known.eq_ignore_ascii_case(&kind.replace('-', "")));
    match stated.filter(|kind| !is_known(kind)) {
        Some(kind) => refuse!(
            "TYPE: {} may have other rules than tankroute's; if its sections hold them all, write CVRP",
            quoted(kind)
        ),
        None => Ok(()),
    }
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

/// The indices of the depots among the nodes: at least one.
fn depots(file: &File, size: usize) -> Result<Vec<usize>> {
    let Some(section) = file.get("DEPOT_SECTION") else {
        return Ok(vec![0]);
    };
    let mut depots = Vec::new();
    for node in section.numbers().filter(|node| *node != Ok(-1.0)) {
        let node = node?;
        if node.fract() != 0.0 || !(1.0..=size as f64).contains(&node) {
            refuse!("DEPOT_SECTION: {node} is not a node from 1 to {size}");
        }
        if depots.contains(&(node as usize - 1)) {
            refuse!("DEPOT_SECTION: names node {node} twice");
        }
        depots.push(node as usize - 1);
        at_most(depots.len(), limits::DEPOTS, "depots").at("DEPOT_SECTION")?;
    }
    if depots.is_empty() {
        refuse!("DEPOT_SECTION: names no node; is the file cut short?");
    }
    Ok(depots)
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

/// `order` has the index among the nodes of each of the `places`.
fn travel(file: &File, places: &[Place], order: &[usize], rounding: Option<Rounding>) -> Result<Travel> {
    let has_weights = file.get("EDGE_WEIGHT_SECTION").is_some();
    let implied = if has_weights { "EXPLICIT" } else { "EUC_2D" };
    let sort = file.get("EDGE_WEIGHT_TYPE").map_or(implied, |key| key.body).to_ascii_uppercase();
    let by_matrix = |matrix| Travel { distances: Some(matrix), ..Travel::default() };
    match sort.as_str() {
        "EXPLICIT" => return weights::listed(file, order).map(by_matrix),
        "EUC_2D" | "EXACT_2D" | "FLOOR_2D" | "CEIL_2D" => {}
        other => refuse!(
            "EDGE_WEIGHT_TYPE: {} is not supported; use EUC_2D, EXACT_2D, FLOOR_2D, CEIL_2D or EXPLICIT",
            quoted(other)
        ),
    }
    if has_weights {
        refuse!("EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE : EXPLICIT, not {sort}");
    }
    file.require("NODE_COORD_SECTION")?;
    // As in LKH-3, distances are rounded to one part in `SCALE`, and costs are stated without it.
    let scale = file.number("SCALE", bounds::positive)?.unwrap_or(1.0);
    let rounded = |round: fn(f64) -> f64| {
        weights::measured(places, |it| round(it * scale) / scale).map(by_matrix).at(&sort)
    };
    let rounding = match (rounding, sort.as_str()) {
        (Some(rounding), _) => rounding,
        (None, "FLOOR_2D") => return rounded(f64::floor),
        (None, "CEIL_2D") => return rounded(f64::ceil),
        (None, "EUC_2D") if scale != 1.0 => return rounded(f64::round),
        (None, "EXACT_2D") => Rounding::None,
        (None, _) => Rounding::Nearest,
    };
    Ok(Travel { rounding, ..Travel::default() })
}

/// Whether the text has a line that begins a section.
pub(super) fn looks_like(text: &str) -> bool {
    let begins_section = |line: &str| {
        let word = line.trim_end_matches([':', ' ', '\t']).trim_start();
        word.ends_with("_SECTION") && word.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_')
    };
    text.lines().take(100).any(begins_section)
}
