//! Which rules beyond the paper's a problem really uses.
//!
//! VRPLIB, the integer model and the exact method each cover some, and must refuse the others. A key that
//! cannot change feasibility or cost, such as a pump rate where nothing limits time, is not a rule in use.

use std::collections::BTreeMap;

use crate::error::{Error, Result};
use crate::problem::{Compartment, DEPOT, Place, Problem, Truck, place_label};

/// In the order in which a refusal names them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rule {
    OpenCompartments,
    NoMeter,
    MinFill,
    Payload,
    Incompatible,
    Ranges,
    Tanks,
    Split,
    OnTheRoad,
    MaxStops,
    Reloads,
    MixedFleet,
    Access,
    Priorities,
    Values,
    Home,
    LoadsAt,
    Stock,
    Allocation,
    Prices,
    Breaks,
    WorkBreaks,
    MaxDriving,
    Wages,
    Overtime,
    /// This and all after it are in use only where time is limited.
    Windows,
    SeveralWindows,
    DepotHours,
    WorkingTime,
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
        self.due().map(|it| it.1).chain(self.terminals()).any(|place| place.hours().end.is_finite())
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
        let limits_time = self.limits_time();
        let lines: Vec<_> = (first_uses(self).into_iter())
            .filter(|(rule, _)| !covered.contains(rule) && (limits_time || *rule < Rule::Windows))
            .map(|(_, found)| format!("\n  {found}"))
            .collect();
        if lines.is_empty() { Ok(()) } else { Err(Error::input(format!("{refusal}:{}", lines.concat()))) }
    }
}

/// A rule, its name for users, and whether it is in use.
type Use = (Rule, &'static str, bool);

/// The first use of each rule, in words.
fn first_uses(problem: &Problem) -> BTreeMap<Rule, String> {
    let (ordered, stations) = (problem.ordered_products(), problem.due().count());
    let lowest_priority = problem.due().map(|(_, station)| station.priority).min().unwrap_or(0);
    let mut found: BTreeMap<_, _> = shared_rules(problem, &ordered).collect();
    for truck in &problem.trucks {
        for (rule, what, _) in truck_rules(problem, truck, &ordered, stations).filter(|each| each.2) {
            found.entry(rule).or_insert_with(|| format!("{what} (truck {})", truck.id));
        }
    }
    for (_, station) in problem.due() {
        for (rule, what, _) in station_rules(problem, station, lowest_priority).filter(|each| each.2) {
            found.entry(rule).or_insert_with(|| format!("{what}, at station {}", place_label(station)));
        }
    }
    found
}

fn truck_rules(
    problem: &Problem,
    truck: &Truck,
    ordered: &[usize],
    stations: usize,
) -> impl Iterator<Item = Use> {
    let Truck {
        id: _,
        count: _,
        first_number: _,
        ref compartments,
        capacity: _,
        payload_kg,
        metered,
        min_fill,
        max_stops,
        max_trips,
        shift: _,
        max_minutes: _,
        breaks,
        max_driving_minutes,
        pump_rate,
        fixed_cost: _,
        distance_cost: _,
        hour_cost,
        overtime,
        home,
        loads_at: _,
        ref on_the_road,
        size: _,
        vehicle: _,
        driver: _,
        notes: _,
    } = *truck;
    let is_open = |each: &Compartment| ordered.iter().filter(|&&product| each.takes(product)).count() > 1;
    let densest = ordered.iter().filter_map(|&product| problem.products[product].density).fold(0.0, f64::max);
    [
        (Rule::OpenCompartments, "`compartments` open to several products", compartments.iter().any(is_open)),
        (Rule::NoMeter, "`metered`: false", !metered),
        (Rule::MinFill, "`min_fill`", min_fill > 0.0),
        (Rule::Payload, "`payload_kg`", payload_kg.is_some_and(|kg| kg < densest * truck.volume())),
        (Rule::OnTheRoad, "`start` and `on_board`", on_the_road.is_some()),
        (Rule::MaxStops, "`max_stops`", max_stops.is_some_and(|stops| (stops as usize) < stations)),
        (Rule::Reloads, "`max_trips` above 1", max_trips > 1),
        (Rule::MixedFleet, "more than one kind of truck", !truck.is_like(&problem.trucks[0])),
        (Rule::Home, "a `home` among the further `depots`", home != DEPOT),
        (Rule::LoadsAt, "`loads_at` other `depots` than its home", truck.loading_depots() != [home]),
        (Rule::Breaks, "`break_after_minutes` and `break_minutes`", breaks.after_minutes.is_some()),
        (Rule::WorkBreaks, "`break_after_work_minutes`", breaks.after_work_minutes.is_some()),
        (Rule::MaxDriving, "`max_driving_minutes`", max_driving_minutes.is_some()),
        (Rule::Wages, "`hour_cost`", hour_cost > 0.0),
        (Rule::Overtime, "`overtime_cost`", overtime.is_some_and(|overtime| overtime.hour_cost > 0.0)),
        (Rule::WorkingTime, "`max_minutes` or the end of a `shift`", truck.working_minutes().is_finite()),
        (Rule::Pumping, "`pump_rate`", pump_rate.is_some()),
    ]
    .into_iter()
}

fn station_rules(problem: &Problem, station: &Place, lowest_priority: i64) -> impl Iterator<Item = Use> {
    let Place {
        id: _,
        name: _,
        position: _,
        order,
        visit: _,
        windows,
        split: _,
        service_minutes: _,
        priority,
        value,
        trucks,
        address: _,
        notes: _,
        order_numbers: _,
        tanks: _,
    } = station;
    let has_tanks = order.windows(2).any(|pair| pair[0].product == pair[1].product);
    let bars_a_truck = trucks.as_ref().is_some_and(|ids| ids.len() < problem.trucks.len());
    [
        (Rule::Ranges, "an order with `min` and `max`", order.iter().any(|line| line.min < line.max)),
        (Rule::Tanks, "an order for more than one `tank` of a product", has_tanks),
        (Rule::Split, "an order that may be `split`", station.may_split() && !order.is_empty()),
        (Rule::Access, "a list of the `trucks` that may enter", bars_a_truck),
        (Rule::Priorities, "a higher `priority`", *priority > lowest_priority),
        (Rule::Values, "a `value`", value.is_some()),
        (Rule::Windows, "a time `window`", windows.len() == 1),
        (Rule::SeveralWindows, "several `windows`", windows.len() > 1),
    ]
    .into_iter()
}

/// The rules that belong to no truck or station.
fn shared_rules(problem: &Problem, ordered: &[usize]) -> impl Iterator<Item = (Rule, String)> {
    let Problem {
        name: _,
        date: _,
        products,
        incompatible,
        top_up_step: _,
        places: _,
        depots,
        trucks: _,
        travel,
        reading: _,
    } = problem;
    let id = |product: usize| &products[product].id;
    let clash = incompatible.iter().find(|(one, other)| ordered.contains(one) && ordered.contains(other));
    let lacking = ordered.iter().find(|&&product| !depots[DEPOT].stocks(product));
    let at_a_depot = |what: &str, has_it: &dyn Fn(usize, usize) -> bool| {
        let depot = (0..depots.len())
            .find(|&depot| (0..products.len().max(1)).any(|product| has_it(depot, product)))?;
        Some(format!("{what}, at {}", problem.depot_label(depot)))
    };
    let has_durations = travel.durations.is_some();
    let with_limit = |key: &str, used: bool| used.then(|| format!("`{key}` together with a limit on time"));
    [
        (Rule::Incompatible, clash.map(|&(a, b)| format!("`incompatible` ({} with {})", id(a), id(b)))),
        (Rule::Stock, lacking.map(|&product| format!("a depot whose `products` lack {}", id(product)))),
        (
            Rule::Allocation,
            at_a_depot("an `allocation`", &|depot, product| depots[depot].allocation.contains_key(&product)),
        ),
        (
            Rule::Prices,
            at_a_depot("`prices` that differ", &|depot, product| problem.premium(depot, product) > 0.0),
        ),
        (
            Rule::DepotHours,
            at_a_depot("a depot's `window`", &|depot, _| !problem.terminal(depot).windows.is_empty()),
        ),
        (Rule::Loading, with_limit("loading_minutes", depots[DEPOT].loading_minutes > 0.0)),
        (Rule::Speed, with_limit("speed_kmh", !has_durations && travel.speed_kmh != 60.0)),
        (
            Rule::Durations,
            with_limit("travel.durations", has_durations && travel.durations != travel.distances),
        ),
    ]
    .into_iter()
    .filter_map(|(rule, found)| Some((rule, found?)))
}
