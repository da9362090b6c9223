//! The user's own text, and lists, in messages.

use std::fmt::Display;

use super::{number, printable};

/// The most characters of the user's text that a message repeats.
pub(crate) const SHOWN: usize = 60;
const LISTED: usize = 10;

/// In quotes, on one line and not too long.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", excerpt(text))
}

pub(crate) fn excerpt(text: &str) -> String {
    let start = beginning(text);
    printable(start) + if start.len() < text.len() { "..." } else { "" }
}

/// `2, 5, 9`, or the first few of many and how many more there are.
pub(crate) fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    let mut items = items.into_iter();
    let first: Vec<String> = items.by_ref().take(LISTED).map(|item| item.to_string()).collect();
    match items.count() {
        0 => first.join(", "),
        more => format!("{} and {} more", first.join(", "), number(more as f64, 0)),
    }
}

pub(crate) fn beginning(text: &str) -> &str {
    text.char_indices().nth(SHOWN).map_or(text, |(end, _)| &text[..end])
}

/// `A` for 0, `AA` for 26.
pub(crate) fn column_letters(column: usize) -> String {
    let letter = char::from(b'A' + (column % 26) as u8);
    if column < 26 { letter.into() } else { format!("{}{letter}", column_letters(column / 26 - 1)) }
}

/// The text on one line, without what a shell would act on between quotes.
pub(crate) fn tamed(text: &str) -> String {
    let is_gap = |it: char| it.is_whitespace() || it.is_control() || "\"$`\\!%“”".contains(it);
    text.split(is_gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// What stands for a text in an option: all of it, or its beginning and three dots.
pub(crate) fn typable(text: &str) -> String {
    let text = tamed(text);
    if beginning(&text).len() < text.len() { format!("{}...", beginning(&text)) } else { text }
}
