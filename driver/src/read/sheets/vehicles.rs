//! Rows of the fleet that are shifts on one tanker.

use super::table::Table;
use super::unread::MAKES;
use crate::problem::{Span, Truck};
use crate::read::grid::words::has_word;

const KINDS: &str = "rigid artic articulated drawbar semi trailer tanker truck bobtail transport";

/// Beside an id, a column headed `vehicle` may only give the make or the kind.
pub(super) fn settle_column(fleet: &mut Table) {
    let has_shifts = ["shift", "shift_start", "shift_end"].iter().any(|key| fleet.has(key));
    let describes =
        |text: &str| has_word(text, MAKES) || has_word(text, KINDS) && !text.contains(char::is_numeric);
    let column = fleet.column("vehicle").filter(|it| fleet.options.field_of(&it.heading).is_none());
    if column.is_some_and(|it| !has_shifts || fleet.cells(it).any(|cell| describes(cell.text))) {
        fleet.release("vehicle");
    }
}

/// Whether one tanker can drive both.
pub(super) fn are_in_turn(one: &Truck, other: &Truck) -> bool {
    let (one, other) = (one.hours(), other.hours());
    one.end.min(other.end) <= one.start.max(other.start) + Span::GRACE
}
