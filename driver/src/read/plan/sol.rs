//! `.sol` files. They hold only the order of the stops, so trucks, loads and times are worked out here.

use super::ReadPlan;
use super::assign::{BareTrip, Itinerary, chosen_kinds, routes};
use crate::check::{agrees, violations};
use crate::error::{Error, Result};
use crate::plan::numbering::{fleet_offsets, sol_numbers};
use crate::plan::{Plan, Reason, Unserved};
use crate::problem::limits;
use crate::problem::{DEPOT, Problem};

/// Far more than any plan has, and few enough to work on.
const MOST_NUMBERS: usize = 8 * limits::STATIONS;

/// What the file says, in its own numbers.
#[derive(Default)]
struct Listing {
    /// The number after `Route #`, and the visits.
    routes: Vec<(usize, Vec<usize>)>,
    trucks: Option<Vec<usize>>,
    unserved: Vec<usize>,
    cost: Option<StatedCost>,
    numbers_read: usize,
}

struct StatedCost {
    value: f64,
    /// Half a unit of its last digit.
    tolerance: f64,
}

pub(crate) fn plan_from_sol(text: &str, problem: &Problem) -> Result<ReadPlan> {
    let listing = Listing::parse(text)?;
    let mut places = vec![DEPOT; problem.places.len()];
    for (place, number) in sol_numbers(problem).into_iter().enumerate() {
        places[number] = place;
    }
    let mut strangers = Vec::new();
    let mut resolve = |line: &str, numbers: &[usize]| -> Vec<usize> {
        let unknown = numbers.iter().filter(|&&number| number >= places.len());
        strangers.extend(unknown.map(|number| format!("{line}: the problem has no station {number}")));
        numbers.iter().filter_map(|&number| places.get(number).copied()).collect()
    };
    let itineraries: Vec<Itinerary> = (listing.routes.iter())
        .map(|(label, visits)| resolve(&format!("route #{label}"), visits))
        .map(|visits| itinerary(problem, &visits))
        .collect();
    let unserved = resolve("among the unserved", &listing.unserved);

    let plan_with = |kinds: &[usize]| {
        let mut plan = Plan::timed(problem, routes(problem, &itineraries, kinds));
        let detail = "listed as unserved in a .sol file, which gives no reason";
        let entry = |&station| Unserved { station, reason: Reason::FleetFull, detail: detail.to_owned() };
        plan.unserved = unserved.iter().map(entry).collect();
        if let Some(stated) =
            listing.cost.as_ref().filter(|stated| strangers.is_empty() && !stated.fits(plan.cost))
        {
            plan.cost = stated.value;
        }
        plan
    };
    let (plan, trucks_were_chosen) = match listing.kinds(problem)? {
        Kinds::Named(kinds) => (plan_with(&kinds), false),
        Kinds::Unknown => (plan_with(&chosen_kinds(problem, &itineraries)), true),
        Kinds::Perhaps(kinds) => {
            let by_line = plan_with(&kinds);
            let chosen = plan_with(&chosen_kinds(problem, &itineraries));
            let is_better = violations(problem, &chosen).len() < violations(problem, &by_line).len();
            (if is_better { chosen } else { by_line }, is_better)
        }
    };
    let mut notes = vec![numbering(problem)];
    if trucks_were_chosen {
        notes.push(
            "the file names no trucks, so each route got the cheapest one left that can drive it".into(),
        );
    }
    Ok(ReadPlan { plan, strangers, notes, ..ReadPlan::default() })
}

/// Each depot begins a trip.
fn itinerary(problem: &Problem, visits: &[usize]) -> Itinerary {
    let (mut trips, mut trip) = (Vec::new(), BareTrip::default());
    for &place in visits {
        match problem.depot_at(place) {
            Some(depot) => trips
                .push(std::mem::replace(&mut trip, BareTrip { depot: Some(depot), stations: Vec::new() })),
            None => trip.stations.push(place),
        }
    }
    trips.push(trip);
    trips
}

/// Messages name a station by its id, which is seldom its number in the file.
fn numbering(problem: &Problem) -> String {
    let last = problem.stations().end - 1;
    let (id, number) = (&problem.places[last].id, sol_numbers(problem)[last]);
    format!("stations are named here by their ids: station {id} is {number} in the .sol file")
}

/// What a file tells of the kind of truck on each route.
enum Kinds {
    Named(Vec<usize>),
    /// Routes may be numbered by truck, or may just be counted.
    Perhaps(Vec<usize>),
    Unknown,
}

impl Listing {
    fn parse(text: &str) -> Result<Self> {
        let mut listing = Self::default();
        for (number, line) in (1..).zip(text.lines()) {
            listing.read(line.trim()).map_err(|error| error.at(format_args!("line {number}")))?;
        }
        if listing.routes.is_empty() && listing.cost.is_none() {
            return Err(Error::input("not a plan: it is not JSON, and has no line like `Route #1: 3 1 2`"));
        }
        Ok(listing)
    }

    /// Solvers add lines of their own, such as `Time 3.2`, which are passed over.
    fn read(&mut self, line: &str) -> Result<()> {
        let (word, rest) =
            line.split_at(line.find(|c: char| !c.is_alphabetic() && c != '_').unwrap_or(line.len()));
        let value = rest.trim_start_matches([' ', '\t', ':', '=']);
        match word.to_lowercase().as_str() {
            "route" => {
                let labelled = rest.split_once(':').and_then(|(label, visits)| {
                    Some((label.trim_matches([' ', '\t', '#']).parse().ok()?, visits))
                });
                let (label, visits) =
                    labelled.ok_or_else(|| Error::input("expected a route like `Route #1: 3 1 2`"))?;
                let visits = self.numbers(visits)?;
                self.routes.push((label, visits));
            }
            "trucks" => self.trucks = Some(self.numbers(value)?),
            "unserved" => {
                let stations = self.numbers(value)?;
                self.unserved.extend(stations);
            }
            "cost" if self.cost.is_some() => {
                return Err(Error::input("a second cost: the file must hold one plan"));
            }
            "cost" => self.cost = Some(StatedCost::parse(value)?),
            "" if line.starts_with(|first: char| first.is_ascii_digit()) => {
                return Err(Error::input(
                    "numbers outside a route: each route is one line, like `Route #1: 3 1 2`",
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn numbers(&mut self, list: &str) -> Result<Vec<usize>> {
        self.numbers_read += 1 + list.split_whitespace().count();
        if self.numbers_read > MOST_NUMBERS {
            return Err(Error::input(format!("more than {MOST_NUMBERS} routes and stops")));
        }
        let number = |word: &str| {
            word.parse().map_err(|_| Error::input(format!("`{word:.40}` is not a whole number from 0")))
        };
        list.split_whitespace().map(number).collect()
    }

    fn kinds(&self, problem: &Problem) -> Result<Kinds> {
        let kinds = problem.trucks.len();
        if let Some(rows) = &self.trucks {
            if rows.len() != self.routes.len() || rows.iter().any(|row| !(1..=kinds).contains(row)) {
                return Err(Error::input(format!(
                    "`Trucks` must give a number from 1 to {kinds} for each route"
                )));
            }
            return Ok(Kinds::Named(rows.iter().map(|row| row - 1).collect()));
        }
        if kinds == 1 {
            return Ok(Kinds::Named(vec![0; self.routes.len()]));
        }
        let by_line = fleet_offsets(problem).and_then(|offsets| {
            let kind = |label| offsets.partition_point(|&before| before < label).checked_sub(1);
            self.routes.iter().map(|&(label, _)| kind(label).filter(|&kind| kind < kinds)).collect()
        });
        let lists_idle_trucks = self.routes.iter().any(|(_, visits)| visits.is_empty());
        Ok(by_line.map_or(Kinds::Unknown, if lists_idle_trucks { Kinds::Named } else { Kinds::Perhaps }))
    }
}

impl StatedCost {
    fn parse(text: &str) -> Result<Self> {
        let value = text.parse().ok().filter(|value: &f64| value.is_finite());
        let value =
            value.ok_or_else(|| Error::input(format!("the cost `{text:.40}` is not a finite number")))?;
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let last_digit = exponent.parse().unwrap_or(0.0) - decimals as f64;
        Ok(Self { value, tolerance: 0.5 * 10_f64.powf(last_digit) })
    }

    fn fits(&self, real: f64) -> bool {
        agrees(self.value, real) || (self.value - real).abs() <= self.tolerance
    }
}
