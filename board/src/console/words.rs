//! Reads the words of a command: numbers, times, and ids, which may hold spaces.

use tankroute_core::wire::{CRC, Subject};

use super::print::{Piece, Refusal, refusal};
use crate::labels::{Label, Labels};
use crate::scale::Decimal;
use tankroute_core::TruckId;

/// What is left of a line, without spaces at either end.
pub struct Words<'a>(&'a [u8]);

impl<'a> Words<'a> {
    pub fn new(line: &'a [u8]) -> Self {
        Self(line.trim_ascii())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Empty at the end.
    pub fn word(&mut self) -> &'a [u8] {
        let length = self.0.iter().take_while(|&&byte| byte != b' ').count();
        let (word, rest) = self.0.split_at_checked(length).unwrap_or_default();
        *self = Self::new(rest);
        word
    }

    pub fn end(&self) -> Result<(), Refusal<'a>> {
        if self.is_empty() {
            Ok(())
        } else {
            Err(refusal!["`", Piece::Text(self.0), "` is too much; see `help`"])
        }
    }

    /// Digits, with a decimal point or without. A comma could be either that or a separator of thousands.
    #[inline(never)]
    pub fn number(&mut self, wanted: &'static str) -> Result<Decimal, Refusal<'a>> {
        let word = self.word();
        let (whole, fraction) =
            split_at(word, b'.').map_or((word, None), |(whole, part)| (whole, Some(part)));
        let decimals = fraction.map_or(0, <[u8]>::len) as u32;
        let digits = integer(whole).zip(fraction.map_or(Some(0), integer));
        let digits = digits
            .and_then(|(whole, part)| whole.checked_mul(10u32.wrapping_pow(decimals))?.checked_add(part));
        if digits.is_some() && decimals == 3 && whole.len() <= 3 && whole != b"0" {
            return Err(refusal![
                "the point in `",
                Piece::Text(word),
                "` may part thousands; leave it out, or add a 0"
            ]);
        }
        digits.map(|digits| Decimal { digits, decimals }).ok_or_else(|| expected(wanted, word))
    }

    /// Whether this word comes next, which is then read.
    pub fn skip(&mut self, word: &str) -> bool {
        let mut rest = Self(self.0);
        let is_next = rest.word().eq_ignore_ascii_case(word.as_bytes());
        self.0 = if is_next { rest.0 } else { self.0 };
        is_next
    }

    /// What tells this line from others.
    pub fn checksum(&self) -> u32 {
        CRC.checksum(self.0)
    }

    /// `HH:MM`, as minutes after midnight.
    pub fn minute(&mut self) -> Result<u32, Refusal<'a>> {
        let word = self.word();
        let parts = split_at(word, b':').filter(|(hours, minutes)| hours.len() <= 2 && minutes.len() == 2);
        match parts.and_then(|(hours, minutes)| integer(hours).zip(integer(minutes))) {
            Some((hours, minutes @ ..60)) => Ok(60 * hours + minutes),
            _ => Err(expected("a time such as 10:30", word)),
        }
    }

    /// The label, among those that are `wanted`, whose id comes next.
    pub fn label<'l>(
        &mut self,
        labels: &Labels<'l>,
        noun: &'static str,
        wanted: fn(Subject) -> bool,
    ) -> Result<Label<'l>, Refusal<'a>> {
        let (label, rest) = self.best_match(labels, noun, &|label, rest| {
            wanted(label.subject) && matches!(rest, [] | [b' ', ..])
        })?;
        *self = Self::new(rest);
        Ok(label)
    }

    /// `artic#2`, or the id alone for the only truck of its kind.
    pub fn truck(&mut self, labels: &Labels) -> Result<TruckId, Refusal<'a>> {
        let typed = Self(self.0).word();
        let (label, rest) = self.best_match(labels, "truck", &|label, rest| {
            matches!(label.subject, Subject::Truck { .. }) && matches!(rest, [] | [b' ' | b'#', ..])
        })?;
        let id = self.0.get(..label.id.len()).unwrap_or_default();
        let Subject::Truck { kind, first } = label.subject else { return Err(unknown("truck", typed)) };
        *self = Self::new(rest);
        let number = match rest.strip_prefix(b"#") {
            Some(digits) => {
                *self = Self(digits);
                integer(self.word()).and_then(|number| (number + 1).checked_sub(first.max(1).into()))
            }
            None if first == 0 => Some(1),
            None => {
                return Err(refusal![
                    "say which truck, as in ",
                    Piece::Text(id),
                    "#",
                    Piece::Count(first.into())
                ]);
            }
        };
        let number = number.and_then(|number| u16::try_from(number).ok()).filter(|&number| number > 0);
        number.map(|number| TruckId { kind, number }).ok_or_else(|| unknown("truck", typed))
    }

    /// The longest id with which the line goes on, and what follows it. Case matters only where two
    /// ids differ in nothing else.
    #[inline(never)]
    fn best_match<'l>(
        &self,
        labels: &Labels<'l>,
        noun: &'static str,
        fits: &dyn Fn(&Label, &[u8]) -> bool,
    ) -> Result<(Label<'l>, &'a [u8]), Refusal<'a>> {
        let (mut best, mut best_rank, mut is_ambiguous) = (None::<(Label, &[u8])>, (0, false), false);
        for label in labels.iter() {
            let Some((typed, rest)) = self.0.split_at_checked(label.id.len()) else { continue };
            let rank = (typed.len(), typed == label.id);
            if typed.eq_ignore_ascii_case(label.id) && fits(&label, rest) && rank >= best_rank {
                if rank > best_rank {
                    (best, best_rank, is_ambiguous) = (Some((label, rest)), rank, false);
                }
                is_ambiguous |= best.is_some_and(|(best, _)| best.id != label.id);
            }
        }
        best.filter(|_| !is_ambiguous).ok_or_else(|| unknown(noun, Self(self.0).word()))
    }
}

fn unknown<'a>(noun: &'static str, word: &'a [u8]) -> Refusal<'a> {
    match word {
        [] => refusal!["say which ", noun],
        _ => refusal!["there is no ", noun, " ", Piece::Text(word)],
    }
}

fn expected<'a>(wanted: &'static str, word: &'a [u8]) -> Refusal<'a> {
    match word {
        [] => refusal!["give ", wanted],
        _ => refusal!["give ", wanted, ", not `", Piece::Text(word), "`"],
    }
}

pub fn split_at(word: &[u8], separator: u8) -> Option<(&[u8], &[u8])> {
    let position = word.iter().position(|&byte| byte == separator)?;
    word.get(..position).zip(word.get(position + 1..))
}

/// One to nine digits.
fn integer(digits: &[u8]) -> Option<u32> {
    let is_sound = (1..=9).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit);
    is_sound.then(|| digits.iter().fold(0, |value, digit| 10 * value + u32::from(digit - b'0')))
}
