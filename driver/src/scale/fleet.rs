//! Groups the entries of `trucks` that nothing tells apart, so that 5,000 rows can be a few kinds.

use std::collections::HashMap;

use tankroute_core as core;

use super::units::Units;
use crate::problem::events::TruckId;
use crate::problem::{Problem, Truck};

pub(super) struct Fleet {
    pub kinds: Vec<core::Truck>,
    /// For each kind, its entries of `trucks`.
    pub members: Vec<Vec<usize>>,
    /// For each entry, its kind.
    pub kind_of: Vec<u16>,
    /// The core's bits: for each place, the access classes that may not enter.
    pub barred: Vec<u32>,
}

impl Fleet {
    /// `index_of` turns a place of the problem into one of `places`.
    pub fn new(problem: &Problem, units: &Units, places: &[usize], index_of: &[u16], groups: bool) -> Self {
        let classes = access_classes(problem, places);
        let mut fleet =
            Self { kinds: Vec::new(), members: Vec::new(), kind_of: Vec::new(), barred: Vec::new() };
        let mut seen = HashMap::new();
        for (entry, truck) in problem.trucks.iter().enumerate() {
            let mut scaled = units.truck(truck).with_access_class(classes[entry]);
            if let Some(road) = &truck.on_the_road {
                scaled = scaled.with_start(index_of[road.start]);
            }
            let is_alone = !groups || truck.on_the_road.is_some();
            let kind =
                if is_alone { fleet.kinds.len() } else { *seen.entry(scaled).or_insert(fleet.kinds.len()) };
            if kind == fleet.kinds.len() {
                fleet.kinds.push(scaled);
                fleet.members.push(Vec::new());
            }
            fleet.members[kind].push(entry);
            fleet.kind_of.push(kind as u16);
        }
        for (kind, members) in fleet.kinds.iter_mut().zip(&fleet.members) {
            let count: u64 = members.iter().map(|&entry| u64::from(count(&problem.trucks[entry]))).sum();
            *kind = kind.with_count(count.min(core::Truck::UNLIMITED.into()) as u16);
        }
        fleet.barred = barred(problem, places, &classes);
        fleet
    }

    /// The truck that a kind's `number`th is.
    pub fn truck(&self, problem: &Problem, kind: u16, number: u16) -> Option<TruckId> {
        let mut number = u32::from(number);
        for &entry in self.members.get(usize::from(kind))? {
            if number <= count(&problem.trucks[entry]) {
                return Some(TruckId { kind: entry, number });
            }
            number -= count(&problem.trucks[entry]);
        }
        None
    }
}

fn count(truck: &Truck) -> u32 {
    truck.count.unwrap_or(u32::MAX)
}

/// Trucks that may enter just the same stations share a class.
fn access_classes(problem: &Problem, places: &[usize]) -> Vec<u16> {
    let mut welcomes = vec![Vec::new(); problem.trucks.len()];
    for (index, &place) in (0u16..).zip(places) {
        problem.places[place].trucks.iter().flatten().for_each(|&truck| welcomes[truck].push(index));
    }
    let mut classes = HashMap::new();
    let class = |welcome| {
        let next = classes.len() as u16;
        *classes.entry(welcome).or_insert(next)
    };
    welcomes.into_iter().map(class).collect()
}

fn barred(problem: &Problem, places: &[usize], classes: &[u16]) -> Vec<u32> {
    let words = classes.iter().max().map_or(0, |&last| usize::from(last) / 32 + 1);
    let mut barred = vec![0; words * places.len()];
    for (index, &place) in places.iter().enumerate() {
        if let Some(admitted) = &problem.places[place].trucks {
            let row = &mut barred[index * words..][..words];
            row.fill(u32::MAX);
            admitted
                .iter()
                .for_each(|&truck| row[usize::from(classes[truck] / 32)] &= !(1 << (classes[truck] % 32)));
        }
    }
    barred
}
