//! Puts a worker's routes together from the parts of chromosomes, or of an earlier plan.
//!
//! Only the fleet is minded here. A `Completion` then mends whatever else is wrong.

use crate::chromosome::{Chromosome, Route};
use crate::model::{Entry, NO_KIND};
use crate::routes::Routes;
use crate::slices::Access;
use crate::slots::Flag;

pub(crate) struct Assembly<'a, 'm> {
    pub routes: &'a mut Routes<'m>,
    kind: u16,
    /// Where trips float: the route's truck, or 0 before it is hired.
    truck: u16,
    /// The route's latest trip; 0 before its first.
    trip: u16,
    /// Whether the next station begins a trip. Trips open only then, so none is left without stops.
    trip_is_due: bool,
    /// Whether trips that are not under way are left without a truck.
    pub is_loose: bool,
}

impl<'a, 'm> Assembly<'a, 'm> {
    /// Begins by giving each truck on the road that is still spare its drive home.
    pub fn new(routes: &'a mut Routes<'m>) -> Self {
        for (kind, truck) in (0..).zip(routes.instance.problem.trucks) {
            if let Some(start) = truck.start.filter(|_| routes.spare.at(kind) > 0) {
                let (trip, truck) = (routes.open_under_way(kind, start), routes.hire(kind));
                routes.deal(trip, truck, 0);
            }
        }
        Self { routes, kind: NO_KIND, truck: 0, trip: 0, trip_is_due: true, is_loose: false }
    }

    pub fn begin_route(&mut self, kind: u16) {
        let routes = &*self.routes;
        let trip = routes.trips_under_way().iter().copied().find(|&trip| routes.trip(trip).kind == kind);
        (self.kind, self.trip, self.trip_is_due) = (kind, trip.unwrap_or(0), trip.is_none());
        self.truck = routes.trip(self.trip).truck;
    }

    pub fn reload(&mut self) {
        self.trip_is_due = true;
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
        for (index, stops) in route.trips().enumerate() {
            self.trip_is_due |= index > 0;
            stops.iter().for_each(|&station| self.add(station));
            let (instance, slot) = (&self.routes.instance, self.routes.trip(self.trip));
            let is_as_it_was = !self.trip_is_due
                && usize::from(slot.length) == stops.len()
                && (instance.rules.floats || slot.kind == route.kind);
            if is_as_it_was {
                self.routes.trips.edit(self.trip, |slot| slot.set(Flag::Packed, true));
            }
        }
    }

    pub fn add_individual(&mut self, individual: Chromosome) {
        individual.routes().for_each(|route| self.add_route(route));
        individual.unserved().iter().for_each(|&station| self.routes.pool.add(station));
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
        for index in 0..self.routes.open_trips().len() {
            self.routes.pack_thoroughly(self.routes.open_trips().at(index));
        }
        for &station in instance.stations {
            if !self.has(station) {
                self.routes.pool.add(station);
            }
        }
    }

    fn has(&self, station: u16) -> bool {
        self.routes.stop(station).trip != 0 || self.routes.pool.contains(station)
    }

    fn open_trip(&mut self) -> Option<()> {
        if !self.routes.can_open_trip() {
            return None;
        }
        if !self.routes.instance.rules.floats {
            self.trip = self.routes.open(self.spare_kind()?);
            return Some(());
        }
        let routes = &mut *self.routes;
        let spare = *routes.spare.get(usize::from(self.kind))?;
        if self.truck == 0 && !self.is_loose && spare > 0 && routes.can_hire() {
            self.truck = routes.hire(self.kind);
        }
        let before = core::mem::replace(&mut self.trip, routes.open(routes.instance.models.of(self.kind)));
        if self.truck != 0 && !self.is_loose {
            routes.deal(self.trip, self.truck, before);
        }
        Some(())
    }

    /// The route's own kind or, if all those trucks are taken, the largest that is spare.
    fn spare_kind(&self) -> Option<u16> {
        let (instance, spare) = (&self.routes.instance, &*self.routes.spare);
        if spare.get(usize::from(self.kind)).is_some_and(|&count| count > 0) {
            return Some(self.kind);
        }
        let spare_kinds = (0..instance.kinds() as u16).filter(|&kind| spare.at(kind) > 0);
        spare_kinds.max_by_key(|&kind| instance.limits(kind).volume)
    }
}
