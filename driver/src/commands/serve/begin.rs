//! From uploads to a new day. They go through the command's own options and settings, so that both read them alike.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde_json::{Value, json};

use super::searches::Wanted;
use super::{Desk, carry_over, folder};
use crate::commands::files::InputFlags;
use crate::commands::flags::{Group, Reading, Value as Shape};
use crate::commands::settings::Settings;
use crate::day::DayFile;
use crate::error::{Error, Result};
use crate::read::excerpt::{excerpts, tables_in};
use crate::read::unknown;
use crate::roads::RoadOptions;
use crate::{Day, File, Problem, Solution};

const EXAMPLE: &str = include_str!("../../../../examples/day.json");
/// Findings beyond so many are only counted.
const MOST_SHOWN: usize = 50;

#[derive(Deserialize)]
pub(super) struct Request {
    name: String,
    /// Whether the orders' own date, if they have one, is a better name.
    #[serde(default)]
    is_unnamed: bool,
    /// The name of each upload, by its role. Without any, the day is the example.
    files: BTreeMap<String, String>,
    /// Options for reading, among them the answers to questions.
    options: Vec<(String, String)>,
    /// Each day whose carry-over was offered, and whether it is to be added.
    #[serde(default)]
    carry_over: BTreeMap<String, bool>,
    #[serde(flatten)]
    wanted: Wanted,
}

/// The input of a command with these words, and the settings that it has used.
pub(super) fn flags(
    command: &str,
    first: &Path,
    options: &[(String, String)],
) -> Result<(InputFlags, Settings)> {
    let words = ["tankroute", command, "--save-settings", "--settings", folder::inside(folder::SETTINGS)?]
        .map(Into::into);
    let options = options.iter().map(|option| crate::commands::settings::as_argument(option).into());
    crate::commands::input_of(words.into_iter().chain(options).chain([first.into()]).collect())
}

/// An option from the page, which must not name a file.
pub(super) fn admitted((name, value): &(String, String)) -> Result<(String, String)> {
    let names = Reading::FLAGS.iter().map(|flag| flag.0);
    if names.clone().all(|it| it != name) {
        return Err(unknown("option", name, names));
    } else if name == "roads" && !RoadOptions::is_server(value) {
        return Err(Error::input(
            "write valhalla:URL or osrm:URL for the roads, or drop a map file onto the page",
        ));
    }
    Ok((name.clone(), value.clone()))
}

fn settings() -> Result<Settings> {
    flags("solve", Path::new("orders.csv"), &[]).map(|it| it.1)
}

/// What the page shows before a day is chosen.
pub(super) fn overview() -> Value {
    let days = folder::days();
    let option = |&(name, shape, help): &(&str, Shape, &str)| match shape {
        Shape::Switch => json!({"name": name, "help": help, "choices": [""]}),
        Shape::Choice(choices) => json!({"name": name, "help": help, "choices": choices}),
        Shape::One(form) | Shape::Many(form) => json!({"name": name, "help": help, "form": form}),
    };
    let shown = |(name, value): (String, String)| {
        let value = if name == "roads" { RoadOptions::without_secrets(&value) } else { value };
        (name, value)
    };
    let (kept, fault) =
        settings().map_or_else(|error| (Vec::new(), Some(error.to_string())), |it| (it.remembered, None));
    json!({
        "folder": std::env::current_dir().unwrap_or_default().to_string_lossy(),
        "carryOver": carry_over::offers(&days),
        "days": days.iter().map(|day| (day, folder::closing(day, "report").is_ok_and(|it| it.exists()))).collect::<Vec<_>>(),
        "kept": kept.into_iter().map(shown).collect::<Vec<_>>(),
        "fault": fault,
        "options": Reading::FLAGS.iter().map(option).collect::<Vec<_>>(),
    })
}

pub(super) fn forget(name: &str, value: &str) -> Result<Value> {
    settings()?.forget(name, value).map(|()| overview())
}

/// The other tables that an upload of orders holds.
pub(super) fn tables(role: &str, path: &Path) -> Result<Value> {
    Ok(if role == "orders" { tables_in(File::open(path)?).into() } else { json!([]) })
}

/// Each finding of an error, with the cells that it is about.
pub(super) fn findings(error: &Error, files: &[File]) -> Value {
    let findings = &error.findings()[..error.findings().len().min(MOST_SHOWN)];
    let cells = excerpts(files, findings.iter().map(|it| &it.spot));
    let shown = findings.iter().zip(cells).map(|(it, cells)| {
        json!({"gravity": it.gravity, "place": it.spot.to_string(), "cause": it.cause, "answers": it.answers, "cells": cells})
    });
    json!({"findings": shown.collect::<Vec<_>>(), "more": error.findings().len() - findings.len()})
}

impl Request {
    fn flags(&self) -> Result<(InputFlags, Settings)> {
        let mut paths = BTreeMap::new();
        for (role, name) in &self.files {
            paths.insert(role.as_str(), folder::upload(role, name)?);
        }
        let mut options = self.options.iter().map(admitted).collect::<Result<Vec<_>>>()?;
        let orders = paths.remove("orders");
        // A workbook's own sheets go before those that are remembered, and are remembered in their turn.
        if let Some(orders) = &orders {
            tables_in(File::open(orders)?)
                .into_iter()
                .for_each(|role| _ = paths.entry(role).or_insert(orders.clone()));
        }
        // With tanks, the station list will do for the orders.
        let remembered =
            settings()?.remembered.into_iter().find(|it| it.0 == "stations").map(|it| it.1.into());
        let stations = paths.get("stations").cloned().or(remembered).filter(|_| paths.contains_key("tanks"));
        let first = orders
            .or(stations)
            .ok_or_else(|| Error::input("a day needs its orders, or tank levels and a station list"))?;
        options.extend(paths.into_iter().map(|(role, path)| (role.into(), path.display().to_string())));
        let (flags, settings) = flags("solve", &Path::new(".").join(first), &options)?;
        flags.paths().into_iter().try_for_each(|path| folder::inside(path).map(drop))?;
        Ok((flags, settings))
    }
}

impl Desk {
    /// The name of the new day and how it was read, or the questions.
    pub(super) fn begin(&self, request: &Request) -> Result<Value> {
        folder::day(&request.name)?;
        let search = self.searches.begin(&request.wanted);
        if request.files.is_empty() {
            let solution = Problem::from_json(EXAMPLE)?.solve(&search.options())?;
            return save(&request.name, &solution, Vec::new());
        }
        let (flags, settings) = request.flags()?;
        let mut problem = match flags.open()?.with_options(search.reading(flags.options()?)).read() {
            Err(error) if !error.findings().is_empty() => {
                let files: Vec<_> =
                    flags.paths().into_iter().filter_map(|path| File::open(path).ok()).collect();
                return Ok(findings(&error, &files));
            }
            problem => problem?,
        };
        let mut notes = Vec::new();
        for (day, _) in request.carry_over.iter().filter(|it| *it.1) {
            notes.extend(carry_over::add(day, &mut problem)?);
        }
        let solution = problem.solve(&search.options())?;
        settings.save()?;
        let date = problem.date.as_ref().filter(|date| request.is_unnamed && folder::day(date).is_ok());
        let answer = save(date.unwrap_or(&request.name), &solution, notes)?;
        carry_over::settle(&request.carry_over.keys().cloned().collect::<Vec<_>>()).map(|()| answer)
    }
}

/// Under the first name that is free, so that no day is lost.
fn save(name: &str, solution: &Solution, mut warnings: Vec<String>) -> Result<Value> {
    for name in [name.to_owned()].into_iter().chain((2..1000).map(|number| format!("{name} ({number})"))) {
        let path = folder::day(&name)?;
        let file = (!path.exists()).then(|| DayFile::lock(&path, &|| ())).transpose()?;
        if let Some(file) = file.filter(|_| !path.exists()) {
            // These may be left from a day of that name which has been deleted.
            folder::remove(&folder::beside(&name, "printed")?).and_then(|()| carry_over::forget(&name))?;
            file.save(&Day::new(solution).0)?;
            warnings.extend(solution.problem().warnings().iter().map(ToString::to_string));
            return Ok(json!({"day": name, "summary": solution.problem().summary(), "warnings": warnings}));
        }
    }
    Err(Error::input("there are too many days of that name"))
}
