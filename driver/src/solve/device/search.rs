//! A search on the board, and its plan.

use std::time::{Duration, Instant};

use tankroute_core::wire::{Fault, Reply, Request};
use tankroute_core::{self as core, Entry};

use super::Board;
use super::line::{PATIENCE, POLL, silence};
use super::link::{Heard, refusal};
use crate::error::{Error, Result};
use crate::plan::{BoardReport, SearchReport};
use crate::scale::Scaled;
use crate::solve::budget::{Options, Progress, Watch};

/// Iterations a second, until the board's progress tells better.
const LIKELY_SPEED: f64 = 1000.0;
/// A board reports five times a second, so after this long the end of its search may have been lost.
const LULL: Duration = Duration::from_millis(700);

/// The fields of [`Reply::Done`].
struct Done {
    iterations: u64,
    entries: u16,
    cycles: u64,
    stack: u32,
}

impl Board {
    /// Returns the board's plan, which is not to be trusted yet.
    pub fn search(
        &mut self,
        scaled: &Scaled,
        view: core::Problem,
        options: &Options,
        watch: &mut Watch,
    ) -> Result<(Vec<Entry>, SearchReport)> {
        self.run(scaled, view, options, watch).map_err(|error| self.named(error))
    }

    fn run(
        &mut self,
        scaled: &Scaled,
        view: core::Problem,
        options: &Options,
        watch: &mut Watch,
    ) -> Result<(Vec<Entry>, SearchReport)> {
        if options.disables_a_mechanism() {
            return Err(Error::input("on a board, `--without` takes only the genetic operators"));
        }
        let mut settings = options.settings();
        if let Some(seconds) = seconds_left(options, watch) {
            settings = settings.with_iterations((seconds * LIKELY_SPEED) as u64);
        }
        let usual = settings.population_for(&view).min(self.capacity.population.into()) as u16;
        let (population, budget) = (options.population.unwrap_or(usual), settings.iterations_for(&view));
        self.check_room(&view, population)?;
        let settings = settings.with_population(population).with_iterations(budget);
        let solve = Request::Solve { settings, from_plan: self.has_plan };
        let Done { iterations, entries, cycles, stack } =
            self.follow(&solve, budget, (scaled, options), watch)?;
        let report = watch.report(options, population.into(), iterations);
        let plan = self.fetch(entries)?;
        let Reply::Statistics { longest_step } = self.link.ask(&Request::Statistics)? else {
            return Err(Error::failure("the board does not give the statistics of its search"));
        };
        let board = BoardReport { cycles, stack_bytes: stack, longest_step_cycles: longest_step };
        Ok((plan, SearchReport { board: Some(board), ..report }))
    }

    /// Starts a search and stays with it until it is done.
    fn follow(
        &mut self,
        solve: &Request,
        mut budget: u64,
        (scaled, options): (&Scaled, &Options),
        watch: &mut Watch,
    ) -> Result<Done> {
        let mut heard = Some(Heard::Reply(Box::new(self.link.ask(solve)?)));
        let (began, mut last_heard) = (Instant::now(), Instant::now());
        let (mut last_repeat, mut last_stop) = (began, None::<Instant>);
        loop {
            if let Some(Heard::Reply(reply)) = heard {
                last_heard = Instant::now();
                match *reply {
                    Reply::Progress { iterations, cost, unserved } => {
                        let (done, cost) =
                            (iterations as f64 / budget.max(1) as f64, scaled.units.real_cost(cost));
                        watch.note(&Progress { done, cost, unserved: unserved.into() });
                        if let Some(seconds) = seconds_left(options, watch).filter(|_| iterations > 0) {
                            budget =
                                (iterations as f64 * (1.0 + seconds / began.elapsed().as_secs_f64())) as u64;
                            self.link.send(&Request::Budget { iterations: budget })?;
                        }
                    }
                    Reply::Done { iterations, entries, cycles, stack } => {
                        return Ok(Done { iterations, entries, cycles, stack });
                    }
                    Reply::Refused { fault, .. } if fault != Fault::Damaged => return Err(refusal(fault)),
                    _ => {}
                }
            }
            if last_heard.elapsed() > PATIENCE {
                return Err(silence());
            }
            if last_heard.max(last_repeat).elapsed() > LULL {
                last_repeat = Instant::now();
                self.link.send(solve)?;
            }
            // Each `Stop` is answered, so they come seldom enough to leave a lull between them.
            if !watch.keep_going() && last_stop.is_none_or(|sent| sent.elapsed() > 2 * LULL) {
                last_stop = Some(Instant::now());
                self.link.send(&Request::Stop)?;
            }
            heard = self.link.receive(Instant::now() + POLL)?;
        }
    }

    fn fetch(&mut self, length: u16) -> Result<Vec<Entry>> {
        let mut plan = Vec::new();
        while plan.len() < length.into() {
            match self.link.ask(&Request::Fetch { offset: plan.len() as u16 })? {
                Reply::Plan { entries } if !entries.is_empty() => plan.extend(entries),
                _ => return Err(Error::failure("the board's plan ends early")),
            }
        }
        Ok(plan)
    }
}

/// Of a search whose budget is a time.
fn seconds_left(options: &Options, watch: &Watch) -> Option<f64> {
    watch.time_left().filter(|_| options.iterations.is_none()).map(|left| left.as_secs_f64())
}
