//! A problem from a dispatcher's spreadsheets: orders, a station list and a fleet.

pub(super) mod additions;
mod counting;
mod fields;
mod files;
mod fleet;
mod header;
mod heading;
mod hours;
mod ignored;
mod matching;
mod options;
mod orders;
mod places;
mod plausibility;
mod products;
mod record;
mod shapes;
mod stations;
mod summary;
mod table;

use super::At;
use super::faults::Faults;
use super::grid::Grid;
use super::grid::words::is_among;
use super::names::{Catalogue, Quoted, ascending, at_most, product_id};
use super::roads::Roads;
use crate::error::Result;
use crate::problem::travel::{Position, Travel};
use crate::problem::{DEPOT, Depot, Place, Problem, limits};
use crate::text::counted;
use counting::Sifted;
use fields::{FLEET, Field, ORDER, STATION};
pub(super) use files::{Grids, Orders};
use fleet::{Fleet, TruckNames};
use ignored::Content;
pub(super) use options::SheetOptions;
use places::{DepotRow, Join, Point};
use stations::StationList;
use table::Table;

fn order_fields() -> Vec<&'static Field> {
    STATION.iter().chain(ORDER).collect()
}

/// The orders and the station list, with their columns known and only the rows that count.
struct Tables<'a> {
    orders: Table<'a>,
    stations: Option<Table<'a>>,
    options: &'a SheetOptions,
    /// A counted phrase for each reason why orders do not count.
    left_out: Vec<String>,
}

/// The places with their orders, and what the summary says of how they were read.
struct Day<'a> {
    points: Vec<Point<'a>>,
    catalogue: Catalogue,
    remarks: Vec<String>,
    unusable: usize,
}

/// The problem, yet to be validated. `named` are the products that options name.
pub(super) fn problem(
    grids: &Grids,
    options: &SheetOptions,
    named: &[String],
    roads: Option<Roads>,
    notes: &mut Vec<String>,
) -> Result<Problem> {
    let (mut faults, mut warnings) = (Faults::default(), Vec::new());
    let mut tables = Tables::new(&grids.orders, grids.stations.as_ref(), options, &mut warnings)?;
    let Some(fleet_grid) = &grids.fleet else {
        refuse!(
            "{}: there is no fleet; give --fleet FILE, or a workbook with a sheet named \"fleet\"",
            grids.orders.label
        );
    };
    let mut fleet_table = Table::new(fleet_grid, &FLEET.iter().collect::<Vec<_>>(), options)?;
    matching::find_truck_ids(&mut fleet_table, options);
    fleet_table.require_id()?;
    tables.check_choices(&fleet_table)?;
    let compartments = fleet::compartment_columns(&mut fleet_table)?;
    fleet::check_spare_columns(&fleet_table)?;
    let idle = Sifted::of(&mut fleet_table, "truck", options)?;
    fleet_table.date = tables.orders.date;
    let fleet = Fleet::read(&fleet_table, &compartments, &idle.rows, &mut faults)?;

    let wide = tables.product_columns(&[named, &fleet.products].concat(), &mut warnings)?;
    if wide.is_empty() && !tables.orders.has("product") && !tables.orders.rows.is_empty() {
        refuse!(
            "{}: no column holds a product; head one for each, as in id,diesel,petrol, or use id,product,litres, \
             or name one with --column diesel=HEADER",
            tables.orders.label
        );
    }
    let has_distances = roads.as_ref().is_some_and(Roads::is_by_id);
    let Day { points, mut catalogue, remarks, unusable } =
        tables.day(&wide, Some(&fleet.names), has_distances, faults)?;
    warnings.extend(ignored::warnings(&tables.orders, Content::Orders(&fleet.names)));
    warnings.extend(
        tables.stations.iter().flat_map(|list| ignored::warnings(list, Content::Stations(&fleet.names))),
    );
    warnings.extend(idle.warnings.into_iter().chain(ignored::warnings(&fleet_table, Content::Fleet)));

    let (depot_places, depot_rows): (Vec<_>, Vec<_>) =
        points.iter().filter_map(|it| Some((&it.place, it.depot.as_ref()?))).unzip();
    let mut faults = Faults::default();
    let trucks = fleet.into_trucks(&fleet_table, &mut catalogue, &depot_places, &mut faults)?;
    warnings.extend(faults.into_result()?);
    let depots = depot_rows.into_iter().map(|row| depot(row, &mut catalogue)).collect::<Result<_>>()?;
    let mut travel = Travel::default();
    let places = keep(points, roads, &mut travel, &mut warnings)?;
    let date = tables.orders.date.map(|date| date.to_string());
    let mut problem = Problem { travel, depots, date, ..Problem::new(catalogue.products, places, trucks) };
    let work = hours::working_hours(&problem);
    problem.places.iter_mut().for_each(|place| hours::repeat_daily(&mut place.windows, work));
    let long = ["litres", "min", "max"].into_iter().filter_map(|key| tables.orders.column(key));
    let (ordered, sizes) =
        (Vec::from_iter(wide.iter().map(|it| &it.column).chain(long)), Vec::from_iter(&compartments));
    warnings.extend(plausibility::warnings(&problem, (&tables.orders, &ordered), (&fleet_table, &sizes)));

    let left_out =
        |phrases: &[String]| (!phrases.is_empty()).then(|| format!("  left out: {}", phrases.join(", ")));
    notes.push(format!("{}: {}", tables.orders.label, summary::totals(&problem)));
    notes.extend(tables.orders.remarks().into_iter().chain(left_out(&tables.left_out)).chain(remarks));
    if let Some(list) = &tables.stations {
        notes.push(format!("{}: {}", list.label, counted(list.rows.len(), "row")));
        notes.extend(list.remarks());
    }
    if unusable > 0 {
        notes.push(format!(
            "  left out, with no order and a fault or no position: {}",
            counted(unusable, "row")
        ));
    }
    notes.push(format!("{}: {}", fleet_table.label, summary::fleet_size(&problem)));
    notes.extend(fleet_table.remarks().into_iter().chain(left_out(&idle.left_out)).chain(warnings));
    problem.reading.left_out = [tables.left_out, idle.left_out].concat();
    Ok(problem)
}

/// The places that a matrix from OSRM must have, in order. They depend on neither the fleet nor the day's orders.
pub(super) fn points(grids: &Grids, options: &SheetOptions, named: &[String]) -> Result<Vec<Place>> {
    let mut tables = Tables::new(&grids.orders, grids.stations.as_ref(), options, &mut Vec::new())?;
    let wide = tables.product_columns(named, &mut Vec::new())?;
    let day = tables.day(&wide, None, false, Faults::default())?;
    Ok(day.points.into_iter().map(|point| point.place).collect())
}

impl<'a> Tables<'a> {
    fn new(
        orders: &'a Grid,
        stations: Option<&'a Grid>,
        options: &'a SheetOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let list_fields: Vec<&Field> = STATION.iter().filter(|field| field.key != "visit").collect();
        let mut stations = stations.map(|grid| Table::new(grid, &list_fields, options)).transpose()?;
        let mut orders = Table::new(orders, &order_fields(), options)?;
        stations.iter_mut().for_each(|list| matching::join(&mut orders, list, options));
        [&orders].into_iter().chain(&stations).try_for_each(Table::require_id)?;
        matching::find_litres(&mut orders, options)?;
        matching::find_products(&mut orders, options);
        let Sifted { left_out, warnings: doubts, .. } = Sifted::of(&mut orders, "order row", options)?;
        warnings.extend(doubts);
        stations.iter_mut().for_each(|list| list.date = orders.date);
        warnings.extend(stations.iter_mut().chain([&mut orders]).filter_map(stations::find_degree));
        Ok(Self { orders, stations, options, left_out })
    }

    fn check_choices(&self, fleet: &Table) -> Result<()> {
        let tables = || [&self.orders, fleet].into_iter().chain(&self.stations);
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
    ) -> Result<Vec<products::ProductColumn>> {
        if orders::is_long(&self.orders)? {
            return Ok(Vec::new());
        }
        ["litres", "min", "max"].into_iter().for_each(|key| self.orders.release(key));
        products::take(&mut self.orders, named, self.options, warnings)
    }

    fn day<'b>(
        &'b self,
        wide: &[products::ProductColumn],
        trucks: Option<&TruckNames<'b>>,
        has_distances: bool,
        mut faults: Faults,
    ) -> Result<Day<'b>> {
        let has_positions =
            |table: &Table| ["lat", "lon", "x", "y", "position"].iter().any(|key| table.has(key));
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
        let Join { left_out: unusable, depot_has_times, .. } = join;
        if depot_has_times {
            read.remarks.push(
                "warning: a depot's own times are not used; give shifts in the fleet, and --loading-minutes"
                    .into(),
            );
        }
        if let Err(error) = &points {
            faults.add(|| error.to_string());
        }
        read.remarks.extend(faults.into_result()?);
        let mut points = points?;
        // Beside stations on a plane, the two numbers of `--depot` are x and y.
        let on_plane = !main.has("lat") && !self.orders.has("lat") && (main.has("x") || self.orders.has("x"));
        if let Some(Position::Globe { lat, lon }) = points[DEPOT].place.position.filter(|_| on_plane) {
            points[DEPOT].place.position = Some(Position::Plane { x: lat, y: lon });
        }
        Ok(Day { points, catalogue: read.catalogue, remarks: read.remarks, unusable })
    }
}

fn depot(row: &DepotRow, catalogue: &mut Catalogue) -> Result<Depot> {
    let products = match row.products {
        Some(text) if is_among(text, "all any") => None,
        Some(text) if !is_among(text, "none") => {
            let names = text.split(['/', ',', ';', '|', '+']).map(product_id).filter(|name| !name.is_empty());
            let known = names.map(|name| catalogue.mention(&name)).collect::<Result<Vec<_>>>()?;
            Some(ascending(known.into_iter().flatten().collect()))
        }
        stated => (row.is_yard || stated.is_some()).then(Vec::new),
    };
    Ok(Depot { loading_minutes: row.loading_minutes.unwrap_or(0.0), products })
}

/// The places of the problem. Stations without an order are kept for later orders, where their rows are
/// sound, the matrix has them and the limit allows.
fn keep(
    points: Vec<Point>,
    mut roads: Option<Roads>,
    travel: &mut Travel,
    warnings: &mut Vec<String>,
) -> Result<Vec<Place>> {
    let has_room = points.len() <= limits::STATIONS + 1;
    let is_needed = |point: &Point| point.depot.is_some() || point.place.is_due() || !point.twins.is_empty();
    let locate = |roads: &mut Roads| {
        let places: Vec<Place> = points.iter().map(|point| point.place.clone()).collect();
        roads.locate(&places, |index| is_needed(&points[index]))
    };
    let rows = roads.as_mut().map(locate).transpose()?;
    let (mut places, mut kept_rows) = (Vec::new(), Vec::new());
    for (index, point) in points.into_iter().enumerate() {
        let row = rows.as_ref().map(|rows| rows[index]);
        if is_needed(&point) || has_room && point.is_sound && row.is_none_or(|row| row.is_some()) {
            places.extend([point.place].into_iter().chain(point.twins));
            kept_rows.resize(places.len(), row.flatten());
        }
    }
    roads.map(|roads| roads.apply(travel, &kept_rows, warnings)).transpose()?;
    at_most(places.len() - 1, limits::STATIONS, "stations").at("the orders")?;
    Ok(places)
}
