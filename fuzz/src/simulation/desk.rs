//! The product, as the simulation sees it. A fault can be planted here, to show that the simulation would notice one.

use serde_json::{Value, json};
use tankroute::{Day, Options, Problem, Solution};

use super::truck::BREAK_AFTER_MINUTES;
use super::{Rule, list, number};

const ITERATIONS: u64 = 200;

/// A plan, and the problem that it is for.
pub struct Answer {
    pub problem: Value,
    pub plan: Value,
}

pub struct Desk {
    /// The day file, which is read afresh for each command.
    file: String,
    planted: Option<Rule>,
    /// All that was asked and answered, to explain a failure.
    pub transcript: String,
}

fn options() -> Options {
    Options::default().with_iterations(ITERATIONS).with_threads(1)
}

impl Answer {
    fn of(solution: &Solution) -> Self {
        let [problem, plan] = [solution.problem().to_json(), solution.to_json().unwrap()]
            .map(|it| serde_json::from_str(&it).unwrap());
        Self { problem, plan }
    }
}

impl Desk {
    pub fn open(problem: &Value, planted: Option<Rule>) -> (Self, Answer) {
        let problem =
            Problem::from_json(&problem.to_string()).unwrap_or_else(|error| panic!("{error}\n{problem}"));
        let solution = problem.solve(&options()).unwrap();
        let (file, answer) = (Day::new(&solution).to_json().unwrap(), Answer::of(&solution));
        (Self { file, planted, transcript: answer.plan["routes"].to_string() }, answer)
    }

    fn day(&self) -> Day {
        Day::from_json(&self.file).unwrap_or_else(|error| panic!("{error}\n{}", self.transcript))
    }

    pub fn replan(&mut self, events: &Value) -> Result<Answer, String> {
        let events = self.misheard(events.clone());
        let mut day = self.day();
        self.transcript += &format!("\nreplan {events}");
        let solution = match day.replan(&*events.to_string(), &options()) {
            Err(_) if self.planted == Some(Rule::FalseReportIsRefused) => day.solution(),
            outcome => outcome,
        };
        let mut answer = Answer::of(&solution.map_err(|error| error.to_string())?);
        self.file = day.to_json().unwrap();
        self.transcript += &format!("\n{}", answer.plan["routes"]);
        if self.planted == Some(Rule::AlwaysAPlan) {
            let has_stops =
                |route: &&Value| list(&route["trips"]).iter().any(|trip| trip["stops"] != json!([]));
            answer.plan["routes"] = list(&answer.plan["routes"]).iter().filter(has_stops).cloned().collect();
        }
        Ok(answer)
    }

    /// The events, as a product with the planted fault takes them.
    fn misheard(&mut self, mut events: Value) -> Value {
        match self.planted {
            Some(Rule::PastIsFixed) => events["now"] = (number(&events["now"]) - 1.0).into(),
            Some(Rule::NoNewsIsNoChange) => events["reoptimise"] = true.into(),
            Some(Rule::PromiseComesFirst) => {
                events["orders"]
                    .as_array_mut()
                    .into_iter()
                    .flatten()
                    .for_each(|order| order["priority"] = 9.into());
            }
            Some(Rule::LateTruckGoesOnNow) => events["late"] = json!([]),
            Some(Rule::OrderStaysAsOrdered) => {
                for order in events["orders"].as_array_mut().into_iter().flatten() {
                    let lines =
                        order["order"].as_object_mut().into_iter().flat_map(|lines| lines.values_mut());
                    lines.for_each(|line| line["max"] = line["min"].clone());
                }
            }
            Some(Rule::LimitsHold) => {
                let limit = |minutes: f64| format!("\"break_after_minutes\": {minutes}");
                self.file = self.file.replace(&limit(BREAK_AFTER_MINUTES), &limit(1000.0));
            }
            Some(Rule::QuantitiesStay) => events["lock"] = json!([]),
            _ => {}
        }
        events
    }

    /// Returns the plan that holds again.
    pub fn undo(&mut self) -> Value {
        let mut day = self.day();
        assert!(
            self.planted == Some(Rule::UndoRestores) || !day.undo().is_empty(),
            "nothing is undone\n{}",
            self.transcript
        );
        self.file = day.to_json().unwrap();
        self.transcript += "\nundo";
        Answer::of(&day.solution().unwrap()).plan
    }

    pub fn close(&mut self) -> Value {
        let mut day = self.day();
        if self.planted == Some(Rule::ReportAddsUp) {
            day.undo();
        }
        serde_json::from_str(&day.close(tankroute::Actuals::default()).unwrap().to_json()).unwrap()
    }
}
