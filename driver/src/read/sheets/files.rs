//! Finds the orders, the station list and the fleet: in files of their own, or as sheets of one workbook.

use super::fields::{FLEET, Field, STATION};
use super::header::Header;
use super::heading::{Heading, is_heading};
use super::products::names_fuel;
use super::{SheetOptions, order_fields};
use crate::error::Result;
use crate::read::decode::Input;
use crate::read::grid::words::is_among;
use crate::read::grid::{Grid, Wanted, Workbook};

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

/// One of the three tables.
struct Sort {
    name: &'static str,
    sheets: &'static str,
    fields: fn() -> Vec<&'static Field>,
    /// Headings of which such a table has one, besides the id.
    marks: &'static [&'static str],
}

const ORDERS: Sort = Sort {
    name: "orders",
    sheets: "orders order ordini commandes bestellungen auftrage pedidos zamowienia bestellingen",
    fields: order_fields,
    marks: &["product", "litres"],
};
const STATIONS: Sort = Sort {
    name: "stations",
    sheets: "stations station stationlist sites impianti stazioni tankstellen stationen estaciones stacje postos",
    fields: || STATION.iter().collect(),
    marks: &["lat", "x", "position"],
};
const TRUCKS: Sort = Sort {
    name: "fleet",
    sheets: "fleet trucks vehicles tankers flotta mezzi flotte camions fuhrpark fahrzeuge flota frota wagenpark",
    fields: || FLEET.iter().collect(),
    marks: &["compartments", "capacity", "max_trips"],
};

impl Sort {
    fn suits(&self, grid: &Grid, options: &SheetOptions) -> bool {
        let fields = (self.fields)();
        let is_mark = |heading: &Heading| {
            let mut marks = fields.iter().filter(|field| self.marks.contains(&field.key));
            marks.any(|field| heading.rank(field).is_some())
                || options.field_of(heading).is_some()
                || match self.name {
                    "orders" => names_fuel(&heading.text),
                    "fleet" => heading.name.ends_with('1'),
                    _ => false,
                }
        };
        Header::find(grid, &fields, options)
            .is_ok_and(|header| header.has_id && header.headings.iter().any(|it| is_mark(&it.1)))
    }

    fn with_wanted<T>(
        &self,
        options: &SheetOptions,
        is_taken: &dyn Fn(&Grid) -> bool,
        find: impl FnOnce(&Wanted) -> T,
    ) -> T {
        let (is_named, suits) =
            (|name: &str| is_among(name, self.sheets), |it: &Grid| !is_taken(it) && self.suits(it, options));
        find(&Wanted {
            table: self.name,
            chosen: options.sheet_for(self.name),
            is_named: &is_named,
            suits: &suits,
        })
    }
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
        let mut own_file = |input: Option<Input>, sort: &Sort| {
            let read = |input| {
                sort.with_wanted(options, &|_| false, |wanted| Grid::read(input, is_heading, wanted, notes))
            };
            input.map(read).transpose()
        };
        let (mut stations, mut fleet) = (own_file(stations, &STATIONS)?, own_file(fleet, &TRUCKS)?);
        let mut book = match orders {
            Orders::Text { label, .. } if options.sheet_for(ORDERS.name).is_some() => {
                refuse!("{label}: --sheet is for a workbook, and this is text")
            }
            Orders::Text { label, text } => {
                return Ok(Self { orders: Grid::from_text(&text, label, is_heading)?, stations, fleet });
            }
            Orders::Workbook(input) => Workbook::open(input)?,
        };
        for (grid, sort) in [(&mut stations, &STATIONS), (&mut fleet, &TRUCKS)] {
            if grid.is_none() {
                *grid = sort
                    .with_wanted(options, &|_| false, |it| book.named_sheet(it))?
                    .filter(|it| it.rows().next().is_some());
            }
        }
        let is_taken =
            |grid: &Grid| [&stations, &fleet].into_iter().flatten().any(|other| other.label == grid.label);
        let orders = ORDERS.with_wanted(options, &is_taken, |wanted| book.best_sheet(wanted, is_taken))?;
        // A sheet of any name serves for a table that is still missing.
        let is_orders = |grid: &Grid| grid.label == orders.label;
        if fleet.is_none() {
            fleet = TRUCKS.with_wanted(options, &is_orders, |wanted| book.suitable_sheet(wanted))?;
        }
        if stations.is_none() && !STATIONS.suits(&orders, options) {
            stations = STATIONS.with_wanted(options, &is_orders, |wanted| book.suitable_sheet(wanted))?;
        }
        Ok(Self { orders, stations, fleet })
    }
}
