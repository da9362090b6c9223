//! Which load sheets have been printed, so that only those that have changed are printed again.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::folder;
use crate::error::{Error, Result};
use crate::problem::has_own_number;
use crate::{Route, Solution, Trip};

/// A sheet whose times have moved by no more than so many minutes still serves.
const SLACK_MINUTES: f64 = 10.0;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Printed(Vec<Sheet>);

#[derive(Serialize, Deserialize)]
struct Sheet {
    truck: String,
    depot: Option<String>,
    /// Each a station, the arrival, and its drops.
    stops: Vec<(String, f64, Vec<String>)>,
}

impl Sheet {
    fn of(route: &Route, trip: &Trip) -> Self {
        let drop =
            |it: &crate::Drop| format!("{} {} {:?} {:.0}", it.compartment, it.product, it.tank, it.quantity);
        let stop = |it: &crate::Stop| (it.station.clone(), it.arrival, it.drops.iter().map(drop).collect());
        let truck =
            if has_own_number(&route.truck) { route.truck.clone() } else { format!("{}#1", route.truck) };
        Self { truck, depot: trip.depot.clone(), stops: trip.stops.iter().map(stop).collect() }
    }

    /// Whether this printed sheet says all that the other does. A trip that is under way has left behind the stops that are `made`.
    fn serves_for(&self, other: &Self, made: &HashSet<&str>) -> bool {
        let Some(behind) = self.stops.len().checked_sub(other.stops.len()) else { return false };
        let (past, rest) = self.stops.split_at(behind);
        self.truck == other.truck
            && (other.depot.is_none() || self.depot == other.depot && past.is_empty())
            && past.iter().all(|stop| made.contains(&*stop.0))
            && rest.iter().zip(&other.stops).all(|(old, new)| {
                (&old.0, &old.2) == (&new.0, &new.2) && (old.1 - new.1).abs() <= SLACK_MINUTES
            })
    }
}

impl Printed {
    /// Without a record that can be read, nothing counts as printed.
    pub fn of(day: &str) -> Self {
        let bytes = folder::beside(day, "printed").ok().and_then(|path| std::fs::read(path).ok());
        bytes.and_then(|it| serde_json::from_slice(&it).ok()).unwrap_or_default()
    }

    /// The indices of the route and the trip of each sheet that is yet to be printed.
    pub fn lacking(&self, solution: &Solution) -> HashSet<(usize, usize)> {
        let done = solution.plan.so_far.iter().flat_map(|it| &it.done);
        let made = done.map(|it| solution.problem.places[it.station].id.as_str()).collect();
        let is_lacking =
            |sheet: &Sheet| !sheet.stops.is_empty() && !self.0.iter().any(|it| it.serves_for(sheet, &made));
        sheets(solution).filter(|it| is_lacking(&it.1)).map(|it| it.0).collect()
    }

    /// A new sheet takes the place of any that goes to one of its stations, since the driver is given it instead.
    pub fn add(mut self, day: &str, solution: &Solution, trips: &[(usize, usize)]) -> Result<()> {
        let new: Vec<_> = sheets(solution).filter(|it| trips.contains(&it.0)).map(|it| it.1).collect();
        let overlap = |old: &Sheet, new: &Sheet| {
            old.truck == new.truck && old.stops.iter().any(|it| new.stops.iter().any(|stop| stop.0 == it.0))
        };
        self.0.retain(|old| !new.iter().any(|new| overlap(old, new)));
        self.0.extend(new);
        folder::write(
            &folder::beside(day, "printed")?,
            &serde_json::to_string(&self).map_err(|error| Error::failure(error.to_string()))?,
        )
    }
}

fn sheets(solution: &Solution) -> impl Iterator<Item = ((usize, usize), Sheet)> {
    solution.routes().into_iter().enumerate().flat_map(|(index, route)| {
        (0..route.trips.len()).map(move |trip| ((index, trip), Sheet::of(&route, &route.trips[trip])))
    })
}
