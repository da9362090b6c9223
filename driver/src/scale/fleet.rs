//! Groups the entries of `trucks` that nothing tells apart, so that 5,000 rows can be a few kinds.

use std::collections::{HashMap, HashSet};

use tankroute_core::{self as core, NEVER};

use super::parts::Visits;
use super::{Extent, Scaled};
use crate::problem::events::TruckId;
use crate::problem::{OnTheRoad, Problem, Truck};

#[derive(Clone, Default)]
pub(super) struct Fleet {
    pub kinds: Vec<core::Truck>,
    /// For each kind, its entries of `trucks`.
    pub members: Vec<Vec<usize>>,
    /// For each entry, its kind.
    pub kind_of: Vec<u16>,
    /// For each entry, the number of its first truck, which the core knows as 1.
    pub first_numbers: Vec<u32>,
    /// The same for the entries of the problem as it was given, which replans do not change.
    pub given_numbers: Vec<u32>,
    /// The core's bits: for each place, the access classes that may not enter.
    pub barred: Vec<u32>,
}

impl Fleet {
    /// The fleet for the places of `scaled`.
    pub fn new(problem: &Problem, scaled: &Scaled, visits: &Visits, extent: &Extent) -> Self {
        let (places, mut fleet, mut seen) = (&scaled.places, Self::default(), HashMap::new());
        let (classes, mut vehicles) = (access_classes(problem, places), HashMap::new());
        for (entry, (truck, scaled)) in problem.trucks.iter().zip(trucks(problem, scaled, visits)).enumerate()
        {
            let vehicle =
                truck.vehicle.as_ref().map_or(0, |name| *vehicles.entry(name).or_insert(entry as u16 + 1));
            let scaled = scaled.with_access_class(classes[entry]).with_vehicle(vehicle);
            let is_alone = extent.keeps_kinds || truck.on_the_road.is_some() || vehicle != 0;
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
        fleet.first_numbers = problem.trucks.iter().map(|truck| truck.first_number).collect();
        fleet.given_numbers = fleet.first_numbers.clone();
        fleet.barred = barred(problem, places, &classes);
        fleet
    }

    /// The truck that a kind's `number`th is.
    pub fn truck(&self, problem: &Problem, kind: u16, number: u16) -> Option<TruckId> {
        let mut number = u32::from(number);
        for &entry in self.members.get(usize::from(kind))? {
            if number <= count(&problem.trucks[entry]) {
                return Some(TruckId {
                    kind: entry,
                    number: number + problem.trucks[entry].first_number - 1,
                });
            }
            number -= count(&problem.trucks[entry]);
        }
        None
    }
}

/// Each entry of `trucks`, where it stands. At an order in parts, that is at the part which it is to bring.
fn trucks(problem: &Problem, scaled: &Scaled, visits: &Visits) -> Vec<core::Truck> {
    let planned_part = |entry: usize| {
        let road = problem.trucks[entry].on_the_road.as_ref()?;
        scaled.parts_of(road.start).nth(visits.next_of(entry)?)
    };
    let mut claimed: HashSet<u16> = (0..problem.trucks.len()).filter_map(planned_part).collect();
    let place = |(entry, truck): (usize, &Truck)| {
        let at_home = scaled.units.truck(truck);
        let Some(OnTheRoad { start, on_board: _, driven_minutes, worked_minutes, keeps_next_stop }) =
            truck.on_the_road
        else {
            return at_home;
        };
        let (planned, first) = (planned_part(entry), scaled.index_of[start]);
        let placed = at_home
            .with_start(planned.unwrap_or(first))
            .with_driven(scaled.units.time.up(driven_minutes, NEVER))
            .with_worked(scaled.units.time.up(worked_minutes, NEVER));
        let is_free = |claimed: &mut HashSet<u16>| !problem.places[start].is_due() || claimed.insert(first);
        if keeps_next_stop && (planned.is_some() || is_free(&mut claimed)) {
            placed.keeping_next_stop()
        } else {
            placed
        }
    };
    problem.trucks.iter().enumerate().map(place).collect()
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
