//! The verifier on breaks, wages, windows, tanks, parts and depots: a plan at each limit passes, and one
//! that is a unit beyond it is refused by name.

use tankroute_core::Entry::{Break, Departure, Load, Return, Route, Stop, Tank, Unserved};
use tankroute_core::*;

const ROUTE: Entry = Route { kind: 0, number: 1 };
const TRUCK: Truck = Truck::new(&[Compartment::new(100); 3]).with_max_trips(2);
const ORDER: Station = Station::new().with_order(0, 40);
/// The numbers of the further depots.
const TERMINAL: u8 = 1;
const YARD: u8 = 2;

/// Five places on a line, ten apart: depot 0, two stations, a terminal and a yard.
#[derive(Clone)]
struct Case {
    stations: [Station; 2],
    trucks: Vec<Truck>,
    terms: Terms,
}

fn day() -> Case {
    let terms = Terms::new().with_loading(4).with_depot(3, 6).with_depot(4, 0).with_stock(YARD, 0);
    Case { stations: [ORDER, ORDER.with_service(5)], trucks: vec![TRUCK], terms }
}

impl Case {
    fn truck(self, truck: Truck) -> Self {
        Self { trucks: vec![truck], ..self }
    }

    fn station(mut self, place: usize, station: Station) -> Self {
        self.stations[place - 1] = station;
        self
    }

    fn verdict(&self, plan: &[Entry]) -> Result<Cost, Rule> {
        let places = [Station::new(), self.stations[0], self.stations[1], Station::new(), Station::new()];
        let legs: Vec<_> = (0..25u32).map(|cell| Leg::new(10 * (cell / 5).abs_diff(cell % 5))).collect();
        let problem = Problem::new(&places, &self.trucks, Travel::matrices(&legs, &legs), &self.terms);
        verify(&problem.unwrap(), plan, &mut [false; 5]).map_err(|violation| violation.rule)
    }
}

fn stop(station: u16, arrival: Time) -> Entry {
    Stop { station, arrival }
}

fn drop(compartment: u8, quantity: Quantity) -> Entry {
    Entry::Drop { compartment, product: 0, quantity }
}

fn left_out(station: u16) -> Entry {
    Unserved { station, reason: Reason::FleetFull }
}

/// One trip to both stations, with legs of 10, 10 and 20. These entries come on arrival at the second,
/// which is at 24.
fn round(entries: &[Entry], home: Time) -> Vec<Entry> {
    let out = [ROUTE, Departure { time: 4 }, stop(1, 14), drop(0, 40), stop(2, 24)];
    [&out[..], entries, &[Return { time: home }]].concat()
}

fn plain() -> Vec<Entry> {
    round(&[drop(1, 40)], 49)
}

fn resting(start: Time, home: Time) -> Vec<Entry> {
    round(&[Break { start }, drop(1, 40)], home)
}

#[test]
fn driving_between_breaks_is_limited() {
    let after = |driving| day().truck(TRUCK.with_breaks(driving, 7));
    assert_eq!(after(40).verdict(&plain()), Ok(40));
    assert_eq!(after(39).verdict(&plain()), Err(Rule::Break));
    assert_eq!(after(20).verdict(&resting(29, 56)), Ok(40));
    assert_eq!(after(19).verdict(&resting(29, 56)), Err(Rule::Break));
}

#[test]
fn a_break_begins_on_arrival_or_after_the_delivery_and_takes_its_time() {
    let case = day().truck(TRUCK.with_breaks(20, 7));
    assert_eq!(case.verdict(&resting(24, 56)), Ok(40));
    for busy in [23, 25, 28] {
        assert_eq!(case.verdict(&resting(busy, 56)), Err(Rule::Break), "{busy}");
    }
    assert_eq!(case.verdict(&resting(29, 55)), Err(Rule::Timetable));
}

#[test]
fn a_wait_is_a_break_only_if_it_is_marked() {
    let case = day().truck(TRUCK.with_breaks(20, 7));
    let within = |open, close| case.clone().station(2, ORDER.with_window(open, close));
    assert_eq!(within(40, 50).verdict(&resting(24, 60)), Ok(40));
    assert_eq!(within(40, 50).verdict(&round(&[drop(1, 40)], 60)), Err(Rule::Break));
    assert_eq!(within(0, 31).verdict(&resting(24, 51)), Ok(40));
    assert_eq!(within(0, 30).verdict(&resting(24, 51)), Err(Rule::Window));
}

#[test]
fn a_break_at_the_depot_comes_before_the_loading() {
    let plan = |start, time| {
        let first = [ROUTE, Departure { time: 4 }, stop(1, 14), drop(0, 40), Return { time: 24 }];
        let second = [Departure { time }, stop(2, time + 20), drop(0, 40), Return { time: time + 45 }];
        [&first[..], &[Break { start }], &second].concat()
    };
    let case = day().truck(TRUCK.with_breaks(40, 7));
    assert_eq!(case.verdict(&plan(24, 35)), Ok(60));
    assert_eq!(case.verdict(&plan(24, 34)), Err(Rule::Timetable));
    assert_eq!(case.verdict(&plan(23, 35)), Err(Rule::Break));
}

#[test]
fn the_driving_of_a_whole_day_is_limited() {
    let most = |driving| day().truck(TRUCK.with_breaks(20, 7).with_max_driving(driving));
    assert_eq!(most(40).verdict(&resting(29, 56)), Ok(40));
    assert_eq!(most(39).verdict(&resting(29, 56)), Err(Rule::Driving));
}

#[test]
fn wages_are_paid_for_loading_waiting_and_breaks_but_not_before_the_day_begins() {
    let paid = TRUCK.with_wage(6, 2).with_breaks(40, 7);
    assert_eq!(day().truck(paid).verdict(&plain()), Ok(40 + 3 * 49));
    assert_eq!(day().truck(paid).verdict(&resting(29, 56)), Ok(40 + 3 * 56));
    let late = day().truck(paid).station(2, ORDER.with_window(100, 200));
    assert_eq!(late.verdict(&round(&[drop(1, 40)], 120)), Ok(40 + 3 * 120));
    let stops = [stop(1, 90), drop(0, 40), stop(2, 100), drop(1, 40), Return { time: 120 }];
    assert_eq!(late.verdict(&[&[ROUTE, Departure { time: 80 }], &stops[..]].concat()), Ok(40 + 3 * 44));
}

#[test]
fn overtime_is_paid_on_top() {
    let after = |time| day().truck(TRUCK.with_wage(3, 1).with_overtime(time, 5, 1));
    assert_eq!(after(49).verdict(&plain()), Ok(40 + 3 * 49));
    assert_eq!(after(47).verdict(&plain()), Ok(40 + 3 * 49 + 5 * 2));
}

#[test]
fn a_delivery_begins_in_the_first_window_that_has_not_closed() {
    let closing = |close| day().station(2, ORDER.with_window(0, close).with_further_window(50, 60));
    let home_at = |time| round(&[drop(1, 40)], time);
    assert_eq!(closing(24).verdict(&home_at(44)), Ok(40));
    assert_eq!(closing(24).verdict(&home_at(70)), Err(Rule::Timetable));
    assert_eq!(closing(23).verdict(&home_at(70)), Ok(40));
    assert_eq!(closing(23).verdict(&home_at(44)), Err(Rule::Timetable));
    let missed = day().station(2, ORDER.with_window(0, 9).with_further_window(15, 23));
    assert_eq!(missed.verdict(&home_at(44)), Err(Rule::Window));
}

#[test]
fn each_tank_gets_its_own_order_and_without_a_meter_its_own_compartments() {
    let metered = day().station(2, Station::new().with_tank(0, 30, 30).with_tank(0, 10, 20));
    let unmetered = metered.clone().truck(TRUCK.with_meter(false));
    let plan = |first, tank, second| round(&[drop(1, first), Tank { tank }, second], 44);
    assert_eq!(metered.verdict(&plan(30, 1, drop(1, 20))), Ok(40));
    assert_eq!(unmetered.verdict(&plan(30, 1, drop(1, 20))), Err(Rule::Meter));
    assert_eq!(unmetered.verdict(&plan(30, 1, drop(2, 20))), Ok(40));
    assert_eq!(metered.verdict(&plan(31, 1, drop(1, 19))), Err(Rule::Order));
    assert_eq!(metered.verdict(&plan(30, 1, drop(1, 9))), Err(Rule::Order));
    assert_eq!(metered.verdict(&plan(30, 2, drop(1, 20))), Err(Rule::Order));
    assert_eq!(metered.verdict(&round(&[drop(1, 50)], 44)), Err(Rule::Order));
    assert_eq!(metered.verdict(&round(&[drop(1, 30), Tank { tank: 1 }], 44)), Err(Rule::Form));
}

#[test]
fn an_optional_order_gets_a_tenth_of_any_of_its_products() {
    let optional = Station::new().with_range(0, 0, 20).with_range(1, 0, 71);
    assert_eq!(day().station(2, optional).verdict(&round(&[drop(1, 10)], 44)), Ok(40));
    assert_eq!(day().station(2, optional).verdict(&round(&[drop(1, 9)], 44)), Err(Rule::Order));
    assert_eq!(day().station(2, optional).verdict(&round(&[], 44)), Err(Rule::Order));
    assert_eq!(day().station(2, optional.with_visit()).verdict(&round(&[], 44)), Ok(40));
}

#[test]
fn an_order_in_parts_is_served_whole_or_not_at_all() {
    let parts = day().station(2, ORDER.with_service(5).as_further_part());
    let first = [ROUTE, Departure { time: 4 }, stop(1, 14), drop(0, 40), Return { time: 24 }, left_out(2)];
    let second = [ROUTE, Departure { time: 4 }, stop(2, 24), drop(0, 40), Return { time: 49 }, left_out(1)];
    assert_eq!(parts.verdict(&plain()), Ok(40));
    assert_eq!(parts.verdict(&[left_out(1), left_out(2)]), Ok(0));
    for half in [first, second] {
        assert!(day().verdict(&half).is_ok());
        assert_eq!(parts.verdict(&half), Err(Rule::Order));
    }
}

#[test]
fn the_visits_of_a_split_order_may_share_it_in_any_way() {
    let half = Station::new().with_order(0, 20);
    let day = day().station(1, half).station(2, half.with_service(5).as_further_part());
    let both = |first: &[Entry], second: &[Entry]| {
        let start = [ROUTE, Departure { time: 4 }, stop(1, 14)];
        day.verdict(&[&start, first, &[stop(2, 24)], second, &[Return { time: 49 }]].concat())
    };
    assert_eq!(both(&[drop(0, 33)], &[drop(0, 7)]), Ok(40));
    assert_eq!(both(&[drop(0, 33)], &[drop(0, 8)]), Err(Rule::Order));
    assert_eq!(both(&[], &[drop(0, 40)]), Err(Rule::Parts));
    let at_once = [ROUTE, Departure { time: 4 }, stop(1, 14), drop(0, 40), Return { time: 24 }];
    assert_eq!(day.verdict(&at_once), Ok(20));
    assert_eq!(day.verdict(&[&at_once[..], &[left_out(2)]].concat()), Err(Rule::Parts));
}

/// From the yard to load at the terminal, to station 2, on to load at depot 0, to station 1, and home.
fn from_the_yard(time: Time) -> Vec<Entry> {
    let first = [Departure { time }, stop(2, time + 10), drop(0, 40), Return { time: time + 35 }];
    let second = [Departure { time: time + 39 }, stop(1, time + 49), drop(0, 40), Return { time: time + 79 }];
    [&[ROUTE, Load { depot: TERMINAL }], &first[..], &second].concat()
}

#[test]
fn a_day_begins_and_ends_at_home() {
    let truck = TRUCK.with_home(YARD).with_loads_at(0b11);
    let verdict = |truck, departure| day().truck(truck).verdict(&from_the_yard(departure));
    assert_eq!(verdict(truck.with_shift(0, 95).with_max_driving(80), 16), Ok(80));
    assert_eq!(verdict(truck, 15), Err(Rule::Timetable));
    assert_eq!(verdict(truck.with_shift(0, 94), 16), Err(Rule::Shift));
    assert_eq!(verdict(truck.with_max_driving(79), 16), Err(Rule::Driving));
    assert_eq!(verdict(truck.with_breaks(79, 7), 16), Err(Rule::Break));
    assert_eq!(verdict(truck.with_max_time(95).with_wage(1, 1), 60), Ok(80 + 95));
    assert_eq!(verdict(truck.with_max_time(94), 60), Err(Rule::Shift));
    assert_eq!(verdict(truck.with_home(TERMINAL), 16), Err(Rule::Timetable));
}

#[test]
fn a_trip_loads_where_its_truck_may_and_only_what_is_there() {
    let (truck, mut plan) = (TRUCK.with_home(YARD), from_the_yard(16));
    for truck in [truck, truck.with_loads_at(0b01), truck.with_loads_at(0b10)] {
        assert_eq!(day().truck(truck).verdict(&plan), Err(Rule::Depot));
    }
    let case = day().truck(truck.with_loads_at(0b11));
    for depot in [0, TERMINAL] {
        let stocked = |products| Case { terms: case.terms.with_stock(depot, products), ..case.clone() };
        assert_eq!(stocked(0b01).verdict(&plan), Ok(80));
        assert_eq!(stocked(0b10).verdict(&plan), Err(Rule::Depot));
    }
    plan[1] = Load { depot: YARD + 1 };
    assert_eq!(case.verdict(&plan), Err(Rule::Form));
}

const ON_THE_ROAD: Truck = Truck::new(&[Compartment::new(100).holding(0, 80)]).with_start(1);

/// The two stations in this order, from station 1.
fn under_way(time: Time, [first, second]: [(u16, Time); 2], home: Time) -> Vec<Entry> {
    let stops = [first, second].map(|(station, after)| [stop(station, time + after), drop(0, 40)]);
    [&[ROUTE, Departure { time }], stops.as_flattened(), &[Return { time: time + home }]].concat()
}

#[test]
fn driving_since_the_last_break_carries_over() {
    let driven = |time| day().truck(ON_THE_ROAD.with_breaks(40, 7).with_driven(time));
    let onwards = |time| under_way(time, [(1, 0), (2, 10)], 35);
    assert_eq!(driven(10).verdict(&onwards(0)), Ok(30));
    assert_eq!(driven(11).verdict(&onwards(0)), Err(Rule::Break));
    let mut rested = onwards(7);
    rested.insert(1, Break { start: 0 });
    assert_eq!(driven(50).verdict(&rested), Ok(30));
}

#[test]
fn driving_straight_home_breaks_no_limit_but_is_paid() {
    let spent = ON_THE_ROAD.with_breaks(5, 7).with_driven(9).with_max_driving(0).with_wage(2, 1);
    let plan = [ROUTE, Departure { time: 0 }, Return { time: 30 }, left_out(1), left_out(2)];
    assert_eq!(day().truck(spent.with_home(YARD)).verdict(&plan), Ok(30 + 2 * 30));
}

#[test]
fn a_kept_stop_is_that_trucks_first_or_is_left_out() {
    let bound = day().truck(ON_THE_ROAD.keeping_next_stop());
    let backwards = under_way(0, [(2, 10), (1, 25)], 35);
    assert_eq!(bound.verdict(&under_way(0, [(1, 0), (2, 10)], 35)), Ok(30));
    assert_eq!(day().truck(ON_THE_ROAD).verdict(&backwards), Ok(30));
    assert_eq!(bound.verdict(&backwards), Err(Rule::NextStop));

    let home = [Route { kind: 1, number: 1 }, Departure { time: 0 }, Return { time: 10 }];
    let beside = |truck| Case { trucks: vec![TRUCK, truck], ..day() };
    let (taken, neither) =
        ([&plain()[..], &home].concat(), [&home[..], &[left_out(1), left_out(2)]].concat());
    assert_eq!(beside(ON_THE_ROAD).verdict(&taken), Ok(50));
    assert_eq!(beside(ON_THE_ROAD.keeping_next_stop()).verdict(&taken), Err(Rule::NextStop));
    assert_eq!(beside(ON_THE_ROAD.keeping_next_stop()).verdict(&neither), Ok(10));
}
