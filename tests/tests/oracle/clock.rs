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
}

impl Clock {
    fn after(self, minutes: f64) -> Self {
        Self { now: self.now + minutes, busy: self.busy + minutes, ..self }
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
    }
}

pub(super) struct Clocks<'a> {
    truck: &'a Truck,
    choices: Vec<Clock>,
}

impl<'a> Clocks<'a> {
    pub fn at_dawn(truck: &'a Truck) -> Self {
        let now = truck.shift.map_or(0.0, |shift| shift.0);
        let (latest_start, spell) = match &truck.on_the_road {
            Some(road) => (now, road.driven_minutes.unwrap_or(0.0)),
            None => (f64::INFINITY, 0.0),
        };
        Self { truck, choices: vec![Clock { now, busy: 0.0, latest_start, spell }] }
    }

    /// `None` if no choice keeps the limits.
    pub fn driving(&self, minutes: f64) -> Option<Self> {
        let Truck { shift, max_minutes, breaks, .. } = *self.truck;
        let mut choices = Vec::<Clock>::new();
        for clock in &self.choices {
            let clock = Clock { spell: clock.spell + minutes, ..clock.after(minutes) };
            if keeps(clock.now, shift.map(|shift| shift.1))
                && keeps(clock.worked(), max_minutes)
                && (minutes == 0.0 || keeps(clock.spell, breaks.map(|(after, _)| after)))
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

    pub fn perhaps_resting(mut self) -> Self {
        if let Some((_, minutes)) = self.truck.breaks {
            let tired = self.choices.iter().filter(|clock| clock.spell > 0.0);
            let rested: Vec<_> = tired.map(|clock| Clock { spell: 0.0, ..clock.after(minutes) }).collect();
            self.choices.extend(rested);
        }
        self
    }

    /// Any window may be chosen: to wait for a later one than the first still open can gain nothing.
    pub fn admitted(self, windows: &[(f64, f64)]) -> Self {
        let within = |clock: Clock| {
            let open = windows.iter().filter(move |window| keeps(clock.now, Some(window.1)));
            open.map(move |&(opens, closes)| Clock {
                now: clock.now.max(opens),
                latest_start: clock.latest_start.min(closes - clock.busy),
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
