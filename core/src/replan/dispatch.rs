//! Brings a day up to a moment.

use core::cell::Cell;

use super::checks::Checker;
use super::halts::{Entries, Route, take_while};
use super::news::{self, News, TruckId};
use super::orders::{self, LISTED, ORDERED};
use super::position::Search;
use super::rest::Writer;
use super::{Event, Refusal, Remainder, Successor};
use crate::Error;
use crate::model::{Entry, MAX_KINDS, NEVER, Problem, Reason, Station, Terms, Time, Travel, Truck};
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
/// So on a day that runs to plan, the plan that is left is valid for the problem that remains.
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
    places: &'a mut [Station],
    travel: Travel<'a>,
    terms: &'a mut Terms,
    barred: &'a [u32],
    trucks: &'a mut [Truck],
    kinds: usize,
    plan: &'a mut [Entry],
    entries: usize,
}

impl<'a> Dispatch<'a> {
    /// The places, roads and terms of a [`Problem`].
    pub fn new(places: &'a mut [Station], travel: Travel<'a>, terms: &'a mut Terms) -> Self {
        let travel = Travel { places: places.len(), ..travel };
        Self { places, travel, terms, barred: &[], trucks: &mut [], kinds: 0, plan: &mut [], entries: 0 }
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

    /// The first `entries` of `plan` are the plan. The rest is room: one entry, three more for each
    /// truck and for each new order or sighting, and one for each part of a split order that has no stop, are enough. Too little is [`Error::Size`].
    pub fn with_plan(self, plan: &'a mut [Entry], entries: usize) -> Self {
        Self { plan, entries, ..self }
    }

    /// Whether [`advance`](Self::advance) would take these events. Nothing changes.
    pub fn check(&mut self, events: impl Iterator<Item = Event> + Clone) -> Result<(), Refusal> {
        let room = (self.trucks.len().min(MAX_KINDS), self.plan.len());
        let fleet = self.trucks.get(..self.kinds).ok_or(Error::Size)?;
        let plan = Cell::from_mut(self.plan.get_mut(..self.entries).ok_or(Error::Size)?).as_slice_of_cells();
        match Problem::new(self.places, fleet, self.travel, self.terms) {
            // News of that truck may be the cure.
            Ok(_) | Err(Error::NoRoadHome(_)) => {}
            Err(error) => return Err(error.into()),
        }
        let is_unsound =
            |it: &Truck| !it.is_well_formed(self.places.len()) || !it.knows_only(self.terms.depots().len());
        if let Some(kind) = fleet.iter().position(is_unsound) {
            return Err(Error::Truck(kind as u16).into());
        }
        let needs = Checker { places: self.places, fleet, terms: self.terms, plan }.run(events);
        self.places.iter_mut().for_each(|place| place.mark = 0);
        match needs? {
            (kinds, _) if kinds > room.0 => Err(Error::FleetTooLarge.into()),
            (_, entries) if entries > room.1 => Err(Error::Size.into()),
            _ => Ok(()),
        }
    }

    /// Makes this the problem that remains at `now`. After a refusal, nothing has changed.
    ///
    /// - The places and the terms get the orders and the stocks that are left. Before the events are applied, each
    ///   part of a split order is given what the plan drops there.
    /// - Each truck of a counted kind becomes a kind of its own, and so does each of an unlimited kind that
    ///   the plan or the events name. They keep their order, and those that are dropped leave the fleet.
    ///   `successor` is told of each, and then, as number 0, of an unlimited kind itself.
    /// - The plan becomes what is left of it, for [`Solver::start_from`](crate::Solver::start_from) or
    ///   the next advance. Bad news can make it break rules.
    ///
    /// The events are read a few times, and again for each truck with news and each part delivery.
    pub fn advance(
        mut self,
        now: Time,
        events: impl Iterator<Item = Event> + Clone,
        mut successor: impl FnMut(Successor),
    ) -> Result<Remainder, Refusal> {
        self.check(events.clone())?;
        if !(0..=NEVER).contains(&now) {
            return Err(Error::Event.into());
        }
        // What is read lies at the end of each slice, out of the way of what is written.
        let (first_kind, first_entry) =
            (move_to_end(self.trucks, self.kinds), move_to_end(self.plan, self.entries));
        let plan = Cell::from_mut(self.plan).as_slice_of_cells();
        let mut old = plan.get(first_entry..).unwrap_or_default();
        orders::apply(self.places, self.terms, old, events.clone());

        let (mut writer, mut new_kind) = (Writer::new(plan, self.places), 0);
        let is_quiet = events.clone().all(|event| matches!(event, Event::Delivered { .. }));
        let mut named = news::next_named((0, 0), events.clone());
        for kind in 0..self.kinds as u16 {
            let (truck, mut last) = (self.trucks.at(first_kind + usize::from(kind)), Some(0));
            while let Some(number) = last.and_then(|last| next_number(&truck, (kind, last), old, named)) {
                last = Some(number).filter(|&number| number > 0);
                let mut news = News::default();
                if named == Some((kind, number)) {
                    news = News::of((kind, number), events.clone());
                    named = news::next_named((kind, number), events.clone());
                }
                let entries = take_route(&mut old, (kind, number));
                let route = Route { truck: &truck, entries, travel: &self.travel, terms: self.terms };
                let poured = |tank| news::poured(tank, events.clone());
                let position = Search {
                    route,
                    places: writer.places,
                    now,
                    news: &news,
                    is_quiet,
                    barred: self.barred,
                    poured: &poured,
                }
                .run();
                let mut left = position.truck_that_remains(&route, now, &news);
                if left.count > 0 {
                    writer.route(new_kind, &left, &route, &position);
                    left.count = if number == 0 { Truck::UNLIMITED } else { 1 };
                    self.trucks.put(new_kind, left);
                }
                let overdue_at = position.overdue_at.filter(|_| left.count > 0);
                successor(Successor { overdue_at, ..Successor::of(&left, kind, number, new_kind) });
                new_kind += u16::from(left.count > 0);
            }
        }
        Ok(Remainder { kinds: new_kind.into(), entries: list_unserved(writer, old) })
    }
}

/// Moves the first `length` items to the end, and returns where they begin.
fn move_to_end<T: Copy>(items: &mut [T], length: usize) -> usize {
    let (items, gap) = (Cell::from_mut(items).as_slice_of_cells(), |all: usize| all.saturating_sub(length));
    let moves = items.iter().zip(items.get(gap(items.len())..).unwrap_or_default());
    moves.rev().for_each(|(from, to)| to.set(from.get()));
    gap(items.len())
}

/// The next truck of a kind to get a kind of its own; after the last of an unlimited kind, 0.
fn next_number(truck: &Truck, (kind, last): TruckId, plan: Entries, named: Option<TruckId>) -> Option<u16> {
    if truck.count != Truck::UNLIMITED {
        return (last < truck.count).then(|| last + 1);
    }
    let planned = match plan.first().map(Cell::get) {
        Some(Entry::Route { kind, number }) => Some((kind, number)),
        _ => None,
    };
    let own = [planned, named].into_iter().flatten().filter(|truck| truck.0 == kind);
    Some(own.map(|(_, number)| number).min().unwrap_or(0))
}

/// A truck's trips, if its route is the next in the plan.
fn take_route<'a>(plan: &mut Entries<'a>, (kind, number): TruckId) -> Entries<'a> {
    match plan.split_first() {
        Some((first, rest)) if first.get() == (Entry::Route { kind, number }) => {
            *plan = rest;
            take_while(plan, |entry| !matches!(entry, Entry::Route { .. } | Entry::Unserved { .. }))
        }
        _ => &[],
    }
}

/// Ends the plan with every station that is due and on no route, and returns its length.
fn list_unserved(mut writer: Writer, old: Entries) -> usize {
    for entry in old.iter().map(Cell::get) {
        let Entry::Unserved { station, .. } = entry else { continue };
        if writer.places.get(usize::from(station)).is_some_and(|it| it.is_due() && it.mark & ORDERED == 0) {
            writer.places.edit(station, |place| place.mark |= LISTED);
            writer.push(entry);
        }
    }
    for station in 0..writer.places.len() {
        let mut is_missing = false;
        writer
            .places
            .edit(station, |it| is_missing = core::mem::take(&mut it.mark) & LISTED == 0 && it.is_due());
        if is_missing {
            writer.push(Entry::Unserved { station: station as u16, reason: Reason::FleetFull });
        }
    }
    writer.length
}
