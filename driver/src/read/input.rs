//! The options that say what to read, and the choice of a reader.

use std::path::{Path, PathBuf};

use super::decode::{Input, is_standard_input};
use super::roads::Roads;
use super::settings::{self, Settings};
use super::shaping::{self, Shaping, merged, overruled};
use super::sheets::{self, Grids, Orders, SheetOptions};
use super::{
    AddedOrders, At, Notes, classic, foreign, problem_from_vrplib, problem_json, roads, vrplib, warnings,
};
use crate::day::is_day_file;
use crate::error::{Error, Result};
use crate::finding::{Answer, Spot};
use crate::problem::{DisplayUnits, Place, Problem};
use crate::text::{quoted, tamed};

#[derive(Debug, Default, clap::Args)]
pub(crate) struct InputOptions {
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
    #[command(flatten)]
    sheets: SheetOptions,
    #[command(flatten)]
    settings: Settings,
    /// Treat every warning about the input as an error
    #[arg(long, help_heading = "Input")]
    strict: bool,
    /// The options that come from the file of settings, which is for every kind of input.
    #[arg(skip)]
    remembered: Shaping,
    /// The sheets' options as they were typed for a replan, before the plan's own were taken on.
    #[arg(skip)]
    typed: Option<SheetOptions>,
}

/// A problem, and what to tell the user about how it was read.
pub(crate) struct Loaded {
    pub problem: Problem,
    pub notes: Notes,
}

/// The content of the files that [`InputOptions`] names.
struct Files {
    problem: Input,
    stations: Option<Input>,
    fleet: Option<Input>,
    matrix: Option<Input>,
}

/// What the file that is given as the problem turns out to be.
enum Content {
    Whole(Box<Problem>),
    Sheets(Box<Grids>),
}

impl InputOptions {
    pub fn load(&self) -> Result<Loaded> {
        if is_day_file(&self.problem) {
            refuse!(
                "{}: this is a day file; `tankroute show --write-problem` gives its problem",
                self.problem.display()
            );
        }
        let loaded = self.assemble(self.read_files()?)?;
        self.heed(&loaded.notes).map(|()| loaded)
    }

    /// With `--strict`, the warnings among the notes are an error.
    pub fn heed(&self, notes: &Notes) -> Result<()> {
        let warnings: Vec<_> = notes.warnings().cloned().collect();
        if self.strict && !warnings.is_empty() { Err(Error::of(warnings, 0).at("--strict")) } else { Ok(()) }
    }

    /// Notes which of the options come from the file of settings.
    pub fn remember(&mut self, remembered: &Shaping) {
        self.remembered.clone_from(remembered);
        self.sheets.has_standing_choices = self.remembers("column");
    }

    fn remembers(&self, name: &str) -> bool {
        self.remembered.iter().any(|it| it.0 == name)
    }

    /// Reads a spreadsheet like the day's orders, as additions to a problem.
    pub fn added_orders(&self, path: &Path, problem: &Problem, notes: &mut Notes) -> Result<AddedOrders> {
        // The morning's choices of a sheet and of rows were for the morning's file.
        let typed = self.typed.as_ref().unwrap_or(&self.sheets);
        let options = SheetOptions {
            sheets: typed.sheets.clone(),
            left_out: typed.left_out.clone(),
            ..self.sheets.clone()
        };
        let added = sheets::additions::read(self.read(path)?, problem, &options, notes);
        notes.settle(added)
    }

    /// The options that shape the problem. Files are not named.
    fn shaping(&self) -> Shaping {
        let matrix = ("matrix", self.matrix.iter().map(|_| String::new()).collect());
        listed(self.settings.given().into_iter().chain(self.sheets.given()).chain([matrix]))
    }

    /// Takes on the options with which a plan was made, wherever no others are given. The settings that are given
    /// otherwise are set back to the plan's, and returned, since the plan is one for the problem as it was.
    pub fn inherit(&mut self, stored: &Shaping) -> Result<Shaping> {
        let (mut given, mut sheets) = (listed(self.settings.given()), listed(self.sheets.given()));
        // The plan's own options go before those of a file of settings. Answers for the sheets are still of use.
        let is_remembered = |name: &String| self.remembered.iter().any(|it| it.0 == *name);
        given.retain(|(name, _)| !is_remembered(name) || stored.is_empty() && !is_day_file(&self.problem));
        let is_answer = |name: &str| ["column", "means", "confirm"].contains(&name);
        sheets.retain(|(name, _)| {
            !is_remembered(name) || is_answer(name) || stored.iter().all(|it| it.0 != *name)
        });
        let differs = |name: &String| {
            !given.iter().filter(|it| it.0 == *name).eq(stored.iter().filter(|it| it.0 == *name))
        };
        let is_changed = |name: &String| differs(name) && (!stored.is_empty() || is_day_file(&self.problem));
        let (changed, same): (Shaping, Shaping) =
            given.iter().cloned().partition(|(name, _)| is_changed(name));
        let mut options = merged(overruled(stored.clone(), &same), &sheets);
        // A problem file has no use for the options that its sheets were read with.
        if self.problem.extension().is_some_and(|it| it.eq_ignore_ascii_case("json")) {
            options.retain(|it| {
                sheets.contains(it) || self.sheets.given().iter().all(|(name, _)| *name != it.0)
            });
        }
        let parsed = shaping::parse(&options)?;
        self.settings = parsed.settings.with_units_of(&self.settings);
        let sheets =
            SheetOptions { encoding: self.sheets.encoding, has_standing_choices: true, ..parsed.sheets };
        self.typed = Some(std::mem::replace(&mut self.sheets, sheets));
        Ok(changed)
    }

    /// The units that people are to read, if they are given.
    pub fn units(&self) -> Option<DisplayUnits> {
        self.settings.units
    }

    /// The day file, if that is what is given. It holds its stations, its fleet and its roads.
    pub fn day_file(&self) -> Result<Option<&Path>> {
        let files = [("stations", &self.stations), ("fleet", &self.fleet), ("matrix", &self.matrix)];
        if is_day_file(&self.problem)
            && files.iter().any(|(name, path)| path.is_some() && !self.remembers(name))
        {
            refuse!("--stations, --fleet and --matrix do not go with a day file, which holds all of those");
        }
        Ok(is_day_file(&self.problem).then_some(&*self.problem))
    }

    /// Every file that [`Self::load`] reads.
    pub fn paths(&self) -> Vec<&Path> {
        let others = [&self.stations, &self.fleet, &self.matrix].into_iter().flatten();
        std::iter::once(&self.problem).chain(others).map(PathBuf::as_path).collect()
    }

    /// The places that a matrix from OSRM must have, in its order. Spreadsheets need no fleet for this.
    pub fn points(&self) -> Result<Vec<Place>> {
        let Files { problem, stations, fleet, .. } = self.read_files()?;
        let notes = &mut Notes::default();
        let points = match self.content(problem, stations, fleet, &mut Notes::muted())? {
            Content::Whole(problem) => Ok(problem.places),
            Content::Sheets(grids) => sheets::points(&grids, &self.sheets, &self.settings.products(), notes),
        };
        notes.settle_faults(points)
    }

    fn read(&self, path: &Path) -> Result<Input> {
        Ok(Input { code_page: self.sheets.encoding, ..Input::read(path)? })
    }

    fn read_files(&self) -> Result<Files> {
        if self.paths().into_iter().filter(|path| is_standard_input(path)).count() > 1 {
            refuse!("only one file can be read from standard input");
        }
        let read = |path: &Option<PathBuf>| path.as_deref().map(|path| self.read(path)).transpose();
        Ok(Files {
            problem: self.read(&self.problem)?,
            stations: read(&self.stations)?,
            fleet: read(&self.fleet)?,
            matrix: read(&self.matrix)?,
        })
    }

    fn assemble(&self, files: Files) -> Result<Loaded> {
        let (label, mut notes) = (files.problem.label.clone(), Notes::default());
        let problem = self.problem_in(files, &mut notes);
        let mut problem = notes.settle(problem)?;
        problem.validate().at(label)?;
        problem.reading.warnings = notes.warnings().map(ToString::to_string).collect();
        problem.reading.options = self.shaping();
        Ok(Loaded { problem, notes })
    }

    fn problem_in(&self, files: Files, notes: &mut Notes) -> Result<Problem> {
        let content = self.content(files.problem, files.stations, files.fleet, notes)?;
        let (is_sheets, label) =
            (matches!(content, Content::Sheets(_)), files.matrix.as_ref().map(|it| it.label.clone()));
        // A whole problem that has roads of its own keeps them against a file of settings.
        let has_roads = matches!(&content, Content::Whole(it) if it.travel.distances.is_some() && self.remembers("matrix"));
        let roads = files
            .matrix
            .filter(|_| !has_roads)
            .map(|input| Roads::read(input, self.sheets.decimal, notes))
            .transpose()?;
        let mut problem = match content {
            Content::Sheets(grids) => sheets::problem(&grids, (&self.sheets, &self.settings), roads, notes)?,
            Content::Whole(mut problem) => {
                roads.map(|roads| roads.apply_to(&mut problem, notes)).transpose()?;
                self.settings.apply(&mut problem).map(|()| *problem)?
            }
        };
        label
            .iter()
            .for_each(|label| roads::settle_unknown(&mut problem, self.sheets.missing_roads, label, notes));
        problem.date = self.sheets.date.map(|date| date.to_string()).or(problem.date);
        if let Some(product) = problem.product_without_density().filter(|_| is_sheets) {
            let answer = Answer::new(
                "density",
                format!("{}=KG", tamed(&product.id)),
                "takes so many kilograms a litre, such as 0.84",
            );
            notes.ask(
                Spot::default(),
                format_args!("payload_kg needs the density of {}", quoted(&product.id)),
                [answer],
            );
        }
        notes.summary.extend(is_sheets.then(|| settings::in_force(&problem)).into_iter().flatten());
        warnings::about(&problem, is_sheets.then_some(&self.sheets), notes);
        Ok(problem)
    }

    /// The content tells the format. The extension decides only for a file too broken to tell by.
    fn content(
        &self,
        problem: Input,
        stations: Option<Input>,
        fleet: Option<Input>,
        notes: &mut Notes,
    ) -> Result<Content> {
        let orders = if problem.is_workbook() {
            Orders::Workbook(problem)
        } else {
            let (label, text) = (problem.label.clone(), problem.into_text(notes)?);
            match self.whole_problem(&text).at(&label)? {
                Some(problem) => return Ok(Content::Whole(problem.into())),
                None => Orders::Text { label, text },
            }
        };
        Ok(Content::Sheets(Grids::read(orders, stations, fleet, &self.sheets, notes)?.into()))
    }

    /// The problem in the text, unless the text is a spreadsheet.
    fn whole_problem(&self, text: &str) -> Result<Option<Problem>> {
        let extension = self.problem.extension().unwrap_or_default().to_ascii_lowercase();
        let is_json = text.trim_start().starts_with('{');
        let problem = if is_json {
            problem_json::unvalidated(text)?
        } else if let Some(problem) = classic::problem(text)? {
            problem
        } else if vrplib::looks_like(text) || extension == "vrp" {
            foreign::check_text(text)?;
            problem_from_vrplib(text, self.settings.round)?
        } else if extension == "json" {
            problem_json::unvalidated(text)?
        } else {
            return Ok(None);
        };
        // The answers about sheets may be for a replan's added orders.
        let is_for_problem =
            |name: &str| self.typed.is_none() || ["fleet", "stations", "depot"].contains(&name);
        let files =
            [("fleet", &self.fleet), ("stations", &self.stations)].map(|(name, path)| (name, path.is_some()));
        let given = self.sheets.given().into_iter().map(|(name, values)| (name, !values.is_empty()));
        let is_refused = |&(name, is_given): &(&str, bool)| {
            is_given
                && is_for_problem(name)
                && !self.remembers(name)
                && !["date", "decimal", "missing-roads"].contains(&name)
        };
        if let Some((name, _)) = files.into_iter().chain(given).find(is_refused) {
            refuse!("--{name} goes with orders in a spreadsheet, but this file is a whole problem");
        }
        Ok(Some(problem))
    }
}

fn listed(options: impl IntoIterator<Item = (&'static str, Vec<String>)>) -> Shaping {
    options
        .into_iter()
        .flat_map(|(name, values)| values.into_iter().map(move |value| (name.to_owned(), value)))
        .collect()
}

#[cfg(fuzzing)]
fn in_memory(label: &str, bytes: &[u8]) -> Input {
    Input { label: label.into(), bytes: bytes.to_vec(), code_page: None }
}

/// A problem from the content of files, as the command reads them with no other option.
#[cfg(fuzzing)]
pub(crate) fn problem_from_sheets(
    orders: &[u8],
    stations: Option<&[u8]>,
    fleet: Option<&[u8]>,
) -> Result<Problem> {
    let files = Files {
        problem: in_memory("orders", orders),
        stations: stations.map(|bytes| in_memory("stations", bytes)),
        fleet: fleet.map(|bytes| in_memory("fleet", bytes)),
        matrix: None,
    };
    Ok(InputOptions::default().assemble(files)?.problem)
}

/// The problem with the roads of a file that `--matrix` takes.
#[cfg(fuzzing)]
pub(crate) fn problem_with_matrix(mut problem: Problem, matrix: &[u8]) -> Result<Problem> {
    let notes = &mut Notes::default();
    Roads::read(in_memory("matrix", matrix), None, notes)?.apply_to(&mut problem, notes)?;
    roads::settle_unknown(&mut problem, Some(roads::MissingRoads::Estimate), "matrix", notes);
    notes.settle(Ok(()))?;
    problem.validate().map(|()| problem)
}
