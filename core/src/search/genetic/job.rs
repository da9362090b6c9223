//! What a worker is given to make one individual from.

use super::population::Slots;
use super::schedule::Generation;
use crate::Settings;
use crate::search::chromosome::Chromosome;
use crate::support::random::Random;
use crate::support::slices::Access;

/// What the jobs of a generation share.
#[derive(Clone, Copy)]
pub(crate) struct Parentage<'a> {
    pub settings: Settings,
    pub generation: Generation,
    /// What a unit of an optional order is worth, which is measured on the first plan.
    pub worth: i64,
    /// Empty while each job carries on with an individual of its own.
    pub parents: Slots<'a>,
    pub best: Chromosome<'a>,
    pub mating_pool: &'a [u16],
    pub regions_of: &'a [u16],
    /// Empty while jobs are still writing them.
    pub archives: &'a [u16],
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
    /// Gets the best plan that the job finds within the rules.
    pub(crate) child: &'a mut [u16],
    /// The individual that the job anneals further, and leaves wherever it has got to. Empty if it has parents.
    pub(crate) own: &'a mut [u16],
    /// Empty unless the job writes one.
    pub(crate) archive: &'a mut [u16],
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
