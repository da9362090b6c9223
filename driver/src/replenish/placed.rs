//! Orders that customers have placed. They stand, and are planned before any other is chosen.

use super::stock::{Stock, first_fit, narrow, reach};
use super::{DAY, Site};
use crate::error::Result;
use crate::plan::Route;
use crate::problem::{Need, OrderLine, Problem, Span, Truck};
use crate::scale::visits_needed;
use crate::solve::{self, Options, Watch};

/// Of the search that finds how much of the fleet these orders take.
const ITERATIONS_A_STATION: u64 = 100;

fn stocks_for<'a>(
    problem: &'a Problem,
    site: &'a Site,
    line: &'a OrderLine,
) -> impl Iterator<Item = &'a Stock> + Clone {
    let tanks = problem.places[site.station].tanks.iter().zip(&site.stocks);
    tanks.filter(|(tank, _)| tank.takes(line.product, &line.tank)).map(|(_, stock)| stock)
}

/// Infinite for a tank without a gauge.
fn room(problem: &Problem, site: &Site, line: &OrderLine, minute: f64) -> f64 {
    let rooms = stocks_for(problem, site, line).map(|stock| stock.room(minute));
    rooms.reduce(|sum, room| sum + room).map_or(f64::INFINITY, f64::floor)
}

/// A line of a station's own order that does not fit at any time of the day, and the room that it has at the last.
pub(crate) fn overflow<'a>(problem: &'a Problem, site: &Site) -> Option<(&'a OrderLine, f64)> {
    let last = reach(problem, site.station).end;
    let lines = problem.places[site.station].order.iter();
    lines.map(|line| (line, room(problem, site, line, last))).find(|(line, room)| line.min > *room)
}

/// Adds to a station's own order what its tanks need besides, and keeps it to the times at which it fits and is needed.
pub(super) fn complete(problem: &mut Problem, site: &Site) {
    let (place, reach) = (&problem.places[site.station], reach(problem, site.station));
    let (mut order, read) = (place.order.clone(), site.stocks.iter().map(|it| it.at).fold(0.0, f64::max));
    let fits = |minute| order.iter().all(|line| line.min <= room(problem, site, line, minute));
    // An order that never fits has been confirmed, and stays as it is.
    let opens = first_fit(read, reach.end.max(read), fits).unwrap_or(read);
    let mut needs: Vec<_> = place.tanks.iter().map(|tank| tank.need).collect();
    for (tank, need) in place.tanks.iter().zip(&mut needs) {
        match order.iter().any(|line| tank.takes(line.product, &line.tank)) {
            true if *need == Need::CanWait => *need = Need::Ordered,
            false if *need == Need::MustGo => order.push(OrderLine {
                tank: tank.name.clone(),
                ..OrderLine::new(tank.product, 0.0, f64::INFINITY)
            }),
            _ => {}
        }
    }
    let must_last = place.tanks.first().map_or(0.0, |tank| tank.must_last);
    for line in &mut order {
        let (stocks, room) = (stocks_for(problem, site, line), room(problem, site, line, opens));
        let step = stocks.clone().next().map_or(1.0, |stock| stock.step(problem));
        // A day more than it needs, so that the truck does not have to come again at once.
        let needy = stocks.filter(|stock| stock.need(must_last, true) > 0.0);
        let need: f64 = needy.map(|stock| stock.need(must_last + DAY, true)).sum();
        let min = line.min.max(((need / step).ceil() * step).min(room));
        (line.min, line.max) = (min, line.max.min(room).max(min));
    }
    order.retain(|line| line.max > 0.0);
    order.sort_by_key(|line| line.product);
    let dry = site.stocks.iter().map(|it| it.runs_dry(true).floor()).fold(f64::INFINITY, f64::min);
    let (place, has_grown) = (&mut problem.places[site.station], |old: &[OrderLine]| {
        order.iter().map(|it| it.min).sum::<f64>() > old.iter().map(|it| it.min).sum()
    });
    let may_need_parts = has_grown(&place.order) && place.split.is_none();
    place.value = place.value.filter(|_| !needs.contains(&Need::MustGo));
    place.tanks.iter_mut().zip(needs).for_each(|(tank, need)| tank.need = need);
    place.order = order;
    let trucks: Vec<&Truck> = problem.trucks_for(&problem.places[site.station]).map(|it| it.1).collect();
    if may_need_parts && visits_needed(problem, &trucks, site.station) > 1 {
        problem.places[site.station].split = Some(true);
    }
    narrow(
        problem,
        site.station,
        Span { start: opens, end: dry.max(opens.max(reach.start) + super::orders::GRACE_MINUTES) },
    );
}

/// How the trucks would deliver the problem's orders as they stand.
pub(super) fn routes(problem: &Problem) -> Result<Vec<Route>> {
    let (orders, has_left) =
        (problem.due().count() as u64, problem.trucks.iter().any(|it| it.on_the_road.is_some()));
    if orders == 0 && !has_left {
        return Ok(Vec::new());
    }
    let options = Options::default().with_iterations(ITERATIONS_A_STATION * orders).with_threads(1);
    Ok(solve::solve(problem, None, &options, &mut Watch::new(&options, problem))?.routes)
}
