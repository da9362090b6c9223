//! Puts a worker's routes together from the parts of chromosomes, or of an earlier plan.
//!
//! Only the fleet is minded here. `Education::complete` then mends whatever else is wrong.

use crate::chromosome::Route;
use crate::model::DEPOT;
use crate::model::Entry;
use crate::routes::{Opening, Routes};
use crate::slices::Access;

pub(crate) struct Assembly<'a, 'm> {
    pub routes: &'a mut Routes<'m>,
    kind: u16,
    /// The route's latest trip; 0 before its first.
    trip: u16,
    /// Whether the next station begins a trip. Trips open only then, so none is left without stops.
    trip_is_due: bool,
    /// Whether the route's first trip is past. On the road, that one is the trip under way.
    has_reloaded: bool,
}

impl<'a, 'm> Assembly<'a, 'm> {
    pub fn new(routes: &'a mut Routes<'m>) -> Self {
        Self { routes, kind: 0, trip: 0, trip_is_due: true, has_reloaded: false }
    }

    pub fn begin_route(&mut self, kind: u16) {
        (self.kind, self.trip, self.trip_is_due, self.has_reloaded) = (kind, 0, true, false);
    }

    pub fn reload(&mut self) {
        (self.trip_is_due, self.has_reloaded) = (true, true);
    }

    /// Appends a station to the current trip or, without a truck for that, to the pool.
    #[inline]
    pub fn add(&mut self, station: u16) {
        self.trip_is_due = self.trip_is_due && self.open_trip().is_none();
        if !self.trip_is_due && self.routes.can_count(self.trip, station) {
            self.routes.insert(station, self.trip, self.routes.trip(self.trip).last);
        } else {
            self.routes.pool.add(station);
        }
    }

    pub fn add_route(&mut self, route: Route) {
        self.begin_route(route.kind);
        route.genes.iter().for_each(|&gene| if gene == DEPOT { self.reload() } else { self.add(gene) });
        if route.genes.is_empty() {
            self.open_trip();
        }
    }

    /// Takes what still applies of a plan, and leaves every other station in the pool.
    pub fn add_plan(&mut self, plan: &[Entry]) {
        let instance = self.routes.instance;
        for entry in plan {
            match *entry {
                Entry::Route { kind, .. } => self.begin_route(kind),
                Entry::Return { .. } => self.reload(),
                Entry::Stop { station, .. } if instance.seeks(station) && !self.has(station) => {
                    self.add(station)
                }
                _ => {}
            }
        }
        for &station in instance.stations {
            if !self.has(station) {
                self.routes.pool.add(station);
            }
        }
    }

    /// Gives each truck on the road that has no route yet its drive home.
    pub fn finish(self) {
        for (kind, truck) in (0..).zip(self.routes.instance.problem.trucks) {
            if truck.start.is_some() && self.routes.spare.at(kind) > 0 {
                self.routes.open(Opening::Truck(kind));
            }
        }
    }

    fn has(&self, station: u16) -> bool {
        self.routes.stop(station).trip != 0 || self.routes.pool.contains(station)
    }

    fn open_trip(&mut self) -> Option<()> {
        if self.trip == 0 {
            let kind = self.spare_kind().filter(|_| self.routes.can_open_trip())?;
            self.trip = self.routes.open(Opening::Truck(kind));
            if !(self.has_reloaded && self.routes.trip(self.trip).under_way) {
                return Some(());
            }
        }
        self.routes.can_reload(self.trip).then(|| self.trip = self.routes.open(Opening::After(self.trip)))
    }

    /// The route's own kind or, if all those trucks are taken, the largest that is spare.
    fn spare_kind(&self) -> Option<u16> {
        let (instance, spare) = (&self.routes.instance, &*self.routes.spare);
        if spare.get(usize::from(self.kind)).is_some_and(|&count| count > 0) {
            return Some(self.kind);
        }
        let at_depot = (0..instance.kinds() as u16)
            .filter(|&kind| spare.at(kind) > 0 && instance.problem.truck(kind).start.is_none());
        at_depot.max_by_key(|&kind| instance.limits(kind).volume)
    }
}
