//! How each station fares in a plan, and what counts as a change between two.

use crate::model::{Entry, Feature, Problem, Reason, Time, Truck, TruckId, claim};

/// A stop that moves by more minutes than this is worth a call to the station.
pub const NOTABLE_MINUTES: u32 = 30;

/// How a station, or a part of its order, fares in a plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Fate {
    /// The plan does not name it.
    #[default]
    NoOrder,
    /// It is left out.
    Unserved(Reason),
    /// This truck arrives then.
    Planned(TruckId, Time),
}

impl Fate {
    /// The fate of each place that a plan names. `truck` gives the lasting name of a route's kind and number.
    pub fn of_each(
        plan: impl Iterator<Item = Entry>,
        truck: impl Fn(u16, u16) -> TruckId,
    ) -> impl Iterator<Item = (u16, Self)> {
        let mut driving = TruckId::default();
        plan.filter_map(move |entry| {
            match entry {
                Entry::Route { kind, number } => driving = truck(kind, number),
                Entry::Stop { station, arrival } => return Some((station, Self::Planned(driving, arrival))),
                Entry::Unserved { station, reason } => return Some((station, Self::Unserved(reason))),
                _ => {}
            }
            None
        })
    }

    /// Whether the station must be told of a later fate, given the time of [`NOTABLE_MINUTES`]. A truck that is waiting there
    /// already arrives `now` in the later plan, which is no change.
    pub fn is_changed_by(self, later: Self, now: Time, notable: u32) -> bool {
        match (self, later) {
            (Self::Planned(old, then), Self::Planned(new, time)) => {
                let shift = then.max(now).abs_diff(time.max(now));
                old != new || shift > notable
            }
            (Self::Unserved(_), Self::Unserved(_)) | (Self::NoOrder, Self::NoOrder) => false,
            _ => true,
        }
    }
}

impl Problem<'_> {
    /// The more urgent order to which a promised one has given way in a plan for this problem: one that is served, and was
    /// not on a route that still holds. One on the truck that had the promised order is named first.
    pub fn displacer_of(&self, station: u16, plan: &[Entry]) -> Option<u16> {
        let promised = self.places.get(usize::from(station)).filter(|it| it.claims & claim::HELD != 0)?;
        plan.contains(&Entry::Unserved { station, reason: Reason::FleetFull }).then_some(())?;
        let rank = |it: &crate::Station| (it.pin().is_some(), !it.can_wait(), it.priority);
        let own = self.trucks.get(usize::from(promised.usual_kind)).map(|it: &Truck| it.past.origin);
        let name = |kind: u16, number| {
            self.trucks.get(usize::from(kind)).map_or_else(TruckId::default, |it| it.id(kind, number))
        };
        let rivals = Fate::of_each(plan.iter().copied(), name).filter_map(|(other, fate)| {
            let (place, Fate::Planned(truck, _)) = (self.places.get(usize::from(other))?, fate) else {
                return None;
            };
            let has_moved = place.claims & claim::HELD == 0 || name(place.usual_kind, 1) != truck;
            // A trip that must load elsewhere may take what was left of an allocation there.
            let takes_allocation = self.uses(Feature::Racks) && place.claims & claim::AT_RISK != 0;
            // An order whose own route no longer holds is lost for that reason, unless another has come onto its truck.
            let is_rival = match promised.claims & claim::AT_RISK {
                0 => has_moved || takes_allocation,
                _ => has_moved && Some(truck) == own,
            };
            (is_rival && rank(place) > rank(promised)).then_some((has_moved, Some(truck) == own, other))
        });
        rivals.max().map(|(.., other)| other)
    }
}
