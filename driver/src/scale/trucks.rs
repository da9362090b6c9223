//! A truck in the core's integers.

use tankroute_core::{self as core, MAX_QUANTITY, MAX_RATE, NEVER};

use super::factor::{Factor, round_up};
use super::units::{Units, product_bits};
use crate::problem::{Breaks, Compartment, Overtime, Truck};

/// Wages are given for so many ticks, which keeps every bit of fraction that the core has for them.
const PAID_TICKS: core::Time = 1 << 24;

impl Units {
    /// One truck, at its home.
    pub(super) fn truck(&self, truck: &Truck) -> core::Truck {
        let Truck {
            id: _,
            count: _,
            first_number: _,
            compartments: _,
            capacity,
            payload_kg,
            metered,
            min_fill,
            max_stops,
            max_trips,
            shift: _,
            max_minutes,
            breaks,
            max_driving_minutes,
            pump_rate,
            size: _,
            fixed_cost,
            distance_cost,
            hour_cost,
            overtime,
            home,
            ref loads_at,
            on_the_road: _,
            vehicle: _,
            driver: _,
            notes: _,
        } = *truck;
        let count = |value: Option<u32>| value.map_or(u16::MAX, |value| value.min(u16::MAX.into()) as u16);
        let time_limit = |minutes: Option<f64>| self.time.down(minutes.unwrap_or(f64::INFINITY), NEVER);
        // The factor forgives the last bit of a product that is beyond what a float holds exactly.
        let payload =
            |kilograms: f64| (self.density.times(self.quantity.times(kilograms)) * (1.0 + 1e-15)) as i64;
        let (pump_quantity, pump_time) = pump_rate.map_or((1, 0), |rate| self.pump(rate));
        let mut scaled = core::Truck::new(&self.compartments(truck))
            .with_capacity(self.quantity.down(capacity.unwrap_or(f64::INFINITY), MAX_QUANTITY))
            .with_payload(payload_kg.map_or(i64::MAX, payload))
            .with_meter(metered)
            .with_min_fill(round_up(min_fill * f64::from(core::FULL)) as u32)
            .with_max_stops(count(max_stops))
            .with_max_trips(count(Some(max_trips)))
            .with_shift(self.time.up(truck.hours().start, NEVER), self.time.down(truck.hours().end, NEVER))
            .with_max_time(time_limit(max_minutes))
            .with_max_driving(time_limit(max_driving_minutes))
            .with_pump(pump_quantity, pump_time)
            .with_costs(self.cost(fixed_cost), ((distance_cost * self.rate).round() as i32).min(MAX_RATE))
            .with_wage(self.wage(hour_cost), PAID_TICKS)
            .with_home(home as u8);
        let Breaks { after_minutes, after_work_minutes, minutes } = breaks;
        if let Some(length) = minutes.map(|minutes| self.time.up(minutes, NEVER)) {
            scaled = scaled
                .with_breaks(time_limit(after_minutes), length)
                .with_work_breaks(time_limit(after_work_minutes), length);
        }
        if let Some(Overtime { after_minutes, hour_cost }) = overtime {
            scaled = scaled.with_overtime(time_limit(Some(after_minutes)), self.wage(hour_cost), PAID_TICKS);
        }
        let depots = loads_at.as_ref().filter(|&depots| *depots != [home]);
        depots.map_or(scaled, |depots| scaled.with_loads_at(depots.iter().map(|depot| 1 << depot).sum()))
    }

    fn compartments(&self, truck: &Truck) -> Vec<core::Compartment> {
        let compartment = |(index, Compartment { capacity: _, products }): (usize, &Compartment)| {
            let capacity = self.quantity.down(self.useful_capacity(truck, index), MAX_QUANTITY);
            let empty = core::Compartment::new(capacity).with_products(product_bits(products.as_deref()));
            let content = truck.on_the_road.as_ref().and_then(|road| road.on_board[index]);
            content.map_or(empty, |held| {
                empty.holding(held.product as u8, self.quantity.down(held.quantity, capacity))
            })
        };
        truck.compartments.iter().enumerate().map(compartment).collect()
    }

    /// A rate in litres a minute, as a quantity and the time that it takes.
    fn pump(&self, rate: f64) -> (core::Quantity, core::Time) {
        let (quantity, time) = (self.quantity.times(rate), self.time.get());
        let both = Factor::fitting(quantity.max(time), 2e9);
        (both.down(quantity, i32::MAX).max(1), both.up(time, i32::MAX))
    }

    /// What `PAID_TICKS` cost.
    fn wage(&self, hour_cost: f64) -> core::Cost {
        let per_tick = self.distance.times(hour_cost) * self.rate / self.time.times(60.0);
        (per_tick.min(MAX_RATE.into()) * f64::from(PAID_TICKS)).round() as core::Cost
    }
}
