//! Tanks and their sales, as gauges and tills export them.

mod history;
mod levels;
mod sales;
mod stamps;

use std::collections::HashMap;

use chrono::{Datelike, Days, NaiveDate};

use super::counting::Sifted;
use super::fields::{SALES, TANKS};
use super::files::Gauges;
use super::heading::Heading;
use super::options::{SheetOptions, column_as, leaving_out};
use super::plausibility::units;
use super::table::Table;
use crate::error::{Error, Result};
use crate::finding::{Answer, Spot};
use crate::problem::{Problem, limits};
use crate::read::grid::dates::Date;
use crate::read::grid::hours::days_in_words;
use crate::read::grid::units::Unit;
use crate::read::names::{at_most, loosened, product_id};
use crate::read::{At, Notes};
use crate::replenish::{Calendar, Forecast, History, Site, Stock, overflow};
use crate::text::{Units, counted, quoted, tank_label};
use levels::Level;

/// Monday to Saturday, as bits.
const USUAL_DAYS: u8 = 0x3f;
/// A shorter history, or one that ended longer ago, gives way to a tank's `daily_sales`.
const FEWEST_DAYS: usize = 3;
const OLDEST_DAYS: i64 = 28;

pub(in crate::read) struct TankTables<'a> {
    tanks: Table<'a>,
    sales: Option<Table<'a>>,
    left_out: Vec<String>,
}

/// What the other tables say.
#[derive(Default)]
pub(in crate::read) struct Context {
    pub closed_days: HashMap<String, u8>,
    pub has_gallons: bool,
}

impl<'a> TankTables<'a> {
    pub fn new(gauges: &'a Gauges, options: &'a SheetOptions, notes: &mut Notes) -> Result<Option<Self>> {
        let Some(grid) = &gauges.tanks else { return Ok(None) };
        let mut tanks = Table::new("tanks", grid, &Vec::from_iter(TANKS), options)?;
        tanks.require_id()?;
        levels::settle_columns(&mut tanks, notes)?;
        let mut sifted = Sifted::of(&mut tanks, "tank", notes)?;
        sifted.take(&mut tanks, "as totals", |table, row| table.says_total(row));
        let mut sales = gauges
            .sales
            .as_ref()
            .map(|it| Table::new("sales", it, &Vec::from_iter(SALES), options))
            .transpose()?;
        if let Some(sales) = &mut sales {
            sales.require_id()?;
            sales::settle_columns(sales, &tanks)?;
        }
        for table in sales.iter().chain([&tanks]) {
            table.grid.warnings.iter().for_each(|warning| notes.warn(Spot::of(table.label), warning));
        }
        Ok(Some(Self { tanks, sales, left_out: sifted.left_out }))
    }

    fn texts(&self, key: &'static str) -> impl Iterator<Item = &'a str> {
        self.tanks.rows.iter().filter_map(move |&row| self.tanks.text(row, key))
    }

    /// Their loosened ids.
    pub(super) fn stations(&self) -> impl Iterator<Item = String> {
        self.texts("id").map(loosened)
    }

    pub(super) fn products(&self) -> std::collections::BTreeSet<String> {
        self.texts("product").map(product_id).collect()
    }

    pub fn has_heading(&self, typed: &str) -> bool {
        self.sales.iter().chain([&self.tanks]).any(|table| table.has_heading(typed))
    }

    pub(super) fn are_in_gallons(&self) -> bool {
        stated_unit(&self.tanks).is_some_and(Unit::is_gallons)
    }

    /// Gives the problem's stations their tanks.
    pub fn read(&self, problem: &mut Problem, context: &Context, notes: &mut Notes) -> Result<Vec<Site>> {
        let (table, options) = (&self.tanks, self.tanks.options);
        let day = options.date.or(problem.date.as_deref().and_then(Date::read)).and_then(Date::certain);
        let Some(day) = day else {
            let answer = Answer::new("date", "YYYY-MM-DD", "plans that day");
            return Err(Error::question("the day to plan is not known", [answer]).at(table.label));
        };
        let mut levels = levels::read(table, problem, day, notes)?;
        self.ask_about_units(&levels, problem, context, notes);
        levels.sort_by_key(|it| (it.station, it.gauge.product));
        let sold = self
            .sales
            .as_ref()
            .map(|sales| sales::read(sales, problem, &mut levels, day, notes))
            .unwrap_or_default();
        let (mut sites, mut sources) = (Vec::new(), [0; 2]);
        let mut first = 0;
        for own in levels.chunk_by(|one, next| one.station == next.station) {
            let (station, histories) =
                (own[0].station, sold.histories.get(first..first + own.len()).unwrap_or_default());
            first += own.len();
            let id = problem.places[station].id.clone();
            at_most(own.len(), limits::TANKS, "tanks").at(format_args!(
                "{}: station {}",
                table.label,
                quoted(&id)
            ))?;
            let Some(stocks) = self.stocks((own, histories), problem, &mut sources, notes) else { continue };
            let closed = context.closed_days.get(&loosened(&id)).copied().unwrap_or(0);
            let site = Site { station, stocks, calendar: calendar(day, closed, options) };
            problem.places[station].tanks = site.stocks.iter().map(Stock::tank).collect();
            sites.extend(self.fits_own_order(problem, &site, notes).then_some(site));
        }
        at_most(sites.len(), limits::GAUGED_STATIONS, "stations with gauges").at(table.label)?;

        let summary = &mut notes.summary;
        summary.push(format!(
            "{}: {} at {}",
            table.label,
            counted(levels.len(), "tank"),
            counted(sites.len(), "station")
        ));
        summary.extend(table.remarks());
        summary
            .extend((!self.left_out.is_empty()).then(|| format!("  left out: {}", self.left_out.join(", "))));
        summary.extend(sold.summary);
        summary.push(format!(
            "forecast: {} from their sales, {} from daily_sales",
            counted(sources[0], "tank"),
            sources[1]
        ));
        summary.extend(
            levels::assumptions(table, &levels).into_iter().map(|phrase| format!("assumed: {phrase}")),
        );
        let days = days_in_words(options.delivery_days.unwrap_or(USUAL_DAYS));
        summary.push(format!(
            "{}deliveries on {days} (--delivery-days)",
            if options.delivery_days.is_none() { "assumed: " } else { "" }
        ));
        Ok(sites)
    }

    /// Gallons taken for litres are too near the usual size to stand out.
    fn ask_about_units(&self, levels: &[Level], problem: &Problem, context: &Context, notes: &mut Notes) {
        let largest = levels.iter().map(|it| it.gauge.capacity).fold(0.0, f64::max);
        let is_tiny = largest > 0.0 && problem.trucks.iter().all(|truck| truck.volume() > 100.0 * largest);
        let other = |table: &Table| stated_unit(table).filter(|it| it.is_other_volume()).map(|it| it.name);
        let of_tanks = self
            .sales
            .as_ref()
            .and_then(other)
            .or(context.has_gallons.then_some("gallons"))
            .or(is_tiny.then_some("m3"));
        for (table, unit) in [(Some(&self.tanks), of_tanks), (self.sales.as_ref(), other(&self.tanks))] {
            if let Some((table, unit)) = table.zip(unit).filter(|it| stated_unit(it.0).is_none()) {
                let answer = |unit: &str| {
                    Answer::new("volume-unit", format!("{}={unit}", table.name), format!("reads {unit}"))
                };
                let cause = format!("it states no unit, and beside the other tables it may be in {unit}");
                notes.ask(Spot::of(table.label), cause, [answer(unit), answer("litres")]);
            }
        }
    }

    /// One station's tanks with their forecasts. `sources` counts those from a history, and the others.
    fn stocks(
        &self,
        (levels, histories): (&[Level], &[sales::Sold]),
        problem: &Problem,
        sources: &mut [usize; 2],
        notes: &mut Notes,
    ) -> Option<Vec<Stock>> {
        let (id, none) = (&problem.places[levels[0].station].id, History::default());
        let history = |index: usize| histories.get(index).map_or(&none, |it| &it.history);
        let fitted = |(index, level): (usize, &Level)| {
            let is_sound = |days: usize| days >= FEWEST_DAYS && history(index).end() > -24 * OLDEST_DAYS;
            Forecast::of(history(index))
                .filter(|it| level.daily_sales.is_none() || is_sound(it.1))
                .map(|it| it.0)
        };
        let own: Vec<_> = levels.iter().enumerate().map(fitted).collect();
        let mut stocks = Vec::new();
        for (index, level) in levels.iter().enumerate() {
            let (spot, tank) = (
                self.tanks.spot(level.row, None),
                tank_label(problem, &level.gauge.name, level.gauge.product),
            );
            let kin = (0..levels.len())
                .filter(|&it| levels[it].gauge.product == level.gauge.product && own[it].is_some());
            let of_product = |own_forecast: &Forecast| {
                let sum: f64 = kin.clone().filter_map(|it| Some(own[it].as_ref()?.daily)).sum();
                let all = History::sum(&kin.clone().map(history).collect::<Vec<_>>());
                let whole = (kin.clone().count() > 1 && own_forecast.daily > 0.0)
                    .then(|| Forecast::of(&all))
                    .flatten();
                whole.map_or(own_forecast.clone(), |it| {
                    it.0.shared(own_forecast.daily / sum, own_forecast.margin)
                })
            };
            sources[usize::from(own[index].is_none())] += 1;
            let Some(forecast) =
                own[index].as_ref().map(of_product).or(level.daily_sales.map(Forecast::of_daily_sales))
            else {
                let cause = format!(
                    "{tank} at {} has neither sales on record nor daily_sales; give it either",
                    quoted(id)
                );
                let answers = [column_as("daily_sales", &Heading::new("HEADER")), leaving_out(id)];
                notes.ask(spot, cause, answers.into_iter().skip(usize::from(self.tanks.has("daily_sales"))));
                continue;
            };
            // A product's sales say only roughly what one of its tanks has sold since it was read.
            let is_exact = histories.get(index).is_some_and(|it| it.is_its_own);
            let stock =
                Stock::new(level.gauge.clone(), forecast, if is_exact { history(index) } else { &none });
            if stock.gauge.read.start < 0.0
                && stock.level(stock.at, false) < 0.0
                && !self.tanks.options.confirms(id)
            {
                let cause = format!(
                    "{tank} at {} would have sold more than it held since this reading, so it may have had a delivery; give a newer one",
                    quoted(id)
                );
                notes.ask(spot, cause, [Answer::confirming(id, "takes the tank for empty"), leaving_out(id)]);
            }
            stocks.push(stock);
        }
        Some(stocks).filter(|it| it.len() == levels.len())
    }

    /// Asks about a customer's order that its tanks cannot take. False if the station is to get only what it has ordered.
    fn fits_own_order(&self, problem: &mut Problem, site: &Site, notes: &mut Notes) -> bool {
        let (place, next) = (&problem.places[site.station], problem.places.get(site.station + 1));
        let has_visits = next.is_some_and(|it| {
            it.is_due() && it.id == format!("{}-2", place.id) && it.position == place.position
        });
        let cause = match overflow(problem, site) {
            _ if has_visits => "has orders for several visits, which cannot be set against its tanks".into(),
            Some((line, room)) => {
                let [ordered, room] = [line.min, room].map(|it| Units::of(problem).quantity(it));
                format!(
                    "has ordered {ordered} for {}, which has room for {room} today",
                    tank_label(problem, &line.tank, line.product)
                )
            }
            None => return true,
        };
        if !self.tanks.options.confirms(&place.id) {
            let answers = [Answer::confirming(&place.id, "delivers what is ordered"), leaving_out(&place.id)];
            notes.ask(
                Spot::of(self.tanks.label),
                format_args!("station {} {cause}", quoted(&place.id)),
                answers,
            );
        }
        if has_visits {
            problem.places[site.station].tanks.clear();
        }
        !has_visits
    }
}

fn stated_unit(table: &Table) -> Option<Unit> {
    let columns: Vec<_> =
        ["capacity", "level", "ullage", "litres"].iter().filter_map(|key| table.column(key)).collect();
    let in_headings = columns.iter().filter_map(|it| it.heading.unit).chain(table.unit);
    // A log is too long to look at each cell.
    let in_cells = (table.name == "tanks").then(|| units((table, &columns))).into_iter().flatten();
    in_headings.chain(in_cells).find(|unit| unit.measure == crate::read::grid::units::Measure::Volume)
}

/// `closed` has the station's own days of the week without deliveries.
fn calendar(day: NaiveDate, closed: u8, options: &SheetOptions) -> Calendar {
    let weekdays = options.delivery_days.unwrap_or(USUAL_DAYS) & !closed;
    let delivers = |date: NaiveDate| {
        weekdays >> date.weekday().num_days_from_monday() & 1 == 1 && !options.holidays.contains(&date.into())
    };
    let days = (0..32).filter(|&ahead| day.checked_add_days(Days::new(ahead)).is_some_and(delivers));
    Calendar(days.fold(0, |all, ahead| all | 1 << ahead))
}
