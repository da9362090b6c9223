//! The messages between a client and a board, and their frames. `docs/protocol.md` specifies them.

mod bytes;
mod codec;
mod day;
mod frame;
mod reply;
mod request;
mod rule;

pub use day::{Origin, Subject, Units};
pub use frame::{CRC, Frame, MAX_FRAME, Receiver};
pub use reply::{Capacity, Fault, Reply};
pub use request::Request;

use crate::{Leg, Problem, Truck};

/// The protocol's version, which is the first byte of every frame.
pub const VERSION: u8 = 1;
/// The most pairs of legs in one request.
pub const LEGS_PER_FRAME: usize = 40;
/// The most entries of a plan in one message.
pub const ENTRIES_PER_FRAME: usize = 32;
/// The most bytes in one attachment.
pub const BYTES_PER_FRAME: usize = 240;
/// The most bytes in a label's id, and in its name.
pub const LABEL_BYTES: usize = 110;
/// The most kinds of truck in a kept day.
pub const ORIGINS_PER_FRAME: usize = 60;
/// The most depots in a problem that is sent.
const DEPOTS_PER_FRAME: usize = 16;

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

/// The CRC-32 of each distance and its duration, row by row, as they are sent.
pub fn checksum(legs: &mut dyn Iterator<Item = (Leg, Leg)>) -> u32 {
    let mut digest = frame::CRC.digest();
    legs.for_each(|(distance, duration)| {
        digest.update([distance.to_bytes(), duration.to_bytes()].as_flattened())
    });
    digest.finalize()
}
