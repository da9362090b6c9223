//! What differs between two plans, station by station.

use super::Replan;
use super::calls::{Call, Calls, Outcome, in_words};
use super::orders::still_due;
use crate::plan::{Change, NOTABLE_MINUTES, Plan, Standing};
use crate::problem::events::TruckId;
use crate::problem::{Place, Problem, Span, truck_label};
use crate::text::{clock, number};

/// Of two plans for one problem.
pub(crate) fn between(problem: &Problem, old: &Plan, new: &Plan) -> Vec<Change> {
    let label = |truck| label(problem, truck);
    let (before, after) =
        (Side::of(problem, old, Calls::of(problem, old)), Side::of(problem, new, Calls::of(problem, new)));
    let change = |station| {
        let (old, new) = (before.pending(station), after.pending(station));
        compared(
            station,
            [before.standing(station, &old, &label), after.standing(station, &new, &label)],
            &old,
            &new,
        )
    };
    problem.stations().map(change).filter(is_news).collect()
}

impl Replan<'_> {
    /// The stations that fare differently in `new` than in the old plan, or of which there is news.
    pub fn changes(&self, new: &Plan) -> Vec<Change> {
        let left = &self.remaining;
        let (before, after) =
            (Side::of(left, self.plan, &self.calls), Side::of(left, new, Calls::of(left, new)));
        let change = |station| {
            let (mut old, new, calls) =
                (before.pending(station), after.pending(station), self.calls.at(station));
            let is_served = !calls.is_empty() && calls.iter().all(|call| call.outcome == Outcome::AsPlanned);
            let is_cancelled = self.events.cancelled.contains(&station);
            let made: Vec<_> = calls.iter().filter(|_| old.is_empty()).collect();
            let mut standings = [
                before
                    .standing(station, if old.is_empty() { &made } else { &old }, &|truck| self.label(truck)),
                after.standing(station, &new, &|truck| label(left, truck)),
            ];
            if is_served || is_cancelled {
                // A station that orders again begins as delivered or cancelled.
                let side = usize::from(standings[1] == Standing::NoOrder);
                standings[side] = if is_served { Standing::Delivered } else { Standing::Cancelled };
                old.clear();
            } else if standings[1] == Standing::NoOrder && !made.is_empty() {
                standings[1] = Standing::Delivered;
            }
            let mut change = compared(station, standings, &old, &new);
            change.details.extend(self.news_of(station));
            change
        };
        left.stations().map(change).filter(is_news).collect()
    }

    /// A truck goes by its new id on both sides, so that only real moves show.
    pub(super) fn label(&self, truck: TruckId) -> String {
        match self.heirs.binary_search(&truck) {
            Ok(entry) => self.remaining.trucks[entry].id.clone(),
            Err(_) => label(self.old, truck),
        }
    }

    /// What has happened to a station's order, beside who serves it and when.
    fn news_of(&self, station: usize) -> Vec<String> {
        let (left, calls, mut news) = (&self.remaining, self.calls.at(station), Vec::new());
        let old = self.old.places.get(station).filter(|_| self.old.stations().contains(&station));
        for call in calls {
            if let Outcome::Short(got) = &call.outcome {
                let (got, due) = (in_words(left, got), in_words(left, &left.places[station].order));
                news.push(format!("got only {got}, which leaves {due} due"));
            }
        }
        if let Some(order) = self.orders.get(&station) {
            let was = old.map_or_else(Vec::new, |old| still_due(&old.order, calls));
            let is = in_words(left, &order.due);
            match was.is_empty() || self.events.cancelled.contains(&station) {
                true => news.extend((!order.due.is_empty()).then(|| format!("orders {is}"))),
                false => news.extend(
                    (was != order.due).then(|| format!("orders {is}, in place of {}", in_words(left, &was))),
                ),
            }
        }
        news.extend(
            old.zip(self.amended.places.get(station)).into_iter().flat_map(|(old, new)| amendments(old, new)),
        );
        let overdue = self.overdue.iter().filter(|&&(_, at)| at == station);
        news.extend(overdue.map(|&(truck, _)| self.overdue_in_words(truck, "here")));
        news
    }

    pub(super) fn overdue_in_words(&self, truck: TruckId, place: &str) -> String {
        let (truck, now) = (self.label(truck), clock(self.events.now));
        format!("{truck} is late: no delivery is reported {place}, so it is taken to be there from {now}")
    }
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
        (old.trucks != new.trucks, "admits other trucks".into()),
        (old.position != new.position, "has another position".into()),
    ];
    all.into_iter().filter(|(differs, _)| *differs).map(|(_, words)| words).collect()
}

fn label(problem: &Problem, truck: TruckId) -> String {
    truck_label(&problem.trucks[truck.kind], truck.number)
}

fn is_news(change: &Change) -> bool {
    change.before != change.after || !change.details.is_empty()
}

/// A change that says by how much a station's visits move, if that is notable.
fn compared(station: usize, [before, after]: [Standing; 2], old: &[&Call], new: &[&Call]) -> Change {
    let moves = |one: f64, other: f64| (one - other).abs() > NOTABLE_MINUTES + Span::GRACE;
    let (mut details, mut arrival) = (Vec::new(), None);
    for (old, new) in old.iter().zip(new) {
        let times = [
            ("arrives", old.stop.arrival, new.stop.arrival),
            ("begins", old.delivery.start, new.delivery.start),
        ];
        if let Some((what, was, is)) = times.into_iter().find(|&(_, was, is)| moves(was, is)) {
            details.push(format!("the delivery {what} at {}, not {}", clock(is), clock(was)));
            arrival.get_or_insert([old.stop.arrival, new.stop.arrival]);
        }
    }
    if old.len() != new.len() && !old.is_empty() && !new.is_empty() {
        details.push(format!("visits to come: {}, not {}", new.len(), old.len()));
    }
    Change { station, before, after, arrival, details }
}

/// One of the two plans.
struct Side<C> {
    calls: C,
    is_unserved: Vec<bool>,
}

impl<'a, C: std::borrow::Borrow<Calls<'a>>> Side<C> {
    fn of(problem: &Problem, plan: &Plan, calls: C) -> Self {
        let mut is_unserved = vec![false; problem.places.len()];
        plan.unserved.iter().for_each(|unserved| is_unserved[unserved.station] = true);
        Self { calls, is_unserved }
    }

    /// The earliest first.
    fn pending(&self, station: usize) -> Vec<&Call<'a>> {
        let mut calls: Vec<_> =
            self.calls.borrow().at(station).iter().filter(|call| call.is_pending()).collect();
        calls.sort_by(|one, other| one.delivery.start.total_cmp(&other.delivery.start));
        calls
    }

    fn standing(&self, station: usize, calls: &[&Call], label: &dyn Fn(TruckId) -> String) -> Standing {
        let mut trucks: Vec<_> = calls.iter().map(|call| label(call.truck)).collect();
        trucks.sort_unstable();
        trucks.dedup();
        match trucks.is_empty() {
            false => Standing::OnTruck(trucks.join(", ")),
            true if self.is_unserved[station] => Standing::Unserved,
            true => Standing::NoOrder,
        }
    }
}
