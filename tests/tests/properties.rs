//! The fuzz targets' properties of the core, on seeded inputs.

#[path = "../../fuzz/src/lib.rs"]
#[allow(missing_docs)]
mod properties;

use arbitrary::Unstructured;
use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

fn holds(property: fn(&mut Unstructured) -> arbitrary::Result<()>, cases: u64) {
    for seed in 0..cases {
        let mut bytes = vec![0; 1500];
        XorShiftRng::seed_from_u64(seed).fill_bytes(&mut bytes);
        let outcome = std::panic::catch_unwind(|| property(&mut Unstructured::new(&bytes)));
        assert!(matches!(outcome, Ok(Ok(()))), "seed {seed}");
    }
}

#[test]
fn operators_keep_every_station_once() {
    holds(properties::operators::check, 2000);
}

#[test]
fn every_individual_is_feasible() {
    holds(properties::feasibility::check, 1500);
}

#[test]
fn packing_and_topping_up_agree_with_brute_force() {
    holds(properties::packing::check, 5000);
}

#[test]
fn replanning_conserves_fuel_and_stations() {
    holds(properties::replanning::check, 1500);
}

#[test]
fn frames_are_decoded_or_refused() {
    holds(properties::frames::check, 100);
}
