//! Random draws that are the same on 32-bit and 64-bit machines.

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

use crate::support::slices::Access;

/// The [chance](Random::chance) of a fair coin.
pub(crate) const EVENS: usize = 500;

/// One random stream.
#[derive(Debug, Clone)]
pub(crate) struct Random(XorShiftRng);

impl Random {
    /// The stream with this number, of the many that one seed gives.
    pub fn new(seed: u64, stream: u64) -> Self {
        let low = scramble(scramble(seed).wrapping_add(stream));
        let state = (u128::from(scramble(low)) << 64) | u128::from(low);
        Self(XorShiftRng::from_seed(state.to_le_bytes()))
    }

    #[inline]
    pub fn bits(&mut self) -> u32 {
        self.0.next_u32()
    }

    /// A number below `bound`; 0 if that is 0.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.bits()) * u64::from(bound as u32)) >> 32) as usize
    }

    /// True so many times in a thousand.
    #[inline]
    pub fn chance(&mut self, per_mille: usize) -> bool {
        self.below(1000) < per_mille
    }

    /// One of `ids`; 0 if there is none.
    #[inline]
    pub fn pick(&mut self, ids: &[u16]) -> u16 {
        ids.get(self.below(ids.len())).copied().unwrap_or(0)
    }

    pub fn shuffle(&mut self, ids: &mut [u16]) {
        for last in 1..ids.len() {
            ids.trade(last, self.below(last + 1));
        }
    }

    /// At most so many of `0..count`, going round from a random start.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn rotation(&mut self, count: usize, most: usize) -> impl Iterator<Item = usize> + use<> {
        let start = if count > 1 { self.below(count) } else { 0 };
        (start..start + count.min(most)).map(move |index| if index < count { index } else { index - count })
    }

    /// At most so many of `ids`, from a random start.
    pub fn sample<'a>(&mut self, ids: &'a [u16], most: usize) -> impl Iterator<Item = u16> + use<'a> {
        self.rotation(ids.len(), most).map(|index| ids.at(index))
    }

    /// `mean` times an exponential variate, with the logarithm taken as straight between powers of two.
    #[inline]
    pub fn exponential(&mut self, mean: i64) -> i64 {
        const LN_2: i64 = 177; // of 256
        let uniform = self.bits() | 1;
        let halvings = uniform.leading_zeros();
        let fraction = (uniform << halvings >> 23) & 255;
        (mean * ((i64::from((halvings + 1) * 256 - fraction) * LN_2) >> 8)) >> 8
    }
}

/// Spreads every bit over all the others: the output function of Steele, Lea and Flood's SplitMix.
#[inline]
pub(crate) fn scramble(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}
