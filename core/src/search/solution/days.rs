//! What a truck's day comes to, as it is or with a trip taken out or put in.

use super::{Approach, Breach, Demand, Flag, Freight, Solution};
use crate::day::{DurationSegment, Estimate, Evaluation, TripSummary, Walk};
use crate::model::{Cost, Feature, NEVER, NO_KIND, NO_ROAD, Quantity, Time, Truck};
use crate::support::slices::{Access, divide};

/// A trip as it would be in some day.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Candidate {
    /// The trip whose stops it has, or 0, and one more stop, or 0.
    pub trip: u16,
    pub more: u16,
    pub summary: TripSummary,
    pub load: Quantity,
    /// Known only where depots differ in their stock.
    pub products: u16,
}

impl Candidate {
    #[inline]
    pub fn freight(&self) -> Freight {
        Freight { trip: self.trip, more: self.more, products: self.products }
    }
}

/// A day on a kind of truck: the trips from `first` on, less one, and with a candidate behind `after` or else first.
#[derive(Debug, Clone, Copy)]
pub(crate) struct DayEdit<'a> {
    pub kind: u16,
    pub first: u16,
    pub without: u16,
    pub candidate: Option<&'a Candidate>,
    pub after: u16,
}

/// How closely days are evaluated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Precision {
    Estimate,
    Exact,
}

impl Solution<'_> {
    /// The day that begins with this trip, as it is.
    #[inline]
    pub fn day(&self, first: u16) -> DayEdit<'static> {
        DayEdit { kind: self.trip(first).kind, first, without: 0, candidate: None, after: 0 }
    }

    /// A trip as it is, on any kind of truck.
    #[inline]
    pub fn candidate(&self, trip: u16, kind: u16) -> Candidate {
        let summary = self.summary_on(trip, self.instance.problem.truck(kind));
        Candidate {
            trip,
            more: 0,
            summary,
            load: self.trip(trip).load,
            products: self.freight(trip, &Demand::NONE).products,
        }
    }

    /// The cost and the lateness of a day as it is.
    #[inline]
    pub fn present(&self, first: u16) -> (Cost, Time) {
        let slot = self.trip(first);
        if slot.is(Flag::Evaluated) { (slot.day_cost, slot.lateness) } else { (self.least_cost(first), 0) }
    }

    /// A bound from below on a day, and whether it is exact. Trips that come to follow another get the depot that
    /// assigning them would give them.
    #[inline(never)]
    pub fn estimate(&mut self, edit: &DayEdit) -> (Evaluation, bool) {
        let (problem, truck) = (&self.instance.problem, self.instance.problem.truck(edit.kind));
        if self.instance.has_simple_days() && !problem.uses(Feature::Depots) {
            // The day is its candidate, or its only trip, or nothing.
            let present = (edit.first != edit.without).then(|| self.trip(edit.first).distance);
            let distance = edit.candidate.map(|candidate| candidate.summary.distance).or(present);
            let cost = distance.map_or(0, |distance| truck.fixed_cost + Cost::from(truck.rate) * distance);
            return (Evaluation { cost, ..Evaluation::default() }, true);
        }
        let (mut estimate, mut extras) = (Estimate::new(problem, truck), Extras::NONE);
        let (mut candidate, mut coming, mut previous) = (edit.candidate, edit.first, 0);
        let is_in_place =
            candidate.is_some_and(|candidate| candidate.trip == edit.without && candidate.more != 0);
        let (mut from, mut follows_another, mut depots_tried) = (problem.first_place(truck), false, 0);
        loop {
            let (mut trip, is_candidate) = match candidate.take_if(|_| previous == edit.after) {
                Some(candidate) => (*candidate, true),
                None if coming == 0 => break,
                None => {
                    let trip = coming;
                    coming = self.trip(trip).next;
                    if trip == edit.without {
                        follows_another = true;
                        continue;
                    }
                    previous = trip;
                    (
                        Candidate {
                            trip,
                            more: 0,
                            summary: self.summary(trip),
                            load: self.trip(trip).load,
                            products: 0,
                        },
                        false,
                    )
                }
            };
            if problem.uses(Feature::Depots) && (is_candidate || follows_another) && !is_in_place {
                let freight =
                    if is_candidate { trip.freight() } else { self.freight(trip.trip, &Demand::NONE) };
                trip.summary = self.at_best_depot(trip.summary, truck, (from, estimate.ready()), freight);
                depots_tried += truck.terminals().count_ones();
            }
            estimate.add(&trip.summary);
            self.add_extras(&mut extras, edit.kind, &trip);
            (from, follows_another) = (trip.summary.last_place(), is_candidate);
        }
        let (day, is_exact) =
            if extras.trips == 0 { (Evaluation::default(), true) } else { estimate.finish() };
        self.effort += 1 + u32::from(extras.trips) + depots_tried;
        (self.with_extras(day, &extras, edit.kind), is_exact)
    }

    #[inline(never)]
    fn walk(&mut self, first: u16) -> Evaluation {
        let (orders, kind, mut extras) = (self.orders(), self.trip(first).kind, Extras::NONE);
        let mut walk = Walk::new(orders.problem, self.truck(first), 0);
        for trip in self.trips_from(first) {
            let slot = self.trip(trip);
            // Proving that a trip has no packing can take very long.
            match slot.is(Flag::Fits) || !Feature::Compartments.is_built() {
                true => walk.trip(&orders, slot.depot(), self.stops_of(trip)),
                false => walk.unpacked_trip(&orders, slot.depot(), self.stops_of(trip)),
            }
            self.add_extras(&mut extras, kind, &self.candidate(trip, kind));
        }
        let (day, effort) = (walk.finish().0, walk.effort);
        self.effort = self.effort.saturating_add(2 * effort);
        self.with_extras(day, &extras, kind)
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn add_extras(&self, extras: &mut Extras, kind: u16, trip: &Candidate) {
        let problem = &self.instance.problem;
        if extras.trips == 0 {
            extras.first_origin = trip.summary.origin;
        }
        (extras.trips, extras.lightest) = (extras.trips + 1, extras.lightest.min(trip.load));
        if self.has_racks() {
            extras.premiums += self.premium_of(trip);
        }
        if problem.uses(Feature::OnTheRoad) && problem.terms.change_cost > 0 {
            let has_moved = |&stop: &u16| ![NO_KIND, kind].contains(&problem.station(stop).usual_kind);
            extras.changes += self.stops_of(trip.trip).chain([trip.more]).filter(has_moved).count() as i64;
        }
    }

    /// The premium on a candidate's load.
    #[inline(never)]
    pub fn premium_of(&self, candidate: &Candidate) -> Cost {
        self.premium(candidate.trip, &self.demand(candidate.more), candidate.summary.depot)
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn with_extras(&self, mut day: Evaluation, extras: &Extras, kind: u16) -> Evaluation {
        let (problem, fleet) = (&self.instance.problem, &self.instance.fleet);
        let (truck, time, mut lateness) = (problem.truck(kind), i64::from(fleet.trip_time), 0);
        if problem.uses(Feature::Reloads) && extras.trips > truck.max_trips {
            // A trip too many counts as lateness, and as less the lighter it is, so that it can dwindle away.
            let share = divide(
                time * i64::from(extras.lightest.min(fleet.largest_volume)),
                fleet.largest_volume.into(),
            );
            lateness += i64::from(extras.trips - truck.max_trips) * time - time / 2 + share;
        }
        if self.instance.problem.uses(Feature::MissingRoads)
            && extras.trips > 0
            && problem.travel.distance(problem.first_place(truck), extras.first_origin) == NO_ROAD
        {
            lateness += time;
        }
        day.cost += extras.changes * problem.terms.change_cost + extras.premiums;
        day.lateness = (i64::from(day.lateness) + lateness).min(NEVER.into()) as Time;
        day
    }

    /// The least that a trip is late on any truck of a class.
    #[inline]
    pub fn least_lateness(&self, kind: u16, trip: &TripSummary) -> Time {
        let (problem, class) = (&self.instance.problem, self.instance.fleet.class(kind));
        let Some(depot) = trip.depot.filter(|_| problem.is_timed()) else { return trip.time.warp };
        let day = match DurationSegment::service((class.start, NEVER), 0) {
            start if problem.has_depot_hours() => {
                start.then(0, DurationSegment::loading(problem, depot)).then(0, trip.time)
            }
            start => start.then(problem.loading_time(depot), trip.time),
        };
        let day = day.then(0, DurationSegment { latest: class.end, ..DurationSegment::EMPTY });
        (day.warp + (day.duration() - class.span).max(0)).min(NEVER)
    }

    /// What the totals count for a day that is not evaluated: its truck's fixed cost and its trips' own.
    #[inline]
    fn least_cost(&self, first: u16) -> Cost {
        let fixed_cost = if self.trip(first).is(Flag::Assigned) { self.truck(first).fixed_cost } else { 0 };
        self.trips_from(first).fold(fixed_cost, |cost, trip| cost + self.trip_cost(trip))
    }

    /// Takes the evaluation of a trip's day out of the totals, before the day changes.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(super) fn outdate_day(&mut self, trip: u16) {
        if !self.instance.has_simple_days() {
            self.forget_evaluation(self.day_of(trip));
        }
    }

    #[inline(never)]
    fn forget_evaluation(&mut self, first: u16) {
        if self.trip(first).is(Flag::Evaluated) {
            self.totals.cost += self.least_cost(first) - self.trip(first).day_cost;
            self.totals.add(Breach::Lateness, self.trip(first).lateness, -1);
            self.edit_trip(first, |slot| {
                (slot.day_cost, slot.lateness) = (0, 0);
                slot.set(Flag::Evaluated, false);
                slot.set(Flag::Exact, false);
            });
        }
    }

    /// Brings the totals up to date with every trip and every day that has changed.
    #[inline]
    pub fn evaluate(&mut self, precision: Precision) {
        self.refresh();
        let mut index = 0;
        while let Some(trip) = self.changed_trip(index).filter(|_| !self.instance.has_simple_days()) {
            self.evaluate_day(trip, precision);
            index += 1;
        }
    }

    /// The same for the day that a trip begins, if it begins one. A trip without a truck is a day of its own.
    #[inline]
    pub fn evaluate_day(&mut self, first: u16, precision: Precision) {
        let slot = self.trip(first);
        let is_known = slot.is(if precision == Precision::Exact { Flag::Exact } else { Flag::Evaluated });
        if slot.is_open() && slot.previous == 0 && !is_known && !self.instance.has_simple_days() {
            self.evaluate_afresh(first, precision);
        }
    }

    #[inline(never)]
    fn evaluate_afresh(&mut self, first: u16, precision: Precision) {
        let slot = *self.trip(first);
        let (mut day, mut is_exact) = (Evaluation::default(), false);
        if !slot.is(Flag::Assigned) {
            (day.cost, day.lateness, is_exact) =
                (self.trip_cost(first), self.least_lateness(slot.kind, &self.summary(first)), true);
        } else if !slot.is(Flag::Evaluated) {
            (day, is_exact) = self.estimate(&self.day(first));
        }
        let has_choices =
            Feature::Drivers.is_built() || Feature::Windows.is_built() || Feature::Compartments.is_built();
        if has_choices && !is_exact && precision == Precision::Exact {
            (day, is_exact) = (self.walk(first), true);
        }
        self.forget_evaluation(first);
        self.totals.cost += day.cost - self.least_cost(first);
        self.totals.add(Breach::Lateness, day.lateness, 1);
        self.edit_trip(first, |slot| {
            (slot.day_cost, slot.lateness) = (day.cost, day.lateness);
            slot.set(Flag::Evaluated, true);
            slot.set(Flag::Exact, is_exact);
        });
    }

    /// Makes this a draft, in which trips pay a rent and need no trucks, or ends that. The days must then be evaluated.
    pub fn set_draft(&mut self, is_draft: bool) {
        if !Feature::Reloads.is_built() {
            return;
        }
        let rebook = |solution: &mut Self, sign: i32| {
            for trip in 1..=solution.totals.highest_trip {
                if solution.trip(trip).is_open() && !solution.trip(trip).is(Flag::Stale) {
                    solution.outdate_day(trip);
                    solution.book(trip, sign);
                }
            }
            solution.book_overbooking(sign);
        };
        rebook(self, -1);
        self.is_draft = is_draft;
        rebook(self, 1);
    }

    /// How many trips a day has, and how much longer they could be at best.
    #[inline]
    pub fn workload(&self, first: u16) -> (u16, i64) {
        let span = i64::from(self.truck(first).span());
        self.trips_from(first)
            .fold((0, span), |(trips, spare), trip| (trips + 1, spare - self.hours_of(trip)))
    }

    /// The distance of a trip on a truck, and how much of that truck's hours it takes up, with its shares of the breaks
    /// and of the way from and to home. If the driving runs out before the hours do, it counts instead.
    pub fn share_of_day(&self, trip: &TripSummary, truck: &Truck, freight: Freight) -> (i64, i64) {
        let problem = &self.instance.problem;
        let loading = trip.depot.map_or(0, |depot| problem.loading_time(depot));
        let (mut distance, mut driving, mut time) =
            (trip.distance, i64::from(trip.driving), i64::from(trip.time.duration() + loading));
        if problem.uses(Feature::Depots) {
            let home = problem.home(truck);
            let origin = problem
                .terms
                .depot(self.best_depot(truck, Approach::first(truck, Some(home), trip.first), freight, None))
                .place;
            let legs = [
                (home, origin, 1),
                (origin, trip.first, 1),
                (trip.last, home, 1),
                (trip.origin, trip.first, -1),
                (trip.last, trip.destination, -1),
            ];
            let more = |measure: usize| {
                let more: i64 = legs
                    .iter()
                    .map(|&(from, to, sign)| sign * i64::from(problem.leg(from, to).at(measure)))
                    .sum();
                divide(more, truck.max_trips.into())
            };
            (distance, driving, time) = (distance + more(0), driving + more(1), time + more(1));
        }
        if truck.takes_breaks() {
            let breaks = |time: i64, limit: Time| divide(time * i64::from(truck.break_time), limit.into());
            // The day's last stretch needs no break.
            time += breaks(driving, truck.break_after).max(breaks(time, truck.break_after_work)) * 3 / 4;
        }
        (
            distance,
            time.max(divide(driving * i64::from(truck.span()), truck.max_driving.into()))
                .clamp(0, NEVER.into()),
        )
    }

    /// The time that a trip takes up in any day, with its loading. Trip 0 takes none.
    #[inline]
    pub fn hours_of(&self, trip: u16) -> i64 {
        let slot = self.trips.at(trip);
        let loading =
            slot.depot().filter(|_| trip != 0).map_or(0, |depot| self.instance.problem.loading_time(depot));
        (slot.time.busy + loading).into()
    }
}

/// What the search counts against a day, besides what the evaluator finds.
struct Extras {
    trips: u16,
    lightest: Quantity,
    /// The stops that an earlier plan gave to another truck.
    changes: i64,
    premiums: Cost,
    first_origin: u16,
}

impl Extras {
    const NONE: Self = Self { trips: 0, lightest: Quantity::MAX, changes: 0, premiums: 0, first_origin: 0 };
}
