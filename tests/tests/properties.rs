//! The fuzz targets' properties, on seeded inputs.
//!
//! `TANKROUTE_SEEDS=100..200` runs other seeds.

#[path = "../../fuzz/src/lib.rs"]
#[allow(missing_docs, dead_code)]
mod properties;

use properties::board::model::Model;
use properties::board::{Chip, switch_on};
use properties::simulation::{self, Rule};
use properties::{Property, check_on_noise, noise};
use tankroute_board::Channel;
use tankroute_core::Entry;

/// Stops at the fifth seed that fails.
fn holds(property: Property, cases: u32) {
    let seeds = tankroute_tests::seeds(0..cases);
    let fails = |seed: &u32| {
        let outcome = std::panic::catch_unwind(|| check_on_noise(property, &seed.to_be_bytes()));
        outcome.inspect_err(|_| eprintln!("that was seed {seed}")).is_err()
    };
    assert_eq!(seeds.filter(fails).take(5).collect::<Vec<_>>(), [0; 0], "these seeds fail");
}

#[test]
fn operators_keep_every_station_once() {
    holds(properties::operators::check, 2000);
}

#[test]
fn every_individual_is_feasible() {
    holds(properties::feasibility::check, 10_000);
}

#[test]
fn packing_and_topping_up_agree_with_brute_force() {
    holds(properties::packing::check, 5000);
}

#[test]
fn replanning_conserves_fuel_and_stations() {
    holds(properties::replanning::check, 1500);
}

#[test]
fn a_simulated_fleet_can_drive_every_replan() {
    holds(simulation::check, 400);
}

#[test]
fn a_split_order_keeps_one_range_when_the_visit_that_has_it_is_held() {
    check_on_noise(simulation::check, &[42, 22, 93, 8]);
}

#[test]
fn a_promise_is_broken_only_for_a_more_urgent_order_that_is_named() {
    // A trade of trips with `--reoptimise`, a contested allocation, and a split order that has lost its locked visit.
    for seed in [3615u32, 8252, 20647] {
        check_on_noise(simulation::check, &seed.to_be_bytes());
    }
}

#[test]
fn the_rest_of_a_split_order_that_was_left_out_is_no_news() {
    check_on_noise(simulation::check, &13175u32.to_be_bytes());
}

#[test]
fn a_further_visit_whose_fuel_has_run_out_is_not_made_with_nothing() {
    check_on_noise(simulation::check, &101_317u32.to_be_bytes());
}

#[test]
fn two_visits_by_one_truck_that_are_reported_twice_count_once() {
    check_on_noise(simulation::check, &215_525u32.to_be_bytes());
}

#[test]
fn the_visits_on_either_side_of_one_that_has_begun_are_made_both_or_neither() {
    check_on_noise(simulation::check, &204_449u32.to_be_bytes());
}

#[test]
fn the_simulation_catches_a_fault_that_is_planted_for_each_rule() {
    use Rule::*;
    let rules = [
        PastIsFixed,
        NoNewsIsNoChange,
        PromiseComesFirst,
        LateTruckGoesOnNow,
        OrderStaysAsOrdered,
        FalseReportIsRefused,
        LimitsHold,
        AlwaysAPlan,
        QuantitiesStay,
        UndoRestores,
        ReportAddsUp,
    ];
    let is_caught = |rule: Rule, seed: u32| {
        let breach =
            simulation::run(&mut arbitrary::Unstructured::new(&noise(&seed.to_be_bytes())), Some(rule));
        breach.unwrap().is_some_and(|(broken, _)| broken == rule)
    };
    let missed: Vec<_> =
        rules.into_iter().filter(|&rule| !(0..600).any(|seed| is_caught(rule, seed))).collect();
    assert_eq!(missed, []);
}

#[test]
fn frames_are_decoded_or_refused() {
    holds(properties::frames::check, 100);
}

#[test]
fn a_board_keeps_its_day_through_power_cuts() {
    holds(properties::board::power_cuts::check, 300);
}

#[test]
fn a_board_returns_after_each_step_and_hears_ctrl_c_behind_typed_lines() {
    let day =
        |seed: u32| Model::arbitrary(&mut arbitrary::Unstructured::new(&noise(&seed.to_be_bytes()))).unwrap();
    let day = (0..)
        .filter_map(day)
        .find(|day| {
            day.plan.len() > 12
                && day.plan[0] == Entry::Route { kind: 0, number: 1 }
                && day.replanned(0).is_some()
        })
        .unwrap();
    switch_on(&mut Chip::default(), |bench| {
        assert!(day.solve_on(bench));
        day.keep_on(bench);
        bench.command("time 0:00");
        assert_eq!(bench.command("down T0#1"), "ok\r\n");
        // The clock stands still, so this search would go on for ever.
        bench.queue(Channel::Console, b"replan 3600\r\nstatus\r\nsta");
        assert!((0..3).all(|_| bench.board.poll()));
        let reply = String::from_utf8(bench.transfer(Channel::Console, b"\x03")).unwrap();
        let (replan, status) = reply.split_once("ok\r\n").unwrap();
        let iterations: u32 = replan.rsplit(' ').nth(1).unwrap().parse().unwrap();
        assert!(iterations <= 8 && status.starts_with("day: ") && status.ends_with("ok\r\n"), "{reply}");
        assert!(bench.command("status").ends_with("ok\r\n"));
    });
}

#[test]
fn the_console_answers_any_bytes() {
    holds(properties::board::console::check, 200);
}

#[test]
fn a_board_has_room_for_a_day_of_many_split_orders_and_racks() {
    check_on_noise(
        properties::board::console::check,
        &[0, 0, 0, 0, 0, 128, 0, 0, 0, 0, 0, 8, 0, 0, 10, 182, 183, 74],
    );
}

#[test]
fn a_visit_that_can_bring_nothing_is_made_where_its_order_may_be_split() {
    use tankroute_core::*;
    let places =
        [Station::new(), Station::new().with_tank(0, 0, 6).with_visit(), Station::new().as_further_part()];
    let (legs, trucks, terms) =
        ([Leg::new(0); 9], [Truck::new(&[Compartment::new(9).with_products(2)])], Terms::new());
    let problem = Problem::new(&places, &trucks, Travel::matrices(&legs, &legs), &terms).unwrap();
    let settings = Settings::new().with_iterations(20);
    let mut memory = properties::day::Vectors::new(Shape::of(&problem, &settings).need());
    let mut solver = Solver::new(problem, settings, memory.lend()).unwrap();
    while solver.step(20) {}
    assert!(solver.best().unserved().is_empty());
}

#[test]
fn a_locked_trip_keeps_its_allocation_when_another_moves_to_its_terminal() {
    check_on_noise(
        simulation::check,
        &[
            10, 1, 0, 0, 0, 195, 10, 0, 0, 0, 10, 1, 0, 0, 0, 195, 10, 0, 0, 0, 0, 1, 0, 0, 10, 3, 0, 1, 0,
            0, 10, 3,
        ],
    );
}

#[test]
fn a_resumed_day_has_no_pin_to_a_truck_that_has_broken_down() {
    use tankroute_core::*;
    let pin_after = |history: &[Event]| {
        let (mut places, mut terms) = ([Station::new(), Station::new().with_tank(0, 5, 5)], Terms::new());
        let (legs, mut trucks) = ([Leg::new(0); 4], [Truck::new(&[Compartment::new(9)]).with_count(2)]);
        let dispatch = Dispatch::new(&mut places, Travel::matrices(&legs, &legs), &mut terms);
        dispatch.with_fleet(&mut trucks, 1).resume(history.iter().copied(), [].into_iter()).unwrap();
        places[1].pin()
    };
    let pin = Event::Pinned { station: 1, kind: 0, number: 1 };
    let down = |number| Event::Truck(TruckEvent::new(0, number).out_of_service());
    assert_eq!(pin_after(&[pin, down(2)]), Some(TruckId { kind: 0, number: 1 }));
    assert_eq!(pin_after(&[pin, down(1)]), None);
}

#[test]
fn a_late_truck_does_not_trade_its_trip_for_that_of_a_truck_on_time() {
    check_on_noise(simulation::check, &[3, 35, 3, 10, 3, 3, 10, 10, 0, 98, 15, 50]);
}
