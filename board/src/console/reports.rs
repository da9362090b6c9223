//! `status` and `plan`.

use tankroute_core::wire::{Fault, Subject};
use tankroute_core::{Entry, Event, Reason};

use super::events::print_event;
use super::print::{self, Piece, Printer, Refusal, depot, pieces, product};
use super::{View, Words};
use crate::clock::DAY;
use crate::store::{Events, Kind};
use crate::{Board, Flash, MAX_PLACES, Port, ResetCause};

impl<P: Port, F: Flash> Board<'_, P, F> {
    #[inline(never)]
    pub(super) fn status<'a>(&mut self, words: &mut Words<'a>) -> Result<(), Refusal<'a>> {
        words.end()?;
        let (loaded, seconds, cause) =
            (self.load_kept_day(), self.clock.seconds(&self.port), self.reset_cause);
        let (view, mut out) = self.view();
        match loaded {
            Ok(()) if view.labels.get(Subject::Day).is_none() => out.line(pieces!["day: kept"]),
            Ok(()) => out.line(pieces!["day: ", Piece::Named(Subject::Day)]),
            Err(Fault::TooLarge) => out.line(pieces!["day: the kept one is too large for this firmware"]),
            Err(fault) => out.line(pieces!["day: ", print::describe(fault)]),
        }
        match seconds {
            Some(seconds @ 0..) => out.line(pieces!["clock: ", Piece::Minute(seconds as u32 / 60)]),
            Some(seconds) => out.line(pieces![
                "clock: ",
                Piece::Minute(seconds.rem_euclid(DAY) as u32 / 60),
                " on the day before"
            ]),
            None => out.line(pieces!["clock: needs setting, with `time HH:MM`"]),
        }
        print_reset_cause(&mut out, cause);
        if loaded.is_ok() {
            print_progress(&view, &mut out);
        }
        Ok(())
    }
}

fn print_reset_cause(out: &mut Printer, cause: ResetCause) {
    out.put(pieces!["last reset: "]);
    out.line(pieces![match cause {
        ResetCause::PowerOn => "power on",
        ResetCause::External => "button or probe",
        ResetCause::Watchdog => "watchdog",
        ResetCause::StackOverflow => "HardFault, from a stack overflow",
        ResetCause::HardFault(address) => return out.line(pieces!["HardFault at ", Piece::Address(address)]),
        ResetCause::Panic => "panic",
        ResetCause::CrystalFailure => "the crystal stopped",
    }]);
}

/// A bit for each place that has had a delivery.
#[derive(Clone, Copy, Default)]
pub struct Deliveries([u8; MAX_PLACES / 8]);

impl Deliveries {
    pub fn has(&self, place: u16) -> bool {
        self.0.get(usize::from(place / 8)).is_some_and(|byte| byte >> (place % 8) & 1 == 1)
    }

    fn add(&mut self, events: Events) {
        for station in events.filter_map(|event| event.delivered_station()) {
            self.0.get_mut(usize::from(station / 8)).into_iter().for_each(|byte| *byte |= 1 << (station % 8));
        }
    }
}

/// Whether an event is a delivery of what was planned.
pub fn is_as_planned(event: &Event) -> bool {
    matches!(event, Event::Received(it) if !it.omits_lines && it.poured().all(|line| line.credited() == line.planned))
}

/// How a place or a station fares. A station fares as the last of these that any of its parts does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    NoOrder,
    Delivered,
    Due,
    Unserved,
}

/// The stations by their state once the waiting events are counted, and those events.
#[inline(never)]
fn print_progress(view: &View, out: &mut Printer) {
    let states = view.states();
    for (heading, wanted) in
        [("delivered: ", State::Delivered), ("due: ", State::Due), ("unserved: ", State::Unserved)]
    {
        let stations = || view.stations(&states).filter(|&(_, state)| state == wanted);
        out.put(pieces![heading, Piece::Count(stations().count())]);
        for (index, (id, _)) in stations().enumerate() {
            out.put(pieces![if index == 0 { " (" } else { ", " }, Piece::Text(id)]);
        }
        out.line(pieces![if stations().next().is_some() { ")" } else { "" }]);
    }
    out.line(pieces!["events since the last replan: ", Piece::Count(view.journal.clone().events().count())]);
    for event in view.journal.clone().events() {
        print_event(out, "  ", &event, &|kind, number| view.truck_id(kind, number));
    }
}

impl<'a> View<'a, '_> {
    /// The places with a delivery among the waiting events.
    pub fn reported_deliveries(&self) -> Deliveries {
        let mut reported = Deliveries::default();
        reported.add(self.journal.clone().events());
        reported
    }

    #[inline(never)]
    fn states(&self) -> [State; MAX_PLACES] {
        let (mut states, mut deliveries) = ([State::NoOrder; MAX_PLACES], self.reported_deliveries());
        deliveries.add(self.log.clone().events_of(Kind::History));
        let earlier = self.log.clone().of(Kind::Deliveries).next().unwrap_or_default();
        deliveries.0.iter_mut().zip(earlier).for_each(|(byte, earlier)| *byte |= earlier);
        let mut set =
            |place: u16, state| states.get_mut(usize::from(place)).into_iter().for_each(|it| *it = state);
        let idle = |place| if deliveries.has(place) { State::Delivered } else { State::NoOrder };
        (0..self.day.parts.places.len() as u16).for_each(|place| set(place, idle(place)));
        for entry in self.day.plan.iter() {
            match *entry {
                Entry::Stop { station, .. } => set(station, State::Due),
                Entry::Unserved { station, .. } => set(station, State::Unserved),
                _ => {}
            }
        }
        for event in self.journal.clone().events() {
            match event {
                Event::Received(it) if is_as_planned(&event) => set(it.station, State::Delivered),
                Event::Ordered { station, quantity: 1.., .. } => set(station, State::Due),
                Event::Cancelled { station } => {
                    let id = self.labels.get(Subject::Place { place: station }).map_or(&[][..], |it| it.id);
                    self.labels.parts(id).for_each(|part| set(part, idle(part)));
                }
                _ => {}
            }
        }
        states
    }

    /// Each station's id and state. The labels of its parts come together.
    fn stations(&self, states: &[State]) -> impl Iterator<Item = (&'a [u8], State)> {
        let state = |label: crate::labels::Label<'a>| match label.subject {
            Subject::Place { place } => Some((label.id, *states.get(usize::from(place))?)),
            _ => None,
        };
        let mut places = self.labels.iter().filter_map(state);
        let mut next = places.next();
        core::iter::from_fn(move || {
            let (id, mut state) = next?;
            next = places.find(|&(other, its_state)| {
                state = if other == id { state.max(its_state) } else { state };
                other != id
            });
            Some((id, state))
        })
    }

    /// The entries of a truck's trips.
    pub fn route(&self, (kind, number): (u16, u16)) -> &'a [Entry] {
        let plan: &[Entry] = self.day.plan.as_ref();
        let start = plan.iter().position(|&entry| entry == Entry::Route { kind, number });
        let rest = start.and_then(|start| plan.get(start + 1..)).unwrap_or_default();
        let end = rest.iter().position(|entry| matches!(entry, Entry::Route { .. } | Entry::Unserved { .. }));
        rest.get(..end.unwrap_or(rest.len())).unwrap_or_default()
    }

    /// Whether a kind's first trip is loaded already.
    pub fn is_on_the_road(&self, kind: u16) -> bool {
        self.day.parts.trucks.get(usize::from(kind)).is_some_and(|truck| truck.progress().start.is_some())
    }
}

pub fn trips(route: &[Entry]) -> impl Iterator<Item = &[Entry]> {
    let mut rest = route;
    core::iter::from_fn(move || {
        let end = rest.iter().position(|entry| matches!(entry, Entry::Return { .. }))?;
        let trip;
        (trip, rest) = rest.split_at_checked(end + 1)?;
        Some(trip)
    })
}

/// The number of the depot at which a trip is loaded.
pub fn loading_depot(trip: &[Entry]) -> u8 {
    if let Some(&Entry::Load { depot }) = trip.first() { depot } else { 0 }
}

/// A [`Reason`], by its number.
pub fn describe(reason: u8) -> &'static str {
    let words = [
        (Reason::NoAccess, "no truck may enter"),
        (Reason::DoesNotFit, "no truck can load its order"),
        (Reason::Unreachable, "no road leads there and back"),
        (Reason::OutOfTime, "no truck can be there in time"),
        (Reason::NotWorthIt, "it can wait, and is not worth the cost"),
    ];
    words.iter().find(|it| it.0 as u8 == reason).map_or("the fleet has no room for it", |it| it.1)
}

pub fn plan<'a>(view: &View, words: &mut Words<'a>, out: &mut Printer) -> Result<(), Refusal<'a>> {
    if !words.is_empty() {
        let truck = view.truck(words)?;
        words.end()?;
        print_route(view, truck, out);
    } else {
        for entry in view.day.plan.iter() {
            match *entry {
                Entry::Route { kind, number } => print_route(view, (kind, number), out),
                Entry::Unserved { station, reason } => {
                    out.line(pieces![
                        "unserved: ",
                        Piece::Named(Subject::Place { place: station }),
                        ": ",
                        describe(reason as u8)
                    ]);
                }
                _ => {}
            }
        }
    }
    if view.journal.clone().events().any(|event| !is_as_planned(&event)) {
        out.line(pieces!["note: events are waiting that only `replan` brings into the plan"]);
    }
    Ok(())
}

#[inline(never)]
fn print_route(view: &View, (kind, number): (u16, u16), out: &mut Printer) {
    let (route, reported, truck) =
        (view.route((kind, number)), view.reported_deliveries(), view.truck_id(kind, number));
    out.line(pieces!["truck ", Piece::Truck(truck), if route.is_empty() { ": no trips" } else { "" }]);
    for (index, trip) in trips(route).enumerate() {
        let (mut station, mut tank) = (0, 0);
        for entry in trip {
            match *entry {
                Entry::Departure { time } if index == 0 && view.is_on_the_road(kind) => {
                    out.line(pieces!["  ", Piece::Time(time), " on the road"]);
                }
                Entry::Departure { time } => {
                    out.line(pieces!["  ", Piece::Time(time), " leave ", depot(loading_depot(trip))]);
                }
                Entry::Stop { station: place, arrival } => {
                    let (name, note) =
                        (Subject::Place { place }, if reported.has(place) { ", delivered" } else { "" });
                    out.line(pieces!["  ", Piece::Time(arrival), " ", Piece::Named(name), note]);
                    station = place;
                }
                Entry::Break { start } => out.line(pieces!["  ", Piece::Time(start), " break"]),
                Entry::Resume { time } => out.line(pieces!["  ", Piece::Time(time), " end of break"]),
                Entry::Tank { tank: next } => tank = next,
                Entry::Drop { compartment, product: index, quantity } => {
                    let from = Piece::Count(usize::from(compartment) + 1);
                    out.put(pieces![
                        "        ",
                        product(index),
                        " ",
                        Piece::Quantity(quantity),
                        " from compartment ",
                        from
                    ]);
                    let tank =
                        Subject::Tank { place: station, product: index, tank: core::mem::take(&mut tank) };
                    view.labels
                        .get(tank)
                        .iter()
                        .for_each(|it| out.put(pieces![" into tank ", Piece::Text(it.id)]));
                    out.line(pieces![""]);
                }
                Entry::Return { time } => out.line(pieces!["  ", Piece::Time(time), " end of trip"]),
                _ => {}
            }
        }
    }
}
