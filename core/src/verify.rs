//! A plain reading of the rules. It shares no logic with the search: it only follows a plan and adds up.

use core::fmt;

use crate::model::{
    Cost, Depot, Entry, FULL, Feature, Line, MAX_COMPARTMENTS, MAX_LINES, MAX_PRODUCTS, NEVER, NO_ROAD,
    Problem, Quantity, Station, Truck,
};
use crate::support::slices::Access;

/// A rule that a plan can break.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Rule {
    /// The entries come in the order that [`Entry`] gives, and name things that exist.
    Form,
    /// Each station that is due is served or unserved exactly once, and no other is. Of a split order that is served,
    /// only some parts need a stop.
    EachStationOnce,
    /// A truck exists and has one route; one on the road has a route.
    Fleet,
    /// A truck keeps to its number of trips, and a trip has a stop but not too many.
    TripsAndStops,
    /// Every leg has a road.
    Road,
    /// The truck may enter the station, and no pin or lock keeps that for another.
    Access,
    /// The stated times are the true ones, and no trip leaves before it is loaded.
    Timetable,
    /// Service starts within the window.
    Window,
    /// The day keeps within the shift and the working time.
    Shift,
    /// A station gets what it ordered.
    Order,
    /// A compartment carries one product that it may, and no more than fits or is on board.
    Compartment,
    /// Without a meter, all that a compartment holds goes to one tank.
    Meter,
    /// A compartment that is not empty is full enough.
    MinFill,
    /// A trip keeps within the truck's capacity and payload.
    Load,
    /// Incompatible products do not share a trip.
    Incompatible,
    /// A break is taken while the driver is free, and comes before the driving or the work since the last is too long.
    Break,
    /// The day's driving keeps within its limit.
    Driving,
    /// A trip is loaded where its truck may load, with what that depot has, and while it is open.
    Depot,
    /// A truck on the road keeps its next stop.
    NextStop,
    /// An order in parts is served whole or not at all, and each of its visits brings some of it.
    Parts,
    /// No more is lifted at a depot than its allocation.
    Allocation,
}

/// The first broken rule in a plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Violation {
    /// Which rule.
    pub rule: Rule,
    /// How many entries had been read when it showed.
    pub position: usize,
}

impl fmt::Display for Violation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "the rule {:?} is broken at entry {}", self.rule, self.position)
    }
}

impl core::error::Error for Violation {}

/// Checks a plan against every rule, and returns its cost. `seen` is scratch, one for each place.
pub fn verify(problem: &Problem, plan: &[Entry], seen: &mut [bool]) -> Result<Cost, Violation> {
    seen.fill(false);
    let has_bound_trucks = problem.trucks.iter().any(|truck| truck.keeps_next_stop);
    let mut reader = Reader { problem, plan, position: 0, seen: Some(seen), has_bound_trucks };
    reader.plan().map_err(|rule| Violation { rule, position: reader.position })
}

/// Whether one route, with its `Route` entry, keeps every rule that does not depend on the others.
#[inline(never)]
pub(crate) fn holds_alone(problem: &Problem, plan: &[Entry]) -> bool {
    let Some(&Entry::Route { kind, .. }) = plan.first() else { return false };
    let mut reader = Reader { problem, plan, position: 1, seen: None, has_bound_trucks: true };
    problem.trucks.get(usize::from(kind)).is_some_and(|truck| reader.route(truck).is_ok())
}

fn require(holds: bool, rule: Rule) -> Result<(), Rule> {
    if holds { Ok(()) } else { Err(rule) }
}

struct Reader<'a> {
    problem: &'a Problem<'a>,
    plan: &'a [Entry],
    position: usize,
    /// `None` while one route is read by itself.
    seen: Option<&'a mut [bool]>,
    has_bound_trucks: bool,
}

struct Day<'a> {
    truck: &'a Truck,
    clock: i64,
    distance: i64,
    stops: usize,
    place: u16,
    began: i64,
    driving: i64,
    /// The driving since the last break, and the most that it has been after any leg.
    spell: i64,
    longest_spell: i64,
    /// When the last break ended or else the day began, and the longest work before any break.
    rested: i64,
    longest_work: i64,
    premiums: Cost,
}

impl Day<'_> {
    fn is_at(&self, stated: i32) -> Result<(), Rule> {
        // Where nothing ends, a day can outlast the clock, which then stands still.
        let is_past_time = self.clock > NEVER.into() && stated > NEVER;
        require(self.clock == stated.into() || is_past_time, Rule::Timetable)
    }

    fn rest(&mut self, (start, end): Pause) -> Result<(), Rule> {
        let least_end = start + i64::from(self.truck.break_time);
        require(start >= self.clock && end.is_none_or(|end| end >= least_end), Rule::Break)?;
        self.longest_work = self.longest_work.max(start - self.rested);
        (self.clock, self.spell) = (end.unwrap_or(least_end), 0);
        self.rested = self.clock;
        Ok(())
    }
}

/// When a break begins, and when it ends if that is stated.
type Pause = (i64, Option<i64>);

/// What a trip has drawn from one compartment.
#[derive(Clone, Copy, Default)]
struct Drawn {
    quantity: i64,
    product: u8,
    /// The station, and the line of its order.
    tank: (u16, usize),
}

impl Reader<'_> {
    fn peek(&self) -> Option<Entry> {
        self.plan.get(self.position).copied()
    }

    fn plan(&mut self) -> Result<Cost, Rule> {
        require(self.problem.has_sound_bans(), Rule::Access)?;
        let (mut cost, mut previous, mut on_the_road) = (0, None, 0);
        while let Some(Entry::Route { kind, number }) = self.peek() {
            self.position += 1;
            let truck = self.problem.trucks.get(usize::from(kind)).ok_or(Rule::Fleet)?;
            require((1..=truck.count).contains(&number) && previous < Some((kind, number)), Rule::Fleet)?;
            previous = Some((kind, number));
            on_the_road += usize::from(truck.start.is_some());
            cost += self.route(truck)?;
        }
        self.split_orders()?;
        self.allocations()?;
        while let Some(Entry::Unserved { station, .. }) = self.peek() {
            self.position += 1;
            require(
                self.problem.places.get(usize::from(station)).ok_or(Rule::Form)?.is_due(),
                Rule::EachStationOnce,
            )?;
            require(!self.problem.parts(station).are_several() || !self.is_seen(station), Rule::Parts)?;
            self.see(station)?;
        }
        require(self.peek().is_none(), Rule::Form)?;
        require(
            self.problem.trucks.iter().filter(|truck| truck.start.is_some()).count() == on_the_road,
            Rule::Fleet,
        )?;
        require(self.problem.due().all(|station| self.is_seen(station)), Rule::EachStationOnce)?;
        Ok(cost)
    }

    /// Adds up what the routes, which have been read, lift at each depot.
    fn allocations(&self) -> Result<(), Rule> {
        let problem = self.problem;
        for number in (0..problem.terms.depot_count).filter(|_| problem.uses(Feature::Racks)) {
            let (mut lifted, mut here) = ([0i64; MAX_PRODUCTS], None);
            for entry in self.plan.iter().take(self.position) {
                match *entry {
                    Entry::Route { kind, .. } => here = problem.truck(kind).start.is_none().then_some(0),
                    Entry::Return { .. } => here = Some(0),
                    Entry::Load { depot } => here = Some(depot),
                    Entry::Drop { product, quantity, .. } if here == Some(number) => {
                        lifted.edit(usize::from(product), |sum| *sum += i64::from(quantity))
                    }
                    _ => {}
                }
            }
            for (product, lifted) in lifted.into_iter().enumerate() {
                require(
                    problem.terminal(number).allocation(product).is_none_or(|most| lifted <= most.into()),
                    Rule::Allocation,
                )?;
            }
        }
        Ok(())
    }

    fn is_seen(&self, station: u16) -> bool {
        self.seen.as_ref().is_some_and(|seen| seen.get(usize::from(station)) == Some(&true))
    }

    fn see(&mut self, station: u16) -> Result<(), Rule> {
        require(usize::from(station) < self.problem.places.len(), Rule::Form)?;
        require(self.problem.is_due(station) && !self.is_seen(station), Rule::EachStationOnce)?;
        self.mark_seen(station)
    }

    fn mark_seen(&mut self, station: u16) -> Result<(), Rule> {
        let Some(seen) = &mut self.seen else { return Ok(()) };
        seen.get_mut(usize::from(station)).map(|seen| *seen = true).ok_or(Rule::Form)
    }

    /// Adds up the visits of each split order, once the routes have been read. All its parts then count as seen.
    fn split_orders(&mut self) -> Result<(), Rule> {
        let (problem, routes, routes_end) =
            (self.problem, self.plan.get(..self.position).unwrap_or_default(), self.position);
        for (position, entry) in routes.iter().enumerate().filter(|_| problem.uses(Feature::Split)) {
            let Some(station) = stop_at(entry) else { continue };
            let mut visits = problem.parts(station).filter(|&part| self.is_seen(part));
            if !problem.parts(station).are_several() || visits.next() != Some(station) {
                continue;
            }
            let (order, count, mut received) =
                (problem.whole_order(station), 1 + visits.count(), [0; MAX_LINES]);
            let is_visit = |&at: &usize| {
                routes.get(at).and_then(stop_at).is_some_and(|it| problem.parts(station).contains(it))
            };
            for at in (position..routes_end).chain(0..position).filter(is_visit).take(count) {
                self.position = at + 1;
                self.take_break();
                let before = received;
                while let Some((_, line, quantity)) = self.next_drop(&order)? {
                    received.edit(line.index, |sum| *sum += i64::from(quantity));
                }
                require(count == 1 || received != before, Rule::Parts)?;
            }
            require(is_met(&order, &received), Rule::Order)?;
        }
        for order in problem.orders().filter(|_| problem.uses(Feature::Split)) {
            if problem.parts(order).any(|part| self.is_seen(part)) {
                problem.parts(order).try_for_each(|part| self.mark_seen(part))?;
            }
        }
        self.position = routes_end;
        Ok(())
    }

    /// Returns its cost.
    fn route(&mut self, truck: &Truck) -> Result<Cost, Rule> {
        let (clock, place) = (truck.shift_start.into(), truck.start.unwrap_or(self.problem.home(truck)));
        let (spell, mut trips) = (truck.driven.into(), 0);
        let mut day = Day {
            truck,
            clock,
            place,
            began: clock,
            spell,
            distance: 0,
            stops: 0,
            driving: 0,
            longest_spell: 0,
            rested: clock - i64::from(truck.worked),
            longest_work: 0,
            premiums: 0,
        };
        while self.next_depot()?.is_some() {
            self.trip(&mut day, trips == 0)?;
            trips += 1;
        }
        require((1..=u32::from(truck.max_trips)).contains(&trips), Rule::TripsAndStops)?;
        // Driving straight home is always allowed.
        let keeps = |time: i64, limit: i32| limit == NEVER || time <= limit.into() || day.stops == 0;
        let worked = day.clock - day.began;
        require(keeps(day.clock, truck.shift_end) && keeps(worked, truck.max_time), Rule::Shift)?;
        require(keeps(day.driving, truck.max_driving), Rule::Driving)?;
        require(keeps(day.longest_spell, truck.break_after), Rule::Break)?;
        let longest_work = day.longest_work.max(day.clock - day.rested);
        require(!Feature::Drivers.is_built() || keeps(longest_work, truck.break_after_work), Rule::Break)?;
        let wages = truck.wages(worked.min(NEVER.into()) as i32);
        Ok(truck.fixed_cost + i64::from(truck.rate) * day.distance + wages + day.premiums)
    }

    /// The depot of the trip that begins here, if one does.
    fn next_depot(&self) -> Result<Option<u8>, Rule> {
        Ok(match self.peek() {
            Some(Entry::Load { depot }) if depot >= self.problem.terms.depot_count => return Err(Rule::Form),
            Some(Entry::Load { depot }) => Some(depot),
            Some(Entry::Break { .. } | Entry::Departure { .. }) => Some(0),
            _ => None,
        })
    }

    fn take_break(&mut self) -> Option<Pause> {
        let Some(Entry::Break { start }) = self.peek() else { return None };
        self.position += 1;
        let end = if let Some(Entry::Resume { time }) = self.peek() { Some(time.into()) } else { None };
        self.position += usize::from(end.is_some());
        Some((start.into(), end))
    }

    fn trip(&mut self, day: &mut Day, is_first: bool) -> Result<(), Rule> {
        let (truck, mut drawn) = (day.truck, [Drawn::default(); MAX_COMPARTMENTS]);
        let (depot, mut stops) = (self.set_out(day, is_first)?, 0);
        while let Some(Entry::Stop { station, arrival }) = self.peek() {
            self.position += 1;
            self.see(station)?;
            let is_bound = |truck: &Truck| truck.keeps_next_stop && truck.start == Some(station);
            let is_next = is_bound(truck) && is_first && stops == 0;
            require(
                is_next || !self.has_bound_trucks || !self.problem.trucks.iter().any(is_bound),
                Rule::NextStop,
            )?;
            self.drive(day, station)?;
            day.is_at(arrival)?;
            self.call(day, station, &mut drawn)?;
            stops += 1;
        }
        let Some(Entry::Return { time }) = self.peek() else { return Err(Rule::Form) };
        self.position += 1;
        self.drive(day, self.problem.terms.depot(self.next_depot()?.unwrap_or(truck.home)).place)?;
        day.is_at(time)?;
        require(stops <= truck.max_stops.into() && (stops > 0 || depot.is_none()), Rule::TripsAndStops)?;
        day.stops += stops;
        let Some(depot) = depot else { return cargo_on_board(truck, &drawn) };
        let is_stocked = |load: &Drawn| load.quantity == 0 || depot.stock >> load.product & 1 == 1;
        require(drawn.iter().all(is_stocked), Rule::Depot)?;
        for product in (0..MAX_PRODUCTS).filter(|_| self.problem.uses(Feature::Racks)) {
            let loads = drawn.iter().filter(|load| usize::from(load.product) == product);
            let lifted = loads.map(|load| load.quantity).sum::<i64>().min(Quantity::MAX.into());
            day.premiums += self.problem.station(depot.place).rack(product).cost_of(lifted as Quantity);
        }
        self.cargo(truck, &drawn)
    }

    /// Brings the day to a trip's departure, and returns its depot unless it is under way.
    fn set_out(&mut self, day: &mut Day, is_first: bool) -> Result<Option<Depot>, Rule> {
        let (number, is_under_way) = (self.next_depot()?.unwrap_or(0), is_first && day.truck.start.is_some());
        let depot = (!is_under_way).then(|| self.problem.terms.depot(number));
        self.position += usize::from(!is_under_way && matches!(self.peek(), Some(Entry::Load { .. })));
        let rest = self.take_break();
        let Some(Entry::Departure { time }) = self.peek() else { return Err(Rule::Form) };
        self.position += 1;
        require(is_under_way || day.truck.terminals() >> number & 1 == 1, Rule::Depot)?;
        let loading = i64::from(depot.map_or(0, |depot| depot.loading));
        if let Some(depot) = depot.filter(|_| is_first) {
            // It leaves home just in time.
            let drive = i64::from(self.problem.travel.duration(day.place, depot.place));
            day.began = day.clock.max(rest.map_or(i64::from(time) - loading, |(start, _)| start) - drive);
            (day.clock, day.rested) = (day.began, day.began);
            self.drive(day, depot.place)?;
        }
        rest.map_or(Ok(()), |pause| day.rest(pause))?;
        require(i64::from(time) >= day.clock + loading || time == i32::MAX, Rule::Timetable)?;
        if let Some(depot) = depot.filter(|_| self.problem.uses(Feature::Windows)) {
            let (begins, mut windows) =
                (i64::from(time) - loading, self.problem.station(depot.place).windows());
            require(
                windows
                    .any(|(open, close)| begins >= open.into() && (begins <= close.into() || close == NEVER)),
                Rule::Depot,
            )?;
        }
        day.clock = time.into();
        Ok(depot)
    }

    fn call(&mut self, day: &mut Day, station: u16, drawn: &mut [Drawn]) -> Result<(), Rule> {
        let (truck, place, mut rest) = (day.truck, self.problem.station(station), self.take_break());
        require(self.problem.admits(station, truck), Rule::Access)?;
        if let Some(pause) = rest.take_if(|(start, _)| *start <= day.clock) {
            day.rest(pause)?;
        }
        let window = place.windows().find(|&(_, close)| day.clock <= close.into() || close == NEVER);
        day.clock = day.clock.max(window.ok_or(Rule::Window)?.0.into());
        let pumped = self.drops(truck, station, drawn)? * truck.pump_time as u64;
        let pumping =
            (pumped + truck.pump_quantity as u64 - 1).checked_div(truck.pump_quantity as u64).unwrap_or(0);
        day.clock += i64::from(place.service) + pumping.min(NEVER as u64) as i64;
        rest.map_or(Ok(()), |pause| day.rest(pause))
    }

    fn drive(&self, day: &mut Day, to: u16) -> Result<(), Rule> {
        let (distance, time) = (
            self.problem.travel.distance(day.place, to),
            i64::from(self.problem.travel.duration(day.place, to)),
        );
        require(distance != NO_ROAD, Rule::Road)?;
        (day.place, day.distance, day.clock) = (to, day.distance + i64::from(distance), day.clock + time);
        (day.driving, day.spell) = (day.driving + time, day.spell + time);
        if time > 0 {
            day.longest_spell = day.longest_spell.max(day.spell);
        }
        Ok(())
    }

    /// The compartment, the line of the order and the quantity of the drop that comes next, if one does.
    fn next_drop(&mut self, order: &Station) -> Result<Option<(u8, Line, Quantity)>, Rule> {
        let Some(first @ (Entry::Tank { .. } | Entry::Drop { .. })) = self.peek() else { return Ok(None) };
        let tank = if let Entry::Tank { tank } = first { Some(tank.into()) } else { None };
        self.position += usize::from(tank.is_some());
        let Some(Entry::Drop { compartment, product, quantity }) = self.peek() else {
            return Err(Rule::Form);
        };
        self.position += 1;
        require(quantity > 0 && usize::from(product) < MAX_PRODUCTS, Rule::Form)?;
        let line = order.lines().filter(|line| line.product == product.into()).nth(tank.unwrap_or(0));
        Ok(Some((compartment, line.ok_or(Rule::Order)?, quantity)))
    }

    /// Returns the quantity delivered.
    fn drops(&mut self, truck: &Truck, station: u16, drawn: &mut [Drawn]) -> Result<u64, Rule> {
        let (order, mut received) = (self.problem.whole_order(station), [0i64; MAX_LINES]);
        while let Some((compartment, line, quantity)) = self.next_drop(&order)? {
            require(compartment < truck.tank_count, Rule::Form)?;
            let (so_far, product, tank) =
                (drawn.at(usize::from(compartment)), line.product as u8, (station, line.index));
            require(so_far.quantity == 0 || so_far.product == product, Rule::Compartment)?;
            received.edit(line.index, |sum| *sum += i64::from(quantity));
            require(so_far.quantity == 0 || so_far.tank == tank || truck.metered, Rule::Meter)?;
            drawn.put(
                usize::from(compartment),
                Drawn { quantity: so_far.quantity + i64::from(quantity), product, tank },
            );
        }
        require(self.problem.parts(station).are_several() || is_met(&order, &received), Rule::Order)?;
        Ok(received.iter().sum::<i64>() as u64)
    }

    fn cargo(&self, truck: &Truck, drawn: &[Drawn]) -> Result<(), Rule> {
        let (terms, mut quantity, mut weight, mut carried) = (self.problem.terms, 0, 0, 0u16);
        for (tank, load) in truck.compartments().iter().zip(drawn).filter(|(_, load)| load.quantity > 0) {
            let capacity = i64::from(tank.capacity);
            require(tank.products >> load.product & 1 == 1 && load.quantity <= capacity, Rule::Compartment)?;
            require(load.quantity * i64::from(FULL) >= capacity * i64::from(truck.min_fill), Rule::MinFill)?;
            require(terms.clashes.at(usize::from(load.product)) & carried == 0, Rule::Incompatible)?;
            carried |= 1 << load.product;
            quantity += load.quantity;
            weight += load.quantity * i64::from(terms.densities.at(usize::from(load.product)));
        }
        require(quantity <= truck.capacity.into() && weight <= truck.payload, Rule::Load)
    }
}

fn stop_at(entry: &Entry) -> Option<u16> {
    if let Entry::Stop { station, .. } = *entry { Some(station) } else { None }
}

fn is_met(order: &Station, received: &[i64; MAX_LINES]) -> bool {
    let is_within = |line: Line| (line.least.into()..=line.most.into()).contains(&received.at(line.index));
    let (total, most) = (received.iter().sum::<i64>(), order.lines().map(|line| i64::from(line.most)));
    order.ordered_lines().all(is_within) && (!order.is_optional || 10 * total >= most.sum())
}

fn cargo_on_board(truck: &Truck, drawn: &[Drawn]) -> Result<(), Rule> {
    for (tank, load) in truck.compartments().iter().zip(drawn).filter(|(_, load)| load.quantity > 0) {
        require(tank.held_product == load.product && load.quantity <= tank.held.into(), Rule::Compartment)?;
        require(truck.metered || load.quantity == tank.held.into(), Rule::Meter)?;
    }
    Ok(())
}

/// The fields that are checked here, or limit nothing. A new one fails to compile until it is one of them.
const _: fn(&Truck, &Station) = |truck, station| {
    let Truck {
        tanks: _,
        tank_count: _,
        count: _,
        capacity: _,
        payload: _,
        metered: _,
        min_fill: _,
        max_stops: _,
        max_trips: _,
        shift_start: _,
        shift_end: _,
        max_time: _,
        pump_quantity: _,
        pump_time: _,
        fixed_cost: _,
        rate: _,
        access_class: _,
        start: _,
        break_after: _,
        break_time: _,
        break_after_work: _,
        worked: _,
        vehicle: _,
        max_driving: _,
        driven: _,
        wage: _,
        overtime_after: _,
        overtime_wage: _,
        home: _,
        loads_at: _,
        keeps_next_stop: _,
        past: _,
    } = truck;
    let Station {
        total: _,
        claims: _,
        keeper: _,
        wanted: _,
        open: _,
        close: _,
        service: _,
        priority: _,
        usual_kind: _,
        value: _,
        has_racks: _,
        ranges: _,
        line_products: _,
        gaps: _,
        line_count: _,
        gap_count: _,
        lead: _,
        is_optional: _,
        is_further_part: _,
        visit: _,
        mark: _,
        malformed: _,
    } = station;
};
