//! The stated limits on input. `docs/limits.md` lists them for users.

pub(crate) const STATIONS: usize = 60_000;
pub(crate) const PRODUCTS: usize = 12;
pub(crate) const COMPARTMENTS: usize = 12;
/// Lines of one order: a line for each tank.
pub(crate) const TANKS: usize = 12;
/// Of one station.
pub(crate) const WINDOWS: usize = 6;
pub(crate) const DEPOTS: usize = 32;
/// Of one station.
pub(crate) const ORDER_NUMBERS: usize = 100;
/// Entries of `trucks`.
pub(crate) const TRUCK_KINDS: usize = 10_000;
/// The `count` of one kind.
pub(crate) const TRUCKS_OF_A_KIND: u32 = 60_000;
pub(crate) const TRIPS_PER_TRUCK: u32 = 1_000;
/// Points of a road matrix, the depot included.
pub(crate) const MATRIX_POINTS: usize = 5_001;
/// Stops of a plan on a road matrix, each part of a split order counted.
pub(crate) const VISITS_WITH_A_MATRIX: usize = 10_000;
/// Stations whose tanks have a gauge.
pub(crate) const GAUGED_STATIONS: usize = 5_000;
/// Hours of a tank's forecast.
pub(crate) const FORECAST_HOURS: usize = 24 * 31;
pub(crate) const FILE_BYTES: u64 = 256 << 20;
/// The largest magnitude of any number.
pub(crate) const MAGNITUDE: f64 = 1e15;
