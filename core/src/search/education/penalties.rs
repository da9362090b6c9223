//! What breaking each rule costs, as the search goes on. Passing through plans that break rules helps
//! most where trucks leave nearly full, or work nearly all day.

use crate::search::instance::Instance;
use crate::search::solution::{BREACHES, Breach, FRACTION_BITS, Price, Prices, Solution};
use crate::search::tuning::{PriceControl, TUNING};
use crate::support::exponents::{OCTAVE, logarithm, power};
use crate::support::slices::divide;

/// The iterations between two changes of the prices.
const INTERVAL: u16 = 16;
/// More violators than this raise a price no faster, or it would overshoot.
const MOST_COUNTED: i32 = 4;
/// The steps of a level in an octave.
const LEVEL_STEPS: i64 = 1 << 10;

/// The price of each `Breach` on a logarithmic scale, from 0 at its lowest. An individual hands these on.
pub(crate) type Levels = [u16; BREACHES];

/// Raises a price while many trips or trucks break its rules, and lowers it while few do.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PenaltyManager {
    pub prices: Prices,
    pub levels: Levels,
    /// The logarithm of each price at level 0.
    lowest: [i32; BREACHES],
    violators: [u16; BREACHES],
    observed: u16,
    /// In sixteenths. A small problem answers to a price within a few iterations, so its prices can move faster.
    pace: i32,
}

impl PenaltyManager {
    /// Goes on from `levels`.
    pub fn new(instance: &Instance, levels: Levels) -> Self {
        let fleet = &instance.fleet;
        // A region must be within the rules again after each of its short jobs.
        let overload = instance.cost_of(instance.hop) * if instance.is_large() { 4 } else { 1 };
        let units = [
            (overload, instance.mean_order()),
            (fleet.trip_cost, fleet.trip_time),
            (instance.cost_of(instance.hop), 2),
        ];
        let mut lowest = [0; BREACHES];
        for ((lowest, (cost, units)), control) in lowest.iter_mut().zip(units).zip(controls()) {
            let exponent = logarithm(cost) - logarithm(units.into()) + i64::from(FRACTION_BITS) * OCTAVE;
            *lowest = (exponent + logarithm(control.lowest as i64) - logarithm(1000)) as i32;
        }
        let pace = 16 + divide(16 * TUNING.quick_prices as i64, instance.orders.len() as i64) as i32;
        let mut manager =
            Self { prices: Prices::PROHIBITIVE, levels, lowest, violators: [0; BREACHES], observed: 0, pace };
        manager.set_prices();
        manager
    }

    /// The levels of a search that has learnt nothing yet: nearly three times the lowest prices.
    pub fn first_levels() -> Levels {
        [(3 * LEVEL_STEPS / 2) as u16; BREACHES]
    }

    /// Notes who breaks rules after an iteration. If a plan within them `is_wanted` now, prices rise fast.
    #[inline]
    pub fn observe(&mut self, solution: &Solution, is_wanted: bool) {
        for (sum, violators) in self.violators.iter_mut().zip(solution.totals.violators) {
            *sum += violators.min(MOST_COUNTED) as u16;
        }
        self.observed += 1;
        if self.observed == INTERVAL {
            self.adjust(solution, is_wanted);
        }
    }

    #[inline(never)]
    fn adjust(&mut self, solution: &Solution, is_wanted: bool) {
        let is_short = solution.is_short() && !solution.pool.needed().is_empty();
        for ((level, sum), control) in self.levels.iter_mut().zip(&mut self.violators).zip(controls()) {
            let violators = i32::from(core::mem::take(sum)) * 1000 / i32::from(INTERVAL);
            let aim = if is_short { TUNING.short_violators } else { control.violators };
            let change = match is_wanted {
                true => violators.min(1000) * LEVEL_STEPS as i32 / 4000,
                false => (violators - aim as i32) * control.gain as i32 / 1000 * self.pace / 16,
            };
            *level = (i32::from(*level) + change).clamp(0, 32 * LEVEL_STEPS as i32) as u16;
        }
        self.observed = 0;
        self.set_prices();
    }

    fn set_prices(&mut self) {
        let price = |breach: Breach| {
            let (lowest, level) = (self.lowest[breach as usize], self.levels[breach as usize]);
            Price::new(power(i64::from(lowest) + i64::from(level) * (OCTAVE / LEVEL_STEPS)))
        };
        let [overload, lateness, incompleteness] =
            [Breach::Overload, Breach::Lateness, Breach::Incompleteness].map(price);
        self.prices = Prices { overload, lateness, incompleteness };
    }
}

/// An incomplete trip is priced as half an order of overload.
fn controls() -> [PriceControl; BREACHES] {
    [TUNING.overload, TUNING.lateness, TUNING.overload]
}
