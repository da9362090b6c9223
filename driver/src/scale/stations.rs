//! Stations and their orders, in the core's integers.

use tankroute_core::{self as core, MAX_QUANTITY, NEVER, Quantity, Time};

use super::Extent;
use super::factor::Factor;
use super::parts::Ranges;
use super::units::Units;
use crate::problem::{OrderLine, Place, Problem, Span};

/// What converting any station of a problem takes.
pub(super) struct Orders<'a> {
    problem: &'a Problem,
    units: Units,
    /// Those in use, ascending.
    priorities: Vec<i64>,
    /// What all the compartments can hold, or do, ascending.
    capacities: Vec<f64>,
}

impl<'a> Orders<'a> {
    pub fn new(problem: &'a Problem, units: Units, places: &[usize], extent: &Extent) -> Self {
        let mut priorities: Vec<i64> = places.iter().map(|&place| problem.places[place].priority).collect();
        priorities.sort_unstable();
        priorities.dedup();
        let compartments = problem.trucks.iter().flat_map(|truck| &truck.compartments).map(|it| it.capacity);
        let roads = problem.trucks.iter().flat_map(|truck| &truck.on_the_road);
        let on_board = roads.flat_map(|road| road.on_board.iter().flatten()).map(|held| held.quantity);
        let mut capacities: Vec<f64> =
            compartments.chain(on_board).chain(extent.contents.iter().copied()).collect();
        capacities.sort_unstable_by(f64::total_cmp);
        Self { problem, units, priorities, capacities }
    }

    pub fn station(&self, index: usize) -> core::Station {
        let place = &self.problem.places[index];
        let Place {
            id: _,
            name: _,
            position: _,
            order,
            visit,
            windows,
            split: _,
            service_minutes,
            priority,
            value,
            trucks: _,
            address: _,
            notes: _,
            order_numbers: _,
            tanks: _,
        } = place;
        let rank = self.priorities.partition_point(|lower| lower < priority);
        let mut empty = self.hours(windows, *service_minutes).with_priority(rank as u16);
        if let Some(depot) = self.problem.depot_at(index) {
            return self.with_racks(empty, depot);
        }
        if let Some(value) = value.filter(|_| place.is_due()) {
            empty = empty.with_value(self.units.cost(value));
        }
        if let Some(product) = self.leading_product(place) {
            empty = empty.leading_with(product);
        }
        let ranges: Ranges = order.iter().map(|line| self.range(line, place.is_optional())).collect();
        with_lines(if *visit { empty.with_visit() } else { empty }, order, &ranges)
    }

    fn with_racks(&self, mut place: core::Station, index: usize) -> core::Station {
        let depot = &self.problem.depots[index];
        for (&product, &litres) in &depot.allocation {
            place = place.with_allocation(product, self.units.allocation(litres));
        }
        for &product in depot.prices.keys().filter(|&&it| self.problem.premium(index, it) > 0.0) {
            let (cost, quantity) = self.units.premium(self.problem.premium(index, product));
            place = place.with_premium(product, cost, quantity);
        }
        place
    }

    fn range(
        &self,
        &OrderLine { product: _, tank: _, min, max }: &OrderLine,
        is_optional: bool,
    ) -> [Quantity; 2] {
        let round = |is_up: bool, quantity: f64| {
            (if is_up { Factor::up } else { Factor::down })(self.units.quantity, quantity, MAX_QUANTITY)
        };
        // However many digits it has, an order of exactly one compartment must still fit it.
        let fills_one = self.capacities.binary_search_by(|capacity| capacity.total_cmp(&min)).is_ok();
        let least = round(!fills_one, min);
        // An optional order's tenth must not shrink, and no line may vanish.
        [least, round(is_optional, max).max(least).max(1)]
    }

    /// A station without an order. Windows that overlap become one.
    fn hours(&self, windows: &[Span], service_minutes: f64) -> core::Station {
        let (time, mut merged, mut is_early) = (self.units.time, Vec::<(Time, Time)>::new(), false);
        for window in windows {
            let (open, close) = (time.up(window.start, NEVER), time.down(window.end, NEVER));
            is_early |= open > close;
            match merged.last_mut() {
                Some(last) if open.min(close) <= last.1 => last.1 = last.1.max(close),
                _ => merged.push((open.min(close), close)),
            }
        }
        let (&(open, close), further) = merged.split_first().unwrap_or((&(0, NEVER), &[]));
        // A window that falls between two ticks opens a tick early, and the stop lasts a tick longer.
        let service = (time.up(service_minutes, NEVER) + i32::from(is_early)).min(NEVER);
        let station = core::Station::new().with_window(open, close).with_service(service);
        further.iter().fold(station, |station, &(open, close)| station.with_further_window(open, close))
    }

    /// The core brings an optional order's tenth as the product of its largest line. If no truck can bring
    /// that one, this is the largest that some truck can.
    fn leading_product(&self, place: &Place) -> Option<usize> {
        let mut lines: Vec<_> = place.order.iter().filter(|_| place.is_optional()).collect();
        lines.sort_by(|one, other| other.max.total_cmp(&one.max));
        let can_come = |line: &&OrderLine| {
            self.problem.trucks_for(place).any(|(_, truck)| self.problem.can_bring(truck, line.product))
        };
        lines
            .iter()
            .position(can_come)
            .filter(|&position| position > 0)
            .map(|position| lines[position].product)
    }
}

/// A tank that gets nothing holds the place of a later one of its product.
fn with_lines(station: core::Station, order: &[OrderLine], ranges: &Ranges) -> core::Station {
    let lines = || order.iter().map(|line| line.product).zip(ranges);
    let needed = lines().enumerate().filter(|&(index, (product, _))| {
        lines().skip(index).any(|(other, &[_, most])| other == product && most > 0)
    });
    needed.fold(station, |station, (_, (product, &[least, most]))| station.with_tank(product, least, most))
}
