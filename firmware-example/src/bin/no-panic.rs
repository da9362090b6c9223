//! Links only if no panic can be reached from the core or the board's library, with its frames, store and
//! console: the panic handler calls a function that does not exist. It is built like the firmware, from inputs
//! that the optimiser cannot see, and never run.

#![no_std]
#![no_main]

use core::hint::black_box;

use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
// For its interrupt vectors.
use stm32f4 as _;
use tankroute_board::{Board, Boot, Buffers, Channel, Flash, Port, ResetCause};
use tankroute_core::wire::Capacity;
use tankroute_core::{
    Entry, Error, Leg, Memory, Point, Problem, Ruler, Settings, Solver, Terms, Travel, verify,
};

fn unknown<T>() -> &'static mut [T] {
    black_box(&mut [])
}

fn core() -> Result<(), Error> {
    let (places, trucks, plan, terms) = (unknown(), unknown(), unknown::<Entry>(), black_box(Terms::new()));
    let travel = black_box([
        Travel::matrices(unknown(), unknown()),
        Travel::positions(unknown::<Point>(), Ruler::new(1.0, 1.0)),
    ])[0];
    let problem = Problem::new(places, trucks, travel, &terms)?.with_barred(unknown());
    let memory = Memory::new(unknown(), unknown(), unknown(), unknown(), unknown());
    let mut solver = Solver::new(problem, black_box(Settings::new()), memory)?;
    if black_box(true) {
        solver.start_from(plan);
    }
    while solver.step(black_box(1)) {
        solver.set_budget(black_box(solver.iterations()));
        black_box((solver.best().cost(), solver.best().genes(), solver.best().unserved()));
    }
    solver.write_plan(|entry| _ = black_box(entry));
    black_box(verify(&problem, plan, unknown()).is_ok());
    Ok(())
}

/// A chip that may do anything.
struct Unknown;

impl Port for Unknown {
    fn read(&mut self, _: Channel) -> Option<u8> {
        black_box(None)
    }

    fn write(&mut self, channel: Channel, bytes: &[u8]) {
        black_box((channel, bytes));
    }

    fn cycles(&self) -> u64 {
        black_box(0)
    }

    fn cycles_per_second(&self) -> u32 {
        black_box(0)
    }

    fn peak_stack(&self) -> u32 {
        black_box(0)
    }

    fn feed_watchdog(&mut self, seconds: Option<u32>) {
        black_box(seconds);
    }
}

impl ErrorType for Unknown {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Unknown {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        black_box((offset, bytes, Ok(()))).2
    }

    fn capacity(&self) -> usize {
        black_box(0)
    }
}

impl NorFlash for Unknown {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 128 * 1024;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        black_box((from, to, Ok(()))).2
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        black_box((offset, bytes, Ok(()))).2
    }
}

impl Flash for Unknown {
    fn bytes(&self) -> &[u8] {
        unknown()
    }

    fn legs(&self, offset: usize, count: usize) -> &[Leg] {
        black_box((offset, count));
        unknown()
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let buffers = Buffers {
        capacity: black_box(Capacity::default()),
        places: unknown(),
        barred: unknown(),
        trucks: unknown(),
        plan: unknown(),
        indices: unknown(),
        amounts: unknown(),
        keys: unknown(),
        stops: unknown(),
        trips: unknown(),
    };
    let boot = black_box(Boot { cause: ResetCause::PowerOn, seconds: None });
    let mut board = Board::new(Unknown, Unknown, buffers, boot);
    loop {
        black_box((core().is_ok(), board.poll()));
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        safe fn a_panic_can_be_reached() -> !;
    }
    a_panic_can_be_reached()
}
