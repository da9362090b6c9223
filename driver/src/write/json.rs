//! Plan JSON.

use serde_json::{Value, json};

use crate::plan::PLAN_VERSION;
use crate::plan::{Change, Plan, Route, SearchReport, Standing, Stop, Unserved};
use crate::problem::Problem;
use crate::text::{denoised, printable, rounded};

pub(super) fn render(problem: &Problem, plan: &Plan) -> String {
    let status = if plan.unserved.is_empty() { "complete" } else { "partial" };
    let mut top = json!({"version": PLAN_VERSION, "status": status});
    if plan.search.as_ref().is_some_and(|search| search.proven_optimal) {
        top["optimal"] = true.into();
    }
    top["cost"] = rounded(plan.cost).into();
    top["distance"] = rounded(plan.distance).into();
    if problem.distances_are_estimates() {
        top["estimated_distances"] = true.into();
    }
    top["routes"] = plan.routes.iter().map(|each| route(problem, each)).collect();
    top["unserved"] = plan.unserved.iter().map(|each| unserved(problem, each)).collect();
    if let Some(changes) = &plan.changes {
        top["changes"] = changes.iter().map(|each| change(problem, each)).collect();
    }
    if let Some(report) = &plan.search {
        top["search"] = search(report);
    }
    terminal_safe(&format!("{top:#}\n"))
}

fn route(problem: &Problem, route: &Route) -> Value {
    let trips = route.trips.iter().map(|trip| {
        let stops: Value = trip.stops.iter().map(|each| stop(problem, each)).collect();
        json!({"departure": rounded(trip.departure), "return": rounded(trip.return_time), "stops": stops})
    });
    json!({
        "truck": problem.trucks[route.truck].id,
        "number": route.number,
        "distance": rounded(route.distance),
        "trips": trips.collect::<Value>(),
    })
}

fn stop(problem: &Problem, stop: &Stop) -> Value {
    let drops = stop.drops.iter().map(|drop| {
        json!({
            "compartment": drop.compartment + 1,
            "product": problem.products[drop.product].id,
            "quantity": quantity(drop.quantity),
        })
    });
    json!({
        "station": problem.places[stop.station].id,
        "arrival": rounded(stop.arrival),
        "drops": drops.collect::<Value>(),
    })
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
    json!({
        "station": problem.places[change.station].id,
        "before": standing(&change.before),
        "after": standing(&change.after),
    })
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
    if let Some((cycles, stack)) = report.board {
        search["board"] = json!({"cycles": cycles, "stack_bytes": stack});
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
