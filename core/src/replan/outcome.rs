//! What a replan reports, and what can be read back from the problem that remains.

use super::{Event, OnBoard};
use crate::model::{
    Cost, DEPOT, MAX_COST, MAX_PRODUCTS, NO_ROAD, Problem, Quantity, Station, Terms, Time, Truck, TruckId,
};
use crate::support::slices::divide;

/// What has become of one truck.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Successor {
    /// Its kind in the old plan.
    pub kind: u16,
    /// Its number in the old plan.
    pub number: u16,
    /// The kind that it now has to itself; `u16::MAX`, which no kind has, if it is dropped.
    pub new_kind: u16,
    /// Whether it is out of service, or at home with no trip or no time left.
    pub is_dropped: bool,
    /// Where it is, if it is on the road.
    pub start: Option<u16>,
    /// What it holds.
    pub on_board: OnBoard,
    /// When it is free, and when it must be back.
    pub shift: (Time, Time),
    /// The working time that it has left.
    pub max_time: Time,
    /// The trips that it has left, the one under way included.
    pub max_trips: u16,
    /// Whether its fixed cost is spent.
    pub is_paid_for: bool,
    /// A stop that the plan has it gone from, but that is not reported delivered. It is taken to be there.
    pub overdue_at: Option<u16>,
}

/// The new lengths of the slices that a replan has changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Remainder {
    /// Of `trucks`.
    pub kinds: usize,
    /// The trucks that follow those in `trucks`, and have left the day. See [`Dispatch::with_parked`](super::Dispatch::with_parked).
    pub parked: usize,
    /// Of `plan`.
    pub entries: usize,
}

/// All of a [`Truck`] that a replan changes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Progress {
    /// Where it is, if it is on the road.
    pub start: Option<u16>,
    /// Whether it [keeps](Truck::keeping_next_stop) the stop there.
    pub keeps_next_stop: bool,
    /// What it holds.
    pub on_board: OnBoard,
    /// When it is free, and when it must be back.
    pub shift: (Time, Time),
    /// The working time that it has left.
    pub max_time: Time,
    /// The trips that it has left, the one under way included.
    pub max_trips: u16,
    /// The driving that it has left.
    pub max_driving: Time,
    /// Its driving since the last break.
    pub driven: Time,
    /// Its work since the last break, where that is limited.
    pub worked: Time,
    /// The working time that it has left before overtime.
    pub overtime_after: Time,
    /// Whether its fixed cost is spent.
    pub is_paid_for: bool,
}

impl Successor {
    pub(super) fn of(left: &Truck, kind: u16, number: u16, new_kind: u16) -> Self {
        let Progress { start, on_board, shift, max_time, max_trips, is_paid_for, .. } = left.progress();
        Self {
            kind,
            number,
            new_kind: if left.count == 0 { u16::MAX } else { new_kind },
            is_dropped: left.count == 0,
            start,
            on_board,
            shift,
            max_time,
            max_trips,
            is_paid_for,
            overdue_at: None,
        }
    }
}

impl Truck {
    /// Where it stands in its day.
    pub fn progress(&self) -> Progress {
        Progress {
            start: self.start,
            keeps_next_stop: self.keeps_next_stop,
            on_board: self.tanks.map(|tank| (tank.held_product, tank.held)),
            shift: (self.shift_start, self.shift_end),
            max_time: self.max_time,
            max_trips: self.max_trips,
            max_driving: self.max_driving,
            driven: self.driven,
            worked: self.worked,
            overtime_after: self.overtime_after,
            is_paid_for: self.fixed_cost == 0,
        }
    }
}

impl Station {
    /// The product, the least and the most of each tank that it orders for, by product.
    pub fn tanks(&self) -> impl Iterator<Item = (usize, Quantity, Quantity)> + Clone {
        self.ordered_lines().map(|line| (line.product, line.least, line.most))
    }

    /// The order that these [parts](Self::as_further_part) make together.
    pub fn whole(parts: &[Self]) -> Self {
        crate::model::whole_order(parts)
    }

    /// When each of its windows opens and closes.
    pub fn opening_times(&self) -> impl Iterator<Item = (Time, Time)> + Clone {
        self.windows()
    }
}

impl Terms {
    /// An [`Event::Allocated`] for each allocation that the depots among these places have left. A journal keeps them
    /// after each replan.
    pub fn allocations<'a>(&'a self, places: &'a [Station]) -> impl Iterator<Item = Event> + Clone {
        (0..usize::from(self.depot_count) * MAX_PRODUCTS).filter_map(|index| {
            let (depot, product) = ((index / MAX_PRODUCTS) as u8, index % MAX_PRODUCTS);
            let quantity = places.get(usize::from(self.depot(depot).place))?.allocation(product)?;
            Some(Event::Allocated { depot, product: product as u8, quantity })
        })
    }

    /// A bit for each product that a depot can load.
    pub fn stock(&self, depot: u8) -> u16 {
        self.depots().get(usize::from(depot)).map_or(0, |depot| depot.stock)
    }
}

impl Problem<'_> {
    /// A [change cost](Terms::with_change_cost) that is worth a telephone call, whatever the units: what
    /// the dearest truck costs over a quarter of the mean drive from depot 0 to a station that is due.
    pub fn usual_change_cost(&self) -> Cost {
        let (mut distance, mut time, mut quarters) = (0, 0, 0);
        for station in self.due().filter(|&station| self.travel.distance(DEPOT, station) != NO_ROAD) {
            distance += i64::from(self.travel.distance(DEPOT, station));
            time += i64::from(self.travel.duration(DEPOT, station));
            quarters += 4;
        }
        let cost = |truck: &Truck| {
            let unhurried = Truck { overtime_wage: 0, ..*truck };
            i64::from(truck.rate) * divide(distance, quarters)
                + unhurried.wages(divide(time, quarters) as Time)
        };
        self.trucks.iter().map(cost).fold(1, Cost::max).min(MAX_COST)
    }
}

impl TruckId {
    /// The kind and the number by which events name this truck now, in a fleet with its parked trucks.
    pub fn among(self, trucks: &[Truck]) -> Option<(u16, u16)> {
        (0..).zip(trucks).find_map(|(kind, truck)| {
            let first = truck.id(kind, 1);
            let index = self.number.checked_sub(first.number).filter(|_| first.kind == self.kind)?;
            (index < truck.members()).then(|| (kind, index + 1))
        })
    }
}
