//! Worked examples of the paper's operators.

use tankroute_core::Error;
use tankroute_core::operators::{deterministic_sampling, exchange, one_point, pmx, simple_inversion};

const ONE: [u16; 8] = [3, 7, 1, 8, 5, 2, 6, 4];
const OTHER: [u16; 8] = [8, 2, 4, 5, 6, 7, 3, 1];

#[test]
fn pmx_mends_duplicates_through_the_mapping() {
    let mut child = [0; 8];
    // The segments 1 8 5 and 4 5 6 map 1 to 4, and 8 by way of 5 to 6.
    pmx(&ONE, &OTHER, 2..5, &mut child, &mut [0; 9]).unwrap();
    assert_eq!(child, [6, 2, 1, 8, 5, 7, 3, 4]);
    pmx(&OTHER, &ONE, 2..5, &mut child, &mut [0; 9]).unwrap();
    assert_eq!(child, [3, 7, 4, 5, 6, 2, 8, 1]);
}

#[test]
fn one_point_takes_the_tail_in_the_other_order() {
    let mut child = [0; 8];
    one_point(&ONE, &OTHER, 3, &mut child, &mut [0; 9]).unwrap();
    assert_eq!(child, [3, 7, 1, 8, 2, 4, 5, 6]);
}

#[test]
fn inversion_reverses_and_exchange_swaps() {
    let mut genes = ONE;
    simple_inversion(&mut genes, 1..5).unwrap();
    exchange(&mut genes, 0, 7).unwrap();
    assert_eq!(genes, [4, 5, 8, 1, 7, 2, 6, 3]);
}

#[test]
fn sampling_gives_whole_parts_and_then_the_largest_fractions() {
    let mut pool = [9; 5];
    // The mean is 20, so the dues are 2.25, 0.6, 1.45, 0 and 0.7.
    deterministic_sampling(&[45, 12, 29, 0, 14], &mut pool).unwrap();
    assert_eq!(pool, [0, 0, 2, 4, 1]);
    deterministic_sampling(&[0; 5], &mut pool).unwrap();
    assert_eq!(pool, [0, 1, 2, 3, 4]);
}

#[test]
fn what_is_no_pair_of_permutations_is_refused() {
    let (child, scratch) = (&mut [0; 3], &mut [0; 4]);
    assert_eq!(pmx(&[1, 2, 2], &[1, 2, 3], 0..2, child, scratch), Err(Error::Genes));
    assert_eq!(pmx(&[1, 2, 3], &[1, 2, 3], 0..4, child, scratch), Err(Error::Genes));
    assert_eq!(one_point(&[1, 2, 4], &[4, 2, 1], 1, child, scratch), Err(Error::Genes));
    assert_eq!(exchange(child, 0, 3), Err(Error::Genes));
    assert_eq!(deterministic_sampling(&[], child), Err(Error::Population));
}
