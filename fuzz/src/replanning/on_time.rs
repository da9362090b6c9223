//! With the deliveries made as planned, the rest of the plan is valid at any minute, and a search without a
//! budget returns it.

use arbitrary::{Result, Unstructured};
use tankroute_core::*;

use super::super::day::Day;
use super::{Call, State, calls, later, search};

pub fn check(mut day: Day, input: &mut Unstructured) -> Result<()> {
    // The search judges an order by its first part's roads, as the parts of any real order share them.
    for place in (1..day.urgencies.len()).filter(|&it| day.urgencies[it].is_none()) {
        day.roads.join(place);
    }
    let (mut plan, mut now) = (search(&day, None, 30), 0);
    for _ in 0..4 {
        now = later(now, &day, input)?;
        let (old, story) = (State::of(&day, &plan), format!("at {now}, from {plan:?}\n{day}"));
        let delivered = over_by(&day, &old, now, input.arbitrary()?);
        let (left, successors) = old.advanced(&day, now, &deliveries(&delivered)).unwrap();
        let rest = left.adopt(&mut day);
        let verdict = verify(&day.problem(), &rest, &mut vec![false; day.places.len()]);
        assert!(verdict.is_ok(), "{verdict:?} in {rest:?}\n{day}\n{story}");

        let heir = |truck| successors.iter().find(|it| (it.kind, it.number) == truck).unwrap().new_kind;
        let kept = calls(&plan).into_iter().filter(|call| !delivered.contains(&call.station));
        // A break on arrival that has begun is no part of what remains, and so the stop is reached after it.
        let kept: Vec<_> = kept.map(|it| (heir(it.truck), it.station, it.next_arrival, it.drops)).collect();
        let found = calls(&rest).into_iter().map(|it| (it.truck.0, it.station, it.next_arrival, it.drops));
        assert_eq!(found.collect::<Vec<_>>(), kept, "{rest:?}\n{story}");

        let returned = search(&day, Some(&rest), 0);
        let stops = |plan| calls(plan).iter().map(|it| (it.truck, it.trip, it.station)).collect::<Vec<_>>();
        assert_eq!(stops(&returned), stops(&rest), "{returned:?} for {rest:?}\n{day}");
        plan = match input.int_in_range(0..=2)? {
            0 => rest,
            1 => returned,
            _ => search(&day, Some(&rest), 20),
        };
    }
    Ok(())
}

fn deliveries(stations: &[u16]) -> Vec<Event> {
    stations.iter().map(|&station| Event::Delivered { station }).collect()
}

/// The stops that the trucks have left. With `is_prompt`, also those that are done this very moment, or
/// where only a break is left.
fn over_by(day: &Day, state: &State, now: Time, is_prompt: bool) -> Vec<u16> {
    let calls = calls(&state.plan);
    let is_resting = |call: &Call| call.rest.is_some_and(|start| call.arrival < start && start <= now);
    let is_over = |call: &&Call| call.next_arrival < now || (is_prompt && is_resting(call));
    let mut over: Vec<u16> = calls.iter().filter(is_over).map(|call| call.station).collect();
    // Only the core knows how long a leg takes.
    loop {
        let (_, trucks) = state.advanced(day, now + Time::from(is_prompt), &deliveries(&over)).unwrap();
        let overdue: Vec<u16> = trucks.iter().filter_map(|truck| truck.overdue_at).collect();
        if overdue.is_empty() {
            assert!(calls.iter().all(|call| call.arrival <= now || !over.contains(&call.station)));
            return over;
        }
        over.extend(overdue);
    }
}
