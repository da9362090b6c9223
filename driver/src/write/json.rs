//! Plan JSON.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::summary::Allocation;
use crate::error::{Error, Result};
use crate::plan::PLAN_VERSION;
use crate::plan::{Change, Drop, Locks, Plan, Route, SearchReport, Standing, Stop, Trip, Unserved};
use crate::problem::events::TruckId;
use crate::problem::{Costs, Problem, Span, Truck};
use crate::text::{denoised, printable, rounded};

pub(super) fn render(problem: &Problem, plan: &Plan) -> Result<String> {
    let mut top = json!({"version": PLAN_VERSION, "status": plan.status(problem)});
    if plan.search.as_ref().is_some_and(|search| search.proven_optimal) {
        top["optimal"] = true.into();
    }
    top["cost"] = rounded(plan.cost).into();
    let has_prices = problem.depots.iter().any(|depot| !depot.prices.is_empty());
    if has_prices || problem.trucks.iter().any(Truck::has_wages) {
        let Costs { fixed, driving, wages, overtime, premiums } = plan.costs(problem);
        let parts = [("fixed", fixed), ("distance", driving), ("wages", wages), ("overtime", overtime)];
        let parts = parts.into_iter().chain(has_prices.then_some(("prices", premiums)));
        top["costs"] = parts.map(|(name, cost)| (name, rounded(cost))).collect();
    }
    let allocations = Allocation::all(problem, plan).into_iter().map(|it| {
        json!({
            "depot": problem.terminal(it.depot).id,
            "product": problem.products[it.product].id,
            "allocation": quantity(it.most),
            "lifted": quantity(it.lifted),
        })
    });
    if allocations.len() > 0 {
        top["allocations"] = allocations.collect();
    }
    top["distance"] = rounded(plan.distance).into();
    if problem.distances_are_estimates() {
        top["estimated_distances"] = true.into();
    }
    let left_out: Value = plan.unserved.iter().map(|each| unserved(problem, each)).collect();
    let mut bottom = json!({"unserved": left_out});
    let pin = |&(station, truck): &(usize, TruckId)| json!({"station": problem.places[station].id, "truck": problem.trucks[truck.kind].id, "number": truck.number});
    let is_idle = |truck: &TruckId| plan.routes.iter().all(|route| route.truck_id() != *truck);
    let idle = plan
        .locks
        .trips
        .iter()
        .map(|it| it.0)
        .filter(is_idle)
        .map(|it| json!([problem.trucks[it.kind].id, it.number]));
    let set = |&(station, line): &(usize, usize)| {
        let (place, line) = (&problem.places[station], &problem.places[station].order[line]);
        without_nulls(
            json!({"station": place.id, "product": problem.products[line.product].id, "tank": line.tank}),
        )
    };
    let (pins, set) = (plan.locks.pins.iter().map(pin), plan.set_by_hand.iter().map(set));
    let tanks = super::TankLevel::all(problem, plan).iter().map(|it| without_nulls(json!(it))).collect();
    for (key, list) in [
        ("tanks", tanks),
        ("pins", Vec::from_iter(pins)),
        ("locked_idle", idle.collect()),
        ("set_by_hand", set.collect()),
    ] {
        if !list.is_empty() {
            bottom[key] = list.into();
        }
    }
    if let Some(changes) = &plan.changes {
        bottom["changes"] = changes.iter().map(|each| change(problem, each)).collect();
    }
    if !plan.options.is_empty() {
        bottom["options"] = options(&plan.options);
    }
    if let Some(report) = &plan.search {
        bottom["search"] = search(report);
    }
    let document = Document { top, routes: Routes(problem, plan), bottom };
    let text = serde_json::to_string_pretty(&document).map_err(|error| Error::failure(error.to_string()))?;
    Ok(terminal_safe(&(text + "\n")))
}

#[derive(Serialize)]
struct Document<'a> {
    #[serde(flatten)]
    top: Value,
    routes: Routes<'a>,
    #[serde(flatten)]
    bottom: Value,
}

/// The routes are written one at a time. All as values, they would take more memory than the rest of a large run.
struct Routes<'a>(&'a Problem, &'a Plan);

impl Serialize for Routes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let Self(problem, plan) = self;
        serializer.collect_seq(plan.routes.iter().map(|each| route(problem, each, &plan.locks)))
    }
}

fn route(problem: &Problem, route: &Route, locks: &Locks) -> Value {
    let truck = &problem.trucks[route.truck];
    let locked = |trip: Option<usize>| locks.trips.contains(&(route.truck_id(), trip)).then_some(true);
    let trips = route
        .trips
        .iter()
        .enumerate()
        .map(|(index, each)| trip(problem, each, truck.is_under_way(index), locked(Some(index))));
    without_nulls(json!({
        "truck": problem.trucks[route.truck].id,
        "number": route.number,
        "distance": rounded(route.distance),
        "locked": locked(None),
        "trips": trips.collect::<Value>(),
    }))
}

fn trip(problem: &Problem, trip: &Trip, under_way: bool, locked: Option<bool>) -> Value {
    let Trip { depot, rest, departure, return_time, stops, core_times: _ } = trip;
    let names_depot = problem.depots.len() > 1 && !under_way;
    without_nulls(json!({
        "depot": names_depot.then(|| &problem.places[problem.depot_place(*depot)].id),
        "break": rest.map(span),
        "locked": locked,
        "departure": rounded(*departure),
        "return": rounded(*return_time),
        "stops": stops.iter().map(|each| stop(problem, each)).collect::<Value>(),
    }))
}

fn stop(problem: &Problem, stop: &Stop) -> Value {
    let Stop { station, arrival, drops, rest } = stop;
    let drops = drops.iter().map(|Drop { compartment, product, quantity: amount, tank }| {
        without_nulls(json!({
            "compartment": compartment + 1,
            "product": problem.products[*product].id,
            "tank": tank,
            "quantity": quantity(*amount),
        }))
    });
    without_nulls(json!({
        "station": problem.places[*station].id,
        "arrival": rounded(*arrival),
        "break": rest.map(span),
        "drops": drops.collect::<Value>(),
    }))
}

pub(super) fn span(span: Span) -> Value {
    json!({"start": rounded(span.start), "end": rounded(span.end)})
}

/// A key is written only where it is used.
pub(super) fn without_nulls(mut object: Value) -> Value {
    if let Value::Object(keys) = &mut object {
        keys.retain(|_, value| !value.is_null());
    }
    object
}

/// An option that was given more than once has a list.
pub(super) fn options(options: &[(String, String)]) -> Value {
    let values_of = |name: &String| {
        let values: Vec<_> =
            options.iter().filter(|(other, _)| other == name).map(|(_, value)| value).collect();
        if let [only] = values[..] { json!(only) } else { json!(values) }
    };
    options.iter().map(|(name, _)| (name, values_of(name))).collect()
}

fn unserved(problem: &Problem, entry: &Unserved) -> Value {
    json!({"station": problem.places[entry.station].id, "reason": entry.reason, "detail": entry.detail})
}

fn change(problem: &Problem, change: &Change) -> Value {
    let standing = |standing: &Standing| match standing {
        Standing::NoOrder => json!({"status": "no_order"}),
        Standing::Delivered => json!({"status": "delivered"}),
        Standing::Cancelled => json!({"status": "cancelled"}),
        Standing::Unserved => json!({"status": "unserved"}),
        Standing::OnTruck(truck) => json!({"status": "planned", "truck": truck}),
    };
    let mut entry = json!({
        "station": problem.places[change.station].id,
        "before": standing(&change.before),
        "after": standing(&change.after),
    });
    for (side, arrival) in ["before", "after"].into_iter().zip(change.arrival.into_iter().flatten()) {
        entry[side]["arrival"] = rounded(arrival).into();
    }
    if !change.details.is_empty() {
        entry["detail"] = change.details.join("; ").into();
    }
    entry
}

fn search(report: &SearchReport) -> Value {
    let mut search = json!({
        "method": report.method,
        "seed": report.seed,
        "population": report.population,
        "iterations": report.iterations,
        "seconds": rounded(report.seconds),
        "seconds_to_best": rounded(report.seconds_to_best),
    });
    if let Some(board) = report.board {
        search["board"] = json!(board);
    }
    if report.interrupted {
        search["interrupted"] = true.into();
    }
    search
}

/// A whole quantity has no `.0`.
pub(super) fn quantity(value: f64) -> Value {
    let value = denoised(value);
    if value.fract() == 0.0 && value.abs() < 9e18 { (value as i64).into() } else { value.into() }
}

/// The same JSON, with `\u` escapes for the controls that JSON itself lets through.
pub(super) fn terminal_safe(json: &str) -> String {
    let mut safe = String::with_capacity(json.len());
    let mut buffer = [0; 4];
    for character in json.chars() {
        let alone: &str = character.encode_utf8(&mut buffer);
        if character > '~' && printable(alone) != alone {
            safe += &format!("\\u{:04x}", u32::from(character));
        } else {
            safe.push(character);
        }
    }
    safe
}
