//! A problem's orders as a sheet, which can be edited and planned with the station list.

use crate::error::Result;
use crate::problem::{OrderLine, Place, Problem, Span};
use crate::text::clock;
use crate::write::csv::{inert, table};
use crate::write::json::quantity;

/// It has a row for each tank. It is in litres, and says so.
pub(crate) fn order_sheet(problem: &Problem) -> Result<String> {
    let lines = || problem.due().flat_map(|(_, place)| place.order.iter().map(move |line| (place, line)));
    let span = |it: &Span| format!("{}-{}", clock(it.start), clock(it.end.min(it.start.max(24.0 * 60.0))));
    type Cell<'a> = &'a dyn Fn(&Place, &OrderLine) -> Option<String>;
    let columns: [(&str, Cell); 9] = [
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
        ("window", &|place, _| place.windows.iter().map(span).reduce(|all, next| format!("{all}, {next}"))),
        ("priority", &|place, _| (place.priority != 0).then(|| place.priority.to_string())),
        ("value", &|place, _| place.value.map(|it| quantity(it).to_string())),
        ("split", &|place, _| place.split.map(|it| if it { "yes" } else { "no" }.into())),
        ("order_number", &|place, _| {
            (!place.order_numbers.is_empty()).then(|| inert(&place.order_numbers.join(", ")))
        }),
    ];
    let is_used = |(index, (_, cell)): &(usize, &(&str, Cell))| {
        *index < 3 || lines().any(|(place, line)| cell(place, line).is_some())
    };
    let used: Vec<_> = columns.iter().enumerate().filter(is_used).map(|(_, column)| column).collect();
    let row = |(place, line)| used.iter().map(|(_, cell)| cell(place, line).unwrap_or_default()).collect();
    table(used.iter().map(|(name, _)| name.to_string()), lines().map(row))
}
