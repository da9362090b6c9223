//! Turns routes that were put together without a check into ones that an education can start from.
//!
//! It goes one trip, truck or station at a time, so that a step stays short however hard the loading is.

use super::{Aim, Education};
use crate::model::{DEPOT, Reason};
use crate::routes::Routes;
use crate::slices::Access;

/// Loose trips are dealt out in so many passes, the longest first.
const PASSES: u8 = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Each trip keeps the rules by itself.
    Mend,
    /// Each trip has a truck.
    Deal {
        pass: u8,
    },
    /// With several depots, trucks trade what they were dealt, so that a trip ends near where the next begins.
    Trade,
    /// Each truck's day is possible and, unless lateness has a price, in time.
    Shed,
    /// No order is served in part.
    Parts,
    Order {
        lenient: bool,
    },
    Insert {
        lenient: bool,
    },
    /// No truck is idle.
    Dismiss,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Completion {
    stage: Stage,
    /// How many trips, trucks or stations the stage has yet to see to. It takes them from the end.
    left: usize,
    /// What comes once nothing needs mending.
    sequel: Stage,
    has_changed: bool,
    has_dealt: bool,
}

impl Completion {
    /// Without `inserts`, the pool is left as it is.
    pub fn new(routes: &mut Routes, inserts: bool) -> Self {
        let rules = routes.instance.rules;
        routes.commit();
        if rules.floats {
            routes.count_vacancies();
        }
        let lenient = rules.can_be_too_empty || rules.missing_roads;
        let sequel = if inserts { Stage::Order { lenient } } else { Stage::Dismiss };
        Self {
            stage: Stage::Mend,
            left: routes.open_trips().len(),
            sequel,
            has_changed: false,
            has_dealt: false,
        }
    }

    pub fn finish(mut self, education: &mut Education, routes: &mut Routes, keys: &mut [i64]) {
        while !self.advance(education, routes, keys) {}
    }

    /// Does a little. True when all is done.
    #[inline(never)]
    pub fn advance(&mut self, education: &mut Education, routes: &mut Routes, keys: &mut [i64]) -> bool {
        routes.effort = 0;
        let Some(index) = self.left.checked_sub(1) else { return self.next_stage(routes) };
        self.left = index;
        let (is_soft, floats) = (education.aim == Aim::PricedCost, routes.instance.rules.floats);
        let (trip, truck) = (routes.open_trips().get(index).copied().unwrap_or(0), index as u16 + 1);
        match self.stage {
            Stage::Mend if trip == 0 => {}
            Stage::Mend => routes.mend_into_pool(trip, is_soft && !floats),
            Stage::Deal { pass } => {
                let shortest = i64::from(routes.instance.models.trip_time) * i64::from(pass) / 2;
                let is_due = trip != 0 && i64::from(routes.roster.summary(trip).time.busy) >= shortest;
                if is_due && routes.trip(trip).truck == 0 {
                    self.has_dealt = true;
                    if !education.careful(routes, keys).deal(trip) {
                        self.left += 1;
                        routes.evict(routes.trip(trip).last, false);
                    }
                }
            }
            Stage::Trade | Stage::Shed if truck > routes.roster.trucks => {}
            Stage::Trade => self.left += usize::from(education.careful(routes, keys).relieve(truck)),
            Stage::Shed => {
                routes.reappraise(truck);
                let day = routes.roster.duty(truck).appraisal;
                if day.is_impossible() || (day.lateness > 0 && !is_soft) {
                    self.left += usize::from(shed(truck, education, routes, keys));
                }
            }
            Stage::Parts => {
                let (problem, station) = (routes.instance.problem, routes.pool.stations().at(index));
                if let Some(part) = problem.parts(station).find(|&part| routes.stop(part).trip != 0) {
                    (self.left, self.has_changed) = (index + 1, true);
                    routes.evict(part, is_soft && !floats);
                }
            }
            Stage::Order { .. } => {
                // Lateness would serve a station that can never be in time, and then never go away.
                let instance = routes.instance;
                let is_hopeless =
                    |station| is_soft && floats && instance.reason(station) == Reason::OutOfTime;
                routes.pool.set_aside(is_hopeless);
                education.careful(routes, keys).order_pool();
            }
            Stage::Insert { lenient } => {
                let station = routes.pool.stations().at(index);
                self.has_changed |= education.careful(routes, keys).insert_from_pool(station, lenient);
            }
            Stage::Dismiss => routes.dismiss_if_idle(truck),
        }
        routes.commit();
        routes.effort += 1;
        false
    }

    fn next_stage(&mut self, routes: &mut Routes) -> bool {
        let rules = routes.instance.rules;
        let has_trucks = rules.floats && !routes.roster.is_drafting;
        self.stage = match self.stage {
            Stage::Mend => Stage::Deal { pass: PASSES - 1 },
            Stage::Deal { pass: 0 } if core::mem::take(&mut self.has_dealt) && rules.depots => Stage::Trade,
            Stage::Deal { pass: 0 } | Stage::Trade => Stage::Shed,
            Stage::Deal { pass } => Stage::Deal { pass: pass - 1 },
            Stage::Shed => Stage::Parts,
            Stage::Parts if core::mem::take(&mut self.has_changed) => Stage::Shed,
            Stage::Parts => self.sequel,
            Stage::Order { lenient } => Stage::Insert { lenient },
            Stage::Insert { lenient } => {
                self.sequel = if lenient { Stage::Order { lenient: false } } else { Stage::Dismiss };
                if core::mem::take(&mut self.has_changed) { Stage::Mend } else { self.sequel }
            }
            Stage::Dismiss => return true,
        };
        self.left = match self.stage {
            Stage::Mend => routes.open_trips().len(),
            Stage::Deal { .. } if has_trucks => routes.open_trips().len(),
            Stage::Trade | Stage::Shed | Stage::Dismiss if has_trucks => routes.roster.trucks.into(),
            Stage::Parts if rules.parts => routes.pool.stations().len(),
            Stage::Order { .. } => usize::from(!routes.pool.is_empty()),
            Stage::Insert { .. } => routes.pool.stations().len(),
            _ => 0,
        };
        false
    }
}

/// Takes some work from a truck that cannot do it all: for another truck, or else its least urgent and
/// smallest order. False if it has none.
fn shed(truck: u16, education: &mut Education, routes: &mut Routes, keys: &mut [i64]) -> bool {
    if education.careful(routes, keys).relieve(truck) {
        return true;
    }
    let claim = |&station: &u16| {
        let order = routes.instance.problem.station(station);
        (routes.instance.is_bound(station), order.urgency(), order.total)
    };
    let stops = routes.trips_of(truck).flat_map(|trip| routes.stops_of(trip));
    let station = stops.min_by_key(claim).unwrap_or(DEPOT);
    if station != DEPOT {
        routes.evict(station, false);
    }
    station != DEPOT
}
