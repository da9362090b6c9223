//! A plain reading of the rules. It shares no logic with the search: it only follows a plan and adds up.

use core::fmt;

use crate::model::Entry;
use crate::model::{Cost, DEPOT, FULL, MAX_COMPARTMENTS, MAX_PRODUCTS, NEVER, NO_ROAD, Problem, Truck};
use crate::slices::Access;

/// A rule that a plan can break.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Rule {
    /// The entries come in the order that [`Entry`] gives, and name things that exist.
    Form,
    /// Each station that is due is served or unserved exactly once, and no other is.
    EachStationOnce,
    /// A truck exists and has one route; one on the road has a route.
    Fleet,
    /// A truck keeps to its number of trips, and a trip has a stop but not too many.
    TripsAndStops,
    /// Every leg has a road.
    Road,
    /// The truck may enter the station.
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
    /// Without a meter, all that a compartment holds goes to one station.
    Meter,
    /// A compartment that is not empty is full enough.
    MinFill,
    /// A trip keeps within the truck's capacity and payload.
    Load,
    /// Incompatible products do not share a trip.
    Incompatible,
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
    let mut reader = Reader { problem, plan, position: 0, seen };
    reader.plan().map_err(|rule| Violation { rule, position: reader.position })
}

fn require(holds: bool, rule: Rule) -> Result<(), Rule> {
    if holds { Ok(()) } else { Err(rule) }
}

struct Reader<'a> {
    problem: &'a Problem<'a>,
    plan: &'a [Entry],
    position: usize,
    seen: &'a mut [bool],
}

struct Day<'a> {
    truck: &'a Truck,
    clock: i64,
    distance: i64,
    stops: usize,
}

/// What a trip has drawn from one compartment.
#[derive(Clone, Copy, Default)]
struct Drawn {
    quantity: i64,
    product: u8,
    station: u16,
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
            cost += truck.fixed_cost + i64::from(truck.rate) * self.route(truck)?;
        }
        while let Some(Entry::Unserved { station, .. }) = self.peek() {
            self.position += 1;
            self.see(station)?;
        }
        require(self.peek().is_none(), Rule::Form)?;
        require(
            self.problem.trucks.iter().filter(|truck| truck.start.is_some()).count() == on_the_road,
            Rule::Fleet,
        )?;
        require(
            self.problem.due().all(|station| self.seen.get(usize::from(station)) == Some(&true)),
            Rule::EachStationOnce,
        )?;
        Ok(cost)
    }

    fn see(&mut self, station: u16) -> Result<(), Rule> {
        let is_due = self.problem.places.get(usize::from(station)).ok_or(Rule::Form)?.is_due();
        let seen = self.seen.get_mut(usize::from(station)).ok_or(Rule::Form)?;
        require(is_due && !core::mem::replace(seen, true), Rule::EachStationOnce)
    }

    /// Returns its distance.
    fn route(&mut self, truck: &Truck) -> Result<i64, Rule> {
        let mut day = Day { truck, clock: truck.shift_start.into(), distance: 0, stops: 0 };
        let (mut trips, mut began) = (0, day.clock);
        while let Some(Entry::Departure { time }) = self.peek() {
            self.position += 1;
            let start = truck.start.filter(|_| trips == 0);
            let loading = if start.is_some() { 0 } else { self.problem.terms.loading.into() };
            require(i64::from(time) >= day.clock + loading, Rule::Timetable)?;
            if trips == 0 && start.is_none() {
                began = i64::from(time) - loading;
            }
            (day.clock, trips) = (time.into(), trips + 1);
            self.trip(&mut day, start)?;
        }
        require((1..=u32::from(truck.max_trips)).contains(&trips), Rule::TripsAndStops)?;
        let is_in_time = |moment: i64, limit: i32| limit == NEVER || moment <= limit.into();
        let keeps_hours =
            is_in_time(day.clock, truck.shift_end) && is_in_time(day.clock - began, truck.max_time);
        require(keeps_hours || day.stops == 0, Rule::Shift)?;
        Ok(day.distance)
    }

    fn trip(&mut self, day: &mut Day, start: Option<u16>) -> Result<(), Rule> {
        let (truck, mut drawn) = (day.truck, [Drawn::default(); MAX_COMPARTMENTS]);
        let (mut here, mut stops) = (start.unwrap_or(DEPOT), 0);
        while let Some(Entry::Stop { station, arrival }) = self.peek() {
            self.position += 1;
            self.see(station)?;
            self.drive(day, here, station, arrival)?;
            let place = self.problem.station(station);
            require(self.problem.admits(station, truck), Rule::Access)?;
            day.clock = day.clock.max(place.open.into());
            require(day.clock <= place.close.into() || place.close == NEVER, Rule::Window)?;
            let pumped = self.drops(truck, station, &mut drawn)? * truck.pump_time as u64;
            let pumping = (pumped + truck.pump_quantity as u64 - 1)
                .checked_div(truck.pump_quantity as u64)
                .unwrap_or(0);
            day.clock += i64::from(place.service) + pumping.min(NEVER as u64) as i64;
            (here, stops) = (station, stops + 1);
        }
        let Some(Entry::Return { time }) = self.peek() else { return Err(Rule::Form) };
        self.position += 1;
        self.drive(day, here, DEPOT, time)?;
        require(stops <= truck.max_stops.into() && (stops > 0 || start.is_some()), Rule::TripsAndStops)?;
        day.stops += stops;
        if start.is_some() { cargo_on_board(truck, &drawn) } else { self.cargo(truck, &drawn) }
    }

    fn drive(&self, day: &mut Day, from: u16, to: u16, stated_arrival: i32) -> Result<(), Rule> {
        let distance = self.problem.travel.distance(from, to);
        require(distance != NO_ROAD, Rule::Road)?;
        day.distance += i64::from(distance);
        day.clock += i64::from(self.problem.travel.duration(from, to));
        // Where nothing ends, a day can outlast the clock, which then stands still.
        let is_past_time = day.clock > NEVER.into() && stated_arrival > NEVER;
        require(day.clock == stated_arrival.into() || is_past_time, Rule::Timetable)
    }

    /// Returns the quantity delivered.
    fn drops(&mut self, truck: &Truck, station: u16, drawn: &mut [Drawn]) -> Result<u64, Rule> {
        let mut received = [0i64; MAX_PRODUCTS];
        while let Some(Entry::Drop { compartment, product, quantity }) = self.peek() {
            self.position += 1;
            require(quantity > 0 && compartment < truck.tank_count, Rule::Form)?;
            *received.get_mut(usize::from(product)).ok_or(Rule::Form)? += i64::from(quantity);
            let so_far = drawn.at(usize::from(compartment));
            require(so_far.quantity == 0 || so_far.product == product, Rule::Compartment)?;
            require(so_far.quantity == 0 || so_far.station == station || truck.metered, Rule::Meter)?;
            drawn.put(
                usize::from(compartment),
                Drawn { quantity: so_far.quantity + i64::from(quantity), product, station },
            );
        }
        let order = self.problem.station(station);
        let ranges = order.least.iter().zip(&order.most);
        require(
            received
                .iter()
                .zip(ranges)
                .all(|(got, (&least, &most))| (least.into()..=most.into()).contains(got)),
            Rule::Order,
        )?;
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

fn cargo_on_board(truck: &Truck, drawn: &[Drawn]) -> Result<(), Rule> {
    for (tank, load) in truck.compartments().iter().zip(drawn).filter(|(_, load)| load.quantity > 0) {
        require(tank.held_product == load.product && load.quantity <= tank.held.into(), Rule::Compartment)?;
        require(truck.metered || load.quantity == tank.held.into(), Rule::Meter)?;
    }
    Ok(())
}
