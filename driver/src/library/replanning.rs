//! A replan in its two steps: the events are read and recorded, and then the rest of the day is searched.

use std::cell::RefCell;
use std::path::PathBuf;

use crate::check::{is_valid_load, violations};
use crate::day::{self, Wishes};
use crate::error::{Error, Result};
use crate::plan::{Method, Plan};
use crate::problem::{Problem, truck_label};
use crate::read::plan::{PlanFile, ReadPlan};
use crate::read::{Notes, Origin, ReadEvents, Shaping};
use crate::solve::Watch;
use crate::{Day, Events, File, Input, Options, Solution};

/// A day whose events have been recorded, and that waits for its new plan.
pub struct Replanning {
    step: day::Replanning,
    problem: Problem,
    notes: Vec<String>,
    sheets: Vec<PathBuf>,
    now: f64,
}

impl Day {
    /// Reads events, and refuses those that cannot be true. This day stays as it is.
    pub fn record(&self, mut events: Events, options: &Options) -> Result<Replanning> {
        let changed = events.reading.inherit(&self.0.options(), Origin::Day)?;
        Replanning::new(self.0.clone(), &events, changed, options)
    }
}

impl Input {
    /// The same without a day file, from a problem and the plan that its trucks are following: JSON, or a sheet that may
    /// have been edited.
    pub fn record(mut self, plan: File, events: Events, options: &Options) -> Result<Replanning> {
        let (file, origin) = (
            PlanFile::read(plan)?,
            if self.files.problem.has_extension("json") { Origin::Json } else { Origin::Other },
        );
        let changed = self.options.inherit(&file.options(), origin)?;
        let events = events.with_options(self.options.clone());
        let mut problem = self.read()?;
        let read = file.followed(&mut problem, true)?;
        let is_sheet = read.is_sheet;
        let (mut old, notes) = followed(read, &problem).map_err(|error| error.at(&file.name))?;
        // A sheet cannot tell a deleted row from an order that found no place, so each such order is news.
        old.unserved.retain(|_| !is_sheet);
        let mut replanning =
            Replanning::new(day::Day::new(problem.clone(), &old), &events, changed, options)?;
        if let Some(fault) = impossible_load(&old, &problem, replanning.now).filter(|_| is_sheet) {
            return Err(not_valid(&fault).at(&file.name));
        }
        replanning.notes.splice(..0, notes);
        Ok(replanning)
    }
}

impl Replanning {
    fn new(day: day::Day, given: &Events, changed: Shaping, options: &Options) -> Result<Self> {
        if options.method == Method::Exact {
            return Err(Error::input(
                "the exact method does not cover trucks on the road; use `--method mga`",
            ));
        }
        let (before, mut reading) = (day.for_events()?, Notes::default());
        let ReadEvents { problem: read, events, paths } = given.load(&before, &mut reading)?;
        given.reading.heed(&reading)?;
        let (mut problem, now) = (read.clone(), events.now);
        problem.reading.warnings.extend(reading.warnings().cloned());
        problem.reading.summary.extend(reading.summary);
        problem.reading.units = given.reading.units().unwrap_or(problem.reading.units);
        problem.reading.roads = given.reading.roads.clone();
        let wishes = Wishes { options: changed, change_cost: given.change_cost, board: options.connect()? };
        let mut step = day.record((&before, read), events, wishes)?;
        Ok(Self { notes: std::mem::take(&mut step.notes), step, problem, sheets: paths, now })
    }

    /// The problem with any new stations, and with what there is to say of the files.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The sheets of orders that an events file has named.
    pub fn sheets(&self) -> &[PathBuf] {
        &self.sheets
    }

    /// Returns the day with its new plan, and that plan with its changes.
    pub fn search(self, options: &Options) -> Result<(Day, Solution)> {
        let (notes, mut watch) = (RefCell::new(self.notes), Watch::new(options, &self.problem));
        let (day, mut problem, plan) =
            self.step.search(options, &mut watch, &|note| notes.borrow_mut().push(note.into()))?;
        let reading = self.problem.reading;
        (problem.reading.warnings, problem.reading.units, problem.reading.roads) =
            (reading.warnings, reading.units, reading.roads);
        Ok((Day(day), Solution { notes: notes.into_inner(), ..Solution::new(problem, plan) }))
    }
}

fn not_valid(fault: &str) -> Error {
    Error::input(format!("not a valid plan for this problem: {fault}"))
}

/// What is on board follows from the plan, so it must be one for this very problem. An edited sheet may
/// break rules that the search can mend.
fn followed(read: ReadPlan, problem: &Problem) -> Result<(Plan, Vec<String>)> {
    let ReadPlan { plan, strangers, notes, is_sheet, .. } = read;
    let broken = violations(problem, &plan);
    let fault = match is_sheet {
        true => strangers.first().cloned().or_else(|| beyond_mending(&plan, problem)),
        false => strangers.iter().chain(broken.iter().map(|it| &it.cause)).next().cloned(),
    };
    if let Some(fault) = fault {
        return Err(not_valid(&fault));
    }
    let broken =
        broken.iter().map(|rule| format!("the sheet breaks a rule, which the new plan will not: {rule}"));
    Ok((plan, notes.into_iter().filter(|_| is_sheet).chain(broken).collect()))
}

fn beyond_mending(plan: &Plan, problem: &Problem) -> Option<String> {
    let mut is_seen = vec![false; problem.places.len()];
    for route in &plan.routes {
        let truck = &problem.trucks[route.truck];
        for (index, trip) in route.trips.iter().enumerate() {
            let who = format!("truck {}, trip {}", truck_label(truck, route.number), index + 1);
            for stop in &trip.stops {
                let place = &problem.places[stop.station];
                if !place.is_due() {
                    return Some(format!("{who} goes to {}, which has no order", place.id));
                } else if std::mem::replace(&mut is_seen[stop.station], true) && !place.may_split() {
                    return Some(format!("station {} is on two trips; move all its rows", place.id));
                }
            }
            if !trip.return_time.is_finite() {
                return Some(format!("{who} uses a road that does not exist"));
            }
        }
    }
    None
}

/// A trip of a sheet that should be on board by now, and cannot be loaded.
fn impossible_load(plan: &Plan, problem: &Problem, now: f64) -> Option<String> {
    plan.routes.iter().find_map(|route| {
        let truck = &problem.trucks[route.truck];
        let has_left =
            |index: usize| route.loading_start(problem, index) < now && !route.trips[index].stops.is_empty();
        let index = (0..route.trips.len())
            .find(|&it| has_left(it) && !is_valid_load(problem, truck, &route.trips[it], it))?;
        let who = format!("truck {}, trip {}", truck_label(truck, route.number), index + 1);
        Some(format!("{who} has been loaded by now, but cannot be; `tankroute check` says why"))
    })
}
