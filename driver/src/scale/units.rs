//! Picks the finest units in which nothing can overflow.

use tankroute_core::{self as core, Leg, MAX_COST, MAX_PARTS, MAX_QUANTITY, MAX_RATE, NEVER};

use super::Extent;
use super::factor::Factor;
use super::roads::Longest;
use crate::error::{Error, Result};
use crate::problem::travel::Rounding;
use crate::problem::{DEPOT, Depot, Place, Problem, Product, Truck};

/// A compartment that is rounded must still be so many units.
const COARSEST_COMPARTMENT: f64 = 1e4;
/// No hose is connected for a top-up of fewer steps than this.
const LEAST_STEPS: i32 = 5;

/// The highest premium on a unit of quantity that the core can count.
const DEAREST_UNIT: f64 = 1.6e7;
/// An allocation of more truckloads than this, and than is ordered, is counted as that many.
const ALLOCATED_LOADS: f64 = 100.0;

/// Days on boards hold these fields by name.
#[derive(Debug, Clone, Copy, serde::Serialize, serde::Deserialize)]
pub(crate) struct Units {
    pub quantity: Factor,
    pub time: Factor,
    pub(super) distance: Factor,
    pub(super) density: Factor,
    /// The core's rate for a `distance_cost` of 1.
    pub(super) rate: f64,
    /// No trip carries more.
    demand: f64,
}

impl Units {
    pub(super) fn choose(problem: &Problem, places: &[usize], extent: &Extent) -> Result<Self> {
        let lines = problem.due().flat_map(|(_, station)| &station.order);
        let demand = lines.map(|line| line.max).sum::<f64>().max(extent.quantity) * 1.001;
        let sizes = problem.trucks.iter().flat_map(|truck| &truck.compartments).map(|it| it.capacity);
        let orders = problem.places.iter().flat_map(|place| &place.order).map(|line| line.max);
        let quantity = Factor::for_litres(
            largest_quantity(problem, demand),
            f64::from(MAX_QUANTITY - 1),
            sizes.chain(orders),
        );
        let density =
            Factor::fitting(largest(problem.products.iter().filter_map(|product| product.density)), 1e8);

        let longest = Longest::of(problem, places);
        let racks = (0..problem.depots.len())
            .flat_map(|depot| (0..problem.products.len()).map(move |it| (depot, it)));
        let premium = largest(racks.map(|(depot, product)| problem.premium(depot, product)));
        let dearest_load = premium * largest(problem.trucks.iter().map(Truck::volume)).min(demand);
        let dearest =
            largest(problem.trucks.iter().map(|truck| truck.fixed_cost)).max(extent.cost).max(dearest_load);
        let mut distance = Factor::fitting(longest.distance, Leg::MAX.into());
        let mut rate =
            rate_scale(problem).unwrap_or(MAX_COST as f64 / distance.times(dearest).max(1.0) / 2.0);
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
        let wage = largest(problem.trucks.iter().map(|it| it.hour_cost.max(it.overtime_cost())));
        if wage > 0.0 {
            // The most units that a cost of 1 may be, if a tick is to cost no more than the core can count.
            let finest = f64::from(MAX_RATE) * time.times(60.0) / wage;
            match rate_scale(problem) {
                Some(_) => distance = distance.min(Factor::fitting(rate, finest)),
                None => rate = rate.min(finest / distance.get()),
            }
        }
        // Rounded distances at a unit a minute: in the same units, one matrix serves as both.
        let is_alike = travel.rounding != Rounding::None
            && travel.speed_kmh == 60.0
            && travel.durations.is_none()
            && wage == 0.0;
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
            .map(|index| self.useful_capacity(truck, index))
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

    /// Orders are rounded up, and an allocation that they use up exactly must still cover them. So one that is not exact
    /// gains less than `check` forgives.
    pub fn allocation(&self, litres: f64) -> core::Quantity {
        self.quantity
            .down(if self.quantity.is_exact(litres) { litres } else { litres * (1.0 + 5e-7) }, MAX_QUANTITY)
    }

    /// A price a litre, as a cost and the quantity that it is for.
    pub(super) fn premium(&self, price: f64) -> (core::Cost, core::Quantity) {
        const QUANTITY: core::Quantity = 1 << 30;
        let per_unit = self.distance.times(price) * self.rate / self.quantity.get();
        ((per_unit.min(DEAREST_UNIT) * f64::from(QUANTITY)).round() as core::Cost, QUANTITY)
    }

    /// For a console at which one types so many `litres` as 1.
    pub fn for_board(&self, litres: f64) -> core::wire::Units {
        core::wire::Units::new(self.time.get(), self.quantity.times(litres), self.distance.get() * self.rate)
    }

    pub fn real_cost(&self, cost: core::Cost) -> f64 {
        self.distance.undo(cost as f64) / self.rate
    }

    pub(super) fn useful_capacity(&self, truck: &Truck, compartment: usize) -> f64 {
        useful_capacity(truck, compartment, self.demand)
    }

    /// `index_of` turns a place of the problem into one of the core's.
    pub(super) fn terms(&self, problem: &Problem, index_of: &[u16]) -> core::Terms {
        let Problem {
            name: _,
            date: _,
            products,
            incompatible,
            top_up_step,
            places: _,
            depots,
            trucks,
            travel: _,
            reading: _,
        } = problem;
        // Whole litres or gallons, or four digits of a truckload where the unit is larger.
        let truckload = largest(trucks.iter().map(Truck::volume)).min(self.demand);
        let finest = Factor::fitting(truckload, 9999.0).undo(1).min(1.0) * self.quantity.base();
        let step = self.quantity.down(top_up_step.unwrap_or(finest), MAX_QUANTITY);
        let least = top_up_step.map_or(0, |_| step.saturating_mul(LEAST_STEPS));
        let mut terms = core::Terms::new().with_step(step).with_least_top_up(least);
        for (index, Depot { loading_minutes, products, allocation: _, prices: _ }) in
            depots.iter().enumerate()
        {
            let loading = self.time.up(*loading_minutes, NEVER);
            terms = match index {
                DEPOT => terms.with_loading(loading),
                _ => terms.with_depot(index_of[problem.depot_place(index)], loading),
            };
            terms = terms.with_stock(index as u8, product_bits(products.as_deref()));
        }
        for (index, Product { id: _, density }) in products.iter().enumerate() {
            terms = terms.with_density(index, self.density.up(density.unwrap_or(0.0), MAX_QUANTITY));
        }
        incompatible.iter().fold(terms, |terms, &(one, other)| terms.with_incompatible(one, other))
    }
}

/// A bit for each product; without a list, every bit.
pub(super) fn product_bits(products: Option<&[usize]>) -> u16 {
    products.map_or(u16::MAX, |products| products.iter().map(|product| 1 << product).sum())
}

/// The largest quantity that must be told from a larger one: a truckload, an allocation, or an order that need not come in
/// one truck. Past ten times the most truckloads, not even a tenth of it can come.
fn largest_quantity(problem: &Problem, demand: f64) -> f64 {
    let volume = |truck: &Truck| {
        (0..truck.compartments.len()).map(|index| useful_capacity(truck, index, demand)).sum()
    };
    let truckload = largest(problem.trucks.iter().map(volume));
    let line = |(_, station): (usize, &Place)| {
        let trips =
            if station.may_split() { MAX_PARTS + 1 } else { 1 } * if station.is_optional() { 11 } else { 1 };
        largest(station.order.iter().map(|line| line.max)).min(truckload * trips as f64)
    };
    let allocation = largest(problem.depots.iter().flat_map(|depot| depot.allocation.values().copied()));
    largest(problem.due().map(line))
        .max(truckload)
        .max(allocation.min(demand.max(ALLOCATED_LOADS * truckload)))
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
    let places = problem.due().map(|it| it.1).chain(problem.terminals());
    let openings = places.flat_map(|place| &place.windows).map(|window| window.start);
    let last_opening = largest(openings).max(last_start);
    let rest = largest(problem.trucks.iter().map(|truck| truck.breaks.length()));
    let legs = 2.0 * (longest_leg + rest) + largest(problem.depots.iter().map(|depot| depot.loading_minutes));
    let visits = |station: &Place| if station.may_split() { MAX_PARTS as f64 } else { 1.0 };
    let all_stops: f64 = problem.due().map(|(_, it)| visits(it) * (legs + it.service_minutes)).sum();
    let demand: f64 = problem.due().flat_map(|(_, station)| &station.order).map(|line| line.max).sum();
    let end = |truck: &Truck| {
        let all_work = longest_leg
            + rest
            + all_stops
            + truck.pumping_minutes(demand.min(truck.volume() * f64::from(truck.max_trips)));
        truck.hours().end.min(last_opening + all_work.min(truck.max_minutes.unwrap_or(f64::INFINITY)))
    };
    largest(problem.trucks.iter().map(end)).max(last_start)
}
