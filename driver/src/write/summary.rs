//! The totals and remarks that the table and the page share.

use std::collections::HashSet;

use super::closing::contents_in_words;
use super::sheet::{days, share};
use crate::plan::{self, Change, Method, Plan, Reason, SearchReport, Standing};
use crate::problem::events::TruckId;
use crate::problem::{Costs, Problem, truck_label};
use crate::text::{Units, brief, counted, number};

pub(super) struct Totals {
    /// Stations, however many visits each gets.
    pub served: usize,
    /// The stations that get more than one visit.
    pub split: usize,
    /// Without the orders that can wait and are left out, which are `waiting`.
    pub due: usize,
    pub waiting: usize,
    pub trips: usize,
    pub delivered: f64,
    /// The index and quantity of each product that is delivered.
    pub by_product: Vec<(usize, f64)>,
    /// The share of the trips' volume that is in use on leaving.
    pub fill: f64,
    /// The first start and the last return, if a truck drives.
    pub hours: Option<(f64, f64)>,
    pub allocations: Vec<Allocation>,
    costs: Costs,
}

/// How much of an allocation a plan lifts.
pub(super) struct Allocation {
    pub depot: usize,
    pub product: usize,
    pub most: f64,
    pub lifted: f64,
}

impl Allocation {
    pub fn all(problem: &Problem, plan: &Plan) -> Vec<Self> {
        let (lifted, mut all) = (plan::lifted(problem, &plan.routes), Vec::new());
        for (depot, terms) in problem.depots.iter().enumerate() {
            for (&product, &most) in &terms.allocation {
                all.push(Self {
                    depot,
                    product,
                    most,
                    lifted: lifted.get(&(depot, product)).copied().unwrap_or(0.0),
                });
            }
        }
        all
    }

    /// `18,000 of 20,000 L of diesel at T2`.
    pub fn in_words(&self, problem: &Problem, units: Units) -> String {
        let (lifted, most) = (units.bare_quantity(self.lifted), units.quantity(self.most));
        format!(
            "{lifted} of {most} of {} at {}",
            problem.products[self.product].id,
            problem.depot_label(self.depot)
        )
    }
}

impl Totals {
    pub fn new(problem: &Problem, plan: &Plan) -> Self {
        let stops = || plan.routes.iter().flat_map(|route| route.stops());
        let mut by_product = vec![0.0; problem.products.len()];
        for drop in stops().flat_map(|stop| &stop.drops) {
            by_product[drop.product] += drop.quantity;
        }
        let (mut loaded, mut volume) = (0.0, 0.0);
        let (mut trips, mut split, mut hours) = (0, 0, None);
        for day in days(problem, plan) {
            loaded += day.truck.volume() * day.sheets.iter().map(|sheet| sheet.fill).sum::<f64>();
            volume += day.truck.volume() * day.sheets.len() as f64;
            trips += day.sheets.len();
            let calls = day.sheets.iter().flat_map(|sheet| &sheet.calls);
            split += calls.filter(|call| matches!(call.visit, Some((1, _)))).count();
            let (start, end) = hours.unwrap_or((day.work.start, day.work.end));
            hours = Some((day.work.start.min(start), day.work.end.max(end)));
        }
        let served = stops().map(|stop| stop.station).collect::<HashSet<_>>().len();
        Self {
            served,
            split,
            allocations: Allocation::all(problem, plan),
            costs: plan.costs(problem),
            due: served + plan.missed(problem).count(),
            waiting: plan.waiting(problem).count(),
            trips,
            delivered: by_product.iter().sum(),
            by_product: by_product.into_iter().enumerate().filter(|&(_, quantity)| quantity > 0.0).collect(),
            fill: share(loaded, volume),
            hours,
        }
    }

    /// What the cost is made of, unless that is all distance.
    pub fn cost_parts(&self) -> Vec<(&'static str, f64)> {
        let Costs { fixed, driving, wages, overtime, premiums } = self.costs;
        let parts = [
            ("trucks", fixed),
            ("distance", driving),
            ("wages", wages),
            ("overtime", overtime),
            ("rack prices", premiums),
        ];
        let is_plain = fixed + wages + overtime + premiums == 0.0;
        parts.into_iter().filter(|&(_, cost)| cost > 0.0 && !is_plain).collect()
    }

    /// `, 2 in several visits, 3 more can wait`.
    pub fn stations_remark(&self) -> String {
        let counts = [(self.split, "in several visits"), (self.waiting, "more can wait")];
        counts.iter().filter(|it| it.0 > 0).map(|(count, what)| format!(", {count} {what}")).collect()
    }
}

/// What a reader must know to judge the numbers.
pub(super) fn remarks(problem: &Problem, plan: &Plan, units: Units) -> Vec<String> {
    let mut remarks = remarks_on_the_day(problem, plan);
    if let Some(search) = &plan.search {
        if search.proven_optimal {
            remarks.push("This plan is proven optimal.".to_owned());
        }
        if search.interrupted {
            remarks.push("The search was interrupted: this is the best plan found until then.".to_owned());
        }
    }
    if plan.routes.is_empty() {
        return remarks;
    }
    if problem.distances_are_estimates() {
        let factor = brief(problem.travel.road_factor);
        remarks.push(format!(
            "Distances are estimates: straight lines times {factor}, not measured along roads."
        ));
    }
    if units.timed && !units.time_of_day {
        remarks.push(
            "Times are hours and minutes from the start, since no shift or window is given.".to_owned(),
        );
    }
    remarks
}

/// `mga, seed 1, 2,000 iterations in 0.4 s`.
pub(super) fn effort(search: &SearchReport) -> String {
    let seconds = number(search.seconds, if search.seconds < 0.1 { 3 } else { 2 });
    let method = match search.method {
        Method::Exact => return format!("exact, in {seconds} s"),
        Method::Mga => "mga",
        Method::Paper => "paper",
    };
    let iterations = counted(usize::try_from(search.iterations).unwrap_or(usize::MAX), "iteration");
    format!("{method}, seed {}, {iterations} in {seconds} s", search.seed)
}

impl Reason {
    pub(super) fn in_words(self) -> &'static str {
        match self {
            Self::NoAccess => "no access",
            Self::DoesNotFit => "does not fit",
            Self::Unreachable => "unreachable",
            Self::OutOfTime => "out of time",
            Self::FleetFull => "fleet full",
            Self::NotWorthIt => "not worth it",
            Self::LeftOut => "left out",
        }
    }
}

impl Change {
    /// The new standing, and what else has changed.
    pub(crate) fn outcome(&self) -> String {
        self.details.iter().fold(self.after.in_words(), |words, detail| format!("{words}; {detail}"))
    }
}

impl Standing {
    pub(crate) fn in_words(&self) -> String {
        match self {
            Self::NoOrder => "no order".to_owned(),
            Self::Delivered => "delivered".to_owned(),
            Self::Cancelled => "cancelled".to_owned(),
            Self::Unserved => "unserved".to_owned(),
            Self::OnTruck(truck) => format!("on {truck}"),
        }
    }
}

impl crate::plan::Done {
    /// `5,000 L of diesel (tank 2), 2,000 L of petrol`.
    pub(super) fn in_words(&self, problem: &Problem) -> String {
        let tank = |(product, tank, quantity): &(usize, Option<String>, f64)| {
            let tank = tank.as_ref().map(|tank| format!(" (tank {tank})")).unwrap_or_default();
            format!("{} of {}{tank}", Units::of(problem).quantity(*quantity), problem.products[*product].id)
        };
        self.tanks.iter().map(tank).collect::<Vec<_>>().join(", ")
    }
}

/// A sentence for what is pinned or locked, for each truck with fuel to pump out, and for each way round.
fn remarks_on_the_day(problem: &Problem, plan: &Plan) -> Vec<String> {
    let label = |truck: TruckId| truck_label(&problem.trucks[truck.kind], truck.number);
    let lock = |&(truck, trip): &(TruckId, Option<usize>)| {
        label(truck) + &trip.map(|it| format!(" trip {}", it + 1)).unwrap_or_default()
    };
    let pin =
        |&(station, truck): &(usize, TruckId)| format!("{} to {}", problem.places[station].id, label(truck));
    let lists: [(&str, Vec<_>); 2] = [
        ("Locked", plan.locks.trips.iter().map(lock).collect()),
        ("Pinned", plan.locks.pins.iter().map(pin).collect()),
    ];
    let mut remarks: Vec<_> = lists
        .iter()
        .filter(|it| !it.1.is_empty())
        .map(|(title, list)| format!("{title}: {}.", list.join(", ")))
        .collect();
    let Some(so_far) = &plan.so_far else { return remarks };
    for (truck, contents) in &so_far.left_on_board {
        remarks.push(format!(
            "Still on board of {truck}, to be pumped out: {}.",
            contents_in_words(problem, contents)
        ));
    }
    [remarks, so_far.detours.clone()].concat()
}
