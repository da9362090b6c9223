//! Explains a trip without a load plan, as is read from a `.sol` file whose route cannot be loaded.

use super::BrokenRule::*;
use super::cargo::by_product;
use super::{Checker, exceeds};
use crate::plan::Trip;
use crate::problem::{Truck, place_label};
use crate::text::Units;

impl Checker<'_> {
    /// Names the limits that the trip's smallest orders pass, or else the orders themselves.
    pub(super) fn shortfall(&mut self, who: &str, truck: &Truck, trip: &Trip, under_way: bool) {
        trip.stops.iter().for_each(|stop| self.empty_handed(who, stop));
        self.place = None;
        let stations = trip.stops.iter().map(|stop| &self.problem.places[stop.station]);
        let lines = stations.filter(|station| !station.may_split()).flat_map(|station| &station.order);
        let ordered =
            by_product(lines.filter(|line| exceeds(line.min, 0.0)).map(|line| (line.product, line.min)));
        if ordered.is_empty() {
            return;
        }
        let before = self.found.len();
        let road = truck.on_the_road.as_ref().filter(|_| under_way);
        for (&product, &quantity) in &ordered {
            let (room, limit) = if let Some(road) = road {
                let held = road.on_board.iter().flatten().filter(|held| held.product == product);
                (held.map(|held| held.quantity).sum(), "on board")
            } else {
                let open = truck.compartments.iter().filter(|compartment| compartment.takes(product));
                (open.map(|compartment| compartment.capacity).sum(), "that the truck can take")
            };
            if exceeds(quantity, room) {
                let (amount, excess) = (self.amount(product, quantity), self.excess(quantity, room));
                self.broke(Load, format!("{who}: the orders come to {amount}, {excess} {limit}"));
            }
            if !under_way && !self.problem.depots[trip.depot].stocks(product) {
                let depot = place_label(&self.problem.places[self.problem.depot_place(trip.depot)]);
                self.broke(
                    Depot,
                    format!(
                        "{who}: the orders come to {}, and {depot} has none",
                        self.amount(product, quantity)
                    ),
                );
            }
        }
        if !under_way {
            self.whole_load(who, truck, &ordered);
        }
        if self.found.len() > before {
            return;
        }
        let total = ordered.values().sum();
        let room = truck.compartments.iter().map(|compartment| compartment.capacity).sum();
        self.broke(
            Load,
            if !under_way && exceeds(total, room) {
                let (excess, total) = (self.excess(total, room), self.units.quantity(total));
                format!("{who}: the orders come to {total}, {excess} that the truck can take")
            } else {
                format!(
                    "{who}: has no load plan for {} {}",
                    self.listed(&ordered),
                    compartments(truck, under_way, self.units)
                )
            },
        );
    }
}

fn compartments(truck: &Truck, under_way: bool, units: Units) -> String {
    let meter = if truck.metered { "" } else { ", without a meter" };
    if under_way {
        return format!("from what is on board{meter}");
    }
    let sizes: Vec<_> =
        truck.compartments.iter().map(|compartment| units.bare_quantity(compartment.capacity)).collect();
    let fill =
        if truck.min_fill > 0.0 { format!(", with a min_fill of {}", truck.min_fill) } else { String::new() };
    format!("in compartments of {}{meter}{fill}", sizes.join(" / "))
}
