//! The paper's integer model, (1) to (14), in the LP format that CPLEX, HiGHS and CBC read.
//!
//! A constraint is named after its equation and its indices: `c7_2_5_1` is (7) for stations 2 and 5 and truck 1.

use super::Export;
use crate::error::{Error, Result};
use crate::problem::{Place, Problem, Truck, place_label};
use crate::text::{counted, number, printable};

/// The most variables `x`: about 150 MB of text, and far more than a solver can close.
const MOST_ARCS: usize = 1_000_000;
/// CPLEX reads lines of at most 560 characters.
const LINE_WIDTH: usize = 100;

/// A coefficient and a variable.
type Term = (f64, String);

/// The problem as an integer model, or an error that names the rules that the model lacks.
pub(crate) fn integer_model(problem: &Problem) -> Result<Export> {
    problem.require_only(&[], "the paper's integer model cannot express")?;
    let truck = problem.trucks.first().ok_or_else(|| Error::input("the integer model needs a truck"))?;
    let (nodes, trucks) = (problem.nodes(), problem.useful_trucks().max(1));
    let arcs = nodes.len().saturating_mul(nodes.len() - 1).saturating_mul(trucks);
    if arcs > MOST_ARCS {
        return Err(Error::input(format!(
            "the integer model of {} and {} has {}; the limit is {}",
            counted(nodes.len() - 1, "station"),
            counted(trucks, "truck"),
            counted(arcs, "arc"),
            number(MOST_ARCS as f64, 0)
        )));
    }
    let mut model =
        Model { problem, truck, nodes, trucks, products: problem.ordered_products(), text: String::new() };
    model.legend();
    model.objective();
    model.text += "Subject To\n";
    model.visits();
    model.flow();
    model.total_load();
    model.empty_loops();
    model.compartments();
    model.binaries();
    model.text += "End\n";
    let note = "the model numbers the stations, as its first lines list, keeps no timetable, and serves every station";
    Ok(Export { text: model.text, notes: vec![note.into()] })
}

fn x(from: usize, to: usize, truck: usize) -> String {
    format!("x_{from}_{to}_{truck}")
}

fn y(node: usize, truck: usize) -> String {
    format!("y_{node}_{truck}")
}

fn z(station: usize, truck: usize, product: usize) -> String {
    format!("z_{station}_{truck}_{product}")
}

fn u(station: usize, truck: usize) -> String {
    format!("u_{station}_{truck}")
}

/// Indices are the paper's: node 0 is the depot, and stations, trucks and products count from 1.
struct Model<'a> {
    problem: &'a Problem,
    truck: &'a Truck,
    nodes: Vec<usize>,
    trucks: usize,
    products: Vec<usize>,
    text: String,
}

impl<'a> Model<'a> {
    fn place(&self, node: usize) -> &'a Place {
        &self.problem.places[self.nodes[node]]
    }

    /// Each pair of a node, from `first` on, and a truck.
    fn nodes_and_trucks(&self, first: usize) -> impl Iterator<Item = (usize, usize)> + use<> {
        let trucks = self.trucks;
        (first..self.nodes.len()).flat_map(move |node| (1..=trucks).map(move |truck| (node, truck)))
    }

    /// A missing road has no variable.
    fn road(&self, from: usize, to: usize) -> Option<f64> {
        self.problem.road(self.nodes[from], self.nodes[to]).filter(|_| from != to)
    }

    /// Each variable `x` as its two nodes, its truck and its distance.
    fn arcs(&self) -> Vec<(usize, usize, usize, f64)> {
        let leaving = |(i, k)| (0..self.nodes.len()).filter_map(move |j| Some((i, j, k, self.road(i, j)?)));
        self.nodes_and_trucks(0).flat_map(leaving).collect()
    }

    fn arcs_into(&self, j: usize, k: usize, coefficient: f64) -> Vec<Term> {
        let origins = (0..self.nodes.len()).filter(|&i| self.road(i, j).is_some());
        origins.map(|i| (coefficient, x(i, j, k))).collect()
    }

    fn legend(&mut self) {
        let mut lines = vec![
            "The diversified replenishment problem of Kaabachi, Yahyaoui, Dekdouk and Krichen.".into(),
            "x_i_j_k: truck k drives from i to j. y_i_k: it serves i. u_i_k: its load up to i.".into(),
            "z_j_k_p: it carries product p for j. Constraint cN belongs to the paper's equation (N).".into(),
        ];
        lines.extend(
            (0..self.nodes.len()).map(|node| format!("Node {node}: {}", place_label(self.place(node)))),
        );
        let ids = self.products.iter().map(|&product| &self.problem.products[product].id);
        lines.extend(ids.zip(1..).map(|(id, p)| format!("Product {p}: {id}")));
        for line in lines {
            self.text += &format!("\\ {}\n", printable(&line).chars().take(LINE_WIDTH).collect::<String>());
        }
    }

    /// (1), which is the distance for a truck without costs of its own.
    fn objective(&mut self) {
        let Truck { fixed_cost, distance_cost, .. } = *self.truck;
        let driving =
            self.arcs().into_iter().map(|(i, j, k, distance)| (distance_cost * distance, x(i, j, k)));
        let mut terms: Vec<_> = driving.collect();
        if fixed_cost != 0.0 || terms.is_empty() {
            terms.extend((1..=self.trucks).map(|k| (fixed_cost, y(0, k))));
        }
        self.text += "Minimize\n";
        self.row("c1".into(), terms, String::new());
    }

    /// (2) and (3).
    fn visits(&mut self) {
        let trucks = self.trucks;
        let served = |node| (1..=trucks).map(move |k| (1.0, y(node, k)));
        for i in 1..self.nodes.len() {
            self.row(format!("c2_{i}"), served(i), "= 1".into());
        }
        self.row("c3".into(), served(0), format!("<= {}", self.problem.useful_trucks()));
    }

    /// (4) and (5), for the depot too: the paper never ties `y` to the arcs there.
    fn flow(&mut self) {
        for (i, k) in self.nodes_and_trucks(0) {
            let mut arriving = self.arcs_into(i, k, 1.0);
            let ends = (0..self.nodes.len()).filter(|&j| self.road(i, j).is_some());
            let mut leaving: Vec<_> = ends.map(|j| (1.0, x(i, j, k))).collect();
            arriving.push((-1.0, y(i, k)));
            leaving.push((-1.0, y(i, k)));
            self.row(format!("c4_{i}_{k}"), arriving, "= 0".into());
            self.row(format!("c5_{i}_{k}"), leaving, "= 0".into());
        }
    }

    /// (6), (7) for each truck, and (8).
    fn total_load(&mut self) {
        let q_max = self.truck.volume();
        let q: Vec<_> = (0..self.nodes.len()).map(|node| self.place(node).most_in_all()).collect();
        for k in 1..=self.trucks {
            self.row(format!("c6_{k}"), (1..q.len()).map(|i| (q[i], y(i, k))), format!("<= {q_max}"));
        }
        for (i, j, k, _) in self.arcs().into_iter().filter(|&(i, j, ..)| i > 0 && j > 0) {
            let terms = [(1.0, u(i, k)), (-1.0, u(j, k)), (q_max, x(i, j, k))];
            self.row(format!("c7_{i}_{j}_{k}"), terms, format!("<= {}", q_max - q[j]));
        }
        for (i, k) in self.nodes_and_trucks(1) {
            self.row(format!("c8_{i}_{k}_low"), [(1.0, u(i, k))], format!(">= {}", q[i]));
            self.row(format!("c8_{i}_{k}_high"), [(1.0, u(i, k))], format!("<= {q_max}"));
        }
    }

    /// (7) lets stations that order nothing form a loop of their own. A rank `v` among them forbids it.
    fn empty_loops(&mut self) {
        let is_empty: Vec<_> =
            (0..self.nodes.len()).map(|i| i > 0 && self.place(i).order.is_empty()).collect();
        let count = is_empty.iter().filter(|&&empty| empty).count() as f64;
        for (i, j, k, _) in self.arcs().into_iter().filter(|&(i, j, ..)| is_empty[i] && is_empty[j]) {
            let terms = [(1.0, format!("v_{i}")), (-1.0, format!("v_{j}")), (count, x(i, j, k))];
            self.row(format!("c7_{i}_{j}_{k}_empty"), terms, format!("<= {}", count - 1.0));
        }
    }

    /// (9), (10), and (11) with `z` where the paper prints `y`.
    fn compartments(&mut self) {
        for (product, p) in self.products.clone().into_iter().zip(1..) {
            for (j, k) in self.nodes_and_trucks(1) {
                let terms = [(1.0, z(j, k, p))].into_iter().chain(self.arcs_into(j, k, -1.0));
                self.row(format!("c9_{j}_{k}_{p}"), terms, "<= 0".into());
            }
            for j in 1..self.nodes.len() {
                self.row(format!("c10_{j}_{p}"), (1..=self.trucks).map(|k| (1.0, z(j, k, p))), "= 1".into());
            }
            for k in 1..=self.trucks {
                let load: Vec<_> =
                    (1..self.nodes.len()).map(|j| (self.place(j).most_of(product), z(j, k, p))).collect();
                self.row(format!("c11_{k}_{p}"), load, format!("<= {}", self.truck.room_for(product)));
            }
        }
    }

    /// (12) to (14).
    fn binaries(&mut self) {
        let products = self.products.len();
        self.text += "Binary\n";
        self.wrap(self.arcs().into_iter().map(|(i, j, k, _)| x(i, j, k)));
        self.wrap(self.nodes_and_trucks(0).map(|(i, k)| y(i, k)));
        self.wrap(self.nodes_and_trucks(1).flat_map(|(j, k)| (1..=products).map(move |p| z(j, k, p))));
    }

    fn row(&mut self, name: String, terms: impl IntoIterator<Item = Term>, bound: String) {
        let mut words = vec![format!("{name}:")];
        words.extend(terms.into_iter().map(|(coefficient, variable)| {
            let sign = if coefficient < 0.0 { '-' } else { '+' };
            match coefficient.abs() {
                1.0 => format!("{sign} {variable}"),
                size => format!("{sign} {size} {variable}"),
            }
        }));
        if words.len() > 1 {
            self.wrap(words.into_iter().chain((!bound.is_empty()).then_some(bound)));
        }
    }

    fn wrap(&mut self, words: impl Iterator<Item = String>) {
        let mut line_start = self.text.len();
        for word in words {
            if self.text.len() - line_start + word.len() > LINE_WIDTH {
                self.text += "\n  ";
                line_start = self.text.len();
            }
            self.text.push(' ');
            self.text += &word;
        }
        self.text.push('\n');
    }
}
