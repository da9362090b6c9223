//! Lines of text in the user's names and units. `core::fmt` could panic, and is large.

use tankroute_core::wire::{Fault, Subject};
use tankroute_core::{self as model};

use crate::clock::Clock;
use crate::labels::Labels;
use crate::scale::{Scale, Scales};
use crate::{Channel, Port};
use tankroute_core::TruckId;

/// A piece of a line.
#[derive(Clone, Copy)]
pub enum Piece<'a> {
    Text(&'a [u8]),
    Count(usize),
    Address(u32),
    /// After midnight.
    Minute(u32),
    Time(model::Time),
    /// In minutes.
    Duration(model::Time),
    Quantity(model::Quantity),
    Cost(model::Cost),
    Id(Subject),
    /// The id, and the name if there is one.
    Named(Subject),
    Truck(TruckId),
    /// A truck as it was typed.
    Labelled(TruckId),
}

impl<'a> From<&'a str> for Piece<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.as_bytes())
    }
}

pub fn place(place: u16) -> Piece<'static> {
    Piece::Id(Subject::Place { place })
}

pub fn product(product: u8) -> Piece<'static> {
    Piece::Id(Subject::Product { product })
}

pub fn depot(depot: u8) -> Piece<'static> {
    Piece::Id(Subject::Depot { depot })
}

/// Words with a gap for each of its pieces. One string takes far less code than a piece for each run of words.
#[derive(Clone, Copy)]
pub struct Text<'a, 'p>(pub &'static str, pub &'p [Piece<'a>]);

/// Where a piece goes in a [`Text`]. The macro writes it out.
const GAP: u8 = 0;

/// Literal strings and pieces, as a [`Text`].
macro_rules! pieces {
    (@ [$($words:literal)*] [$($piece:expr,)*]) => {
        &$crate::console::print::Text(concat!($($words),*), &[$($crate::console::print::Piece::from($piece)),*])
    };
    (@ [$($words:literal)*] $pieces:tt $next:literal $(, $($rest:tt)*)?) => {
        $crate::console::print::pieces!(@ [$($words)* $next] $pieces $($($rest)*)?)
    };
    (@ [$($words:literal)*] [$($piece:expr,)*] $next:expr $(, $($rest:tt)*)?) => {
        $crate::console::print::pieces!(@ [$($words)* "\0"] [$($piece,)* $next,] $($($rest)*)?)
    };
    ($($all:tt)*) => { $crate::console::print::pieces!(@ [] [] $($all)*) };
}
pub(super) use pieces;

/// Why a command is not done: the words of a [`Text`], and up to two pieces.
pub struct Refusal<'a>(pub &'static str, pub [Piece<'a>; 2]);

impl<'a> Refusal<'a> {
    #[inline(never)]
    pub fn new(&Text(words, pieces): &Text<'a, '_>) -> Self {
        debug_assert!(pieces.len() <= 2);
        Self(words, [0, 1].map(|index| pieces.get(index).copied().unwrap_or(Piece::Count(0))))
    }
}

/// A [`Refusal`] of these strings and pieces.
macro_rules! refusal {
    ($($all:tt)*) => {
        $crate::console::print::Refusal::new($crate::console::print::pieces![$($all)*])
    };
}
pub(super) use refusal;

impl From<Fault> for Refusal<'_> {
    fn from(fault: Fault) -> Self {
        Self::new(&Text(describe(fault), &[]))
    }
}

pub fn describe(fault: Fault) -> &'static str {
    match fault {
        Fault::NoDay => "no day is kept; store one with `tankroute solve --device PORT --keep`",
        Fault::NewerDay => "the kept day was stored by newer firmware; flash that, or store the day again",
        Fault::Corrupt => "the kept day is damaged in the flash; store it again",
        Fault::Flash => "the flash has failed to take it, and may be worn out",
        Fault::TooLarge => "that is more than the board has room for",
        Fault::Unverified => "the plan that came out breaks a rule, so the old one stays; please report this",
        _ => "the problem that the events leave cannot be planned; `undo` withdraws the last of them",
    }
}

pub fn refuse_plainly(port: &mut dyn Port, cause: &str) {
    ["error: ", cause, "\r\n"].iter().for_each(|text| port.write(Channel::Console, text.as_bytes()));
}

pub struct Printer<'a> {
    pub port: &'a mut dyn Port,
    pub clock: &'a Clock,
    pub labels: Labels<'a>,
    pub scales: Scales,
}

impl Printer<'_> {
    /// Prints a text, and ends the line.
    #[inline(never)]
    pub fn line(&mut self, text: &Text) {
        self.put(text);
        self.text(b"\r\n");
        self.clock.feed_watchdog(self.port);
    }

    #[inline(never)]
    pub fn put(&mut self, &Text(words, pieces): &Text) {
        let mut pieces = pieces.iter();
        for byte in words.bytes() {
            match if byte == GAP { pieces.next() } else { None } {
                Some(&piece) => self.piece(piece),
                None => self.text(&[byte]),
            }
        }
    }

    fn piece(&mut self, piece: Piece) {
        match piece {
            Piece::Text(text) => self.text(text),
            Piece::Count(count) => self.digits(count as u64, 10, 1),
            Piece::Address(address) => {
                self.text(b"0x");
                self.digits(address.into(), 16, 8);
            }
            Piece::Minute(minute) => self.minute(minute),
            Piece::Time(time) => self.minute(self.scales.minute.undo(time.into(), 0) as u32),
            Piece::Duration(time) => self.decimal(self.scales.minute, time.into(), 1),
            Piece::Quantity(quantity) => {
                let (scale, quantity) = (self.scales.quantity, quantity.into());
                self.decimal(scale, quantity, if scale.undo(quantity, 0) < 100 { 3 } else { 1 });
                if let Some(unit) = self.labels.get(Subject::Unit) {
                    self.text(b" ");
                    self.text(unit.id);
                }
            }
            Piece::Cost(cost) => self.decimal(self.scales.cost, cost, 2),
            Piece::Id(subject) => self.text(self.labels.get(subject).map_or(b"?", |label| label.id)),
            Piece::Named(subject) => {
                let (id, name) = self.labels.get(subject).map_or((&b"?"[..], &[][..]), |it| (it.id, it.name));
                self.text(id);
                if !name.is_empty() {
                    [b" (", name, b")"].into_iter().for_each(|text| self.text(text));
                }
            }
            Piece::Truck(truck) | Piece::Labelled(truck) => {
                let truck =
                    if matches!(piece, Piece::Truck(_)) { self.labels.labelled(truck) } else { truck };
                let (id, first) =
                    self.labels.truck(truck.kind).map_or((&b"?"[..], 1), |(it, first)| (it.id, first));
                self.text(id);
                if first > 0 {
                    self.text(b"#");
                    self.digits(u64::from(first - 1) + u64::from(truck.number), 10, 1);
                }
            }
        }
    }

    fn text(&mut self, text: &[u8]) {
        self.port.write(Channel::Console, text);
    }

    fn minute(&mut self, minute: u32) {
        self.digits((minute / 60).into(), 10, 2);
        self.text(b":");
        self.digits((minute % 60).into(), 10, 2);
    }

    /// With at most so many decimals, and no zero at their end.
    #[inline(never)]
    fn decimal(&mut self, scale: Scale, value: i64, mut decimals: u32) {
        let mut scaled = scale.undo(value, decimals);
        while decimals > 0 && scaled.is_multiple_of(10) {
            (scaled, decimals) = (scaled / 10, decimals - 1);
        }
        let one = 10u64.pow(decimals).max(1);
        self.digits(scaled / one, 10, 1);
        if decimals > 0 {
            self.text(b".");
            self.digits(scaled % one, 10, decimals as usize);
        }
    }

    /// With zeros in front, up to `width`.
    #[inline(never)]
    fn digits(&mut self, mut value: u64, base: u64, width: usize) {
        let (mut digits, mut length, base) = ([0; 20], 0, base.max(10));
        for slot in digits.iter_mut().rev() {
            if value == 0 && length >= width {
                break;
            }
            let digit = (value % base) as u8;
            *slot = if digit < 10 { b'0' + digit } else { b'a' + digit - 10 };
            (value, length) = (value / base, length + 1);
        }
        self.text(digits.get(digits.len() - length..).unwrap_or_default());
    }
}
