//! The load plan: which compartments each stop draws from, given what it gets.

use super::{Deliveries, Entry};
use crate::loading::{self, Cargo, Hold, Lot, Share};
use crate::model::{Feature, Line, MAX_COMPARTMENTS, Quantity, Truck};
use crate::support::slices::{Access, bits, divide};

#[derive(Debug, Clone, Copy, Default)]
struct Content {
    left: Quantity,
    lot: Lot,
}

/// What is still in each compartment of a trip.
pub(super) struct Draw([Content; MAX_COMPARTMENTS]);

impl Draw {
    /// Loads the truck with as few compartments slack as it can, and those as full as it can, since
    /// fuel surges in them.
    #[inline(never)]
    pub fn new(truck: &Truck, under_way: bool, stops: &[u16], deliveries: &Deliveries) -> Self {
        let (orders, terms) = (&deliveries.orders, deliveries.orders.problem.terms);
        let mut contents = [Content::default(); MAX_COMPARTMENTS];
        if !Feature::Compartments.is_built() {
            // Each compartment takes one of the products that are ordered, and gives as much as is drawn from it.
            for (content, tank) in contents.iter_mut().zip(truck.compartments()) {
                let product = (tank.products & ((1 << orders.problem.products) - 1)).trailing_zeros() as u8;
                *content = Content { left: tank.capacity, lot: Lot { product, ..Lot::default() } };
            }
            return Self(contents);
        }
        let (hold, mut cargo) = (Hold::new(truck, under_way), Cargo::default());
        let exactly = |station, line: Line| {
            (deliveries.of(station).at(line.index), deliveries.of(station).at(line.index))
        };
        cargo.add(orders, truck.metered, stops.iter().copied(), exactly, |lot| lot.least > 0);
        let awkwardness = |(lot, share): (&Lot, &Share)| {
            let (room, bays) = (i64::from(share.capacity - lot.least), i64::from(share.bays.count_ones()));
            let slack = if under_way {
                0
            } else {
                divide(1000 * room + i64::from(share.capacity) - 1, share.capacity.into())
            };
            (i64::from(slack > 0) << 20) + (slack << 4) + bays - 1
        };
        let score = |shares: &[Share]| cargo.lots.iter().zip(shares).map(awkwardness).sum();
        let shares = loading::best_packing(&hold, &cargo, terms, &mut 0, &score);
        debug_assert!(shares.is_some());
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
        let lines = deliveries.orders.of(station).lines();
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
