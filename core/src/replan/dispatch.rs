//! Brings a day up to a moment.

use core::cell::Cell;

use super::checks::Checker;
use super::claims::{self, cells};
use super::halts::{Entries, Fleet, Purpose, Route, cargo_for, take_route};
use super::news::{self, Named, News};
use super::orders::{self, ASSUMED, BOOKED, CANCELLED, LISTED, MEASURED, ORDERED, PLANNED, VISITED};
use super::position::{Position, Search};
use super::rest::{self, Writer};
use super::vehicles;
use super::{Event, Receipt, Refusal, Remainder, Standing, Successor};
use crate::Error;
use crate::model::{
    Duty, Entry, Feature, Leeway, MAX_KINDS, NEVER, NO_KIND, Problem, Reason, Station, Terms, Time, Travel,
    Truck, claim, parts,
};
use crate::support::slices::Access;

/// A problem and the plan that its trucks are following, lent to be brought up to date.
///
/// No news is no change. A truck of which nothing is reported is where the plan has it:
///
/// - If it is loading, driving to a stop, or waiting or delivering there, it
///   [keeps that stop](Truck::keeping_next_stop) and its planned times.
/// - If it is driving to a depot, it arrives as planned.
/// - If the plan has it gone from a stop that is not reported delivered, it is there from now.
///
/// So on a day that runs to plan, the plan that is left is valid for the problem that remains. That problem also tells the
/// search what it may not undo. A delivery that has begun is finished, a planned order gives way only to a more urgent
/// one, and a truck that the news does not touch keeps its day unless changing it serves more.
/// [`Solver::revise_plan`](crate::Solver::revise_plan) then keeps its times too.
///
/// ```
/// use tankroute_core::*;
///
/// let mut places = [Station::new(), Station::new().with_order(0, 4000), Station::new().with_order(0, 3500)];
/// let mut trucks = [Truck::new(&[Compartment::new(8000)])];
/// let legs = [0, 50, 60, 50, 0, 20, 60, 20, 0].map(Leg::new);
/// let (travel, mut terms) = (Travel::matrices(&legs, &legs), Terms::new());
/// let pour = |quantity| Entry::Drop { compartment: 0, product: 0, quantity };
/// let mut plan = vec![
///     Entry::Route { kind: 0, number: 1 },
///     Entry::Departure { time: 0 },
///     Entry::Stop { station: 1, arrival: 50 },
///     pour(4000),
///     Entry::Stop { station: 2, arrival: 70 },
///     pour(3500),
///     Entry::Return { time: 130 },
/// ];
/// plan.resize(10, pour(0));
///
/// let left = Dispatch::new(&mut places, travel, &mut terms)
///     .with_fleet(&mut trucks, 1)
///     .with_plan(&mut plan, 7)
///     .advance(60, [Event::Delivered { station: 1 }].into_iter(), |truck| {
///         assert_eq!((truck.start, truck.shift.0, truck.on_board[0]), (Some(2), 70, (0, 3500)));
///     })?;
/// let problem = Problem::new(&places, &trucks[..left.kinds], travel, &terms)?;
/// assert_eq!(verify(&problem, &plan[..left.entries], &mut [false; 3]), Ok(60));
/// # Ok::<(), Refusal>(())
/// ```
#[derive(Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Dispatch<'a> {
    pub(super) places: &'a mut [Station],
    pub(super) travel: Travel<'a>,
    pub(super) terms: &'a mut Terms,
    barred: &'a [u32],
    pub(super) trucks: &'a mut [Truck],
    pub(super) kinds: usize,
    parked: usize,
    plan: &'a mut [Entry],
    pub(super) entries: usize,
}

impl<'a> Dispatch<'a> {
    /// The places, roads and terms of a [`Problem`].
    pub fn new(places: &'a mut [Station], travel: Travel<'a>, terms: &'a mut Terms) -> Self {
        let travel = Travel { places: places.len(), ..travel };
        Self {
            places,
            travel,
            terms,
            barred: &[],
            trucks: &mut [],
            kinds: 0,
            parked: 0,
            plan: &mut [],
            entries: 0,
        }
    }

    /// The [bans](Problem::with_barred) as they are now. No truck keeps a stop that it may no longer enter.
    pub fn with_barred(self, barred: &'a [u32]) -> Self {
        Self { barred, ..self }
    }

    /// The first `kinds` of `trucks` are the fleet. The rest is room, since each truck becomes a kind of
    /// its own; too little is [`Error::FleetTooLarge`].
    pub fn with_fleet(self, trucks: &'a mut [Truck], kinds: usize) -> Self {
        Self { trucks, kinds, ..self }
    }

    /// So many trucks that have [left the day](Remainder::parked) follow the fleet. Events name each as number 1 of the
    /// kind at its index, so one that has broken down can come [back](Event::Back).
    pub fn with_parked(self, parked: usize) -> Self {
        Self { parked, ..self }
    }

    /// The first `entries` of `plan` are the plan. The rest is room: two entries, three more for each
    /// truck and for each new order, sighting or return, and one for each part of a split order that has no stop, are enough. Too little is [`Error::Size`].
    pub fn with_plan(self, plan: &'a mut [Entry], entries: usize) -> Self {
        Self { plan, entries, ..self }
    }

    /// Whether [`advance`](Self::advance) would take these events at some time. Nothing changes.
    pub fn check(&mut self, events: impl Iterator<Item = Event> + Clone) -> Result<(), Refusal> {
        self.receipts(NEVER, events, &mut drop)
    }

    /// Checks the events as [`advance`](Self::advance) would at `now`, and hands over a receipt for each stop that they
    /// report or take as made. Nothing changes.
    #[inline(never)]
    pub fn receipts(
        &mut self,
        now: Time,
        events: impl Iterator<Item = Event> + Clone,
        sink: &mut dyn FnMut(Receipt),
    ) -> Result<(), Refusal> {
        let checked = self.mark(now, events.clone());
        let fleet = Fleet { trucks: self.trucks, travel: &self.travel, terms: self.terms };
        let plan = cells(self.plan).get(..self.entries).filter(|_| checked.is_ok()).unwrap_or_default();
        for ((kind, number), route) in fleet.routes(plan) {
            for stop in route.halts().filter(|halt| halt.purpose == Purpose::Stop) {
                if self.places.at(stop.place).mark & VISITED != 0 {
                    let receipt = receipt(self.places, (stop.place, stop.cargo), events.clone());
                    sink(Receipt { truck: route.truck.id(kind, number), arrival: stop.arrival, ..receipt });
                }
            }
        }
        self.places.iter_mut().for_each(|place| place.mark = 0);
        checked
    }

    /// Checks everything, and leaves on each station the marks of what the plan and the events say of it.
    #[inline(never)]
    fn mark(&mut self, now: Time, events: impl Iterator<Item = Event> + Clone) -> Result<(), Refusal> {
        let room = (self.trucks.len().min(MAX_KINDS), self.plan.len());
        let all = self.trucks.get(..self.kinds.saturating_add(self.parked)).ok_or(Error::Size)?;
        let (fleet, parked) = all.split_at_checked(self.kinds).ok_or(Error::Size)?;
        let plan = cells(self.plan.get_mut(..self.entries).ok_or(Error::Size)?);
        match Problem::new(self.places, fleet, self.travel, self.terms) {
            // News of that truck may be the cure.
            Ok(_) | Err(Error::NoRoadHome(_)) => {}
            Err(error) => return Err(error.into()),
        }
        let is_unsound = |(kind, it): (usize, &Truck)| {
            let is_in_range =
                if kind < self.kinds { it.is_well_formed(self.places.len()) } else { it.count == 0 };
            !is_in_range || !it.knows_only(self.terms.depots().len())
        };
        if let Some(kind) = fleet.iter().chain(parked).enumerate().position(is_unsound) {
            return Err(Error::Truck(kind as u16).into());
        }
        (0..=NEVER).contains(&now).then_some(()).ok_or(Error::Event)?;
        let fleet = Fleet { trucks: all, travel: &self.travel, terms: self.terms };
        match (Checker { places: self.places, fleet, now, plan }).run(events)? {
            (kinds, _) if kinds > room.0 => Err(Error::FleetTooLarge.into()),
            (_, entries) if entries > room.1 => Err(Error::Size.into()),
            _ => Ok(()),
        }
    }

    /// Makes this the problem that remains at `now`. After a refusal, nothing has changed.
    ///
    /// - The places and the terms get the orders, the stocks and the allocations that are left. Each part of a split order is given what
    ///   the plan is still to drop there. The range of a stop that has begun, or is locked, narrows to its drops; a
    ///   [journal](Self::resume) gives it back.
    /// - Each truck of a counted kind becomes a kind of its own, and so does each of an unlimited kind that
    ///   the plan or the events name. They keep their order, and those that are dropped leave the fleet.
    ///   `successor` is told of each, and then, as number 0, of an unlimited kind itself.
    /// - The plan becomes what is left of it, for [`Solver::start_from`](crate::Solver::start_from) or
    ///   the next advance. Bad news can make it break rules.
    ///
    /// The events are read a few times, and again for each route, each truck with news and each measured delivery.
    pub fn advance(
        mut self,
        now: Time,
        events: impl Iterator<Item = Event> + Clone,
        mut successor: impl FnMut(Successor),
    ) -> Result<Remainder, Refusal> {
        if let Err(refusal) = self.mark(now, events.clone()) {
            self.places.iter_mut().for_each(|place| place.mark = 0);
            return Err(refusal);
        }
        self.book(events.clone());
        let reoptimises = events.clone().any(|event| matches!(event, Event::Reoptimise));
        let (left, has_new_order) = self.follow_trucks(now, events.clone(), reoptimises, &mut successor);
        let opens_a_way = |event| {
            matches!(
                event,
                Event::Opened { .. }
                    | Event::Allocated { .. }
                    | Event::Pinned { .. }
                    | Event::Unpinned { .. }
            )
        };
        self.settle_claims(left, has_new_order || events.clone().any(opens_a_way));
        Ok(left)
    }

    /// Applies what the events say of orders, depots, pins and locks.
    #[inline(never)]
    fn book(&mut self, events: impl Iterator<Item = Event> + Clone) {
        let (places, plan) = (&mut *self.places, cells(self.plan).get(..self.entries).unwrap_or_default());
        for place in places.iter_mut() {
            (place.usual_kind, place.claims) = (NO_KIND, place.claims & (claim::PINNED | claim::LOCKED));
        }
        // A journal says only of the truck that its day is locked.
        for (kind, _) in (0..).zip(&*self.trucks).filter(|(_, truck)| truck.past.leeway == Leeway::Locked) {
            let fleet = Fleet { trucks: self.trucks, travel: &self.travel, terms: self.terms };
            claims::apply(places, &fleet, plan, &Event::Locked { kind, number: 1, trip: None });
        }
        for (index, entry) in plan.iter().enumerate() {
            if let Entry::Stop { station, .. } = entry.get()
                && places.at(station).mark & ASSUMED != 0
            {
                let cargo = cargo_for(plan.get(index..).unwrap_or_default(), station);
                orders::receive(places, &receipt(places, (station, cargo), events.clone()));
            }
        }
        for event in events.clone() {
            if let Event::Delivered { station } | Event::PartDelivered { station, .. } = event
                && places.at(station).mark & BOOKED == 0
            {
                let lines = events.clone().filter(|it| !matches!(it, Event::Received(_)));
                orders::receive(places, &receipt(places, (station, cargo_for(plan, station)), lines));
                places.edit(station, |place| place.mark |= BOOKED);
            }
            orders::apply(places, self.terms, &event);
            vehicles::share_news(self.trucks.span_mut(0, self.kinds + self.parked), &event);
            claims::apply(
                places,
                &Fleet { trucks: self.trucks, travel: &self.travel, terms: self.terms },
                plan,
                &event,
            );
        }
        for order in 0..places.len() as u16 {
            if parts(places, order).start == order && parts(places, order).len() > 1 {
                orders::share_out(places, plan, parts(places, order));
            }
        }
        for place in places.iter_mut() {
            // A station that has had its delivery, or has cancelled, and now orders again, has been promised nothing.
            let is_new = place.mark & ORDERED != 0 && place.mark & (VISITED | CANCELLED) != 0;
            place.claims |= if place.mark & PLANNED != 0 && !is_new { claim::PROMISED } else { 0 };
            place.mark &= !LISTED;
        }
    }

    /// Replaces each truck and its route by what is left of them. Also returns whether an order is newly without a stop.
    #[inline(never)]
    fn follow_trucks(
        &mut self,
        now: Time,
        events: impl Iterator<Item = Event> + Clone,
        reoptimises: bool,
        successor: &mut dyn FnMut(Successor),
    ) -> (Remainder, bool) {
        // What is read lies at the end of each slice, out of the way of what is written.
        let kinds = self.kinds + self.parked;
        let (first_kind, first_entry) =
            (move_to_end(self.trucks, kinds), move_to_end(self.plan, self.entries));
        let plan = cells(self.plan);
        let (mut old, mut writer) =
            (plan.get(first_entry..).unwrap_or_default(), Writer::new(plan, self.places));
        let (mut named, mut in_service, mut written) = (news::next_named((0, 0), events.clone()), 0, 0);
        for kind in 0..kinds as u16 {
            let (truck, mut last) = (self.trucks.at(first_kind + usize::from(kind)), 0);
            while let Some(number) = next_number(&truck, (kind, last), old, named) {
                let mut news = News::none(&truck);
                if named == Some((kind, number)) {
                    news = News::of((kind, number), &truck, events.clone());
                    named = news::next_named((kind, number), events.clone());
                }
                let (entries, id) = (take_route(&mut old, (kind, number)), truck.id(kind, number.max(last)));
                let route = Route { truck: &truck, entries, travel: &self.travel, terms: self.terms };
                let poured = &|tank| news::poured(tank, events.clone());
                let (places, barred) = (&*writer.places, self.barred);
                let position = Search { route, places, now, news: &news, truck: id, barred, poured }.run();
                if Feature::Racks.is_built() {
                    rest::lift(writer.places, &route, &position);
                }
                let mut left = position.truck_that_remains(&route, id, now, &news);
                if number == 0 && left.count > 0 {
                    left = truck.brought_to(&Standing { duty: Duty::Spare, ..left.standing() });
                } else if number == 0 {
                    // Spare trucks whose hours are over must not pass for the last one that was given out.
                    left.past.origin.number = 0;
                }
                left.allow_late_delivery(writer.places, &self.travel, self.terms);
                let is_whole = match left.count {
                    0 => true,
                    _ if news.is_back => writer.route(
                        in_service,
                        &left,
                        &Route { entries: &[], ..route },
                        &Position::default(),
                    ),
                    _ => writer.route(in_service, &left, &route, &position),
                };
                if is_whole && !(reoptimises || news.upsets_the_plan() || position.overdue_at.is_some()) {
                    left.past.leeway = left.past.leeway.max(Leeway::Calm);
                }
                let overdue_at = position.overdue_at.filter(|_| left.count > 0 && !news.is_back);
                successor(Successor { overdue_at, ..Successor::of(&left, kind, number, in_service) });
                // Those that are parked stay behind the others.
                self.trucks.put(written, left);
                if left.count > 0 {
                    self.trucks.trade(written, in_service);
                    in_service += 1;
                }
                (written, last) = (written + 1, number);
                if number == 0 {
                    break;
                }
            }
        }
        let has_new_order = list_unserved(&mut writer, old);
        let (kinds, parked) = (in_service.into(), written - usize::from(in_service));
        (Remainder { kinds, parked, entries: writer.length }, has_new_order)
    }

    /// Frees the trucks whose days no longer hold. Without any news, it keeps all of them as they are.
    #[inline(never)]
    fn settle_claims(&mut self, left: Remainder, mut has_news: bool) {
        let (trucks, plan) =
            (self.trucks.span_mut(0, left.kinds), self.plan.get(..left.entries).unwrap_or_default());
        vehicles::wait_for_tankers(trucks, &self.travel, self.terms);
        claims::release(self.places, trucks);
        let mut position = 0;
        while let Ok(problem) = Problem::new(self.places, trucks, self.travel, self.terms)
            && let Some((kind, holds)) =
                claims::next_unsettled(&problem.with_barred(self.barred), plan, &mut position)
        {
            trucks.edit(kind, |it| {
                it.past.leeway = if it.past.leeway == Leeway::Locked { Leeway::Locked } else { Leeway::Free }
            });
            self.places
                .iter_mut()
                .filter(|it| it.usual_kind == kind && !(holds && it.is_locked()))
                .for_each(|it| it.claims |= claim::AT_RISK);
            has_news = true;
        }
        if !has_news && trucks.iter().all(|truck| truck.past.leeway != Leeway::Free) {
            claims::keep_still(trucks);
        }
    }
}

/// What a stop with these drops has delivered, by the marks and the events.
#[inline(never)]
fn receipt(
    places: &[Station],
    (station, cargo): (u16, Entries),
    events: impl Iterator<Item = Event> + Clone,
) -> Receipt {
    let mark = |part: u16| places.get(usize::from(part)).map_or(0, |it| it.mark);
    let mut receipt = Receipt::as_planned(station, cargo);
    receipt.has_more_visits = parts(places, station).any(|part| mark(part) & (PLANNED | VISITED) == PLANNED);
    for line in receipt.lines.iter_mut().filter(|line| mark(station) & MEASURED != 0 && line.planned > 0) {
        line.quantity = news::poured((station, line.product, line.tank), events.clone());
    }
    receipt
}

/// Moves the first `length` items to the end, and returns where they begin.
pub(super) fn move_to_end<T: Copy>(items: &mut [T], length: usize) -> usize {
    let (items, gap) = (Cell::from_mut(items).as_slice_of_cells(), |all: usize| all.saturating_sub(length));
    let moves = items.iter().zip(items.get(gap(items.len())..).unwrap_or_default());
    moves.rev().for_each(|(from, to)| to.set(from.get()));
    gap(items.len())
}

/// The next truck of a kind to get a kind of its own; after the last of an unlimited kind, 0.
fn next_number(truck: &Truck, (kind, last): Named, plan: Entries, named: Option<Named>) -> Option<u16> {
    if truck.count != Truck::UNLIMITED {
        return (last < truck.members()).then(|| last + 1);
    }
    let planned = match plan.first().map(Cell::get) {
        Some(Entry::Route { kind, number }) => Some((kind, number)),
        _ => None,
    };
    let own = [planned, named].into_iter().flatten().filter(|truck| truck.0 == kind);
    Some(own.map(|(_, number)| number).min().unwrap_or(0))
}

/// Ends the plan with every station that is due and on no route. Returns whether the old plan did not leave all of those out.
fn list_unserved(writer: &mut Writer, old: Entries) -> bool {
    for entry in old.iter().map(Cell::get) {
        let Entry::Unserved { station, reason } = entry else { continue };
        // A delivery moves what is left of a split order to another of its parts.
        let is_the_same = |it: &Station| it.is_due() && it.mark & (ORDERED | LISTED) == 0;
        let is_left = |&part: &u16| writer.places.get(usize::from(part)).is_some_and(is_the_same);
        if let Some(station) = parts(writer.places, station).find(is_left) {
            writer.places.edit(station, |place| place.mark |= LISTED);
            writer.push(Entry::Unserved { station, reason });
        }
    }
    let known = writer.length;
    for station in 0..writer.places.len() {
        let mut is_missing = false;
        writer
            .places
            .edit(station, |it| is_missing = core::mem::take(&mut it.mark) & LISTED == 0 && it.is_due());
        if is_missing {
            writer.push(Entry::Unserved { station: station as u16, reason: Reason::FleetFull });
        }
    }
    writer.length > known
}
