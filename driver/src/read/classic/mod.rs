//! The benchmark formats that are older than VRPLIB: Solomon's and Cordeau's.

mod cordeau;
mod solomon;

use super::{At, bounds};
use crate::error::{Error, Result};
use crate::problem::travel::Position;
use crate::problem::{Compartment, OrderLine, Place, Problem, Product, Span, Truck};
use crate::text::quoted;

/// The problem in the text, yet to be validated, if it is in one of these formats.
pub(super) fn problem(text: &str) -> Result<Option<Problem>> {
    if solomon::looks_like(text) {
        solomon::problem(text).at("as Solomon's format").map(Some)
    } else if cordeau::looks_like(text) {
        cordeau::problem(text).at("as Cordeau's format").map(Some)
    } else {
        Ok(None)
    }
}

#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

/// The lines that have content.
fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let all = (1..).zip(text.lines()).map(|(number, text)| Line { number, text: text.trim() });
    all.filter(|line| !line.text.is_empty())
}

impl Line<'_> {
    /// No line of either format is longer.
    const NUMBERS: usize = 1_000;

    /// What `read` makes of the line's numbers.
    fn read<T>(self, read: impl FnOnce(&[f64]) -> Result<T>) -> Result<T> {
        let number = |word: &str| {
            let value = word.parse().map_err(|_| Error::input(format!("{} is not a number", quoted(word))));
            bounds::finite(value?)
        };
        let numbers: Result<Vec<f64>> =
            self.text.split_whitespace().take(Self::NUMBERS).map(number).collect();
        numbers.and_then(|numbers| read(&numbers)).at(format_args!("line {}", self.number))
    }

    fn has_numbers(self, count: usize) -> bool {
        self.read(|numbers| Ok(numbers.len())) == Ok(count)
    }
}

/// What both formats say of a customer or a depot.
struct Node {
    number: f64,
    position: Position,
    demand: f64,
    service_minutes: f64,
    window: Option<Span>,
}

impl Node {
    fn into_station(self) -> Place {
        let Self { number, position, demand, service_minutes, window } = self;
        Place {
            id: number.to_string(),
            position: Some(position),
            order: Vec::from_iter((demand != 0.0).then(|| OrderLine::new(0, demand, demand))),
            visit: demand == 0.0,
            windows: Vec::from_iter(window),
            service_minutes,
            ..Place::default()
        }
    }

    fn to_depot(&self, id: String) -> Result<Place> {
        if self.demand != 0.0 {
            refuse!("node {} is a depot, and cannot have a demand", self.number);
        }
        Ok(Place { id, position: Some(self.position), ..Place::default() })
    }
}

fn products() -> Vec<Product> {
    vec![Product { id: "p1".into(), density: None }]
}

fn trucks(id: String, count: u32, capacity: f64) -> Truck {
    Truck { count: Some(count), ..Truck::new(id, vec![Compartment { capacity, products: Some(vec![0]) }]) }
}
