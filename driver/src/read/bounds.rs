//! What a single value may be. Each rule hands back the value that it accepts.

use super::names::at_most;
use crate::error::Result;
use crate::problem::Span;
use crate::problem::limits::{self, MAGNITUDE};
use crate::text;
use crate::text::quoted;

pub(crate) const MINUTES_A_DAY: f64 = 1440.0;
/// The longest id or name, in bytes.
pub(crate) const TEXT_BYTES: usize = 1_000;

pub(super) fn finite(value: f64) -> Result<f64> {
    if value.is_nan() {
        refuse!("NaN is not a number");
    }
    if value.is_infinite() {
        refuse!("the number is infinite; the limit is {MAGNITUDE:e}");
    }
    if value.abs() > MAGNITUDE {
        refuse!("{value:e} is too large; the limit is {MAGNITUDE:e}");
    }
    // Adding zero turns -0 into 0.
    Ok(value + 0.0)
}

pub(super) fn not_negative(value: f64) -> Result<f64> {
    if finite(value)? < 0.0 {
        refuse!("{value} is negative");
    }
    Ok(value + 0.0)
}

/// For what is divided by, and so must not come near zero.
pub(super) fn positive(value: f64) -> Result<f64> {
    if finite(value)? <= 0.0 {
        refuse!("must be more than 0, not {value}");
    }
    if value < 1.0 / MAGNITUDE {
        refuse!("{value:e} is too small; the limit is {:e}", 1.0 / MAGNITUDE);
    }
    Ok(value)
}

pub(super) fn share(value: f64) -> Result<f64> {
    if !(0.0..=1.0).contains(&finite(value)?) {
        refuse!("{value} is not between 0 and 1; write 80% as 0.8");
    }
    Ok(value)
}

pub(super) fn latitude(value: f64) -> Result<f64> {
    degrees(value, 90.0, "latitude")
}

pub(super) fn longitude(value: f64) -> Result<f64> {
    degrees(value, 180.0, "longitude")
}

fn degrees(value: f64, limit: f64, sort: &str) -> Result<f64> {
    if finite(value)?.abs() > limit {
        refuse!("{value} is not a {sort}, which lies between -{limit} and {limit}");
    }
    Ok(value)
}

pub(super) fn whole(value: f64) -> Result<i64> {
    if finite(value)?.fract() != 0.0 {
        refuse!("{value} is not a whole number");
    }
    Ok(value as i64)
}

pub(super) fn count(value: f64) -> Result<u32> {
    let Ok(count) = u32::try_from(whole(not_negative(value)?)?) else {
        refuse!("{value} is over the limit for a count, {}", u32::MAX);
    };
    Ok(count)
}

pub(super) fn at_least_one(count: u32) -> Result<u32> {
    if count == 0 {
        refuse!("must be at least 1");
    }
    Ok(count)
}

pub(super) fn truck_count(count: u32) -> Result<u32> {
    at_most(count as usize, limits::TRUCKS_OF_A_KIND as usize, "trucks of one kind").map(|()| count)
}

pub(super) fn trip_count(count: u32) -> Result<u32> {
    at_most(count as usize, limits::TRIPS_PER_TRUCK as usize, "trips")?;
    at_least_one(count)
}

pub(super) fn range(min: f64, max: f64) -> Result<()> {
    if not_negative(min)? > not_negative(max)? {
        refuse!("min {min} is more than max {max}");
    }
    Ok(())
}

pub(super) fn span(span: Span) -> Result<Span> {
    not_negative(span.start)?;
    if span.end != f64::INFINITY && not_negative(span.end)? < span.start {
        let (start, end) = (text::clock(span.start), text::clock(span.end));
        refuse!("ends at {end}, before it begins at {start}; the next morning's six o'clock is \"30:00\"");
    }
    Ok(span)
}

/// Minutes after midnight from `HH:MM` or `HH:MM:SS`. The hours may run on past 24.
pub(super) fn clock(text: &str) -> Result<f64> {
    let digits =
        |part: &str| part.bytes().all(|byte| byte.is_ascii_digit()).then(|| part.parse::<u32>().ok())?;
    let sixtieths = |part: &str| digits(part).filter(|&value| part.len() == 2 && value < 60);
    let minutes = text.trim().split_once(':').and_then(|(hours, rest)| {
        let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
        Some(
            f64::from(digits(hours)?) * 60.0
                + f64::from(sixtieths(minutes)?)
                + f64::from(sixtieths(seconds)?) / 60.0,
        )
    });
    let Some(minutes) = minutes else {
        refuse!("{} is not a time of day such as \"06:30\"", quoted(text));
    };
    Ok(minutes)
}

pub(super) fn name(text: &str) -> Result<&str> {
    at_most(text.len(), TEXT_BYTES, "bytes of text").map(|()| text)
}

pub(super) fn id(text: &str) -> Result<&str> {
    if text.trim().is_empty() {
        refuse!("an id cannot be blank");
    }
    name(text)
}

/// One of a truck's sizes, by its index among them.
pub(super) fn size(index: usize, value: f64) -> Result<f64> {
    let most = crate::problem::Truck::SIZES[index].1;
    if positive(value)? > most {
        refuse!(
            "no truck has {value}, but at most {most}; give {}",
            if index == 0 { "tonnes" } else { "metres" }
        );
    }
    Ok(value)
}
