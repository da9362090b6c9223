//! The messages between a client and a board, and their frames. `docs/protocol.md` specifies them.

mod bytes;
mod codec;
mod frame;
mod rule;

use bytes::{Codec, Reader, Writer, fields, variants};
pub use frame::{Frame, MAX_FRAME, Receiver};
use heapless::Vec;

use crate::{Cost, Entry, Error, Leg, Problem, Settings, Station, Terms, Time, Truck, TruckEvent};

/// The protocol's version, which is the first byte of every frame.
pub const VERSION: u8 = 1;
/// The most pairs of legs in one request.
pub const LEGS_PER_FRAME: usize = 40;
/// The most entries of a plan in one message.
pub const ENTRIES_PER_FRAME: usize = 32;
/// The most depots in a problem that is sent.
const DEPOTS_PER_FRAME: usize = 16;

/// What a client asks. The board answers each with one [`Reply`], which is `Accepted` unless said otherwise.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Request {
    /// Asks for [`Reply::Hello`], and forgets any events that are not yet applied.
    Hello,
    /// Begins a new problem. So many `Station`s and `Truck`s, and all the `Legs`, must follow.
    Begin {
        /// The depot and the stations.
        places: u16,
        /// The kinds of truck.
        kinds: u16,
        /// What holds for all of them.
        terms: Terms,
    },
    /// The next place, the depot first.
    Station {
        /// The place.
        station: Station,
        /// A bit for each access class that may not enter.
        barred: u64,
    },
    /// The next kind of truck.
    Truck {
        /// The kind.
        truck: Truck,
    },
    /// The next cells of the matrices, row by row.
    Legs {
        /// Each a distance and a duration.
        legs: Vec<(Leg, Leg), LEGS_PER_FRAME>,
    },
    /// Part of a plan, to replace the board's own.
    Plan {
        /// How many entries come before these.
        offset: u16,
        /// The entries.
        entries: Vec<Entry, ENTRIES_PER_FRAME>,
    },
    /// Searches. After `Accepted` come `Progress` now and then, and `Done`.
    Solve {
        /// How.
        settings: Settings,
        /// Whether to start from the board's plan.
        from_plan: bool,
    },
    /// Changes the budget of the search under way. It has no reply.
    Budget {
        /// The iterations in all.
        iterations: u64,
    },
    /// Ends the search under way, as any request but `Budget` does: its `Done` comes first.
    Stop,
    /// Asks for [`Reply::Plan`].
    Fetch {
        /// How many entries to skip.
        offset: u16,
    },
    /// An event: a station has had its delivery.
    Delivered {
        /// Its index.
        station: u16,
    },
    /// An event: a station has withdrawn its order.
    Cancelled {
        /// Its index.
        station: u16,
    },
    /// An event: a new or changed order.
    Order {
        /// The index of its place.
        index: u16,
        /// What that place is from now on.
        station: Station,
        /// A bit for each access class that may not enter.
        barred: u64,
    },
    /// An event: news of a truck.
    TruckEvent {
        /// The news.
        event: TruckEvent,
    },
    /// Applies the events sent so far to the problem and the plan.
    Replan {
        /// The time.
        now: Time,
    },
}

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
    /// The search's plan failed the board's own verifier.
    Unverified,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::Memory(_) | Error::FleetTooLarge => Self::TooLarge,
            Error::Plan
            | Error::NotDue(_)
            | Error::NotPlanned(_)
            | Error::NoSuchTruck { .. }
            | Error::Event => Self::Contradiction,
            _ => Self::Invalid,
        }
    }
}

variants!(Request,
    0x01 => Hello {},
    0x02 => Begin { places, kinds, terms },
    0x03 => Station { station, barred },
    0x04 => Truck { truck },
    0x05 => Legs { legs },
    0x06 => Plan { offset, entries },
    0x07 => Solve { settings, from_plan },
    0x08 => Budget { iterations },
    0x09 => Stop {},
    0x0a => Fetch { offset },
    0x0b => Delivered { station },
    0x0c => Cancelled { station },
    0x0d => Order { index, station, barred },
    0x0e => TruckEvent { event },
    0x0f => Replan { now },
);
variants!(Reply,
    0x81 => Hello { capacity, has_problem },
    0x82 => Accepted {},
    0x83 => Refused { fault, has_problem },
    0x84 => Progress { iterations, cost, unserved },
    0x85 => Done { iterations, entries, cycles, stack },
    0x86 => Plan { entries },
);
variants!(Fault,
    0 => Damaged {},
    1 => Version {},
    2 => Malformed {},
    3 => TooLarge {},
    4 => OutOfOrder {},
    5 => Invalid {},
    6 => Contradiction {},
    7 => Unverified {},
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

/// The requests that send a problem; `None` if it has no matrices, an access class above 63, or more than
/// 16 depots.
pub fn upload<'a>(problem: Problem<'a>) -> Option<impl Iterator<Item = Request> + 'a> {
    let Problem { places, trucks, travel, terms, .. } = problem;
    let has_far_class = problem.barred_words > 0 && trucks.iter().any(|truck| truck.access_class > 63);
    if !travel.is_matrix()
        || has_far_class
        || terms.depots().len() > DEPOTS_PER_FRAME
        || !problem.has_sound_bans()
    {
        return None;
    }
    let begin = Request::Begin { places: places.len() as u16, kinds: trucks.len() as u16, terms: *terms };
    let stations = (0..)
        .zip(places)
        .map(move |(index, &station)| Request::Station { station, barred: barred(&problem, index) });
    let rows = travel.distances.chunks(LEGS_PER_FRAME).zip(travel.durations.chunks(LEGS_PER_FRAME));
    let legs = rows.map(|(distances, durations)| Request::Legs {
        legs: distances.iter().copied().zip(durations.iter().copied()).collect(),
    });
    Some(
        [begin]
            .into_iter()
            .chain(stations)
            .chain(trucks.iter().map(|&truck| Request::Truck { truck }))
            .chain(legs),
    )
}

/// The first 64 access classes that may not enter a place.
pub fn barred(problem: &Problem, place: u16) -> u64 {
    (0..64)
        .filter(|&class| !problem.admits(place, &Truck::new(&[]).with_access_class(class)))
        .map(|class| 1 << class)
        .sum()
}
