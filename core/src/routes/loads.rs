//! What a trip carries, and whether a truck can carry it. Sums answer most questions; packing the rest.

use super::Routes;
use crate::day;
use crate::loading::{self, Cargo, Fit, Question};
use crate::model::{MAX_QUANTITY, Quantity, Station};
use crate::slices::Access;
use crate::slots::Flag;

impl Routes<'_> {
    /// Whether a trip's sums stay clear of overflow with one more order, however overloaded it is.
    #[inline]
    pub fn can_count(&self, trip: u16, station: u16) -> bool {
        self.loads.at(trip) + self.instance.problem.station(station).total <= 2 * MAX_QUANTITY
    }

    /// By how much a trip, with one more order, would pass the limits of a kind. Trip 0 is an empty one.
    #[inline]
    pub fn excess_on(&self, kind: u16, trip: u16, more: Option<&Station>) -> Quantity {
        let (limits, more) = (self.instance.limits(kind), more.unwrap_or(const { &Station::new() }));
        let in_all = self.loads.at(trip) + more.total - limits.volume;
        let mut by_product = 0;
        if limits.by_product.len() > 1 {
            for ((load, order), limit) in
                self.product_loads_of(trip).iter().zip(&more.least).zip(limits.by_product)
            {
                by_product += (load + order - limit).max(0);
            }
        }
        let overtime = if self.instance.rules.sums_time { self.overtime_on(kind, trip) } else { 0 };
        if self.trip(trip).is(Flag::UnderWay) { 0 } else { in_all.max(by_product).max(0) + overtime }
    }

    /// How a trip, with station `more` unless that is 0, goes on a kind of truck. Where sums decide,
    /// overload is left to `excess_on`.
    #[inline]
    pub fn fit_on(&mut self, kind: u16, trip: u16, more: u16) -> Fit {
        let (problem, slot) = (&self.instance.problem, self.trip(trip));
        let (truck, order, under_way) = (problem.truck(kind), problem.station(more), slot.is(Flag::UnderWay));
        if slot.length + u16::from(more != 0) > truck.max_stops {
            return Fit::Never;
        }
        if under_way {
            return self.pack(kind, trip, more);
        }
        if (truck.payload < i64::MAX || self.instance.rules.clashes || self.instance.rules.stocks)
            && !self.is_safe_to_carry(kind, trip, order)
        {
            return Fit::Never;
        }
        if self.instance.limits(kind).are_exact {
            Fit::Fits
        } else if self.excess_on(kind, trip, Some(order)) > 0 {
            Fit::Never
        } else {
            self.pack(kind, trip, more)
        }
    }

    fn is_safe_to_carry(&self, kind: u16, trip: u16, more: &Station) -> bool {
        let problem = &self.instance.problem;
        let (mut weight, mut carried) = (0, 0);
        for (product, (load, order)) in self.product_loads_of(trip).iter().zip(&more.least).enumerate() {
            weight += i64::from(load + order) * i64::from(problem.terms.densities.at(product));
            carried |= u16::from(load + order > 0) << product;
        }
        let (truck, rules) = (problem.truck(kind), self.instance.rules);
        weight <= truck.payload
            && !(rules.clashes && problem.terms.clash(carried))
            && (!rules.stocks || day::terminals(problem, truck, carried).next().is_some())
    }

    /// The products of a trip, where its depot depends on them.
    #[inline]
    pub fn products_of(&self, trip: u16) -> u16 {
        if !self.instance.rules.stocks {
            return 0;
        }
        (0..)
            .zip(self.product_loads_of(trip))
            .fold(0, |all, (product, &load)| all | u16::from(load > 0) << product)
    }

    #[inline(never)]
    fn pack(&mut self, kind: u16, trip: u16, more: u16) -> Fit {
        if more == 0 && self.trip(trip).is(Flag::Packed) && self.trip(trip).kind == kind {
            return Fit::Fits;
        }
        let (problem, under_way) = (&self.instance.problem, self.trip(trip).is(Flag::UnderWay));
        let (truck, mut question) = (problem.truck(kind), Question::new(kind, under_way));
        let (slots, first) = (&*self.stops, self.trip(trip).first);
        let stops = super::follow(first, |station| slots.at(station).next).chain((more != 0).then_some(more));
        if truck.metered && (truck.min_fill == 0 || under_way || !self.instance.rules.ranges) {
            // Only the sums matter, so a long trip need not be walked.
            let loads = self.product_loads.span(usize::from(trip) * problem.products, problem.products);
            let sums = loads.iter().zip(&problem.station(more).least).map(|(load, order)| load + order);
            sums.clone().enumerate().for_each(|(product, sum)| question.add(product, sum, sum));
            return self.memo.fit(problem, question, &mut self.effort, &|| Cargo::of_products(sums.clone()));
        }
        let mut lots = 0;
        for station in stops.clone() {
            for line in problem.station(station).lines() {
                question.add(line.product, line.least, line.most);
                lots += usize::from(line.least > 0);
            }
        }
        if !truck.metered && lots > truck.compartments().len() {
            return Fit::Never;
        }
        self.memo.fit(problem, question, &mut self.effort, &|| {
            Cargo::required(problem, truck.metered, stops.clone())
        })
    }

    /// Settles whether a trip's orders go into its compartments, whatever that takes.
    pub fn pack_thoroughly(&mut self, trip: u16) {
        let under_way = self.trip(trip).is(Flag::UnderWay);
        let fit = loading::fit(&self.instance.problem, self.truck(trip), under_way, self.stops_of(trip));
        self.trips.edit(trip, |slot| slot.set(Flag::Packed, fit == Fit::Fits));
    }

    #[inline(always)]
    fn product_loads_of(&self, trip: u16) -> &[Quantity] {
        let products = self.instance.problem.products;
        self.product_loads.span(usize::from(trip) * products, products)
    }

    #[inline]
    pub(super) fn add_product_loads(&mut self, trip: u16, order: &Station, sign: i32) {
        let (products, slot) = (self.instance.problem.products, self.trip(trip));
        let (limits, under_way, mut by_product) =
            (self.instance.limits(slot.kind), slot.is(Flag::UnderWay), 0);
        let loads = self.product_loads.span_mut(usize::from(trip) * products, products);
        // Over a fixed range the loop is unrolled, where it would be vectorised for lengths that never occur.
        for (product, quantity) in order.least.iter().enumerate() {
            let (Some(load), Some(limit)) = (loads.get_mut(product), limits.by_product.get(product)) else {
                break;
            };
            *load += sign * quantity;
            by_product += (*load - limit).max(0);
        }
        self.set_excess(
            trip,
            if under_way { 0 } else { by_product.max(self.loads.at(trip) - limits.volume) },
        );
    }

    #[inline(always)]
    pub(super) fn set_excess(&mut self, trip: u16, excess: Quantity) {
        self.excess += i64::from(excess - self.trip(trip).excess);
        self.overloaded += i32::from(excess > 0) - i32::from(self.trip(trip).excess > 0);
        self.trips.edit(trip, |slot| slot.excess = excess);
    }
}
