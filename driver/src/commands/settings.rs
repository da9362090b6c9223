//! `tankroute.toml`: options that are given once. They are put before the typed ones, so that one parser checks both.

use std::any::TypeId;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};
use toml_edit::{Array, DocumentMut, Item, Value};

use super::destination::Destination;
use crate::error::{Error, Result};
use crate::read::{File, Notes, Shaping, merged, unknown};

const NAME: &str = "tankroute.toml";
/// These are about one day or one run. They are not saved, though the file may hold those that are no events.
const PASSING: [&str; 12] = [
    "date",
    "tanks",
    "sales",
    "leave-out",
    "start-from",
    "preview",
    "keep",
    "replace",
    "output",
    "write-problem",
    "against",
    "actuals",
];
const OWN: [&str; 3] = ["settings", "save-settings", "no-settings"];
/// In the other commands, these name something else than a plan.
const FOR_PLANS: ([&str; 2], [&str; 3]) = (["output", "format"], ["solve", "replan", "show"]);
/// Giving either overrules both.
const BUDGET: [&str; 2] = ["time", "iterations"];

#[derive(Debug, Default, clap::Args)]
pub(super) struct SettingsOptions {
    /// Take further options from this file [default: tankroute.toml beside the first input file]
    #[arg(long, value_name = "FILE", help_heading = "Settings")]
    settings: Option<PathBuf>,
    /// If the command succeeds, keep its options in that file, but for those of one day
    #[arg(long, help_heading = "Settings")]
    save_settings: bool,
    /// Use no such file
    #[arg(long, conflicts_with_all = ["settings", "save_settings"], help_heading = "Settings")]
    no_settings: bool,
}

/// The file of settings for one run of a command. It need not exist yet.
pub(super) struct Settings {
    pub path: PathBuf,
    document: DocumentMut,
    /// The file's options that apply to the command and are not overruled, and those that were typed.
    pub remembered: Shaping,
    typed: Shaping,
    command: Command,
    wants_saving: bool,
}

impl Settings {
    /// `None` for a command that takes no settings.
    pub fn find(root: &Command, name: &str, matches: &ArgMatches) -> Result<Option<Self>> {
        let Some(command) = root.find_subcommand(name) else { return Ok(None) };
        if !matches!(matches.try_get_one("no_settings"), Ok(Some(&false))) {
            return Ok(None);
        }
        let first = command.get_positionals().find_map(|it| matches.get_one::<PathBuf>(it.get_id().as_str()));
        let (named, wants_saving) =
            (matches.get_one::<PathBuf>("settings"), matches.get_flag("save_settings"));
        let path = named.cloned().unwrap_or_else(|| first.map_or(NAME.into(), |it| it.with_file_name(NAME)));
        let is_read = path.exists() || named.is_some() && !wants_saving;
        let text = if is_read { File::open(&path)?.into_text(&mut Notes::default())? } else { String::new() };
        let document =
            text.parse().map_err(|error| Error::input(format!("{error}").trim_end()).at(path.display()))?;
        let typed = command.get_arguments().flat_map(|option| typed(option, matches)).collect();
        let mut settings = Self {
            path,
            document,
            remembered: Shaping::new(),
            typed,
            command: command.clone(),
            wants_saving,
        };
        let mut stored = settings.stored(root).map_err(|error| error.at(settings.path.display()))?;
        let has_budget = settings.typed.iter().any(|(name, _)| BUDGET.contains(&&**name));
        stored.retain(|(name, _)| !(has_budget && BUDGET.contains(&&**name)));
        settings.remembered = merged(stored, &settings.typed);
        settings.remembered.truncate(settings.remembered.len() - settings.typed.len());
        Ok(Some(settings))
    }

    /// The remembered options as arguments.
    pub fn arguments(&self) -> impl Iterator<Item = OsString> {
        self.remembered.iter().map(|option| as_argument(option).into())
    }

    fn option(&self, name: &str) -> Option<&Arg> {
        self.command.get_arguments().find(|it| it.get_long() == Some(name))
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    /// The file's options for this command, with its paths taken from its own folder.
    fn stored(&self, root: &Command) -> Result<Shaping> {
        let options = || root.get_subcommands().flat_map(Command::get_arguments).filter(|it| !is_event(it));
        let known = || options().filter_map(Arg::get_long).filter(|name| !OWN.contains(name));
        let mut stored = Shaping::new();
        for (key, item) in self.document.iter() {
            let name = key.replace('_', "-");
            if !known().any(|it| it == name) {
                return Err(unknown("setting", key, known()));
            }
            let is_other = FOR_PLANS.0.contains(&&*name) && !FOR_PLANS.1.contains(&self.command.get_name());
            let Some(option) = self.option(&name).filter(|_| !is_other) else { continue };
            for value in values(item, option).map_err(|error| error.at(key))? {
                let value = if is_path(option, &value) && value != "-" {
                    self.folder().join(value).display().to_string()
                } else {
                    value
                };
                stored.push((name.clone(), value));
            }
        }
        Ok(stored)
    }

    /// Adds the typed options to the file, if that was asked for. Returns a sentence that says so.
    pub fn save(mut self) -> Result<Option<String>> {
        let is_lasting =
            |name: &str| !PASSING.contains(&name) && self.option(name).is_some_and(|it| !is_event(it));
        let mut names: Vec<String> =
            self.typed.iter().map(|it| it.0.clone()).filter(|name| is_lasting(name)).collect();
        names.dedup();
        if !self.wants_saving {
            return Ok(None);
        }
        let has_budget = names.iter().any(|name| BUDGET.contains(&&**name));
        self.document.retain(|key, _| {
            let name = key.replace('_', "-");
            !(names.contains(&name) && name != key
                || has_budget && BUDGET.contains(&key) && !names.contains(&name))
        });
        for name in &names {
            let Some(option) = self.option(name) else { continue };
            let texts = self.remembered.iter().chain(&self.typed).filter(|it| it.0 == *name);
            let mut values = texts.map(|(_, text)| self.value(option, text));
            let value = match option.get_action() {
                ArgAction::Append => values.collect::<Array>().into(),
                _ => values.next_back().unwrap_or(true.into()),
            };
            self.document[name] = Item::Value(value);
        }
        Destination::prepare(&self.path, &[])?.save(&self.document.to_string())?;
        let saved = if names.is_empty() { "no option".into() } else { names.join(", ") };
        Ok(Some(format!("note: saved in {}: {saved}", self.path.display())))
    }

    /// Takes one value of an option out of the file or, if it has no list with that value, the whole option.
    pub fn forget(mut self, name: &str, value: &str) -> Result<()> {
        self.document.retain(|key, _| key.replace('_', "-") != name || key == name);
        let is_it = |it: &Value| text_of(it).as_deref() == Some(value);
        match self
            .document
            .get_mut(name)
            .and_then(Item::as_array_mut)
            .filter(|list| list.len() > 1 && list.iter().any(is_it))
        {
            Some(list) => list.retain(|it| !is_it(it)),
            None => drop(self.document.remove(name)),
        }
        Destination::prepare(&self.path, &[])?.save(&self.document.to_string())
    }

    fn value(&self, option: &Arg, text: &str) -> Value {
        let absolute = |path: &Path| std::path::absolute(Path::new(".").join(path)).unwrap_or(path.into());
        if !option.get_action().takes_values() {
            true.into()
        } else if is_path(option, text) {
            let path = absolute(Path::new(text));
            path.strip_prefix(absolute(self.folder())).unwrap_or(&path).display().to_string().into()
        } else {
            let number = text.parse::<Value>().ok().filter(|it| it.is_integer() || it.is_float());
            number.filter(|it| text_of(it).as_deref() == Some(text)).unwrap_or_else(|| text.into())
        }
    }
}

pub(super) fn as_argument((name, value): &(String, String)) -> String {
    if value.is_empty() { format!("--{name}") } else { format!("--{name}={value}") }
}

fn is_event(option: &Arg) -> bool {
    matches!(option.get_help_heading(), Some("Events" | "Locks")) || option.get_long() == Some("as-planned")
}

fn is_path(option: &Arg, value: &str) -> bool {
    option.get_value_parser().type_id() == TypeId::of::<PathBuf>()
        || (option.get_long() == Some("roads") && !crate::roads::RoadOptions::is_server(value))
}

/// Each value that was typed for an option. A switch has one that is empty.
fn typed(option: &Arg, matches: &ArgMatches) -> Shaping {
    let id = option.get_id().as_str();
    let is_typed = matches.try_contains_id(id).unwrap_or(false)
        && matches.value_source(id) == Some(ValueSource::CommandLine);
    let Some(name) = option.get_long().filter(|name| is_typed && !OWN.contains(name)) else {
        return Shaping::new();
    };
    let text = |value: &std::ffi::OsStr| {
        if option.get_action().takes_values() { value.to_string_lossy().into() } else { String::new() }
    };
    matches.get_raw(id).into_iter().flatten().map(|value| (name.to_owned(), text(value))).collect()
}

fn text_of(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.value().clone()),
        Value::Integer(number) => Some(number.value().to_string()),
        Value::Float(number) => Some(number.value().to_string()),
        Value::Datetime(date) => Some(date.value().to_string()),
        _ => None,
    }
}

/// A table such as `[density]` with `diesel = 0.84` stands for `density = ["diesel=0.84"]`.
fn values(item: &Item, option: &Arg) -> Result<Vec<String>> {
    let plain = |item: &Item| match item.as_value()? {
        Value::Array(values) => values.iter().map(text_of).collect::<Option<Vec<_>>>(),
        value => Some(vec![text_of(value)?]),
    };
    let values = match (option.get_action().takes_values(), item.as_table_like()) {
        (false, _) => item.as_bool().map(|is_on| Vec::from_iter(is_on.then(String::new))),
        (true, None) => plain(item),
        (true, Some(table)) => {
            let pairs = table.iter().map(|(key, item)| {
                Some(plain(item)?.iter().map(|it| format!("{key}={it}")).collect::<Vec<_>>())
            });
            pairs.collect::<Option<Vec<_>>>().map(|all| all.concat())
        }
    };
    let wanted = if option.get_action().takes_values() {
        "a text, a number or a list of them"
    } else {
        "true or false"
    };
    values.ok_or_else(|| Error::input(format!("expected {wanted}")))
}
