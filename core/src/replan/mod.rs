//! A day under way: the problem as it was given, and a journal of what has happened since.
//!
//! [`Dispatch::resume`] reads the `journal`, and derives the problem that its last plan was made for.
//! [`Dispatch::advance`] takes that to a later moment. It `checks` the news, changes the `orders`, and then takes each
//! truck in turn: it reads its route as `halts`, finds its `position` among them, and writes the `rest` of the route.
//! Last it settles the `claims` that keep the search from undoing what still holds. Both work in place.

mod changes;
mod checks;
mod claims;
mod dispatch;
mod event;
mod halts;
mod journal;
mod news;
mod orders;
mod outcome;
mod position;
mod receipt;
mod rest;
mod standing;
mod vehicles;

pub use changes::{Fate, NOTABLE_MINUTES};
pub use dispatch::Dispatch;
pub use event::{Event, OnBoard, Refusal, TruckEvent};
pub use outcome::{Progress, Remainder, Successor};
pub use receipt::{Poured, Receipt};
pub use standing::Standing;
