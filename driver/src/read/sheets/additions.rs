//! Orders that come in during the day, read against a problem that is already loaded.

use super::fleet::TruckNames;
use super::heading::is_heading;
use super::options::SheetOptions;
use super::stations::Silence;
use super::tables::Tables;
use super::usual::Usual;
use super::{hours, orders};
use crate::error::Result;
use crate::problem::{Place, Problem, Product};
use crate::read::Notes;
use crate::read::decode::File;
use crate::read::grid::Grid;
use crate::read::names::{Catalogue, LooseIds, product_id};

/// What a sheet of further orders holds.
pub(crate) struct AddedOrders {
    /// The problem's products, and then any new ones.
    pub products: Vec<Product>,
    /// Each station's index in the problem, unless it is new, and the station as the sheet has it, with only the lines,
    /// the notes and the order numbers to add.
    pub stations: Vec<(Option<usize>, Place)>,
}

pub(in crate::read) fn read(
    input: File,
    problem: &Problem,
    options: &SheetOptions,
    notes: &mut Notes,
) -> Result<AddedOrders> {
    let grid = Grid::of_file(input, is_heading, options.sheet_for("orders"), notes)?;
    let mut tables = Tables::new(&grid, None, options, notes)?;
    let named: Vec<String> = problem.products.iter().map(|product| product_id(&product.id)).collect();
    tables.find_quantities(&named, notes)?;
    tables.require_quantities(notes)?;
    // A new station takes as long as most others do.
    let mut minutes: Vec<f64> = problem.due().map(|(_, station)| station.service_minutes).collect();
    minutes.sort_by(f64::total_cmp);
    let mut silence = Silence { usual: Usual::default(), work: hours::working_hours(problem.trucks.iter()) };
    silence.usual.service_minutes = minutes.get(minutes.len() / 2).copied();
    tables.keep_to_the_day(&silence);
    let (mut places, mut trucks) = (LooseIds::default(), TruckNames::default());
    for place in &problem.places {
        places.insert(&place.id);
    }
    for truck in &problem.trucks {
        trucks.ids.insert(&truck.id);
        trucks.volumes.push(truck.volume());
    }
    let read = orders::read(&tables.orders, &tables.wide, None, Some(&trucks), notes);
    if !options.is_actuals {
        tables.ask_about_the_rest(&read.stations, None, &trucks, notes);
        tables.orders.ask_about_times(notes);
    }
    notes
        .summary
        .extend(tables.sifted.left_out.iter().map(|rows| format!("note: {}: left out: {rows}", grid.label)));
    let mut catalogue = Catalogue { products: problem.products.clone(), declared: false };
    let mut stations = Vec::new();
    for mut order in read.stations.into_iter().filter(|order| !order.lines.is_empty()) {
        for line in &mut order.lines {
            let id = &read.catalogue.products[line.product].id;
            line.product =
                named.iter().position(|known| known == id).map_or_else(|| catalogue.require(id), Ok)?;
        }
        order.lines.sort_by_key(|line| line.product);
        let index = places.get(order.id);
        let stated = order.details.to_place(order.id, &silence);
        let place = match index.map(|index| problem.places[index].clone()) {
            Some(known) => Place {
                windows: if stated.windows.is_empty() { known.windows.clone() } else { stated.windows },
                priority: order.details.priority.unwrap_or(known.priority),
                service_minutes: order.details.service_minutes.unwrap_or(known.service_minutes),
                trucks: order.details.trucks.unwrap_or_else(|| known.trucks.clone()),
                split: stated.split.or(known.split),
                notes: stated.notes,
                order_numbers: stated.order_numbers,
                ..known
            },
            None if stated.position.is_none() => {
                return Err(places.unknown("station", order.id, true).at(&grid.label));
            }
            None => stated,
        };
        stations.push((index, Place { order: order.lines, ..place }));
    }
    Ok(AddedOrders { products: catalogue.products, stations })
}
