//! What a client asks.

use heapless::Vec;

use super::bytes::{Codec, Reader, Writer, variants};
use super::{BYTES_PER_FRAME, ENTRIES_PER_FRAME, LABEL_BYTES, LEGS_PER_FRAME, Subject, Units};
use crate::{Cost, Entry, Event, Leg, Settings, Standing, Station, Terms, Time, Truck};

/// What a client asks. The board answers each with one [`Reply`](super::Reply), which is `Accepted` unless said otherwise.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Request {
    /// Asks for `Reply::Hello`, and forgets any events that are not yet applied.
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
    /// Asks for `Reply::Plan`.
    Fetch {
        /// How many entries to skip.
        offset: u16,
    },
    /// From now until the next `Hello`, a request with the sequence number of the one before it is a
    /// repeat: it gets the same reply, and is not done twice.
    Open,
    /// An event of any sort.
    Event {
        /// The event.
        event: Event,
    },
    /// Applies the events sent so far as [`Dispatch::advance`](crate::Dispatch::advance) does, or is
    /// answered by `Reply::EventRefused`.
    Advance {
        /// The time.
        now: Time,
        /// For the problem that remains; without one, the [usual](crate::Problem::usual_change_cost).
        change_cost: Option<Cost>,
    },
    /// Asks for `Reply::Statistics`.
    Statistics,
    /// Stands for all the `Legs`, if the board has matrices of that size and [checksum](super::checksum).
    SameLegs {
        /// The checksum.
        checksum: u32,
    },
    /// Begins the description of the problem that `Keep` stores with it. Forgets any events.
    Describe {
        /// The user's units.
        units: Units,
    },
    /// Part of the description: what the console calls something. The texts are UTF-8.
    Label {
        /// What.
        subject: Subject,
        /// What is typed for it.
        id: Vec<u8, LABEL_BYTES>,
        /// What is shown beside that, if anything.
        name: Vec<u8, LABEL_BYTES>,
    },
    /// Part of the description: bytes that only the client reads, when it has recalled them.
    Attach {
        /// The next of them.
        bytes: Vec<u8, BYTES_PER_FRAME>,
    },
    /// Stores the problem, its plan and the description as the day, in place of the one before.
    Keep {
        /// How the console's replans search.
        settings: Settings,
        /// How long they search by default; without it, for the budget of the settings.
        seconds: Option<u16>,
    },
    /// Asks for a part of the kept day: `Reply::Stored`, `Origins` or `Replanned`, or `Accepted` past the end.
    Recall {
        /// Which part. Number 0 comes first, and again if the day has changed since.
        index: u16,
    },
    /// Where the next truck stood at the last replan, for `Resume`.
    Standing {
        /// Its standing.
        standing: Standing,
    },
    /// Takes the events and the standings sent so far as a journal, as [`Dispatch::resume`](crate::Dispatch::resume) does.
    /// The plan must be sent afterwards.
    Resume,
}

// Tags 0x0b to 0x0f stay unassigned, so that a client which still sends them is refused and not misread.
variants!(Request, or Self::Hello,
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
    0x10 => Open {},
    0x11 => Event { event },
    0x12 => Advance { now, change_cost },
    0x13 => Statistics {},
    0x14 => SameLegs { checksum },
    0x15 => Describe { units },
    0x16 => Label { subject, id, name },
    0x17 => Attach { bytes },
    0x18 => Keep { settings, seconds },
    0x19 => Recall { index },
    0x1a => Standing { standing },
    0x1b => Resume {},
);
