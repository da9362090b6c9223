//! Sales by the hour: a day's level by exponential smoothing, times a factor for the weekday, times a share for the hour.
//!
//! Hours and days count from the start of the day that is planned, so the past is negative.

/// How a forecourt's sales spread over the hours, where no history tells.
pub(crate) const USUAL_HOURS: [f64; 24] = [
    1.0, 0.6, 0.5, 0.5, 0.9, 2.0, 4.0, 6.0, 6.5, 6.0, 5.5, 5.5, 5.5, 5.5, 5.5, 6.0, 7.0, 7.5, 7.0, 5.5, 4.5,
    3.2, 2.3, 1.5,
];
/// The share of a day's error that moves the level.
const SMOOTHING: f64 = 0.25;
/// An odd day moves it as if it were no further off than this share.
const LARGEST_STEP: f64 = 0.5;
/// A weekday keeps half of its difference from the others where the square of that is so many times its variance.
const WEEKDAY_DOUBT: f64 = 4.0;
/// The spread of errors that a short history is taken to have, and the number of days that this counts for.
const PRIOR: (f64, f64) = (0.12, 7.0);
/// The margin in standard deviations. Sales have surges, so 99 days in 100 take more than the normal 2.3.
const DEVIATIONS: f64 = 3.3;
/// A tank that sells less than it used to may go back to that, so its margin is of its mean, up to so many times its forecast.
const LONGEST_LULL: f64 = 50.0;
/// The errors of successive hours and days partly cancel, so the margin grows with this power of the sales.
const GROWTH: f64 = 0.7;
/// Fuel that does not fit is worse than a smaller drop, so the margin below is so many times the one above.
const CAUTION: f64 = 1.5;

/// The litres that were sold in each hour from `first` on, where that is known.
#[derive(Debug, Clone, Default)]
pub(crate) struct History {
    pub first: i64,
    pub litres: Vec<Option<f64>>,
}

#[derive(Debug, Clone)]
pub(crate) struct Forecast {
    pub daily: f64,
    /// The share by which a day's sales may pass the forecast.
    pub margin: f64,
    weekdays: [f64; 7],
    /// They add up to 1.
    hours: [f64; 24],
}

impl History {
    pub fn at(&self, hour: i64) -> Option<f64> {
        *self.litres.get(usize::try_from(hour - self.first).ok()?)?
    }

    pub fn end(&self) -> i64 {
        self.first + self.litres.len() as i64
    }

    /// Of several tanks together, in the hours that are known of all.
    pub fn sum(all: &[&Self]) -> Self {
        let first = all.iter().map(|it| it.first).max().unwrap_or(0);
        let end = all.iter().map(|it| it.end()).min().unwrap_or(first);
        Self { first, litres: (first..end).map(|hour| all.iter().map(|it| it.at(hour)).sum()).collect() }
    }

    fn known(&self) -> impl Iterator<Item = (i64, f64)> {
        (self.first..).zip(&self.litres).filter_map(|(hour, litres)| Some((hour, (*litres)?)))
    }

    /// Each hour's share of a day. One that is never known gets its usual share.
    fn hours(&self) -> [f64; 24] {
        let mut sums = [(0.0, 0.0); 24];
        for (hour, litres) in self.known() {
            let (sum, count) = &mut sums[hour.rem_euclid(24) as usize];
            (*sum, *count) = (*sum + litres, *count + 1.0);
        }
        let means = sums.map(|(sum, count)| (count > 0.0).then(|| f64::max(sum / count, 0.0)));
        let usual: f64 =
            means.iter().zip(USUAL_HOURS).filter_map(|(mean, usual)| mean.and(Some(usual))).sum();
        let scale = means.iter().flatten().sum::<f64>() / usual;
        shares(if scale > 0.0 {
            std::array::from_fn(|it| means[it].unwrap_or(scale * USUAL_HOURS[it]))
        } else {
            USUAL_HOURS
        })
    }

    /// The total of each day of which the greater part is known.
    fn days(&self, hours: &[f64; 24]) -> Vec<(i64, f64)> {
        let known: Vec<_> = self.known().collect();
        let total = |day: &[(i64, f64)]| {
            let share: f64 = day.iter().map(|it| hours[it.0.rem_euclid(24) as usize]).sum();
            (share > 0.5)
                .then(|| (day[0].0.div_euclid(24), day.iter().map(|it| it.1).sum::<f64>().max(0.0) / share))
        };
        known.chunk_by(|one, next| one.0.div_euclid(24) == next.0.div_euclid(24)).filter_map(total).collect()
    }
}

impl Forecast {
    pub fn of_daily_sales(daily: f64) -> Self {
        Self { daily, margin: DEVIATIONS * PRIOR.0, weekdays: [1.0; 7], hours: shares(USUAL_HOURS) }
    }

    /// With the number of days that it rests on; `None` if there is none.
    pub fn of(history: &History) -> Option<(Self, usize)> {
        let hours = history.hours();
        let days = history.days(&hours);
        let weekdays = weekdays(&days);
        let factor = |day: i64| weekdays[day.rem_euclid(7) as usize];
        // A day on which the station hardly sells says little of the others.
        let even: Vec<_> =
            days.iter().filter(|it| factor(it.0) > 0.2).map(|it| it.1 / factor(it.0)).collect();
        let mean = even.iter().sum::<f64>() / even.len() as f64;
        let mut daily = median(even.iter().copied().take(7).collect())?;
        let (mut squares, mut count) = (PRIOR.0 * PRIOR.0 * PRIOR.1, PRIOR.1);
        for sold in even.iter().filter(|_| mean > 0.0) {
            // A tank that has been out of use must be able to come back.
            let scale = daily.max(mean / 2.0);
            let error = (sold - daily) / scale;
            (squares, count) = (squares + error * error, count + 1.0);
            daily += SMOOTHING * scale * error.clamp(-LARGEST_STEP, LARGEST_STEP);
        }
        let lull = if daily > 0.0 { (mean / daily).clamp(1.0, LONGEST_LULL) } else { 1.0 };
        Some((
            Self { daily, margin: lull * DEVIATIONS * (squares / count).sqrt(), weekdays, hours },
            days.len(),
        ))
    }

    /// For one of a product's tanks. These trade sales, so it keeps its own margin, up to all that the product may sell.
    pub fn shared(&self, share: f64, own_margin: f64) -> Self {
        let margin = own_margin.min((1.0 + self.margin) / share - 1.0);
        Self { daily: self.daily * share, margin, ..self.clone() }
    }

    pub fn in_hour(&self, hour: i64) -> f64 {
        self.daily
            * self.weekdays[hour.div_euclid(24).rem_euclid(7) as usize]
            * self.hours[hour.rem_euclid(24) as usize]
    }

    /// The expected sales between two minutes.
    pub fn between(&self, from: f64, to: f64) -> f64 {
        overlaps(from, to).map(|(hour, share)| share * self.in_hour(hour)).sum()
    }

    /// The most that may be sold where so much is expected.
    pub fn most(&self, expected: f64) -> f64 {
        expected + self.doubt(expected)
    }

    pub fn least(&self, expected: f64) -> f64 {
        (expected - CAUTION * self.doubt(expected)).max(0.0)
    }

    fn doubt(&self, expected: f64) -> f64 {
        if expected > 0.0 { self.margin * self.daily * (expected / self.daily).powf(GROWTH) } else { 0.0 }
    }
}

/// Each hour that lies between two minutes, and how much of it does.
pub(super) fn overlaps(from: f64, to: f64) -> impl Iterator<Item = (i64, f64)> {
    let (from, to) = (from / 60.0, to / 60.0);
    (from.floor() as i64..to.ceil() as i64)
        .map(move |hour| (hour, (to.min(hour as f64 + 1.0) - from.max(hour as f64)).max(0.0)))
}

fn shares(weights: [f64; 24]) -> [f64; 24] {
    weights.map(|weight| weight / weights.iter().sum::<f64>())
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    Some((values.get(values.len() / 2)? + values[(values.len() - 1) / 2]) / 2.0)
}

/// Each weekday's factor, drawn towards 1 as far as chance could explain it.
fn weekdays(days: &[(i64, f64)]) -> [f64; 7] {
    let on =
        |weekday: usize| days.iter().filter(move |it| it.0.rem_euclid(7) as usize == weekday).map(|it| it.1);
    let means: [Option<f64>; 7] =
        std::array::from_fn(|day| on(day).next().map(|_| on(day).sum::<f64>() / on(day).count() as f64));
    let seen = means.iter().flatten().count() as f64;
    let usual = median(means.iter().flatten().copied().collect()).unwrap_or(0.0);
    let squares: f64 =
        (0..7).flat_map(|day| on(day).map(move |sold| (sold - means[day].unwrap_or(0.0)).powi(2))).sum();
    let variance = (squares / (usual * usual) + PRIOR.0 * PRIOR.0) / (days.len() as f64 - seen + 1.0);
    std::array::from_fn(|day| {
        means[day].filter(|_| usual > 0.0).map_or(1.0, |mean| {
            let difference = mean / usual - 1.0;
            1.0 + difference.powi(3)
                / (difference.powi(2) + WEEKDAY_DOUBT * variance / on(day).count() as f64)
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn forecast(litres: impl Fn(i64) -> Option<f64>) -> Forecast {
        Forecast::of(&History { first: -24 * 28, litres: (-24 * 28..0).map(litres).collect() }).unwrap().0
    }

    #[test]
    fn hours_and_weekdays_come_again() {
        let is_open = |hour: i64| (6..22).contains(&hour.rem_euclid(24));
        let is_quiet = |hour: i64| hour.div_euclid(24).rem_euclid(7) == 1;
        let it = forecast(|hour| {
            Some(if !is_open(hour) {
                0.0
            } else if is_quiet(hour) {
                40.0
            } else {
                100.0
            })
        });
        assert_eq!([it.between(0.0, 360.0), it.between(360.0, 450.0).round()], [0.0, 150.0]);
        assert!((it.between(1440.0, 2880.0) - 640.0).abs() < 5.0);
    }

    #[test]
    fn gaps_are_no_lost_sales() {
        let it = forecast(|hour| (hour % 5 != 0 && !(-100..-40).contains(&hour)).then_some(100.0));
        assert_eq!(it.daily.round(), 2400.0);
    }

    #[test]
    fn the_margin_follows_from_past_errors() {
        let swinging = |swing: f64| {
            forecast(|hour| Some(100.0 + swing * (hour.div_euclid(24).rem_euclid(3) - 1) as f64))
        };
        assert!(swinging(2.0).margin < 0.2 && swinging(40.0).margin > 0.8);
    }
}
