//! Where trips float, kinds of truck that haul alike are one model, and a trip pays its model a rent:
//! its running costs, and a share of the fixed cost by the hours and the trip that it takes up.

use crate::memory::{MODEL_AMOUNTS, Memory};
use crate::model::{Cost, NEVER, NO_ROAD, Problem, Quantity, Time, Truck, WAGE_BITS};
use crate::segment::DurationSegment;
use crate::slices::{Access, divide, take};
use crate::tuning::TUNING;

const DISTANCE_BITS: u32 = 8;
const QUANTITY_BITS: u32 = 12;

/// What a trip's rent is reckoned on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Basis {
    /// Distance and wages.
    Running,
    /// Those, and the fixed cost.
    Full,
}

/// The time of a trip is taken to follow from its distance, its stops and its load.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rent {
    per_distance: i32,
    per_quantity: i32,
    per_stop: i32,
    per_trip: i32,
    /// The last two are in units of 2 to this.
    coarseness: u32,
}

impl Rent {
    #[inline(always)]
    pub fn of_distance(&self, distance: i64) -> Cost {
        (distance.clamp(i32::MIN.into(), i32::MAX.into()) * i64::from(self.per_distance)) >> DISTANCE_BITS
    }

    #[inline(always)]
    pub fn of(&self, distance: i64, stops: u16, load: Quantity, loads: bool) -> Cost {
        let handling =
            i64::from(stops) * i64::from(self.per_stop) + i64::from(self.per_trip * i32::from(loads));
        let pumping = (i64::from(load) * i64::from(self.per_quantity)) >> QUANTITY_BITS;
        self.of_distance(distance) + pumping + (handling << self.coarseness)
    }
}

/// A trip of the mean station, shared with as many like it as a truck takes.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct TypicalTrip {
    /// There and back.
    distance: i64,
    driving: i64,
    service: i64,
    order: i64,
    loading: i64,
}

impl TypicalTrip {
    pub fn new(problem: &Problem, stations: &[u16], is_timed: bool) -> Self {
        let (travel, mut sums) = (&problem.travel, [0; 4]);
        for &station in stations {
            let places = problem.terms.depots().iter().map(|depot| depot.place);
            let depot = places.min_by_key(|&place| travel.distance(place, station)).unwrap_or(0);
            let distance = Some(travel.distance(depot, station)).filter(|&it| it != NO_ROAD).unwrap_or(0);
            let order = problem.station(station);
            let values = [2 * distance, 2 * travel.duration(depot, station), order.service, order.total];
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += i64::from(value));
        }
        let [distance, driving, service, order] = sums.map(|sum| divide(sum, stations.len() as i64));
        let loading = problem.terms.depots[0].loading.into();
        let timed = |time: i64| if is_timed { time } else { 0 };
        Self { distance, driving: timed(driving), service: timed(service), order, loading: timed(loading) }
    }

    fn stops(&self, truck: &Truck, volume: Quantity) -> i64 {
        divide(i64::from(volume) * 7 / 8, self.order.max(1)).min(truck.max_stops.into()).clamp(1, 20)
    }

    fn time(&self, truck: &Truck, volume: Quantity) -> i64 {
        let stop = self.service + i64::from(truck.pumping(self.order as Quantity));
        (self.loading + self.driving * 5 / 4 + self.stops(truck, volume) * stop).min(NEVER.into())
    }

    /// For a unit of time, with `WAGE_BITS` of fraction, and for a trip. The fixed cost leans toward
    /// whichever a truck runs out of first.
    fn fixed_shares(&self, truck: &Truck, fixed_cost: Cost, volume: Quantity) -> (i64, Cost) {
        let (span, trips) = (i64::from(truck.span()), i64::from(truck.max_trips));
        let usage = divide(1000 * trips * self.time(truck, volume), span.max(1));
        let (from, to) = (TUNING.trips_run_out as i64, TUNING.hours_run_out as i64);
        let by_hours = fixed_cost * divide(1000 * (usage.min(to) - from).max(0), to - from) / 1000;
        let per_time = divide(by_hours << 16, span).min(1 << 32) << (WAGE_BITS - 16);
        (per_time, divide(fixed_cost - by_hours, trips))
    }

    /// `per_time` has `WAGE_BITS` of fraction.
    fn rent(&self, truck: &Truck, (per_time, per_trip): (i64, Cost), coarseness: u32) -> [i32; 4] {
        let cost = |time: i64| (time * (per_time >> 10)) >> (WAGE_BITS - 10);
        let per_distance = divide(cost(self.driving) << DISTANCE_BITS, self.distance);
        let pumping = truck.pumping(self.order as Quantity).into();
        [
            (i64::from(truck.rate) << DISTANCE_BITS) + per_distance,
            divide(cost(pumping) << QUANTITY_BITS, self.order),
            cost(self.service) >> coarseness,
            (per_trip + cost(self.loading)) >> coarseness,
        ]
        .map(|value| value.min(1 << 30) as i32)
    }
}

/// A model is known by its first kind.
#[derive(Clone, Copy, Default)]
pub(crate) struct Models<'m> {
    /// Those that can load a trip.
    pub all: &'m [u16],
    of_kinds: &'m [u16],
    rows: &'m [[i32; MODEL_AMOUNTS]],
    coarseness: u32,
    /// Of a typical trip. Without a clock it is a made-up unit, in which trips too many are counted.
    pub trip_time: Time,
    /// A station's share of the full rent of a typical trip.
    pub station_cost: Cost,
    pub largest_volume: Quantity,
    pub most_stops: u16,
}

impl<'m> Models<'m> {
    #[inline(never)]
    pub fn new(
        problem: &Problem,
        typical: TypicalTrip,
        volume: &dyn Fn(u16) -> Quantity,
        memory: &mut Memory<'m>,
    ) -> Self {
        let kinds = problem.trucks.len();
        let (all, of_kinds) = (take(&mut memory.indices, kinds), take(&mut memory.indices, kinds));
        let rows = take(&mut memory.amounts, MODEL_AMOUNTS * kinds).as_chunks_mut().0;
        let dearest = |truck: &Truck| truck.fixed_cost + truck.wages(typical.time(truck, 0) as Time);
        let dearest = problem.trucks.iter().map(dearest).max().unwrap_or(0);
        let mut models =
            Self { coarseness: 36u32.saturating_sub(dearest.leading_zeros()), ..Self::default() };
        let (mut count, mut time) = (0usize, 0);
        for (kind, truck) in (0..).zip(problem.trucks) {
            let is_alike = |&model: &u16| {
                let other = problem.truck(model);
                let bans_agree =
                    || problem.due().all(|it| problem.admits(it, truck) == problem.admits(it, other));
                truck.hauls_like(other) && (truck.access_class == other.access_class || bans_agree())
            };
            let model = all.span(0, count).iter().copied().find(is_alike).unwrap_or(kind);
            of_kinds.put(kind, model);
            rows.put(kind, models.row(&typical, truck, truck.fixed_cost, volume(kind)));
            if !can_load(truck) {
                continue;
            }
            if model == kind {
                all.put(count, kind);
                count += 1;
            }
            models.largest_volume = models.largest_volume.max(volume(kind));
            models.most_stops = models.most_stops.max(truck.max_stops);
        }
        let stations = problem.due().count() as i64;
        for &model in all.span(0, count) {
            let (first, volume) = (problem.truck(model), volume(model));
            let trucks = problem.trucks.iter().zip(&*of_kinds);
            let trucks = trucks.filter_map(|(truck, &of)| (of == model && can_load(truck)).then_some(truck));
            let stops = typical.stops(first, volume);
            let needed = 1 + divide(stations, stops * i64::from(first.loadings()));
            let fixed_cost = mean_fixed_cost(trucks.clone(), needed);
            let own = trucks.map(|truck| models.row(&typical, truck, fixed_cost, volume));
            let row = own.reduce(merge).unwrap_or_default();
            rows.put(model, row);
            time += typical.time(first, volume);
            let load = (stops * typical.order).min(NEVER.into()) as Quantity;
            let rent = models.rent_in(&row, Basis::Full);
            models.station_cost += divide(rent.of(typical.distance * 5 / 4, stops as u16, load, true), stops);
        }
        Self {
            all: all.span_mut(0, count),
            of_kinds,
            rows,
            trip_time: Some(divide(time, count as i64) as Time).filter(|&time| time > 0).unwrap_or(1 << 10),
            station_cost: divide(models.station_cost, count as i64).max(1),
            ..models
        }
    }

    fn row(
        &self,
        typical: &TypicalTrip,
        truck: &Truck,
        fixed_cost: Cost,
        volume: Quantity,
    ) -> [i32; MODEL_AMOUNTS] {
        let (per_time, per_trip) = typical.fixed_shares(truck, fixed_cost, volume);
        let [a, b, c, d] = typical.rent(truck, (truck.wage, 0), self.coarseness);
        let [e, f, g, h] = typical.rent(truck, (truck.wage + per_time, per_trip), self.coarseness);
        [a, b, c, d, e, f, g, h, truck.shift_start, truck.deadline(), truck.span()]
    }

    #[inline(always)]
    pub fn of(&self, kind: u16) -> u16 {
        self.of_kinds.at(kind)
    }

    #[inline(always)]
    pub fn rent(&self, model: u16, basis: Basis) -> Rent {
        self.rent_in(self.rows.get(usize::from(model)).unwrap_or(&[0; MODEL_AMOUNTS]), basis)
    }

    #[inline(always)]
    fn rent_in(&self, row: &[i32; MODEL_AMOUNTS], basis: Basis) -> Rent {
        let [per_distance, per_quantity, per_stop, per_trip] = match basis {
            Basis::Running => [row[0], row[1], row[2], row[3]],
            Basis::Full => [row[4], row[5], row[6], row[7]],
        };
        Rent { per_distance, per_quantity, per_stop, per_trip, coarseness: self.coarseness }
    }

    /// Whether a trip keeps its windows within the widest hours that the model's trucks have.
    #[inline]
    pub fn has_hours_for(&self, model: u16, trip: DurationSegment) -> bool {
        let Some(&[.., start, end, span]) = self.rows.get(usize::from(model)) else { return false };
        start <= trip.latest && trip.ready.max(start + trip.busy) <= end && trip.duration() <= span
    }
}

fn can_load(truck: &Truck) -> bool {
    truck.count > 0 && truck.loadings() > 0
}

/// Of the cheapest trucks, as many as are needed: one that is paid for does not make its whole model free.
fn mean_fixed_cost<'a>(trucks: impl Iterator<Item = &'a Truck> + Clone, needed: i64) -> Cost {
    let (mut taken, mut total, mut last) = (0, 0, -1);
    while taken < needed {
        let costs = trucks.clone().map(|it| it.fixed_cost);
        let Some(cost) = costs.filter(|&cost| cost > last).min() else { break };
        let at_that_cost = trucks.clone().filter(|it| it.fixed_cost == cost);
        let count = at_that_cost.map(|it| i64::from(it.count)).sum::<i64>().min(needed - taken);
        (taken, total, last) = (taken + count, total + count * cost, cost);
    }
    divide(total, taken)
}

/// A model has the lowest rents and the widest hours of its kinds.
fn merge(mut model: [i32; MODEL_AMOUNTS], kind: [i32; MODEL_AMOUNTS]) -> [i32; MODEL_AMOUNTS] {
    for (column, (value, other)) in model.iter_mut().zip(kind).enumerate() {
        *value = if column < MODEL_AMOUNTS - 2 { other.min(*value) } else { other.max(*value) };
    }
    model
}
