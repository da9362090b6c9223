//! Breaks for routes that come without them.

use crate::plan::{Plan, Route};
use crate::problem::{Problem, Span};

/// How many sets of breaks are tried on a route of up to 16 stops. Those with the fewest breaks come first.
const MOST_CHOICES: usize = 4_096;

/// Where a break can be taken.
#[derive(Clone, Copy)]
enum Spot {
    BeforeTrip(usize),
    Stop { trip: usize, stop: usize, on_arrival: bool },
}

impl Route {
    /// The timed route with the breaks that its driver needs: of the choices that `is_valid` accepts, the
    /// one with the shortest day. If there is none, each break comes as late as it can.
    pub fn with_breaks(&self, problem: &Problem, is_valid: impl Fn(&Self) -> bool) -> Self {
        let timed = |spots: &[Spot]| Plan::timed(problem, vec![self.resting_at(spots)]).routes.swap_remove(0);
        let choices = self.choices_of_breaks(problem);
        let latest = timed(choices.first().map_or(&[], Vec::as_slice));
        if choices.len() < 2 {
            return latest;
        }
        let length = |route: &Self| route.work(problem).end - route.work(problem).start;
        let valid = choices.iter().map(|spots| timed(spots)).filter(is_valid);
        valid.min_by(|one, other| length(one).total_cmp(&length(other))).unwrap_or(latest)
    }

    fn resting_at(&self, spots: &[Spot]) -> Self {
        let mut route = self.clone();
        for &spot in spots {
            match spot {
                Spot::BeforeTrip(trip) => route.trips[trip].rest = Some(Span::ALWAYS),
                Spot::Stop { trip, stop, on_arrival } => route.trips[trip].stops[stop].mark_rest(on_arrival),
            }
        }
        route
    }

    /// Sets of spots that keep the driving between breaks within its limit, as far as the legs allow; those
    /// with the latest breaks first.
    fn choices_of_breaks(&self, problem: &Problem) -> Vec<Vec<Spot>> {
        let truck = &problem.trucks[self.truck];
        let Some(breaks) = truck.breaks.filter(|_| self.stops().next().is_some()) else { return Vec::new() };
        let driven = truck.on_the_road.as_ref().map_or(0.0, |road| road.driven_minutes);
        let mut choices = vec![(Vec::new(), driven)];
        for (index, trip) in self.trips.iter().enumerate() {
            let mut legs: Vec<_> =
                self.legs(problem, index).map(|leg| problem.duration(leg.from, leg.to)).collect();
            // No break comes before the drive from home to the first depot.
            let from_home: f64 = legs.drain(..legs.len() - trip.stops.len() - 1).sum();
            choices.iter_mut().for_each(|(_, spell)| *spell += from_home);
            for (position, minutes) in legs.into_iter().enumerate() {
                let spots = match position.checked_sub(1) {
                    Some(stop) => {
                        let may_wait = !problem.places[trip.stops[stop].station].windows.is_empty();
                        let spot = |on_arrival| Spot::Stop { trip: index, stop, on_arrival };
                        [spot(false)].into_iter().chain(may_wait.then(|| spot(true))).collect()
                    }
                    None => vec![Spot::BeforeTrip(index)],
                };
                let extend = |(taken, spell): (Vec<Spot>, f64)| {
                    let goes_on = spell == 0.0 || spell + minutes <= breaks.after_minutes + Span::GRACE;
                    let rests = spots
                        .iter()
                        .filter(|_| spell > 0.0)
                        .map(|&spot| ([&taken[..], &[spot]].concat(), minutes));
                    goes_on
                        .then(|| (taken.clone(), spell + minutes))
                        .into_iter()
                        .chain(rests)
                        .collect::<Vec<_>>()
                };
                choices = choices.into_iter().flat_map(extend).collect();
                // The sort is stable, and the first choice has the fewest breaks of all.
                choices.sort_by_key(|(taken, _)| taken.len());
                choices.truncate(MOST_CHOICES / (1 + self.stops().count() / 16));
            }
        }
        choices.into_iter().map(|(taken, _)| taken).collect()
    }
}
