//! Events as they are typed on the command line.

use std::path::PathBuf;

use super::Reader;
use crate::error::{Error, Result};
use crate::problem::events::{Delivery, Poured, TruckId};
use crate::read::{At, bounds};
use crate::text::{Units, quoted};

const HEADING: &str = "Events";

#[derive(Debug, Default, clap::Args)]
pub(crate) struct EventOptions {
    /// A file of events, which the options add to
    #[arg(skip)]
    pub events: Option<PathBuf>,
    /// The time of day
    #[arg(long, value_name = "HH:MM", help_heading = HEADING)]
    now: Option<String>,
    /// Take every stop that should be over by now as delivered
    #[arg(long, help_heading = HEADING)]
    as_planned: bool,
    /// Stations that have had their delivery; S4=3000 or S4:diesel=3000 if only that much was delivered
    #[arg(long, value_name = "ID,...", help_heading = HEADING)]
    delivered: Vec<String>,
    /// Stations that have withdrawn their order
    #[arg(long, value_name = "ID,...", help_heading = HEADING)]
    cancel: Vec<String>,
    /// A truck that is behind the plan, as in artic#2=25
    #[arg(long, value_name = "TRUCK=MINUTES", help_heading = HEADING)]
    late: Vec<String>,
    /// A truck that does no more today
    #[arg(long, value_name = "TRUCK", help_heading = HEADING)]
    down: Vec<String>,
    /// A spreadsheet like the day's orders, which adds to them
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    pub(super) add_orders: Vec<PathBuf>,
    /// A terminal that loads no more today
    #[arg(long, value_name = "DEPOT", help_heading = HEADING)]
    closed: Vec<String>,
    /// A terminal that has no more of a product
    #[arg(long, value_name = "DEPOT=PRODUCT", help_heading = HEADING)]
    run_out: Vec<String>,
    /// A truck that was down, and is at its home again, empty
    #[arg(long, value_name = "TRUCK", help_heading = HEADING)]
    back: Vec<String>,
    /// A terminal that loads again, or has a product again
    #[arg(long, value_name = "DEPOT[=PRODUCT]", help_heading = HEADING)]
    open: Vec<String>,
    #[command(flatten)]
    locks: LockOptions,
    /// Let everything that is not begun or locked change for a saving
    #[arg(long, help_heading = HEADING)]
    reoptimise: bool,
}

#[derive(Debug, Default, clap::Args)]
pub(crate) struct LockOptions {
    /// A station that only this truck serves, as in S4=artic#2
    #[arg(long, value_name = "STATION=TRUCK", help_heading = "Locks")]
    pin: Vec<String>,
    /// A truck's day, or one of its trips, that keeps its stops, their order and their quantities
    #[arg(long, value_name = "TRUCK[/TRIP]", help_heading = "Locks")]
    lock: Vec<String>,
    /// Undo a lock, or a station's pin
    #[arg(long, value_name = "TRUCK[/TRIP] or STATION", help_heading = "Locks")]
    unlock: Vec<String>,
}

impl LockOptions {
    pub fn is_empty(&self) -> bool {
        self.pin.is_empty() && self.lock.is_empty() && self.unlock.is_empty()
    }
}

impl EventOptions {
    pub(super) fn blame_file(&self, error: Error) -> Error {
        self.events.iter().fold(error, |error, path| error.at(path.display()))
    }
}

impl Reader<'_> {
    pub(super) fn options(&mut self, options: &EventOptions) -> Result<()> {
        let EventOptions {
            events: _,
            now,
            as_planned,
            delivered,
            cancel,
            late,
            down,
            add_orders: _,
            closed,
            run_out,
            back,
            open,
            locks,
            reoptimise,
        } = options;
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
        self.events.reoptimises |= reoptimise;
        self.locks(locks)
    }

    pub(super) fn locks(&mut self, LockOptions { pin, lock, unlock }: &LockOptions) -> Result<()> {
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
