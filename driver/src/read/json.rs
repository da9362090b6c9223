//! JSON read one level at a time. No tree is built, so memory follows what is kept, not the file.

use std::fmt;

use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::names::{Quoted, at_most, excerpt, unknown};
use super::{At, bounds};
use crate::error::{Error, Result};

/// Our formats need six levels.
const NESTING: usize = 32;
const KEYS: usize = 256;

/// A value whose syntax is known to be right.
#[derive(Clone, Copy)]
pub(super) struct Value<'a>(&'a RawValue);

/// An object's entries in file order, no key twice.
pub(super) struct Object<'a>(Vec<(String, Value<'a>)>);

/// The object that makes up a whole file.
pub(super) fn document(text: &str) -> Result<Object<'_>> {
    if text.trim().is_empty() {
        refuse!("the file is empty");
    }
    check_nesting(text)?;
    Value(serde_json::from_str(text).map_err(|error| syntax_error(text, &error))?).object()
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

impl<'a> Value<'a> {
    pub fn is_null(self) -> bool {
        self.0.get() == "null"
    }

    pub fn is_object(self) -> bool {
        self.0.get().starts_with('{')
    }

    pub fn is_list(self) -> bool {
        self.0.get().starts_with('[')
    }

    pub fn is_text(self) -> bool {
        self.0.get().starts_with('"')
    }

    pub fn unless_null(self) -> Option<Self> {
        (!self.is_null()).then_some(self)
    }

    /// The error for a value that is not `wanted`.
    pub fn is_not(self, wanted: &str) -> Error {
        let found = match self.0.get() {
            raw if raw.starts_with('{') => "an object".into(),
            raw if raw.starts_with('[') => "a list".into(),
            raw => excerpt(raw),
        };
        Error::input(format!("expected {wanted}, found {found}"))
    }

    pub fn number(self) -> Result<f64> {
        bounds::finite(self.0.get().parse().map_err(|_| self.is_not("a number"))?)
    }

    pub fn count(self) -> Result<u32> {
        bounds::count(self.number()?)
    }

    pub fn flag(self) -> Result<bool> {
        self.0.get().parse().map_err(|_| self.is_not("true or false"))
    }

    pub fn text(self) -> Result<String> {
        serde_json::from_str(self.0.get()).map_err(|_| self.is_not("text in quotes"))
    }

    /// Minutes after midnight, from a number or `"HH:MM"`.
    pub fn time(self) -> Result<f64> {
        if self.is_text() { bounds::clock(&self.text()?) } else { self.number() }
    }

    /// Hands each item of a list to `visit`, with its index, and returns their number.
    pub fn each(self, mut visit: impl FnMut(usize, Self) -> Result<()>) -> Result<usize> {
        if !self.is_list() {
            return Err(self.is_not("a list"));
        }
        let mut count = 0;
        self.walk(|_, item| {
            count += 1;
            visit(count - 1, item)
        })?;
        Ok(count)
    }

    /// A list of at most `limit` `things`, each made by `read` from its index and value.
    pub fn list<T>(
        self,
        limit: usize,
        things: &str,
        mut read: impl FnMut(usize, Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        self.each(|index, item| {
            at_most(index + 1, limit, things)?;
            items.push(read(index, item)?);
            Ok(())
        })?;
        Ok(items)
    }

    /// A list of exactly two values, which `shape` describes.
    pub fn pair(self, shape: &str) -> Result<[Self; 2]> {
        let items = self.list(2, "items", |_, item| Ok(item)).ok();
        items.and_then(|items| items.try_into().ok()).ok_or_else(|| Error::input(format!("expected {shape}")))
    }

    pub fn object(self) -> Result<Object<'a>> {
        if !self.is_object() {
            return Err(self.is_not("an object"));
        }
        let mut entries: Vec<(String, Self)> = Vec::new();
        self.walk(|key, value| {
            if entries.iter().any(|(earlier, _)| *earlier == key) {
                refuse!("the key {} is given twice", Quoted(&key));
            }
            entries.push((key, value));
            at_most(entries.len(), KEYS, "keys in one object")
        })?;
        Ok(Object(entries))
    }

    /// An object that has none but the `known` keys.
    pub fn object_of(self, known: &[&str]) -> Result<Object<'a>> {
        let object = self.object()?;
        object.allow(known)?;
        Ok(object)
    }

    fn walk(self, visit: impl FnMut(String, Self) -> Result<()>) -> Result<()> {
        let mut walker = Walker { visit, stopped_by: None };
        let walked = serde_json::Deserializer::from_str(self.0.get()).deserialize_any(&mut walker);
        walked.map_err(|_| walker.stopped_by.unwrap_or_else(|| Error::input("a key is not valid Unicode")))
    }
}

impl<'a> Object<'a> {
    pub fn entries(&self) -> impl Iterator<Item = (&str, Value<'a>)> {
        self.0.iter().map(|(key, value)| (key.as_str(), *value))
    }

    /// Refuses any key that is not `known`.
    pub fn allow(&self, known: &[&str]) -> Result<()> {
        match self.entries().find(|(key, _)| !known.contains(key)) {
            Some((key, _)) => Err(unknown("key", key, known.iter().copied())),
            None => Ok(()),
        }
    }

    /// Whether the key is there, if only as `null`.
    pub fn has(&self, key: &str) -> bool {
        self.entries().any(|(given, _)| given == key)
    }

    /// What `read` makes of the key's value; `None` if it is missing or `null`.
    pub fn optional<T>(&self, key: &str, read: impl FnOnce(Value<'a>) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(read).transpose().at(key)
    }

    pub fn required<T>(&self, key: &str, read: impl FnOnce(Value<'a>) -> Result<T>) -> Result<T> {
        self.optional(key, read)?.ok_or_else(|| Error::input(format!("\"{key}\" is missing")))
    }

    pub fn get(&self, key: &str) -> Option<Value<'a>> {
        self.entries().find(|(given, _)| *given == key).and_then(|(_, value)| value.unless_null())
    }

    /// Refuses a newer format. It comes first, because a newer file has keys that we do not know.
    pub fn check_version(&self) -> Result<()> {
        match self.optional("version", Value::count)? {
            None | Some(1) => Ok(()),
            Some(0) => refuse!("version: there is no version 0; this tankroute reads version 1"),
            Some(newer) => refuse!("version {newer} is newer than this tankroute, which reads version 1"),
        }
    }
}

/// Reads the entry at `index` of a list of `sort`s, and names it in any error: by its id if it has one.
pub(super) fn entry<'a, T>(
    sort: &str,
    index: usize,
    value: Value<'a>,
    read: impl FnOnce(&Object<'a>) -> Result<T>,
) -> Result<T> {
    value.object().and_then(|object| read(&object)).map_err(|error| {
        let mut id = None;
        // The walk can only fail where the entry is broken, which `error` already says.
        let _ = value.walk(|key, value| {
            id = id.take().or_else(|| (key == "id").then(|| value.text().ok())?);
            Ok(())
        });
        error.at(
            id.map_or_else(|| format!("{sort} number {}", index + 1), |id| format!("{sort} {}", Quoted(&id)))
        )
    })
}

/// Passes on the children of a list or an object, and keeps the error that ends the walk.
struct Walker<F> {
    visit: F,
    stopped_by: Option<Error>,
}

impl<'a, F: FnMut(String, Value<'a>) -> Result<()>> Walker<F> {
    fn pass<E: de::Error>(&mut self, key: String, raw: &'a RawValue) -> std::result::Result<(), E> {
        (self.visit)(key, Value(raw)).map_err(|error| {
            self.stopped_by = Some(error);
            E::custom("stopped")
        })
    }
}

impl<'a, F: FnMut(String, Value<'a>) -> Result<()>> Visitor<'a> for &mut Walker<F> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a list or an object")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> std::result::Result<(), A::Error> {
        while let Some(raw) = items.next_element()? {
            self.pass::<A::Error>(String::new(), raw)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(self, mut entries: A) -> std::result::Result<(), A::Error> {
        while let Some((key, raw)) = entries.next_entry()? {
            self.pass::<A::Error>(key, raw)?;
        }
        Ok(())
    }
}
