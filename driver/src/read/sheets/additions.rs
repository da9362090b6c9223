//! Orders that come in during the day, read against a problem that is already loaded.

use super::fields::is_heading;
use super::{SheetOptions, Tables, order_fields, orders};
use crate::error::Result;
use crate::problem::{Place, Problem, Product};
use crate::read::decode::Input;
use crate::read::faults::Faults;
use crate::read::grid::Grid;
use crate::read::names::{Catalogue, LooseIds, product_id};

/// What a sheet of further orders holds.
#[allow(dead_code)]
pub(crate) struct AddedOrders {
    /// The problem's products, and then any new ones.
    pub products: Vec<Product>,
    /// Each station's index in the problem, unless it is new, and the station with only the lines to add.
    pub stations: Vec<(Option<usize>, Place)>,
}

pub(in crate::read) fn read(
    input: Input,
    problem: &Problem,
    options: &SheetOptions,
    notes: &mut Vec<String>,
) -> Result<AddedOrders> {
    let grid = Grid::of_file(input, is_heading, notes)?;
    let table = super::Table::new(&grid, &order_fields(), options)?;
    let mut tables = Tables { orders: table, stations: None, options };
    let named: Vec<String> = problem.products.iter().map(|product| product_id(&product.id)).collect();
    let wide = tables.product_columns(&named, notes)?;
    let (mut places, mut trucks) = (LooseIds::default(), LooseIds::default());
    for place in &problem.places {
        places.insert(&place.id);
    }
    for truck in &problem.trucks {
        trucks.insert(&truck.id);
    }
    let mut faults = Faults::default();
    let read = orders::read(&tables.orders, &wide, None, Some(&trucks), &mut faults);
    faults.into_result()?;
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
        let stated = order.details.into_place(order.id);
        let place = match index.map(|index| problem.places[index].clone()) {
            Some(known) if stated.windows.is_empty() => known,
            Some(known) => Place { windows: stated.windows, ..known },
            None if stated.position.is_none() => {
                return Err(places.unknown("station", order.id, true).at(&grid.label));
            }
            None => stated,
        };
        stations.push((index, Place { order: order.lines, ..place }));
    }
    Ok(AddedOrders { products: catalogue.products, stations })
}
