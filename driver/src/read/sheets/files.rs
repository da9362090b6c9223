//! Finds the orders, the station list and the fleet: in files of their own, or as sheets of one workbook.

use super::fields::{self, FLEET, Field, STATION, is_among};
use super::table::find_header;
use super::{SheetOptions, order_fields};
use crate::error::Result;
use crate::read::decode::Input;
use crate::read::grid::{Grid, Workbook};

const ORDERS_SHEET: &str = "orders order ordini commandes bestellungen auftrage pedidos";
const STATIONS_SHEET: &str =
    "stations station stationlist sites impianti stazioni tankstellen stationen estaciones";
const FLEET_SHEET: &str =
    "fleet trucks vehicles tankers flotta mezzi flotte camions fuhrpark fahrzeuge flota";

/// The file that is given as the problem.
pub(in crate::read) enum Orders {
    Workbook(Input),
    Text { label: String, text: String },
}

pub(in crate::read) struct Grids {
    pub orders: Grid,
    pub stations: Option<Grid>,
    pub fleet: Option<Grid>,
}

impl Grids {
    /// A file of its own goes before the workbook's sheet.
    pub fn read(
        orders: Orders,
        stations: Option<Input>,
        fleet: Option<Input>,
        options: &SheetOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let has_header = |grid: &Grid, fields: &[&Field]| find_header(grid, fields, options).is_ok();
        let mut own_file = |input: Option<Input>, sheet: &str, fields: &[Field]| {
            let fields: Vec<&Field> = fields.iter().collect();
            let (is_named, suits) =
                (|name: &str| is_among(name, sheet), |grid: &Grid| has_header(grid, &fields));
            input.map(|input| Grid::read(input, fields::is_heading, is_named, suits, notes)).transpose()
        };
        let (stations, fleet) =
            (own_file(stations, STATIONS_SHEET, STATION)?, own_file(fleet, FLEET_SHEET, FLEET)?);
        let mut book = match orders {
            Orders::Text { label, text } => {
                return Ok(Self {
                    orders: Grid::from_text(&text, label, fields::is_heading)?,
                    stations,
                    fleet,
                });
            }
            Orders::Workbook(input) => Workbook::open(input)?,
        };
        let mut or_sheet = |own: Option<Grid>, sheet: &str| match own {
            Some(grid) => Ok(Some(grid)),
            None => Ok(book
                .named_sheet(|name| is_among(name, sheet))?
                .filter(|grid| grid.rows().next().is_some())),
        };
        let (stations, fleet): (Result<_>, Result<_>) =
            (or_sheet(stations, STATIONS_SHEET), or_sheet(fleet, FLEET_SHEET));
        let (stations, fleet) = (stations?, fleet?);
        let suits = |grid: &Grid| {
            let is_taken = [&stations, &fleet].into_iter().flatten().any(|other| other.label == grid.label);
            !is_taken && has_header(grid, &order_fields())
        };
        let orders = book.best_sheet(|name| is_among(name, ORDERS_SHEET), suits)?;
        Ok(Self { orders, stations, fleet })
    }
}
