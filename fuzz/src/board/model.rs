//! A kept day in plain vectors, and what the core alone makes of it.

use arbitrary::{Result, Unstructured};
use tankroute_core::wire::{self, Fault, Origin, Reply, Request, Subject, Units};
use tankroute_core::*;

use super::super::day::Day;
use super::{Bench, ENTRIES, KINDS, PLACES};

pub const SETTINGS: Settings = Settings::new().with_population(2).with_iterations(20);

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Model {
    units: Units,
    attachment: Vec<u8>,
    terms: Terms,
    places: Vec<Station>,
    barred: Vec<u32>,
    trucks: Vec<Truck>,
    origins: Vec<Origin>,
    legs: (Vec<Leg>, Vec<Leg>),
    pub plan: Vec<Entry>,
    pub events: Vec<Event>,
}

impl Model {
    /// Any day that the board has room for, with its plan.
    pub fn arbitrary(input: &mut Unstructured) -> Result<Option<Self>> {
        let day = Day::with_every_rule(input)?;
        let Some(requests) = wire::upload(day.problem()).filter(|_| day.places.len() <= PLACES) else {
            return Ok(None);
        };
        let units = Units::new(day.minute.into(), day.litre.into(), 1.0);
        let mut model = Self { units, attachment: input.arbitrary::<[u8; 3]>()?.into(), ..Self::default() };
        requests.for_each(|request| model.take(request));
        model.origins = (0..model.trucks.len() as u16).map(|kind| Origin::new(kind, 0)).collect();
        model.search(false);
        Ok(Some(model))
    }

    /// The day that these replies to `Recall` describe.
    pub fn recalled(parts: Vec<Reply>) -> Option<Self> {
        let mut model = Self::default();
        for part in parts {
            match part {
                Reply::Stored { request } => model.take(request),
                Reply::Origins { origins } => model.origins = origins.to_vec(),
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
            Request::Begin { terms, .. } => self.terms = terms,
            Request::Station { station, barred } => {
                self.places.push(station);
                self.barred.extend([barred as u32, (barred >> 32) as u32]);
            }
            Request::Truck { truck } => self.trucks.push(truck),
            Request::Legs { legs } => self.legs.extend(legs),
            Request::Plan { entries, .. } => self.plan.extend(entries),
            Request::Event { event } => self.events.push(event),
            other => assert_eq!(other, Request::Keep { settings: SETTINGS, seconds: None }),
        }
    }

    pub fn problem(&self) -> std::result::Result<Problem<'_>, Error> {
        let travel = Travel::matrices(&self.legs.0, &self.legs.1);
        Ok(Problem::new(&self.places, &self.trucks, travel, &self.terms)?.with_barred(&self.barred))
    }

    /// Sends the problem and has it searched. False once the board refuses something.
    pub fn solve_on(&self, bench: &mut Bench) -> bool {
        let mut requests = wire::upload(self.problem().unwrap()).unwrap();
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
            (0..self.trucks.len() as u16)
                .map(|kind| label(Subject::Truck { kind, first: 1 }, format!("T{kind}"))),
        );
        requests.extend(
            (1..self.places.len() as u16).map(|place| label(Subject::Place { place }, format!("S{place}"))),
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
        let station = input.int_in_range(1..=self.places.len().max(2) as u16 - 1)?;
        let (product, amount) = (input.int_in_range(0..=1)?, input.int_in_range(0..=6)?);
        let (quantity, by) = (amount * self.units.quantity() as i32, amount * self.units.minute() as i32);
        let (kind, number) =
            (input.int_in_range(0..=self.trucks.len().max(1) as u16 - 1)?, input.int_in_range(1..=2)?);
        let origin = self.origins.get(usize::from(kind));
        let exists = self.trucks.get(usize::from(kind)).is_some_and(|truck| number <= truck.count());
        let truck = origin
            .filter(|_| exists)
            .map_or("none".into(), |it| format!("T{}#{}", it.kind, it.skipped + number));
        Ok(match input.int_in_range(0..=7)? {
            0 => (Event::Cancelled { station }, format!("cancel S{station}")),
            1 | 2 => (
                Event::Ordered { station, product, quantity },
                format!("order S{station} fuel {product} {amount}"),
            ),
            3 => (Event::Late { kind, number, by }, format!("late {truck} {amount}")),
            4 => (Event::Truck(TruckEvent::new(kind, number).out_of_service()), format!("down {truck}")),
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

    /// The day with its events applied; `None` if the core refuses them.
    pub fn advanced(&self, now: Time) -> Option<Self> {
        let mut new = Self { origins: Vec::new(), events: Vec::new(), ..self.clone() };
        new.trucks.resize(KINDS, Truck::default());
        new.plan.resize(ENTRIES, Entry::Return { time: 0 });
        let mut successors = Vec::new();
        let left =
            Dispatch::new(&mut new.places, Travel::matrices(&self.legs.0, &self.legs.1), &mut new.terms)
                .with_fleet(&mut new.trucks, self.trucks.len())
                .with_plan(&mut new.plan, self.plan.len())
                .advance(now, self.events.iter().copied(), |successor| successors.push(successor))
                .ok()?;
        new.trucks.truncate(left.kinds);
        new.plan.truncate(left.entries);
        for successor in successors.iter().filter(|successor| !successor.is_dropped) {
            let numbers = successors.iter().filter(|it| it.kind == successor.kind).map(|it| it.number);
            let skipped = if successor.number == 0 { numbers.max().unwrap() } else { successor.number - 1 };
            let old = self.origins[usize::from(successor.kind)];
            new.origins.push(Origin::new(old.kind, old.skipped + skipped));
        }
        new.terms =
            new.terms.with_change_cost(new.problem().map_or(0, |problem| problem.usual_change_cost()));
        Some(new)
    }

    /// The day after a replan; `None` if what remains is no problem, or gets no valid plan.
    pub fn replanned(&self, now: Time) -> Option<Self> {
        let mut new = self.advanced(now).filter(|new| new.problem().is_ok())?;
        new.search(true);
        new.is_valid().then_some(new)
    }

    pub fn is_valid(&self) -> bool {
        self.problem().is_ok_and(|problem| verify(&problem, &self.plan, &mut [false; PLACES]).is_ok())
    }

    fn search(&mut self, from_plan: bool) {
        let (problem, mut plan) = (self.problem().unwrap(), Vec::new());
        let mut memory = super::super::day::Vectors::new(Shape::of(&problem, &SETTINGS).need());
        let mut solver = Solver::new(problem, SETTINGS, memory.lend()).unwrap();
        if from_plan {
            solver.start_from(&self.plan);
        }
        while solver.step(1000) {}
        solver.write_plan(|entry| plan.push(entry));
        self.plan = plan;
    }
}
