//! Solomon's format, which Gehring and Homberger's problems have too.

use super::{Line, Node, lines, products, trucks};
use crate::error::Result;
use crate::problem::travel::Position;
use crate::problem::{DEPOT, Problem, Span, Truck, limits};
use crate::read::bounds;
use crate::read::names::at_most;

fn is_title(line: &Line, title: &str) -> bool {
    line.text.eq_ignore_ascii_case(title)
}

pub(super) fn looks_like(text: &str) -> bool {
    ["VEHICLE", "CUSTOMER"].iter().all(|title| lines(text).take(6).any(|line| is_title(&line, title)))
}

pub(super) fn problem(text: &str) -> Result<Problem> {
    let name = lines(text).next().filter(|line| !is_title(line, "VEHICLE"));
    let is_heading = |line: &Line| line.text.starts_with(char::is_alphabetic);
    let mut rest = lines(text).skip_while(|line| !is_title(line, "VEHICLE")).skip_while(is_heading);
    let Some(fleet) = rest.next() else {
        refuse!("there are no numbers below VEHICLE; is the file cut short?")
    };
    let truck = fleet.read(|numbers| match *numbers {
        [count, capacity] => Ok(trucks("truck".into(), bounds::count(count)?, capacity)),
        _ => refuse!("expected the number of vehicles and their capacity"),
    })?;
    let mut nodes = rest.skip_while(is_heading).map(|line| line.read(node));
    let Some(depot) = nodes.next().transpose()? else {
        refuse!("there is no row below CUSTOMER; is the file cut short?");
    };
    let mut places = vec![depot.to_depot(depot.number.to_string())?];
    for node in nodes {
        at_most(places.len(), limits::STATIONS, "stations")?;
        places.push(node?.into_station());
    }
    let mut problem = Problem::new(products(), places, vec![Truck { shift: depot.window, ..truck }]);
    problem.name = name.map(|line| line.text.to_owned());
    problem.depots[DEPOT].loading_minutes = depot.service_minutes;
    Ok(problem)
}

fn node(numbers: &[f64]) -> Result<Node> {
    let [number, x, y, demand, start, end, service_minutes] = *numbers else {
        refuse!(
            "a row needs 7 numbers (number, x, y, demand, ready time, due date, service time), but has {}",
            numbers.len()
        );
    };
    let (position, window) = (Position::Plane { x, y }, Some(Span { start, end }));
    Ok(Node { number, position, demand, service_minutes, window })
}
