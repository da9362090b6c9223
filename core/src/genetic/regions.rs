//! A large individual is educated in regions that share no route, so that threads can share the work.

use super::assembly::Assembly;
use super::job::{Focus, Parentage};
use super::population::{Population, Slots};
use crate::chromosome::{self, Chromosome, Encoder, Route};
use crate::instance::Instance;
use crate::memory::Scratch;
use crate::model::Problem;
use crate::random::Random;
use crate::routes::Routes;
use crate::slices::{Access, divide};
use crate::sorting::{self, id, key};
use crate::tuning::MOST_REGIONS;

/// The station that stands for a route.
fn middle_stop(route: Route) -> Option<u16> {
    route.stations().nth(route.stations().count() / 2)
}

/// Halves the routes and unserved stations along random lines, into `count` regions of about equal size.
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
        parent.routes().filter_map(|route| Some((middle_stop(route)?, route.stations().count() as u16)));
    let mut length = 0usize;
    for (station, size) in routes.chain(parent.unserved().iter().map(|&station| (station, 1))) {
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

/// Loads one region, with its share of the spare trucks, and returns the individual that it is part of.
pub(crate) fn load<'a>(
    parentage: &Parentage<'a>,
    region: usize,
    routes: &mut Routes,
    focus: &mut Focus,
) -> Chromosome<'a> {
    let (parent, regions) = (parentage.parents.get(0), parentage.generation.jobs as u32);
    let is_here = |station: u16| usize::from(parentage.regions_of.at(station)) == region;
    let own_routes = parent.routes().filter(|&route| middle_stop(route).map_or(region == 0, is_here));
    parent.routes().for_each(|route| routes.spare.edit(route.kind, |spare| *spare -= 1));
    for (kind, spare) in (0..).zip(routes.spare.iter_mut()) {
        let turn = parentage.generation.number.wrapping_add(kind + region as u32) & (regions - 1);
        *spare = (u32::from(*spare) + turn).checked_div(regions).unwrap_or(0) as u16;
    }
    own_routes.clone().for_each(|route| routes.spare.edit(route.kind, |spare| *spare += 1));
    let mut assembly = Assembly::new(routes);
    for route in own_routes {
        assembly.add_route(route);
        route.stations().for_each(|station| focus.add(station));
    }
    for &station in parent.unserved().iter().filter(|&&station| is_here(station)) {
        routes.pool.add(station);
        focus.add(station);
    }
    parent
}

/// Makes the only individual of its educated regions, if they are all there.
pub(crate) fn join(problem: &Problem, population: &mut Population, count: usize, scratch: &mut Scratch) {
    let children = Slots { genes: population.children, length: population.slot_length };
    let regions = (0..count).map(|region| children.get(region));
    if !regions.clone().all(Chromosome::exists) {
        return;
    }
    let slot = population.members.span_mut(0, population.slot_length);
    let mut encoder = Encoder::new(slot);
    regions.clone().flat_map(Chromosome::routes).for_each(|route| encoder.route(route));
    let mut unserved = regions.clone().flat_map(Chromosome::unserved).copied();
    let verdict =
        (regions.clone().map(Chromosome::cost).sum(), regions.clone().map(Chromosome::stranded).sum());
    encoder.finish(problem, verdict, &mut unserved, scratch.keys);
    chromosome::set_price(slot, divide(regions.map(Chromosome::price).sum(), count as i64));
    if Chromosome(slot).beats(Chromosome(population.best), problem) {
        Chromosome(slot).copy_to(population.best);
    }
}
