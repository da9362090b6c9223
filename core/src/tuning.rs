//! Every tuning value of the search. Chances and shares are in thousandths.

pub(crate) struct Tuning {
    // The paper's own values.
    pub crossover_chance: usize,
    /// Of the crossovers; the others are one-point.
    pub pmx_chance: usize,
    pub mutation_chance: usize,
    /// Of the mutations; the others are exchanges.
    pub inversion_chance: usize,

    // The population.
    /// By default there is one individual for so many iterations per station, or, where that is
    /// fewer, for so many per station squared.
    pub iterations_per_station: usize,
    pub iterations_per_station_squared: usize,
    pub largest_default_population: usize,
    /// From this size on, the population may be, or shrink to, one individual.
    pub lone_stations: usize,
    /// The shares of the budget between which the population shrinks to its last members.
    pub shrinking_starts: usize,
    pub shrinking_ends: usize,
    /// Added to every fitness, as a share of the best, so that the worst still breed now and then.
    pub fitness_floor: usize,
    /// The most stations that a child takes from its other parent.
    pub largest_inheritance: usize,
    /// A lone individual is educated in regions of about so many stations, and no fewer trips.
    pub region_stations: usize,
    pub region_trips: usize,
    /// Regions cost a little in quality, so they get so few trips only to keep threads busy.
    pub fewest_region_trips: usize,

    // Annealing. Temperatures are shares of the mean cost of driving to the ten nearest stations.
    /// The share of the budget for which the first individuals cool, each on its own.
    pub maturing_share: usize,
    /// The length of an education, for each station that it works on.
    pub education_per_station: usize,
    pub first_temperature: usize,
    pub last_temperature: usize,
    /// A child's education starts at this, doubled up to so many times at random.
    pub child_temperature: usize,
    pub child_doublings: usize,
    /// How many times hotter it all is where windows constrain one long trip a truck, and otherwise
    /// where kinds of truck differ or savings make no good start.
    pub windows_heat: usize,
    pub intricate_heat: usize,
    /// Where compartments must be packed few insertions fit, so the search also ends this many times warmer.
    pub packing_warmth: usize,

    // The price of overload: for one mean order too many, in the unit of temperatures.
    pub first_price: usize,
    pub lowest_price: usize,
    /// How many trips it aims to have overloaded, on average.
    pub overloaded_trips: usize,
    /// Iterations between two changes. Each is the thousandths of a trip by which the aim was
    /// missed, halved so many times.
    pub price_interval: usize,
    pub price_inertia: usize,

    /// Up to this size a search easily spends most of its time overloaded, or in one basin, so the
    /// price and the temperatures are so many times higher, and the population so many times larger.
    pub few_stations: usize,
    pub price_of_few: usize,
    pub heat_of_few: usize,
    pub population_of_few: usize,

    // Ruin (Christiaens and Vanden Berghe, 2020).
    pub mean_removed: usize,
    /// For few stations, and where compartments must be packed, which makes each insertion dear.
    pub smaller_mean_removed: usize,
    pub longest_string: usize,
    /// That a string leaves a gap of stations in place, and that the gap grows by one more.
    pub split_chance: usize,
    pub gap_growth_chance: usize,
    /// That a trip is emptied whole, where trucks or trips are scarce or cost something.
    pub empty_trip_chance: usize,
    /// That a route goes to another kind of truck first.
    pub retruck_chance: usize,
    /// With reloads: that a trip goes to another truck first, and that a truck's whole day is emptied.
    pub move_trip_chance: usize,
    pub empty_route_chance: usize,
    /// That ruin starts at an overloaded trip, if there is one.
    pub relief_chance: usize,
    /// That half the strings are taken from around another trip of the same truck.
    pub same_truck_chance: usize,
    /// Lists of nearest stations that are searched for trips to ruin.
    pub ruin_hops: usize,
    /// Iterations that stay in one neighbourhood, which keeps its distances in the cache.
    pub iterations_in_one_place: usize,

    // Recreate.
    /// Nearest stations beside which an insertion is tried: where little but distance counts, and elsewhere.
    pub insertion_neighbours: usize,
    pub wide_insertion_neighbours: usize,
    /// Trips drawn at random whose legs to and from the depot are tried too.
    pub passing_trips: usize,
    /// That the best position is passed over.
    pub blink_chance: usize,
    /// That the first station opens a trip of its own, whatever that costs.
    pub new_trip_chance: usize,
    /// Kinds of truck, and trips or routes, that one wide look may consider.
    pub kinds_considered: usize,
    pub trips_considered: usize,

    // Loading.
    /// Shares tried in search of a better packing than the first.
    pub packing_effort: usize,
    /// Packings whose top-up is worked out in full.
    pub top_up_trials: usize,
    /// Shares tried in search of those.
    pub top_up_effort: usize,
}

pub(crate) const TUNING: Tuning = Tuning {
    crossover_chance: 700,
    pmx_chance: 500,
    mutation_chance: 300,
    inversion_chance: 667,

    iterations_per_station: 1500,
    iterations_per_station_squared: 12,
    largest_default_population: 32,
    lone_stations: 250,
    shrinking_starts: 650,
    shrinking_ends: 970,
    fitness_floor: 2000,
    largest_inheritance: 150,
    region_stations: 500,
    region_trips: 24,
    fewest_region_trips: 8,

    maturing_share: 500,
    education_per_station: 25,
    first_temperature: 600,
    last_temperature: 20,
    child_temperature: 70,
    child_doublings: 2,
    windows_heat: 6,
    intricate_heat: 2,
    packing_warmth: 3,

    first_price: 10_000,
    lowest_price: 3000,
    overloaded_trips: 700,
    price_interval: 16,
    price_inertia: 16,

    few_stations: 25,
    price_of_few: 4,
    heat_of_few: 2,
    population_of_few: 4,

    mean_removed: 10,
    smaller_mean_removed: 7,
    longest_string: 10,
    split_chance: 500,
    gap_growth_chance: 700,
    empty_trip_chance: 30,
    retruck_chance: 50,
    move_trip_chance: 150,
    empty_route_chance: 30,
    relief_chance: 100,
    same_truck_chance: 200,
    ruin_hops: 2,
    iterations_in_one_place: 8,

    insertion_neighbours: 12,
    wide_insertion_neighbours: 18,
    passing_trips: 1,
    blink_chance: 20,
    new_trip_chance: 20,
    kinds_considered: 12,
    trips_considered: 48,

    packing_effort: 4000,
    top_up_trials: 64,
    top_up_effort: 20_000,
};

/// Problems up to this size run on boards, and get the smaller tables below.
const BOARD_STATIONS: usize = 100;

pub(crate) const MOST_REGIONS: usize = 64;

/// How many nearest stations each station remembers.
pub(crate) const fn neighbours(stations: usize) -> usize {
    let most = if stations <= BOARD_STATIONS { 16 } else { 40 };
    if stations <= most { stations.saturating_sub(1) } else { most }
}

/// The most stations that one iteration takes out.
pub(crate) const fn most_removed(stations: usize) -> usize {
    let most = if stations <= BOARD_STATIONS { 30 } else { 120 };
    if stations < most { stations } else { most }
}

/// The most regions that a lone individual is cut into.
pub(crate) const fn most_regions(stations: usize) -> usize {
    let regions = (stations / 64).next_power_of_two();
    if stations <= BOARD_STATIONS {
        0
    } else if regions < MOST_REGIONS {
        regions
    } else {
        MOST_REGIONS
    }
}

/// Routes that one iteration may move to cheaper trucks.
pub(crate) const MOST_DOWNSIZED: usize = 6;
