//! A search for a client.

use tankroute_core::wire::{Fault, Reply, Request};
use tankroute_core::{Settings, Solver};

use super::{Link, send};
use crate::clock::Deadline;
use crate::console::LineEditor;
use crate::search::{Outcome, Task};
use crate::store::{Kind, Span, decode};
use crate::{Board, Flash, Port};

const MILLISECONDS_BETWEEN_REPORTS: u32 = 200;

/// A `Solve` that is being answered.
pub struct Solving {
    sequence: u8,
    /// Where the old plan is, which a search that fails leaves.
    backup: Span,
    next_report: Deadline,
}

impl Solving {
    /// Reports progress, and hears what has arrived.
    #[inline(never)]
    pub fn goes_on(
        &mut self,
        port: &mut dyn Port,
        (link, editor): (&mut Link, &mut LineEditor),
        solver: &mut Solver,
    ) -> bool {
        editor.refuse_as_busy(port);
        if self.next_report.has_passed(port) {
            let (cost, unserved) = (solver.best().cost(), solver.best().unserved().len() as u16);
            send(port, self.sequence, &Reply::Progress { iterations: solver.iterations(), cost, unserved });
            self.next_report = Deadline::after(port, MILLISECONDS_BETWEEN_REPORTS);
        }
        listen(link, port, self.sequence, solver)
    }
}

impl<P: Port, F: Flash> Board<'_, P, F> {
    pub(super) fn solve(&mut self, sequence: u8, settings: Settings, from_plan: bool) -> Result<(), Fault> {
        self.client_matrices()?;
        let backup = self.back_up_plan()?;
        self.begin_search(settings, from_plan)?;
        let next_report = Deadline::after(&self.port, MILLISECONDS_BETWEEN_REPORTS);
        self.task = Some(Task::Client(Solving { sequence, backup, next_report }));
        Ok(())
    }

    #[inline(never)]
    pub(crate) fn end_solve(&mut self, solving: &Solving, outcome: Result<Outcome, Fault>) {
        self.session.is_verified |= outcome.is_ok();
        let done = outcome.inspect_err(|_| self.restore_plan(solving.backup)).map(|outcome| Reply::Done {
            iterations: outcome.iterations,
            entries: self.day.plan.len() as u16,
            cycles: outcome.cycles,
            stack: self.port.peak_stack(),
        });
        self.reply(solving.sequence, done, false);
    }

    /// There is RAM for only one plan.
    #[inline(never)]
    fn back_up_plan(&mut self) -> Result<Span, Fault> {
        if self.day.plan.is_empty() {
            return Ok(Span::default());
        }
        self.prepare_scratch()?;
        let start = self.store.scratch().end;
        self.day.write_plan(&mut |request| self.store.write_scratch(Kind::Request, &request.frame(0)))?;
        Ok(Span { start, end: self.store.scratch().end })
    }

    #[inline(never)]
    fn restore_plan(&mut self, backup: Span) {
        self.day.plan.length = 0;
        let mut frames = self.store.records(backup).of(Kind::Request);
        if frames.try_for_each(|frame| self.day.take(&decode(frame)?).ok()).is_none() {
            (self.day.plan.length, self.session.is_verified) = (0, false);
        }
    }
}

/// Whether the search goes on after what has arrived.
#[inline(never)]
fn listen(link: &mut Link, port: &mut dyn Port, sequence: u8, solver: &mut Solver) -> bool {
    while let Some(incoming) = link.receive(port) {
        match incoming {
            Ok((_, Request::Budget { iterations })) => solver.set_budget(iterations),
            Ok((repeated, Request::Solve { .. })) if link.is_open && repeated == sequence => {
                send(port, sequence, &Reply::Accepted);
            }
            // Noise does not end a search.
            Err(fault) => send(port, 0, &Reply::Refused { fault, has_problem: true }),
            Ok(_) => {
                link.put_back(incoming);
                return false;
            }
        }
    }
    true
}
