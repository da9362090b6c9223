//! Files that are meant for other programs, so that they are refused by name.

use serde::de::IgnoredAny;

use super::json::{self, Keyed};
use crate::error::{Error, Result};

/// The keys that give a JSON document away.
const DOCUMENTS: &[(&[&str], &str)] = &[
    (&["vehicles", "jobs"], "a problem for VROOM or openrouteservice"),
    (&["vehicles", "services"], "a problem for GraphHopper"),
    (&["vehicles", "shipments"], "a problem for VROOM or GraphHopper"),
    (&["plan", "fleet"], "a problem in the \"pragmatic\" format of vrp-cli, or for HERE Tour Planning"),
    (&["model"], "a request to Google's Route Optimization"),
    (&["distance_matrix"], "the data of an OR-Tools program"),
    (&["time_matrix"], "the data of an OR-Tools program"),
    (&["fleet_data", "task_data"], "a problem for cuOpt"),
    (&["type", "features"], "GeoJSON"),
    (&["code", "durations"], "a response of OSRM, which goes after --matrix"),
    (&["code", "distances"], "a response of OSRM, which goes after --matrix"),
    (&["routes"], "a plan"),
];

/// What the start of a document in XML or the like has in it, in lower case.
const MARKUP: &[(&str, &str)] = &[
    ("urn:schemas-microsoft-com:office:spreadsheet", "Excel's XML of 2003; save it as .xlsx or CSV"),
    ("<office:document", "a flat OpenDocument file; save it as .ods or CSV"),
    ("<html", "a web page, whatever its name; open it in a spreadsheet and save it as .xlsx or CSV"),
    ("<table", "a web page, whatever its name; open it in a spreadsheet and save it as .xlsx or CSV"),
    ("<instance", "a problem in the XML of VRP-REP, which tankroute does not read"),
    ("<problem", "a problem in the XML of jsprit, which tankroute does not read"),
    ("<kml", "a map in KML, which tankroute does not read"),
    ("<?xml", "XML, which tankroute does not read"),
];

/// The error for JSON that is no problem of ours, if it is known what it is.
pub(super) fn whose_json(text: &str) -> Option<Error> {
    let document: Keyed<IgnoredAny> = json::document(text).ok()?;
    let has = |key: &&str| document.0.iter().any(|(given, _)| given == key);
    let (_, what) = DOCUMENTS.iter().find(|(keys, _)| keys.iter().all(has) && !has(&"stations"))?;
    Some(Error::input(format!(
        "this is {what}; a problem for tankroute has \"depot\", \"stations\" and \"trucks\""
    )))
}

/// Refuses text that would otherwise be taken for a table.
pub(super) fn check_text(text: &str) -> Result<()> {
    let start: String = text.trim_start().chars().take(2_000).flat_map(char::to_lowercase).collect();
    if let Some((_, what)) = MARKUP.iter().find(|(mark, _)| start.starts_with('<') && start.contains(mark)) {
        refuse!("this is {what}");
    }
    let numbers = |line: &str| {
        line.split_whitespace().map(|word| word.parse::<f64>().ok().map(|_| 1)).sum::<Option<usize>>()
    };
    if start.lines().take(2).map(numbers).eq([Some(3), Some(9)]) {
        refuse!("this is Li and Lim's format, of pickups and deliveries, which tankroute does not plan");
    }
    if start.starts_with("route #") {
        refuse!("this is a plan in a .sol file, where a problem or a table is expected");
    }
    Ok(())
}

/// Refuses the binary files that people mistake for spreadsheets.
pub(super) fn check_bytes(bytes: &[u8]) -> Result<()> {
    let known: [(&[u8], &str); 4] = [
        (b"%PDF-", "a PDF document; ask for the table as .xlsx or CSV"),
        (b"\x1f\x8b", "packed with gzip; unpack it"),
        (b"SQLite format 3", "an SQLite database; export the table as CSV"),
        (b"PAR1\x15", "a Parquet file; export the table as CSV"),
    ];
    match known.iter().find(|(mark, _)| bytes.starts_with(mark)) {
        Some((_, what)) => refuse!("this is {what}"),
        None => Ok(()),
    }
}
