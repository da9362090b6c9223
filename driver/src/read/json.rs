//! What the JSON formats share: the shapes that `serde` lacks, and errors in a user's words.
//!
//! Long lists are split into raw entries first, so memory follows what is kept and an error can name its entry's id.

use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
pub(super) use serde_json::value::RawValue;
use serde_path_to_error::Segment;

use super::bounds;
use super::names::{at_most, unknown};
use crate::error::{Error, Result};
use crate::problem::limits;
use crate::text::{excerpt, quoted};

/// Our formats need six levels.
const NESTING: usize = 32;
const KEYS: usize = 256;

/// The object that makes up a whole file.
pub(super) fn document<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    if text.trim().is_empty() {
        refuse!("the file is empty");
    }
    check_nesting(text)?;
    object(serde_json::from_str(text).map_err(|error| syntax_error(text, &error))?)
}

/// The same for a file of ours. A newer version is refused first, because it has keys that we do not know.
pub(super) fn versioned<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    #[derive(Deserialize)]
    struct Versioned {
        version: Option<Count>,
    }
    match document::<Versioned>(text)?.version {
        None | Some(Count(1)) => parse_text(text),
        Some(Count(0)) => refuse!("version: there is no version 0; this tankroute reads version 1"),
        Some(Count(newer)) => refuse!("version {newer} is newer than this tankroute, which reads version 1"),
    }
}

pub(super) fn parse<'a, T: Deserialize<'a>>(value: &'a RawValue) -> Result<T> {
    parse_text(value.get())
}

/// As [`parse`], but a list does not pass for the keys in their order.
pub(super) fn object<'a, T: Deserialize<'a>>(value: &'a RawValue) -> Result<T> {
    match value.get() {
        text if text.starts_with('{') => parse(value),
        text if text.starts_with('[') => refuse!("expected an object, found a list"),
        text => refuse!("expected an object, found {}", excerpt(text)),
    }
}

/// Reads every entry of a list of `sort`s, and names it in any error: by its id if it has one.
pub(super) fn entries<'a, E: Deserialize<'a>, T>(
    sort: &str,
    values: &[&'a RawValue],
    mut read: impl FnMut(E) -> Result<T>,
) -> Result<Vec<T>> {
    #[derive(Deserialize)]
    struct Named {
        id: String,
    }
    let name = |number: usize, value| match object::<Named>(value) {
        Ok(Named { id }) => format!("{sort} {}", quoted(&id)),
        Err(_) => format!("{sort} number {number}"),
    };
    let entry =
        |(number, &value)| object(value).and_then(&mut read).map_err(|error| error.at(name(number, value)));
    (1..).zip(values).map(entry).collect()
}

fn parse_text<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(text)).map_err(|error| {
        let (message, mut path) = (error.inner().to_string(), error.path().iter().collect::<Vec<_>>());
        let message = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        path.truncate(path.len().saturating_sub(message.starts_with("unknown field").into()));
        path.into_iter().rfold(reworded(message), |error, segment| match segment {
            Segment::Seq { index } => error.at(format_args!("number {}", index + 1)),
            Segment::Map { key } => error.at(excerpt(key)),
            _ => error,
        })
    })
}

/// `serde` speaks of Rust's types, and lists every known key where the nearest one helps more.
fn reworded(message: &str) -> Error {
    let (start, rest) = message.split_once(['`', ':']).unwrap_or((message, ""));
    let (found, wanted) = rest.rsplit_once(", expected ").unwrap_or((rest, ""));
    let name = found.trim_end_matches('`');
    Error::input(match start {
        "unknown field " | "unknown variant " => {
            let sort = if start.contains("field") { "key" } else { "word" };
            return unknown(sort, name, wanted.split('`').skip(1).step_by(2));
        }
        "missing field " => format!("\"{name}\" is missing"),
        "duplicate field " => format!("the key \"{name}\" is given twice"),
        "number out of range" => format!("the number is infinite; the limit is {:e}", limits::MAGNITUDE),
        "invalid type" | "invalid value" => {
            let found = found.trim().trim_start_matches("string ");
            let found = if found.starts_with('"') { found } else { found.split('`').nth(1).unwrap_or(found) };
            format!("expected {}, found {}", in_plain_words(wanted), excerpt(in_plain_words(found)))
        }
        _ => message.into(),
    })
}

fn in_plain_words(kind: &str) -> &str {
    match kind {
        "f64" => "a number",
        "u32" | "u64" | "usize" => "a whole number",
        "a boolean" => "true or false",
        "a string" => "text in quotes",
        "sequence" | "a sequence" => "a list",
        _ if kind == "map" || kind.starts_with("struct ") => "an object",
        other => other,
    }
}

fn check_nesting(text: &str) -> Result<()> {
    let (mut depth, mut in_string, mut escaped) = (0, false, false);
    for byte in text.bytes() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => {
                depth += 1;
                at_most(depth, NESTING, "levels of nesting")?;
            }
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

fn syntax_error(text: &str, error: &serde_json::Error) -> Error {
    if error.is_eof() {
        return Error::input(format!("line {}: the JSON is cut short", error.line()));
    }
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    let (before, rest) = line.split_at_checked(error.column().saturating_sub(1)).unwrap_or((line, ""));
    // Python writes these although JSON has no such words.
    let Some(word) = ["NaN", "Infinity"].into_iter().find(|word| rest.starts_with(word)) else {
        let near = if rest.is_empty() { String::new() } else { format!(", at: {}", excerpt(rest)) };
        return Error::input(format!("not valid JSON: {error}{near}"));
    };
    let key = before.rsplit('"').nth(1).map(|key| format!(", {}", excerpt(key))).unwrap_or_default();
    Error::input(format!(
        "line {}, column {}{key}: {word} is not a finite number",
        error.line(),
        error.column()
    ))
}

/// Reads a value that has several forms, which its first character tells apart.
fn by_form<'a, D: Deserializer<'a>, T>(
    deserializer: D,
    read: impl FnOnce(&'a RawValue, u8) -> Result<T>,
) -> std::result::Result<T, D::Error> {
    let value = <&RawValue>::deserialize(deserializer)?;
    read(value, value.get().bytes().next().unwrap_or_default()).map_err(de::Error::custom)
}

/// A whole number that is not negative, also if it is written as `2.0`.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Count(pub u32);

impl TryFrom<f64> for Count {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self> {
        bounds::count(value).map(Self)
    }
}

/// A value in its short form, or in its long one, which begins with the character `OPENING`.
pub(super) enum Form<Short, Long, const OPENING: u8 = b'{'> {
    Short(Short),
    Long(Long),
}

impl<'a, Short: Deserialize<'a>, Long: Deserialize<'a>, const OPENING: u8> Deserialize<'a>
    for Form<Short, Long, OPENING>
{
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        by_form(deserializer, |value, first| {
            if first == OPENING { parse(value).map(Self::Long) } else { parse(value).map(Self::Short) }
        })
    }
}

/// Minutes after midnight, from a number or `"HH:MM"`.
#[derive(Clone, Copy)]
pub(super) struct Time(pub f64);

impl<'a> Deserialize<'a> for Time {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let minutes = by_form(deserializer, |value, first| match first {
            b'"' => bounds::clock(&parse::<String>(value)?),
            _ => bounds::finite(parse(value)?),
        });
        minutes.map(Self)
    }
}

/// A list, of which no more is kept than it takes to tell that it is past any limit.
pub(super) struct List<T>(Vec<T>);

impl<T> List<T> {
    pub fn within(self, limit: usize, things: &str) -> Result<Vec<T>> {
        at_most(self.0.len(), limit, things).map(|()| self.0)
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'a, T: Deserialize<'a>> Deserialize<'a> for List<T> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        struct Items<T>(PhantomData<T>);
        impl<'a, T: Deserialize<'a>> Visitor<'a> for Items<T> {
            type Value = List<T>;

            fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str("a list")
            }

            fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> std::result::Result<List<T>, A::Error> {
                let kept = std::iter::from_fn(|| items.next_element().transpose()).take(limits::STATIONS + 1);
                let kept: Vec<T> = kept.collect::<std::result::Result<_, _>>()?;
                while kept.len() > limits::STATIONS && items.next_element::<IgnoredAny>()?.is_some() {}
                Ok(List(kept))
            }
        }
        deserializer.deserialize_seq(Items(PhantomData))
    }
}

/// A list, or one item without brackets.
pub(super) type OneOrMore<T> = Form<T, List<T>, b'['>;

impl<T> OneOrMore<T> {
    pub fn within(self, limit: usize, things: &str) -> Result<Vec<T>> {
        match self {
            Self::Short(only) => Ok(vec![only]),
            Self::Long(list) => list.within(limit, things),
        }
    }
}

/// An object whose keys are ids, in the order of the file.
pub(super) struct Keyed<T>(pub Vec<(String, T)>);

impl<'a, T: Deserialize<'a>> Deserialize<'a> for Keyed<T> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        struct Entries<T>(Vec<(String, T)>);
        impl<'a, T: Deserialize<'a>> Visitor<'a> for Entries<T> {
            type Value = Keyed<T>;

            fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str("an object")
            }

            fn visit_map<A: MapAccess<'a>>(
                mut self,
                mut entries: A,
            ) -> std::result::Result<Keyed<T>, A::Error> {
                while let Some((key, value)) = entries.next_entry::<String, T>()? {
                    if self.0.iter().any(|(earlier, _)| *earlier == key) {
                        return Err(de::Error::custom(format!("the key {} is given twice", quoted(&key))));
                    }
                    self.0.push((key, value));
                    at_most(self.0.len(), KEYS, "keys in one object").map_err(de::Error::custom)?;
                }
                Ok(Keyed(self.0))
            }
        }
        deserializer.deserialize_map(Entries(Vec::new()))
    }
}

/// A key that may be absent, which keeps a value, or `null`, which restores its default.
pub(super) struct Patch<T>(pub Option<Option<T>>);

impl<T> Patch<T> {
    pub fn apply<U: Default>(self, target: &mut U, read: impl FnOnce(T) -> Result<U>) -> Result<()> {
        if let Some(given) = self.0 {
            *target = given.map(read).transpose()?.unwrap_or_default();
        }
        Ok(())
    }

    pub fn set<U: Default + From<T>>(self, target: &mut U) {
        self.0.into_iter().for_each(|given| *target = given.map(U::from).unwrap_or_default());
    }
}

impl<T> Default for Patch<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<'a, T: Deserialize<'a>> Deserialize<'a> for Patch<T> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        Option::deserialize(deserializer).map(|given| Self(Some(given)))
    }
}
