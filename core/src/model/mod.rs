//! The problem, in integers. The caller picks the units.

mod entry;
mod station;
mod travel;
mod truck;

pub use entry::{Entry, Reason};
pub(crate) use station::NO_KIND;
pub use station::Station;
pub(crate) use travel::NO_ROAD;
pub use travel::{Leg, Point, Ruler, Travel};
pub use truck::{Compartment, FULL, Truck};

use crate::Error;
use crate::slices::{Access, bits};

/// An amount of fuel.
pub type Quantity = i32;
/// A moment or a duration.
pub type Time = i32;
/// A cost: one unit of distance at a rate of 1.
pub type Cost = i64;

/// The most stations in a problem.
pub const MAX_STATIONS: usize = 60_000;
/// The most products in a problem.
pub const MAX_PRODUCTS: usize = 12;
/// The most compartments on a truck.
pub const MAX_COMPARTMENTS: usize = 12;
/// The most kinds of truck in a problem.
pub const MAX_KINDS: usize = 10_000;
/// The most that an order may ask of a product, and that a truck's compartments may hold together.
pub const MAX_QUANTITY: Quantity = 500_000_000;
/// The end of time: every window and shift closes by then.
pub const NEVER: Time = 500_000_000;
/// The largest fixed cost or change cost.
pub const MAX_COST: Cost = 1 << 40;
/// The largest cost of a unit of distance.
pub const MAX_RATE: i32 = 1 << 16;

pub(crate) const DEPOT: u16 = 0;

/// What holds for every truck and station.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Terms {
    pub(crate) loading: Time,
    pub(crate) densities: [i32; MAX_PRODUCTS],
    /// For each product, those that it never travels with.
    pub(crate) clashes: [u16; MAX_PRODUCTS],
    pub(crate) change_cost: Cost,
    pub(crate) step: Quantity,
    malformed: bool,
}

impl Terms {
    /// Instant loading of weightless products that all go together.
    pub const fn new() -> Self {
        let (densities, clashes) = ([0; MAX_PRODUCTS], [0; MAX_PRODUCTS]);
        Self { loading: 0, densities, clashes, change_cost: 0, step: 0, malformed: false }
    }

    /// The time spent at the depot before each trip.
    pub const fn with_loading(mut self, time: Time) -> Self {
        self.loading = time;
        self
    }

    /// The weight of one unit of a product, at most [`MAX_QUANTITY`].
    pub const fn with_density(mut self, product: usize, density: i32) -> Self {
        if product < MAX_PRODUCTS {
            self.densities[product] = density;
        } else {
            self.malformed = true;
        }
        self
    }

    /// Two products that are never carried on one trip.
    pub const fn with_incompatible(mut self, one: usize, other: usize) -> Self {
        if one < MAX_PRODUCTS && other < MAX_PRODUCTS && one != other {
            self.clashes[one] |= 1 << other;
            self.clashes[other] |= 1 << one;
        } else {
            self.malformed = true;
        }
        self
    }

    /// What the search charges, after [`replan`](crate::replan()), for giving a station to another truck.
    pub const fn with_change_cost(mut self, cost: Cost) -> Self {
        self.change_cost = cost;
        self
    }

    /// A top-up that the payload or the clock cuts short is rounded down to a multiple of this, such
    /// as whole litres.
    pub const fn with_step(mut self, step: Quantity) -> Self {
        self.step = step;
        self
    }

    /// Whether any two of these products may not share a trip.
    pub(crate) fn clash(&self, products: u16) -> bool {
        bits(products).any(|product| self.clashes.at(product) & products != 0)
    }

    fn is_well_formed(&self) -> bool {
        !self.malformed
            && self.step >= 0
            && (0..=NEVER).contains(&self.loading)
            && (0..=MAX_COST).contains(&self.change_cost)
            && self.densities.iter().all(|density| (0..=MAX_QUANTITY).contains(density))
    }
}

/// A checked view of the caller's stations, trucks and roads.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Problem<'a> {
    pub(crate) places: &'a [Station],
    pub(crate) trucks: &'a [Truck],
    pub(crate) travel: Travel<'a>,
    pub(crate) terms: &'a Terms,
    pub(crate) barred: &'a [u32],
    pub(crate) barred_words: usize,
    /// One more than the last product that is ordered.
    pub(crate) products: usize,
}

impl<'a> Problem<'a> {
    /// Checks that every value is in range. `places` is the depot, then the stations.
    pub fn new(
        places: &'a [Station],
        trucks: &'a [Truck],
        travel: Travel<'a>,
        terms: &'a Terms,
    ) -> Result<Self, Error> {
        if places.is_empty() || places.len() > MAX_STATIONS + 1 || trucks.len() > MAX_KINDS {
            return Err(Error::Size);
        }
        let travel = Travel { places: places.len(), ..travel };
        if !travel.is_well_formed() {
            return Err(Error::Travel);
        }
        if !terms.is_well_formed() {
            return Err(Error::Terms);
        }
        let mut wanted = 1;
        for (index, place) in (0..).zip(places) {
            if !place.is_well_formed() || (index == DEPOT && place.is_due()) {
                return Err(Error::Station(index));
            }
            wanted |= place.wanted;
        }
        for (kind, truck) in (0..).zip(trucks) {
            if !truck.is_well_formed(places.len()) {
                return Err(Error::Truck(kind));
            }
            if truck.start.is_some_and(|start| travel.distance(start, DEPOT) == NO_ROAD) {
                return Err(Error::NoRoadHome(kind));
            }
        }
        let products = (u16::BITS - wanted.leading_zeros()) as usize;
        Ok(Self { places, trucks, travel, terms, barred: &[], barred_words: 0, products })
    }

    /// Closes stations to trucks. Each place has the same number of words, in which a set bit keeps
    /// out the trucks of that [access class](Truck::with_access_class).
    ///
    /// If the words do not divide among the places, nobody can tell who is barred where: such a problem
    /// is refused by [`Solver::new`](crate::Solver::new), and no plan for it passes [`verify`](crate::verify()).
    pub fn with_barred(mut self, barred: &'a [u32]) -> Self {
        if barred.iter().any(|&word| word != 0) {
            self.barred_words = barred.len().checked_div(self.places.len()).unwrap_or(0);
            self.barred = barred;
        }
        self
    }

    pub(crate) fn has_sound_bans(&self) -> bool {
        self.barred.len() == self.barred_words * self.places.len()
    }

    #[inline(always)]
    pub(crate) fn station(&self, station: u16) -> &'a Station {
        debug_assert!(usize::from(station) < self.places.len());
        self.places.get(usize::from(station)).unwrap_or(const { &Station::new() })
    }

    #[inline(always)]
    pub(crate) fn truck(&self, kind: u16) -> &'a Truck {
        debug_assert!(usize::from(kind) < self.trucks.len());
        self.trucks.get(usize::from(kind)).unwrap_or(const { &Truck::new(&[]) })
    }

    #[inline]
    pub(crate) fn admits(&self, station: u16, truck: &Truck) -> bool {
        let word = usize::from(truck.access_class / 32);
        word >= self.barred_words
            || self.barred.at(usize::from(station) * self.barred_words + word) >> (truck.access_class % 32)
                & 1
                == 0
    }

    /// The stations that need a visit.
    pub(crate) fn due(&self) -> impl Iterator<Item = u16> + use<'a> {
        (0..).zip(self.places).filter(|(_, place)| place.is_due()).map(|(station, _)| station)
    }

    /// Whether any rule makes the clock matter.
    pub(crate) fn is_timed(&self) -> bool {
        self.trucks.iter().any(|truck| truck.shift_end < NEVER || truck.max_time < NEVER)
            || self.due().any(|station| self.station(station).close < NEVER)
    }

    /// The most trips that a plan can have.
    pub(crate) fn most_trips(&self) -> usize {
        let on_the_road = self.trucks.iter().filter(|truck| truck.start.is_some()).count();
        let fleet: u64 =
            self.trucks.iter().map(|truck| u64::from(truck.count) * u64::from(truck.max_trips)).sum();
        fleet.min((self.due().count() + on_the_road) as u64).min(u64::from(u16::MAX - 1)) as usize
    }
}
