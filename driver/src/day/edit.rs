//! What a person changes in a plan by hand. An edit is a step of the journal like a replan, but nothing is searched.

use serde::Deserialize;

use super::draft::Draft;
use super::journal::{Outcome, Report, Step, StoredPlan, name_of};
use super::routes::Index;
use super::state::State;
use super::{Day, orders};
use crate::check::{self, Violation};
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::problem::{OrderLine, Problem, limits, place_label};
use crate::text::Units;

/// A change to the present plan. Trucks go by their [names in that plan](crate::Route::truck), and trips and stops count from 1, as
/// they are before the change.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(tag = "edit", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Edit {
    /// Moves a stop, or places an order that is unserved. It is then pinned to its truck or, if it stays on that truck, its trip is locked.
    Stop {
        /// Its id.
        station: String,
        /// The truck and the trip that it is on, if any.
        from: Option<(String, usize)>,
        /// The truck that it goes to.
        truck: String,
        /// Without one, it goes where it breaks no rule and costs least.
        trip: Option<usize>,
        /// The stop of that trip before which it goes. Without one, it gets a trip of its own before that trip.
        before: Option<usize>,
    },
    /// Moves a whole trip, and locks it.
    Trip {
        /// Its truck and its number.
        from: (String, usize),
        /// The truck that it goes to.
        truck: String,
        /// The trip before which it goes. Without one, it goes where it breaks no rule and costs least.
        before: Option<usize>,
    },
    /// Sets what a stop gets, and makes that its station's order. One that is unserved then counts as left out.
    Quantities {
        /// Its id.
        station: String,
        /// The truck and the trip that it is on, if any.
        from: Option<(String, usize)>,
        /// One for each line of the order that is due.
        quantities: Vec<f64>,
    },
    /// Takes an order out of the plan. It stays due, but no replan serves it until it is placed, pinned or unlocked.
    LeaveOut {
        /// Its id.
        station: String,
    },
    /// Pins a station to the truck that serves it, or releases it.
    Pin {
        /// Its id.
        station: String,
        /// False to release.
        holds: bool,
    },
    /// Locks a truck's day or one of its trips, or releases it.
    Lock {
        /// Whose it is.
        truck: String,
        /// Without one, the whole day.
        trip: Option<usize>,
        /// False to release.
        holds: bool,
    },
}

/// What an edit would lead to.
pub(crate) struct Edited {
    /// With the edit as its last step. It is of no use if there are violations.
    pub day: Day,
    pub violations: Vec<Violation>,
    /// What it adds to the cost, and to the distance.
    pub more: [f64; 2],
}

impl Day {
    pub fn edited(&self, edit: &Edit) -> Result<Edited> {
        let mut day = self.clone();
        let mut step =
            Step { now: self.now().unwrap_or(0.0), options: Vec::new(), reports: Vec::new(), outcome: None };
        let mut state = State::of(self, self.amended()?)?;
        let mut problem = state.remaining();
        let old = std::mem::take(&mut state.plan).with_totals(&problem);
        step.reports.extend(self.new_order(edit, &state.problem, (&mut problem, &old))?);
        let (plan, words) = Draft::new(&problem, &old).apply(edit)?;
        let violations = check::violations(&problem, &plan);

        let name = |truck| name_of(&state.problem, state.lasting_name(truck));
        let (trucks, lifted) = self.last_outcome()?.map(|it| (it.trucks, it.lifted)).unwrap_or_default();
        let outcome = Outcome { trucks, lifted, plan: StoredPlan::of(&problem, &plan, &name) };
        step.outcome = Some(outcome.stored()?);
        step.reports.push(Report::Edited(words));
        day.add(step);
        Ok(Edited { day, violations, more: [plan.cost - old.cost, plan.distance - old.distance] })
    }

    /// Gives a station of the problem that is `left` the order that new quantities make, and returns the report of that.
    fn new_order(
        &self,
        edit: &Edit,
        amended: &Problem,
        (left, plan): (&mut Problem, &Plan),
    ) -> Result<Option<Report>> {
        let Edit::Quantities { station, from, quantities } = edit else { return Ok(None) };
        let draft = Draft::new(left, plan);
        let station = draft.station(station)?;
        let (place, stop) =
            (&left.places[station], from.as_ref().map(|it| draft.stop(it, station)).transpose()?);
        if quantities.len() != place.order.len()
            || !quantities.iter().all(|it| (0.0..=limits::MAGNITUDE).contains(it))
        {
            return Err(Error::input("give a quantity of 0 or more for each line of the order"));
        } else if quantities.iter().all(|&it| it == 0.0) {
            return Err(Error::input("a stop must get something; leave it out, or cancel its order"));
        }
        let first = Index::of(&self.problem).station(&place.id).ok().map(|it| &self.problem.places[it]);
        let gauged = first.filter(|it| !it.tanks.is_empty());
        let mut order = Vec::new();
        for (line, quantity) in place.order.iter().zip(quantities) {
            let visits =
                plan.routes.iter().flat_map(|route| route.stops()).filter(|it| it.station == station);
            let others = visits.filter(|it| stop.is_none_or(|stop| !std::ptr::eq(*it, stop)));
            let total = others
                .flat_map(|it| &it.drops)
                .filter(|it| it.is_for(line))
                .fold(*quantity, |sum, it| sum + it.quantity);
            let is_its = |it: &&OrderLine| (it.product, &it.tank) == (line.product, &line.tank);
            if let Some(room) = gauged.and_then(|it| it.order.iter().find(is_its)).filter(|it| total > it.max)
            {
                let (room, product) = (Units::of(left).quantity(room.max), &left.products[line.product].id);
                return Err(Error::input(format!(
                    "{} has room for only {room} of {product}",
                    place_label(place)
                )));
            }
            order.push(OrderLine { min: total, max: total, ..line.clone() });
        }
        let mut place = amended.places[station].clone();
        place.order = order.iter().filter(|line| line.max > 0.0).cloned().collect();
        place.value = left.places[station].value;
        // The lines that get nothing stay for now, so that each quantity still has its line.
        left.places[station].order = order;
        let station = orders::as_json(amended, &place);
        Ok(Some(Report::Station { station, orders_anew: true, beside: None, roads: None }))
    }
}
