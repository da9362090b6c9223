//! Raises `{min, max}` orders as far as the compartments, the payload, the allocations and the timetable allow.

use super::itinerary::{Itinerary, Moment};
use super::{Deliveries, Spare};
use crate::day::DurationSegment;
use crate::loading::{Cargo, Hold, Lot, MAX_LOTS, Packings, Reach, Share};
use crate::model::{Line, MAX_PRODUCTS, Quantity, Terms, Time, Truck};
use crate::support::slices::{Access, copy};
use crate::support::sorting::{self, id, key};

/// The packings of one trip whose top-up is worked out in full.
const TRIALS: usize = 256;
/// The shares that are tried in search of those.
const EFFORT: u32 = 20_000;

/// Decides what each station of a route gets. Earlier trips have first call on the spare time and fuel.
#[inline(never)]
pub(super) fn top_up(itinerary: Itinerary, deliveries: &mut Deliveries, spare: &mut Spare) {
    let (orders, problem, truck) = (deliveries.orders, deliveries.orders.problem, itinerary.truck);
    let has_range = |stops: &[u16]| stops.iter().any(|&station| orders.of(station).has_range());
    let trips = itinerary.route.trips().filter(|(stops, _)| has_range(stops)).map(|(stops, depot)| TopUp {
        itinerary,
        truck,
        stops,
        under_way: depot.is_none(),
        depot,
        most: [Quantity::MAX; MAX_PRODUCTS],
        stock: depot.map_or(u16::MAX, |depot| problem.terms.depot(depot).stock),
        takes_time: problem.is_timed() && truck.pump_time > 0,
    });
    trips.clone().for_each(|trip| deliveries.set_least(truck, trip.under_way, trip.stops));
    for mut trip in trips {
        if spare.is_needed() {
            trip.book(deliveries, spare, 1);
            trip.most = spare.at(trip.depot);
        }
        trip.deliver_most(deliveries);
        if spare.is_needed() {
            trip.book(deliveries, spare, -1);
        }
    }
}

struct TopUp<'a> {
    itinerary: Itinerary<'a>,
    truck: &'a Truck,
    stops: &'a [u16],
    under_way: bool,
    depot: Option<u8>,
    /// The most of each product that the allocations leave it.
    most: [Quantity; MAX_PRODUCTS],
    /// The products that its depot has.
    stock: u16,
    takes_time: bool,
}

/// What a trip can still take.
struct Room {
    quantity: i64,
    weight: i64,
    carried: u16,
    by_product: [Quantity; MAX_PRODUCTS],
}

/// The parts of a day, or of the work between two breaks, on either side of one delivery.
#[derive(Clone, Copy)]
struct Around {
    earlier: DurationSegment,
    later: Option<DurationSegment>,
}

impl Around {
    fn add(&mut self, drive: Time, stretch: DurationSegment, is_the_delivery: bool) {
        match &mut self.later {
            Some(later) => *later = later.then(drive, stretch),
            None if is_the_delivery => self.later = Some(DurationSegment::EMPTY),
            None => self.earlier = self.earlier.then(drive, stretch),
        }
    }

    fn with(self, delivery: DurationSegment) -> DurationSegment {
        self.earlier.then(0, delivery).then(0, self.later.unwrap_or(DurationSegment::EMPTY))
    }
}

impl TopUp<'_> {
    /// Gives what the trip lifts back to the allocations (`sign` 1), or takes it off them (-1).
    #[inline(never)]
    fn book(&self, deliveries: &Deliveries, spare: &mut Spare, sign: i64) {
        for &station in self.stops {
            for (line, &quantity) in deliveries.orders.of(station).lines().zip(deliveries.of(station)) {
                spare.add(self.depot, line.product, sign * i64::from(quantity));
            }
        }
    }

    /// Branch and bound over the packings.
    fn deliver_most(&self, deliveries: &mut Deliveries) {
        let (orders, problem, stops) =
            (deliveries.orders, deliveries.orders.problem, self.stops.iter().copied());
        let (hold, mut cargo) = (Hold::new(self.truck, self.under_way), Cargo::default());
        let range = |_, line: Line| (line.least, line.most);
        cargo.add(&orders, self.truck.metered, stops.clone(), range, |lot| lot.least > 0);
        // What may not ride with those would only use up the trials.
        let clashes =
            |lot: &Lot| if self.under_way { 0 } else { problem.terms.clashes.at(usize::from(lot.product)) };
        let loadable = cargo.lots.iter().fold(self.stock, |loadable, lot| loadable & !clashes(lot));
        cargo.add(&orders, self.truck.metered, stops, range, |lot| {
            lot.least == 0 && lot.most > 0 && loadable >> lot.product & 1 == 1
        });
        let density = |lot: &Lot| i64::from(problem.terms.densities.at(usize::from(lot.product)));
        let mut lightest_first = [0; MAX_LOTS];
        let lightest_first = lightest_first.span_mut(0, cargo.lots.len());
        (0..).zip(&cargo.lots).for_each(|(index, lot)| lightest_first.put(index, key(density(lot), index)));
        sorting::sort(lightest_first);
        let lightest_first = &*lightest_first;
        let by_weight = |shares: &[Share], spare: Quantity| {
            let least =
                |index: usize| cargo.lots.at(index).least.max(shares.get(index).map_or(0, |it| it.floor));
            let (mut total, mut weight) = (0, hold.payload);
            for (index, lot) in cargo.lots.iter().enumerate() {
                total += i64::from(least(index));
                weight -= i64::from(least(index)) * density(lot);
            }
            if weight < 0 {
                return 0;
            }
            for index in lightest_first.iter().map(|&key| usize::from(id(key))) {
                let (lot, room) =
                    (cargo.lots.at(index), shares.get(index).map_or(spare, |share| share.capacity));
                let wanted = i64::from(lot.most.min(room) - least(index)).max(0);
                let more =
                    weight.checked_div(density(&lot)).map_or(wanted, |bearable| bearable.min(wanted).max(0));
                (total, weight) = (total + more, weight - more * density(&lot));
            }
            total
        };
        let bound = |shares: &[Share], spare: Quantity| {
            let given: i64 = cargo
                .lots
                .iter()
                .zip(shares)
                .map(|(lot, share)| i64::from(lot.most.min(share.capacity)))
                .sum();
            let loaded = cargo.lots.iter().zip(shares).filter(|(_, share)| share.capacity > 0);
            let barred = loaded.fold(0, |barred, (lot, _)| barred | clashes(lot));
            let undecided = cargo.lots.iter().skip(shares.len()).filter(|lot| barred >> lot.product & 1 == 0);
            let wanted: i64 = undecided.map(|lot| i64::from(lot.most)).sum();
            let by_room = (given + wanted.min(spare.into())).min(hold.capacity);
            if hold.payload < i64::MAX { by_room.min(by_weight(shares, spare)) } else { by_room }
        };
        let mut most: i64 =
            self.stops.iter().flat_map(|&station| deliveries.of(station)).map(|&it| i64::from(it)).sum();
        let (mut packings, mut best) = (Packings::new(&hold, &cargo, problem.terms, Reach::Most), None);
        packings.effort = EFFORT;
        for _ in 0..TRIALS {
            let Some(shares) = packings.next(&|shares, spare| bound(shares, spare) > most) else { break };
            if let Some(total) =
                self.pour(&hold, (&cargo, lightest_first), shares, deliveries).filter(|&total| total > most)
            {
                most = total;
                copy(shares, best.insert([Share::default(); MAX_LOTS]));
            }
        }
        match best {
            Some(shares) => drop(self.pour(&hold, (&cargo, lightest_first), &shares, deliveries)),
            None => deliveries.set_least(self.truck, self.under_way, self.stops),
        }
    }

    /// Fills one packing, first to its floors and then lightest product first, and returns the total.
    fn pour(
        &self,
        hold: &Hold,
        (cargo, lightest_first): (&Cargo, &[i64]),
        shares: &[Share],
        deliveries: &mut Deliveries,
    ) -> Option<i64> {
        let problem = deliveries.orders.problem;
        let density = |lot: &Lot| i64::from(problem.terms.densities.at(usize::from(lot.product)));
        self.stops.iter().for_each(|&station| deliveries.set_ordered_least(station));
        let mut room =
            Room { quantity: hold.capacity, weight: hold.payload, carried: 0, by_product: self.most };
        for lot in &cargo.lots {
            room.quantity -= i64::from(lot.least);
            room.by_product.edit(usize::from(lot.product), |left| *left -= lot.least);
            room.weight -= i64::from(lot.least) * density(lot);
            room.carried |= u16::from(lot.least > 0) << lot.product;
        }
        for (lot, share) in cargo.lots.iter().zip(shares) {
            let forced = (share.floor - lot.least).max(0);
            if self.raise(lot, (forced, None), &mut room, deliveries) < forced {
                return None;
            }
        }
        for index in lightest_first.iter().map(|&key| id(key)) {
            let (lot, share) = (cargo.lots.at(index), shares.at(index));
            let wanted = lot.most.min(share.capacity) - lot.least.max(share.floor);
            self.raise(&lot, (wanted, Some(share.capacity)), &mut room, deliveries);
        }
        Some(hold.capacity - room.quantity)
    }

    /// Gives a lot's stations up to `wanted` more, and returns how much they took. With the `capacity` of the lot's
    /// compartments, they may take less for the sake of a round quantity.
    fn raise(
        &self,
        lot: &Lot,
        (wanted, capacity): (Quantity, Option<Quantity>),
        room: &mut Room,
        deliveries: &mut Deliveries,
    ) -> Quantity {
        let (orders, problem, product) =
            (deliveries.orders, deliveries.orders.problem, usize::from(lot.product));
        if !self.under_way && problem.terms.clashes.at(product) & room.carried != 0 {
            return 0;
        }
        let density = i64::from(problem.terms.densities.at(product));
        let allowed = room.quantity.min(wanted.into()) as Quantity;
        let bearable = room.weight.checked_div(density).unwrap_or(i64::MAX).min(allowed.into()) as Quantity;
        let bearable = bearable.min(room.by_product.at(product).max(0));
        let mut given = 0;
        let lines = |&station: &u16| orders.of(station).lines().map(move |line| (station, line));
        for (station, line) in self.stops.iter().flat_map(lines).rev().filter(|it| lot.is_for(it.0, it.1)) {
            let so_far = deliveries.of(station).at(line.index);
            let fitting = (line.most - so_far).min(allowed - given);
            let mut more = fitting.min(bearable - given);
            if more > 0 && self.takes_time {
                more = self.most_in_time(station, more, deliveries);
            }
            let Terms { step, least_top_up, .. } = *problem.terms;
            let is_odd = |capacity| least_top_up > 0 && ![line.most, capacity].contains(&(so_far + more));
            if more < fitting || capacity.is_some_and(is_odd) {
                more = (more - (so_far + more) % step.max(1)).max(0);
                more = if so_far == 0 && more < least_top_up { 0 } else { more };
            }
            deliveries.of_mut(station).put(line.index, so_far + more);
            given += more;
        }
        room.quantity -= i64::from(given);
        room.by_product.edit(product, |left| *left -= given);
        room.weight -= i64::from(given) * density;
        room.carried |= u16::from(given > 0) << product;
        given
    }

    /// How much of `more` can be pumped at a station without making the day late.
    fn most_in_time(&self, station: u16, more: Quantity, deliveries: &Deliveries) -> Quantity {
        let around = |earlier| Around { earlier, later: None };
        let (mut day, mut work) = (
            around(DurationSegment::shift_start(self.truck)),
            around(DurationSegment::work_so_far(self.truck)),
        );
        let (mut delivery, mut is_at_work) = (DurationSegment::EMPTY, self.truck.limits_work());
        self.itinerary.visit(deliveries, &mut |drive, moment, stretch| {
            let is_the_delivery = moment == Moment::Delivery(station);
            delivery = if is_the_delivery { stretch } else { delivery };
            day.add(drive, stretch, is_the_delivery);
            match moment {
                _ if !is_at_work => {}
                Moment::Break if work.later.is_none() => work = around(DurationSegment::EMPTY),
                Moment::Break => {
                    work.add(drive, DurationSegment::EMPTY, false);
                    is_at_work = false;
                }
                _ => work.add(drive, stretch, is_the_delivery),
            }
        });
        let window = (delivery.ready - delivery.busy, delivery.latest);
        let is_in_time = |extra: Quantity| {
            let stop = DurationSegment::service(window, deliveries.time_at(station, self.truck, extra));
            day.with(stop).suits(self.truck)
                && (!self.truck.limits_work() || work.with(stop).duration() <= self.truck.break_after_work)
        };
        let (mut fits, mut too_much) = (0, more + 1);
        while too_much - fits > 1 {
            let middle = if too_much > more { more } else { fits + (too_much - fits) / 2 };
            if is_in_time(middle) { fits = middle } else { too_much = middle }
        }
        fits
    }
}
