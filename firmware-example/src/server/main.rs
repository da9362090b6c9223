//! Plans and replans over a serial line. `docs/protocol.md` specifies what is said on it.
//!
//! Only `board.rs` knows the chip.

#![no_std]
#![no_main]
#![deny(unsafe_code)]

mod board;
mod day;
mod line;
mod search;

use day::Day;
#[cfg(not(feature = "emulator"))]
use defmt_rtt as _;
#[cfg(feature = "emulator")]
use defmt_semihosting as _;
use line::Line;
use static_cell::ConstStaticCell;
use tankroute_core::wire::{Capacity, Reply, Request};
use tankroute_core::{MAX_COMPARTMENTS, Shape, static_memory};

const STATIONS: usize = 100;
const PRODUCTS: usize = 4;
const KINDS: usize = 33;
const TRIPS: usize = 101;
const POPULATION: usize = 4;
const SHAPE: Shape = Shape::new(STATIONS, PRODUCTS).with_fleet(KINDS, TRIPS).with_population(POPULATION);
const CAPACITY: Capacity = Capacity {
    stations: STATIONS as u16,
    kinds: KINDS as u16,
    trips: TRIPS as u16,
    products: PRODUCTS as u8,
    compartments: MAX_COMPARTMENTS as u8,
    population: POPULATION as u16,
};

type SearchMemory = static_memory!(SHAPE);

static DAY: ConstStaticCell<Day> = ConstStaticCell::new(Day::EMPTY);

/// In the core-coupled RAM, which nothing clears at the start.
#[allow(unsafe_code)]
fn search_memory() -> &'static mut SearchMemory {
    #[unsafe(link_section = ".ccm")]
    static mut MEMORY: core::mem::MaybeUninit<SearchMemory> = core::mem::MaybeUninit::uninit();
    let memory = (&raw mut MEMORY).cast::<SearchMemory>();
    // SAFETY: this is called once, and `SearchMemory::EMPTY` is all zeros.
    unsafe {
        memory.write_bytes(0, 1);
        &mut *memory
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let (day, memory, mut line) = (DAY.take(), search_memory(), Line::new(board::start()));
    defmt::info!("ready for {}", CAPACITY);
    line.send(0, &Reply::Hello { capacity: CAPACITY, has_problem: false });
    loop {
        let (sequence, request) = line.next_request();
        let answer = match request {
            Ok(Request::Hello) => {
                day.forget_events();
                Ok(Reply::Hello { capacity: CAPACITY, has_problem: day.has_problem() })
            }
            Ok(Request::Solve { settings, from_plan }) => {
                search::run(day, memory, (settings, from_plan), &mut line, sequence)
            }
            // The search that it was meant for is over.
            Ok(Request::Budget { .. }) => continue,
            Ok(Request::Stop) => Ok(Reply::Accepted),
            Ok(Request::Fetch { offset }) => day.fetch(offset),
            Ok(request) => day.take(&request).map(|()| Reply::Accepted),
            Err(fault) => Err(fault),
        };
        let reply = answer.unwrap_or_else(|fault| {
            defmt::warn!("refused: {}", fault);
            Reply::Refused { fault, has_problem: day.has_problem() }
        });
        line.send(sequence, &reply);
    }
}

/// A board that starts again says hello, which tells its client; one that hangs tells nothing.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    cortex_m::peripheral::SCB::sys_reset()
}
