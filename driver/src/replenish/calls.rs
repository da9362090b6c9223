//! The visits that could be made today, and what each litre of one is worth.

use super::fleet::{Fleet, Leg, day_minutes, minute_cost};
use super::loading::{Hold, Want};
use super::stock::{Stock, reach};
use super::tuning::TUNING;
use super::{DAY, Site};
use crate::problem::{Problem, Truck};

/// To one station in a day.
const MOST_VISITS: usize = 6;
/// The days with deliveries over which the work of a short fleet is levelled.
const DAYS_AHEAD: usize = 6;
/// The days of stock that a tank usually has left when it is filled.
const USUAL_RESERVE: f64 = 2.0;
/// An hour without fuel weighs as much as so many of the dearest days that a truck could spend on one station.
const DRY_HOUR: f64 = 4.0;
/// Any shortage counts for so many hours more, so that a slight one is still worth a trip.
const LEAST_DRY_HOURS: f64 = 1.0;

#[derive(Clone)]
pub(super) struct Call {
    /// Its index among the sites, and among the problem's places.
    pub site: usize,
    pub station: usize,
    /// One for each tank.
    pub wants: Vec<Want>,
    /// The minutes from which an early and a late delivery have their room.
    pub ready: [f64; 2],
    /// When its first tank runs dry: as expected, and with sales at the top of their margin.
    pub dry: [f64; 2],
    hour_price: f64,
    /// Other calls, the nearest first.
    pub neighbours: Vec<usize>,
}

impl Call {
    pub fn is_needed(&self) -> bool {
        self.wants.iter().any(|want| want.needs[1] > 0.0)
    }

    /// The price of the hours without fuel before a delivery that begins at this minute.
    pub fn lateness(&self, minute: f64) -> f64 {
        let hours = |dry: f64| (minute - dry.max(self.ready[0])).max(0.0) / 60.0;
        self.hour_price * (0..2).map(|case| weight(case) * hours(self.dry[case])).sum::<f64>()
    }

    pub fn room(&self) -> f64 {
        self.wants.iter().map(|want| want.rooms[1]).sum()
    }
}

/// Of the expected case, and of that with the margin.
fn weight(case: usize) -> f64 {
    [1.0 - TUNING.margin_weight, TUNING.margin_weight][case]
}

/// The cheapest way to bring a station a full load.
#[derive(Clone, Copy)]
struct Direct<'a> {
    truck: &'a Truck,
    cost: f64,
    minutes: f64,
}

impl<'a> Direct<'a> {
    fn to(problem: &'a Problem, fleet: &'a Fleet, station: usize) -> Option<Self> {
        let place = &problem.places[station];
        let by = |(truck, depot): (&'a Truck, usize)| {
            let rack = problem.depot_place(depot);
            let [out, back] = [(rack, station), (station, rack)].map(|(from, to)| Leg::of(problem, from, to));
            let standing = problem.depots[depot].loading_minutes
                + place.service_minutes
                + truck.pumping_minutes(truck.volume());
            let minutes = out.minutes + back.minutes + standing;
            let premium = place.tanks.iter().map(|it| problem.premium(depot, it.product)).sum::<f64>()
                / place.tanks.len() as f64;
            let cost = truck.distance_cost * (out.distance + back.distance)
                + minute_cost(truck) * minutes
                + premium * truck.volume();
            let has_fuel = place.tanks.iter().any(|tank| problem.depots[depot].stocks(tank.product));
            (has_fuel && cost.is_finite() && truck.volume() > 0.0).then_some(Self { truck, cost, minutes })
        };
        let ways = fleet
            .makes_for(place)
            .flat_map(|(_, make)| make.truck.loading_depots().iter().map(|&it| (&make.truck, it)));
        ways.filter_map(by).min_by(|one, other| one.litre_cost().total_cmp(&other.litre_cost()))
    }

    fn litre_cost(self) -> f64 {
        self.cost / self.truck.volume()
    }
}

pub(super) fn of(problem: &Problem, fleet: &Fleet, sites: &[&Site]) -> Vec<Call> {
    let reachable = |(index, site): (usize, &&Site)| Some((index, Direct::to(problem, fleet, site.station)?));
    let directs: Vec<_> = sites.iter().enumerate().filter_map(reachable).collect();
    let dearest = directs.iter().map(|(_, it)| it.cost + it.truck.fixed_cost).fold(1.0, f64::max);
    let premium =
        1.0 + TUNING.pressure * (load_ahead(problem, fleet, sites, &directs) - TUNING.easy_load).max(0.0);
    let mut calls = Vec::new();
    for &(index, direct) in &directs {
        let mut call = call(problem, (index, sites[index]), DRY_HOUR * dearest);
        let worth =
            premium * (TUNING.worth * direct.litre_cost() + sharing_cost(problem, sites, index, direct));
        for want in &mut call.wants {
            (want.worth, want.loss_a_day) = (worth, premium * TUNING.loss_a_day * direct.litre_cost());
        }
        calls.extend(full_loads(problem, &mut call, direct.truck));
        calls.extend((call.room() > 0.0).then_some(call));
    }
    for index in 0..calls.len() {
        let away = |other: &Call| problem.distance(calls[index].station, other.station);
        let others = calls.iter().enumerate().filter(|(_, other)| other.site != calls[index].site);
        let mut near: Vec<_> =
            others.map(|(at, other)| (away(other), at)).filter(|it| it.0.is_finite()).collect();
        let by_distance =
            |one: &(f64, usize), other: &(f64, usize)| one.0.total_cmp(&other.0).then(one.1.cmp(&other.1));
        if near.len() > TUNING.neighbours {
            near.select_nth_unstable_by(TUNING.neighbours, by_distance);
            near.truncate(TUNING.neighbours);
        }
        near.sort_by(by_distance);
        calls[index].neighbours = near.into_iter().map(|it| it.1).collect();
    }
    calls
}

/// With no worth yet.
fn call(problem: &Problem, (index, site): (usize, &Site), hour_price: f64) -> Call {
    let (reach, must_last) = (reach(problem, site.station), problem.places[site.station].tanks[0].must_last);
    let early = site.stocks.iter().map(|stock| stock.at).fold(reach.start, f64::max);
    let ready = [early, early.max(((early + reach.end) / 10.0).floor() * 5.0)];
    let dry_times: Vec<_> =
        site.stocks.iter().map(|stock| [false, true].map(|it| stock.runs_dry(it))).collect();
    let dry = [0, 1].map(|case| dry_times.iter().map(|it| it[case]).fold(f64::INFINITY, f64::min));
    let want = |(stock, own): (&Stock, &[f64; 2])| {
        let needs = [false, true].map(|with_margin| stock.need(must_last, with_margin));
        let share = if own[1] == dry[1] { 1.0 } else { TUNING.further_tank_weight };
        let price = |case: usize| {
            let hours = LEAST_DRY_HOURS + (must_last - own[case]) / 60.0;
            if needs[case] > 0.0 { hour_price * share * weight(case) * hours / needs[case] } else { 0.0 }
        };
        let least = if needs[1] > 0.0 { 0.0 } else { (stock.gauge.capacity / 10.0).min(1000.0) };
        let is_used = |room: &f64| *room >= least && stock.forecast.daily > 0.0;
        Want {
            product: stock.gauge.product,
            rooms: ready.map(|minute| Some(stock.round_room(problem, minute)).filter(is_used).unwrap_or(0.0)),
            step: stock.step(problem),
            least,
            needs,
            prices: [0, 1].map(price),
            days: ((own[0] - early) / DAY).clamp(0.0, 30.0),
            daily: stock.forecast.daily,
            worth: 0.0,
            loss_a_day: 0.0,
        }
    };
    let wants = site.stocks.iter().zip(&dry_times).map(want).collect();
    Call { site: index, station: site.station, wants, ready, dry, hour_price, neighbours: Vec::new() }
}

/// Takes full loads off a call for as long as it needs more than one truck can bring.
fn full_loads(problem: &Problem, call: &mut Call, truck: &Truck) -> Vec<Call> {
    let (mut loads, hold) = (Vec::new(), Hold::new(problem, truck, u16::MAX));
    while problem.places[call.station].split != Some(false) && loads.len() + 1 < MOST_VISITS {
        let quantities = hold.fill(&Vec::from_iter(&call.wants), 0);
        let is_short = |(want, quantity): (&Want, &f64)| want.needs[1].min(want.rooms[0]) > *quantity;
        if quantities.iter().all(|&it| it == 0.0) || !call.wants.iter().zip(&quantities).any(is_short) {
            break;
        }
        let mut load = call.clone();
        for ((first, rest), quantity) in load.wants.iter_mut().zip(&mut call.wants).zip(quantities) {
            (first.rooms, first.needs) = ([quantity; 2], first.needs.map(|need| need.min(quantity)));
            (rest.rooms, rest.needs) =
                (rest.rooms.map(|it| it - quantity), rest.needs.map(|it| (it - quantity).max(0.0)));
            rest.days += if quantity > 0.0 { quantity / rest.daily } else { 0.0 };
        }
        loads.push(load);
    }
    loads
}

/// What a litre usually costs more at a station whose tanks do not take a full load, since it must share a trip.
fn sharing_cost(problem: &Problem, sites: &[&Site], index: usize, Direct { truck, .. }: Direct) -> f64 {
    let (stocks, station) = (&sites[index].stocks, sites[index].station);
    let days = stocks.iter().map(|it| (it.gauge.safe_fill - it.gauge.dead_stock) / it.forecast.daily);
    let days = days.fold(30.0, f64::min);
    let drop =
        (days - USUAL_RESERVE).max(days / 2.0) * stocks.iter().map(|it| it.forecast.daily).sum::<f64>();
    if drop <= 0.0 || drop >= truck.volume() {
        return 0.0;
    }
    let others = sites
        .iter()
        .map(|it| it.station)
        .filter(|&it| it != station)
        .chain([problem.depot_place(truck.home)]);
    let nearest =
        others.map(|it| (problem.distance(station, it), it)).min_by(|one, other| one.0.total_cmp(&other.0));
    let leg = nearest
        .map(|it| Leg::of(problem, station, it.1))
        .filter(|it| it.minutes.is_finite())
        .unwrap_or_default();
    let stop = truck.distance_cost * leg.distance
        + minute_cost(truck) * (leg.minutes + problem.places[station].service_minutes);
    TUNING.sharing * stop * (1.0 / drop - 1.0 / truck.volume())
}

/// The share of the fleet that the busiest run of the coming days would need, if today brought only what it must.
fn load_ahead(problem: &Problem, fleet: &Fleet, sites: &[&Site], directs: &[(usize, Direct)]) -> f64 {
    let trip_minutes = directs.iter().map(|it| it.1.minutes).sum::<f64>() / directs.len() as f64;
    let a_day =
        |truck: &Truck| truck.volume() * (day_minutes(truck) / trip_minutes).min(truck.max_trips.into());
    let supply: f64 = fleet.vehicles.iter().map(|it| a_day(&problem.trucks[it.kind])).sum();
    let mut needed = [0.0; DAYS_AHEAD];
    for site in directs.iter().map(|it| sites[it.0]) {
        let (must_last, mut days) = (problem.places[site.station].tanks[0].must_last, site.calendar.days());
        let need = |minute: f64| site.stocks.iter().map(|stock| stock.need(minute, true)).sum::<f64>();
        let (next, today) = (days.next().unwrap_or(1.0), need(must_last));
        needed
            .iter_mut()
            .zip(days)
            .for_each(|(sum, day)| *sum += need(must_last + (day - next) * DAY) - today);
    }
    let shares = needed.iter().zip(1..).map(|(litres, days)| litres / (f64::from(days) * supply));
    shares.fold(0.0, f64::max).min(2.0)
}
