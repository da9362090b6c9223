//! Kinds of truck, their drivers' hours, and what they cost.

use std::iter::Sum;

use super::{DEPOT, Span};

/// A kind of truck.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Truck {
    pub id: String,
    /// `None` is unlimited.
    pub count: Option<u32>,
    /// Of an unlimited kind: the lower numbers were given out before a replan.
    pub first_number: u32,
    pub compartments: Vec<Compartment>,
    pub capacity: Option<f64>,
    pub payload_kg: Option<f64>,
    pub metered: bool,
    pub min_fill: f64,
    pub max_stops: Option<u32>,
    pub max_trips: u32,
    pub shift: Option<Span>,
    pub max_minutes: Option<f64>,
    pub breaks: Breaks,
    pub max_driving_minutes: Option<f64>,
    pub pump_rate: Option<f64>,
    pub fixed_cost: f64,
    pub distance_cost: f64,
    pub hour_cost: f64,
    pub overtime: Option<Overtime>,
    /// Index of the depot where its day begins and ends.
    pub home: usize,
    /// Indices of the depots where it may load, ascending; `None` is its home.
    pub loads_at: Option<Vec<usize>>,
    pub on_the_road: Option<OnTheRoad>,
    /// Each of the [`SIZES`](Self::SIZES), if it is stated. They say which real roads it may use.
    pub size: [Option<f64>; 4],
    /// Trucks with the same one are shifts on one tanker.
    pub vehicle: Option<String>,
    /// This and `notes` are only for the load sheets.
    pub driver: Option<String>,
    pub notes: Option<String>,
}

/// No more driving, and no more time of any sort, than so much without a break of `minutes`.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Breaks {
    pub after_minutes: Option<f64>,
    pub after_work_minutes: Option<f64>,
    pub minutes: Option<f64>,
}

/// Each hour of work beyond `after_minutes` costs `hour_cost` more.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Overtime {
    pub after_minutes: f64,
    pub hour_cost: f64,
}

/// The laws on drivers' hours that have a preset.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DriversHours {
    /// A break of 45 minutes after 4.5 hours of driving or 6 of work; 9 hours of driving in a day of 13
    Eu,
    /// A break of 30 minutes after 8 hours of driving; 11 hours of driving in a day of 14
    Us,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Compartment {
    pub capacity: f64,
    /// Indices of the products that it may carry, ascending; `None` takes any.
    pub products: Option<Vec<usize>>,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct OnTheRoad {
    /// Index of the place where the truck is free.
    pub start: usize,
    /// One entry for each compartment.
    pub on_board: Vec<Option<Content>>,
    /// Driving since the last break.
    pub driven_minutes: f64,
    /// All the time since the last break, or since the day began.
    pub worked_minutes: f64,
    /// If the station at `start` is served at all, it is by this truck, as its first stop.
    pub keeps_next_stop: bool,
}

/// What a compartment holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Content {
    pub product: usize,
    pub quantity: f64,
}

/// What a cost is made of.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Costs {
    pub fixed: f64,
    pub driving: f64,
    pub wages: f64,
    /// On top of the `wages` for those hours.
    pub overtime: f64,
    /// What the fuel costs above its price at the cheapest depot.
    pub premiums: f64,
}

impl Truck {
    /// The keys of its laden weight and its measures, each with the most that a road vehicle has.
    pub const SIZES: [(&str, f64); 4] =
        [("weight_t", 200.0), ("height_m", 6.0), ("width_m", 5.0), ("length_m", 60.0)];

    /// One truck with every optional rule off.
    pub fn new(id: String, compartments: Vec<Compartment>) -> Self {
        Self {
            id,
            count: Some(1),
            first_number: 1,
            compartments,
            capacity: None,
            payload_kg: None,
            metered: true,
            min_fill: 0.0,
            max_stops: None,
            max_trips: 1,
            shift: None,
            max_minutes: None,
            breaks: Breaks::default(),
            max_driving_minutes: None,
            pump_rate: None,
            fixed_cost: 0.0,
            distance_cost: 1.0,
            hour_cost: 0.0,
            overtime: None,
            home: DEPOT,
            loads_at: None,
            on_the_road: None,
            size: [None; 4],
            vehicle: None,
            driver: None,
            notes: None,
        }
    }

    pub fn hours(&self) -> Span {
        self.shift.unwrap_or(Span::ALWAYS)
    }

    /// The longest that a day may last, by the shift and by `max_minutes`.
    pub fn working_minutes(&self) -> f64 {
        (self.hours().end - self.hours().start).min(self.max_minutes.unwrap_or(f64::INFINITY))
    }

    /// The most that one trip can carry, of all products together.
    pub fn volume(&self) -> f64 {
        let compartments: f64 = self.compartments.iter().map(|compartment| compartment.capacity).sum();
        compartments.min(self.capacity.unwrap_or(f64::INFINITY))
    }

    /// The size of all the compartments that take a product.
    pub fn room_for(&self, product: usize) -> f64 {
        self.compartments
            .iter()
            .filter(|each| each.takes(product))
            .fold(0.0, |room, each| room + each.capacity)
    }

    pub fn pumping_minutes(&self, quantity: f64) -> f64 {
        self.pump_rate.map_or(0.0, |rate| quantity / rate)
    }

    /// Indices of the depots where it may load.
    pub fn loading_depots(&self) -> &[usize] {
        self.loads_at.as_deref().unwrap_or(std::slice::from_ref(&self.home))
    }

    /// Whether the trip with this index has already been loaded.
    pub fn is_under_way(&self, trip: usize) -> bool {
        trip == 0 && self.on_the_road.is_some()
    }

    /// Whether two kinds differ only in their count, their size and in what people call them.
    pub fn is_like(&self, other: &Self) -> bool {
        let make = |truck: &Self| Self {
            id: String::new(),
            count: None,
            size: [None; 4],
            vehicle: None,
            driver: None,
            notes: None,
            ..truck.clone()
        };
        make(self) == make(other)
    }

    /// For each hour of overtime, on top of `hour_cost`.
    pub fn overtime_cost(&self) -> f64 {
        self.overtime.map_or(0.0, |overtime| overtime.hour_cost)
    }

    /// Whether it has a trip left for which to load.
    pub fn can_load(&self) -> bool {
        self.on_the_road.is_none() || self.max_trips > 1
    }

    /// Whether its time costs anything.
    pub fn has_wages(&self) -> bool {
        self.hour_cost > 0.0 || self.overtime_cost() > 0.0
    }

    /// What a day of this distance and working time costs.
    pub fn costs(&self, distance: f64, minutes: f64) -> Costs {
        // What is free stays so where a missing road makes the day endless.
        let priced = |rate: f64, amount: f64| if rate > 0.0 { rate * amount } else { 0.0 };
        let overtime = |rule: Overtime| priced(rule.hour_cost, (minutes - rule.after_minutes).max(0.0));
        Costs {
            fixed: self.fixed_cost,
            driving: self.distance_cost * distance,
            wages: priced(self.hour_cost, minutes) / 60.0,
            overtime: self.overtime.map_or(0.0, overtime) / 60.0,
            premiums: 0.0,
        }
    }
}

impl Breaks {
    pub fn are_due(self) -> bool {
        self.after_minutes.or(self.after_work_minutes).is_some()
    }

    pub fn length(self) -> f64 {
        self.minutes.unwrap_or(0.0)
    }
}

impl DriversHours {
    /// Each limit of a truck, with its legal value: of Regulation (EC) 561/2006, articles 6 to 8, and Directive
    /// 2002/15/EC, article 5, or of 49 CFR 395.3.
    pub fn limits(self, truck: &mut Truck) -> [(&mut Option<f64>, Option<f64>); 5] {
        let pick = |eu, us| if self == Self::Eu { eu } else { us };
        [
            (&mut truck.breaks.after_minutes, pick(Some(270.0), Some(480.0))),
            (&mut truck.breaks.after_work_minutes, pick(Some(360.0), None)),
            (&mut truck.breaks.minutes, pick(Some(45.0), Some(30.0))),
            (&mut truck.max_driving_minutes, pick(Some(540.0), Some(660.0))),
            (&mut truck.max_minutes, pick(Some(780.0), Some(840.0))),
        ]
    }
}

impl Compartment {
    pub fn takes(&self, product: usize) -> bool {
        self.products.as_ref().is_none_or(|products| products.contains(&product))
    }
}

impl Costs {
    pub fn total(self) -> f64 {
        self.fixed + self.driving + self.wages + self.overtime + self.premiums
    }
}

impl Sum for Costs {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), |sum, next| Self {
            fixed: sum.fixed + next.fixed,
            driving: sum.driving + next.driving,
            wages: sum.wages + next.wages,
            overtime: sum.overtime + next.overtime,
            premiums: sum.premiums + next.premiums,
        })
    }
}
