//! Split orders: a visit brings what its trip has room for, and the rest waits its turn.
//!
//! At each turn the rest of the order, whole, competes with the largest piece that a trip can take, by what a litre
//! costs. So an order is cut to be served at all, to fill a short fleet, or to save a trip.

use super::Iteration;
use super::insertion::{Insertion, Scope};
use super::scan::Shortlist;
use crate::day::terminals;
use crate::loading::Cut;
use crate::model::{Cost, Feature, MAX_QUANTITY, Quantity, Ranges};
use crate::search::solution::{Demand, Flag, Freight};
use crate::search::tuning::KINDS_CONSIDERED;
use crate::support::random::EVENS;
use crate::support::slices::divide;
use crate::support::sorting::{id, key, sort};

/// The most trips for which a piece is packed in one turn, once one has taken some.
const TRIPS_PACKED: usize = 2;

const TAKERS: usize = 48;

/// A trip, or for 0 a new one, that has `room` for a piece, at about this `cost`.
#[derive(Clone, Copy)]
struct Taker {
    trip: u16,
    kind: u16,
    cost: Cost,
    room: Quantity,
}

type Takers = heapless::Vec<Taker, TAKERS>;

struct Piece {
    ranges: Ranges,
    insertion: Insertion,
    /// Of a litre, with some bits of fraction.
    unit_cost: Cost,
}

impl Iteration<'_, '_> {
    /// Gives an order's free parts a visit each until all of it is brought. If that fails, it has no visit left.
    #[inline(never)]
    pub(super) fn place_in_pieces(&mut self, order: u16, mut scope: Scope, blinks: bool) -> bool {
        let instance = &self.solution.instance;
        let Some(whole) = instance.split_order(order) else { return false };
        let parts = instance.problem.parts(order);
        // A truck that is bound for the station comes first. Its part is no other truck's to use.
        for takes_bound in [true, false] {
            for part in parts.clone() {
                let (solution, instance) = (&*self.solution, &self.solution.instance);
                let is_free = |&part: &u16| {
                    solution.stop(part).trip == 0
                        && (!instance.is_bound(part) || instance.problem.station(part).is_due())
                };
                if !is_free(&part) || instance.is_bound(part) != takes_bound {
                    continue;
                }
                let (mut rest, turns) = (solution.rest_of(order), parts.clone().filter(is_free).count());
                // A visit that a replan holds may have the order's range already, and only one can.
                if Feature::OnTheRoad.is_built()
                    && solution.visits_of(order).any(|visit| solution.orders().of(visit).has_range())
                {
                    rest.iter_mut().for_each(|range| range[1] = range[0]);
                }
                if self.is_complete(order) {
                    return true;
                }
                let total = whole.with_ranges(&rest).total();
                let Some(piece) = self.best_piece(part, (&rest, total), turns, (scope, blinks)) else {
                    self.solution.remove_visits(order, |_, _| false);
                    self.solution.refresh();
                    return false;
                };
                self.solution.set_share(part, &piece.ranges);
                self.insert(part, piece.insertion);
                scope = if scope == Scope::NewTrip { Scope::Nearby } else { scope };
            }
        }
        let is_complete = self.is_complete(order);
        if !is_complete {
            self.solution.remove_visits(order, |_, _| false);
            self.solution.refresh();
        }
        is_complete
    }

    fn is_complete(&self, order: u16) -> bool {
        self.solution.visits_of(order).next().is_some()
            && self.solution.rest_of(order).iter().all(|&[least, _]| least == 0)
    }

    /// The next visit of an order that has so many `turns` left: all of its `rest`, or a piece of that.
    fn best_piece(
        &mut self,
        part: u16,
        (rest, total): (&Ranges, i64),
        turns: usize,
        (scope, blinks): (Scope, bool),
    ) -> Option<Piece> {
        self.solution.set_share(part, rest);
        let whole =
            (total <= MAX_QUANTITY.into()).then(|| self.best_insertion(part, scope, blinks)).flatten();
        let unit_cost = |insertion: &Insertion| {
            per_litre(
                insertion.cost.clamp(-(1 << 46), 1 << 46) * (1000 - self.style.cut_saving as Cost) / 1000,
                total,
            )
        };
        let mut best =
            whole.map(|insertion| Piece { ranges: *rest, unit_cost: unit_cost(&insertion), insertion });
        if turns == 1 || total == 0 || (best.is_some() && self.style.cut_saving >= 1000) {
            return best;
        }
        // The other turns must be able to bring what this one leaves.
        let least =
            total - (turns as i64 - 1) * i64::from(self.solution.instance.fleet.largest_volume.max(1));
        let mut takers = Takers::new();
        self.list_takers(part, least.max(1), scope, &mut takers);
        let mut ranks: heapless::Vec<i64, TAKERS> = heapless::Vec::new();
        for (index, taker) in (0..).zip(&takers) {
            // A division is slow, and most takers are plainly too dear.
            let brought = total.min(taker.room.into());
            if best.as_ref().is_none_or(|best| taker.cost <= best.unit_cost.saturating_mul(brought) >> 16) {
                let _ = ranks.push(key(per_litre(taker.cost, brought).clamp(-(1 << 46), 1 << 46), index));
            }
        }
        sort(&mut ranks);
        let mut packed = 0;
        for rank in ranks {
            if packed >= TRIPS_PACKED || best.as_ref().is_some_and(|best| rank >> 16 >= best.unit_cost) {
                break;
            }
            let taker =
                takers.get(usize::from(id(rank))).copied().filter(|_| !blinks || self.random.chance(EVENS));
            if let Some(piece) =
                taker.and_then(|taker| self.cut_for(part, taker, (rest, total), (scope, blinks)))
            {
                packed += 1;
                best = best.filter(|best| best.unit_cost <= piece.unit_cost).or(Some(piece));
            }
        }
        best
    }

    /// Lists the trips that have room for the `least` of a piece.
    fn list_takers(&mut self, part: u16, least: i64, scope: Scope, takers: &mut Takers) {
        let (solution, instance, mut list) = (&*self.solution, &self.solution.instance, Shortlist::EMPTY);
        let mut add = |trip: u16, kind: u16, cost: Cost, room: Quantity| {
            if i64::from(room) >= least {
                match takers.iter_mut().find(|known| (known.trip, known.kind) == (trip, kind)) {
                    Some(known) => known.cost = cost.min(known.cost),
                    None => _ = takers.push(Taker { trip, kind, cost, room }),
                }
            }
        };
        let is_bound = instance.is_bound(part);
        let takes_old_trips = matches!(scope, Scope::Nearby | Scope::Anywhere);
        for trip in self
            .trips_under_way()
            .filter(|&trip| if is_bound { solution.keeps(trip, part) } else { takes_old_trips })
        {
            let (truck, gap) = (solution.truck(trip), solution.gap(trip, 0));
            let detour = instance.distance_to(part, gap.from)
                + instance.problem.travel.distance(part, gap.to)
                - gap.distance;
            let on_board: Quantity = truck.compartments().iter().map(|it| it.held).sum();
            add(
                trip,
                solution.trip(trip).kind,
                Cost::from(truck.rate) * Cost::from(detour),
                on_board - solution.trip(trip).load,
            );
        }
        if is_bound {
            return;
        }
        if takes_old_trips {
            self.shortlist(part, 0, &mut list);
        }
        for (cost, beside) in (0..).map_while(|index| list.get(index)) {
            let (trip, slot) = (solution.stop(beside).trip, solution.trip(solution.stop(beside).trip));
            if !slot.is(Flag::UnderWay) {
                add(trip, slot.kind, cost, instance.fleet.class(slot.kind).volume - slot.load);
            }
        }
        for class in self
            .random
            .sample(instance.fleet.classes, if solution.can_open_trip() { KINDS_CONSIDERED } else { 0 })
        {
            let truck = instance.problem.truck(class);
            let (depot, destination) = solution.likely_ends(truck, (part, part), Freight::default(), None);
            let distance = solution.summary_alone(part, truck, depot, destination).distance;
            if !matches!(scope, Scope::IdleTruck(kind) if instance.fleet.class_of(kind) != class) {
                add(
                    0,
                    class,
                    Cost::from(truck.rate) * distance + self.vacancy_cost(class, 1),
                    instance.fleet.class(class).volume,
                );
            }
        }
    }

    /// The largest piece that a trip can take, at its best position there. In an iteration that blinks the piece is
    /// cut shorter by chance, since the largest may leave a rest that nothing can bring.
    fn cut_for(
        &mut self,
        part: u16,
        Taker { trip, kind, .. }: Taker,
        (rest, total): (&Ranges, i64),
        (scope, blinks): (Scope, bool),
    ) -> Option<Piece> {
        let (solution, instance) = (&*self.solution, &self.solution.instance);
        let (order, truck) = (instance.split_order(part)?.with_ranges(rest), instance.problem.truck(kind));
        let (total, step) = (total.min(MAX_QUANTITY.into()) as Quantity, instance.problem.terms.step.max(1));
        let depots = terminals(&instance.problem, truck, solution.freight(trip, &Demand::NONE).products);
        let depots = depots.filter(|(_, depot)| depot.stock & order.required() != 0);
        let depot = depots.clone().nth(self.random.below(depots.count()));
        let allotted = match depot.filter(|_| solution.has_racks() && !solution.trip(trip).is(Flag::UnderWay))
        {
            Some((depot, _)) => solution.within_allocations(order, trip, depot),
            None => *rest,
        };
        let cut = Cut {
            orders: &solution.orders(),
            truck,
            under_way: solution.trip(trip).is(Flag::UnderWay),
            order: order.with_ranges(&allotted),
            stock: depot.map_or(0, |(_, depot)| depot.stock),
            limit: if blinks && self.random.chance(EVENS) {
                step + self.random.below(total as usize) as Quantity
            } else {
                total
            },
            least_floor: instance.least_floor,
            first_line: self.random.below(order.ranges.len()),
        };
        let mut effort = 4;
        let ranges = cut.largest_piece(solution.stops_of(trip), &mut effort);
        self.solution.effort += effort;
        let (ranges, brought) = ranges.map(|ranges| (ranges, order.with_ranges(&ranges).total()))?;
        // All of the rest has been tried, with its room for a top-up.
        (order.lines().zip(&ranges).any(|(line, &[least, _])| least < line.least)).then_some(())?;
        self.solution.set_share(part, &ranges);
        let search = &mut self.begin_search(part, false);
        match trip {
            0 => self.try_new_trip(search, part, kind, scope),
            _ if self.solution.instance.is_bound(part) => {
                search.best = self.best_insertion(part, scope, false)
            }
            _ => self.try_trip(search, trip),
        }
        search.best.map(|insertion| Piece {
            ranges,
            insertion,
            unit_cost: per_litre(insertion.cost, brought),
        })
    }
}

/// With 16 bits of fraction, as far as there is room for them.
fn per_litre(cost: Cost, quantity: i64) -> Cost {
    divide(cost.clamp(-(1 << 46), 1 << 46) << 16, quantity.max(1))
}
