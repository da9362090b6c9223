//! What a plan means for the tanks that have gauges.

use std::collections::HashMap;

use super::{Drop, Plan, Route, Stop, Trip};
use crate::problem::{Need, OrderLine, Problem, Tank, Timed};

/// Why a tank gets fuel today, or does not.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// It may not last until the next day with deliveries.
    MustGo,
    /// The customer has placed an order for it.
    Ordered,
    /// It would last, but is cheap to fill today.
    RidesAlong,
    /// It lasts, and gets nothing.
    Waits,
}

pub(crate) struct Outlook<'a> {
    pub station: usize,
    pub tank: &'a Tank,
    /// In the order of time, with those that have been made.
    pub drops: Vec<Timed>,
}

impl Outlook<'_> {
    pub fn delivered(&self) -> f64 {
        self.drops.iter().fold(0.0, |sum, drop| sum + drop.1)
    }

    pub fn verdict(&self) -> Verdict {
        match self.tank.need {
            Need::MustGo => Verdict::MustGo,
            Need::Ordered => Verdict::Ordered,
            Need::CanWait if self.drops.is_empty() => Verdict::Waits,
            Need::CanWait => Verdict::RidesAlong,
        }
    }

    /// When it is expected to run dry in spite of the plan, if that is before a truck can come on the next day.
    pub fn shortage(&self) -> Option<f64> {
        let (tank, sells) = (self.tank, self.tank.sales.iter().any(|&it| it > 0.0));
        let is_dry =
            |&&(minute, level): &&Timed| sells && level <= tank.dead_stock && minute < tank.must_last;
        tank.course(&self.drops).iter().find(is_dry).map(|corner| corner.0)
    }

    /// What is expected to fit under the safe fill before a delivery that begins at a minute.
    pub fn room_at(&self, minute: f64) -> f64 {
        let earlier = self.drops.iter().copied().filter(|drop| drop.0 < minute);
        let course = self.tank.course(&earlier.chain([(minute, 0.0)]).collect::<Vec<_>>());
        let level =
            course.iter().rfind(|corner| corner.0 <= minute).map_or(self.tank.level, |corner| corner.1);
        (self.tank.safe_fill - level).max(0.0)
    }
}

impl Plan {
    /// By station. A drop that names no tank is shared among those of its product by their room.
    pub(crate) fn outlooks<'a>(&self, problem: &'a Problem) -> Vec<Outlook<'a>> {
        let mut drops = HashMap::<usize, Vec<_>>::new();
        for route in &self.routes {
            for stop in route.stops().filter(|stop| !problem.places[stop.station].tanks.is_empty()) {
                let begins = stop.delivery(problem, &problem.trucks[route.truck]).start;
                drops
                    .entry(stop.station)
                    .or_default()
                    .extend(stop.drops.iter().map(|it| (begins, it.product, &it.tank, it.quantity)));
            }
        }
        for done in self.so_far.iter().flat_map(|it| &it.done) {
            drops
                .entry(done.station)
                .or_default()
                .extend(done.tanks.iter().map(|it| (done.arrival, it.0, &it.1, it.2)));
        }
        let mut outlooks = Vec::new();
        for (station, place) in problem.places.iter().enumerate() {
            let mut own = drops.remove(&station).unwrap_or_default();
            own.sort_by(|one, other| one.0.total_cmp(&other.0));
            let room = |tank: &Tank| (tank.safe_fill - tank.level).max(1e-9);
            for tank in &place.tanks {
                let shares = own.iter().filter(|it| tank.takes(it.1, it.2)).map(
                    |&(minute, product, name, quantity)| {
                        let all: f64 =
                            place.tanks.iter().filter(|it| it.takes(product, name)).map(room).sum();
                        (minute, quantity * (room(tank) / all))
                    },
                );
                outlooks.push(Outlook { station, tank, drops: shares.collect() });
            }
        }
        outlooks
    }

    /// The days for which the problem's orders were chosen, if they were.
    pub(crate) fn drafted(problem: &Problem) -> Option<Self> {
        let drop = |line: &OrderLine| Drop {
            compartment: 0,
            product: line.product,
            quantity: line.min,
            tank: line.tank.clone(),
        };
        let stop = |(station, lines): &(usize, Vec<OrderLine>)| Stop {
            station: *station,
            drops: lines.iter().map(drop).collect(),
            ..Stop::default()
        };
        let (mut routes, mut numbers) = (Vec::new(), HashMap::new());
        for day in &problem.reading.draft {
            let number = *numbers
                .entry(day.truck)
                .and_modify(|it| *it += 1)
                .or_insert(problem.trucks[day.truck].first_number);
            let trips = day.trips.iter().map(|(depot, stops)| Trip {
                depot: *depot,
                stops: stops.iter().map(stop).collect(),
                ..Trip::default()
            });
            routes.push(Route { truck: day.truck, number, distance: 0.0, trips: trips.collect() });
        }
        (!routes.is_empty()).then(|| Self::timed(problem, routes))
    }
}
