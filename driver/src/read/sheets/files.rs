//! Finds the orders, the station list, the fleet, the tanks and their sales: in files of their own, or as sheets of one workbook.

use super::fields::{FLEET, Field, SALES, STATION, TANKS, order_fields};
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

/// The tanks, and their sales.
#[derive(Default)]
pub(in crate::read) struct Gauges {
    pub tanks: Option<Grid>,
    pub sales: Option<Grid>,
}

/// One of the tables.
struct Sort {
    name: &'static str,
    sheets: &'static str,
    fields: fn() -> Vec<&'static Field>,
    /// Headings of which such a table has one, besides the id. A fleet may go by its first column.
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
    sheets: "fleet trucks vehicles tankers flotta mezzi automezzi vehicules vehiculos camiones lorries flotte camions fuhrpark fahrzeuge flota frota wagenpark autobotti cysterny fordon parc wagens",
    fields: || FLEET.iter().collect(),
    marks: &["compartments", "capacity", "max_trips"],
};

const LEVELS: Sort = Sort {
    name: "tanks",
    sheets: "tanks tanklevels levels gauges",
    fields: || TANKS.iter().collect(),
    marks: &["level", "ullage"],
};
const SOLD: Sort = Sort {
    name: "sales",
    sheets: "sales",
    fields: || SALES.iter().collect(),
    marks: &["time", "date", "hour"],
};

impl Sort {
    /// The table in a file of its own.
    fn in_file(&self, input: File, options: &SheetOptions, notes: &mut Notes) -> Result<Grid> {
        if input.is_workbook() {
            let mut book = Workbook::open(input)?;
            let grid = self.with_wanted(options, &|_| false, |wanted| book.best_sheet(wanted, |_| false))?;
            self.ask_about_rivals(&mut book, &grid, &[], options, notes);
            Ok(grid)
        } else if self.name == SOLD.name {
            let label = input.label.clone();
            Grid::from_log(&input.into_text(notes)?, label, is_heading)
        } else {
            Grid::of_file(input, is_heading, None, notes)
        }
    }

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
        Header::find(grid, &fields, options).is_ok_and(|header| {
            (header.has_id || self.name == TRUCKS.name) && header.headings.iter().any(|it| is_mark(&it.1))
        })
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
        let is_taken = |other: &Grid| {
            is_about_tanks(other, options) || taken.iter().chain([&grid]).any(|it| it.label == other.label)
        };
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

impl Gauges {
    pub fn read(
        tanks: Option<File>,
        sales: Option<File>,
        options: &SheetOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let book = tanks.clone().filter(|file| file.is_workbook() && sales.is_none());
        let tanks = tanks.map(|file| LEVELS.in_file(file, options, notes)).transpose()?;
        let mut gauges =
            Self { tanks, sales: sales.map(|file| SOLD.in_file(file, options, notes)).transpose()? };
        book.into_iter().try_for_each(|file| gauges.complete(&mut Workbook::open(file)?, options))?;
        Ok(gauges)
    }

    /// Takes the sheets that have these tables' names.
    fn complete(&mut self, book: &mut Workbook, options: &SheetOptions) -> Result<()> {
        for (grid, sort) in [(&mut self.tanks, &LEVELS), (&mut self.sales, &SOLD)] {
            if grid.is_none() {
                let is_meant = |it: &Grid| {
                    options.sheet_for(sort.name).is_some()
                        || sort.suits(it, options) && it.rows().nth(1).is_some()
                };
                *grid = sort.with_wanted(options, &|_| false, |it| book.named_sheet(it))?.filter(is_meant);
            }
        }
        Ok(())
    }
}

impl Grids {
    /// A file of its own goes before the workbook's sheet.
    pub fn read(
        orders: Orders,
        stations: Option<File>,
        fleet: Option<File>,
        gauges: &mut Gauges,
        options: &SheetOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let mut own_file =
            |input: Option<File>, sort: &Sort| input.map(|it| sort.in_file(it, options, notes)).transpose();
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
        gauges.complete(&mut book, options)?;
        let is_taken = |grid: &Grid| {
            is_about_tanks(grid, options)
                || [&stations, &fleet].into_iter().flatten().any(|other| other.label == grid.label)
        };
        let has_orders =
            ORDERS.with_wanted(options, &is_taken, |wanted| book.suitable_sheet(wanted))?.is_some();
        let best = ORDERS.with_wanted(options, &is_taken, |wanted| book.best_sheet(wanted, is_taken))?;
        // With tanks, the station list will do.
        let orders = stations.take_if(|_| gauges.tanks.is_some() && !has_orders).unwrap_or(best);
        // A sheet of any name serves for a table that is still missing.
        let is_orders = |grid: &Grid| grid.label == orders.label || is_about_tanks(grid, options);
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

/// Such a sheet has stations and products too, but no orders.
fn is_about_tanks(grid: &Grid, options: &SheetOptions) -> bool {
    [&LEVELS, &SOLD].iter().any(|sort| match options.sheet_for(sort.name) {
        Some(chosen) => tamed(&grid.sheet).to_lowercase() == tamed(chosen).to_lowercase(),
        None => is_among(&grid.sheet, sort.sheets) && sort.suits(grid, options),
    })
}

/// Which of `stations` and `fleet` a workbook of orders has as sheets of its own.
#[cfg(feature = "command")]
pub(crate) fn tables_in(file: File) -> Vec<&'static str> {
    let (options, notes) = (&SheetOptions::default(), &mut Notes::muted());
    let read =
        |file| Grids::read(Orders::Workbook(file), None, None, &mut Gauges::default(), options, notes).ok();
    let tables = Some(file)
        .filter(File::is_workbook)
        .and_then(read)
        .map(|it| [(STATIONS.name, it.stations), (TRUCKS.name, it.fleet)]);
    tables.into_iter().flatten().filter_map(|(name, grid)| grid.map(|_| name)).collect()
}
