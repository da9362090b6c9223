//! What people call trucks and places.

use super::{Place, Truck};

/// `artic#2`, or the id alone for the only truck of its kind.
pub(crate) fn truck_label(truck: &Truck, number: u32) -> String {
    if truck.count == Some(1) && number == 1 { truck.id.clone() } else { format!("{}#{number}", truck.id) }
}

/// Whether an id ends in a truck's number, as after a replan.
pub(crate) fn has_own_number(id: &str) -> bool {
    id.rsplit_once('#').is_some_and(|(_, number)| number.parse::<u32>().is_ok())
}

/// `S1 (Valley Road)`, or the id alone.
pub(crate) fn place_label(place: &Place) -> String {
    place.name.as_ref().map_or_else(|| place.id.clone(), |name| format!("{} ({name})", place.id))
}
