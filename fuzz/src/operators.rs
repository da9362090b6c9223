//! Any sequence of operators leaves every station in the chromosome exactly once, with well-formed
//! separators. Deterministic sampling fills the pool exactly, whatever the fitness.

use arbitrary::{Result, Unstructured};
use tankroute_core::operators::{deterministic_sampling, exchange, one_point, pmx, simple_inversion};
use tankroute_core::{Settings, Shape, Solver};

use super::day::{Day, Vectors};

pub fn check(input: &mut Unstructured) -> Result<()> {
    sampling(input)?;
    let operations: Vec<[u8; 4]> =
        (0..input.int_in_range(1..=24)?).map(|_| input.arbitrary()).collect::<Result<_>>()?;
    let (day, settings) = (Day::with_every_rule(input)?, Settings::new().with_population(1));
    let mut memory = Vectors::new(Shape::of(&day.problem(), &settings).need());
    let mut solver = Solver::new(day.problem(), settings, memory.lend()).unwrap();
    let stations = sorted(solver.best().unserved());
    let mut tours = [stations.clone(), stations.iter().rev().copied().collect()];
    let (mut child, mut scratch) = (stations.clone(), vec![9; day.places.len()]);
    for [operator, which, one, other] in operations {
        let (which, [one, other]) =
            (usize::from(which % 2), [one, other].map(|cut| usize::from(cut) % (stations.len() + 1)));
        let (segment, donor, receiver) = (one.min(other)..one.max(other), &tours[1 - which], &tours[which]);
        child.copy_from_slice(receiver);
        match operator % 4 {
            0 => pmx(donor, receiver, segment.clone(), &mut child, &mut scratch).unwrap(),
            1 => one_point(donor, receiver, one, &mut child, &mut scratch).unwrap(),
            2 => simple_inversion(&mut child, segment.clone()).unwrap(),
            _ => assert_eq!(exchange(&mut child, one, other).is_ok(), segment.end < stations.len()),
        }
        assert_eq!(sorted(&child), stations);
        let inherited = [segment, 0..one, 0..0, 0..0][usize::from(operator % 4)].clone();
        assert_eq!(child[inherited.clone()], donor[inherited]);
        tours[which].copy_from_slice(&child);

        let chromosome = solver.split(&child).unwrap();
        let genes = chromosome.genes();
        assert_eq!((genes.first(), genes.last()), (Some(&0), Some(&0)));
        // Only a truck on the road may have a trip without stops.
        assert!(
            genes.windows(2).filter(|pair| pair == &[0, 0]).count() <= day.trucks_on_the_road,
            "{genes:?}"
        );
        let found: Vec<_> =
            genes.iter().chain(chromosome.unserved()).copied().filter(|&gene| gene != 0).collect();
        assert_eq!(sorted(&found), stations);
    }
    Ok(())
}

fn sorted(genes: &[u16]) -> Vec<u16> {
    let mut genes = genes.to_vec();
    genes.sort_unstable();
    genes
}

fn sampling(input: &mut Unstructured) -> Result<()> {
    let mut fitness = Vec::new();
    for _ in 0..input.int_in_range(1..=9)? {
        let (small, any) = (input.int_in_range(0..=9)?, input.arbitrary()?);
        fitness.push(*input.choose(&[0, 7, small, any, u64::MAX])?);
    }
    let mut pool = vec![u16::MAX; input.int_in_range(0..=20)?];
    deterministic_sampling(&fitness, &mut pool).unwrap();
    assert!(pool.iter().all(|&index| usize::from(index) < fitness.len()), "{pool:?}");
    if fitness.iter().all(|&own| own == 0) {
        fitness.fill(1);
    }
    let total: u128 = fitness.iter().map(|&own| u128::from(own)).sum();
    // How far each is from its due, in parts of `total`.
    let excess = |(index, &own): (u16, &u64)| {
        let places = pool.iter().filter(|&&member| member == index).count() as u128;
        (places * total) as i128 - (u128::from(own) * pool.len() as u128) as i128
    };
    let excesses: Vec<i128> = (0..).zip(&fitness).map(excess).collect();
    let (least, most) = (*excesses.iter().min().unwrap(), *excesses.iter().max().unwrap());
    assert!(most.max(-least) < total as i128, "someone is a whole place off: {fitness:?} gave {pool:?}");
    assert!(most - least <= total as i128, "a smaller fraction got a place: {fitness:?} gave {pool:?}");
    Ok(())
}
