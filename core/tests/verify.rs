//! The verifier names each rule when a plan breaks just that one.

use tankroute_core::*;

struct Case {
    places: [Station; 3],
    truck: Truck,
    terms: Terms,
    legs: [Leg; 9],
    barred: [u32; 3],
    plan: Vec<Entry>,
}

const TANKS: [Compartment; 3] = [Compartment::new(100), Compartment::new(50), Compartment::new(50)];

fn valid() -> Case {
    let drop = |compartment, product, quantity| Entry::Drop { compartment, product, quantity };
    Case {
        places: [
            Station::new(),
            Station::new().with_order(0, 60).with_order(1, 25),
            Station::new().with_order(0, 30).with_service(5),
        ],
        truck: Truck::new(&TANKS).with_costs(7, 2),
        terms: Terms::new().with_loading(4).with_density(0, 2),
        legs: [0, 10, 20, 10, 0, 10, 20, 10, 0].map(Leg::new),
        barred: [0; 3],
        plan: vec![
            Entry::Route { kind: 0, number: 1 },
            Entry::Departure { time: 4 },
            Entry::Stop { station: 1, arrival: 14 },
            drop(0, 0, 60),
            drop(1, 1, 25),
            Entry::Stop { station: 2, arrival: 24 },
            drop(0, 0, 30),
            Entry::Return { time: 49 },
        ],
    }
}

fn verdict(change: impl FnOnce(&mut Case)) -> Result<Cost, Rule> {
    let mut case = valid();
    change(&mut case);
    let trucks = [case.truck];
    let problem =
        Problem::new(&case.places, &trucks, Travel::matrices(&case.legs, &case.legs), &case.terms).unwrap();
    verify(&problem.with_barred(&case.barred), &case.plan, &mut [false; 3])
        .map_err(|violation| violation.rule)
}

#[test]
fn a_plan_at_every_limit_is_valid() {
    let tight = |truck: Truck| {
        truck
            .with_capacity(115)
            .with_payload(180)
            .with_min_fill(FULL / 2)
            .with_max_stops(2)
            .with_shift(0, 49)
            .with_max_time(49)
    };
    assert_eq!(verdict(|case| case.truck = tight(case.truck)), Ok(87));
}

#[test]
fn each_limit_of_a_truck_is_held() {
    let truck = valid().truck;
    for (truck, rule) in [
        (truck.with_capacity(114), Rule::Load),
        (truck.with_payload(179), Rule::Load),
        (truck.with_min_fill(FULL / 2 + 1), Rule::MinFill),
        (truck.with_meter(false), Rule::Meter),
        (truck.with_max_stops(1), Rule::TripsAndStops),
        (truck.with_shift(0, 48), Rule::Shift),
        (truck.with_max_time(48), Rule::Shift),
        (truck.with_shift(1, 99), Rule::Timetable),
        (truck.with_pump(10, 1), Rule::Timetable),
        (truck.with_count(0), Rule::Fleet),
        (truck.with_start(0), Rule::Compartment),
        (Truck::new(&[Compartment::new(89), TANKS[1]]), Rule::Compartment),
        (Truck::new(&[TANKS[0], TANKS[1].with_products(1)]), Rule::Compartment),
        (Truck::new(&TANKS[..1]), Rule::Form),
    ] {
        assert_eq!(verdict(|case| case.truck = truck), Err(rule), "{truck:?}");
    }
}

#[test]
fn each_rule_of_the_stations_and_roads_is_held() {
    assert_eq!(verdict(|case| case.places[2] = case.places[2].with_window(0, 23)), Err(Rule::Window));
    assert_eq!(verdict(|case| case.places[2] = case.places[2].with_range(0, 31, 40)), Err(Rule::Order));
    assert_eq!(verdict(|case| case.places[2] = Station::new()), Err(Rule::EachStationOnce));
    assert_eq!(verdict(|case| case.barred[2] = 1), Err(Rule::Access));
    assert_eq!(verdict(|case| case.legs[5] = Leg::NONE), Err(Rule::Road));
    assert_eq!(verdict(|case| case.terms = case.terms.with_incompatible(1, 0)), Err(Rule::Incompatible));
    assert_eq!(
        verdict(|case| case.plan[4] = Entry::Drop { compartment: 0, product: 1, quantity: 25 }),
        Err(Rule::Compartment)
    );
    assert_eq!(
        verdict(|case| case.plan.push(Entry::Unserved { station: 1, reason: Reason::FleetFull })),
        Err(Rule::EachStationOnce)
    );
    assert_eq!(verdict(|case| case.plan.clear()), Err(Rule::EachStationOnce));
    assert_eq!(verdict(|case| case.plan.truncate(7)), Err(Rule::Form));
}

#[test]
fn bans_that_do_not_cover_every_place_yield_no_plan() {
    let case = valid();
    let trucks = [case.truck];
    let open = Problem::new(&case.places, &trucks, Travel::matrices(&case.legs, &case.legs), &case.terms);
    for barred in [&[0, 1][..], &[0, 0, 0, 1]] {
        let problem = open.unwrap().with_barred(barred);
        assert_eq!(verify(&problem, &case.plan, &mut [false; 3]).unwrap_err().rule, Rule::Access);
        let mut memory = <static_memory!(Shape::new(2, 2))>::EMPTY;
        let solver = Solver::new(problem, Settings::new().with_population(2), memory.lend());
        assert_eq!(solver.err(), Some(Error::Barred));
    }
}
