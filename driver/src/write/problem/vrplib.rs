//! A problem as a VRPLIB file.

use super::{Export, spaced};
use crate::error::{Error, Result};
use crate::problem::rules::Rule;
use crate::problem::travel::{Position, Rounding};
use crate::problem::{DEPOT, Place, Problem, Span, Truck, limits, place_label};
use crate::text::{counted, printable};

const REFUSAL: &str = "VRPLIB cannot express";
/// Distances at full precision between more points would pass the largest file that can be read back.
const MATRIX_POINTS: usize = 3_500;

/// The problem as VRPLIB, or an error that names the rules that would be lost.
pub(crate) fn problem_vrplib(problem: &Problem) -> Result<Export> {
    problem.require_only(&[Rule::MixedFleet, Rule::Windows, Rule::WorkingTime], REFUSAL)?;
    let mut file = File {
        problem,
        nodes: problem.nodes(),
        products: problem.ordered_products(),
        keys: Vec::new(),
        sections: Vec::new(),
    };
    file.geometry()?;
    file.demands();
    file.fleet()?;
    file.times()?;
    Ok(Export { notes: file.notes(), text: file.text() })
}

struct File<'a> {
    problem: &'a Problem,
    nodes: Vec<usize>,
    products: Vec<usize>,
    keys: Vec<String>,
    sections: Vec<String>,
}

impl<'a> File<'a> {
    fn key(&mut self, name: &str, value: impl std::fmt::Display) {
        self.keys.push(format!("{name} : {value}"));
    }

    /// A section whose rows are numbered from 1.
    fn section(&mut self, name: &str, rows: Vec<String>) {
        self.sections.push(format!("{name}_SECTION"));
        self.sections.extend(rows.iter().zip(1..).map(|(row, number)| format!("{number} {row}")));
    }

    fn node_section(&mut self, name: &str, row: impl Fn(&Place) -> String) {
        self.section(name, self.places().map(row).collect());
    }

    fn places(&self) -> impl Iterator<Item = &'a Place> {
        self.nodes.iter().map(|&node| &self.problem.places[node])
    }

    /// `EUC_2D` means distances rounded to whole numbers, so any others are written out.
    fn geometry(&mut self) -> Result<()> {
        let travel = &self.problem.travel;
        let coordinates = |place: &Place| match place.position {
            Some(Position::Plane { x, y }) => Some(format!("{x} {y}")),
            _ => None,
        };
        let rows: Option<Vec<_>> = self.places().map(coordinates).collect();
        let euclidean = rows.is_some() && travel.distances.is_none() && travel.rounding == Rounding::Nearest;
        if let Some(rows) = rows {
            self.section("NODE_COORD", rows);
        }
        if !euclidean && self.nodes.len() > MATRIX_POINTS {
            return Err(Error::input(format!(
                "{REFUSAL} these distances but as a matrix, which is written for at most {}; \
                 with `x` and `y`, `--round nearest` needs none",
                counted(MATRIX_POINTS, "point")
            )));
        }
        if travel.distances.is_some() || travel.durations.is_some() {
            self.require_every_road()?;
        }
        self.key("EDGE_WEIGHT_TYPE", if euclidean { "EUC_2D" } else { "EXPLICIT" });
        if !euclidean {
            self.key("EDGE_WEIGHT_FORMAT", "FULL_MATRIX");
            self.sections.push("EDGE_WEIGHT_SECTION".into());
            for &from in &self.nodes {
                self.sections.push(spaced(self.nodes.iter().map(|&to| self.problem.distance(from, to))));
            }
        }
        Ok(())
    }

    fn require_every_road(&self) -> Result<()> {
        for &from in &self.nodes {
            if let Some(&to) = self.nodes.iter().find(|&&to| self.problem.road(from, to).is_none()) {
                let [from, to] = [from, to].map(|place| place_label(&self.problem.places[place]));
                return Err(Error::input(format!("{REFUSAL} a missing road, as from {from} to {to}")));
            }
        }
        Ok(())
    }

    fn demands(&mut self) {
        let products = self.products.clone();
        self.node_section("DEMAND", |place| match products[..] {
            [] => "0".into(),
            _ => spaced(products.iter().map(|&product| place.most_of(product))),
        });
    }

    /// One capacity for each column of demands.
    fn capacities(&self, truck: &Truck) -> Result<String> {
        let total = truck.capacity.unwrap_or(f64::INFINITY);
        let rooms: Vec<_> = self.products.iter().map(|&product| truck.room_for(product).min(total)).collect();
        if rooms.iter().sum::<f64>() > total * (1.0 + 1e-14) {
            return Err(Error::input(format!(
                "{REFUSAL} a `capacity` below the sum of the compartments (truck {})",
                truck.id
            )));
        }
        Ok(if rooms.is_empty() { truck.volume().to_string() } else { spaced(rooms) })
    }

    fn fleet(&mut self) -> Result<()> {
        let has_costs = |truck: &Truck| truck.fixed_cost != 0.0 || truck.distance_cost != 1.0;
        if let [truck] = &self.problem.trucks[..]
            && !has_costs(truck)
        {
            if let Some(count) = truck.count {
                self.key("VEHICLES", count);
            }
            self.key("CAPACITY", self.capacities(truck)?);
            return Ok(());
        }
        // No plan uses more trucks of a kind than there are stations.
        let enough = (self.nodes.len() - 1).max(1);
        let copies = |truck: &Truck| truck.count.map_or(enough, |count| enough.min(count as usize));
        let count: usize = self.problem.trucks.iter().map(copies).sum();
        if count > limits::TRUCK_KINDS {
            return Err(Error::input(format!(
                "VRPLIB lists this fleet truck by truck, and {} are more than the limit of {}",
                counted(count, "truck"),
                counted(limits::TRUCK_KINDS, "row")
            )));
        }
        let trucks = self.problem.trucks.iter().flat_map(|truck| std::iter::repeat_n(truck, copies(truck)));
        self.key("VEHICLES", count);
        self.section("CAPACITY", trucks.clone().map(|truck| self.capacities(truck)).collect::<Result<_>>()?);
        if self.problem.trucks.iter().any(has_costs) {
            let costs =
                |cost: fn(&Truck) -> f64| trucks.clone().map(|truck| cost(truck).to_string()).collect();
            self.section("VEHICLES_FIXED_COST", costs(|truck| truck.fixed_cost));
            self.section("VEHICLES_UNIT_DISTANCE_COST", costs(|truck| truck.distance_cost));
        }
        Ok(())
    }

    fn times(&mut self) -> Result<()> {
        let services: Vec<_> = self.places().skip(1).map(|station| station.service_minutes).collect();
        if services.windows(2).any(|pair| pair[0] != pair[1]) {
            self.node_section("SERVICE_TIME", |place| place.service_minutes.to_string());
        } else if let Some(minutes) = services.first().filter(|&&minutes| minutes > 0.0) {
            self.key("SERVICE_TIME", minutes);
        }
        let Some(first) = self.problem.trucks.first().filter(|_| self.problem.limits_time()) else {
            return Ok(());
        };
        let day = |truck: &Truck| (truck.hours(), truck.max_minutes);
        if let Some(other) = self.problem.trucks.iter().find(|truck| day(truck) != day(first)) {
            return Err(Error::input(format!(
                "{REFUSAL} trucks that differ in `shift` or `max_minutes` ({} and {})",
                first.id, other.id
            )));
        }
        if let Some(minutes) = first.max_minutes {
            self.key("DISTANCE", minutes);
        }
        if first.shift.is_some() || self.places().any(|place| !place.windows.is_empty()) {
            let hours: Vec<_> =
                [first.hours()].into_iter().chain(self.places().skip(1).map(Place::hours)).collect();
            let horizon = self.horizon(&hours);
            let row =
                |span: &Span| spaced([span.start, if span.end.is_finite() { span.end } else { horizon }]);
            self.section("TIME_WINDOW", hours.iter().map(row).collect());
        }
        Ok(())
    }

    /// A time by which any route has ended, to close the windows that have no end.
    fn horizon(&self, hours: &[Span]) -> f64 {
        let longest_leg = match &self.problem.travel.distances {
            Some(matrix) => matrix.cells.iter().copied().filter(|cell| cell.is_finite()).fold(0.0, f64::max),
            // By way of the depot, and up to 2 more for rounding.
            None => {
                2.0 * self.nodes.iter().map(|&to| self.problem.distance(DEPOT, to)).fold(0.0, f64::max) + 2.0
            }
        };
        let last_opening = hours.iter().map(|span| span.start).fold(0.0, f64::max);
        (last_opening + self.places().map(|place| place.service_minutes + longest_leg).sum::<f64>()).ceil()
    }

    fn notes(&self) -> Vec<String> {
        let problem = self.problem;
        let mut notes = Vec::new();
        let keeps_name =
            |(place, node): (&Place, usize)| place.name.is_none() && place.id == node.to_string();
        let keeps_id =
            |(&product, column): (&usize, usize)| problem.products[product].id == format!("p{column}");
        if !self.places().zip(1..).all(keeps_name) || !self.products.iter().zip(1..).all(keeps_id) {
            notes.push(
                "VRPLIB has no ids or names: the depot is node 1, and stations and products follow in order"
                    .into(),
            );
        }
        if self.nodes.len() < problem.places.len() {
            let idle = counted(problem.places.len() - self.nodes.len(), "station");
            notes.push(format!("left out {idle} without an order, since VRPLIB visits every node"));
        }
        if matches!(problem.places[DEPOT].position, Some(Position::Globe { .. })) {
            notes.push("left out `lat` and `lon`; the distances between them are written as a matrix".into());
        }
        let has_timetable = problem.depots[0].loading_minutes > 0.0
            || problem.travel.durations.is_some()
            || problem.travel.speed_kmh != 60.0
            || problem.trucks.iter().any(|truck| truck.pump_rate.is_some() || truck.shift.is_some())
            || self.places().any(|place| !place.windows.is_empty());
        if has_timetable && !problem.limits_time() {
            notes.push("left out speeds and times of day, which change only the timetable here".into());
        }
        notes
    }

    fn text(&self) -> String {
        let has = |name: &str| self.sections.iter().any(|line| line == name);
        let kind = match (has("TIME_WINDOW_SECTION"), has("CAPACITY_SECTION")) {
            (true, _) => "VRPTW",
            (false, true) => "HFVRP",
            (false, false) => "CVRP",
        };
        // Readers find the end of the keys by these words, wherever in a line they stand.
        let name = printable(self.problem.name.as_deref().unwrap_or("problem"))
            .replace("EOF", "eof")
            .replace("_SECTION", "_section");
        format!(
            "NAME : {name}\nTYPE : {kind}\nDIMENSION : {}\n{}\n{}\nDEPOT_SECTION\n1\n-1\nEOF\n",
            self.nodes.len(),
            self.keys.join("\n"),
            self.sections.join("\n")
        )
    }
}
