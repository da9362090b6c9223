//! A kind of truck and its compartments.

use super::{Cost, MAX_COMPARTMENTS, MAX_COST, MAX_PRODUCTS, MAX_QUANTITY, MAX_RATE, NEVER, Quantity, Time};
use crate::slices::divide;

/// [`Truck::with_min_fill`] of a truck whose compartments leave full or empty.
pub const FULL: u32 = 1_000_000_000;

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

    /// The earliest start of the first loading, and the latest final return.
    pub const fn with_shift(mut self, start: Time, end: Time) -> Self {
        (self.shift_start, self.shift_end) = (start, end);
        self
    }

    /// A limit on the time from the start of the first loading to the final return.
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

    pub(crate) fn keeps_the_hours_of(&self, other: &Self) -> bool {
        let hours = |it: &Self| (it.shift_start, it.shift_end, it.max_time, it.pump_quantity, it.pump_time);
        hours(self) == hours(other)
    }

    pub(crate) fn is_well_formed(&self, places: usize) -> bool {
        let volume: i64 = self.compartments().iter().map(|tank| i64::from(tank.capacity)).sum();
        let times = [self.shift_start, self.shift_end, self.max_time];
        usize::from(self.tank_count) <= MAX_COMPARTMENTS
            && self.compartments().iter().all(Compartment::is_well_formed)
            && volume <= MAX_QUANTITY.into()
            && (0..=MAX_QUANTITY).contains(&self.capacity)
            && self.payload >= 0
            && self.min_fill <= FULL
            && self.max_trips > 0
            && times.iter().all(|time| (0..=NEVER).contains(time))
            && self.pump_quantity > 0
            && self.pump_time >= 0
            && (0..=MAX_COST).contains(&self.fixed_cost)
            && (0..=MAX_RATE).contains(&self.rate)
            && self.start.is_none_or(|place| usize::from(place) < places && self.count == 1)
    }
}
