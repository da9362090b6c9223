//! From a problem, its plan and the events to the problem that remains. The core decides where each
//! truck stands; this puts its answer back into the user's units and names.

mod changes;
mod fleet;

pub(crate) use changes::changes;
use tankroute_core::{self as core, Entry, MAX_QUANTITY, NEVER, Successor, TruckEvent};

use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::problem::events::{Events, TruckId};
use crate::problem::{Content, Problem};
use crate::scale::{Extent, Scaled};

/// The old plan and the events, in the core's integers.
pub(crate) struct News {
    pub plan: Vec<Entry>,
    pub now: core::Time,
    pub delivered: Vec<u16>,
    pub cancelled: Vec<u16>,
    /// Stations that order again. The scaled problem has every other new order already.
    pub orders: Vec<(u16, core::Station)>,
    pub trucks: Vec<TruckEvent>,
}

pub(crate) struct Remainder {
    pub problem: Problem,
    /// The stops still to make.
    pub start: Vec<Entry>,
    /// Each truck of the old plan, and its entry of the new `trucks`.
    pub successors: Vec<(TruckId, usize)>,
}

/// Scales a problem that `orders` have amended, in units that can also express its plan and the events.
pub(crate) fn scale(
    problem: &Problem,
    plan: &Plan,
    events: &Events,
    change_cost: f64,
) -> Result<(Scaled, News)> {
    let trips = || plan.routes.iter().flat_map(|route| &route.trips);
    let sighted = events
        .sightings
        .iter()
        .flat_map(|it| it.on_board.iter().flatten().flatten())
        .map(|held| held.quantity);
    let stops = trips().flat_map(|trip| &trip.stops).map(|stop| stop.station);
    let named = [&events.delivered, &events.cancelled].into_iter().flatten().copied();
    let extent = Extent {
        places: stops.chain(named).chain(events.sightings.iter().filter_map(|it| it.at)).collect(),
        quantity: trips()
            .map(|trip| trip.stops.iter().map(|stop| stop.quantity()).sum())
            .chain(sighted.clone())
            .fold(0.0, f64::max),
        contents: sighted.collect(),
        time: events.sightings.iter().filter_map(|it| it.free).fold(events.now, f64::max),
        cost: change_cost,
        keeps_kinds: true,
        plan: Some(plan),
    };
    let mut scaled = Scaled::new(problem, &extent)?;
    scaled.terms = scaled.terms.with_change_cost(scaled.units.cost(change_cost));

    let (units, indices) = (scaled.units, |places: &[usize]| {
        places.iter().map(|&place| scaled.index_of[place]).collect::<Vec<_>>()
    });
    let event = |truck: TruckId| TruckEvent::new(truck.kind as u16, truck.number.min(u16::MAX.into()) as u16);
    let mut trucks: Vec<_> =
        events.out_of_service.iter().map(|&truck| event(truck).out_of_service()).collect();
    for sighting in &events.sightings {
        let mut news = event(sighting.truck);
        news = sighting.at.map_or(news, |place| news.at(scaled.index_of[place]));
        news = sighting.free.map_or(news, |time| news.free_from(units.time.up(time, NEVER)));
        let content = |held: &Option<Content>| {
            held.map_or((0, 0), |it| (it.product as u8, units.quantity.down(it.quantity, MAX_QUANTITY)))
        };
        trucks.push(
            sighting
                .on_board
                .as_ref()
                .map_or(news, |held| news.holding(&held.iter().map(content).collect::<Vec<_>>())),
        );
    }
    let again: Vec<_> = events
        .ordered
        .iter()
        .copied()
        .filter(|it| events.delivered.contains(it) || events.cancelled.contains(it))
        .collect();
    let news = News {
        plan: scaled.write_entries(plan),
        now: units.time.up(events.now, NEVER),
        delivered: indices(&events.delivered),
        cancelled: indices(&events.cancelled),
        orders: indices(&again)
            .into_iter()
            .map(|index| (index, scaled.stations[usize::from(index)]))
            .collect(),
        trucks,
    };
    Ok((scaled, news))
}

/// Makes `scaled` the problem that remains, and returns that in the user's units too.
pub(crate) fn apply(problem: &Problem, scaled: &mut Scaled, news: &News) -> Result<Remainder> {
    let events = core::Events::at(news.now)
        .with_delivered(&news.delivered)
        .with_cancelled(&news.cancelled)
        .with_orders(&news.orders)
        .with_trucks(&news.trucks);
    let (mut kinds, mut start, mut successors) = (scaled.kinds().to_vec(), news.plan.clone(), Vec::new());
    let count = kinds.len();
    kinds.resize(core::MAX_KINDS, core::Truck::default());
    let note = |successor: Successor| successors.push(successor);
    let left =
        core::replan(&mut scaled.stations, &mut kinds, count, &scaled.terms, &mut start, &events, note)
            .map_err(|error| contradiction(error, problem, scaled))?;
    kinds.truncate(left.kinds);
    start.truncate(left.entries);

    let fleet = fleet::Fleet::new(problem, scaled, &successors, news.now);
    let mut remaining = Problem { trucks: fleet.trucks, ..problem.clone() };
    for (index, place) in remaining.places.iter_mut().enumerate() {
        if !scaled.stations[usize::from(scaled.index_of[index])].is_due() {
            (place.order, place.visit) = (Vec::new(), false);
        }
        if let Some(admitted) = &mut place.trucks {
            *admitted = (0..)
                .zip(&fleet.origins)
                .filter(|(_, old)| admitted.binary_search(old).is_ok())
                .map(|(new, _)| new)
                .collect();
        }
    }
    scaled.replace_fleet(kinds, &fleet.entries);
    Ok(Remainder { problem: remaining, start, successors: fleet.successors })
}

fn contradiction(error: core::Error, problem: &Problem, scaled: &Scaled) -> Error {
    let id = |station: u16| &problem.places[scaled.places[usize::from(station)]].id;
    Error::input(match error {
        core::Error::NotPlanned(station) => {
            format!("delivered: no truck in the plan goes to station {}", id(station))
        }
        core::Error::NotDue(station) => format!("cancelled: station {} has no order to cancel", id(station)),
        core::Error::NoSuchTruck { kind, number } => {
            format!("truck {} has no number {number}", problem.trucks[usize::from(kind)].id)
        }
        core::Error::FleetTooLarge => format!(
            "a replan gives each truck an entry of its own, and there can be {} at most; lower the counts or use \"unlimited\"",
            core::MAX_KINDS
        ),
        core::Error::Plan => "the plan does not belong to this problem; `tankroute check` says why".into(),
        other => return other.into(),
    })
}
