//! A problem from a dispatcher's spreadsheets: orders, a station list and a fleet.

pub(super) mod additions;
mod fields;
mod files;
mod fleet;
mod options;
mod orders;
mod places;
mod products;
mod record;
mod stations;
mod table;

use super::At;
use super::faults::Faults;
use super::names::{Catalogue, LooseIds, Quoted, at_most, excerpt};
use super::roads::Roads;
use crate::error::Result;
use crate::problem::travel::{Position, Travel};
use crate::problem::{DEPOT, Place, Problem, Product, limits};
use crate::text::{counted, number};
use fields::{FLEET, Field, ORDER_LINE, STATION};
pub(super) use files::{Grids, Orders};
use fleet::Fleet;
pub(super) use options::SheetOptions;
use places::{Join, Point};
use stations::StationList;
use table::Table;

fn order_fields() -> Vec<&'static Field> {
    STATION.iter().chain(ORDER_LINE).collect()
}

/// The orders and the station list, with their columns known.
struct Tables<'a> {
    orders: Table<'a>,
    stations: Option<Table<'a>>,
    options: &'a SheetOptions,
}

/// The places with their orders, and what the summary says of how they were read.
struct Day {
    points: Vec<Point>,
    catalogue: Catalogue,
    remarks: Vec<String>,
    left_out: usize,
}

/// The problem, yet to be validated. `named` are the products that options name.
pub(super) fn problem(
    grids: &Grids,
    options: &SheetOptions,
    named: &[String],
    roads: Option<Roads>,
    notes: &mut Vec<String>,
) -> Result<Problem> {
    let mut tables = Tables::new(grids, options)?;
    let Some(fleet_grid) = &grids.fleet else {
        refuse!(
            "{}: there is no fleet; give --fleet FILE, or a workbook with a sheet named \"fleet\"",
            grids.orders.label
        );
    };
    let mut fleet_table = Table::new(fleet_grid, &FLEET.iter().collect::<Vec<_>>(), options)?;
    tables.check_choices(Some(&fleet_table))?;
    let compartments = fleet::compartment_columns(&mut fleet_table)?;
    fleet::check_spare_columns(&fleet_table)?;

    let (mut faults, mut warnings) = (Faults::default(), Vec::new());
    let fleet = Fleet::read(&fleet_table, &compartments, &mut faults)?;
    let wide = tables.product_columns(&[named, &fleet.products].concat(), &mut warnings)?;
    if wide.is_empty() && !tables.orders.has("product") && !tables.orders.rows.is_empty() {
        refuse!(
            "{}: no column holds a product; head one for each, as in id,diesel,petrol, or use id,product,litres, \
             or name one with --column diesel=HEADER",
            tables.orders.label
        );
    }
    let has_distances = roads.as_ref().is_some_and(Roads::is_by_id);
    let mut day = tables.day(&wide, Some(&fleet.ids), has_distances, faults)?;
    let trucks = fleet.into_trucks(&mut day.catalogue)?;
    let mut travel = Travel::default();
    let places = keep(day.points, roads, &mut travel, &mut warnings)?;
    let products = day.catalogue.products;
    let problem = Problem { travel, ..Problem::new(products, places, trucks) };

    notes.push(format!("{}: {}", tables.orders.label, totals(&problem)));
    notes.extend(tables.orders.remarks().into_iter().chain(day.remarks));
    if let Some(list) = &tables.stations {
        notes.push(format!("{}: {}", list.label, counted(list.rows.len(), "row")));
        notes.extend(list.remarks());
    }
    if day.left_out > 0 {
        notes.push(format!(
            "  left out, with no order and a fault or no position: {}",
            counted(day.left_out, "row")
        ));
    }
    notes.push(format!("{}: {}", fleet_table.label, fleet_size(&problem)));
    notes.extend(fleet_table.remarks().into_iter().chain(warnings));
    Ok(problem)
}

/// The places that a matrix from OSRM must have, in order. They depend on neither the fleet nor the day's orders.
pub(super) fn points(grids: &Grids, options: &SheetOptions, named: &[String]) -> Result<Vec<Place>> {
    let mut tables = Tables::new(grids, options)?;
    let wide = tables.product_columns(named, &mut Vec::new())?;
    let day = tables.day(&wide, None, false, Faults::default())?;
    Ok(day.points.into_iter().map(|point| point.place).collect())
}

impl<'a> Tables<'a> {
    fn new(grids: &'a Grids, options: &'a SheetOptions) -> Result<Self> {
        let list_fields: Vec<&Field> = STATION.iter().filter(|field| field.key != "visit").collect();
        let stations =
            grids.stations.as_ref().map(|grid| Table::new(grid, &list_fields, options)).transpose()?;
        Ok(Self { orders: Table::new(&grids.orders, &order_fields(), options)?, stations, options })
    }

    fn check_choices(&self, fleet: Option<&Table>) -> Result<()> {
        let tables = || [Some(&self.orders), self.stations.as_ref(), fleet].into_iter().flatten();
        match self
            .options
            .columns
            .iter()
            .find(|choice| !tables().any(|table| table.has_heading(&choice.heading)))
        {
            Some(choice) => {
                refuse!("--column {}: no column is headed {}", choice.field, Quoted(&choice.heading))
            }
            None => Ok(()),
        }
    }

    /// The columns of products; none in the long layout.
    fn product_columns(
        &mut self,
        named: &[String],
        warnings: &mut Vec<String>,
    ) -> Result<Vec<products::ProductColumn<'a>>> {
        if orders::is_long(&self.orders)? {
            return Ok(Vec::new());
        }
        let unused = ["litres", "min", "max"].iter().filter_map(|key| self.orders.column(key));
        let unused: Vec<String> = unused.map(|column| excerpt(column.heading.text)).collect();
        self.orders.ignored.extend(unused);
        products::take(&mut self.orders, named, self.options, warnings)
    }

    fn day(
        &self,
        wide: &[products::ProductColumn],
        trucks: Option<&LooseIds>,
        has_distances: bool,
        mut faults: Faults,
    ) -> Result<Day> {
        let has_positions = |table: &Table| ["lat", "lon", "x", "y"].iter().any(|key| table.has(key));
        let main = self.stations.as_ref().unwrap_or(&self.orders);
        if !has_distances && !has_positions(main) && !has_positions(&self.orders) {
            refuse!(
                "{}: no column gives positions; add lat and lon, name them with --column lat=HEADER and \
                 --column lon=HEADER, or give a list that has them with --stations",
                main.label
            );
        }
        let list = self.stations.as_ref().map(StationList::new);
        let mut read = orders::read(&self.orders, wide, list.as_ref(), trucks, &mut faults);
        let mut join = Join {
            orders: &self.orders,
            list: list.as_ref(),
            trucks,
            has_distances,
            faults: &mut faults,
            left_out: 0,
            depot_has_times: false,
        };
        let points = join.points(read.stations, self.options.depot.as_deref());
        let Join { left_out, depot_has_times, .. } = join;
        if depot_has_times {
            read.remarks.push("warning: the depot's own times are not used; give shifts in the fleet, and --loading-minutes".into());
        }
        if let Err(error) = &points {
            faults.add(|| error.to_string());
        }
        faults.into_result()?;
        let mut points = points?;
        // Beside stations on a plane, the two numbers of `--depot` are x and y.
        let on_plane = !main.has("lat") && !self.orders.has("lat") && (main.has("x") || self.orders.has("x"));
        if let Some(Position::Globe { lat, lon }) = points[DEPOT].place.position.filter(|_| on_plane) {
            points[DEPOT].place.position = Some(Position::Plane { x: lat, y: lon });
        }
        Ok(Day { points, catalogue: read.catalogue, remarks: read.remarks, left_out })
    }
}

/// The places of the problem. Stations without an order are kept for later orders, where their rows are
/// sound, the matrix has them and the limit allows.
fn keep(
    points: Vec<Point>,
    roads: Option<Roads>,
    travel: &mut Travel,
    warnings: &mut Vec<String>,
) -> Result<Vec<Place>> {
    let has_room = points.len() <= limits::STATIONS + 1;
    let (places, soundness): (Vec<Place>, Vec<bool>) =
        points.into_iter().map(|point| (point.place, point.is_sound)).unzip();
    let indices = roads
        .as_ref()
        .map(|roads| roads.locate(&places, |index| index == DEPOT || places[index].is_due()))
        .transpose()?;
    let is_kept = |index: usize| {
        let is_spare =
            has_room && soundness[index] && indices.as_ref().is_none_or(|indices| indices[index].is_some());
        index == DEPOT || places[index].is_due() || is_spare
    };
    let kept: Vec<bool> = (0..places.len()).map(is_kept).collect();
    if let Some((roads, indices)) = roads.zip(indices) {
        let indices: Vec<_> =
            indices.into_iter().zip(&kept).filter(|(_, kept)| **kept).map(|(index, _)| index).collect();
        roads.apply(travel, &indices, warnings)?;
    }
    let places: Vec<Place> =
        places.into_iter().zip(kept).filter(|(_, kept)| *kept).map(|(place, _)| place).collect();
    at_most(places.len() - 1, limits::STATIONS, "stations").at("the orders")?;
    Ok(places)
}

/// `30 orders: diesel 198,000 to 211,500, petrol 97,500`
fn totals(problem: &Problem) -> String {
    let mut sums = vec![(0.0, 0.0); problem.products.len()];
    for line in problem.places.iter().flat_map(|place| &place.order) {
        sums[line.product] = (sums[line.product].0 + line.min, sums[line.product].1 + line.max);
    }
    let ordered = problem.products.iter().zip(sums).filter(|(_, (_, max))| *max > 0.0);
    let total = |(product, (min, max)): (&Product, (f64, f64))| {
        let least = if min < max { format!("{} to ", number(min, 3)) } else { String::new() };
        format!("; {} {least}{} L", excerpt(&product.id), number(max, 3))
    };
    counted(problem.due().count(), "order") + &ordered.map(total).collect::<String>()
}

fn fleet_size(problem: &Problem) -> String {
    let count: Option<usize> =
        problem.trucks.iter().map(|truck| truck.count.map(|count| count as usize)).sum();
    let trucks = count.map_or_else(|| "unlimited trucks".into(), |count| counted(count, "truck"));
    format!("{trucks} of {}", counted(problem.trucks.len(), "kind"))
}
