//! Can these orders be put into these compartments? The answer is exact.

mod cargo;
mod memo;
mod packing;
mod piece;
mod split;

pub(crate) use cargo::{Cargo, Hold, Lot, MAX_LOTS};
pub(crate) use memo::{Memo, Question};
pub(crate) use packing::{Packings, Reach, Share};
pub(crate) use piece::{Cut, take_piece};
pub use split::split_order;
pub(crate) use split::{Carrier, cut_into_loads, least_floor};

use crate::model::{Feature, Line, MAX_LINES, MAX_PRODUCTS, Orders, Quantity, Terms, Time, Truck};
use crate::support::slices::{Access, copy};

/// The shares that are tried in search of a better packing than the first.
const PACKING_EFFORT: u32 = 4000;

/// The stops of a trip, in order.
pub(crate) trait Stops: Iterator<Item = u16> + Clone {}

impl<T: Iterator<Item = u16> + Clone> Stops for T {}

/// How a trip's orders go into its truck.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fit {
    Never,
    /// They would fit but for `min_fill`, and another stop could mend that.
    TooEmpty,
    Fits,
}

/// The answer for the orders of these stops, whatever it takes.
pub(crate) fn fit(orders: &Orders, truck: &Truck, under_way: bool, stops: impl Iterator<Item = u16>) -> Fit {
    let fit = |cargo: Cargo| match Feature::Compartments.is_built() {
        true => fit_within(orders.problem.terms, truck, under_way, &cargo, &mut { u32::MAX }),
        false => is_within_sums(truck, &cargo).then_some(Fit::Fits),
    };
    Cargo::required(orders, truck.metered, stops).and_then(fit).unwrap_or(Fit::Never)
}

/// All that there is to ask of a truck whose compartments each take one product.
fn is_within_sums(truck: &Truck, cargo: &Cargo) -> bool {
    let room = |lot: &Lot| {
        truck
            .compartments()
            .iter()
            .filter(|it| it.products >> (lot.product & 15) & 1 == 1)
            .map(|it| it.capacity)
            .sum()
    };
    let total: i64 = cargo.lots.iter().map(|lot| i64::from(lot.least)).sum();
    total <= truck.capacity.into() && cargo.lots.iter().all(|lot| lot.least <= room(lot))
}

/// `None` if `allowance`, which counts down, runs out first.
#[inline(never)]
fn fit_within(
    terms: &Terms,
    truck: &Truck,
    under_way: bool,
    cargo: &Cargo,
    allowance: &mut u32,
) -> Option<Fit> {
    let mut packs = |hold: &Hold| {
        let mut packings = Packings::new(hold, cargo, terms, Reach::Least);
        packings.effort = *allowance;
        let is_found = packings.next(&|_, _| true).is_some();
        *allowance = packings.effort;
        (is_found || *allowance > 0).then_some(is_found)
    };
    let products = cargo.lots.iter().fold(0, |products, lot| products | 1 << lot.product);
    let hold = Hold::new(truck, under_way);
    Some(if cargo.lots.len() > hold.bays.len() || (!under_way && terms.clash(products)) {
        Fit::Never
    } else if packs(&hold)? {
        Fit::Fits
    } else if truck.metered && truck.min_fill > 0 && !under_way && packs(&hold.without_floors())? {
        Fit::TooEmpty
    } else {
        Fit::Never
    })
}

/// The packing with the lowest `score`, which must not fall as shares are added. The search for a
/// first packing is complete; the search for a better one has a limit.
pub(crate) fn best_packing(
    hold: &Hold,
    cargo: &Cargo,
    terms: &Terms,
    effort: &mut u32,
    score: &dyn Fn(&[Share]) -> i64,
) -> Option<[Share; MAX_LOTS]> {
    let mut packings = Packings::new(hold, cargo, terms, Reach::Least);
    let (mut best, mut lowest) = (None, i64::MAX);
    while let Some(shares) = packings.next(&|shares, _| score(shares) < lowest) {
        lowest = score(shares);
        copy(shares, best.insert([Share::default(); MAX_LOTS]));
        packings.effort = if lowest == 0 { 0 } else { packings.effort.min(PACKING_EFFORT) };
    }
    *effort = effort.saturating_add(packings.tried.saturating_add(packings.tried / 2));
    best
}

/// How long a trip takes, given what is pumped at each stop.
pub(crate) type Timing<'a> = &'a dyn Fn(&dyn Fn(u16) -> Quantity) -> Time;

/// The least that a trip can deliver: the orders' minimums, and what full enough compartments force
/// on top. With a `timing`, which needs a truck without a meter, the quickest way goes before the least.
/// Calls `deliver` with each stop and the quantity of each line; `None` if the orders do not fit.
#[inline(never)]
pub(crate) fn least_delivery(
    orders: &Orders,
    (truck, under_way): (&Truck, bool),
    stops: impl Stops,
    timing: Option<Timing>,
    effort: &mut u32,
    deliver: &mut dyn FnMut(u16, &[Quantity]),
) -> Option<()> {
    let cargo = Cargo::required(orders, truck.metered, stops.clone())?;
    let surplus = |(lot, share): (&Lot, &Share)| (share.floor - lot.least).max(0);
    let score = |shares: &[Share]| {
        let lots = cargo.lots.iter().zip(shares);
        let pumped = |station: u16| {
            let own = lots.clone().filter(|(lot, _)| lot.station == station);
            orders.total(station) + own.map(surplus).sum::<Quantity>()
        };
        let time = timing.filter(|_| shares.len() == cargo.lots.len()).map_or(0, |timing| timing(&pumped));
        (i64::from(time) << 32) + lots.map(surplus).map(i64::from).sum::<i64>()
    };
    let shares = best_packing(&Hold::new(truck, under_way), &cargo, orders.problem.terms, effort, &score)?;

    // The surplus goes to the last stops that can take it, where it makes the fewest others wait.
    let mut room_ahead = [0; MAX_PRODUCTS];
    let room = |line: Line| i64::from(line.most - line.least);
    for line in stops.clone().filter(|_| truck.metered).flat_map(|station| orders.of(station).lines()) {
        room_ahead.edit(line.product, |ahead| *ahead += room(line));
    }
    for station in stops {
        let (order, mut quantities) = (orders.of(station), [0; MAX_LINES]);
        for line in order.lines() {
            if truck.metered {
                room_ahead.edit(line.product, |ahead| *ahead -= room(line));
            }
            let lot = cargo.lots.iter().zip(&shares).find(|(lot, _)| lot.is_for(station, line));
            let due = i64::from(lot.map_or(0, surplus)) - room_ahead.at(line.product);
            quantities.put(line.index, line.least + due.min(room(line)).max(0) as Quantity);
        }
        deliver(station, quantities.span(0, order.ranges.len()));
    }
    Some(())
}
