//! The problem, in integers. The caller picks the units.

mod entry;
mod features;
mod orders;
mod parts;
mod past;
mod rack;
mod station;
mod terms;
mod travel;
mod truck;

pub use entry::{Entry, Reason};
pub use features::Feature;
pub(crate) use orders::{NO_ROW, Order, Orders, Ranges};
pub(crate) use parts::{FreeParts, parts, whole_order};
pub use past::{Duty, TruckId};
pub(crate) use past::{Leeway, Past, claim};
#[cfg(feature = "wire")]
pub(crate) use rack::Rack;
pub use station::Station;
pub(crate) use station::{Line, NO_KIND};
pub(crate) use terms::Depot;
pub use terms::Terms;
pub(crate) use travel::NO_ROAD;
pub use travel::{Leg, Point, Ruler, Travel};
pub(crate) use truck::WAGE_BITS;
pub use truck::{Compartment, FULL, Truck};

use crate::Error;
use crate::support::slices::Access;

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

/// All that a [`Problem`] borrows: its places, trucks, roads, terms and [bans](Problem::with_barred).
pub type Loan<'a> = (&'a [Station], &'a [Truck], Travel<'a>, &'a Terms, &'a [u32]);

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
    /// How many places are parts of a split order that is due.
    pub(crate) parts: usize,
    is_timed: bool,
    has_gaps: bool,
    has_depot_hours: bool,
    /// A bit for each [`Feature`] that it uses.
    features: u16,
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
        let is_free = |depot: &Depot| {
            let is_alone = parts(places, depot.place).len() == 1;
            places.get(usize::from(depot.place)).is_some_and(|it| !it.is_due() && is_alone)
        };
        if !terms.is_well_formed() || !terms.depots().iter().skip(1).all(is_free) {
            return Err(Error::Terms);
        }
        let mut problem = Self {
            places,
            trucks,
            travel,
            terms,
            barred: &[],
            barred_words: 0,
            products: 1,
            lines: 0,
            parts: 0,
            is_timed: trucks.iter().any(Truck::minds_the_clock),
            has_gaps: false,
            has_depot_hours: false,
            features: 0,
        };
        (0..places.len() as u16).try_for_each(|place| problem.add_place(place))?;
        problem.features = problem.find_features().map_err(Error::LeftOut)?;
        for (kind, truck) in (0..).zip(trucks) {
            if !truck.is_well_formed(places.len()) || !truck.knows_only(terms.depots().len()) {
                return Err(Error::Truck(kind));
            }
            if problem.uses(Feature::OnTheRoad)
                && truck.start.is_some_and(|start| problem.is_dead_end(start, truck))
            {
                return Err(Error::NoRoadHome(kind));
            }
        }
        Ok(problem)
    }

    /// Checks a place, and notes what its order asks of the search.
    fn add_place(&mut self, place: u16) -> Result<(), Error> {
        let (station, first) = (self.station(place), parts(self.places, place).start);
        if station.is_further_part && !Feature::Split.is_built() {
            return Err(Error::LeftOut(Feature::Split));
        }
        let is_misplaced = (place == DEPOT && station.is_due()) || (place <= 1 && station.is_further_part);
        if !station.is_well_formed() || is_misplaced || usize::from(place - first) >= MAX_PARTS {
            return Err(Error::Station(place));
        }
        let parts = self.parts(place);
        if place + 1 == parts.span().end && self.is_due(place) {
            let whole = self.whole_order(place);
            whole.is_well_formed().then_some(()).ok_or(Error::Station(place))?;
            self.products = self.products.max((u16::BITS - whole.wanted.leading_zeros()) as usize);
            self.lines = self.lines.max(whole.line_count.into());
            self.parts += if parts.are_several() { parts.count() } else { 0 };
        }
        let is_depot = station.has_hours() && self.terms.depots().iter().any(|it| it.place == place);
        self.has_depot_hours |= is_depot;
        if is_depot || self.is_due(place) {
            self.is_timed |= station.has_closing_time();
            self.has_gaps |= station.gap_count > 0;
        }
        Ok(())
    }

    /// Whether neither the truck's home nor any station that is due has a road from a place.
    fn is_dead_end(&self, place: u16, truck: &Truck) -> bool {
        let mut goals =
            [self.home(truck)].into_iter().chain(self.visits().filter(|&station| station != place));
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

    /// The same problem, borrowed anew. Nothing is checked again.
    pub(crate) fn moved_to<'n>(&self, (places, trucks, travel, terms, barred): Loan<'n>) -> Problem<'n> {
        let Self {
            barred_words, products, lines, parts, is_timed, has_gaps, has_depot_hours, features, ..
        } = *self;
        let travel = Travel { places: places.len(), ..travel };
        #[rustfmt::skip]
        return Problem {
            places, trucks, travel, terms, barred, barred_words, products, lines, parts, is_timed, has_gaps,
            has_depot_hours, features,
        };
    }

    /// The same trucks and terms for other orders, to ask how those are loaded.
    pub(crate) fn with_places(&self, places: &'a [Station]) -> Self {
        Self { places, ..*self }
    }

    pub(crate) fn has_sound_bans(&self) -> bool {
        self.barred.len() == self.barred_words * self.places.len()
    }

    #[cfg_attr(feature = "speed", inline(always))]
    pub(crate) fn station(&self, station: u16) -> &'a Station {
        debug_assert!(usize::from(station) < self.places.len());
        self.places.get(usize::from(station)).unwrap_or(const { &Station::new() })
    }

    #[cfg_attr(feature = "speed", inline(always))]
    pub(crate) fn truck(&self, kind: u16) -> &'a Truck {
        debug_assert!(usize::from(kind) < self.trucks.len());
        self.trucks.get(usize::from(kind)).unwrap_or(const { &Truck::new(&[]) })
    }

    #[inline]
    pub(crate) fn admits(&self, station: u16, truck: &Truck) -> bool {
        let word = usize::from(truck.access_class / 32);
        if self.uses(Feature::OnTheRoad) && !self.station(station).is_open_to(truck) {
            return false;
        }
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

    /// The place where a truck's day begins.
    #[inline]
    pub(crate) fn first_place(&self, truck: &Truck) -> u16 {
        truck.start.unwrap_or(self.home(truck))
    }

    /// The distance and the time of a leg. Where the clock does not matter, nothing takes time.
    #[inline]
    pub(crate) fn leg(&self, from: u16, to: u16) -> [i32; 2] {
        [self.travel.distance(from, to), if self.is_timed() { self.travel.duration(from, to) } else { 0 }]
    }

    /// The time that loading takes at a depot, where the clock matters.
    #[inline]
    pub(crate) fn loading_time(&self, depot: u8) -> Time {
        if self.is_timed() { self.terms.depot(depot).loading } else { 0 }
    }

    /// Whether any rule makes the clock matter.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn is_timed(&self) -> bool {
        Feature::Shifts.is_built() && self.is_timed
    }

    /// Whether some depot has hours that can make a day late or long.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn has_depot_hours(&self) -> bool {
        Feature::Windows.is_built() && self.has_depot_hours && self.is_timed
    }

    /// Whether some station or depot has several windows.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn has_gaps(&self) -> bool {
        Feature::Windows.is_built() && self.has_gaps
    }

    /// Whether stations or depots have windows that can make a day late or long.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn has_windows(&self) -> bool {
        self.uses(Feature::Windows) && self.is_timed
    }

    /// The places of the order that `place` is a part of. The first of them stands for the order.
    #[inline]
    pub(crate) fn parts(&self, place: u16) -> FreeParts {
        if Feature::Split.is_built() { FreeParts::around(self.places, place) } else { FreeParts::only(place) }
    }

    /// The order that `place` is a part of.
    pub(crate) fn whole_order(&self, place: u16) -> Station {
        self.parts(place).whole_order(self.places)
    }

    /// Whether a place has an order, or is a part of one.
    pub(crate) fn is_due(&self, place: u16) -> bool {
        self.parts(place).any(|part| self.station(part).is_due())
    }

    /// The places that have an order of their own.
    pub(crate) fn due(&self) -> impl Iterator<Item = u16> + Clone + use<'a> {
        (0..).zip(self.places).filter(|(_, place)| place.is_due()).map(|(station, _)| station)
    }

    /// The places at which a truck may call.
    pub(crate) fn visits(&self) -> impl Iterator<Item = u16> + Clone {
        (0..self.places.len() as u16).filter(|&place| self.is_due(place))
    }

    /// The first place of each order.
    pub(crate) fn orders(&self) -> impl Iterator<Item = u16> + Clone {
        self.visits().filter(|&place| self.parts(place).next() == Some(place))
    }

    /// The most trips that a plan can have.
    pub(crate) fn most_trips(&self) -> usize {
        let on_the_road = self.trucks.iter().filter(|truck| truck.start.is_some()).count();
        let fleet: u64 =
            self.trucks.iter().map(|truck| u64::from(truck.count) * u64::from(truck.max_trips)).sum();
        fleet.min((self.visits().count() + on_the_road) as u64).min(u64::from(u16::MAX - 1)) as usize
    }
}
