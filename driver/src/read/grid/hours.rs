//! Spans of time in one cell: `6-12`, `06:00-12:00, 14:00-18:00`, `before 10:00`, `Mo-Fr 6-22; Sa 7-14`.

use chrono::Weekday;

use super::dates::weekdays;
use super::times::{BareTimes, spelt};
use super::words::{is_among, is_listed, plain};
use crate::read::bounds::MINUTES_A_DAY;

const ALWAYS: &str = "24h h24 247 24x7 24hours 24hrs 24hr 2424 24h24 24ore 24std 24horas any anytime allday always \
                      open24hours nonstop flexible ganztags ganztagig durchgehend toutelajournee calodobowo \
                      indiferente indifferent indifferente egal beliebig jederzeit qualsiasi cualquiera";
const BETWEEN: &str = "to till until a al alle bis tot do ate as hasta au";
const BEFORE: &str = "before by till until avant bis vor entro prima antes hasta voor do przed ate";
const AFTER: &str = "after from apres partir ab nach dopo dalle despues desde vanaf na od po apos";
const CLOSED: &str = "off closed ferme geschlossen chiuso cerrado gesloten fechado zamkniete";
const MORNING: &str = "am morning matin vormittag vormittags mattina mattino manana ochtend manha rano";
const AFTERNOON: &str = "pm afternoon apresmidi nachmittag nachmittags pomeriggio tarde middag";
/// These say nothing that the times do not.
const FILLERS: &str = "and or und oder et ou e y o en i von de das dal van between zwischen le les las delle daily \
                       taglich tous jours open only h hr hrs uhr ore uur godz";
const NOON: f64 = 720.0;
const EVERY_DAY: u8 = 0x7f;

/// The start and the end of a span, each `None` where it is open.
pub(in crate::read) type Ends = [Option<f64>; 2];

/// For each day from Monday on, its spans. A day without any is closed.
#[derive(Default)]
pub(in crate::read) struct Hours([Vec<Ends>; 7]);

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Time(&'a str),
    Word(&'a str),
    Dash,
    Slash,
}

impl Hours {
    /// `bare` says what numbers without a colon are in this file's other columns.
    pub fn read(text: &str, bare: BareTimes) -> Option<Self> {
        let every_day = |ends: Ends| Some(Self(std::array::from_fn(|_| vec![ends])));
        match text {
            _ if text.chars().count() > 200 => return None,
            _ if is_always(text) => return every_day([None, None]),
            _ if is_among(text, MORNING) => return every_day([None, Some(NOON)]),
            _ if is_among(text, AFTERNOON) => return every_day([Some(NOON), None]),
            _ => {}
        }
        let text = plain(text).replace("a.m.", "am").replace("p.m.", "pm").replace("24/7", "24h");
        // No calendar of holidays is at hand, so a rule for those alone is passed over.
        let rules = text
            .split(';')
            .map(str::trim)
            .filter(|rule| !rule.starts_with("ph ") && !rule.starts_with("sh "));
        let text =
            rules.collect::<Vec<_>>().join(";").replace("ph off", "").replace(",ph", "").replace("ph,", "");
        let text = text.replace("noon", "12:00").replace("midnight", "00:00");
        let tokens = tokens(&text)?;
        let is_day =
            |word: &&str| ![BETWEEN, BEFORE, AFTER, CLOSED, FILLERS].iter().any(|list| is_listed(word, list));
        let words =
            tokens.iter().filter_map(|token| if let Token::Word(word) = token { Some(*word) } else { None });
        let names: Vec<&str> = words.filter(is_day).collect();
        let (mut hours, mut rest) = (Self::default(), &tokens[..]);
        while !rest.is_empty() {
            let days = take_days(&mut rest, &names)?;
            let spans = take_spans(&mut rest, &names, bare)?;
            // As in OpenStreetMap, a later rule replaces an earlier one.
            (0..7).filter(|day| days & 1 << day != 0).for_each(|day| hours.0[day].clone_from(&spans));
        }
        Some(hours).filter(|_| !tokens.is_empty())
    }

    pub fn on(&self, day: Weekday) -> &[Ends] {
        &self.0[day.num_days_from_monday() as usize]
    }

    /// As bits from Monday on.
    pub fn closed_days(&self) -> u8 {
        (0..7).filter(|&day| self.0[day].is_empty()).fold(0, |days, day| days | 1 << day)
    }

    /// The spans of the first day on which it is open, and whether every day has those.
    pub fn usual(&self) -> (&[Ends], bool) {
        let first = self.0.iter().find(|spans| !spans.is_empty()).unwrap_or(&self.0[0]);
        (first, self.0.iter().all(|spans| spans == first))
    }
}

pub(in crate::read) fn is_always(text: &str) -> bool {
    is_among(text, ALWAYS) && !text.contains('-')
}

/// `Mo-Sa` or `Mon, Wed, Fri`, as bits from Monday on.
pub(in crate::read) fn days_of_the_week(text: &str) -> Option<u8> {
    let hours = Hours::read(&format!("{text} 00:00-24:00"), BareTimes::default());
    let days = hours.filter(|_| text.contains(char::is_alphabetic) && !text.contains(char::is_numeric))?;
    Some(!days.closed_days() & 0x7f)
}

/// The reverse of that.
pub(in crate::read) fn days_in_words(days: u8) -> String {
    let names = ["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"];
    let days: Vec<usize> = (0..7).filter(|day| days >> day & 1 == 1).collect();
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{}-{}", names[*first], names[*last]),
        _ => names[run[0]].into(),
    };
    days.chunk_by(|day, next| day + 1 == *next).map(run).collect::<Vec<_>>().join(",")
}

fn tokens(mut text: &str) -> Option<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    loop {
        text = text.trim_start_matches(|c: char| c.is_whitespace() || ",;:.&+|()".contains(c));
        let Some(first) = text.chars().next() else { return Some(tokens) };
        let (token, length) = match first {
            '-' | '–' | '—' | '−' | '~' => (Token::Dash, first.len_utf8()),
            '/' => (Token::Slash, 1),
            '0'..='9' => (Token::Time(&text[..time_length(text)]), time_length(text)),
            _ if first.is_alphabetic() => (Token::Word(word(text)), word(text).len()),
            _ => return None,
        };
        tokens.push(token);
        text = &text[length..];
    }
}

fn word(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_alphabetic()).unwrap_or(text.len())]
}

/// Of `6`, `06:30:00`, `6h30`, `7h` or `6.30 pm` at the start of the text.
fn time_length(text: &str) -> usize {
    let digits = text.find(|c: char| !c.is_ascii_digit() && !":.h".contains(c)).unwrap_or(text.len());
    let digits = text[..digits].trim_end_matches([':', '.']).len();
    let after = text[digits..].trim_start();
    match word(after) {
        "am" | "pm" => text.len() - after.len() + 2,
        _ if text[..digits].ends_with('h') && !word(&text[digits..]).is_empty() => digits - 1,
        _ => digits,
    }
}

/// The days that the tokens begin with, as bits. `names` are all the cell's words that may be days.
fn take_days(tokens: &mut &[Token], names: &[&str]) -> Option<u8> {
    let numbers = weekdays(names)?;
    let day = |token: &Token| Some(numbers[names.iter().position(|name| Token::Word(name) == *token)?]);
    let mut days = 0;
    while let Some(first) = tokens.first().and_then(day) {
        let last = tokens.get(2).and_then(day).filter(|_| joins(tokens[1]));
        (0..=(last.unwrap_or(first) + 7 - first) % 7).for_each(|step| days |= 1 << ((first + step) % 7));
        *tokens = &tokens[if last.is_some() { 3 } else { 1 }..];
        *tokens = tokens.strip_prefix(&[Token::Slash]).unwrap_or(tokens);
    }
    Some(if days == 0 { EVERY_DAY } else { days })
}

fn joins(token: Token) -> bool {
    token == Token::Dash || matches!(token, Token::Word(word) if is_listed(word, BETWEEN))
}

/// The spans up to the next day's name.
fn take_spans(tokens: &mut &[Token], names: &[&str], bare: BareTimes) -> Option<Vec<Ends>> {
    let length =
        tokens.iter().take_while(|token| !names.iter().any(|name| Token::Word(name) == **token)).count();
    let (own, later) = tokens.split_at(length);
    *tokens = later;
    let says = |token: &Token, list| matches!(token, Token::Word(word) if is_listed(word, list));
    if own.iter().any(|token| says(token, CLOSED)) {
        return own.iter().all(|token| !matches!(token, Token::Time(_))).then(Vec::new);
    }
    let own: Vec<Token> = own.iter().copied().filter(|token| !says(token, FILLERS)).collect();
    let (mut rest, mut spans) = (&own[..], Vec::new());
    loop {
        let (ends, length) = match *rest {
            [] => return Some(spans).filter(|spans| !spans.is_empty()),
            [Token::Time(start), link, Token::Time(end), ..] if joins(link) || link == Token::Slash => {
                (Some(span(start, end, bare)?), 3)
            }
            [Token::Time("24h"), ..] => (Some([None, None]), 1),
            [word, Token::Time(end), ..] if says(&word, BEFORE) => (Some([None, Some(time(end, bare)?)]), 2),
            [word, Token::Time(_), link, Token::Time(_), ..] if says(&word, AFTER) && joins(link) => {
                (None, 1)
            }
            [word, Token::Time(start), ..] if says(&word, AFTER) => {
                (Some([Some(time(start, bare)?), None]), 2)
            }
            [Token::Slash | Token::Dash, ..] if !spans.is_empty() => (None, 1),
            _ => return None,
        };
        spans.extend(ends);
        rest = &rest[length..];
    }
}

fn span(start: &str, end: &str, bare: BareTimes) -> Option<Ends> {
    let (mut from, to) = (time(start, bare)?, time(end, bare)?);
    // In "1-5 pm" both are of the afternoon.
    if end.ends_with("pm") && !start.ends_with('m') && from + NOON < to {
        from += NOON;
    }
    Some([Some(from), Some(to)])
}

fn time(text: &str, bare: BareTimes) -> Option<f64> {
    let Ok(number) = text.parse::<u32>() else { return spelt(text) };
    let on_clock = || Some(f64::from(number / 100 * 60 + number % 100)).filter(|_| number % 100 < 60);
    match text.len() {
        _ if bare.are_minutes() => Some(number.into()),
        1 | 2 => Some(f64::from(number) * 60.0).filter(|&minutes| minutes <= 1.5 * MINUTES_A_DAY),
        // Anything else, such as 420, is as likely a count of minutes.
        3 | 4 if text.starts_with('0') || [0, 15, 30, 45, 59].contains(&(number % 100)) => {
            on_clock().filter(|_| number <= 2400)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on(day: Weekday, text: &str) -> Option<Vec<[f64; 2]>> {
        let hours = |ends: &Ends| ends.map(|end| end.map_or(-1.0, |minutes| minutes / 60.0));
        Some(Hours::read(text, BareTimes::default())?.on(day).iter().map(hours).collect())
    }

    #[test]
    fn spellings_of_one_span() {
        for text in [
            "7-13",
            "0700-1300",
            "700 - 1300",
            "7h-13h",
            "de 7h00 à 13h00",
            "07:00/13:00",
            "7.00–13.00 Uhr",
            "7 a.m. to 1 p.m.",
            "7-1pm",
            "dalle 7 alle 13",
            "Mo-Su 07:00-13:00",
            "L-V: 07:00-13:00; S: 24H",
            "Sa-Mi 7-13",
            "Mo-Su,PH 07:00-13:00",
            "PH,Mo-Sa 07:00-13:00; PH 09:00-11:00",
        ] {
            assert_eq!(on(Weekday::Tue, text), Some(vec![[7.0, 13.0]]), "{text}");
        }
    }

    #[test]
    fn several_spans_open_ends_and_days() {
        assert_eq!(on(Weekday::Mon, "6-9 / 15-18").unwrap(), [[6.0, 9.0], [15.0, 18.0]]);
        assert_eq!(on(Weekday::Mon, "before 10:30, after 4pm").unwrap(), [[-1.0, 10.5], [16.0, -1.0]]);
        assert_eq!(on(Weekday::Mon, "1-5 pm").unwrap(), [[13.0, 17.0]]);
        let week = "Mo-Sa 06:00-20:00; Sa 08:00-12:00; PH off";
        assert_eq!(on(Weekday::Sat, week).unwrap(), [[8.0, 12.0]]);
        assert_eq!(on(Weekday::Sun, week), Some(Vec::new()));
    }

    #[test]
    fn what_is_no_span() {
        for text in
            ["09:00", "6, 12", "420-720", "6-", "Mon", "soon", "not 6-12", "5000-7000", "6-12 off", "."]
        {
            assert_eq!(on(Weekday::Mon, text), None, "{text}");
        }
    }
}
