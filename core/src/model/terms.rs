//! What holds for a whole problem: its depots and its products.

use super::{Cost, DEPOT, MAX_COST, MAX_DEPOTS, MAX_PRODUCTS, MAX_QUANTITY, NEVER, Quantity, Time};
use crate::support::slices::{Access, bits};

/// A terminal or, without stock, a yard.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) struct Depot {
    pub place: u16,
    /// The products that can be loaded there.
    pub stock: u16,
    pub loading: Time,
}

/// What holds for every truck and station.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Terms {
    pub(crate) depots: [Depot; MAX_DEPOTS],
    pub(crate) depot_count: u8,
    pub(crate) densities: [i32; MAX_PRODUCTS],
    /// For each product, those that it never travels with.
    pub(crate) clashes: [u16; MAX_PRODUCTS],
    pub(crate) change_cost: Cost,
    pub(crate) step: Quantity,
    pub(crate) least_top_up: Quantity,
    pub(crate) malformed: bool,
}

impl Default for Terms {
    fn default() -> Self {
        Self::new()
    }
}

impl Terms {
    /// Instant loading, at place 0, of weightless products that all go together.
    pub const fn new() -> Self {
        let (densities, clashes) = ([0; MAX_PRODUCTS], [0; MAX_PRODUCTS]);
        let depots = [Depot { place: DEPOT, stock: u16::MAX, loading: 0 }; MAX_DEPOTS];
        Self {
            depots,
            depot_count: 1,
            densities,
            clashes,
            change_cost: 0,
            step: 0,
            least_top_up: 0,
            malformed: false,
        }
    }

    /// The time spent at depot 0 before each trip that loads there.
    pub const fn with_loading(mut self, time: Time) -> Self {
        self.depots[0].loading = time;
        self
    }

    /// One more depot, at a place without an order; up to [`MAX_DEPOTS`] in all. Depots are numbered in
    /// this order, after depot 0 at place 0.
    pub const fn with_depot(mut self, place: u16, loading: Time) -> Self {
        if (self.depot_count as usize) < MAX_DEPOTS {
            self.depots[self.depot_count as usize] = Depot { place, stock: u16::MAX, loading };
            self.depot_count += 1;
        } else {
            self.malformed = true;
        }
        self
    }

    /// Lets a depot load only the products whose bits are set. One with none is a yard.
    pub const fn with_stock(mut self, depot: u8, products: u16) -> Self {
        if depot < self.depot_count && (depot as usize) < MAX_DEPOTS {
            self.depots[depot as usize].stock = products;
        } else {
            self.malformed = true;
        }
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

    /// What the search charges, after a [replan](crate::Dispatch), for giving a station to another truck.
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

    /// Asks for top-ups that are worth a hose. One that fills neither its tank nor its compartments is rounded down
    /// to the [step](Self::with_step), and a tank that needs nothing gets at least this much, or nothing.
    pub const fn with_least_top_up(mut self, least: Quantity) -> Self {
        self.least_top_up = least;
        self
    }

    #[inline]
    pub(crate) fn depots(&self) -> &[Depot] {
        self.depots.get(..self.depot_count.into()).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn depot(&self, depot: u8) -> Depot {
        self.depots.at(usize::from(depot))
    }

    /// Whether any two of these products may not share a trip.
    pub(crate) fn clash(&self, products: u16) -> bool {
        bits(products).any(|product| self.clashes.at(product) & products != 0)
    }

    pub(crate) fn is_well_formed(&self) -> bool {
        !self.malformed
            && self.step.min(self.least_top_up) >= 0
            && self.depots().iter().all(|depot| (0..=NEVER).contains(&depot.loading))
            && (0..=MAX_COST).contains(&self.change_cost)
            && self.densities.iter().all(|density| (0..=MAX_QUANTITY).contains(density))
    }
}
