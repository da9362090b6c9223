//! What a board says.

use heapless::Vec;

use super::bytes::{Codec, Reader, Writer, fields, variants};
use super::{ENTRIES_PER_FRAME, ORIGINS_PER_FRAME, Origin, Request};
use crate::{Cost, Entry, Error, Problem, Settings};

/// What a board says.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "there is no heap to box it on")]
pub enum Reply {
    /// Sent after a reset, and on request.
    Hello {
        /// What the board has room for.
        capacity: Capacity,
        /// Whether it holds a whole problem.
        has_problem: bool,
    },
    /// The request is done.
    Accepted,
    /// The request is not done.
    Refused {
        /// Why.
        fault: Fault,
        /// Whether the board holds a whole problem.
        has_problem: bool,
    },
    /// The search goes on.
    Progress {
        /// Done so far.
        iterations: u64,
        /// Of the best plan.
        cost: Cost,
        /// The stations that it has found no place for yet.
        unserved: u16,
    },
    /// The search has ended, and its plan is verified and ready to fetch.
    Done {
        /// Done in all.
        iterations: u64,
        /// The plan's length.
        entries: u16,
        /// The processor cycles that the search and the plan took.
        cycles: u64,
        /// The most bytes of stack used since the reset.
        stack: u32,
    },
    /// Part of the board's plan.
    Plan {
        /// None past its end.
        entries: Vec<Entry, ENTRIES_PER_FRAME>,
    },
    /// More about the last search.
    Statistics {
        /// The most processor cycles that one step took.
        longest_step: u64,
    },
    /// `Advance` is not done, because of one event.
    EventRefused {
        /// How many events came before it.
        position: u16,
        /// Why.
        fault: Fault,
    },
    /// Part of the kept day.
    Stored {
        /// A request that would upload that part.
        request: Request,
    },
    /// Part of the kept day.
    Origins {
        /// One for each kind of truck.
        origins: Vec<Origin, ORIGINS_PER_FRAME>,
    },
    /// Part of the kept day, if it has been replanned.
    Replanned {
        /// When that last was, after midnight.
        minute: u32,
    },
}

/// The largest problem that a board takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Capacity {
    /// Besides the depot.
    pub stations: u16,
    /// Kinds of truck.
    pub kinds: u16,
    /// Trips in all.
    pub trips: u16,
    /// Products.
    pub products: u8,
    /// Compartments on a truck.
    pub compartments: u8,
    /// Individuals.
    pub population: u16,
}

/// Why a frame or a request is refused.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Fault {
    /// Noise, a cut frame or a wrong checksum. The request can be sent again.
    Damaged,
    /// Another version of the protocol.
    Version,
    /// The frame is whole, but holds no message.
    Malformed,
    /// The problem, the population, the plan or the events are more than the board has room for.
    TooLarge,
    /// The board holds no whole problem, or no plan, or did not expect more of one.
    OutOfOrder,
    /// A value in the problem or the settings is out of range.
    Invalid,
    /// The events contradict the problem or the plan.
    Contradiction,
    /// The plan fails the board's own verifier.
    Unverified,
    /// The board is replanning for its console. Nothing was done, so the request can be sent again.
    Busy,
    /// No day is kept.
    NoDay,
    /// The kept day is in a form that only newer firmware reads.
    NewerDay,
    /// The kept day has been damaged in the flash.
    Corrupt,
    /// The flash has failed to take something. The kept day is still there, but not a client's problem.
    Flash,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::Memory(_) | Error::FleetTooLarge => Self::TooLarge,
            Error::Plan
            | Error::NotDue(_)
            | Error::NotPlanned(_)
            | Error::TooEarly(_)
            | Error::Begun(_)
            | Error::NoSuchTruck { .. }
            | Error::Event => Self::Contradiction,
            _ => Self::Invalid,
        }
    }
}

variants!(Reply, or Self::Accepted,
    0x81 => Hello { capacity, has_problem },
    0x82 => Accepted {},
    0x83 => Refused { fault, has_problem },
    0x84 => Progress { iterations, cost, unserved },
    0x85 => Done { iterations, entries, cycles, stack },
    0x86 => Plan { entries },
    0x87 => Statistics { longest_step },
    0x88 => EventRefused { position, fault },
    0x89 => Stored { request },
    0x8a => Origins { origins },
    0x8b => Replanned { minute },
);
variants!(Fault, or Self::Malformed,
    0 => Damaged {},
    1 => Version {},
    2 => Malformed {},
    3 => TooLarge {},
    4 => OutOfOrder {},
    5 => Invalid {},
    6 => Contradiction {},
    7 => Unverified {},
    8 => Busy {},
    9 => NoDay {},
    10 => NewerDay {},
    11 => Corrupt {},
    12 => Flash {},
);
fields!(Capacity, stations, kinds, trips, products, compartments, population);

impl Capacity {
    /// What a problem and a population need.
    pub fn of(problem: &Problem, settings: &Settings) -> Self {
        let shape = crate::Shape::of(problem, settings);
        Self {
            stations: shape.stations as u16,
            kinds: shape.kinds as u16,
            trips: shape.trips as u16,
            products: shape.products as u8,
            compartments: problem.trucks.iter().map(|truck| truck.tank_count).max().unwrap_or(0),
            population: shape.population as u16,
        }
    }
}
