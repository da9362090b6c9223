//! Whatever is typed, a line gets at most one reply: some lines and `ok`, or one error, which changes
//! nothing. The kept plan stays valid.

use arbitrary::{Result, Unstructured};
use tankroute_board::Channel;

use super::model::Model;
use super::{Chip, switch_on};

#[rustfmt::skip]
const WORDS: [&str; 47] = [
    "help", "status", "time", "plan", "load", "delivered", "cancel", "order", "late", "down", "closed", "undo", "replan",
    "back", "open", "pin", "unpin", "lock", "unlock", "log", "new day", "new", "again", "4.000",
    "S1", "s2", "S3", "T0", "T0#1", "T1#2", "T0#65536", "T0#0", "#", "depot", "fuel 0", "fuel 3", "0:07", "99:59", "0:60",
    "0", "2", "1.5", "999999999", "1.", "-1", "\u{e9}\x7f", "ok",
];

pub fn check(input: &mut Unstructured) -> Result<()> {
    let day = Model::arbitrary(input)?;
    switch_on(&mut Chip::default(), |bench| {
        if let Some(day) = &day {
            assert!(day.solve_on(bench));
            day.keep_on(bench);
        }
        for _ in 0..30 {
            let before = Model::recalled(bench.recall());
            assert!(before.as_ref().is_none_or(Model::is_valid));
            let line = any_line(input, before.as_ref())?;
            // A search for some seconds must come to its end.
            bench.wires.cycles_per_step.set(if line.trim_ascii() == b"replan" { 0 } else { 30_000 });
            let end = input.choose(&["\r", "\n", "\r\n"])?.as_bytes();
            let reply = String::from_utf8(bench.transfer(Channel::Console, &[&line, end].concat())).unwrap();
            bench.wires.cycles_per_step.set(0);

            let lines: Vec<_> = reply.split_terminator("\r\n").collect();
            assert!(reply.is_empty() || reply.ends_with("\r\n"));
            assert!(!lines.iter().any(|line| line.bytes().any(|byte| byte.is_ascii_control())), "{reply:?}");
            let is_end = |line: &&str| *line == "ok" || line.starts_with("error: ");
            assert_eq!(lines.iter().position(is_end), lines.len().checked_sub(1), "{reply:?}");
            let is_plain = line.iter().all(|byte| (b' '..=b'~').contains(byte));
            assert!(!is_plain || reply.is_empty() == line.trim_ascii().is_empty());
            if lines.last() != Some(&"ok") {
                assert!(lines.len() <= 1, "{reply:?}");
                assert_eq!(Model::recalled(bench.recall()), before);
            }
        }
        Ok(())
    })
}

/// Without a line's end.
fn any_line(input: &mut Unstructured, day: Option<&Model>) -> Result<Vec<u8>> {
    let mut line = match (input.int_in_range(0..=9)?, day) {
        (0..=2, Some(day)) => day.any_event(input)?.1,
        (3 | 4, _) => (*input.choose(&[
            "time 0:09",
            "replan",
            "replan 2",
            "plan",
            "load T0#1",
            "status",
            "log",
            "undo",
        ])?)
        .into(),
        (5, _) => String::new(),
        _ => (*input.choose(&WORDS[..22])?).into(),
    }
    .into_bytes();
    for _ in 0..*input.choose(&[0, 0, 0, 1, 1, 2, 3])? {
        match input.int_in_range(0..=9)? {
            0 => {
                let length = *input.choose(&[1, 2, 8, 250])?;
                line.extend(input.bytes(input.len().min(length))?);
            }
            1 => line.push(input.arbitrary()?),
            _ => line.extend(format!(" {}", input.choose(&WORDS)?).bytes()),
        }
    }
    line.retain(|byte| !b"\r\n".contains(byte));
    Ok(line)
}
