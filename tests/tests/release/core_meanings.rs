//! Programs written against the core, and the answers that they rely on.

use tankroute_core::operators::{deterministic_sampling, exchange, one_point, pmx, simple_inversion};
use tankroute_core::*;

/// Memory sized at run time.
struct Vectors(Vec<u16>, Vec<i32>, Vec<i64>, Vec<StopSlot>, Vec<TripSlot>);

impl Vectors {
    fn new(need: Need) -> Self {
        let (stops, trips) = (vec![StopSlot::EMPTY; need.stops], vec![TripSlot::EMPTY; need.trips]);
        Self(vec![0; need.indices], vec![0; need.amounts], vec![0; need.keys], stops, trips)
    }

    fn lend(&mut self) -> Memory<'_> {
        Memory::new(&mut self.0, &mut self.1, &mut self.2, &mut self.3, &mut self.4)
    }
}

const SETTINGS: Settings = Settings::new().with_population(4).with_iterations(400);

fn written(solver: &mut Solver) -> Vec<Entry> {
    let mut plan = Vec::new();
    solver.write_plan(|entry| plan.push(entry));
    plan
}

pub fn solve(problem: Problem, settings: Settings) -> Vec<Entry> {
    let mut memory = Vectors::new(Shape::of(&problem, &settings).need());
    let mut solver = Solver::new(problem, settings, memory.lend()).unwrap();
    while solver.step(100) {}
    written(&mut solver)
}

/// A ring of one-way roads, each 10 long and 20 in time, with a way home from the first station.
#[derive(Clone)]
struct Day {
    places: [Station; 3],
    truck: Truck,
    terms: Terms,
    barred: [u32; 3],
    legs: [[Leg; 9]; 2],
}

const TANKS: [Compartment; 2] = [Compartment::new(100).with_products(0b01), Compartment::new(50)];
const PLAN: [Entry; 8] = [
    Entry::Route { kind: 0, number: 1 },
    Entry::Departure { time: 105 },
    Entry::Stop { station: 1, arrival: 125 },
    Entry::Drop { compartment: 0, product: 0, quantity: 60 },
    Entry::Stop { station: 2, arrival: 154 },
    Entry::Drop { compartment: 0, product: 0, quantity: 10 },
    Entry::Drop { compartment: 1, product: 1, quantity: 50 },
    Entry::Return { time: 180 },
];

impl Day {
    fn new() -> Self {
        let first = Station::new().with_order(0, 60).with_service(3);
        let second = Station::new().with_order(0, 10).with_range(1, 20, 70).with_window(0, 154);
        let ring = [0, 1, u32::MAX, 1, 0, 1, 1, u32::MAX, 0];
        Self {
            places: [Station::new(), first, second],
            truck: Truck::new(&TANKS).with_shift(100, 300).with_pump(10, 1).with_costs(7, 2),
            terms: Terms::new().with_loading(5).with_density(0, 2).with_density(1, 3),
            barred: [0; 3],
            legs: [10, 20].map(|unit| ring.map(|leg| Leg::new(leg.saturating_mul(unit)))),
        }
    }

    fn with(change: impl FnOnce(&mut Self)) -> Self {
        let mut day = Self::new();
        change(&mut day);
        day
    }

    fn problem(&self) -> Result<Problem<'_>, Error> {
        let travel = Travel::matrices(&self.legs[0], &self.legs[1]);
        Problem::new(&self.places, std::slice::from_ref(&self.truck), travel, &self.terms)
            .map(|problem| problem.with_barred(&self.barred))
    }

    fn verify(&self, plan: &[Entry]) -> Result<Cost, Rule> {
        verify(&self.problem().unwrap(), plan, &mut [false; 3]).map_err(|violation| violation.rule)
    }
}

#[test]
fn a_search_in_static_memory_gives_the_only_plan() {
    let day = Day::new();
    let mut memory = <static_memory!(Shape::new(2, 2))>::EMPTY;
    let mut solver = Solver::new(day.problem().unwrap(), SETTINGS, memory.lend()).unwrap();
    while solver.step(100) {}
    assert_eq!(solver.iterations(), 400);
    assert_eq!(written(&mut solver), PLAN);
    assert_eq!(day.verify(&PLAN), Ok(67));
    let best = solver.best();
    assert_eq!((best.genes(), best.unserved(), best.cost()), (&[0, 1, 2, 0][..], &[][..], 67));

    let (first, mut plan) = (solver.population().next().unwrap().cost(), Vec::new());
    solver.write_individual(0, |entry| plan.push(entry)).unwrap();
    assert_eq!(day.verify(&plan), Ok(first));
    assert_eq!(solver.split(&[1, 2]).unwrap().genes(), [0, 1, 2, 0]);
    assert_eq!(solve(day.problem().unwrap(), SETTINGS.with_method(Method::Paper)), PLAN);
}

#[test]
fn a_further_worker_takes_jobs_on_another_thread() {
    let day = Day::new();
    let (problem, settings) = (day.problem().unwrap(), SETTINGS.with_iterations(1 << 40));
    assert_eq!((settings.iterations_for(&problem), settings.population_for(&problem)), (1 << 40, 4));
    let shape = Shape::of(&problem, &settings);
    let (mut own, mut other) = (Vectors::new(shape.need()), Vectors::new(shape.worker_need()));
    assert_eq!(Solver::new(problem, settings, other.lend()).err(), Some(Error::Memory(shape.need())));

    let mut solver = Solver::new(problem, settings, own.lend()).unwrap();
    solver.start_from(&PLAN);
    assert_eq!(solver.best().cost(), 67);
    solver.set_budget(300);
    let mut helper = solver.worker(other.lend()).unwrap();
    while solver.generation(|_, jobs| {
        std::thread::scope(|scope| {
            scope.spawn(|| jobs.map(|job| helper.run(job, || true)).sum::<u32>());
        })
    }) {}
    assert_eq!((solver.iterations(), written(&mut solver)), (300, PLAN.to_vec()));
}

#[test]
fn the_verifier_names_each_rule() {
    let truck = |change: fn(Truck) -> Truck| Day::with(|day| day.truck = change(day.truck));
    for (day, rule) in [
        (Day::with(|day| day.places[1] = Station::new()), Rule::EachStationOnce),
        (truck(|truck| truck.with_count(0)), Rule::Fleet),
        (truck(|truck| truck.with_max_stops(1)), Rule::TripsAndStops),
        (Day::with(|day| day.legs.iter_mut().for_each(|matrix| matrix[1] = Leg::NONE)), Rule::Road),
        (Day::with(|day| (day.truck, day.barred[2]) = (day.truck.with_access_class(3), 8)), Rule::Access),
        (Day::with(|day| day.terms = day.terms.with_loading(6)), Rule::Timetable),
        (Day::with(|day| day.places[2] = day.places[2].with_window(0, 153)), Rule::Window),
        (truck(|truck| truck.with_shift(100, 179)), Rule::Shift),
        (truck(|truck| truck.with_max_time(79)), Rule::Shift),
        (Day::with(|day| day.places[1] = day.places[1].with_order(0, 61)), Rule::Order),
        (truck(|_| Truck::new(&[Compartment::new(69), TANKS[1]]).with_pump(10, 1)), Rule::Compartment),
        (truck(|truck| truck.with_meter(false)), Rule::Meter),
        (truck(|truck| truck.with_min_fill(FULL / 100 * 71)), Rule::MinFill),
        (truck(|truck| truck.with_capacity(119)), Rule::Load),
        (truck(|truck| truck.with_payload(289)), Rule::Load),
        (Day::with(|day| day.terms = day.terms.with_incompatible(0, 1)), Rule::Incompatible),
    ] {
        assert_eq!(day.verify(&PLAN), Err(rule));
    }
    let at_every_limit =
        truck(|it| it.with_max_time(80).with_capacity(120).with_payload(290).with_min_fill(FULL / 100 * 70));
    assert_eq!(at_every_limit.verify(&PLAN), Ok(67));
    assert_eq!(Day::new().verify(&PLAN[1..]), Err(Rule::Form));
}

#[test]
fn an_unserved_station_has_its_reason() {
    let second = |change: fn(Station) -> Station| Day::with(|day| day.places[2] = change(day.places[2]));
    let crowded = Day::with(|day| {
        day.legs.iter_mut().for_each(|matrix| matrix[2] = matrix[1]);
        (day.truck, day.places[1]) = (day.truck.with_max_stops(1), day.places[1].with_priority(1));
    });
    for (day, reason) in [
        (Day::with(|day| day.barred[2] = 1), Reason::NoAccess),
        (second(|station| station.with_order(1, 51)), Reason::DoesNotFit),
        (Day::with(|day| day.legs.iter_mut().for_each(|matrix| matrix[5] = Leg::NONE)), Reason::Unreachable),
        (second(|station| station.with_window(0, 50)), Reason::OutOfTime),
        (crowded, Reason::FleetFull),
    ] {
        let plan = solve(day.problem().unwrap(), SETTINGS);
        assert_eq!(plan.last(), Some(&Entry::Unserved { station: 2, reason }));
        assert_eq!(day.verify(&plan), Ok(47));
    }
}

#[test]
fn values_out_of_range_are_errors() {
    let error = |change: fn(&mut Day)| Day::with(change).problem().err();
    assert_eq!(error(|day| day.legs[0][0] = Leg::new(1)), Some(Error::Travel));
    assert_eq!(error(|day| day.terms = day.terms.with_loading(-1)), Some(Error::Terms));
    assert_eq!(error(|day| day.places[2] = Station::new().with_order(0, -1)), Some(Error::Station(2)));
    assert_eq!(error(|day| day.truck = day.truck.with_max_trips(0)), Some(Error::Truck(0)));
    assert_eq!(Problem::new(&[], &[], Travel::matrices(&[], &[]), &Terms::new()).err(), Some(Error::Size));
}

#[test]
fn rulers_measure_planes_and_globes() {
    let there_and_back = |points: [Point; 2], ruler| {
        let (places, trucks) = ([Station::new(), Station::new().with_visit()], [Truck::new(&TANKS)]);
        let terms = Terms::new();
        let problem = Problem::new(&places, &trucks, Travel::positions(&points, ruler), &terms).unwrap();
        let plan = solve(problem, SETTINGS);
        let Some(&Entry::Return { time }) = plan.last() else { panic!("{plan:?}") };
        (verify(&problem, &plan, &mut [false; 2]).unwrap(), time)
    };
    let plane = [Point::plane(0.0, 0.0), Point::plane(1.0, 1.0)];
    assert_eq!(there_and_back(plane, Ruler::new(100.0, 10.0)), (282, 30));
    assert_eq!(there_and_back(plane, Ruler::new(100.0, 10.0).with_rounding(1.0, 0.5)), (200, 20));
    let globe = [Point::globe(0.0, 10.0), Point::globe(90.0, 0.0)];
    assert_eq!(there_and_back(globe, Ruler::new(1.0, 1.0).on_globe(1000.0)), (3142, 3142));
}

#[test]
fn one_trip_is_loaded_with_the_least() {
    let (day, mut drops) = (Day::new(), Vec::new());
    let scratch = &mut [0; 3 * MAX_PRODUCTS];
    assert!(load_trip(&day.problem().unwrap(), 0, false, &[2], scratch, |entry| drops.push(entry)));
    assert!(matches!(drops[0], Entry::Stop { station: 2, .. }));
    assert_eq!(drops[1..], [PLAN[5], Entry::Drop { compartment: 1, product: 1, quantity: 20 }]);
    assert!(!load_trip(&day.problem().unwrap(), 1, false, &[2], scratch, drop));
}

#[test]
fn events_leave_a_smaller_problem() {
    let (mut day, mut plan, mut successors) = (Day::new(), PLAN, Vec::new());
    let mut trucks = [day.truck];
    let mut apply = |events: &Events| {
        replan(&mut day.places, &mut trucks, 1, &day.terms, &mut plan, events, |it| successors.push(it))
    };
    assert_eq!(apply(&Events::at(130).with_cancelled(&[1]).with_delivered(&[9])).ok(), None);
    let unknown = [TruckEvent::new(0, 2).out_of_service()];
    assert_eq!(apply(&Events::at(130).with_trucks(&unknown)), Err(Error::NoSuchTruck { kind: 0, number: 2 }));

    let order = [(2, Station::new().with_order(1, 30))];
    let seen = [TruckEvent::new(0, 1).at(1).free_from(140).holding(&[(0, 10), (1, 45)])];
    let left = apply(&Events::at(135).with_delivered(&[1]).with_orders(&order).with_trucks(&seen)).unwrap();
    let [truck] = successors[..] else { panic!("{successors:?}") };
    assert_eq!((left.kinds, truck.kind, truck.number, truck.new_kind), (1, 0, 1, 0));
    assert_eq!((truck.start, truck.shift, truck.max_trips), (Some(1), (140, 300), 1));
    assert_eq!(truck.on_board[..2], [(0, 10), (1, 45)]);
    assert!(truck.is_paid_for && !truck.is_dropped && !day.places[1].is_due());
    assert!(plan[..left.entries].iter().any(|entry| matches!(entry, Entry::Stop { station: 2, .. })));

    day.truck = trucks[0];
    let plan = solve(day.problem().unwrap(), SETTINGS);
    let delivery =
        [Entry::Stop { station: 2, arrival: 160 }, Entry::Drop { compartment: 1, product: 1, quantity: 30 }];
    assert_eq!((&plan[2..4], day.verify(&plan)), (&delivery[..], Ok(40)));
}

#[test]
fn the_operators_are_the_papers() {
    let (donor, receiver, mut child, mut scratch) = ([1, 2, 3, 4, 5], [5, 3, 1, 2, 4], [0; 5], [0; 6]);
    pmx(&donor, &receiver, 1..3, &mut child, &mut scratch).unwrap();
    assert_eq!(child, [5, 2, 3, 1, 4]);
    one_point(&donor, &receiver, 2, &mut child, &mut scratch).unwrap();
    assert_eq!(child, [1, 2, 5, 3, 4]);
    simple_inversion(&mut child, 1..4).unwrap();
    assert_eq!(child, [1, 3, 5, 2, 4]);
    exchange(&mut child, 0, 4).unwrap();
    assert_eq!(child, [4, 3, 5, 2, 1]);
    assert_eq!(exchange(&mut child, 0, 5), Err(Error::Genes));
    deterministic_sampling(&[6, 1, 3], &mut child).unwrap();
    child.sort_unstable();
    assert_eq!(child, [0, 0, 0, 1, 2]);
}
