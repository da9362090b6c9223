//! A row for each drop, for spreadsheets.

use super::sheet::{Call, Day, Sheet, days};
use crate::error::{Error, Result};
use crate::plan::{Done, Drop, Plan};
use crate::problem::Problem;
use crate::text::{Units, clock, denoised, one_line, printable};

/// What a row is about. A visit that delivers nothing has no drop.
struct Row<'a> {
    problem: &'a Problem,
    plan: &'a Plan,
    units: Units,
    day: &'a Day<'a>,
    sheet: &'a Sheet<'a>,
    stop: usize,
    call: &'a Call<'a>,
    drop: Option<&'a Drop>,
}

type Column = (&'static str, fn(&Row) -> Option<String>);

const ALWAYS: [Column; 11] = [
    ("truck", |row| Some(inert(&row.day.truck.id))),
    ("number", |row| Some(row.day.route.number.to_string())),
    ("trip", |row| Some(row.sheet.number.to_string())),
    ("stop", |row| Some(row.stop.to_string())),
    ("station", |row| Some(inert(&row.call.station.id))),
    ("name", |row| row.call.station.name.as_deref().map(inert)),
    ("arrival", |row| row.units.timed.then(|| clock(row.call.stop.arrival))),
    ("departure", |row| row.units.timed.then(|| clock(row.call.leaving))),
    ("compartment", |row| Some((row.drop?.compartment + 1).to_string())),
    ("product", |row| Some(inert(&row.problem.products[row.drop?.product].id))),
    ("quantity", |row| Some(amount(row.units, row.drop?.quantity).to_string())),
];

const WHERE_USED: [Column; 16] = [
    ("date", |row| row.problem.date.as_deref().map(inert)),
    ("driver", |row| row.day.truck.driver.as_deref().map(inert)),
    ("depot", |row| row.sheet.names_depot.then(|| inert(&row.sheet.origin.place.id))),
    ("visit", |row| row.call.which_visit()),
    ("tank", |row| row.drop?.tank.as_deref().map(inert)),
    ("order_number", |row| joined(&row.call.station.order_numbers)),
    ("address", |row| row.call.station.address.as_deref().map(|it| inert(&one_line(it)))),
    ("notes", |row| joined(row.call.station.notes.iter().chain(&row.day.truck.notes))),
    ("break_start", |row| Some(clock(row.call.stop.rest?.start))),
    ("break_end", |row| Some(clock(row.call.stop.rest?.end))),
    ("depot_break_start", |row| Some(clock(row.sheet.trip.rest?.start))),
    ("depot_break_end", |row| Some(clock(row.sheet.trip.rest?.end))),
    ("locked", |row| {
        row.plan
            .locks
            .on_stop(row.day.route.truck_id(), row.sheet.number - 1, row.call.stop.station)
            .map(str::to_owned)
    }),
    // Where the order does not fix the quantity, this tells one that a person has changed.
    ("planned", |row| {
        let (drop, station) = (row.drop?, row.call.station);
        let is_open =
            station.may_split() || station.order.iter().any(|line| drop.is_for(line) && line.min < line.max);
        let line = station.order.iter().position(|line| drop.is_for(line))?;
        let is_set = row.plan.set_by_hand.contains(&(row.call.stop.station, line));
        is_open.then(|| if is_set { "by hand".into() } else { amount(row.units, drop.quantity).to_string() })
    }),
    ("status", |row| row.plan.so_far.as_ref().map(|_| "planned".into())),
    ("options", |row| {
        (!row.plan.options.is_empty()).then(|| inert(&super::json::options(&row.plan.options).to_string()))
    }),
];

pub(super) fn render(problem: &Problem, plan: &Plan) -> Result<String> {
    let (days, units) = (Vec::from_iter(days(problem, plan)), Units::of(problem));
    let rows = rows((problem, plan), units, &days);
    let done = plan
        .so_far
        .iter()
        .flat_map(|it| &it.done)
        .flat_map(|it| (0..it.tanks.len().max(1)).map(move |tank| (it, tank)));
    let is_used = |&(name, cell): &Column| {
        rows.iter().any(|row| cell(row).is_some())
            || done.clone().any(|it| done_cell(problem, it, name).is_some())
    };
    let columns: Vec<Column> = ALWAYS.into_iter().chain(WHERE_USED.into_iter().filter(is_used)).collect();
    // Under another heading, gallons cannot be taken for litres by a program that expects those.
    let heading =
        |&(name, _): &Column| if units.us && name == "quantity" { "gallons" } else { name }.to_owned();
    let past = done
        .clone()
        .map(|it| columns.iter().map(|(name, _)| done_cell(problem, it, name).unwrap_or_default()).collect());
    let coming =
        rows.iter().map(|row| columns.iter().map(|(_, cell)| cell(row).unwrap_or_default()).collect());
    table(columns.iter().map(heading), past.chain(coming))
}

/// A cell of the row for one tank of a stop that has been made.
fn done_cell(problem: &Problem, (done, tank): (&Done, usize), column: &str) -> Option<String> {
    let (place, tank, units) = (&problem.places[done.station], done.tanks.get(tank), Units::of(problem));
    match column {
        "truck" => Some(inert(&done.truck)),
        "station" => Some(inert(&place.id)),
        "name" => place.name.as_deref().map(inert),
        "arrival" => units.timed.then(|| clock(done.arrival)),
        "product" => Some(inert(&problem.products[tank?.0].id)),
        "tank" => tank?.1.as_deref().map(inert),
        "quantity" => Some(amount(units, tank?.2).to_string()),
        "status" => Some("done".into()),
        _ => None,
    }
}

/// CSV that a spreadsheet opens rightly.
pub(super) fn table(
    headings: impl Iterator<Item = String>,
    rows: impl Iterator<Item = Vec<String>>,
) -> Result<String> {
    let failed =
        |error: &dyn std::error::Error| Error::failure(format!("the CSV could not be made: {error}"));
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in [headings.collect()].into_iter().chain(rows) {
        writer.write_record(row).map_err(|error| failed(&error))?;
    }
    let bytes = writer.into_inner().map_err(|error| failed(&error))?;
    // Excel needs the mark to read accents. Plain ASCII goes without, which suits other programs.
    let mark = if bytes.is_ascii() { "" } else { "\u{feff}" };
    Ok(format!("{mark}{}", String::from_utf8_lossy(&bytes)))
}

fn rows<'a>((problem, plan): (&'a Problem, &'a Plan), units: Units, days: &'a [Day]) -> Vec<Row<'a>> {
    let mut rows = Vec::new();
    for (day, sheet) in days.iter().flat_map(|day| day.sheets.iter().map(move |sheet| (day, sheet))) {
        for (stop, call) in (1..).zip(&sheet.calls) {
            let drops = (0..call.stop.drops.len().max(1)).map(|index| call.stop.drops.get(index));
            rows.extend(drops.map(|drop| Row { problem, plan, units, day, sheet, stop, call, drop }));
        }
    }
    rows
}

pub(super) fn amount(units: Units, quantity: f64) -> f64 {
    match units.converted_quantity(quantity) {
        gallons if units.us && gallons >= 1.0 => (gallons * 100.0).round() / 100.0,
        other => denoised(other),
    }
}

fn joined<'a>(texts: impl IntoIterator<Item = &'a String>) -> Option<String> {
    texts.into_iter().map(|text| inert(&one_line(text))).reduce(|all, next| format!("{all}; {next}"))
}

/// The text with an apostrophe before whatever a spreadsheet would run as a formula.
/// In many countries a semicolon begins a new cell, whatever the quotes say.
pub(super) fn inert(text: &str) -> String {
    let guarded = |cell: &str| {
        let start = cell.trim_start_matches(|first: char| first.is_whitespace() || first == '"');
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{cell}", if is_formula { "'" } else { "" })
    };
    // A tab between two words stays, so that an id comes back as it was.
    let is_safe = text.split('\t').all(|part| part.starts_with(char::is_alphanumeric));
    let shown = if is_safe {
        text.split('\t').map(printable).collect::<Vec<_>>().join("\t")
    } else {
        printable(text)
    };
    shown.split(';').map(guarded).collect::<Vec<_>>().join(";")
}

#[cfg(test)]
mod tests {
    use super::inert;

    #[test]
    fn formulas_become_text() {
        assert_eq!(inert("=1+1"), "'=1+1");
        assert_eq!(inert(" @SUM(A1)"), "' @SUM(A1)");
        assert_eq!(inert("Mill;-2+3"), "Mill;'-2+3");
        assert_eq!(inert("\t=1"), "\\t=1");
        assert_eq!(inert("A-1; north"), "A-1; north");
    }
}
