//! Any bytes give an error, or a problem that can be solved, written and read back the same.
//!
//! The input is up to three files with a form feed between them, and its first byte picks the reader.
//! A change to a zipped sheet only breaks its checksum, so `w` takes the rows' XML and zips it here.

#![no_main]

#[path = "../../tests/tests/workbook/mod.rs"]
#[allow(dead_code)]
mod workbook;

use tankroute::{Options, Problem, fuzzing};

const DAY: &str = include_str!("../seeds/day.json");
/// Larger problems are read, but take too long to solve.
const LONGEST_SOLVED: usize = 20_000;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((reader, rest)) = bytes.split_first() else { return };
    let mut files = rest.split(|&byte| byte == 0x0c);
    let (first, second, third) = (files.next().unwrap_or_default(), files.next(), files.next());
    let day = || Problem::from_json(DAY).unwrap();
    let read = match reader {
        b'm' => fuzzing::with_matrix(day(), first),
        b'e' => fuzzing::after_events(&day(), first),
        b'd' => fuzzing::day(rest),
        b'p' => fuzzing::start_from(&day(), first).map(|()| day()),
        b'w' => {
            let sheets = ["orders", "fleet", "stations"].into_iter().zip([Some(first), second, third]);
            let sheets =
                sheets.filter_map(|(name, rows)| Some((name, String::from_utf8_lossy(rows?).into())));
            fuzzing::problem(&workbook::workbook(&sheets.collect::<Vec<_>>()), None, None)
        }
        b'x' => fuzzing::problem(rest, None, None),
        _ => fuzzing::problem(first, second, third),
    };
    match read {
        Ok(problem) => holds(&problem),
        Err(error) => assert!(error.is_bad_input() && !error.to_string().is_empty(), "{error}"),
    }
});

fn holds(problem: &Problem) {
    let written = problem.to_json();
    assert_eq!(Problem::from_json(&written).as_ref(), Ok(problem), "{written}");
    if written.len() <= LONGEST_SOLVED {
        match problem.solve(&Options::default().with_iterations(30).with_threads(1)) {
            Ok(solution) => {
                assert_eq!(problem.check(&solution.to_json().unwrap()), Ok(Vec::new()), "{written}");
                fuzzing::write_every_format(&solution);
            }
            Err(error) => assert!(error.is_bad_input(), "{error}\n{written}"),
        }
    }
}
