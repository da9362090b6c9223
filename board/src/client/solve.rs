//! A search for a client.

use tankroute_core::wire::{Fault, Reply, Request};
use tankroute_core::{Settings, Solver};

use super::{Link, send};
use crate::clock::Deadline;
use crate::store::{Kind, Span, decode};
use crate::{Board, Flash, Port};

const MILLISECONDS_BETWEEN_REPORTS: u32 = 200;

impl<P: Port, F: Flash> Board<'_, P, F> {
    /// Answers a `Solve`, but for the last reply, which it returns. A search that fails leaves the old plan.
    pub(super) fn solve(
        &mut self,
        sequence: u8,
        settings: Settings,
        from_plan: bool,
    ) -> Result<Reply, Fault> {
        let matrices = self.client_matrices()?;
        let backup = self.back_up_plan()?;
        let Self { port, link, editor, clock, day, store, search, .. } = self;
        let mut next_report = None;
        let day = (day, store.travel(matrices));
        let found = search.run(day, (settings, from_plan), port, &mut |port, solver| {
            clock.feed_watchdog(port);
            editor.refuse_as_busy(port);
            let is_first = next_report.is_none();
            if next_report.is_none_or(|deadline: Deadline| deadline.has_passed(port)) {
                report(port, sequence, (!is_first).then_some(solver));
                next_report = Some(Deadline::after(port, MILLISECONDS_BETWEEN_REPORTS));
            }
            is_first || listen(link, port, sequence, solver)
        });
        let outcome = found.inspect_err(|_| self.restore_plan(backup))?;
        self.session.is_verified = true;
        Ok(Reply::Done {
            iterations: outcome.iterations,
            entries: self.day.plan.len() as u16,
            cycles: outcome.cycles,
            stack: self.port.peak_stack(),
        })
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

/// Says that the search has begun, or how far it has got.
#[inline(never)]
fn report(port: &mut dyn Port, sequence: u8, solver: Option<&Solver>) {
    let progress = |solver: &Solver| Reply::Progress {
        iterations: solver.iterations(),
        cost: solver.best().cost(),
        unserved: solver.best().unserved().len() as u16,
    };
    send(port, sequence, &solver.map_or(Reply::Accepted, progress));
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
