//! A search in small steps, between which the board keeps an ear on its lines.

use tankroute_core::wire::Fault;
use tankroute_core::{Cost, Memory, Settings, Solver, StopSlot, Travel, TripSlot};

use crate::Port;
use crate::day::Day;

/// Some milliseconds' worth, so that a request is soon heard.
const ITERATIONS_PER_STEP: u32 = 4;

pub struct Search<'m> {
    pub indices: &'m mut [u16],
    pub amounts: &'m mut [i32],
    pub keys: &'m mut [i64],
    pub stops: &'m mut [StopSlot],
    pub trips: &'m mut [TripSlot],
    /// Of the last search, in cycles.
    pub longest_step: u64,
}

pub struct Outcome {
    pub cost: Cost,
    pub iterations: u64,
    pub cycles: u64,
}

impl Search<'_> {
    /// Replaces the day's plan by a verified one or, after an error, perhaps by rubbish. `goes_on` is
    /// asked before each step.
    #[inline(never)] // Its large frame and those of the other requests are then never on the stack together.
    pub fn run(
        &mut self,
        (day, travel): (&mut Day, Travel),
        (settings, from_plan): (Settings, bool),
        port: &mut dyn Port,
        goes_on: &mut dyn FnMut(&mut dyn Port, &mut Solver) -> bool,
    ) -> Result<Outcome, Fault> {
        let (started, problem) = (port.cycles(), day.parts.problem(travel)?);
        let memory = Memory::new(self.indices, self.amounts, self.keys, self.stops, self.trips);
        // Moving it out of the result would put a second copy on the stack.
        let mut solver = Solver::new(problem, settings, memory);
        let solver = solver.as_mut().map_err(|error| *error)?;
        if from_plan {
            solver.start_from(&day.plan);
        }
        self.longest_step = 0;
        let mut has_budget = true;
        while has_budget && goes_on(port, solver) {
            let before = port.cycles();
            has_budget = solver.step(ITERATIONS_PER_STEP);
            self.longest_step = self.longest_step.max(port.cycles().saturating_sub(before));
        }
        day.plan.length = solver
            .revise_plan(day.plan.buffer, if from_plan { day.plan.length } else { 0 })
            .or(Err(Fault::TooLarge))?;
        let iterations = solver.iterations();
        let cost = day.verify(travel)?;
        Ok(Outcome { cost, iterations, cycles: port.cycles().saturating_sub(started) })
    }
}
