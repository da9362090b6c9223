//! Breaks for routes that come without them.

use crate::plan::{Plan, Route};
use crate::problem::{Problem, Span};

/// How many sets of breaks are tried on a route of up to 16 stops. Those with the fewest breaks come first.
const MOST_CHOICES: usize = 4_096;

/// Where a break can be taken.
#[derive(Clone, Copy, PartialEq)]
enum Spot {
    BeforeTrip(usize),
    Stop { trip: usize, stop: usize, on_arrival: bool },
}

/// A choice of breaks for the beginning of a day, and the driving and the work since the last of them.
#[derive(Clone)]
struct Choice {
    taken: Vec<Spot>,
    driven: f64,
    worked: f64,
}

impl Route {
    /// The timed route with the breaks that its driver needs: of the choices that `is_valid` accepts, the
    /// one with the shortest day. If there is none, each break comes as late as it can.
    pub fn with_breaks(&self, problem: &Problem, is_valid: impl Fn(&Self) -> bool) -> Self {
        self.with_breaks_among(problem, MOST_CHOICES, is_valid)
    }

    /// The same among fewer choices, for a caller that must be quick.
    pub fn with_breaks_among(
        &self,
        problem: &Problem,
        most: usize,
        is_valid: impl Fn(&Self) -> bool,
    ) -> Self {
        let timed = |spots: &[Spot]| Plan::timed(problem, vec![self.resting_at(spots)]).routes.swap_remove(0);
        let choices = self.choices_of_breaks(problem, most);
        let latest = timed(choices.first().map_or(&[], Vec::as_slice));
        if choices.len() < 2 {
            return latest;
        }
        let length = |route: &Self| route.work(problem).end - route.work(problem).start;
        let mut all: Vec<_> =
            choices.iter().map(|spots| timed(spots)).map(|route| (length(&route), route)).collect();
        all.sort_by(|one, other| one.0.total_cmp(&other.0));
        all.into_iter().map(|it| it.1).find(is_valid).unwrap_or(latest)
    }

    fn resting_at(&self, spots: &[Spot]) -> Self {
        let mut route = self.clone();
        for &spot in spots {
            match spot {
                Spot::BeforeTrip(trip) => route.trips[trip].rest = Some(Span::UNTIMED),
                Spot::Stop { trip, stop, on_arrival } => route.trips[trip].stops[stop].mark_rest(on_arrival),
            }
        }
        route
    }

    /// Sets of spots that keep the driving and the work between breaks within their limits, as far as the legs allow and
    /// if the truck never waits; those with the latest breaks first.
    fn choices_of_breaks(&self, problem: &Problem, most: usize) -> Vec<Vec<Spot>> {
        let (truck, breaks) = (&problem.trucks[self.truck], problem.trucks[self.truck].breaks);
        if !breaks.are_due() || self.stops().next().is_none() {
            return Vec::new();
        }
        // What has no limit is not counted.
        let counted = |limit: Option<f64>, minutes: f64| limit.map_or(0.0, |_| minutes);
        let then = |choice: Choice, (driving, work): (f64, f64)| Choice {
            driven: choice.driven + counted(breaks.after_minutes, driving),
            worked: choice.worked + counted(breaks.after_work_minutes, driving + work),
            ..choice
        };
        let keeps =
            |limit: Option<f64>, minutes: f64| limit.is_none_or(|limit| minutes <= limit + Span::GRACE);
        let (driven, worked) =
            truck.on_the_road.as_ref().map_or((0.0, 0.0), |it| (it.driven_minutes, it.worked_minutes));
        let mut choices =
            vec![then(Choice { taken: Vec::new(), driven: 0.0, worked: 0.0 }, (driven, worked - driven))];
        for (spot, stretch) in self.stretches(problem) {
            let extend = |choice: Choice| {
                let is_fresh = choice.driven + choice.worked == 0.0;
                let has_rested_here = matches!((choice.taken.last(), spot),
                    (Some(&last), Some(Spot::Stop { trip, stop, .. })) if last == Spot::Stop { trip, stop, on_arrival: true });
                let rested = spot.filter(|_| !is_fresh && !has_rested_here).map(|spot| {
                    then(
                        Choice { taken: [&choice.taken[..], &[spot]].concat(), driven: 0.0, worked: 0.0 },
                        stretch,
                    )
                });
                let goes_on = Some(then(choice, stretch)).filter(|it| {
                    rested.is_none()
                        || (stretch.0 == 0.0 || keeps(breaks.after_minutes, it.driven))
                            && keeps(breaks.after_work_minutes, it.worked)
                });
                goes_on.into_iter().chain(rested)
            };
            choices = choices.into_iter().flat_map(extend).collect();
            if choices.iter().any(|it| keeps(breaks.after_work_minutes, it.worked)) {
                choices.retain(|it| keeps(breaks.after_work_minutes, it.worked));
            }
            // The sort is stable, and the first choice has the fewest breaks of all.
            choices.sort_by_key(|choice| choice.taken.len());
            choices.truncate(most.min(MOST_CHOICES / (1 + self.stops().count() / 16)));
        }
        choices.into_iter().map(|choice| choice.taken).collect()
    }

    /// The day from one spot to the next: the spot, if a break there can be of use, and the driving and the other work
    /// that follow it.
    fn stretches(&self, problem: &Problem) -> Vec<(Option<Spot>, (f64, f64))> {
        let (truck, mut stretches) = (&problem.trucks[self.truck], Vec::new());
        for (index, trip) in self.trips.iter().enumerate() {
            let legs: Vec<_> =
                self.legs(problem, index).map(|leg| problem.duration(leg.from, leg.to)).collect();
            let (from_home, legs) = legs.split_at(legs.len() - trip.stops.len() - 1);
            let loading =
                if truck.is_under_way(index) { 0.0 } else { problem.depots[trip.depot].loading_minutes };
            stretches.push((None, (from_home.iter().sum(), 0.0)));
            stretches.push((Some(Spot::BeforeTrip(index)), (legs[0], loading)));
            for (number, (stop, &onward)) in trip.stops.iter().zip(&legs[1..]).enumerate() {
                let (station, spot) = (&problem.places[stop.station], |on_arrival| Spot::Stop {
                    trip: index,
                    stop: number,
                    on_arrival,
                });
                let may_help = !station.windows.is_empty() || truck.breaks.after_work_minutes.is_some();
                let delivery = station.service_minutes + truck.pumping_minutes(stop.quantity());
                stretches.push((may_help.then(|| spot(true)), (0.0, delivery)));
                stretches.push((Some(spot(false)), (onward, 0.0)));
            }
        }
        stretches
    }
}
