//! A day that a board keeps and replans by itself. The board holds the same journal, in the core's integers.

use tankroute_core::{self as core, Event, MAX_PRODUCTS};

use super::journal::{Outcome, Report, Step, StoredPlan, name_of};
use super::state::State;
use super::{Day, attachment, extent, orders, remainder, roads};
use crate::error::{Error, Result};
use crate::plan::{Method, Plan};
use crate::problem::events::TruckId;
use crate::problem::{OrderLine, Place, Problem};
use crate::scale::{Extent, Scaled};
use crate::solve::device::{Board, Recalled};
use crate::solve::{self, Options, Watch};

impl Day {
    /// Plans on a board, and stores the day there.
    pub fn solve_and_keep(
        (problem, start): (&Problem, Option<&Plan>),
        (mut board, may_replace, options): (Board, bool, &Options),
        watch: &mut Watch,
    ) -> Result<Plan> {
        if options.method == Method::Exact {
            return Err(Error::input("a board cannot run the exact method; leave out `--method`"));
        }
        let mut joined = problem.clone();
        if !may_replace {
            board.refuse_a_day_under_way()?;
        }
        roads::join_up(&mut joined);
        // Any station may order later.
        let (places, most_stations) = ((0..problem.places.len()).collect(), Some(board.most_stations()));
        let extent = Extent { places, plan: start, most_stations, ..extent(problem) };
        let kept = Scaled::new(&joined, &extent)?;
        // The morning's plan keeps to the direct roads. A replan may need the others.
        let scaled = kept.on_roads_of(problem);
        let (start, description) = (
            start.map(|plan| scaled.write_entries(plan)),
            board.describe(problem, &kept, &attachment::pack(problem, kept.scaling())?)?,
        );
        board.send(scaled.view(problem)?, start.as_deref())?;
        let (entries, report) =
            solve::search(problem, &scaled, start.as_deref(), Some(&mut board), options, watch)?;
        let plan = solve::verified(problem, (&scaled, scaled.view(problem)?), &entries, Some(report))?;
        if joined.travel != problem.travel {
            board.send(kept.view(&joined)?, Some(&entries))?;
        }
        board.keep(description, options).map(|()| plan)
    }

    /// The day that a board keeps.
    pub fn recalled(recalled: Recalled) -> Result<Self> {
        let (mut problem, scaling) = attachment::unpack(&recalled)?;
        let Recalled { terms, stations, kinds, origins, legs, first_plan, plan, history, standings, .. } =
            recalled;
        // `new day` keeps the stored problem's stations and fleet, and nothing of its date.
        if origins.is_none() && !stations.iter().any(core::Station::is_due) {
            problem.places.iter_mut().for_each(Place::withdraw_order);
            (problem.name, problem.date) = (None, None);
        }
        let mut scaled = Scaled::recalled(&problem, scaling, (stations, terms), &legs);
        if let Some(origins) = origins {
            problem = replanned_before(problem, &mut scaled, &origins, kinds)?;
        }
        let mut day = Self::new(problem.clone(), &solve::checked(&problem, &scaled, &first_plan, None)?);
        day.plan.is_rounded = false;
        if history.is_empty() {
            return Ok(day);
        }
        let (empty, mut so_far) = (day.clone(), Vec::new());
        let mut state = State { given: scaled.clone(), ..State::of(&empty, problem)? };
        for (now, events) in history {
            let mut reports = Vec::new();
            for event in events {
                so_far.push(event);
                reports.extend(state.report(&event, &so_far)?);
            }
            day.journal.push(Step {
                now: scaled.units.time.undo(now),
                options: Vec::new(),
                reports,
                outcome: None,
            });
        }
        let (left, parked) = scaled.resumed(&so_far, &standings).map_err(|refusal| refusal.cause)?;
        let plan = solve::checked(&remainder::remaining(&state.problem, &left, &parked), &left, &plan, None)?;
        state.standings = standings;
        let stored = StoredPlan::of(&state.problem, &plan, &|truck| {
            name_of(&state.problem, state.lasting_name(truck))
        });
        let trucks = state.standings.iter().map(|it| state.stored(it)).collect();
        let outcome = serde_json::value::to_raw_value(&Outcome {
            trucks,
            lifted: state.lifted(&left),
            plan: StoredPlan { is_rounded: false, ..stored },
        });
        day.journal
            .last_mut()
            .into_iter()
            .zip(outcome.ok())
            .for_each(|(step, outcome)| step.outcome = Some(outcome));
        Ok(day)
    }
}

impl State<'_> {
    /// An event of the console's, with which `so_far` ends. A new order also changes the problem.
    fn report(&mut self, event: &Event, so_far: &[Event]) -> Result<Option<Report>> {
        let (problem, scaled) = (&self.problem, &self.given);
        let id = |place: usize| problem.places[place].id.clone();
        let depot = |depot: u8| id(problem.depot_place(depot.into()));
        let station_id = |station: u16| id(scaled.places[usize::from(station)]);
        let name = |kind, number| name_of(problem, scaled.truck_id(core::TruckId { kind, number }));
        Ok(Some(match *event {
            Event::Received(receipt) => Report::Delivered(self.delivery(&receipt)),
            Event::Cancelled { station } => Report::Cancelled(station_id(station)),
            Event::Ordered { station, .. } => {
                let (place, due) = (
                    scaled.places[usize::from(station)],
                    scaled.resumed(so_far, &[]).map_err(|it| it.cause)?.0,
                );
                add_new_lines(&mut self.problem, &due);
                let station = remainder::places(&self.problem, &due).swap_remove(place);
                Report::Station {
                    station: orders::as_json(&self.problem, &station),
                    orders_anew: true,
                    beside: None,
                    roads: None,
                }
            }
            Event::Late { kind, number, by } => {
                Report::Late { truck: name(kind, number), minutes: scaled.units.time.undo(by) }
            }
            Event::Truck(seen) => Report::Down(name(seen.truck().0, seen.truck().1)),
            Event::Closed { depot: closed } => Report::Closed { depot: depot(closed), product: None },
            Event::RunOut { depot: short, product } => Report::Closed {
                depot: depot(short),
                product: problem.products.get(usize::from(product)).map(|it| it.id.clone()),
            },
            Event::Opened { depot: opened, products } => Report::Opened {
                depot: depot(opened),
                product: problem
                    .products
                    .get(products.trailing_zeros() as usize)
                    .filter(|_| products.is_power_of_two())
                    .map(|it| it.id.clone()),
            },
            Event::Back { kind, number } => Report::Back(name(kind, number)),
            Event::Pinned { station, kind, number } => {
                Report::Pinned { station: station_id(station), truck: name(kind, number) }
            }
            Event::Unpinned { station } => Report::Unpinned(station_id(station)),
            Event::Locked { kind, number, .. } => Report::Locked { truck: name(kind, number), trip: None },
            Event::Unlocked { kind, number, .. } => {
                Report::Unlocked { truck: name(kind, number), trip: None }
            }
            _ => return Ok(None),
        }))
    }
}

/// Gives each product that has been ordered at the console a line, whose quantities the core's order fills in.
fn add_new_lines(problem: &mut Problem, scaled: &Scaled) {
    for (&place, station) in scaled.places.iter().zip(&scaled.stations) {
        let order = &mut problem.places[place].order;
        for (product, ..) in station.tanks().filter(|tank| tank.0 < problem.products.len().min(MAX_PRODUCTS))
        {
            if order.iter().all(|line| line.product != product) {
                order.insert(
                    order.partition_point(|line| line.product < product),
                    OrderLine::new(product, 0.0, 0.0),
                );
            }
        }
    }
}

/// A day of version 1 has no journal, so one that had been replanned begins with the problem that remained.
fn replanned_before(
    mut problem: Problem,
    scaled: &mut Scaled,
    origins: &[core::wire::Origin],
    kinds: Vec<core::Truck>,
) -> Result<Problem> {
    if origins.len() != kinds.len() || origins.iter().any(|it| usize::from(it.kind) >= problem.trucks.len()) {
        return Err(Error::failure("the board's trucks are not those of the day that it keeps"));
    }
    add_new_lines(&mut problem, scaled);
    let heir = |(origin, kind): (&core::wire::Origin, &core::Truck)| {
        let (entry, is_spare) = (usize::from(origin.kind), kind.count() == core::Truck::UNLIMITED);
        (
            TruckId {
                kind: entry,
                number: problem.trucks[entry].first_number + u32::from(origin.skipped) - u32::from(is_spare),
            },
            *kind,
        )
    };
    let heirs: Vec<_> = origins.iter().zip(&kinds).map(heir).collect();
    let left = remainder::with_trucks(&problem, scaled, &heirs, &[]);
    scaled.begin_with_fleet(kinds, &left);
    Ok(left)
}
