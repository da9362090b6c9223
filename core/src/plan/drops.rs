//! The load plan: which compartments each stop draws from, given what it gets.

use super::{Deliveries, Entry};
use crate::loading::{self, Cargo, Hold, Lot, Share};
use crate::model::{Line, MAX_COMPARTMENTS, Problem, Quantity, Truck};
use crate::slices::{Access, bits};

#[derive(Debug, Clone, Copy, Default)]
struct Content {
    left: Quantity,
    lot: Lot,
}

/// What is still in each compartment of a trip.
pub(super) struct Draw([Content; MAX_COMPARTMENTS]);

impl Draw {
    /// Loads the truck, in as few compartments as it can.
    pub fn new(
        problem: &Problem,
        truck: &Truck,
        under_way: bool,
        stops: &[u16],
        deliveries: &Deliveries,
    ) -> Self {
        let (hold, mut cargo) = (Hold::new(truck, under_way), Cargo::default());
        let exactly = |station, line: Line| {
            (deliveries.of(station).at(line.index), deliveries.of(station).at(line.index))
        };
        cargo.add(problem, truck.metered, stops.iter().copied(), exactly, |lot| lot.least > 0);
        let extra_bays =
            |shares: &[Share]| shares.iter().map(|share| i64::from(share.bays.count_ones()) - 1).sum();
        let shares = loading::best_packing(&hold, &cargo, problem.terms, &extra_bays);
        debug_assert!(shares.is_some());
        let mut contents = [Content::default(); MAX_COMPARTMENTS];
        for (lot, share) in cargo.lots.iter().zip(shares.iter().flatten()) {
            let mut above_floors = lot.least - share.floor;
            for bay in bits(share.bays).map(|index| hold.bays.at(index)) {
                let poured = above_floors.min(bay.capacity - bay.floor);
                above_floors -= poured;
                let content = Content { left: bay.floor + poured, lot: *lot };
                contents.put(usize::from(bay.compartment), content);
            }
        }
        Self(contents)
    }

    /// Draws from one compartment where one will do, and otherwise empties the fullest first.
    pub fn deliver(&mut self, station: u16, deliveries: &Deliveries, sink: &mut dyn FnMut(Entry)) {
        let lines = deliveries.problem.station(station).lines();
        for (line, &(mut due)) in lines.clone().zip(deliveries.of(station)) {
            let tank = lines.clone().take(line.index).filter(|other| other.product == line.product).count();
            while due > 0 {
                let is_source = |content: &Content| content.left > 0 && content.lot.is_for(station, line);
                let sources = (0..).zip(&mut self.0).filter(|(_, content)| is_source(content));
                let best =
                    sources.min_by_key(|(_, content)| (content.left < due, (content.left - due).abs()));
                let Some((compartment, content)) = best else { return };
                let quantity = due.min(content.left);
                (content.left, due) = (content.left - quantity, due - quantity);
                if tank > 0 {
                    sink(Entry::Tank { tank: tank as u8 });
                }
                sink(Entry::Drop { compartment, product: line.product as u8, quantity });
            }
        }
    }
}
