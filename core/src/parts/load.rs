//! The fullest load that one trip can take out of an order.

use crate::loading::Hold;
use crate::model::{Depot, MAX_COMPARTMENTS, MAX_LINES, Quantity, Station, Terms, Truck};
use crate::random::scramble;
use crate::slices::{Access, divide};

/// Steps of the search through one truck's compartments.
const STEPS: usize = 3_000;

/// A kind of truck, loaded at a depot or else with what it has on board.
#[derive(Clone, Copy)]
pub(super) struct Carrier<'a> {
    pub kind: u16,
    pub truck: &'a Truck,
    pub depot: Option<Depot>,
}

impl Carrier<'_> {
    pub fn is_under_way(&self) -> bool {
        self.depot.is_none()
    }

    pub fn stock(&self) -> u16 {
        self.depot.map_or(u16::MAX, |depot| depot.stock)
    }

    /// Carriers with one id use up the same trips.
    pub fn id(&self) -> (u16, bool) {
        (self.kind, self.is_under_way())
    }
}

/// The least and the most that are still to be brought of each line.
#[derive(Clone, Copy)]
pub(super) struct Order {
    pub ranges: [[Quantity; 2]; MAX_LINES],
    products: [u8; MAX_LINES],
}

impl Order {
    /// An optional order needs a tenth of each line.
    pub fn of(station: &Station) -> Self {
        let tenth = |[_, most]: [Quantity; 2]| [(most + 9) / 10, most];
        let ranges = if station.is_optional { station.ranges.map(tenth) } else { station.ranges };
        Self { ranges, products: station.line_products }
    }

    /// What is left after a load, whose own quantities are still open.
    pub fn less(mut self, load: &Load) -> Self {
        for ([least, most], [floor, full]) in self.ranges.iter_mut().zip(load.ranges) {
            (*least, *most) = ((*least - full).max(0), *most - floor);
        }
        self
    }

    pub fn total(&self) -> i64 {
        self.ranges.iter().map(|&[least, _]| i64::from(least)).sum()
    }

    pub fn required(&self) -> u16 {
        let lines = self.ranges.iter().zip(self.products);
        lines.fold(0, |products, (range, product)| products | u16::from(range[0] > 0) << (product & 15))
    }

    /// The ranges of the lines for which `is_in` holds, added up.
    fn sum(&self, is_in: impl Fn(usize) -> bool) -> [i64; 2] {
        let ranges = (0..MAX_LINES).filter(|&line| is_in(line)).map(|line| self.ranges.at(line));
        ranges.fold([0; 2], |sum, [least, most]| [sum[0] + i64::from(least), sum[1] + i64::from(most)])
    }
}

/// How much of what is due a load brings, and a hash that orders those which bring the same.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank(i64, u64);

impl Rank {
    pub const MAX: Self = Self(i64::MAX, u64::MAX);
}

/// What one trip takes. Any quantities within the ranges can be loaded.
#[derive(Clone, Copy)]
pub(super) struct Load {
    pub ranges: [[Quantity; 2]; MAX_LINES],
    pub carrier: (u16, bool),
    pub rank: Rank,
}

/// No trip with this hold brings more of the order.
pub(super) fn most_of(order: &Order, hold: &Hold, terms: &Terms) -> i64 {
    let due = (0..MAX_LINES).filter(|&line| order.ranges.at(line)[0] > 0);
    let lightest =
        due.map(|line| terms.densities.at(usize::from(order.products.at(line)))).min().unwrap_or(0);
    let by_weight = if lightest > 0 { divide(hold.payload, lightest.into()) } else { i64::MAX };
    hold.bays.iter().map(|bay| i64::from(bay.capacity)).sum::<i64>().min(hold.capacity).min(by_weight)
}

/// Fuel that needs compartments of its own, and those that it has been given. It has the index of its first line.
#[derive(Clone, Copy, Default)]
struct Lot {
    least: i64,
    most: i64,
    floor: i64,
    capacity: i64,
}

pub(super) struct Search<'a> {
    pub terms: &'a Terms,
    pub order: &'a Order,
    /// Loads from this rank up have been tried.
    pub below: Rank,
    /// No compartment of the fleet may give less.
    pub least_floor: Quantity,
    /// Without them, of two loads that bring the same either will do.
    pub has_floors: bool,
}

impl Search<'_> {
    /// Replaces `best` if this carrier has a fuller load. Each compartment in turn goes to each lot, or to none.
    pub fn improve(&self, best: &mut Option<Load>, carrier: Carrier) {
        let (hold, mut lots) =
            (Hold::new(carrier.truck, carrier.is_under_way()), [Lot::default(); MAX_LINES]);
        for (index, lot) in lots.iter_mut().enumerate() {
            [lot.least, lot.most] = self.order.sum(|line| self.lot_of(line, &carrier) == index);
        }
        let limit = most_of(self.order, &hold, self.terms).min(self.below.0);
        let (mut choices, mut depth, mut next) = ([0; MAX_COMPARTMENTS], 0, 0);
        for _ in 0..STEPS {
            let free: i64 = hold.bays.iter().skip(depth).map(|bay| i64::from(bay.capacity)).sum();
            let bound = limit.min(free + lots.iter().map(|lot| lot.capacity.min(lot.least)).sum::<i64>());
            let is_promising = best.is_none_or(|best| bound + i64::from(self.has_floors) > best.rank.0);
            if is_promising && depth == hold.bays.len() {
                let is_better =
                    |load: &Load| load.rank < self.below && best.is_none_or(|it| it.rank < load.rank);
                *best = self.load(&lots, &hold, &carrier).filter(is_better).or(*best);
            }
            let sign = if is_promising && depth < hold.bays.len() && next <= MAX_LINES {
                let choice = (next..MAX_LINES).find(|&lot| self.may_take(&lots, lot, &hold, depth, &carrier));
                choices.put(depth, choice.unwrap_or(MAX_LINES));
                1
            } else {
                let Some(previous) = depth.checked_sub(1) else { return };
                depth = previous;
                -1
            };
            let (bay, choice) = (hold.bays.at(depth), choices.at(depth));
            if let Some(lot) = lots.get_mut(choice) {
                lot.floor += sign * i64::from(bay.floor);
                lot.capacity += sign * i64::from(bay.capacity);
            }
            (depth, next) = if sign > 0 { (depth + 1, 0) } else { (depth, choice + 1) };
        }
    }

    /// With a meter, the tanks of one product share their compartments.
    fn lot_of(&self, line: usize, carrier: &Carrier) -> usize {
        let product = self.order.products.at(line);
        let first = self.order.products.iter().position(|&other| other == product);
        first.filter(|_| carrier.truck.metered).unwrap_or(line)
    }

    fn may_take(&self, lots: &[Lot], index: usize, hold: &Hold, bay: usize, carrier: &Carrier) -> bool {
        let (lot, bay, bit) =
            (lots.at(index), hold.bays.at(bay), |lot: usize| 1 << (self.order.products.at(lot) & 15));
        let carried = || {
            (0..MAX_LINES).filter(|&lot| lots.at(lot).capacity > 0).fold(bit(index), |all, it| all | bit(it))
        };
        lot.capacity < lot.least
            && lot.floor + i64::from(bay.floor) <= lot.most
            && bay.products & carrier.stock() & bit(index) != 0
            && (carrier.is_under_way() || !self.terms.clash(carried()))
    }

    /// The load in these compartments, unless it is empty, too heavy, or leaves nothing that can be brought.
    fn load(&self, lots: &[Lot], hold: &Hold, carrier: &Carrier) -> Option<Load> {
        let density =
            |lot: usize| i64::from(self.terms.densities.at(usize::from(self.order.products.at(lot))));
        let (mut volume, mut weight) = (hold.capacity, hold.payload);
        for (index, lot) in lots.iter().enumerate() {
            (volume, weight) = (volume - lot.floor, weight - lot.floor * density(index));
        }
        (volume >= 0 && weight >= 0).then_some(())?;
        let mut ranges = [[0; 2]; MAX_LINES];
        for (index, lot) in lots.iter().enumerate().filter(|(_, lot)| lot.capacity > 0) {
            let allowed =
                if density(index) > 0 { volume.min(divide(weight, density(index))) } else { volume };
            let (mut full, step) =
                (lot.capacity.min(lot.least).max(lot.floor), i64::from(self.terms.step.max(1)));
            if full > lot.floor + allowed {
                full = lot.floor.max(divide(lot.floor + allowed, step) * step);
            }
            (volume, weight) = (volume - (full - lot.floor), weight - (full - lot.floor) * density(index));
            self.share_out([lot.floor, full], &|line| self.lot_of(line, carrier) == index, &mut ranges);
        }
        let hash = ranges.as_flattened().iter().fold(0, |hash, &quantity| scramble(hash ^ quantity as u64));
        let load = Load { ranges, carrier: carrier.id(), rank: Rank(0, hash) };
        let rest = self.order.less(&load);
        let is_stranded = |&product: &u8| {
            let [least, most] = rest.sum(|line| rest.products.at(line) == product);
            least > 0 && most < self.least_floor.into()
        };
        let brought = self.order.total() - rest.total();
        (brought > 0 && rest.total() > 0 && !rest.products.iter().any(is_stranded))
            .then_some(Load { rank: Rank(brought, hash), ..load })
    }

    /// Deals a lot's range to its lines: first what each is due, and then what each has room for.
    fn share_out(
        &self,
        [mut floor, mut full]: [i64; 2],
        is_in: &dyn Fn(usize) -> bool,
        ranges: &mut [[Quantity; 2]],
    ) {
        for end in [0usize, 1] {
            for (line, range) in ranges.iter_mut().enumerate().filter(|(line, _)| is_in(*line)) {
                let share = full.min((self.order.ranges.at(line).at(end) - range[1]).into());
                let forced = share.min(floor);
                *range = [range[0] + forced as Quantity, range[1] + share as Quantity];
                (floor, full) = (floor - forced, full - share);
            }
        }
    }
}
