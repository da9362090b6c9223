//! A simulated fleet drives through a day by the plans that it is given, and reports what befalls it.
//!
//! The simulation reads only the JSON that a user gets, and shares no logic with the product. The `world` has the roads
//! and the orders, a `truck` follows its agenda, `news` is drawn between two replans, and `rules` judges each plan.

mod desk;
mod news;
mod rules;
mod truck;
mod world;

use arbitrary::{Result, Unstructured};
use desk::Desk;
use news::News;
use serde_json::{Value, json};
use truck::Truck;
use world::World;

/// The rules of a replan in `docs/replanning.md`, and what else must hold of a day.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    PastIsFixed,
    NoNewsIsNoChange,
    PromiseComesFirst,
    LateTruckGoesOnNow,
    OrderStaysAsOrdered,
    FalseReportIsRefused,
    LimitsHold,
    AlwaysAPlan,
    QuantitiesStay,
    /// A plan keeps to compartments, windows, shifts and open terminals.
    Drivable,
    UndoRestores,
    ReportAddsUp,
}

/// A rule that is broken, and how.
pub type Breach = (Rule, String);
type Verdict = std::result::Result<(), Breach>;

macro_rules! require {
    ($holds:expr, $rule:expr, $($how:tt)*) => {
        let holds: bool = $holds;
        if !holds {
            return Err(($rule, format!($($how)*)));
        }
    };
}
use require;

/// In minutes or litres: what rounding in a file may add up to.
const SLACK: f64 = 0.02;
const MOST_REPLANS: usize = 7;
/// After every shift and every delay.
const NIGHT: f64 = 3000.0;

#[derive(Clone)]
struct Simulation {
    world: World,
    trucks: Vec<Truck>,
    now: f64,
    /// The plan that the trucks are following.
    plan: Value,
}

pub fn check(input: &mut Unstructured) -> Result<()> {
    if let Some((rule, how)) = run(input, None)? {
        panic!("{rule:?}: {how}");
    }
    Ok(())
}

/// The first rule that is broken on a day, on which the product may be made to break a `planted` one.
pub fn run(input: &mut Unstructured, planted: Option<Rule>) -> Result<Option<Breach>> {
    let (world, trucks) = World::draw(input)?;
    let problem = world.to_json(&trucks);
    let (mut desk, morning) = Desk::open(&problem, planted);
    let mut day = Simulation { world, trucks, now: 0.0, plan: Value::Null };
    let mut verdict = day.follow(&morning, &News::default());
    day.now = world::SHIFTS_BEGIN - 20.0;
    for _ in 0..input.int_in_range(1..=MOST_REPLANS)? {
        if verdict.is_ok() {
            verdict = day.step(&mut desk, input)?;
        }
    }
    let verdict = verdict.and_then(|()| day.close(&mut desk));
    Ok(verdict.err().map(|(rule, how)| (rule, format!("{how}\n{problem}\n{}", desk.transcript))))
}

impl Simulation {
    /// Lets some time pass, and replans. That may be tried with a false report first, repeated, or taken back.
    fn step(&mut self, desk: &mut Desk, input: &mut Unstructured) -> Result<Verdict> {
        let before = self.clone();
        let news = News::draw(self, input)?;
        let (lie, afterwards) = (news.falsified(self, input)?, input.int_in_range(0..=7)?);
        let mut replan = || {
            if let Some(lie) = &lie {
                require!(desk.replan(lie).is_err(), Rule::FalseReportIsRefused, "{lie} is taken for true");
            }
            self.replan(desk, &news)?;
            match afterwards {
                0 => {
                    *self = before.clone();
                    let restored = desk.undo();
                    let is_same =
                        ["routes", "unserved", "pins"].iter().all(|key| restored[key] == self.plan[key]);
                    require!(is_same, Rule::UndoRestores, "the plan is {restored}");
                }
                1 => {
                    let blame =
                        |(_, how)| (Rule::FalseReportIsRefused, format!("after a repeated report, {how}"));
                    self.replan(desk, &news.repeated()).map_err(blame)?;
                }
                _ => {}
            }
            Ok(())
        };
        Ok(replan())
    }

    fn replan(&mut self, desk: &mut Desk, news: &News) -> Verdict {
        self.follow(&desk.replan(&news.events).map_err(|error| (Rule::AlwaysAPlan, error))?, news)
    }

    /// Hands each truck its route, and judges the plan.
    fn follow(&mut self, answer: &desk::Answer, news: &News) -> Verdict {
        let before = self.clone();
        for (index, truck) in self.trucks.iter_mut().enumerate() {
            truck.take_route(&self.world, answer, self.now, news.late.contains(&index))?;
        }
        self.plan = answer.plan.clone();
        rules::orders_stay(self, answer)?;
        rules::allocations_hold(self)?;
        if before.plan.is_null() {
            return Ok(());
        }
        rules::locks_hold(&before, self, news)?;
        rules::promises_come_first(&before, self, news)?;
        rules::calm_trucks_keep_their_days(&before, self, news)
    }

    /// Drives the last plan to its end, and sets the closing report against what has happened.
    fn close(&mut self, desk: &mut Desk) -> Verdict {
        self.now = NIGHT;
        for truck in &mut self.trucks {
            truck.work_until(NIGHT, NIGHT).iter().for_each(|visit| truck.pour(&mut self.world, visit, 0.0));
        }
        self.world.end_orders(&self.trucks);
        self.replan(desk, &News { events: json!({"now": NIGHT, "as_planned": true}), ..News::default() })?;
        rules::report_adds_up(self, &desk.close())
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(0.0)
}

fn is_near(one: f64, other: f64) -> bool {
    (one - other).abs() <= SLACK
}
