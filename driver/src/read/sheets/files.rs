//! Finds the orders, the station list and the fleet: in files of their own, or as sheets of one workbook.

use super::fields::{FLEET, Field, STATION, order_fields};
use super::fuels::names_fuel;
use super::header::Header;
use super::heading::{Heading, is_heading};
use super::options::SheetOptions;
use super::products::is_no_order;
use super::vocabulary::COMPARTMENT;
use crate::error::Result;
use crate::finding::{Answer, Spot};
use crate::read::Notes;
use crate::read::decode::File;
use crate::read::grid::words::is_among;
use crate::read::grid::{Grid, Wanted, Workbook};
use crate::text::{listed, quoted, tamed};

/// The file that is given as the problem.
pub(in crate::read) enum Orders {
    Workbook(File),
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
    sheets: "orders order ordini commandes bestellungen auftrage pedidos zamowienia bestellingen bestallningar encomendas",
    fields: order_fields,
    marks: &["product", "litres"],
};
const STATIONS: Sort = Sort {
    name: "stations",
    sheets: "stations station stationlist sites impianti stazioni tankstellen stationen estaciones stacje postos stationer locations",
    fields: || STATION.iter().collect(),
    marks: &["lat", "x", "position"],
};
const TRUCKS: Sort = Sort {
    name: "fleet",
    sheets: "fleet trucks vehicles tankers flotta mezzi flotte camions fuhrpark fahrzeuge flota frota wagenpark autobotti cysterny fordon parc wagens",
    fields: || FLEET.iter().collect(),
    marks: &["compartments", "capacity", "max_trips"],
};

impl Sort {
    fn suits(&self, grid: &Grid, options: &SheetOptions) -> bool {
        let fields = (self.fields)();
        let is_mark = |heading: &Heading| {
            let mut marks = fields.iter().filter(|field| self.marks.contains(&field.key));
            marks.any(|field| heading.rank(field).is_some())
                || options.field_of(heading).is_some_and(|key| self.marks.contains(&key))
                || self.name == "orders" && options.product_of(heading).is_some()
                || match self.name {
                    "orders" => names_fuel(&heading.text) && !is_no_order(heading),
                    "fleet" => {
                        heading.mentions(COMPARTMENT) || heading.name.ends_with('1') && heading.name.len() < 4
                    }
                    _ => false,
                }
        };
        Header::find(grid, &fields, options)
            .is_ok_and(|header| header.has_id && header.headings.iter().any(|it| is_mark(&it.1)))
    }

    /// Asks which sheet to read, if others than `grid` and those that are `taken` would suit too. A list or a fleet that has
    /// the name of its table leaves no doubt, but any further sheet of orders does.
    fn ask_about_rivals(
        &self,
        book: &mut Workbook,
        grid: &Grid,
        taken: &[&Grid],
        options: &SheetOptions,
        notes: &mut Notes,
    ) {
        if options.sheet_for(self.name).is_some()
            || !book.has(grid)
            || self.name != ORDERS.name && is_among(&grid.sheet, self.sheets)
        {
            return;
        }
        let is_taken = |other: &Grid| taken.iter().chain([&grid]).any(|it| it.label == other.label);
        let rivals = book.sheets_that(|other| !is_taken(other) && self.suits(other, options));
        if !rivals.is_empty() {
            let cause = format!(
                "{} could hold the {} too",
                listed(rivals.iter().map(|name| quoted(name))),
                self.name
            );
            let answer = |name: &String| {
                Answer::new("sheet", format!("{}={}", self.name, tamed(name)), "reads only that sheet")
            };
            notes.ask(
                Spot::of(&grid.label),
                cause,
                [&grid.sheet].into_iter().chain(&rivals).take(7).map(answer),
            );
        }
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
        stations: Option<File>,
        fleet: Option<File>,
        options: &SheetOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let mut own_file = |input: Option<File>, sort: &Sort| match input {
            Some(input) if input.is_workbook() => {
                let mut book = Workbook::open(input)?;
                let grid =
                    sort.with_wanted(options, &|_| false, |wanted| book.best_sheet(wanted, |_| false))?;
                sort.ask_about_rivals(&mut book, &grid, &[], options, notes);
                Ok(Some(grid))
            }
            input => input.map(|input| Grid::of_file(input, is_heading, None, notes)).transpose(),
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
        let others: Vec<&Grid> = stations.iter().chain(&fleet).chain([&orders]).collect();
        for (sort, grid) in
            [(&ORDERS, Some(&orders)), (&STATIONS, stations.as_ref()), (&TRUCKS, fleet.as_ref())]
        {
            grid.into_iter().for_each(|grid| sort.ask_about_rivals(&mut book, grid, &others, options, notes));
        }
        Ok(Self { orders, stations, fleet })
    }
}
