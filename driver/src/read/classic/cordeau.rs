//! Cordeau's format: a line `type m n t`, then `t` lines of a duration and a capacity, then the nodes.

use super::{Node, lines, products, trucks};
use crate::error::Result;
use crate::problem::travel::Position;
use crate::problem::{Depot, Problem, Span, Truck, limits};
use crate::read::bounds;
use crate::read::names::at_most;

/// What the first line says.
struct Header {
    has_windows: bool,
    /// A single depot comes before the customers, and several come after them.
    depots_are_last: bool,
    trucks_each: u32,
    customers: usize,
    depots: usize,
}

pub(super) fn looks_like(text: &str) -> bool {
    lines(text).zip([4, 2]).filter(|(line, count)| line.has_numbers(*count)).count() == 2
}

pub(super) fn problem(text: &str) -> Result<Problem> {
    let mut rest = lines(text);
    let Some(header) = rest.next().map(|line| line.read(header)).transpose()? else {
        refuse!("the file is empty");
    };
    let (needed, found) = (2 * header.depots + header.customers, lines(text).count() - 1);
    if found != needed {
        let hint = if found < needed { "; is the file cut short?" } else { "" };
        refuse!("the first line calls for {needed} more, but there are {found}{hint}");
    }
    let fleets = rest.by_ref().take(header.depots).enumerate();
    let mut trucks: Vec<Truck> = fleets
        .map(|(home, line)| line.read(|numbers| fleet(numbers, home, &header)))
        .collect::<Result<_>>()?;
    let mut nodes: Vec<Node> =
        rest.map(|line| line.read(|numbers| node(numbers, header.has_windows))).collect::<Result<_>>()?;
    if !header.depots_are_last {
        nodes.rotate_left(1);
    }
    let homes = nodes.split_off(header.customers);
    let mut places: Vec<_> = nodes.into_iter().map(Node::into_station).collect();
    for (index, (home, truck)) in homes.iter().zip(&mut trucks).enumerate() {
        places.insert(if index == 0 { 0 } else { places.len() }, home.to_depot(format!("D{}", index + 1))?);
        truck.shift = home.window;
    }
    let depots = homes.iter().map(|home| Depot { loading_minutes: home.service_minutes, ..Depot::default() });
    Ok(Problem { depots: depots.collect(), ..Problem::new(products(), places, trucks) })
}

fn header(numbers: &[f64]) -> Result<Header> {
    let counts: Vec<u32> = numbers.iter().map(|&number| bounds::count(number)).collect::<Result<_>>()?;
    let [kind, trucks_each, customers, depots] = counts[..] else { refuse!("expected type, m, n and t") };
    let (customers, depots, depots_are_last) = (customers as usize, depots as usize, kind % 4 == 2);
    match kind {
        0 | 2 | 4 | 6 => {}
        1 | 5 => refuse!("type {kind} is a periodic problem, of several days, which tankroute does not plan"),
        3 | 7 => refuse!("type {kind} is a site-dependent problem, which is not read; write it as JSON"),
        _ => refuse!("type {kind} is not known; 0, 2, 4 and 6 are read"),
    }
    if depots == 0 || depots > 1 && !depots_are_last {
        refuse!("a problem of type {kind} cannot have {depots} depots");
    }
    at_most(customers, limits::STATIONS, "stations")?;
    at_most(depots, limits::DEPOTS, "depots")?;
    Ok(Header { has_windows: kind >= 4, depots_are_last, trucks_each, customers, depots })
}

fn fleet(numbers: &[f64], home: usize, header: &Header) -> Result<Truck> {
    let [minutes, capacity] = *numbers else { refuse!("expected a route's longest duration and a capacity") };
    let plain = trucks(format!("T{}", home + 1), header.trucks_each, capacity);
    Ok(Truck { home, max_minutes: (minutes != 0.0).then_some(minutes), ..plain })
}

/// Between the demand and the window stand a frequency and a list of patterns, which only periodic problems use.
fn node(numbers: &[f64], has_windows: bool) -> Result<Node> {
    let [number, x, y, service_minutes, demand, ref rest @ ..] = *numbers else {
        refuse!("a node needs its number, x, y, service time and demand");
    };
    let window = match *rest {
        _ if !has_windows => None,
        [_, patterns, ref list @ .., start, end] if patterns == list.len() as f64 => {
            Some(Span { start, end })
        }
        _ => refuse!("after the demand come a frequency, a count of patterns, the patterns and a window"),
    };
    Ok(Node { number, position: Position::Plane { x, y }, demand, service_minutes, window })
}
