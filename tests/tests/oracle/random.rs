//! Seeded cases, in which each rule appears often and is tight enough to matter.

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

use super::{Case, Depot, OnTheRoad, PRIORITIES, Station, Truck};

/// Each has the rules of those before it.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
#[allow(dead_code, reason = "each file of tests asks for some of these")]
pub enum Rules {
    /// What the exact method covers, on up to seven stations.
    Exact,
    /// Mixed fleets, loading, windows, reloads and trucks on the road, on up to six.
    Tankers,
    /// Breaks, wages, several windows, tanks and optional orders, on up to five.
    Drivers,
    /// Two terminals and a yard.
    Depots,
    /// Breaks after work, orders with a value, and the terminals' hours, allocations and prices.
    Racks,
}

/// Depots 0 and 1 are terminals.
const YARD: usize = 2;

struct Dice {
    stream: XorShiftRng,
    rules: Rules,
    products: usize,
    stations: usize,
    depots: usize,
}

impl Case {
    pub fn new(seed: u64, rules: Rules) -> Self {
        let mut dice = Dice {
            stream: XorShiftRng::seed_from_u64(seed),
            rules,
            products: 0,
            stations: 0,
            depots: if rules >= Rules::Depots { 3 } else { 1 },
        };
        dice.products = dice.pick(&[1, 2, 2, 3]);
        dice.stations = dice.pick(match rules {
            Rules::Exact => &[1, 3, 4, 5, 6, 6, 7, 7],
            Rules::Tankers => &[2, 3, 4, 5, 5, 6, 6, 6],
            Rules::Drivers | Rules::Depots | Rules::Racks => &[2, 3, 3, 4, 4, 4, 5, 5],
        });
        let points: Option<Vec<_>> = dice
            .maybe(40, |dice| (0..dice.places()).map(|_| (dice.number(0, 20), dice.number(0, 20))).collect());
        let mut distances = match &points {
            Some(points) => {
                points.iter().map(|a| points.iter().map(|b| (a.0 - b.0).hypot(a.1 - b.1)).collect()).collect()
            }
            None => dice.matrix(),
        };
        let mut durations = (rules > Rules::Exact && dice.chance(25)).then(|| dice.matrix());
        let whole_minutes = points.is_none() || durations.is_some();
        let kinds = if rules > Rules::Exact { dice.pick(&[1, 2, 2, 3]) } else { 1 };
        let mut stations: Vec<_> = (0..dice.stations).map(|_| dice.station(kinds)).collect();
        // The premium on a top-up is no part of the search.
        let has_prices = rules == Rules::Racks && dice.chance(50);
        for line in stations.iter_mut().flat_map(|station| &mut station.order).filter(|_| has_prices) {
            (line.1, line.2) = (line.1.max(1), line.1.max(1));
        }
        let mut trucks: Vec<_> = (0..kinds).map(|_| dice.truck(whole_minutes)).collect();
        // Ranges are topped up after the routes are chosen, and the wages for pumping that are no part of the search.
        if stations.iter().flat_map(|station| &station.order).any(|&(_, least, most)| least < most) {
            let paid =
                trucks.iter_mut().filter(|truck| truck.hour_cost.is_some() || truck.overtime.is_some());
            paid.for_each(|truck| truck.pump_rate = None);
        }
        // A truck on the road must get home, so that road is there.
        for truck in &trucks {
            let Some(road) = &truck.on_the_road else { continue };
            let home = if truck.home == 0 { 0 } else { dice.stations + truck.home };
            for matrix in [&mut distances].into_iter().chain(&mut durations) {
                matrix[road.place][home] = matrix[road.place][home].min(30.0);
            }
        }
        Self {
            unit: dice.pick(&[10_000, 10_000, 10, 1]),
            densities: (0..dice.products).map(|_| dice.pick(&[0.75, 0.8, 0.85, 1.0])).collect(),
            incompatible: (dice.products > 1 && dice.chance(20)).then_some((0, dice.products - 1)),
            depots: (0..dice.depots).map(|depot| dice.depot(depot, has_prices)).collect(),
            stations,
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
        self.maybe(if self.rules > Rules::Exact { percent } else { 0 }, make)
    }

    fn places(&self) -> usize {
        self.stations + self.depots
    }

    /// One-way, without regard to the triangle inequality, and in half of the cases with roads missing.
    fn matrix(&mut self) -> Vec<Vec<f64>> {
        let (places, missing) = (self.places(), self.pick(&[0, 0, 10, 25]));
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

    fn depot(&mut self, depot: usize, has_prices: bool) -> Depot {
        let lacking =
            (self.depots > 1 && self.products > 1 && self.chance(40)).then(|| self.index(self.products));
        let products =
            lacking.map(|lacking| (0..self.products).filter(|&product| product != lacking).collect());
        let mut terms = Depot {
            loading_minutes: self.pick(&[0.0, 0.0, 3.0, 8.0]),
            products: if depot == YARD { Some(Vec::new()) } else { products },
            windows: Vec::new(),
            allocation: Vec::new(),
            prices: None,
        };
        if self.rules == Rules::Racks && depot != YARD {
            terms.windows = self.windows();
            terms.allocation = (0..self.products).map(|_| self.maybe(40, |dice| dice.whole(2, 10))).collect();
            terms.prices = has_prices.then(|| (0..self.products).map(|_| self.number(10, 16)).collect());
        }
        terms
    }

    fn order(&mut self) -> Vec<(usize, u32, u32)> {
        let (first, lines) = (self.index(self.products), self.pick(&[1, 1, 1, 2]).min(self.products));
        let lines = if self.chance(4) { 0 } else { lines };
        let line = |offset| {
            let units = self.whole(1, 6);
            let range = self.beyond(30, |dice| {
                (units - dice.whole(0, 1).min(units - 1 + offset as u32), units + dice.whole(1, 3))
            });
            let (least, most) = range.unwrap_or((units, units));
            ((first + offset) % self.products, least, most)
        };
        let mut order: Vec<_> = (0..lines).map(line).collect();
        if self.rules >= Rules::Drivers && lines > 0 {
            match self.whole(1, 10) {
                // Its tenth is whole units.
                1 => order = vec![(first, 0, self.pick(&[10, 10, 30]))],
                2..=4 => {
                    let units = self.whole(1, 3);
                    order.insert(0, (first, units, units + self.pick(&[0, 0, 0, 2])));
                }
                _ => {}
            }
        }
        order
    }

    fn windows(&mut self) -> Vec<(f64, f64)> {
        if self.rules < Rules::Drivers || self.chance(65) {
            return self.beyond(35, |dice| dice.span(70, 10, 50)).into_iter().collect();
        }
        let (count, mut closed) = (self.pick(&[2, 2, 3]), -1.0);
        let window = |_| {
            let (start, end) = self.span(35, 0, 15);
            let window = (closed + 1.0 + start, closed + 1.0 + end);
            closed = window.1;
            window
        };
        (0..count).map(window).collect()
    }

    fn station(&mut self, kinds: usize) -> Station {
        let mut station = Station {
            value: None,
            order: self.order(),
            windows: self.windows(),
            service_minutes: self.pick(&[0.0, 0.0, 2.0, 5.0]),
            priority: self.maybe(30, |dice| dice.index(PRIORITIES)).unwrap_or(0),
            barred_truck: self.beyond(if kinds > 1 { 20 } else { 3 }, |dice| dice.index(kinds)),
        };
        if station.is_optional() || self.rules == Rules::Racks && self.chance(30) {
            station.value = Some(self.pick(&[8.0, 20.0, 45.0, 120.0]));
        }
        station
    }

    fn compartments(&mut self) -> Vec<(u32, Option<usize>)> {
        let products = self.products;
        if self.rules > Rules::Exact && self.chance(80) {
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
            break_after: None,
            break_after_work: None,
            break_minutes: None,
            max_driving: None,
            hour_cost: None,
            overtime: None,
            home: self.index(self.depots),
            loads_at: None,
            on_the_road: None,
        };
        if self.rules >= Rules::Drivers {
            self.add_driver(&mut truck);
        }
        if truck.home == YARD || (self.depots > 1 && self.chance(75)) {
            truck.loads_at = Some(self.pick(&[&[0, 1][..], &[0, 1], &[0, 1], &[0], &[1]]).to_vec());
        }
        // With a meter, what `min_fill` forces can be shared out among stations in any fractions. The oracle tries
        // whole units, so here a unit takes a whole minute to pump, and every other time is whole too.
        if truck.metered && truck.min_fill > 0.0 {
            truck.pump_rate = truck.pump_rate.filter(|_| whole_minutes).map(|_| 1);
        }
        truck.on_the_road = self.beyond(15, |dice| {
            let place = dice.index(dice.places());
            let content = |&(size, _): &(u32, _)| {
                dice.maybe(75, |dice| (dice.index(dice.products), dice.whole(1, size)))
            };
            let on_board = truck.compartments.iter().map(content).collect();
            OnTheRoad {
                place,
                on_board,
                driven_minutes: truck.break_after.map(|after| dice.number(0, after as u32)),
                worked_minutes: truck.break_after_work.map(|after| dice.number(0, after as u32)),
            }
        });
        Truck { count: if truck.on_the_road.is_some() { Some(1) } else { truck.count }, ..truck }
    }

    fn add_driver(&mut self, truck: &mut Truck) {
        truck.break_after = self.maybe(75, |dice| dice.number(16, 40));
        if self.rules == Rules::Racks {
            truck.break_after_work = self.maybe(70, |dice| dice.number(24, 50));
        }
        truck.break_minutes =
            truck.break_after.or(truck.break_after_work).map(|_| self.pick(&[5.0, 10.0, 20.0]));
        truck.max_driving = self.maybe(30, |dice| dice.number(30, 90));
        truck.hour_cost = self.maybe(65, |dice| dice.pick(&[12.0, 30.0, 45.0, 90.0]));
        truck.overtime = self.maybe(35, |dice| (dice.number(20, 70), dice.pick(&[15.0, 60.0, 120.0])));
    }
}
