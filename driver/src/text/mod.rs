//! Numbers and times as people read them.

mod digits;
mod quoting;
mod units;

pub(crate) use digits::{brief, denoised, figure, percent, rounded};
pub(crate) use quoting::{SHOWN, beginning, column_letters, excerpt, listed, quoted, tamed, typable};
pub(crate) use units::{LITRES_PER_GALLON, LITRES_PER_IMPERIAL_GALLON, Units};

/// A number with thousands separators and at most `decimals` decimals: `28,000`, `0.25`.
pub(crate) fn number(value: f64, decimals: usize) -> String {
    let text = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let fraction = fraction.trim_end_matches('0');
    let mut shown =
        String::from(if value < 0.0 && (whole != "0" || !fraction.is_empty()) { "-" } else { "" });
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index) % 3 == 0 {
            shown.push(',');
        }
        shown.push(digit);
    }
    if fraction.is_empty() { shown } else { format!("{shown}.{fraction}") }
}

/// Minutes after midnight as `HH:MM`. The next morning's six o'clock is `30:00`.
pub(crate) fn clock(minutes: f64) -> String {
    let whole = minutes.round() as i64;
    format!("{:02}:{:02}", whole / 60, whole % 60)
}

/// `45 min`, `4 h 05 min`.
pub(crate) fn duration(minutes: f64) -> String {
    let whole = minutes.round() as i64;
    if whole < 60 { format!("{whole} min") } else { format!("{} h {:02} min", whole / 60, whole % 60) }
}

/// `1 stop`, `3 stops`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(count as f64, 0), if count == 1 { "" } else { "s" })
}

/// `truck artic#2`, but `truck#2` for a label that says what it is.
pub(crate) fn titled(title: &str, label: &str) -> String {
    let says_so = label.get(..title.len()).is_some_and(|start| start.eq_ignore_ascii_case(title));
    if says_so { label.to_owned() } else { format!("{title} {label}") }
}

/// `tank 2 (diesel)`, or `the diesel tank`.
pub(crate) fn tank_label(problem: &crate::problem::Problem, name: &Option<String>, product: usize) -> String {
    let product = excerpt(&problem.products[product].id);
    name.as_ref().map_or(format!("the {product} tank"), |name| {
        format!("{} ({product})", titled("tank", &excerpt(name)))
    })
}

/// A note or an address of several lines, as one that is [`printable`].
pub(crate) fn one_line(text: &str) -> String {
    let lines: Vec<_> = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()).collect();
    printable(&lines.join(" / "))
}

/// The text with every character that could drive a terminal or reorder a line made visible.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || reorders {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// `between 06:00 and 10:00 or from 14:00`.
pub(crate) fn opening_hours(windows: &[crate::problem::Span]) -> String {
    let in_words = windows.iter().map(|window| match window.end.is_finite() {
        true => format!("between {} and {}", clock(window.start), clock(window.end)),
        false => format!("from {}", clock(window.start)),
    });
    in_words.collect::<Vec<_>>().join(" or ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_and_trimmed() {
        assert_eq!(number(28_000.0, 2), "28,000");
        assert_eq!(number(-1234.5, 2), "-1,234.5");
        assert_eq!(number(-0.001, 2), "0");
        assert_eq!(number(999.996, 2), "1,000");
    }

    #[test]
    fn the_clock_runs_past_midnight() {
        assert_eq!(clock(359.7), "06:00");
        assert_eq!(clock(1800.0), "30:00");
    }

    #[test]
    fn escapes_are_shown_and_not_sent() {
        assert_eq!(printable("a\u{1b}[2J\u{202e}é"), "a\\u{1b}[2J\\u{202e}é");
    }
}
