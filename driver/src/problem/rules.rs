//! Which rules beyond the paper's a problem really uses.
//!
//! VRPLIB, the integer model and the exact method each cover some, and must refuse the others. A key that
//! cannot change feasibility or cost, such as a pump rate where nothing limits time, is not a rule in use.

use crate::error::{Error, Result};
use crate::problem::{DEPOT, Place, Problem, Truck, place_label};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rule {
    OnTheRoad,
    OpenCompartments,
    NoMeter,
    MinFill,
    Payload,
    Incompatible,
    MaxStops,
    Reloads,
    Ranges,
    Access,
    Priorities,
    MixedFleet,
    Windows,
    WorkingTime,
    /// This and the three after it are in use only where time is limited.
    Loading,
    Pumping,
    Speed,
    Durations,
}

impl Problem {
    /// The products that some station orders, ascending.
    pub(crate) fn ordered_products(&self) -> Vec<usize> {
        let is_ordered = |&product: &usize| self.due().any(|(_, station)| station.most_of(product) > 0.0);
        (0..self.products.len()).filter(is_ordered).collect()
    }

    /// The distance between two places, or `None` where either matrix has no road.
    pub(crate) fn road(&self, from: usize, to: usize) -> Option<f64> {
        let distance = self.distance(from, to);
        (distance.is_finite() && self.duration(from, to).is_finite()).then_some(distance)
    }

    /// Whether any window, shift or working time can make a plan late.
    pub(crate) fn limits_time(&self) -> bool {
        self.due().any(|(_, station)| station.hours().end.is_finite())
            || self.trucks.iter().any(|truck| truck.working_minutes().is_finite())
    }

    /// The depot, then the stations that need a visit.
    pub(crate) fn nodes(&self) -> Vec<usize> {
        [DEPOT].into_iter().chain(self.due().map(|(index, _)| index)).collect()
    }

    /// How many trucks there are, counting no further than one for each station that needs a visit.
    pub(crate) fn useful_trucks(&self) -> usize {
        let stations = self.due().count();
        let counts = self.trucks.iter().map(|truck| truck.count.map_or(stations, |count| count as usize));
        counts.sum::<usize>().min(stations)
    }

    /// Refuses the problem if it uses a rule that is not `covered`, naming every such rule after `refusal`.
    pub(crate) fn require_only(&self, covered: &[Rule], refusal: &str) -> Result<()> {
        let mut uses = loading_rules(self);
        uses.extend(fleet_rules(self));
        if self.limits_time() {
            uses.extend(time_rules(self));
        }
        let lines: Vec<_> = uses
            .into_iter()
            .filter(|(rule, _)| !covered.contains(rule))
            .filter_map(|(_, found)| Some(format!("\n  {}", found?)))
            .collect();
        if lines.is_empty() { Ok(()) } else { Err(Error::input(format!("{refusal}:{}", lines.concat()))) }
    }
}

/// A rule, and its first use in words if it has one.
type Use = (Rule, Option<String>);

fn on_truck(problem: &Problem, what: &str, uses: impl Fn(&Truck) -> bool) -> Option<String> {
    let truck = problem.trucks.iter().find(|truck| uses(truck))?;
    Some(format!("{what} (truck {})", truck.id))
}

fn at_station(problem: &Problem, what: &str, uses: impl Fn(&Place) -> bool) -> Option<String> {
    let (_, station) = problem.due().find(|(_, station)| uses(station))?;
    Some(format!("{what}, at station {}", place_label(station)))
}

fn loading_rules(problem: &Problem) -> Vec<Use> {
    let ordered = problem.ordered_products();
    let densest = ordered.iter().filter_map(|&product| problem.products[product].density).fold(0.0, f64::max);
    let is_open = |truck: &Truck| {
        truck
            .compartments
            .iter()
            .any(|each| ordered.iter().filter(|&&product| each.takes(product)).count() > 1)
    };
    let can_be_too_heavy = |truck: &Truck| truck.payload_kg.is_some_and(|kg| kg < densest * truck.volume());
    let clash =
        problem.incompatible.iter().find(|(one, other)| ordered.contains(one) && ordered.contains(other));
    let id = |product: usize| &problem.products[product].id;
    let has_range = |station: &Place| station.order.iter().any(|line| line.min < line.max);
    vec![
        (Rule::OpenCompartments, on_truck(problem, "`compartments` open to several products", is_open)),
        (Rule::NoMeter, on_truck(problem, "`metered`: false", |truck| !truck.metered)),
        (Rule::MinFill, on_truck(problem, "`min_fill`", |truck| truck.min_fill > 0.0)),
        (Rule::Payload, on_truck(problem, "`payload_kg`", can_be_too_heavy)),
        (Rule::Incompatible, clash.map(|&(a, b)| format!("`incompatible` ({} with {})", id(a), id(b)))),
        (Rule::Ranges, at_station(problem, "an order with `min` and `max`", has_range)),
    ]
}

fn fleet_rules(problem: &Problem) -> Vec<Use> {
    let stations = problem.due().count();
    let priority = problem.due().map(|(_, station)| station.priority).min();
    let limits_stops = |truck: &Truck| truck.max_stops.is_some_and(|stops| (stops as usize) < stations);
    let bars_a_truck =
        |station: &Place| station.trucks.as_ref().is_some_and(|ids| ids.len() < problem.trucks.len());
    let make = |truck: &Truck| Truck { id: String::new(), count: None, ..truck.clone() };
    let differs = |truck: &Truck| make(truck) != make(&problem.trucks[0]);
    vec![
        (Rule::OnTheRoad, on_truck(problem, "`start` and `on_board`", |truck| truck.on_the_road.is_some())),
        (Rule::MaxStops, on_truck(problem, "`max_stops`", limits_stops)),
        (Rule::Reloads, on_truck(problem, "`max_trips` above 1", |truck| truck.max_trips > 1)),
        (Rule::MixedFleet, on_truck(problem, "more than one kind of truck", differs)),
        (Rule::Access, at_station(problem, "a list of the `trucks` that may enter", bars_a_truck)),
        (Rule::Priorities, at_station(problem, "a higher `priority`", |each| Some(each.priority) > priority)),
    ]
}

fn time_rules(problem: &Problem) -> Vec<Use> {
    let has_limit = |truck: &Truck| truck.working_minutes().is_finite();
    let has_durations = problem.travel.durations.is_some();
    let own_durations = has_durations && problem.travel.durations != problem.travel.distances;
    let own_speed = !has_durations && problem.travel.speed_kmh != 60.0;
    let with_limit = |key: &str, used: bool| used.then(|| format!("`{key}` together with a limit on time"));
    vec![
        (Rule::Windows, at_station(problem, "a time `window`", |station| !station.windows.is_empty())),
        (Rule::WorkingTime, on_truck(problem, "`max_minutes` or the end of a `shift`", has_limit)),
        (Rule::Loading, with_limit("loading_minutes", problem.depots[DEPOT].loading_minutes > 0.0)),
        (Rule::Pumping, on_truck(problem, "`pump_rate`", |truck| truck.pump_rate.is_some())),
        (Rule::Speed, with_limit("speed_kmh", own_speed)),
        (Rule::Durations, with_limit("travel.durations", own_durations)),
    ]
}
