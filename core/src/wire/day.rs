//! What a kept day has beyond its problem and its plan.

use super::bytes::{Codec, Reader, Writer, fields, variants};

/// How many of the core's integers make one of the user's minutes, quantities and costs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Units {
    /// The bits of each `f64`.
    bits: [u64; 3],
}

impl Units {
    /// Each is above 0.
    pub fn new(minute: f64, quantity: f64, cost: f64) -> Self {
        Self { bits: [minute, quantity, cost].map(f64::to_bits) }
    }

    /// The time of a minute.
    pub fn minute(self) -> f64 {
        f64::from_bits(self.bits[0])
    }

    /// The quantity of a litre, or of whatever unit the user reads.
    pub fn quantity(self) -> f64 {
        f64::from_bits(self.bits[1])
    }

    /// What a cost of 1 is.
    pub fn cost(self) -> f64 {
        f64::from_bits(self.bits[2])
    }

    /// Whether each is finite and above 0.
    pub fn are_sound(self) -> bool {
        self.bits.iter().all(|bits| (1..f64::INFINITY.to_bits()).contains(bits))
    }
}

/// What a [label](super::Request::Label) names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Subject {
    /// The day itself.
    Day,
    /// The unit of quantities.
    Unit,
    /// A product.
    Product {
        /// Its index.
        product: u8,
    },
    /// A depot.
    Depot {
        /// Its number.
        depot: u8,
    },
    /// A kind of truck.
    Truck {
        /// Its index.
        kind: u16,
        /// The number after `#` that its first truck goes by; 0 for a single truck that goes by the id alone.
        first: u16,
    },
    /// A station. The parts of a split order have one id, and their labels come together.
    Place {
        /// Its index.
        place: u16,
    },
    /// A station's tank.
    Tank {
        /// The index of the station, or of its part.
        place: u16,
        /// The index of the product.
        product: u8,
        /// Which of the product's tanks there, from 0.
        tank: u8,
    },
}

/// Where a kind of truck comes from, after any number of replans.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Origin {
    /// The kind that was uploaded.
    pub kind: u16,
    /// How many trucks of that come before this kind's first.
    pub skipped: u16,
}

impl Origin {
    /// From its fields.
    pub const fn new(kind: u16, skipped: u16) -> Self {
        Self { kind, skipped }
    }
}

fields!(Units, bits);
fields!(Origin, kind, skipped);
variants!(Subject, or Self::Day,
    0 => Day {},
    1 => Unit {},
    2 => Product { product },
    3 => Depot { depot },
    4 => Truck { kind, first },
    5 => Place { place },
    6 => Tank { place, product, tank },
);
