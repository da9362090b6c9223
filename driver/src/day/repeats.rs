//! A report that is given twice counts once.

use super::Day;
use super::journal::{self, Report, name_of};
use super::orders::{self, is_close};
use super::state::State;
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::problem::events::{Delivery, Reported};

/// A truck gets ahead of its plan by at most this share of the time that has passed.
const MOST_AHEAD: f64 = 0.25;

impl Day {
    /// Takes the reports that the journal has already out of the events, with a note.
    pub(super) fn drop_repeats(
        &self,
        problem: &Problem,
        events: &mut Reported,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let mut repeats = Vec::new();
        let mut is_new = |report: Report, since: f64| {
            let is_known = self.timed_reports().any(|(time, it)| time >= since && is_same(it, &report));
            repeats.extend(is_known.then(|| report.to_string()));
            !is_known
        };
        // No truck can have lost more time since a replan than has passed.
        let now = events.now;
        events.late.retain(|&(truck, minutes)| {
            let since = (now - minutes).next_up().min(now);
            is_new(Report::Late { truck: name_of(problem, truck), minutes }, since)
        });
        events.added.retain(|(_, place)| is_new(Report::Added(orders::as_json(problem, place)), 0.0));
        let has_no_order =
            |station: usize| !problem.places[station].is_due() || events.ordered.contains(&station);
        events
            .cancelled
            .retain(|&it| !has_no_order(it) || is_new(Report::Cancelled(problem.places[it].id.clone()), 0.0));
        let mut state = None;
        for delivery in std::mem::take(&mut events.delivered) {
            let (place, truck) =
                (&problem.places[delivery.station], delivery.truck.map(|it| name_of(problem, it)));
            let earlier = self.timed_reports().filter_map(|(time, report)| match report {
                Report::Delivered(it)
                    if it.station == place.id && truck.as_ref().is_none_or(|own| *own == it.truck) =>
                {
                    Some((time, it))
                }
                _ => None,
            });
            // A truck may have made several visits of a split order.
            let is_repeat = match earlier.max_by_key(|(_, earlier)| is_same_delivery(&delivery, earlier)) {
                Some((time, earlier)) if is_same_delivery(&delivery, earlier) => {
                    has_no_order(delivery.station) || time == now || {
                        let state = match &mut state {
                            Some(state) => state,
                            unknown => unknown.insert(State::of(self, self.amended()?)?),
                        };
                        !state.has_visit_by(&delivery, now + MOST_AHEAD * (now - time))
                    }
                }
                Some(_) if !place.is_due() => {
                    return Err(Error::input(format!(
                        "delivered: station {} has had its delivery, with another quantity; `tankroute undo` takes the last replan back, and `tankroute close --actuals` takes what the meters say",
                        place.id
                    )));
                }
                _ => false,
            };
            match is_repeat {
                true => repeats.push(format!("delivered {}", place.id)),
                false => events.delivered.push(delivery),
            }
        }
        notes.extend(
            (!repeats.is_empty())
                .then(|| format!("known already, and not counted again: {}", repeats.join(", "))),
        );
        Ok(())
    }

    fn timed_reports(&self) -> impl Iterator<Item = (f64, &Report)> {
        self.journal.iter().flat_map(|step| step.reports.iter().map(|report| (step.now, report)))
    }
}

impl State<'_> {
    /// Whether the plan has a truck arrive for such a delivery by this time.
    fn has_visit_by(&self, delivery: &Delivery, time: f64) -> bool {
        let routes = self.plan.routes.iter();
        let own =
            routes.filter(|it| delivery.truck.is_none_or(|truck| truck == self.lasting_name(it.truck_id())));
        own.flat_map(|route| route.stops())
            .any(|stop| stop.station == delivery.station && stop.arrival <= time)
    }
}

/// An addition is stored with its whole station, of which it may itself have changed the rest.
fn is_same(one: &Report, other: &Report) -> bool {
    match (one, other) {
        (Report::Added(one), Report::Added(other)) => ["id", "order", "window", "windows", "order_number"]
            .iter()
            .all(|key| one.get(key) == other.get(key)),
        _ => one == other,
    }
}

fn is_same_delivery(delivery: &Delivery, earlier: &journal::Delivery) -> bool {
    let total = earlier.tanks.iter().map(|it| it.quantity).sum();
    delivery.part.as_ref().is_none_or(|part| is_close(part.iter().map(|it| it.quantity).sum(), total))
}
