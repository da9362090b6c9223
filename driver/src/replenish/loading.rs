//! Fills a truck for some tanks, with the litres that are worth most.

use crate::problem::{Compartment, Problem, Truck};

/// A litre that is needed later than this is worth no less.
const LAST_DAY: f64 = 30.0;

/// What one tank can take.
#[derive(Debug, Clone)]
pub(super) struct Want {
    pub product: usize,
    /// At an early and at a late delivery.
    pub rooms: [f64; 2],
    pub step: f64,
    /// No hose is connected for less.
    pub least: f64,
    /// What it needs to last, as expected and with the margin, and the price of each litre of that which it lacks.
    pub needs: [f64; 2],
    pub prices: [f64; 2],
    /// The days of stock that it has, and a day's sales.
    pub days: f64,
    pub daily: f64,
    /// Of a litre that is needed now.
    pub worth: f64,
    pub loss_a_day: f64,
}

impl Want {
    /// The cost of later deliveries that so many litres spare.
    pub fn worth_of(&self, litres: f64) -> f64 {
        if litres > 0.0 {
            litres * (self.worth - self.loss_a_day * (self.days + litres / self.daily / 2.0).min(LAST_DAY))
        } else {
            0.0
        }
    }

    /// The price of the dry hours that they spare.
    pub fn relief_of(&self, litres: f64) -> f64 {
        self.prices[0] * litres.min(self.needs[0]) + self.prices[1] * litres.min(self.needs[1])
    }

    fn rounded(&self, litres: f64) -> f64 {
        (litres / self.step + 1e-9).floor() * self.step
    }
}

/// What is free of a truck.
#[derive(Clone)]
pub(super) struct Hold<'a> {
    problem: &'a Problem,
    truck: &'a Truck,
    /// The largest first.
    compartments: Vec<&'a Compartment>,
    pub volume: f64,
    weight: f64,
    /// The products that can be loaded, as bits.
    loadable: u16,
}

/// Tanks that draw from the same compartments: those of one product, or without a meter a single one.
struct Lot {
    /// Indices among the wants, the most urgent first.
    tanks: Vec<usize>,
    product: usize,
    density: f64,
    room: f64,
    need: f64,
    /// Of its compartments.
    capacity: f64,
    value: f64,
}

impl<'a> Hold<'a> {
    pub fn new(problem: &'a Problem, truck: &'a Truck, loadable: u16) -> Self {
        let mut compartments: Vec<_> = truck.compartments.iter().collect();
        compartments.sort_by(|one, other| other.capacity.total_cmp(&one.capacity));
        let weight = truck.payload_kg.unwrap_or(f64::INFINITY);
        Self { problem, truck, compartments, volume: truck.volume(), weight, loadable }
    }

    /// Takes up a compartment for fuel that is loaded in any case.
    pub fn reserve(&mut self, compartment: usize, product: usize, litres: f64) {
        self.compartments.retain(|&it| !std::ptr::eq(it, &self.truck.compartments[compartment]));
        self.volume = (self.volume - litres).min(self.compartments.iter().map(|it| it.capacity).sum());
        self.weight -= litres * self.density(product);
        self.loadable &= !self.clashes(product);
    }

    fn density(&self, product: usize) -> f64 {
        self.problem.products[product].density.unwrap_or(0.0)
    }

    fn clashes(&self, product: usize) -> u16 {
        let pairs = self.problem.incompatible.iter();
        pairs.fold(0, |all, &(one, other)| {
            all | u16::from(one == product) << other | u16::from(other == product) << one
        })
    }

    /// The litres for each tank, at an early (0) or a late (1) delivery.
    pub fn fill(&self, wants: &[&Want], time: usize) -> Vec<f64> {
        let mut packing = Packing {
            hold: self,
            wants,
            time,
            lots: self.lots(wants, time),
            litres: vec![0.0; wants.len()],
            owners: vec![None; self.compartments.len()],
        };
        packing.improve();
        packing.finish()
    }

    fn lots(&self, wants: &[&Want], time: usize) -> Vec<Lot> {
        let is_open =
            |it: &usize| wants[*it].rooms[time] > 0.0 && self.loadable >> wants[*it].product & 1 == 1;
        let (mut tanks, mut lots): (Vec<_>, Vec<Lot>) =
            ((0..wants.len()).filter(is_open).collect(), Vec::new());
        tanks.sort_by(|&one, &other| wants[one].days.total_cmp(&wants[other].days));
        for tank in tanks {
            let &Want { product, rooms, needs, .. } = wants[tank];
            let index = lots
                .iter()
                .position(|lot| self.truck.metered && lot.product == product)
                .unwrap_or_else(|| {
                    let density = self.density(product);
                    lots.push(Lot {
                        tanks: Vec::new(),
                        product,
                        density,
                        room: 0.0,
                        need: 0.0,
                        capacity: 0.0,
                        value: 0.0,
                    });
                    lots.len() - 1
                });
            let lot = &mut lots[index];
            (lot.room, lot.need) = (lot.room + rooms[time], lot.need + needs[1].min(rooms[time]));
            lot.tanks.push(tank);
        }
        lots
    }
}

/// A local search over which lot has which compartment.
struct Packing<'a> {
    hold: &'a Hold<'a>,
    wants: &'a [&'a Want],
    time: usize,
    lots: Vec<Lot>,
    litres: Vec<f64>,
    owners: Vec<Option<usize>>,
}

impl Packing<'_> {
    /// Shares a lot's litres out, first to the needs and then by the room that is left, and returns their value.
    fn pour(&mut self, lot: usize, mut left: f64) -> f64 {
        let (tanks, wants, time, litres) = (&self.lots[lot].tanks, self.wants, self.time, &mut self.litres);
        if let [only] = tanks[..] {
            litres[only] = left;
            return wants[only].worth_of(left) + wants[only].relief_of(left);
        }
        let mut room = 0.0;
        for &tank in tanks {
            let want = wants[tank];
            litres[tank] = ((want.needs[1] / want.step).ceil() * want.step).min(want.rooms[time]).min(left);
            (left, room) = (left - litres[tank], room + want.rooms[time] - litres[tank]);
        }
        let share = if room > 0.0 { left / room } else { 0.0 };
        for &tank in tanks {
            let more = wants[tank].rounded(share * (wants[tank].rooms[time] - litres[tank]));
            if more >= wants[tank].least {
                (litres[tank], left) = (litres[tank] + more, left - more);
            }
        }
        let mut value = 0.0;
        for &tank in tanks {
            let more = left.min(wants[tank].rooms[time] - litres[tank]).max(0.0);
            (litres[tank], left) = (litres[tank] + more, left - more);
            value += wants[tank].worth_of(litres[tank]) + wants[tank].relief_of(litres[tank]);
        }
        value
    }

    /// Gives a compartment to a lot, and returns the one that had it.
    fn assign(&mut self, compartment: usize, owner: Option<usize>) -> Option<usize> {
        let (earlier, capacity) = (
            std::mem::replace(&mut self.owners[compartment], owner),
            self.hold.compartments[compartment].capacity,
        );
        for (lot, change) in [(earlier, -capacity), (owner, capacity)] {
            if let Some(lot) = lot {
                let is_empty = !self.owners.contains(&Some(lot));
                self.lots[lot].capacity = if is_empty { 0.0 } else { self.lots[lot].capacity + change };
                self.lots[lot].value = self.pour(lot, self.lots[lot].capacity.min(self.lots[lot].room));
            }
        }
        earlier
    }

    /// Less the share that the payload or the truck's own limit would cut off; `None` if a rule is broken.
    fn value(&self) -> Option<f64> {
        let (hold, min_fill) = (self.hold, self.hold.truck.min_fill);
        let (mut value, mut worth, mut barred, mut loaded, mut floors) = (0.0, 0.0, 0, [0.0; 2], [0.0; 2]);
        for lot in self.lots.iter().filter(|lot| lot.capacity > 0.0) {
            let (litres, floor) = (lot.capacity.min(lot.room), min_fill * lot.capacity);
            if litres < floor || barred >> lot.product & 1 == 1 {
                return None;
            }
            (value, barred) = (value + lot.value, barred | hold.clashes(lot.product));
            worth += litres * self.wants[lot.tanks[0]].worth;
            loaded = [loaded[0] + litres, loaded[1] + litres * lot.density];
            floors = [floors[0] + floor, floors[1] + floor * lot.density];
        }
        let kept = (hold.volume / loaded[0]).min(hold.weight / loaded[1]).min(1.0);
        (floors[0] <= hold.volume && floors[1] <= hold.weight.max(0.0))
            .then_some(value - worth * (1.0 - kept))
    }

    fn takes(&self, compartment: usize, owner: Option<usize>) -> bool {
        owner.is_none_or(|lot| self.hold.compartments[compartment].takes(self.lots[lot].product))
    }

    /// Moves and swaps compartments for as long as that gains. The first pass is a greedy filling.
    fn improve(&mut self) {
        let (mut best, count) = (0.0, self.owners.len());
        let mut gains = |packing: &Self| {
            packing.value().filter(|&it| it > best + 1e-9).inspect(|&it| best = it).is_some()
        };
        let mut has_gained = true;
        while std::mem::take(&mut has_gained) {
            for compartment in 0..count {
                let mut kept = self.owners[compartment];
                for owner in (0..self.lots.len()).map(Some).chain([None]) {
                    if owner != kept && self.takes(compartment, owner) {
                        self.assign(compartment, owner);
                        if gains(self) {
                            (kept, has_gained) = (owner, true);
                        }
                    }
                }
                self.assign(compartment, kept);
            }
            for (one, other) in (0..count).flat_map(|one| (0..one).map(move |other| (one, other))) {
                let (first, second) = (self.owners[one], self.owners[other]);
                if first != second && self.takes(one, second) && self.takes(other, first) {
                    self.assign(one, second);
                    self.assign(other, first);
                    if gains(self) {
                        has_gained = true;
                    } else {
                        self.assign(one, first);
                        self.assign(other, second);
                    }
                }
            }
        }
    }

    /// Cuts the load down to the limits, the densest fuel first and the needs last.
    fn finish(mut self) -> Vec<f64> {
        let mut loads: Vec<f64> = self.lots.iter().map(|lot| lot.capacity.min(lot.room)).collect();
        let mut order: Vec<usize> = (0..loads.len()).rev().collect();
        order.sort_by(|&one, &other| self.lots[other].density.total_cmp(&self.lots[one].density));
        for (spares_needs, &index) in
            [true, false].into_iter().flat_map(|it| order.iter().map(move |lot| (it, lot)))
        {
            let (lot, weight) = (
                &self.lots[index],
                self.lots.iter().zip(&loads).map(|(lot, it)| lot.density * it).sum::<f64>(),
            );
            let heavy = if lot.density > 0.0 { (weight - self.hold.weight) / lot.density } else { 0.0 };
            let excess = heavy.max(loads.iter().sum::<f64>() - self.hold.volume);
            if excess > 0.0 {
                let floor = (self.hold.truck.min_fill * lot.capacity).max(if spares_needs {
                    lot.need.ceil()
                } else {
                    0.0
                });
                loads[index] =
                    self.wants[lot.tanks[0]].rounded(loads[index] - excess).max(floor).min(loads[index]);
            }
        }
        loads.into_iter().enumerate().for_each(|(lot, litres)| _ = self.pour(lot, litres));
        self.litres
    }
}
