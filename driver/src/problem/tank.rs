//! A station's tank as its gauge and its forecast show it. It explains the orders, and bears on no rule.

use super::Place;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Tank {
    pub name: Option<String>,
    pub product: usize,
    pub capacity: f64,
    pub safe_fill: f64,
    pub dead_stock: f64,
    /// What it holds at the minute `at`.
    pub level: f64,
    pub at: f64,
    /// What it is expected to sell in each hour from then on.
    pub sales: Vec<f64>,
    /// The share by which one day's sales may pass their forecast.
    pub margin: f64,
    /// When it is expected to be down to its dead stock without a delivery, if that is within a month.
    pub runs_dry: Option<f64>,
    /// When a truck can be counted on, on the next day with deliveries.
    pub must_last: f64,
    pub need: Need,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Need {
    /// With sales at the top of their margin, it does not last.
    MustGo,
    /// The customer has placed an order for it.
    Ordered,
    CanWait,
}

/// A minute, and a quantity that is delivered or in the tank then.
pub(crate) type Timed = (f64, f64);

impl Tank {
    /// Whether fuel that is meant for this product and tank can go into it. A missing name fits any.
    pub fn takes(&self, product: usize, name: &Option<String>) -> bool {
        self.product == product && (name.is_none() || self.name.is_none() || self.name == *name)
    }

    /// The corners of its expected level, with `drops` in the order of time. Sales stop at the dead stock.
    pub fn course(&self, drops: &[Timed]) -> Vec<Timed> {
        let (mut course, mut drops) = (vec![(self.at, self.level)], drops.iter().peekable());
        let (mut now, mut level) = (self.at, self.level);
        for (hour, &sold) in self.sales.iter().enumerate() {
            let end = self.at + 60.0 * (hour + 1) as f64;
            while now < end {
                let drop = drops.next_if(|it| it.0 < end);
                let (until, usable) =
                    (drop.map_or(end, |it| it.0.max(now)), (level - self.dead_stock).max(0.0));
                let wanted = sold * (until - now) / 60.0;
                if usable > 0.0 && wanted >= usable {
                    course.push((now + 60.0 * usable / sold, self.dead_stock));
                }
                (now, level) =
                    (until, if wanted >= usable { level.min(self.dead_stock) } else { level - wanted });
                course.push((now, level));
                if let Some(&(_, quantity)) = drop {
                    level += quantity;
                    course.push((now, level));
                }
            }
        }
        course
    }
}

impl Place {
    /// Whether the day's plan may need its roads.
    pub fn may_be_visited(&self) -> bool {
        self.is_due() || !self.tanks.is_empty()
    }
}
