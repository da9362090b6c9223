//! What a worker is given to make one individual from.

use super::population::Slots;
use super::schedule::Generation;
use crate::Settings;
use crate::instance::Instance;
use crate::partition::Archive;
use crate::random::Random;
use crate::slices::Access;

/// What the jobs of a generation share.
#[derive(Clone, Copy)]
pub(crate) struct Parentage<'a> {
    pub settings: Settings,
    pub generation: Generation,
    pub parents: Slots<'a>,
    pub mating_pool: &'a [u16],
    pub regions_of: &'a [u16],
    /// Empty while drafts are still writing them.
    pub archives: Slots<'a>,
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
    /// Empty unless it is a draft that keeps one.
    pub(crate) archive: &'a mut [u16],
}

impl Job<'_> {
    /// Its turn of the drafts' archives.
    pub(crate) fn archive(&self, instance: &Instance) -> Archive<'_> {
        let Slots { genes, length } = self.parentage.archives;
        let turn = (self.index + self.parentage.generation.number as usize) * length;
        Archive::new(genes.span(turn.checked_rem(genes.len()).unwrap_or(0), length), instance)
    }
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
