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
    problem.require_only(&[Rule::MixedFleet, Rule::Home, Rule::Windows, Rule::WorkingTime], REFUSAL)?;
    let depots = (0..problem.depots.len()).map(|depot| problem.depot_place(depot));
    let mut file = File {
        problem,
        nodes: depots.chain(problem.due().map(|(index, _)| index)).collect(),
        products: problem.ordered_products(),
        keys: Vec::new(),
        sections: Vec::new(),
    };
    file.require_plain_depots()?;
    file.geometry()?;
    file.demands();
    file.fleet()?;
    file.times()?;
    Ok(Export { notes: file.notes(), text: file.text() })
}

struct File<'a> {
    problem: &'a Problem,
    /// The depots, which PyVRP wants first, and then the stations that need a visit.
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

    fn stations(&self) -> impl Iterator<Item = &'a Place> {
        self.places().skip(self.problem.depots.len())
    }

    fn has(&self, name: &str) -> bool {
        self.keys.iter().chain(&self.sections).any(|line| line.split(' ').next() == Some(name))
    }

    fn require_plain_depots(&self) -> Result<()> {
        for (depot, place) in self.problem.depots.iter().zip(self.places()) {
            let what = if !self.products.iter().all(|&product| depot.stocks(product)) {
                "a depot that lacks some `products`"
            } else if depot.loading_minutes > 0.0 && self.problem.limits_time() {
                "`loading_minutes` together with a limit on time"
            } else {
                continue;
            };
            return Err(Error::input(format!("{REFUSAL} {what}, as at {}", place_label(place))));
        }
        Ok(())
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
        let all = &self.problem.trucks;
        let has_costs = all.iter().any(|truck| truck.fixed_cost != 0.0 || truck.distance_cost != 1.0);
        // No plan uses more trucks of a kind than there are stations.
        let enough = self.stations().count().max(1);
        let copies = |truck: &Truck| truck.count.map_or(enough, |count| enough.min(count as usize));
        let count: usize = all.iter().map(copies).sum();
        // PyVRP reads several capacities only from a section.
        let one_line_serves = self.products.len() <= 1 || !(1..=limits::TRUCK_KINDS).contains(&count);
        if let [truck] = &all[..]
            && !has_costs
            && one_line_serves
            && self.problem.depots.len() == 1
        {
            if let Some(count) = truck.count {
                self.key("VEHICLES", count);
            }
            self.key("CAPACITY", self.capacities(truck)?);
            return self.durations(&[truck]);
        }
        if count > limits::TRUCK_KINDS {
            return Err(Error::input(format!(
                "VRPLIB lists this fleet truck by truck, and {} are more than the limit of {}",
                counted(count, "truck"),
                counted(limits::TRUCK_KINDS, "row")
            )));
        }
        let trucks: Vec<_> = all.iter().flat_map(|truck| std::iter::repeat_n(truck, copies(truck))).collect();
        let rows = |value: fn(&Truck) -> f64| trucks.iter().map(|truck| value(truck).to_string()).collect();
        self.key("VEHICLES", count);
        self.section("CAPACITY", trucks.iter().map(|truck| self.capacities(truck)).collect::<Result<_>>()?);
        if has_costs {
            self.section("VEHICLES_FIXED_COST", rows(|truck| truck.fixed_cost));
            self.section("VEHICLES_UNIT_DISTANCE_COST", rows(|truck| truck.distance_cost));
        }
        if self.problem.depots.len() > 1 {
            self.section("VEHICLES_DEPOT", rows(|truck| (truck.home + 1) as f64));
        }
        self.durations(&trucks)
    }

    /// CVRPLIB's readers know the limit as `DISTANCE`, and PyVRP only as `VEHICLES_MAX_DURATION`.
    fn durations(&mut self, trucks: &[&Truck]) -> Result<()> {
        let Some(limited) = trucks.iter().find(|truck| truck.max_minutes.is_some()) else { return Ok(()) };
        let Some(limits) = trucks.iter().map(|truck| truck.max_minutes).collect::<Option<Vec<f64>>>() else {
            let id = &limited.id;
            return Err(Error::input(format!("{REFUSAL} `max_minutes` for some trucks only, such as {id}")));
        };
        if limits.iter().all(|&minutes| minutes == limits[0]) {
            self.key("DISTANCE", limits[0]);
            self.key("VEHICLES_MAX_DURATION", limits[0]);
        } else {
            self.section("VEHICLES_MAX_DURATION", limits.iter().map(f64::to_string).collect());
        }
        Ok(())
    }

    fn times(&mut self) -> Result<()> {
        let services: Vec<_> = self.stations().map(|station| station.service_minutes).collect();
        if services.windows(2).any(|pair| pair[0] != pair[1]) {
            self.node_section("SERVICE_TIME", |place| place.service_minutes.to_string());
        } else if let Some(minutes) = services.first().filter(|&&minutes| minutes > 0.0) {
            self.key("SERVICE_TIME", minutes);
        }
        let has_times = self.problem.trucks.iter().any(|truck| truck.shift.is_some())
            || self.stations().any(|station| !station.windows.is_empty());
        if has_times && self.problem.limits_time() {
            let mut hours: Vec<_> =
                (0..self.problem.depots.len()).map(|depot| self.shift_at(depot)).collect::<Result<_>>()?;
            hours.extend(self.stations().map(Place::hours));
            let horizon = self.horizon(&hours);
            let row =
                |span: &Span| spaced([span.start, if span.end.is_finite() { span.end } else { horizon }]);
            self.section("TIME_WINDOW", hours.iter().map(row).collect());
        }
        Ok(())
    }

    /// The shift of a depot's trucks, which VRPLIB holds as the depot's window.
    fn shift_at(&self, depot: usize) -> Result<Span> {
        let mut trucks = self.problem.trucks.iter().filter(|truck| truck.home == depot);
        let Some(first) = trucks.next() else { return Ok(Span::ALWAYS) };
        match trucks.find(|truck| truck.hours() != first.hours()) {
            Some(other) => Err(Error::input(format!(
                "{REFUSAL} trucks of one depot that differ in `shift` ({} and {})",
                first.id, other.id
            ))),
            None => Ok(first.hours()),
        }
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
                "VRPLIB has no ids or names: depots come first, and stations and products follow in order"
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
        notes.extend(self.advice_for_pyvrp());
        notes
    }

    /// PyVRP works in whole numbers, and rounds only as it is told.
    fn advice_for_pyvrp(&self) -> Option<String> {
        let mut in_positions = false;
        let has_fractions = self.keys.iter().chain(&self.sections).any(|line| {
            if line.ends_with("_SECTION") {
                in_positions = line == "NODE_COORD_SECTION";
            }
            !in_positions && line.contains('.')
        });
        let advice = if self.problem.trucks.iter().any(|truck| truck.distance_cost.fract() != 0.0) {
            "PyVRP cannot read this file, since it takes only a whole number for `distance_cost`; state the costs in cents"
        } else if self.products.len() > 1 && self.has("CAPACITY") {
            "PyVRP cannot read this file, since it takes several capacities only for trucks that are listed one by one"
        } else if !has_fractions {
            return None;
        } else if self.has("EDGE_WEIGHT_SECTION") {
            "PyVRP works in whole numbers; read this file with round_func=\"exact\", which keeps three decimals"
        } else {
            "PyVRP cannot round the distances to whole numbers and keep the other fractions; write with --round none"
        };
        Some(advice.into())
    }

    fn text(&self) -> String {
        let depots = self.problem.depots.len();
        let kind = match (self.has("TIME_WINDOW_SECTION"), self.has("CAPACITY_SECTION")) {
            (true, _) if depots > 1 => "MDVRPTW",
            _ if depots > 1 => "MDVRP",
            (true, _) => "VRPTW",
            (false, true) => "HFVRP",
            (false, false) => "CVRP",
        };
        // Readers find the end of the keys by these words, wherever in a line they stand.
        let name = printable(self.problem.name.as_deref().unwrap_or("problem"))
            .replace("EOF", "eof")
            .replace("_SECTION", "_section");
        format!(
            "NAME : {name}\nTYPE : {kind}\nDIMENSION : {}\n{}\n{}\nDEPOT_SECTION\n{}-1\nEOF\n",
            self.nodes.len(),
            self.keys.join("\n"),
            self.sections.join("\n"),
            (1..=depots).map(|node| format!("{node}\n")).collect::<String>()
        )
    }
}
