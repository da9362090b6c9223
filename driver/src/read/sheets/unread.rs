//! Columns that are not read, though their headings or their cells look as if they mattered to the plan.

use std::collections::HashSet;

use super::fields::{FLEET, Field, STATION, Trust};
use super::fleet::{TruckNames, admits_all};
use super::fuels::names_fuel;
use super::options::{column_as, meaning};
use super::remarks::is_telling;
use super::shapes::{Shape, counts, flag};
use super::table::{Column, Table};
use super::vocabulary::*;
use crate::read::Notes;
use crate::read::grid::Row;
use crate::read::grid::dates::{Date, is_weekday};
use crate::read::grid::numbers::{is_numeric, roughly};
use crate::read::grid::units::Measure;
use crate::read::grid::words::{has_word, is_among, words};
use crate::text::quoted;

/// A heading with one of these is about a tank, a key or a remark, and restricts nothing.
const NO_RESTRICTION: &str = "code pin tank capacity stock level number no nr phone fuel battery gps marital";
const REVISION: &str = "rev revision version";
pub(super) const MAKES: &str =
    "daf man volvo scania mercedes iveco renault actros kenworth peterbilt mack freightliner isuzu hino";

/// What a column seems to hold, and the fields that it may be.
type Suspicion = (String, Vec<&'static str>);

/// An unread column, in the rows that matter.
struct Unread<'t, 'a> {
    table: &'t Table<'a>,
    column: &'t Column,
    rows: &'t [Row<'a>],
    texts: Vec<&'a str>,
    is_fleet: bool,
}

/// Asks about each column that may matter to these rows.
pub(super) fn ask<'a>(table: &Table<'a>, rows: &[Row<'a>], trucks: &TruckNames, notes: &mut Notes) {
    for column in table.unread().filter(|it| table.options.field_of(&it.heading).is_none()) {
        let cells = rows.iter().filter_map(|row| row.get(column.index)).filter(|cell| !cell.is_void());
        let has_errors = cells.clone().any(|cell| cell.is_error());
        let texts: Vec<_> = cells.map(|cell| cell.text).collect();
        let unread = Unread { table, column, rows, texts, is_fleet: table.name == "fleet" };
        let suspicion = match has_errors {
            true => (!unread.is_harmless()).then(|| ("errors of formulas".into(), Vec::new())),
            false => unread.suspicion(trucks).or_else(|| unread.lost_field()),
        };
        if let Some((what, fields)) = suspicion {
            let cause = format!("it holds {what}, such as {}, but is not read", quoted(unread.example()));
            let holds_back = unread.restricts()
                && !unread.says(REVISION)
                && table.name != "stations"
                && unread.is_example_its_own();
            let withdrawal =
                holds_back.then(|| meaning(unread.example(), "cancelled", "leaves such rows out"));
            let readings =
                fields.into_iter().chain(["ignore"]).map(|field| column_as(field, &column.heading));
            let answers = withdrawal.into_iter().chain(readings);
            notes.ask(table.heading_spot(column), cause, answers);
        }
    }
}

impl<'a> Unread<'_, 'a> {
    fn suspicion(&self, trucks: &TruckNames) -> Option<Suspicion> {
        let (table, is_fleet) = (self.table, self.is_fleet);
        let is_remark =
            self.says(REMARK) && self.texts.iter().any(|it| it.split_whitespace().nth(2).is_some());
        let is_settled =
            |text: &&str| is_neutral(text) || table.options.accounts_for(text) || is_telling(table, text);
        let has_ticks = self.all(|it| flag(it).is_some()) && self.varies();
        if is_remark || self.texts.iter().all(is_settled) && !has_ticks {
            return None;
        }
        let names_trucks = self.most(|it| trucks.are_named_in(it) || admits_all(it)) && !self.all(admits_all);
        let (what, fields): (&str, &[&str]) = if self.most(|it| Shape::Times.is(it)) && !self.most(is_date)
            || self.is_delivery_time()
        {
            self.times()?
        } else if self.most(is_date) {
            self.dates()?
        } else if self.most(|it| Shape::Spans.is(it) || is_span_after_a_word(it))
            && !self.is_harmless()
            && !names_trucks
        {
            let window = if table.has("window") { &["further_window"] } else { &["window"] };
            ("spans of time", if is_fleet { &["shift"] } else { window })
        } else if self.most(|it| {
            words(it).iter().all(|word| word.len() > 1) && it.split([',', '/', '-', ' ', ';']).any(is_weekday)
        }) {
            (!self.is_harmless()).then_some(("days of the week", &[][..]))?
        } else if is_fleet && self.rows.iter().any(|&row| self.names_another_truck(row, trucks)) {
            ("other trucks' ids, as if they were coupled", &[])
        } else if !is_fleet
            && names_trucks
            && (self.says(VEHICLE) || !self.most(is_numeric) && !self.says_money())
        {
            ("names of trucks", &["trucks", "largest_truck"])
        } else if self.most(is_numeric) && !self.all(|it| flag(it).is_some())
            || self.says(DELIVERED) && self.most(is_numeric)
        {
            self.numbers()?
        } else {
            self.words()?
        };
        let read = fields
            .iter()
            .chain(fields.contains(&"open").then_some(&"window"))
            .find_map(|key| table.column(key).filter(|it| it.index < Column::OF_MEANINGS));
        let beside = read.map(|it| format!(" beside {}", quoted(&it.heading.text))).unwrap_or_default();
        Some((format!("{what}{beside}"), fields.to_vec()))
    }

    /// A column is not read if too few of its cells suit its heading, or the other way round. Those few count all the same.
    fn lost_field(&self) -> Option<Suspicion> {
        let mut texts = self.open_texts().take(super::shapes::SAMPLE).peekable();
        texts.peek()?;
        let (fields, hours) = if self.is_fleet { (FLEET, "shift") } else { (STATION, "window") };
        let is_headed = |field: &&Field| {
            let is_timed = matches!(field.shape, Shape::Clocks | Shape::Spans);
            is_timed
                && !self.table.has(field.key)
                && self.column.heading.rank(field).is_some_and(|it| it.0 < Trust::Cue)
        };
        let has_span = !self.is_harmless()
            && !self.says(REMARK)
            && texts.any(|it| it.contains(':') && Shape::Spans.is(it));
        let field = fields.iter().find(is_headed).map(|it| it.key).or(has_span.then_some(hours))?;
        Some(("what may be hours".into(), vec![field]))
    }

    fn names_another_truck(&self, row: Row, trucks: &TruckNames) -> bool {
        let truck =
            |column: &Column| trucks.ids.get(row.get(column.index).filter(|it| !is_numeric(it.text))?.text);
        truck(self.column).is_some_and(|other| self.table.column("id").and_then(truck) != Some(other))
    }

    fn is_delivery_time(&self) -> bool {
        !self.is_fleet && self.says(DELIVERY) && !self.says(PAST) && self.most(|it| Shape::Times.is(it))
    }

    fn times(&self) -> Option<(&'static str, &'static [&'static str])> {
        let fields: &[&str] =
            if self.is_fleet { &["shift_start", "shift_end"] } else { &["open", "close", "service_minutes"] };
        (!self.is_harmless() || self.is_delivery_time()).then_some(("times", fields))
    }

    /// Most dates are paperwork. One matters if it may say which day an order is for.
    fn dates(&self) -> Option<(&'static str, &'static [&'static str])> {
        let days: Vec<_> = self.texts.iter().filter_map(|it| Date::read(it)).collect();
        let is_other = |day: &Date| !day.may_be(self.table.date.unwrap_or(days[0]));
        if self.table.name == "orders"
            && !self.table.has("date")
            && days.iter().any(is_other)
            && !self.is_harmless()
        {
            return Some(("dates", &["date"]));
        }
        let has_passed = |day: &Date| self.table.date.is_some_and(|today| day.is_surely_before(today));
        let expires = self
            .says("expir* valid* valable due scad* caduc* verval* gultig* fallig* ablauf* wazn*")
            && !self.says("payment invoice");
        if self.is_fleet && expires && days.iter().any(has_passed) {
            return Some(("dates of expiry, one of which has passed (--leave-out takes a truck out)", &[]));
        }
        self.restricts().then_some(("dates", &[]))
    }

    fn numbers(&self) -> Option<(&'static str, &'static [&'static str])> {
        let (table, heading) = (self.table, &self.column.heading);
        let measure = heading.unit.map(|unit| unit.measure);
        let sizes = || self.texts.iter().filter_map(|it| roughly(it));
        let is_amount = self.most(|it| roughly(it).is_some_and(|size| size == 0.0 || size >= 100.0));
        if let Some(litres) = table.column("litres").filter(|_| !self.says(PAST) && !self.says_money()) {
            let size = |row: &Row, column: &Column| row.get(column.index).and_then(|it| roughly(it.text));
            let differs = self
                .rows
                .iter()
                .any(|row| size(row, self.column).is_some_and(|it| Some(it) != size(row, litres)));
            if self.says(DELIVERED) {
                return Some(("what has been delivered already", &["delivered"]));
            } else if differs
                && (self.says(OUTSTANDING) || self.says(DELIVERY) && self.says(QUANTITY))
                && !self.says(NUMBER)
            {
                return Some(("other quantities", &["litres"]));
            }
        }
        if self.says(REVISION) {
            let is_open = self.pairs_with("id").is_none() && table.options.repeated_rows.is_none();
            return is_open.then_some(("revisions (--repeated-rows last keeps an order's last row)", &[]));
        }
        if self.restricts() && (self.varies() || !self.says(STATE))
            || self.says(MOST) && !self.says(NO_RESTRICTION) && !self.says(STOCK) && !self.is_harmless()
        {
            return Some(("limits", if self.is_fleet { &["FIELD"] } else { &[] }));
        }
        if (self.says(BEGINNING) || self.says(ENDING)) && measure.is_none() && sizes().all(|it| it <= 2400.0)
        {
            return self.times();
        }
        if self.may_count_trucks() {
            return Some(("small numbers, which may count the trucks of each kind", &["count"]));
        }
        let is_year_or_id = sizes().all(|it| (1980.0..2050.0).contains(&it) || it >= 100_000.0);
        match measure {
            _ if self.is_fleet
                && self.says_money()
                && !self.says(PAST)
                && self.says("cost* *kosten* cout* rate") =>
            {
                Some(("costs", &["fixed_cost", "distance_cost", "hour_cost"]))
            }
            _ if self.is_harmless()
                || self.says(STOCK)
                || self.says(GAUGE)
                || self.says(TOTAL)
                || self.says(COMPARTMENT) =>
            {
                None
            }
            Some(Measure::Weight) if self.is_fleet => Some(("weights", &["payload_kg"])),
            _ if self.is_fleet => {
                (!is_year_or_id).then_some(("numbers that may be a limit or a cost", &["FIELD"][..]))
            }
            Some(Measure::Minutes) => Some(("durations", &["service_minutes"])),
            Some(Measure::Weight | Measure::Length)
                if table.name == "stations" && sizes().all(|it| it < 100.0) =>
            {
                (!self.says("dist* entfernung afstand"))
                    .then_some(("limits, which only a column of trucks can express", &[][..]))
            }
            _ if table.name == "orders"
                && is_amount
                && (names_fuel(&heading.text) || self.column.is_unheaded()) =>
            {
                Some(("quantities", &["PRODUCT"]))
            }
            _ => None,
        }
    }

    /// Most headings with "number" are harmless, but not above what can only be how many there are.
    fn may_count_trucks(&self) -> bool {
        let numbers = || self.texts.iter().map(|it| it.parse::<usize>().ok());
        self.is_fleet
            && !self.table.has("count")
            && (self.says(NUMBER) || self.says(QUANTITY))
            && !self.says(COMPARTMENT)
            && !self.says("axle* achsen essieux assi ejes wheels meters pumps hoses seats")
            && numbers().all(|it| it.is_some_and(|it| it < 10))
            && numbers().any(|it| it > Some(1))
            && (self.kinds() < self.texts.len()
                || numbers().zip(numbers().skip(1)).any(|(one, next)| next < one))
    }

    fn words(&self) -> Option<(&'static str, &'static [&'static str])> {
        let (table, is_orders) = (self.table, self.table.name == "orders");
        let is_open_to_doubt = self.restricts() || !self.is_harmless();
        if self.all(|it| flag(it).is_some()) {
            let fields: &[&str] = if self.is_fleet {
                &["available", "cancelled", "metered"]
            } else {
                &["cancelled", "available", "split"]
            };
            // Beside the hours themselves, "24 h" only says why some are blank.
            let repeats_hours =
                self.says("24 24h 24hr 24hrs h24") && (table.has("open") || table.has("window"));
            let is_open_to_doubt = is_open_to_doubt && !repeats_hours;
            let is_all_held = self.restricts() && !self.says("avail* access* ok") && !self.says(STATE);
            return (is_open_to_doubt && self.varies() || is_all_held).then_some(("yes and no", fields));
        }
        let is_amount = |text: &str| roughly(text).is_some_and(|size| size >= 100.0);
        if self.is_fleet
            && self.most(|it| it.contains(['/', '+']) && it.split(['/', '+']).all(is_amount))
            && is_open_to_doubt
        {
            return Some(("sizes, as of further compartments", &["compartments"]));
        }
        if self.most(|it| is_short(it) && names_fuel(it))
            && (self.is_fleet && !self.says("engine type")
                || is_orders && !table.has("product") && is_open_to_doubt)
        {
            return Some(("names of fuels", if self.is_fleet { &[] } else { &["product"] }));
        }
        let has_states =
            self.most(|it| counts(it).is_some()) && self.texts.iter().any(|it| counts(it) == Some(false));
        let sorts_rows =
            table.name != "stations" && self.sorts_rows() && !self.most(|it| has_word(it, MAKES));
        let is_held = self.restricts() && (self.varies() || !self.says(STATE));
        (has_states || is_held || is_open_to_doubt && sorts_rows)
            .then_some(("words that may be states", &["status"][..]))
    }

    /// Whether it marks some rows, or sorts them all under a few words, in whatever language.
    fn sorts_rows(&self) -> bool {
        let (texts, kinds) = (&self.texts, self.kinds());
        let are_words =
            texts.iter().all(|text| is_short(text) && !text.contains(|it: char| it.is_ascii_digit()));
        // One word for each product is its code, and one for each of several stations is its name.
        let is_label = self.pairs_with("product").is_some_and(|count| count < self.rows.len())
            || self.pairs_with("id").is_some_and(|count| count == kinds && count > 2);
        match kinds {
            1 => texts.len() < self.rows.len() && (are_words || texts[0].len() < 3),
            2..=4 => are_words && !is_label && (self.is_fleet && kinds == 2 || kinds < texts.len()),
            _ => false,
        }
    }

    /// How many values a field has, if each always stands beside the same text in this column.
    fn pairs_with(&self, key: &str) -> Option<usize> {
        let other = self.table.column(key)?;
        let pair =
            |&row: &Row<'a>| [other, self.column].map(|it| self.table.cell(row, it).map(|cell| cell.text));
        let pairs: HashSet<_> = self.rows.iter().map(pair).collect();
        Some(pairs.len()).filter(|&count| count == pairs.iter().map(|it| it[0]).collect::<HashSet<_>>().len())
    }

    fn says(&self, list: &str) -> bool {
        self.column.heading.mentions(list)
    }

    fn says_money(&self) -> bool {
        self.says(MONEY) && !self.says(QUANTITY) || self.column.heading.text.contains(['€', '$', '£', '%'])
    }

    fn restricts(&self) -> bool {
        let is_credit_limit = self.says("*credit* kredit* krediet* fido") && self.most(is_numeric);
        let is_origin = self.says("collect* pickup") && self.says("from point location terminal depot");
        self.says(RESTRICTION)
            && !is_origin
            && !self.says(NO_RESTRICTION)
            && !self.says(MONEY)
            && !is_credit_limit
            && !self.says(PAST)
    }

    fn is_harmless(&self) -> bool {
        (self.says(HARMLESS) || self.says_money() || self.says("*credit* kredit* krediet* fido"))
            && !self.restricts()
    }

    fn all(&self, is_so: impl Fn(&str) -> bool) -> bool {
        self.texts.iter().all(|text| is_so(text))
    }

    fn most(&self, is_so: impl Fn(&str) -> bool) -> bool {
        let sample = &self.texts[..self.texts.len().min(super::shapes::SAMPLE)];
        3 * sample.iter().filter(|text| is_so(text)).count() >= 2 * sample.len().max(1)
    }

    fn kinds(&self) -> usize {
        self.texts.iter().collect::<HashSet<_>>().len()
    }

    fn varies(&self) -> bool {
        self.kinds() > 1 || self.texts.len() < self.rows.len() && !self.all(is_neutral)
    }

    /// The cells that say something, and that no answer has dealt with.
    fn open_texts(&self) -> impl Iterator<Item = &'a str> {
        self.texts.iter().copied().filter(|text| !is_neutral(text) && !self.table.options.accounts_for(text))
    }

    fn example(&self) -> &str {
        self.open_texts().next().or(self.texts.first().copied()).unwrap_or_default()
    }

    /// Whether the example marks only some rows, and stands in no other column, where `--means` would find it too.
    fn is_example_its_own(&self) -> bool {
        let (example, mut cells) = (self.example(), self.table.every_row.iter().flat_map(|row| row.cells()));
        self.varies()
            && !cells.any(|it| it.column != self.column.index && it.text.eq_ignore_ascii_case(example))
    }
}

/// Whether a cell says that there is nothing to mind.
fn is_neutral(text: &str) -> bool {
    flag(text) == Some(false)
        || roughly(text) == Some(0.0)
        || admits_all(text)
        || counts(text) == Some(true)
        || is_among(text, "keine aucun aucune nessuna ninguna geen")
}

fn is_date(text: &str) -> bool {
    Shape::WrittenDates.is(text)
}

fn is_short(text: &str) -> bool {
    text.len() < 25 && text.split_whitespace().count() < 4
}

/// As in `ca. 6-12`.
fn is_span_after_a_word(text: &str) -> bool {
    text.split_once(' ').is_some_and(|(_, rest)| rest.contains('-') && Shape::Spans.is(rest))
}
