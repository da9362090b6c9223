//! Events in short texts, such as `artic#2=25`.

use std::path::PathBuf;

use super::Reader;
use crate::error::Result;
use crate::problem::events::{Delivery, Poured, TruckId};
use crate::read::settings::{not_negative, switch};
use crate::read::{At, File, ReadOptions, bounds, unknown};
use crate::text::{Units, quoted};

/// What has happened since a plan was made. `docs/replanning.md` gives each event's meaning.
///
/// A text converts to this as the JSON of an events file. Stations, depots and products go by their ids, and trucks as in `artic#2`.
#[derive(Debug, Clone, Default)]
pub struct Events {
    pub(super) file: Option<File>,
    /// Where the sheets are that the file names.
    pub(super) folder: Option<PathBuf>,
    pub(super) added_orders: Vec<File>,
    pub(crate) reading: ReadOptions,
    pub(crate) change_cost: Option<f64>,
    now: Option<String>,
    as_planned: bool,
    reoptimise: bool,
    /// Each one of `LISTS`, and its text.
    texts: Vec<(&'static str, String)>,
}

/// The events that may be given any number of times.
const LISTS: [&str; 11] =
    ["delivered", "cancel", "late", "down", "closed", "run-out", "back", "open", "pin", "lock", "unlock"];

impl From<&str> for Events {
    fn from(json: &str) -> Self {
        Self::default().with_file(File::new("events", json))
    }
}

impl Events {
    /// No news yet, at a time such as `10:30`.
    pub fn at(time: &str) -> Self {
        Self { now: Some(time.into()), ..Self::default() }
    }

    /// Every stop that should be over by now is delivered.
    pub fn as_planned(self) -> Self {
        Self { as_planned: true, ..self }
    }

    /// A station has had its delivery.
    pub fn delivered(self, station: &str) -> Self {
        self.listing("delivered", station.into())
    }

    /// A station has withdrawn its order.
    pub fn cancelled(self, station: &str) -> Self {
        self.listing("cancel", station.into())
    }

    /// A truck is behind the plan.
    pub fn late(self, truck: &str, minutes: f64) -> Self {
        self.listing("late", format!("{truck}={minutes}"))
    }

    /// A truck has broken down.
    pub fn down(self, truck: &str) -> Self {
        self.listing("down", truck.into())
    }

    /// Adds any event by the long name that the command has for it, such as `run-out` and `north=diesel`. A switch takes an
    /// empty value.
    pub fn with(mut self, name: &str, value: &str) -> Result<Self> {
        let refuse = |cause| crate::Error::input(cause).at(name);
        match (name, LISTS.into_iter().find(|it| *it == name)) {
            ("now", _) => self.now = Some(value.into()),
            ("as-planned", _) => self.as_planned = switch(value).map_err(refuse)?,
            ("reoptimise", _) => self.reoptimise = switch(value).map_err(refuse)?,
            ("change-cost", _) => self.change_cost = Some(not_negative(value).map_err(refuse)?),
            (_, list) => {
                return Ok(self.listing(list.ok_or_else(|| unknown("event", name, LISTS))?, value.into()));
            }
        }
        Ok(self)
    }

    /// An events file, which the others add to.
    pub fn with_file(self, file: File) -> Self {
        Self { file: Some(file), ..self }
    }

    /// Lets that file name sheets of orders in this folder. Without one, no file is opened.
    pub fn with_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(folder.into()), ..self }
    }

    /// A spreadsheet like the day's orders, which adds to them.
    pub fn with_orders(mut self, file: File) -> Self {
        self.added_orders.push(file);
        self
    }

    /// How those sheets are read, and any options that are to shape the problem otherwise from now on.
    pub fn with_options(self, reading: ReadOptions) -> Self {
        Self { reading, ..self }
    }

    fn listing(mut self, list: &'static str, text: String) -> Self {
        self.texts.push((list, text));
        self
    }

    fn list(&self, name: &str) -> Vec<String> {
        self.texts.iter().filter(|it| it.0 == name).map(|it| it.1.clone()).collect()
    }
}

impl Reader<'_> {
    pub(super) fn options(&mut self, options: &Events) -> Result<()> {
        let Events { now, as_planned, reoptimise, change_cost, .. } = options;
        let [delivered, cancel, late, down, closed, run_out, back, open, pin, lock, unlock] =
            &LISTS.map(|name| options.list(name));
        self.now = now.as_deref().map(bounds::clock).transpose().at("--now")?.or(self.now);
        self.events.as_planned |= as_planned;
        let unit = 1.0 / Units::of(self.problem).converted_quantity(1.0);
        for text in self.listed(delivered) {
            let delivery = self.typed_delivery(text, unit).at("--delivered")?;
            self.events.delivered.push(delivery);
        }
        for id in self.listed(cancel) {
            self.events.cancelled.push(self.station(id).at("--cancel")?);
        }
        for text in late {
            self.events.late.push(self.typed_delay(text).at("--late")?);
        }
        for id in down {
            self.events.out_of_service.push(self.fleet.find(id, None).at("--down")?);
        }
        for id in closed {
            self.events.closed.push((self.depot(id).at("--closed")?, None));
        }
        for text in run_out {
            let (depot, product) = self.typed_shortage(text).at("--run-out")?;
            self.events.closed.push((depot, Some(product)));
        }
        for id in back {
            self.events.back.push(self.fleet.find(id, None).at("--back")?);
        }
        for text in open {
            self.events.opened.push(self.typed_opening(text).at("--open")?);
        }
        self.events.reoptimises |= *reoptimise || change_cost.is_some();
        for text in pin {
            self.events.locks.pins.push(self.typed_pin(text).at("--pin")?);
        }
        for text in lock {
            self.events.locks.trips.push(self.typed_lock(text).at("--lock")?);
        }
        unlock.iter().try_for_each(|text| self.unlock(text).at("--unlock"))
    }

    /// `DEPOT[=PRODUCT]`, of which the problem must have that product there.
    pub(super) fn typed_opening(&self, text: &str) -> Result<(usize, Option<usize>)> {
        let (depot, product) = match self.depot(text) {
            Err(_) if text.contains('=') => {
                self.typed_shortage(text).map(|(depot, product)| (depot, Some(product)))?
            }
            depot => (depot?, None),
        };
        let has = |product| self.problem.depots[depot].stocks(product);
        if !product.map_or_else(|| (0..self.problem.products.len()).any(has), has) {
            refuse!(
                "{} has no such stock in the problem as it was given; only a day file remembers what it had",
                quoted(text)
            );
        }
        Ok((depot, product))
    }

    pub(super) fn typed_pin(&self, text: &str) -> Result<(usize, TruckId)> {
        let Some((id, truck)) = text.rsplit_once('=') else {
            refuse!("{} needs a station and a truck, as in S4=artic#2", quoted(text));
        };
        let (station, truck) = (self.station(id.trim())?, self.fleet.find(truck.trim(), None)?);
        let place = &self.problem.places[station];
        if !place.admits(truck.kind) {
            refuse!("that truck may not enter station {}", quoted(&place.id));
        }
        Ok((station, truck))
    }

    /// `TRUCK[/TRIP]`. An id may have a stroke of its own.
    pub(super) fn typed_lock(&self, text: &str) -> Result<(TruckId, Option<usize>)> {
        let trip = text
            .rsplit_once('/')
            .and_then(|(truck, trip)| Some((truck, trip.trim().parse::<usize>().ok()?.checked_sub(1)?)));
        match (self.fleet.find(text, None), trip) {
            (Err(_), Some((truck, trip))) => Ok((self.fleet.find(truck.trim(), None)?, Some(trip))),
            (truck, _) => Ok((truck?, None)),
        }
    }

    /// A lock or a pin as it was given, or the pin's station alone.
    pub(super) fn unlock(&mut self, text: &str) -> Result<()> {
        match (self.typed_lock(text), self.station(text).or_else(|_| self.typed_pin(text).map(|pin| pin.0))) {
            (Ok(_), Ok(_)) => {
                refuse!("{} is both a truck and a station; for the pin, write STATION=TRUCK", quoted(text))
            }
            (Err(_), Ok(station)) => self.events.unpinned.push(station),
            (lock, _) => self.events.unlocked.push(lock?),
        }
        Ok(())
    }

    /// The items of lists with commas. An id may have a comma of its own, if it is given alone.
    fn listed<'t>(&self, lists: &'t [String]) -> Vec<&'t str> {
        let items = |list: &'t String| match self.places.get(list) {
            Some(_) => vec![list.as_str()],
            None => list.split(',').map(str::trim).filter(|item| !item.is_empty()).collect(),
        };
        lists.iter().flat_map(items).collect()
    }

    /// `ID[@TRUCK][:PRODUCT[:TANK]][=QUANTITY]`, with a quantity in so many litres.
    pub(super) fn typed_delivery(&self, text: &str, unit: f64) -> Result<Delivery> {
        // An id may have any of those marks in it.
        let mut ends = [text.len()].into_iter().chain(text.rmatch_indices(['@', ':', '=']).map(|(at, _)| at));
        let first_mark = text.find(['@', ':', '=']).unwrap_or(text.len());
        let (id, rest) =
            text.split_at(ends.find(|&end| self.places.get(&text[..end]).is_some()).unwrap_or(first_mark));
        let station = self.station(id)?;
        let (rest, quantity) = rest.rsplit_once('=').map_or((rest, None), |(rest, it)| (rest, Some(it)));
        let mut names = rest.splitn(3, ':');
        let truck = names.next().and_then(|truck| truck.strip_prefix('@'));
        let truck = truck.map(|id| self.fleet.find(id, None)).transpose()?;
        let product = names.next().map(|id| self.product(id)).transpose()?;
        let (tank, example) = (names.next().map(str::to_owned), "a quantity, as in S4:diesel=3000");
        let part = match (quantity, product) {
            (None, None) => None,
            _ => Some(vec![Poured { product, tank, quantity: unit * number_in(text, quantity, example)? }]),
        };
        Ok(Delivery { station, truck, part })
    }

    /// `S4:diesel=3000,S4:petrol=500` is one visit.
    pub(super) fn join_parts(&mut self) {
        let mut joined: Vec<Delivery> = Vec::new();
        for delivery in std::mem::take(&mut self.events.delivered) {
            let is_same = |it: &&mut Delivery| (it.station, it.truck) == (delivery.station, delivery.truck);
            let earlier = joined.iter_mut().rev().filter(|it| it.part.is_some()).find(is_same);
            match (earlier.and_then(|it| it.part.as_mut()), &delivery.part) {
                (Some(part), Some(more)) => {
                    part.extend(more.iter().filter(|it| !part.contains(it)).cloned().collect::<Vec<_>>())
                }
                _ => joined.push(delivery),
            }
        }
        self.events.delivered = joined;
    }

    pub(super) fn typed_delay(&self, text: &str) -> Result<(TruckId, f64)> {
        let (id, minutes) = text.rsplit_once('=').unzip();
        let minutes = number_in(text, minutes, "the minutes, as in artic#2=25")?;
        Ok((self.fleet.find(id.unwrap_or_default().trim(), None)?, minutes))
    }

    pub(super) fn typed_shortage(&self, text: &str) -> Result<(usize, usize)> {
        let Some((depot, product)) = text.rsplit_once('=') else {
            refuse!("{} needs a depot and a product, as in north=diesel", quoted(text));
        };
        Ok((self.depot(depot.trim())?, self.product(product.trim())?))
    }
}

fn number_in(text: &str, number: Option<&str>, wanted: &str) -> Result<f64> {
    let Some(number) = number.and_then(|it| it.trim().parse().ok()) else {
        refuse!("{} needs {wanted}", quoted(text));
    };
    bounds::finite(number).and_then(bounds::not_negative).at(quoted(text))
}
