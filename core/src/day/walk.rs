//! The best way through a day: where each trip loads, which window each stop takes, and where the
//! driver rests. It keeps, stop by stop, every way that no other beats in all respects.

use heapless::Vec;

use super::{Appraisal, Tally, terminals};
use crate::model::{NEVER, NO_ROAD, Problem, Quantity, Time, Truck};
use crate::segment::DurationSegment;

/// Days with a break or two and a few depots need three or four.
const MOST_WAYS: usize = 16;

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
pub(crate) struct Choice(pub u16);

impl Choice {
    const RESTS_FIRST: u16 = 1 << 5;

    pub fn depot(self) -> u8 {
        self.0 as u8 & 31
    }

    /// Whether a break comes before the loading or, on the road, before setting out.
    pub fn rests_first(self) -> bool {
        self.0 & Self::RESTS_FIRST != 0
    }

    pub fn window(self) -> usize {
        usize::from(self.0 >> 6 & 7)
    }

    pub fn rest(self) -> Rest {
        match self.0 >> 9 {
            0 => Rest::None,
            1 => Rest::OnArrival,
            _ => Rest::AfterDelivery,
        }
    }
}

#[derive(Debug, Clone, Copy)]
struct Way {
    tally: Tally,
    /// The driving since the last break.
    spell: Time,
    /// Those of the steps that are being recorded.
    choices: [Choice; Walk::RECORDED],
}

impl Way {
    #[inline]
    fn beats(&self, other: &Self) -> bool {
        let (own, others) = (&self.tally, &other.tally);
        (own.day.ready <= others.day.ready)
            & (own.day.busy <= others.day.busy)
            & (own.day.latest >= others.day.latest)
            & (self.spell <= other.spell)
            & (own.distance <= others.distance)
            & (own.driving <= others.driving)
    }
}

/// The best of all ways.
pub(crate) struct Outcome {
    pub appraisal: Appraisal,
    pub worked: Time,
    pub choices: [Choice; Walk::RECORDED],
}

/// A day under way. Its steps are its start, and then its stops.
pub(crate) struct Walk<'a> {
    problem: &'a Problem<'a>,
    truck: &'a Truck,
    is_timed: bool,
    /// All are equally late, and at `place`.
    ways: Vec<Way, MOST_WAYS>,
    place: u16,
    /// What must be loaded before the next stop.
    loading: Option<u16>,
    step: usize,
    first_recorded: usize,
    /// How many ways have been tried.
    pub effort: u32,
}

impl<'a> Walk<'a> {
    /// The steps whose choices one walk remembers. A longer day is walked again for the next so many.
    pub const RECORDED: usize = 4;

    pub fn new(problem: &'a Problem<'a>, truck: &'a Truck, is_timed: bool, first_recorded: usize) -> Self {
        let (place, ways) = (truck.start.unwrap_or(problem.home(truck)), Vec::new());
        let mut walk =
            Self { problem, truck, is_timed, ways, place, loading: None, step: 0, first_recorded, effort: 0 };
        let way = Way { tally: Tally::new(truck), spell: truck.driven, choices: Default::default() };
        walk.keep(way, 0);
        if let Some(rested) = walk.rested(way) {
            walk.keep(rested, Choice::RESTS_FIRST);
        }
        walk
    }

    /// Begins a trip that is not under way.
    pub fn load(&mut self, products: u16) {
        self.loading = Some(products);
    }

    #[inline(never)]
    pub fn call(&mut self, station: u16, quantity: Quantity) {
        let busy = (self.problem.station(station).service + self.truck.pumping(quantity)).min(NEVER);
        let earlier = core::mem::take(&mut self.ways);
        self.step += 1;
        if let Some(products) = self.loading.take() {
            for (number, depot) in terminals(self.problem, self.truck, products) {
                let Some((there, on)) = self.leg(self.place, depot.place).zip(self.leg(depot.place, station))
                else {
                    continue;
                };
                for way in &earlier {
                    let way = self.driven(*way, there);
                    for (way, rests) in [(Some(way), 0), (self.rested(way), Choice::RESTS_FIRST)] {
                        let Some(way) = way.map(|way| self.driven(self.paused(way, depot.loading), on))
                        else {
                            continue;
                        };
                        self.serve(way, station, busy, u16::from(number) | rests);
                    }
                }
            }
        } else if let Some(leg) = self.leg(self.place, station) {
            earlier.iter().for_each(|&way| self.serve(self.driven(way, leg), station, busy, 0));
        }
        self.place = station;
    }

    /// The least late way home, then the cheapest, then the shortest.
    #[inline(never)]
    pub fn finish(&self) -> Outcome {
        let (mut best, mut lowest) = (None, (Time::MAX, 0, 0));
        let leg = self.leg(self.place, self.problem.home(self.truck));
        for way in self.ways.iter().filter_map(|&way| Some(self.driven(way, leg?))) {
            let (appraisal, worked) = way.tally.close(self.truck, 0, self.step > 0);
            // A truck that only drives home is excused, but its driver still takes a break that is due.
            let lateness = if self.step > 0 { appraisal.lateness } else { way.tally.lateness };
            if (lateness, appraisal.cost, worked) < lowest {
                lowest = (lateness, appraisal.cost, worked);
                best = Some(Outcome { appraisal, worked, choices: way.choices });
            }
        }
        best.unwrap_or(Outcome { appraisal: Appraisal::IMPOSSIBLE, worked: 0, choices: Default::default() })
    }

    fn leg(&self, from: u16, to: u16) -> Option<(i32, Time)> {
        let distance = Some(self.problem.travel.distance(from, to)).filter(|&it| it != NO_ROAD)?;
        Some((distance, if self.is_timed { self.problem.travel.duration(from, to) } else { 0 }))
    }

    #[inline]
    fn driven(&self, mut way: Way, (distance, time): (i32, Time)) -> Way {
        if self.truck.break_after < NEVER {
            way.spell = (way.spell + time).min(NEVER);
            way.tally.lateness += (way.spell - self.truck.break_after).max(0).min(time);
        }
        way.tally.add_driving(if self.truck.max_driving < NEVER { time } else { 0 }, distance.into());
        way.tally.then(time, DurationSegment::EMPTY);
        way
    }

    #[inline]
    fn paused(&self, mut way: Way, time: Time) -> Way {
        way.tally.then(0, DurationSegment::pause(if self.is_timed { time } else { 0 }));
        way
    }

    #[inline]
    fn rested(&self, way: Way) -> Option<Way> {
        (way.spell > 0 && self.truck.break_after < NEVER)
            .then(|| Way { spell: 0, ..self.paused(way, self.truck.break_time) })
    }

    #[inline(never)]
    fn serve(&mut self, arrived: Way, station: u16, busy: Time, choice: u16) {
        if !self.is_timed {
            return self.keep(arrived, choice);
        }
        let rested = self.rested(arrived);
        for (index, window) in (0..).zip(self.problem.station(station).windows()) {
            let served = |mut way: Way| {
                way.tally.then(0, DurationSegment::service(window, busy));
                way
            };
            let (way, choice) = (served(arrived), choice | index << 6);
            self.keep(way, choice);
            if let Some(rested) = rested {
                if let Some(way) = self.rested(self.paused(way, Rest::pause_after(busy))) {
                    self.keep(way, choice | (Rest::AfterDelivery as u16) << 9);
                }
                self.keep(served(rested), choice | (Rest::OnArrival as u16) << 9);
            }
        }
    }

    #[inline(never)]
    fn keep(&mut self, mut way: Way, choice: u16) {
        self.effort += 1;
        match self.ways.first().map(|first| way.tally.lateness.cmp(&first.tally.lateness)) {
            Some(core::cmp::Ordering::Greater) => return,
            Some(core::cmp::Ordering::Less) => self.ways.clear(),
            _ => {}
        }
        way.tally.day.busy = way.tally.day.duration();
        if self.ways.iter().any(|other| other.beats(&way)) {
            return;
        }
        if let Some(slot) = way.choices.get_mut(self.step.wrapping_sub(self.first_recorded)) {
            *slot = Choice(choice);
        }
        let mut kept = 0;
        for index in 0..self.ways.len() {
            if let Some(other) = self.ways.get(index).copied().filter(|other| !way.beats(other))
                && let Some(slot) = self.ways.get_mut(kept)
            {
                (*slot, kept) = (other, kept + 1);
            }
        }
        self.ways.truncate(kept);
        if self.ways.push(way).is_err() {
            let burden = |way: &Way| i64::from(way.tally.day.ready) + i64::from(way.spell / 4);
            let worst = self.ways.iter_mut().max_by_key(|way| burden(way));
            worst.filter(|worst| burden(worst) > burden(&way)).into_iter().for_each(|worst| *worst = way);
        }
    }
}
