//! Where trips float: moves of whole trips between trucks, and changes to the fleet.

use super::Iteration;
use super::dealing::Berth;
use crate::model::NO_KIND;
use crate::routes::Edit;
use crate::slices::Access;
use crate::slots::Flag;
use crate::tuning::{MOST_LOOSENED, TUNING};

/// A trip goes to a berth and, unless that is 0, the `other` trip comes back.
#[derive(Clone, Copy)]
struct Trade {
    trip: u16,
    there: Berth,
    other: u16,
    back: Berth,
}

impl Iteration<'_, '_> {
    /// Lets the changed trucks that are late give away or trade trips while that pays.
    pub(super) fn relieve_late_trucks(&mut self) {
        let (mut index, mut trades) = (0, 0);
        while let Some(truck) =
            self.routes.roster.changed_truck(index).filter(|_| trades < TUNING.most_trades)
        {
            if self.routes.roster.duty(truck).appraisal.lateness > 0 && self.relieve(truck) {
                trades += 1;
            } else {
                index += 1;
            }
        }
    }

    /// Makes the first trade of a truck's trips that lowers the cost, with lateness at its price.
    #[inline(never)]
    pub(super) fn relieve(&mut self, truck: u16) -> bool {
        let partners = self.random.rotation(self.routes.roster.trucks.into(), TUNING.trucks_considered);
        let changes_models = self.random.chance(TUNING.other_model_chance);
        let model = |iteration: &Self, truck: u16| {
            let kind = iteration.routes.roster.duty(truck).kind;
            (kind != NO_KIND).then(|| iteration.routes.instance.models.of(kind))
        };
        let mut trade = if self.routes.instance.rules.order_matters { self.reorder(truck) } else { None };
        for partner in partners.map(|index| index as u16 + 1).filter(|&partner| partner != truck) {
            if trade.is_some() || self.is_weary() {
                break;
            }
            if model(self, partner).is_some_and(|other| changes_models || Some(other) == model(self, truck)) {
                trade = self.find_trade(truck, partner);
            }
        }
        let Some(Trade { trip, there, other, back }) = trade.filter(|_| self.routes.can_undo_more()) else {
            return false;
        };
        let priced = |it: &Self, truck| it.terms().priced(it.routes.roster.duty(truck).appraisal);
        let both =
            |it: &Self| priced(it, truck) + if there.truck == truck { 0 } else { priced(it, there.truck) };
        let before = cfg!(debug_assertions).then(|| both(self));
        self.routes.undeal(other);
        self.move_to(trip, there, if other == 0 { truck } else { 0 });
        if other != 0 {
            self.move_to(other, back, 0);
        }
        self.routes.dismiss_if_idle(truck);
        debug_assert!(self.is_weary() || before == Some(both(self) - there.cost - back.cost));
        true
    }

    fn reorder(&mut self, truck: u16) -> Option<Trade> {
        let mut trip = self.first_movable(truck);
        while trip != 0 && !self.is_weary() {
            let guest = self.routes.guest(trip, self.routes.trip(trip).kind)?;
            let forecast = self.terms().forecast(self.routes, truck, trip, &guest);
            if let Some(there) = self.terms().best_place(self.routes, &forecast, &guest, 0) {
                return Some(Trade { trip, there, other: 0, back: Berth { cost: 0, ..there } });
            }
            trip = self.routes.trip(trip).after;
        }
        None
    }

    fn find_trade(&mut self, truck: u16, partner: u16) -> Option<Trade> {
        let (routes, duties) = (&*self.routes, [truck, partner].map(|it| self.routes.roster.duty(it)));
        let ((trips, spare), (partner_trips, partner_spare)) =
            (routes.workload(truck), routes.workload(partner));
        let has_vacancy = partner_trips < routes.instance.problem.truck(duties[1].kind).max_trips;
        let has_extra_trip = trips > routes.instance.problem.truck(duties[0].kind).max_trips;
        let lateness = duties.iter().map(|duty| i64::from(duty.appraisal.lateness)).sum::<i64>();
        let is_late = duties[0].appraisal.lateness > 0;
        let busy =
            |it: &Self, trip| if trip == 0 { 0 } else { i64::from(it.routes.roster.summary(trip).time.busy) };
        let mut trip = self.first_movable(truck);
        while trip != 0 && !self.is_weary() {
            let mut other = 0;
            loop {
                let shift = busy(self, trip) - busy(self, other);
                let least_lateness = (-spare - shift).max(0) + (shift - partner_spare).max(0);
                let may_pay = if other == 0 { has_vacancy } else { !has_extra_trip || partner_trips < trips };
                if may_pay
                    && (!is_late || least_lateness < lateness)
                    && let Some(trade) = self.try_trade((trip, truck), (other, partner))
                {
                    return Some(trade);
                }
                other = if other == 0 { self.first_movable(partner) } else { self.routes.trip(other).after };
                if other == 0 || self.is_weary() {
                    break;
                }
            }
            self.routes.effort += 1 + u32::from(partner_trips / 4);
            trip = self.routes.trip(trip).after;
        }
        None
    }

    #[inline(never)]
    fn try_trade(&mut self, (trip, truck): (u16, u16), (other, partner): (u16, u16)) -> Option<Trade> {
        let (terms, routes) = (self.terms(), &mut *self.routes);
        let [own, theirs] = [truck, partner].map(|it| routes.instance.models.of(routes.roster.duty(it).kind));
        let guest = routes.guest(trip, theirs)?;
        let outward = terms.forecast(routes, partner, other, &guest);
        let least_there = outward.least_rise();
        let back = if other == 0 {
            let cost =
                terms.rise_or_dismissal(routes, truck, &Edit { without: trip, ..routes.day_of(truck) })?;
            Berth { cost, truck, kind: 0, before: 0 }
        } else {
            let guest = routes.guest(other, own)?;
            let inward = terms.forecast(routes, truck, trip, &guest);
            terms.best_place(routes, &inward, &guest, -least_there)?
        };
        let there = terms.best_place(routes, &outward, &guest, -back.cost)?;
        Some(Trade { trip, there, other, back })
    }

    fn first_movable(&self, truck: u16) -> u16 {
        self.routes.trips_of(truck).find(|&trip| !self.routes.trip(trip).is(Flag::UnderWay)).unwrap_or(0)
    }

    /// Now and then, before ruin: moves whole trips around a station's truck. True if that is all that the
    /// iteration does.
    pub(super) fn reshuffle(&mut self, station: u16) -> bool {
        let trip = self.routes.stop(station).trip;
        let truck = self.routes.trip(trip).truck;
        if truck == 0 || !self.random.chance(TUNING.reshuffle_chance) {
            return false;
        }
        if self.random.chance(TUNING.dismissal_chance) {
            self.dismiss(truck);
        } else if self.routes.trip(trip).is(Flag::UnderWay) || self.random.chance(TUNING.relieve_chance) {
            self.relieve(truck);
        } else {
            self.routes.loosen(trip);
        }
        self.waiting_count == 0 && self.random.chance(TUNING.only_reshuffle_chance)
    }

    /// Leaves a truck's trips to the others, or to a spare truck of another kind.
    fn dismiss(&mut self, truck: u16) {
        let kind = self.random.below(self.routes.instance.kinds()) as u16;
        let is_replaced =
            self.hires && self.routes.spare.at(kind) > 0 && kind != self.routes.roster.duty(truck).kind;
        if usize::from(self.routes.workload(truck).0) > MOST_LOOSENED {
            return;
        }
        while self.first_movable(truck) != 0 {
            self.routes.loosen(self.first_movable(truck));
        }
        self.routes.dismiss_if_idle(truck);
        if is_replaced && self.routes.can_hire() {
            self.routes.hire(kind);
        }
    }
}
