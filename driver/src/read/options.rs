//! How files are to be read, and the options that a plan carries on.

use super::decode::{File, check_size};
use super::settings::{Settings, positive, switch};
use super::shaping::{self, Shaping, merged, overruled};
use super::sheets::{self, SheetOptions};
use super::{AddedOrders, At, Notes, unknown};
use crate::error::{Error, Result};
use crate::finding::{Answer, Spot};
use crate::problem::{DisplayUnits, Problem};
use crate::roads::{Doubt, RoadOptions};

/// How files are to be read: the answers to questions, and what has no column in a spreadsheet.
#[derive(Debug, Clone, Default)]
pub struct ReadOptions {
    pub(super) sheets: SheetOptions,
    pub(super) settings: Settings,
    pub(crate) roads: RoadOptions,
    is_strict: bool,
    /// The options that come from a file of settings, which is for every kind of input.
    remembered: Shaping,
    /// The sheets' options as they were given for a replan, before the plan's own were taken on.
    pub(super) typed: Option<SheetOptions>,
}

/// What a replan's problem comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Day,
    Json,
    Other,
}

impl ReadOptions {
    /// Adds an option by the long name that the command has for it, such as `drivers-hours` and `eu`. A switch takes an
    /// empty value. Each [`Answer`](crate::Answer) to a question is such a name and value.
    pub fn with(mut self, name: &str, value: &str) -> Result<Self> {
        self.set(name, value).map(|()| self).map_err(Error::input).at(name)
    }

    /// The same for an option that holds from day to day. Today's files need not have what it is about, and those that a plan
    /// was made with go before it.
    pub fn remembering(mut self, name: &str, value: &str) -> Result<Self> {
        self.remember(name);
        self.with(name, value)
    }

    /// Is told of long work on roads: what is being done, and the share of that which is done.
    pub fn with_progress(mut self, show: impl Fn(&str, f64) + Send + Sync + 'static) -> Self {
        self.roads.progress = Some(std::sync::Arc::new(show));
        self
    }

    /// Asks about places that are far from any road.
    pub(super) fn ask_about(&self, doubts: Vec<Doubt>, notes: &mut Notes) {
        for Doubt { id, cause } in doubts {
            notes.ask(Spot::default(), cause, [Answer::confirming(&id, "plans with that position")]);
        }
    }

    pub(crate) fn set(&mut self, name: &str, value: &str) -> std::result::Result<(), String> {
        if name == "strict" {
            self.is_strict = switch(value)?;
        } else if name == "roads" {
            self.roads.set_source(value)?;
        } else if name == "truck-speed-factor" {
            let factor = positive(value).ok().filter(|it| (0.1..=10.0).contains(it));
            self.roads.speed_factor = Some(factor.ok_or("expected a factor from 0.1 to 10, such as 0.9")?);
        } else if name == "roads-timeout" {
            self.roads.patience = Some(std::time::Duration::from_secs_f64(positive(value)?.min(3600.0)));
        } else if !(self.settings.set(name, value)? || self.sheets.set(name, value)?) {
            let known = self
                .settings
                .given()
                .into_iter()
                .chain(self.sheets.given())
                .chain(self.roads.given())
                .map(|it| it.0);
            return Err(unknown("option", name, known).to_string());
        }
        Ok(())
    }

    /// Notes that an option or a file comes from a file of settings.
    pub(crate) fn remember(&mut self, name: &str) {
        self.remembered.push((name.into(), String::new()));
        self.sheets.has_standing_choices |= name == "column";
    }

    pub(crate) fn remembers(&self, name: &str) -> bool {
        self.remembered.iter().any(|it| it.0 == name)
    }

    /// With `strict`, the warnings among the notes are an error.
    pub(crate) fn heed(&self, notes: &Notes) -> Result<()> {
        let warnings: Vec<_> = notes.warnings().cloned().collect();
        if self.is_strict && !warnings.is_empty() {
            Err(Error::of(warnings, 0).at("--strict"))
        } else {
            Ok(())
        }
    }

    /// The file with the encoding that is given, unless it is too large.
    pub(super) fn admit(&self, file: File) -> Result<File> {
        check_size(file.bytes.len() as u64).at(&file.label)?;
        Ok(File { code_page: self.sheets.encoding, ..file })
    }

    /// Reads a spreadsheet like the day's orders, as additions to a problem.
    pub(super) fn added_orders(
        &self,
        file: File,
        problem: &Problem,
        notes: &mut Notes,
    ) -> Result<AddedOrders> {
        // The morning's choices of a sheet and of rows were for the morning's file.
        let typed = self.typed.as_ref().unwrap_or(&self.sheets);
        let options = SheetOptions {
            sheets: typed.sheets.clone(),
            left_out: typed.left_out.clone(),
            ..self.sheets.clone()
        };
        let added = sheets::additions::read(self.admit(file)?, problem, &options, notes);
        notes.settle(added)
    }

    /// The options that shape the problem. Files are not named.
    pub(super) fn shaping(&self, has_matrix: bool) -> Shaping {
        let matrix = ("matrix", Vec::from_iter(has_matrix.then(String::new)));
        listed(
            self.settings
                .given()
                .into_iter()
                .chain(self.sheets.given())
                .chain([matrix])
                .chain(self.roads.given()),
        )
    }

    /// Takes on the options with which a plan was made, wherever no others are given. The settings that are given
    /// otherwise are set back to the plan's, and returned, since the plan is one for the problem as it was.
    pub(crate) fn inherit(&mut self, stored: &Shaping, origin: Origin) -> Result<Shaping> {
        // Roads are those that the plan was made on, or none.
        if self.remembers("roads")
            && (origin == Origin::Day || !stored.is_empty())
            && stored.iter().all(|it| it.0 != "roads")
        {
            self.roads.forget_source();
        }
        self.roads.inherit(stored);
        let (mut given, mut sheets) = (listed(self.settings.given()), listed(self.sheets.given()));
        // The plan's own options go before those of a file of settings. Answers for the sheets are still of use.
        let is_remembered = |name: &String| self.remembered.iter().any(|it| it.0 == *name);
        given.retain(|(name, _)| !is_remembered(name) || stored.is_empty() && origin != Origin::Day);
        let is_answer = |name: &str| ["column", "means", "confirm"].contains(&name);
        sheets.retain(|(name, _)| {
            !is_remembered(name) || is_answer(name) || stored.iter().all(|it| it.0 != *name)
        });
        let differs = |name: &String| {
            !given.iter().filter(|it| it.0 == *name).eq(stored.iter().filter(|it| it.0 == *name))
        };
        let is_changed = |name: &String| differs(name) && (!stored.is_empty() || origin == Origin::Day);
        let (changed, same): (Shaping, Shaping) =
            given.iter().cloned().partition(|(name, _)| is_changed(name));
        let mut options = merged(overruled(stored.clone(), &same), &sheets);
        // A problem file has no use for the options that its sheets were read with.
        if origin == Origin::Json {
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
    pub(crate) fn units(&self) -> Option<DisplayUnits> {
        self.settings.units
    }
}

fn listed(options: impl IntoIterator<Item = (&'static str, Vec<String>)>) -> Shaping {
    options
        .into_iter()
        .flat_map(|(name, values)| values.into_iter().map(move |value| (name.to_owned(), value)))
        .collect()
}
