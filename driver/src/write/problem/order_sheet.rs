//! A problem's orders as a sheet, which can be edited and planned with the station list.

use crate::error::Result;
use crate::problem::travel::Position;
use crate::problem::{OrderLine, Place, Problem, Span};
use crate::read::bounds::MINUTES_A_DAY as DAY;
use crate::text::clock;
use crate::write::csv::{inert, table};
use crate::write::json::quantity;

/// It has a row for each tank. It is in litres, and says so.
pub(crate) fn order_sheet(problem: &Problem) -> Result<String> {
    let lines = || problem.due().flat_map(|(_, place)| place.order.iter().map(move |line| (place, line)));
    type Cell<'a> = &'a dyn Fn(&Place, &OrderLine) -> Option<String>;
    let columns: [(&str, Cell); 17] = [
        ("id", &|place, _| Some(inert(&place.id))),
        ("product", &|_, line| Some(inert(&problem.products[line.product].id))),
        ("litres", &|_, line| {
            Some(if line.min < line.max {
                format!("{}-{}", quantity(line.min), quantity(line.max))
            } else {
                quantity(line.max).to_string()
            })
        }),
        ("tank", &|_, line| line.tank.as_deref().map(inert)),
        ("window", &|place, _| hours(&place.windows)),
        ("priority", &|place, _| (place.priority != 0).then(|| place.priority.to_string())),
        ("value", &|place, _| place.value.map(|it| quantity(it).to_string())),
        ("split", &|place, _| place.split.map(|it| if it { "yes" } else { "no" }.into())),
        ("order_number", &|place, _| {
            (!place.order_numbers.is_empty()).then(|| inert(&place.order_numbers.join(", ")))
        }),
        // The station list may lack a station that was added, and what the orders have said of one.
        ("name", &|place, _| place.name.as_deref().map(inert)),
        ("lat", &|place, _| coordinates(place, true).map(|it| it[0].to_string())),
        ("lon", &|place, _| coordinates(place, true).map(|it| it[1].to_string())),
        ("x (km)", &|place, _| coordinates(place, false).map(|it| it[0].to_string())),
        ("y (km)", &|place, _| coordinates(place, false).map(|it| it[1].to_string())),
        ("trucks", &|place, _| place.trucks.as_ref().map(|kinds| inert(&truck_names(problem, kinds)))),
        ("service_minutes", &|place, _| {
            (place.service_minutes > 0.0).then(|| place.service_minutes.to_string())
        }),
        ("notes", &|place, _| place.notes.as_deref().map(inert)),
    ];
    let is_used = |(index, (_, cell)): &(usize, &(&str, Cell))| {
        *index < 3 || lines().any(|(place, line)| cell(place, line).is_some())
    };
    let used: Vec<_> = columns.iter().enumerate().filter(is_used).map(|(_, column)| column).collect();
    let row = |(place, line)| used.iter().map(|(_, cell)| cell(place, line).unwrap_or_default()).collect();
    table(used.iter().map(|(name, _)| name.to_string()), lines().map(row))
}

/// A sheet's window holds on each day, so one that only repeats another is left out.
fn hours(windows: &[Span]) -> Option<String> {
    let repeats = |it: &Span, other: &Span| {
        (it.start, it.end) == (other.start + DAY, other.end + DAY)
            || other.start < DAY && (it.start, it.end) == (0.0, other.end - DAY)
    };
    let span = |it: &Span| {
        let end = if it.end < Span::WRITTEN_FOR_NO_END { it.end } else { it.start.max(DAY) };
        format!("{}-{}", clock(it.start), clock(end))
    };
    let own = windows.iter().filter(|it| !windows.iter().any(|other| repeats(it, other)));
    own.map(span).reduce(|all, next| format!("{all}, {next}"))
}

fn coordinates(place: &Place, is_on_globe: bool) -> Option<[f64; 2]> {
    match place.position? {
        Position::Globe { lat, lon } => is_on_globe.then_some([lat, lon]),
        Position::Plane { x, y } => (!is_on_globe).then_some([x, y]),
    }
}

/// A further shift such as `T7-2` goes by its first, as in the fleet's sheet.
fn truck_names(problem: &Problem, kinds: &[usize]) -> String {
    let is_further_shift = |&kind: &usize| {
        let truck = &problem.trucks[kind];
        let first =
            truck.id.rsplit_once('-').map(|it| it.0).filter(|&it| truck.vehicle.as_deref() == Some(it));
        kinds.iter().any(|&other| Some(problem.trucks[other].id.as_str()) == first)
    };
    let names =
        kinds.iter().filter(|kind| !is_further_shift(kind)).map(|&kind| problem.trucks[kind].id.as_str());
    names.collect::<Vec<_>>().join("/")
}
