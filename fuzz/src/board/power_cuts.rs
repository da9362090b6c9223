//! Through any sequence of uploads, events and replans, the board keeps what a simple model does. If the
//! power goes, or the flash fails, at any byte, it has the old day or the new one, and all that it has
//! acknowledged.

use arbitrary::{Result, Unstructured};
use tankroute_core::wire::{Fault, Reply, Request};

use super::super::day::once_in;
use super::model::{Model, SETTINGS};
use super::{Bench, Chip, Mishap, switch_on};

#[derive(Default)]
struct Expected {
    day: Option<Model>,
    /// The day that an operation may or may not have left, since it was not acknowledged.
    or_else: Option<Model>,
    /// The days that `undo` goes back to: from before each replan, or from before `new day`.
    earlier: Vec<Model>,
    /// The day before the last operation, if that was one of those. It is an earlier one only if that has taken effect.
    left: Option<Model>,
    /// After such an `undo`, whether it was acknowledged.
    undone: Option<bool>,
    minute: i32,
}

pub fn check(input: &mut Unstructured) -> Result<()> {
    let (mut chip, mut expected, mut operations) = (Chip::default(), Expected::default(), 0..24);
    while !operations.is_empty() {
        switch_on(&mut chip, |bench| {
            expected.compare(bench);
            for _ in operations.by_ref() {
                let limit = *input.choose(&[0, 0, 0, 0, 0, 30, 300, 1000, 3000])?;
                let mishap = Mishap {
                    after: input.int_in_range(0..=limit)?,
                    is_power_cut: !once_in(3, input)?,
                    luck: input.arbitrary()?,
                };
                bench.chip.mishap.set((limit > 0).then_some(mishap));
                bench.chip.has_failed.set(false);
                operate(bench, &mut expected, input)?;
                if bench.chip.is_off.get() || once_in(12, input)? {
                    break;
                }
                expected.compare(bench);
            }
            Ok(())
        })?;
    }
    switch_on(&mut chip, |bench| expected.compare(bench));
    Ok(())
}

impl Expected {
    fn compare(&mut self, bench: &mut Bench) {
        let found = Model::recalled(bench.recall());
        let undone = self.undone.take();
        match self.or_else.take() {
            _ if undone == Some(true) || (undone.is_some() && found != self.day) => {
                let is_its_past = |it: &&Model| self.day.as_ref().is_some_and(|day| day.follows(it));
                assert_eq!(found.as_ref(), self.earlier.iter().rfind(is_its_past));
                self.earlier.retain(|it| Some(it) != found.as_ref());
            }
            Some(new) if found != self.day => assert_eq!(found, Some(new)),
            _ => assert_eq!(found, self.day),
        }
        assert!(found.as_ref().is_none_or(Model::is_valid), "{found:?}");
        self.earlier.extend(self.left.take().filter(|it| Some(it) != found.as_ref()));
        self.day = found;
    }

    /// `new` is what the operation should leave, if it should be done at all.
    fn note(&mut self, bench: &Bench, new: Option<Model>, is_acknowledged: bool, is_out_of_room: bool) {
        if is_acknowledged && !bench.chip.is_off.get() {
            self.day = Some(new.expect("only what the model takes is acknowledged"));
        } else if bench.chip.has_failed.get() {
            self.or_else = new;
        } else {
            assert!(new.is_none() || is_out_of_room, "it is refused for no reason");
        }
    }

    fn command(&mut self, bench: &mut Bench, line: &str, new: Option<Model>) {
        let reply = bench.command(line);
        self.note_reply(bench, &reply, new);
    }

    /// `undo` with no event waiting. A log that has been short of room may have let an old snapshot go.
    fn undo(&mut self, bench: &mut Bench, day: &Model) {
        let reply = bench.command("undo");
        if reply.ends_with("ok\r\n") || bench.chip.has_failed.get() {
            self.undone = Some(reply.ends_with("ok\r\n") && !bench.chip.is_off.get());
        } else {
            assert!(
                reply.contains("no replan can be")
                    || (reply.contains("no longer kept") && day.plan.is_empty()),
                "{reply}"
            );
        }
    }

    fn set_clock(&self, bench: &mut Bench) {
        assert_eq!(bench.command(&format!("time 0:{:02}", self.minute)), "ok\r\n");
    }

    fn note_reply(&mut self, bench: &Bench, reply: &str, new: Option<Model>) {
        let is_needless = new.is_some() && reply.starts_with("error: ") && !reply.contains("room for");
        assert!(!is_needless || bench.chip.has_failed.get(), "{reply}");
        self.note(bench, new, reply.ends_with("ok\r\n"), reply.contains("more than the board has room for"));
    }
}

fn operate(bench: &mut Bench, expected: &mut Expected, input: &mut Unstructured) -> Result<()> {
    let choice = input.int_in_range(0..=15)?;
    match (choice, expected.day.clone()) {
        (0, _) => serve_a_client(bench, input)?,
        (1, _) | (_, None) => {
            let Some(day) = Model::arbitrary(input)? else { return Ok(()) };
            let is_solved = day.solve_on(bench);
            assert!(is_solved || bench.chip.has_failed.get());
            let reply = day.keep_on(bench);
            let is_out_of_room = matches!(reply, Reply::Refused { fault: Fault::TooLarge, .. });
            expected.note(bench, Some(day), reply == Reply::Accepted, is_out_of_room);
        }
        (2 | 8, Some(mut day)) if !day.events.is_empty() => {
            expected.command(bench, "undo", day.events.pop().map(|_| day))
        }
        (2 | 8, Some(day)) => expected.undo(bench, &day),
        (9, Some(day)) if once_in(2, input)? => {
            let new = day.new_day();
            // It may be such a day already, which `undo` has led back to.
            if new.as_ref() != Some(&day) {
                expected.command(bench, "new day", new);
                expected.left = Some(day);
            }
        }
        (3..=7, Some(day)) => {
            expected.minute += input.int_in_range(0..=2)?;
            expected.set_clock(bench);
            expected.command(bench, "replan", day.replanned(day.time(expected.minute)));
            expected.left = Some(day);
        }
        (_, Some(day)) => {
            let (event, line) = day.any_event(input)?;
            expected.set_clock(bench);
            let reply = bench.command(&line);
            let new = match reply.contains("known already") {
                true => Some(day.clone()).filter(|day| day.may_repeat(event)),
                false => day.told(event, day.time(expected.minute)),
            };
            expected.note_reply(bench, &reply, new);
        }
    }
    Ok(())
}

/// A client's own problem, events and replans leave the kept day alone, and give the model's plans.
fn serve_a_client(bench: &mut Bench, input: &mut Unstructured) -> Result<()> {
    let Some(mut day) = Model::arbitrary(input)? else { return Ok(()) };
    let mut parts = day.given();
    day.solve_on(bench);
    for minute in [3, 8] {
        for _ in 0..input.int_in_range(0..=2)? {
            day.events.push(day.any_event(input)?.0);
            bench.ask(&Request::Event { event: day.events[day.events.len() - 1] });
        }
        let now = day.time(minute);
        let is_accepted = bench.ask(&Request::Advance { now, change_cost: None }) == Reply::Accepted;
        if is_accepted {
            bench.ask(&Request::Solve { settings: SETTINGS, from_plan: true });
        }
        let plan = fetch(bench);
        if bench.chip.has_failed.get() {
            break;
        }
        let advanced = day.advanced(parts.clone(), now);
        assert_eq!(is_accepted, advanced.is_some());
        match advanced.map(|it| day.searched(it)) {
            Some(Some(new)) => (parts, day.plan) = new,
            Some(None) => break,
            None => {}
        }
        day.events.clear();
        assert_eq!(plan, day.plan);
    }
    Ok(())
}

fn fetch(bench: &mut Bench) -> Vec<tankroute_core::Entry> {
    let mut plan = Vec::new();
    while let Reply::Plan { entries } = bench.ask(&Request::Fetch { offset: plan.len() as u16 })
        && !entries.is_empty()
    {
        plan.extend(entries);
    }
    plan
}
