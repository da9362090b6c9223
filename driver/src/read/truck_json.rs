//! A kind of truck in JSON.

use serde::Deserialize;

use super::json::{Count, Form, List};
use super::names::{Catalogue, Ids, ascending};
use super::station_json::SpanEntry;
use super::{At, bounds};
use crate::error::Result;
use crate::problem::limits;
use crate::problem::{Breaks, Compartment, Content, OnTheRoad, Overtime, Truck};
use crate::text::quoted;

/// The most ids in one list of `products`, which may name some that nobody orders.
const MENTIONS: usize = 256;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TruckEntry {
    pub id: String,
    count: Option<Form<Count, String, b'"'>>,
    first_number: Option<Count>,
    compartments: List<Form<f64, CompartmentEntry>>,
    capacity: Option<f64>,
    payload_kg: Option<f64>,
    metered: Option<bool>,
    min_fill: Option<f64>,
    max_stops: Option<Count>,
    max_trips: Option<Count>,
    shift: Option<SpanEntry>,
    max_minutes: Option<f64>,
    break_after_minutes: Option<f64>,
    break_after_work_minutes: Option<f64>,
    break_minutes: Option<f64>,
    max_driving_minutes: Option<f64>,
    pump_rate: Option<f64>,
    weight_t: Option<f64>,
    height_m: Option<f64>,
    width_m: Option<f64>,
    length_m: Option<f64>,
    fixed_cost: Option<f64>,
    distance_cost: Option<f64>,
    hour_cost: Option<f64>,
    overtime_after_minutes: Option<f64>,
    overtime_cost: Option<f64>,
    home: Option<String>,
    loads_at: Option<List<String>>,
    start: Option<String>,
    on_board: Option<OnBoard>,
    driven_minutes: Option<f64>,
    worked_minutes: Option<f64>,
    keeps_next_stop: Option<bool>,
    vehicle: Option<String>,
    driver: Option<String>,
    notes: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CompartmentEntry {
    capacity: f64,
    products: Option<List<String>>,
}

pub(super) type OnBoard = List<Option<ContentEntry>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ContentEntry {
    product: String,
    quantity: f64,
}

impl TruckEntry {
    /// The truck, but for where it is and what it holds.
    pub fn truck(self, depots: &Ids, catalogue: &mut Catalogue) -> Result<Truck> {
        let entries = self.compartments.within(limits::COMPARTMENTS, "compartments")?;
        let compartments = entries.into_iter().map(|entry| compartment(entry, catalogue));
        let plain = Truck::new(self.id, compartments.collect::<Result<_>>().at("compartments")?);
        let loads_at =
            |ids: List<String>| ids.within(MENTIONS, "ids")?.iter().map(|id| depots.find(id)).collect();
        Ok(Truck {
            count: match self.count {
                None => plain.count,
                Some(Form::Short(Count(count))) => Some(count),
                Some(Form::Long(word)) if word == "unlimited" => None,
                Some(Form::Long(word)) => {
                    refuse!("count: expected a number or \"unlimited\", found {}", quoted(&word))
                }
            },
            first_number: self.first_number.map_or(plain.first_number, |it| it.0),
            capacity: self.capacity,
            payload_kg: self.payload_kg,
            metered: self.metered.unwrap_or(plain.metered),
            min_fill: self.min_fill.unwrap_or(plain.min_fill),
            max_stops: self.max_stops.map(|it| it.0),
            max_trips: self.max_trips.map_or(plain.max_trips, |it| it.0),
            shift: self.shift.map(|it| it.0),
            max_minutes: self.max_minutes,
            pump_rate: self.pump_rate,
            size: [self.weight_t, self.height_m, self.width_m, self.length_m],
            fixed_cost: self.fixed_cost.unwrap_or(plain.fixed_cost),
            distance_cost: self.distance_cost.unwrap_or(plain.distance_cost),
            breaks: Breaks {
                after_minutes: self.break_after_minutes,
                after_work_minutes: self.break_after_work_minutes,
                minutes: self.break_minutes,
            },
            max_driving_minutes: self.max_driving_minutes,
            hour_cost: self.hour_cost.unwrap_or(plain.hour_cost),
            overtime: overtime(self.overtime_after_minutes, self.overtime_cost)?,
            home: self.home.map_or(Ok(plain.home), |id| depots.find(&id)).at("home")?,
            loads_at: self.loads_at.map(loads_at).transpose().at("loads_at")?.map(ascending),
            vehicle: self.vehicle,
            driver: self.driver,
            notes: self.notes,
            id: plain.id,
            compartments: plain.compartments,
            on_the_road: None,
        })
    }

    /// `start` and the keys that go with it. If `on_board` is not given, it is left with no entry.
    pub fn on_the_road(self, places: &Ids, catalogue: &mut Catalogue) -> Result<Option<OnTheRoad>> {
        let (driven_minutes, keeps_next_stop) =
            (self.driven_minutes.unwrap_or(0.0), self.keeps_next_stop == Some(true));
        let worked_minutes = self.worked_minutes.unwrap_or(0.0);
        let Some(start) = self.start else {
            let given = [
                ("on_board", self.on_board.is_some()),
                ("driven_minutes", driven_minutes != 0.0),
                ("worked_minutes", worked_minutes != 0.0),
                ("keeps_next_stop", keeps_next_stop),
            ];
            return match given.iter().find(|it| it.1) {
                Some((key, _)) => refuse!("{key} needs \"start\", the station or depot where the truck is"),
                None => Ok(None),
            };
        };
        let on_board =
            self.on_board.map_or(Ok(Vec::new()), |list| on_board(list, catalogue)).at("on_board")?;
        Ok(Some(OnTheRoad {
            start: places.find(&start).at("start")?,
            on_board,
            driven_minutes,
            worked_minutes,
            keeps_next_stop,
        }))
    }
}

fn overtime(after_minutes: Option<f64>, hour_cost: Option<f64>) -> Result<Option<Overtime>> {
    let hour_cost = hour_cost.unwrap_or(0.0);
    if after_minutes.is_none() && hour_cost != 0.0 {
        refuse!("overtime_cost needs \"overtime_after_minutes\", the working time from which it is paid");
    }
    Ok(after_minutes.map(|after_minutes| Overtime { after_minutes, hour_cost }))
}

/// The products that a compartment takes or a depot has.
pub(super) fn products(ids: Option<List<String>>, catalogue: &mut Catalogue) -> Result<Option<Vec<usize>>> {
    let Some(ids) = ids else { return Ok(None) };
    let ids = ids.within(MENTIONS, "ids").at("products")?;
    let products: Result<_> = ids.iter().filter_map(|id| catalogue.mention(id).transpose()).collect();
    Ok(Some(ascending(products.at("products")?)))
}

fn compartment(entry: Form<f64, CompartmentEntry>, catalogue: &mut Catalogue) -> Result<Compartment> {
    Ok(match entry {
        Form::Short(capacity) => Compartment { capacity, products: None },
        Form::Long(entry) => {
            Compartment { capacity: entry.capacity, products: products(entry.products, catalogue)? }
        }
    })
}

pub(super) fn on_board(list: OnBoard, catalogue: &mut Catalogue) -> Result<Vec<Option<Content>>> {
    let entries = list.within(limits::COMPARTMENTS, "compartments")?;
    if entries.is_empty() {
        refuse!("needs one entry for each compartment; an empty one is null");
    }
    let mut content = |ContentEntry { product, quantity }| {
        let (product, quantity) =
            (catalogue.require(&product)?, bounds::not_negative(quantity).at("quantity")?);
        Ok((quantity > 0.0).then_some(Content { product, quantity }))
    };
    let numbered = (1..).zip(entries);
    numbered
        .map(|(number, it)| it.map_or(Ok(None), &mut content).at(format_args!("compartment {number}")))
        .collect()
}
