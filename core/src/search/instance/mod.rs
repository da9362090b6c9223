//! What is worked out once about a problem, and then shared by every worker.

pub(super) mod fleet;
mod neighbours;
mod screening;
mod values;

use fleet::{Fleet, TypicalTrip};
use screening::Screening;

use super::memory::{Memory, Shape};
use super::tuning::{self, TUNING};
use crate::day::terminals;
use crate::loading;
use crate::model::{
    Cost, DEPOT, Feature, Leeway, Loan, NO_ROAD, NO_ROW, Order, Problem, Quantity, Reason, Truck, claim,
};
use crate::support::slices::{Access, divide, take};

// The bits of a place's status, above its `Reason`.
const REASON: u16 = 7;
const IS_SOUGHT: u16 = 1 << 3;
const IS_BOUND: u16 = 1 << 4;
const CAN_WAIT: u16 = 1 << 5;
/// The place lies after the first of an order's free parts, and not after the last.
const IS_FURTHER_PART: u16 = 1 << 6;
const IS_VALUED: u16 = 1 << 7;
/// Above those are the claims of all the parts of its order.
const CLAIMS_SHIFT: u32 = 8;

/// The bit of an urgency above those of the priority and the promises.
const IS_FIRM: u32 = 1 << 18;

/// The penalty for an unserved order doubles so many times with each priority, and at most so many times in all.
const URGENCY_DOUBLINGS: (u32, u32) = (5, 12);

#[derive(Clone, Copy)]
pub(crate) struct Instance<'m> {
    pub problem: Problem<'m>,
    pub shape: Shape,
    pub fleet: Fleet<'m>,
    /// The first place of each order that the search tries to serve.
    pub orders: &'m [u16],
    /// For each place, which share is its own; empty without split orders.
    pub rows: &'m [u16],
    /// For each share, the order that it is a part of.
    wholes: &'m [i32],
    statuses: &'m [u16],
    neighbours: &'m [u16],
    width: usize,
    /// The lowest and the highest priority.
    priorities: (u16, u16),
    typical: TypicalTrip,
    /// The mean distance to the ten nearest stations.
    pub hop: i64,
    pub least_floor: Quantity,
    pub is_symmetric: bool,
    /// Whether a trip's load has any limit but its volume.
    pub has_cargo_rules: bool,
    /// Whether some depot where a truck may load lacks a product.
    has_stocks: bool,
    has_simple_days: bool,
    is_uniform: bool,
    is_revision: bool,
    has_values: bool,
    /// What a unit of quantity is worth in an order that can wait and states no value.
    pub worth: i64,
}

/// Tells which orders are served only for their value.
#[derive(Clone, Copy)]
pub(crate) struct Valued<'m>(&'m [u16]);

impl Valued<'_> {
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn has(self, order: u16) -> bool {
        Feature::Priorities.is_built()
            && self.0.get(usize::from(order)).is_some_and(|status| status & IS_VALUED != 0)
    }
}

impl<'m> Instance<'m> {
    /// Takes its tables from `memory`, and uses what is left there as scratch.
    #[inline(never)]
    pub fn new(problem: Problem<'m>, shape: Shape, memory: &mut Memory<'m>) -> Self {
        let (places, typical) = (problem.places.len(), TypicalTrip::new(&problem));
        let fleet = Fleet::new(&problem, typical, memory);
        let ([rows, orders, statuses, neighbours], wholes) = tables(&problem, memory);
        list_shares(&problem, rows, wholes);
        let count = screen(&problem, orders, statuses, memory);
        let (orders, width) = (orders.span_mut(0, count), tuning::neighbours(count));
        neighbours::find(&problem, orders, width, neighbours, memory.keys);

        let (travel, trucks) = (&problem.travel, problem.trucks);
        let matrix = if travel.is_matrix() { places as u16 } else { 0 };
        let is_two_way = |from| (0..from).all(|to| travel.distance(from, to) == travel.distance(to, from));
        let is_short = |truck: &Truck| {
            truck.terminals() == 0
                || terminals(&problem, truck, 0).any(|(_, it)| !it.stock & ((1 << problem.products) - 1) != 0)
        };
        let has_stocks = problem.uses(Feature::Depots) && trucks.iter().any(is_short);
        let has_cargo_rules = problem.products > 1
            || problem.uses(Feature::Compartments)
            || has_stocks
            || trucks.iter().any(|truck| truck.max_stops < u16::MAX);
        let has_simple_days = !(problem.is_timed()
            || [Feature::Reloads, Feature::OnTheRoad, Feature::Racks].iter().any(|&it| problem.uses(it)))
            && trucks.iter().all(|truck| truck.terminals() == 1 << (truck.home & 31));
        let is_symmetric = (0..matrix).all(is_two_way);
        let priorities = orders.iter().map(|&order| problem.station(order).priority);
        let has_values = orders.iter().any(|&order| Valued(statuses).has(order));
        let mut instance = Self {
            has_values,
            worth: 0,
            problem,
            shape,
            fleet,
            priorities: (priorities.clone().min().unwrap_or(0), priorities.max().unwrap_or(0)),
            orders,
            rows,
            wholes,
            statuses,
            neighbours,
            width,
            typical,
            hop: 0,
            least_floor: if problem.uses(Feature::Split) { loading::least_floor(&problem) } else { 0 },
            is_symmetric,
            has_cargo_rules,
            has_stocks,
            has_simple_days,
            is_revision: problem.uses(Feature::OnTheRoad)
                && (trucks.iter().any(|it| it.past.leeway != Leeway::Free)
                    || problem.places.iter().any(|it| it.is_locked())),
            is_uniform: (has_simple_days && is_symmetric && trucks.len() == 1)
                && !(has_cargo_rules
                    || has_values
                    || problem.uses(Feature::MissingRoads)
                    || problem.uses(Feature::Split)
                    || problem.uses(Feature::OnTheRoad)
                    || problem.uses(Feature::Depots)),
        };
        instance.hop = instance.measure_hop();
        instance
    }

    /// The same tables, in the memory in which `new` has written them. `counts` are those of the orders and the classes.
    pub fn moved_to<'n>(
        &self,
        loan: Loan<'n>,
        counts: (usize, usize),
        memory: &mut Memory<'n>,
    ) -> Instance<'n> {
        #[rustfmt::skip]
        let Self {
            shape, width, priorities, typical, hop, least_floor, is_symmetric, has_cargo_rules, has_stocks,
            has_simple_days, is_uniform, is_revision, has_values, worth, ..
        } = *self;
        let (problem, fleet) = (self.problem.moved_to(loan), self.fleet.moved_to(&shape, counts.1, memory));
        let ([rows, orders, statuses, neighbours], wholes) = tables(&problem, memory);
        let orders = orders.get(..counts.0).unwrap_or_default();
        #[rustfmt::skip]
        return Instance {
            problem, shape, fleet, orders, rows, wholes, statuses, neighbours, width, priorities, typical, hop, least_floor,
            is_symmetric, has_cargo_rules, has_stocks, has_simple_days, is_uniform, is_revision, has_values, worth,
        };
    }

    /// The first places of the orders nearest to that of a place, nearest first.
    #[cfg_attr(feature = "speed", inline(always))]
    pub fn neighbours(&self, place: u16) -> &'m [u16] {
        self.neighbours.span(usize::from(self.order_of(place)) * self.width, self.width)
    }

    /// The first place of the order that a place is a part of.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn order_of(&self, place: u16) -> u16 {
        let mut first = place;
        while self.is_further_part(first) && !self.is_fixed(place) {
            first -= 1;
        }
        first
    }

    /// The places of an order, from its first on. The statuses stay in the cache, where the stations that
    /// `Problem::parts` reads would not.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn parts(&self, order: u16) -> impl Iterator<Item = u16> + Clone {
        let continues = move |&next: &u16| self.is_further_part(next) && !self.is_fixed(order);
        core::iter::successors(Some(order), move |&part| Some(part + 1).filter(continues))
            .filter(move |&part| part == order || !self.is_fixed(part))
    }

    /// Whether a visit has begun or is safely locked, and so is an order of its own.
    #[cfg_attr(feature = "inlining", inline(always))]
    fn is_fixed(&self, place: u16) -> bool {
        Feature::OnTheRoad.is_built()
            && self.statuses.at(place) >> CLAIMS_SHIFT & u16::from(claim::BEGUN | claim::LOCKED) != 0
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn is_further_part(&self, place: u16) -> bool {
        self.problem.uses(Feature::Split)
            && self.statuses.get(usize::from(place)).is_some_and(|it| it & IS_FURTHER_PART != 0)
    }

    /// All of the order that a place is a part of; `None` unless that may be split.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn split_order(&self, place: u16) -> Option<Order<'m>> {
        Some(Order::read(self.wholes.get(self.share_of(place)?)?))
    }

    /// Where the share of a part lies in a table of shares.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn share_of(&self, place: u16) -> Option<core::ops::Range<usize>> {
        let row =
            *self.rows.get(usize::from(place)).filter(|&&row| Feature::Split.is_built() && row != NO_ROW)?;
        let length = Order::share_length(self.problem.lines);
        Some(usize::from(row) * length..(usize::from(row) + 1) * length)
    }

    /// The distance to a station, read from its own row where that is the same, since that row is in the cache.
    #[cfg_attr(feature = "speed", inline(always))]
    pub fn distance_to(&self, station: u16, from: u16) -> i32 {
        let travel = &self.problem.travel;
        if self.is_symmetric { travel.distance(station, from) } else { travel.distance(from, station) }
    }

    /// Whether a day costs its truck's fixed cost and its one trip's distance, and cannot be late.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn has_simple_days(&self) -> bool {
        let has_other_days = Feature::Shifts.is_built()
            || Feature::Reloads.is_built()
            || Feature::OnTheRoad.is_built()
            || Feature::Depots.is_built();
        !has_other_days || self.has_simple_days
    }

    /// Whether the cost of an insertion follows from its detour and its trip's load alone.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn is_uniform(&self) -> bool {
        cfg!(feature = "speed") && self.is_uniform
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn has_stocks(&self) -> bool {
        Feature::Depots.is_built() && self.has_stocks
    }

    /// Whether some of an earlier plan is not to change for a mere saving.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn is_revision(&self) -> bool {
        Feature::OnTheRoad.is_built() && self.is_revision
    }

    /// Whether a trip can go to another class of truck.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn has_classes(&self) -> bool {
        Feature::MixedFleet.is_built() && self.fleet.classes.len() > 1
    }

    /// Whether it has several regions, each of which gets few iterations at a time.
    pub fn is_large(&self) -> bool {
        cfg!(feature = "large-problems") && self.orders.len() > 2 * TUNING.region_stations
    }

    pub fn kinds(&self) -> usize {
        self.problem.trucks.len()
    }

    /// Whether the search tries to serve the order that this place is a part of.
    pub fn seeks(&self, place: u16) -> bool {
        self.statuses.get(usize::from(place)).is_some_and(|status| status & IS_SOUGHT != 0)
    }

    /// Whether a truck on the road keeps this place as its next stop.
    #[inline]
    pub fn is_bound(&self, place: u16) -> bool {
        self.problem.uses(Feature::OnTheRoad) && place != DEPOT && self.statuses.at(place) & IS_BOUND != 0
    }

    /// The reason to give if an order ends up unserved.
    pub fn reason(&self, place: u16) -> Reason {
        match Reason::from_code((self.statuses.at(place) & REASON) as u8).unwrap_or(Reason::FleetFull) {
            Reason::FleetFull if self.is_valued(place) => self.reason_to_wait(self.order_of(place)),
            reason => reason,
        }
    }

    pub fn valued(&self) -> Valued<'m> {
        Valued(self.statuses)
    }

    /// Which order is served first when not all can be. From the highest bits down: whether it has begun, whether a
    /// person has placed it, whether it is firm, its priority, and what the old plan has promised it. It is 0 for an order
    /// that is served only for its value.
    #[inline]
    pub fn urgency(&self, order: u16) -> u32 {
        if !Feature::Priorities.is_built() {
            return IS_FIRM;
        }
        if self.is_valued(order) {
            return 0;
        }
        let (status, priority) = (self.statuses.at(order), u32::from(self.problem.station(order).priority));
        let has = |claims: u8| u32::from(status >> CLAIMS_SHIFT & u16::from(claims) != 0);
        let precedence = has(claim::BEGUN) << 2
            | has(claim::PINNED | claim::LOCKED) << 1
            | u32::from(status & CAN_WAIT == 0);
        // If a late truck cannot keep all its promises, those of the other trucks are not the ones to break.
        let is_safe = Feature::OnTheRoad.is_built() && has(claim::HELD) > has(claim::AT_RISK);
        (precedence * IS_FIRM)
            | priority << 2
            | (has(claim::PROMISED) + has(claim::HELD) + u32::from(is_safe))
    }

    /// The most that the search takes on in violations to serve an order.
    #[inline]
    pub fn unserved_penalty(&self, order: u16) -> Cost {
        if self.is_valued(order) {
            return self.value(order);
        }
        let ((lowest, highest), urgency) = (self.priorities, self.urgency(order));
        let usual = self.fleet.trip_cost.min(1 << 34) * TUNING.unserved_trips as Cost / 1000 + 1;
        let rank = u32::from(((urgency >> 2) as u16).saturating_sub(lowest));
        let doublings = ((URGENCY_DOUBLINGS.0 * u32::from(highest - lowest)).min(URGENCY_DOUBLINGS.1) * rank)
            .checked_div((highest - lowest).into())
            .unwrap_or(0);
        match urgency / IS_FIRM {
            0 => usual / 2,
            1 => usual << (doublings + (urgency & 3)),
            _ => usual << URGENCY_DOUBLINGS.1,
        }
    }

    pub fn mean_order(&self) -> Quantity {
        self.typical.order
    }

    /// The overload that a trip counts as if it breaks a rule of loading that cannot be measured.
    #[inline]
    pub fn misfit(&self) -> Quantity {
        (i64::from(self.typical.order) * TUNING.misfit as i64 / 1000).clamp(1, 1 << 28) as Quantity
    }

    /// What driving so far usually costs, wages included.
    pub fn cost_of(&self, distance: i64) -> Cost {
        let share = divide(distance << 12, self.typical.distance.max(1)).min(1 << 18);
        ((share * self.fleet.running_cost.min(1 << 44)) >> 12).max(1)
    }

    fn measure_hop(&self) -> i64 {
        let (mut length, mut hops) = (0, 0);
        for &order in self.orders {
            for &other in self.neighbours(order).iter().chain([&DEPOT]).take(10) {
                let distance = self.problem.travel.distance(order, other);
                if distance != NO_ROAD {
                    (length, hops) = (length + i64::from(distance), hops + 1);
                }
            }
        }
        divide(length, hops)
    }
}

/// An instance's share of the memory: its `rows`, `orders`, `statuses` and `neighbours`, and its `wholes`.
fn tables<'m>(problem: &Problem, memory: &mut Memory<'m>) -> ([&'m mut [u16]; 4], &'m mut [i32]) {
    let (places, splits) = (problem.places.len(), usize::from(problem.uses(Feature::Split)));
    let lengths = [splits, 1, 1, tuning::neighbours(places.saturating_sub(1))];
    let wholes = take(&mut memory.amounts, splits * problem.parts * Order::share_length(problem.lines));
    (lengths.map(|length| take(&mut memory.indices, length * places)), wholes)
}

/// Gives each part of a split order a row, and writes its whole order there.
#[inline(never)]
fn list_shares(problem: &Problem, rows: &mut [u16], wholes: &mut [i32]) {
    if !problem.uses(Feature::Split) {
        return;
    }
    let (length, mut row) = (Order::share_length(problem.lines), 0);
    rows.fill(NO_ROW);
    for order in problem.orders().filter(|&order| problem.parts(order).are_several()) {
        let whole = problem.whole_order(order);
        for part in problem.parts(order) {
            rows.put(part, row);
            Order::of(&whole).write(wholes.span_mut(usize::from(row) * length, length));
            row += 1;
        }
    }
}

/// Gives each place its status, lists the orders that are worth searching for, and returns their number.
#[inline(never)]
fn screen(problem: &Problem, orders: &mut [u16], statuses: &mut [u16], memory: &mut Memory) -> usize {
    let (mut screening, mut count) = (Screening::new(problem, memory.amounts, memory.keys), 0usize);
    statuses.fill(0);
    for order in problem.orders() {
        let whole = problem.whole_order(order);
        let (reason, is_sought) = screening.judge(order, &whole);
        // A locked stop that has lost its trip is an ordinary promise, and takes no other truck's away.
        let claims = |all, part| {
            let place = problem.station(part);
            all | u16::from(place.claims & if place.is_safely_locked() { u8::MAX } else { !claim::LOCKED })
        };
        let claims = if Feature::OnTheRoad.is_built() { problem.parts(order).fold(0, claims) } else { 0 };
        let status = claims << CLAIMS_SHIFT
            | reason as u16
            | (u16::from(is_sought) * IS_SOUGHT)
            | (u16::from(whole.can_wait()) * CAN_WAIT)
            | (u16::from(whole.can_wait() && claims == 0) * IS_VALUED);
        let parts = problem.parts(order);
        parts.span().skip(1).for_each(|part| statuses.edit(part, |it| *it |= IS_FURTHER_PART));
        parts.for_each(|part| statuses.edit(part, |it| *it |= status));
        orders.put(count, order);
        count += usize::from(is_sought);
    }
    for start in problem.trucks.iter().filter(|truck| truck.keeps_next_stop).filter_map(|truck| truck.start) {
        statuses.edit(start, |status| *status |= IS_BOUND);
    }
    count
}
