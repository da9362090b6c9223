//! What is usual for a tanker, where a spreadsheet says nothing.

use super::fuels::density;
use super::options::SheetOptions;
use super::table::Table;
use crate::problem::{Problem, Truck};
use crate::read::Notes;
use crate::text::{LITRES_PER_GALLON, duration, excerpt, number};

const LOADING_MINUTES: f64 = 30.0;
/// To park, dip the tanks, connect the hoses and sign the papers.
const SERVICE_MINUTES: f64 = 15.0;
/// Litres a minute.
const PUMP_RATE: f64 = 800.0;
/// The longest day of a truck that makes several trips and has no shift: what is left beside 11 hours' rest.
const DAY_MINUTES: f64 = 780.0;
const MOST_TRIPS: f64 = 20.0;
const TOP_UP_LITRES: f64 = 100.0;
const TOP_UP_GALLONS: f64 = 25.0;

/// The values for blank cells and missing columns.
#[derive(Clone, Copy, Default)]
pub(super) struct Usual {
    pub loading_minutes: Option<f64>,
    pub service_minutes: Option<f64>,
    pump_rate: Option<f64>,
    fits_trips: bool,
}

impl Usual {
    /// Times are assumed only where a table has shifts or windows, since they bear on nothing otherwise.
    pub fn of(tables: &[&Table], options: &SheetOptions) -> Self {
        let keys = ["open", "close", "window", "shift", "shift_start", "shift_end", "max_minutes"];
        let has_times = |table: &&Table| {
            keys.iter().filter_map(|key| table.column(key)).any(|it| table.cells(it).next().is_some())
        };
        let is_timed = !options.as_stated && tables.iter().any(has_times);
        let covers_pumping = |table: &&Table| {
            table.column("service_minutes").is_some_and(|it| {
                it.heading.mentions("unload* entlade* depotage scarico descarga lostijd dwell*")
            })
        };
        Self {
            loading_minutes: is_timed.then_some(LOADING_MINUTES),
            service_minutes: options.service_minutes.or(is_timed.then_some(SERVICE_MINUTES)),
            pump_rate: options
                .pump_rate
                .or((is_timed && !tables.iter().any(covers_pumping)).then_some(PUMP_RATE)),
            fits_trips: is_timed,
        }
    }

    /// Completes a truck, and says what has been assumed.
    pub fn complete(
        &self,
        truck: &mut Truck,
        states_trips: bool,
        options: &SheetOptions,
        assumed: &mut Vec<String>,
    ) {
        let mut assume = |phrase: String| assumed.extend((!assumed.contains(&phrase)).then_some(phrase));
        if let Some(rate) = self.pump_rate.filter(|_| truck.pump_rate.is_none()) {
            truck.pump_rate = Some(rate);
            assume(format!("pumping at {} L a minute (--pump-rate)", number(rate, 1)));
        }
        match options.max_trips {
            _ if states_trips => {}
            Some(trips) => truck.max_trips = trips,
            None if self.fits_trips => {
                if truck.working_minutes().is_infinite() {
                    truck.max_minutes = Some(DAY_MINUTES);
                    assume(format!(
                        "a day of at most {} without a shift (a column max_minutes)",
                        duration(DAY_MINUTES)
                    ));
                }
                let shortest_trip = LOADING_MINUTES + SERVICE_MINUTES;
                truck.max_trips =
                    (truck.working_minutes() / shortest_trip).ceil().clamp(2.0, MOST_TRIPS) as u32;
                assume("as many trips as fit (--max-trips)".into());
            }
            None => assume("one trip a truck (--max-trips)".into()),
        }
    }
}

/// Gives common fuels their densities where a payload needs them, and top-ups their steps.
pub(in crate::read) fn complete_products(problem: &mut Problem, is_in_gallons: bool, notes: &mut Notes) {
    let mut assumed = Vec::new();
    if problem.trucks.iter().any(|truck| truck.payload_kg.is_some()) {
        for product in problem.products.iter_mut().filter(|product| product.density.is_none()) {
            product.density = density(&product.id);
            assumed.extend(
                product.density.map(|kg| format!("{} at {kg} kg/L (--density)", excerpt(&product.id))),
            );
        }
    }
    // On a plane, as in research, the quantities may be in any unit.
    let lines = || problem.places.iter().flat_map(|place| &place.order);
    let has_ranges =
        lines().any(|line| line.min < line.max) && lines().any(|line| line.max >= 10.0 * TOP_UP_LITRES);
    if has_ranges
        || problem.places.iter().flat_map(|place| &place.tanks).any(|it| it.capacity >= 10.0 * TOP_UP_LITRES)
    {
        let (step, words) = match is_in_gallons {
            true => (TOP_UP_GALLONS * LITRES_PER_GALLON, format!("{TOP_UP_GALLONS} gallons")),
            false => (TOP_UP_LITRES, format!("{TOP_UP_LITRES} L")),
        };
        problem.top_up_step = Some(step);
        assumed.push(format!("top-ups in steps of {words}"));
    }
    notes.summary.extend(assumed.into_iter().map(|phrase| format!("assumed: {phrase}")));
}
