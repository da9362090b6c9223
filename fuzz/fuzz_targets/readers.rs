//! Any bytes give an error, or a problem that can be solved, written and read back the same.
//!
//! The input is up to three files with a form feed between them, and its first byte picks the reader.
//! A change to a zipped sheet only breaks its checksum, so `w` takes the rows' XML and zips it here.

#![no_main]

#[path = "../../tests/tests/workbook/mod.rs"]
#[allow(dead_code)]
mod workbook;

use tankroute::{Actuals, Day, Error, File, Format, Input, Options, Problem, ReadOptions, Start};

const DAY: &str = include_str!("../seeds/day.json");
/// Larger problems are read, but take too long to solve.
const LONGEST_SOLVED: usize = 20_000;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((reader, rest)) = bytes.split_first() else { return };
    let mut files = rest.split(|&byte| byte == 0x0c);
    let (first, second, third) = (files.next().unwrap_or_default(), files.next(), files.next());
    let day = || Problem::from_json(DAY).unwrap();
    let read = match reader {
        b'm' => read_files(DAY.as_bytes(), [("matrix", Some(first))]),
        b'e' => replanned(Day::new(&day().solve(&brief()).unwrap()), &String::from_utf8_lossy(first)),
        b'd' => Day::from_json(&String::from_utf8_lossy(rest))
            .and_then(|day| day.solution().and(replanned(day, r#"{"now": "23:00", "as_planned": true}"#))),
        b'p' => {
            let plan = File::new("plan", first);
            day()
                .violations(plan.clone())
                .and_then(|_| day().solve_from(Start::default().with_plan(plan), &brief()))
                .map(|_| day())
        }
        b'w' => {
            let sheets = ["orders", "fleet", "stations"].into_iter().zip([Some(first), second, third]);
            let sheets =
                sheets.filter_map(|(name, rows)| Some((name, String::from_utf8_lossy(rows?).into())));
            read_files(&workbook::workbook(&sheets.collect::<Vec<_>>()), [])
        }
        b't' => read_files(DAY.as_bytes(), [("tanks", Some(first)), ("sales", second)]),
        b'x' => read_files(rest, []),
        _ => read_files(first, [("fleet", second), ("stations", third)]),
    };
    match read {
        Ok(problem) => holds(&problem),
        Err(error) => assert!(error.is_bad_input() && !error.to_string().is_empty(), "{error}"),
    }
});

fn brief() -> Options {
    Options::default().with_iterations(30).with_threads(1)
}

fn read_files<const N: usize>(problem: &[u8], further: [(&str, Option<&[u8]>); N]) -> Result<Problem, Error> {
    let date = further.iter().find(|it| it.0 == "tanks").map(|_| ("date", "2027-03-02"));
    let mut options = date.into_iter().chain([("missing-roads", "estimate")]);
    let options = options.try_fold(ReadOptions::default(), |all, (name, value)| all.with(name, value))?;
    let input = Input::new(File::new("problem", problem)).with_options(options);
    let mut further = further.into_iter().filter_map(|(name, bytes)| Some((name, File::new(name, bytes?))));
    further.try_fold(input, |input, (name, file)| input.with_file(name, file))?.read()
}

/// The problem that remains. What has been recorded can be read again.
fn replanned(mut day: Day, events: &str) -> Result<Problem, Error> {
    let problem = day.replan(events, &brief())?.problem().clone();
    Day::from_json(&day.to_json()?)?.close(Actuals::default()).map(|_| problem)
}

fn holds(problem: &Problem) {
    let written = problem.to_json();
    assert_eq!(Problem::from_json(&written).as_ref(), Ok(problem), "{written}");
    if written.len() <= LONGEST_SOLVED {
        match problem.solve(&brief()) {
            Ok(solution) => {
                assert_eq!(problem.check(&solution.to_json().unwrap()), Ok(Vec::new()), "{written}");
                // GeoJSON needs latitudes, and `.sol` has no quantities.
                for (_, format) in Format::ALL {
                    assert!(
                        solution.render(format).is_ok() || matches!(format, Format::Geojson | Format::Sol)
                    );
                }
            }
            Err(error) => assert!(error.is_bad_input(), "{error}\n{written}"),
        }
    }
}
