//! All that can refuse a replan, before anything is changed but the marks on stations.

use super::event::kind_of;
use super::halts::{Entries, Fleet, Halt, Purpose, Route, cargo_for};
use super::news::{self, Named, News};
use super::orders::{self, ASSUMED, CANCELLED, DELIVERED, LISTED, MEASURED, ORDERED, PLANNED, VISITED};
use super::{Event, Poured, Refusal};
use crate::Error;
use crate::model::{Entry, MAX_PRODUCTS, MAX_QUANTITY, NEVER, Station, Time, Truck, parts, whole_order};
use crate::support::slices::Access;

/// What was read last, as far as it decides what may follow.
#[derive(Clone, Copy, PartialEq, Eq)]
enum After {
    Nothing,
    Route,
    Load,
    DepotBreak,
    DepotResume,
    Departure,
    Stop,
    StopBreak,
    Delivery,
    Tank,
    Return,
    Unserved,
}

pub(super) struct Checker<'a> {
    pub places: &'a mut [Station],
    /// With the parked trucks.
    pub fleet: Fleet<'a>,
    pub now: Time,
    pub plan: Entries<'a>,
}

impl Checker<'_> {
    /// Returns the most kinds and the most entries that the replan can need at any point.
    pub fn run(&mut self, events: impl Iterator<Item = Event> + Clone) -> Result<(usize, usize), Refusal> {
        self.form().ok_or(Error::Plan)?;
        let mut entries = self.plan.len() + self.growth();
        for (index, event) in events.clone().enumerate() {
            self.event(&event, events.clone().take(index + 1))
                .map_err(|cause| Refusal { event: Some(index), cause })?;
            // A truck that turns up on the road needs a route.
            entries += if matches!(event, Event::Truck(seen) if !seen.is_out_of_service) { 3 } else { 0 };
            entries += if matches!(event, Event::Back { .. }) { 3 } else { 0 };
        }
        self.fleet
            .routes(self.plan)
            .try_for_each(|(named, route)| self.timing(named, route, events.clone()))?;
        self.doubt_cancelled_visits();
        let is_unlisted = |place: &&Station| {
            (place.is_due() || place.is_further_part || place.mark & ORDERED != 0) && place.mark & LISTED == 0
        };
        Ok((self.kinds(events), entries + self.places.iter().filter(is_unlisted).count()))
    }

    /// Checks the plan's form, not its rules.
    #[inline(never)]
    fn form(&mut self) -> Option<()> {
        let (mut last, mut compartments, mut after) = (None, 0, After::Nothing);
        for entry in self.plan {
            let is_at_depot = matches!(after, After::Route | After::Return);
            let is_at_stop = matches!(after, After::Stop | After::StopBreak | After::Delivery);
            let (is_sound, next) = match entry.get() {
                Entry::Route { kind, number } => {
                    compartments =
                        kind_of(self.fleet.trucks, kind, number).ok().filter(|it| it.count > 0)?.tank_count;
                    let is_in_order = last.replace((kind, number)) < Some((kind, number));
                    (is_in_order && matches!(after, After::Nothing | After::Return), After::Route)
                }
                Entry::Load { depot } => (is_at_depot && depot < self.fleet.terms.depot_count, After::Load),
                Entry::Break { start } if after == After::Stop => (start >= 0, After::StopBreak),
                Entry::Resume { time } if after == After::StopBreak => (time >= 0, After::Delivery),
                Entry::Resume { time } => (time >= 0 && after == After::DepotBreak, After::DepotResume),
                Entry::Break { start } => {
                    (start >= 0 && (is_at_depot || after == After::Load), After::DepotBreak)
                }
                Entry::Departure { time } => (
                    time >= 0
                        && (is_at_depot
                            || matches!(after, After::Load | After::DepotBreak | After::DepotResume)),
                    After::Departure,
                ),
                Entry::Stop { station, arrival } => {
                    self.list(station, PLANNED)?;
                    (arrival >= 0 && (is_at_stop || after == After::Departure), After::Stop)
                }
                Entry::Tank { .. } => (is_at_stop, After::Tank),
                Entry::Drop { compartment, product, quantity } => {
                    let exists = compartment < compartments && usize::from(product) < MAX_PRODUCTS;
                    let is_in_range = exists && (0..=MAX_QUANTITY).contains(&quantity);
                    (is_in_range && (is_at_stop || after == After::Tank), After::Delivery)
                }
                Entry::Return { time } => {
                    (time >= 0 && (is_at_stop || after == After::Departure), After::Return)
                }
                Entry::Unserved { station, .. } => {
                    self.list(station, 0)?;
                    (matches!(after, After::Nothing | After::Return | After::Unserved), After::Unserved)
                }
            };
            after = is_sound.then_some(next)?;
        }
        matches!(after, After::Nothing | After::Return | After::Unserved).then_some(())
    }

    fn list(&mut self, station: u16, mark: u8) -> Option<()> {
        let place = self.station(station).ok()?;
        (core::mem::replace(&mut place.mark, LISTED | mark) == 0).then_some(())
    }

    fn station(&mut self, station: u16) -> Result<&mut Station, Error> {
        let is_depot = self.fleet.terms.depots().iter().any(|depot| depot.place == station);
        self.places.get_mut(usize::from(station)).filter(|_| !is_depot).ok_or(Error::Station(station))
    }

    /// A truck that is on its way to its first loading gains an empty trip, and one on the road that has
    /// no route gains that. Two entries more let a break move to the front of its trip.
    fn growth(&self) -> usize {
        let (mut growth, mut routes_on_the_road) =
            (1 + usize::from(self.fleet.trucks.iter().any(Truck::limits_work)), 0);
        for (entry, next) in self.plan.iter().zip(self.plan.iter().skip(1)) {
            let Entry::Route { kind, .. } = entry.get() else { continue };
            let Some(truck) = self.fleet.trucks.get(usize::from(kind)) else { continue };
            let depot = if let Entry::Load { depot } = next.get() { depot } else { 0 };
            let begins_by_loading =
                depot == 0 && truck.home == 0 && !matches!(next.get(), Entry::Break { .. });
            routes_on_the_road += usize::from(truck.start.is_some());
            growth += if truck.start.is_some() || begins_by_loading { 0 } else { 2 };
        }
        let on_the_road = self.fleet.trucks.iter().filter(|truck| truck.start.is_some()).count();
        growth + 3 * on_the_road.saturating_sub(routes_on_the_road)
    }

    /// Each truck of a counted kind, and of an unlimited one each that the plan or the news name.
    fn kinds(&self, events: impl Iterator<Item = Event> + Clone) -> usize {
        let is_unlimited = |(kind, _): &Named| {
            self.fleet.trucks.get(usize::from(*kind)).is_some_and(|it| it.count == Truck::UNLIMITED)
        };
        let planned = self.plan.iter().filter_map(|entry| match entry.get() {
            Entry::Route { kind, number } => Some((kind, number)),
            _ => None,
        });
        let next_named = |after: &Named| news::next_named(*after, events.clone());
        let named = core::iter::successors(next_named(&(0, 0)), next_named)
            .filter(|truck| is_unlimited(truck) && !planned.clone().any(|other| other == *truck));
        let counted =
            |truck: &Truck| if truck.count == Truck::UNLIMITED { 1 } else { truck.count.max(1).into() };
        self.fleet.trucks.iter().map(counted).sum::<usize>()
            + named.count()
            + planned.filter(is_unlimited).count()
    }

    /// `so_far` ends with `event`.
    #[inline(never)]
    fn event(&mut self, event: &Event, so_far: impl Iterator<Item = Event> + Clone) -> Result<(), Error> {
        let require = |holds: bool| holds.then_some(()).ok_or(Error::Event);
        match *event {
            Event::Delivered { station } => self.visit(station, MEASURED, DELIVERED),
            Event::PartDelivered { station, product, tank, quantity } => {
                self.visit(station, DELIVERED, MEASURED)?;
                require(quantity >= 0 && self.is_possible((station, product, tank), so_far))
            }
            Event::Received(ref receipt) => {
                self.visit(receipt.station, DELIVERED, MEASURED)?;
                let fits =
                    |it: &Poured| self.is_possible((receipt.station, it.product, it.tank), so_far.clone());
                require(receipt.lines.iter().all(Poured::is_possible) && receipt.poured().all(fits))
            }
            Event::Cancelled { station } => self.cancel(station),
            Event::Ordered { station, .. } | Event::Order { station, .. } => {
                self.station(station)?;
                let parts = parts(self.places, station);
                parts.clone().for_each(|part| self.places.edit(part, |it| it.mark |= ORDERED));
                let is_sound = match event {
                    Event::Order { order, .. } => order.is_well_formed(),
                    _ => as_ordered(self.places, parts, so_far).is_well_formed(),
                };
                is_sound.then_some(()).ok_or(Error::Station(station))
            }
            Event::Late { kind, number, by } => {
                kind_of(self.fleet.trucks, kind, number).and(require((0..=NEVER).contains(&by)))
            }
            Event::Truck(ref seen) => seen.check(self.fleet.trucks, self.places.len()),
            Event::AsPlanned | Event::Reoptimise => Ok(()),
            Event::Unpinned { station } => self.station(station).map(drop),
            Event::Pinned { station, kind, number } => {
                self.station(station)?;
                let truck = kind_of(self.fleet.trucks, kind, number)?;
                let can_work = truck.count > 0 || News::of((kind, number), truck, so_far).is_back;
                can_work.then_some(()).ok_or(Error::NoSuchTruck { kind, number })
            }
            Event::Back { kind, number }
            | Event::Locked { kind, number, .. }
            | Event::Unlocked { kind, number, .. } => kind_of(self.fleet.trucks, kind, number).map(drop),
            Event::Closed { depot } | Event::Opened { depot, .. } => {
                require(depot < self.fleet.terms.depot_count)
            }
            Event::Allocated { quantity, .. } if !(0..=MAX_QUANTITY).contains(&quantity) => Err(Error::Event),
            Event::RunOut { depot, product } | Event::Allocated { depot, product, .. } => {
                require(depot < self.fleet.terms.depot_count && usize::from(product) < MAX_PRODUCTS)
            }
        }
    }

    /// Whether the stop brings a tank as much as the events have measured there.
    fn is_possible(
        &self,
        (station, product, tank): (u16, u8, u8),
        so_far: impl Iterator<Item = Event>,
    ) -> bool {
        let planned = orders::received(cargo_for(self.plan, station), product, tank).min(MAX_QUANTITY);
        Poured { product, tank, planned, quantity: news::poured((station, product, tank), so_far) }
            .is_possible()
    }

    /// Marks the stops of a route that are taken to be over, and refuses what cannot be true at this time.
    #[inline(never)]
    fn timing(
        &mut self,
        named: Named,
        route: Route,
        events: impl Iterator<Item = Event> + Clone,
    ) -> Result<(), Refusal> {
        let (mut clock, mut is_as_planned, mut has_pins) = (self.now, false, false);
        for event in events.clone() {
            match event {
                Event::Late { kind, number, by } if (kind, number) == named => clock = self.now - by,
                Event::AsPlanned => is_as_planned = true,
                Event::Pinned { .. } => has_pins = true,
                _ => {}
            }
        }
        let refuse = |cause: Error, is_to_blame: &dyn Fn(&Event) -> bool| {
            events
                .clone()
                .position(|it| is_to_blame(&it))
                .map_or(Ok(()), |at| Err(Refusal { event: Some(at), cause }))
        };
        let (mut place, mut busy) = (route.truck.start.unwrap_or(route.home()), 0i64);
        let (mut has_open_stop, mut may_be_loaded) = (false, true);
        for halt @ Halt { place: station, .. } in route.halts() {
            busy += i64::from(route.travel.duration(core::mem::replace(&mut place, station), station));
            if halt.purpose != Purpose::Stop {
                busy += i64::from(halt.departure - route.loading_start(&halt).min(halt.departure));
                // A truck that has made all its stops may be ahead of the plan.
                may_be_loaded = !has_open_stop || route.loading_start(&halt) < clock;
                continue;
            }
            let order = self.places.at(station);
            if order.mark & VISITED != 0 {
                // No truck loads and drives twice as fast as planned.
                let may_be_there = i64::from(route.truck.shift_start) + busy / 2 <= self.now.into();
                // A truck that is bound for a stop has come much of the way already.
                if !may_be_loaded || !(may_be_there || route.truck.start == Some(station)) {
                    refuse(Error::TooEarly(station), &|it| it.delivered_station() == Some(station))?;
                }
            } else if is_as_planned && halt.done() <= clock {
                self.places.edit(station, |it| it.mark |= ASSUMED);
            } else if order.mark & CANCELLED == 0 {
                has_open_stop = true;
                if has_pins && (halt.begins(&order, route.truck) + 1..halt.departure).contains(&clock) {
                    let parts = parts(self.places, station);
                    refuse(
                        Error::Begun(station),
                        &|it| matches!(*it, Event::Pinned { station, kind, number } if parts.contains(&station) && (kind, number) != named),
                    )?;
                }
            }
        }
        Ok(())
    }

    /// A cancellation is of the visits that are still to come. Where none is, it is of those that were only assumed made.
    fn doubt_cancelled_visits(&mut self) {
        for place in 0..self.places.len() as u16 {
            let mark = |part: u16| self.places.get(usize::from(part)).map_or(0, |it| it.mark);
            let is_to_come = |part| mark(part) & (PLANNED | VISITED) == PLANNED;
            let order = parts(self.places, place);
            if mark(place) & CANCELLED != 0 && order.start == place && !order.clone().any(is_to_come) {
                order.for_each(|part| self.places.edit(part, |it| it.mark &= !ASSUMED));
            }
        }
    }

    fn visit(&mut self, station: u16, unless: u8, mark: u8) -> Result<(), Error> {
        let place = self.places.get_mut(usize::from(station)).filter(|place| place.mark & PLANNED != 0);
        let place = place.ok_or(Error::NotPlanned(station))?;
        if place.mark & unless != 0 {
            return Err(Error::NotDue(station));
        }
        place.mark |= mark;
        Ok(())
    }

    fn cancel(&mut self, station: u16) -> Result<(), Error> {
        let (parts, mut was_due) = (parts(self.places, station), false);
        for place in self.places.get_mut(parts.start.into()..parts.end.into()).unwrap_or_default() {
            let had_order = place.is_due() || place.mark & PLANNED != 0;
            was_due |= place.mark & ORDERED != 0 || (had_order && place.mark & DELIVERED == 0);
            place.mark = place.mark & !ORDERED | CANCELLED;
        }
        was_due.then_some(()).ok_or(Error::NotDue(station))
    }
}

/// A station after the events that order for it, as if nothing had been delivered or cancelled between.
#[inline(never)]
fn as_ordered(
    places: &[Station],
    parts: core::ops::Range<u16>,
    events: impl Iterator<Item = Event>,
) -> Station {
    events.fold(whole_order(places.span(parts.start.into(), parts.len())), |place, event| match event {
        Event::Order { station, order } if parts.contains(&station) => order,
        Event::Ordered { station, product, quantity } if parts.contains(&station) => {
            orders::with_quantity(&place, product, quantity)
        }
        _ => place,
    })
}
