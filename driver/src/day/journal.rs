//! What a day's journal holds. These types are the day file's keys, so everything goes by its id.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::RawValue;

use crate::error::{Error, Result};
use crate::plan::Reason;
use crate::problem::Problem;
use crate::problem::events::TruckId;
use crate::read::Shaping;

/// One replan or edit: what was reported, and what followed.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Step {
    pub now: f64,
    /// The options that were given anew.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub options: Shaping,
    /// In the order in which they take effect.
    pub reports: Vec<Report>,
    /// An [`Outcome`]. Only the last is ever read, so a long journal opens as fast as a short one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outcome: Option<Box<RawValue>>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Report {
    Delivered(Delivery),
    Cancelled(String),
    /// A station as it is from now on, in the form of a problem file.
    Station {
        station: Value,
        /// Whether its order is a new one, from which nothing earlier is taken off.
        orders_anew: bool,
        /// The station whose roads a new one shares.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        beside: Option<String>,
        /// Any that it has gained: for each other place its id, the distances there and back, and the minutes likewise.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        roads: Option<Vec<(String, [Option<f64>; 4])>>,
    },
    /// A row of a sheet of further orders. The `Station` that follows has it worked in.
    Added(Value),
    /// Without a product, these two are about all that the depot has.
    Closed {
        depot: String,
        product: Option<String>,
    },
    Opened {
        depot: String,
        product: Option<String>,
    },
    /// This and the ones after it are for the record. What they have led to is in the outcome.
    Late {
        truck: TruckName,
        minutes: f64,
    },
    Down(TruckName),
    Back(TruckName),
    Seen(TruckName),
    Pinned {
        station: String,
        truck: TruckName,
    },
    Unpinned(String),
    Locked {
        truck: TruckName,
        trip: Option<usize>,
    },
    Unlocked {
        truck: TruckName,
        trip: Option<usize>,
    },
    Reoptimised,
    /// What a person has changed by hand, in words.
    Edited(String),
}

/// A stop that has been made.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Delivery {
    pub station: String,
    pub truck: TruckName,
    /// As planned.
    pub arrival: f64,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_more_visits: bool,
    pub tanks: Vec<Poured>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Poured {
    pub product: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tank: Option<String>,
    pub planned: f64,
    pub quantity: f64,
}

/// A truck of the problem as it was given: the id of its kind, and its number.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct TruckName(pub String, pub u32);

/// What a replan has left.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Outcome {
    /// Those in service first, in the order of the problem that remains.
    pub trucks: Vec<StoredStanding>,
    /// Each a depot, a product with an allocation there, and what has been loaded of it so far.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lifted: Vec<(String, String, f64)>,
    pub plan: StoredPlan,
}

/// The fields of a [`tankroute_core::Standing`].
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StoredStanding {
    pub truck: TruckName,
    pub duty: StoredDuty,
    pub at: Option<String>,
    pub keeps_next_stop: bool,
    pub free: f64,
    pub delivers_until: Option<f64>,
    /// A product and a quantity for each compartment that is not empty.
    pub on_board: Vec<Option<(String, f64)>>,
    pub began: Option<f64>,
    pub loadings: u16,
    pub driving: f64,
    pub driven: f64,
    #[serde(default)]
    pub worked: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum StoredDuty {
    Working,
    Spare,
    Finished,
    Down,
}

/// A plan without what can be worked out. Its times are not rounded, so that no replan shifts them.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StoredPlan {
    pub routes: Vec<StoredRoute>,
    pub unserved: Vec<(String, Reason)>,
    pub pins: Vec<(String, TruckName)>,
    /// Each a truck's day, or the index of one of its trips.
    pub locks: Vec<(TruckName, Option<usize>)>,
    /// Whether the times are those of a file, which has rounded them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_rounded: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StoredRoute {
    pub truck: TruckName,
    pub trips: Vec<StoredTrip>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StoredTrip {
    pub depot: String,
    #[serde(default, rename = "break", skip_serializing_if = "Option::is_none")]
    pub rest: Option<[f64; 2]>,
    pub departure: f64,
    #[serde(rename = "return")]
    pub return_time: f64,
    pub stops: Vec<StoredStop>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub core_times: Vec<f64>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StoredStop {
    pub station: String,
    pub arrival: f64,
    #[serde(default, rename = "break", skip_serializing_if = "Option::is_none")]
    pub rest: Option<[f64; 2]>,
    /// Each a compartment from 1, a product, a quantity and a tank.
    pub drops: Vec<(usize, String, f64, Option<String>)>,
}

impl Step {
    /// What a person has changed, if it is an edit and no replan.
    pub fn edit(&self) -> Option<&str> {
        self.reports
            .last()
            .and_then(|it| if let Report::Edited(words) = it { Some(words.as_str()) } else { None })
    }
}

impl Outcome {
    pub fn stored(&self) -> Result<Box<RawValue>> {
        serde_json::value::to_raw_value(self).map_err(|error| Error::failure(error.to_string()))
    }
}

pub(super) fn name_of(problem: &Problem, truck: TruckId) -> TruckName {
    TruckName(problem.trucks[truck.kind].id.clone(), truck.number)
}

impl fmt::Display for TruckName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(kind, number) = self;
        if crate::problem::has_own_number(kind) {
            write!(formatter, "{kind}")
        } else {
            write!(formatter, "{kind}#{number}")
        }
    }
}

/// In the words of the option that reports it.
impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let id = |station: &Value| station["id"].as_str().unwrap_or_default().to_owned();
        let stock = |depot: &str, product: &Option<String>| {
            product.iter().fold(depot.to_owned(), |depot, it| format!("{depot}={it}"))
        };
        let part = |truck: &TruckName, trip: &Option<usize>| {
            trip.map_or(truck.to_string(), |trip| format!("{truck}/{}", trip + 1))
        };
        formatter.write_str(&match self {
            Self::Delivered(delivery) => format!("delivered {}", delivery.station),
            Self::Cancelled(station) => format!("cancel {station}"),
            Self::Station { station, .. } => format!("order {}", id(station)),
            Self::Added(station) => format!("add {}", id(station)),
            Self::Closed { depot, product } => format!("closed {}", stock(depot, product)),
            Self::Opened { depot, product } => format!("open {}", stock(depot, product)),
            Self::Late { truck, minutes } => format!("late {truck}={minutes}"),
            Self::Down(truck) => format!("down {truck}"),
            Self::Back(truck) => format!("back {truck}"),
            Self::Seen(truck) => format!("seen {truck}"),
            Self::Pinned { station, truck } => format!("pin {station}={truck}"),
            Self::Unpinned(station) => format!("unlock {station}"),
            Self::Locked { truck, trip } => format!("lock {}", part(truck, trip)),
            Self::Unlocked { truck, trip } => format!("unlock {}", part(truck, trip)),
            Self::Reoptimised => "reoptimise".into(),
            Self::Edited(words) => words.clone(),
        })
    }
}
