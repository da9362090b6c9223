//! What a job starts from, and which stages it then goes through.

use super::{AS_PUBLISHED, CONSTRUCT, EDUCATE, PARTITION, Pipeline, RESUME, SURVEY, Stage, Tools};
use crate::search::chromosome::Chromosome;
use crate::search::education::PenaltyManager;
use crate::search::genetic::assembly::Assembly;
use crate::search::genetic::job::Job;
use crate::search::genetic::schedule::Work;
use crate::search::genetic::split::Split;
use crate::search::genetic::{breeding, regions, revision};
use crate::search::solution::Solution;
use crate::search::tuning::TUNING;
use crate::support::random::Random;

impl Pipeline {
    /// Loads what a job starts from.
    #[inline(never)]
    pub fn begin(job: &Job, solution: &mut Solution, tools: &mut Tools) -> Self {
        let (settings, generation) = (job.parentage.settings, job.parentage.generation);
        solution.instance.worth = job.parentage.worth;
        let mut random = job.parentage.random(2 * job.index);
        let (stages, parent) = conceive(job, solution, tools, &mut random);
        // A draft's price for lateness says nothing of trucks.
        let hires =
            generation.follows_draft && generation.work != Work::Draft || generation.work == Work::Partition;
        let mut levels = parent.map_or(PenaltyManager::first_levels(), Chromosome::levels);
        levels[1] = if hires { PenaltyManager::first_levels()[1] } else { levels[1] };
        let length = if parent.is_some() { generation.iterations_of(job.index) } else { 0 };
        let owes_child = match generation.work {
            Work::Draft | Work::Survey => false,
            Work::Anneal => generation.is_last || generation.is_by_regions(),
            _ => true,
        };
        let closing = if owes_child {
            length - (u64::from(length) * TUNING.closing_share as u64 / 1000) as u32
        } else {
            length
        };
        Self { hires, owes_child, length, closing, ..Self::new(stages, solution, settings, random, levels) }
    }
}

/// Loads what a child starts from. Returns its stages, and the parent that it is most like.
#[inline]
fn conceive<'a>(
    job: &'a Job,
    solution: &mut Solution,
    tools: &mut Tools,
    random: &mut Random,
) -> (&'static [Stage], Option<Chromosome<'a>>) {
    let (parentage, generation) = (&job.parentage, job.parentage.generation);
    tools.focus.length = 0;
    if generation.is_by_regions() {
        regions::load(parentage, job.index, solution, tools.focus);
        return (EDUCATE, Some(parentage.parents.get(0)));
    }
    solution.clear(|_| {});
    match generation.work {
        work if work.revises() => {
            revision::load(parentage, solution, tools.focus, random);
            (EDUCATE, Some(parentage.best))
        }
        _ if parentage.settings.is_as_published() => {
            let tour = breeding::breed_as_published(
                parentage,
                job.index,
                solution,
                (tools.scratch, tools.focus),
                random,
            );
            Split::load(solution, tour);
            (AS_PUBLISHED, None)
        }
        Work::Construct => {
            breeding::found(parentage, job.index, solution, (tools.scratch, tools.focus), random);
            (CONSTRUCT, None)
        }
        Work::Breed => (
            EDUCATE,
            Some(breeding::breed(parentage, job.index, solution, (tools.scratch, tools.focus), random)),
        ),
        work => {
            let parent = if generation.carries_on() {
                Pipeline::child(solution, job.own)
            } else {
                parentage.parents.get(job.index)
            };
            solution.set_draft(generation.writes_archives());
            let keeps_trucks = work == Work::Anneal && !generation.follows_draft;
            Assembly { keeps_trucks, ..Assembly::new(solution) }.add_individual(parent);
            let stages = match work {
                Work::Survey => SURVEY,
                Work::Partition => PARTITION,
                Work::Anneal if !generation.follows_draft => RESUME,
                _ => EDUCATE,
            };
            (stages, Some(parent))
        }
    }
}
