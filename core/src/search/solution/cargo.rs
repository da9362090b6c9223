//! What a trip carries, and whether a truck can carry it. Sums answer most questions, and packing the rest.

use super::{Flag, Freight, Solution, stops_from};
use crate::day::terminals;
use crate::loading::{self, Cargo, Fit, Question};
use crate::model::{Feature, MAX_PRODUCTS, MAX_QUANTITY, Orders, Quantity};
use crate::search::tuning::ITERATION_EFFORT;
use crate::support::slices::{Access, divide};

/// What one more stop would add to a trip's load.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Demand {
    pub place: u16,
    pub total: Quantity,
    by_product: [Quantity; MAX_PRODUCTS],
}

impl Demand {
    pub const NONE: Self = Self { place: 0, total: 0, by_product: [0; MAX_PRODUCTS] };
}

impl Solution<'_> {
    #[cfg_attr(feature = "inlining", inline(always))]
    pub fn demand(&self, place: u16) -> Demand {
        let orders = self.orders();
        let mut demand = Demand { place, total: orders.total(place), ..Demand::NONE };
        for line in orders.of(place).lines() {
            demand.by_product.edit(line.product, |sum| *sum = (*sum + line.least).min(MAX_QUANTITY + 1));
        }
        demand
    }

    /// A trip's quantity of each product, with one more stop.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(super) fn loads_with<'a>(
        &'a self,
        trip: u16,
        more: &'a Demand,
    ) -> impl Iterator<Item = Quantity> + Clone + 'a {
        let loads = match self.instance.shape.product_loads() {
            0 => core::slice::from_ref(&self.trip(trip).load),
            width => self.product_loads.span(usize::from(trip) * width, width),
        };
        loads.iter().zip(&more.by_product).map(|(load, more)| load + more)
    }

    #[inline]
    pub(super) fn add_product_loads(&mut self, place: u16, trip: u16, sign: i32) {
        let width = self.instance.shape.product_loads();
        if width > 0 {
            let orders =
                Orders { problem: &self.instance.problem, rows: self.instance.rows, shares: self.shares };
            let loads = self.product_loads.span_mut(usize::from(trip) * width, width);
            for line in orders.of(place).lines().filter(|line| line.least > 0) {
                loads.edit(line.product, |load| *load += sign * line.least);
            }
        }
        if let Some(depot) = self.trip(trip).depot().filter(|_| self.has_racks()) {
            for (product, quantity) in
                self.demand(place).by_product.into_iter().enumerate().filter(|it| it.1 > 0)
            {
                self.lift(depot, product, sign * quantity);
            }
        }
    }

    /// What a trip loads with one more stop.
    #[inline]
    pub fn freight(&self, trip: u16, more: &Demand) -> Freight {
        let loads = (0..).zip(self.loads_with(trip, more));
        let products = || loads.fold(0, |all, (product, load)| all | u16::from(load > 0) << product);
        Freight { trip, more: more.place, products: if self.instance.has_stocks() { products() } else { 0 } }
    }

    /// By how much a trip, with one more stop, would pass the sums that a kind of truck can carry. `None` if it would
    /// break a rule that knows no more or less. Trip 0 is an empty one.
    #[inline]
    pub fn overload_on(&self, kind: u16, trip: u16, more: &Demand) -> Option<Quantity> {
        let overload = (self.trip(trip).load + more.total - self.instance.fleet.class(kind).volume).max(0);
        if self.instance.has_cargo_rules {
            self.overload_by_product(kind, trip, more, overload)
        } else {
            Some(overload)
        }
    }

    #[inline]
    fn overload_by_product(&self, kind: u16, trip: u16, more: &Demand, in_all: Quantity) -> Option<Quantity> {
        let (problem, fleet, slot) = (&self.instance.problem, &self.instance.fleet, self.trip(trip));
        let truck = problem.truck(kind);
        (slot.length + u16::from(more.place != 0) <= truck.max_stops).then_some(())?;
        if slot.is(Flag::UnderWay) {
            let on_board: Quantity = truck.compartments().iter().map(|tank| tank.held).sum();
            return (slot.load + more.total <= on_board).then_some(0);
        }
        let (mut by_product, mut weight, mut carried) = (0, 0, 0);
        for (product, (load, room)) in
            self.loads_with(trip, more).zip(fleet.room_by_product(kind)).enumerate()
        {
            by_product += (load - room).max(0);
            if problem.uses(Feature::Compartments) || problem.uses(Feature::Depots) {
                weight += i64::from(load) * i64::from(problem.terms.densities.at(product));
                carried |= u16::from(load > 0) << product;
            }
        }
        let mut overload = in_all.max(by_product);
        if problem.uses(Feature::Compartments) {
            (!problem.terms.clash(carried)).then_some(())?;
            if weight > truck.payload {
                let density = divide(weight, (slot.load + more.total).into()).max(1);
                overload = overload
                    .max(divide(weight - truck.payload, density).min(MAX_QUANTITY.into()) as Quantity + 1);
            }
        }
        (!self.instance.has_stocks() || terminals(problem, truck, carried).next().is_some()).then_some(())?;
        // A load that is a little too large must not look better than one that cannot be packed.
        Some(
            overload
                + if overload > 0 && fleet.class(kind).needs_packing { self.instance.misfit() } else { 0 },
        )
    }

    /// Works out a trip's overload, and whether it is too empty.
    #[inline]
    pub(super) fn check_cargo(&mut self, trip: u16) {
        let slot = *self.trip(trip);
        let (overload, fit) = match self.overload_on(slot.kind, trip, &Demand::NONE) {
            _ if slot.length == 0 => (0, Fit::Fits),
            Some(0) if slot.is(Flag::Fits) => (0, Fit::Fits),
            Some(0) if self.misplaced_stop(trip, slot.kind).is_none() => {
                (0, self.fit_on(slot.kind, trip, &Demand::NONE))
            }
            overload => (overload.unwrap_or(0), Fit::Never),
        };
        let overload = if overload == 0 && fit == Fit::Never { self.instance.misfit() } else { overload };
        self.trips.edit(trip, |slot| {
            slot.overload = overload;
            slot.set(Flag::Fits, fit == Fit::Fits);
            slot.set(Flag::TooEmpty, fit == Fit::TooEmpty);
        });
    }

    /// Notes that a trip which has just changed is known to fit, which saves packing it again.
    #[inline]
    pub fn note_fit(&mut self, trip: u16) {
        debug_assert!(self.trip(trip).is(Flag::Stale));
        self.trips.edit(trip, |slot| slot.set(Flag::Fits, true));
    }

    /// A stop that a kind of truck may not enter, or that is another truck's to make.
    #[inline]
    pub fn misplaced_stop(&self, trip: u16, kind: u16) -> Option<u16> {
        let (instance, problem) = (&self.instance, &self.instance.problem);
        if problem.barred_words == 0 && !problem.uses(Feature::OnTheRoad) {
            return None;
        }
        self.stops_of(trip).find(|&stop| {
            !problem.admits(stop, problem.truck(kind))
                || (instance.is_bound(stop) && !(self.stop(stop).is_first() && self.keeps(trip, stop)))
        })
    }

    /// Whether a trip is that of a truck which keeps this place as its next stop.
    pub fn keeps(&self, trip: u16, place: u16) -> bool {
        self.trip(trip).is(Flag::UnderWay)
            && self.truck(trip).start == Some(place)
            && self.truck(trip).keeps_next_stop
    }

    /// How a trip with one more stop goes into the compartments of a kind of truck, given that it is within the sums.
    #[inline]
    pub fn fit_on(&mut self, kind: u16, trip: u16, more: &Demand) -> Fit {
        let needs_packing =
            self.instance.fleet.class(kind).needs_packing || self.trip(trip).is(Flag::UnderWay);
        if needs_packing { self.pack(kind, trip, more) } else { Fit::Fits }
    }

    #[inline(never)]
    fn pack(&mut self, kind: u16, trip: u16, more: &Demand) -> Fit {
        let (problem, under_way) = (&self.instance.problem, self.trip(trip).is(Flag::UnderWay));
        let (truck, mut question) = (problem.truck(kind), Question::new(kind, under_way));
        let is_hurried = self.effort > ITERATION_EFFORT / 2;
        if truck.metered && (truck.min_fill == 0 || under_way || !problem.uses(Feature::Ranges)) {
            // Only the sums matter, so a long trip need not be walked.
            let mut sums = [0; MAX_PRODUCTS];
            for (product, (sum, load)) in sums.iter_mut().zip(self.loads_with(trip, more)).enumerate() {
                *sum = load;
                question.add(product, load, load);
            }
            let cargo = || Cargo::of_products(sums.iter().copied());
            return self.memo.fit(problem, question, (&mut self.effort, is_hurried), &cargo);
        }
        let orders = Orders { problem, rows: self.instance.rows, shares: self.shares };
        let stops =
            stops_from(self.stops, self.trip(trip).first).chain((more.place != 0).then_some(more.place));
        let mut lots = 0;
        for stop in stops.clone() {
            for line in orders.of(stop).lines() {
                question.add(line.product, line.least, line.most);
                lots += usize::from(line.least > 0);
            }
        }
        if !truck.metered && lots > truck.compartments().len() {
            return Fit::Never;
        }
        let cargo = || Cargo::required(&orders, truck.metered, stops.clone());
        self.memo.fit(problem, question, (&mut self.effort, is_hurried), &cargo)
    }

    /// Settles whether a trip of an earlier plan fits, however hard its packing is to find.
    pub fn pack_thoroughly(&mut self, trip: u16) {
        let slot = self.trip(trip);
        let fits = || {
            loading::fit(&self.orders(), self.truck(trip), slot.is(Flag::UnderWay), self.stops_of(trip))
                == Fit::Fits
        };
        if self.instance.problem.uses(Feature::Compartments)
            && self.misplaced_stop(trip, slot.kind).is_none()
            && fits()
        {
            self.note_fit(trip);
        }
    }
}
