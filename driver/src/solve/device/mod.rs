//! The client of a board that searches.

mod link;

use std::time::{Duration, Instant};

use link::{Link, PATIENCE, refusal, silence};
use tankroute_core::wire::{self, Capacity, ENTRIES_PER_FRAME, Fault, Reply, Request};
use tankroute_core::{self as core, Entry};

use crate::error::{Error, Result};
use crate::plan::SearchReport;
use crate::scale::Scaled;
use crate::solve::budget::{Options, Status, Watch};

/// Bytes sent before a board has started are lost, so the greeting is repeated.
const GREETINGS: u32 = 10;
/// Iterations a second, until the board's progress tells better.
const LIKELY_SPEED: f64 = 5000.0;

pub(crate) struct Board {
    name: String,
    link: Link,
    capacity: Capacity,
    has_plan: bool,
}

impl Board {
    /// Greets the board, which ends any search that an earlier client left running, and sends it a problem.
    pub fn with_problem(name: &str, view: core::Problem, plan: Option<&[Entry]>) -> Result<Self> {
        let place = |error: Error| error.at(format!("device {name}"));
        let mut link = Link::open(name).map_err(place)?;
        let capacity = greet(&mut link).map_err(place)?;
        let mut board = Self { name: name.into(), link, capacity, has_plan: plan.is_some() };
        board.upload(view, plan.unwrap_or_default()).map_err(place)?;
        Ok(board)
    }

    /// Returns the board's plan, which is not to be trusted yet.
    pub fn search(
        &mut self,
        scaled: &Scaled,
        view: core::Problem,
        options: &Options,
        watch: &mut Watch,
    ) -> Result<(Vec<Entry>, SearchReport)> {
        self.run(scaled, view, options, watch).map_err(|error| error.at(format!("device {}", self.name)))
    }

    fn upload(&mut self, view: core::Problem, plan: &[Entry]) -> Result<()> {
        self.check_room(&view, 1)?;
        self.ask_all(wire::upload(view).ok_or_else(|| refusal(Fault::TooLarge))?)?;
        let parts = plan.chunks(ENTRIES_PER_FRAME).zip((0..=u16::MAX).step_by(ENTRIES_PER_FRAME));
        self.ask_all(
            parts.map(|(entries, offset)| Request::Plan {
                offset,
                entries: entries.iter().copied().collect(),
            }),
        )
    }

    fn ask_all(&mut self, mut requests: impl Iterator<Item = Request>) -> Result<()> {
        requests.try_for_each(|request| self.link.ask(&request).map(drop))
    }

    fn check_room(&self, view: &core::Problem, population: u16) -> Result<()> {
        let (needs, has) =
            (Capacity::of(view, &core::Settings::new().with_population(population)), self.capacity);
        let limits = [
            ("stations", needs.stations, has.stations),
            ("kinds of truck", needs.kinds, has.kinds),
            ("trips in all", needs.trips, has.trips),
            ("products", needs.products.into(), has.products.into()),
            ("compartments on a truck", needs.compartments.into(), has.compartments.into()),
            ("individuals in the population", needs.population, has.population),
        ];
        match limits.iter().find(|(_, needs, has)| needs > has) {
            Some((what, needs, has)) => {
                Err(Error::input(format!("too large for the board, which takes {has} {what}, not {needs}")))
            }
            None => Ok(()),
        }
    }

    fn run(
        &mut self,
        scaled: &Scaled,
        view: core::Problem,
        options: &Options,
        watch: &mut Watch,
    ) -> Result<(Vec<Entry>, SearchReport)> {
        let mut settings = options.settings();
        let time_left = |watch: &Watch| {
            watch.time_left().filter(|_| options.iterations.is_none()).map(|left| left.as_secs_f64())
        };
        if let Some(seconds) = time_left(watch) {
            settings = settings.with_iterations((seconds * LIKELY_SPEED) as u64);
        }
        let population = options
            .population
            .unwrap_or(settings.population_for(&view).min(self.capacity.population.into()) as u16);
        self.check_room(&view, population)?;
        let mut budget = settings.iterations_for(&view);
        self.link.ask(&Request::Solve {
            settings: settings.with_population(population).with_iterations(budget),
            from_plan: self.has_plan,
        })?;

        let (began, mut heard, mut is_stopping) = (Instant::now(), Instant::now(), false);
        loop {
            if !is_stopping && !watch.keep_going() {
                is_stopping = self.link.send(&Request::Stop).is_ok();
            }
            match self.link.receive(Duration::from_millis(20))? {
                Some((_, Reply::Progress { iterations, cost, unserved })) => {
                    let (done, cost) =
                        (iterations as f64 / budget.max(1) as f64, scaled.units.real_cost(cost));
                    watch.note(&Status { done, cost, unserved: unserved.into() });
                    if let Some(seconds) = time_left(watch).filter(|_| iterations > 0) {
                        budget = (iterations as f64 * (1.0 + seconds / began.elapsed().as_secs_f64())) as u64;
                        self.link.send(&Request::Budget { iterations: budget })?;
                    }
                    heard = Instant::now();
                }
                Some((_, Reply::Done { iterations, entries, cycles, stack })) => {
                    let report = SearchReport {
                        board: Some((cycles, stack)),
                        ..watch.report(options, population.into(), iterations)
                    };
                    return Ok((self.fetch(entries)?, report));
                }
                Some((_, Reply::Refused { fault: Fault::Damaged, .. })) => is_stopping = false,
                Some((_, Reply::Refused { fault, .. })) => return Err(refusal(fault)),
                Some((_, Reply::Hello { .. })) => {
                    return Err(Error::failure("the board was reset during the search"));
                }
                _ if heard.elapsed() > PATIENCE => return Err(silence()),
                _ => {}
            }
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

fn greet(link: &mut Link) -> Result<Capacity> {
    for _ in 0..GREETINGS {
        if let Some(Reply::Hello { capacity, .. }) = link.ask_within(&Request::Hello, PATIENCE / GREETINGS)? {
            return Ok(capacity);
        }
    }
    Err(silence())
}
