//! A row for each drop, for spreadsheets.

use super::sheet::{Call, days};
use crate::error::{Error, Result};
use crate::plan::{Drop, Plan};
use crate::problem::Problem;
use crate::text::{Units, clock, denoised, printable};

const HEADER: [&str; 11] = [
    "truck",
    "number",
    "trip",
    "stop",
    "station",
    "name",
    "arrival",
    "departure",
    "compartment",
    "product",
    "quantity",
];

pub(super) fn render(problem: &Problem, plan: &Plan) -> Result<String> {
    let failed =
        |error: &dyn std::error::Error| Error::failure(format!("the CSV could not be made: {error}"));
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(HEADER).map_err(|error| failed(&error))?;
    let timed = Units::of(problem).timed;
    for day in days(problem, plan) {
        for sheet in &day.sheets {
            for (stop, call) in (1..).zip(&sheet.calls) {
                let trip = [day.route.number as usize, sheet.number, stop].map(|count| count.to_string());
                let shared = [&[inert(&day.truck.id)][..], &trip, &visit(call, timed)].concat();
                for cargo in cargoes(problem, &call.stop.drops) {
                    writer.write_record(shared.iter().chain(&cargo)).map_err(|error| failed(&error))?;
                }
            }
        }
    }
    let bytes = writer.into_inner().map_err(|error| failed(&error))?;
    // Excel needs the mark to read accents. Plain ASCII goes without, which suits other programs.
    let mark = if bytes.is_ascii() { "" } else { "\u{feff}" };
    Ok(format!("{mark}{}", String::from_utf8_lossy(&bytes)))
}

fn visit(call: &Call, timed: bool) -> [String; 4] {
    let time = |minutes| if timed { clock(minutes) } else { String::new() };
    let name = call.station.name.as_deref().unwrap_or_default();
    [inert(&call.station.id), inert(name), time(call.stop.arrival), time(call.leaving)]
}

/// A visit that delivers nothing still gets its row.
fn cargoes(problem: &Problem, drops: &[Drop]) -> Vec<[String; 3]> {
    let cargo = |drop: &Drop| {
        let product = inert(&problem.products[drop.product].id);
        [(drop.compartment + 1).to_string(), product, denoised(drop.quantity).to_string()]
    };
    if drops.is_empty() { vec![Default::default()] } else { drops.iter().map(cargo).collect() }
}

/// The text with an apostrophe before whatever a spreadsheet would run as a formula.
/// In many countries a semicolon begins a new cell, whatever the quotes say.
fn inert(text: &str) -> String {
    let guarded = |cell: &str| {
        let start = cell.trim_start_matches(|first: char| first.is_whitespace() || first == '"');
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{cell}", if is_formula { "'" } else { "" })
    };
    printable(text).split(';').map(guarded).collect::<Vec<_>>().join(";")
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
