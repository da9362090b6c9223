//! What a closed day leaves due, from its closing until a later day has taken it or passed it over.

use std::fs;

use serde_json::{Value, json};

use super::folder;
use crate::error::Result;
use crate::problem::{OrderLine, Place, Problem, place_label};
use crate::read::Notes;
use crate::roads::is_measured;
use crate::{Closing, File};

/// The names of its file before that, and after.
const STATES: [&str; 2] = ["due", "carried"];

/// Closing a day once more with the same result offers nothing anew.
pub(super) fn save(day: &str, closing: &Closing) -> Result<()> {
    let (problem, [due, carried]) = (&closing.report.problem, STATES.map(|it| folder::beside(day, it)));
    let (text, due, carried) = (problem.to_json(), due?, carried?);
    if fs::read_to_string(&carried).is_ok_and(|it| it == text) {
        return Ok(());
    }
    folder::remove(&carried)?;
    if problem.due().next().is_some() { folder::write(&due, &text) } else { folder::remove(&due) }
}

pub(super) fn forget(day: &str) -> Result<()> {
    STATES.iter().try_for_each(|it| folder::remove(&folder::beside(day, it)?))
}

fn has(day: &str, state: &str) -> bool {
    folder::beside(day, state).is_ok_and(|it| it.exists())
}

/// Each that waits, and the last that has been taken, for a day that is begun a second time.
pub(super) fn offers(days: &[String]) -> Value {
    let (waiting, taken) =
        (days.iter().filter(|it| has(it, STATES[0])), days.iter().take(3).find(|it| has(it, STATES[1])));
    waiting
        .map(|day| json!({"day": day, "waits": true}))
        .chain(taken.map(|day| json!({"day": day, "waits": false})))
        .collect()
}

/// None waits any longer, once a day has begun to which they were offered.
pub(super) fn settle(days: &[String]) -> Result<()> {
    for day in days.iter().filter(|it| has(it, STATES[0])) {
        let [due, carried] = [folder::beside(day, STATES[0])?, folder::beside(day, STATES[1])?];
        fs::rename(due, &carried).map_err(folder::unwritten(&carried))?;
    }
    Ok(())
}

/// Gives each station its order from an earlier day, unless it has a newer one, or gauges that tell what it needs. Returns sentences that say so.
pub(super) fn add(day: &str, problem: &mut Problem) -> Result<Vec<String>> {
    let path = folder::beside(day, STATES[usize::from(!has(day, STATES[0]))])?;
    let earlier = Problem::from_json(&File::open(path)?.into_text(&mut Notes::default())?)?;
    let has_own_roads = problem.travel.distances.is_some() || problem.travel.durations.is_some();
    let (mut added, mut renewed, mut unknown) = (Vec::new(), Vec::new(), Vec::new());
    for (_, old) in earlier.due() {
        let station = match problem.stations().find(|&it| problem.places[it].id == old.id) {
            Some(it) if problem.places[it].is_due() || !problem.places[it].tanks.is_empty() => {
                Err(&mut renewed)
            }
            Some(it) => Ok(it),
            None if old.position.is_none() || has_own_roads && !problem.reading.roads.is_given() => {
                Err(&mut unknown)
            }
            None => {
                let is_admitted = |&kind: &usize| {
                    old.trucks.iter().flatten().any(|&it| earlier.trucks[it].id == problem.trucks[kind].id)
                };
                let trucks =
                    old.trucks.as_ref().map(|_| (0..problem.trucks.len()).filter(is_admitted).collect());
                Ok(problem.add_station(Place { trucks, tanks: Vec::new(), ..old.clone() }))
            }
        };
        let Ok(station) = station.map_err(|names| names.push(place_label(old))) else { continue };
        let line = |line: &OrderLine| {
            let (products, product) = (&mut problem.products, &earlier.products[line.product]);
            let index = products.iter().position(|it| it.id == product.id).unwrap_or(products.len());
            products.extend((index == products.len()).then(|| product.clone()));
            OrderLine { product: index, ..line.clone() }
        };
        let (order, place) = (old.order.iter().map(line).collect(), &mut problem.places[station]);
        (place.order, place.priority, place.value) = (order, old.priority, old.value);
        place.order_numbers.clone_from(&old.order_numbers);
        added.push(station);
    }
    let names = added.iter().map(|&it| place_label(&problem.places[it])).collect();
    added.retain(|&it| !is_measured(problem, it));
    if has_own_roads && !added.is_empty() {
        problem.reading.roads.clone().connect(problem, &added, &|_| true)?;
    }
    problem.validate()?;
    let sentence = |(what, names): (&str, Vec<String>)| {
        (!names.is_empty()).then(|| format!("Still due from {day}, {what}: {}", names.join(", ")))
    };
    let all = [
        ("and added", names),
        ("but NOT added, since today's orders or levels have the station", renewed),
        ("but NOT added, since today's stations lack it", unknown),
    ];
    Ok(all.into_iter().filter_map(sentence).collect())
}
