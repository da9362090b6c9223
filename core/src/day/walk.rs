//! The best way through a day: which window each stop takes, and where the driver rests.
//!
//! It is a labelling algorithm. Stop by stop it keeps each label, a way to get there, that no other dominates.

use heapless::Vec;

use super::{DurationSegment, Evaluation, Mileage, least_delivery, may_pump_more};
use crate::loading::Stops;
use crate::model::{Feature, MAX_WINDOWS, NEVER, NO_ROAD, Orders, Problem, Quantity, Station, Time, Truck};

/// Days with a break or two need three or four.
const MOST_LABELS: usize = if Feature::Drivers.is_built() || Feature::Windows.is_built() { 16 } else { 1 };

/// When a break is taken at a stop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rest {
    None,
    OnArrival,
    AfterDelivery,
}

impl Rest {
    /// After a delivery that takes no time, a break must still be seen not to begin on arrival.
    pub fn pause_after(delivery: Time) -> Time {
        (delivery == 0).into()
    }
}

/// What is chosen for a stop and, if it is a trip's first, for the loading before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Choice(pub u8);

impl Choice {
    // A choice is the sum of its stop's window and some of these.
    const DEPOT_WINDOW: u8 = MAX_WINDOWS as u8;
    const RESTS_FIRST: u8 = Self::DEPOT_WINDOW * MAX_WINDOWS as u8;
    const RESTS_ON_ARRIVAL: u8 = 2 * Self::RESTS_FIRST;
    const RESTS_AFTER_DELIVERY: u8 = 2 * Self::RESTS_ON_ARRIVAL;

    /// Whether a break comes before the loading or, on the road, before setting out.
    pub fn rests_first(self) -> bool {
        Feature::Drivers.is_built() && self.0 % Self::RESTS_ON_ARRIVAL >= Self::RESTS_FIRST
    }

    pub fn window(self) -> usize {
        usize::from(self.0 % Self::DEPOT_WINDOW)
    }

    pub fn depot_window(self) -> usize {
        usize::from(self.0 % Self::RESTS_FIRST / Self::DEPOT_WINDOW)
    }

    pub fn rest(self) -> Rest {
        match if Feature::Drivers.is_built() { self.0 / Self::RESTS_ON_ARRIVAL } else { 0 } {
            0 => Rest::None,
            1 => Rest::OnArrival,
            _ => Rest::AfterDelivery,
        }
    }
}

/// The choices of the steps that a walk records.
pub(crate) type Choices = [Choice; Walk::RECORDED];

#[derive(Debug, Clone, Copy)]
struct Label {
    day: DurationSegment,
    /// The driving since the last break.
    at_the_wheel: Time,
    /// Where work is limited: the least time since the last break, and the latest that the break can have ended.
    worked: Time,
    resumes_by: Time,
    choices: Choices,
}

impl Label {
    #[inline]
    fn dominates(&self, other: &Self) -> bool {
        (self.day.ready <= other.day.ready)
            & (self.day.busy <= other.day.busy)
            & (self.day.latest >= other.day.latest)
            & (self.at_the_wheel <= other.at_the_wheel)
            & (!Feature::Drivers.is_built()
                || (self.worked <= other.worked) & (self.resumes_by >= other.resumes_by))
    }
}

/// A day under way. Its steps are its start, and then its stops.
pub(crate) struct Walk<'a> {
    problem: &'a Problem<'a>,
    truck: &'a Truck,
    /// All are equally late, and at `place`.
    labels: Vec<Label, MOST_LABELS>,
    place: u16,
    mileage: Mileage,
    /// The depot to load at before the next stop.
    depot: Option<u8>,
    step: usize,
    first_recorded: usize,
    /// Whether some leg has no road.
    pub lacks_road: bool,
    /// How many labels have been tried.
    pub effort: u32,
}

impl<'a> Walk<'a> {
    /// The steps whose choices one walk remembers. A longer day is walked again for the next so many.
    pub const RECORDED: usize = 8;

    pub fn new(problem: &'a Problem<'a>, truck: &'a Truck, first_recorded: usize) -> Self {
        let mut walk = Self {
            problem,
            truck,
            labels: Vec::new(),
            place: problem.first_place(truck),
            mileage: Mileage::default(),
            depot: None,
            step: 0,
            first_recorded,
            lacks_road: false,
            effort: 0,
        };
        let (day, at_the_wheel) =
            (DurationSegment::shift_start(truck), if truck.break_after < NEVER { truck.driven } else { 0 });
        let mut label =
            Label { day, at_the_wheel, worked: 0, resumes_by: NEVER, choices: Choices::default() };
        if truck.limits_work() {
            (label.worked, label.resumes_by) = (truck.worked, DurationSegment::work_so_far(truck).latest);
            label.day.warp = (truck.worked - truck.break_after_work).max(0);
        }
        walk.keep(label, 0);
        if let Some(rested) = walk.rested(label) {
            walk.keep(rested, Choice::RESTS_FIRST);
        }
        walk
    }

    /// Makes a trip with the least that it can deliver. Without a `depot` it is under way.
    #[inline]
    pub fn trip(&mut self, orders: &Orders, depot: Option<u8>, stops: impl Stops) {
        let (truck, under_way, mut effort) = (self.truck, depot.is_none(), 0);
        self.depot = depot;
        let is_forced = may_pump_more(self.problem, truck, under_way)
            && stops.clone().any(|stop| orders.of(stop).has_range());
        let mut deliver = |station, quantities: &[Quantity]| self.call(station, quantities.iter().sum());
        if !is_forced
            || least_delivery(orders, (truck, under_way), stops.clone(), &mut effort, &mut deliver).is_none()
        {
            self.unpacked_trip(orders, depot, stops);
        }
        self.effort = self.effort.saturating_add(effort / 2);
    }

    /// Makes a trip with the least that is ordered, whatever its compartments would force on top.
    pub fn unpacked_trip(&mut self, orders: &Orders, depot: Option<u8>, stops: impl Stops) {
        self.depot = depot;
        stops.for_each(|station| self.call(station, orders.total(station)));
    }

    /// Loads at a depot on the way to the next call.
    pub fn load(&mut self, depot: u8) {
        self.depot = Some(depot);
    }

    #[inline(never)]
    pub fn call(&mut self, station: u16, quantity: Quantity) {
        let busy = self.problem.station(station).time_to_serve(self.truck, quantity);
        let earlier = core::mem::take(&mut self.labels);
        (self.step, self.mileage.has_stops) = (self.step + 1, true);
        let loading =
            self.depot.take().map(|depot| (self.drive_to(self.problem.terms.depot(depot).place), depot));
        let drive = self.drive_to(station);
        for &label in &earlier {
            let Some((approach, depot)) = loading else {
                self.serve(self.driven(label, drive), station, busy, 0);
                continue;
            };
            let (arrived, terminal) = (self.driven(label, approach), self.problem.terminal(depot));
            for (label, choice) in [(Some(arrived), 0), (self.rested(arrived), Choice::RESTS_FIRST)] {
                let Some(label) = label else { continue };
                let windows =
                    if self.problem.has_depot_hours() { terminal } else { const { &Station::new() } };
                for (index, window) in (0..).zip(windows.windows()) {
                    let loaded = self.then(
                        label,
                        0,
                        DurationSegment::service(window, self.problem.loading_time(depot)),
                    );
                    self.serve(
                        self.driven(loaded, drive),
                        station,
                        busy,
                        choice + index * Choice::DEPOT_WINDOW,
                    );
                }
            }
        }
    }

    /// The least late way home, then the cheapest, then the shortest.
    #[inline(never)]
    pub fn finish(&mut self) -> (Evaluation, Choices) {
        let (drive, mut best, mut lowest) =
            (self.drive_to(self.problem.home(self.truck)), Default::default(), (Time::MAX, 0, 0));
        for label in self.labels.iter().map(|&label| self.driven(label, drive)) {
            let day = self.mileage.close(self.truck, label.day, 0);
            // A truck that only drives home is excused, but its driver still takes a break that is due.
            let rank = (if self.step > 0 { day.lateness } else { label.day.warp }, day.cost, day.worked);
            if rank < lowest {
                (lowest, best) = (rank, (day, label.choices));
            }
        }
        best
    }

    /// Moves on to a place, and returns the time that takes.
    fn drive_to(&mut self, place: u16) -> Time {
        let [distance, time] = self.problem.leg(core::mem::replace(&mut self.place, place), place);
        self.lacks_road |= distance == NO_ROAD;
        self.mileage.add(distance.into(), time);
        time
    }

    /// Driving for too long without a break counts as lateness.
    #[inline]
    fn driven(&self, mut label: Label, time: Time) -> Label {
        if Feature::Drivers.is_built() && self.truck.break_after < NEVER {
            label.at_the_wheel = (label.at_the_wheel + time).min(NEVER);
            label.day.warp += (label.at_the_wheel - self.truck.break_after).max(0).min(time);
        }
        self.then(label, time, DurationSegment::EMPTY)
    }

    /// A drive, and then `next`. Working for too long without a break counts as lateness.
    #[inline]
    fn then(&self, label: Label, drive: Time, next: DurationSegment) -> Label {
        let day = label.day.then(drive, next);
        if self.truck.limits_work() { self.at_work(label, day, drive, next) } else { Label { day, ..label } }
    }

    /// A break may last longer than it must, so the work after it begins as late as saves waiting. That changes no later
    /// time, and leaves only the least length of the work to be checked.
    #[inline(never)]
    fn at_work(&self, label: Label, mut day: DurationSegment, drive: Time, next: DurationSegment) -> Label {
        let work =
            DurationSegment { busy: label.worked, ready: label.day.ready, latest: label.resumes_by, warp: 0 };
        let work = work.then(drive, next);
        let worked = work.duration().min(NEVER);
        day.warp = (day.warp + (worked - self.truck.break_after_work.max(label.worked)).max(0)).min(NEVER);
        Label { day, worked, resumes_by: work.latest, ..label }
    }

    #[inline]
    fn rested(&self, label: Label) -> Option<Label> {
        if !Feature::Drivers.is_built() || label.at_the_wheel | label.worked == 0 {
            return None;
        }
        let day = label.day.then(0, DurationSegment::lasting(self.truck.break_time));
        Some(Label { day, at_the_wheel: 0, worked: 0, resumes_by: NEVER, ..label })
    }

    #[inline(never)]
    fn serve(&mut self, arrived: Label, station: u16, busy: Time, choice: u8) {
        if !self.problem.is_timed() {
            return self.keep(arrived, choice);
        }
        let rested = self.rested(arrived);
        for (index, window) in (0..).zip(self.problem.station(station).windows()) {
            let (service, choice) = (DurationSegment::service(window, busy), choice + index);
            let served = self.then(arrived, 0, service);
            self.keep(served, choice);
            if let Some(rested) = rested {
                if let Some(label) =
                    self.rested(self.then(served, Rest::pause_after(busy), DurationSegment::EMPTY))
                {
                    self.keep(label, choice + Choice::RESTS_AFTER_DELIVERY);
                }
                self.keep(self.then(rested, 0, service), choice + Choice::RESTS_ON_ARRIVAL);
            }
        }
    }

    #[inline(never)]
    fn keep(&mut self, mut label: Label, choice: u8) {
        self.effort += 1;
        match self.labels.first().map(|first| label.day.warp.cmp(&first.day.warp)) {
            Some(core::cmp::Ordering::Greater) => return,
            Some(core::cmp::Ordering::Less) => self.labels.clear(),
            _ => {}
        }
        label.day.busy = label.day.duration();
        if self.labels.iter().any(|other| other.dominates(&label)) {
            return;
        }
        if let Some(slot) = label.choices.get_mut(self.step.wrapping_sub(self.first_recorded)) {
            *slot = Choice(choice);
        }
        let (mut kept, rivals) = (0, if MOST_LABELS > 1 { self.labels.len() } else { 0 });
        for index in 0..rivals {
            if let Some(other) = self.labels.get(index).copied().filter(|other| !label.dominates(other))
                && let Some(slot) = self.labels.get_mut(kept)
            {
                (*slot, kept) = (other, kept + 1);
            }
        }
        self.labels.truncate(kept);
        if self.labels.push(label).is_err() {
            let burden = |it: &Label| i64::from(it.day.ready) + i64::from(it.at_the_wheel.max(it.worked) / 4);
            let worst = self.labels.iter_mut().max_by_key(|it| burden(it));
            worst.filter(|worst| burden(worst) > burden(&label)).into_iter().for_each(|worst| *worst = label);
        }
    }
}
