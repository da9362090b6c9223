//! On generated days that mix the rules and often lack trucks, the search is held against itself.
//!
//! A plan is clearly worse than another if it leaves out 5% and two more stations, or as many at 10% more cost.

use serde_json::{Value, json};
use tankroute_tests::{Folder, items};

const BUDGETS: [u32; 3] = [1000, 4000, 16_000];

/// One day in three has all its trucks, and the others a third or a fifth of them.
fn day(seed: u64, rules: &str) -> Value {
    let (stations, terminals) = (25 + 15 * (seed % 4), 1 + seed % 2);
    let generate = format!(
        "generate --tankers --rules {rules} --stations {stations} --terminals {terminals} --seed {seed}"
    );
    let mut day = Folder::default().run(&generate).exits(0).json();
    for truck in day["trucks"].as_array_mut().unwrap() {
        truck["count"] = truck["count"].as_u64().unwrap_or(1).div_ceil(1 + 2 * (seed % 3)).into();
    }
    day
}

fn solve(day: &Value, iterations: u32) -> Value {
    Folder::with_problem(day)
        .run(&format!("solve problem.json --threads 1 --iterations {iterations} --format json"))
        .json()
}

/// Serving a more urgent order excuses anything.
fn is_clearly_worse(day: &Value, plan: &Value, other: &Value) -> bool {
    let [(left, cost), (before, cost_before)] = [plan, other].map(|plan| {
        let stations = items(&plan["unserved"])
            .map(|left| items(&day["stations"]).find(|it| it["id"] == left["station"]).unwrap());
        let (waiting, firm): (Vec<_>, Vec<_>) =
            stations.partition(|it| it.get("value").is_some() || is_optional(it));
        let mut priorities: Vec<_> = firm.iter().map(|it| it["priority"].as_i64().unwrap_or(0)).collect();
        priorities.sort_unstable_by(|one, other| other.cmp(one));
        (
            priorities,
            plan["cost"].as_f64().unwrap()
                + waiting.iter().filter_map(|it| it["value"].as_f64()).sum::<f64>(),
        )
    });
    match left == before {
        true => cost > 1.1 * cost_before,
        false => left > before && left.len() >= before.len() + before.len() / 20 + 2,
    }
}

fn is_optional(station: &Value) -> bool {
    let products = station["order"].as_object().unwrap().values();
    products
        .flat_map(|it| it.as_array().map_or(std::slice::from_ref(it), Vec::as_slice))
        .all(|line| line["min"] == 0)
}

fn score(plan: &Value) -> String {
    format!("{} unserved at {}", items(&plan["unserved"]).len(), plan["cost"])
}

/// The day of the trucks that a plan leaves idle, of the allocations that it leaves, and of the stations that it has no room
/// for; `None` without such trucks or stations.
fn what_is_left(day: &Value, plan: &Value) -> Option<Value> {
    let (mut rest, mut idle, mut waiting) = (day.clone(), 0, 0);
    for truck in rest["trucks"].as_array_mut().unwrap() {
        let used = items(&plan["routes"]).filter(|route| route["truck"] == truck["id"]).count() as u64;
        truck["count"] = (truck["count"].as_u64().unwrap() - used).into();
        idle += truck["count"].as_u64().unwrap();
    }
    for station in rest["stations"].as_array_mut().unwrap() {
        match items(&plan["unserved"])
            .any(|it| it["station"] == station["id"] && it["reason"] == "fleet_full")
            && !is_optional(station)
        {
            true => waiting += 1,
            false => _ = station.as_object_mut().unwrap().remove("order"),
        }
    }
    for used in plan["allocations"].as_array().into_iter().flatten() {
        let further =
            rest["depots"].as_array().and_then(|all| all.iter().position(|it| it["id"] == used["depot"]));
        let depot = match further {
            Some(index) => &mut rest["depots"][index],
            None => &mut rest["depot"],
        };
        let left = used["allocation"].as_f64().unwrap() - used["lifted"].as_f64().unwrap();
        depot["allocation"][used["product"].as_str().unwrap()] = left.into();
    }
    (idle > 0 && waiting > 0).then_some(rest)
}

#[test]
fn more_time_or_one_more_truck_never_makes_a_plan_clearly_worse() {
    let mut short_days = 0;
    for seed in 1..=12 {
        let mut day = day(seed, "breaks,wages,windows,tanks,split,optional");
        let plans = BUDGETS.map(|iterations| solve(&day, iterations));
        for (longer, shorter) in [(1, 0), (2, 0), (2, 1)].map(|(one, other)| (&plans[one], &plans[other])) {
            assert!(
                !is_clearly_worse(&day, longer, shorter),
                "day {seed}: {} after {}",
                score(longer),
                score(shorter)
            );
        }
        let giant = json!({"id": "giant", "compartments": [20000, 20000, 20000, 20000], "fixed_cost": 2000, "distance_cost": 5, "shift": [600, 900]});
        day["trucks"].as_array_mut().unwrap().push(giant);
        let more = solve(&day, BUDGETS[2]);
        assert!(
            !is_clearly_worse(&day, &more, &plans[2]),
            "day {seed}: {} for {}",
            score(&more),
            score(&plans[2])
        );
        short_days += usize::from(plans[2]["status"] == "partial");
    }
    assert!(short_days >= 4, "{short_days}");
}

#[test]
fn dear_trucks_stay_at_home_when_a_tight_fleet_serves_everyone() {
    for seed in [29, 33, 38, 118, 122] {
        let generate = format!(
            "generate --tankers --rules breaks,wages,windows,tanks,split --stations {} --seed {seed}",
            25 + 15 * (seed % 4)
        );
        let mut day = Folder::default().run(&generate).exits(0).json();
        let trucks = day["trucks"].as_array_mut().unwrap();
        for truck in trucks.iter_mut() {
            truck["count"] = (2 * truck["count"].as_u64().unwrap_or(1)).div_ceil(3).into();
        }
        for (id, size, cost) in [("hired", 15000, 1800), ("hired-large", 20000, 2000)] {
            trucks.push(json!({"id": id, "compartments": vec![size; 4], "fixed_cost": cost, "distance_cost": 5, "shift": [600, 900]}));
        }
        let plan = solve(&day, 8000);
        let hires = items(&plan["routes"]).any(|route| route["truck"].as_str().unwrap().starts_with("hired"));
        assert!(plan["status"] != "partial" && !hires, "day {seed}: {}", score(&plan));
    }
}

#[test]
fn no_station_is_left_out_that_an_idle_truck_could_serve() {
    let mut days_with_both = 0;
    for seed in 1..=24 {
        let mut day = day(seed, "all");
        // It stays idle unless a station is near, small or late enough for it.
        let van = json!({"id": "van", "count": 9, "compartments": [5000, 4000, 3000], "fixed_cost": 900, "shift": [600, 840]});
        day["trucks"].as_array_mut().unwrap().push(van);
        for plan in [0, 300].map(|iterations| solve(&day, iterations)) {
            let Some(rest) = what_is_left(&day, &plan) else { continue };
            assert_eq!(solve(&rest, BUDGETS[0])["routes"], json!([]), "day {seed}");
            days_with_both += 1;
        }
    }
    assert!(days_with_both >= 10, "{days_with_both}");
}
