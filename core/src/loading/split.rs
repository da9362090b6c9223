//! Whether an order can be brought in truckloads at all, and in how few.

use super::{Cut, Fit, fit, take_piece};
use crate::day::{Evaluation, Walk};
use crate::model::{Line, MAX_PARTS, MAX_QUANTITY, Order, Orders, Problem, Quantity, Ranges, Station, Truck};
use crate::support::random::Random;
use crate::support::slices::Access;

/// Where compartments must leave full enough, the fullest load can leave a rest that no truck may carry. So many
/// ways are then tried in which the loads are cut short by chance.
const ATTEMPTS_WITH_FLOORS: usize = 60;

/// A kind of truck, loaded at a depot or else with what it has on board.
#[derive(Clone, Copy)]
pub(crate) struct Carrier<'a> {
    pub truck: &'a Truck,
    pub depot: Option<u8>,
}

impl<'a> Carrier<'a> {
    /// Every way to get fuel to a station.
    pub fn all(problem: &'a Problem<'a>, station: u16) -> impl Iterator<Item = Self> + Clone {
        let trucks = problem.trucks.iter().filter(move |it| it.count > 0 && problem.admits(station, it));
        trucks.flat_map(|truck| {
            let depots =
                (0..problem.terms.depot_count).filter(|depot| truck.terminals() >> (depot & 31) & 1 == 1);
            let loaded = depots.filter(|_| truck.loadings() > 0).map(Some);
            truck.start.map(|_| None).into_iter().chain(loaded).map(move |depot| Self { truck, depot })
        })
    }

    /// The products that it can bring, as far as its depot decides that.
    pub fn stock(&self, problem: &Problem) -> u16 {
        self.depot.map_or(u16::MAX, |depot| problem.terms.depot(depot).stock)
    }

    /// A day that only brings a station this `quantity`, or else its order; `None` if that lacks a road.
    #[inline(never)]
    pub fn day_alone(
        &self,
        problem: &Problem,
        station: u16,
        quantity: Option<Quantity>,
    ) -> Option<Evaluation> {
        let mut walk = Walk::new(problem, self.truck, 0);
        match quantity {
            Some(quantity) => {
                self.depot.into_iter().for_each(|depot| walk.load(depot));
                walk.call(station, quantity);
            }
            None => walk.trip(&Orders::as_given(problem), self.depot, core::iter::once(station)),
        }
        let day = walk.finish().0;
        (!walk.lacks_road).then_some(day)
    }

    /// Whether it can make the next trip to a station, after the `earlier` ones. A truck that is bound for the
    /// station makes the first.
    fn is_free(&self, problem: &Problem, station: u16, earlier: &[Self]) -> bool {
        let is_bound =
            |it: &Carrier| it.depot.is_none() && it.truck.keeps_next_stop && it.truck.start == Some(station);
        if earlier.is_empty() && Carrier::all(problem, station).any(|it| is_bound(&it)) {
            return is_bound(self);
        }
        let Some(day) = self.day_alone(problem, station, Some(0)).filter(|day| day.lateness == 0) else {
            return false;
        };
        let in_time = self.truck.span().checked_div(day.worked).unwrap_or(i32::MAX).max(1) as usize;
        let trips = if self.depot.is_none() {
            1
        } else {
            in_time.min(self.truck.loadings().into()) * usize::from(self.truck.count)
        };
        let is_same =
            |it: &&Self| core::ptr::eq(it.truck, self.truck) && it.depot.is_none() == self.depot.is_none();
        earlier.iter().filter(is_same).count() < trips
    }

    /// How an order goes into it alone.
    pub fn fit(&self, problem: &Problem, order: &Station) -> Fit {
        if self.truck.max_stops == 0 || order.required() & !self.stock(problem) != 0 {
            return Fit::Never;
        }
        let places = [Station::new(), *order];
        fit(
            &Orders::as_given(&problem.with_places(&places)),
            self.truck,
            self.depot.is_none(),
            core::iter::once(1),
        )
    }
}

/// The least that any compartment of the fleet gives if it is used at all.
pub(crate) fn least_floor(problem: &Problem) -> Quantity {
    let floors =
        problem.trucks.iter().flat_map(|truck| truck.compartments().iter().map(|tank| truck.floor(tank)));
    floors.min().unwrap_or(0)
}

/// Cuts the order at `station` into few parts, writes them to the front of `parts`, and returns their number.
/// In the problem that is then searched, they take the station's place, all at its position.
///
/// The search is free to [cut the order anew](Station::as_further_part), so what counts is that there are enough
/// parts. One or two more, without an order, let it use smaller trucks and fill up others.
///
/// An order that one trip can bring stays whole, and so does one that cannot be cut into as many parts as
/// `parts` has room for, or [`MAX_PARTS`]. The parts suit the trucks that may enter, their trips and their depots' stocks. Every
/// part numbers the tanks as the whole order does. The result is 0 only if there is no such station, or no room.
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
    let (room, mut left) = (parts.len().min(MAX_PARTS), Ranges::default());
    let mut note = |index: usize, load: &Ranges| {
        if index == 0 {
            left = Order::of(whole).to_ranges();
        }
        // The parts of an optional order stay optional, each with its load as its tenth, and those of a firm one add up to its least.
        let least = |line: Line| {
            if whole.is_optional { 0 } else { load.at(line.index)[0].min(left.at(line.index)[0]) }
        };
        let mut ranges = *load;
        let most = |line: Line| {
            load.at(line.index)[1]
                .saturating_mul(if whole.is_optional { 10 } else { 1 })
                .min(left.at(line.index)[1])
        };
        whole.lines().for_each(|line| ranges.put(line.index, [least(line), most(line)]));
        take_piece(&mut left, &ranges);
        let part = with_ranges(whole, &ranges);
        parts.put(index, if index == 0 { part } else { part.as_further_part() });
    };
    let is_free = |carrier: &Carrier, earlier: &[Carrier]| carrier.is_free(problem, station, earlier);
    let count = cut_into_loads(problem, (station, whole), &is_free, room, &mut note)
        .or_else(|| cut_into_loads(problem, (station, whole), &|_, _| true, room, &mut note));
    if count.is_none_or(|count| count == 1) {
        parts.put(0usize, *whole);
    }
    count.unwrap_or(1)
}

/// Cuts an order into at most `room` loads, the fullest first, and returns their number. `may_carry` is given a
/// carrier and those of the loads so far. `note` is told of each load and its index, which starts again at 0 with each
/// new attempt.
#[inline(never)]
pub(crate) fn cut_into_loads(
    problem: &Problem,
    (station, whole): (u16, &Station),
    may_carry: &dyn Fn(&Carrier, &[Carrier]) -> bool,
    room: usize,
    note: &mut dyn FnMut(usize, &Ranges),
) -> Option<usize> {
    let (orders, least_floor, mut random) =
        (Orders::as_given(problem), least_floor(problem), Random::new(0, 0));
    let has_floors = Carrier::all(problem, station).any(|it| it.truck.min_fill > 0 || it.depot.is_none());
    for attempt in 0..if has_floors { ATTEMPTS_WITH_FLOORS } else { 1 } {
        let (mut left, mut earlier) =
            (Order::of(whole).to_ranges(), heapless::Vec::<Carrier, MAX_PARTS>::new());
        for index in 0..room {
            let carriers = Carrier::all(problem, station).filter(|carrier| may_carry(carrier, &earlier));
            let (rest, order) = (with_ranges(whole, &left), Order::of(whole).with_ranges(&left));
            if carriers.clone().any(|carrier| carrier.fit(problem, &rest) == Fit::Fits) {
                note(index, &left);
                return Some(index + 1);
            }
            let total = order.total().min(MAX_QUANTITY.into()) as Quantity;
            let limit = if attempt == 0 { total } else { 1 + random.below(total as usize) as Quantity };
            let loads = carriers.filter_map(|carrier| {
                let (truck, under_way, stock) =
                    (carrier.truck, carrier.depot.is_none(), carrier.stock(problem));
                let cut = Cut {
                    orders: &orders,
                    truck,
                    under_way,
                    order,
                    stock,
                    limit,
                    least_floor,
                    first_line: 0,
                };
                Some((
                    cut.largest_piece(core::iter::empty(), &mut 0).filter(|_| truck.max_stops > 0)?,
                    carrier,
                ))
            });
            let Some((load, carrier)) = loads.max_by_key(|(load, _)| order.with_ranges(load).total()) else {
                break;
            };
            let _ = earlier.push(carrier);
            note(index, &load);
            take_piece(&mut left, &load);
        }
    }
    None
}

/// The station with other quantities. A tank that gets nothing holds the place of a later one of its product.
fn with_ranges(station: &Station, ranges: &Ranges) -> Station {
    let lines = || station.lines().zip(ranges);
    let is_needed =
        |line: Line| lines().skip(line.index).any(|(it, range)| it.product == line.product && range[1] > 0);
    let needed = lines().filter(|&(line, _)| is_needed(line));
    needed.fold(station.without_order(), |part, (line, &[least, most])| {
        part.with_tank(line.product, least, most)
    })
}
