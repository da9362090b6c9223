//! The end of a day: what was planned in the morning, what has been delivered, and what is still due.

use std::collections::BTreeMap;

use super::journal::{Delivery, Poured, Report, Step, TruckName, name_of};
use super::routes::Index;
use super::state::State;
use super::{Day, orders, remainder};
use crate::error::{Error, Result};
use crate::problem::{Content, Problem};
use crate::text::Units;

/// What a meter or a delivery note says that one tank of a station has had in all.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Actual {
    pub station: usize,
    pub product: usize,
    pub tank: Option<String>,
    pub quantity: f64,
}

/// What the morning's plan had for a truck or a tank, and what has come of it.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tally {
    pub planned: f64,
    pub delivered: f64,
}

#[derive(Debug, Default)]
pub(crate) struct TruckTally {
    pub tally: Tally,
    pub stops: [usize; 2],
    /// What it holds that no stop is to get.
    pub left_on_board: Vec<Content>,
}

pub(crate) struct Closing {
    /// Each station has the order that is still due.
    pub problem: Problem,
    /// By station, product and tank.
    pub tanks: BTreeMap<(usize, usize, Option<String>), Tally>,
    pub trucks: BTreeMap<TruckName, TruckTally>,
    /// The stations that have cancelled, and not ordered again.
    pub cancelled: Vec<usize>,
    /// The stations with a stop in the last plan of which nothing is known. They count as not served.
    pub unreported: Vec<usize>,
}

impl Day {
    /// With `as_planned`, each stop of the last plan counts as made. `actuals` overrule all else.
    pub fn close(&self, actuals: &[Actual], as_planned: bool) -> Result<Closing> {
        let (state, mut day) = (State::of(self, self.amended()?)?, self.clone());
        let (problem, index) = (&state.problem, Index::of(&state.problem));
        let (mut reports, mut unreported) = (Vec::new(), Vec::new());
        for (route, stop) in
            state.plan.routes.iter().flat_map(|route| route.stops().map(move |stop| (route, stop)))
        {
            if !as_planned && actuals.iter().all(|it| it.station != stop.station) {
                unreported.push(stop.station);
                continue;
            }
            let tank = |line: crate::problem::OrderLine| Poured {
                product: problem.products[line.product].id.clone(),
                tank: line.tank,
                planned: line.max,
                quantity: line.max,
            };
            let (station, tanks) = (
                problem.places[stop.station].id.clone(),
                orders::planned(stop).into_iter().map(tank).collect(),
            );
            let truck = name_of(problem, state.lasting_name(route.truck_id()));
            reports.push(Report::Delivered(Delivery {
                station,
                truck,
                arrival: stop.arrival,
                has_more_visits: false,
                tanks,
            }));
        }
        let pending = reports.len();
        day.journal.push(Step {
            now: self.now().unwrap_or(0.0),
            options: Vec::new(),
            reports,
            outcome: None,
        });
        day.correct(problem, actuals, (!as_planned).then_some(pending))?;

        let places = remainder::places(problem, &State::of(&day, problem.clone())?.scaled);
        let (mut tanks, mut trucks) = (BTreeMap::<_, Tally>::new(), BTreeMap::<_, TruckTally>::new());
        for route in &self.morning()?.resolve(&index)?.routes {
            let truck = trucks.entry(name_of(problem, route.truck_id())).or_default();
            truck.stops[0] += route.stops().count();
            for (stop, drop) in route.stops().flat_map(|stop| stop.drops.iter().map(move |drop| (stop, drop)))
            {
                tanks.entry((stop.station, drop.product, drop.tank.clone())).or_default().planned +=
                    drop.quantity;
                truck.tally.planned += drop.quantity;
            }
        }
        let mut cancelled = Vec::new();
        for report in day.reports() {
            match report {
                Report::Cancelled(id) => cancelled.push(index.station(id)?),
                Report::Station { station, orders_anew: true, .. } if station.get("order").is_some() => {
                    cancelled.retain(|&it| station["id"] != problem.places[it].id)
                }
                _ => {}
            }
            let Report::Delivered(delivery) = report else { continue };
            let (station, truck) =
                (index.station(&delivery.station)?, trucks.entry(delivery.truck.clone()).or_default());
            truck.stops[1] += 1;
            for poured in &delivery.tanks {
                tanks
                    .entry((station, index.product(&poured.product)?, poured.tank.clone()))
                    .or_default()
                    .delivered += poured.quantity;
                truck.tally.delivered += poured.quantity;
            }
        }
        for station in problem.stations() {
            places[station]
                .order
                .iter()
                .for_each(|line| _ = tanks.entry((station, line.product, line.tank.clone())).or_default());
        }
        for (truck, contents) in state.left_on_board(&unreported) {
            trucks.entry(truck).or_default().left_on_board = contents;
        }
        unreported.sort_unstable();
        unreported.dedup();
        Ok(Closing { problem: Problem { places, ..problem.clone() }, tanks, trucks, cancelled, unreported })
    }

    /// Makes each tank's deliveries add up to its actual quantity, from the last delivery back. If so many of the last
    /// step's stops are `unreported`, their other tanks have had nothing.
    fn correct(&mut self, problem: &Problem, actuals: &[Actual], unreported: Option<usize>) -> Result<()> {
        let reports = self.journal.iter_mut().flat_map(|step| &mut step.reports).rev();
        let mut deliveries: Vec<_> =
            reports.filter_map(|it| if let Report::Delivered(it) = it { Some(it) } else { None }).collect();
        deliveries
            .iter_mut()
            .take(unreported.unwrap_or(0))
            .flat_map(|it| &mut it.tanks)
            .for_each(|it| it.quantity = 0.0);
        let index = Index::of(problem);
        for Actual { station, product, tank, quantity } in actuals {
            let (id, product) = (&problem.places[*station].id, &problem.products[*product].id);
            let volume = |it: &&mut Delivery| Ok(problem.trucks[index.truck(&it.truck)?.kind].volume());
            let most: f64 =
                deliveries.iter().filter(|it| it.station == *id).map(volume).sum::<Result<_>>()?;
            let own = deliveries.iter_mut().filter(|it| it.station == *id).flat_map(|it| &mut it.tanks);
            let mut lines: Vec<_> =
                own.filter(|it| it.product == *product && (tank.is_none() || it.tank == *tank)).collect();
            if lines.is_empty() && *quantity > 0.0 {
                return Err(Error::input(format!(
                    "station {id} has had no {product}, and the last plan brings it none"
                )));
            } else if *quantity > most {
                let [quantity, most] = [*quantity, most].map(|it| Units::of(problem).quantity(it));
                return Err(Error::input(format!(
                    "station {id} cannot have had {quantity} of {product}, since the trucks that came there hold {most}"
                )));
            } else if lines.iter().any(|it| it.tank != lines[0].tank) {
                return Err(Error::input(format!(
                    "station {id} has several tanks of {product}; name each in a column \"tank\""
                )));
            }
            // Earlier visits keep what they are known to have brought, as far as that goes.
            let (mut left, last) = (*quantity, lines.len().saturating_sub(1));
            for (number, line) in lines.iter_mut().rev().enumerate() {
                line.quantity = if number == last {
                    left
                } else {
                    left.min(if line.quantity > 0.0 { line.quantity } else { line.planned })
                };
                (left, line.planned) = (left - line.quantity, line.planned.max(line.quantity));
            }
        }
        Ok(())
    }
}

impl State<'_> {
    /// What each truck holds beyond what its plan delivers. That is pumped out for a later trip, unless all the stops
    /// of those are `unreported`.
    fn left_on_board(&self, unreported: &[usize]) -> Vec<(TruckName, Vec<Content>)> {
        let left = |(kind, standing): (usize, &tankroute_core::Standing)| {
            let mut contents = self.contents(standing);
            let later =
                self.plan.routes.iter().filter(|it| it.truck == kind).flat_map(|it| it.trips.iter().skip(1));
            if later.flat_map(|trip| &trip.stops).any(|stop| !unreported.contains(&stop.station)) {
                contents.fill(None);
            }
            let under_way =
                self.plan.routes.iter().filter(|it| it.truck == kind).filter_map(|route| route.trips.first());
            for drop in under_way.flat_map(|trip| &trip.stops).flat_map(|stop| &stop.drops) {
                contents[drop.compartment].iter_mut().for_each(|held| held.quantity -= drop.quantity);
            }
            (
                self.name(standing.truck),
                contents.into_iter().flatten().filter(|held| held.quantity > 1e-6).collect::<Vec<_>>(),
            )
        };
        self.standings.iter().enumerate().map(left).filter(|(_, contents)| !contents.is_empty()).collect()
    }
}
