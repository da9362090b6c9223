//! The dispatch page's timeline: a lane for each truck, with the printed page's bars, and a button for each trip and stop.

use maud::{Markup, html};
use serde_json::json;

use super::desk::Trips;
use super::marks::colour;
use super::timeline::{Axis, track};
use super::{Page, place_name};
use crate::plan::Done;
use crate::problem::events::TruckId;
use crate::problem::{OrderLine, Place, Truck, has_own_number, truck_label};
use crate::text::{clock, one_line, opening_hours, percent, printable};
use crate::write::closing::contents_in_words;
use crate::write::sheet::{Call, Day, Sheet};

/// Of one kind, so many idle trucks get a lane.
const MOST_IDLE: usize = 8;

pub(super) struct Lanes<'a> {
    page: &'a Page<'a>,
    axis: Axis,
    lanes: Vec<Lane<'a>>,
    is_unprinted: Trips<'a>,
}

struct Lane<'a> {
    label: String,
    /// `None` once it has left the day.
    truck: Option<&'a Truck>,
    /// The index of its day.
    day: Option<usize>,
    is_broken: bool,
}

/// A truck's kind and number, by which the lanes keep their order through any replan.
fn lasting(label: &str) -> (&str, u32) {
    let parts = label.rsplit_once('#').filter(|_| has_own_number(label));
    parts.map_or((label, 1), |(kind, number)| (kind, number.parse().unwrap_or(1)))
}

impl<'a> Lanes<'a> {
    pub fn new(page: &'a Page<'a>, broken: &[String], is_unprinted: Trips<'a>) -> Self {
        let lane = |label, truck, day| Lane { label, truck, day, is_broken: false };
        let mut lanes: Vec<_> = page
            .days
            .iter()
            .enumerate()
            .map(|(index, day)| lane(day.label.clone(), Some(day.truck), Some(index)))
            .collect();
        for (kind, truck) in page.problem.trucks.iter().enumerate() {
            let is_idle =
                |&number: &u32| page.plan.routes.iter().all(|it| it.truck_id() != TruckId { kind, number });
            let idle = (truck.first_number..=truck.count.unwrap_or(u32::MAX)).filter(is_idle);
            let idle = idle.take(if truck.count.is_some() { MOST_IDLE } else { 1 });
            lanes.extend(idle.map(|number| lane(truck_label(truck, number), Some(truck), None)));
        }
        lanes.extend(broken.iter().map(|label| Lane { is_broken: true, ..lane(label.clone(), None, None) }));
        for done in done(page) {
            let is_new = lanes.iter().all(|it| lasting(&it.label) != lasting(&done.truck));
            lanes.extend(is_new.then(|| lane(done.truck.clone(), None, None)));
        }
        lanes.sort_by(|one, other| lasting(&one.label).cmp(&lasting(&other.label)));

        let worked = page.totals.hours.into_iter().flat_map(|(start, end)| [start, end]);
        let now = page.plan.so_far.as_ref().map(|it| it.now).filter(|&now| now > 0.0);
        let times = worked.chain(done(page).iter().map(|it| it.arrival)).chain(now);
        let (start, end) = times
            .map(|it| (it, it))
            .reduce(|all, it| (all.0.min(it.0), all.1.max(it.1)))
            .unwrap_or((360.0, 1020.0));
        // The end has room to drop a further trip.
        Self { page, axis: Axis::covering(start, end + (end - start).max(10.0) / 25.0), lanes, is_unprinted }
    }

    /// For each day of the page, the number of its lane, so that a truck keeps its colour when others begin or cease to work.
    pub fn looks(&self) -> Vec<usize> {
        (0..self.page.days.len())
            .map(|day| self.lanes.iter().position(|it| it.day == Some(day)).unwrap_or(day))
            .collect()
    }

    pub fn draw(&self) -> Markup {
        let now = self.page.plan.so_far.as_ref().map(|it| it.now).filter(|&now| now > 0.0);
        html! {
            div #legend { (self.page.legend()) }
            div #lanes .replanned[now.is_some()] style={"--steps:" (self.axis.steps) ";--now:" (self.axis.percent(now.unwrap_or(0.0))) "%"} {
                (self.axis.ticks())
                @for (look, lane) in self.lanes.iter().enumerate() { (self.lane(look, lane)) }
            }
        }
    }

    fn lane(&self, look: usize, lane: &Lane) -> Markup {
        let (page, day) = (self.page, lane.day.map(|index| &self.page.days[index]));
        let is_locked = day.is_some_and(|day| page.plan.locks.trips.contains(&(day.route.truck_id(), None)));
        let driver = lane.truck.and_then(|truck| truck.driver.as_deref()).map(one_line);
        let left = page.plan.so_far.iter().flat_map(|it| &it.left_on_board);
        let stranded = left.filter(|it| lasting(&it.0) == lasting(&lane.label)).map(|it| &it.1).next();
        let state = match day {
            Some(day) => format!(
                "{} · {}",
                page.units.quantity(day.delivered()),
                page.units.named_distance(day.route.distance)
            ),
            None if lane.is_broken => match stranded {
                Some(fuel) => format!(
                    "broken down, with {} on board",
                    page.units.quantity(fuel.iter().map(|it| it.quantity).sum())
                ),
                None => "broken down".into(),
            },
            None => if lane.truck.is_some() { "idle" } else { "done for the day" }.into(),
        };
        let sizes = lane
            .truck
            .into_iter()
            .flat_map(|truck| &truck.compartments)
            .map(|it| page.units.bare_quantity(it.capacity));
        let facts = json!({"lines": [], "rows": rows([
            ("Driver", driver.clone()),
            ("Left on board", stranded.map(|fuel| contents_in_words(page.problem, fuel))),
            ("Shift", lane.truck.and_then(|it| it.shift).map(|shift| opening_hours(&[shift]))),
            ("Works", day.map(|day| [vec![day.hours()], day.counted_hours()].concat().join(", "))),
            ("Compartments", sizes.reduce(|all, next| format!("{all} / {next}"))),
            ("Notes", lane.truck.and_then(|it| it.notes.clone())),
        ])});
        html! {
            div class={"row lane " (colour(look)) @if day.is_some() { " day" } @if lane.truck.is_none() { " gone" } @if lane.is_broken { " broken" }}
                data-truck=(lane.label) data-day=[lane.day] role="group" aria-label=(printable(&lane.label)) {
                button.head.locked[is_locked] type="button" tabindex="-1" data-facts=(facts) title=[driver] {
                    bdi.truck { (printable(&lane.label)) } small { (state) }
                }
                div.track {
                    div.bars aria-hidden="true" {
                        @if let Some(day) = day { (track(&self.axis, day)) } @else if let Some(truck) = lane.truck { (self.axis.off_shift(truck)) }
                    }
                    @for done in done(page).iter().filter(|it| lasting(&it.truck) == lasting(&lane.label)) {
                        @let station = &page.problem.places[done.station];
                        span.made style=(self.span(done.arrival, done.arrival))
                            title=(printable(&format!("{}: {}", station.name.as_ref().unwrap_or(&station.id), done.in_words(page.problem)))) { "✓" }
                    }
                    @if let Some((index, day)) = lane.day.zip(day) {
                        @for sheet in day.standby.iter().chain(&day.sheets) { (self.trip(index, day, sheet)) }
                    }
                }
            }
        }
    }

    fn span(&self, from: f64, to: f64) -> String {
        let (left, right) = (self.axis.percent(from), self.axis.percent(to));
        format!("left:{left:.2}%;width:{:.2}%", right - left)
    }

    fn trip(&self, route: usize, day: &Day, sheet: &Sheet) -> Markup {
        let (page, trip, truck) = (self.page, sheet.trip, day.route.truck_id());
        let starts: Vec<_> =
            sheet.calls.iter().map(|call| call.delivery.start).chain([trip.return_time]).collect();
        let (is_locked, units) = (page.plan.locks.holds(truck, sheet.number - 1), page.units);
        let facts = json!({"lines": [], "rows": rows([
            (if sheet.under_way { "Under way from" } else { "Loads at" }, Some(sheet.origin.name.clone())),
            ("Time", Some(format!("{} to {}", clock(sheet.loading_start), clock(trip.return_time)))),
            ("Delivers", Some(format!("{}, {} full", units.quantity(sheet.delivered()), percent(sheet.fill)))),
            ("Distance", Some(units.named_distance(sheet.distance()))),
        ])});
        html! {
            div.sheet.under-way[sheet.under_way].locked[is_locked].unprinted[(self.is_unprinted)(route, sheet.number - 1)] data-trip=(sheet.number)
                data-path=[page.path(sheet)] data-end=(self.axis.percent(trip.return_time)) {
                button.trip.locked[is_locked] type="button" tabindex="-1" style=(self.span(sheet.loading_start, starts[0])) data-facts=(facts)
                    aria-label={"Trip " (sheet.number)} { span { (sheet.number) } }
                @for (call, span) in sheet.calls.iter().zip(starts.windows(2)) {
                    button.stop.locked[page.plan.locks.pins.contains(&(call.stop.station, truck))] type="button" tabindex="-1"
                        style=(self.span(span[0], span[1])) title=(printable(call.station.name.as_ref().unwrap_or(&call.station.id)))
                        data-station=(call.station.id) data-at=[page.spot(call.station)] data-facts=(page.facts(call.station, Some(call))) {
                        span { (place_name(call.station)) } span.time { b { (clock(call.stop.arrival)) } }
                    }
                }
            }
        }
    }
}

fn done<'a>(page: &Page<'a>) -> &'a [Done] {
    page.plan.so_far.as_ref().map_or(&[], |it| &it.done)
}

fn rows<const N: usize>(all: [(&str, Option<String>); N]) -> Vec<[String; 2]> {
    all.into_iter().filter_map(|(name, value)| Some([name.into(), one_line(&value?)])).collect()
}

impl Page<'_> {
    /// What the page shows of a stop or an order that is picked, as JSON.
    pub(super) fn facts(&self, station: &Place, call: Option<&Call>) -> String {
        let line = |line: &OrderLine| {
            let drops = call.map(|call| {
                call.stop.drops.iter().filter(|it| it.is_for(line)).fold(0.0, |sum, it| sum + it.quantity)
            });
            let least =
                if line.min < line.max { self.units.bare_quantity(line.min) + " to " } else { String::new() };
            let (product, ordered) =
                (&self.problem.products[line.product].id, least + &self.units.quantity(line.max));
            json!({"product": product, "tank": line.tank, "quantity": drops.unwrap_or(line.min), "ordered": ordered})
        };
        let rows = rows([
            (
                "Time",
                call.map(|call| format!("{} to {}", clock(call.stop.arrival), clock(call.delivery.end))),
            ),
            ("Open", (!station.windows.is_empty()).then(|| opening_hours(&station.windows))),
            ("Visit", call.and_then(Call::which_visit)),
            ("Address", station.address.clone()),
            ("Notes", station.notes.clone()),
        ]);
        json!({"rows": rows, "lines": station.order.iter().map(line).collect::<Vec<_>>()}).to_string()
    }
}
