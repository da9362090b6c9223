//! The groups of rules that a build can leave out, each with a Cargo feature.

use super::{Leg, NEVER, Past, Problem, Station, Truck};

/// A group of rules. A build without its Cargo feature refuses a problem that uses it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Feature {
    /// `shifts`: an end to a truck's shift, and a limit on its working time.
    Shifts,
    /// `windows`: the hours at which stations can be served, and depots load.
    Windows,
    /// `drivers`: breaks, a limit on driving, wages and overtime.
    Drivers,
    /// `reloads`: several trips a truck.
    Reloads,
    /// `depots`: several depots, and depots that lack a product.
    Depots,
    /// `racks`: allocations and prices at depots.
    Racks,
    /// `compartments`: compartments that take several products, no meter, least fills, payloads, and products
    /// that are kept apart.
    Compartments,
    /// `ranges`: orders with a least and a most.
    Ranges,
    /// `priorities`: orders that are served before others when not all can be, and orders with a value.
    Priorities,
    /// `split`: orders in parts.
    Split,
    /// `mixed-fleet`: several kinds of truck.
    MixedFleet,
    /// `on-the-road`: trucks that have begun their day, and a charge for changing an earlier plan.
    OnTheRoad,
    /// `positions`: legs that are measured between points, in floating point.
    Positions,
    /// `missing-roads`: a matrix in which some leg has no road.
    MissingRoads,
    /// `as-published`: [`Method::Paper`](crate::Method::Paper). It is no rule, and so not among `all-rules`.
    AsPublished,
}

/// Each feature with its name, and whether this build has it, in the order of the variants.
const FEATURES: [(Feature, &str, bool); 15] = [
    (Feature::Shifts, "shifts", cfg!(feature = "shifts")),
    (Feature::Windows, "windows", cfg!(feature = "windows")),
    (Feature::Drivers, "drivers", cfg!(feature = "drivers")),
    (Feature::Reloads, "reloads", cfg!(feature = "reloads")),
    (Feature::Depots, "depots", cfg!(feature = "depots")),
    (Feature::Racks, "racks", cfg!(feature = "racks")),
    (Feature::Compartments, "compartments", cfg!(feature = "compartments")),
    (Feature::Ranges, "ranges", cfg!(feature = "ranges")),
    (Feature::Priorities, "priorities", cfg!(feature = "priorities")),
    (Feature::Split, "split", cfg!(feature = "split")),
    (Feature::MixedFleet, "mixed-fleet", cfg!(feature = "mixed-fleet")),
    (Feature::OnTheRoad, "on-the-road", cfg!(feature = "on-the-road")),
    (Feature::Positions, "positions", cfg!(feature = "positions")),
    (Feature::MissingRoads, "missing-roads", cfg!(feature = "missing-roads")),
    (Feature::AsPublished, "as-published", cfg!(feature = "as-published")),
];

/// A bit for each feature that this build has.
const BUILT: u16 = {
    let (mut built, mut index) = (0, 0);
    while index < FEATURES.len() {
        built |= (FEATURES[index].2 as u16) << FEATURES[index].0 as u16;
        index += 1;
    }
    built
};

impl Feature {
    /// The name of its Cargo feature.
    pub fn name(self) -> &'static str {
        FEATURES.get(self as usize).map_or("", |&(_, name, _)| name)
    }

    /// Whether this build has it. The answer is a constant, so code behind it is left out with the feature.
    #[inline(always)]
    pub(crate) const fn is_built(self) -> bool {
        BUILT >> self as u16 & 1 == 1
    }
}

impl Problem<'_> {
    /// Whether the problem uses a group of rules. Without the feature, that is a constant no.
    #[inline(always)]
    pub(crate) fn uses(&self, feature: Feature) -> bool {
        feature.is_built() && self.features >> feature as u16 & 1 == 1
    }

    /// A bit for each feature that the problem uses, or else one of them that this build lacks.
    pub(super) fn find_features(&self) -> Result<u16, Feature> {
        let mut used = 0;
        for &(feature, _, is_built) in &FEATURES {
            if self.needs(feature) {
                is_built.then_some(()).ok_or(feature)?;
                used |= 1 << feature as u16;
            }
        }
        Ok(used)
    }

    fn needs(&self, feature: Feature) -> bool {
        let ordered = (1 << self.products) - 1;
        let any_truck = |has: &dyn Fn(&Truck) -> bool| self.trucks.iter().any(has);
        let any_station = |has: fn(&Station) -> bool| {
            self.places.iter().any(|it| (it.is_due() || it.is_further_part) && has(it))
        };
        match feature {
            Feature::Shifts => any_truck(&|it| it.shift_end.min(it.max_time) < NEVER),
            Feature::Windows => any_station(Station::has_hours) || self.has_depot_hours,
            Feature::Drivers => any_truck(&|it| {
                it.takes_breaks() || it.max_driving < NEVER || it.wage > 0 || it.overtime_wage > 0
            }),
            Feature::Reloads => any_truck(&|it| it.max_trips > 1),
            Feature::Depots => {
                self.terms.depots().len() > 1
                    || ordered & !self.terms.depot(0).stock != 0
                    || any_truck(&|it| it.terminals() == 0)
            }
            Feature::Racks => (0..self.terms.depot_count).any(|depot| self.terminal(depot).has_racks),
            Feature::Compartments => {
                self.terms.clash(ordered)
                    || any_truck(&|it| {
                        it.needs_packing(ordered) || it.payload < i64::MAX || it.start.is_some()
                    })
            }
            Feature::Ranges => any_station(Station::has_range),
            Feature::Priorities => any_station(|it| it.priority > 0 || it.claims != 0 || it.value >= 0),
            Feature::Split => self.parts > 0,
            Feature::MixedFleet => self.trucks.len() > 1,
            Feature::OnTheRoad => {
                self.terms.change_cost > 0 || any_truck(&|it| it.start.is_some() || it.past != Past::NONE)
            }
            Feature::Positions => !self.travel.points.is_empty(),
            Feature::MissingRoads => self.travel.distances.contains(&Leg::NONE),
            Feature::AsPublished => false,
        }
    }
}
