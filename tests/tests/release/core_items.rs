//! Every public item of the core, with its type, its traits, and whether it works in a `const`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;

use tankroute_core::operators::{deterministic_sampling, exchange, one_point, pmx, simple_inversion};
use tankroute_core::wire::{self, Capacity, Fault, Frame, Receiver, Reply, Request};
use tankroute_core::*;

macro_rules! implement {
    ($bounds:tt: $($name:ty),+) => { $(implement!(@one $bounds $name);)+ };
    (@one [$($bounds:tt)+] $name:ty) => {
        const _: fn() = || {
            fn has<T: $($bounds)+>() {}
            has::<$name>();
        };
    };
}

implement!([Debug + Copy + Eq + Send + Sync]:
    Capacity, Compartment, Entry, Error, Fault, Leg, Method, Need, Operator, Reason, Remainder, Rule,
    Settings, Shape, Station, Successor, Terms, Truck, TruckEvent, Violation);
implement!([Debug + Copy + Send + Sync]: Chromosome, Events, Point, Problem, Ruler, StopSlot, Travel, TripSlot);
implement!([Debug + Clone + Eq + Send + Sync]: Frame, Reply, Request);
implement!([Debug + Send + Sync]: Memory, Receiver, StaticMemory<1, 2, 3, 4, 5>);
implement!([Default]:
    Capacity, Compartment, Leg, Point, Receiver, Settings, Station, StopSlot, Terms, TripSlot, Truck);
implement!([PartialEq]: Point, Ruler);
implement!([Hash]: Compartment, Truck);
implement!([Ord]: Reason);
implement!([Display + std::error::Error]: Error, Violation);
implement!([Send]: Job, Jobs, Solver, Worker);
implement!([ExactSizeIterator<Item = Job<'static>>]: Jobs<'static>);
implement!([From<Error>]: Fault);

const _: fn() = signatures;

type Done = Result<(), Error>;
type Received<M> = Option<Result<(u8, M), Fault>>;

/// Compiling is the test. `'a` stands for any lifetime.
#[allow(clippy::type_complexity, clippy::extra_unused_lifetimes)]
fn signatures<'a>() {
    let _: fn(Quantity, Time, Cost, OnBoard) = |_: i32, _: i32, _: i64, _: [(u8, i32); 12]| {};
    let _: fn(&'a [Station], &'a [Truck], Travel<'a>, &'a Terms) -> Result<Problem<'a>, Error> = Problem::new;
    let _: fn(Problem<'a>, &'a [u32]) -> Problem<'a> = Problem::with_barred;
    let _: fn(f64, f64) -> Point = Point::globe;
    let _: fn(&Problem, &[Entry], &mut [bool]) -> Result<Cost, Violation> = verify;
    let _: fn(&Problem, u16, bool, &[u16], &mut [Quantity], fn(Entry)) -> bool = load_trip;
    let _: fn(
        &mut [Station],
        &mut [Truck],
        usize,
        &Terms,
        &mut [Entry],
        &Events,
        fn(Successor),
    ) -> Result<Remainder, Error> = replan;
    let _: fn(TruckEvent, &[(u8, Quantity)]) -> TruckEvent = TruckEvent::holding;

    let _: fn(&Settings, &Problem) -> u64 = Settings::iterations_for;
    let _: fn(&Settings, &Problem) -> usize = Settings::population_for;
    let _: fn(&Problem, &Settings) -> Shape = Shape::of;
    let _: fn(
        &'a mut [u16],
        &'a mut [i32],
        &'a mut [i64],
        &'a mut [StopSlot],
        &'a mut [TripSlot],
    ) -> Memory<'a> = Memory::new;
    let _: fn(&mut StaticMemory<1, 2, 3, 4, 5>) -> Memory<'_> = StaticMemory::lend;

    let _: fn(Problem<'a>, Settings, Memory<'a>) -> Result<Solver<'a>, Error> = Solver::new;
    let _: fn(&mut Solver<'a>, &[Entry]) = Solver::start_from;
    let _: fn(&mut Solver<'a>, u32) -> bool = Solver::step;
    let _: fn(&mut Solver<'a>, fn(&mut Worker<'a>, Jobs<'_>)) -> bool = Solver::generation;
    let _: fn(&Solver<'a>, Memory<'a>) -> Result<Worker<'a>, Error> = Solver::worker;
    let _: fn(&mut Solver<'a>, u64) = Solver::set_budget;
    let _: fn(&Solver<'a>) -> u64 = Solver::iterations;
    let _: for<'s> fn(&'s Solver<'a>) -> Chromosome<'s> = Solver::best;
    let _: fn(&mut Solver<'a>, fn(Entry)) = Solver::write_plan;
    let _: fn(&mut Solver<'a>, usize, fn(Entry)) -> Done = Solver::write_individual;
    let _: for<'s> fn(&'s mut Solver<'a>, &[u16]) -> Result<Chromosome<'s>, Error> = Solver::split;
    let _: fn(&mut Worker<'a>, Job<'_>, fn() -> bool) -> u32 = Worker::run;
    let _: [fn(Chromosome<'a>) -> &'a [u16]; 2] = [Chromosome::genes, Chromosome::unserved];
    let _: fn(Chromosome<'a>) -> Cost = Chromosome::cost;

    let _: fn(&[u64], &mut [u16]) -> Done = deterministic_sampling;
    let _: fn(&[u16], &[u16], Range<usize>, &mut [u16], &mut [u16]) -> Done = pmx;
    let _: fn(&[u16], &[u16], usize, &mut [u16], &mut [u16]) -> Done = one_point;
    let _: fn(&mut [u16], Range<usize>) -> Done = simple_inversion;
    let _: fn(&mut [u16], usize, usize) -> Done = exchange;

    let _: fn(&Request, u8) -> Frame = Request::frame;
    let _: fn(&Reply, u8) -> Frame = Reply::frame;
    let _: fn(&mut Receiver, u8) -> Received<Request> = Receiver::request;
    let _: fn(&mut Receiver, u8) -> Received<Reply> = Receiver::reply;
    let _: fn(&Problem, &Settings) -> Capacity = Capacity::of;
    let _: fn(&Problem, u16) -> u64 = wire::barred;
    let _: fn(Problem) -> Option<Vec<Request>> = |problem| wire::upload(problem).map(Iterator::collect);
}

/// The public fields. Types that can be built or matched whole are in `frames.rs`.
fn _fields(need: Need, left: Remainder, truck: Successor, violation: Violation) {
    let _: [usize; 5] = [need.indices, need.amounts, need.keys, need.stops, need.trips];
    let _: [usize; 2] = [left.kinds, left.entries];
    let _: [u16; 4] = [truck.kind, truck.number, truck.new_kind, truck.max_trips];
    let _: [bool; 2] = [truck.is_dropped, truck.is_paid_for];
    let _: (Option<u16>, OnBoard, (Time, Time), Time) =
        (truck.start, truck.on_board, truck.shift, truck.max_time);
    let _: (Rule, usize) = (violation.rule, violation.position);
}

// Firmware builds these at compile time. The suffixes pin the types of the arguments.
const _: Compartment = Compartment::new(9_i32).with_products(1_u16).holding(0_u8, 1_i32);
const _: bool = Station::new()
    .with_order(0_usize, 1_i32)
    .with_range(1_usize, 1_i32, 2_i32)
    .with_visit()
    .with_window(0_i32, 1_i32)
    .with_service(1_i32)
    .with_priority(1_u16)
    .is_due();
const _: Truck = Truck::new(&[Compartment::new(9)])
    .with_count(Truck::UNLIMITED)
    .with_capacity(1_i32)
    .with_payload(1_i64)
    .with_meter(false)
    .with_min_fill(1_u32)
    .with_max_stops(1_u16)
    .with_max_trips(1_u16)
    .with_shift(0_i32, 1_i32)
    .with_max_time(1_i32)
    .with_pump(1_i32, 1_i32)
    .with_costs(1_i64, 1_i32)
    .with_access_class(1_u16)
    .with_start(1_u16);
const _: Terms = Terms::new()
    .with_loading(1_i32)
    .with_density(0_usize, 1_i32)
    .with_incompatible(0_usize, 1_usize)
    .with_change_cost(1_i64)
    .with_step(1_i32);
const _: Travel = Travel::matrices(&[Leg::new(0_u32)], &[Leg::NONE]);
const _: Travel = Travel::positions(
    &[Point::plane(0_f64, 0_f64)],
    Ruler::new(1_f64, 1_f64).on_globe(1_f64).with_rounding(1_f64, 0.5_f64),
);
const _: Settings = Settings::new()
    .with_method(Method::Mga)
    .with_method(Method::Paper)
    .with_seed(1_u64)
    .with_population(1_u16)
    .with_iterations(1_u64)
    .with_breadth(1_u16)
    .without(Operator::Pmx)
    .without(Operator::OnePoint)
    .without(Operator::Inversion)
    .without(Operator::Exchange);
const _: Events = Events::at(1_i32)
    .with_delivered(&[1_u16])
    .with_cancelled(&[1_u16])
    .with_orders(&[(1_u16, Station::new())])
    .with_trucks(&[TruckEvent::new(0_u16, 1_u16).out_of_service().at(1_u16).free_from(1_i32)]);
const SHAPE: Shape =
    Shape::new(2_usize, 1_usize).with_fleet(1_usize, 2_usize).with_population(2_usize).without_time_limits();
const _: [usize; 2] = [SHAPE.need().bytes(), SHAPE.worker_need().bytes()];
const _: (StopSlot, TripSlot, Receiver) = (StopSlot::EMPTY, TripSlot::EMPTY, Receiver::new());
static _MEMORY: static_memory!(SHAPE) = StaticMemory::EMPTY;

const _: [Rule; 15] = {
    use Rule::*;
    [
        Form,
        EachStationOnce,
        Fleet,
        TripsAndStops,
        Road,
        Access,
        Timetable,
        Window,
        Shift,
        Order,
        Compartment,
        Meter,
        MinFill,
        Load,
        Incompatible,
    ]
};
const _: [Error; 15] = [
    Error::Size,
    Error::Travel,
    Error::Terms,
    Error::Station(1_u16),
    Error::Truck(1_u16),
    Error::NoRoadHome(1_u16),
    Error::Population,
    Error::Memory(SHAPE.need()),
    Error::Genes,
    Error::Plan,
    Error::NotDue(1_u16),
    Error::NotPlanned(1_u16),
    Error::NoSuchTruck { kind: 0_u16, number: 1_u16 },
    Error::Event,
    Error::FleetTooLarge,
];

// Limits may be raised. What has a meaning on the wire, or sizes a public array, stays.
const _: () = {
    assert!(MAX_STATIONS >= 60_000_usize && MAX_KINDS >= 10_000_usize && MAX_POPULATION >= 1000_usize);
    assert!(MAX_QUANTITY >= 500_000_000_i32 && MAX_COST >= 1_i64 << 40 && MAX_RATE >= 65_536_i32);
    assert!(MAX_PRODUCTS == 12_usize && MAX_COMPARTMENTS == 12_usize);
    assert!(NEVER == 500_000_000_i32 && FULL == 1_000_000_000_u32);
    assert!(Truck::UNLIMITED == 65_535_u16 && Leg::MAX == 16_777_214_u32);
    assert!(wire::VERSION == 1_u8 && wire::MAX_FRAME == 258_usize);
    assert!(wire::LEGS_PER_FRAME == 40_usize && wire::ENTRIES_PER_FRAME == 32_usize);
};
