//! A problem from a dispatcher's spreadsheets: orders, a station list and a fleet.

pub(super) mod additions;
mod columns;
mod counting;
mod fields;
mod files;
mod fleet;
mod fuels;
mod gallons;
mod groups;
mod header;
mod heading;
mod hours;
mod matching;
mod options;
mod orders;
mod pairs;
mod places;
mod plausibility;
mod products;
mod racks;
mod record;
mod remarks;
mod shapes;
mod sizes;
mod stations;
mod summary;
mod table;
mod tables;
pub(super) mod tanks;
mod totals;
mod unread;
mod usual;
mod values;
mod vehicles;
mod vocabulary;

use super::grid::units::Unit;
use super::grid::words::is_among;
use super::names::{Catalogue, ascending, at_most, loosened, product_id};
use super::roads::Roads;
use super::settings::Settings;
use super::{At, Notes};
use crate::error::Result;
use crate::finding::Spot;
use crate::problem::travel::Travel;
use crate::problem::{DEPOT, Depot, DisplayUnits, Place, Problem, Span, limits};
use crate::replenish::Site;
use crate::text::{counted, number, quoted};
use counting::Sifted;
use fields::FLEET;
pub(super) use files::{Gauges, Grids, Orders};
use fleet::Fleet;
pub(super) use fuels::are_two_fuels;
pub(crate) use options::SheetOptions;
use places::{ANSWERS, DEPOT_IDS, DepotRow, Point, loading_at};
use racks::Racks;
use stations::Silence;
use table::{Column, Table};
use tables::{Day, Tables};
use tanks::{Context, TankTables};
use usual::Usual;
#[cfg(feature = "command")]
pub(crate) use {files::tables_in, heading::is_heading};

/// The problem with the settings applied, yet to be validated, and its stations that have gauges.
pub(super) fn problem(
    (grids, tanks): (&Grids, Option<&TankTables>),
    (options, settings, most_places): (&SheetOptions, &Settings, usize),
    roads: Option<Roads>,
    notes: &mut Notes,
) -> Result<(Problem, Vec<Site>)> {
    let mut tables = Tables::new(&grids.orders, grids.stations.as_ref(), options, notes)?;
    tables.gauged = tanks.iter().flat_map(|it| it.stations()).collect();
    let (mut fleet_table, compartments) = fleet_table((grids, tanks), &mut tables, notes)?;
    let idle = Sifted::of(&mut fleet_table, "truck", notes)?;
    fleet_table.date = tables.orders.date;
    let mut fleet = Fleet::read(&fleet_table, &compartments, &idle.rows, notes)?;
    tables
        .stations
        .iter_mut()
        .chain([&mut tables.orders])
        .for_each(|it| matching::find_access(it, &fleet.names));
    tables.find_quantities(&[settings.products(), fleet.products.clone()].concat(), notes)?;
    tables.require_quantities(notes)?;
    let usual = Usual::of(
        &Vec::from_iter([&tables.orders, &fleet_table].into_iter().chain(&tables.stations)),
        options,
    );
    let mut assumed = fleet.complete(&fleet_table, &usual);
    let silence = Silence { usual, work: hours::working_hours(fleet.trucks.iter().map(|(truck, _)| truck)) };
    tables.keep_to_the_day(&silence);
    let (ordered, sizes) = (tables.volume_columns(), Vec::from_iter(&compartments));
    [&tables.orders, &fleet_table]
        .into_iter()
        .chain(&tables.stations)
        .for_each(|table| table.ask_about_times(notes));
    let working: Vec<_> = fleet.trucks.iter().map(|&(_, row)| row).collect();
    remarks::ask(&fleet_table, &working, &fleet.names, notes);
    unread::ask(&fleet_table, &working, &fleet.names, notes);
    fleet_table.ask_about_workbook(&sizes, notes);

    let has_distances = roads.as_ref().is_some_and(Roads::has_distances_by_id);
    let Day { points, mut catalogue, remarks, unusable } =
        tables.day(Some(&fleet.names), has_distances, &silence, notes)?;
    let (depot_places, depot_rows): (Vec<_>, Vec<_>) =
        points.iter().filter_map(|it| Some((&it.place, it.depot.as_ref()?))).unzip();
    tanks.iter().flat_map(|it| it.products()).try_for_each(|id| catalogue.require(&id).map(drop))?;
    ask_about_home(&fleet_table, &depot_places, &depot_rows, notes);
    let products_ordered = catalogue.products.clone();
    let trucks = fleet.into_trucks(&fleet_table, &mut catalogue, &depot_places, notes)?;
    let is_silent =
        |row: &&DepotRow| row.loading_minutes.is_none() && !row.is_yard && settings.loading_minutes.is_none();
    let loading = usual.loading_minutes.filter(|_| depot_rows.iter().any(is_silent));
    assumed.extend(loading.map(|it| format!("{} minutes to load (--loading-minutes)", number(it, 1))));
    let is_needed = |it: &Point| it.place.is_due() || tables.gauged.contains(&loosened(&it.place.id));
    let is_silent = |it: &Point| is_needed(it) && it.has_usual_service;
    let service = usual.service_minutes.filter(|_| points.iter().any(is_silent));
    assumed.extend(
        service.map(|it| format!("{} minutes at a stop, besides pumping (--service-minutes)", number(it, 1))),
    );
    let other_unit = plausibility::units((&tables.orders, &ordered[..])).find(|it| it.is_other_volume());
    let racks = Racks { products: &products_ordered, other_unit };
    let depots = depot_rows
        .into_iter()
        .map(|row| depot(row, (&usual, &racks), &mut catalogue, notes))
        .collect::<Result<_>>()?;
    let mut travel = Travel::default();
    let places = keep((points, most_places), &is_needed, roads, &mut travel, notes)?;
    let date = tables.orders.date.map(|date| date.to_string());
    let mut problem = Problem { travel, depots, date, ..Problem::new(catalogue.products, places, trucks) };
    settings.apply(&mut problem)?;
    let (orders, trucks) = ((&tables.orders, &ordered[..]), (&fleet_table, &sizes[..]));
    gallons::ask(&problem, orders, trucks, notes);
    plausibility::ask(&problem, orders, trucks, tables.stations.as_ref().unwrap_or(&tables.orders), notes);

    let summary = &mut notes.summary;
    let left_out =
        |phrases: &[String]| (!phrases.is_empty()).then(|| format!("  left out: {}", phrases.join(", ")));
    summary.push(format!("{}: {}", tables.orders.label, summary::totals(&problem)));
    summary.extend(
        tables
            .orders
            .remarks()
            .into_iter()
            .chain(left_out(&tables.sifted.left_out))
            .chain(remarks)
            .chain(tables.remarks.clone()),
    );
    if let Some(list) = &tables.stations {
        summary.push(format!("{}: {}", list.label, counted(list.rows.len(), "row")));
        summary.extend(list.remarks());
    }
    summary.extend((unusable > 0).then(|| {
        format!("  left out, with no order and a fault or no position: {}", counted(unusable, "row"))
    }));
    summary.push(format!("{}: {}", fleet_table.label, summary::fleet_size(&problem)));
    summary.extend(fleet_table.remarks().into_iter().chain(left_out(&idle.left_out)));
    summary.extend(assumed.into_iter().map(|phrase| format!("assumed: {phrase}")));
    let has_gallons = plausibility::units(orders).chain(plausibility::units(trucks)).any(Unit::is_gallons);
    let context = Context { closed_days: tables.closed_days(), has_gallons };
    let sites = tanks.map(|it| it.read(&mut problem, &context, notes)).transpose()?.unwrap_or_default();
    if !options.as_stated {
        let is_in_gallons = settings.units == Some(DisplayUnits::Us)
            || plausibility::units(orders).any(Unit::is_gallons)
            || tanks.is_some_and(TankTables::are_in_gallons);
        usual::complete_products(&mut problem, is_in_gallons, notes);
    }
    problem.reading.left_out = [tables.sifted.left_out.clone(), idle.left_out].concat();
    Ok((problem, sites))
}

/// Trucks without a `home` are kept at the first depot, which among several terminals only the order of the rows decides.
fn ask_about_home(fleet: &Table, places: &[&Place], rows: &[&DepotRow], notes: &mut Notes) {
    let terminals: Vec<_> = places.iter().zip(rows).filter(|it| !it.1.is_yard).map(|it| it.0).collect();
    let is_chosen = fleet.options.depot.is_some() || is_among(&places[DEPOT].id, DEPOT_IDS);
    if terminals.len() > 1 && !is_chosen && !fleet.has("home") && !fleet.has("loads_at") {
        let cause = "there are several terminals, and no column home or loads_at says which the trucks use";
        notes.ask(Spot::of(fleet.label), cause, terminals.iter().take(ANSWERS).map(|it| loading_at(&it.id)));
    }
}

/// The fleet's table and its columns of compartments. With all tables at hand, this also checks the options.
fn fleet_table<'a>(
    (grids, tanks): (&'a Grids, Option<&TankTables>),
    tables: &mut Tables<'a>,
    notes: &mut Notes,
) -> Result<(Table<'a>, Vec<Column>)> {
    let Some(grid) = &grids.fleet else {
        refuse!(
            "{}: there is no fleet; give --fleet FILE, or a workbook with a sheet named \"fleet\"",
            grids.orders.label
        );
    };
    let options = tables.orders.options;
    let mut fleet = Table::new("fleet", grid, &FLEET.iter().collect::<Vec<_>>(), options)?;
    matching::find_truck_ids(&mut fleet);
    fleet.require_id()?;
    let all = || [&tables.orders, &fleet].into_iter().chain(&tables.stations);
    let is_lost = |heading: &str| {
        let is_about_tanks = tanks.is_some_and(|it| it.has_heading(heading));
        !options.has_standing_choices && !is_about_tanks && !all().any(|table| table.has_heading(heading))
    };
    if let Some(choice) = options.columns.iter().find(|choice| is_lost(&choice.heading)) {
        refuse!("--column {}: no column is headed {}", choice.field, quoted(&choice.heading));
    }
    let ids = || all().flat_map(|table| table.every_row.iter().filter_map(|&row| table.text(row, "id")));
    let is_known = |typed: &String| ids().any(|id| SheetOptions::is_same_id(typed, id));
    if let Some(typed) = options.left_out.iter().find(|it| !is_known(it)) {
        return Err(super::names::unknown("id", typed, ids()).at("--leave-out"));
    }
    // Files with one separator come from one locale.
    let notations: Vec<_> = all().map(|table| (table.grid.separator, table.notation)).collect();
    for table in [&mut tables.orders, &mut fleet] {
        notations.iter().filter(|it| it.0 == table.grid.separator).for_each(|it| table.notation.borrow(it.1));
    }
    vehicles::settle_column(&mut fleet);
    fleet::find_rows_of_compartments(&mut fleet);
    let compartments = fleet::compartment_columns(&mut fleet)?;
    fleet::find_count_of_compartments(&mut fleet);
    fleet::take_unit_of_total(&mut fleet, &compartments);
    fleet::check_spare_columns(&mut fleet, notes).map(|()| (fleet, compartments))
}

/// The places that a matrix from OSRM must have, in order. They depend on neither the fleet nor the day's orders.
pub(super) fn points(
    grids: &Grids,
    options: &SheetOptions,
    named: &[String],
    notes: &mut Notes,
) -> Result<Vec<Place>> {
    let mut tables = Tables::new(&grids.orders, grids.stations.as_ref(), options, &mut Notes::muted())?;
    tables.find_quantities(named, &mut Notes::muted())?;
    let day = tables.day(None, false, &Silence { usual: Usual::default(), work: Span::ALWAYS }, notes)?;
    Ok(day.points.into_iter().map(|point| point.place).collect())
}

fn depot(
    row: &DepotRow,
    (usual, racks): (&Usual, &Racks),
    catalogue: &mut Catalogue,
    notes: &mut Notes,
) -> Result<Depot> {
    let products = match row.products {
        Some(text) if is_among(text, "all any") => None,
        Some(text) if !is_among(text, "none") => {
            let names = text.split(['/', ',', ';', '|', '+']).map(product_id).filter(|name| !name.is_empty());
            let known = names.map(|name| catalogue.mention(&name)).collect::<Result<Vec<_>>>()?;
            Some(ascending(known.into_iter().flatten().collect()))
        }
        stated => (row.is_yard || stated.is_some()).then(Vec::new),
    };
    Ok(Depot {
        loading_minutes: row
            .loading_minutes
            .or(usual.loading_minutes.filter(|_| !row.is_yard))
            .unwrap_or(0.0),
        products,
        allocation: racks.read("allocation", row, notes),
        prices: racks.read("prices", row, notes),
    })
}

/// The places of the problem. Stations without an order are kept for later orders, where their rows are
/// sound, the matrix has them and the limit allows.
fn keep(
    (points, most_places): (Vec<Point>, usize),
    may_be_visited: &dyn Fn(&Point) -> bool,
    mut roads: Option<Roads>,
    travel: &mut Travel,
    notes: &mut Notes,
) -> Result<Vec<Place>> {
    let has_room = points.len() <= most_places;
    let is_needed = |point: &Point| point.depot.is_some() || may_be_visited(point) || !point.twins.is_empty();
    let locate = |roads: &mut Roads| {
        let places: Vec<Place> = points.iter().map(|point| point.place.clone()).collect();
        roads.locate(&places, |index| is_needed(&points[index]), notes)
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
    roads.map(|roads| roads.apply(travel, &kept_rows)).transpose()?;
    at_most(places.len() - 1, limits::STATIONS, "stations").at("the orders")?;
    Ok(places)
}
