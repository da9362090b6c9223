//! The values that steer the choice of orders. `bench/run month` measures them.

pub(super) struct Tuning {
    /// How long after its earliest possible arrival a truck can be counted on, on the next day with deliveries.
    pub slack_minutes: f64,
    /// What a litre that is needed now is worth, over its cost in a full truck that goes straight there.
    pub worth: f64,
    /// The share of that cost by which a litre is worth less for each day until it is needed.
    pub loss_a_day: f64,
    /// How much of the cost of sharing trips is added to the worth at a station that is too small for a full load.
    pub sharing: f64,
    /// The share of the fleet that the coming days may need before fuel is worth bringing early.
    pub easy_load: f64,
    /// What a litre gains in worth for each share of the fleet that is needed beyond that.
    pub pressure: f64,
    /// What an hour without fuel weighs if it comes only with sales at the top of their margin. An expected one weighs 1.
    pub margin_weight: f64,
    /// What a dry hour of a station's other tanks weighs, beside that of the first to run dry.
    pub further_tank_weight: f64,
    /// The nearest stations with which one may share a trip.
    pub neighbours: usize,
    /// The trips of two stops that are tried with a third. Each further stop halves it, down to one.
    pub beam: usize,
    /// Rounds of ruin and recreate for each station.
    pub rounds: usize,
    /// The first temperature, as a share of a typical trip's cost. The last is a hundredth of it.
    pub temperature: f64,
}

pub(super) const TUNING: Tuning = Tuning {
    slack_minutes: 210.0,
    worth: 1.08,
    loss_a_day: 0.015,
    sharing: 0.7,
    easy_load: 0.6,
    pressure: 2.0,
    margin_weight: 0.3,
    further_tank_weight: 0.25,
    neighbours: 12,
    beam: 4,
    rounds: 120,
    temperature: 0.05,
};
