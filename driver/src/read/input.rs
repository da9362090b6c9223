//! The options that say what to read, and the choice of a reader.

use std::path::{Path, PathBuf};

use super::decode::{Input, is_standard_input};
use super::roads::Roads;
use super::settings::{self, Settings};
use super::shaping::{self, Shaping, overruled};
use super::sheets::{self, Grids, Orders, SheetOptions};
use super::{AddedOrders, At, classic, foreign, problem_from_vrplib, problem_json, vrplib, warnings};
use crate::day::is_day_file;
use crate::error::Result;
use crate::problem::{DisplayUnits, Place, Problem};
use crate::text::counted;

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
}

/// A problem, and what to tell the user about how it was read.
pub(crate) struct Loaded {
    pub problem: Problem,
    pub notes: Vec<String>,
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
    pub fn heed(&self, notes: &[String]) -> Result<()> {
        let warnings: Vec<&str> = warnings::among(notes).collect();
        if self.strict && !warnings.is_empty() {
            refuse!(
                "{}, which --strict refuses:\n  {}",
                counted(warnings.len(), "warning"),
                warnings.join("\n  ")
            );
        }
        Ok(())
    }

    /// Reads a spreadsheet like the day's orders, as additions to a problem.
    pub fn added_orders(
        &self,
        path: &Path,
        problem: &Problem,
        notes: &mut Vec<String>,
    ) -> Result<AddedOrders> {
        sheets::additions::read(self.read(path)?, problem, &self.sheets, notes)
    }

    /// The same for a sheet of what was delivered.
    pub(super) fn deliveries(
        &self,
        path: &Path,
        problem: &Problem,
        notes: &mut Vec<String>,
    ) -> Result<AddedOrders> {
        let options = SheetOptions { is_actuals: true, ..self.sheets.clone() };
        sheets::additions::read(self.read(path)?, problem, &options, notes)
    }

    /// The options that shape the problem. Files are not named.
    fn shaping(&self) -> Shaping {
        let matrix = ("matrix", self.matrix.iter().map(|_| String::new()).collect());
        listed(self.settings.given().into_iter().chain(self.sheets.given()).chain([matrix]))
    }

    /// Takes on the options with which a plan was made, wherever no others are given. The settings that are given
    /// otherwise are set back to the plan's, and returned, since the plan is one for the problem as it was.
    pub fn inherit(&mut self, stored: &Shaping) -> Result<Shaping> {
        let (given, sheets) = (listed(self.settings.given()), listed(self.sheets.given()));
        let differs = |name: &String| {
            !given.iter().filter(|it| it.0 == *name).eq(stored.iter().filter(|it| it.0 == *name))
        };
        let is_changed = |name: &String| differs(name) && (!stored.is_empty() || is_day_file(&self.problem));
        let (changed, same): (Shaping, Shaping) =
            given.iter().cloned().partition(|(name, _)| is_changed(name));
        let mut options = overruled(overruled(stored.clone(), &same), &sheets);
        // A problem file has no use for the options that its sheets were read with.
        if self.problem.extension().is_some_and(|it| it.eq_ignore_ascii_case("json")) {
            options.retain(|it| {
                sheets.contains(it) || self.sheets.given().iter().all(|(name, _)| *name != it.0)
            });
        }
        let parsed = shaping::parse(&options)?;
        self.settings = parsed.settings.with_units_of(&self.settings);
        self.sheets = SheetOptions { encoding: self.sheets.encoding, ..parsed.sheets };
        Ok(changed)
    }

    /// The units that people are to read, if they are given.
    pub fn units(&self) -> Option<DisplayUnits> {
        self.settings.units
    }

    /// The day file, if that is what is given. It holds its stations, its fleet and its roads.
    pub fn day_file(&self) -> Result<Option<&Path>> {
        match self.paths()[..] {
            [path] if is_day_file(path) => Ok(Some(path)),
            [path, ..] if is_day_file(path) => refuse!(
                "--stations, --fleet and --matrix do not go with a day file, which holds all of those"
            ),
            _ => Ok(None),
        }
    }

    /// Every file that [`Self::load`] reads.
    pub fn paths(&self) -> Vec<&Path> {
        let others = [&self.stations, &self.fleet, &self.matrix].into_iter().flatten();
        std::iter::once(&self.problem).chain(others).map(PathBuf::as_path).collect()
    }

    /// The places that a matrix from OSRM must have, in its order. Spreadsheets need no fleet for this.
    pub fn points(&self) -> Result<Vec<Place>> {
        let Files { problem, stations, fleet, .. } = self.read_files()?;
        match self.content(problem, stations, fleet, &mut Vec::new())? {
            Content::Whole(problem) => Ok(problem.places),
            Content::Sheets(grids) => sheets::points(&grids, &self.sheets, &self.settings.products()),
        }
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
        let (label, mut notes) = (files.problem.label.clone(), Vec::new());
        let content = self.content(files.problem, files.stations, files.fleet, &mut notes)?;
        let roads =
            files.matrix.map(|input| Roads::read(input, self.sheets.decimal, &mut notes)).transpose()?;
        let is_sheets = matches!(content, Content::Sheets(_));
        let mut problem = match content {
            Content::Sheets(grids) => {
                sheets::problem(&grids, &self.sheets, &self.settings.products(), roads, &mut notes)?
            }
            Content::Whole(mut problem) => {
                roads.map(|roads| roads.apply_to(&mut problem, &mut notes)).transpose()?;
                *problem
            }
        };
        self.settings.apply(&mut problem)?;
        problem.date = self.sheets.date.map(|date| date.to_string()).or(problem.date);
        if is_sheets {
            if let Err(error) = problem.check_densities() {
                refuse!("{error}; give it with --density, as in --density diesel=0.84");
            }
            notes
                .extend(settings::in_force(&problem).into_iter().chain(warnings::degrees_as_plane(&problem)));
        }
        problem.validate().at(label)?;
        notes.extend(warnings::about(&problem));
        notes.sort_by_key(|note| note.starts_with("warning"));
        problem.reading.warnings = warnings::among(&notes).map(str::to_owned).collect();
        problem.reading.options = self.shaping();
        Ok(Loaded { problem, notes })
    }

    /// The content tells the format. The extension decides only for a file too broken to tell by.
    fn content(
        &self,
        problem: Input,
        stations: Option<Input>,
        fleet: Option<Input>,
        notes: &mut Vec<String>,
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
            problem_json::unvalidated(text)
                .map_err(|error| foreign::check_json(text).err().unwrap_or(error))?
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
        let for_sheets = [
            ("--fleet", self.fleet.is_some()),
            ("--stations", self.stations.is_some()),
            ("--depot", self.sheets.depot.is_some()),
            ("--column", !self.sheets.columns.is_empty()),
            ("--sheet", !self.sheets.sheets.is_empty()),
            ("--hidden-rows", self.sheets.hidden_rows.is_some()),
            ("--times", self.sheets.times.is_some()),
            ("--volume-unit", self.sheets.volume_unit.is_some()),
        ];
        if let Some((option, _)) = for_sheets.into_iter().find(|(_, is_given)| *is_given) {
            refuse!("{option} goes with orders in a spreadsheet, but this file is a whole problem");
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
    let notes = &mut Vec::new();
    Roads::read(in_memory("matrix", matrix), None, notes)?.apply_to(&mut problem, notes)?;
    problem.validate().map(|()| problem)
}
