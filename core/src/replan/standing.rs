//! Where a truck stands in its day, and what that leaves of its limits.

use super::OnBoard;
use crate::model::{
    Duty, Leeway, NEVER, NO_KIND, NO_ROAD, Past, Station, Terms, Time, Travel, Truck, TruckId, parts,
};
use crate::support::slices::Access;

/// Where a truck stood when a plan was made, and what it had done by then. A journal keeps these with the plan, for
/// [`Dispatch::resume`](super::Dispatch::resume).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Standing {
    /// Which truck. For the [spare](Duty::Spare) ones of a kind, the number is the last that has been given out, and
    /// 0 once their hours are over.
    pub truck: TruckId,
    /// Whether it can still work.
    pub duty: Duty,
    /// Where it is, if it is on the road.
    pub place: Option<u16>,
    /// Whether it [keeps](Truck::keeping_next_stop) the stop there.
    pub keeps_next_stop: bool,
    /// When it is free there. At a delivery that has begun, this is when that began.
    pub free: Time,
    /// When that delivery ends, if it is running late. The truck then finishes it, whatever its limits say.
    pub delivers_until: Option<Time>,
    /// What it holds.
    pub on_board: OnBoard,
    /// When its working day began, if it has.
    pub began: Option<Time>,
    /// The trips that it has loaded.
    pub loadings: u16,
    /// All its driving.
    pub driving: Time,
    /// Its driving since the last break.
    pub driven: Time,
    /// Its work since the last break, where that is limited.
    pub worked: Time,
    /// Whether a person has locked its day.
    pub is_locked: bool,
}

impl Standing {
    /// Whether the truck is still a part of the fleet.
    pub fn is_in_service(&self) -> bool {
        matches!(self.duty, Duty::Working | Duty::Spare)
    }

    pub(super) fn is_well_formed(&self, places: usize) -> bool {
        let times = [
            self.free,
            self.driving,
            self.driven,
            self.worked,
            self.began.unwrap_or(0),
            self.delivers_until.unwrap_or(0),
        ];
        times.iter().all(|time| (0..=NEVER).contains(time))
            && self.place.is_none_or(|it| usize::from(it) < places)
    }
}

impl Truck {
    /// The lasting name of the truck that a plan calls by this one's `kind` and a `number`.
    pub fn id(&self, kind: u16, number: u16) -> TruckId {
        let origin = self.past.origin;
        match self.past.duty {
            _ if origin.kind == NO_KIND => TruckId { kind, number },
            Duty::Spare => TruckId { number: origin.number.saturating_add(number), ..origin },
            _ => origin,
        }
    }

    /// Where a truck stands that a replan has left.
    pub fn standing(&self) -> Standing {
        let Past { origin, duty, leeway, loadings, driving, began, delivers_until } = self.past;
        Standing {
            truck: origin,
            duty,
            place: self.start,
            keeps_next_stop: self.keeps_next_stop,
            free: self.shift_start,
            delivers_until: Some(delivers_until).filter(|&time| time >= 0),
            on_board: self.tanks.map(|tank| (tank.held_product, tank.held)),
            began: Some(began).filter(|&time| time >= 0),
            loadings,
            driving,
            driven: self.driven,
            worked: self.worked,
            is_locked: leeway == Leeway::Locked,
        }
    }

    /// This truck as a kind of its own, with what it has left of its day once it has come to a later standing.
    #[inline(never)]
    pub(super) fn brought_to(&self, standing: &Standing) -> Self {
        let Standing { truck: origin, duty, place, free, began, loadings, driving, .. } = *standing;
        let worked =
            began.map_or(0, |began| free - if self.past.began < 0 { began } else { self.shift_start });
        let less =
            |limit: Time, used: Time| if limit == NEVER { NEVER } else { (limit - used).clamp(0, NEVER - 1) };
        let loadings_left = self.loadings().saturating_sub(loadings.saturating_sub(self.past.loadings));
        let mut left = Self {
            count: match duty {
                Duty::Working => 1,
                Duty::Spare => Self::UNLIMITED,
                Duty::Finished | Duty::Down => 0,
            },
            past: Past {
                origin,
                duty,
                leeway: if standing.is_locked { Leeway::Locked } else { Leeway::Free },
                loadings,
                driving,
                began: began.unwrap_or(-1),
                delivers_until: standing.delivers_until.unwrap_or(-1),
            },
            start: place,
            keeps_next_stop: standing.keeps_next_stop,
            shift_start: free,
            max_time: less(self.max_time, worked),
            max_trips: loadings_left.saturating_add(place.is_some().into()),
            driven: standing.driven,
            worked: standing.worked,
            max_driving: less(self.max_driving, driving - self.past.driving),
            overtime_after: less(self.overtime_after, worked),
            fixed_cost: if began.is_some() { 0 } else { self.fixed_cost },
            // What a day does not use up.
            tanks: self.tanks,
            tank_count: self.tank_count,
            capacity: self.capacity,
            payload: self.payload,
            metered: self.metered,
            min_fill: self.min_fill,
            max_stops: self.max_stops,
            shift_end: self.shift_end,
            pump_quantity: self.pump_quantity,
            pump_time: self.pump_time,
            rate: self.rate,
            access_class: self.access_class,
            break_after: self.break_after,
            break_time: self.break_time,
            break_after_work: self.break_after_work,
            vehicle: self.vehicle,
            wage: self.wage,
            overtime_wage: self.overtime_wage,
            home: self.home,
            loads_at: self.loads_at,
        };
        for (tank, (product, quantity)) in left.tanks.iter_mut().zip(standing.on_board) {
            *tank = tank.holding(if quantity > 0 { product } else { 0 }, quantity.min(tank.capacity));
        }
        // Waiting at home uses up the working day too.
        if place.is_none() && began.is_some() && left.max_time < NEVER {
            left.shift_end = left.shift_end.min(free + left.max_time);
        }
        // However late it is, a truck on the road must get home.
        Self { shift_end: left.shift_end.max(free), ..left }
    }

    /// Stretches the window and the limits that a late delivery would break, so that the truck can finish it and drive home.
    #[inline(never)]
    pub(super) fn allow_late_delivery(&mut self, places: &mut [Station], travel: &Travel, terms: &Terms) {
        let Some(place) = self.start.filter(|_| self.past.delivers_until >= 0) else { return };
        let (begins, home) = (self.shift_start, terms.depot(self.home).place);
        for part in parts(places, place) {
            places.edit(part, |station| {
                if !station.windows().any(|(open, close)| (open..=close).contains(&begins)) {
                    *station = station.with_window(station.open.min(begins), station.close.max(begins));
                }
            });
        }
        let drive = if travel.distance(place, home) == NO_ROAD { 0 } else { travel.duration(place, home) };
        let rest =
            Self { worked: self.worked + self.past.delivers_until - begins, ..*self }.rest_before(drive);
        let back = (self.past.delivers_until + rest + drive).min(NEVER);
        self.shift_end = self.shift_end.max(back);
        self.max_time = self.max_time.max(back - begins);
        self.max_driving = self.max_driving.max(drive);
    }
}
