//! The day file: JSON that is replaced whole or not at all, by one command at a time.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::Day;
use super::journal::{Step, StoredPlan};
use crate::error::{Error, Result};
use crate::problem::DisplayUnits;
use crate::read::{self, Shaping};
use crate::write::problem::problem_json;
use crate::write::replace;

/// The version that is written, and the newest that is read.
const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Content {
    version: u64,
    options: Shaping,
    in_gallons: bool,
    problem: Box<RawValue>,
    plan: StoredPlan,
    journal: Vec<Step>,
}

/// Read when the rest cannot be, since a newer file need not have our keys.
#[derive(Deserialize)]
struct Version {
    version: u64,
}

impl Day {
    pub fn from_json(text: &str) -> Result<Self> {
        let content = serde_json::from_str::<Content>(text);
        let version = content
            .as_ref()
            .map(|it| it.version)
            .or_else(|_| serde_json::from_str(text).map(|it: Version| it.version));
        if let Some(newer) = version.ok().filter(|&version| version > VERSION) {
            return Err(Error::input(format!(
                "version {newer} is newer than this tankroute, which reads version {VERSION}"
            )));
        }
        let Content { version: _, options, in_gallons, problem, plan, journal } = content.map_err(damaged)?;
        let mut problem = read::problem_from_json(problem.get()).map_err(damaged)?;
        problem.reading.roads.inherit(&options);
        problem.reading.options = options;
        problem.reading.units = if in_gallons { DisplayUnits::Us } else { DisplayUnits::Metric };
        Ok(Self { problem, plan, journal, undone: Vec::new() })
    }

    pub fn to_json(&self) -> Result<String> {
        let (problem, reading) = (RawValue::from_string(problem_json(&self.problem)), &self.problem.reading);
        let text = problem.and_then(|problem| {
            let (options, in_gallons) = (reading.options.clone(), reading.units == DisplayUnits::Us);
            let (plan, journal) = (self.plan.clone(), self.journal.clone());
            serde_json::to_string(&Content { version: VERSION, options, in_gallons, problem, plan, journal })
        });
        text.map(|text| text + "\n")
            .map_err(|error| Error::failure(format!("the day could not be written: {error}")))
    }

    /// For a command that changes nothing. The file is only ever replaced whole, so this needs no lock.
    pub fn read(path: &Path) -> Result<Self> {
        Self::from_json(&read::File::open(path)?.into_text(&mut read::Notes::default())?)
            .map_err(|error| error.at(path.display()))
    }
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("this is no day file, or a damaged one: {cause}"))
}

/// The right to change a day file. Another command waits for it, and then reads what this one has written.
#[derive(Debug)]
pub(crate) struct DayFile {
    path: PathBuf,
    /// The file at the end of any links.
    real: PathBuf,
    /// A file of its own, since the day file is replaced and a lock would stay with the old one.
    _lock: File,
}

impl DayFile {
    /// `is_waiting` is called if another command has the file.
    pub fn lock(path: &Path, is_waiting: &dyn Fn()) -> Result<Self> {
        let real = fs::canonicalize(path).unwrap_or(path.into());
        let name = format!(".{}.lock", real.file_name().unwrap_or_default().to_string_lossy());
        let lock =
            File::options().create(true).append(true).open(real.with_file_name(name)).and_then(|lock| {
                if lock.try_lock().is_err() {
                    is_waiting();
                    lock.lock()?;
                }
                Ok(lock)
            });
        let lock =
            lock.map_err(|error| Error::failure(format!("cannot be locked: {error}")).at(path.display()))?;
        Ok(Self { path: path.into(), real, _lock: lock })
    }

    /// Refuses to let a day take the place of one that holds more than `day` does, or that cannot be read.
    pub fn guard(&self, day: Option<&Day>) -> Result<()> {
        let Some(old) = self.path.is_file().then(|| Day::read(&self.path)).transpose()? else {
            return Ok(());
        };
        if old.journal.is_empty() || day.is_some_and(|day| old.is_within(day)) {
            return Ok(());
        }
        let cause = "holds a day under way, whose journal would be lost; choose another name, or delete it";
        Err(Error::input(cause).at(self.path.display()))
    }

    pub fn save(&self, day: &Day) -> Result<()> {
        replace(&self.real, day.to_json()?.as_bytes())
            .map_err(|error| Error::failure(format!("could not be written: {error}")).at(self.path.display()))
    }
}
