//! Every tuning value of the search. Chances and shares are in thousandths.

/// How a price is steered. Prices are those of one mean order too many, in the unit of temperatures, or of a
/// typical trip's time too late, as a share of a station's rent.
#[derive(Clone, Copy)]
pub(crate) struct PriceLimits {
    pub first: usize,
    pub lowest: usize,
    pub highest: usize,
    /// How many trips it aims to have overloaded, or trucks late, on average.
    pub violators: usize,
    /// Each change is the thousandths by which the aim was missed, halved so many times.
    pub inertia: usize,
}

/// How a search with an archive of trips spends its budget.
#[derive(Clone, Copy)]
pub(crate) struct ArchiveUse {
    /// The shares of the budget up to which the archive is filled, children come from it, a single thread keeps
    /// two of them, and the best cool.
    pub filling: usize,
    pub partitioning: usize,
    pub rivalry: usize,
    pub maturing: usize,
    /// A child's iterations for each station, and the share of them that its partition stands for.
    pub child_per_station: usize,
    pub partition_share: usize,
    /// The first and the last temperature.
    pub cooling: (usize, usize),
}

pub(crate) struct Tuning {
    // The paper's own values.
    pub crossover_chance: usize,
    /// Of the crossovers; the others are one-point.
    pub pmx_chance: usize,
    pub mutation_chance: usize,
    /// Of the mutations; the others are exchanges.
    pub inversion_chance: usize,

    // The default budget, which is about a second for 100 stations on a desktop: iterations for each station,
    // and for each pair of them.
    pub plain_budget: [u64; 2],
    /// With several products, or a clock.
    pub ordinary_budget: [u64; 2],
    /// With several kinds of truck, compartments to pack, or trips that float.
    pub intricate_budget: [u64; 2],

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
    /// A lone individual is educated in regions of about so many stations, and no fewer routes.
    pub region_stations: usize,
    pub region_routes: usize,
    /// Regions cost a little in quality, so they get so few routes only to keep threads busy.
    pub fewest_region_routes: usize,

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
    /// How many times hotter it all is where windows constrain one long trip a truck.
    pub windows_heat: usize,
    /// In place of the first, where kinds of truck differ or savings make no good start.
    pub intricate_first: usize,
    /// In place of the last, and of the share, on a plain problem with several kinds of truck or several depots.
    pub plain_fleet_last: usize,
    pub plain_fleet_maturing_share: usize,

    // Where trips float, and trucks with compartments reload.
    /// In place of the values above.
    pub floating_iterations_per_station: usize,
    pub floating_maturing_share: usize,
    pub floating_first: usize,
    pub floating_child: usize,
    pub floating_last: usize,
    /// Trips are drafted for this share of the budget, or so many iterations a station if that is less.
    pub drafting_share: usize,
    pub drafting_per_station: usize,
    /// But not if the first individuals leave out more than this share of the stations.
    pub short_fleet_share: usize,
    /// A draft with fewer iterations a station keeps the trucks that it is dealt, since hiring anew would take longer.
    pub thinnest_draft: usize,
    pub draft_first: usize,
    pub draft_last: usize,
    /// Trucks hired beyond a draft's need, and by how many the fleets of a race differ, in all and in a model.
    pub spare_fleet: usize,
    pub fleet_size_spread: usize,
    pub fleet_mix_spread: usize,
    /// The share of the budget by which the race is over, and the share of the fleets that finish it.
    pub racing_share: usize,
    pub finishing_share: usize,
    /// An education that is still late spends one part in so many on getting in time.
    pub hardening_part: usize,

    // With an archive of trips.
    /// It is the default from so many iterations a station on, with this population.
    pub archive_budget: usize,
    pub archive_population: usize,
    /// It is given up where the first plan has more stops a trip.
    pub archive_trip_stops: usize,
    /// It is left once its children leave out more than this share of the stations.
    pub archive_short_share: usize,
    pub one_depot: ArchiveUse,
    /// A partition cannot tell which trips follow one another well, so more of the budget goes to cooling.
    pub several_depots: ArchiveUse,
    /// It is filled for at most so many iterations a station.
    pub archiving_per_station: usize,
    /// The most, of the budget that is left, for one generation of children from it.
    pub longest_partitioning: usize,
    /// In place of the temperatures, for such a child.
    pub partition_temperature: usize,
    /// The share of its hours that a fleet is taken to leave idle: the least, and up to so much more.
    pub least_idle_hours: usize,
    pub idle_hours: usize,
    pub idle_hours_with_windows: usize,

    // Partitions. Prices and losses are shares of a station's part of a typical trip's rent.
    /// Looks at a candidate's stop that take as long as an iteration.
    pub looks_per_iteration: usize,
    /// The share of a truck's fixed cost that the price of its trips starts from.
    pub first_rent: usize,
    /// The ascent: its turns, the gain from which it takes a trip wholly, and the speed that a price keeps.
    pub price_turns: usize,
    pub partition_softness: usize,
    pub price_momentum: usize,
    /// A price is pulled by so many times the softness, over its stiffness plus the least.
    pub price_stride: usize,
    pub least_stiffness: usize,
    /// The most by which a price moves in one turn.
    pub fastest_station_price: usize,
    pub fastest_model_price: usize,
    /// The mean number of stations in a round, and the chance that a trip joins it from anywhere.
    pub round_stations: usize,
    pub far_trip_chance: usize,
    /// The most sweeps of the first round, and of another.
    pub first_sweeps: usize,
    pub sweeps: usize,
    /// A push is a share, rising through a round, of the gap between two candidates plus the least gap.
    pub first_push: usize,
    pub last_push: usize,
    pub least_gap: usize,
    /// How much harder a model pushes, and how far from 0 it looks for its last trip.
    pub fleet_push: usize,
    pub farthest_margin: usize,
    pub bid_noise: usize,
    /// For leaving a station out: while bidding, and when partitions are compared.
    pub vacancy_loss: usize,
    pub left_out_loss: usize,
    /// For a day's work too many, and the step by which the price of hours follows that.
    pub overtime_loss: usize,
    pub hours_price_step: usize,

    // The survey of fleets, in the same units.
    /// The iterations, for each station, that it stands for.
    pub survey_per_station: usize,
    /// The most turns for one fleet. It gets no more once so many have raised its bound by less than so much.
    pub survey_turns: usize,
    pub climb_turns: usize,
    pub least_climb: usize,
    /// A softer ascent favours a fleet that can be filled in many ways.
    pub survey_softness: usize,
    /// The share of its trips that a fleet is taken to leave unused, and of the doubtful hours.
    pub trip_reserve: usize,
    pub survey_doubt: usize,
    /// A fleet is kept if its bound is less than this above the second best.
    pub fleet_margin: usize,
    /// That a draw drops a truck, and that it adds one; and that it goes on.
    pub fleet_change_chance: usize,
    pub further_change_chance: usize,

    // Prices.
    pub overload: PriceLimits,
    pub lateness: PriceLimits,
    pub lateness_with_depots: PriceLimits,
    /// Iterations between two changes.
    pub price_interval: usize,

    // With stations unserved.
    /// That an education still puts a price on overload, or on lateness, and otherwise that it seeks room.
    pub priced_chance: usize,
    pub floating_priced_chance: usize,
    pub room_chance: usize,
    /// The share of the budget that is left, for which less urgent orders make way for one that is unserved.
    pub clearing_share: usize,
    /// That an iteration tries to serve some, at most so many, and that it works where they are.
    pub recall_chance: usize,
    pub most_recalled: usize,
    pub near_recall_chance: usize,
    /// That the more urgent are inserted first.
    pub urgent_first_chance: usize,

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
    /// That a trip goes to another kind of truck first, that it then trades trucks although one is spare, and
    /// that it may be overloaded there.
    pub retruck_chance: usize,
    pub truck_trade_chance: usize,
    pub overloaded_retruck_chance: usize,
    /// That ruin starts at an overloaded trip, and at a late truck, if there is one.
    pub relief_chance: usize,
    pub floating_relief_chance: usize,
    /// Where trips float and must be packed.
    pub floating_mean_removed: usize,
    /// Where trips float: that those of at most so many stops are taken whole.
    pub whole_trips_chance: usize,
    pub longest_whole_trip: usize,
    /// That half the strings are taken from around another trip, and that it is one of the same truck.
    pub two_places_chance: usize,
    pub same_truck_chance: usize,
    /// That ruin starts at the emptiest of so many trips; and of how many the other trip is the emptiest.
    pub light_trip_chance: usize,
    pub first_seed_trips: usize,
    pub second_seed_trips: usize,
    /// That a nearby trip is left alone.
    pub pass_over_chance: usize,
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
    /// That the first station opens a trip of its own, whatever that costs; and where a splice can open one too.
    pub new_trip_chance: usize,
    pub new_trip_chance_with_splices: usize,
    /// Kinds of truck, and trips, that one wide look may consider.
    pub kinds_considered: usize,
    pub trips_considered: usize,
    /// That trips may be too empty, or lack a road, until the last station is in; and what the first is worth.
    pub lenient_chance: usize,
    pub emptiness_hops: usize,
    /// That an iteration is given up as soon as it has grown too dear.
    pub early_refusal_chance: usize,

    // Plain problems.
    /// That an iteration may move a full trip to a larger truck, and changed trips to cheaper ones.
    pub thorough_chance: usize,
    /// The nearest stations whose best position rules out most others.
    pub surest_neighbours: usize,
    /// That an iteration begins by trying a splice, with one of so many nearest stations.
    pub splice_chance: usize,
    pub splice_neighbours: usize,
    /// By how much a splice may be too dear, in the unit of temperatures, for ruin and recreate to make up.
    pub splice_slack: usize,
    /// That one which is not too dear is all that the iteration does.
    pub splice_alone_chance: usize,

    // Plain problems with a mixed fleet.
    /// In place of the usual values.
    pub mixed_mean_removed: usize,
    pub mixed_retruck_chance: usize,

    // Recreate where trips float.
    pub floating_neighbours: usize,
    pub floating_passing_trips: usize,
    pub floating_blink_chance: usize,
    /// On a small day, a short cut can make a plan good whose every part is bad. So one iteration in the
    /// square of the stations over this, and at most the share below, passes over places far more often.
    pub wild_pairs: usize,
    pub most_wild_chance: usize,
    pub wild_blink_chance: usize,
    /// Places that are looked at closely once one will do.
    pub closer_looks: usize,
    /// That an iteration prices each insertion in its truck's day: as a rule, with wages or depots, with
    /// windows, and where nothing may be late, a truck makes one trip or changes are charged.
    pub mindful_chance: usize,
    pub mindful_with_wages: usize,
    pub mindful_with_windows: usize,
    pub mindful_when_tight: usize,
    /// That the others count a share of the fixed cost in the rent.
    pub full_rent_chance: usize,
    /// Where the rent misses part of the cost: that it is trusted for an early refusal all the same, and by
    /// how much of a station's rent it may be wrong.
    pub rent_trust_chance: usize,
    pub rent_doubt: usize,

    // Dealing trips out.
    /// Trucks whose workload is glanced at, and whose days are looked into.
    pub trucks_glanced_at: usize,
    pub trucks_considered: usize,
    /// Trades of trips in one iteration, and that one may be with another model.
    pub most_trades: usize,
    pub other_model_chance: usize,
    /// That trips change trucks before ruin, and that nothing else happens then.
    pub reshuffle_chance: usize,
    pub only_reshuffle_chance: usize,
    /// Of those: that a truck is dismissed, and otherwise that it trades rather than has a trip dealt anew.
    pub dismissal_chance: usize,
    pub relieve_chance: usize,
    /// That a truck which ruin has left idle is dismissed before recreate.
    pub early_dismissal_chance: usize,

    // Effort, in units of some 200 instructions.
    /// What a step may do for each iteration that it is asked for.
    pub step_effort: usize,
    /// Beyond the first an iteration looks less widely. Beyond the greater of the others it gives up.
    pub iteration_effort: usize,
    pub most_effort: usize,
    pub most_effort_per_station: usize,
    /// Held back of that for each further depot, since what is under way then takes longer to end.
    pub winding_up_per_depot: usize,
    /// Of finding a place for a station where a trip is its truck, and of asking whether orders fit.
    pub insertion_effort: usize,
    pub question_effort: usize,
    /// The search tries 2 to this many shares for a packing, or the second once an iteration is weary.
    pub packing_doublings: usize,
    pub quick_packing_doublings: usize,

    // Rents. A truck's use of its hours, as a share of its use of its trips, from which the fixed cost leans
    // toward the hours, and from which it is all on them.
    pub trips_run_out: usize,
    pub hours_run_out: usize,

    // Ties: how many smaller trucks are tried for a plan, and how many other orders of trips for a route.
    pub smaller_truck_trials: usize,
    pub shorter_day_trials: usize,

    // The load plan.
    /// Shares tried in search of a better packing than the first.
    pub packing_effort: usize,
    /// What may be spent on timing the packings of a trip that is under way.
    pub timing_effort: usize,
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

    plain_budget: [2000, 45],
    ordinary_budget: [2000, 20],
    intricate_budget: [1000, 2],

    iterations_per_station: 1500,
    iterations_per_station_squared: 12,
    largest_default_population: 32,
    lone_stations: 250,
    shrinking_starts: 650,
    shrinking_ends: 970,
    fitness_floor: 2000,
    largest_inheritance: 150,
    region_stations: 500,
    region_routes: 24,
    fewest_region_routes: 8,

    maturing_share: 500,
    education_per_station: 26,
    first_temperature: 600,
    last_temperature: 20,
    child_temperature: 70,
    child_doublings: 2,
    windows_heat: 6,
    intricate_first: 1400,
    plain_fleet_last: 55,
    plain_fleet_maturing_share: 600,

    floating_iterations_per_station: 160,
    floating_maturing_share: 870,
    floating_first: 410,
    floating_child: 130,
    floating_last: 54,
    drafting_share: 300,
    drafting_per_station: 200,
    thinnest_draft: 3,
    short_fleet_share: 150,
    draft_first: 1000,
    draft_last: 65,
    spare_fleet: 500,
    fleet_size_spread: 650,
    fleet_mix_spread: 600,
    racing_share: 400,
    finishing_share: 250,
    hardening_part: 16,

    archive_budget: 200,
    archive_population: 6,
    archive_trip_stops: 5,
    archive_short_share: 20,
    one_depot: ArchiveUse {
        filling: 270,
        partitioning: 650,
        rivalry: 1000,
        maturing: 900,
        child_per_station: 38,
        partition_share: 250,
        cooling: (400, 60),
    },
    several_depots: ArchiveUse {
        filling: 170,
        partitioning: 360,
        rivalry: 700,
        maturing: 960,
        child_per_station: 18,
        partition_share: 750,
        cooling: (750, 160),
    },
    archiving_per_station: 600,
    longest_partitioning: 400,
    partition_temperature: 55,
    least_idle_hours: 5,
    idle_hours: 55,
    idle_hours_with_windows: 85,

    looks_per_iteration: 3000,
    first_rent: 700,
    price_turns: 120,
    partition_softness: 125,
    price_momentum: 990,
    price_stride: 2300,
    least_stiffness: 16,
    fastest_station_price: 15,
    fastest_model_price: 45,
    round_stations: 40,
    far_trip_chance: 100,
    first_sweeps: 450,
    sweeps: 200,
    first_push: 265,
    last_push: 680,
    least_gap: 20,
    fleet_push: 2500,
    farthest_margin: 200,
    bid_noise: 10,
    vacancy_loss: 780,
    left_out_loss: 850,
    overtime_loss: 12_000,
    hours_price_step: 5,

    survey_per_station: 40,
    survey_turns: 600,
    climb_turns: 40,
    least_climb: 40,
    survey_softness: 140,
    trip_reserve: 20,
    survey_doubt: 650,
    fleet_margin: 800,
    fleet_change_chance: 750,
    further_change_chance: 300,

    overload: PriceLimits { first: 10_000, lowest: 3000, highest: 1 << 28, violators: 450, inertia: 16 },
    lateness: PriceLimits { first: 3620, lowest: 1230, highest: 200_000, violators: 650, inertia: 13 },
    lateness_with_depots: PriceLimits {
        first: 3620,
        lowest: 2000,
        highest: 200_000,
        violators: 400,
        inertia: 13,
    },
    price_interval: 16,

    priced_chance: 250,
    floating_priced_chance: 480,
    room_chance: 400,
    clearing_share: 400,
    recall_chance: 600,
    most_recalled: 6,
    near_recall_chance: 700,
    urgent_first_chance: 700,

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
    truck_trade_chance: 300,
    overloaded_retruck_chance: 150,
    relief_chance: 88,
    floating_relief_chance: 450,
    floating_mean_removed: 5,
    whole_trips_chance: 360,
    longest_whole_trip: 4,
    two_places_chance: 140,
    same_truck_chance: 290,
    light_trip_chance: 160,
    first_seed_trips: 5,
    second_seed_trips: 3,
    pass_over_chance: 340,
    ruin_hops: 2,
    iterations_in_one_place: 8,

    insertion_neighbours: 12,
    wide_insertion_neighbours: 18,
    passing_trips: 1,
    blink_chance: 20,
    new_trip_chance: 22,
    new_trip_chance_with_splices: 5,
    kinds_considered: 12,
    trips_considered: 48,
    lenient_chance: 750,
    emptiness_hops: 2,
    early_refusal_chance: 950,

    thorough_chance: 120,
    surest_neighbours: 5,
    splice_chance: 800,
    splice_neighbours: 24,
    splice_slack: 1000,
    splice_alone_chance: 500,

    mixed_mean_removed: 8,
    mixed_retruck_chance: 200,

    floating_neighbours: 18,
    floating_passing_trips: 5,
    floating_blink_chance: 25,
    wild_pairs: 30,
    most_wild_chance: 500,
    wild_blink_chance: 400,
    closer_looks: 4,
    mindful_chance: 31,
    mindful_with_wages: 200,
    mindful_with_windows: 500,
    mindful_when_tight: 800,
    full_rent_chance: 680,
    rent_trust_chance: 800,
    rent_doubt: 100,

    trucks_glanced_at: 400,
    trucks_considered: 28,
    most_trades: 7,
    other_model_chance: 600,
    reshuffle_chance: 36,
    only_reshuffle_chance: 700,
    dismissal_chance: 210,
    relieve_chance: 500,
    early_dismissal_chance: 590,

    step_effort: 1250,
    iteration_effort: 12_000,
    most_effort: 30_000,
    most_effort_per_station: 150,
    winding_up_per_depot: 600,
    insertion_effort: 12,
    question_effort: 1,
    packing_doublings: 12,
    quick_packing_doublings: 5,

    trips_run_out: 800,
    hours_run_out: 1200,

    smaller_truck_trials: 2000,
    shorter_day_trials: 150,

    packing_effort: 4000,
    timing_effort: 3000,
    top_up_trials: 256,
    top_up_effort: 20_000,
};

/// Problems up to this size run on boards, and get the smaller tables below.
const BOARD_STATIONS: usize = 100;

/// Populations up to this size run on boards, so they keep no archive, and give the same plan everywhere.
pub(crate) const BOARD_POPULATION: usize = 4;

/// Tested before each use of an archive, so that its code is left out of a build without one.
pub(crate) const HAS_ARCHIVE: bool = cfg!(feature = "archive");

/// Each draft has an archive of its own, up to so many.
pub(crate) const MOST_ARCHIVES: usize = 4;

/// For each station: the trips in an archive, and those of them that a partition considers.
pub(crate) const ARCHIVED_TRIPS: usize = 96;
pub(crate) const CANDIDATES: usize = 14;

/// The most fleets that a draft surveys, and those of them that it keeps.
pub(crate) const SURVEYED_FLEETS: usize = 160;
pub(crate) const BEST_FLEETS: usize = 3;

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

/// Room to undo an iteration: each station may leave a trip, close it, open another and join that.
pub(crate) const fn journal_entries(stations: usize) -> usize {
    let entries = 4 * most_removed(stations) + MOST_DOWNSIZED + 2;
    if entries > 56 { entries } else { 56 }
}

/// Trips that one iteration may move to cheaper trucks.
pub(crate) const MOST_DOWNSIZED: usize = 6;

/// Where trips float: the trips, and the trucks, that one iteration may change.
pub(crate) const MOST_TOUCHED: usize = 40;

/// The most trips of a truck that is dismissed in one move.
pub(crate) const MOST_LOOSENED: usize = 6;

/// The most genes of a route whose trips are reordered to shorten its day.
pub(crate) const MOST_REORDERED: usize = 40;
