//! The files of a day, and the choice of a reader.

use super::decode::File;
use super::roads::Roads;
use super::sheets::tanks::{Context, TankTables};
use super::sheets::{self, Gauges, Grids, Orders};
use super::{
    At, Notes, ReadOptions, classic, foreign, problem_from_vrplib, problem_json, roads, settings, vrplib,
    warnings,
};
use crate::error::Result;
use crate::finding::{Answer, Spot};
use crate::problem::{Place, Problem, limits};
use crate::replenish::{self, Site};
use crate::text::{quoted, tamed};

/// The files that make a day, and how to read them.
#[derive(Debug, Clone)]
pub struct Input {
    pub(crate) files: Sources,
    pub(crate) options: ReadOptions,
}

#[derive(Debug, Clone)]
pub(crate) struct Sources {
    pub problem: File,
    stations: Option<File>,
    fleet: Option<File>,
    matrix: Option<File>,
    tanks: Option<File>,
    sales: Option<File>,
}

/// What the file that is given as the problem turns out to be.
enum Content {
    Whole(Box<Problem>),
    Sheets(Box<Grids>),
}

impl Input {
    /// Orders in a spreadsheet, a workbook with all the tables, or a whole problem as JSON or VRPLIB.
    pub fn new(problem: File) -> Self {
        Self {
            files: Sources { problem, stations: None, fleet: None, matrix: None, tanks: None, sales: None },
            options: ReadOptions::default(),
        }
    }

    /// Adds a further file, by the name that the command has for it: `stations`, `fleet`, `matrix`, `tanks` or `sales`.
    pub fn with_file(mut self, name: &str, file: File) -> Result<Self> {
        let slot = self.files.further().into_iter().find(|it| it.0 == name).map(|it| it.1);
        *slot.ok_or_else(|| super::unknown("file", name, Self::FILES))? = Some(file);
        Ok(self)
    }

    /// The names that [`with_file`](Self::with_file) takes.
    pub const FILES: [&str; 5] = ["stations", "fleet", "matrix", "tanks", "sales"];

    /// How to read them.
    pub fn with_options(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }

    /// Reads the problem, and chooses the orders for any tanks. Where a file has more than one reading, the error's [findings](crate::Error::findings) are
    /// questions, each with the options that answer it.
    pub fn read(mut self) -> Result<Problem> {
        if self.options.roads.is_given() && self.files.matrix.is_some() {
            match [
                self.options.remembers("roads") || self.options.roads.is_inherited(),
                self.options.remembers("matrix"),
            ] {
                [false, true] => self.files.matrix = None,
                [true, false] => self.options.roads.forget_source(),
                _ => refuse!("give --roads or --matrix, but not both"),
            }
        }
        let (options, mut notes) = (&self.options, Notes::default());
        let (label, has_matrix) = (self.files.problem.label.clone(), self.files.matrix.is_some());
        let problem = options.problem_in(self.files.admitted(options)?, &mut notes);
        let (mut problem, sites) = notes.settle(problem)?;
        problem.validate().at(&label)?;
        let measured = options.measure(&mut problem, &mut notes);
        notes.settle(measured)?;
        options.heed(&notes)?;
        if !sites.is_empty() {
            notes.summary.push(replenish::choose(&mut problem, &sites)?);
            problem.validate().at(label)?;
        }
        problem.reading.warnings = notes.warnings().cloned().collect();
        (problem.reading.options, problem.reading.summary) = (options.shaping(has_matrix), notes.summary);
        Ok(problem)
    }

    /// The longitude and the latitude of each point that a matrix from OSRM must have, in its order. This needs no fleet.
    pub fn points(self) -> Result<Vec<[f64; 2]>> {
        let (options, notes) = (&self.options, &mut Notes::default());
        let Sources { problem, stations, fleet, .. } = self.files.admitted(options)?;
        let places =
            match options.content((problem, stations, fleet), &mut Gauges::default(), &mut Notes::muted())? {
                Content::Whole(problem) => Ok(problem.places),
                Content::Sheets(grids) => {
                    sheets::points(&grids, &options.sheets, &options.settings.products(), notes)
                }
            };
        notes.settle_faults(places)?.iter().map(Place::on_globe).collect()
    }
}

impl Sources {
    fn further(&mut self) -> Vec<(&'static str, &mut Option<File>)> {
        Input::FILES
            .into_iter()
            .zip([&mut self.stations, &mut self.fleet, &mut self.matrix, &mut self.tanks, &mut self.sales])
            .collect()
    }

    fn admitted(mut self, options: &ReadOptions) -> Result<Self> {
        for (_, slot) in self.further() {
            *slot = slot.take().map(|file| options.admit(file)).transpose()?;
        }
        Ok(Self { problem: options.admit(self.problem)?, ..self })
    }
}

impl ReadOptions {
    /// A problem that has roads of its own keeps them, unless others are asked for.
    fn measure(&self, problem: &mut Problem, notes: &mut Notes) -> Result<()> {
        if !self.roads.is_given() {
            return match self.roads.speed_factor.filter(|_| !self.remembers("truck-speed-factor")) {
                Some(_) => refuse!("--truck-speed-factor goes with --roads"),
                None => Ok(()),
            };
        }
        if problem.travel.distances.is_none() || !(self.remembers("roads") || self.roads.is_inherited()) {
            let (doubts, summary) = self.roads.measure(problem, &|id| self.sheets.confirms(id))?;
            notes.summary.extend(summary);
            self.ask_about(doubts, notes);
        } else if !self.roads.is_inherited() {
            return Ok(());
        }
        problem.reading.roads = self.roads.clone();
        Ok(())
    }

    fn problem_in(&self, files: Sources, notes: &mut Notes) -> Result<(Problem, Vec<Site>)> {
        let has_sales = files.sales.is_some();
        let mut gauges = Gauges::read(files.tanks, files.sales, &self.sheets, notes)?;
        let content = self.content((files.problem, files.stations, files.fleet), &mut gauges, notes)?;
        let tanks = TankTables::new(&gauges, &self.sheets, notes)?;
        if has_sales && tanks.is_none() {
            refuse!("--sales goes with --tanks, which gives the tanks' levels");
        }
        let (is_sheets, label) =
            (matches!(content, Content::Sheets(_)), files.matrix.as_ref().map(|it| it.label.clone()));
        // A whole problem that has roads of its own keeps them against a file of settings.
        let has_roads = matches!(&content, Content::Whole(it) if it.travel.distances.is_some() && self.remembers("matrix"));
        let roads = files
            .matrix
            .filter(|_| !has_roads)
            .map(|input| Roads::read(input, self.sheets.decimal, notes))
            .transpose()?;
        let most_places = if self.roads.is_given() { limits::MATRIX_POINTS } else { limits::STATIONS + 1 };
        let (mut problem, sites) = match content {
            Content::Sheets(grids) => sheets::problem(
                (&grids, tanks.as_ref()),
                (&self.sheets, &self.settings, most_places),
                roads,
                notes,
            )?,
            Content::Whole(mut problem) => {
                self.settings.apply(&mut problem)?;
                let sites = tanks.map(|it| it.read(&mut problem, &Context::default(), notes)).transpose()?;
                roads.map(|roads| roads.apply_to(&mut problem, notes)).transpose()?;
                (*problem, sites.unwrap_or_default())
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
        notes.summary.extend(
            is_sheets.then(|| settings::in_force(&problem, self.roads.is_given())).into_iter().flatten(),
        );
        warnings::about(&problem, is_sheets.then_some(&self.sheets), notes);
        Ok((problem, sites))
    }

    /// The content tells the format. The extension decides only for a file too broken to tell by.
    fn content(
        &self,
        (problem, stations, fleet): (File, Option<File>, Option<File>),
        gauges: &mut Gauges,
        notes: &mut Notes,
    ) -> Result<Content> {
        let orders = if problem.is_workbook() {
            Orders::Workbook(problem)
        } else {
            let extension = ["vrp", "json"].into_iter().find(|it| problem.has_extension(it));
            let (label, text) = (problem.label.clone(), problem.into_text(notes)?);
            match self
                .whole_problem(
                    &text,
                    extension,
                    [fleet.is_some(), stations.is_some(), gauges.tanks.is_some()],
                )
                .at(&label)?
            {
                Some(problem) => return Ok(Content::Whole(problem.into())),
                None => Orders::Text { label, text },
            }
        };
        Ok(Content::Sheets(Grids::read(orders, stations, fleet, gauges, &self.sheets, notes)?.into()))
    }

    /// The problem in the text, unless the text is a spreadsheet.
    fn whole_problem(
        &self,
        text: &str,
        extension: Option<&str>,
        [has_fleet, has_list, has_tanks]: [bool; 3],
    ) -> Result<Option<Problem>> {
        let is_json = text.trim_start().starts_with('{');
        let problem = if is_json {
            problem_json::unvalidated(text)?
        } else if let Some(problem) = classic::problem(text)? {
            problem
        } else if vrplib::looks_like(text) || extension == Some("vrp") {
            foreign::check_text(text)?;
            problem_from_vrplib(text, self.settings.round)?
        } else if extension == Some("json") {
            problem_json::unvalidated(text)?
        } else {
            return Ok(None);
        };
        // The answers about sheets may be for the tanks, or for a replan's added orders.
        let is_for_problem = |name: &str| {
            let is_about_trucks = ["service-minutes", "pump-rate", "max-trips"].contains(&name);
            (self.typed.is_none() && (is_about_trucks || !has_tanks))
                || ["fleet", "stations", "depot"].contains(&name)
        };
        let files = ["fleet", "stations"].into_iter().zip([has_fleet, has_list]);
        let given = self.sheets.given().into_iter().map(|(name, values)| (name, !values.is_empty()));
        let is_refused = |&(name, is_given): &(&str, bool)| {
            is_given
                && is_for_problem(name)
                && !self.remembers(name)
                && !["date", "decimal", "missing-roads"].contains(&name)
                && !(name == "confirm" && self.roads.is_given())
        };
        if let Some((name, _)) = files.chain(given).find(is_refused) {
            refuse!("--{name} goes with orders in a spreadsheet, but this file is a whole problem");
        }
        Ok(Some(problem))
    }
}
