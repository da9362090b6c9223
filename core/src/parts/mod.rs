//! Cuts an order that no one trip can bring into parts: truckloads, the fullest first, and then what is left.

mod load;

use heapless::Vec;
use load::{Carrier, Load, Order, Rank};

use crate::loading::{self, Fit, Hold};
use crate::model::{Depot, Line, MAX_LINES, MAX_PARTS, NEVER, NO_ROAD, Problem, Quantity, Station, Truck};
use crate::slices::{Access, copy, divide};

/// How many loads are tried or taken back, beyond the parts themselves. Where compartments must leave full
/// enough, the fullest load can leave a rest that no truck may carry, and more must be tried.
const ATTEMPTS: usize = 40;
const ATTEMPTS_WITH_FLOORS: usize = 400;

/// Cuts the order at `station` into few parts, writes them to the front of `parts`, and returns their number.
/// In the problem that is then searched, they take the station's place, all at its position.
///
/// An order that one trip can bring stays whole, and so does one that cannot be cut into as many parts as
/// `parts` has room for, or [`MAX_PARTS`]. The parts suit the trucks that may enter, their depots' stocks and,
/// as far as that is possible, the trips that they can make to this station in a day. A truck that
/// [keeps](Truck::keeping_next_stop) the station as its next stop brings the first. Every part numbers the
/// tanks as the whole order does. The result is 0 only if there is no such station, or no room.
///
/// ```
/// use tankroute_core::*;
///
/// let places = [Station::new(), Station::new().with_order(0, 30_000)];
/// let trucks = [Truck::new(&[Compartment::new(12_000), Compartment::new(8_000)]).with_count(2)];
/// let (legs, terms) = ([0, 50, 50, 0].map(Leg::new), Terms::new());
/// let problem = Problem::new(&places, &trucks, Travel::matrices(&legs, &legs), &terms)?;
///
/// let mut parts = [Station::new(); 4];
/// assert_eq!(split_order(&problem, 1, &mut parts), 2);
/// assert_eq!(parts[0], Station::new().with_order(0, 20_000));
/// assert_eq!(parts[1], Station::new().with_order(0, 10_000).as_further_part());
/// # Ok::<(), Error>(())
/// ```
pub fn split_order(problem: &Problem, station: u16, parts: &mut [Station]) -> usize {
    let Some(whole) = problem.places.get(usize::from(station)).filter(|_| !parts.is_empty()) else {
        return 0;
    };
    parts.put(0usize, *whole);
    // An order that the fleet has no time for is still cut, so that it is unserved for the true reason.
    let cut = |limit| Splitter { problem, station, whole, limit }.cut(parts);
    [Limit::Trips, Limit::Hours, Limit::None].into_iter().find_map(cut).unwrap_or(1)
}

/// What the clock and the size of the fleet are taken to allow.
#[derive(Clone, Copy, PartialEq)]
enum Limit {
    /// Each kind makes no more trips than it could if it served this station alone.
    Trips,
    /// A kind that can make one trip in time makes any number.
    Hours,
    None,
}

struct Splitter<'a> {
    problem: &'a Problem<'a>,
    station: u16,
    whole: &'a Station,
    limit: Limit,
}

impl Splitter<'_> {
    /// A depth-first search for the fewest loads, of bounded length.
    fn cut(&self, parts: &mut [Station]) -> Option<usize> {
        if self.least_delivery(self.whole, &[]).is_some() {
            return Some(1);
        }
        let order = Order::of(self.whole);
        let (largest, least_floor, has_floors) = self.survey_fleet(&order)?;
        let (mut loads, mut below) = (Vec::<Load, MAX_PARTS>::new(), Rank::MAX);
        let (mut fewest, room) = (None, parts.len().min(MAX_PARTS));
        for _ in 0..MAX_PARTS + if has_floors { ATTEMPTS_WITH_FLOORS } else { ATTEMPTS } {
            let rest = loads.iter().fold(order, Order::less);
            if below == Rank::MAX
                && !loads.is_empty()
                && let Some(last) = self.least_delivery(&self.ordering(&rest.ranges, |_| true), &loads)
            {
                self.write(&order, &loads, last, parts);
                fewest = Some(loads.len() + 1);
            }
            let at_least = loads.len() as i64 + divide(rest.total() + largest - 1, largest).max(2);
            let mut best = None;
            if at_least <= fewest.map_or(room, |fewest| fewest - 1) as i64 {
                let search =
                    load::Search { terms: self.problem.terms, order: &rest, below, least_floor, has_floors };
                self.carriers(&loads).for_each(|carrier| search.improve(&mut best, carrier));
            }
            below = match best {
                Some(load) => loads.push(load).map_or(load.rank, |()| Rank::MAX),
                None if loads.is_empty() => break,
                None => loads.pop()?.rank,
            };
        }
        fewest
    }

    /// The most that any trip carries, the least that any compartment gives, and whether any has a least.
    /// `None` if nothing carries one of the products.
    fn survey_fleet(&self, order: &Order) -> Option<(i64, Quantity, bool)> {
        let (mut largest, mut least_floor, mut has_floors, mut carried) = (0, Quantity::MAX, false, 0);
        for carrier in self.fleet() {
            let hold = Hold::new(carrier.truck, carrier.is_under_way());
            largest = largest.max(load::most_of(order, &hold, self.problem.terms));
            for bay in &hold.bays {
                (least_floor, has_floors) = (least_floor.min(bay.floor), has_floors || bay.floor > 0);
                carried |= bay.products & carrier.stock();
            }
        }
        (largest > 0 && order.required() & !carried == 0).then_some((largest, least_floor, has_floors))
    }

    /// The least of each line that a trip delivers if it brings all of `order` after these `loads`.
    fn least_delivery(&self, order: &Station, loads: &[Load]) -> Option<[Quantity; MAX_LINES]> {
        let places = [Station::new(), *order];
        let (alone, stops) = (Problem { places: &places, ..*self.problem }, core::iter::once(1));
        let takes_it = |carrier: &Carrier| {
            order.required & !carrier.stock() == 0
                && loading::fit(&alone, carrier.truck, carrier.is_under_way(), stops.clone()) == Fit::Fits
        };
        let (carrier, mut least) = (self.carriers(loads).find(takes_it)?, [0; MAX_LINES]);
        loading::least_delivery(
            &alone,
            (carrier.truck, carrier.is_under_way()),
            stops,
            None,
            &mut 0,
            &mut |_, lines| copy(lines, &mut least),
        )?;
        Some(least)
    }

    /// Every way to get fuel to the station.
    fn fleet(&self) -> impl Iterator<Item = Carrier<'_>> {
        let (problem, trucks) = (self.problem, (0..).zip(self.problem.trucks));
        let admitted =
            trucks.filter(|(_, it)| it.count > 0 && it.max_stops > 0 && problem.admits(self.station, it));
        let carriers = admitted.flat_map(move |(kind, truck)| {
            let permitted =
                (0..).zip(problem.terms.depots()).filter(|(bit, _)| truck.terminals() >> bit & 1 == 1);
            let depots = permitted.map(|(_, &depot)| Some(depot)).chain(truck.start.map(|_| None));
            depots.map(move |depot| Carrier { kind, truck, depot })
        });
        carriers.filter(|carrier| self.trips(carrier) > 0)
    }

    /// Those that can bring the next part.
    fn carriers<'a>(&'a self, loads: &'a [Load]) -> impl Iterator<Item = Carrier<'a>> {
        let is_bound = |truck: &Truck| truck.keeps_next_stop && truck.start == Some(self.station);
        let bound = self.problem.trucks.iter().position(is_bound).filter(|_| loads.is_empty());
        self.fleet().filter(move |carrier| {
            let taken = loads.iter().filter(|load| load.carrier == carrier.id()).count();
            bound.is_none_or(|kind| carrier.id() == (kind as u16, true)) && taken < self.trips(carrier)
        })
    }

    fn trips(&self, &Carrier { kind: _, truck, depot }: &Carrier) -> usize {
        let fresh = usize::from(truck.max_trips).saturating_sub(truck.start.is_some().into());
        let most = depot.map_or(1, |_| fresh.min(MAX_PARTS));
        let each = if self.limit == Limit::None { most } else { self.trips_in_time(truck, depot, most) };
        match self.limit {
            _ if depot.is_none() => each,
            Limit::Trips => each * usize::from(truck.count),
            Limit::Hours | Limit::None => each * MAX_PARTS,
        }
    }

    /// How many of `most` full trips one truck can make in its day, by direct roads and with well-placed breaks.
    fn trips_in_time(&self, truck: &Truck, depot: Option<Depot>, most: usize) -> usize {
        let (travel, home) = (&self.problem.travel, self.problem.home(truck));
        let volume = truck.compartments().iter().map(|it| it.capacity).sum::<Quantity>().min(truck.capacity);
        let stay = i64::from(self.whole.service) + i64::from(truck.pumping(volume.min(self.whole.total)));
        let (mut place, mut clock) = (truck.start.unwrap_or(home), i64::from(truck.shift_start));
        let (mut began, mut driving) = (clock, 0);
        let mut make_trip = |is_first: bool| {
            let drive = |from, to| {
                let time = travel.duration(from, to);
                (travel.distance(from, to) != NO_ROAD && time <= truck.break_after).then_some(i64::from(time))
            };
            let terminal = depot.map_or(place, |depot| depot.place);
            let (out, back) =
                (drive(place, terminal)? + drive(terminal, self.station)?, drive(self.station, home)?);
            let arrival = clock + out + i64::from(depot.map_or(0, |depot| depot.loading));
            let (open, _) =
                self.whole.windows().find(|&(_, close)| arrival <= close.into() || close == NEVER)?;
            let wait = (i64::from(open) - arrival).max(0);
            began += if is_first && truck.start.is_none() { wait } else { 0 };
            (place, clock, driving) = (self.station, arrival + wait + stay, driving + out);
            let breaks = divide(i64::from(truck.driven) + driving + back - 1, truck.break_after.into());
            let end = clock + back + breaks * i64::from(truck.break_time);
            let limits =
                [(end, truck.shift_end), (end - began, truck.max_time), (driving + back, truck.max_driving)];
            limits.iter().all(|&(time, limit)| limit == NEVER || time <= limit.into()).then_some(())
        };
        (0..most).take_while(|&trip| make_trip(trip == 0).is_some()).count()
    }

    /// Settles each load's quantities, so that any deliveries to the parts add up to the order.
    fn write(&self, order: &Order, loads: &[Load], last: [Quantity; MAX_LINES], parts: &mut [Station]) {
        let (mut left, mut spare) = (order.ranges, [0; MAX_LINES]);
        for (line, spare) in spare.iter_mut().enumerate() {
            let loaded: i64 = loads.iter().map(|load| i64::from(load.ranges.at(line)[1])).sum();
            *spare = i64::from(left.at(line)[1] - last.at(line)) - loaded;
        }
        for (index, load) in loads.iter().enumerate() {
            let mut ranges = [[0; 2]; MAX_LINES];
            for (line, (range, [floor, full])) in ranges.iter_mut().zip(load.ranges).enumerate() {
                // What the last trip is forced to bring beyond its due comes off the others.
                let cut = (-spare.at(line)).min((full - floor).into()).max(0);
                // The last trip that has a line may top it up.
                let is_last =
                    last.at(line) == 0 && loads.iter().skip(index + 1).all(|it| it.ranges.at(line)[1] == 0);
                let extra = if is_last && full > 0 { spare.at(line).max(0) } else { 0 };
                spare.edit(line, |spare| *spare += cut - extra);
                let (least, [due, room]) = (full - cut as Quantity, left.at(line));
                *range = match self.whole.is_optional {
                    true => [0, least.saturating_mul(10).min(room)],
                    false => [least, least + extra as Quantity],
                };
                left.put(line, [(due - least).max(0), room - range[1]]);
            }
            let part = self.part(&ranges);
            parts.put(index, if index == 0 { part } else { part.as_further_part() });
        }
        let last = left.map(|[least, most]| [if self.whole.is_optional { 0 } else { least }, most]);
        parts.put(loads.len(), self.part(&last).as_further_part());
    }

    /// A tank that gets nothing holds the place of a later one of its product.
    fn part(&self, ranges: &[[Quantity; 2]; MAX_LINES]) -> Station {
        let from = |line: Line| self.whole.lines().zip(ranges).skip(line.index);
        self.ordering(ranges, |line| {
            from(line).any(|(later, range)| later.product == line.product && range[1] > 0)
        })
    }

    /// The station with these ranges, for the lines that `keep` accepts.
    fn ordering(&self, ranges: &[[Quantity; 2]; MAX_LINES], keep: impl Fn(Line) -> bool) -> Station {
        let lines = self.whole.lines().zip(ranges).filter(|&(line, _)| keep(line));
        lines.fold(self.whole.without_order(), |part, (line, &[least, most])| {
            part.with_tank(line.product, least, most)
        })
    }
}
