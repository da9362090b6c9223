//! Turns a problem, its plan and the news into the problem that remains, in place.
//!
//! [`Dispatch`] checks the plan and the events, changes the orders, and then takes each truck in turn: it
//! reads its route as `halts`, finds its `position` among them, and writes the `rest` of the route.

mod checks;
mod dispatch;
mod event;
mod halts;
mod news;
mod orders;
mod outcome;
mod position;
mod rest;

pub use dispatch::Dispatch;
pub use event::{Event, OnBoard, Refusal, TruckEvent};
pub use outcome::{Progress, Remainder, Successor};
