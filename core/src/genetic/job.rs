//! What a worker is given to make one individual from.

use super::population::Slots;
use super::schedule::Generation;
use crate::Settings;
use crate::random::Random;
use crate::slices::Access;

/// What the jobs of a generation share.
#[derive(Clone, Copy)]
pub(crate) struct Parentage<'a> {
    pub settings: Settings,
    pub generation: Generation,
    pub parents: Slots<'a>,
    pub mating_pool: &'a [u16],
    pub partition: &'a [u16],
}

impl Parentage<'_> {
    /// Every job, and every couple, has a random stream of its own, whichever thread takes it.
    pub fn random(&self, stream: usize) -> Random {
        Random::new(self.settings.seed, u64::from(self.generation.number) << 32 | (stream as u64 + 1))
    }
}

/// The making of one individual.
pub struct Job<'a> {
    pub(crate) parentage: Parentage<'a>,
    pub(crate) index: usize,
    pub(crate) child: &'a mut [u16],
}

/// The stations around which an education ruins.
pub(crate) struct Focus<'m> {
    pub stations: &'m mut [u16],
    pub length: usize,
}

impl Focus<'_> {
    pub fn add(&mut self, station: u16) {
        self.stations.put(self.length, station);
        self.length += 1;
    }
}
