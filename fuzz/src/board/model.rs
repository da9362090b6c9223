//! A kept day in plain vectors, and what the core alone makes of it.

use std::collections::BTreeMap;

use arbitrary::{Result, Unstructured};
use tankroute_core::wire::{self, Fault, Reply, Request, Subject, Units};
use tankroute_core::*;

use super::super::day::Day;
use super::{Bench, CAPACITY, ENTRIES, KINDS, PLACES};

pub const SETTINGS: Settings = Settings::new().with_population(2).with_iterations(20);

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Model {
    units: Units,
    attachment: Vec<u8>,
    given: Parts,
    barred: Vec<u32>,
    legs: (Vec<Leg>, Vec<Leg>),
    /// The events that replans have applied, and where the last has left the trucks.
    history: Vec<Event>,
    standings: Vec<Standing>,
    /// What it has left of each allocation, by depot and product.
    allocations: BTreeMap<(u8, u8), Event>,
    replanned_at: Time,
    replans: usize,
    pub plan: Vec<Entry>,
    /// Those that wait for a replan.
    pub events: Vec<Event>,
}

/// What a replan changes of a problem.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Parts {
    terms: Terms,
    places: Vec<Station>,
    /// With the parked ones, of which there are so many.
    trucks: Vec<Truck>,
    parked: usize,
}

impl Parts {
    fn fleet(&self) -> &[Truck] {
        &self.trucks[..self.trucks.len() - self.parked]
    }
}

impl Model {
    /// Any day that the board has room for, with its plan.
    pub fn arbitrary(input: &mut Unstructured) -> Result<Option<Self>> {
        let day = Day::with_every_rule(input)?;
        let trips = wire::Capacity::of(&day.problem(), &SETTINGS).trips;
        let fits = day.places.len() <= PLACES && trips <= CAPACITY.trips;
        let Some(requests) = wire::upload(day.problem()).filter(|_| fits) else {
            return Ok(None);
        };
        let units = Units::new(day.minute.into(), day.litre.into(), 1.0);
        let mut model = Self { units, attachment: input.arbitrary::<[u8; 3]>()?.into(), ..Self::default() };
        requests.for_each(|request| model.take(request));
        model.plan = model.search(&model.given, None);
        Ok(Some(model))
    }

    /// The day that these replies to `Recall` describe.
    pub fn recalled(parts: Vec<Reply>) -> Option<Self> {
        let mut model = Self::default();
        for part in parts {
            match part {
                Reply::Stored { request } => model.take(request),
                Reply::Replanned { .. } => {}
                Reply::Refused { fault: Fault::NoDay, .. } => return None,
                other => assert_eq!(other, Reply::Accepted),
            }
        }
        Some(model)
    }

    fn take(&mut self, request: Request) {
        match request {
            Request::Describe { units } => self.units = units,
            Request::Attach { bytes } => self.attachment.extend(bytes),
            Request::Begin { terms, .. } => self.given.terms = terms,
            Request::Station { station, barred } => {
                self.given.places.push(station);
                self.barred.extend([barred as u32, (barred >> 32) as u32]);
            }
            Request::Truck { truck } => self.given.trucks.push(truck),
            Request::Legs { legs } => self.legs.extend(legs),
            Request::Plan { offset, entries } => drop(self.plan.splice(usize::from(offset).., entries)),
            Request::Advance { now, .. } => {
                (self.replanned_at, self.replans) = (now, self.replans + 1);
                self.history.append(&mut self.events);
                self.plan.clear();
            }
            Request::Standing { standing } => self.standings.push(standing),
            Request::Event { event: event @ Event::Allocated { depot, product, .. } } => {
                _ = self.allocations.insert((depot, product), event)
            }
            Request::Event { event } => self.events.push(event),
            other => assert_eq!(other, Request::Keep { settings: SETTINGS, seconds: None }),
        }
    }

    fn problem<'a>(&'a self, parts: &'a Parts) -> std::result::Result<Problem<'a>, Error> {
        let travel = Travel::matrices(&self.legs.0, &self.legs.1);
        Ok(Problem::new(&parts.places, parts.fleet(), travel, &parts.terms)?.with_barred(&self.barred))
    }

    /// Sends the problem and has it searched. False once the board refuses something.
    pub fn solve_on(&self, bench: &mut Bench) -> bool {
        let mut requests = wire::upload(self.problem(&self.given).unwrap()).unwrap();
        requests.all(|request| bench.ask(&request) == Reply::Accepted)
            && matches!(
                bench.ask(&Request::Solve { settings: SETTINGS, from_plan: false }),
                Reply::Done { .. }
            )
    }

    /// Has the board keep its problem under this day's description. Returns the first refusal, or `Accepted`.
    pub fn keep_on(&self, bench: &mut Bench) -> Reply {
        let label = |subject, id: String| Request::Label {
            subject,
            id: id.bytes().collect(),
            name: Default::default(),
        };
        let mut requests = vec![Request::Describe { units: self.units }];
        requests.push(Request::Attach { bytes: self.attachment.iter().copied().collect() });
        requests.extend((0..4).map(|product| label(Subject::Product { product }, format!("fuel {product}"))));
        requests.push(label(Subject::Depot { depot: 0 }, "depot".into()));
        requests.extend(
            (0..self.given.trucks.len() as u16)
                .map(|kind| label(Subject::Truck { kind, first: 1 }, format!("T{kind}"))),
        );
        requests.extend(
            (1..self.given.places.len() as u16)
                .map(|place| label(Subject::Place { place }, format!("S{place}"))),
        );
        requests.push(Request::Keep { settings: SETTINGS, seconds: None });
        requests
            .iter()
            .map(|request| bench.ask(request))
            .find(|reply| *reply != Reply::Accepted)
            .unwrap_or(Reply::Accepted)
    }

    /// An event that may or may not fit the day, and the console's words for it.
    pub fn any_event(&self, input: &mut Unstructured) -> Result<(Event, String)> {
        let station = input.int_in_range(1..=self.given.places.len().max(2) as u16 - 1)?;
        let (product, amount) = (input.int_in_range(0..=1)?, input.int_in_range(0..=6)?);
        let (quantity, by) = (amount * self.units.quantity() as i32, amount * self.units.minute() as i32);
        let parts = self.present();
        let (kind, number) =
            (input.choose_index(parts.trucks.len().max(1))? as u16, input.int_in_range(1..=2)?);
        let id = parts
            .trucks
            .get(usize::from(kind))
            .filter(|it| number <= it.count().max((!it.standing().is_in_service()).into()))
            .map(|it| it.id(kind, number))
            // A kind without trucks is parked under the number 0, which nobody can type.
            .filter(|it| it.number > 0);
        let (kind, truck) =
            id.map_or((u16::MAX, "none".into()), |it| (kind, format!("T{}#{}", it.kind, it.number)));
        Ok(match input.int_in_range(0..=12)? {
            0 => (Event::Cancelled { station }, format!("cancel S{station}")),
            1 | 2 => (
                Event::Ordered { station, product, quantity },
                format!("order S{station} fuel {product} {amount}"),
            ),
            3 => (Event::Late { kind, number, by }, format!("late {truck} {amount}")),
            4 => (Event::Truck(TruckEvent::new(kind, number).out_of_service()), format!("down {truck}")),
            6 => (Event::Back { kind, number }, format!("back {truck}")),
            7 => (Event::Pinned { station, kind, number }, format!("pin S{station} {truck}")),
            8 if amount > 1 => (Event::Locked { kind, number, trip: None }, format!("lock {truck}")),
            8 => (Event::Unlocked { kind, number, trip: None }, format!("unlock {truck}")),
            9 if amount > 3 => (Event::Closed { depot: 0 }, "closed depot".into()),
            9 if self.given.terms.stock(0) != 0 => {
                (Event::Opened { depot: 0, products: self.given.terms.stock(0) }, "open depot".into())
            }
            5 => {
                let event = Event::PartDelivered { station, product, tank: 0, quantity };
                (event, format!("delivered S{station} fuel {product} {amount}"))
            }
            _ => (Event::Delivered { station }, format!("delivered S{station}")),
        })
    }

    pub fn time(&self, minute: i32) -> Time {
        minute * self.units.minute() as Time
    }

    /// Lends a problem and the plan to `work`, with the room that the board has. Returns them as it leaves them.
    fn dispatch(
        &self,
        mut parts: Parts,
        work: impl FnOnce(Dispatch) -> Option<Remainder>,
    ) -> Option<(Parts, Vec<Entry>)> {
        let (kinds, mut plan, travel) =
            (parts.fleet().len(), self.plan.clone(), Travel::matrices(&self.legs.0, &self.legs.1));
        parts.trucks.resize(KINDS, Truck::default());
        plan.resize(ENTRIES, Entry::default());
        let dispatch = Dispatch::new(&mut parts.places, travel, &mut parts.terms).with_barred(&self.barred);
        let dispatch = dispatch.with_fleet(&mut parts.trucks, kinds).with_parked(parts.parked);
        let left = work(dispatch.with_plan(&mut plan, self.plan.len()))?;
        parts.trucks.truncate(left.kinds + left.parked);
        plan.truncate(left.entries);
        Some((Parts { parked: left.parked, ..parts }, plan))
    }

    /// The problem that the plan was made for.
    fn present(&self) -> Parts {
        let resume = |it: Dispatch| {
            it.resume(
                self.history.iter().chain(self.allocations.values()).copied(),
                self.standings.iter().copied(),
            )
            .ok()
        };
        self.dispatch(self.given.clone(), resume).expect("a journal can be resumed").0
    }

    /// The day with one more event waiting, a delivery as its receipt; `None` if the core refuses it.
    pub fn told(&self, event: Event, now: Time) -> Option<Self> {
        let (mut new, mut receipts, mut is_taken) = (self.clone(), Vec::new(), false);
        self.dispatch(self.present(), |mut dispatch| {
            let events = self.events.iter().copied().chain([event]);
            is_taken = dispatch.receipts(now, events, &mut |receipt| receipts.push(receipt)).is_ok();
            None
        });
        let mut receipt = receipts.into_iter().find(|it| Some(it.station) == event.delivered_station());
        if let (Some(receipt), Event::PartDelivered { product, tank, quantity, .. }) = (&mut receipt, event) {
            *receipt = receipt.of_tank(product, tank, quantity);
        }
        new.events.push(receipt.map_or(event, Event::Received));
        is_taken.then_some(new)
    }

    /// Whether an event about the same stop or order has come before.
    pub fn may_repeat(&self, event: Event) -> bool {
        let is_alike = |it: &Event| {
            // A replan renames the trucks.
            let is_of_a_truck = { event }.truck_mut().is_some()
                && std::mem::discriminant(it) == std::mem::discriminant(&event);
            *it == event
                || is_of_a_truck
                || it.delivered_station().is_some_and(|it| Some(it) == event.delivered_station())
        };
        self.history.iter().chain(&self.events).any(is_alike)
    }

    /// A problem and the plan with the waiting events applied; `None` if the core refuses them.
    pub fn advanced(&self, parts: Parts, now: Time) -> Option<(Parts, Vec<Entry>)> {
        let (mut parts, plan) =
            self.dispatch(parts, |it| it.advance(now, self.events.iter().copied(), drop).ok())?;
        parts.terms =
            parts.terms.with_change_cost(self.problem(&parts).map_or(0, |it| it.usual_change_cost()));
        Some((parts, plan))
    }

    /// The same after a search; `None` if what remains is no problem, or gets no valid plan.
    pub fn searched(&self, (parts, start): (Parts, Vec<Entry>)) -> Option<(Parts, Vec<Entry>)> {
        self.problem(&parts).ok()?;
        let plan = self.search(&parts, Some(start));
        self.holds(&parts, &plan).then_some((parts, plan))
    }

    /// The day after a replan at the console.
    pub fn replanned(&self, now: Time) -> Option<Self> {
        let (old, mut new) = (self.present(), self.clone());
        (now <= old.fleet().iter().map(|it| it.progress().shift.1).max().unwrap_or(NEVER)).then_some(())?;
        let (parts, plan) = self.searched(self.advanced(old.clone(), now)?)?;
        for (kind, number) in new.events.iter_mut().filter_map(Event::truck_mut) {
            TruckId { kind: *kind, number: *number } = old.trucks[usize::from(*kind)].id(*kind, *number);
        }
        new.history.append(&mut new.events);
        parts.terms.allocations(&parts.places).for_each(|event| new.take(Request::Event { event }));
        Some(Self {
            plan,
            replanned_at: now,
            replans: self.replans + 1,
            standings: parts.trucks.iter().map(Truck::standing).collect(),
            ..new
        })
    }

    /// The same stations and fleet without orders; `None` if a truck was stored on the road.
    pub fn new_day(&self) -> Option<Self> {
        let Self { units, attachment, mut given, barred, legs, .. } = self.clone();
        given.places.iter_mut().filter(|it| it.is_due()).for_each(|it| *it = it.without_order());
        let is_at_home = given.trucks.iter().all(|it| it.progress().start.is_none());
        is_at_home.then(|| Self { units, attachment, given, barred, legs, ..Self::default() })
    }

    /// Whether one replan, or `new day`, leads from the other day to this one.
    pub fn follows(&self, other: &Self) -> bool {
        self.replans == other.replans + 1 || other.new_day().as_ref() == Some(self)
    }

    pub fn given(&self) -> Parts {
        self.given.clone()
    }

    pub fn is_valid(&self) -> bool {
        // Only an advance finds out which visits of a split order have begun.
        let advanced =
            || Self { events: Vec::new(), ..self.clone() }.advanced(self.present(), self.replanned_at);
        self.holds(&self.present(), &self.plan)
            || advanced().is_some_and(|(parts, plan)| self.holds(&parts, &plan))
    }

    fn holds(&self, parts: &Parts, plan: &[Entry]) -> bool {
        self.problem(parts).is_ok_and(|problem| verify(&problem, plan, &mut [false; PLACES]).is_ok())
    }

    fn search(&self, parts: &Parts, start: Option<Vec<Entry>>) -> Vec<Entry> {
        let problem = self.problem(parts).unwrap();
        let mut memory = super::super::day::Vectors::new(Shape::of(&problem, &SETTINGS).need());
        let mut solver = Solver::new(problem, SETTINGS, memory.lend()).unwrap();
        start.iter().for_each(|plan| solver.start_from(plan));
        while solver.step(1000) {}
        let mut plan = start.unwrap_or_default();
        let old = plan.len();
        plan.resize(ENTRIES, Entry::default());
        let length = solver.revise_plan(&mut plan, old).unwrap();
        plan[..length].to_vec()
    }
}
