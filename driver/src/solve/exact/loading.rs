//! Loading a metered truck whose compartments each take only one of the products ordered.

use super::within;
use crate::plan::{Drop, Stop};
use crate::problem::limits;
use crate::problem::{Place, Problem, Truck};

/// Whether the truck can take these stations' orders on one trip. If so, it can take any part of them.
pub(super) fn fits<'a>(problem: &Problem, truck: &Truck, stations: impl Iterator<Item = &'a Place>) -> bool {
    let (mut load, mut stops) = ([0.0; limits::PRODUCTS], 0);
    for station in stations {
        stops += 1;
        station.order.iter().for_each(|line| load[line.product] += line.max);
    }
    let weights =
        problem.products.iter().zip(load).map(|(product, held)| held * product.density.unwrap_or(0.0));
    truck.max_stops.is_none_or(|most| stops <= most)
        && truck.capacity.is_none_or(|most| within(load.iter().sum(), most))
        && truck.payload_kg.is_none_or(|most| within(weights.sum(), most))
        && (0..problem.products.len()).all(|product| within(load[product], truck.room_for(product)))
        && problem.incompatible.iter().all(|&(one, other)| load[one] == 0.0 || load[other] == 0.0)
}

/// The stops at these stations, whose orders fit, each drawing from its product's compartments in turn.
pub(super) fn stops(problem: &Problem, truck: &Truck, stations: &[usize]) -> Vec<Stop> {
    let mut stops: Vec<_> = stations.iter().map(|&station| Stop { station, ..Stop::default() }).collect();
    for product in 0..problem.products.len() {
        let mut compartments = truck.compartments.iter().enumerate().filter(|(_, each)| each.takes(product));
        let Some((mut compartment, first)) = compartments.next() else { continue };
        // Totals from the start of the trip, so that a full compartment is judged as `fits` judged it.
        let (mut drawn, mut room) = (0.0, first.capacity);
        for stop in &mut stops {
            // An order for several tanks of a product is refused.
            let Some(line) = problem.places[stop.station].order.iter().find(|line| line.product == product)
            else {
                continue;
            };
            let mut due = line.max;
            while !within(drawn + due, room)
                && let Some((next, following)) = compartments.next()
            {
                if !within(room, drawn) {
                    stop.drops.push(Drop {
                        compartment,
                        product,
                        quantity: room - drawn,
                        tank: line.tank.clone(),
                    });
                    (due, drawn) = (due - (room - drawn), room);
                }
                (compartment, room) = (next, room + following.capacity);
            }
            if due > 0.0 {
                stop.drops.push(Drop { compartment, product, quantity: due, tank: line.tank.clone() });
                drawn += due;
            }
        }
    }
    stops
}
