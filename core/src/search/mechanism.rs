//! The parts of the search that can be switched off.

/// A part of the search beyond the paper's, for measuring what it earns.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Mechanism {
    /// First plans from the savings of Clarke and Wright, in place of greedy insertion.
    Savings,
    /// The phase in which trips are improved without trucks.
    Draft,
    /// The phase in which fleets are ranked by a bound.
    Survey,
    /// The phase in which children are the best partition of the trips that a draft has seen.
    Partition,
    /// Educating a lone individual region by region.
    Regions,
    /// Passing through plans that break rules, at a price.
    Penalties,
    /// Trying insertions where the iteration has been at work and at the ends of trips, besides near neighbours.
    Landmarks,
    /// Cutting trips and joining the pieces anew.
    Splices,
    /// Handing all the trips of a truck to the others.
    Dismissals,
    /// Choosing places and trucks by chance, on days of a few stations.
    Noise,
    /// Insertions that move a full trip to another class of truck.
    Upsizing,
    /// Insertions that look at a trip alone, and leave its truck for later.
    LooseTrips,
    /// Trades of whole trips that relieve a late truck.
    Trades,
    /// Cutting a split order that has a place whole, to save cost.
    Cuts,
    /// Annealing without the trucks that a first plan has hired at far more than its other stops cost.
    LastResort,
    /// Taking a lone individual back to the best plan once it serves less.
    Restarts,
    /// Beginning a ruin at a trip that is overloaded or late, where time counts.
    ViolatorSeeds,
    /// Leaving some stops in the middle of a string in their trip.
    SplitStrings,
}

impl Mechanism {
    /// Each one, with the name by which the command knows it.
    pub const NAMED: &[(&str, Self)] = &[
        ("savings", Self::Savings),
        ("draft", Self::Draft),
        ("survey", Self::Survey),
        ("partition", Self::Partition),
        ("regions", Self::Regions),
        ("penalties", Self::Penalties),
        ("landmarks", Self::Landmarks),
        ("splices", Self::Splices),
        ("dismissals", Self::Dismissals),
        ("noise", Self::Noise),
        ("upsizing", Self::Upsizing),
        ("loose-trips", Self::LooseTrips),
        ("trades", Self::Trades),
        ("cuts", Self::Cuts),
        ("last-resort", Self::LastResort),
        ("restarts", Self::Restarts),
        ("violator-seeds", Self::ViolatorSeeds),
        ("split-strings", Self::SplitStrings),
    ];
}
