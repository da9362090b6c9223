//! The stages that choose a fleet, and the trips for it.

use super::Stage::{self, Hire};
use super::{Pipeline, Progress};
use crate::model::Feature;
use crate::search::genetic::assembly::Assembly;
use crate::search::genetic::hiring::round_fleet;
use crate::search::genetic::job::Job;
use crate::search::partition::{self, Archive, Partition, Survey, Workspace};
use crate::search::solution::{DepotChoice, Solution};
use crate::search::tuning::TUNING;

impl Pipeline {
    /// Does one step of hiring, of a survey or of a partition.
    #[inline(never)]
    pub(super) fn plan_fleet(&mut self, job: &mut Job, solution: &mut Solution, workspace: &mut Workspace) {
        let (random, number) = (&mut self.education.random, job.parentage.generation.number as usize);
        let archive = Archive::choose(job.parentage.archives, job.index + number, &solution.instance.shape);
        let effort = (u64::from(self.length) * TUNING.partition_effort as u64 / 1000) as u32;
        let is_done = match (self.stages.first(), &mut self.progress) {
            (Some(Hire), _) => {
                self.has_chosen_fleet = Feature::Reloads.is_built() && core::mem::take(&mut self.hires);
                if self.has_chosen_fleet && !archive.want_fleet(job.index, solution) {
                    round_fleet(solution, (job.index > 0).then_some(random));
                }
                true
            }
            _ if !partition::IS_BUILT => true,
            (_, Progress::Survey(survey)) => survey.advance(solution, job.archive, workspace, random),
            (_, Progress::Partition(partition)) => partition.advance(solution, archive, workspace, random),
            (Some(Stage::Survey), _) => return self.progress = Progress::Survey(Survey::new(self.length)),
            _ => return self.progress = Progress::Partition(Partition::new(effort)),
        };
        if is_done {
            if partition::IS_BUILT && matches!(self.progress, Progress::Partition(_)) {
                take_partition(solution, workspace);
                self.done = effort.min(self.length);
            }
            if let Progress::Survey(survey) = &self.progress {
                self.done = self.length - survey.iterations_left();
            }
            self.next_stage();
        }
    }
}

/// Replaces a solution's trips by those that a partition has chosen.
fn take_partition(solution: &mut Solution, workspace: &mut Workspace) {
    let instance = solution.instance;
    instance.orders.iter().for_each(|&order| solution.evict(order));
    let mut assembly = Assembly { solution, keeps_trucks: false };
    assembly.solution.depot_choice = DepotChoice::Nearest;
    workspace.chosen_trips(&instance, &mut |class, stops| {
        assembly.add_whole_orders((class, 0), &mut stops.iter().copied())
    });
}
