//! Which truck takes a trip, where in its day, and on which class the trip is cheapest.

use super::Iteration;
use super::insertion::FORBIDDEN;
use crate::loading::Fit;
use crate::model::{Cost, Feature};
use crate::search::partition;
use crate::search::solution::{Assignment, Candidate, DayEdit, Demand, Flag, Freight, Precision};
use crate::search::tuning::{ITERATION_EFFORT, KINDS_CONSIDERED, TUNING};

/// The most trips that are glanced at in search of days, and the most positions in one day that are tried.
const TRIPS_GLANCED_AT: usize = 1000;
const POSITIONS_TRIED: usize = 12;

impl Iteration<'_, '_> {
    /// After recreate: finds every trip its depot and its truck, and lets late trucks pass work on. False if a trip
    /// is left without a truck, or the objective is sure to end above the `threshold`.
    #[inline]
    pub(super) fn settle(&mut self, threshold: Cost) -> bool {
        if self.solution.instance.is_uniform() {
            return true;
        }
        let (ceiling, mut index) = (self.ceiling(threshold), 0);
        while let Some(trip) =
            self.solution.changed_trip(index).filter(|_| self.solution.instance.problem.uses(Feature::Depots))
        {
            if self.solution.trip(trip).is(Flag::HasNewEnds) {
                self.solution.choose_ends(trip);
            }
            index += 1;
        }
        if !self.assign_changed() || self.prices.floor(&self.solution.totals) > ceiling {
            return false;
        }
        if self.solution.instance.problem.has_depot_hours()
            && self.solution.instance.problem.uses(Feature::Depots)
        {
            self.reload_late_days();
        }
        if self.solution.instance.problem.uses(Feature::Reloads) && !self.solution.is_draft() {
            self.relieve_late_days();
        }
        self.prices.objective(&self.solution.totals) <= ceiling
    }

    /// Chooses the depots of the changed days that are late anew. A trip that has grown may have put a later one past
    /// its depot's hours.
    #[inline(never)]
    fn reload_late_days(&mut self) {
        let mut index = 0;
        while let Some(mut trip) = self.solution.changed_trip(index).filter(|_| !self.is_spent()) {
            let is_late = self.solution.trip(trip).lateness > 0;
            while is_late && trip != 0 && !self.is_spent() && !self.solution.is_held(trip) {
                self.solution.choose_ends(trip);
                trip = self.solution.trip(trip).next;
            }
            index += 1;
        }
        self.solution.evaluate(Precision::Estimate);
    }

    /// Assigns the changed trips that have no truck, longest first, and leaves every day estimated.
    #[inline(never)]
    pub(super) fn assign_changed(&mut self) -> bool {
        loop {
            self.solution.evaluate(Precision::Estimate);
            let solution = &*self.solution;
            let changed = (0..).map_while(|index| solution.changed_trip(index));
            let loose = changed
                .filter(|&trip| solution.trip(trip).is_open() && !solution.trip(trip).is(Flag::Assigned));
            match loose.max_by_key(|&trip| solution.hours_of(trip)).filter(|_| !solution.is_draft()) {
                Some(trip) if self.is_spent() || !self.assign(trip) => return false,
                Some(_) => {}
                None => return true,
            }
        }
    }

    /// Gives a trip without a truck to the best, of its own class or of another that can load it.
    #[inline(never)]
    pub(crate) fn assign(&mut self, trip: u16) -> bool {
        let (own, fleet) = (self.solution.class_of(trip), self.solution.instance.fleet);
        let others = self.random.sample(fleet.classes, KINDS_CONSIDERED).filter(|&class| class != own);
        let mut best = self.best_assignment(&self.solution.candidate(trip, own), own, FORBIDDEN);
        for class in others.filter(|_| Feature::MixedFleet.is_built()) {
            let ceiling = best.map_or(FORBIDDEN, |best| best.cost);
            let driving = Cost::from(fleet.class(class).rate) * self.solution.trip(trip).distance;
            if driving < ceiling && self.can_load(trip, class) {
                best = self.best_assignment(&self.solution.candidate(trip, class), class, ceiling).or(best);
            }
        }
        best.map(|assignment| self.move_trip(trip, assignment)).is_some()
    }

    /// Gives a trip without a truck to the best of its own class, however much that costs: to a spare one if it
    /// `hires`, and else to one that is in use.
    pub(crate) fn assign_within_class(&mut self, trip: u16, hires: bool) -> bool {
        let class = self.solution.class_of(trip);
        let candidate = self.solution.candidate(trip, class);
        let best = match hires {
            true => self.best_spare_truck(&candidate, class, FORBIDDEN),
            false if self.solution.instance.problem.uses(Feature::Reloads) => {
                self.best_day(&candidate, class, FORBIDDEN)
            }
            false => None,
        };
        best.map(|assignment| self.move_trip(trip, assignment)).is_some()
    }

    /// Whether another class can take a trip as it is.
    #[inline]
    pub(super) fn can_load(&mut self, trip: u16, class: u16) -> bool {
        self.solution.overload_on(class, trip, &Demand::NONE) == Some(0)
            && self.solution.misplaced_stop(trip, class).is_none()
            && self.solution.fit_on(class, trip, &Demand::NONE) == Fit::Fits
    }

    /// Puts a trip into a day that it is not in, on that day's class.
    pub(super) fn move_trip(&mut self, trip: u16, assignment: Assignment) {
        self.solution.unassign(trip);
        self.solution.set_class(trip, self.solution.instance.fleet.class_of(assignment.kind));
        self.solution.assign(trip, assignment);
    }

    /// The best truck of a class for a candidate, in use or spare, that raises the objective by less than `ceiling`.
    #[inline(never)]
    pub(super) fn best_assignment(
        &mut self,
        candidate: &Candidate,
        class: u16,
        ceiling: Cost,
    ) -> Option<Assignment> {
        let reloads = self.solution.instance.problem.uses(Feature::Reloads);
        let in_use = if reloads { self.best_day(candidate, class, ceiling) } else { None };
        self.best_spare_truck(candidate, class, in_use.map_or(ceiling, |best| best.cost)).or(in_use)
    }

    fn best_spare_truck(
        &mut self,
        candidate: &Candidate,
        class: u16,
        mut ceiling: Cost,
    ) -> Option<Assignment> {
        let (kinds, least) =
            (self.solution.instance.fleet.kinds_of(class), self.driving_cost(candidate, class));
        let (mut best, mut tried) = (None, 0);
        let first = if self.solution.instance.kinds() > KINDS_CONSIDERED {
            self.random.below(kinds.clone().count())
        } else {
            0
        };
        for kind in kinds.clone().skip(first).chain(kinds.take(first)) {
            if tried < TUNING.trucks_considered
                && self.solution.spare(kind) > 0
                && !self.solution.is_frozen(kind)
                && least + self.solution.instance.problem.truck(kind).fixed_cost < ceiling
            {
                best = self.spare_truck(candidate, kind, ceiling).or(best);
                (ceiling, tried) = (best.map_or(ceiling, |best| best.cost), tried + 1);
            }
        }
        best
    }

    /// A day for a candidate alone, if the kind has a truck to spare and that costs less than `ceiling`.
    pub(super) fn spare_truck(
        &mut self,
        candidate: &Candidate,
        kind: u16,
        ceiling: Cost,
    ) -> Option<Assignment> {
        let day = DayEdit { kind, first: 0, without: 0, candidate: Some(candidate), after: 0 };
        (self.solution.spare(kind) > 0 && !self.solution.is_frozen(kind) && !self.passes_over_truck())
            .then(|| self.priced(&day, (0, 0)))
            .filter(|it| it.cost < ceiling)
    }

    /// An estimate knows no breaks, and would send a trip to the same truck for ever although the walk finds that late.
    #[cfg_attr(feature = "inlining", inline(always))]
    fn passes_over_truck(&mut self) -> bool {
        self.style.is_noisy && self.random.chance(self.style.blink_chance / 2)
    }

    /// What a candidate's driving costs. No day takes it for less.
    fn driving_cost(&self, candidate: &Candidate, class: u16) -> Cost {
        Cost::from(self.solution.instance.fleet.class(class).rate) * candidate.summary.distance
    }

    /// The best of the trucks that are in use.
    fn best_day(&mut self, candidate: &Candidate, class: u16, mut ceiling: Cost) -> Option<Assignment> {
        let least = self.driving_cost(candidate, class);
        let (own_day, mut best, mut tried) = (self.solution.day_of(candidate.trip), None, 0);
        let hours = i64::from(
            candidate.summary.time.busy
                + candidate.summary.depot.map_or(0, |it| self.solution.instance.problem.loading_time(it)),
        );
        let allows_extra_trip = self.solution.vacancies(class).0
            < i32::from(candidate.trip == 0 || self.solution.class_of(candidate.trip) != class);
        // Trucks that have just lost work are the likeliest to have room.
        let changed =
            (0..TRIPS_GLANCED_AT).take_while(|&index| self.solution.changed_trip(index).is_some()).count();
        let others = self.random.rotation(self.solution.totals.highest_trip.into(), TRIPS_GLANCED_AT);
        for turn in (0..changed).chain(others.map(|index| changed + index)) {
            let solution = &*self.solution;
            let day = if turn < changed { solution.changed_trip(turn)? } else { (turn - changed + 1) as u16 };
            let slot = solution.trip(day);
            if !slot.begins_day()
                || day == own_day
                || solution.is_frozen(slot.kind)
                || solution.class_of(day) != class
                || (turn >= changed && slot.is(Flag::Saved))
            {
                continue;
            }
            let (trips, spare) = solution.workload(day);
            let overtime = hours - spare - i64::from(slot.lateness);
            let is_full = trips >= solution.truck(day).max_trips && !allows_extra_trip;
            self.solution.effort += 1;
            if is_full || (overtime > 0 && least + self.prices.lateness.of(overtime) >= ceiling) {
                continue;
            }
            best = self.best_position(candidate, (day, 0), ceiling).or(best);
            (ceiling, tried) = (best.map_or(ceiling, |best| best.cost), tried + 1);
            let is_hurried = self.solution.effort > ITERATION_EFFORT / 2;
            if ceiling <= least || tried >= if is_hurried { 2 } else { TUNING.trucks_considered } {
                break;
            }
        }
        best
    }

    /// The best position for a candidate in a day, which may be `without` one of its trips, at less than `ceiling`.
    #[inline]
    pub(super) fn best_position(
        &mut self,
        candidate: &Candidate,
        (first, without): (u16, u16),
        mut ceiling: Cost,
    ) -> Option<Assignment> {
        let (present, problem, mut best) =
            (self.solution.present(first), &self.solution.instance.problem, None);
        let order_matters =
            problem.has_windows() || problem.uses(Feature::Depots) || problem.uses(Feature::Drivers);
        let mut positions = heapless::Vec::<u16, POSITIONS_TRIED>::new();
        let front = (!self.solution.trip(first).is(Flag::UnderWay)).then_some(0);
        for after in front.into_iter().chain(self.solution.trips_from(first).filter(|&trip| trip != without))
        {
            if !order_matters || positions.is_full() {
                positions.clear();
            }
            let _ = positions.push(after);
        }
        for &after in positions.iter().rev() {
            let assignment = self.priced(
                &DayEdit { without, candidate: Some(candidate), after, ..self.solution.day(first) },
                present,
            );
            if assignment.cost < ceiling && !self.passes_over_truck() {
                (best, ceiling) = (Some(assignment), assignment.cost);
            }
        }
        best
    }

    /// By how much a day raises the objective over one with this cost and lateness.
    #[inline]
    fn priced(&mut self, edit: &DayEdit, (cost, lateness): (Cost, i32)) -> Assignment {
        let (day, is_exact) = self.solution.estimate(edit);
        let later = if is_exact || edit.without != 0 { day.lateness } else { day.lateness.max(lateness) };
        let penalty = self.prices.lateness.of((later - lateness).into());
        Assignment {
            cost: day.cost - cost + penalty,
            penalty,
            kind: edit.kind,
            day: edit.first,
            after: edit.after,
        }
    }

    /// By how much the objective rises if a trip leaves its day.
    #[inline]
    pub(super) fn rise_without(&mut self, trip: u16) -> Cost {
        let first = self.solution.day_of(trip);
        self.priced(&DayEdit { without: trip, ..self.solution.day(first) }, self.solution.present(first)).cost
    }

    /// About what it costs a class, beyond the trip itself, to make its last trip once it has so many `more`.
    #[inline]
    pub(super) fn vacancy_cost(&self, class: u16, more: i32) -> Cost {
        let (solution, instance) = (&*self.solution, &self.solution.instance);
        let (paid_for, possible) = solution.vacancies(class);
        if more <= if solution.is_draft() { possible } else { paid_for } {
            return 0;
        }
        let extra_trip = match instance.problem.uses(Feature::Reloads) {
            true => self.prices.lateness.of(instance.fleet.trip_time.into()),
            false => FORBIDDEN,
        };
        let spare =
            instance.fleet.kinds_of(class).filter(|&kind| more <= possible && solution.spare(kind) > 0);
        spare
            .take(KINDS_CONSIDERED)
            .map(|kind| instance.problem.truck(kind).fixed_cost)
            .fold(extra_trip, Cost::min)
    }

    /// About what the fleet costs more if a trip moves to a class.
    #[inline]
    pub(super) fn fleet_cost_of_move(&self, trip: u16, class: u16) -> Cost {
        let (slot, own) = (self.solution.trip(trip), self.solution.class_of(trip));
        if class == own {
            return 0;
        }
        let frees_truck = slot.begins_day() && slot.next == 0;
        let saved = if frees_truck {
            self.solution.truck(trip).fixed_cost
        } else {
            self.vacancy_cost(own, 0).min(FORBIDDEN / 4)
        };
        self.vacancy_cost(class, 1) - saved
    }

    /// The same with what the trip itself costs more there.
    #[inline]
    pub(super) fn cost_of_move(&self, trip: u16, class: u16) -> Cost {
        let (solution, slot) = (&*self.solution, self.solution.trip(trip));
        let cost = |kind: u16, distance: i64| {
            Cost::from(solution.instance.fleet.class(kind).rate) * distance
                + solution.time_cost(kind, slot.time.busy, slot.depot(), solution.is_draft())
        };
        let (problem, mut distance) = (&solution.instance.problem, slot.distance);
        if problem.uses(Feature::Depots)
            && (problem.truck(class).max_trips == 1
                || problem.truck(class).terminals() != solution.truck(trip).terminals())
        {
            let (depot, destination) =
                solution.likely_ends(problem.truck(class), (slot.first, slot.last), Freight::default(), None);
            let ends = problem.travel.distance(problem.terms.depot(depot).place, slot.first)
                + problem.travel.distance(slot.last, destination);
            distance += i64::from(ends - solution.stop(slot.first).behind - solution.stop(slot.last).ahead);
        }
        cost(class, distance) - cost(slot.kind, slot.distance) + self.fleet_cost_of_move(trip, class)
    }

    /// Notes each changed trip in the archive for every class that can load it. A draft leans to the class with the
    /// lowest rent, but a fleet has others too.
    #[inline(never)]
    pub(super) fn note_on_other_classes(&mut self) {
        let mut index = 0;
        while let Some(trip) = self.solution.changed_trip(index).filter(|_| !self.is_spent()) {
            index += 1;
            let classes = if self.solution.trip(trip).length > 0 { KINDS_CONSIDERED } else { 0 };
            for class in self.random.sample(self.solution.instance.fleet.classes, classes) {
                if self.can_load(trip, class) {
                    let candidate = self.solution.candidate(trip, class);
                    if self.solution.least_lateness(class, &candidate.summary) == 0 {
                        partition::note(
                            self.archive,
                            self.solution,
                            &candidate,
                            self.solution.stops_of(trip),
                            class,
                        );
                    }
                }
            }
        }
    }

    /// Loads a trip for a class that is drawn by chance, whether or not it fits. If that class has no room, one of
    /// its trips comes over in exchange.
    pub(super) fn change_class(&mut self, trip: u16) {
        let (own, partner) = (self.solution.class_of(trip), self.random_trip());
        let mut class = self.random.pick(self.solution.instance.fleet.classes);
        if self.solution.vacancies(class).1 <= 0 || !self.random.chance(TUNING.usually) {
            if partner == 0
                || self.solution.trip(partner).is(Flag::UnderWay)
                || self.solution.is_held(partner)
            {
                return;
            }
            class = self.solution.class_of(partner);
            self.solution.set_class(partner, own);
        }
        self.solution.set_class(trip, class);
    }

    /// Leaves a truck's trips to the others, or to a spare one.
    pub(super) fn dismiss(&mut self, first: u16) {
        let mut trip = first;
        while trip != 0 && !self.is_spent() {
            let slot = *self.solution.trip(trip);
            if !slot.is(Flag::UnderWay) && !self.solution.is_locked(trip) {
                self.solution.unassign(trip);
            }
            trip = slot.next;
        }
    }
}
