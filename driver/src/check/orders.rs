//! The rules of orders: each tank gets what it ordered, and nothing else.

use std::collections::BTreeMap;

use super::BrokenRule::*;
use super::{Checker, exceeds};
use crate::plan::{Drop, Plan, Route, Stop, Trip};
use crate::problem::{Place, place_label};

impl Checker<'_> {
    /// One visit. The visits of a split order are added up for the whole plan.
    pub(super) fn delivery(&mut self, who: &str, stop: &Stop) {
        let station = &self.problem.places[stop.station];
        self.place = Some(stop.station);
        for drop in stop.drops.iter().filter(|drop| drop.quantity.is_nan() || drop.quantity <= 0.0) {
            let (what, station) = (self.amount(drop.product, drop.quantity), place_label(station));
            self.broke(Order, format!("{who}: drops {what} at {station}, but a drop must be more than 0"));
        }
        if !station.may_split() {
            self.order(&format!("{who}: gives"), station, &stop.drops.iter().collect::<Vec<_>>());
        }
        self.empty_handed(who, stop);
    }

    /// A stop that brings nothing, where no minimum shows that up.
    pub(super) fn empty_handed(&mut self, who: &str, stop: &Stop) {
        let station = &self.problem.places[stop.station];
        self.place = Some(stop.station);
        let may_go_short = station.is_optional() || (station.may_split() && !station.order.is_empty());
        if stop.drops.is_empty() && !station.visit && may_go_short {
            self.broke(Order, format!("{who}: stops at {}, but brings it nothing", place_label(station)));
        }
    }

    pub(super) fn split_orders(&mut self, plan: &Plan) {
        let places = &self.problem.places;
        let mut received = BTreeMap::<usize, Vec<&Drop>>::new();
        for stop in plan.routes.iter().flat_map(Route::stops).filter(|stop| places[stop.station].may_split())
        {
            received.entry(stop.station).or_default().extend(&stop.drops);
        }
        for (station, drops) in received {
            self.place = Some(station);
            let mut place = places[station].clone();
            if self.is_cut_short(plan, station) {
                place.visit = true;
                place.order.iter_mut().for_each(|line| line.min = 0.0);
            }
            self.order("in all, the plan gives", &place, &drops);
        }
    }

    /// Whether a split order is left out but for some visits, which is allowed once one is under way or locked.
    pub(super) fn is_cut_short(&self, plan: &Plan, station: usize) -> bool {
        let is_fixed = |route: &Route| {
            let road = self.problem.trucks[route.truck].on_the_road.as_ref();
            let is_locked = |(index, trip): (usize, &Trip)| {
                plan.locks.holds(route.truck_id(), index) && trip.stops.iter().any(|it| it.station == station)
            };
            road.is_some_and(|it| it.keeps_next_stop && it.start == station)
                || route.trips.iter().enumerate().any(is_locked)
        };
        plan.unserved.iter().filter(|it| it.station == station).count() == 1
            && plan.routes.iter().any(is_fixed)
    }

    fn order(&mut self, giving: &str, station: &Place, drops: &[&Drop]) {
        let mut given: BTreeMap<_, f64> =
            station.order.iter().map(|line| ((line.product, &line.tank), 0.0)).collect();
        for drop in drops {
            *given.entry((drop.product, &drop.tank)).or_default() += drop.quantity;
        }
        let (total, name) = (given.values().sum(), place_label(station));
        for ((product, tank), quantity) in given {
            let line = station.order.iter().find(|line| (line.product, &line.tank) == (product, tank));
            let (least, most) = line.map_or((0.0, 0.0), |line| (line.min, line.max));
            if exceeds(least, quantity) || exceeds(quantity, most) {
                let ordered = match line {
                    None if tank.is_none() && station.most_of(product) > 0.0 => {
                        "it for named tanks".to_owned()
                    }
                    None => "none".to_owned(),
                    Some(_) if least == most => self.units.quantity(most),
                    Some(_) => {
                        format!("{} to {}", self.units.bare_quantity(least), self.units.quantity(most))
                    }
                };
                let tank = tank.as_ref().map_or_else(String::new, |tank| format!("tank {tank} of "));
                let what = self.amount(product, quantity);
                self.broke(Order, format!("{giving} {what} to {tank}{name}, which ordered {ordered}"));
            }
        }
        let tenth = station.most_in_all() / 10.0;
        if station.is_optional() && !drops.is_empty() && exceeds(tenth, total) {
            let (total, tenth) = (self.units.quantity(total), self.units.quantity(tenth));
            self.broke(Order, format!(
                "{giving} only {total} to {name}, which is worth a visit from {tenth}, a tenth of its order"
            ));
        }
    }
}
