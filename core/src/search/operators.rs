//! The paper's operators, each under its own name.
//!
//! Crossover and mutation work on a *tour*: a chromosome's stations without the separators.
//! [`Solver::split`](crate::Solver::split) puts those back. The caller draws the cuts, so the
//! operators themselves hold no chance.
//!
//! ```
//! use tankroute_core::operators::pmx;
//!
//! let (mut child, mut scratch) = ([0; 5], [0; 6]);
//! pmx(&[1, 2, 3, 4, 5], &[5, 3, 1, 2, 4], 1..3, &mut child, &mut scratch)?;
//! assert_eq!(child, [5, 2, 3, 1, 4]);
//! # Ok::<(), tankroute_core::Error>(())
//! ```

use core::ops::Range;

use crate::Error;
use crate::support::slices::{Access, reverse};

/// Deterministic sampling: fills the mating `pool` with indices into `fitness`.
///
/// An individual's due is its share of the total fitness, times the pool's size. It gets the whole
/// part of that, and the places left go to the largest fractional parts, the earlier of equals
/// first. If no one is fit at all, all count the same.
pub fn deterministic_sampling(fitness: &[u64], pool: &mut [u16]) -> Result<(), Error> {
    sample(fitness.len(), &|index| fitness.at(index), pool)
}

pub(crate) fn sample(count: usize, fitness: &dyn Fn(usize) -> u64, pool: &mut [u16]) -> Result<(), Error> {
    if (count == 0 && !pool.is_empty()) || count > usize::from(u16::MAX) {
        return Err(Error::Population);
    }
    let total: u128 = (0..count).map(|index| u128::from(fitness(index))).sum();
    let size = pool.len() as u128;
    let due = |index: usize| {
        let (share, whole) =
            if total == 0 { (size, count as u128) } else { (u128::from(fitness(index)) * size, total) };
        // Few places are due to each, and dividing such long numbers would take a kilobyte of flash.
        let (mut places, mut rest) = (0, share);
        while rest >= whole && whole > 0 {
            (places, rest) = (places + 1, rest - whole);
        }
        (places, rest)
    };
    let mut places = pool.iter_mut();
    for index in 0..count {
        places.by_ref().take(due(index).0).for_each(|place| *place = index as u16);
    }
    let claim = |index: usize| (due(index).1, usize::MAX - index);
    let mut granted = (u128::MAX, usize::MAX);
    for place in places {
        granted = (0..count).map(claim).filter(|&next| next < granted).max().unwrap_or(granted);
        *place = (usize::MAX - granted.1) as u16;
    }
    Ok(())
}

/// Partially mapped crossover (PMX): `child` is `receiver` with the `segment` of `donor`.
///
/// A station that the segment would duplicate is replaced through the mapping between the two
/// segments. `scratch` is longer than the largest station number.
pub fn pmx(
    donor: &[u16],
    receiver: &[u16],
    segment: Range<usize>,
    child: &mut [u16],
    scratch: &mut [u16],
) -> Result<(), Error> {
    let inherited = donor.get(segment.clone()).ok_or(Error::Genes)?;
    let mapping = check_parents(donor, receiver, child, scratch)?;
    for (&station, &displaced) in inherited.iter().zip(receiver.iter().skip(segment.start)) {
        mapping.put(station, displaced);
    }
    for (position, gene) in child.iter_mut().enumerate() {
        if segment.contains(&position) {
            *gene = donor.at(position);
        } else {
            *gene = receiver.at(position);
            while mapping.at(*gene) != 0 {
                *gene = mapping.at(*gene);
            }
        }
    }
    Ok(())
}

/// One-point crossover: `child` is `donor` up to `cut`, then the other stations in `receiver`'s order.
///
/// `scratch` is longer than the largest station number.
pub fn one_point(
    donor: &[u16],
    receiver: &[u16],
    cut: usize,
    child: &mut [u16],
    scratch: &mut [u16],
) -> Result<(), Error> {
    let head = donor.get(..cut).ok_or(Error::Genes)?;
    let in_head = check_parents(donor, receiver, child, scratch)?;
    head.iter().for_each(|&station| in_head.put(station, 1));
    let tail = receiver.iter().filter(|&&station| in_head.at(station) == 0);
    child.iter_mut().zip(head.iter().chain(tail)).for_each(|(gene, &station)| *gene = station);
    Ok(())
}

/// Simple inversion mutation (SIM): reverses a segment.
pub fn simple_inversion(genes: &mut [u16], segment: Range<usize>) -> Result<(), Error> {
    genes.get_mut(segment).map(reverse).ok_or(Error::Genes)
}

/// Exchange mutation (EM): swaps two genes.
pub fn exchange(genes: &mut [u16], one: usize, other: usize) -> Result<(), Error> {
    if one.max(other) >= genes.len() {
        return Err(Error::Genes);
    }
    genes.trade(one, other);
    Ok(())
}

/// Checks that the parents hold the same stations once each, and returns `scratch` as all zeros.
fn check_parents<'a>(
    donor: &[u16],
    receiver: &[u16],
    child: &[u16],
    scratch: &'a mut [u16],
) -> Result<&'a mut [u16], Error> {
    scratch.fill(0);
    let mut flip = |station: &u16, from: u16| match scratch.get_mut(usize::from(*station)) {
        Some(mark) if *mark == from && *station != 0 => {
            *mark = 1 - from;
            true
        }
        _ => false,
    };
    let are_alike = donor.len() == receiver.len()
        && donor.len() == child.len()
        && donor.iter().all(|station| flip(station, 0))
        && receiver.iter().all(|station| flip(station, 1));
    if are_alike { Ok(scratch) } else { Err(Error::Genes) }
}
