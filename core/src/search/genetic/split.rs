//! The paper's decoding: separators go into a tour wherever the next station would break a limit.

use super::assembly::Assembly;
use crate::model::Feature;
use crate::search::solution::{Assignment, Breach, Flag, Freight, Precision, Solution};

/// A split under way. The tour waits in the pool, whose end is its beginning, and what the fleet cannot take
/// stays there.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Split {
    /// The trip that took the last order.
    trip: u16,
    /// The last of the trips under way, which are filled first, to have had its turn.
    under_way: u16,
}

impl Split {
    pub fn load(solution: &mut Solution, tour: &[u16]) {
        Assembly::new(solution);
        // Orders that can wait go to its end, where they displace no other.
        for can_wait in [true, false] {
            let valued = solution.instance.valued();
            tour.iter()
                .rev()
                .filter(|&&it| valued.has(it) == can_wait)
                .for_each(|&order| solution.pool.add(order));
        }
    }

    /// Places one more order, in one visit.
    #[inline(never)]
    pub fn place(&mut self, solution: &mut Solution, order: u16) {
        let mut found = continue_route(solution, self.trip, order);
        while found.is_none()
            && solution.trips.get(usize::from(self.under_way) + 1).is_some_and(|it| it.is(Flag::UnderWay))
        {
            self.under_way += 1;
            found = continue_route(solution, self.under_way, order);
        }
        let mut kinds = 0..solution.instance.kinds() as u16;
        let on_spare_truck =
            |kind| (solution.spare(kind) > 0).then(|| append_trip(solution, order, kind, 0))?;
        if let Some(trip) = found.or_else(|| kinds.find_map(on_spare_truck)) {
            self.trip = trip;
            solution.pool.discard(order);
        }
    }
}

/// The trip itself or, after a reload, the same truck's next.
fn continue_route(solution: &mut Solution, trip: u16, order: u16) -> Option<u16> {
    (trip != 0).then_some(())?;
    let reloads = solution.instance.problem.uses(Feature::Reloads);
    let (kind, is_placed) =
        (solution.trip(trip).kind, append(solution, order, trip) && keeps_limits(solution));
    if is_placed { Some(trip) } else { reloads.then(|| append_trip(solution, order, kind, trip))? }
}

/// Gives an order a trip of its own, behind the `last` of a day or else on a spare truck.
fn append_trip(solution: &mut Solution, order: u16, kind: u16, last: u16) -> Option<u16> {
    let (class, truck) = (solution.instance.fleet.class_of(kind), solution.instance.problem.truck(kind));
    solution.can_open_trip().then_some(())?;
    let (depot, destination) = solution.likely_ends(truck, (order, order), Freight::default(), None);
    let trip = solution.open(class, depot, destination);
    if append(solution, order, trip) {
        solution.assign(trip, Assignment::to(kind, solution.day_of(last), last));
        return keeps_limits(solution).then_some(trip);
    }
    None
}

/// Undoes what has changed if it cannot.
fn append(solution: &mut Solution, order: u16, trip: u16) -> bool {
    if let Some(whole) = solution.instance.split_order(order) {
        solution.set_share(order, &whole.to_ranges());
    }
    if !solution.can_count(trip, order) {
        return !solution.roll_back();
    }
    solution.insert(order, trip, solution.trip(trip).last);
    true
}

/// Keeps what has changed or undoes it. A trip may stay too empty, since the next station can mend that.
fn keeps_limits(solution: &mut Solution) -> bool {
    solution.evaluate(Precision::Exact);
    let is_kept =
        [Breach::Overload, Breach::Lateness].into_iter().all(|breach| solution.totals.excess_of(breach) == 0);
    // So small a change is always within the journal.
    if is_kept || !solution.roll_back() {
        solution.commit();
    }
    is_kept
}
