//! The events file.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::Reader;
use crate::error::Result;
use crate::problem::events::{Delivery, Poured, Sighting, TruckId};
use crate::problem::{limits, truck_label};
use crate::read::json::{self, Count, Form, Keyed, List, OneOrMore, RawValue, Time};
use crate::read::validate::check_on_board;
use crate::read::{At, bounds, truck_json};
use crate::text::{excerpt, quoted};

/// What a key lists. One item needs no brackets.
type Items<T> = Option<OneOrMore<T>>;
/// Either as the option of the same name takes it, or spelt out.
type Typed<T> = Form<String, T>;

/// `cancel` and `down` are the names of the options for `cancelled` and `out_of_service`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct EventsFile<'a> {
    #[serde(rename = "version")]
    _version: Option<IgnoredAny>,
    now: Option<Time>,
    as_planned: Option<bool>,
    delivered: Items<Typed<DeliveryEntry>>,
    cancelled: Items<String>,
    cancel: Items<String>,
    #[serde(borrow)]
    pub orders: Option<List<&'a RawValue>>,
    add_orders: Items<String>,
    late: Items<Typed<&'a RawValue>>,
    out_of_service: Items<Typed<TruckEntry>>,
    down: Items<Typed<TruckEntry>>,
    trucks: Items<SightingEntry>,
    closed: Items<String>,
    run_out: Items<Typed<StockEntry>>,
    back: Items<Typed<TruckEntry>>,
    open: Items<Typed<StockEntry>>,
    pin: Items<String>,
    lock: Items<String>,
    unlock: Items<String>,
    reoptimise: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TruckEntry {
    truck: String,
    number: Option<Count>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DeliveryEntry {
    id: String,
    truck: Option<String>,
    number: Option<Count>,
    quantity: Option<Part>,
}

/// A number, or one for each product or each of its tanks, as in an order.
type Part = Form<f64, Keyed<Items<Form<f64, TankEntry>>>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TankEntry {
    tank: Option<String>,
    quantity: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DelayEntry {
    truck: String,
    number: Option<Count>,
    minutes: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StockEntry {
    depot: String,
    product: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SightingEntry {
    truck: String,
    number: Option<Count>,
    at: Option<String>,
    free: Option<Time>,
    on_board: Option<truck_json::OnBoard>,
}

impl EventsFile<'_> {
    /// Takes out the names of the spreadsheets with further orders.
    pub fn sheets(&mut self) -> Result<Vec<String>> {
        items("add_orders", self.add_orders.take(), Ok)
    }
}

fn items<T, U>(key: &str, items: Items<T>, read: impl FnMut(T) -> Result<U>) -> Result<Vec<U>> {
    let items = items.map_or(Ok(Vec::new()), |it| it.within(limits::STATIONS, "entries"));
    items.and_then(|items| items.into_iter().map(read).collect()).at(excerpt(key))
}

fn moment(time: Option<Time>) -> Result<Option<f64>> {
    time.map(|it| bounds::not_negative(it.0)).transpose()
}

impl Reader<'_> {
    pub(super) fn file(&mut self, file: EventsFile) -> Result<()> {
        self.now = moment(file.now).at("now")?;
        self.events.as_planned = file.as_planned == Some(true);
        self.events.delivered = items("delivered", file.delivered, |entry| self.delivery(entry))?;
        for (key, ids) in [("cancelled", file.cancelled), ("cancel", file.cancel)] {
            let stations = items(key, ids, |id| self.station(&id))?;
            self.events.cancelled.extend(stations);
        }
        for (key, entries) in [("out_of_service", file.out_of_service), ("down", file.down)] {
            let trucks = items(key, entries, |entry| self.named_truck(entry))?;
            self.events.out_of_service.extend(trucks);
        }
        self.events.late = items("late", file.late, |entry| self.delays(entry))?.concat();
        self.events.sightings = items("trucks", file.trucks, |entry| self.sighting(entry))?;
        self.events.closed = items("closed", file.closed, |id| Ok((self.depot(&id)?, None)))?;
        let shortages = items("run_out", file.run_out, |entry| match entry {
            Form::Short(text) => self.typed_shortage(&text).map(|(depot, product)| (depot, Some(product))),
            Form::Long(entry) => self.stock(&entry),
        })?;
        self.events.closed.extend(shortages);
        self.events.back = items("back", file.back, |entry| self.named_truck(entry))?;
        self.events.opened = items("open", file.open, |entry| match entry {
            Form::Short(text) => self.typed_opening(&text),
            Form::Long(entry) => self.stock(&entry),
        })?;
        self.events.locks.pins = items("pin", file.pin, |text| self.typed_pin(&text))?;
        self.events.locks.trips = items("lock", file.lock, |text| self.typed_lock(&text))?;
        items("unlock", file.unlock, |text| self.unlock(&text))?;
        self.events.reoptimises = file.reoptimise == Some(true);
        Ok(())
    }

    fn named_truck(&self, entry: Typed<TruckEntry>) -> Result<TruckId> {
        match entry {
            Form::Short(id) => self.truck(&id, None),
            Form::Long(entry) => self.truck(&entry.truck, entry.number),
        }
    }

    fn truck(&self, id: &str, number: Option<Count>) -> Result<TruckId> {
        self.fleet.find(id, number.map(|it| bounds::at_least_one(it.0)).transpose().at("number")?)
    }

    fn delivery(&self, entry: Typed<DeliveryEntry>) -> Result<Delivery> {
        let DeliveryEntry { id, truck, number, quantity } = match entry {
            Form::Short(text) => return self.typed_delivery(&text, 1.0),
            Form::Long(entry) => entry,
        };
        let (station, truck) = (self.station(&id)?, truck.map(|id| self.truck(&id, number)).transpose()?);
        let part = quantity.map(|it| self.part(it)).transpose().at("quantity");
        Ok(Delivery { station, truck, part: part.at(format_args!("station {}", quoted(&id)))? })
    }

    fn part(&self, part: Part) -> Result<Vec<Poured>> {
        let poured = |product, entry| {
            let (tank, quantity) = match entry {
                Form::Short(quantity) => (None, quantity),
                Form::Long(TankEntry { tank, quantity }) => (tank, quantity),
            };
            Ok(Poured { product, tank, quantity: bounds::not_negative(quantity)? })
        };
        let products = match part {
            Form::Short(quantity) => return Ok(vec![poured(None, Form::Short(quantity))?]),
            Form::Long(products) => products.0.into_iter(),
        };
        let lines = products.map(|(id, tanks)| items(&id, tanks, |it| poured(Some(self.product(&id)?), it)));
        Ok(lines.collect::<Result<Vec<_>>>()?.concat())
    }

    /// A truck and its `minutes`, minutes by truck, or the text of the option.
    fn delays(&self, entry: Typed<&RawValue>) -> Result<Vec<(TruckId, f64)>> {
        let entry = match entry {
            Form::Short(text) => return Ok(vec![self.typed_delay(&text)?]),
            Form::Long(entry) => entry,
        };
        let delay = |id: &str, number, minutes| {
            Ok((self.truck(id, number)?, bounds::not_negative(minutes).at(excerpt(id))?))
        };
        if json::parse::<Keyed<&RawValue>>(entry)?
            .0
            .iter()
            .any(|(key, it)| key == "truck" && it.get().starts_with('"'))
        {
            let DelayEntry { truck, number, minutes } = json::parse(entry)?;
            return Ok(vec![delay(&truck, number, minutes)?]);
        }
        json::parse::<Keyed<f64>>(entry)?.0.iter().map(|(id, minutes)| delay(id, None, *minutes)).collect()
    }

    fn stock(&self, entry: &StockEntry) -> Result<(usize, Option<usize>)> {
        Ok((self.depot(&entry.depot)?, Some(self.product(&entry.product)?)))
    }

    fn sighting(&mut self, entry: SightingEntry) -> Result<Sighting> {
        let truck = self.truck(&entry.truck, entry.number)?;
        let kind = &self.problem.trucks[truck.kind];
        let read = || {
            let contents = |list| {
                let contents = truck_json::on_board(list, &mut self.catalogue)?;
                check_on_board(kind, &contents).map(|()| contents)
            };
            Ok(Sighting {
                truck,
                at: entry.at.map(|id| self.places.find(&id)).transpose().at("at")?,
                free: moment(entry.free).at("free")?,
                on_board: entry.on_board.map(contents).transpose().at("on_board")?,
            })
        };
        read().at(format_args!("truck {}", quoted(&truck_label(kind, truck.number))))
    }
}
