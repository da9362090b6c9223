//! Why a station is unserved, in a sentence that a dispatcher can act on.

use crate::plan::{Reason, Unserved};
use crate::problem::{DEPOT, OrderLine, Place, Problem, Truck};
use crate::scale::load_trip;
use crate::text::{Units, clock, counted, figure, number};

pub(crate) fn unserved(problem: &Problem, stations: Vec<(usize, Reason)>) -> Vec<Unserved> {
    let units = Units::of(problem);
    let mut largest_first: Vec<_> =
        problem.trucks.iter().enumerate().filter(|(_, truck)| truck.count != Some(0)).collect();
    // A truck that cannot load any more is the last to blame.
    let room =
        |truck: &Truck| if truck.is_under_way(0) && truck.max_trips == 1 { -1.0 } else { truck.volume() };
    largest_first.sort_by(|one, other| room(other.1).total_cmp(&room(one.1)));
    let explain = |(station, reason): (usize, Reason)| {
        let place = &problem.places[station];
        let trucks = largest_first.iter().filter(|(kind, _)| place.admits(*kind)).map(|&(_, truck)| truck);
        let case = Case { problem, units, station, place };
        let detail = match (reason, trucks.clone().next()) {
            (Reason::NoAccess, _) | (_, None) => case.no_access(),
            (Reason::DoesNotFit, Some(largest)) => {
                case.does_not_fit(trucks.clone().find(|it| case.takes_products(it)).unwrap_or(largest))
            }
            (Reason::Unreachable, _) => case.unreachable(),
            (Reason::OutOfTime, Some(largest)) => {
                let roomy = trucks.filter(|truck| truck.volume() >= case.total()).take(100);
                case.out_of_time(
                    roomy
                        .min_by(|one, other| case.arrival(one).total_cmp(&case.arrival(other)))
                        .unwrap_or(largest),
                )
            }
            (Reason::FleetFull, _) => case.fleet_full(),
        };
        Unserved { station, reason, detail }
    };
    stations.into_iter().map(explain).collect()
}

struct Case<'a> {
    problem: &'a Problem,
    units: Units,
    station: usize,
    place: &'a Place,
}

impl Case<'_> {
    fn lines(&self) -> impl Iterator<Item = &OrderLine> + Clone {
        self.place.order.iter().filter(|line| line.min > 0.0)
    }

    fn total(&self) -> f64 {
        self.lines().map(|line| line.min).sum()
    }

    fn takes_products(&self, truck: &Truck) -> bool {
        self.lines().all(|line| truck.compartments.iter().any(|compartment| compartment.takes(line.product)))
    }

    fn line(&self, line: &OrderLine) -> String {
        let from = if line.min < line.max { format!("{} to ", figure(line.min)) } else { String::new() };
        format!("{from}{} of {}", self.units.quantity(line.max), self.problem.products[line.product].id)
    }

    fn order(&self) -> String {
        let lines: Vec<_> = self.place.order.iter().map(|line| self.line(line)).collect();
        if lines.is_empty() { "a visit".into() } else { lines.join(" and ") }
    }

    fn no_access(&self) -> String {
        match self.place.trucks.as_deref() {
            Some([]) => "no truck that may enter is in service with a trip left".into(),
            Some(kinds) => {
                let ids: Vec<_> = kinds.iter().map(|&kind| self.problem.trucks[kind].id.as_str()).collect();
                format!("only {} may enter, and the fleet has none", ids.join(" or "))
            }
            None => "no truck is in service with a trip left".into(),
        }
    }

    fn unreachable(&self) -> String {
        let has_road = |from, to| {
            self.problem.distance(from, to).is_finite() && self.problem.duration(from, to).is_finite()
        };
        let way = match (has_road(DEPOT, self.station), has_road(self.station, DEPOT)) {
            (true, _) => "from it back to the depot",
            (false, true) => "to it from the depot",
            (false, false) => "there and back",
        };
        format!("no road leads {way}, directly or through other stations that have an order")
    }

    /// The first limit that the order passes on the likeliest truck.
    fn does_not_fit(&self, truck: &Truck) -> String {
        let (problem, id, order) = (self.problem, &truck.id, self.order());
        let has = |product: usize| self.lines().any(|line| line.product == product);
        let weight: f64 =
            self.lines().map(|line| line.min * problem.products[line.product].density.unwrap_or(0.0)).sum();
        if let Some(road) = truck.on_the_road.as_ref().filter(|_| truck.max_trips == 1) {
            let held = road.on_board.iter().flatten();
            let held: Vec<_> =
                held.map(|it| self.line(&OrderLine::new(it.product, it.quantity, it.quantity))).collect();
            let held = if held.is_empty() { "nothing".into() } else { held.join(", ") };
            let meter = if truck.metered { "" } else { " and no meter" };
            format!("orders {order}; {id} cannot reload, and has {held} on board{meter}")
        } else if let Some(&(one, other)) =
            problem.incompatible.iter().find(|&&(one, other)| has(one) && has(other))
        {
            format!(
                "orders {} and {}, which may not travel together; split the order",
                problem.products[one].id, problem.products[other].id
            )
        } else if let Some(sentence) = self.lines().find_map(|line| self.line_does_not_fit(truck, line)) {
            sentence
        } else if self.total() > truck.volume() {
            format!(
                "orders {} in all; {id} carries at most {}",
                self.units.quantity(self.total()),
                figure(truck.volume())
            )
        } else if let Some(payload) = truck.payload_kg.filter(|&payload| weight > payload) {
            format!(
                "orders {order}, which weighs {} kg; {id} carries at most {} kg",
                number(weight, 0),
                figure(payload)
            )
        } else {
            let sizes: Vec<_> =
                truck.compartments.iter().map(|compartment| figure(compartment.capacity)).collect();
            let fill = if truck.min_fill > 0.0 {
                format!(", each at least {}% full", number(truck.min_fill * 100.0, 1))
            } else {
                String::new()
            };
            format!(
                "orders {order}; that cannot be divided among {id}'s compartments of {}{fill}",
                sizes.join(" / ")
            )
        }
    }

    fn line_does_not_fit(&self, truck: &Truck, line: &OrderLine) -> Option<String> {
        let (id, ordered) = (&truck.id, self.line(line));
        let mut sums = vec![0.0];
        for compartment in truck.compartments.iter().filter(|compartment| compartment.takes(line.product)) {
            sums.extend(sums.clone().iter().map(|sum| sum + compartment.capacity));
        }
        let below = sums.iter().copied().filter(|&sum| sum < line.min).fold(0.0, f64::max);
        let above =
            sums.iter().filter(|&&sum| sum >= line.min).map(|sum| sum * truck.min_fill).reduce(f64::min);
        let fill = if truck.min_fill < 1.0 {
            format!("compartments at least {}% full", number(truck.min_fill * 100.0, 1))
        } else {
            "full compartments".into()
        };
        match above {
            None if below == 0.0 => Some(format!(
                "orders {ordered}; no truck that may enter can carry that with the rest of the order"
            )),
            None => Some(format!("orders {ordered}; {id} has room for at most {} of it", figure(below))),
            Some(above) if above <= line.max => None,
            Some(above) if below == 0.0 => {
                Some(format!("orders {ordered}; on {id}, {fill} give no less than {}", figure(above)))
            }
            Some(above) => {
                Some(format!("orders {ordered}; on {id}, {fill} give {} or {}", figure(below), figure(above)))
            }
        }
    }

    fn outward(&self, truck: &Truck) -> f64 {
        let (problem, origin) = (self.problem, truck.origin(0));
        match truck.is_under_way(0) && load_trip(problem, truck, 0, &[self.station]).is_some() {
            true => problem.duration(origin, self.station),
            false => {
                problem.duration(origin, DEPOT)
                    + problem.depots[0].loading_minutes
                    + problem.duration(DEPOT, self.station)
            }
        }
    }

    fn arrival(&self, truck: &Truck) -> f64 {
        truck.hours().start + self.outward(truck)
    }

    fn out_of_time(&self, truck: &Truck) -> String {
        let (id, window, arrival) = (&truck.id, self.place.hours(), self.arrival(truck));
        let rest = self.place.service_minutes
            + truck.pumping_minutes(self.total())
            + self.problem.duration(self.station, DEPOT);
        let (home, working) = (arrival.max(window.start) + rest, self.outward(truck) + rest);
        let limit = truck.max_minutes.unwrap_or(f64::INFINITY);
        if !home.is_finite() {
            "it has no direct road, and the way through other stations takes too long".into()
        } else if arrival > window.end {
            format!("it closes at {}, and {id} cannot be there before {}", clock(window.end), clock(arrival))
        } else if home > truck.hours().end {
            format!(
                "{id} would be back at {}, and its shift ends at {}",
                clock(home),
                clock(truck.hours().end)
            )
        } else if working > limit {
            format!(
                "the round trip alone takes {} minutes, and {id} may work {}",
                number(working, 1),
                number(limit, 1)
            )
        } else {
            format!(
                "orders {}; no truck that can load that gets there and back within its window and a shift",
                self.order()
            )
        }
    }

    fn fleet_full(&self) -> String {
        let window = self.place.windows.first().filter(|window| window.end.is_finite());
        let when = window.map_or(String::new(), |window| {
            format!(" between {} and {}", clock(window.start), clock(window.end))
        });
        let trucks = self.place.trucks.as_ref().map_or("the fleet has".into(), |kinds| {
            format!(
                "the {} of truck that may enter {}",
                counted(kinds.len(), "kind"),
                if kinds.len() == 1 { "has" } else { "have" }
            )
        });
        format!(
            "orders {}{when}; {trucks} no room or time left for it: add a truck or a trip, or raise its priority",
            self.order()
        )
    }
}
