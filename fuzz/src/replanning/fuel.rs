//! What is on board, with what has been delivered, is what a trip set out with.

use std::collections::BTreeMap;

use tankroute_core::*;

use super::Call;

type Load = [Quantity; MAX_COMPARTMENTS];

/// For each station that has had its visit, what each product's tanks got, unless that was as planned.
pub type Visits = BTreeMap<u16, Option<BTreeMap<(u8, u8), Quantity>>>;

/// The truck holds what is left of one of its trips, and of none before the last that has delivered.
/// `is_pending` tells the stops that are certainly still to be made: that trip is not over while it has one.
pub fn assert_conserved(
    (before, after): (&Truck, &Successor),
    calls: &[Call],
    visits: &Visits,
    is_pending: impl Fn(&Call) -> bool,
) {
    let own: Vec<&Call> = calls.iter().filter(|call| call.truck == (after.kind, after.number)).collect();
    let begun = own.iter().rfind(|call| visits.contains_key(&call.station)).map(|call| call.trip);
    let left_of = |trip: usize| {
        let (stops, before) = (own.iter().filter(|call| call.trip == trip), before.progress());
        let is_on_board = trip == 0 && before.start.is_some();
        let mut load: Load = before.on_board.map(|(_, quantity)| if is_on_board { quantity } else { 0 });
        for call in stops {
            let mut got = visits.get(&call.station).cloned().unwrap_or(Some(BTreeMap::new()));
            for drop in &call.drops {
                let gone = got.as_mut().map_or(drop.quantity, |tanks| {
                    let rest = tanks.entry((drop.product, drop.tank)).or_default();
                    let gone = drop.quantity.min(*rest);
                    *rest -= gone;
                    gone
                });
                load[drop.compartment] += if is_on_board { 0 } else { drop.quantity } - gone;
            }
        }
        load
    };
    let trips = match begun {
        Some(trip) if own.iter().any(|call| call.trip == trip && is_pending(call)) => trip..=trip,
        _ => begun.unwrap_or(0)..=own.last().map_or(0, |call| call.trip) + 1,
    };
    let (possible, held) = (trips.map(left_of).collect::<Vec<_>>(), after.on_board.map(|(_, it)| it));
    assert!(possible.contains(&held), "{after:?} holds none of {possible:?}, after {visits:?} of {own:?}");
}
