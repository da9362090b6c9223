//! A kind of truck and its compartments.

use super::{
    Cost, Duty, Feature, MAX_COMPARTMENTS, MAX_COST, MAX_PRODUCTS, MAX_QUANTITY, MAX_RATE, NEVER, Past,
    Quantity, Time, TruckId,
};
use crate::support::slices::divide;

/// [`Truck::with_min_fill`] of a truck whose compartments leave full or empty.
pub const FULL: u32 = 1_000_000_000;

pub(crate) const WAGE_BITS: u32 = 24;

/// A tank that holds one product on a trip.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Compartment {
    pub(crate) capacity: Quantity,
    /// What is in it, in a truck on the road.
    pub(crate) held: Quantity,
    pub(crate) products: u16,
    pub(crate) held_product: u8,
}

impl Compartment {
    /// An empty compartment that takes any product.
    pub const fn new(capacity: Quantity) -> Self {
        Self { capacity, held: 0, products: u16::MAX, held_product: 0 }
    }

    /// Lets it take only the products whose bits are set.
    pub const fn with_products(mut self, products: u16) -> Self {
        self.products = products;
        self
    }

    /// What it holds now, in a truck [on the road](Truck::with_start).
    pub const fn holding(mut self, product: u8, quantity: Quantity) -> Self {
        (self.held_product, self.held) = (product, quantity);
        self
    }

    pub(crate) fn is_well_formed(&self) -> bool {
        (0..=self.capacity).contains(&self.held) && usize::from(self.held_product) < MAX_PRODUCTS
    }
}

/// A kind of truck, and how many there are of it.
///
/// A value out of range is reported by [`Problem::new`](super::Problem::new).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Truck {
    pub(crate) tanks: [Compartment; MAX_COMPARTMENTS],
    pub(crate) tank_count: u8,
    pub(crate) count: u16,
    pub(crate) capacity: Quantity,
    pub(crate) payload: i64,
    pub(crate) metered: bool,
    pub(crate) min_fill: u32,
    pub(crate) max_stops: u16,
    pub(crate) max_trips: u16,
    pub(crate) shift_start: Time,
    pub(crate) shift_end: Time,
    pub(crate) max_time: Time,
    pub(crate) pump_quantity: Quantity,
    pub(crate) pump_time: Time,
    pub(crate) fixed_cost: Cost,
    pub(crate) rate: i32,
    pub(crate) access_class: u16,
    pub(crate) start: Option<u16>,
    /// The most driving between two breaks, and the length of one.
    pub(crate) break_after: Time,
    pub(crate) break_time: Time,
    /// The most time of any sort between two breaks, and how much of that has passed.
    pub(crate) break_after_work: Time,
    pub(crate) worked: Time,
    pub(crate) max_driving: Time,
    pub(crate) driven: Time,
    /// For a unit of time, with `WAGE_BITS` of fraction.
    pub(crate) wage: i64,
    pub(crate) overtime_after: Time,
    pub(crate) overtime_wage: i64,
    pub(crate) home: u8,
    /// A bit for each depot; without any, its home.
    pub(crate) loads_at: Option<u32>,
    pub(crate) keeps_next_stop: bool,
    /// The tanker that it is a shift on, or 0.
    pub(crate) vehicle: u16,
    pub(crate) past: Past,
}

impl Default for Truck {
    fn default() -> Self {
        Self::new(&[])
    }
}

impl Truck {
    /// The [count](Self::with_count) of a kind that never runs out.
    pub const UNLIMITED: u16 = u16::MAX;

    /// One metered truck that makes one trip, at a cost of 1 for each unit of distance.
    pub const fn new(compartments: &[Compartment]) -> Self {
        let mut tanks = [Compartment::new(0); MAX_COMPARTMENTS];
        let mut index = 0;
        while index < compartments.len() && index < MAX_COMPARTMENTS {
            tanks[index] = compartments[index];
            index += 1;
        }
        Self {
            tanks,
            tank_count: if compartments.len() > MAX_COMPARTMENTS { u8::MAX } else { index as u8 },
            count: 1,
            capacity: MAX_QUANTITY,
            payload: i64::MAX,
            metered: true,
            min_fill: 0,
            max_stops: u16::MAX,
            max_trips: 1,
            shift_start: 0,
            shift_end: NEVER,
            max_time: NEVER,
            pump_quantity: 1,
            pump_time: 0,
            fixed_cost: 0,
            rate: 1,
            access_class: 0,
            start: None,
            break_after: NEVER,
            break_time: 0,
            break_after_work: NEVER,
            worked: 0,
            vehicle: 0,
            max_driving: NEVER,
            driven: 0,
            wage: 0,
            overtime_after: NEVER,
            overtime_wage: 0,
            home: 0,
            loads_at: None,
            keeps_next_stop: false,
            past: Past::NONE,
        }
    }

    /// How many trucks of this kind there are.
    pub const fn with_count(mut self, count: u16) -> Self {
        self.count = count;
        self
    }

    /// A limit on a trip's total quantity.
    pub const fn with_capacity(mut self, capacity: Quantity) -> Self {
        self.capacity = capacity;
        self
    }

    /// A limit on the sum of quantity times [density](super::Terms::with_density).
    pub const fn with_payload(mut self, payload: i64) -> Self {
        self.payload = payload;
        self
    }

    /// Without a meter, all that a compartment holds goes to one station.
    pub const fn with_meter(mut self, metered: bool) -> Self {
        self.metered = metered;
        self
    }

    /// How full a compartment that is not empty must leave the depot, as a share of [`FULL`].
    pub const fn with_min_fill(mut self, share: u32) -> Self {
        self.min_fill = share;
        self
    }

    /// A limit on the stops of a trip.
    pub const fn with_max_stops(mut self, stops: u16) -> Self {
        self.max_stops = stops;
        self
    }

    /// How many trips each truck may make, the one under way included.
    pub const fn with_max_trips(mut self, trips: u16) -> Self {
        self.max_trips = trips;
        self
    }

    /// The earliest start of its day, which is when it leaves home or begins to load there, and the latest
    /// final return.
    pub const fn with_shift(mut self, start: Time, end: Time) -> Self {
        (self.shift_start, self.shift_end) = (start, end);
        self
    }

    /// A limit on the working time: from the start of its day to the final return.
    pub const fn with_max_time(mut self, time: Time) -> Self {
        self.max_time = time;
        self
    }

    /// Pumping `quantity` takes `time`.
    pub const fn with_pump(mut self, quantity: Quantity, time: Time) -> Self {
        (self.pump_quantity, self.pump_time) = (quantity, time);
        self
    }

    /// The cost of using a truck at all, and of each unit of distance.
    pub const fn with_costs(mut self, fixed: Cost, rate: i32) -> Self {
        (self.fixed_cost, self.rate) = (fixed, rate);
        self
    }

    /// Which bit of [`Problem::with_barred`](super::Problem::with_barred) applies to this kind.
    pub const fn with_access_class(mut self, class: u16) -> Self {
        self.access_class = class;
        self
    }

    /// Puts the truck on the road: free at `place` from the start of its shift, with what its
    /// compartments are [holding](Compartment::holding).
    pub const fn with_start(mut self, place: u16) -> Self {
        self.start = Some(place);
        self
    }

    /// If the station at its [start](Self::with_start) is served at all, then by this truck, as its first stop.
    pub const fn keeping_next_stop(mut self) -> Self {
        self.keeps_next_stop = true;
        self
    }

    /// No more driving than `after` without a break of `length`. Breaks are taken at stops and depots.
    pub const fn with_breaks(mut self, after: Time, length: Time) -> Self {
        (self.break_after, self.break_time) = (after, length);
        self
    }

    /// How long a truck [on the road](Self::with_start) has driven since its last break.
    pub const fn with_driven(mut self, time: Time) -> Self {
        self.driven = time;
        self
    }

    /// No more time than `after` from the day's start, or a break's end, to the next break or the day's end. One break
    /// serves this limit and that on [driving](Self::with_breaks), and the `length` that is given last counts.
    pub const fn with_work_breaks(mut self, after: Time, length: Time) -> Self {
        (self.break_after_work, self.break_time) = (after, length);
        self
    }

    /// The least length of a break.
    pub const fn break_time(&self) -> Time {
        self.break_time
    }

    /// How long a truck [on the road](Self::with_start) has worked since its last break, or since its day began.
    pub const fn with_worked(mut self, time: Time) -> Self {
        self.worked = time;
        self
    }

    /// Makes this single truck a shift on the tanker with that number, from 1. A breakdown ends all the shifts of a
    /// tanker, and each waits for the one before it. The caller sees to it that they do not overlap.
    pub const fn with_vehicle(mut self, vehicle: u16) -> Self {
        self.vehicle = vehicle;
        self
    }

    /// A limit on all the driving that is still to come.
    pub const fn with_max_driving(mut self, time: Time) -> Self {
        self.max_driving = time;
        self
    }

    /// Working for `time` costs `cost`, which is at most [`MAX_RATE`] for each unit of time.
    pub const fn with_wage(mut self, cost: Cost, time: Time) -> Self {
        self.wage = wage(cost, time);
        self
    }

    /// Beyond a working time of `after`, each `time` costs `cost` on top of the [wage](Self::with_wage).
    pub const fn with_overtime(mut self, after: Time, cost: Cost, time: Time) -> Self {
        (self.overtime_after, self.overtime_wage) = (after, wage(cost, time));
        self
    }

    /// The [depot](super::Terms::with_depot) where its day begins and ends. The default is 0.
    pub const fn with_home(mut self, depot: u8) -> Self {
        self.home = depot;
        self
    }

    /// Lets it load at the depots whose bits are set. The default is its home.
    pub const fn with_loads_at(mut self, depots: u32) -> Self {
        self.loads_at = Some(depots);
        self
    }

    /// How many trucks of this kind there are.
    pub const fn count(&self) -> u16 {
        self.count
    }

    /// The size of each compartment.
    pub fn capacities(&self) -> impl Iterator<Item = Quantity> + Clone {
        self.compartments().iter().map(|compartment| compartment.capacity)
    }

    /// Whether a replan has made this kind of that one truck.
    #[inline]
    pub(crate) fn is(&self, truck: TruckId) -> bool {
        self.past.origin == truck && self.past.duty == Duty::Working
    }

    /// A bit for each depot at which it may load.
    #[inline]
    pub(crate) fn terminals(&self) -> u32 {
        self.loads_at.unwrap_or(1 << (self.home & 31))
    }

    #[inline]
    pub(crate) fn day_cost(&self, distance: i64, worked: Time) -> Cost {
        self.fixed_cost + i64::from(self.rate) * distance + self.wages(worked)
    }

    /// What so much working time costs.
    #[inline]
    pub(crate) fn wages(&self, worked: Time) -> Cost {
        if !Feature::Drivers.is_built() || self.wage | self.overtime_wage == 0 {
            return 0;
        }
        let pay = |time: Time, wage: i64| ((i128::from(time) * i128::from(wage)) >> WAGE_BITS) as Cost;
        pay(worked, self.wage) + pay((worked - self.overtime_after).max(0), self.overtime_wage)
    }

    #[inline]
    pub(crate) fn takes_breaks(&self) -> bool {
        self.break_after.min(self.break_after_work) < NEVER
    }

    /// Whether breaks are due after work, and not only after driving.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn limits_work(&self) -> bool {
        Feature::Drivers.is_built() && self.break_after_work < NEVER
    }

    /// The length of the break, or 0, that a truck on the road needs before so long a drive.
    pub(crate) fn rest_before(&self, drive: Time) -> Time {
        let is_due = self.driven + drive > self.break_after || self.worked + drive > self.break_after_work;
        if is_due { self.break_time } else { 0 }
    }

    pub(crate) fn minds_the_clock(&self) -> bool {
        [self.shift_end, self.max_time, self.max_driving].iter().any(|&time| time < NEVER)
            || self.takes_breaks()
            || self.wage > 0
            || self.overtime_wage > 0
    }

    /// Whether its home and terminals are among so many depots.
    pub(crate) fn knows_only(&self, depots: usize) -> bool {
        usize::from(self.home) < depots && u64::from(self.terminals()) >> depots.min(32) == 0
    }

    pub(crate) fn compartments(&self) -> &[Compartment] {
        self.tanks.get(..self.tank_count.into()).unwrap_or_default()
    }

    /// The least that a compartment may leave the depot with, unless it is empty.
    pub(crate) fn floor(&self, compartment: &Compartment) -> Quantity {
        if self.min_fill == 0 {
            return 0;
        }
        (compartment.capacity as u64 * u64::from(self.min_fill)).div_ceil(FULL.into()) as Quantity
    }

    #[inline]
    pub(crate) fn pumping(&self, quantity: Quantity) -> Time {
        if self.pump_time == 0 {
            return 0;
        }
        let per = i64::from(self.pump_quantity);
        divide(i64::from(quantity) * i64::from(self.pump_time) + per - 1, per).min(NEVER.into()) as Time
    }

    /// The latest final return. On the road, the working time has been running since the shift began.
    pub(crate) fn deadline(&self) -> Time {
        if self.start.is_some() {
            self.shift_end.min(self.shift_start + self.max_time)
        } else {
            self.shift_end
        }
    }

    /// Whether it takes more than sums to tell if orders of these products go into its compartments.
    pub(crate) fn needs_packing(&self, products: u16) -> bool {
        let is_shared = |tank: &Compartment| (tank.products & products).count_ones() > 1;
        !self.metered || self.min_fill > 0 || self.compartments().iter().any(is_shared)
    }

    /// Whether a trip that it loads is the same to it as to the other, but for access.
    pub(crate) fn hauls_like(&self, other: &Self) -> bool {
        let Self {
            capacity,
            payload,
            metered,
            min_fill,
            max_stops,
            pump_quantity,
            pump_time,
            rate,
            home,
            // Compared below, or by the caller.
            tanks: _,
            tank_count: _,
            loads_at: _,
            access_class: _,
            // These belong to the day.
            count: _,
            max_trips: _,
            shift_start: _,
            shift_end: _,
            max_time: _,
            fixed_cost: _,
            start: _,
            break_after: _,
            break_time: _,
            break_after_work: _,
            worked: _,
            vehicle: _,
            max_driving: _,
            driven: _,
            wage: _,
            overtime_after: _,
            overtime_wage: _,
            keeps_next_stop: _,
            past: _,
        } = *other;
        let empty = |tank: &Compartment| (tank.capacity, tank.products);
        (self.rate, self.capacity, self.payload, self.metered) == (rate, capacity, payload, metered)
            && (self.min_fill, self.max_stops, self.home) == (min_fill, max_stops, home)
            && (self.pump_quantity, self.pump_time) == (pump_quantity, pump_time)
            && self.terminals() == other.terminals()
            && self.compartments().iter().map(empty).eq(other.compartments().iter().map(empty))
    }

    /// The trips that it may still load for.
    pub(crate) fn loadings(&self) -> u16 {
        self.max_trips - u16::from(self.start.is_some())
    }

    /// The longest that its day can be.
    #[inline]
    pub(crate) fn span(&self) -> Time {
        self.max_time.min(self.shift_end - self.shift_start)
    }

    pub(crate) fn is_well_formed(&self, places: usize) -> bool {
        let Self {
            tanks: _,
            tank_count,
            count,
            capacity,
            payload,
            metered: _,
            min_fill,
            max_stops: _,
            max_trips,
            shift_start,
            shift_end,
            max_time,
            pump_quantity,
            pump_time,
            fixed_cost,
            rate,
            access_class: _,
            start,
            break_after,
            break_time,
            break_after_work,
            worked,
            vehicle,
            max_driving,
            driven,
            wage,
            overtime_after,
            overtime_wage,
            home: _,
            loads_at: _,
            keeps_next_stop,
            past: _,
        } = *self;
        let volume: i64 = self.compartments().iter().map(|tank| i64::from(tank.capacity)).sum();
        let times = [
            shift_start,
            shift_end,
            max_time,
            break_after,
            break_time,
            break_after_work,
            worked,
            max_driving,
            driven,
            overtime_after,
        ];
        usize::from(tank_count) <= MAX_COMPARTMENTS
            && self.compartments().iter().all(Compartment::is_well_formed)
            && volume <= MAX_QUANTITY.into()
            && (0..=MAX_QUANTITY).contains(&capacity)
            && payload >= 0
            && min_fill <= FULL
            && max_trips > 0
            && (vehicle == 0 || count <= 1)
            && times.iter().all(|time| (0..=NEVER).contains(time))
            && pump_quantity > 0
            && pump_time >= 0
            && (0..=MAX_COST).contains(&fixed_cost)
            && (0..=MAX_RATE).contains(&rate)
            && [wage, overtime_wage].iter().all(|wage| (0..=i64::from(MAX_RATE) << WAGE_BITS).contains(wage))
            && match start {
                Some(place) => usize::from(place) < places && count == 1,
                None => driven == 0 && worked == 0 && !keeps_next_stop,
            }
    }
}

/// For one unit of time; below 0 if it is out of range.
const fn wage(cost: Cost, time: Time) -> i64 {
    if time <= 0 || cost < 0 || cost > time as Cost * MAX_RATE as Cost {
        return -1;
    }
    let (cost, time) = (cost as u64, time as u64);
    (((cost / time) << WAGE_BITS) + (((cost % time) << WAGE_BITS) + time / 2) / time) as i64
}
