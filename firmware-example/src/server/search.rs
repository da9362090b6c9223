//! A search in small steps, with an ear on the line between them.

use tankroute_core::wire::{Fault, Reply, Request};
use tankroute_core::{Settings, Solver, verify};

use crate::day::{Day, PLACES};
use crate::line::Line;
use crate::{SearchMemory, board};

/// A few milliseconds' worth, so that a request is soon heard.
const ITERATIONS_PER_STEP: u32 = 16;
const CYCLES_BETWEEN_REPORTS: u64 = board::CYCLES_PER_SECOND / 5;

/// Answers a `Solve`, but for the last reply, which it returns.
#[inline(never)] // Its large frame and those of the other requests are then never on the stack together.
pub fn run(
    day: &mut Day,
    memory: &mut SearchMemory,
    (settings, from_plan): (Settings, bool),
    line: &mut Line,
    sequence: u8,
) -> Result<Reply, Fault> {
    let (started, problem) = (board::cycles(), day.parts.problem()?);
    let mut solver = Solver::new(problem, settings, memory.lend())?;
    line.send(sequence, &Reply::Accepted);
    if from_plan {
        solver.start_from(&day.plan);
    }
    let mut reported = started;
    while solver.step(ITERATIONS_PER_STEP) {
        match line.poll() {
            None => {}
            Some((_, Ok(Request::Budget { iterations }))) => solver.set_budget(iterations),
            // Noise does not end a search.
            Some((_, Err(fault))) => line.send(0, &Reply::Refused { fault, has_problem: true }),
            Some(other) => {
                line.put_back(other);
                break;
            }
        }
        if board::cycles() > reported + CYCLES_BETWEEN_REPORTS {
            let (iterations, best) = (solver.iterations(), solver.best());
            line.send(
                sequence,
                &Reply::Progress { iterations, cost: best.cost(), unserved: best.unserved().len() as u16 },
            );
            reported = board::cycles();
        }
    }

    let (plan, mut fits) = (&mut day.plan, true);
    plan.clear();
    solver.write_plan(|entry| fits &= plan.push(entry).is_ok());
    let verdict = if fits {
        verify(&problem, plan, &mut [false; PLACES]).map_err(|_| Fault::Unverified)
    } else {
        Err(Fault::TooLarge)
    };
    let cost = verdict.inspect_err(|_| plan.clear())?;
    let (iterations, cycles, stack) =
        (solver.iterations(), board::cycles().saturating_sub(started), board::peak_stack());
    defmt::info!(
        "cost {=i64} after {=u64} iterations and {=u64} cycles; {=u32} bytes of stack",
        cost,
        iterations,
        cycles,
        stack
    );
    Ok(Reply::Done { iterations, entries: plan.len() as u16, cycles, stack })
}
