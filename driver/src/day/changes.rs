//! What differs between two plans, station by station.

use tankroute_core::{self as core, Fate};

use super::journal::{Delivery, Report};
use super::orders::{in_words, is_close};
use crate::plan::{Change, Plan, Standing, Stop};
use crate::problem::{OrderLine, Place, Problem, Span, Truck, has_own_number, place_label, truck_label};
use crate::text::{clock, number};

/// Times are compared in so many parts of a minute.
const TICKS: f64 = 100.0;

/// What a replan knows beyond its two plans.
pub(super) struct News<'a> {
    pub now: f64,
    pub reports: &'a [Report],
    /// Stations, each with a sentence.
    pub overdue: &'a [(usize, String)],
    /// Each a station that has given way, and the one that it has given way to.
    pub displaced: &'a [(usize, usize)],
}

/// Of two plans for one problem.
pub(crate) fn between(problem: &Problem, old: &Plan, new: &Plan) -> Vec<Change> {
    let [before, after] = [old, new].map(|plan| Side::of(problem, plan, &truck_label));
    problem.stations().map(|station| compared(station, [&before, &after], 0.0)).filter(is_news).collect()
}

/// The stations that fare differently after a replan, or of which there is news.
pub(super) fn of_replan(
    (old, old_plan): &(Problem, Plan),
    (left, plan): (&Problem, &Plan),
    news: &News,
) -> Vec<Change> {
    // A truck goes by the id that a replan gives it on both sides, so that only real moves show.
    let label = |truck: &Truck, number| {
        if has_own_number(&truck.id) { truck.id.clone() } else { format!("{}#{number}", truck.id) }
    };
    let (before, after) = (Side::of(old, old_plan, &label), Side::of(left, plan, &label));
    let change = |station: usize| {
        let (place, earlier) =
            (&left.places[station], old.places.get(station).filter(|_| old.stations().contains(&station)));
        let reports = || news.reports.iter().filter(|report| is_about(report, &place.id));
        let made: Vec<_> =
            reports().filter_map(|it| if let Report::Delivered(it) = it { Some(it) } else { None }).collect();
        let is_cancelled = reports().any(|it| matches!(it, Report::Cancelled(_)));
        let orders_anew = reports().any(|it| matches!(it, Report::Station { orders_anew: true, .. }));
        let mut change = compared_after(station, [&before, &after], news.now, made.len());
        if (is_cancelled || !made.is_empty()) && (!place.is_due() || orders_anew) {
            // A station that orders again begins as delivered or cancelled.
            let side = if place.is_due() { &mut change.before } else { &mut change.after };
            *side = if is_cancelled { Standing::Cancelled } else { Standing::Delivered };
        }
        change
            .details
            .extend(made.iter().filter_map(|it| measured(left, it, (!orders_anew).then_some(place))));
        let was = earlier.filter(|_| made.is_empty() && !is_cancelled).map_or(&[][..], |it| &it.order);
        if orders_anew && was != place.order {
            let instead = (!was.is_empty()).then(|| format!(", in place of {}", in_words(left, was)));
            change.details.push(format!(
                "orders {}{}",
                in_words(left, &place.order),
                instead.unwrap_or_default()
            ));
        }
        let is_amended = reports().any(|it| matches!(it, Report::Station { .. }));
        change
            .details
            .extend(earlier.filter(|_| is_amended).into_iter().flat_map(|old| amendments(old, place)));
        change.details.extend(news.overdue.iter().filter(|it| it.0 == station).map(|it| it.1.clone()));
        let is_locked = |visit: &&Visit| {
            let locks_it = |report: &Report| {
                matches!(report, Report::Locked { truck, trip } if trip.is_none_or(|it| it == visit.trip)
                    && [truck.0.clone(), format!("{}#{}", truck.0, truck.1)].contains(&visit.truck))
            };
            visit.is_locked || news.reports.iter().any(locks_it)
        };
        let keeper = before.visits(station).iter().skip(made.len()).find(is_locked).map(|it| &it.truck);
        let has_left =
            |truck: &&String| place.is_due() && after.visits(station).iter().all(|it| it.truck != **truck);
        change.details.extend(keeper.filter(has_left).map(|truck| format!("is no longer locked to {truck}")));
        let rivals =
            news.displaced.iter().filter(|it| it.0 == station).map(|it| place_label(&left.places[it.1]));
        change.details.extend(rivals.map(|rival| format!("gives way to {rival}, which is more urgent")));
        change
    };
    left.stations().map(change).filter(is_news).collect()
}

fn is_about(report: &Report, id: &str) -> bool {
    match report {
        Report::Delivered(Delivery { station, .. }) | Report::Cancelled(station) => station == id,
        Report::Station { station, .. } => station["id"] == id,
        _ => false,
    }
}

/// What a delivery has brought, unless that is as planned, and what that leaves due at its `place`.
fn measured(problem: &Problem, delivery: &Delivery, place: Option<&Place>) -> Option<String> {
    let line = |it: &super::journal::Poured| {
        let product = problem.products.iter().position(|product| product.id == it.product)?;
        (it.quantity > 0.0)
            .then(|| OrderLine { tank: it.tank.clone(), ..OrderLine::new(product, it.quantity, it.quantity) })
    };
    let got = in_words(problem, &delivery.tanks.iter().filter_map(line).collect::<Vec<_>>());
    (!delivery.tanks.iter().all(|it| is_close(it.quantity, it.planned))).then(|| {
        match place.filter(|it| it.is_due()) {
            Some(place) => {
                let only = if delivery.tanks.iter().any(|it| it.quantity > 0.0) { "only " } else { "" };
                format!("got {only}{got}, which leaves {} due", in_words(problem, &place.order))
            }
            None => format!("got {got}"),
        }
    })
}

fn amendments(old: &Place, new: &Place) -> Vec<String> {
    let window = |it: &Span| match it.end.is_finite() {
        true => format!("{} to {}", clock(it.start), clock(it.end)),
        false => format!("from {}", clock(it.start)),
    };
    let hours = new.windows.iter().map(window).reduce(|all, next| format!("{all} and {next}"));
    let all = [
        (old.windows != new.windows, format!("is open {}", hours.unwrap_or_else(|| "all day".into()))),
        (old.priority != new.priority, format!("has priority {}", new.priority)),
        (old.service_minutes != new.service_minutes, format!("takes {} min", number(new.service_minutes, 1))),
        (old.trucks.is_some() != new.trucks.is_some(), "admits other trucks".into()),
        (old.position != new.position, "has another position".into()),
    ];
    all.into_iter().filter(|(differs, _)| *differs).map(|(_, words)| words).collect()
}

fn is_news(change: &Change) -> bool {
    change.before != change.after || !change.details.is_empty()
}

fn compared(station: usize, sides: [&Side; 2], now: f64) -> Change {
    compared_after(station, sides, now, 0)
}

/// A change that says by how much a station's visits move, if that is notable. So many of the old ones have been `made`.
fn compared_after(station: usize, [before, after]: [&Side; 2], now: f64, made: usize) -> Change {
    let (old, new) = (before.visits(station).get(made..).unwrap_or_default(), after.visits(station));
    let (ticks, mut details, mut arrival) =
        (|minutes: f64| (minutes * TICKS).round() as core::Time, Vec::new(), None);
    let moves = |was: f64, is: f64| {
        let [was, is] = [was, is].map(|time| Fate::Planned(core::TruckId::default(), ticks(time)));
        was.is_changed_by(is, ticks(now), core::NOTABLE_MINUTES * TICKS as u32)
    };
    for (old, new) in old.iter().zip(new) {
        let times = [("arrives", old.stop.arrival, new.stop.arrival), ("begins", old.begins, new.begins)];
        // A truck that is there already, on a break or waiting for a window, does not arrive again.
        let mut times = times.into_iter().skip(usize::from(old.stop.arrival <= now && now <= old.begins));
        if let Some((what, was, is)) = times.find(|&(_, was, is)| moves(was, is)) {
            details.push(format!("the delivery {what} at {}, not {}", clock(is), clock(was)));
            arrival.get_or_insert([old.stop.arrival, new.stop.arrival]);
        }
    }
    if old.len() != new.len() && !old.is_empty() && !new.is_empty() {
        details.push(format!("visits to come: {}, not {}", new.len(), old.len()));
    }
    let old = if old.is_empty() { before.visits(station) } else { old };
    Change {
        station,
        before: before.standing(station, old),
        after: after.standing(station, new),
        arrival,
        details,
    }
}

struct Visit<'a> {
    truck: String,
    stop: &'a Stop,
    begins: f64,
    trip: usize,
    is_locked: bool,
}

/// One of the two plans.
struct Side<'a> {
    /// By place, the earliest first.
    visits: Vec<Vec<Visit<'a>>>,
    is_due: Vec<bool>,
}

impl<'a> Side<'a> {
    fn of(problem: &Problem, plan: &'a Plan, label: &dyn Fn(&Truck, u32) -> String) -> Self {
        let mut side = Self {
            visits: problem.places.iter().map(|_| Vec::new()).collect(),
            is_due: problem.places.iter().map(Place::is_due).collect(),
        };
        for route in &plan.routes {
            let truck = &problem.trucks[route.truck];
            for (trip, stop) in
                (0..).zip(&route.trips).flat_map(|(index, it)| it.stops.iter().map(move |stop| (index, stop)))
            {
                side.visits[stop.station].push(Visit {
                    truck: label(truck, route.number),
                    stop,
                    begins: stop.delivery(problem, truck).start,
                    trip,
                    is_locked: plan.locks.holds(route.truck_id(), trip),
                });
            }
        }
        side.visits
            .iter_mut()
            .for_each(|visits| visits.sort_by(|one, other| one.begins.total_cmp(&other.begins)));
        side
    }

    fn visits(&self, station: usize) -> &[Visit<'a>] {
        self.visits.get(station).map_or(&[], Vec::as_slice)
    }

    fn standing(&self, station: usize, visits: &[Visit]) -> Standing {
        let mut trucks: Vec<_> = visits.iter().map(|visit| visit.truck.as_str()).collect();
        trucks.sort_unstable();
        trucks.dedup();
        match trucks.is_empty() {
            false => Standing::OnTruck(trucks.join(", ")),
            true if self.is_due.get(station) == Some(&true) => Standing::Unserved,
            true => Standing::NoOrder,
        }
    }
}
