//! A day that a board keeps and replans by itself.

use super::device::{Board, Recalled};
use super::{Options, Watch, replan, solve_scaled, verified};
use crate::error::{Error, Result};
use crate::plan::{Method, Plan};
use crate::problem::events::TruckId;
use crate::problem::{OrderLine, Problem};
use crate::scale::{Extent, Scaled, Scaling};

/// Plans on a board, and stores the day there with what `attach` makes of its scaling.
pub(crate) fn solve_and_keep(
    (problem, start): (&Problem, Option<&Plan>),
    (device, options): (&str, &Options),
    attach: impl FnOnce(Scaling) -> Result<Vec<u8>>,
    watch: &mut Watch,
) -> Result<Plan> {
    if options.method == Method::Exact {
        return Err(Error::input("a board cannot run the exact method; leave out `--method`"));
    }
    let mut board = Board::connect(device)?;
    // Any station may order later.
    let (places, most_stations) = ((0..problem.places.len()).collect(), Some(board.most_stations()));
    let scaled =
        Scaled::new(problem, &Extent { places, plan: start, most_stations, ..replan::extent(problem) })?;
    let (start, description) = (
        start.map(|plan| scaled.write_entries(plan)),
        board.describe(problem, &scaled, &attach(scaled.scaling())?)?,
    );
    board.send(scaled.view(problem)?, start.as_deref())?;
    let plan = solve_scaled(problem, &scaled, start.as_deref(), Some(&mut board), options, watch)?;
    board.keep(description, options)?;
    Ok(plan)
}

/// The problem that a board's plan is for, and that plan. `problem` is the one that was stored.
pub(crate) fn present(mut problem: Problem, scaling: Scaling, day: Recalled) -> Result<(Problem, Plan)> {
    let Recalled { terms, stations, kinds, origins, legs, plan, minute, .. } = day;
    if origins.len() != kinds.len() || origins.iter().any(|it| usize::from(it.kind) >= problem.trucks.len()) {
        return Err(Error::failure("the board's trucks are not those of the day that it keeps"));
    }
    let mut scaled = Scaled::recalled(&problem, scaling, (stations, terms), &legs);
    if minute.is_some() {
        add_new_orders(&mut problem, &scaled);
        let (mut heirs, mut earlier) = (Vec::new(), Vec::new());
        for (origin, kind) in origins.iter().zip(kinds) {
            let entry = usize::from(origin.kind);
            let own = TruckId {
                kind: entry,
                number: problem.trucks[entry].first_number + u32::from(origin.skipped),
            };
            let is_unlimited = kind.count() == tankroute_core::Truck::UNLIMITED;
            // The number before an unlimited kind's next is taken, even if its truck has left the day.
            let last = TruckId { number: own.number - 1, ..own };
            earlier.extend(
                (is_unlimited && origin.skipped > 0 && heirs.iter().all(|(it, _)| *it != last))
                    .then_some(last),
            );
            heirs.push((if is_unlimited { TruckId { number: 0, ..own } } else { own }, kind));
        }
        problem = replan::remaining(&problem, &mut scaled, &heirs, &earlier);
    } else {
        scaled.replace_fleet(kinds, &(0..origins.len()).map(Some).collect::<Vec<_>>());
    }
    let plan = verified(&problem, (&scaled, scaled.view(&problem)?), &plan, None)?;
    Ok((problem, plan))
}

/// Gives each product that has been ordered at the console a line, whose quantities `remaining` fills in.
fn add_new_orders(problem: &mut Problem, scaled: &Scaled) {
    for (&place, station) in scaled.places.iter().zip(&scaled.stations) {
        let order = &mut problem.places[place].order;
        for (product, ..) in station.tanks().filter(|tank| tank.0 < problem.products.len()) {
            if order.iter().all(|line| line.product != product) {
                order.insert(
                    order.partition_point(|line| line.product < product),
                    OrderLine::new(product, 0.0, 0.0),
                );
            }
        }
    }
}
