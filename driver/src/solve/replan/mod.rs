//! From a problem, its plan and the events to the problem that remains. The core decides where each
//! truck stands; this puts the events into its integers, and its answer back into the user's units.

mod calls;
mod changes;
mod news;
mod orders;
mod remainder;
mod ticks;

use std::collections::BTreeMap;

use calls::Calls;
pub(crate) use changes::between;
use orders::NewOrder;
pub(crate) use remainder::remaining;
use tankroute_core::{self as core, Entry, NEVER, Successor};

use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::problem::events::{Events, TruckId};
use crate::problem::{Problem, Truck, place_label};
use crate::scale::{Extent, Scaled};
use crate::solve::device::Board;

/// A problem that a board can hold keeps its places without an order, so that both number them alike.
const PLACES_KEPT: usize = 256;

/// A day on its way from one plan to the next.
pub(crate) struct Replan<'a> {
    old: &'a Problem,
    plan: &'a Plan,
    events: Events,
    calls: Calls<'a>,
    orders: BTreeMap<usize, NewOrder>,
    /// The old problem with the new orders in it.
    amended: Problem,
    pub remaining: Problem,
    /// The problem that remains, for the search.
    pub scaled: Scaled,
    /// What is left of the old plan.
    pub start: Vec<Entry>,
    /// What the user should know of how the events were understood.
    pub notes: Vec<String>,
    /// For each entry of the new `trucks`, the truck that it was; ascending.
    heirs: Vec<TruckId>,
    /// Each truck that is taken to be at a stop which it should have left.
    overdue: Vec<(TruckId, usize)>,
}

/// All that the core needs to bring the old problem up to date.
pub(crate) struct News {
    pub plan: Vec<Entry>,
    pub now: core::Time,
    pub events: Vec<core::Event>,
    pub change_cost: Option<core::Cost>,
}

/// How a day that may be replanned is scaled: each truck keeps its kind, and any order can be expressed.
pub(crate) fn extent<'a>(problem: &Problem) -> Extent<'a> {
    let is_small = problem.places.len() <= PLACES_KEPT;
    let ordered = problem.due().map(|(_, station)| station.most_in_all()).sum::<f64>();
    // A compartment without a real limit must not cost the orders their precision.
    let volumes = problem.trucks.iter().map(Truck::volume).filter(|&volume| volume <= 1e3 * ordered.max(1e3));
    Extent {
        places: if is_small { (0..problem.places.len()).collect() } else { Vec::new() },
        quantity: volumes.fold(0.0, f64::max),
        keeps_kinds: true,
        ..Extent::default()
    }
}

impl<'a> Replan<'a> {
    /// `amended` is `old` as the events' `orders` leave it. A `board` ends up with the problem that remains too.
    pub fn new(
        (old, plan): (&'a Problem, &'a Plan),
        (mut amended, mut events): (Problem, Events),
        change_cost: Option<f64>,
        board: Option<&mut Board>,
    ) -> Result<Self> {
        let (mut calls, mut notes) = (Calls::of(old, plan), Vec::new());
        calls.mark(&amended, &events)?;
        let orders = orders::amend((old, &calls), &mut amended, &mut events, &mut notes)?;
        let most_stations = board.as_deref().map(Board::most_stations);
        let mut scaled = scale(&amended, plan, &events, change_cost, most_stations)?;
        let news = News {
            plan: ticks::entries(&amended, plan, &scaled),
            now: scaled.units.time.up(events.now, NEVER),
            events: news::events(&scaled, &events, &calls, &orders),
            change_cost: change_cost.map(|cost| scaled.units.cost(cost)),
        };
        let before = board.map(|board| (board, scaled.clone()));
        let (kinds, start, successors) =
            advance(&mut scaled, &news).map_err(|it| contradiction(it, &amended, &scaled))?;

        let origin = |it: &Successor| TruckId { kind: it.kind.into(), number: it.number.into() };
        let (dropped, kept): (Vec<_>, Vec<_>) = successors.into_iter().partition(|it| it.is_dropped);
        let (heirs, dropped): (Vec<_>, Vec<_>) =
            (kept.iter().map(origin).collect(), dropped.iter().map(origin).collect());
        let overdue = kept
            .iter()
            .filter_map(|it| Some((origin(it), scaled.places[usize::from(it.overdue_at?)])))
            .collect();
        let kinds: Vec<_> = heirs.iter().copied().zip(kinds).collect();
        let remaining = remaining(&amended, &mut scaled, &kinds, &dropped);
        let usual = scaled.view(&remaining)?.usual_change_cost();
        scaled.terms = scaled.terms.with_change_cost(news.change_cost.unwrap_or(usual));
        // Only now, so that events are refused in the same words with a board as without.
        if let Some((board, before)) = before {
            board.advance(before.view(&amended)?, &news)?;
        }
        let mut replan = Self {
            old,
            plan,
            events,
            calls,
            orders,
            amended,
            remaining,
            scaled,
            start,
            notes,
            heirs,
            overdue,
        };
        replan.note_what_is_assumed();
        Ok(replan)
    }

    fn note_what_is_assumed(&mut self) {
        for &(truck, station) in &self.overdue {
            let place = format!("at {}", place_label(&self.amended.places[station]));
            self.notes.push(format!("note: {}", self.overdue_in_words(truck, &place)));
        }
        let mut held_back = BTreeMap::<_, Vec<_>>::new();
        for call in self.calls.0.iter().flatten().filter(|call| call.is_overdue(self.events.now)) {
            let station = call.stop.station;
            if self.events.as_planned && !self.events.cancelled.contains(&station) {
                held_back.entry(call.truck).or_default().push(self.amended.places[station].id.as_str());
            }
        }
        for (truck, ids) in held_back {
            let (truck, ids) = (self.label(truck), ids.join(","));
            self.notes.push(format!(
                "note: --as-planned leaves out the stops of {truck}; if it has made them, add --delivered {ids}"
            ));
        }
    }
}

/// In units that can also express the plan and the events.
fn scale(
    problem: &Problem,
    plan: &Plan,
    events: &Events,
    change_cost: Option<f64>,
    most_stations: Option<usize>,
) -> Result<Scaled> {
    let trips = || plan.routes.iter().flat_map(|route| &route.trips);
    let loads = trips().map(|trip| trip.stops.iter().map(|stop| stop.quantity()).sum());
    let sighted = events.sightings.iter().flat_map(|it| it.on_board.iter().flatten().flatten());
    let mut extent = Extent { contents: sighted.map(|held| held.quantity).collect(), ..extent(problem) };
    extent.places.extend(trips().flat_map(|trip| &trip.stops).map(|stop| stop.station));
    extent.places.extend(events.cancelled.iter().chain(&events.ordered));
    extent.places.extend(events.sightings.iter().filter_map(|it| it.at));
    let delay = events.late.iter().map(|&(_, minutes)| minutes).fold(0.0, f64::max);
    let extent = Extent {
        quantity: loads.chain(extent.contents.iter().copied()).fold(extent.quantity, f64::max),
        time: events.sightings.iter().filter_map(|it| it.free).fold(events.now + delay, f64::max),
        cost: change_cost.unwrap_or(0.0),
        plan: Some(plan),
        most_stations,
        ..extent
    };
    Scaled::new(problem, &extent)
}

/// The kinds of truck, the plan and the trucks' fates.
type Advanced = (Vec<core::Truck>, Vec<Entry>, Vec<Successor>);

/// Brings the stations and the terms up to date.
fn advance(scaled: &mut Scaled, news: &News) -> std::result::Result<Advanced, core::Refusal> {
    let (mut kinds, mut plan, mut successors) = (scaled.kinds().to_vec(), news.plan.clone(), Vec::new());
    let (count, length) = (kinds.len(), plan.len());
    kinds.resize(core::MAX_KINDS, core::Truck::default());
    plan.resize(
        length + 1 + 3 * (core::MAX_KINDS + news.events.len()) + scaled.stations.len(),
        Entry::Return { time: 0 },
    );
    let left = (scaled.dispatch().with_fleet(&mut kinds, count).with_plan(&mut plan, length)).advance(
        news.now,
        news.events.iter().copied(),
        |successor| successors.push(successor),
    )?;
    kinds.truncate(left.kinds);
    plan.truncate(left.entries);
    Ok((kinds, plan, successors))
}

fn contradiction(refusal: core::Refusal, problem: &Problem, scaled: &Scaled) -> Error {
    let id = |station: u16| &problem.places[scaled.places[usize::from(station)]].id;
    Error::input(match refusal.cause {
        core::Error::NotDue(station) => format!("cancelled: station {} has no order to cancel", id(station)),
        core::Error::FleetTooLarge => format!(
            "a replan gives each truck an entry of its own, and there can be {} at most; lower the counts or use \"unlimited\"",
            core::MAX_KINDS
        ),
        core::Error::Plan => "the plan does not belong to this problem; `tankroute check` says why".into(),
        other => return other.into(),
    })
}
