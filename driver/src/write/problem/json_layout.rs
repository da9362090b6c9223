//! JSON text, laid out for people to read and edit.

use std::fmt::Display;

pub(super) fn finite_or_null(value: f64) -> String {
    if value.is_finite() { value.to_string() } else { "null".into() }
}

pub(super) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}

/// One item by itself, and several as a list.
pub(super) fn one_or_more(mut items: impl ExactSizeIterator<Item = String>) -> Option<String> {
    if items.len() > 1 { Some(list(items)) } else { items.next() }
}

/// An item a line between a pair of `brackets`, nested `depth` deep.
pub(super) fn block(brackets: &str, items: impl IntoIterator<Item = String>, depth: usize) -> String {
    let (open, close) = brackets.split_at(1);
    let indent = "  ".repeat(depth);
    let lines: Vec<_> = items.into_iter().map(|item| format!("{indent}  {item}")).collect();
    if lines.is_empty() { brackets.into() } else { format!("{open}\n{}\n{indent}{close}", lines.join(",\n")) }
}

/// The members of a JSON object, each as text.
#[derive(Default)]
pub(super) struct Object(pub Vec<String>);

impl Object {
    pub fn with(mut self, key: &str, value: impl Display) -> Self {
        self.0.push(format!("{}: {value}", quoted(key)));
        self
    }

    pub fn maybe(self, key: &str, value: Option<impl Display>) -> Self {
        match value {
            Some(value) => self.with(key, value),
            None => self,
        }
    }

    pub fn text(self, key: &str, text: &Option<String>) -> Self {
        self.maybe(key, text.as_deref().map(quoted))
    }

    pub fn unless<D, T: Display + PartialEq<D>>(self, key: &str, value: T, default: D) -> Self {
        self.maybe(key, (value != default).then_some(value))
    }

    pub fn line(self) -> String {
        format!("{{{}}}", self.0.join(", "))
    }
}
