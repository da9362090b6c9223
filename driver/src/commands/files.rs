//! The flags that name a day's files.

use std::path::{Path, PathBuf};

use super::flags::{Flags, Reading};
use super::tell;
use crate::error::{Error, Result};
use crate::read::Shaping;
use crate::{File, Finding, Input, Problem, ReadOptions};

#[derive(Debug, clap::Args)]
pub(super) struct InputFlags {
    /// Orders in a spreadsheet (CSV, XLSX, XLS or ODS), or a whole problem as JSON, VRPLIB or in Solomon's or Cordeau's format; `-` reads standard input
    #[arg(value_name = "PROBLEM")]
    problem: PathBuf,
    /// The trucks, in a spreadsheet [default: the workbook's sheet "fleet"]
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    fleet: Option<PathBuf>,
    /// The station list, in a spreadsheet [default: the workbook's sheet "stations"]
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    stations: Option<PathBuf>,
    /// Road distances: a response of OSRM's table service, or a table of km by station id
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    matrix: Option<PathBuf>,
    /// The tanks' levels, from which the day's orders are chosen [default: the workbook's sheet "tanks"]
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    tanks: Option<PathBuf>,
    /// What the tanks have sold, or their gauges' past readings [default: the workbook's sheet "sales"]
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    sales: Option<PathBuf>,
    #[command(flatten)]
    reading: Flags<Reading>,
    /// The options that come from the file of settings.
    #[arg(skip)]
    pub remembered: Shaping,
}

impl InputFlags {
    fn further(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let paths = Input::FILES.into_iter().zip([
            &self.stations,
            &self.fleet,
            &self.matrix,
            &self.tanks,
            &self.sales,
        ]);
        paths.filter_map(|(name, path)| Some((name, path.as_deref()?)))
    }

    /// Every file that [`Self::open`] reads.
    pub fn paths(&self) -> Vec<&Path> {
        std::iter::once(&*self.problem).chain(self.further().map(|it| it.1)).collect()
    }

    pub fn options(&self) -> Result<ReadOptions> {
        let mut options = self.reading.options()?.with_progress(super::search::show_task);
        self.remembered.iter().for_each(|(name, _)| options.remember(name));
        Ok(options)
    }

    pub fn open(&self) -> Result<Input> {
        if is_day_file(&self.problem) {
            let cause = "this is a day file; `tankroute show --write-problem` gives its problem";
            return Err(Error::input(cause).at(self.problem.display()));
        } else if self.paths().into_iter().filter(|path| is_standard_input(path)).count() > 1 {
            return Err(Error::input("only one file can be read from standard input"));
        }
        let input = Input::new(open(&self.problem)?).with_options(self.options()?);
        self.further().try_fold(input, |input, (name, path)| input.with_file(name, open(path)?))
    }

    /// Reads the problem, and says how.
    pub fn load(&self) -> Result<Problem> {
        let problem = self.open()?.read();
        super::search::end_task();
        problem.inspect(|problem| tell_reading(problem.summary(), problem.warnings()))
    }

    /// The day file, if that is what is given. It holds its stations, its fleet and its roads.
    pub fn day_file(&self) -> Result<Option<&Path>> {
        let is_typed = |&(name, _): &(&str, _)| self.remembered.iter().all(|it| it.0 != name);
        match (is_day_file(&self.problem), self.further().find(is_typed)) {
            (true, Some((name, _))) => {
                Err(Error::input(format!("--{name} does not go with a day file, which holds all of its day")))
            }
            (is_day, _) => Ok(is_day.then_some(&*self.problem)),
        }
    }
}

pub(super) fn tell_reading(summary: &[String], warnings: &[Finding]) {
    summary.iter().for_each(|line| tell(line));
    warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
}

/// Reads a file, or standard input for `-`.
pub(super) fn open(path: &Path) -> Result<File> {
    if is_standard_input(path) {
        File::from_reader("standard input", std::io::stdin().lock())
    } else {
        File::open(path)
    }
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(super) fn is_day_file(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("day"))
}
