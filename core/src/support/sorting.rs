//! Sorting and a heap, on keys that carry an id in their low bits.
//!
//! No two keys are equal, so the order is the same on every machine. The sort in `core` can panic,
//! and is several times larger in flash.

use crate::support::slices::Access;

/// A key that sorts by `rank`, of which 47 bits count, and then by `id`.
#[inline]
pub(crate) fn key(rank: i64, id: u16) -> i64 {
    (rank.clamp(-(1 << 46), 1 << 46) << 16) | i64::from(id)
}

#[inline]
pub(crate) fn id(key: i64) -> u16 {
    key as u16
}

#[inline]
pub(crate) fn rank(key: i64) -> i64 {
    key >> 16
}

/// Sorts ascending.
pub(crate) fn sort(keys: &mut [i64]) {
    if keys.len() <= 32 {
        // Each key passes all before it, which is quicker than a mispredicted stop.
        for sorted in 1..keys.len() {
            let mut larger = keys.at(sorted);
            for key in keys.span_mut(0, sorted) {
                (*key, larger) = (larger.min(*key), larger.max(*key));
            }
            keys.put(sorted, larger);
        }
        return;
    }
    make_heap(keys);
    for last in (1..keys.len()).rev() {
        keys.trade(0usize, last);
        sift_down(keys.span_mut(0, last), 0);
    }
}

/// Moves the last key to its place among the others, which are sorted.
#[inline]
pub(crate) fn settle(keys: &mut [i64]) {
    let Some(&moved) = keys.last() else { return };
    let mut hole = keys.len() - 1;
    while hole > 0 && keys.at(hole - 1) > moved {
        keys.put(hole, keys.at(hole - 1));
        hole -= 1;
    }
    keys.put(hole, moved);
}

/// Rearranges so that the key at `middle` has none larger before it and none smaller after it.
pub(crate) fn split_at_rank(keys: &mut [i64], middle: usize) {
    let (mut low, mut high) = (0, keys.len());
    while high - low > 1 {
        let last = high - 1;
        keys.trade(low + (high - low) / 2, last);
        let (pivot, mut smaller) = (keys.at(last), low);
        for index in low..last {
            let is_smaller = keys.at(index) < pivot;
            keys.trade(index, smaller);
            smaller += usize::from(is_smaller);
        }
        keys.trade(smaller, last);
        match smaller.cmp(&middle) {
            core::cmp::Ordering::Less => low = smaller + 1,
            core::cmp::Ordering::Equal => return,
            core::cmp::Ordering::Greater => high = smaller,
        }
    }
}

/// Puts the largest key first.
pub(crate) fn make_heap(keys: &mut [i64]) {
    for root in (0..keys.len() / 2).rev() {
        sift_down(keys, root);
    }
}

/// Restores a heap after the key at `hole` has shrunk.
pub(crate) fn sift_down(heap: &mut [i64], mut hole: usize) {
    let Some(&sinking) = heap.get(hole) else { return };
    while let Some(&left) = heap.get(2 * hole + 1) {
        let right = heap.get(2 * hole + 2).copied().unwrap_or(i64::MIN);
        if left.max(right) <= sinking {
            break;
        }
        heap.put(hole, left.max(right));
        hole = 2 * hole + 1 + usize::from(right > left);
    }
    heap.put(hole, sinking);
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::support::random::Random;

    #[test]
    fn sorting_and_splitting_agree_with_the_standard_sort() {
        let mut random = Random::new(1, 0);
        for length in 1..200 {
            let keys: Vec<i64> = (0..length).map(|id| key(random.below(50) as i64 - 25, id)).collect();
            let (mut ours, mut halves, mut expected) = (keys.clone(), keys.clone(), keys);
            expected.sort_unstable();
            sort(&mut ours);
            assert_eq!(ours, expected);
            let middle = random.below(length.into());
            split_at_rank(&mut halves, middle);
            assert_eq!(halves[middle], expected[middle]);
            assert!(halves[..middle].iter().all(|&key| key < halves[middle]));
        }
    }
}
