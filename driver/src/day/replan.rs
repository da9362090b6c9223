//! From a step that has been recorded to the problem that the search is given, and from its plan to the journal.

use tankroute_core::{self as core, Event, NEVER};

use super::journal::{Outcome, Report, Step, StoredPlan, name_of};
use super::state::{State, extent};
use super::{Day, changes, remainder, roads};
use crate::error::{Error, Result};
use crate::plan::{Plan, Reason, Unserved};
use crate::problem::events::{Reported, TruckId};
use crate::problem::{Problem, place_label};
use crate::read::Shaping;
use crate::scale::Extent;
use crate::solve::device::Board;
use crate::solve::{self, Options, Watch};
use crate::text::clock;

/// The options that change how long a plan's legs and loadings take.
const RETIMING: [&str; 4] = ["speed-kmh", "road-factor", "round", "loading-minutes"];

/// What a replan is told besides its events.
#[derive(Default)]
pub(crate) struct Wishes {
    /// Options that shape the problem otherwise from now on.
    pub options: Shaping,
    pub change_cost: Option<f64>,
    pub board: Option<Board>,
}

/// A day whose last step has its reports, and waits for its plan.
pub(crate) struct Replanning {
    pub(super) day: Day,
    pub(super) events: Reported,
    pub(super) wishes: Wishes,
    /// What the user should know of how the events were understood.
    pub notes: Vec<String>,
}

/// What the integers must be able to express for these events.
pub(super) fn wide_extent<'a>(problem: &Problem, events: &Reported, wishes: &Wishes) -> Extent<'a> {
    let sighted = events.sightings.iter().flat_map(|it| it.on_board.iter().flatten().flatten());
    let delay = events.late.iter().map(|&(_, minutes)| minutes).fold(0.0, f64::max);
    let mut extent = Extent {
        contents: sighted.map(|held| held.quantity).collect(),
        time: events.sightings.iter().filter_map(|it| it.free).fold(events.now + delay, f64::max),
        cost: wishes.change_cost.unwrap_or(0.0),
        most_stations: wishes.board.as_ref().map(Board::most_stations),
        ..extent(problem)
    };
    extent.places.extend(events.cancelled.iter().chain(&events.ordered).chain(&events.unpinned));
    extent.places.extend(events.locks.pins.iter().map(|&(station, _)| station));
    extent.places.extend(events.sightings.iter().filter_map(|it| it.at));
    extent
}

impl Replanning {
    /// Searches the problem that remains. Returns the day with its new plan, that problem and that plan.
    pub fn search(
        mut self,
        options: &Options,
        watch: &mut Watch,
        tell: &dyn Fn(&str),
    ) -> Result<(Day, Problem, Plan)> {
        // Where the trucks are follows from the old plan, which only the old speeds and loading times can explain.
        let lacks_step = || Error::failure("internal fault, please report it: a replan without a step");
        let last = self.day.journal.last_mut().ok_or_else(lacks_step)?;
        let retiming: Shaping = last.options.extract_if(.., |it| RETIMING.contains(&&*it.0)).collect();
        let problem = self.day.amended()?;
        let mut step = self.day.journal.pop().ok_or_else(lacks_step)?;
        // Its new orders take the place of the old ones, and the core is told of all else as news.
        let orders: Vec<_> =
            step.reports.iter().filter(|it| matches!(it, Report::Station { .. })).cloned().collect();
        self.day.journal.push(Step {
            now: step.now,
            options: Shaping::new(),
            reports: orders,
            outcome: None,
        });
        let extent = wide_extent(&problem, &self.events, &self.wishes);
        let state = State::within(&self.day, problem, extent)?;
        let mut revised = state.search(&self.events, &mut self.wishes, options, watch)?;
        step.outcome = Some(state.outcome(&revised).stored()?);
        self.day.journal.pop();
        if !retiming.is_empty() {
            step.options.extend(retiming);
            let retimed = self.retime(&mut step, options, watch)?;
            revised.displaced.extend(retimed.displaced);
            revised.plan = retimed.plan;
        }
        let Revised { plan, displaced, overdue, .. } = revised;
        overdue.iter().for_each(|(_, sentence)| tell(sentence));
        let before = self.day.present_unchecked()?;
        let is_repeat =
            step.reports.is_empty() && step.options.is_empty() && self.day.now() == Some(step.now);
        let reports = step.reports.clone();
        if !is_repeat {
            self.day.add(step);
        }
        let (problem, mut present) = self.day.present().map_err(solve::withheld)?;
        let news = changes::News {
            now: self.events.now,
            reports: &reports,
            overdue: &overdue,
            displaced: &displaced,
        };
        present.changes = Some(changes::of_replan(&before, (&problem, &present), &news));
        Ok((self.day, problem, Plan { search: plan.search, ..present }))
    }

    /// Times the outcome of a step anew by that step's options, and mends it.
    fn retime(&mut self, step: &mut Step, options: &Options, watch: &mut Watch) -> Result<Revised> {
        let (mut day, events) = (
            self.day.clone(),
            Reported { now: step.now, reoptimises: self.events.reoptimises, ..Reported::default() },
        );
        // The search takes the last step's orders for news, so an empty step follows.
        day.journal.extend([
            step.clone(),
            Step { now: step.now, options: Shaping::new(), reports: Vec::new(), outcome: None },
        ]);
        let problem = day.amended()?;
        let extent = wide_extent(&problem, &events, &self.wishes);
        let mut state = State::within(&day, problem, extent)?;
        let mut routes = std::mem::take(&mut state.plan.routes);
        routes.iter_mut().flat_map(|route| &mut route.trips).for_each(|trip| trip.core_times.clear());
        (state.plan.routes, state.is_rounded) = (Plan::timed(&state.remaining(), routes).routes, true);
        // An order that has found no place may find one now.
        state.plan.unserved.retain(|it| it.reason == Reason::LeftOut);
        let revised = state.search(&events, &mut self.wishes, options, watch)?;
        step.outcome = Some(state.outcome(&revised).stored()?);
        Ok(revised)
    }
}

struct Revised {
    plan: Plan,
    /// Each promised station that it leaves out, with the one that this has given way to.
    displaced: Vec<(usize, usize)>,
    standings: Vec<core::Standing>,
    lifted: Vec<(String, String, f64)>,
    overdue: Overdue,
}

/// Each station at which a truck is taken to be although it should have left, with a sentence that says so.
type Overdue = Vec<(usize, String)>;

impl State<'_> {
    fn search(
        &self,
        events: &Reported,
        wishes: &mut Wishes,
        options: &Options,
        watch: &mut Watch,
    ) -> Result<Revised> {
        let (mut scaled, old, now) =
            (self.scaled.clone(), self.entries(), self.scaled.units.time.up(events.now, NEVER));
        let (mut news, mut overdue) = (self.with_orders(events)?, Overdue::new());
        // The search alone is told that what a person has left out is cancelled.
        let left_out = self.still_left_out(events, &news);
        news.extend(left_out.iter().map(|it| Event::Cancelled { station: self.scaled.index_of[it.station] }));
        let (advanced, mut trucks, mut start) = scaled.dispatch((&self.parked, old.clone()), news.len(), |dispatch| {
            dispatch.advance(now, news.iter().copied(), |it| {
                let Some(station) = it.overdue_at.map(|place| self.scaled.places[usize::from(place)]) else { return };
                let (truck, now) = (self.name(self.scaled.kinds()[usize::from(it.kind)].id(it.kind, it.number)), clock(events.now));
                let place = place_label(&self.problem.places[station]);
                overdue.push((station, format!("{truck} is late: no delivery is reported at {place}, so it is taken to be there from {now}")));
            })
        });
        let left = advanced.map_err(|refusal| self.contradiction(refusal, &news))?;
        let standings: Vec<_> =
            trucks[..left.kinds + left.parked].iter().map(core::Truck::standing).collect();
        let parked = trucks.drain(left.kinds..).take(left.parked).collect::<Vec<_>>();
        start.truncate(left.entries);
        scaled.replace_fleet(trucks);
        let mut remaining = remainder::remaining(&self.problem, &scaled, &parked);
        roads::join_up(&mut remaining);
        let change_cost = wishes.change_cost.map(|cost| scaled.units.cost(cost));
        scaled.terms = scaled
            .terms
            .with_change_cost(change_cost.unwrap_or(scaled.view(&remaining)?.usual_change_cost()));
        // Only now, so that events are refused in the same words with a board as without.
        if let Some(board) = &mut wishes.board {
            board.resume(self.given.view(&self.problem)?, (&self.history, &self.standings), &old)?;
            board.advance(&news, now, change_cost)?;
        }
        let (entries, report) =
            solve::search(&remaining, &scaled, Some(&start), wishes.board.as_mut(), options, watch)?;
        let view = scaled.view(&remaining)?;
        let mut plan = solve::verified(&remaining, (&scaled, view), &entries, Some(report))?;
        let displaced = plan.unserved.iter().filter_map(|it| {
            let other = scaled.parts_of(it.station).find_map(|part| view.displacer_of(part, &entries))?;
            Some((it.station, scaled.places[usize::from(other)]))
        });
        let displaced = displaced.collect();
        plan.unserved.extend(left_out);
        Ok(Revised { plan, displaced, standings, lifted: self.lifted(&scaled), overdue })
    }

    fn outcome(&self, Revised { plan, standings, lifted, .. }: &Revised) -> Outcome {
        let lasting = |truck: TruckId| match standings[truck.kind] {
            it if it.duty == core::Duty::Spare => {
                name_of(&self.problem, TruckId { kind: it.truck.kind.into(), ..truck })
            }
            it => self.name(it.truck),
        };
        Outcome {
            trucks: standings.iter().map(|it| self.stored(it)).collect(),
            lifted: lifted.clone(),
            plan: StoredPlan::of(&self.problem, plan, &lasting),
        }
    }

    /// What a person has left out, unless the news cancels, releases, pins or orders it.
    fn still_left_out(&self, events: &Reported, news: &[Event]) -> Vec<Unserved> {
        let is_named = |place: usize| {
            let is_ordered = |it: &Event| matches!(*it, Event::Order { station, .. } if station == self.scaled.index_of[place]);
            let mut named = events
                .cancelled
                .iter()
                .chain(&events.unpinned)
                .chain(events.locks.pins.iter().map(|it| &it.0));
            named.any(|&it| it == place) || news.iter().any(is_ordered)
        };
        self.plan
            .unserved
            .iter()
            .filter(|it| it.reason == Reason::LeftOut && !is_named(it.station))
            .cloned()
            .collect()
    }

    /// The events, and then each order of the last step. A changed station that is left out is news too.
    fn with_orders(&self, events: &Reported) -> Result<Vec<Event>> {
        let (mut news, index) = (self.events(events)?, super::routes::Index::of(&self.problem));
        for report in self.day.journal.last().into_iter().flat_map(|step| &step.reports) {
            let Report::Station { station, orders_anew, .. } = report else { continue };
            let place = index.station(station["id"].as_str().unwrap_or_default())?;
            let (parts, is_left_out) =
                (self.scaled.parts_of(place), self.plan.unserved.iter().any(|it| it.station == place));
            if !parts.is_empty() && (*orders_anew || (is_left_out && !events.cancelled.contains(&place))) {
                let order = core::Station::whole(&self.scaled.stations[parts.start.into()..parts.end.into()]);
                // A cancellation of the order before has nothing left to withdraw.
                news.retain(|it| order.is_due() || *it != Event::Cancelled { station: parts.start });
                news.push(Event::Order { station: parts.start, order });
            }
        }
        Ok(news)
    }
}

impl Day {
    /// The same as `present`, for a plan that an edited sheet may have made break rules.
    fn present_unchecked(&self) -> Result<(Problem, Plan)> {
        let state = State::of(self, self.amended()?)?;
        Ok((state.remaining(), state.plan))
    }

    /// Plans a day anew from its first plan, before any truck has left, and keeps what is pinned or locked.
    pub fn replan_from_the_start(
        self,
        events: Reported,
        board: Option<Board>,
        options: &Options,
        watch: &mut Watch,
    ) -> Result<Plan> {
        let (events, problem) = (Reported { reoptimises: true, ..events }, self.amended()?);
        let mut wishes = Wishes { change_cost: Some(0.0), board, ..Wishes::default() };
        let extent = wide_extent(&problem, &events, &wishes);
        let state = State::within(&self, problem, extent)?;
        let Revised { mut plan, standings, .. } = state.search(&events, &mut wishes, options, watch)?;
        plan.rename_trucks(&|truck| match standings.get(truck.kind)? {
            it if it.duty == core::Duty::Spare => Some(TruckId { kind: it.truck.kind.into(), ..truck }),
            it => Some(state.given.truck_id(it.truck)),
        });
        let plan = plan.with_totals(&state.problem);
        crate::check::violations(&state.problem, &plan)
            .first()
            .map_or(Ok(plan), |violation| Err(solve::withheld(violation)))
    }
}
