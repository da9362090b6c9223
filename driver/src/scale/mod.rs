//! The problem in the core's integers. What uses up a limit is rounded up and the limit down, so a
//! plan that holds here holds in the user's own numbers.

mod day;
mod entries;
mod factor;
mod fleet;
mod kept_day;
mod loading;
mod parts;
mod roads;
mod stations;
mod trucks;
mod units;

use std::collections::HashMap;
use std::ops::Range;

use fleet::Fleet;
pub(crate) use kept_day::Scaling;
pub(crate) use loading::{load_orders, load_trip, visits_needed};
use parts::Visits;
use roads::Roads;
use stations::Orders;
use tankroute_core as core;
use units::Units;

use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::problem::{OrderLine, Problem, limits};
use crate::text::number;

/// From this many places on, their order decides how well the search uses the cache.
const SORTED_PLACES: usize = 200;
/// The most parts beyond those that split orders need. Each takes a row and a column of a matrix.
const SPARE_PARTS: usize = 2000;

/// What the scaled problem must be able to express, beyond the problem itself.
#[derive(Debug, Default)]
pub(crate) struct Extent<'a> {
    pub places: Vec<usize>,
    /// The largest load of a trip.
    pub quantity: f64,
    /// What compartments hold.
    pub contents: Vec<f64>,
    pub time: f64,
    pub cost: f64,
    /// Whether each entry of `trucks` stays a kind of its own.
    pub keeps_kinds: bool,
    /// An order that may be split gets a part for each of its visits.
    pub plan: Option<&'a Plan>,
    /// How many stations a board has room for. Split orders get spare parts only up to that.
    pub most_stations: Option<usize>,
}

#[derive(Clone)]
pub(crate) struct Scaled {
    pub units: Units,
    pub terms: core::Terms,
    /// Only the depots, the places where trucks stand, and the stations that are due, one for each part.
    pub stations: Vec<core::Station>,
    /// For each of those, its index in the problem.
    pub places: Vec<usize>,
    /// The other way round, to the first part; 0 for a place that is left out.
    pub index_of: Vec<u16>,
    /// The orders that name tanks, by place. The core numbers a product's tanks in this order.
    tanks: HashMap<usize, Vec<OrderLine>>,
    fleet: Fleet,
    roads: Roads,
}

impl Scaled {
    pub fn new(problem: &Problem, extent: &Extent) -> Result<Self> {
        let places = needed_places(problem, extent);
        let units = Units::choose(problem, &places, extent)?;
        let orders = Orders::new(problem, units, &places, extent);
        let visits = extent.plan.map(|plan| Visits::of(problem, plan)).unwrap_or_default();
        let stations = places.iter().map(|&place| orders.station(place)).collect();
        let mut scaled = Self::assemble(problem, units, places, stations, &visits, extent);
        if problem.due().any(|(_, station)| station.may_split()) {
            let (places, stations) = scaled.cut(problem, &visits, extent)?;
            if places == scaled.places {
                scaled.stations = stations;
                scaled.fleet = Fleet::new(problem, &scaled, &visits, extent);
            } else {
                drop(scaled);
                scaled = Self::assemble(problem, units, places, stations, &visits, extent);
            }
        }
        Ok(scaled)
    }

    fn assemble(
        problem: &Problem,
        units: Units,
        places: Vec<usize>,
        stations: Vec<core::Station>,
        visits: &Visits,
        extent: &Extent,
    ) -> Self {
        let mut index_of = vec![0; problem.places.len()];
        places.iter().enumerate().rev().for_each(|(index, &place)| index_of[place] = index as u16);
        let named = problem.due().filter(|(_, station)| station.order.iter().any(|line| line.tank.is_some()));
        let mut scaled = Self {
            terms: units.terms(problem, &index_of),
            tanks: named.map(|(place, station)| (place, station.order.clone())).collect(),
            fleet: Fleet::default(),
            roads: Roads::new(problem, &places, units.distance, units.time),
            units,
            stations,
            places,
            index_of,
        };
        scaled.fleet = Fleet::new(problem, &scaled, visits, extent);
        scaled
    }

    /// The places and the stations once each order that may be split has its parts.
    fn cut(
        &self,
        problem: &Problem,
        visits: &Visits,
        extent: &Extent,
    ) -> Result<(Vec<usize>, Vec<core::Station>)> {
        // A problem that the core refuses is refused again, and by name, when it is searched.
        let view = self.view(problem).ok();
        let (mut useful, mut orders) = (Vec::new(), vec![Vec::new(); self.places.len()]);
        for (index, ((&place, &rest), parts)) in
            (0..).zip(self.places.iter().zip(&self.stations).zip(&mut orders))
        {
            let (planned, place) = (visits.count(place), &problem.places[place]);
            let may_split = place.may_split() && !place.order.is_empty();
            match view.as_ref().filter(|_| rest.is_due() && may_split) {
                Some(view) => parts::cut(view, index, parts),
                None => parts.push(rest),
            }
            // Beside the visits of an earlier plan, one more part can take what they leave.
            let needed = if planned > 0 { (planned + 1).min(core::MAX_PARTS) } else { 0 };
            let needed = if extent.keeps_kinds { needed } else { needed.min(planned) };
            parts.resize(parts.len().max(needed), rest.without_order());
            useful.push(if may_split { parts::useful_visits(problem, place, parts.len()) } else { 1 });
        }
        let has_matrix = problem.travel.distances.is_some() || problem.travel.durations.is_some();
        let most = if has_matrix { limits::VISITS_WITH_A_MATRIX } else { limits::STATIONS };
        let needed = orders.iter().map(Vec::len).sum::<usize>() - 1;
        let parts: usize =
            orders.iter().zip(&useful).filter(|&(_, &useful)| useful > 1).map(|it| it.0.len()).sum();
        let room = match extent.most_stations {
            Some(on_board) => parts::room_on_board(on_board.saturating_sub(needed), parts),
            None => most.saturating_sub(needed).min(SPARE_PARTS),
        };
        parts::add_spare_parts(&mut orders, &useful, room);
        let (mut places, mut stations) = (Vec::new(), Vec::new());
        for (&place, parts) in self.places.iter().zip(orders) {
            for (number, part) in parts.into_iter().enumerate() {
                places.push(place);
                stations.push(if number > 0 { part.as_further_part() } else { part });
            }
        }
        if places.len() > most + 1 {
            let [found, most] = [places.len() - 1, most].map(|count| number(count as f64, 0));
            return Err(Error::input(format!(
                "with `split`, the orders take {found} visits; the limit is {most}"
            )));
        }
        Ok((places, stations))
    }

    /// The core's view, which checks every value and leg: take it once. `problem` is for naming what is refused.
    pub fn view(&self, problem: &Problem) -> Result<core::Problem<'_>> {
        match core::Problem::new(&self.stations, &self.fleet.kinds, self.roads.travel(), &self.terms) {
            Ok(view) => Ok(view.with_barred(&self.fleet.barred)),
            Err(core::Error::NoRoadHome(kind)) => {
                let truck = &problem.trucks[self.fleet.members[usize::from(kind)][0]];
                let start = &problem.places[problem.first_place(truck)].id;
                Err(Error::input(format!(
                    "truck {}: it is at {start}, and no road leads from there to {} or to a station with an order",
                    truck.id,
                    problem.depot_label(truck.home)
                )))
            }
            Err(error) => Err(error.into()),
        }
    }

    /// The core's stations at a place: one for each part of its order, and none if the place is left out.
    pub fn parts_of(&self, place: usize) -> Range<u16> {
        let first = self.index_of[place];
        first..first + self.places[first.into()..].iter().take_while(|&&other| other == place).count() as u16
    }

    /// The name of the tank that the core gives this number, from 0, among those of a product at a place.
    pub fn tank_name(&self, place: usize, product: usize, tank: u8) -> Option<String> {
        self.tanks_of(place, product).nth(tank.into())?.tank.clone()
    }

    /// The other way round; 0 for a tank that the order does not name.
    pub fn tank_number(&self, place: usize, product: usize, name: Option<&str>) -> u8 {
        self.tanks_of(place, product).position(|line| line.tank.as_deref() == name).unwrap_or(0) as u8
    }

    fn tanks_of(&self, place: usize, product: usize) -> impl Iterator<Item = &OrderLine> {
        self.tanks.get(&place).into_iter().flatten().filter(move |line| line.product == product)
    }

    pub fn kinds(&self) -> &[core::Truck] {
        &self.fleet.kinds
    }
}

/// The first depot, and then in any order the other places that the search needs.
fn needed_places(problem: &Problem, extent: &Extent) -> Vec<usize> {
    let starts = problem.trucks.iter().map(|truck| problem.first_place(truck));
    let depots = (0..problem.depots.len()).map(|depot| problem.depot_place(depot));
    let mut places: Vec<usize> = problem.due().map(|(index, _)| index).chain(starts).chain(depots).collect();
    places.extend(&extent.places);
    places.sort_unstable();
    places.dedup();
    if places.len() >= SORTED_PLACES {
        roads::sort_by_position(problem, &mut places[1..]);
    }
    places
}

/// The readers refuse whatever the core would, so this is a fault of ours.
impl From<core::Error> for Error {
    fn from(error: core::Error) -> Self {
        Self::failure(format!("internal fault, please report it: {error}"))
    }
}
