//! Seeded problems.

mod paper;
mod tankers;

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

pub(crate) use paper::PaperShape;
pub(crate) use tankers::{Day, Rule, TankerDay};

/// Random choices that are the same on every machine.
struct Dice(XorShiftRng);

impl Dice {
    fn new(seed: u64) -> Self {
        Self(XorShiftRng::seed_from_u64(seed))
    }

    /// A whole number from `least` to `most`, both included.
    fn whole(&mut self, least: usize, most: usize) -> usize {
        least + (self.0.next_u64() % (most - least + 1) as u64) as usize
    }

    fn between(&mut self, least: f64, most: f64) -> f64 {
        least + (most - least) * f64::from(self.0.next_u32()) / f64::from(u32::MAX)
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.between(0.0, 1.0) < probability
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.whole(0, items.len() - 1)]
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.whole(0, last));
        }
    }
}
