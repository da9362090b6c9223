//! The problem, in integers. The caller picks the units.

mod entry;
mod station;
mod terms;
mod travel;
mod truck;

pub use entry::{Entry, Reason};
pub use station::Station;
pub(crate) use station::{Line, NO_KIND};
pub(crate) use terms::Depot;
pub use terms::Terms;
pub(crate) use travel::NO_ROAD;
pub use travel::{Leg, Point, Ruler, Travel};
pub(crate) use truck::WAGE_BITS;
pub use truck::{Compartment, FULL, Truck};

use crate::Error;
use crate::slices::Access;

/// An amount of fuel.
pub type Quantity = i32;
/// A moment or a duration.
pub type Time = i32;
/// A cost: one unit of distance at a rate of 1.
pub type Cost = i64;

/// The most stations in a problem.
pub const MAX_STATIONS: usize = 60_000;
/// The most products in a problem.
pub const MAX_PRODUCTS: usize = 12;
/// The most tanks that one station orders for.
pub const MAX_LINES: usize = 12;
/// The most windows of a station.
pub const MAX_WINDOWS: usize = 6;
/// The most parts of a split order.
pub const MAX_PARTS: usize = 24;
/// The most depots in a problem.
pub const MAX_DEPOTS: usize = 32;
/// The most compartments on a truck.
pub const MAX_COMPARTMENTS: usize = 12;
/// The most kinds of truck in a problem.
pub const MAX_KINDS: usize = 10_000;
/// The most that an order may ask of a product, and that a truck's compartments may hold together.
pub const MAX_QUANTITY: Quantity = 500_000_000;
/// The end of time: every window and shift closes by then.
pub const NEVER: Time = 500_000_000;
/// The largest fixed cost or change cost.
pub const MAX_COST: Cost = 1 << 40;
/// The largest cost of a unit of distance or of time.
pub const MAX_RATE: i32 = 1 << 16;

pub(crate) const DEPOT: u16 = 0;

/// A checked view of the caller's stations, trucks and roads.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Problem<'a> {
    pub(crate) places: &'a [Station],
    pub(crate) trucks: &'a [Truck],
    pub(crate) travel: Travel<'a>,
    pub(crate) terms: &'a Terms,
    pub(crate) barred: &'a [u32],
    pub(crate) barred_words: usize,
    /// One more than the last product that is ordered.
    pub(crate) products: usize,
    /// The most lines of any order.
    pub(crate) lines: usize,
}

impl<'a> Problem<'a> {
    /// Checks that every value is in range. `places` is the depot, then the stations.
    pub fn new(
        places: &'a [Station],
        trucks: &'a [Truck],
        travel: Travel<'a>,
        terms: &'a Terms,
    ) -> Result<Self, Error> {
        if places.is_empty() || places.len() > MAX_STATIONS + 1 || trucks.len() > MAX_KINDS {
            return Err(Error::Size);
        }
        let travel = Travel { places: places.len(), ..travel };
        if !travel.is_well_formed() {
            return Err(Error::Travel);
        }
        let is_free = |depot: &Depot| places.get(usize::from(depot.place)).is_some_and(|it| !it.is_due());
        if !terms.is_well_formed() || !terms.depots().iter().skip(1).all(is_free) {
            return Err(Error::Terms);
        }
        let (mut wanted, mut lines, mut parts) = (1, 0, 0);
        for (index, place) in (0..).zip(places) {
            parts = if place.is_further_part { parts + 1 } else { 1 };
            let is_misplaced = (index == DEPOT && place.is_due()) || (index <= 1 && place.is_further_part);
            if !place.is_well_formed() || is_misplaced || parts > MAX_PARTS {
                return Err(Error::Station(index));
            }
            (wanted, lines) = (wanted | place.wanted, lines.max(place.line_count.into()));
        }
        let products = (u16::BITS - wanted.leading_zeros()) as usize;
        let problem = Self { places, trucks, travel, terms, barred: &[], barred_words: 0, products, lines };
        for (kind, truck) in (0..).zip(trucks) {
            if !truck.is_well_formed(places.len()) || !truck.knows_only(terms.depots().len()) {
                return Err(Error::Truck(kind));
            }
            if truck.start.is_some_and(|start| problem.is_dead_end(start, truck)) {
                return Err(Error::NoRoadHome(kind));
            }
        }
        Ok(problem)
    }

    /// Whether neither the truck's home nor any station that is due has a road from a place.
    fn is_dead_end(&self, place: u16, truck: &Truck) -> bool {
        let mut goals = [self.home(truck)].into_iter().chain(self.due().filter(|&station| station != place));
        goals.all(|goal| self.travel.distance(place, goal) == NO_ROAD)
    }

    /// Closes stations to trucks. Each place has the same number of words, in which a set bit keeps
    /// out the trucks of that [access class](Truck::with_access_class).
    ///
    /// If the words do not divide among the places, nobody can tell who is barred where: such a problem
    /// is refused by [`Solver::new`](crate::Solver::new), and no plan for it passes [`verify`](crate::verify()).
    pub fn with_barred(mut self, barred: &'a [u32]) -> Self {
        if barred.iter().any(|&word| word != 0) {
            self.barred_words = barred.len().checked_div(self.places.len()).unwrap_or(0);
            self.barred = barred;
        }
        self
    }

    pub(crate) fn has_sound_bans(&self) -> bool {
        self.barred.len() == self.barred_words * self.places.len()
    }

    #[inline(always)]
    pub(crate) fn station(&self, station: u16) -> &'a Station {
        debug_assert!(usize::from(station) < self.places.len());
        self.places.get(usize::from(station)).unwrap_or(const { &Station::new() })
    }

    #[inline(always)]
    pub(crate) fn truck(&self, kind: u16) -> &'a Truck {
        debug_assert!(usize::from(kind) < self.trucks.len());
        self.trucks.get(usize::from(kind)).unwrap_or(const { &Truck::new(&[]) })
    }

    #[inline]
    pub(crate) fn admits(&self, station: u16, truck: &Truck) -> bool {
        let word = usize::from(truck.access_class / 32);
        word >= self.barred_words
            || self.barred.at(usize::from(station) * self.barred_words + word) >> (truck.access_class % 32)
                & 1
                == 0
    }

    /// The place where a truck's day ends.
    #[inline]
    pub(crate) fn home(&self, truck: &Truck) -> u16 {
        self.terms.depot(truck.home).place
    }

    /// The stations that are due and share an order with this one, itself included.
    pub(crate) fn parts(&self, station: u16) -> impl Iterator<Item = u16> + Clone + use<'a> {
        let places = self.places;
        let continues =
            move |place: &u16| places.get(usize::from(*place)).is_some_and(|it| it.is_further_part);
        let first = (0..=station).rev().find(|place| !continues(place)).unwrap_or(station);
        let parts = [first].into_iter().chain((first + 1..u16::MAX).take_while(continues));
        parts.filter(move |&part| places.get(usize::from(part)).is_some_and(Station::is_due))
    }

    /// Whether a station counts for its order: any does but the later parts of one that is split.
    pub(crate) fn leads(&self, station: u16) -> bool {
        !self.station(station).is_further_part || self.parts(station).next() == Some(station)
    }

    /// The stations that need a visit.
    pub(crate) fn due(&self) -> impl Iterator<Item = u16> + use<'a> {
        (0..).zip(self.places).filter(|(_, place)| place.is_due()).map(|(station, _)| station)
    }

    /// Whether any rule makes the clock matter.
    pub(crate) fn is_timed(&self) -> bool {
        self.trucks.iter().any(Truck::minds_the_clock)
            || self
                .due()
                .any(|station| self.station(station).close < NEVER || self.station(station).gap_count > 0)
    }

    /// Whether a truck's day is more than one trip from its home that a running sum can time. If so, trips
    /// float: they are made without a truck, and then dealt out.
    pub(crate) fn floats(&self) -> bool {
        !self.trucks.iter().all(Truck::has_a_simple_day)
            || self.due().any(|station| self.station(station).gap_count > 0)
    }

    /// Whether it is a fuel day: tankers with compartments to fill reload, and so make few stops a trip.
    pub(crate) fn has_short_trips(&self) -> bool {
        self.trucks.iter().any(|truck| truck.max_trips > 1 && truck.tank_count > 1)
    }

    /// The most trips that a plan can have.
    pub(crate) fn most_trips(&self) -> usize {
        let on_the_road = self.trucks.iter().filter(|truck| truck.start.is_some()).count();
        let fleet: u64 =
            self.trucks.iter().map(|truck| u64::from(truck.count) * u64::from(truck.max_trips)).sum();
        fleet.min((self.due().count() + on_the_road) as u64).min(u64::from(u16::MAX - 1)) as usize
    }
}
