//! The moves, on seeded days: what they predict, what they book, and that they can be undone.

use std::vec;
use std::vec::Vec;

use super::insertion::Scope;
use super::*;
use crate::model::{Compartment, Point, Problem, Ruler, Station, Terms, Travel, Truck};
use crate::search::chromosome::{self, Chromosome, Layout};
use crate::search::genetic::Assembly;
use crate::search::instance::Instance;
use crate::search::solution::Totals;
use crate::search::{Memory, Shape, StopSlot, TripSlot};

const STATIONS: u16 = 30;

#[derive(Clone, Copy, PartialEq)]
enum Rules {
    Uniform,
    /// Two classes of truck that reload, with windows and wages.
    Tankers,
    /// The same with breaks, a second depot and split orders.
    All,
}

fn places(rules: Rules, random: &mut Random) -> (Vec<Station>, Vec<Point>) {
    let (mut places, mut points) = (vec![Station::new()], vec![Point::plane(50.0, 50.0)]);
    for number in 1..=STATIONS {
        let (mut station, open) =
            (Station::new().with_order(0, 10 + random.below(50) as i32), random.below(400) as i32);
        if rules != Rules::Uniform {
            station =
                station.with_order(1, random.below(20) as i32).with_service(9).with_window(open, open + 300);
        }
        let parts = if rules == Rules::All && number % 5 == 0 { 3 } else { 1 };
        places.push(station);
        places.extend(vec![station.without_order().as_further_part(); parts - 1]);
        points.extend(vec![Point::plane(random.below(100) as f64, random.below(100) as f64); parts]);
    }
    places.push(Station::new());
    points.push(Point::plane(10.0, 80.0));
    (places, points)
}

/// Calls `test` with a plan of a day, in which each order has been inserted where it costs least.
fn with_plan(rules: Rules, seed: u64, test: impl FnOnce(&mut Education, &mut Solution, &mut [i64])) {
    let mut random = Random::new(seed, 0);
    let (places, points) = places(rules, &mut random);
    let tanker = |sizes: &[i32]| {
        let truck = Truck::new(&sizes.iter().map(|&size| Compartment::new(size)).collect::<Vec<_>>());
        let truck =
            truck.with_count(4).with_max_trips(3).with_shift(0, 900).with_costs(200, 1).with_wage(1, 3);
        if rules == Rules::All { truck.with_breaks(200, 30).with_loads_at(0b11) } else { truck }
    };
    let trucks = match rules {
        Rules::Uniform => vec![Truck::new(&[Compartment::new(150)]).with_count(Truck::UNLIMITED)],
        _ => vec![tanker(&[60, 40, 20]), tanker(&[50, 30])],
    };
    let terms = Terms::new().with_loading(15);
    let terms = if rules == Rules::All { terms.with_depot(places.len() as u16 - 1, 10) } else { terms };
    let problem =
        Problem::new(&places, &trucks, Travel::positions(&points, Ruler::new(1.0, 1.0)), &terms).unwrap();
    let (shape, settings) = (Shape::of(&problem, &Settings::new()), Settings::new());
    let need = shape.need();
    let (mut indices, mut amounts, mut keys) =
        (vec![0; need.indices], vec![0; need.amounts], vec![0; need.keys]);
    let (mut stops, mut trips) = (vec![StopSlot::EMPTY; need.stops], vec![TripSlot::EMPTY; need.trips]);
    let mut memory = Memory::new(&mut indices, &mut amounts, &mut keys, &mut stops, &mut trips);
    let instance = Instance::new(problem, shape, &mut memory);
    let (mut solution, mut keys) = (Solution::new(instance, &mut memory), vec![0; shape.keys_length()]);
    let mut education =
        Education::new(random, PenaltyManager::new(&instance, PenaltyManager::first_levels()), settings);
    solution.clear(|_| {});
    Assembly::new(&mut solution).add_plan(&[], false);
    for &order in instance.orders {
        solution.effort = 0;
        education.careful(&mut solution, &mut keys).insert_from_pool(order, Care::Strict);
    }
    assert!(solution.totals.is_feasible() && solution.pool.orders().len() < 10);
    test(&mut education, &mut solution, &mut keys);
}

fn written(solution: &Solution) -> Vec<u16> {
    let mut slot = vec![0; Layout::of(&solution.instance.shape).length as usize];
    chromosome::record(solution, [0; 3], &mut slot);
    slot
}

/// What must not depend on how the trips happen to be numbered.
fn sums(totals: &Totals) -> impl PartialEq + core::fmt::Debug + use<> {
    (totals.cost, totals.excess, totals.violators, totals.stops, totals.trips)
}

#[test]
fn an_iteration_is_undone_wholly_or_leaves_the_totals_of_a_fresh_evaluation() {
    for (rules, seed) in
        [Rules::Uniform, Rules::Tankers, Rules::All].into_iter().flat_map(|it| [(it, 1), (it, 2)])
    {
        with_plan(rules, seed, |education, solution, keys| {
            let (instance, mut kept, mut breaking) = (solution.instance, 0, 0);
            for round in 0..600 {
                let before = (written(solution), solution.totals);
                solution.effort = 0;
                let outcome = education.iterate(solution, (keys, &mut []), instance.orders, 60);
                if outcome == Outcome::Undone {
                    assert_eq!((written(solution), solution.totals), before);
                    continue;
                }
                (kept, breaking) = (kept + 1, breaking + usize::from(!solution.totals.is_feasible()));
                if outcome == Outcome::Spoilt || round % 5 == 0 {
                    let (slot, totals) = if outcome == Outcome::Spoilt {
                        before
                    } else {
                        (written(solution), solution.totals)
                    };
                    solution.clear(|_| {});
                    Assembly::new(solution)
                        .add_individual(Chromosome { slot: &slot, layout: Layout::of(&instance.shape) });
                    solution.evaluate(Precision::Exact);
                    solution.commit();
                    assert_eq!(sums(&solution.totals), sums(&totals));
                }
            }
            assert!(
                (50..590).contains(&kept) && breaking > 0,
                "{kept} kept, {breaking} of them with a broken rule"
            );
        });
    }
}

#[test]
fn an_insertion_raises_the_objective_by_what_it_predicts() {
    for rules in [Rules::Uniform, Rules::Tankers] {
        with_plan(rules, 3, |education, solution, keys| {
            for place in 1..=STATIONS {
                if solution.stop(place).trip == 0 {
                    continue;
                }
                solution.effort = 0;
                solution.remove(place);
                solution.evaluate(Precision::Exact);
                let mut iteration = education.careful(solution, keys);
                iteration.style.may_upsize = false;
                let before = iteration.prices.objective(&iteration.solution.totals);
                let insertion = iteration.best_insertion(place, Scope::Anywhere, false).unwrap();
                iteration.insert(place, insertion);
                iteration.solution.evaluate(Precision::Exact);
                // Each price is rounded down by itself.
                let rise = iteration.prices.objective(&iteration.solution.totals) - before;
                assert!((rise - insertion.cost).abs() <= 2, "{rise} for {insertion:?}");
                assert!(solution.roll_back());
            }
        });
    }
}

#[test]
fn the_scan_for_uniform_trucks_finds_what_the_closer_look_finds() {
    with_plan(Rules::Uniform, 4, |education, solution, keys| {
        let mut compared = 0;
        for place in 1..=STATIONS {
            solution.remove(place);
            solution.refresh();
            let mut iteration = education.careful(solution, keys);
            let (cost, ..) = iteration.best_uniform_position(place).unwrap();
            let insertion = iteration.best_insertion(place, Scope::Nearby, false).unwrap();
            assert!(
                insertion.cost == cost || (insertion.trip == 0 && insertion.cost < cost),
                "{cost} for {insertion:?}"
            );
            compared += usize::from(insertion.trip != 0);
            assert!(solution.roll_back());
        }
        assert!(compared > 20, "{compared}");
    });
}

#[test]
fn a_trade_of_trips_lowers_the_objective() {
    let mut trades = 0;
    for seed in 1..=4 {
        with_plan(Rules::Tankers, seed, |education, solution, keys| {
            for day in 1..=solution.totals.highest_trip {
                let before = education.penalties.prices.objective(&solution.totals);
                solution.effort = 0;
                if solution.trip(day).begins_day() && education.careful(solution, keys).trade(day) {
                    assert!(education.penalties.prices.objective(&solution.totals) < before);
                    trades += 1;
                }
                solution.commit();
            }
        });
    }
    assert!(trades > 3, "{trades}");
}

#[test]
fn the_pieces_of_a_split_order_add_up_to_it() {
    with_plan(Rules::All, 5, |education, solution, keys| {
        let (instance, mut cut) = (solution.instance, 0);
        for _ in 0..500 {
            solution.effort = 0;
            assert_ne!(education.iterate(solution, (keys, &mut []), instance.orders, 60), Outcome::Spoilt);
            for &order in instance.orders.iter().filter(|&&order| !solution.pool.contains(order)) {
                let brought: i32 = solution.visits_of(order).map(|part| solution.orders().total(part)).sum();
                assert_eq!(brought, instance.problem.station(order).total);
                cut += usize::from(solution.visits_of(order).count() > 1);
            }
        }
        assert!(cut > 0);
    });
}
