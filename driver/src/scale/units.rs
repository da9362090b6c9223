//! Picks the finest units in which nothing can overflow, and converts stations and trucks to them.

use tankroute_core::{self as core, Leg, MAX_COST, MAX_QUANTITY, MAX_RATE, NEVER};

use super::Extent;
use super::factor::{Factor, round_up};
use super::roads::Longest;
use crate::error::{Error, Result};
use crate::problem::travel::Rounding;
use crate::problem::{Compartment, Place, Problem, Truck};

/// A compartment that is rounded must still be so many units.
const COARSEST_COMPARTMENT: f64 = 1e4;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Units {
    pub quantity: Factor,
    pub time: Factor,
    pub(super) distance: Factor,
    density: Factor,
    /// The core's rate for a `distance_cost` of 1.
    rate: f64,
    /// No trip carries more.
    demand: f64,
}

impl Units {
    pub(super) fn choose(problem: &Problem, places: &[usize], extent: &Extent) -> Result<Self> {
        let lines = problem.due().flat_map(|(_, station)| &station.order);
        let demand = lines.map(|line| line.max).sum::<f64>().max(extent.quantity) * 1.001;
        let volume = |truck: &Truck| {
            (0..truck.compartments.len()).map(|index| useful_capacity(truck, index, demand)).sum()
        };
        let quantity =
            Factor::fitting(largest(problem.trucks.iter().map(volume)), f64::from(MAX_QUANTITY - 1));
        let density =
            Factor::fitting(largest(problem.products.iter().filter_map(|product| product.density)), 1e8);

        let longest = Longest::of(problem, places);
        let dearest = largest(problem.trucks.iter().map(|truck| truck.fixed_cost)).max(extent.cost);
        let mut distance = Factor::fitting(longest.distance, Leg::MAX.into());
        let rate = rate_scale(problem).unwrap_or(MAX_COST as f64 / distance.times(dearest).max(1.0) / 2.0);
        if dearest > 0.0 {
            distance = distance.min(Factor::fitting(dearest * rate, MAX_COST as f64));
        }

        let horizon = horizon(problem, longest.duration, extent.time);
        let fitting = |fit: fn(f64, f64) -> Factor| {
            let clock = fit(horizon, 0.9 * f64::from(NEVER));
            if longest.duration > 0.0 {
                clock.min(fit(longest.duration.min(horizon), 0.99 * f64::from(Leg::MAX)))
            } else {
                clock
            }
        };
        let travel = &problem.travel;
        let mut time = fitting(Factor::sixfold_fitting);
        // Rounded distances at a unit a minute: in the same units, one matrix serves as both.
        let is_alike =
            travel.rounding != Rounding::None && travel.speed_kmh == 60.0 && travel.durations.is_none();
        if is_alike && travel.distances.is_none() && distance.min(fitting(Factor::fitting)).get() >= 1000.0 {
            distance = distance.min(fitting(Factor::fitting));
            time = distance;
        }
        let units = Self { quantity, time, distance, density, rate, demand };
        problem.trucks.iter().try_for_each(|truck| units.check_resolution(truck))?;
        Ok(units)
    }

    fn check_resolution(&self, truck: &Truck) -> Result<()> {
        let is_blurred = |capacity: f64| {
            self.quantity.times(capacity) < COARSEST_COMPARTMENT && !self.quantity.is_exact(capacity)
        };
        match (0..truck.compartments.len())
            .map(|index| useful_capacity(truck, index, self.demand))
            .find(|&it| is_blurred(it))
        {
            Some(capacity) => Err(Error::input(format!(
                "truck {}: a capacity of {capacity:e} is too small to plan with beside the other quantities; \
                 give all quantities in one unit",
                truck.id
            ))),
            None => Ok(()),
        }
    }

    pub fn cost(&self, cost: f64) -> core::Cost {
        ((self.distance.times(cost) * self.rate).round() as core::Cost).min(MAX_COST)
    }

    pub fn real_cost(&self, cost: core::Cost) -> f64 {
        self.distance.undo(cost as f64) / self.rate
    }

    pub(super) fn terms(&self, problem: &Problem) -> core::Terms {
        // Whole litres, or four digits of a truckload where the unit is larger.
        let truckload = largest(problem.trucks.iter().map(Truck::volume)).min(self.demand);
        let step = self.quantity.down(Factor::fitting(truckload, 9999.0).undo(1).min(1.0), MAX_QUANTITY);
        let mut terms = core::Terms::new()
            .with_loading(self.time.up(problem.depots[0].loading_minutes, NEVER))
            .with_step(step);
        for (index, product) in problem.products.iter().enumerate() {
            terms = terms.with_density(index, self.density.up(product.density.unwrap_or(0.0), MAX_QUANTITY));
        }
        problem.incompatible.iter().fold(terms, |terms, &(one, other)| terms.with_incompatible(one, other))
    }

    /// `capacities` are what all the compartments can hold, or do, sorted.
    pub(super) fn station(&self, place: &Place, priority: u16, capacities: &[f64]) -> core::Station {
        let hours = place.hours();
        let (open, close) = (self.time.up(hours.start, NEVER), self.time.down(hours.end, NEVER));
        // A window that falls between two ticks opens a tick early, and the stop lasts a tick longer.
        let service = (self.time.up(place.service_minutes, NEVER) + i32::from(open > close)).min(NEVER);
        let mut station = core::Station::new()
            .with_window(open.min(close), close)
            .with_service(service)
            .with_priority(priority);
        for line in &place.order {
            // However many digits it has, an order of exactly one compartment must still fit it.
            let fills_one = capacities.binary_search_by(|capacity| capacity.total_cmp(&line.min)).is_ok();
            let least =
                if fills_one { Factor::down } else { Factor::up }(self.quantity, line.min, MAX_QUANTITY);
            station = station.with_range(
                line.product,
                least,
                self.quantity.down(line.max, MAX_QUANTITY).max(least),
            );
        }
        // A range can round to nothing, and its station is still due.
        if place.is_due() { station.with_visit() } else { station }
    }

    /// One truck, at the depot.
    pub(super) fn truck(&self, truck: &Truck) -> core::Truck {
        let compartment = |(index, compartment): (usize, &Compartment)| {
            let capacity = self.quantity.down(useful_capacity(truck, index, self.demand), MAX_QUANTITY);
            let products = compartment
                .products
                .as_ref()
                .map_or(u16::MAX, |products| products.iter().map(|it| 1 << it).sum());
            let empty = core::Compartment::new(capacity).with_products(products);
            let content = truck.on_the_road.as_ref().and_then(|road| road.on_board[index]);
            content.map_or(empty, |held| {
                empty.holding(held.product as u8, self.quantity.down(held.quantity, capacity))
            })
        };
        let compartments: Vec<_> = truck.compartments.iter().enumerate().map(compartment).collect();
        let limit = |value: Option<u32>| value.map_or(u16::MAX, |value| value.min(u16::MAX.into()) as u16);
        // The factor forgives the last bit of a product that is beyond what a float holds exactly.
        let payload =
            |kilograms: f64| (self.density.times(self.quantity.times(kilograms)) * (1.0 + 1e-15)) as i64;
        let (pump_quantity, pump_time) = truck.pump_rate.map_or((1, 0), |rate| self.pump(rate));
        core::Truck::new(&compartments)
            .with_capacity(self.quantity.down(truck.capacity.unwrap_or(f64::INFINITY), MAX_QUANTITY))
            .with_payload(truck.payload_kg.map_or(i64::MAX, payload))
            .with_meter(truck.metered)
            .with_min_fill(round_up(truck.min_fill * f64::from(core::FULL)) as u32)
            .with_max_stops(limit(truck.max_stops))
            .with_max_trips(limit(Some(truck.max_trips)))
            .with_shift(self.time.up(truck.hours().start, NEVER), self.time.down(truck.hours().end, NEVER))
            .with_max_time(self.time.down(truck.max_minutes.unwrap_or(f64::INFINITY), NEVER))
            .with_pump(pump_quantity, pump_time)
            .with_costs(
                self.cost(truck.fixed_cost),
                ((truck.distance_cost * self.rate).round() as i32).min(MAX_RATE),
            )
    }

    /// A rate in litres a minute, as a quantity and the time that it takes.
    fn pump(&self, rate: f64) -> (core::Quantity, core::Time) {
        let (quantity, time) = (self.quantity.times(rate), self.time.get());
        let both = Factor::fitting(quantity.max(time), 2e9);
        (both.down(quantity, i32::MAX).max(1), both.up(time, i32::MAX))
    }
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, f64::max)
}

/// A "limitless" compartment must not cost the orders their precision.
fn useful_capacity(truck: &Truck, compartment: usize, demand: f64) -> f64 {
    let capacity = truck.compartments[compartment].capacity;
    let held = truck
        .on_the_road
        .as_ref()
        .and_then(|road| road.on_board[compartment])
        .map_or(0.0, |held| held.quantity);
    // A power of ten is exact in any unit that is finer.
    let plenty = 10f64
        .powf((demand.max(held) / if truck.min_fill > 0.0 { truck.min_fill } else { 1.0 }).log10().ceil());
    capacity.min(plenty)
}

/// What turns the `distance_cost`s into the smallest whole numbers; `None` if driving is free.
fn rate_scale(problem: &Problem) -> Option<f64> {
    let costs = || problem.trucks.iter().map(|truck| truck.distance_cost);
    let dearest = Some(largest(costs())).filter(|&cost| cost > 0.0)?;
    if costs().all(|cost| cost == dearest) {
        return Some(1.0 / dearest);
    }
    let decimal = Factor::fitting(dearest, MAX_RATE.into());
    if !costs().all(|cost| decimal.is_exact(cost)) {
        return Some(f64::from(MAX_RATE) / dearest);
    }
    let common_divisor = costs().map(|cost| decimal.down(cost, MAX_RATE)).fold(0, |mut one, mut other| {
        while other != 0 {
            (one, other) = (other, one % other);
        }
        one
    });
    Some(decimal.get() / f64::from(common_divisor))
}

/// A time by which any truck that does not idle is home.
fn horizon(problem: &Problem, longest_leg: f64, now: f64) -> f64 {
    let last_start = largest(problem.trucks.iter().map(|truck| truck.hours().start)).max(now);
    let last_opening = largest(problem.due().map(|(_, station)| station.hours().start)).max(last_start);
    let legs = 2.0 * longest_leg + problem.depots[0].loading_minutes;
    let all_stops: f64 = problem.due().map(|(_, station)| legs + station.service_minutes).sum();
    let demand: f64 = problem.due().flat_map(|(_, station)| &station.order).map(|line| line.max).sum();
    let end = |truck: &Truck| {
        let all_work = longest_leg
            + all_stops
            + truck.pumping_minutes(demand.min(truck.volume() * f64::from(truck.max_trips)));
        truck.hours().end.min(last_opening + all_work.min(truck.max_minutes.unwrap_or(f64::INFINITY)))
    };
    largest(problem.trucks.iter().map(end)).max(last_start)
}
