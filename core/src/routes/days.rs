//! Where trips float: what a truck's day is worth, as it is or with a trip taken out or put in.

use super::{Routes, follow};
use crate::day::{self, Appraisal, Estimate, Haul, TripSummary, Walk};
use crate::model::{DEPOT, NEVER, NO_KIND, NO_ROAD, Quantity, Time, Truck};
use crate::segment::DurationSegment;
use crate::slices::{Access, divide};
use crate::slots::Flag;

/// A trip as it would be on a model of truck.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Guest {
    pub trip: u16,
    pub haul: Haul,
    pub load: Quantity,
}

/// A day: the chain of trips from `first`, less one, and with a guest behind `before` or, if that is 0, first.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Edit<'a> {
    pub kind: u16,
    pub first: u16,
    pub without: u16,
    pub guest: Option<&'a Guest>,
    pub before: u16,
}

impl Routes<'_> {
    /// A truck's day as it is.
    #[inline]
    pub fn day_of(&self, truck: u16) -> Edit<'static> {
        let duty = self.roster.duty(truck);
        Edit { kind: duty.kind, first: duty.first, without: 0, guest: None, before: 0 }
    }

    /// Brings a trip's summary up to date. False if the trip misses a window however it is timed.
    pub fn summarise(&mut self, trip: u16) -> bool {
        let summary = self.summary_on(trip, self.truck(trip));
        self.roster.set_summary(trip, summary);
        self.trips.edit(trip, |slot| slot.set(Flag::Timed, true));
        self.stir(self.trip(trip).truck);
        !summary.time.is_late()
    }

    fn summary_on(&mut self, trip: u16, truck: &Truck) -> TripSummary {
        let (instance, slot, mut effort) = (&self.instance, self.trip(trip), self.effort);
        let (mut summary, mut here) = (TripSummary::new(instance, slot.is(Flag::UnderWay)), DEPOT);
        if instance.rules.timed {
            let (problem, stops) = (&instance.problem, self.stops_of(trip));
            day::least_pumped(
                problem,
                truck,
                slot.is(Flag::UnderWay),
                stops,
                &mut effort,
                |station, quantity| {
                    let stop = DurationSegment::stop(problem.station(station), truck, quantity);
                    summary.call(instance, (slot.origin, here), station, stop);
                    here = station;
                },
            );
            summary.finish(instance, slot.place_before(here));
        }
        self.effort = effort + u32::from(slot.length);
        summary
    }

    #[inline(always)]
    pub fn haul(&self, trip: u16) -> Haul {
        let (slot, depots) = (self.trip(trip), self.instance.rules.depots);
        Haul {
            summary: self.roster.summary(trip),
            distance: self.hauled_distance(trip),
            first: slot.first,
            last: slot.last,
            products: if depots { self.products_of(trip) } else { 0 },
            under_way: slot.is(Flag::UnderWay),
        }
    }

    /// Over the same stretch as a trip's summary.
    #[inline(always)]
    pub(super) fn hauled_distance(&self, trip: u16) -> i64 {
        if self.instance.rules.depots { self.inner_distance(trip) } else { self.trip(trip).distance }
    }

    /// A trip whose summary is up to date, on a model of truck; `None` if that cannot make it.
    #[inline]
    pub fn guest(&mut self, trip: u16, model: u16) -> Option<Guest> {
        if model == self.trip(trip).kind {
            return Some(Guest { trip, haul: self.haul(trip), load: self.loads.at(trip) });
        }
        self.offending_stop(trip, model, false).map_or_else(|| self.timed_guest(trip, model), |_| None)
    }

    /// The same for any trip that is known to fit; `None` if it misses a window or the model's hours.
    #[inline]
    pub fn timed_guest(&mut self, trip: u16, model: u16) -> Option<Guest> {
        let summary = self.summary_on(trip, self.instance.problem.truck(model));
        let haul = Haul { summary, ..self.haul(trip) };
        let is_in_time = !summary.time.is_late()
            && (haul.under_way || self.instance.models.has_hours_for(model, summary.time));
        is_in_time.then_some(Guest { trip, haul, load: self.loads.at(trip) })
    }

    /// How many trips a truck has, and how much longer they could be at best.
    #[inline]
    pub fn workload(&self, truck: u16) -> (u16, i64) {
        let span = self.instance.problem.truck(self.roster.duty(truck).kind).span();
        let busy = |trip| i64::from(self.roster.summary(trip).time.busy);
        self.trips_of(truck).fold((0, span.into()), |(trips, spare), trip| (trips + 1, spare - busy(trip)))
    }

    /// Calls `visit` with each trip of a day, and the guest if it is that.
    #[inline(always)]
    fn visit_day(&self, edit: &Edit, mut visit: impl FnMut(u16, Option<&Guest>)) {
        let (mut previous, mut trips) = (0, follow(edit.first, |trip| self.trip(trip).after));
        let mut guest = edit.guest;
        loop {
            let (trip, guest) = match guest.take_if(|_| previous == edit.before) {
                Some(guest) => (guest.trip, Some(guest)),
                None => {
                    let Some(trip) = trips.next() else { return };
                    previous = trip;
                    if trip == edit.without {
                        continue;
                    }
                    (trip, None)
                }
            };
            visit(trip, guest);
        }
    }

    /// A bound from below, what of it is for changes and for trips too many, whether it is exact, and the
    /// number of trips.
    #[inline(never)]
    fn estimate(&self, edit: &Edit) -> (Appraisal, Appraisal, bool, u16) {
        let truck = self.instance.problem.truck(edit.kind);
        let (mut estimate, mut extras) = (Estimate::new(&self.instance, truck), Appraisal::default());
        let (mut trips, mut lightest, mut is_cut_off) = (0u16, Quantity::MAX, false);
        self.visit_day(edit, |trip, guest| {
            let haul = guest.map_or_else(|| self.haul(trip), |guest| guest.haul);
            estimate.add(&haul);
            trips += 1;
            lightest = lightest.min(guest.map_or(self.loads.at(trip), |guest| guest.load));
            extras.cost += self.change_charges(trip, edit.kind);
            is_cut_off |= haul.first == DEPOT && haul.distance == NO_ROAD.into();
        });
        if trips > truck.max_trips {
            extras.lateness = self.lateness_of_extra_trips(trips - truck.max_trips, lightest);
        }
        let (appraisal, is_exact) =
            if is_cut_off { (Appraisal::IMPOSSIBLE, true) } else { estimate.finish() };
        (with_extras(appraisal, extras), extras, is_exact, trips)
    }

    /// A trip too many counts as lateness, and as less the lighter it is, so that it can dwindle away.
    pub fn lateness_of_extra_trips(&self, count: u16, lightest: Quantity) -> Time {
        let models = &self.instance.models;
        let time = i64::from(models.trip_time);
        let share =
            divide(time * i64::from(lightest.min(models.largest_volume)), models.largest_volume.into());
        (i64::from(count) * time - time / 2 + share).min(NEVER.into()) as Time
    }

    /// The full verdict on a day, unless even its estimate is not `is_promising`.
    #[inline]
    pub fn appraise_if(
        &mut self,
        edit: &Edit,
        is_promising: impl Fn(Appraisal) -> bool,
    ) -> Option<Appraisal> {
        let (estimate, extras, is_exact, trips) = self.estimate(edit);
        self.effort += 2 + u32::from(trips) * self.effort_per_trip();
        if !is_promising(estimate) {
            return None;
        }
        Some(if is_exact { estimate } else { with_extras(self.walk(edit), extras) })
    }

    /// Brings the verdict on a truck's day up to date.
    pub fn reappraise(&mut self, truck: u16) {
        if self.roster.duty(truck).kind != NO_KIND {
            let appraisal = self.appraise_if(&self.day_of(truck), |_| true);
            self.set_appraisal(truck, appraisal.unwrap_or(Appraisal::IMPOSSIBLE));
        }
    }

    #[inline(never)]
    fn walk(&mut self, edit: &Edit) -> Appraisal {
        let (problem, mut effort) = (&self.instance.problem, self.effort);
        let truck = problem.truck(edit.kind);
        let mut walk = Walk::new(problem, truck, self.instance.rules.timed, 0);
        self.visit_day(edit, |trip, _| {
            let under_way = self.trip(trip).is(Flag::UnderWay);
            if !under_way {
                walk.load(self.products_of(trip));
            }
            day::least_pumped(
                problem,
                truck,
                under_way,
                self.stops_of(trip),
                &mut effort,
                |station, quantity| walk.call(station, quantity),
            );
        });
        let appraisal = walk.finish().appraisal;
        self.effort = effort.saturating_add(2 * walk.effort);
        appraisal
    }

    /// Gives a trip that floats to a model, between the depots that suit that.
    pub fn remodel(&mut self, trip: u16, model: u16) {
        if model != self.trip(trip).kind {
            self.retruck(trip, model);
        }
        if self.instance.rules.depots && self.trip(trip).truck == 0 {
            self.reroute(trip, self.ends_on(model, trip));
        }
    }

    /// Where a trip of a model would load and end, without knowing its truck's other trips.
    #[inline]
    pub fn likely_ends(&self, model: u16, (first, last): (u16, u16), products: u16) -> (u16, u16) {
        if !self.instance.rules.depots {
            return (DEPOT, DEPOT);
        }
        let (problem, truck) = (&self.instance.problem, self.instance.problem.truck(model));
        let (home, travel) = (problem.home(truck), &problem.travel);
        if truck.max_trips == 1 {
            return (self.nearest_terminal(truck, Some(home), first, products), home);
        }
        let places = day::terminals(problem, truck, 0).map(|(_, depot)| depot.place).chain([home]);
        let destination = places.min_by_key(|&place| travel.distance(last, place)).unwrap_or(home);
        (self.nearest_terminal(truck, None, first, products), destination)
    }

    /// The same for a trip as it is.
    #[inline]
    pub fn ends_on(&self, model: u16, trip: u16) -> (u16, u16) {
        self.likely_ends(model, (self.trip(trip).first, self.trip(trip).last), self.products_of(trip))
    }

    /// The `length` of a trip's legs from and to these ends, with its share of what it would add by being the
    /// first or the last of its truck's day.
    pub fn likely_legs(
        &self,
        trip: u16,
        truck: &Truck,
        ends: (u16, u16),
        length: &dyn Fn(u16, u16) -> i32,
    ) -> i64 {
        let (slot, home) = (self.trip(trip), self.instance.problem.home(truck));
        let legs = i64::from(length(ends.0, slot.first) + length(slot.last, ends.1));
        if !self.instance.rules.depots {
            return legs;
        }
        let origin = self.nearest_terminal(truck, Some(home), slot.first, self.products_of(trip));
        let from_home = length(home, origin) + length(origin, slot.first) + length(slot.last, home);
        legs + divide(i64::from(from_home) - legs, truck.max_trips.into())
    }

    /// How much of a truck's hours a trip between these ends takes up, with its share of the breaks, or of the
    /// driving if that runs out sooner.
    pub fn hours_taken(&self, trip: u16, summary: TripSummary, truck: &Truck, ends: (u16, u16)) -> i64 {
        let (problem, rules) = (&self.instance.problem, self.instance.rules);
        let (mut time, mut driving) = (i64::from(summary.time.duration()), i64::from(summary.driving));
        if rules.depots && rules.timed {
            let legs = self.likely_legs(trip, truck, ends, &|from, to| problem.travel.duration(from, to));
            time += legs + i64::from(problem.terms.depots[0].loading);
            driving += legs;
        }
        if truck.break_after < NEVER {
            // The day's last spell at the wheel needs no break.
            time += divide(driving * i64::from(truck.break_time), truck.break_after.into()) * 3 / 4;
        }
        time.max(divide(driving * i64::from(truck.span()), truck.max_driving.into())).min(NEVER.into())
    }

    fn nearest_terminal(&self, truck: &Truck, from: Option<u16>, to: u16, products: u16) -> u16 {
        let (problem, travel) = (&self.instance.problem, &self.instance.problem.travel);
        let way =
            |&place: &u16| from.map_or(0, |from| travel.distance(from, place)) + travel.distance(place, to);
        let places = day::terminals(problem, truck, products).map(|(_, depot)| depot.place);
        places.min_by_key(way).unwrap_or(problem.home(truck))
    }

    /// Lets each trip of a truck run between the depots that suit its day, so that insertions see true detours.
    pub(super) fn align_ends(&mut self, truck: u16) {
        let duty = self.roster.duty(truck);
        if duty.first == 0 {
            return;
        }
        let truck = self.instance.problem.truck(duty.kind);
        let (home, mut trip) = (self.instance.problem.home(truck), duty.first);
        let first = self.trip(trip).first;
        let mut origin = truck
            .start
            .unwrap_or_else(|| self.nearest_terminal(truck, Some(home), first, self.products_of(trip)));
        while trip != 0 {
            let slot = *self.trip(trip);
            let from = Some(if slot.length == 0 { origin } else { slot.last });
            let destination = match slot.after {
                0 => home,
                after => self.nearest_terminal(truck, from, self.trip(after).first, self.products_of(after)),
            };
            self.set_ends(trip, origin, destination);
            (trip, origin) = (slot.after, destination);
        }
    }
}

#[inline]
fn with_extras(day: Appraisal, extras: Appraisal) -> Appraisal {
    if day.is_impossible() {
        return day;
    }
    Appraisal { cost: day.cost + extras.cost, lateness: (day.lateness + extras.lateness).min(NEVER) }
}
