//! From events to the reports of a journal's next step.

use tankroute_core::{Event, NEVER, Receipt};

use super::journal::{Report, Step, name_of};
use super::orders::Book;
use super::replan::{Replanning, Wishes, wide_extent};
use super::state::State;
use super::{Day, remainder};
use crate::error::{Error, Result};
use crate::plan::{Route, Stop};
use crate::problem::events::{Reported, TruckId};
use crate::problem::{Problem, Span, Truck};
use crate::read::bounds::MINUTES_A_DAY;
use crate::text::clock;

impl Day {
    /// The problem against which events are read: each station with the order that is still due, and every truck.
    pub fn for_events(&self) -> Result<Problem> {
        let state = State::of(self, self.amended()?)?;
        Ok(Problem { places: remainder::places(&state.problem, &state.scaled), ..state.problem })
    }

    /// Checks the events, and records them. `read` is what they have made of the problem `before`, which is
    /// [`Self::for_events`].
    pub fn record(
        mut self,
        (before, read): (&Problem, Problem),
        mut events: Reported,
        wishes: Wishes,
    ) -> Result<Replanning> {
        let mut notes = Vec::from_iter(self.check_time(&read, &events)?);
        self.drop_repeats(&read, &mut events, &mut notes)?;
        // What has been delivered is judged by the orders as they were.
        let mut problem = read.clone();
        let amended = self.amended()?;
        amended.stations().for_each(|station| problem.places[station] = amended.places[station].clone());
        let state = State::within(&self, problem, wide_extent(&read, &events, &wishes))?;
        let receipts = state.receipts(&events)?;
        notes.extend(state.notes_on_breakdowns(&events, &receipts));
        notes.extend(state.notes_on_cancellations(&events, &receipts));
        let mut reports: Vec<_> = receipts.iter().map(|it| Report::Delivered(state.delivery(it))).collect();
        reports.extend(
            events.cancelled.iter().map(|&station| Report::Cancelled(read.places[station].id.clone())),
        );
        if read.places != before.places || !events.added.is_empty() || !events.ordered.is_empty() {
            reports.extend(state.new_orders((before, &read), &events, &receipts, &mut notes)?);
        }
        reports.extend(for_the_record(&read, &events));
        self.journal.push(Step { now: events.now, options: wishes.options.clone(), reports, outcome: None });
        // A station that an addition has made lies before the further depots.
        let (end, more) = (read.stations().end, self.amended()?.places.len() - read.places.len());
        events
            .sightings
            .iter_mut()
            .filter_map(|it| it.at.as_mut())
            .for_each(|at| *at += if *at >= end { more } else { 0 });
        Ok(Replanning { day: self, events, wishes, notes })
    }

    /// Refuses a time before the last replan. One before every shift may be meant for the end of a night shift, and gets a note.
    fn check_time(&self, problem: &Problem, events: &Reported) -> Result<Option<String>> {
        let (now, tomorrow) = (clock(events.now), events.now + MINUTES_A_DAY);
        let shifts = || problem.trucks.iter().map(Truck::hours);
        let hint = shifts()
            .any(|it| it.end.is_finite() && tomorrow <= it.end)
            .then(|| format!("after midnight, write {}", clock(tomorrow)));
        if let Some(last) = self.now().filter(|&last| events.now < last - Span::GRACE) {
            let remedy = hint.unwrap_or("`tankroute undo` takes that back".into());
            return Err(Error::input(format!(
                "it cannot be {now}, since the last replan was at {}; {remedy}",
                clock(last)
            )));
        }
        let hint = hint.filter(|_| shifts().all(|it| events.now < it.start));
        match hint.map(|hint| format!("at {now} no shift has begun; {hint}")) {
            Some(doubt) if events.as_planned => Err(Error::input(doubt)),
            doubt => Ok(doubt),
        }
    }
}

/// The reports that are about trucks and depots.
fn for_the_record(problem: &Problem, events: &Reported) -> Vec<Report> {
    let (id, name) = (|place: usize| problem.places[place].id.clone(), |truck| name_of(problem, truck));
    let stock = |&(depot, product): &(usize, Option<usize>)| {
        (id(problem.depot_place(depot)), product.map(|it| problem.products[it].id.clone()))
    };
    let mut reports: Vec<_> =
        events.closed.iter().map(stock).map(|(depot, product)| Report::Closed { depot, product }).collect();
    reports.extend(events.opened.iter().map(stock).map(|(depot, product)| Report::Opened { depot, product }));
    reports.extend(events.late.iter().map(|&(truck, minutes)| Report::Late { truck: name(truck), minutes }));
    reports.extend(events.out_of_service.iter().map(|&truck| Report::Down(name(truck))));
    reports.extend(events.back.iter().map(|&truck| Report::Back(name(truck))));
    reports.extend(events.sightings.iter().map(|seen| Report::Seen(name(seen.truck))));
    reports.extend(events.unpinned.iter().map(|&station| Report::Unpinned(id(station))));
    reports
        .extend(events.unlocked.iter().map(|&(truck, trip)| Report::Unlocked { truck: name(truck), trip }));
    reports
        .extend(events.locks.trips.iter().map(|&(truck, trip)| Report::Locked { truck: name(truck), trip }));
    reports.extend(
        events
            .locks
            .pins
            .iter()
            .map(|&(station, truck)| Report::Pinned { station: id(station), truck: name(truck) }),
    );
    reports.extend(events.reoptimises.then_some(Report::Reoptimised));
    reports
}

impl State<'_> {
    fn receipts(&self, events: &Reported) -> Result<Vec<Receipt>> {
        let (news, mut receipts, now) =
            (self.events(events)?, Vec::new(), self.scaled.units.time.up(events.now, NEVER));
        let checked =
            self.scaled.clone().dispatch((&self.parked, self.entries()), news.len(), |mut dispatch| {
                dispatch.receipts(now, news.iter().copied(), &mut |receipt| receipts.push(receipt))
            });
        checked.0.map(|()| receipts).map_err(|refusal| self.contradiction(refusal, &news))
    }

    fn notes_on_breakdowns(&self, events: &Reported, receipts: &[Receipt]) -> Vec<String> {
        let note = |&truck: &TruckId| {
            let own = receipts.iter().filter(|it| self.given.truck_id(it.truck) == truck);
            let stations = own.map(|it| self.scaled.places[usize::from(it.station)]);
            let assumed = stations.filter(|&station| events.delivered.iter().all(|it| it.station != station));
            let (ids, truck): (Vec<_>, _) =
                (assumed.map(|it| self.problem.places[it].id.as_str()).collect(), self.label(truck));
            (!ids.is_empty()).then(|| {
                format!("{truck} is taken to have served {} before it broke down; if it stopped sooner, add --late {truck}=MINUTES", ids.join(", "))
            })
        };
        events.out_of_service.iter().filter_map(note).collect()
    }

    fn notes_on_cancellations(&self, events: &Reported, receipts: &[Receipt]) -> Vec<String> {
        let is_overruled = |&(_, stop, part): &(&Route, &Stop, u16)| {
            events.cancelled.contains(&stop.station)
                && stop.arrival < events.now
                && receipts.iter().all(|it| it.station != part)
        };
        let note = |(_, stop, _): (&Route, &Stop, u16)| {
            let (id, time) = (&self.problem.places[stop.station].id, clock(stop.arrival));
            format!("{id} is taken to have cancelled before its delivery at {time}, which is not counted")
        };
        let stops = if events.as_planned { self.scaled.parts_of_stops(&self.plan) } else { Vec::new() };
        stops.into_iter().filter(is_overruled).map(note).collect()
    }

    /// The reports for the stations whose orders or other keys the events have changed.
    fn new_orders(
        &self,
        (before, read): (&Problem, &Problem),
        events: &Reported,
        receipts: &[Receipt],
        notes: &mut Vec<String>,
    ) -> Result<Vec<Report>> {
        let cancelled =
            events.cancelled.iter().map(|&it| Event::Cancelled { station: self.given.index_of[it] });
        let history: Vec<_> = self
            .history
            .iter()
            .copied()
            .chain(receipts.iter().map(|&it| Event::Received(it)))
            .chain(cancelled)
            .collect();
        let after = self.given.resumed(&history, &[]).map_err(|refusal| refusal.cause)?.0;
        let (due, remaining) =
            (Problem { places: remainder::places(&self.problem, &after), ..read.clone() }, self.remaining());
        // When each stop that is still to be made is loaded, and when its delivery begins, as far as the truck has got.
        let stage = |station: usize, has_passed: &dyn Fn([f64; 2], f64) -> bool| {
            self.scaled.parts_of_stops(&self.plan).into_iter().any(|(route, stop, part)| {
                let (truck, id) = (&remaining.trucks[route.truck], self.lasting_name(route.truck_id()));
                let trip = route
                    .trips
                    .iter()
                    .position(|trip| trip.stops.iter().any(|it| std::ptr::eq(it, stop)))
                    .unwrap_or(0);
                let loading = if truck.is_under_way(trip) {
                    f64::NEG_INFINITY
                } else {
                    route.loading_start(&remaining, trip)
                };
                let delay = events.late.iter().find(|it| it.0 == id).map_or(0.0, |it| it.1);
                let is_pending =
                    receipts.iter().all(|it| it.station != part) && !events.out_of_service.contains(&id);
                stop.station == station
                    && is_pending
                    && has_passed([loading, stop.delivery(&remaining, truck).start], events.now - delay)
            })
        };
        let is_loaded = &|station| stage(station, &|[loading, _], clock| loading < clock);
        let has_begun = &|station| stage(station, &|[_, begins], clock| begins < clock);
        let is_locked = &|station| {
            let locks = |route: &Route, trip| {
                let truck = self.lasting_name(route.truck_id());
                let is_released =
                    events.unlocked.iter().any(|it| it.0 == truck && it.1.is_none_or(|it| it == trip));
                events.locks.holds(truck, trip)
                    || self.plan.locks.holds(route.truck_id(), trip) && !is_released
            };
            self.plan.routes.iter().any(|route| {
                let mut trips = route.trips.iter().enumerate();
                trips.any(|(index, trip)| {
                    trip.stops.iter().any(|it| it.station == station) && locks(route, index)
                })
            })
        };
        // Only a new order takes the place of the one that was given, from which the deliveries so far are taken off.
        let as_given = |problem: &Problem| {
            let mut problem = problem.clone();
            for station in before.stations().filter(|it| !events.ordered.contains(it)) {
                let (place, given) = (&mut problem.places[station], &self.problem.places[station]);
                (place.order, place.visit) = (given.order.clone(), given.visit);
                place.windows = if place.windows == before.places[station].windows {
                    given.windows.clone()
                } else {
                    place.windows.clone()
                };
            }
            problem
        };
        Book { due: &due, is_loaded, has_begun, is_locked }.reports(
            (&as_given(before), as_given(read)),
            events,
            notes,
        )
    }
}
