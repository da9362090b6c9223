//! `split_order`: the parts add up to the order, each can be loaded, and they are few.

use tankroute_core::*;

type Tanks = Vec<(usize, Quantity, Quantity)>;

fn truck(sizes: &[Quantity]) -> Truck {
    Truck::new(&sizes.iter().map(|&size| Compartment::new(size)).collect::<Vec<_>>())
        .with_count(Truck::UNLIMITED)
}

/// The tanks of each part, without those that get nothing. The station is 50 from the depot, and so is place 2.
#[track_caller]
fn split(station: Station, trucks: &[Truck], terms: Terms) -> Vec<Tanks> {
    let legs = [0, 50, 50, 50, 0, 50, 50, 50, 0].map(Leg::new);
    let travel = Travel::matrices(&legs, &legs);
    let (places, mut parts) = ([Station::new(), station, Station::new()], [Station::new(); MAX_PARTS]);
    let count = split_order(&Problem::new(&places, trucks, travel, &terms).unwrap(), 1, &mut parts);
    let mut sums: Tanks = station.tanks().map(|(product, ..)| (product, 0, 0)).collect();
    for &part in &parts[..count] {
        let tanks: Tanks = part.tanks().collect();
        for (index, &(product, least, most)) in tanks.iter().enumerate() {
            let tank = tanks[..index].iter().filter(|it| it.0 == product).count();
            let sum = sums.iter_mut().filter(|it| it.0 == product).nth(tank).unwrap();
            *sum = (product, sum.1 + least, sum.2 + most);
        }
        // A further part cannot follow a depot.
        let (places, legs) = ([&[Station::new(); 4][..], &[part]].concat(), [Leg::new(0); 25]);
        let problem = Problem::new(&places, trucks, Travel::matrices(&legs, &legs), &terms).unwrap();
        let loads = |kind, under_way| load_trip(&problem, kind, under_way, &[4], &mut [0; 60], drop);
        assert!(
            count == 1 || (0..trucks.len() as u16).any(|kind| loads(kind, false) || loads(kind, true)),
            "{tanks:?}"
        );
    }
    for (sum, ordered) in sums.iter().zip(station.tanks()) {
        assert!(sum.1 >= ordered.1 && sum.2 == ordered.2, "{sums:?} for {station:?}");
    }
    parts[..count].iter().map(|part| part.tanks().filter(|tank| tank.2 > 0).collect()).collect()
}

/// The least of each part of an order for one product.
#[track_caller]
fn sizes(station: Station, trucks: &[Truck]) -> Vec<Quantity> {
    split(station, trucks, Terms::new()).iter().map(|part| part.iter().map(|tank| tank.1).sum()).collect()
}

fn order(quantity: Quantity) -> Station {
    Station::new().with_order(0, quantity)
}

#[test]
fn what_fits_stays_whole_and_the_rest_fills_the_largest_truck() {
    let fleet = [truck(&[5, 4]), truck(&[10, 8, 2])];
    assert_eq!(sizes(order(20), &fleet), [20]);
    assert_eq!(sizes(order(45), &fleet), [20, 20, 5]);
    assert_eq!(sizes(order(480), &fleet), [20; MAX_PARTS]);
    assert_eq!(sizes(order(481), &fleet), [481]);
}

#[test]
fn the_parts_suit_the_trips_that_the_fleet_can_make() {
    let (small, large) = (truck(&[10]), truck(&[30]).with_count(1));
    assert_eq!(sizes(order(60), &[small, large]), [30, 10, 10, 10]);
    assert_eq!(sizes(order(60), &[small, large.with_max_trips(2)]), [30, 30]);
    assert_eq!(sizes(order(60), &[small, large.with_max_trips(2).with_max_time(150)]), [30, 10, 10, 10]);
    assert_eq!(sizes(order(20).with_window(0, 99), &[small, large.with_shift(50, NEVER)]), [10, 10]);
    assert_eq!(sizes(order(20), &[small, large.with_breaks(49, 5)]), [10, 10]);
    assert_eq!(sizes(order(60), &[large]), [30, 30]);
}

#[test]
fn full_compartments_leave_a_rest_that_can_be_carried() {
    let full = [truck(&[7, 6, 5]).with_min_fill(FULL)];
    assert_eq!(sizes(order(19), &full), [13, 6]);
    assert_eq!(sizes(order(26), &full), [13, 13]);
    assert_eq!(sizes(order(8), &full), [8]);
    assert_eq!(sizes(order(250), &[truck(&[100, 100]).with_min_fill(FULL / 10 * 8)]), [170, 80]);
}

#[test]
fn products_that_cannot_travel_together_come_apart() {
    let (both, apart) = (order(5).with_order(1, 4), [vec![(0, 5, 5)], vec![(1, 4, 4)]]);
    let only = |product: u16| Truck::new(&[Compartment::new(9).with_products(1 << product)]);
    assert_eq!(split(both, &[only(0), only(1)], Terms::new()), apart);
    assert_eq!(split(both, &[truck(&[9, 9])], Terms::new().with_incompatible(0, 1)), apart);
    let depots = Terms::new().with_stock(0, 1).with_depot(2, 0).with_stock(1, 2);
    assert_eq!(split(both, &[truck(&[9, 9]).with_loads_at(0b11)], depots), apart);
    assert_eq!(split(both, &[only(0)], Terms::new()).len(), 1);
}

#[test]
fn tanks_share_a_compartment_only_with_a_meter() {
    let tanks = (0..6).fold(Station::new(), |station, _| station.with_tank(0, 10, 10));
    assert_eq!(sizes(tanks, &[truck(&[30])]), [30, 30]);
    assert_eq!(sizes(tanks, &[truck(&[15, 15]).with_meter(false)]), [20, 20, 20]);
}

#[test]
fn weight_cuts_a_load_to_whole_steps_and_the_last_part_may_be_topped_up() {
    let terms = Terms::new().with_density(0, 8).with_step(10);
    let parts = split(Station::new().with_range(0, 300, 350), &[truck(&[300]).with_payload(1_900)], terms);
    assert_eq!(parts, [[(0, 230, 230)], [(0, 70, 120)]]);
}

#[test]
fn an_optional_order_is_split_only_for_its_tenth() {
    let optional = |most| split(Station::new().with_range(0, 0, most), &[truck(&[10])], Terms::new());
    assert_eq!(optional(100), [[(0, 0, 100)]]);
    assert_eq!(optional(150), [[(0, 0, 100)], [(0, 0, 50)]]);
}

#[test]
fn a_truck_that_keeps_its_next_stop_brings_the_first_part() {
    let bound = Truck::new(&[Compartment::new(9).holding(0, 4)]).with_start(1);
    assert_eq!(sizes(order(15), &[truck(&[20]), bound]), [15]);
    assert_eq!(sizes(order(15), &[truck(&[20]), bound.keeping_next_stop()]), [4, 11]);
}

#[test]
fn random_orders_take_at_most_one_trip_more_than_their_volume_needs() {
    let mut state = 1u32;
    let mut below = |bound: i32| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 8) as i32 % bound
    };
    for round in 0..600 {
        let sizes: Vec<_> = (0..4 + below(4)).map(|_| 20 + 10 * below(6)).collect();
        let min_fill = if round % 2 == 0 { 0 } else { FULL / 10 * below(11) as u32 };
        let fleet = [truck(&sizes).with_meter(below(2) == 0).with_min_fill(min_fill)];
        let station = (0..1 + below(4)).fold(Station::new(), |station, _| {
            let least = 50 + 10 * below(40);
            station.with_tank(below(3) as usize, least, least + 50 * below(2))
        });
        let (total, volume) = (station.tanks().map(|tank| tank.1).sum::<i32>(), sizes.iter().sum::<i32>());
        let (parts, needed) =
            (split(station, &fleet, Terms::new()).len() as i32, (total + volume - 1) / volume);
        assert!(
            min_fill > 0 || (needed..=needed + 1).contains(&parts),
            "{parts} for {station:?} on {sizes:?}"
        );
    }
}
