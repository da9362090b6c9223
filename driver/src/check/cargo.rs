//! The rules of orders and compartments.

use std::collections::BTreeMap;

use super::BrokenRule::*;
use super::{Checker, exceeds};
use crate::plan::{Drop, Trip};
use crate::problem::{Compartment, Content, Truck, place_label};

/// Quantities by the index of their product.
pub(super) type Quantities = BTreeMap<usize, f64>;

pub(super) fn by_product(parts: impl IntoIterator<Item = (usize, f64)>) -> Quantities {
    let mut totals = Quantities::new();
    for (product, quantity) in parts {
        *totals.entry(product).or_default() += quantity;
    }
    totals
}

fn dropped<'a>(drops: impl IntoIterator<Item = &'a Drop>) -> Quantities {
    by_product(drops.into_iter().map(|drop| (drop.product, drop.quantity)))
}

impl Checker<'_> {
    pub(super) fn cargo(&mut self, who: &str, truck: &Truck, trip: &Trip, under_way: bool) {
        if !under_way {
            self.depot(who, truck, trip);
        }
        if trip.stops.iter().all(|stop| stop.drops.is_empty()) {
            return self.shortfall(who, truck, trip, under_way);
        }
        let mut draws = BTreeMap::<usize, Vec<(usize, &Drop)>>::new();
        for stop in &trip.stops {
            self.delivery(who, stop);
            for drop in &stop.drops {
                draws.entry(drop.compartment).or_default().push((stop.station, drop));
            }
        }
        self.place = None;
        for (index, draws) in draws {
            let who = format!("{who}: compartment {}", index + 1);
            let Some(compartment) = truck.compartments.get(index) else {
                self.broke(Load, format!("{who} does not exist: the truck has {}", truck.compartments.len()));
                continue;
            };
            let drawn = dropped(draws.iter().map(|&(_, drop)| drop));
            if drawn.len() > 1 {
                self.broke(Load, format!("{who} mixes {}", self.listed(&drawn)));
            }
            if !truck.metered {
                self.unmetered(&who, &draws);
            }
            match truck.on_the_road.as_ref().filter(|_| under_way) {
                Some(road) => self.on_board(&who, truck, road.on_board.get(index).copied().flatten(), &drawn),
                None => self.filling(&who, truck, compartment, &drawn),
            }
        }
        if !under_way {
            self.whole_load(who, truck, &dropped(trip.stops.iter().flat_map(|stop| &stop.drops)));
        }
    }

    /// The truck may load at the trip's depot, which has what the trip delivers.
    fn depot(&mut self, who: &str, truck: &Truck, trip: &Trip) {
        let problem = self.problem;
        let name = place_label(&problem.places[problem.depot_place(trip.depot)]);
        if !truck.loading_depots().contains(&trip.depot) {
            self.broke(Depot, format!("{who}: may not load at {name}"));
        }
        let carried = dropped(trip.stops.iter().flat_map(|stop| &stop.drops));
        for &product in carried.keys().filter(|&&product| !problem.depots[trip.depot].stocks(product)) {
            self.broke(
                Depot,
                format!("{who}: loads {} at {name}, which has none", problem.products[product].id),
            );
        }
    }

    /// Without a meter, all that a compartment gives goes to one tank.
    fn unmetered(&mut self, who: &str, draws: &[(usize, &Drop)]) {
        let name = |&(station, drop): &(usize, &Drop)| {
            let tank = drop.tank.as_ref().map_or_else(String::new, |tank| format!("tank {tank} of "));
            tank + &place_label(&self.problem.places[station])
        };
        let first = &draws[0];
        if let Some(other) =
            draws.iter().find(|(station, drop)| (*station, &drop.tank) != (first.0, &first.1.tank))
        {
            self.broke(
                Load,
                format!("{who} is shared by {} and {}, but the truck has no meter", name(first), name(other)),
            );
        }
    }

    /// A compartment that is filled at the depot.
    fn filling(&mut self, who: &str, truck: &Truck, compartment: &Compartment, drawn: &Quantities) {
        for &product in drawn.keys().filter(|&&product| !compartment.takes(product)) {
            self.broke(Load, format!("{who} may not carry {}", self.problem.products[product].id));
        }
        let (quantity, least) = (drawn.values().sum(), truck.min_fill * compartment.capacity);
        if exceeds(quantity, compartment.capacity) {
            let excess = self.excess(quantity, compartment.capacity);
            self.broke(Load, format!("{who} holds {}, {excess} that it can take", self.listed(drawn)));
        } else if exceeds(least, quantity) {
            let (held, least) = (self.listed(drawn), self.units.quantity(least));
            self.broke(Load, format!("{who} holds {held}, but min_fill asks for at least {least}"));
        }
    }

    /// A compartment of a truck on the road.
    fn on_board(&mut self, who: &str, truck: &Truck, held: Option<Content>, drawn: &Quantities) {
        let (given, quantity) = (self.listed(drawn), drawn.values().sum());
        let Some(held) = held else {
            return self.broke(Load, format!("{who} gives {given}, but is empty"));
        };
        let content = self.amount(held.product, held.quantity);
        if drawn.keys().any(|&product| product != held.product) || exceeds(quantity, held.quantity) {
            self.broke(Load, format!("{who} gives {given}, but has {content} on board"));
        } else if !truck.metered && exceeds(held.quantity, quantity) {
            self.broke(
                Load,
                format!("{who} gives only {given} out of {content}, but the truck has no meter"),
            );
        }
    }

    /// The limits on all that a trip carries.
    pub(super) fn whole_load(&mut self, who: &str, truck: &Truck, carried: &Quantities) {
        let products = &self.problem.products;
        let total = carried.values().sum();
        if let Some(capacity) = truck.capacity.filter(|&capacity| exceeds(total, capacity)) {
            let (excess, total) = (self.excess(total, capacity), self.units.quantity(total));
            self.broke(Load, format!("{who}: carries {total}, {excess} that is the truck's capacity"));
        }
        let weight =
            carried.iter().map(|(&product, litres)| litres * products[product].density.unwrap_or(0.0)).sum();
        if let Some(payload) = truck.payload_kg.filter(|&payload| exceeds(weight, payload)) {
            let [weight, excess, payload] =
                [weight, weight - payload, payload].map(|kg| self.units.weight(kg));
            self.broke(Load, format!("{who}: carries {weight}, {excess} more than its payload of {payload}"));
        }
        for &(one, other) in &self.problem.incompatible {
            if carried.contains_key(&one) && carried.contains_key(&other) {
                let (one, other) = (&products[one].id, &products[other].id);
                self.broke(Load, format!("{who}: carries {one} with {other}, which are incompatible"));
            }
        }
    }

    /// `8,000 L of diesel`.
    pub(super) fn amount(&self, product: usize, quantity: f64) -> String {
        format!("{} of {}", self.units.quantity(quantity), self.problem.products[product].id)
    }

    pub(super) fn listed(&self, quantities: &Quantities) -> String {
        let amounts = quantities.iter().map(|(&product, &quantity)| self.amount(product, quantity));
        amounts.collect::<Vec<_>>().join(" and ")
    }
}
