//! A search in small steps, one for each `poll`. In between, it is suspended.

use tankroute_core::wire::Fault;
use tankroute_core::{Cost, Memory, Settings, Solver, StopSlot, Suspended, TripSlot};

use crate::{Board, Flash, Port, client, console};

/// Some milliseconds' worth, so that a request is soon heard.
const ITERATIONS_PER_STEP: u32 = 4;

pub struct Arrays<'m> {
    pub indices: &'m mut [u16],
    pub amounts: &'m mut [i32],
    pub keys: &'m mut [i64],
    pub stops: &'m mut [StopSlot],
    pub trips: &'m mut [TripSlot],
}

impl Arrays<'_> {
    #[inline(never)]
    fn lend(&mut self) -> Memory<'_> {
        Memory::new(self.indices, self.amounts, self.keys, self.stops, self.trips)
    }
}

pub struct Search<'m> {
    arrays: Arrays<'m>,
    solver: Option<Suspended>,
    is_from_plan: bool,
    /// The cycles at its start, and those of its longest step.
    started: u64,
    pub longest_step: u64,
}

impl<'m> Search<'m> {
    pub fn new(arrays: Arrays<'m>) -> Self {
        Self { arrays, solver: None, is_from_plan: false, started: 0, longest_step: 0 }
    }
}

/// Whom a search is for.
#[expect(clippy::large_enum_variant, reason = "there is only one, and no heap")]
pub enum Task {
    Client(client::Solving),
    Console(console::Replanning),
}

pub struct Outcome {
    pub cost: Cost,
    pub iterations: u64,
    pub cycles: u64,
}

impl<P: Port, F: Flash> Board<'_, P, F> {
    /// Sets up a search of the problem in RAM. It runs once it has a [`Task`].
    #[inline(never)] // Its large frame and those of the other requests are then never on the stack together.
    pub(crate) fn begin_search(&mut self, settings: Settings, from_plan: bool) -> Result<(), Fault> {
        let Self { port, day, store, search, .. } = self;
        (search.started, search.is_from_plan, search.longest_step) = (port.cycles(), from_plan, 0);
        let problem = day.parts.problem(store.travel(day.parts.whole()?))?;
        // Moving it out of the result would put a second copy on the stack.
        let mut solver = Solver::new(problem, settings, search.arrays.lend());
        let solver = solver.as_mut().map_err(|error| *error)?;
        if from_plan {
            solver.start_from(&day.plan);
        }
        search.solver = Some(solver.suspend());
        Ok(())
    }

    /// Takes a step, and after the last gives the task its answer. False if no search is running.
    pub(crate) fn step_search(&mut self) -> bool {
        let is_running = self.task.is_some();
        if let Some(iterations) = self.step() {
            let outcome = iterations.and_then(|iterations| {
                let cost = self.day.verify(self.store.travel(self.day.parts.whole()?))?;
                Ok(Outcome {
                    cost,
                    iterations,
                    cycles: self.port.cycles().saturating_sub(self.search.started),
                })
            });
            match &self.task.take() {
                Some(Task::Client(solving)) => self.end_solve(solving, outcome),
                Some(Task::Console(replanning)) => self.end_replan(replanning, outcome),
                None => {}
            }
        }
        is_running
    }

    /// At the end, replaces the day's plan by the best or, after an error, perhaps by rubbish, and returns the iterations.
    #[inline(never)]
    fn step(&mut self) -> Option<Result<u64, Fault>> {
        let Self { port, link, editor, day, store, search, task, .. } = self;
        let (task, travel) = (task.as_mut()?, store.travel(day.parts.matrices?));
        let solver = &mut search.solver.as_mut()?.resume(day.parts.loan(travel), search.arrays.lend());
        let goes_on = match task {
            Task::Client(solving) => solving.goes_on(port, (link, editor), solver),
            Task::Console(replanning) => replanning.goes_on(port, (link, editor), solver),
        };
        let before = port.cycles();
        if goes_on && solver.step(ITERATIONS_PER_STEP) {
            search.longest_step = search.longest_step.max(port.cycles().saturating_sub(before));
            search.solver = Some(solver.suspend());
            return None;
        }
        let length =
            solver.revise_plan(day.plan.buffer, if search.is_from_plan { day.plan.length } else { 0 });
        day.plan.length = length.unwrap_or(0);
        Some(length.map(|_| solver.iterations()).or(Err(Fault::TooLarge)))
    }
}
