//! Dates and days of the week.

use std::fmt;

use chrono::{Datelike, Days, NaiveDate, Weekday};

use super::words::{is_listed, words};

/// A line for each month. A word of three letters or more may be cut short.
const MONTHS: [&str; 12] = [
    "january januar januari janvier gennaio enero janeiro stycznia",
    "february februar februari fevrier febbraio febrero fevereiro lutego",
    "march marz mrz maart mrt mars marzo marco marca",
    "april avril aprile abril kwietnia",
    "may mai mei maggio mayo maio maja",
    "june juni juin giugno junio junho czerwca",
    "july juli juillet luglio julio julho lipca",
    "august augustus aout agosto sierpnia",
    "september septembre settembre septiembre setembro wrzesnia",
    "october oktober octobre ottobre octubre outubro pazdziernika",
    "november novembre noviembre novembro listopada",
    "december dezember decembre dicembre diciembre dezembro grudnia",
];

/// A line for each language, from Monday on. Short forms clash between languages, so one must fit a whole cell.
const WEEKS: [[&str; 7]; 11] = [
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"],
    ["montag", "dienstag", "mittwoch", "donnerstag", "freitag", "samstag", "sonntag"],
    ["lundi", "mardi", "mercredi", "jeudi", "vendredi", "samedi", "dimanche"],
    ["lunedi", "martedi", "mercoledi", "giovedi", "venerdi", "sabato", "domenica"],
    ["lunes", "martes", "miercoles", "jueves", "viernes", "sabado", "domingo"],
    ["l", "m", "x", "j", "v", "s", "d"],
    ["m", "t", "w", "th", "f", "sa", "su"],
    ["maandag", "dinsdag", "woensdag", "donderdag", "vrijdag", "zaterdag", "zondag"],
    ["segunda", "terca", "quarta", "quinta", "sexta", "sabado", "domingo"],
    ["poniedzialek", "wtorek", "sroda", "czwartek", "piatek", "sobota", "niedziela"],
    ["pn", "wt", "sr", "cz", "pt", "sb", "nd"],
];

/// The day, from 0 for Monday, that each plain word names, if one language knows them all.
pub(in crate::read) fn weekdays(words: &[&str]) -> Option<Vec<usize>> {
    let names = |word: &str, day: &str| word == day || word.len() > 1 && day.starts_with(word);
    let in_week =
        |week: &[&str; 7]| words.iter().map(|word| week.iter().position(|day| names(word, day))).collect();
    WEEKS.iter().find_map(in_week)
}

/// Whether the text is a day's name, of three letters or more.
pub(in crate::read) fn is_weekday(text: &str) -> bool {
    matches!(&words(text)[..], [word] if word.len() > 2 && weekdays(&[word]).is_some())
}

/// A date, which has two readings where it is not known whether the day or the month comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Date {
    day_first: Option<NaiveDate>,
    month_first: Option<NaiveDate>,
}

impl Date {
    /// `2026-03-02`, `2.3.26`, `03/02/2026`, `Mon 2 March 2026` or `20260302`. A time may follow.
    pub fn read(text: &str) -> Option<Self> {
        let text = split_time(text).map_or(text, |(date, _)| date);
        // The three numbers of 08:15:00 are no date.
        if text.matches(':').count() > 1 {
            return None;
        }
        let mut parts = words(text);
        parts.retain(|word| !is_listed(word, "de of"));
        if parts.len() == 4 && parts[0].starts_with(char::is_alphabetic) {
            parts.remove(0);
        }
        if let [digits] = &parts[..]
            && digits.len() == 8
            && digits.starts_with("20")
            && digits.is_ascii()
        {
            parts = vec![digits[..4].into(), digits[4..6].into(), digits[6..].into()];
        }
        let [first, second, third] = &parts[..] else { return None };
        let number = |word: &str| word.trim_end_matches(['s', 't', 'n', 'd', 'r', 'h']).parse::<u32>().ok();
        let date = |year: &str, month: Option<u32>, day: &str| {
            let year = number(year).filter(|_| [2, 4].contains(&year.len()))?;
            let year = if year < 100 { year + 2000 } else { year };
            NaiveDate::from_ymd_opt(year as i32, month?, number(day)?)
                .filter(|_| (1990..2100).contains(&year))
        };
        let certain = match (month(first), month(second)) {
            (_, named) if first.len() == 4 && number(first).is_some() => {
                date(first, named.or(number(second)), third)
            }
            (Some(month), _) => date(third, Some(month), second),
            (_, Some(month)) => date(third, Some(month), first),
            _ if text.contains('.') => date(third, number(second), first),
            _ => {
                let (day_first, month_first) =
                    (date(third, number(second), first), date(third, number(first), second));
                return day_first.or(month_first).map(|_| Self { day_first, month_first });
            }
        };
        certain.map(Self::from)
    }

    /// A count of days as Excel keeps it, in a column that is known to hold dates.
    pub fn from_serial(text: &str) -> Option<Self> {
        let days = text.parse::<f64>().ok().filter(|days| (40_000.0..70_000.0).contains(days))?;
        NaiveDate::from_ymd_opt(1899, 12, 30)?.checked_add_days(Days::new(days as u64)).map(Self::from)
    }

    /// The same date, read in the order that another of its column proves.
    pub fn like(self, other: Self) -> Self {
        let proven = match (other.day_first, other.month_first) {
            (_, None) => self.day_first,
            (None, _) => self.month_first,
            _ => None,
        };
        proven.map_or(self, Self::from)
    }

    /// Whether only one order of day and month makes it a date.
    pub fn proves_order(self) -> bool {
        self.day_first.is_none() || self.month_first.is_none()
    }

    pub fn certain(self) -> Option<NaiveDate> {
        self.day_first.xor(self.month_first).or(self.day_first.filter(|_| self.day_first == self.month_first))
    }

    /// With the day first, and with the month first.
    pub fn readings(self) -> [Option<NaiveDate>; 2] {
        [self.day_first, self.month_first]
    }

    pub fn may_be(self, other: Self) -> bool {
        let readings = |date: Self| [date.day_first, date.month_first].into_iter().flatten();
        readings(self).any(|own| readings(other).any(|other| own == other))
    }

    /// The days from `earlier`, in the reading that makes them fewest.
    pub fn days_since(self, earlier: Self) -> Option<i64> {
        let days = |to: Option<NaiveDate>, from: Option<NaiveDate>| Some((to? - from?).num_days());
        let both = [days(self.day_first, earlier.day_first), days(self.month_first, earlier.month_first)];
        both.into_iter().flatten().min_by_key(|days| days.abs())
    }

    /// Whether it is the earlier one in every reading.
    pub fn is_surely_before(self, other: Self) -> bool {
        let readings = |date: Self| [date.day_first, date.month_first].into_iter().flatten();
        readings(self).max() < readings(other).min()
    }

    pub fn weekday(self) -> Option<Weekday> {
        self.certain().map(|date| date.weekday())
    }
}

impl From<NaiveDate> for Date {
    fn from(date: NaiveDate) -> Self {
        Self { day_first: Some(date), month_first: Some(date) }
    }
}

/// `2026-03-02`, or the day and the month in the order in which they were written.
impl fmt::Display for Date {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.certain(), self.day_first) {
            (Some(date), _) => write!(formatter, "{date}"),
            (None, Some(date)) => write!(formatter, "{:02}/{:02}/{}", date.day(), date.month(), date.year()),
            (None, None) => Ok(()),
        }
    }
}

fn month(word: &str) -> Option<u32> {
    let has = |names: &&str| word.len() > 2 && names.split(' ').any(|name| name.starts_with(word));
    MONTHS.iter().position(has).map(|index| index as u32 + 1)
}

/// Parts `2026-03-02 06:00` or `2026-03-02T06:00` before the time.
pub(in crate::read) fn split_time(text: &str) -> Option<(&str, &str)> {
    let date = text[..text.find(':')?].trim_end_matches(|c: char| c.is_ascii_digit());
    // Before an offset from UTC stands the local time.
    let time = &text[date.len()..];
    let has_offset = date.ends_with('T')
        && time.len() == "06:00:00+01:00".len()
        && time.is_ascii()
        && time[8..].starts_with(['+', '-']);
    Some((date.strip_suffix([' ', 'T'])?, if has_offset { &time[..8] } else { time }))
}

/// The date and the time of each end of `2026-03-02 22:00 - 2026-03-03 04:00` or `2026-03-02 06:00-12:00`.
pub(in crate::read) fn dated_span(text: &str) -> Option<[(Date, &str); 2]> {
    let (date, times) = split_time(text)?;
    let (date, (start, end)) =
        (Date::read(date)?, times.split_once(" to ").or(times.split_once(['-', '–', '/']))?);
    let end = end.trim();
    let dated_end = split_time(end).and_then(|(date, time)| Some((Date::read(date)?, time)));
    Some([(date, start.trim()), dated_end.unwrap_or((date, end))])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &str) -> Option<String> {
        Date::read(text).map(|date| date.to_string())
    }

    #[test]
    fn spellings_of_one_date() {
        for text in [
            "2027-04-21",
            "2027/4/21 06:30",
            "21.04.27",
            "21/4/2027",
            "4/21/2027 6:00 AM",
            "Wed, 21 April 2027",
            "April 21st, 2027",
            "21-avr-27",
            "21 de abril de 2027",
            "20270421",
        ] {
            assert_eq!(shown(text).as_deref(), Some("2027-04-21"), "{text}");
        }
        for text in ["9000/7000/5000", "31.02.2027", "06:00:00", "12", "1-2-3"] {
            assert_eq!(shown(text), None, "{text}");
        }
    }

    #[test]
    fn another_date_of_the_column_settles_the_order() {
        let [open, american] = ["05/06/2027", "05/13/2027"].map(|text| Date::read(text).unwrap());
        assert_eq!((open.certain(), open.to_string()), (None, "05/06/2027".into()));
        assert_eq!(open.like(american).to_string(), "2027-05-06");
    }
}
