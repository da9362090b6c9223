//! Links only if no panic can be reached from the core: the panic handler calls a function that
//! does not exist. It is built like the firmware, from inputs that the optimiser cannot see, and never run.

#![no_std]
#![no_main]

use core::hint::black_box;

// For its interrupt vectors.
use stm32f4xx_hal as _;
use tankroute_core::{
    Entry, Error, Events, Memory, Point, Problem, Ruler, Settings, Solver, Terms, Travel, replan, verify,
};

fn unknown<T>() -> &'static mut [T] {
    black_box(&mut [])
}

fn everything() -> Result<(), Error> {
    let (places, trucks, plan, terms) = (unknown(), unknown(), unknown::<Entry>(), black_box(Terms::new()));
    let travel = black_box([
        Travel::matrices(unknown(), unknown()),
        Travel::positions(unknown::<Point>(), Ruler::new(1.0, 1.0)),
    ])[0];
    black_box(replan(places, trucks, black_box(0), &terms, plan, &black_box(Events::at(0)), |it| {
        _ = black_box(it)
    })?);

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

#[cortex_m_rt::entry]
fn main() -> ! {
    loop {
        black_box(everything().is_ok());
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        safe fn a_panic_can_be_reached_from_the_core() -> !;
    }
    a_panic_can_be_reached_from_the_core()
}
