//! What is worked out once about a problem, and then shared by every worker.

mod models;
mod neighbours;
mod screening;

pub(crate) use models::Basis;
use models::{Models, TypicalTrip};
use screening::Screening;

use crate::day::terminals;
use crate::memory::{Memory, Shape};
use crate::model::Reason;
use crate::model::{Cost, DEPOT, MAX_QUANTITY, NEVER, NO_ROAD, Problem, Quantity, Time, Truck};
use crate::slices::{Access, bits, divide, take};
use crate::tuning;

pub(crate) const PACE_BITS: u32 = 16;

const IS_SOUGHT: u16 = 1;
const IS_BOUND: u16 = 2;

/// Which rules a problem uses, so that it pays for no others.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Rules {
    /// One product, one kind of truck, two-way roads, and no limit but the capacity.
    pub plain: bool,
    /// Whether orders fit is a matter of sums, on every truck.
    pub sums_decide: bool,
    pub timed: bool,
    pub windows: bool,
    /// One matrix serves as distances and as durations.
    pub time_is_distance: bool,
    pub symmetric: bool,
    pub missing_roads: bool,
    pub ranges: bool,
    pub clashes: bool,
    pub priorities: bool,
    /// Trips are made without a truck, and then dealt out.
    pub floats: bool,
    pub reloads: bool,
    pub short_trips: bool,
    pub on_the_road: bool,
    pub depots: bool,
    /// Some depot where a truck may load lacks a product.
    pub stocks: bool,
    /// Some station has several windows.
    pub gaps: bool,
    pub parts: bool,
    pub wages: bool,
    /// Whether the order of a truck's trips can change what its day costs, or whether it is late.
    pub order_matters: bool,
    /// Some truck has a fixed cost, or is one of a limited number.
    pub trucks_are_dear: bool,
    /// Kinds of truck differ in what a route costs on them or in their compartments, and not just in their home.
    pub kinds_differ: bool,
    /// Some truck is metered and has a `min_fill`.
    pub can_be_too_empty: bool,
}

/// What sums say about a kind of truck.
#[derive(Clone, Copy)]
pub(crate) struct Limits<'m> {
    pub volume: Quantity,
    /// Whether orders within these limits are sure to fit.
    pub are_exact: bool,
    pub by_product: &'m [Quantity],
}

#[derive(Clone, Copy)]
pub(crate) struct Instance<'m> {
    pub problem: Problem<'m>,
    pub shape: Shape,
    pub rules: Rules,
    /// The stations that the search tries to serve.
    pub stations: &'m [u16],
    pub lowest_rate: Cost,
    /// The mean cost of driving to the ten nearest stations: the unit of temperature.
    pub hop_cost: Cost,
    pub mean_order: Quantity,
    /// The longest working time of any truck.
    pub longest_day: Time,
    /// No leg takes less time than its distance times this, which has `PACE_BITS` of fraction.
    pub pace: i64,
    pub models: Models<'m>,
    /// For each place, its `Reason` above `IS_SOUGHT` and `IS_BOUND`.
    verdicts: &'m [u16],
    neighbours: &'m [u16],
    width: usize,
    limits: &'m [Quantity],
}

impl<'m> Instance<'m> {
    /// Takes its tables from `memory`, and uses what is left there as scratch.
    #[inline(never)]
    pub fn new(problem: Problem<'m>, shape: Shape, memory: &mut Memory<'m>) -> Self {
        let places = problem.places.len();
        let stations = take(&mut memory.indices, places);
        let verdicts = take(&mut memory.indices, places);
        let neighbours = take(&mut memory.indices, places * tuning::neighbours(shape.stations));
        let limits = take(&mut memory.amounts, problem.trucks.len() * (problem.products + 2));

        verdicts.fill(0);
        let mut screening = Screening::new(&problem, memory.amounts, memory.keys);
        for station in problem.due() {
            let (reason, is_hopeful) = screening.judge(station);
            verdicts.put(station, (reason as u16) << 2 | u16::from(is_hopeful));
        }
        let mut count = 0usize;
        for station in problem.due() {
            // An order is as hard to serve as its hardest part.
            let hardest =
                problem.parts(station).map(|part| verdicts.at(part)).min_by_key(|it| (it & IS_SOUGHT, *it));
            verdicts.put(station, hardest.unwrap_or(0));
            stations.put(count, station);
            count += usize::from(verdicts.at(station) & IS_SOUGHT);
        }
        for start in
            problem.trucks.iter().filter(|truck| truck.keeps_next_stop).filter_map(|truck| truck.start)
        {
            verdicts.edit(start, |verdict| *verdict |= IS_BOUND);
        }
        let (stations, width) = (stations.span_mut(0, count), tuning::neighbours(count));
        neighbours::find(&problem, stations, width, neighbours, memory.keys);
        for (kind, truck) in problem.trucks.iter().enumerate() {
            write_limits(truck, limits.span_mut(kind * (problem.products + 2), problem.products + 2));
        }

        let ordered: i64 = stations.iter().map(|&station| i64::from(problem.station(station).total)).sum();
        let volume = |kind: u16| limits.at(usize::from(kind) * (problem.products + 2));
        let models = match shape.floats {
            true => Models::new(&problem, TypicalTrip::new(&problem, stations, shape.timed), &volume, memory),
            false => Models::default(),
        };
        let mut instance = Self {
            models,
            problem,
            shape,
            rules: Rules::default(),
            stations,
            lowest_rate: problem.trucks.iter().map(|truck| truck.rate).min().unwrap_or(1).into(),
            hop_cost: 1,
            longest_day: problem
                .trucks
                .iter()
                .map(|truck| truck.max_time)
                .max()
                .filter(|&time| time < NEVER)
                .unwrap_or(Time::MAX),
            pace: if shape.timed && !shape.floats { problem.travel.least_pace(PACE_BITS) } else { 0 },
            mean_order: divide(ordered, count as i64).max(1) as Quantity,
            verdicts,
            neighbours,
            width,
            limits,
        };
        instance.rules = instance.find_rules();
        instance.hop_cost = instance.measure_hop_cost();
        instance
    }

    #[inline(always)]
    pub fn neighbours(&self, station: u16) -> &'m [u16] {
        self.neighbours.span(usize::from(station) * self.width, self.width)
    }

    #[inline(always)]
    pub fn limits(&self, kind: u16) -> Limits<'m> {
        let stride = self.problem.products + 2;
        match self.limits.span(usize::from(kind) * stride, stride) {
            [volume, are_exact, by_product @ ..] => {
                Limits { volume: *volume, are_exact: *are_exact != 0, by_product }
            }
            _ => Limits { volume: 0, are_exact: false, by_product: &[] },
        }
    }

    /// The distance to a station, read from its own row where that is the same, since that row is in the cache.
    #[inline(always)]
    pub fn distance_to(&self, station: u16, from: u16) -> i32 {
        if self.rules.symmetric {
            self.problem.travel.distance(station, from)
        } else {
            self.problem.travel.distance(from, station)
        }
    }

    pub fn kinds(&self) -> usize {
        self.problem.trucks.len()
    }

    /// Whether the search tries to serve this place.
    pub fn seeks(&self, place: u16) -> bool {
        self.verdicts.get(usize::from(place)).is_some_and(|verdict| verdict & IS_SOUGHT != 0)
    }

    /// Whether a truck on the road keeps this station as its next stop.
    #[inline]
    pub fn is_bound(&self, station: u16) -> bool {
        self.rules.on_the_road && station != DEPOT && self.verdicts.at(station) & IS_BOUND != 0
    }

    pub fn reason(&self, station: u16) -> Reason {
        Reason::from_code((self.verdicts.at(station) >> 2) as u8).unwrap_or(Reason::FleetFull)
    }

    fn find_rules(&self) -> Rules {
        let (problem, trucks) = (&self.problem, self.problem.trucks);
        let orders = || self.stations.iter().map(|&station| problem.station(station));
        let matrix = if problem.travel.is_matrix() { problem.places.len() as u16 } else { 0 };
        let is_two_way =
            |from| (0..from).all(|to| problem.travel.distance(from, to) == problem.travel.distance(to, from));
        let on_the_road = trucks.iter().any(|truck| truck.start.is_some());
        let is_scarce = |truck: &Truck| usize::from(truck.count) < self.stations.len();
        let (floats, depots) = (self.shape.floats, problem.terms.depots().len() > 1);
        let gaps = orders().any(|station| station.gap_count > 0);
        let windows = gaps || orders().any(|station| station.close < NEVER || (floats && station.open > 0));
        let ordered = orders().fold(0, |products, station| products | station.wanted);
        let is_short = |truck: &Truck| terminals(problem, truck, 0).any(|(_, it)| ordered & !it.stock != 0);
        let terms = |truck: &Truck| (truck.rate, truck.fixed_cost, truck.capacity, truck.tanks);
        let rules = Rules {
            plain: false,
            sums_decide: !on_the_road && (0..self.kinds() as u16).all(|kind| self.limits(kind).are_exact),
            timed: self.shape.timed,
            windows: windows && self.shape.timed,
            floats,
            depots,
            stocks: trucks.iter().any(|truck| is_short(truck) || truck.terminals() == 0),
            gaps,
            parts: self.stations.iter().any(|&station| !problem.leads(station)),
            wages: trucks.iter().any(|truck| truck.wage > 0 || truck.overtime_wage > 0),
            order_matters: windows || depots || trucks.iter().any(|truck| truck.break_after < NEVER),
            time_is_distance: problem.travel.is_matrix()
                && core::ptr::eq(problem.travel.distances, problem.travel.durations),
            symmetric: (0..matrix).all(is_two_way),
            missing_roads: problem.travel.distances.iter().any(|leg| leg.get() == NO_ROAD),
            ranges: orders().any(|station| station.has_range()),
            clashes: problem.terms.clash((1 << problem.products) - 1),
            priorities: orders().zip(orders().skip(1)).any(|(one, next)| one.urgency() != next.urgency()),
            reloads: trucks.iter().any(|truck| truck.max_trips > 1),
            short_trips: problem.has_short_trips(),
            on_the_road,
            kinds_differ: (problem.terms.change_cost > 0 && trucks.len() > 1)
                || trucks.windows(2).any(|pair| matches!(pair, [one, other] if terms(one) != terms(other))),
            trucks_are_dear: trucks.iter().any(|truck| truck.fixed_cost > 0 || is_scarce(truck)),
            can_be_too_empty: trucks.iter().any(|truck| truck.metered && truck.min_fill > 0),
        };
        let plain_truck =
            matches!(trucks, [only] if (only.rate, only.max_stops, only.payload) == (1, u16::MAX, i64::MAX));
        let plain_rules =
            rules.sums_decide && rules.symmetric && !(rules.timed || rules.missing_roads || floats || depots);
        Rules {
            plain: plain_truck && plain_rules && problem.products == 1 && problem.terms.change_cost == 0,
            time_is_distance: rules.time_is_distance && !rules.missing_roads,
            ..rules
        }
    }

    fn measure_hop_cost(&self) -> Cost {
        let (mut length, mut hops) = (0, 0);
        for &station in self.stations {
            let near = self.neighbours(station);
            for &other in near.iter().chain([&DEPOT]).take(10) {
                let distance = self.problem.travel.distance(station, other);
                if distance != NO_ROAD {
                    (length, hops) = (length + i64::from(distance), hops + 1);
                }
            }
        }
        let cost = |kind: u16| match self.rules.floats {
            true => self.models.rent(kind, Basis::Running).of_distance(divide(length, hops)),
            false => divide(length, hops) * i64::from(self.problem.truck(kind).rate),
        };
        divide((0..self.kinds() as u16).map(cost).sum(), self.kinds() as i64).max(1)
    }
}

fn write_limits(truck: &Truck, row: &mut [Quantity]) {
    let [volume, are_exact, by_product @ ..] = row else { return };
    let ordered = (1u16 << by_product.len()) - 1;
    let mut dedicated = true;
    by_product.fill(0);
    *volume = 0;
    for tank in truck.compartments().iter().filter(|tank| tank.products & ordered != 0) {
        bits(tank.products & ordered)
            .for_each(|product| by_product.edit(product, |limit| *limit += tank.capacity));
        *volume += tank.capacity;
        dedicated &= (tank.products & ordered).count_ones() == 1;
    }
    *volume = truck.capacity.min(*volume).min(MAX_QUANTITY);
    *are_exact = (dedicated && truck.metered && truck.min_fill == 0).into();
}
