//! The events in the core's integers.

use std::collections::HashMap;

use tankroute_core::{self as core, Duty, Event, MAX_QUANTITY, NEVER, TruckEvent};

use super::orders::{in_words, is_same_tank, planned};
use super::state::State;
use crate::error::{Error, Result};
use crate::plan::{Locks, Stop};
use crate::problem::events::{Delivery, Poured, Reported, Sighting, TruckId};
use crate::problem::{Content, OrderLine, place_label, truck_label};
use crate::text::Units;

impl State<'_> {
    /// The kind and the number by which the core now knows a truck of the problem as it was given.
    fn present_name(&self, truck: TruckId) -> (u16, u16) {
        let id = self.given.core_id(truck);
        let (mut own, mut spare) = (None, None);
        for (kind, it) in (0..).zip(&self.standings).filter(|(_, it)| it.truck.kind == id.kind) {
            match it.duty {
                Duty::Spare => spare = Some((kind, id.number.saturating_sub(it.truck.number))),
                _ if it.truck == id => own = Some((kind, 1)),
                _ => {}
            }
        }
        own.or(spare).unwrap_or((id.kind, id.number))
    }

    /// The other way round, for a truck of the plan.
    pub fn lasting_name(&self, truck: TruckId) -> TruckId {
        match self.standings.get(truck.kind) {
            Some(it) if it.duty == Duty::Spare => TruckId { kind: it.truck.kind.into(), ..truck },
            Some(it) => self.given.truck_id(it.truck),
            None => truck,
        }
    }

    /// All the events but the new orders. The plan's own locks come first, so that the news can undo them.
    pub fn events(&self, events: &Reported) -> Result<Vec<Event>> {
        let trips =
            self.plan.locks.trips.iter().map(|&(truck, trip)| (self.lasting_name(truck), trip)).collect();
        let (scaled, mut news) = (&self.scaled, self.locking(&Locks { trips, pins: Vec::new() }));
        news.extend(events.as_planned.then_some(Event::AsPlanned));
        self.deliveries(events, &mut news)?;
        news.extend(
            events.cancelled.iter().map(|&station| Event::Cancelled { station: scaled.index_of[station] }),
        );
        for &(truck, minutes) in &events.late {
            let (kind, number) = self.present_name(truck);
            news.push(Event::Late { kind, number, by: scaled.units.time.up(minutes, NEVER) });
        }
        news.extend(
            events.out_of_service.iter().map(|&truck| Event::Truck(self.about(truck).out_of_service())),
        );
        news.extend(
            events
                .back
                .iter()
                .map(|&truck| self.present_name(truck))
                .map(|(kind, number)| Event::Back { kind, number }),
        );
        news.extend(events.sightings.iter().map(|seen| Event::Truck(self.sighting(seen))));
        news.extend(
            events.closed.iter().map(|&(depot, product)| self.given.restocking(depot, product, false)),
        );
        news.extend(
            events.opened.iter().map(|&(depot, product)| self.given.restocking(depot, product, true)),
        );
        news.extend(
            events.unpinned.iter().map(|&station| Event::Unpinned { station: scaled.index_of[station] }),
        );
        for &(truck, trip) in &events.unlocked {
            let (kind, number) = self.present_name(truck);
            news.push(Event::Unlocked { kind, number, trip: self.trip(truck, trip)? });
        }
        events.locks.trips.iter().try_for_each(|&(truck, trip)| self.trip(truck, trip).map(drop))?;
        news.extend(self.locking(&events.locks));
        news.extend(events.reoptimises.then_some(Event::Reoptimise));
        Ok(news)
    }

    /// Refuses a trip that the truck's route does not have.
    fn trip(&self, truck: TruckId, trip: Option<usize>) -> Result<Option<u16>> {
        let route = self.plan.routes.iter().find(|route| self.lasting_name(route.truck_id()) == truck);
        match trip {
            Some(trip) if trip >= route.map_or(0, |route| route.trips.len()) => {
                Err(Error::input(format!("the plan gives truck {} no trip {}", self.label(truck), trip + 1)))
            }
            _ => Ok(trip.map(|trip| trip as u16)),
        }
    }

    pub fn label(&self, truck: TruckId) -> String {
        truck_label(&self.problem.trucks[truck.kind], truck.number)
    }

    fn locking(&self, locks: &Locks) -> Vec<Event> {
        let lock = |&(truck, trip): &(TruckId, Option<usize>)| {
            let (kind, number) = self.present_name(truck);
            Event::Locked { kind, number, trip: trip.map(|trip| trip as u16) }
        };
        let pin = |&(station, truck): &(usize, TruckId)| {
            let (kind, number) = self.present_name(truck);
            Event::Pinned { station: self.scaled.index_of[station], kind, number }
        };
        locks.trips.iter().map(lock).chain(locks.pins.iter().map(pin)).collect()
    }

    fn about(&self, truck: TruckId) -> TruckEvent {
        let (kind, number) = self.present_name(truck);
        TruckEvent::new(kind, number)
    }

    fn sighting(&self, &Sighting { truck, at, free, ref on_board }: &Sighting) -> TruckEvent {
        let (scaled, mut seen) = (&self.scaled, self.about(truck));
        let content = |held: &Option<Content>| {
            held.map_or((0, 0), |it| {
                (it.product as u8, scaled.units.quantity.down(it.quantity, MAX_QUANTITY))
            })
        };
        seen = at.map_or(seen, |place| seen.at(scaled.index_of[place]));
        seen = free.map_or(seen, |time| seen.free_from(scaled.units.time.up(time, NEVER)));
        on_board.as_ref().map_or(seen, |held| seen.holding(&held.iter().map(content).collect::<Vec<_>>()))
    }

    /// To name a station once more is to name its next visit.
    fn deliveries(&self, events: &Reported, news: &mut Vec<Event>) -> Result<()> {
        let mut visits = HashMap::<_, Vec<_>>::new();
        for (route, stop, part) in self.scaled.parts_of_stops(&self.plan) {
            visits.entry(stop.station).or_default().push((self.lasting_name(route.truck_id()), stop, part));
        }
        for delivery @ &Delivery { station, truck, .. } in &events.delivered {
            let (id, pending) = (&self.problem.places[station].id, visits.get_mut(&station));
            let Some(pending) = pending else {
                return Err(Error::input(format!("delivered: no truck in the plan goes to station {id}")));
            };
            let own = (0..pending.len()).filter(|&it| truck.is_none_or(|truck| truck == pending[it].0));
            let Some(earliest) =
                own.min_by(|&one, &other| pending[one].1.arrival.total_cmp(&pending[other].1.arrival))
            else {
                return Err(Error::input(match truck {
                    Some(truck) => {
                        format!("delivered: truck {} has no further visit to station {id}", self.label(truck))
                    }
                    None => format!("delivered: station {id} is listed more often than the plan visits it"),
                }));
            };
            let (_, stop, station) = pending.remove(earliest);
            let Some(measured) = &delivery.part else {
                news.push(Event::Delivered { station });
                continue;
            };
            for line in
                self.measured(stop, measured).map_err(|error| error.at(format_args!("delivered: {id}")))?
            {
                let tank = self.scaled.tank_number(stop.station, line.product, line.tank.as_deref());
                let quantity = self.scaled.units.quantity.up(line.max, MAX_QUANTITY);
                news.push(Event::PartDelivered { station, product: line.product as u8, tank, quantity });
            }
        }
        Ok(())
    }

    /// What each tank of a stop has had, as lines whose `max` is that.
    fn measured(&self, stop: &Stop, measured: &[Poured]) -> Result<Vec<OrderLine>> {
        let planned = planned(stop);
        let mut got: Vec<_> = planned.iter().map(|line| OrderLine { max: 0.0, ..line.clone() }).collect();
        for poured in measured {
            let is_meant = |line: &&mut OrderLine| {
                poured.product.is_none_or(|it| it == line.product)
                    && (poured.tank.is_none() || poured.tank == line.tank)
            };
            let mut tanks = got.iter_mut().filter(is_meant);
            match (tanks.next(), tanks.next()) {
                (Some(line), None) => line.max += poured.quantity,
                (None, _) => return Err(Error::input(format!("{}, and nothing else", self.brings(stop)))),
                _ => {
                    return Err(Error::input(format!(
                        "{}; say of which, as in S4:diesel=3000",
                        self.brings(stop)
                    )));
                }
            }
        }
        // A sheet in gallons has rounded what was planned.
        for (line, plan) in got.iter_mut().zip(&planned).filter(|(line, plan)| is_same_tank(line, plan)) {
            line.max = if Units::of(&self.problem).us && (line.max - plan.max).abs() < 0.2 {
                plan.max
            } else {
                line.max
            };
        }
        Ok(got)
    }

    fn brings(&self, stop: &Stop) -> String {
        format!(
            "the plan brings {} {}",
            place_label(&self.problem.places[stop.station]),
            in_words(&self.problem, &planned(stop))
        )
    }

    /// Why the core has refused these events, in the user's words.
    pub fn contradiction(&self, refusal: core::Refusal, events: &[Event]) -> Error {
        let id = |station: u16| &self.problem.places[self.scaled.places[usize::from(station)]].id;
        let stop = |part: u16| self.scaled.parts_of_stops(&self.plan).into_iter().find(|it| it.2 == part);
        let event = refusal.event.and_then(|index| events.get(index));
        Error::input(match (refusal.cause, event.and_then(Event::delivered_station).and_then(stop)) {
            (core::Error::NotDue(station), _) => {
                format!("cancelled: station {} has no order to cancel", id(station))
            }
            (core::Error::TooEarly(station), Some((route, stop, _))) => format!(
                "delivered: station {} cannot have had its delivery yet: truck {} is to be there at {}, and cannot have brought that load by now",
                id(station),
                self.label(self.lasting_name(route.truck_id())),
                crate::text::clock(stop.arrival)
            ),
            (core::Error::Event, Some((_, stop, part))) => {
                format!("delivered: {}: {}, and a meter is not more than 2% off", id(part), self.brings(stop))
            }
            (core::Error::Begun(station), _) => {
                format!("pin: another truck is delivering at station {} already", id(station))
            }
            (core::Error::NoSuchTruck { kind, .. }, _) if usize::from(kind) < self.standings.len() => {
                format!("truck {} has left the day", self.name(self.standings[usize::from(kind)].truck))
            }
            (core::Error::FleetTooLarge, _) => format!(
                "a replan gives each truck an entry of its own, and there can be {} at most; lower the counts or use \"unlimited\"",
                core::MAX_KINDS
            ),
            (core::Error::NoSuchTruck { .. }, _) => {
                "a truck has a higher number than a replan can count".into()
            }
            (core::Error::Plan, _) => {
                "the plan does not belong to this problem; `tankroute check` says why".into()
            }
            (other, _) => return other.into(),
        })
    }
}
