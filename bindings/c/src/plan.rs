//! Reading and verifying the plan.

use tankroute_core::{self as model, verify};

use crate::planner::{Planner, borrow, call, output};
use crate::status::{Failure, Status};

/// What an entry says. A plan is `(ROUTE (LOAD? (BREAK RESUME?)? DEPARTURE (STOP (BREAK RESUME?)? (TANK? DROP)*)* RETURN)+)* UNSERVED*`.
#[repr(u8)]
#[derive(Clone, Copy, Default)]
pub enum EntryType {
    /// The day of the truck `kind` and `number` begins. A truck keeps these through every replan.
    #[default]
    TrRoute,
    /// The trip is loaded at another `depot` than 0.
    TrLoad,
    /// A break begins at `time`.
    TrBreak,
    /// A break that is longer than it must be ends at `time`.
    TrResume,
    /// The truck leaves at `time`.
    TrDeparture,
    /// It reaches `place` at `time`.
    TrStop,
    /// The next drop goes into another `tank` of its product than the first.
    TrTank,
    /// It delivers `quantity` of `product` from `compartment`.
    TrDrop,
    /// It reaches its next depot, or its home, at `time`.
    TrReturn,
    /// The order of `place` is left out, for `reason`.
    TrUnserved,
}

/// Why an order is left out.
#[repr(u8)]
#[derive(Clone, Copy, Default)]
pub enum Reason {
    /// It could be served alone, but not among the others.
    #[default]
    TrFleetFull,
    /// No truck may enter.
    TrNoAccess,
    /// No truck can load it.
    TrDoesNotFit,
    /// No road leads there and back.
    TrUnreachable,
    /// No truck can be there in time.
    TrOutOfTime,
    /// It can wait, and would cost more than its value.
    TrNotWorthIt,
}

/// One line of a plan. The fields that its type does not name are 0.
#[repr(C)]
#[derive(Default)]
#[allow(missing_docs, reason = "`EntryType` gives each field's meaning")]
pub struct Entry {
    pub r#type: EntryType,
    pub reason: Reason,
    pub depot: u8,
    pub compartment: u8,
    pub product: u8,
    pub tank: u8,
    pub kind: u16,
    pub number: u16,
    pub place: u16,
    pub time: i32,
    pub quantity: i32,
}

impl Planner {
    fn entry(&self, index: usize) -> Option<Entry> {
        use EntryType::*;
        let at = |r#type, time| Entry { r#type, time, ..Entry::default() };
        Some(match *self.plan.items().get(index)? {
            model::Entry::Route { kind, number } => {
                let model::TruckId { kind, number } =
                    self.day.trucks.items().get(usize::from(kind))?.id(kind, number);
                Entry { kind, number, ..at(TrRoute, 0) }
            }
            model::Entry::Load { depot } => Entry { depot, ..at(TrLoad, 0) },
            model::Entry::Break { start } => at(TrBreak, start),
            model::Entry::Resume { time } => at(TrResume, time),
            model::Entry::Departure { time } => at(TrDeparture, time),
            model::Entry::Stop { station, arrival } => Entry { place: station, ..at(TrStop, arrival) },
            model::Entry::Tank { tank } => Entry { tank, ..at(TrTank, 0) },
            model::Entry::Drop { compartment, product, quantity } => {
                Entry { compartment, product, quantity, ..at(TrDrop, 0) }
            }
            model::Entry::Return { time } => at(TrReturn, time),
            model::Entry::Unserved { station, reason } => {
                let reason = match reason {
                    model::Reason::NoAccess => Reason::TrNoAccess,
                    model::Reason::DoesNotFit => Reason::TrDoesNotFit,
                    model::Reason::Unreachable => Reason::TrUnreachable,
                    model::Reason::OutOfTime => Reason::TrOutOfTime,
                    model::Reason::NotWorthIt => Reason::TrNotWorthIt,
                    _ => Reason::TrFleetFull,
                };
                Entry { place: station, reason, ..at(TrUnserved, 0) }
            }
            _ => return None,
        })
    }
}

/// How many entries the plan has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_plan_length(planner: *const Planner) -> usize {
    unsafe { borrow(planner) }.map_or(0, |it| it.plan.length)
}

/// Reads one of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_plan_entry(planner: *mut Planner, index: usize, entry: *mut Entry) -> Status {
    unsafe {
        call(planner, &mut |planner| {
            output(entry)?.write(planner.entry(index).ok_or(Status::TrBadArgument)?);
            Ok(())
        })
    }
}

/// Checks the plan against every rule, by code that shares no logic with the search, and gives its cost.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_verify(planner: *mut Planner, cost: *mut i64) -> Status {
    unsafe {
        call(planner, &mut |planner| {
            let (cost, problem) = (output(cost)?, planner.day.problem()?);
            let seen = planner.seen.get_mut(..planner.day.places.length).unwrap_or_default();
            cost.write(
                verify(&problem, planner.plan.items(), seen)
                    .map_err(|it| Failure(Status::TrInvalidPlan, it.position))?,
            );
            Ok(())
        })
    }
}
