//! The problem in the core's integers. What uses up a limit is rounded up and the limit down, so a
//! plan that holds here holds in the user's own numbers.

mod entries;
mod factor;
mod fleet;
mod loading;
mod roads;
mod units;

use fleet::Fleet;
pub(crate) use loading::load_trip;
use roads::Roads;
use tankroute_core as core;
use units::Units;

use crate::error::{Error, Result};
use crate::problem::{DEPOT, Problem};

/// From this many places on, their order decides how well the search uses the cache.
const SORTED_PLACES: usize = 200;

/// What the scaled problem must be able to express, beyond the problem itself.
#[derive(Debug, Default)]
pub(crate) struct Extent {
    pub places: Vec<usize>,
    /// The largest load of a trip.
    pub quantity: f64,
    /// What compartments hold.
    pub contents: Vec<f64>,
    pub time: f64,
    pub cost: f64,
    /// Whether each entry of `trucks` stays a kind of its own.
    pub keeps_kinds: bool,
}

pub(crate) struct Scaled {
    pub units: Units,
    pub terms: core::Terms,
    /// Only the depot, the stations that are due and the places where trucks stand.
    pub stations: Vec<core::Station>,
    /// For each of those, its index in the problem.
    pub places: Vec<usize>,
    /// The other way round; 0 for a place that is left out.
    pub index_of: Vec<u16>,
    fleet: Fleet,
    roads: Roads,
}

impl Scaled {
    pub fn new(problem: &Problem, extent: &Extent) -> Result<Self> {
        let starts = problem.trucks.iter().filter_map(|truck| Some(truck.on_the_road.as_ref()?.start));
        let mut places: Vec<usize> =
            problem.due().map(|(index, _)| index).chain(starts).chain([DEPOT]).collect();
        places.extend(&extent.places);
        places.sort_unstable();
        places.dedup();
        if places.len() >= SORTED_PLACES {
            roads::sort_by_position(problem, &mut places[1..]);
        }
        let mut index_of = vec![0; problem.places.len()];
        (0..).zip(&places).for_each(|(index, &place)| index_of[place] = index);

        let units = Units::choose(problem, &places, extent)?;
        let mut priorities: Vec<i64> = places.iter().map(|&place| problem.places[place].priority).collect();
        priorities.sort_unstable();
        priorities.dedup();
        let mut capacities: Vec<f64> =
            problem.trucks.iter().flat_map(|truck| &truck.compartments).map(|it| it.capacity).collect();
        let on_board = problem
            .trucks
            .iter()
            .flat_map(|truck| &truck.on_the_road)
            .flat_map(|road| road.on_board.iter().flatten());
        capacities.extend(on_board.map(|held| held.quantity).chain(extent.contents.iter().copied()));
        capacities.sort_unstable_by(f64::total_cmp);
        let station = |&place: &usize| {
            let place = &problem.places[place];
            units.station(
                place,
                priorities.partition_point(|&lower| lower < place.priority) as u16,
                &capacities,
            )
        };
        Ok(Self {
            terms: units.terms(problem),
            stations: places.iter().map(station).collect(),
            fleet: Fleet::new(problem, &units, &places, &index_of, !extent.keeps_kinds),
            roads: Roads::new(problem, &places, units.distance, units.time),
            units,
            places,
            index_of,
        })
    }

    /// The core's view. `problem` is only for naming what it refuses.
    pub fn view(&self, problem: &Problem) -> Result<core::Problem<'_>> {
        match core::Problem::new(&self.stations, &self.fleet.kinds, self.roads.travel(), &self.terms) {
            Ok(view) => Ok(view.with_barred(&self.fleet.barred)),
            Err(core::Error::NoRoadHome(kind)) => {
                let truck = &problem.trucks[self.fleet.members[usize::from(kind)][0]];
                let start = &problem.places[truck.origin(0)].id;
                Err(Error::input(format!(
                    "truck {}: it is at {start}, and needs a direct road from there to the depot",
                    truck.id
                )))
            }
            Err(error) => Err(error.into()),
        }
    }

    pub fn kinds(&self) -> &[core::Truck] {
        &self.fleet.kinds
    }

    /// Takes the fleet that a replan has left. `entries` has each kind's entry of `trucks`, unless it is dropped.
    pub fn replace_fleet(&mut self, kinds: Vec<core::Truck>, entries: &[Option<usize>]) {
        self.fleet.kinds = kinds;
        self.fleet.members = entries.iter().map(|entry| entry.iter().copied().collect()).collect();
    }
}

/// The readers refuse whatever the core would, so this is a fault of ours.
impl From<core::Error> for Error {
    fn from(error: core::Error) -> Self {
        Self::failure(format!("internal fault, please report it: {error}"))
    }
}
