//! What a call returns.

use tankroute_core::Error;

/// What a call returns. Failures are below 0, and leave the planner as it was unless a function says otherwise.
#[repr(i32)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// It is done.
    TrOk = 0,
    /// The search has budget left.
    TrRunning = 1,
    /// A pointer is null or misaligned, or a count, an index or a type is out of range.
    TrBadArgument = -1,
    /// The memory, or a number in the capacity, is too small.
    TrNoRoom = -2,
    /// The call does not fit now, such as a step without a search, or a new station after the first search.
    TrOutOfOrder = -3,
    /// The place `tr_culprit` has a value out of range.
    TrBadStation = -4,
    /// The kind of truck `tr_culprit` has a value out of range.
    TrBadTruck = -5,
    /// A depot or a product has a value out of range.
    TrBadTerms = -6,
    /// The matrices do not cover exactly the places, have a diagonal that is not 0, or lack different roads.
    TrBadRoads = -7,
    /// The problem uses a rule that this build of the library leaves out.
    TrLeftOut = -8,
    /// The place `tr_culprit` has no order, or no stop in the plan.
    TrNotDue = -9,
    /// No truck can have brought the place `tr_culprit` its load yet.
    TrTooEarly = -10,
    /// The event names a truck that does not exist, or can no longer work.
    TrNoSuchTruck = -11,
    /// The event has a value out of range, or contradicts the plan or the events before it.
    TrBadEvent = -12,
    /// The plan breaks a rule, which shows after `tr_culprit` entries.
    TrInvalidPlan = -13,
}

/// A status below 0, and the index of what is at fault.
pub struct Failure(pub Status, pub usize);

impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        Self(status, 0)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Station(place) => Self(Status::TrBadStation, place.into()),
            Error::Truck(kind) | Error::NoRoadHome(kind) => Self(Status::TrBadTruck, kind.into()),
            Error::NotDue(place) | Error::NotPlanned(place) => Self(Status::TrNotDue, place.into()),
            Error::TooEarly(place) => Self(Status::TrTooEarly, place.into()),
            Error::Size | Error::Memory(_) | Error::FleetTooLarge => Status::TrNoRoom.into(),
            Error::Terms => Status::TrBadTerms.into(),
            Error::Travel => Status::TrBadRoads.into(),
            Error::LeftOut(_) => Status::TrLeftOut.into(),
            Error::NoSuchTruck { .. } => Status::TrNoSuchTruck.into(),
            Error::Event | Error::Begun(_) => Status::TrBadEvent.into(),
            Error::Plan => Status::TrInvalidPlan.into(),
            _ => Status::TrBadArgument.into(),
        }
    }
}

pub fn require(holds: bool, status: Status) -> Result<(), Failure> {
    if holds { Ok(()) } else { Err(status.into()) }
}
