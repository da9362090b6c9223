//! Seeded cases, in which each rule appears often and is tight enough to matter.

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

use super::{Case, OnTheRoad, PRIORITIES, Station, Truck};

#[derive(Clone, Copy, PartialEq)]
#[allow(dead_code, reason = "each file of tests asks for one of these")]
pub enum Rules {
    /// What the exact method covers, on up to seven stations.
    Exact,
    /// Every rule, on up to six.
    All,
}

struct Dice {
    stream: XorShiftRng,
    all_rules: bool,
    products: usize,
    stations: usize,
}

impl Case {
    pub fn new(seed: u64, rules: Rules) -> Self {
        let mut dice = Dice {
            stream: XorShiftRng::seed_from_u64(seed),
            all_rules: rules == Rules::All,
            products: 0,
            stations: 0,
        };
        dice.products = dice.pick(&[1, 2, 2, 3]);
        dice.stations =
            dice.pick(if dice.all_rules { &[2, 3, 4, 5, 5, 6, 6, 6] } else { &[1, 3, 4, 5, 6, 6, 7, 7] });
        let points: Option<Vec<_>> = dice.maybe(40, |dice| {
            (0..=dice.stations).map(|_| (dice.number(0, 20), dice.number(0, 20))).collect()
        });
        let mut distances = match &points {
            Some(points) => {
                points.iter().map(|a| points.iter().map(|b| (a.0 - b.0).hypot(a.1 - b.1)).collect()).collect()
            }
            None => dice.matrix(),
        };
        let mut durations = (dice.all_rules && dice.chance(25)).then(|| dice.matrix());
        let whole_minutes = points.is_none() || durations.is_some();
        let kinds = if dice.all_rules { dice.pick(&[1, 2, 2, 3]) } else { 1 };
        let trucks: Vec<_> = (0..kinds).map(|_| dice.truck(whole_minutes)).collect();
        // A truck on the road must get home, so that road is there.
        for road in trucks.iter().filter_map(|truck| truck.on_the_road.as_ref()) {
            for matrix in [&mut distances].into_iter().chain(&mut durations) {
                matrix[road.place][0] = matrix[road.place][0].min(30.0);
            }
        }
        Self {
            unit: dice.pick(&[10_000, 10_000, 10, 1]),
            densities: (0..dice.products).map(|_| dice.pick(&[0.75, 0.8, 0.85, 1.0])).collect(),
            incompatible: (dice.products > 1 && dice.chance(20)).then_some((0, dice.products - 1)),
            loading_minutes: dice.pick(&[0.0, 0.0, 3.0, 8.0]),
            stations: (0..dice.stations).map(|_| dice.station(kinds)).collect(),
            speed: dice.pick(&[60.0, 60.0, 60.0, 30.0]),
            trucks,
            points,
            distances,
            durations,
        }
    }
}

impl Dice {
    fn whole(&mut self, least: u32, most: u32) -> u32 {
        least + self.stream.next_u32() % (most - least + 1)
    }

    fn number(&mut self, least: u32, most: u32) -> f64 {
        self.whole(least, most).into()
    }

    fn index(&mut self, count: usize) -> usize {
        self.stream.next_u32() as usize % count
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.index(items.len())]
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.whole(1, 100) <= percent
    }

    fn maybe<T>(&mut self, percent: u32, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.chance(percent).then(|| make(self))
    }

    /// As `maybe`, for a rule that the exact method does not cover.
    fn beyond<T>(&mut self, percent: u32, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.maybe(if self.all_rules { percent } else { 0 }, make)
    }

    /// One-way, without regard to the triangle inequality, and in half of the cases with roads missing.
    fn matrix(&mut self) -> Vec<Vec<f64>> {
        let (places, missing) = (self.stations + 1, self.pick(&[0, 0, 10, 25]));
        let mut cell = |from, to| match from == to {
            true => 0.0,
            false => self.maybe(100 - missing, |dice| dice.number(1, 22)).unwrap_or(f64::INFINITY),
        };
        (0..places).map(|from| (0..places).map(|to| cell(from, to)).collect()).collect()
    }

    fn span(&mut self, latest_start: u32, shortest: u32, longest: u32) -> (f64, f64) {
        let start = self.number(0, latest_start);
        (start, start + self.number(shortest, longest))
    }

    fn station(&mut self, kinds: usize) -> Station {
        let (first, lines) = (self.index(self.products), self.pick(&[1, 1, 1, 2]).min(self.products));
        let lines = if self.chance(4) { 0 } else { lines };
        let line = |offset| {
            let units = self.whole(1, 6);
            let range = self.beyond(30, |dice| (units - dice.whole(0, 1), units + dice.whole(1, 3)));
            let (least, most) = range.unwrap_or((units, units));
            ((first + offset) % self.products, least, most)
        };
        Station {
            order: (0..lines).map(line).collect(),
            window: self.beyond(35, |dice| dice.span(70, 10, 50)),
            service_minutes: self.pick(&[0.0, 0.0, 2.0, 5.0]),
            priority: self.maybe(30, |dice| dice.index(PRIORITIES)).unwrap_or(0),
            barred_truck: self.beyond(if kinds > 1 { 20 } else { 3 }, |dice| dice.index(kinds)),
        }
    }

    fn compartments(&mut self) -> Vec<(u32, Option<usize>)> {
        let products = self.products;
        if self.all_rules && self.chance(80) {
            let count = self.whole(2, 4);
            (0..count).map(|_| (2 * self.whole(1, 4), self.maybe(15, |dice| dice.index(products)))).collect()
        } else {
            let count = products + self.index(2);
            (0..count).map(|index| (2 * self.whole(2, 7), Some(index % products))).collect()
        }
    }

    fn truck(&mut self, whole_minutes: bool) -> Truck {
        let mut truck = Truck {
            count: self.maybe(88, |dice| dice.pick(&[1, 1, 2, 2, 3])),
            compartments: self.compartments(),
            capacity: self.maybe(25, |dice| dice.whole(7, 16)),
            payload: self.maybe(25, |dice| dice.whole(6, 13)),
            metered: self.beyond(35, |_| ()).is_none(),
            min_fill: self.beyond(35, |dice| dice.pick(&[0.5, 0.5, 1.0])).unwrap_or(0.0),
            max_stops: self.maybe(20, |dice| dice.whole(1, 3)),
            max_trips: self.beyond(55, |dice| dice.whole(2, 3)).unwrap_or(1),
            shift: self.maybe(40, |dice| dice.span(25, 60, 150)),
            max_minutes: self.maybe(35, |dice| dice.number(40, 110)),
            pump_rate: self.maybe(40, |dice| dice.whole(1, 3)),
            fixed_cost: self.pick(&[0.0, 0.0, 7.5, 25.0]),
            distance_cost: self.pick(&[1.0, 1.0, 1.0, 1.5, 2.0]),
            on_the_road: None,
        };
        // With a meter, what `min_fill` forces can be shared out among stations in any fractions. The oracle tries
        // whole units, so here a unit takes a whole minute to pump, and every other time is whole too.
        if truck.metered && truck.min_fill > 0.0 {
            truck.pump_rate = truck.pump_rate.filter(|_| whole_minutes).map(|_| 1);
        }
        truck.on_the_road = self.beyond(15, |dice| {
            let place = dice.index(dice.stations + 1);
            let content = |&(size, _): &(u32, _)| {
                dice.maybe(75, |dice| (dice.index(dice.products), dice.whole(1, size)))
            };
            OnTheRoad { place, on_board: truck.compartments.iter().map(content).collect() }
        });
        Truck { count: if truck.on_the_road.is_some() { Some(1) } else { truck.count }, ..truck }
    }
}
