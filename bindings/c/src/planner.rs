//! The planner, and the caller's memory that it is laid out in.

use core::ffi::c_void;

use tankroute_core::{
    self as model, Leg, Loan, MAX_DEPOTS, MAX_KINDS, MAX_LINES, MAX_POPULATION, MAX_PRODUCTS, MAX_STATIONS,
    Memory, Problem, Shape, StopSlot, Suspended, Terms, Time, Travel, TripSlot,
};

use crate::events::Event;
use crate::status::{Failure, Status, require};

/// The largest day that a planner takes.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Capacity {
    /// Stations, depots, and further parts of split orders.
    pub places: u16,
    /// Trucks. A replan makes each a kind of its own, and an unlimited kind counts once more.
    pub trucks: u16,
    /// Trips of all trucks together.
    pub trips: u16,
    /// Entries of a plan: about three a trip, and one for each stop, drop, break and route.
    pub entries: u16,
    /// Events between two replans.
    pub events: u16,
    /// Places that are parts of split orders.
    pub parts: u16,
    /// Individuals of the search. Two to four suit a small processor.
    pub population: u16,
    /// Products.
    pub products: u8,
    /// Lines of one order; 0 for as many as products.
    pub lines: u8,
    /// Depots, if any has an allocation or a premium.
    pub racks: u8,
}

/// One day's problem, plan, events and search. It lives in the memory that `tr_init` is given, which must not move.
pub struct Planner {
    pub(crate) capacity: Capacity,
    pub(crate) day: Day,
    pub(crate) plan: List<model::Entry>,
    pub(crate) events: List<Event>,
    pub(crate) arrays: Arrays,
    /// The verifier's scratch.
    pub(crate) seen: &'static mut [bool],
    pub(crate) search: Option<Suspended>,
    /// Of the last replan. It is `None` until the first search, and only so long can the problem be built.
    pub(crate) now: Option<Time>,
    culprit: usize,
}

pub(crate) struct Day {
    pub terms: Terms,
    pub depots: u8,
    pub places: List<model::Station>,
    pub barred: List<u32>,
    /// So many trucks that have left the day follow the fleet.
    pub trucks: List<model::Truck>,
    pub parked: usize,
    pub roads: [&'static [Leg]; 2],
}

pub(crate) struct Arrays(
    &'static mut [u16],
    &'static mut [i32],
    &'static mut [i64],
    &'static mut [StopSlot],
    &'static mut [TripSlot],
);

pub(crate) struct List<T: 'static> {
    pub slots: &'static mut [T],
    pub length: usize,
}

impl<T> List<T> {
    fn new(slots: &'static mut [T]) -> Self {
        Self { slots, length: 0 }
    }

    pub fn items(&self) -> &[T] {
        self.slots.get(..self.length).unwrap_or_default()
    }

    /// Returns the item's index.
    pub fn push(&mut self, item: T) -> Result<u16, Failure> {
        *self.slots.get_mut(self.length).ok_or(Status::TrNoRoom)? = item;
        self.length += 1;
        Ok(self.length as u16 - 1)
    }
}

impl Day {
    pub fn travel(&self) -> Travel<'static> {
        Travel::matrices(self.roads[0], self.roads[1])
    }

    pub fn loan(&self) -> Loan<'_> {
        (self.places.items(), self.trucks.items(), self.travel(), &self.terms, self.barred.items())
    }

    #[inline(never)]
    pub fn problem(&self) -> Result<Problem<'_>, Failure> {
        let (places, trucks, travel, terms, barred) = self.loan();
        Ok(Problem::new(places, trucks, travel, terms)?.with_barred(barred))
    }
}

impl Arrays {
    #[inline(never)]
    pub fn lend(&mut self) -> Memory<'_> {
        Memory::new(self.0, self.1, self.2, self.3, self.4)
    }
}

/// Hands out the caller's memory. Without any, it only counts.
struct Arena {
    start: *mut u8,
    used: usize,
}

/// No type here needs more.
const ALIGNMENT: usize = 8;

impl Arena {
    fn take<T: Copy>(&mut self, count: usize, value: T) -> &'static mut [T] {
        const { assert!(align_of::<T>() <= ALIGNMENT) };
        let first = self.start.wrapping_add(self.used).cast::<T>();
        self.used = self.used.saturating_add(
            size_of::<T>().saturating_mul(count).saturating_add(ALIGNMENT - 1) & !(ALIGNMENT - 1),
        );
        if self.start.is_null() {
            return &mut [];
        }
        // SAFETY: `tr_init` has checked that the memory is aligned and large enough, and no other slice has this part.
        unsafe {
            (0..count).for_each(|index| first.add(index).write(value));
            core::slice::from_raw_parts_mut(first, count)
        }
    }
}

impl Planner {
    /// Lays a planner out after the room for itself. Also returns the bytes of both.
    #[inline(never)]
    fn in_memory(start: *mut u8, capacity: Capacity) -> Option<(Self, usize)> {
        let Capacity { places, trucks, trips, entries, events, parts, population, products, lines, racks } =
            capacity;
        let [places, trucks, trips, entries, events, parts, population] =
            [places, trucks, trips, entries, events, parts, population].map(usize::from);
        let [products, lines, racks] = [products, lines, racks].map(usize::from);
        let is_in_range = (1..=MAX_STATIONS + 1).contains(&places)
            && (1..=MAX_PRODUCTS).contains(&products)
            && (1..=MAX_POPULATION).contains(&population)
            && trucks <= MAX_KINDS
            && lines <= MAX_LINES
            && racks <= MAX_DEPOTS;
        is_in_range.then_some(())?;
        let shape =
            Shape::new(places - 1, products).with_fleet(trucks, trips).with_lines(lines).with_parts(parts);
        let need = shape.with_racks(racks).with_population(population).need();
        let arena = &mut Arena { start, used: size_of::<Self>().next_multiple_of(ALIGNMENT) };
        let day = Day {
            terms: Terms::new(),
            depots: 0,
            places: List::new(arena.take(places, model::Station::new())),
            barred: List::new(arena.take(places, 0)),
            trucks: List::new(arena.take(trucks, model::Truck::default())),
            parked: 0,
            roads: [&[]; 2],
        };
        let arrays = Arrays(
            arena.take(need.indices, 0),
            arena.take(need.amounts, 0),
            arena.take(need.keys, 0),
            arena.take(need.stops, StopSlot::EMPTY),
            arena.take(need.trips, TripSlot::EMPTY),
        );
        let (plan, events) = (
            List::new(arena.take(entries, model::Entry::default())),
            List::new(arena.take(events, Event::default())),
        );
        let seen = arena.take(places, false);
        Some((
            Self { capacity, day, plan, events, arrays, seen, search: None, now: None, culprit: 0 },
            arena.used,
        ))
    }
}

/// What a caller's pointer points to.
pub(crate) unsafe fn borrow<'a, T>(pointer: *const T) -> Result<&'a T, Failure> {
    require(pointer.is_aligned(), Status::TrBadArgument)?;
    // SAFETY: the caller promises the rest.
    Ok(unsafe { pointer.as_ref() }.ok_or(Status::TrBadArgument)?)
}

/// Where a result is to go. It need not hold a value yet.
pub(crate) unsafe fn output<'a, T>(pointer: *mut T) -> Result<&'a mut core::mem::MaybeUninit<T>, Failure> {
    require(pointer.is_aligned(), Status::TrBadArgument)?;
    // SAFETY: the caller promises the rest.
    Ok(unsafe { pointer.cast::<core::mem::MaybeUninit<T>>().as_mut() }.ok_or(Status::TrBadArgument)?)
}

/// Does a function's work on the caller's planner, and notes the culprit of a failure.
#[inline(never)]
pub(crate) unsafe fn call(
    planner: *mut Planner,
    work: &mut dyn FnMut(&mut Planner) -> Result<(), Failure>,
) -> Status {
    // SAFETY: the caller promises that `tr_init` has made it.
    let Ok(planner) = (unsafe { output(planner).map(|it| it.assume_init_mut()) }) else {
        return Status::TrBadArgument;
    };
    let Failure(status, culprit) = work(planner).err().unwrap_or(Failure(Status::TrOk, 0));
    planner.culprit = culprit;
    status
}

/// The bytes that a planner needs, or 0 if the capacity is out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_memory_needed(capacity: *const Capacity) -> usize {
    let capacity = unsafe { borrow(capacity) }.ok();
    capacity.and_then(|it| Planner::in_memory(core::ptr::null_mut(), *it)).map_or(0, |(_, bytes)| bytes)
}

/// Makes an empty planner in `size` bytes of memory that are aligned to 8. Call it again to begin another day.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_init(
    memory: *mut c_void,
    size: usize,
    capacity: *const Capacity,
    planner: *mut *mut Planner,
) -> Status {
    let init = || unsafe {
        let (needed, result) = (tr_memory_needed(capacity), output(planner)?);
        require(
            needed > 0 && !memory.is_null() && memory.addr().is_multiple_of(ALIGNMENT),
            Status::TrBadArgument,
        )?;
        require(size >= needed, Status::TrNoRoom)?;
        let (new, _) = Planner::in_memory(memory.cast(), *borrow(capacity)?).ok_or(Status::TrBadArgument)?;
        memory.cast::<Planner>().write(new);
        result.write(memory.cast());
        Ok(())
    };
    init().map_or_else(|Failure(status, _)| status, |()| Status::TrOk)
}

/// The index of what was at fault in the last call, if its status names one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_culprit(planner: *const Planner) -> usize {
    unsafe { borrow(planner) }.map_or(0, |it| it.culprit)
}
