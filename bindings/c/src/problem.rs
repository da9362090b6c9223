//! Building a problem. In each struct, 0 stands for what is usual.

use tankroute_core::{self as model, Leg, NEVER, Problem, Terms, Travel};

use crate::planner::{Planner, borrow, call};
use crate::status::{Failure, Status, require};

/// The most products.
pub const TR_MAX_PRODUCTS: usize = 12;
/// The most lines of an order.
pub const TR_MAX_LINES: usize = 12;
/// The most compartments of a truck.
pub const TR_MAX_COMPARTMENTS: usize = 12;
/// The most windows of a place.
pub const TR_MAX_WINDOWS: usize = 6;
/// As a count of trucks: as many as are needed.
pub const TR_UNLIMITED: u16 = 65535;
/// As the length of a leg, in both matrices: there is no road.
pub const TR_NO_ROAD: u32 = 16777215;

const _: () = assert!(TR_MAX_PRODUCTS == model::MAX_PRODUCTS && TR_MAX_LINES == model::MAX_LINES);
const _: () = assert!(TR_MAX_COMPARTMENTS == model::MAX_COMPARTMENTS && TR_MAX_WINDOWS == model::MAX_WINDOWS);
const _: () = assert!(TR_UNLIMITED == model::Truck::UNLIMITED && TR_NO_ROAD == Leg::MAX + 1);

/// When a delivery or a loading may begin. A list of these is in order, and ends before the first that closes at 0.
#[repr(C)]
pub struct Window {
    /// The earliest time.
    pub open: i32,
    /// The latest time.
    pub close: i32,
}

/// What one tank orders. Lines of one product are its tanks, in order. One that orders nothing is passed over.
#[repr(C)]
pub struct Line {
    /// The product, from 0.
    pub product: u8,
    /// What it must get.
    pub quantity: i32,
    /// What it may be topped up to; 0 for exactly the quantity.
    pub most: i32,
}

/// A station, with or without an order.
#[repr(C)]
pub struct Station {
    /// Its order.
    pub lines: [Line; TR_MAX_LINES],
    /// Without any, it is always open.
    pub windows: [Window; TR_MAX_WINDOWS],
    /// The time at the stop, besides pumping.
    pub service: i32,
    /// A bit for each access class that may not enter.
    pub barred: u32,
    /// If it is above 0, the order can wait, and is served only where that costs less.
    pub value: i64,
    /// Higher goes first when not all can be served.
    pub priority: u16,
    /// Whether it is room for one more visit to the station before it, whose order may then be split. It has the same roads and windows.
    pub is_further_part: u8,
}

/// What a depot says of one product.
#[repr(C)]
pub struct Rack {
    /// The most that may be lifted today; 0 for no limit.
    pub allocation: i32,
    /// What a thousand units of quantity cost more than at the cheapest depot.
    pub premium: i32,
}

/// A terminal, or a yard.
#[repr(C)]
pub struct Depot {
    /// Without any, it always loads.
    pub windows: [Window; TR_MAX_WINDOWS],
    /// By product.
    pub racks: [Rack; TR_MAX_PRODUCTS],
    /// The time before each trip.
    pub loading: i32,
    /// A bit for each product that it does not have.
    pub lacks: u16,
}

/// What holds of a product.
#[repr(C)]
pub struct Product {
    /// The weight of a unit of quantity.
    pub density: i32,
    /// A bit for each product that never shares a trip with it.
    pub incompatible: u16,
}

/// One of a truck's compartments. A list of these ends before the first without a capacity.
#[repr(C)]
pub struct Compartment {
    /// What it holds.
    pub capacity: i32,
    /// A bit for each product that it may take; 0 for all.
    pub products: u16,
}

/// A kind of truck. A limit of 0 is no limit.
#[repr(C)]
pub struct Truck {
    /// At least one.
    pub compartments: [Compartment; TR_MAX_COMPARTMENTS],
    /// The most weight, as quantity times density.
    pub payload: i64,
    /// For using a truck at all.
    pub fixed_cost: i64,
    /// For each `wage_time` of working time.
    pub wage: i64,
    /// On top of that, for each `wage_time` past `overtime_after`.
    pub overtime_wage: i64,
    /// An hour, say; 0 for 1.
    pub wage_time: i32,
    /// The working time after which overtime is paid.
    pub overtime_after: i32,
    /// For each unit of distance; 0 for 1.
    pub distance_cost: i32,
    /// The most that a trip carries in all.
    pub capacity: i32,
    /// The earliest start of work.
    pub shift_start: i32,
    /// The latest return.
    pub shift_end: i32,
    /// The most working time.
    pub max_time: i32,
    /// The most driving in the day.
    pub max_driving: i32,
    /// The most driving without a break.
    pub break_after: i32,
    /// The most working time without a break.
    pub break_after_work: i32,
    /// The length of a break.
    pub break_time: i32,
    /// So much is pumped in `pump_time`; 0 if pumping takes no time.
    pub pump_quantity: i32,
    /// See `pump_quantity`.
    pub pump_time: i32,
    /// A bit for each depot where it may load; 0 for its home.
    pub loads_at: u32,
    /// How many there are, or `TR_UNLIMITED`; 0 for 1.
    pub count: u16,
    /// Trips of one truck; 0 for 1.
    pub max_trips: u16,
    /// Stops of one trip.
    pub max_stops: u16,
    /// Kinds with the same number above 0 are shifts on one tanker.
    pub vehicle: u16,
    /// How full a compartment that is used must be, in percent.
    pub min_fill_percent: u8,
    /// Whether a compartment must go to one tank whole.
    pub has_no_meter: u8,
    /// The depot where its day begins and ends.
    pub home: u8,
    /// Which bit of a station's `barred` keeps it out, up to 31.
    pub access_class: u8,
}

fn or<T: PartialEq + Default>(value: T, usual: T) -> T {
    if value == T::default() { usual } else { value }
}

#[inline(never)]
fn open_at(windows: &[Window]) -> model::Station {
    let mut windows = windows.iter().take_while(|it| it.close != 0);
    let first = windows
        .next()
        .map_or(model::Station::new(), |it| model::Station::new().with_window(it.open, it.close));
    windows.fold(first, |place, it| place.with_further_window(it.open, it.close))
}

impl Station {
    fn to_model(&self) -> model::Station {
        let mut station = open_at(&self.windows).with_service(self.service).with_priority(self.priority);
        for line in self.lines.iter().filter(|it| (it.quantity, it.most) != (0, 0)) {
            station = station.with_tank(line.product.into(), line.quantity, or(line.most, line.quantity));
        }
        station = if self.value == 0 { station } else { station.with_value(self.value) };
        if self.is_further_part == 0 { station } else { station.as_further_part() }
    }
}

impl Truck {
    fn to_model(&self) -> model::Truck {
        let mut tanks = [model::Compartment::new(0); TR_MAX_COMPARTMENTS];
        for (tank, it) in tanks.iter_mut().zip(&self.compartments) {
            *tank = model::Compartment::new(it.capacity).with_products(or(it.products, u16::MAX));
        }
        let (count, wage_time) =
            (self.compartments.iter().take_while(|it| it.capacity != 0).count(), or(self.wage_time, 1));
        let truck = model::Truck::new(tanks.get(..count).unwrap_or_default())
            .with_count(or(self.count, 1))
            .with_capacity(or(self.capacity, model::MAX_QUANTITY))
            .with_payload(or(self.payload, i64::MAX))
            .with_meter(self.has_no_meter == 0)
            .with_min_fill(u32::from(self.min_fill_percent) * (model::FULL / 100))
            .with_max_stops(or(self.max_stops, u16::MAX))
            .with_max_trips(or(self.max_trips, 1))
            .with_shift(self.shift_start, or(self.shift_end, NEVER))
            .with_max_time(or(self.max_time, NEVER))
            .with_max_driving(or(self.max_driving, NEVER))
            .with_breaks(or(self.break_after, NEVER), self.break_time)
            .with_work_breaks(or(self.break_after_work, NEVER), self.break_time)
            .with_pump(or(self.pump_quantity, 1), if self.pump_quantity == 0 { 0 } else { self.pump_time })
            .with_costs(self.fixed_cost, or(self.distance_cost, 1))
            .with_wage(self.wage, wage_time)
            .with_overtime(or(self.overtime_after, NEVER), self.overtime_wage, wage_time)
            .with_vehicle(self.vehicle)
            .with_access_class(self.access_class.into())
            .with_home(self.home);
        if self.loads_at == 0 { truck } else { truck.with_loads_at(self.loads_at) }
    }
}

impl Planner {
    fn require_building(&self) -> Result<(), Failure> {
        require(self.now.is_none(), Status::TrOutOfOrder)
    }

    /// A place is checked at once, as the station of a problem of its own.
    #[inline(never)]
    fn add_place(&mut self, place: &model::Station, barred: u32) -> Result<u16, Failure> {
        const LEGS: [Leg; 9] = [Leg::new(0); 9];
        self.require_building()?;
        let places = [model::Station::new(), model::Station::new(), *place];
        if let Err(model::Error::Station(2)) =
            Problem::new(&places, &[], Travel::matrices(&LEGS, &LEGS), &Terms::new())
        {
            return Err(Failure(Status::TrBadStation, self.day.places.length));
        }
        self.day.places.push(*place).and(self.day.barred.push(barred))
    }
}

/// Adds a depot, and a place for it. Depots and places count from 0 in the order of the calls, and place 0 is a depot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_add_depot(planner: *mut Planner, depot: *const Depot) -> Status {
    unsafe {
        call(planner, &mut |planner| {
            let (depot, number) = (borrow(depot)?, planner.day.depots);
            require(usize::from(number) < model::MAX_DEPOTS, Status::TrNoRoom)?;
            let mut place = open_at(&depot.windows);
            for (product, rack) in depot.racks.iter().enumerate() {
                place = if rack.allocation == 0 {
                    place
                } else {
                    place.with_allocation(product, rack.allocation)
                };
                place = if rack.premium == 0 {
                    place
                } else {
                    place.with_premium(product, rack.premium.into(), 1000)
                };
            }
            let (index, terms) = (planner.add_place(&place, 0)?, planner.day.terms);
            let terms = if number == 0 {
                terms.with_loading(depot.loading)
            } else {
                terms.with_depot(index, depot.loading)
            };
            (planner.day.terms, planner.day.depots) = (terms.with_stock(number, !depot.lacks), number + 1);
            Ok(())
        })
    }
}

/// Adds a station as the next place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_add_station(planner: *mut Planner, station: *const Station) -> Status {
    unsafe {
        call(planner, &mut |planner| {
            let station = borrow(station)?;
            require(planner.day.depots > 0, Status::TrOutOfOrder)?;
            planner.add_place(&station.to_model(), station.barred).map(drop)
        })
    }
}

/// Adds a kind of truck. Kinds count from 0, and the trucks of a kind from 1. `tr_start` checks its values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_add_truck(planner: *mut Planner, truck: *const Truck) -> Status {
    unsafe {
        call(planner, &mut |planner| {
            let truck = borrow(truck)?;
            planner.require_building()?;
            if truck.access_class > 31 || truck.compartments[0].capacity == 0 {
                return Err(Failure(Status::TrBadTruck, planner.day.trucks.length));
            }
            planner.day.trucks.push(truck.to_model()).map(drop)
        })
    }
}

/// Describes a product. Without this it weighs nothing, and travels with any other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_set_product(planner: *mut Planner, index: u8, product: *const Product) -> Status {
    unsafe {
        call(planner, &mut |planner| {
            let (index, product) = (usize::from(index), borrow(product)?);
            planner.require_building()?;
            require(index < TR_MAX_PRODUCTS, Status::TrBadArgument)?;
            let others = (0..TR_MAX_PRODUCTS).filter(|other| product.incompatible >> other & 1 == 1);
            let terms = planner.day.terms.with_density(index, product.density);
            planner.day.terms = others.fold(terms, |terms, other| terms.with_incompatible(index, other));
            Ok(())
        })
    }
}

/// Lends square matrices of so many cells, with a row for each place that a truck comes from. They are read in place, so they
/// can lie in flash, and must stay as they are for as long as the planner is used. One matrix can serve as both.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_set_roads(
    planner: *mut Planner,
    distances: *const Leg,
    durations: *const Leg,
    cells: usize,
) -> Status {
    unsafe {
        call(planner, &mut |planner| {
            planner.require_building()?;
            borrow(distances).and(borrow(durations))?;
            require(cells <= usize::from(planner.capacity.places).pow(2), Status::TrBadRoads)?;
            let roads = [distances, durations].map(|first| core::slice::from_raw_parts(first, cells));
            // A wide cell can hold more than a leg may be.
            let is_leg = |leg: &Leg| {
                let [low, middle, high] = leg.to_bytes();
                *leg == Leg::new(u32::from_le_bytes([low, middle, high, 0]))
            };
            require(roads.iter().all(|legs| legs.iter().all(is_leg)), Status::TrBadRoads)?;
            planner.day.roads = roads;
            Ok(())
        })
    }
}
