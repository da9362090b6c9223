//! Every tuning value of the search. Chances, shares and ratios are in thousandths.

/// How the price of one sort of violation is steered.
#[derive(Clone, Copy)]
pub(crate) struct PriceControl {
    /// The price never falls below this.
    pub lowest: usize,
    /// The mean number of trips or days that break its rules at which the price stands still.
    pub violators: usize,
    /// In 1,024ths of a doubling: how far the price moves at a time, for each violator above or below that.
    pub gain: usize,
}

pub(crate) struct Tuning {
    // The paper's operators.
    /// That a couple is crossed, as published. Each crossover is as likely as the other.
    pub crossover_chance: usize,
    /// That a child is mutated, as published.
    pub mutation_chance: usize,
    /// That a mutation is an inversion and not an exchange, as published.
    pub inversion_chance: usize,
    /// The fitness of the worst individual, relative to the range from there to the best. It keeps lineages alive.
    pub fitness_floor: usize,
    /// The most stations that a child inherits from its donor, and so the size of what its education works on.
    pub largest_inheritance: usize,

    // The population, and the lengths of jobs.
    /// For each station: the budget that pays for one more individual.
    pub iterations_per_individual: usize,
    /// For each station: the iterations of one job, after which threads meet and the clock is read.
    pub education_per_station: usize,
    /// The stations of a region, whose distances then stay in the cache.
    pub region_stations: usize,
    /// The end of a job in which, if it has no plan within the rules yet, the prices rise fast.
    pub closing_share: usize,
    /// The most orders that a first plan may leave out if an archive is to be filled. Its trips would suit no fleet.
    pub short_fleet: usize,

    // The phases' shares of the budget, relative to one another.
    /// Annealing trips without trucks.
    pub draft_share: usize,
    /// Ranking fleets.
    pub survey_share: usize,
    /// Partitioning, and educating its children.
    pub partition_share: usize,
    /// Annealing whole plans.
    pub anneal_share: usize,
    /// Crossover and mutation.
    pub breed_share: usize,
    /// The part of a revision that is for serving more. The rest is for disturbing fewer trucks.
    pub serve_share: usize,
    /// The fewest jobs of a revision, each of which tries other trucks.
    pub revision_jobs: usize,

    // Temperatures, relative to the cost of a typical leg between two stops.
    /// What the distance between neighbours adds to that leg, which is all that counts where trips have one stop.
    pub hop_weight: usize,
    /// At the start of annealing.
    pub first_temperature: usize,
    /// At the end of annealing, and of each child's education.
    pub last_temperature: usize,
    /// At the start of a child's education, which chance may double once or twice.
    pub child_temperature: usize,
    /// At the start of a draft.
    pub draft_first: usize,
    /// At the end of a draft, which stays warm so that it sees many trips.
    pub draft_last: usize,
    /// For each station: annealing that has fewer iterations starts cooler, by the square root. On a problem of several regions it is cooler still.
    pub full_heat_iterations: usize,
    /// With windows, annealing starts hotter where a typical trip has more stops than this, by the square.
    pub long_trip_stops: usize,

    // The objective.
    /// The price of a mean order too much, relative to the drive to a neighbour.
    pub overload: PriceControl,
    /// The price of being late by a typical trip's time, relative to that trip's cost.
    pub lateness: PriceControl,
    /// The violators at which any price stands still while many orders are left out. Each of those would break a rule to get in.
    pub short_violators: usize,
    /// The stations of a problem whose prices move twice as fast as those of a large one.
    pub quick_prices: usize,
    /// The overload, relative to a mean order, of a load that is small enough but cannot be packed.
    pub misfit: usize,
    /// The penalty for leaving out a firm order of the lowest priority, relative to a typical trip's cost.
    pub unserved_trips: usize,
    /// The share of the orders that may be left out while there is hope to serve all.
    pub last_orders: usize,
    /// By how many times the penalty is higher while there is.
    pub last_orders_weight: usize,
    /// What is added to it then for an order that fills the largest truck, relative to the usual penalty.
    pub size_weight: usize,

    // Ruin.
    /// The mean number of stops that an iteration takes out.
    pub mean_removed: usize,
    /// The same in mean trips where loads must be packed, which makes each insertion slow.
    pub packed_trips_removed: usize,
    /// The most stops that are taken from one trip.
    pub longest_string: usize,
    /// That a ruin begins at a trip that breaks a rule, if time counts and there is one.
    pub violator_chance: usize,
    /// The most unserved orders that one iteration tries to place.
    pub most_recalled: usize,
    /// That a truck first gives up all its trips. No smaller move saves its fixed cost.
    pub dismissal_chance: usize,
    /// That a noisy iteration does each of these by chance: change a trip's class, change its truck, open a new trip.
    pub shake_chance: usize,

    // Recreate.
    /// The nearest stations beside which a stop is tried, on a uniform problem.
    pub insertion_neighbours: usize,
    /// The nearest stations that are tried on any other problem, where more of those places are ruled out.
    pub wide_neighbours: usize,
    /// The nearest stations that are tried with windows, which rule out most of those places.
    pub window_neighbours: usize,
    /// The trips, drawn by chance, whose first and last legs are tried as well.
    pub passing_trips: usize,
    /// That an iteration which fills an archive gives its first order a new trip.
    pub new_trip_chance: usize,
    /// That an iteration may move full trips to other classes of truck.
    pub upsize_chance: usize,
    /// That an iteration prices insertions in their trucks' days, where trucks reload, all are served and there are no windows.
    pub whole_day_chance: usize,
    /// That an iteration keeps the trips' depots or prefers one by chance, and does not take the nearest.
    pub other_depot_chance: usize,
    /// That an iteration cuts split orders to save cost, and not only where it must.
    pub cut_chance: usize,
    /// The pairs of stations of a problem so tiny that a third of its iterations choose places by chance.
    pub noisy_pairs: usize,
    /// The most trucks that are tried for one trip, or as partners in a trade.
    pub trucks_considered: usize,
    /// The most trades of trips in one iteration.
    pub most_trades: usize,
    /// The chance of any rule of thumb that is right more often than not, and so must not be certain.
    pub usually: usize,

    // From a draft to a fleet.
    /// The most by which chance changes a class's need for trucks before that is rounded.
    pub fleet_spread: usize,
    /// The fixed cost from which a truck is a last resort, relative to that of the cheaper ones, and to what as many stops
    /// cost on those.
    pub last_resort_premium: usize,
    /// For each station and thread: the least budget that fills an archive.
    pub archive_budget: usize,
    /// Typical trips with more stops are too many in kind for an archive to be of use.
    pub archive_trip_stops: usize,
    /// The individuals that come from an archive.
    pub archive_population: usize,
    /// For each station: the iterations that one of them takes.
    pub partition_per_station: usize,
    /// The share of those that is spent on the partition and not on its education.
    pub partition_effort: usize,
    /// The looks at a column's stop that take as long as an iteration.
    pub looks_per_iteration: usize,
    /// The most of a truck's hours that a partition leaves unused, because trips do not add up to days exactly.
    pub idle_hours: usize,
    /// The share of a fleet's trips that a survey leaves unused, so that the bound of one that is too small climbs fast.
    pub trip_reserve: usize,
    /// How much dearer than the second best fleet another may be and still get a child, in stations' costs.
    pub fleet_margin: usize,

    // Set partitioning. Costs are relative to a station's share of a typical trip.
    /// The turns of the ascent that finds the duals.
    pub dual_turns: usize,
    /// The gain from which the ascent takes a column wholly.
    pub smoothing: usize,
    /// The share of its velocity that a dual keeps in each turn.
    pub momentum: usize,
    /// The length of a step, relative to that of Newton's method.
    pub stride: usize,
    /// The curvature that is assumed of a row whose columns are all taken wholly or not at all.
    pub least_curvature: usize,
    /// The most that a station's dual moves in one turn.
    pub fastest_dual: usize,
    /// The mean number of stations that a round of Wedelin's method shares out anew.
    pub round_stations: usize,
    /// That such a round goes on to a trip anywhere, and not to one that shares a column with those it has.
    pub far_trip_chance: usize,
    /// The most sweeps of a round.
    pub sweeps: usize,
    /// Wedelin's kappa in the first sweep: the share of the gap between a row's best two columns that parts them.
    pub first_push: usize,
    /// The same in the last sweep.
    pub last_push: usize,
    /// How much harder a class pushes than a station.
    pub fleet_push: usize,
    /// Wedelin's delta, which is added to each gap. It also scales what counts as noise.
    pub least_gap: usize,
    /// What leaving a station to the education costs, beyond its dual.
    pub left_out_cost: usize,
    /// What a truck's whole day of hours too many costs.
    pub overtime_cost: usize,
}

pub(crate) const TUNING: Tuning = Tuning {
    crossover_chance: 700,
    mutation_chance: 300,
    inversion_chance: 667,
    fitness_floor: 2000,
    largest_inheritance: 150,
    iterations_per_individual: 1500,
    education_per_station: 36,
    region_stations: 500,
    closing_share: 125,
    short_fleet: 200,
    draft_share: 320,
    survey_share: 75,
    partition_share: 400,
    anneal_share: 300,
    breed_share: 150,
    serve_share: 600,
    revision_jobs: 48,
    hop_weight: 300,
    first_temperature: 1000,
    last_temperature: 42,
    child_temperature: 70,
    draft_first: 1000,
    draft_last: 95,
    full_heat_iterations: 400,
    long_trip_stops: 10,
    overload: PriceControl { lowest: 3000, violators: 330, gain: 22 },
    lateness: PriceControl { lowest: 300, violators: 550, gain: 180 },
    short_violators: 200,
    quick_prices: 50,
    misfit: 200,
    unserved_trips: 1500,
    last_orders: 60,
    last_orders_weight: 5,
    size_weight: 5000,
    mean_removed: 10,
    packed_trips_removed: 1500,
    longest_string: 10,
    violator_chance: 500,
    most_recalled: 3,
    dismissal_chance: 10,
    shake_chance: 200,
    insertion_neighbours: 10,
    wide_neighbours: 15,
    window_neighbours: 25,
    passing_trips: 1,
    new_trip_chance: 15,
    upsize_chance: 300,
    whole_day_chance: 50,
    other_depot_chance: 200,
    cut_chance: 700,
    noisy_pairs: 30,
    trucks_considered: 28,
    most_trades: 9,
    usually: 650,
    fleet_spread: 600,
    last_resort_premium: 1500,
    archive_budget: 200,
    archive_trip_stops: 4,
    archive_population: 6,
    partition_per_station: 38,
    partition_effort: 330,
    looks_per_iteration: 3000,
    idle_hours: 60,
    trip_reserve: 10,
    fleet_margin: 800,
    dual_turns: 120,
    smoothing: 130,
    momentum: 990,
    stride: 2300,
    least_curvature: 16,
    fastest_dual: 15,
    round_stations: 40,
    far_trip_chance: 100,
    sweeps: 210,
    first_push: 265,
    last_push: 680,
    fleet_push: 2500,
    least_gap: 20,
    left_out_cost: 800,
    overtime_cost: 12000,
};

// The values below size memory or bound a step. They are limits rather than matters of taste.

/// Problems up to this size run on the smallest boards, and get the smaller tables.
const SMALL_PROBLEM: usize = 100;

/// Populations up to this size run on boards, so they keep no archive, and give the same plan everywhere.
pub(crate) const BOARD_POPULATION: usize = 4;

/// The work that a step may do for each iteration that it is asked for, in units of some 200 instructions.
pub(crate) const STEP_EFFORT: u32 = 1250;

/// An iteration that has done this much work gives up, so that a step stays short.
pub(crate) const ITERATION_EFFORT: u32 = 13_000;

/// The most classes of truck, or kinds of one class, that one decision looks at.
pub(crate) const KINDS_CONSIDERED: usize = 12;

/// How many nearest stations each station remembers.
pub(crate) const fn neighbours(stations: usize) -> usize {
    let most = match stations {
        0..=SMALL_PROBLEM => 12,
        101..=256 => 18,
        _ => 40,
    };
    if stations <= most { stations.saturating_sub(1) } else { most }
}

/// The most stops, and the most trips, whose changes one iteration can undo.
pub(crate) const fn journal_lengths(stations: usize) -> (usize, usize) {
    match stations {
        0..=SMALL_PROBLEM => (64, 24),
        101..=256 => (160, 40),
        _ => (512, 64),
    }
}

/// The most regions that a lone individual is cut into.
pub(crate) const fn most_regions(stations: usize) -> usize {
    let regions = (stations / 64).next_power_of_two();
    match stations {
        _ if stations <= SMALL_PROBLEM || !cfg!(feature = "large-problems") => 0,
        _ if regions < MOST_REGIONS => regions,
        _ => MOST_REGIONS,
    }
}

pub(crate) const MOST_REGIONS: usize = 64;
