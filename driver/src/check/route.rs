//! The rules of the road and of the clock.

use super::BrokenRule::*;
use super::{Checker, called};
use crate::plan::{Route, Stop, Trip};
use crate::problem::{Span, Truck, place_label};
use crate::text::{clock, counted, number, opening_hours};

const GRACE: f64 = Span::GRACE;
/// Minutes by which a stated time may differ from the real one.
const MISPRINT: f64 = 0.1;

/// A truck's progress along its route.
struct Progress<'a> {
    kind: usize,
    truck: &'a Truck,
    place: usize,
    time: f64,
    began: f64,
    length: f64,
    driving: f64,
    /// The driving since the last break.
    spell: f64,
    /// The longest of those, and the place where it ends.
    longest_spell: (f64, usize),
    /// When the last break ended, or else the day began.
    rested: f64,
    /// The longest time before any break.
    longest_work: Span,
}

impl Progress<'_> {
    fn longest_work_until(&self, end: f64) -> Span {
        let is_longer = end - self.rested > self.longest_work.end - self.longest_work.start;
        if is_longer { Span { start: self.rested, end } } else { self.longest_work }
    }
}

impl Checker<'_> {
    /// Checks one truck's day, and returns its real length and working time.
    pub(super) fn route(&mut self, route: &Route) -> (f64, f64) {
        let (problem, truck) = (self.problem, &self.problem.trucks[route.truck]);
        let who = called(truck, route.number);
        let trips = route.trips.len();
        (self.truck, self.place) = (Some((route.truck, route.number)), None);
        if trips == 0 {
            self.broke(Fleet, format!("{who} has a route with no trip"));
        } else if trips > truck.max_trips as usize {
            self.broke(Fleet, format!("{who} makes {trips} trips, but max_trips is {}", truck.max_trips));
        }
        let road = truck.on_the_road.as_ref();
        let place = road.map_or(problem.depot_place(truck.home), |road| road.start);
        let mut progress = Progress {
            kind: route.truck,
            truck,
            place,
            time: truck.hours().start,
            began: truck.hours().start,
            length: 0.0,
            driving: 0.0,
            spell: road.map_or(0.0, |road| road.driven_minutes),
            longest_spell: (0.0, place),
            rested: truck.hours().start - road.map_or(0.0, |road| road.worked_minutes),
            longest_work: Span::UNTIMED,
        };
        for (index, trip) in route.trips.iter().enumerate() {
            let who = format!("{who}, trip {}", index + 1);
            let under_way = truck.is_under_way(index);
            self.trip = Some(index);
            self.set_out(&who, trip, index, &mut progress);
            if trip.stops.is_empty() && !under_way {
                self.broke(Fleet, format!("{who}: has no stop"));
            }
            if let Some(most) = truck.max_stops.filter(|&most| trip.stops.len() > most as usize) {
                let stops = counted(trip.stops.len(), "stop");
                self.broke(Fleet, format!("{who}: makes {stops}, but max_stops is {most}"));
            }
            trip.stops.iter().for_each(|stop| self.call(&who, stop, &mut progress));
            self.place = None;
            let next_depot = route.trips.get(index + 1).map_or(truck.home, |next| next.depot);
            self.leg(&who, problem.depot_place(next_depot), Some(trip.return_time), &mut progress);
            self.cargo(&who, truck, trip, under_way);
        }
        (self.trip, self.place) = (None, None);
        // A truck on the road may always drive straight home.
        if route.stops().next().is_some() && progress.time.is_finite() {
            self.working_day(&who, &progress);
            self.driving(&who, &progress);
            self.unbroken_work(&who, &progress);
        }
        self.stated(&format!("{who}: the distance"), route.distance, progress.length, 0.0);
        (progress.length, progress.time - progress.began)
    }

    /// Brings the day to a trip's departure.
    fn set_out(&mut self, who: &str, trip: &Trip, index: usize, progress: &mut Progress) {
        let (problem, under_way) = (self.problem, progress.truck.is_under_way(index));
        let loading = if under_way { 0.0 } else { problem.depots[trip.depot].loading_minutes };
        if index == 0 && !under_way {
            let depot = problem.depot_place(trip.depot);
            // It leaves home just in time.
            let there = trip.rest.map_or(trip.departure - loading, |rest| rest.start);
            progress.began = there - problem.duration(progress.place, depot);
            progress.rested = progress.began;
            self.leg(who, depot, None, progress);
        }
        if let Some(rest) = trip.rest {
            self.rest(who, rest, progress);
        }
        let ready = progress.time + loading;
        if ready.is_finite() && trip.departure + GRACE < ready {
            let (departure, ready) = (moment(trip.departure), moment(ready));
            self.broke(Hours, format!("{who}: departs at {departure}, but is not ready before {ready}"));
        }
        let (begins, windows) = (trip.departure - loading, &problem.terminal(trip.depot).windows);
        let is_open = windows.is_empty()
            || windows.iter().any(|it| (it.start - GRACE..=it.end + GRACE).contains(&begins));
        if !under_way && !is_open && begins.is_finite() {
            let (depot, hours) = (problem.depot_label(trip.depot), opening_hours(windows));
            self.broke(
                Depot,
                format!("{who}: begins to load at {}, but {depot} loads only {hours}", moment(begins)),
            );
        }
        progress.time = trip.departure;
    }

    fn call(&mut self, who: &str, stop: &Stop, progress: &mut Progress) {
        let station = &self.problem.places[stop.station];
        self.place = Some(stop.station);
        self.leg(who, stop.station, Some(stop.arrival), progress);
        let rest_first = stop.rest.filter(|rest| rest.start <= progress.time + GRACE);
        if let Some(rest) = rest_first {
            self.rest(who, rest, progress);
        }
        let closing = station.hours().end;
        if let Some(lateness) = lateness(progress.time, closing) {
            self.broke(
                Window,
                format!(
                    "{who}: {} {} at {}, {lateness} after its {}window closes at {}",
                    if rest_first.is_some() { "ends its break at" } else { "reaches" },
                    place_label(station),
                    moment(progress.time),
                    if station.windows.len() > 1 { "last " } else { "" },
                    moment(closing)
                ),
            );
        }
        if !station.admits(progress.kind) {
            self.broke(Access, format!("{who}: may not enter {}", place_label(station)));
        }
        let window = station.windows.iter().find(|window| progress.time <= window.end + GRACE);
        progress.time = progress.time.max(window.map_or(0.0, |window| window.start))
            + station.service_minutes
            + progress.truck.pumping_minutes(stop.quantity());
        if let Some(rest) = stop.rest.filter(|_| rest_first.is_none()) {
            self.rest(who, rest, progress);
        }
    }

    fn rest(&mut self, who: &str, rest: Span, progress: &mut Progress) {
        let place = place_label(&self.problem.places[progress.place]);
        if progress.time.is_finite() && rest.start + GRACE < progress.time {
            let (start, free) = (moment(rest.start), moment(progress.time));
            self.broke(
                Hours,
                format!("{who}: the break at {place} begins at {start}, but the driver is busy until {free}"),
            );
        }
        let least = progress.truck.breaks.length();
        if rest.end - rest.start + GRACE < least {
            let (length, least) = (number(rest.end - rest.start, 2), number(least, 2));
            self.broke(
                Hours,
                format!("{who}: the break at {place} lasts {length} min, but break_minutes is {least}"),
            );
        }
        progress.longest_work = progress.longest_work_until(rest.start);
        (progress.time, progress.spell, progress.rested) = (rest.end, 0.0, rest.end);
    }

    /// Drives on to the place `to`, which the plan may say is reached at `stated`.
    fn leg(&mut self, who: &str, to: usize, stated: Option<f64>, progress: &mut Progress) {
        let (problem, from) = (self.problem, progress.place);
        let (distance, duration) = (problem.distance(from, to), problem.duration(from, to));
        progress.place = to;
        progress.length += distance;
        for minutes in [&mut progress.time, &mut progress.driving, &mut progress.spell] {
            *minutes += duration;
        }
        if duration > 0.0 && progress.spell > progress.longest_spell.0 {
            progress.longest_spell = (progress.spell, to);
        }
        let name = |place: usize| place_label(&problem.places[place]);
        let is_wrong = |stated: &f64| stated.is_nan() || (stated - progress.time).abs() > MISPRINT;
        if !(distance + duration).is_finite() {
            self.broke(Road, format!("{who}: no road leads from {} to {}", name(from), name(to)));
        } else if let Some(stated) = stated.filter(|stated| progress.time.is_finite() && is_wrong(stated)) {
            let (stated, real) = (moment(stated), moment(progress.time));
            self.broke(
                Misstated,
                format!("{who}: the arrival at {} is given as {stated}, but is {real}", name(to)),
            );
        }
    }

    fn working_day(&mut self, who: &str, &Progress { truck, began, time: ended, .. }: &Progress) {
        if let Some(lateness) = lateness(ended, truck.hours().end) {
            let end = moment(truck.hours().end);
            self.broke(
                Hours,
                format!("{who} returns at {}, {lateness} after its shift ends at {end}", moment(ended)),
            );
        }
        let most = truck.max_minutes.unwrap_or(f64::INFINITY);
        if let Some(overtime) = lateness(ended - began, most) {
            let (worked, most) = (number(ended - began, 2), number(most, 2));
            self.broke(
                Hours,
                format!("{who} works {worked} min, {overtime} more than its max_minutes of {most}"),
            );
        }
    }

    fn unbroken_work(&mut self, who: &str, progress: &Progress) {
        let Span { start, end } = progress.longest_work_until(progress.time);
        let most = progress.truck.breaks.after_work_minutes.unwrap_or(f64::INFINITY);
        if let Some(excess) = lateness(end - start, most) {
            let (worked, most) = (number(end - start, 2), number(most, 2));
            self.broke(Hours, format!(
                "{who} has worked {worked} min without a break by {}, {excess} more than its break_after_work_minutes of {most}", moment(end)
            ));
        }
    }

    fn driving(
        &mut self,
        who: &str,
        &Progress { truck, driving, longest_spell: (spell, place), .. }: &Progress,
    ) {
        let most = truck.max_driving_minutes.unwrap_or(f64::INFINITY);
        if let Some(excess) = lateness(driving, most) {
            let (driving, most) = (number(driving, 2), number(most, 2));
            self.broke(
                Hours,
                format!("{who} drives {driving} min, {excess} more than its max_driving_minutes of {most}"),
            );
        }
        let most = truck.breaks.after_minutes.unwrap_or(f64::INFINITY);
        if let Some(excess) = lateness(spell, most) {
            let (spell, most, place) =
                (number(spell, 2), number(most, 2), place_label(&self.problem.places[place]));
            self.broke(Hours, format!(
                "{who} has driven {spell} min without a break when it reaches {place}, {excess} more than its break_after_minutes of {most}"
            ));
        }
    }
}

/// By how much a time passes its limit, if it does. No time is known beyond a missing road.
fn lateness(time: f64, limit: f64) -> Option<String> {
    (time.is_finite() && time > limit + GRACE).then(|| format!("{} min", number(time - limit, 2)))
}

/// A time on the clock, and in the minutes that the files hold.
fn moment(minutes: f64) -> String {
    let exact = format!("minute {}", number(minutes, 2));
    if minutes < 0.0 { exact } else { format!("{} ({exact})", clock(minutes)) }
}
