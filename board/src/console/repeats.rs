//! Tells a report that is given twice from a new one.

use tankroute_core::{Entry, Event};

use super::View;
use crate::store::Kind;

/// A box that has missed an `ok` sends its line again within so many seconds.
const REPEATED_WITHIN: u32 = 120;

/// What is stored after an event's frame: the checksum of its line, and the clock then.
#[derive(Clone, Copy)]
pub struct Stamp {
    pub line: u32,
    pub seconds: Option<i32>,
}

impl Stamp {
    pub fn encode(self) -> [[u8; 4]; 2] {
        [self.line.to_le_bytes(), self.seconds.unwrap_or(i32::MIN).to_le_bytes()]
    }

    /// Without a clock, no time can be told to have passed.
    fn repeats(self, earlier: &[u8]) -> bool {
        let Some(&[a, b, c, d, ref clock @ ..]) = earlier.last_chunk::<8>() else { return false };
        let then = Some(i32::from_le_bytes(*clock)).filter(|&it| it != i32::MIN);
        u32::from_le_bytes([a, b, c, d]) == self.line
            && self.seconds.zip(then).is_none_or(|(now, then)| now.abs_diff(then) < REPEATED_WITHIN)
    }
}

impl View<'_, '_> {
    /// Whether the same line has just come: as the last event or, if it reports a delivery, as any that is waiting.
    #[inline(never)]
    pub fn is_repeat(&self, event: &Event, stamp: Stamp) -> bool {
        let mut waiting = self.journal.clone().of(Kind::Event);
        self.log.clone().of(Kind::Event).last().is_some_and(|last| stamp.repeats(last))
            || (event.delivered_station().is_some() && waiting.any(|earlier| stamp.repeats(earlier)))
    }

    /// Whether a delivery or a cancellation has been reported before.
    #[inline(never)]
    pub fn is_known(&self, event: &Event) -> bool {
        let is_repeated_by = |earlier: Event| match (earlier, *event) {
            (Event::Received(it), Event::Delivered { station }) => {
                it.station == station && !it.omits_lines && it.poured().all(|it| it.quantity == it.planned)
            }
            (Event::Received(it), Event::PartDelivered { station, product, quantity, .. }) => {
                it.station == station
                    && it.poured().any(|it| (it.product, it.quantity) == (product, quantity))
            }
            (earlier, event) => matches!(event, Event::Cancelled { .. }) && earlier == event,
        };
        let station = match *event {
            Event::Cancelled { station } => Some(station),
            _ => event.delivered_station(),
        };
        // What a replan has applied can be repeated only while its station has no new stop.
        let is_over = !self.day.plan.iter().any(|it| matches!(*it, Entry::Stop { station: other, .. } | Entry::Unserved { station: other, .. } if Some(other) == station));
        let is_reordered =
            |it: &Event| matches!(*it, Event::Ordered { station: other, .. } if Some(other) == station);
        let history = self.log.clone().events_of(Kind::History).filter(|_| is_over);
        history
            .chain(self.journal.clone().events())
            .fold(false, |is_known, earlier| (is_known && !is_reordered(&earlier)) || is_repeated_by(earlier))
    }
}
