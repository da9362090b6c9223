//! The exact method: dynamic programming over sets of stations.
//!
//! [`tours`] finds the cheapest trip through every set that one truck can serve, and [`partition`] picks the
//! best sets for the fleet. A set is a bit mask over the stations that need a visit.

mod loading;
mod partition;
mod tours;

use crate::error::{Error, Result};
use crate::plan::{Route, Trip};
use crate::problem::Problem;
use crate::problem::rules::Rule;
use crate::text::counted;
use tours::Tours;

/// Each further station doubles the memory, up to 150 MB here, and triples the time.
const MOST_STATIONS: usize = 20;

/// The rules that depend only on which stations a trip serves and on its length.
const COVERED: [Rule; 8] = [
    Rule::Payload,
    Rule::Incompatible,
    Rule::MaxStops,
    Rule::Priorities,
    Rule::WorkingTime,
    Rule::Loading,
    Rule::Pumping,
    Rule::Speed,
];

/// The routes of a proven optimum, with their stops and drops but without times.
pub(crate) fn solve(problem: &Problem, interrupted: &dyn Fn() -> bool) -> Result<Vec<Route>> {
    let stations: Vec<_> = problem.due().map(|(index, _)| index).collect();
    if stations.len() > MOST_STATIONS {
        return Err(Error::input(format!(
            "the exact method takes at most {MOST_STATIONS} stations, and this problem has {}; use `--method mga`",
            counted(stations.len(), "station")
        )));
    }
    problem.require_only(&COVERED, "use `--method mga`, since the exact method does not cover")?;
    let Some(truck) = problem.trucks.first() else { return Ok(Vec::new()) };
    let proceed = || match interrupted() {
        true => {
            Err(Error::failure("the exact method was stopped before it reached a proof, and has no plan"))
        }
        false => Ok(()),
    };
    let tours = Tours::new(problem, truck, &stations, &proceed)?;
    let priorities: Vec<_> = stations.iter().map(|&station| problem.places[station].priority).collect();
    let sets = partition::best(&tours, &priorities, problem.useful_trucks(), &proceed)?;
    // The entries of `trucks` differ only in id and count.
    let fleet =
        problem.trucks.iter().enumerate().flat_map(|(kind, truck)| {
            (1..=truck.count.unwrap_or(u32::MAX)).map(move |number| (kind, number))
        });
    let route = |(set, (kind, number))| {
        let stops = loading::stops(problem, truck, &tours.order_of_visit(set));
        Route { truck: kind, number, trips: vec![Trip { stops, ..Trip::default() }], ..Route::default() }
    };
    Ok(sets.into_iter().zip(fleet).map(route).collect())
}

/// Whether a sum is within a limit, forgiving only the error of binary fractions: 0.1 + 0.2 is within 0.3.
fn within(sum: f64, limit: f64) -> bool {
    sum <= limit * (1.0 + 64.0 * f64::EPSILON)
}

/// The positions of a set's bits, ascending.
fn members(mut set: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(first)
    })
}

#[cfg(test)]
mod tests {
    use crate::commands::generator::PaperShape;

    #[test]
    fn an_interrupted_proof_gives_no_plan() {
        let shape = PaperShape { stations: 12, products: 2, q_max: 1800.0, q_c: 900.0, ratio: 30.0 };
        let problem = shape.generate(1).unwrap();
        let error = super::solve(&problem, &|| true).unwrap_err();
        assert!(error.to_string().contains("before it reached a proof"), "{error}");
        assert_eq!(
            super::solve(&problem, &|| false).unwrap().iter().flat_map(|route| route.stops()).count(),
            12
        );
    }
}
