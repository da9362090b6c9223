//! What is worked out once about a problem, and then shared by every worker.

mod models;
mod neighbours;
mod screening;

pub(crate) use models::Basis;
use models::{Models, TypicalTrip};
use screening::Screening;

use crate::day::terminals;
use crate::memory::{LIMITS, Memory, Shape};
use crate::model::Reason;
use crate::model::{Cost, DEPOT, MAX_QUANTITY, NEVER, NO_ROAD, Problem, Quantity, Time, Truck};
use crate::slices::{Access, bits, divide, take};
use crate::tuning;

pub(crate) const PACE_BITS: u32 = 16;

const WEIGHT_BITS: u32 = 16;

const IS_SOUGHT: u16 = 1;
const IS_BOUND: u16 = 2;

/// Which rules a problem uses, so that it pays for no others.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Rules {
    /// One product, one trip a truck, two-way roads, and no limit but the capacity and the working time.
    pub plain: bool,
    /// Plain, with one kind of truck, one depot and no clock.
    pub uniform: bool,
    /// Plain, with several kinds of truck, where splices earn more than they cost.
    pub splices: bool,
    /// Plain, and its `kinds_differ`.
    pub mixed: bool,
    /// Plain, with a clock.
    pub sums_time: bool,
    /// A trip is its truck, and has any other clock.
    pub timetables: bool,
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
    /// For driving and serving, on a day of one trip.
    pub time: Time,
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
    /// With `WEIGHT_BITS` of fraction.
    overtime_weight: i64,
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
        let limits = take(&mut memory.amounts, problem.trucks.len() * (problem.products + LIMITS));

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
            write_limits(
                &problem,
                truck,
                limits.span_mut(kind * (problem.products + LIMITS), problem.products + LIMITS),
            );
        }

        let ordered: i64 = stations.iter().map(|&station| i64::from(problem.station(station).total)).sum();
        let volume = |kind: u16| limits.at(usize::from(kind) * (problem.products + LIMITS));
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
            overtime_weight: 1,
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
        let hop = instance.measure_hop();
        (instance.hop_cost, instance.overtime_weight) = (instance.cost_of(hop), instance.weigh_overtime(hop));
        instance
    }

    #[inline(always)]
    pub fn neighbours(&self, station: u16) -> &'m [u16] {
        self.neighbours.span(usize::from(station) * self.width, self.width)
    }

    #[inline(always)]
    pub fn limits(&self, kind: u16) -> Limits<'m> {
        let stride = self.problem.products + LIMITS;
        match self.limits.span(usize::from(kind) * stride, stride) {
            [volume, _, time, are_exact, by_product @ ..] => {
                Limits { volume: *volume, time: *time, are_exact: *are_exact != 0, by_product }
            }
            _ => Limits { volume: 0, time: 0, are_exact: false, by_product: &[] },
        }
    }

    /// The volume, the rate and the time of a kind of truck, where there is one product.
    #[inline(always)]
    pub fn plain_limits(&self, kind: u16) -> [i32; 3] {
        let row = self.limits.get(usize::from(kind) * (LIMITS + 1)..).unwrap_or_default();
        row.first_chunk().copied().unwrap_or_default()
    }

    /// The overload that counts as much as so much overtime, rounded up.
    #[inline(always)]
    pub fn as_overload(&self, overtime: i64) -> i64 {
        (overtime.min(NEVER.into()) * self.overtime_weight + (1 << WEIGHT_BITS) - 1) >> WEIGHT_BITS
    }

    /// The same for a trip that may be in time.
    #[inline(always)]
    pub fn as_excess(&self, overtime: i64) -> Quantity {
        self.as_overload(overtime.max(0)).min(MAX_QUANTITY.into()) as Quantity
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
            uniform: false,
            splices: false,
            mixed: false,
            sums_time: false,
            timetables: false,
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
        let hauls_plainly = |truck: &Truck| (truck.max_stops, truck.payload) == (u16::MAX, i64::MAX);
        // Only a matrix has a pace.
        let has_plain_clock = problem.travel.is_matrix()
            && !windows
            && orders().all(|station| station.open == 0)
            && (0..).zip(trucks).all(|(kind, truck)| truck.pump_time == 0 && self.limits(kind).time >= 0);
        let plain =
            (rules.sums_decide && rules.symmetric && !(rules.missing_roads || floats || rules.stocks))
                && (problem.products == 1 && problem.terms.change_cost == 0)
                && (problem.barred_words == 0 || trucks.len() == 1)
                && trucks.iter().all(hauls_plainly)
                && (!rules.timed || has_plain_clock);
        Rules {
            plain,
            uniform: plain && matches!(trucks, [only] if only.rate == 1) && !(rules.timed || depots),
            splices: plain && trucks.len() > 1,
            mixed: plain && rules.kinds_differ,
            sums_time: plain && rules.timed,
            timetables: rules.timed && !(plain || floats),
            time_is_distance: rules.time_is_distance && !rules.missing_roads,
            ..rules
        }
    }

    /// The mean distance to the ten nearest stations.
    fn measure_hop(&self) -> i64 {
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
        divide(length, hops)
    }

    /// The time that one more station takes counts about as much as its order.
    fn weigh_overtime(&self, hop: i64) -> i64 {
        let service = self.stations.iter().map(|&it| i64::from(self.problem.station(it).service)).sum();
        let time = divide(service, self.stations.len() as i64) + ((hop * self.pace) >> PACE_BITS);
        divide(i64::from(self.mean_order) << WEIGHT_BITS, time.max(1)).clamp(1, 1 << 32)
    }

    fn cost_of(&self, distance: i64) -> Cost {
        let cost = |kind: u16| match self.rules.floats {
            true => self.models.rent(kind, Basis::Running).of_distance(distance),
            false => distance * i64::from(self.problem.truck(kind).rate),
        };
        divide((0..self.kinds() as u16).map(cost).sum(), self.kinds() as i64).max(1)
    }
}

fn write_limits(problem: &Problem, truck: &Truck, row: &mut [Quantity]) {
    let [volume, rate, time, are_exact, by_product @ ..] = row else { return };
    (*rate, *time) = (truck.rate, truck.span() - problem.terms.depot(truck.home).loading);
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
