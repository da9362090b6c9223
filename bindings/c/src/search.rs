//! A search, in steps that the caller takes when it has time.

use tankroute_core::{self as model, Solver};

use crate::planner::{Planner, borrow, call};
use crate::status::{Status, require};

/// How to search. The same problem and settings give the same plan on any processor.
#[repr(C)]
pub struct Settings {
    /// The budget; 0 for about what a desktop does in a second.
    pub iterations: u64,
    /// Where all chance comes from.
    pub seed: u64,
}

/// Checks the problem and begins a search, from the plan if there is one. Call `tr_advance` first if events are waiting.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_start(planner: *mut Planner, settings: *const Settings) -> Status {
    unsafe {
        call(planner, &mut |planner| {
            let Settings { iterations, seed } = *borrow(settings)?;
            require(
                planner.search.is_none() && planner.events.length == 0 && planner.day.depots > 0,
                Status::TrOutOfOrder,
            )?;
            let settings =
                model::Settings::new().with_seed(seed).with_population(planner.capacity.population);
            let settings = if iterations == 0 { settings } else { settings.with_iterations(iterations) };
            // Moving it out of the result would put a second copy on the stack.
            let mut solver = Solver::new(planner.day.problem()?, settings, planner.arrays.lend());
            let solver = solver.as_mut().map_err(|error| *error)?;
            if planner.plan.length > 0 {
                solver.start_from(planner.plan.items());
            }
            (planner.search, planner.now) = (Some(solver.suspend()), planner.now.or(Some(0)));
            Ok(())
        })
    }
}

/// Searches for up to so many iterations. Returns `TR_RUNNING` until the budget is spent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_step(planner: *mut Planner, iterations: u32) -> Status {
    let mut is_running = false;
    let status = unsafe {
        call(planner, &mut |planner| {
            let search = planner.search.as_mut().ok_or(Status::TrOutOfOrder)?;
            require(iterations > 0, Status::TrBadArgument)?;
            let mut solver = search.resume(planner.day.loan(), planner.arrays.lend());
            is_running = solver.step(iterations);
            *search = solver.suspend();
            Ok(())
        })
    };
    if is_running { Status::TrRunning } else { status }
}

/// Ends the search and makes its best the plan. If no first plan is complete yet, it completes one.
/// After `TR_NO_ROOM` there is no plan.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tr_finish(planner: *mut Planner) -> Status {
    unsafe {
        call(planner, &mut |planner| {
            let search = planner.search.as_mut().ok_or(Status::TrOutOfOrder)?;
            let mut solver = search.resume(planner.day.loan(), planner.arrays.lend());
            while !solver.has_plan() && solver.step(u32::MAX) {}
            let length = solver.revise_plan(planner.plan.slots, planner.plan.length);
            (planner.search, planner.plan.length) = (None, length.unwrap_or(0));
            Ok(length.map(drop)?)
        })
    }
}
