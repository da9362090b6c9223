//! The options that have shaped a plan's problem. They are stored with the plan, and hold until others are given.

use super::ReadOptions;
use crate::error::Result;
use crate::problem::Problem;

/// Each option as its name without dashes, and its value. One that was repeated comes once for each value.
pub(crate) type Shaping = Vec<(String, String)>;

/// `options`, with the `newer` ones in place of those of the same names.
pub(crate) fn overruled(mut options: Shaping, newer: &[(String, String)]) -> Shaping {
    options.retain(|(name, _)| newer.iter().all(|(other, _)| other != name));
    options.extend_from_slice(newer);
    options
}

/// `options`, and then the `newer` ones. Of an option that gathers answers, only the values about the same thing give way.
pub(crate) fn merged(mut options: Shaping, newer: &[(String, String)]) -> Shaping {
    let subject = |(name, value): &(String, String)| {
        let subject = match name.as_str() {
            "column" => value.split_once('=').map_or("", |it| it.1),
            "means" | "density" | "volume-unit" | "sheet" => value.rsplit_once('=').map_or("", |it| it.0),
            "confirm" | "incompatible" | "leave-out" => value,
            _ => "",
        };
        (name.clone(), subject.trim().to_lowercase())
    };
    options.retain(|option| newer.iter().all(|other| subject(other) != subject(option)));
    options.extend_from_slice(newer);
    options
}

/// `matrix` only records that a file was given.
pub(super) fn parse(options: &[(String, String)]) -> Result<ReadOptions> {
    let mut given = options.iter().filter(|(name, _)| name != "matrix");
    let parsed = given.try_fold(ReadOptions::default(), |all, (name, value)| all.with(name, value));
    parsed.map_err(|error| error.at("the options that are stored with the plan"))
}

/// Shapes a problem anew, on which earlier options have been at work.
pub(crate) fn reshape(problem: &mut Problem, options: &Shaping) -> Result<()> {
    let (settings, units) = (parse(options)?.settings, problem.reading.units);
    if let Some(earlier) =
        parse(&problem.reading.options)?.settings.drivers_hours.filter(|_| settings.drivers_hours.is_some())
    {
        let limits = problem.trucks.iter_mut().flat_map(|truck| earlier.limits(truck));
        limits.for_each(|(own, legal)| *own = own.filter(|_| *own != legal));
    }
    settings.apply(problem)?;
    (problem.reading.units, problem.reading.options) =
        (units, overruled(problem.reading.options.clone(), options));
    Ok(())
}

/// The options in a plan's JSON, in which one with several values has a list. Version 1 joined those with spaces.
pub(super) fn from_json(options: serde_json::Value) -> Shaping {
    let mut found = Shaping::new();
    for (name, value) in options.as_object().into_iter().flatten() {
        let values = value
            .as_array()
            .map_or(std::slice::from_ref(value), Vec::as_slice)
            .iter()
            .filter_map(|it| it.as_str());
        let is_joined =
            value.is_string() && ["density", "incompatible", "column", "sheet"].contains(&name.as_str());
        for text in values {
            let words: Vec<_> = text.split(' ').collect();
            let are_values = is_joined && words.iter().all(|word| word.contains(['=', ',']));
            found.extend(
                if are_values { words } else { vec![text] }
                    .into_iter()
                    .map(|it| (name.clone(), it.to_owned())),
            );
        }
    }
    // A plan of another program may use the key in its own way.
    found.retain(|option| parse(std::slice::from_ref(option)).is_ok());
    found
}
