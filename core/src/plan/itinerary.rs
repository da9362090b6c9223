//! A route with its windows and breaks chosen, and its timetable.

use super::drops::Draw;
use super::{Deliveries, Route};
use crate::day::{Choice, DurationSegment, Rest, Walk};
use crate::model::{Entry, Feature, NEVER, Orders, Time, Truck};
use crate::support::slices::Access;

/// What a stretch of the day is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Moment {
    AtDepot(u8),
    Break,
    /// Loading, up to the departure. On the road it takes no time.
    Loading,
    AtStation(u16),
    Delivery(u16),
    AtHome,
}

/// Is called with the drive to each stretch, what that is, and its time.
type Visitor<'a> = &'a mut dyn FnMut(Time, Moment, DurationSegment);

#[derive(Clone, Copy)]
pub(super) struct Itinerary<'a> {
    pub route: Route<'a>,
    pub truck: &'a Truck,
    start: Choice,
    /// By station.
    choices: &'a [u16],
}

impl<'a> Itinerary<'a> {
    /// `choices` has room for one for each place.
    pub fn new(orders: &Orders<'a>, route: Route<'a>, choices: &'a mut [u16]) -> Self {
        let (problem, truck) = (orders.problem, orders.problem.truck(route.kind));
        let has_choices = problem.has_gaps() || (problem.uses(Feature::Drivers) && truck.takes_breaks());
        let record = |step| if has_choices { route.walk(orders, step).choices } else { Default::default() };
        let mut recorded = record(0);
        let start = recorded[0];
        for (step, station) in (1..).zip(route.stations()) {
            if step % Walk::RECORDED == 0 {
                recorded = record(step);
            }
            choices.put(station, recorded[step % Walk::RECORDED].0.into());
        }
        Self { route, truck, start, choices }
    }

    fn choice(&self, station: u16) -> Choice {
        Choice(self.choices.at(station) as u8)
    }

    pub fn visit(&self, deliveries: &Deliveries, visit: Visitor) {
        let (problem, truck) = (deliveries.orders.problem, self.truck);
        let mut place = problem.first_place(truck);
        for trip in self.route.trips() {
            place = self.visit_trip(place, trip, deliveries, visit);
        }
        visit(
            problem.travel.duration(place, problem.home(truck)),
            Moment::AtHome,
            DurationSegment::shift_end(truck),
        );
    }

    /// Returns the place of its last stop.
    fn visit_trip(
        &self,
        mut place: u16,
        (stops, depot): (&[u16], Option<u8>),
        deliveries: &Deliveries,
        visit: Visitor,
    ) -> u16 {
        let (problem, rest) = (deliveries.orders.problem, DurationSegment::lasting(self.truck.break_time));
        let mut drive_to = |next: u16| problem.travel.duration(core::mem::replace(&mut place, next), next);
        let (mut setting_out, mut loading) = (self.start, DurationSegment::EMPTY);
        if let Some((number, &first)) = depot.zip(stops.first()) {
            let depot = problem.terms.depot(number);
            visit(drive_to(depot.place), Moment::AtDepot(number), DurationSegment::EMPTY);
            setting_out = self.choice(first);
            let mut windows = problem.terminal(number).windows().filter(|_| problem.uses(Feature::Windows));
            loading = DurationSegment::service(
                windows.nth(setting_out.depot_window()).unwrap_or((0, NEVER)),
                depot.loading,
            );
        }
        if setting_out.rests_first() {
            visit(0, Moment::Break, rest);
        }
        visit(0, Moment::Loading, loading);
        for &station in stops {
            let choice = self.choice(station);
            let window = problem.station(station).windows().nth(choice.window()).unwrap_or((0, NEVER));
            visit(drive_to(station), Moment::AtStation(station), DurationSegment::EMPTY);
            if choice.rest() == Rest::OnArrival {
                visit(0, Moment::Break, rest);
            }
            let busy = deliveries.time_at(station, self.truck, 0);
            visit(0, Moment::Delivery(station), DurationSegment::service(window, busy));
            if choice.rest() == Rest::AfterDelivery {
                visit(Rest::pause_after(busy), Moment::Break, rest);
            }
        }
        place
    }

    /// The work from the end of the `nth` break, from 1, to the next break or the day's end.
    #[inline(never)]
    fn work_after(&self, nth: usize, deliveries: &Deliveries) -> DurationSegment {
        let (mut work, mut breaks) = (DurationSegment::EMPTY, 0);
        self.visit(deliveries, &mut |drive, moment, stretch| {
            if breaks == nth {
                work =
                    work.then(drive, if moment == Moment::Break { DurationSegment::EMPTY } else { stretch });
            }
            breaks += usize::from(moment == Moment::Break);
        });
        work
    }

    /// The day is as short as it can be, and each trip leaves as early as it can without needless waiting.
    pub fn write(&self, deliveries: &Deliveries, sink: &mut dyn FnMut(Entry)) {
        let (problem, truck) = (deliveries.orders.problem, self.truck);
        let mut day = DurationSegment::shift_start(truck);
        self.visit(deliveries, &mut |drive, _, stretch| day = day.then(drive, stretch));
        let mut clock = truck.shift_start.max(if truck.start.is_some() { 0 } else { day.best_start() });
        let (mut place, mut breaks) = (problem.first_place(truck), 0);
        for (index, trip @ (stops, depot)) in self.route.trips().enumerate() {
            let (mut loaded, mut has_rested) = (None, false);
            self.visit_trip(place, trip, deliveries, &mut |drive, moment, stretch| {
                // A wait that is moved from after a break to before it could make the work there too long.
                has_rested |= truck.limits_work() && moment == Moment::Break && loaded.is_some();
                let earlier = loaded.or((moment == Moment::Loading).then_some(DurationSegment::EMPTY));
                loaded =
                    earlier.map(|it: DurationSegment| if has_rested { it } else { it.then(drive, stretch) });
            });
            let is_pinned = depot.is_none() && truck.keeps_next_stop;
            let earliest_loading = loaded.filter(|_| !is_pinned).map_or(0, DurationSegment::best_start);
            // A stop's break is written before its drops, whenever it is taken.
            let (mut draw, mut undelivered) = (Draw::new(truck, depot.is_none(), stops, deliveries), None);
            place = self.visit_trip(place, trip, deliveries, &mut |drive, moment, stretch| {
                clock = clock.saturating_add(drive);
                match moment {
                    Moment::AtDepot(depot) => {
                        (index > 0).then(|| sink(Entry::Return { time: clock }));
                        (depot > 0).then(|| sink(Entry::Load { depot }));
                    }
                    Moment::Break => {
                        sink(Entry::Break { start: clock });
                        breaks += 1;
                        let resumes = truck
                            .limits_work()
                            .then(|| self.work_after(breaks, deliveries).ready - truck.break_after_work);
                        if let Some(time) = resumes.filter(|&time| time > clock.saturating_add(stretch.busy))
                        {
                            sink(Entry::Resume { time });
                            clock = time - stretch.busy;
                        }
                    }
                    Moment::Loading => {
                        clock = clock.max(earliest_loading);
                        sink(Entry::Departure { time: clock.saturating_add(stretch.busy) });
                    }
                    Moment::AtStation(station) => {
                        undelivered
                            .replace(station)
                            .into_iter()
                            .for_each(|it| draw.deliver(it, deliveries, sink));
                        sink(Entry::Stop { station, arrival: clock });
                    }
                    Moment::Delivery(station) => {
                        // That may be an earlier window than the one chosen, which does no harm.
                        let window = problem.station(station).windows().find(|&(_, close)| clock <= close);
                        clock = clock.max(window.map_or(0, |(open, _)| open));
                    }
                    Moment::AtHome => {}
                }
                clock = clock.saturating_add(stretch.busy);
            });
            undelivered.into_iter().for_each(|station| draw.deliver(station, deliveries, sink));
        }
        sink(Entry::Return {
            time: clock.saturating_add(problem.travel.duration(place, problem.home(truck))),
        });
    }
}
