//! Trucks as people call them. A replan numbers every truck, but a number plate needs no `#1`.

use super::Day;
use crate::Solution;
use crate::plan::Standing;
use crate::problem::Problem;

pub(crate) fn own_name<'a>(given: &Problem, label: &'a str) -> &'a str {
    let is_single = |id: &&str| given.trucks.iter().any(|truck| truck.id == *id && truck.count == Some(1));
    label.strip_suffix("#1").filter(is_single).unwrap_or(label)
}

#[cfg_attr(not(feature = "command"), expect(dead_code))]
impl Day {
    pub fn own_name<'a>(&self, label: &'a str) -> &'a str {
        own_name(&self.problem, label)
    }

    /// One of its plans, for people to read. Events and edits take these names too.
    pub fn with_own_names(&self, mut solution: Solution) -> Solution {
        let Solution { problem, plan, .. } = &mut solution;
        let standings = plan.changes.iter_mut().flatten().flat_map(|it| [&mut it.before, &mut it.after]);
        let mut labels: Vec<_> = standings
            .filter_map(|it| if let Standing::OnTruck(label) = it { Some(label) } else { None })
            .collect();
        labels.extend(problem.trucks.iter_mut().map(|truck| &mut truck.id));
        if let Some(so_far) = &mut plan.so_far {
            labels.extend(
                so_far
                    .done
                    .iter_mut()
                    .map(|it| &mut it.truck)
                    .chain(so_far.left_on_board.iter_mut().map(|it| &mut it.0)),
            );
        }
        labels.into_iter().for_each(|label| label.truncate(self.own_name(label).len()));
        solution
    }
}
