//! The largest day, and its memory in the two banks of RAM.

use core::mem::MaybeUninit;

use static_cell::ConstStaticCell;
use tankroute_board::Buffers;
use tankroute_core::wire::Capacity;
use tankroute_core::{
    Entry, MAX_COMPARTMENTS, MAX_DEPOTS, MAX_PARTS, Need, Shape, Station, StopSlot, TripSlot, Truck,
};

/// Besides the first depot: each further one counts, and so does each further part of a split order. A
/// sector of the flash holds a matrix of no more.
const STATIONS: usize = 208;
const PRODUCTS: usize = 4;
/// Of one station.
const TANKS: usize = 6;
/// A replan makes each truck a kind, and an unlimited kind stays beside its trucks.
const KINDS: usize = 52;
const TRIPS: usize = STATIONS + KINDS;
const POPULATION: usize = 4;
const ENTRIES: usize = 2000;

/// Beyond its need, the search remembers so many more answers to whether orders fit.
const MEMO_KEYS: usize = 160;

const NEED: Need = Shape::new(STATIONS, PRODUCTS)
    .with_lines(TANKS)
    .with_fleet(KINDS, TRIPS)
    .with_parts(MAX_PARTS)
    .with_racks(MAX_DEPOTS)
    .with_population(POPULATION)
    .need();

pub const CAPACITY: Capacity = Capacity {
    stations: STATIONS as u16,
    kinds: KINDS as u16,
    trips: TRIPS as u16,
    products: PRODUCTS as u8,
    compartments: MAX_COMPARTMENTS as u8,
    population: POPULATION as u16,
};

/// A static array, which is filled now so that its contents take no flash.
macro_rules! array {
    ($($section:literal)? [$type:ty = $value:expr; $length:expr]) => {{
        $(#[unsafe(link_section = $section)])?
        static mut ARRAY: [MaybeUninit<$type>; $length] = [MaybeUninit::uninit(); $length];
        let array = &raw mut ARRAY;
        // SAFETY: `take` gets here only once, so this is the only reference.
        filled(unsafe { &mut *array }, $value)
    }};
}

fn filled<T: Copy>(slots: &mut [MaybeUninit<T>], value: T) -> &mut [T] {
    slots.fill(MaybeUninit::new(value));
    // SAFETY: every slot has just been written.
    unsafe { &mut *(core::ptr::from_mut(slots) as *mut [T]) }
}

/// Panics if it is called twice.
#[inline(never)]
pub fn take() -> Buffers<'static> {
    static ONCE: ConstStaticCell<()> = ConstStaticCell::new(());
    ONCE.take();
    Buffers {
        capacity: CAPACITY,
        places: array!([Station = Station::new(); STATIONS + 1]),
        barred: array!(".ccm" [[u32; 2] = [0; 2]; STATIONS + 1]),
        trucks: array!([Truck = Truck::new(&[]); KINDS]),
        plan: array!(".ccm" [Entry = Entry::Return { time: 0 }; ENTRIES]),
        indices: array!([u16 = 0; NEED.indices]),
        amounts: array!([i32 = 0; NEED.amounts]),
        keys: array!([i64 = 0; NEED.keys + MEMO_KEYS]),
        stops: array!([StopSlot = StopSlot::EMPTY; NEED.stops]),
        trips: array!(".ccm" [TripSlot = TripSlot::EMPTY; NEED.trips]),
    }
}
