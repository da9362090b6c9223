//! What must hold of a plan, given the day before and after it.

use serde_json::Value;

use super::desk::Answer;
use super::news::News;
use super::truck::{Truck, Visit};
use super::world::{PRODUCTS, product};
use super::{Rule, SLACK, Simulation, Verdict, is_near, list, number, require};

impl Simulation {
    /// Each visit to a station that is still to be finished, with its truck.
    fn visits_to(&self, station: usize) -> impl Iterator<Item = (usize, &Visit)> + Clone {
        let all = self
            .trucks
            .iter()
            .enumerate()
            .flat_map(|(index, it)| it.visits().map(move |visit| (index, visit)));
        all.filter(move |(_, visit)| visit.station == station)
    }

    fn serves(&self, station: usize) -> bool {
        self.visits_to(station).next().is_some()
    }

    fn pin_of(&self, station: usize) -> Option<&Value> {
        let pin =
            list(&self.plan["pins"]).iter().find(|it| it["station"] == self.world.places[station].id)?;
        Some(&pin["truck"])
    }

    /// Whether the news upsets a truck's day, or that of one with which it shares an order.
    fn is_upset(&self, truck: usize, news: &News) -> bool {
        let is_upset = |visit: &Visit| {
            news.stations.contains(&visit.station)
                || self.visits_to(visit.station).any(|it| news.trucks.contains(&it.0))
        };
        news.trucks.contains(&truck) || self.trucks[truck].visits().any(is_upset)
    }
}

/// Each order is served within its range or named as unserved, and the problem that remains has it as it is.
pub(super) fn orders_stay(day: &Simulation, answer: &Answer) -> Verdict {
    for (station, shown) in day.world.stations().zip(list(&answer.problem["stations"])) {
        let (place, visits) = (&day.world.places[station], day.visits_to(station));
        let is_unserved = list(&day.plan["unserved"]).iter().any(|it| it["station"] == place.id);
        // Of a split order that is left out, the visits that have begun or are locked are still made.
        let is_fixed = |(truck, visit): (usize, &Visit)| {
            visit.is_locked || day.trucks[truck].begun_visit() == Some(visit)
        };
        let mentions = usize::from(is_unserved && !(place.may_split && visits.clone().any(is_fixed)))
            + if place.may_split { visits.clone().take(1).count() } else { visits.clone().count() };
        require!(
            mentions == usize::from(place.is_due()),
            Rule::OrderStaysAsOrdered,
            "{} is named {mentions} times",
            place.id
        );
        for (product, &[least, most]) in place.order.iter().enumerate() {
            let (litres, line) = (
                visits.clone().map(|it| it.1.litres(product)).sum::<f64>(),
                &shown["order"][PRODUCTS[product]],
            );
            let [low, high] = ["min", "max"].map(|key| number(line.get(key).unwrap_or(line)));
            let is_kept = is_near(low, least)
                && is_near(high, most)
                && (is_unserved || (least - SLACK..=most + SLACK).contains(&litres));
            require!(
                is_kept,
                Rule::OrderStaysAsOrdered,
                "{} is due {least} to {most}, is shown as {line} and gets {litres}",
                place.id
            );
        }
    }
    Ok(())
}

/// What has been loaded and what is to be keep to each allocation together.
pub(super) fn allocations_hold(day: &Simulation) -> Verdict {
    for (index, terminal) in day.world.places.iter().enumerate() {
        let Some(most) = terminal.allocation else { continue };
        let lifted: f64 = day.trucks.iter().map(|truck| truck.lifts_at(index)).sum();
        require!(
            lifted <= most + SLACK,
            Rule::LimitsHold,
            "{lifted} are lifted at {}, of {most}",
            terminal.id
        );
    }
    Ok(())
}

/// A locked trip keeps its stops, their order and their quantities, and a pinned station its truck.
pub(super) fn locks_hold(before: &Simulation, after: &Simulation, news: &News) -> Verdict {
    for (index, (old, new)) in before.trucks.iter().zip(&after.trucks).enumerate() {
        let is_locked = |visit: &&Visit| {
            let is_newly_locked =
                news.locked.contains(&(index, None)) || news.locked.contains(&(index, Some(visit.trip)));
            is_newly_locked || (visit.is_locked && !news.unlocked.contains(&index))
        };
        let [locked, kept]: [Vec<_>; 2] =
            [old.visits().filter(is_locked).collect(), new.visits().filter(|it| it.is_locked).collect()];
        let is_kept = |(old, new): (&&Visit, &&Visit)| old.has_drops_of(new);
        let holds = locked.len() == kept.len() && locked.iter().zip(&kept).all(is_kept);
        require!(
            holds || before.is_upset(index, news),
            Rule::QuantitiesStay,
            "{locked:?} has become {kept:?}"
        );
    }
    for station in after.world.stations() {
        let newly = news.pinned.iter().find(|it| it.0 == station).map(|it| it.1);
        let earlier =
            before.trucks.iter().position(|it| before.pin_of(station).is_some_and(|pin| *pin == it.name));
        // A lock that is given later counts for more.
        let keeper =
            newly.or(earlier.filter(|_| news.locked.is_empty())).filter(|&it| after.trucks[it].is_in_service);
        let holds = keeper.is_none_or(|keeper| after.visits_to(station).all(|it| it.0 == keeper));
        require!(holds, Rule::QuantitiesStay, "station {station} is pinned to truck {keeper:?}");
    }
    Ok(())
}

/// The trucks that the news touches, and that now lift more than before at a terminal with an allocation.
fn takers_of_allocations<'a>(
    before: &'a Simulation,
    after: &'a Simulation,
    news: &'a News,
) -> impl Iterator<Item = &'a Truck> {
    let takes_more = move |index: usize| {
        let [old, new] = [before, after].map(|day| &day.trucks[index]);
        let mut limited = after.world.places.iter().enumerate().filter(|it| it.1.allocation.is_some());
        before.is_upset(index, news)
            && limited.any(|(terminal, _)| new.lifts_at(terminal) > old.lifts_at(terminal))
    };
    (0..after.trucks.len()).filter(move |&index| takes_more(index)).map(|index| &after.trucks[index])
}

/// An order whose trucks could have gone on as planned gives way only to a more urgent one, and the changes say so.
pub(super) fn promises_come_first(before: &Simulation, after: &Simulation, news: &News) -> Verdict {
    // A lock comes before any promise, and a locked trip that must load elsewhere may need what is left of an allocation there.
    if takers_of_allocations(before, after, news).any(|truck| truck.visits().any(|it| it.is_locked)) {
        return Ok(());
    }
    let urgency = |station: usize| (after.pin_of(station).is_some(), after.world.places[station].priority);
    let is_safe = |station: &usize| before.visits_to(*station).all(|it| !before.is_upset(it.0, news));
    for station in after.world.stations().filter(|&it| before.serves(it) && !after.serves(it)).filter(is_safe)
    {
        let id = &after.world.places[station].id;
        let has_rival =
            after.world.stations().any(|other| after.serves(other) && urgency(other) > urgency(station));
        let change = list(&after.plan["changes"]).iter().find(|it| it["station"] == *id);
        let is_told = change.and_then(|it| it["detail"].as_str()).is_some_and(|it| it.contains("gives way"));
        require!(has_rival && is_told, Rule::PromiseComesFirst, "{id} has lost its delivery: {change:?}");
    }
    Ok(())
}

/// A truck that the news does not touch keeps its day, unless some order has found a new place.
pub(super) fn calm_trucks_keep_their_days(before: &Simulation, after: &Simulation, news: &News) -> Verdict {
    let is_same = |old: &Truck, new: &Truck| {
        let is_same = |(old, new): (&Visit, &Visit)| old.has_drops_of(new) && is_near(old.begins, new.begins);
        old.visits().count() == new.visits().count() && old.visits().zip(new.visits()).all(is_same)
    };
    let needs_a_place = |station: usize| {
        !before.serves(station) || before.visits_to(station).any(|it| before.is_upset(it.0, news))
    };
    let has_moved = |station: usize| {
        after
            .visits_to(station)
            .any(|new| !before.visits_to(station).any(|old| old.0 == new.0 && old.1.has_drops_of(new.1)))
    };
    let served = || after.world.stations().filter(|&it| after.serves(it));
    let may_serve_more = news.is_eventful && served().any(needs_a_place) && served().any(has_moved)
        || takers_of_allocations(before, after, news).next().is_some();
    for (index, (old, new)) in before.trucks.iter().zip(&after.trucks).enumerate() {
        let may_change = may_serve_more || news.events["reoptimise"] == true || before.is_upset(index, news);
        let [was, is] = [old, new].map(|truck| truck.visits().collect::<Vec<_>>());
        require!(
            may_change || is_same(old, new),
            Rule::NoNewsIsNoChange,
            "{} had {was:?}, and has {is:?}",
            old.name
        );
    }
    Ok(())
}

pub(super) fn report_adds_up(day: &Simulation, report: &Value) -> Verdict {
    for truck in &day.trucks {
        let row = list(&report["trucks"]).iter().find(|it| it["truck"] == truck.name).unwrap_or(&Value::Null);
        let left: f64 = list(&row["left_on_board"]).iter().map(|it| number(&it["quantity"])).sum();
        let (delivered, held) = (truck.delivered, truck.litres_on_board());
        let agrees = is_near(number(&row["delivered"]), delivered) && is_near(left, held);
        require!(
            agrees,
            Rule::ReportAddsUp,
            "{} has delivered {delivered} and holds {held}, not {row}",
            truck.name
        );
    }
    for (place, index) in day.world.places.iter().flat_map(|place| (0..2).map(move |index| (place, index))) {
        let is_its = |it: &&Value| it["station"] == place.id && product(&it["product"]) == index;
        let row = list(&report["stations"]).iter().find(is_its).unwrap_or(&Value::Null);
        let (received, [least, most]) = (place.received[index], place.order[index]);
        let shown = [&row["delivered"], &row["due"]["min"], &row["due"]["max"]].map(number);
        let agrees = shown.into_iter().zip([received, least, most]).all(|(shown, real)| is_near(shown, real));
        require!(
            agrees,
            Rule::ReportAddsUp,
            "{} has had {received} and is due {least} to {most}, not {row}",
            place.id
        );
    }
    Ok(())
}
