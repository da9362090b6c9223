//! `--format` and `-o`.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::destination::{Destination, print};
use super::files::is_day_file;
use crate::day::DayFile;
use crate::error::{Error, Result};
use crate::{Day, Format, Problem, Solution};

#[derive(Debug, Clone, Default, clap::Args)]
pub(crate) struct OutputOptions {
    /// What goes to standard output
    #[arg(long, value_parser = formats(), default_value = "table", help_heading = "Output")]
    format: Format,

    /// Also write the plan there, as .html, .json, .csv, .geojson, .sol or .txt, or the whole day as .day; may be repeated
    #[arg(short, long = "output", value_name = "FILE", help_heading = "Output")]
    outputs: Vec<PathBuf>,
}

/// Everywhere that a plan is to go.
#[derive(Debug)]
pub(crate) struct Outputs {
    printed: Format,
    saved: Vec<(Destination, Format)>,
    days: Vec<PathBuf>,
}

impl OutputOptions {
    pub(crate) fn writes_to(&self, path: &Path) -> bool {
        is_among_outputs(path, &self.outputs)
    }

    /// Finds what would go wrong in writing, before any time is spent on a search.
    pub(crate) fn prepare(&self, problem: &Problem, inputs: &[&Path]) -> Result<Outputs> {
        self.format.possible(problem)?;
        let mut outputs = Outputs { printed: self.format, saved: Vec::new(), days: Vec::new() };
        for path in &self.outputs {
            let destination = Destination::prepare(path, inputs)?;
            if is_day_file(path) {
                outputs.days.push(path.clone());
                continue;
            }
            let format = match format_of(path) {
                Some(format) => format,
                None if destination.is_file() => return Err(unknown_extension().at(path.display())),
                None => self.format,
            };
            format.possible(problem).map_err(|error| error.at(path.display()))?;
            if !(destination.is_standard_output() && format == self.format) {
                outputs.saved.push((destination, format));
            }
        }
        Ok(outputs)
    }
}

impl Outputs {
    pub(crate) fn copies(&self) -> u32 {
        1 + self.saved.len() as u32
    }

    /// Refuses to write over a day under way, before any time is spent on a search.
    pub(crate) fn guard_days(&self, day: Option<&Day>) -> Result<()> {
        self.days.iter().try_for_each(|path| DayFile::lock(path, &|| ())?.guard(day.map(|it| &it.0)))
    }

    /// Writes to every destination, even if some fail. Files come first, since a pipe may block. Without a `day`, the
    /// plan is the first of a new one.
    pub(crate) fn write(self, solution: &Solution, day: Option<&Day>) -> Result<()> {
        let mut outcomes = Vec::new();
        for path in &self.days {
            outcomes.push(day.cloned().unwrap_or_else(|| Day::new(solution)).save(path));
        }
        for (destination, format) in self.saved {
            outcomes.push(solution.render(format).and_then(|text| destination.save(&text)));
        }
        let printed = solution.render(self.printed);
        super::search::end_task();
        outcomes.push(printed.and_then(|text| print(&text)));
        let failures: Vec<_> =
            outcomes.into_iter().filter_map(Result::err).map(|error| error.to_string()).collect();
        if failures.is_empty() { Ok(()) } else { Err(Error::failure(failures.join("\n"))) }
    }
}

fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["table", "json", "sol", "csv", "geojson", "html"])
        .try_map(|name| name.parse::<Format>())
}

fn format_of(path: &Path) -> Option<Format> {
    let extension = path.extension()?;
    Format::ALL.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known)).map(|&(_, format)| format)
}

fn unknown_extension() -> Error {
    let known = Format::ALL.map(|(extension, _)| format!(".{extension}")).join(", ");
    Error::input(format!("the extension names no format for a plan; use one of {known}, .day"))
}

/// Whether a path names one of the outputs, which need not exist yet.
pub(super) fn is_among_outputs(path: &Path, outputs: &[PathBuf]) -> bool {
    outputs.iter().any(|output| std::path::absolute(output).ok() == std::path::absolute(path).ok())
}
