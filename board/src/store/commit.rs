//! The record that makes all before it count.

use tankroute_core::wire::Fault;

use super::Matrices;

/// Of the stored form. It and the generation open every `Commit`, in any version.
pub const VERSION: u32 = 2;

#[derive(Clone, Copy)]
pub struct Commit {
    pub version: u32,
    pub generation: u32,
    pub description_end: usize,
    pub snapshot_start: usize,
    pub matrices: Matrices,
    /// Whether `new day` has written it, and the day before is the generation before.
    pub is_new_day: bool,
    /// Why the day cannot be read, if it cannot.
    pub fault: Option<Fault>,
}

impl Commit {
    pub fn encode(&self) -> [[u8; 4]; 8] {
        let Self { version, generation, description_end, snapshot_start, matrices, is_new_day, fault: _ } =
            *self;
        let Matrices { offset, cells, checksum } = matrices;
        let (description_end, snapshot_start) = (description_end as u32, snapshot_start as u32);
        [
            version,
            generation,
            description_end,
            snapshot_start,
            offset as u32,
            cells as u32,
            checksum,
            is_new_day.into(),
        ]
        .map(u32::to_le_bytes)
    }

    /// An empty one gives its log up.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let mut words = bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word));
        let (version, generation) = (words.next()?, words.next()?);
        let mut next = || words.next().filter(|_| version <= VERSION).unwrap_or(0) as usize;
        Some(Self {
            version,
            generation,
            description_end: next(),
            snapshot_start: next(),
            matrices: Matrices { offset: next(), cells: next(), checksum: next() as u32 },
            is_new_day: next() == 1,
            fault: (version > VERSION).then_some(Fault::NewerDay),
        })
    }
}
