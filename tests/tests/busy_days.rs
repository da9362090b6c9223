//! Generated days with every rule, through edits and news that are drawn by chance. The product's two checkers are the judges.

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;
use serde_json::{Value, json};
use tankroute::{Actuals, Day, Edit, Events, Format, Options, Problem, Route};
use tankroute_tests::{Folder, items};

fn options() -> Options {
    Options::default().with_iterations(300).with_threads(1)
}

fn edit(change: Value) -> Edit {
    serde_json::from_value(change).unwrap()
}

fn routes(day: &Day) -> Vec<Route> {
    day.solution().unwrap().routes()
}

fn any_edit(day: &Day, chance: &mut XorShiftRng) -> Option<Value> {
    let (routes, mut below) = (routes(day), |count: usize| chance.next_u32() as usize % count.max(1));
    let (route, other) = (routes.get(below(routes.len()))?, &routes[below(routes.len())]);
    let trip = below(route.trips.len());
    let stop = route.trips[trip].stops.get(below(route.trips[trip].stops.len()))?;
    let (station, from, truck) = (&stop.station, json!([route.truck, trip + 1]), &other.truck);
    let unserved = day.solution().unwrap().unserved();
    Some(match below(8) {
        0 => {
            json!({"edit": "stop", "station": station, "from": from, "truck": truck, "trip": 1 + below(2), "before": 1 + below(2)})
        }
        1 => json!({"edit": "trip", "from": from, "truck": truck}),
        2 => json!({"edit": "leave_out", "station": station}),
        3 => json!({"edit": "stop", "station": unserved.get(below(unserved.len()))?.station, "truck": truck}),
        4 => {
            json!({"edit": "quantities", "station": station, "from": from, "quantities": vec![2000; 1 + below(3)]})
        }
        _ => json!({"edit": "stop", "station": station, "from": from, "truck": truck}),
    })
}

#[test]
fn any_edits_between_replans_leave_a_day_that_holds() {
    let (mut made, mut refused) = (0, 0);
    for seed in 0..12 {
        let rules = ["", "--rules all --terminals 2"][seed as usize % 2];
        let problem = Folder::default()
            .run(&format!("generate --tankers --stations 16 --seed {seed} {rules}"))
            .exits(0)
            .stdout;
        let mut day = Day::new(&Problem::from_json(&problem).unwrap().solve(&options()).unwrap());
        let chance = &mut XorShiftRng::seed_from_u64(seed);
        for now in ["0:00", "6:30", "8:00", "10:00"] {
            for change in (0..15).filter_map(|_| any_edit(&day, chance)).collect::<Vec<_>>() {
                let Ok(tankroute::Trial { day: Ok(new), more_cost, .. }) =
                    day.try_edit(&edit(change.clone()))
                else {
                    refused += 1;
                    continue;
                };
                let mut saved = Day::from_json(&new.to_json().unwrap()).unwrap();
                let cost =
                    saved.solution().unwrap_or_else(|error| panic!("seed {seed}, {change}: {error}")).cost();
                assert!(
                    (cost - day.solution().unwrap().cost() - more_cost).abs() < 1e-6,
                    "seed {seed}, {change}"
                );
                saved.undo();
                assert_eq!(routes(&saved), routes(&day), "seed {seed}, {change}");
                (day, made) = (new, made + 1);
            }
            let pending = |day: &Day| -> Vec<_> {
                let stops = |route: Route| {
                    route
                        .trips
                        .into_iter()
                        .flat_map(|it| it.stops)
                        .map(move |it| (route.truck.replace("#1", ""), it.station))
                };
                routes(day).into_iter().flat_map(stops).collect()
            };
            let before = pending(&day);
            let after = day
                .replan(Events::at(now).as_planned(), &options())
                .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            let delivered: Vec<_> = after
                .changes()
                .into_iter()
                .filter(|it| it.after.starts_with("delivered") || it.after.contains("got"))
                .collect();
            let now_pending = pending(&day);
            let lost: Vec<_> = before
                .iter()
                .filter(|it| !now_pending.contains(it) && delivered.iter().all(|made| made.station != it.1))
                .collect();
            assert!(
                lost.iter().all(|it| before.iter().filter(|other| other.1 == it.1).count() > 1),
                "seed {seed} at {now}: {lost:?} {:?}",
                after.changes()
            );
        }
    }
    assert!(made > 100 && refused > 100, "{made} made, {refused} refused");
}

/// One report as a key of an events file and its entry. It need not be one that can be true.
fn any_news(
    problem: &Value,
    day: &Day,
    now: usize,
    chance: &mut XorShiftRng,
) -> Option<(&'static str, Value)> {
    let (routes, mut below) = (routes(day), |count: usize| chance.next_u32() as usize % count.max(1));
    let mut id_in =
        |list: &str| problem[list][below(items(&problem[list]).len())]["id"].as_str().map(str::to_owned);
    let (station, product, kind) = (id_in("stations")?, id_in("products")?, id_in("trucks")?);
    let depot = ["depot", "T2"][below(2)];
    let route = routes.get(below(routes.len() + 1));
    let truck = route.map_or(format!("{kind}#1"), |route| route.truck.clone());
    let next = || route?.trips.first()?.stops.first();
    Some(match below(16) {
        0..=2 => ("late", json!(format!("{truck}={}", 1 + below(150)))),
        3 => ("down", json!(truck)),
        4 => ("back", json!(day.broken_trucks().unwrap().first()?)),
        5 => ("cancel", json!(station)),
        6 => (["closed", "open"][below(2)], json!(depot)),
        7 => (["run_out", "open"][below(2)], json!(format!("{depot}={product}"))),
        8 => ("pin", json!(format!("{station}={truck}"))),
        9 => (["lock", "unlock"][below(2)], json!(truck)),
        10 => ("lock", json!(format!("{truck}/{}", 1 + below(2)))),
        11 => (
            "orders",
            json!({"id": station, "order": {product: 500 * (1 + below(24))}, "priority": below(4)}),
        ),
        12 => (
            "trucks",
            json!({"truck": truck, "at": next().map_or(&station, |it| &it.station), "free": now + below(60)}),
        ),
        13 => ("trucks", json!({"truck": truck, "at": station})),
        _ => {
            let (stop, drop) = next().and_then(|stop| Some((stop, stop.drops.first()?)))?;
            let quantity = (drop.quantity * below(3) as f64 / 2.0).floor();
            ("delivered", json!({"id": stop.station, "truck": truck, "quantity": {&drop.product: quantity}}))
        }
    })
}

/// Returns how many replans were made, or else what has gone wrong, with all that led to it.
fn busy_day(seed: u64) -> Result<usize, String> {
    let chance = &mut XorShiftRng::seed_from_u64(seed);
    let roads = ["", "--roads"][seed as usize % 2];
    let generate = format!(
        "generate --tankers --stations {} --seed {seed} --rules all --terminals 2 {roads}",
        6 + seed % 13
    );
    let mut problem = Folder::default().run(&generate).exits(0).json();
    if seed.is_multiple_of(5) {
        problem["trucks"][1]["count"] = "unlimited".into();
    }
    let mut day = Day::new(&Problem::from_json(&problem.to_string()).unwrap().solve(&options()).unwrap());
    let (mut story, mut now, mut replans) = (format!("seed {seed}: {generate}"), 200, 0);
    while now < 1300 {
        now += chance.next_u32() as usize % 150;
        let mut events = json!({"now": now, "as_planned": chance.next_u32() % 8 > 0, "reoptimise": chance.next_u32() % 6 == 0});
        for _ in 0..chance.next_u32() % 4 {
            any_news(&problem, &day, now, chance)
                .into_iter()
                .for_each(|(key, entry)| events[key] = json!([entry]));
        }
        story += &format!("\n{events}");
        match day.replan(&*events.to_string(), &options()) {
            Err(error) if error.is_bad_input() && !error.to_string().contains("damaged") => {
                story += " is refused"
            }
            Err(error) => return Err(format!("{error}\n{story}")),
            Ok(_) => replans += 1,
        }
        if let Some(change) = any_edit(&day, chance)
            && let Ok(Ok(edited)) = day.try_edit(&edit(change.clone())).map(|trial| trial.day)
        {
            (day, story) = (edited, format!("{story}\n{change}"));
        }
        let reopen = || {
            let saved = Day::from_json(&day.to_json()?)?;
            saved.solution()?.render([Format::Table, Format::Csv, Format::Html][now % 3]).map(|_| saved)
        };
        day = reopen().map_err(|error| format!("{error}\n{story}"))?;
    }
    let closing = day.close(Actuals::as_planned()).and_then(|closing| closing.carry_over());
    closing.map(|_| replans).map_err(|error| format!("{error}\n{story}"))
}

#[test]
fn any_news_is_refused_by_name_or_gets_a_plan() {
    let outcomes: Vec<_> = tankroute_tests::seeds(0..40).map(|seed| busy_day(seed.into())).collect();
    let faults: Vec<_> = outcomes.iter().filter_map(|it| it.as_ref().err().cloned()).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    assert!(outcomes.iter().flatten().sum::<usize>() > 5 * outcomes.len(), "few replans were made");
}
