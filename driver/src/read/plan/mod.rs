//! Readers of plan files: our JSON, our CSV as a person has edited it, and any solver's `.sol`.

mod assign;
mod json;
mod sheet;
mod sheet_routes;
mod sol;

pub(crate) use json::plan_from_json;
pub(crate) use sol::plan_from_sol;

use super::decode::File;
use super::grid::Grid;
use super::shaping::{self, Shaping};
use crate::check::{self, BrokenRule, Violation};
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::problem::{Problem, place_label};
use crate::text::{Units, number};

/// Up to so many wrong arrivals are named one by one.
const MOST_MISTIMED: usize = 4;

/// A plan as a file states it. Its indices are in range, but it may break any rule.
#[derive(Debug, Default)]
pub(crate) struct ReadPlan {
    pub plan: Plan,
    /// A sentence for each station, truck, compartment or product that the problem does not know.
    /// They are left out of `plan`, whose times, distances and cost are then worked out anew.
    pub strangers: Vec<String>,
    /// What else is wrong with the file, and has no place in a `Plan`.
    pub misstatements: Vec<String>,
    /// How the file was understood, for whoever has to find a violation in it.
    pub notes: Vec<String>,
    /// Whether it is a spreadsheet, whose times and loads have been worked out here.
    pub is_sheet: bool,
    /// Each a station, the index of a line of its order, and what a person has set it to.
    pub set_quantities: Vec<(usize, usize, f64)>,
    /// Whether it is known to have been made on other roads than the problem's.
    pub has_other_roads: bool,
}

impl ReadPlan {
    /// A plan that was made on other roads has all its times and distances wrong, which would bury what it really breaks.
    /// It is driven again, leaving no depot earlier than it says. If it does not tell of its roads, that is one misstatement.
    pub fn on_these_roads(mut self, problem: &Problem) -> Self {
        let is_mistimed = |it: &&Violation| it.rule == BrokenRule::Misstated && it.trip.is_some();
        let mistimed = check::violations(problem, &self.plan).iter().filter(is_mistimed).count();
        let legs: usize =
            self.plan.routes.iter().flat_map(|route| &route.trips).map(|trip| trip.stops.len() + 1).sum();
        if self.has_other_roads || mistimed > MOST_MISTIMED.max(legs / 2) {
            let Plan { routes, cost, distance, .. } = Plan::as_departing(problem, self.plan.routes.clone());
            let note = format!(
                "its times and distances are not those of these roads, so it is timed again; it stated a cost of {}",
                number(self.plan.cost, 2)
            );
            (if self.has_other_roads { &mut self.notes } else { &mut self.misstatements })
                .push(format!("the plan: {note}"));
            self.plan = Plan { routes, cost, distance, ..self.plan };
        }
        self
    }

    /// All that is wrong with the file or its plan.
    pub fn violations(&self, problem: &Problem) -> Vec<Violation> {
        let strangers = self.strangers.iter().map(|it| Violation::of(BrokenRule::Unknown, it.clone()));
        let misstatements =
            self.misstatements.iter().map(|it| Violation::of(BrokenRule::Misstated, it.clone()));
        strangers.chain(misstatements).chain(check::violations(problem, &self.plan)).collect()
    }
}

/// A plan in any form, told by its content, whose problem need not be known yet.
pub(crate) struct PlanFile {
    pub name: String,
    content: Content,
}

enum Content {
    Text(String),
    Sheet(Box<Grid>),
}

impl PlanFile {
    pub fn read(input: File) -> Result<Self> {
        // An id that is decoded wrongly shows as a stranger, so a doubt about the encoding needs no note.
        let doubts = &mut super::Notes::default();
        let name = input.label.clone();
        if input.is_workbook() {
            let grid = Grid::of_file(input, sheet::is_heading, None, doubts)?;
            return Ok(Self { name: grid.label.clone(), content: Content::Sheet(grid.into()) });
        }
        let text = input.into_text(doubts)?;
        let content = match as_sheet(&text) {
            Some(grid) => Content::Sheet(grid.map_err(|error| error.at(&name))?.into()),
            None => Content::Text(text),
        };
        Ok(Self { name, content })
    }

    /// The options that the plan was made with.
    pub fn options(&self) -> Shaping {
        let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap_or_default();
        shaping::from_json(match &self.content {
            Content::Text(text) => {
                json(text).get_mut("options").map(serde_json::Value::take).unwrap_or_default()
            }
            Content::Sheet(grid) => json(sheet::options(grid).unwrap_or_default()),
        })
    }

    pub fn plan(&self, problem: &Problem) -> Result<ReadPlan> {
        let read = match &self.content {
            Content::Text(text) => parse(text, problem),
            Content::Sheet(grid) => sheet::plan_from_sheet(grid, problem),
        };
        read.map_err(|error| error.at(&self.name))
    }

    /// The same, once each quantity that a person has set has become its station's order. Quantities
    /// `below_orders` count too.
    pub fn followed(&self, problem: &mut Problem, below_orders: bool) -> Result<ReadPlan> {
        let (read, mut notes) = (self.plan(problem)?, Vec::new());
        for &(station, index, quantity) in &read.set_quantities {
            let (units, place) = (Units::of(problem), &mut problem.places[station]);
            let line = &mut place.order[index];
            if quantity >= line.min || below_orders {
                (line.min, line.max) = (quantity, quantity);
                let (product, quantity) = (&problem.products[line.product].id, units.quantity(quantity));
                notes.push(format!("{} gets {quantity} of {product}, as the sheet says", place_label(place)));
            }
        }
        if notes.is_empty() {
            return Ok(read);
        }
        let mut again = self.plan(problem)?;
        again.plan.set_by_hand =
            read.set_quantities.iter().map(|&(station, line, _)| (station, line)).collect();
        Ok(ReadPlan { notes: [notes, again.notes].concat(), ..again })
    }
}

fn as_sheet(text: &str) -> Option<Result<Grid>> {
    (!text.trim_start().starts_with(['{', '[']) && sheet::looks_like(text))
        .then(|| Grid::from_text(text, "as CSV".into(), sheet::is_heading))
}

fn parse(text: &str, problem: &Problem) -> Result<ReadPlan> {
    match text.trim_start().chars().next() {
        None => Err(Error::input("the file is empty")),
        Some('{' | '[') => plan_from_json(text, problem),
        Some(_) => as_sheet(text)
            .map_or_else(|| plan_from_sol(text, problem), |grid| sheet::plan_from_sheet(&grid?, problem)),
    }
}
