//! The command line: one module for each command.

mod check;
mod completions;
mod convert;
mod day;
mod destination;
mod fetch;
mod files;
mod flags;
mod generate;
pub(crate) mod generator;
mod output;
mod points;
mod port;
mod problem_file;
mod replan;
mod search;
mod serve;
mod settings;
mod solve;
mod template;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::{ArgMatches, Args, CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::error::{Error, Result};
use crate::finding::Gravity;
use crate::text::printable;
use files::InputFlags;
use settings::{Settings, SettingsOptions};

/// Plans fuel deliveries: which tanker visits which stations, in what order, with what in each compartment
#[derive(Debug, Parser)]
#[command(
    name = "tankroute",
    version,
    after_help = "\
Examples:
  tankroute serve
  tankroute template day.xlsx
  tankroute solve orders.csv --stations stations.csv --fleet fleet.csv -o plan.html
  tankroute solve day.json --time 10 -o monday.day
  tankroute replan monday.day --now 10:30 --as-planned --down artic#2
  tankroute check X-n101-k25.vrp X-n101-k25.sol

Exit status: 0 done; 1 a failure of disk or device; 2 bad input; 3 unserved firm orders or broken rules."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Plan, change and run days in a browser
    Serve(serve::Arguments),
    /// Plan a day's deliveries
    Solve(Box<solve::Arguments>),
    /// Plan what is left of a day, after deliveries, new orders or a breakdown
    Replan(Box<replan::Arguments>),
    /// Print or save the present plan of a day file
    Show(day::Show),
    /// Take back the last edit of a day file, or its last replan with its events
    Undo(day::Undo),
    /// Set what was planned against what has been delivered, and list what is still due
    Close(Box<day::Close>),
    /// Bring back the plan that a board keeps, as it has been replanned there
    Fetch(fetch::Arguments),
    /// Name every rule that a plan breaks
    Check(check::Arguments),
    /// Write a problem as JSON, VRPLIB or the paper's integer model
    Convert(convert::Arguments),
    /// Write a workbook to start from, with example rows and a note on each column
    Template(template::Arguments),
    /// Make a seeded problem
    Generate(generate::Arguments),
    /// Print a problem's points in the order and form that OSRM wants
    Points(points::Arguments),
    /// Print a script that completes commands and options in a shell
    Completions(completions::Arguments),
}

/// What a command that did its work has to say.
enum Answer {
    Yes,
    /// Firm orders are unserved, or rules are broken.
    No,
}

/// Runs the `tankroute` command with this process's arguments.
pub fn run() -> ExitCode {
    ExitCode::from(run_with(std::env::args_os()))
}

/// Runs it with these words, of which the first is its name, and returns the exit status. It takes over the process's signals.
pub fn run_with(words: impl IntoIterator<Item = OsString>) -> u8 {
    // Unhandled, a limit on file size would kill the process and leave a draft behind.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    match run_with_settings(words.into_iter().collect()) {
        Ok(Answer::Yes) => 0,
        Ok(Answer::No) => 3,
        Err(error) => {
            search::end_task();
            tell(&format!("error: {error}"));
            if error.findings().iter().any(|it| it.gravity == Gravity::Question) {
                tell("note: with --save-settings, the answers are kept for the next time");
            }
            if error.is_bad_input() { 2 } else { 1 }
        }
    }
}

/// The command line, with the options about settings on each command that reads a day.
fn command_line() -> clap::Command {
    let names = ["solve", "replan", "show", "close", "check", "convert", "points"];
    names
        .into_iter()
        .fold(Arguments::command(), |root, name| root.mut_subcommand(name, SettingsOptions::augment_args))
}

fn run_with_settings(words: Vec<OsString>) -> Result<Answer> {
    let (command, settings) = with_settings(command_line().get_matches_from(&words), words)?;
    if let Some(settings) = settings.as_ref().filter(|it| !it.remembered.is_empty()) {
        let mut names: Vec<_> = settings.remembered.iter().map(|it| it.0.as_str()).collect();
        names.dedup();
        tell(&format!("settings from {}: {}", settings.path.display(), names.join(", ")));
    }
    let answer = dispatch(command)?;
    settings.map(Settings::save).transpose()?.flatten().iter().for_each(|note| tell(note));
    Ok(answer)
}

/// The input that these words give to `solve` or `replan`, for a caller that must outlive a mistake in them.
fn input_of(words: Vec<OsString>) -> Result<(InputFlags, Settings)> {
    match with_settings(command_line().try_get_matches_from(&words).map_err(refusal)?, words)? {
        (Command::Solve(arguments), Some(settings)) => Ok((arguments.input, settings)),
        (Command::Replan(arguments), Some(settings)) => Ok((arguments.input, settings)),
        _ => Err(Error::failure("internal fault, please report it: a command without input")),
    }
}

/// The command that `words` make together with the settings. `matches` is what they make alone.
fn with_settings(mut matches: ArgMatches, mut words: Vec<OsString>) -> Result<(Command, Option<Settings>)> {
    let root = command_line();
    let settings =
        matches.subcommand().map(|(name, own)| Settings::find(&root, name, own)).transpose()?.flatten();
    if let Some(settings) = settings.as_ref().filter(|it| !it.remembered.is_empty()) {
        words.splice(2..2, settings.arguments());
        matches =
            root.try_get_matches_from(words).map_err(|error| refusal(error).at(settings.path.display()))?;
    }
    let mut command = Arguments::from_arg_matches(&matches).map_err(refusal)?.command;
    let input = match &mut command {
        Command::Solve(arguments) => Some(&mut arguments.input),
        Command::Replan(arguments) => Some(&mut arguments.input),
        Command::Check(arguments) => Some(&mut arguments.input),
        Command::Convert(arguments) => Some(&mut arguments.input),
        Command::Points(arguments) => Some(&mut arguments.input),
        _ => None,
    };
    input
        .zip(settings.as_ref())
        .into_iter()
        .for_each(|(input, settings)| input.remembered.clone_from(&settings.remembered));
    Ok((command, settings))
}

/// The cause alone, without the usage that follows it.
fn refusal(error: clap::Error) -> Error {
    let text = error.to_string();
    let cause: Vec<_> = text.lines().take_while(|it| !it.is_empty()).map(str::trim).collect();
    Error::input(cause.join(" ").trim_start_matches("error: "))
}

fn dispatch(command: Command) -> Result<Answer> {
    match command {
        Command::Replan(arguments) => replan::run(*arguments),
        Command::Completions(arguments) => completions::run(arguments),
        Command::Solve(arguments) => solve::run(*arguments),
        Command::Serve(arguments) => serve::run(arguments),
        Command::Show(arguments) => day::show(arguments),
        Command::Undo(arguments) => day::undo(arguments),
        Command::Close(arguments) => day::close(*arguments),
        Command::Fetch(arguments) => fetch::run(arguments),
        Command::Check(arguments) => check::run(arguments),
        Command::Convert(arguments) => convert::run(arguments),
        Command::Template(arguments) => template::run(arguments),
        Command::Generate(arguments) => generate::run(arguments),
        Command::Points(arguments) => points::run(arguments),
    }
}

/// Says something on standard error, where a failure to say it must not end the command.
fn tell(message: &str) {
    let mut stderr = std::io::stderr().lock();
    for line in message.split('\n') {
        let _ = writeln!(stderr, "{}", printable(line));
    }
}
