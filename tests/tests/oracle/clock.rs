//! The times of a day so far, for every choice of breaks and windows that keeps the truck's limits.

use super::{Truck, keeps};

#[derive(Clone, Copy)]
struct Clock {
    /// The time, had the day begun as early as it can.
    now: f64,
    /// The minutes spent, waiting left out.
    busy: f64,
    /// The latest beginning that is late nowhere.
    latest_start: f64,
    /// The driving since the last break.
    spell: f64,
    /// As `busy` and `latest_start`, for the work since the last break.
    stint: f64,
    latest_resumption: f64,
}

impl Clock {
    fn after(self, minutes: f64) -> Self {
        Self { now: self.now + minutes, busy: self.busy + minutes, stint: self.stint + minutes, ..self }
    }

    /// The working time, if the day begins when that is least.
    fn worked(&self) -> f64 {
        self.busy.max(self.now - self.latest_start)
    }

    fn is_nowhere_worse_than(&self, other: &Self) -> bool {
        self.now <= other.now
            && self.busy <= other.busy
            && self.latest_start >= other.latest_start
            && self.spell <= other.spell
            && self.stint <= other.stint
            && self.latest_resumption >= other.latest_resumption
    }

    /// The work since the last break, if that has lasted as long as it can.
    fn unbroken(&self) -> f64 {
        self.stint.max(self.now - self.latest_resumption)
    }
}

pub(super) struct Clocks<'a> {
    truck: &'a Truck,
    choices: Vec<Clock>,
}

impl<'a> Clocks<'a> {
    pub fn at_dawn(truck: &'a Truck) -> Self {
        let now = truck.shift.map_or(0.0, |shift| shift.0);
        let (latest_start, spell, stint) = match &truck.on_the_road {
            Some(road) => (now, road.driven_minutes.unwrap_or(0.0), road.worked_minutes.unwrap_or(0.0)),
            None => (f64::INFINITY, 0.0, 0.0),
        };
        Self {
            truck,
            choices: vec![Clock {
                now,
                busy: 0.0,
                latest_start,
                spell,
                stint,
                latest_resumption: latest_start - stint,
            }],
        }
    }

    /// `None` if no choice keeps the limits.
    pub fn driving(&self, minutes: f64) -> Option<Self> {
        let Truck { shift, max_minutes, break_after, break_after_work, .. } = *self.truck;
        let mut choices = Vec::<Clock>::new();
        for clock in &self.choices {
            let clock = Clock { spell: clock.spell + minutes, ..clock.after(minutes) };
            if keeps(clock.now, shift.map(|shift| shift.1))
                && keeps(clock.worked(), max_minutes)
                && (minutes == 0.0 || keeps(clock.spell, break_after))
                && keeps(clock.unbroken(), break_after_work)
                && !choices.iter().any(|other| other.is_nowhere_worse_than(&clock))
            {
                choices.retain(|other| !clock.is_nowhere_worse_than(other));
                choices.push(clock);
            }
        }
        (!choices.is_empty()).then_some(Self { choices, ..*self })
    }

    pub fn working(mut self, minutes: f64) -> Self {
        self.choices.iter_mut().for_each(|clock| *clock = clock.after(minutes));
        self
    }

    /// The choices after a break.
    fn rested(&self) -> Self {
        let is_tired = |clock: &&Clock| {
            clock.spell > 0.0 || clock.unbroken() > 0.0 && self.truck.break_after_work.is_some()
        };
        let in_time = self
            .choices
            .iter()
            .filter(is_tired)
            .filter(|clock| keeps(clock.unbroken(), self.truck.break_after_work));
        let rest = |clock: &Clock| {
            Some(Clock {
                spell: 0.0,
                stint: 0.0,
                latest_resumption: f64::INFINITY,
                ..clock.after(self.truck.break_minutes?)
            })
        };
        Self { choices: in_time.filter_map(rest).collect(), ..*self }
    }

    pub fn perhaps_resting(mut self) -> Self {
        self.choices.extend(self.rested().choices);
        self
    }

    /// A stop has at most one break: on arrival, or after the delivery.
    pub fn delivering(self, windows: &[(f64, f64)], minutes: f64) -> Self {
        let rested_first = self.rested().admitted(windows).working(minutes);
        let mut all = self.admitted(windows).working(minutes);
        // In a plan, a break that begins at the moment of arrival comes before the delivery.
        let done =
            Self { choices: all.choices.clone(), ..all }.working(if minutes == 0.0 { 1e-6 } else { 0.0 });
        all.choices.extend(done.rested().choices.into_iter().chain(rested_first.choices));
        all
    }

    /// Any window may be chosen: to wait for a later one than the first still open can gain nothing.
    pub fn admitted(self, windows: &[(f64, f64)]) -> Self {
        let within = |clock: Clock| {
            let open = windows.iter().filter(move |window| keeps(clock.now, Some(window.1)));
            open.map(move |&(opens, closes)| Clock {
                now: clock.now.max(opens),
                latest_start: clock.latest_start.min(closes - clock.busy),
                latest_resumption: clock.latest_resumption.min(closes - clock.stint),
                ..clock
            })
        };
        match windows {
            [] => self,
            _ => Self { choices: self.choices.iter().copied().flat_map(within).collect(), ..self },
        }
    }

    pub fn least_worked(&self) -> f64 {
        self.choices.iter().map(Clock::worked).fold(f64::INFINITY, f64::min)
    }
}
