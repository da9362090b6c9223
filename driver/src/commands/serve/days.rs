//! Showing and changing a day. Each change names the version that its author has seen, and is on disk before it is answered.

use std::collections::{BTreeMap, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex};

use serde::Deserialize;
use serde_json::{Value, json};

use super::printed::Printed;
use super::searches::{Wanted, lock};
use super::{Desk, begin, carry_over, folder};
use crate::day::DayFile;
use crate::error::{Error, Result};
use crate::read::Notes;
use crate::text::{Units, number};
use crate::write::page::desk;
use crate::{Actuals, Day, Edit, Events, File, Format, ReadOptions, Solution};

/// So many replans can wait to be accepted, from any tabs.
const MOST_PROPOSALS: usize = 4;
/// The file that holds what can be redone, with the version of the day from which it can.
const UNDONE: &str = "undone";

#[derive(Default)]
pub(super) struct Opened {
    /// The day that was read last, by its version.
    latest: Mutex<Option<(String, Arc<Day>)>>,
    /// Each the name of its search, the version that it was made from, and the day that it makes.
    proposals: Mutex<VecDeque<(String, String, Day)>>,
}

/// A day, as its page has it.
#[derive(Deserialize)]
pub(super) struct Seen {
    day: String,
    version: String,
}

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "snake_case")]
pub(super) enum Action {
    /// Answers with the day, unless that is as it was seen.
    Show,
    Try {
        change: Edit,
    },
    Edit {
        change: Edit,
    },
    Undo,
    Redo,
    Replan {
        /// As in an events file.
        events: Value,
        /// To be added to what is due.
        orders: Vec<Order>,
        #[serde(flatten)]
        wanted: Wanted,
    },
    Accept {
        search: String,
    },
    /// Each the index of a route, and of one of its trips.
    Printed {
        trips: Vec<(usize, usize)>,
    },
    Close {
        as_planned: bool,
        actuals: Option<String>,
    },
}

/// The cells of a row of a sheet of orders, by their headings.
type Order = BTreeMap<String, String>;

/// Why an action has no answer.
pub(super) enum Refusal {
    /// Another tab or a command has changed the day.
    Outdated,
    Other(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

/// A day's file, and the version of that content.
fn read(name: &str) -> Result<(String, File)> {
    let (file, mut hasher) = (File::open(folder::day(name)?)?, DefaultHasher::new());
    (name, &file.bytes).hash(&mut hasher);
    Ok((format!("{:016x}", hasher.finish()), file))
}

impl Desk {
    fn open(&self, name: &str) -> Result<(String, Arc<Day>)> {
        let (version, file) = read(name)?;
        if let Some(known) = lock(&self.opened.latest).clone().filter(|it| it.0 == version) {
            return Ok(known);
        }
        let mut day = Day::from_json(&file.into_text(&mut Notes::default())?)
            .map_err(|error| error.at(format_args!("{name}.day")))?;
        let kept = std::fs::read(folder::beside(name, UNDONE)?).unwrap_or_default();
        let undone = serde_json::from_slice::<(String, _)>(&kept).ok().filter(|it| it.0 == version);
        day.0.undone = undone.map(|it| it.1).unwrap_or_default();
        Ok(lock(&self.opened.latest).insert((version, day.into())).clone())
    }

    pub(super) fn act(&self, seen: &Seen, action: Action) -> std::result::Result<Value, Refusal> {
        let (version, day) = self.open(&seen.day)?;
        if version != seen.version {
            return match action {
                Action::Show => Ok(view(&seen.day, &version, &day, &day.solution()?)?),
                _ => Err(Refusal::Outdated),
            };
        }
        match action {
            Action::Show => Ok(Value::Null),
            Action::Try { ref change } | Action::Edit { ref change } => {
                let trial = day.try_edit(change)?;
                let (cost, distance) =
                    (trial.more_cost, day.0.units().converted_distance(trial.more_distance));
                let signed = |value: f64, decimals| {
                    format!("{}{}", if value < -0.005 { '−' } else { '+' }, number(value.abs(), decimals))
                };
                let effect = format!(
                    "cost {}, {} {}",
                    signed(cost, 2),
                    signed(distance, 1),
                    day.0.units().distance_symbol()
                );
                Ok(match trial.day {
                    Ok(new) if matches!(action, Action::Edit { .. }) => {
                        json!({"effect": effect.trim(), "view": self.keep(seen, new)?})
                    }
                    Ok(_) => json!({"effect": effect.trim()}),
                    Err(violations) => json!({"violations": violations}),
                })
            }
            Action::Undo | Action::Redo => {
                let mut day = Day::clone(&day);
                let steps = if matches!(action, Action::Undo) { day.undo() } else { day.redo() };
                Ok(json!({"effect": steps.join(", "), "view": self.keep(seen, day)?}))
            }
            Action::Replan { events, orders, wanted } => {
                Ok(self.propose(seen, &day, (&events, &orders), &wanted)?)
            }
            Action::Accept { search } => {
                let found = lock(&self.opened.proposals)
                    .iter()
                    .find(|it| (&it.0, &it.1) == (&search, &version))
                    .cloned();
                let proposal = found.ok_or_else(|| {
                    Error::input("that new plan is no longer at hand; discard it, and replan again")
                })?;
                Ok(json!({"view": self.keep(seen, proposal.2)?}))
            }
            Action::Printed { trips } => {
                let solution = day.solution()?;
                Printed::of(&seen.day).add(&seen.day, &solution, &trips)?;
                Ok(json!({"view": view(&seen.day, &version, &day, &solution)?}))
            }
            Action::Close { as_planned, actuals } => {
                Ok(close(&seen.day, &day, as_planned, actuals.as_deref())?)
            }
        }
    }

    /// Saves a day in place of the one that was seen, and shows it.
    fn keep(&self, seen: &Seen, day: Day) -> std::result::Result<Value, Refusal> {
        let solution = day.solution()?;
        let file = DayFile::lock(&folder::day(&seen.day)?, &|| ())?;
        if read(&seen.day)?.0 != seen.version {
            return Err(Refusal::Outdated);
        }
        file.save(&day.0)?;
        let (version, day) = (read(&seen.day)?.0, Arc::new(day));
        let (path, undone) = (folder::beside(&seen.day, UNDONE)?, &day.0.undone);
        match serde_json::to_string(&(&version, undone)).ok().filter(|_| !undone.is_empty()) {
            Some(text) => folder::write(&path, &text)?,
            None => folder::remove(&path)?,
        }
        drop(file);
        *lock(&self.opened.latest) = Some((version.clone(), Arc::clone(&day)));
        Ok(view(&seen.day, &version, &day, &solution)?)
    }

    fn propose(
        &self,
        seen: &Seen,
        day: &Day,
        (events, orders): (&Value, &[Order]),
        wanted: &Wanted,
    ) -> Result<Value> {
        let search = self.searches.begin(wanted);
        let mut news = Events::from(&*events.to_string()).with_options(search.reading(reading(&seen.day)?));
        if !orders.is_empty() {
            news = news.with_orders(File::new("the new order", sheet(orders)?));
        }
        let options = search.options();
        let (new, solution) = day.record(news, &options)?.search(&options)?;
        let answer =
            json!({"view": view(&seen.day, &seen.version, &new, &solution)?, "notes": solution.notes()});
        let mut proposals = lock(&self.opened.proposals);
        proposals.push_front((wanted.search.clone(), seen.version.clone(), new));
        proposals.truncate(MOST_PROPOSALS);
        Ok(answer)
    }

    /// A document of a day, and its type. `trips` chooses among its load sheets.
    pub(super) fn document(&self, name: &str, what: &str, trips: &str) -> Result<(&'static str, String)> {
        const HTML: &str = "text/html; charset=utf-8";
        const CSV: &str = "text/csv; charset=utf-8";
        let solution = || self.open(name).and_then(|(_, day)| Ok(day.0.with_own_names(day.solution()?)));
        Ok(match what {
            "plan.html" => (HTML, solution()?.render(Format::Html)?),
            "plan.csv" => (CSV, self.open(name)?.1.solution()?.render(Format::Csv)?),
            "sheets" => {
                let is_wanted = |route, trip| trips.split('-').any(|it| it == format!("{route}.{trip}"));
                (HTML, solution().map(|it| desk::sheets(&it.problem, &it.plan, &is_wanted))?)
            }
            _ => (CSV, String::from_utf8_lossy(&File::open(folder::closing(name, what)?)?.bytes).into()),
        })
    }
}

/// How the settings have further sheets read.
fn reading(name: &str) -> Result<ReadOptions> {
    begin::flags("replan", &folder::day(name)?, &[])?.0.options()
}

fn sheet(orders: &[Order]) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let rows = orders.iter().map(|it| Vec::from_iter(it.values()));
    let written = [Vec::from_iter(orders[0].keys())]
        .into_iter()
        .chain(rows)
        .try_for_each(|row| writer.write_record(row));
    written
        .ok()
        .and(writer.into_inner().ok())
        .ok_or_else(|| Error::input("the lines of the order differ in their keys"))
}

fn close(name: &str, day: &Day, as_planned: bool, actuals: Option<&str>) -> Result<Value> {
    let mut known = if as_planned { Actuals::as_planned() } else { Actuals::default() };
    if let Some(file) = actuals {
        known = known.with_sheet(File::open(folder::upload("actuals", file)?)?, reading(name)?);
    }
    let (closing, sheet) = (day.close(known)?, folder::closing(name, "carry-over")?);
    folder::write(&folder::closing(name, "report")?, &closing.to_csv()?)?;
    let has_carry_over = closing.report.problem.due().next().is_some();
    if has_carry_over {
        folder::write(&sheet, &closing.carry_over()?)?;
    } else {
        folder::remove(&sheet)?;
    }
    carry_over::save(name, &closing)?;
    let warnings: Vec<_> = closing.warnings().iter().map(ToString::to_string).collect();
    Ok(json!({"html": desk::closing(&closing.report), "hasCarryOver": has_carry_over, "warnings": warnings}))
}

/// A day's drawing, and what its forms offer.
fn view(name: &str, version: &str, day: &Day, solution: &Solution) -> Result<Value> {
    let (unprinted, solution) = (Printed::of(name).lacking(solution), day.0.with_own_names(solution.clone()));
    let (problem, broken) = (solution.problem(), day.broken_trucks()?);
    let broken: Vec<_> = broken.iter().map(|it| day.0.own_name(it).to_owned()).collect();
    let ([undo, redo], units) = (day.next_to_undo_and_redo(), Units::of(problem));
    let place = |index: usize| json!({"id": problem.places[index].id, "name": problem.places[index].name});
    let html = desk::day(problem, &solution.plan, &broken, &|route, trip| unprinted.contains(&(route, trip)));
    Ok(json!({
        "version": version,
        "html": html,
        "now": day.now().unwrap_or(0.0),
        "date": problem.date,
        "undo": undo,
        "redo": redo,
        "changed": solution.changes().into_iter().map(|it| it.station).collect::<Vec<_>>(),
        "stations": problem.stations().map(place).collect::<Vec<_>>(),
        "depots": (0..problem.depots.len()).map(|it| place(problem.depot_place(it))).collect::<Vec<_>>(),
        "products": problem.products.iter().map(|it| &it.id).collect::<Vec<_>>(),
        "unit": {"name": units.quantity_heading(), "factor": units.converted_quantity(1e9) / 1e9},
    }))
}
