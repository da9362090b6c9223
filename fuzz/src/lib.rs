//! Properties of the core, the board and a day. The fuzz targets feed them from libFuzzer, and `cargo test` from seeds.

pub mod board;
pub mod day;
pub mod feasibility;
pub mod frames;
pub mod operators;
pub mod packing;
pub mod replanning;
pub mod simulation;

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

/// A property draws its case from the input, and panics if it does not hold.
pub type Property = fn(&mut arbitrary::Unstructured) -> arbitrary::Result<()>;

/// Checks a property on noise that the first four bytes seed, and that the others change in place. A
/// fuzzer's short first inputs are thus whole cases, and not ones that end in zeros.
pub fn check_on_noise(property: Property, bytes: &[u8]) {
    property(&mut arbitrary::Unstructured::new(&noise(bytes))).expect("a property makes do with any input");
}

pub fn noise(bytes: &[u8]) -> [u8; 2048] {
    let (seed, changes) = bytes.split_at(bytes.len().min(4));
    let mut noise = [0; 2048];
    XorShiftRng::seed_from_u64(seed.iter().fold(0, |seed, &byte| seed << 8 | u64::from(byte)))
        .fill_bytes(&mut noise);
    noise.iter_mut().zip(changes).for_each(|(byte, change)| *byte ^= change);
    noise
}
