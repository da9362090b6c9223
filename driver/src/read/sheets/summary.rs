//! What was read, in a line for each table.

use crate::problem::{Problem, Product};
use crate::text::{counted, excerpt, number};

/// `30 orders: diesel 198,000 to 211,500, petrol 97,500`
pub(super) fn totals(problem: &Problem) -> String {
    let mut sums = vec![(0.0, 0.0); problem.products.len()];
    for line in problem.places.iter().flat_map(|place| &place.order) {
        sums[line.product] = (sums[line.product].0 + line.min, sums[line.product].1 + line.max);
    }
    let ordered = problem.products.iter().zip(sums).filter(|(_, (_, max))| *max > 0.0);
    let total = |(product, (min, max)): (&Product, (f64, f64))| {
        let least = if min < max { format!("{} to ", number(min, 3)) } else { String::new() };
        format!("; {} {least}{} L", excerpt(&product.id), number(max, 3))
    };
    counted(problem.due().count(), "order") + &ordered.map(total).collect::<String>()
}

pub(super) fn fleet_size(problem: &Problem) -> String {
    let count: Option<usize> =
        problem.trucks.iter().map(|truck| truck.count.map(|count| count as usize)).sum();
    let trucks = count.map_or_else(|| "unlimited trucks".into(), |count| counted(count, "truck"));
    format!("{trucks} of {}", counted(problem.trucks.len(), "kind"))
}
