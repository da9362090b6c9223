//! A day under way.

use std::path::Path;

use crate::day::journal::{Report, Step};
use crate::day::{self, DayFile};
use crate::error::{Error, Result};
use crate::text::{clock, counted};
use crate::{Edit, Events, Options, Solution, Violation};

/// A day under way: the problem as it was given, its first plan, and a journal of what has happened since.
#[derive(Debug, Clone)]
pub struct Day(pub(crate) day::Day);

/// The day that a board keeps.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fetched {
    /// With the board's first plan and its last.
    pub day: Day,
    /// The minute of its last replan.
    pub replanned_at: Option<u32>,
    /// The events on the board that no replan has applied yet.
    pub waiting_events: usize,
}

/// What an [`Edit`] would lead to.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Trial {
    /// The day with the edit, unless that breaks a rule.
    pub day: std::result::Result<Day, Vec<Violation>>,
    /// What it adds to the plan's cost.
    pub more_cost: f64,
    /// What it adds to the plan's distance.
    pub more_distance: f64,
}

impl Day {
    /// A day on which nothing has happened yet.
    pub fn new(solution: &Solution) -> Self {
        Self(day::Day::new(solution.narrowed.as_ref().unwrap_or(&solution.problem).clone(), &solution.plan))
    }

    /// Reads the content of a day file.
    pub fn from_json(text: &str) -> Result<Self> {
        day::Day::from_json(text).map(Self)
    }

    /// Writes that.
    pub fn to_json(&self) -> Result<String> {
        self.0.to_json()
    }

    /// Reads a day file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        day::Day::read(path.as_ref()).map(Self)
    }

    /// Writes a day file whole, unless that would lose a part of its journal.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let file = DayFile::lock(path.as_ref(), &|| ())?;
        file.guard(Some(&self.0)).and_then(|()| file.save(&self.0))
    }

    /// Reads a day file, changes the day and writes it back, while any other program that does so waits. After an error the
    /// file is as it was. `is_waiting` is called if another has it.
    pub fn update<T>(
        path: impl AsRef<Path>,
        is_waiting: &dyn Fn(),
        change: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let path = path.as_ref();
        // A file that is missing gets no lock beside it.
        let file = path.exists().then(|| DayFile::lock(path, is_waiting)).transpose()?;
        let mut day = Self::open(path)?;
        let result = change(&mut day)?;
        file.map_or(Ok(()), |file| file.save(&day.0)).map(|()| result)
    }

    /// Brings back the day that the [board](Options::with_board) keeps.
    pub fn fetch(options: &Options) -> Result<Fetched> {
        let mut board = options.connect()?.ok_or_else(|| Error::input("there is no board to fetch from"))?;
        let recalled = board.recall()?;
        let (replanned_at, waiting_events) = (recalled.minute, recalled.waiting_events.len());
        let day = day::Day::recalled(recalled).map_err(|error| board.named(error))?;
        Ok(Fetched { day: Self(day), replanned_at, waiting_events })
    }

    /// The minute of the last replan.
    pub fn now(&self) -> Option<f64> {
        self.0.now()
    }

    /// The plan that the trucks are following.
    pub fn solution(&self) -> Result<Solution> {
        self.0.present().map(|(problem, plan)| Solution::new(problem, plan))
    }

    /// Records events, and replans. After an error the day is as it was.
    pub fn replan(&mut self, events: impl Into<Events>, options: &Options) -> Result<Solution> {
        let solution;
        (*self, solution) = self.record(events.into(), options)?.search(options)?;
        Ok(solution)
    }

    /// Tries a change by hand. The trucks that it does not touch keep their days, and this day stays as it is.
    pub fn try_edit(&self, edit: &Edit) -> Result<Trial> {
        let edited = self.0.edited(edit)?;
        let day = if edited.violations.is_empty() { Ok(Self(edited.day)) } else { Err(edited.violations) };
        Ok(Trial { day, more_cost: edited.more[0], more_distance: edited.more[1] })
    }

    /// Brings back what the last undo has taken, unless the day has been changed or read anew since, and says what that is.
    pub fn redo(&mut self) -> Vec<String> {
        self.0.redo().iter().map(in_words).collect()
    }

    /// In words, what an undo would take back and what a redo would bring back.
    pub fn next_to_undo_and_redo(&self) -> [Option<String>; 2] {
        self.0.next_to_undo_and_redo().map(|step| step.map(in_words))
    }

    /// The trucks that have broken down, and are not back.
    pub fn broken_trucks(&self) -> Result<Vec<String>> {
        self.0.broken_trucks()
    }

    /// Takes back the last edit, or the last replan with its events, and says what that was. It returns nothing if there was none.
    pub fn undo(&mut self) -> Vec<String> {
        self.0.undo().iter().map(in_words).collect()
    }
}

fn in_words(step: &Step) -> String {
    if let Some(words) = step.edit() {
        return words.into();
    }
    let (deliveries, news): (Vec<_>, Vec<_>) =
        step.reports.iter().partition(|it| matches!(it, Report::Delivered(_)));
    let deliveries = (!deliveries.is_empty()).then(|| counted(deliveries.len(), "stop") + " made");
    let reports: Vec<_> = deliveries.into_iter().chain(news.iter().map(ToString::to_string)).collect();
    let reports = if reports.is_empty() { "no events".into() } else { reports.join(", ") };
    format!("the replan of {}, with {reports}", clock(step.now))
}
