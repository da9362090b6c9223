//! A rule that a plan breaks, and where.

use std::fmt;

/// One way in which a plan is not valid.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// What sort of rule it is.
    pub rule: BrokenRule,
    /// The truck, as in `artic#2`, if it is about one.
    pub truck: Option<String>,
    /// That truck's trip, from 1.
    pub trip: Option<usize>,
    /// The id of the station or the depot.
    pub place: Option<String>,
    /// A sentence that says all this, with the figures.
    pub cause: String,
}

/// The sorts of rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize)]
#[non_exhaustive]
#[serde(rename_all = "snake_case")]
pub enum BrokenRule {
    /// The plan names something that the problem does not have.
    #[default]
    Unknown,
    /// A time, a distance, a cost or the status is not what follows from the routes.
    Misstated,
    /// A station is missing, is visited too often, or gets other than it has ordered.
    Order,
    /// A truck does not exist, or makes too many trips or stops.
    Fleet,
    /// The fuel does not go into the truck, or is not on board.
    Load,
    /// The depot is closed to the truck or at that time, or lacks the fuel or the allocation.
    Depot,
    /// The truck may not enter.
    Access,
    /// There is no such road.
    Road,
    /// The window has closed.
    Window,
    /// The shift, the working time, the driving or a break.
    Hours,
}

impl Violation {
    /// One that is about no truck or place.
    pub(crate) fn of(rule: BrokenRule, cause: String) -> Self {
        Self { rule, truck: None, trip: None, place: None, cause }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.cause)
    }
}
