//! A large individual is educated in regions that share no route, so that threads can share the work.

use super::assembly::Assembly;
use super::job::{Focus, Parentage};
use super::population::Population;
use crate::plan::Route;
use crate::search::chromosome::{self, Chromosome, Encoder};
use crate::search::instance::Instance;
use crate::search::memory::Scratch;
use crate::search::solution::Solution;
use crate::search::tuning::MOST_REGIONS;
use crate::support::random::Random;
use crate::support::slices::Access;
use crate::support::sorting::{self, id, key};

/// The station that stands for a route.
fn middle_stop(route: Route) -> Option<u16> {
    route.stations().nth(route.stations().count() / 2)
}

/// Halves the routes along random lines, into `count` regions of about equal size.
pub(crate) fn cut(
    instance: &Instance,
    parent: Chromosome,
    count: usize,
    regions_of: &mut [u16],
    scratch: &mut Scratch,
    random: &mut Random,
) {
    let (travel, sizes) = (&instance.problem.travel, &mut *scratch.indices);
    let routes =
        parent.routes().filter_map(|(route, _)| Some((middle_stop(route)?, route.stations().count() as u16)));
    let mut length = 0usize;
    for (station, size) in routes {
        scratch.keys.put(length, key(0, station));
        sizes.put(station, size);
        length += 1;
    }
    let mut bounds = [0u16; MOST_REGIONS + 1];
    bounds.put(count, length as u16);
    let mut width = count;
    while width > 1 {
        for first in (0..count).filter(|region| region & (width - 1) == 0) {
            let start = bounds.at(first);
            let keys = scratch.keys.span_mut(start.into(), (bounds.at(first + width) - start).into());
            let mut pole = || keys.get(random.below(keys.len())).map_or(0, |&key| id(key));
            let (north, south, east) = (pole(), pole(), pole());
            let south =
                if travel.distance(north, east) > travel.distance(north, south) { east } else { south };
            for slot in keys.iter_mut() {
                *slot = key(
                    (travel.distance(north, id(*slot)) - travel.distance(south, id(*slot))).into(),
                    id(*slot),
                );
            }
            sorting::sort(keys);
            let size = |key: &i64| i32::from(sizes.at(id(*key)));
            let mut surplus = keys.iter().map(size).sum::<i32>();
            let lower = keys.iter().map(size).take_while(|size| {
                surplus -= 2 * size;
                surplus + size > 0
            });
            bounds.put(first + width / 2, start + lower.count() as u16);
        }
        width /= 2;
    }
    for region in 0..count {
        for index in bounds.at(region)..bounds.at(region + 1) {
            regions_of.put(id(scratch.keys.at(index)), region as u16);
        }
    }
}

/// Loads one region, with its share of the spare trucks.
pub(crate) fn load(parentage: &Parentage, region: usize, solution: &mut Solution, focus: &mut Focus) {
    let (parent, regions) = (parentage.parents.get(0), parentage.generation.jobs as i32);
    let is_here = |route: &Route| {
        middle_stop(*route).map_or(0, |stop| usize::from(parentage.regions_of.at(stop))) == region
    };
    let routes = parent.routes().map(|(route, _)| route);
    solution.clear(|spare| {
        routes.clone().for_each(|route| spare.edit(route.kind, |[trucks, ..]| *trucks -= 1));
        for (kind, [trucks, ..]) in (0..).zip(spare.iter_mut()) {
            let turn =
                (parentage.generation.number as i32).wrapping_add(kind + region as i32) & (regions - 1);
            *trucks = (*trucks + turn).checked_div(regions).unwrap_or(0);
        }
        routes.clone().filter(is_here).for_each(|route| spare.edit(route.kind, |[trucks, ..]| *trucks += 1));
    });
    let mut assembly = Assembly::new(solution);
    for route in routes.filter(is_here) {
        assembly.add_route(route, parent.is_feasible());
        route.stations().for_each(|station| focus.add(station));
    }
}

/// Makes the only individual of its educated regions, if they are all there.
pub(crate) fn join(instance: &Instance, population: &mut Population, count: usize) {
    let (children, slot) = population.children_and_first_member();
    let regions = (0..count).map(|region| children.get(region));
    if !regions.clone().all(Chromosome::exists) {
        return;
    }
    let mut encoder = Encoder::new(slot, children.layout);
    regions.clone().flat_map(|region| region.routes()).for_each(|(route, _)| encoder.route(route));
    let mut unserved = regions.clone().flat_map(Chromosome::unserved).copied();
    let totals =
        (regions.clone().map(Chromosome::cost).sum(), regions.clone().map(Chromosome::stranded).sum());
    encoder.finish(totals, true, &mut unserved);
    let mean = |breach| {
        regions.clone().map(|it| usize::from(it.levels().at(breach))).sum::<usize>().checked_div(count)
    };
    chromosome::set_levels(slot, [0usize, 1, 2].map(|breach| mean(breach).unwrap_or(0) as u16));
    // An order that one region has left out might have had an idle truck of another.
    if population.member(0).unserved().is_empty() {
        population.remember_member_if_best(instance);
    }
}
