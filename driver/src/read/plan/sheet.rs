//! A `plan.csv` that a person may have edited: who goes where, in which order. `sheet_routes` does the rest.

use std::collections::{BTreeMap, HashMap};

use super::{ReadPlan, sheet_routes};
use crate::error::Result;
use crate::plan::{Drop, Locks, Plan};
use crate::problem::events::TruckId;
use crate::problem::{Problem, place_label, truck_label};
use crate::read::events::Fleet;
use crate::read::grid::numbers::{Decimal, Notation};
use crate::read::grid::units::{Measure, Unit};
use crate::read::grid::{Cell, Grid, Row, TITLE_ROWS};
use crate::read::names::LooseIds;
use crate::read::{At, bounds};
use crate::text::{LITRES_PER_GALLON, printable, quoted, titled};

/// More litres than a sheet in gallons has rounded a line by.
const ROUNDING: f64 = 0.2;
const QUANTITIES: [&str; 3] = ["quantity", "gallons", "planned"];

/// The rows of one station on one trip.
#[derive(Debug, Clone)]
pub(super) struct Visit {
    pub station: usize,
    /// Of its first row, among the rows that count.
    position: usize,
    rows: usize,
    stop: Option<f64>,
    pub arrival: Option<f64>,
    pub depot: Option<usize>,
    /// `None` if a row does not say what it drops. A compartment that is not given is out of range.
    pub drops: Option<Vec<Drop>>,
    /// Whether it has a break on arrival, or one after the delivery.
    pub rests_first: Option<bool>,
    pub rests_at_depot: bool,
    /// What its column "locked" holds in place.
    hold: Option<Hold>,
    /// The drops whose quantities are not the ones that the sheet was written with, or may not be.
    edited: Vec<Drop>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Hold {
    Pin,
    Trip,
    Day,
}

/// For each truck, its trips with their numbers, ascending.
pub(super) type Itineraries = BTreeMap<TruckId, Vec<(f64, Vec<Visit>)>>;

pub(super) fn is_heading(text: &str) -> bool {
    ["truck", "trip", "station"].iter().any(|heading| heading.eq_ignore_ascii_case(text))
}

/// Whether a text has our headings near its top.
pub(super) fn looks_like(text: &str) -> bool {
    let has_headings =
        |line: &str| line.split(|it: char| !it.is_alphanumeric()).filter(|word| is_heading(word)).count() > 1;
    text.lines().take(TITLE_ROWS).any(|line| has_headings(line) && line.contains([',', ';', '\t', '|']))
}

/// The cell with the options that the plan was made with.
pub(super) fn options(grid: &Grid) -> Option<&str> {
    let mut rows = grid.rows().skip_while(|row| row.cells().filter(|cell| is_heading(cell.text)).count() < 2);
    let column = rows.next()?.cells().find(|cell| cell.text.eq_ignore_ascii_case("options"))?.column;
    rows.find_map(|row| row.get(column)).map(|cell| cell.text)
}

pub(super) fn plan_from_sheet(grid: &Grid, problem: &Problem) -> Result<ReadPlan> {
    let mut rows = grid.rows().skip_while(|row| row.cells().filter(|cell| is_heading(cell.text)).count() < 2);
    let headings = rows.next().into_iter().flat_map(Row::cells);
    let columns: HashMap<_, _> = headings.rev().map(|cell| (cell.text.to_lowercase(), cell.column)).collect();
    if let Some(missing) = ["truck", "trip", "station"].into_iter().find(|&name| !columns.contains_key(name))
    {
        refuse!("a plan needs the column \"{missing}\", as `--format csv` writes it");
    }
    // The sheet is written with commas between cells and a decimal point, and may have been saved in another locale.
    let mut notation = Notation::new((grid.separator == Some(b',')).then_some(Decimal::Point));
    for column in QUANTITIES.iter().filter_map(|&name| columns.get(name)) {
        grid.rows()
            .filter_map(|row| row.get(*column))
            .for_each(|cell| notation.observe(cell, Measure::Volume));
    }
    let mut reader = Reader::new(problem, columns, notation);
    for row in rows {
        reader.row(row).at(format_args!("row {}", row.number()))?;
    }
    let Reader { mut itineraries, mut read, .. } = reader;
    for (truck, trips) in &mut itineraries {
        trips.sort_by(|one, other| one.0.total_cmp(&other.0));
        for (number, visits) in trips {
            let who = titled("truck", &truck_label(&problem.trucks[truck.kind], truck.number));
            read.notes.extend(
                put_in_order(visits).map(|how| format!("{who}, trip {number}: the stops follow {how}")),
            );
        }
    }
    read.plan = sheet_routes::plan(problem, &itineraries, &mut read.notes);
    (read.plan.locks, read.set_quantities) =
        (locks(&itineraries, &read.plan), set_quantities(problem, &itineraries));
    Ok(read)
}

fn locks(itineraries: &Itineraries, plan: &Plan) -> Locks {
    let mut locks = Locks::default();
    for (&truck, trips) in itineraries {
        let route = plan.routes.iter().find(|route| route.truck_id() == truck);
        // A truck on the road has a first trip even if no row is on it.
        let first = route.map_or(0, |route| route.trips.len().saturating_sub(trips.len()));
        for (trip, (_, visits)) in (first..).zip(trips) {
            locks
                .pins
                .extend(visits.iter().filter(|it| it.hold == Some(Hold::Pin)).map(|it| (it.station, truck)));
            match visits.iter().filter_map(|visit| visit.hold).max() {
                Some(Hold::Day) if !locks.trips.contains(&(truck, None)) => locks.trips.push((truck, None)),
                Some(Hold::Trip) => locks.trips.push((truck, Some(trip))),
                _ => {}
            }
        }
    }
    locks
}

/// The lines of orders of which the sheet brings less than the most, because a person has changed a quantity.
fn set_quantities(problem: &Problem, itineraries: &Itineraries) -> Vec<(usize, usize, f64)> {
    let mut lines = BTreeMap::<_, (f64, bool)>::new();
    for visit in itineraries.values().flatten().flat_map(|(_, visits)| visits) {
        let place = &problem.places[visit.station];
        for drop in visit.drops.iter().flatten() {
            let Some(index) = place.order.iter().position(|line| drop.is_for(line)) else { continue };
            let line = lines.entry((visit.station, index)).or_default();
            *line = (line.0 + drop.quantity, line.1 || visit.edited.contains(drop));
        }
    }
    let is_set = |&((station, index), (quantity, is_edited)): &((usize, usize), (f64, bool))| {
        let line = &problem.places[station].order[index];
        is_edited
            && quantity > 0.0
            && quantity < line.max + ROUNDING
            && (line.min < line.max || quantity < line.min - ROUNDING)
    };
    let set = |((station, index), (quantity, _)): ((usize, usize), (f64, bool))| {
        (station, index, quantity.min(problem.places[station].order[index].max))
    };
    lines.into_iter().filter(is_set).map(set).collect()
}

/// A person reorders a trip by moving rows or by renumbering stops. Where the two disagree, the old times
/// tell which was done, and this returns that.
fn put_in_order(visits: &mut [Visit]) -> Option<&'static str> {
    let numbers: Vec<f64> = visits.iter().map(|visit| visit.stop).collect::<Option<_>>()?;
    if numbers.is_sorted() {
        return None;
    }
    let is_one_block = visits.windows(2).all(|pair| pair[0].position + pair[0].rows == pair[1].position);
    let are_distinct = (1..numbers.len()).all(|index| !numbers[..index].contains(&numbers[index]));
    let are_unmoved =
        visits.iter().map(|visit| visit.arrival).collect::<Option<Vec<_>>>().is_some_and(|it| it.is_sorted());
    if is_one_block && !(are_distinct && are_unmoved) {
        return Some("the order of the rows, not the column \"stop\"");
    }
    visits.sort_by(|one, other| one.stop.unwrap_or(0.0).total_cmp(&other.stop.unwrap_or(0.0)));
    Some("the column \"stop\", not the order of the rows")
}

struct Reader<'a> {
    problem: &'a Problem,
    columns: HashMap<String, usize>,
    notation: Notation,
    places: LooseIds<'a>,
    kinds: LooseIds<'a>,
    /// The ids that no cell holds as they are.
    odd_ids: Vec<&'a str>,
    fleet: Fleet<'a>,
    itineraries: Itineraries,
    read: ReadPlan,
    rows: usize,
    /// The truck and the trip of the row above.
    above: Option<(TruckId, f64)>,
}

impl<'a> Reader<'a> {
    fn new(problem: &'a Problem, columns: HashMap<String, usize>, notation: Notation) -> Self {
        let (mut places, mut kinds) = (LooseIds::default(), LooseIds::default());
        problem.places.iter().for_each(|place| _ = places.insert(&place.id));
        problem.trucks.iter().for_each(|truck| _ = kinds.insert(&truck.id));
        let ids = (problem.places.iter().map(|it| &it.id))
            .chain(problem.trucks.iter().map(|it| &it.id))
            .chain(problem.products.iter().map(|it| &it.id));
        let (fleet, read) = (Fleet::new(&problem.trucks), ReadPlan { is_sheet: true, ..ReadPlan::default() });
        Self {
            problem,
            columns,
            notation,
            places,
            kinds,
            odd_ids: ids.map(String::as_str).filter(|id| printable(id).trim() != *id).collect(),
            fleet,
            itineraries: Itineraries::new(),
            read,
            rows: 0,
            above: None,
        }
    }

    fn cell<'r>(&self, row: Row<'r>, column: &str) -> Option<Cell<'r>> {
        row.get(*self.columns.get(column)?)
    }

    fn number(&self, row: Row, column: &str) -> Result<Option<f64>> {
        let read = |cell: Cell| match cell.text.replace(',', ".").parse() {
            Ok(number) => bounds::finite(number),
            Err(_) => refuse!("{} is not a number", quoted(cell.text)),
        };
        self.cell(row, column).map(read).transpose().at(column)
    }

    /// In the column's own unit, which for `gallons` is not ours.
    fn quantity(&self, row: Row, column: &str) -> Result<Option<f64>> {
        let read = |cell| self.notation.number(cell, Measure::Volume, Some(Unit::LITRES));
        self.cell(row, column).filter(|cell| !cell.is_void()).map(read).transpose().at(column)
    }

    /// Times only hint at what was edited, so one that a spreadsheet has mangled is passed over.
    fn time(&self, row: Row, column: &str) -> Option<f64> {
        let cell = self.cell(row, column)?;
        let in_days =
            || Some(cell.text.parse::<f64>().ok()? * bounds::MINUTES_A_DAY).filter(|it| it.is_finite());
        bounds::clock(cell.text).ok().or_else(in_days)
    }

    fn row(&mut self, row: Row) -> Result<()> {
        if self.cell(row, "status").is_some_and(|cell| cell.text.eq_ignore_ascii_case("done")) {
            return Ok(());
        }
        let (Some(id), Some(truck)) = (self.cell(row, "station"), self.cell(row, "truck")) else {
            let note = format!("row {} is passed over, since it lacks a truck or a station", row.number());
            self.read.notes.push(note);
            return Ok(());
        };
        if is_heading(id.text) && is_heading(truck.text) {
            return Ok(());
        }
        let number = self.number(row, "number")?.map(|it| bounds::count(it).and_then(bounds::at_least_one));
        let truck = self.truck(truck.text, number.transpose().at("number")?);
        let (truck, station) = match truck.and_then(|truck| Ok((truck, self.station(id.text)?))) {
            Ok(known) => known,
            Err(stranger) => {
                self.read.strangers.push(format!("row {}: {stranger}", row.number()));
                return Ok(());
            }
        };
        let above = self.above.filter(|(other, _)| *other == truck).map(|(_, trip)| trip);
        let Some(trip) = self.number(row, "trip")?.or(above) else {
            refuse!("say on which trip {} is served", place_label(&self.problem.places[station]));
        };
        let visit = self.visit(row, station)?;
        (self.rows, self.above) = (self.rows + 1, Some((truck, trip)));
        self.add(truck, trip, visit);
        Ok(())
    }

    fn add(&mut self, truck: TruckId, trip: f64, visit: Visit) {
        let trips = self.itineraries.entry(truck).or_default();
        let index = trips.iter().position(|(number, _)| *number == trip).unwrap_or(trips.len());
        trips.extend((index == trips.len()).then(|| (trip, Vec::new())));
        match trips[index].1.iter_mut().find(|earlier| earlier.station == visit.station) {
            Some(earlier) => {
                (earlier.rows, earlier.hold) = (earlier.rows + 1, earlier.hold.max(visit.hold));
                earlier.edited.extend(visit.edited);
                earlier.drops =
                    earlier.drops.take().zip(visit.drops).map(|(one, other)| [one, other].concat());
            }
            None => trips[index].1.push(visit),
        }
    }

    fn place(&self, id: &str) -> Option<usize> {
        self.places.get(id).or_else(|| self.places.get(&as_given(id, self.odd_ids.iter().copied())))
    }

    fn station(&self, id: &str) -> Result<usize> {
        let found = self.place(id);
        found.ok_or_else(|| self.places.unknown("station", id, self.read.strangers.len() < HINTS))
    }

    /// `artic#2`, or a kind with only one truck, says all: the number beside it may be left from another.
    fn truck(&self, id: &str, number: Option<u32>) -> Result<TruckId> {
        match self
            .kinds
            .get(id)
            .or_else(|| self.kinds.get(&as_given(id, self.odd_ids.iter().copied())))
            .map(|kind| &self.problem.trucks[kind])
        {
            Some(kind) => self.fleet.find(&kind.id, number.filter(|_| kind.count != Some(1))),
            None => match id
                .rsplit_once('#')
                .map(|(kind, own)| (as_given(kind, self.odd_ids.iter().copied()), own))
            {
                Some((kind, own)) => self.fleet.find(&format!("{kind}#{own}"), None),
                None => self.fleet.find(id, number),
            },
        }
    }

    fn visit(&mut self, row: Row, station: usize) -> Result<Visit> {
        let depot = |cell: Cell| {
            let place = self.place(cell.text);
            match place.and_then(|place| self.problem.depot_at(place)) {
                Some(depot) => Ok(depot),
                None => refuse!("{} is not a depot", quoted(cell.text)),
            }
        };
        let hold = |cell: Cell| match cell.text.to_lowercase().as_str() {
            "day" | "truck" => Ok(Some(Hold::Day)),
            "trip" | "yes" | "y" | "x" | "true" | "1" | "locked" => Ok(Some(Hold::Trip)),
            "pin" | "pinned" => Ok(Some(Hold::Pin)),
            "no" | "n" | "false" | "0" | "-" => Ok(None),
            _ => refuse!("locked: {} is none of \"trip\", \"day\", \"pin\" and \"no\"", quoted(cell.text)),
        };
        let (litres, gallons) = (self.quantity(row, "quantity")?, self.quantity(row, "gallons")?);
        // A quantity that was set before has words in place of the planned one.
        let is_edited = self
            .quantity(row, "planned")
            .ok()
            .flatten()
            .is_none_or(|planned| Some(planned) != litres.or(gallons));
        let quantity = litres.or(gallons.map(|gallons| gallons * LITRES_PER_GALLON));
        let (arrival, drop) =
            (self.time(row, "arrival"), quantity.and_then(|it| self.drop(row, station, it)));
        Ok(Visit {
            station,
            position: self.rows,
            rows: 1,
            stop: self.number(row, "stop")?,
            arrival,
            depot: self.cell(row, "depot").map(depot).transpose()?,
            drops: drop.clone().map(|drop| vec![drop]),
            rests_first: self.time(row, "break_start").map(|start| Some(start) == arrival),
            hold: self.cell(row, "locked").map(hold).transpose()?.flatten(),
            edited: drop.filter(|_| is_edited).into_iter().collect(),
            rests_at_depot: self.cell(row, "depot_break_start").is_some(),
        })
    }

    fn drop(&self, row: Row, station: usize, quantity: f64) -> Option<Drop> {
        let number = |column| self.number(row, column).ok().flatten();
        let id = as_given(self.cell(row, "product")?.text, self.odd_ids.iter().copied());
        let ids = || self.problem.products.iter().map(|product| &product.id);
        let product =
            ids().position(|it| *it == id).or_else(|| ids().position(|it| it.eq_ignore_ascii_case(&id)))?;
        let mut tanks = LooseIds::default();
        let named = self.problem.places[station].order.iter().filter_map(|line| line.tank.as_deref());
        named.clone().for_each(|name| _ = tanks.insert(name));
        let tank = self.cell(row, "tank").and_then(|cell| tanks.get(&as_given(cell.text, named)));
        Some(Drop {
            compartment: number("compartment").map_or(usize::MAX, |number| (number as usize).wrapping_sub(1)),
            product,
            quantity,
            tank: tank.map(|index| tanks.id(index).to_owned()),
        })
    }
}

/// How many unknown stations get the nearest known one beside them, which takes a look at all.
const HINTS: usize = 20;

/// Without the apostrophes that keep a spreadsheet from running a cell as a formula, and with any character that was
/// made visible as it is in the id among `ids` that the cell was written for.
fn as_given<'i>(text: &str, mut ids: impl Iterator<Item = &'i str>) -> String {
    let text = text.strip_prefix('\'').unwrap_or(text).replace(";'", ";");
    let is_written_so = |id: &&str| printable(id).trim() == text;
    ids.find(is_written_so).map_or(text, str::to_owned)
}
