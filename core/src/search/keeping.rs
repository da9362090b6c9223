//! Writing a plan over an earlier one, whose routes stay exactly as they are wherever the search has left them alone.

use super::chromosome::Chromosome;
use super::solution::Solution;
use crate::model::{Entry, Orders, Past, Ranges};
use crate::plan::{Route, runs};
use crate::support::slices::Access;
use crate::verify::holds_alone;

/// Moves the routes among the first `length` entries that the chromosome shares, and that still hold, to the end of
/// `plan`. Returns where they begin.
#[inline(never)]
pub(crate) fn set_kept_routes_aside(
    solution: &mut Solution,
    best: Chromosome,
    plan: &mut [Entry],
    length: usize,
) -> usize {
    let mut kept = 0;
    best.with_orders(solution, &mut |orders, _, spare| {
        let mut read = 0;
        while let Some(route) = plan.get(read..length).and_then(|rest| runs(rest, Entry::begins_run).next()) {
            let shared = shared_route(&orders, best, route).filter(|_| holds_alone(orders.problem, route));
            let (size, is_kept) =
                (route.len(), shared.is_some_and(|it| !spare.is_needed() || spare.keeps(&orders, it, route)));
            for index in read..if is_kept { read + size } else { read } {
                plan.trade(kept, index);
                kept += 1;
            }
            read += size;
        }
    });
    let first = plan.len() - kept;
    (0..kept).rev().for_each(|index| plan.trade(index, first + index));
    first
}

/// A chromosome's route for the truck of a replanned one, if it has the same trips, and each visit's drops are within its share.
fn shared_route<'a>(orders: &Orders, best: Chromosome<'a>, entries: &[Entry]) -> Option<Route<'a>> {
    let Some(&Entry::Route { kind, .. }) = entries.first() else { return None };
    let (route, _) = best.routes().find(|(route, _)| route.kind == kind)?;
    let is_replanned = orders.problem.truck(kind).count == 1 && orders.problem.truck(kind).past != Past::NONE;
    let mut trips = runs(entries, |it| matches!(it, Entry::Return { .. }));
    let is_same_trip = |(stops, depot): (&[u16], Option<u8>)| {
        let trip = trips.next().unwrap_or_default();
        let loaded =
            trip.iter().find_map(|it| if let Entry::Load { depot } = *it { Some(depot) } else { None });
        let mut visits = runs(trip, |it| matches!(it, Entry::Stop { .. })).skip(1);
        let is_next = |&stop: &u16| visits.next().is_some_and(|visit| is_within_share(orders, stop, visit));
        depot.unwrap_or(0) == loaded.unwrap_or(0) && stops.iter().all(is_next) && visits.next().is_none()
    };
    // What is left after the last trip is its `Return`.
    (is_replanned && route.trips().all(is_same_trip) && trips.next().is_some_and(|it| it.len() == 1))
        .then_some(route)
}

fn is_within_share(orders: &Orders, stop: u16, visit: &[Entry]) -> bool {
    let (share, mut dropped) = (orders.of(stop), Ranges::default());
    share.add_drops(visit, &mut dropped);
    matches!(visit.first(), Some(&Entry::Stop { station, .. }) if station == stop)
        && share.lines().all(|line| (line.least..=line.most).contains(&dropped.at(line.index)[0]))
}

/// Writes entries to the front of a plan, but takes each route that waits at its end from there.
pub(crate) struct Merger<'a> {
    pub plan: &'a mut [Entry],
    /// The first entry of the routes that wait.
    pub kept: usize,
    /// `None` once the new entries have run into those.
    pub length: Option<usize>,
    pub is_skipping: bool,
}

impl Merger<'_> {
    #[inline(never)]
    pub fn push(&mut self, entry: Entry) {
        let Some(length) = &mut self.length else { return };
        if entry.begins_run() {
            self.is_skipping =
                matches!(entry, Entry::Route { .. }) && self.plan.get(self.kept) == Some(&entry);
            let waiting = self.plan.get(self.kept..).filter(|_| self.is_skipping).unwrap_or_default();
            let size = runs(waiting, Entry::begins_run).next().map_or(0, <[Entry]>::len);
            for _ in 0..size {
                self.plan.trade(*length, self.kept);
                (*length, self.kept) = (*length + 1, self.kept + 1);
            }
        }
        if self.is_skipping {
            return;
        }
        if *length < self.kept {
            self.plan.put(*length, entry);
            *length += 1;
        } else {
            self.length = None;
        }
    }
}
