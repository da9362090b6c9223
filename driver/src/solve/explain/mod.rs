//! Why a station is unserved, in a sentence that a dispatcher can act on.

mod hours;
mod loading;

use std::collections::BTreeMap;

use crate::plan::{self, Reason, Route, Unserved};
use crate::problem::{OrderLine, Place, Problem, Truck};
use crate::text::{Units, brief, counted, opening_hours};

/// The sentence is about the likeliest of so many kinds of truck, the largest first.
const KINDS_CONSIDERED: usize = 100;

pub(crate) fn unserved(problem: &Problem, routes: &[Route], stations: Vec<(usize, Reason)>) -> Vec<Unserved> {
    let (units, lifted) = (Units::of(problem), plan::lifted(problem, routes));
    let mut largest_first: Vec<_> =
        problem.trucks.iter().enumerate().filter(|(_, it)| it.count != Some(0)).collect();
    // A truck that cannot load any more is the last to blame.
    let room = |truck: &Truck| if truck.can_load() { truck.volume() } else { -1.0 };
    largest_first.sort_by(|one, other| room(other.1).total_cmp(&room(one.1)));
    let explain = |(station, reason): (usize, Reason)| {
        let place = &problem.places[station];
        let admitted = largest_first.iter().copied().filter(|(kind, _)| place.admits(*kind));
        let case = Case { problem, units, station, place, kinds: admitted.take(KINDS_CONSIDERED).collect() };
        let detail = match reason {
            Reason::LeftOut => "it was left out by hand, and stays out until it is placed or released".into(),
            _ if case.kinds.is_empty() => case.no_access(),
            Reason::NoAccess => case.no_access(),
            Reason::DoesNotFit => {
                case.allocation_is_short(&BTreeMap::new()).unwrap_or_else(|| case.does_not_fit())
            }
            Reason::Unreachable => case.unreachable(),
            Reason::OutOfTime => case.out_of_time(),
            Reason::FleetFull => case.allocation_is_short(&lifted).unwrap_or_else(|| case.fleet_full()),
            Reason::NotWorthIt => case.not_worth_it(),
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
    /// Those that may enter, with their indices, the largest first.
    kinds: Vec<(usize, &'a Truck)>,
}

impl Case<'_> {
    fn trucks(&self) -> impl Iterator<Item = &Truck> + Clone {
        self.kinds.iter().map(|&(_, truck)| truck)
    }

    /// Those that must be brought.
    fn lines(&self) -> impl Iterator<Item = &OrderLine> + Clone {
        self.place.order.iter().filter(|line| line.min > 0.0)
    }

    /// The least that is brought if the station is served.
    fn total(&self) -> f64 {
        match self.place.is_optional() {
            true => self.place.most_in_all() / 10.0,
            false => self.lines().map(|line| line.min).sum(),
        }
    }

    fn product(&self, product: usize) -> &str {
        &self.problem.products[product].id
    }

    fn line(&self, OrderLine { product, tank, min, max }: &OrderLine) -> String {
        let from = if min < max { format!("{} to ", self.units.bare_quantity(*min)) } else { String::new() };
        let tank = tank.as_ref().map_or_else(String::new, |tank| format!(" for tank {tank}"));
        format!("{from}{} of {}{tank}", self.units.quantity(*max), self.product(*product))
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
        let (problem, is_one) = (self.problem, self.problem.depots.len() == 1);
        let has_road = |from, to| problem.road(from, to).is_some();
        let mut terminals = self.trucks().flat_map(Truck::loading_depots);
        let way = match (
            terminals.any(|&depot| has_road(problem.depot_place(depot), self.station)),
            self.trucks().any(|truck| has_road(self.station, problem.depot_place(truck.home))),
        ) {
            (true, _) if is_one => "from it back to the depot",
            (true, false) => "from it to the home of a truck that may enter",
            (false, true) if is_one => "to it from the depot",
            (false, true) => "to it from a depot where its trucks may load",
            (true, true) => "from a truck's home to a depot with its order, on to it and back",
            (false, false) => "there and back",
        };
        format!("no road leads {way}, directly or through other stations that have an order")
    }

    fn not_worth_it(&self) -> String {
        let worth = self
            .place
            .value
            .map_or("the firm orders cost for as much".into(), |it| format!("its value of {}", brief(it)));
        format!("orders {}; a visit would add more to the cost than {worth}", self.order())
    }

    fn fleet_full(&self) -> String {
        let closes = self.place.windows.first().is_some_and(|window| window.end.is_finite());
        let hours = if closes { format!(" {}", opening_hours(&self.place.windows)) } else { String::new() };
        let trucks = self.place.trucks.as_ref().map_or("the fleet has".into(), |kinds| {
            let verb = if kinds.len() == 1 { "has" } else { "have" };
            format!("the {} of truck that may enter {verb}", counted(kinds.len(), "kind"))
        });
        let (what, remedy) = if self.place.is_optional() {
            (format!("a tenth of it, {}", self.units.quantity(self.total())), "give it a min above 0")
        } else if self.place.value.is_some() {
            ("it".into(), "take its value away")
        } else if self.place.may_split() {
            ("all of it, and a split order is served whole".into(), "raise its priority")
        } else {
            ("it".into(), "raise its priority")
        };
        format!(
            "orders {}{hours}; {trucks} no room or time left for {what}: add a truck or a trip, or {remedy}",
            self.order()
        )
    }
}
