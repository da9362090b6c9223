//! The plan as a table for a person. What matters most comes last, where a terminal leaves it in sight.

use super::grid::Column::{Left, Right};
use super::grid::grid;
use super::sheet::{Call, Day, Passage, Sheet, Step, days};
use super::summary::{Totals, effort, remarks};
use super::tanks::{by_station, shortages};
use crate::plan::{Change, Done, Outlook, Plan, SoFar, Stop, Unserved};
use crate::problem::{Problem, place_label};
use crate::text::{Units, brief, clock, counted, figure, one_line, percent, printable, titled};

pub(super) fn render(problem: &Problem, plan: &Plan) -> String {
    let table = Table { problem, units: Units::of(problem) };
    let mut text = String::new();
    let mut add = |block: String| {
        text.extend((!text.is_empty() && !block.is_empty()).then_some('\n'));
        text += &block;
    };
    let title: Vec<_> = problem.name.iter().chain(&problem.date).map(String::as_str).collect();
    if !title.is_empty() {
        add(line(&title.join(", ")));
    }
    let outlooks = plan.outlooks(problem);
    add(table.tanks(&outlooks));
    plan.so_far.iter().for_each(|so_far| add(table.done(so_far)));
    days(problem, plan).for_each(|day| add(table.day(&day)));
    add(table.totals(plan));
    add(table.unserved("Can wait", plan.waiting(problem)));
    add(table.unserved("Unserved", plan.missed(problem)));
    let short = shortages(problem, &outlooks);
    if !short.is_empty() {
        add(line(&format!("Will run dry: {}", counted(short.len(), "tank")))
            + &grid(2, [Left(""); 3], &short));
    }
    plan.changes.iter().for_each(|changes| add(table.changes(changes)));
    add(remarks(problem, plan, table.units).iter().map(|remark| line(remark)).collect());
    text
}

fn line(text: &str) -> String {
    printable(text) + "\n"
}

struct Table<'a> {
    problem: &'a Problem,
    units: Units,
}

impl Table<'_> {
    fn tanks(&self, outlooks: &[Outlook]) -> String {
        let (problem, litres) = (self.problem, |it: f64| self.units.bare_quantity(it.round()));
        let row = |(index, it): (usize, &Outlook)| {
            [
                if index == 0 { place_label(&problem.places[it.station]) } else { String::new() },
                it.tank.name.clone().unwrap_or_default(),
                problem.products[it.tank.product].id.clone(),
                litres(it.tank.level),
                percent(it.tank.level / it.tank.capacity),
                litres(it.day_sales()),
                it.dry_in_words(problem),
                it.verdict_in_words().into(),
                if it.drops.is_empty() { String::new() } else { litres(it.delivered()) },
            ]
        };
        let rows: Vec<_> =
            by_station(outlooks).into_iter().flat_map(|tanks| tanks.iter().enumerate().map(row)).collect();
        let columns = [
            Left("Station"),
            Left("Tank"),
            Left("Product"),
            Right("Level"),
            Right("Full"),
            Right("Sells a day"),
            Left("Would run dry"),
            Left("Today"),
            Right("Gets"),
        ];
        if rows.is_empty() { String::new() } else { line("Tanks") + &grid(2, columns, &rows) }
    }

    fn day(&self, day: &Day) -> String {
        let mut facts = vec![
            counted(day.sheets.len(), "trip"),
            counted(day.route.stops().count(), "stop"),
            self.units.named_distance(day.route.distance),
        ];
        facts.extend(self.units.timed.then(|| day.hours()));
        facts.extend(day.counted_hours());
        let driver = day.truck.driver.as_ref().map(|driver| format!(" ({driver})")).unwrap_or_default();
        let mut text = line(&format!("{}{driver}: {}", titled("Truck", &day.label), facts.join(", ")));
        let notes = [day.truck.notes.as_deref().map(one_line), day.standing(), day.late_home()];
        text.extend(notes.into_iter().flatten().map(|note| line(&format!("  {note}"))));
        // With one compartment and one product, a load plan would only repeat the stops.
        let plain = day.truck.compartments.len() == 1 && self.problem.products.len() == 1;
        for (index, sheet) in day.sheets.iter().enumerate() {
            if index > 0 {
                text.push('\n');
            }
            text += &self.heading(sheet);
            text += &self.stops(sheet, plain);
            if !plain || sheet.under_way {
                text += &format!("\n{}", self.load_plan(sheet));
            }
        }
        text
    }

    fn heading(&self, sheet: &Sheet) -> String {
        let delivered = self.units.quantity(sheet.delivered());
        let mut facts = vec![format!("delivers {delivered}"), format!("{} full", percent(sheet.fill))];
        facts.extend(sheet.weight_kg.map(|kg| self.units.weight(kg.round())));
        facts.push(self.units.named_distance(sheet.distance()));
        let under_way = if sheet.under_way { " (under way)" } else { "" };
        line(&format!("  Trip {}{under_way}: {}", sheet.number, facts.join(", ")))
    }

    fn stops(&self, sheet: &Sheet, plain: bool) -> String {
        let (units, none) = (self.units, String::new);
        // Without times, it goes without saying that a truck leaves the only depot.
        let tells = |passage: &Passage| {
            units.timed || sheet.under_way || self.problem.depots.len() > 1 || passage.leg.is_some()
        };
        let rows = sheet.steps().into_iter().filter_map(|step| match step {
            Step::Call(number, call) => Some(self.call(number, call)),
            Step::Passage(passage) => tells(&passage).then(|| {
                let leg = passage.leg.map(|leg| units.bare_distance(leg)).unwrap_or_default();
                [none(), clock(passage.time), passage.what, none(), leg, none(), none()]
            }),
        });
        let has_tanks = sheet.trip.stops.iter().flat_map(|stop| &stop.drops).any(|drop| drop.tank.is_some());
        let columns = [
            Right("Stop"),
            Left("Time").only_if(units.timed),
            Left("Station"),
            Left("Window"),
            Right(units.distance_heading()),
            Right(units.quantity_heading()),
            Left("Drops [compartment]").only_if(!plain || has_tanks),
        ];
        grid(4, columns, &rows.collect::<Vec<_>>())
    }

    fn call(&self, number: usize, call: &Call) -> [String; 7] {
        let visit = call.which_visit().map(|visit| format!(", visit {visit}")).unwrap_or_default();
        [
            number.to_string(),
            clock(call.stop.arrival),
            place_label(call.station) + &visit,
            call.windows().into_iter().chain(call.waiting()).collect::<Vec<_>>().join(", "),
            self.units.bare_distance(call.leg),
            self.units.bare_quantity(call.stop.quantity()),
            self.draws(call.stop),
        ]
    }

    /// `diesel 8,000 [1] + 2,000 [3], petrol 6,000 [2] into tank 4`.
    fn draws(&self, stop: &Stop) -> String {
        let mut drops: Vec<_> = stop.drops.iter().collect();
        drops.sort_by_key(|drop| (drop.product, &drop.tank, drop.compartment));
        let lines = drops.chunk_by(|drop, next| (drop.product, &drop.tank) == (next.product, &next.tank));
        let lines = lines.map(|drops| {
            let parts = (drops.iter()).map(|drop| {
                format!("{} [{}]", self.units.bare_quantity(drop.quantity), drop.compartment + 1)
            });
            let tank = drops[0].tank.as_ref().map(|tank| format!(" into {}", titled("tank", tank)));
            let product = &self.problem.products[drops[0].product].id;
            format!("{product} {}{}", parts.collect::<Vec<_>>().join(" + "), tank.unwrap_or_default())
        });
        lines.collect::<Vec<_>>().join(", ")
    }

    fn load_plan(&self, sheet: &Sheet) -> String {
        let rows = sheet.holds.iter().enumerate().map(|(index, hold)| {
            [
                format!("[{}]", index + 1),
                hold.content.map_or("empty", |content| &self.problem.products[content.product].id).to_owned(),
                hold.content.map(|content| self.units.bare_quantity(content.quantity)).unwrap_or_default(),
                self.units.bare_quantity(hold.capacity),
                hold.content.map(|_| percent(hold.fill())).unwrap_or_default(),
                hold.purpose(self.units),
            ]
        });
        let columns = [
            Right(if sheet.under_way { "On board" } else { "Load" }),
            Left("Product"),
            Right(self.units.quantity_heading()),
            Right("Capacity"),
            Right("Fill"),
            Left("For"),
        ];
        grid(4, columns, &rows.collect::<Vec<_>>())
    }

    fn totals(&self, plan: &Plan) -> String {
        let totals = Totals::new(self.problem, plan);
        let mut delivered = self.units.quantity(totals.delivered);
        if self.problem.products.len() > 1 && !totals.by_product.is_empty() {
            let parts = (totals.by_product.iter()).map(|&(product, quantity)| {
                format!("{} {}", self.problem.products[product].id, self.units.bare_quantity(quantity))
            });
            delivered += &format!(" ({})", parts.collect::<Vec<_>>().join(", "));
        }
        let mut trucks =
            format!("{}, making {}", figure(plan.routes.len() as f64), counted(totals.trips, "trip"));
        if totals.trips > 0 {
            trucks += &format!(", {} full", percent(totals.fill));
        }
        let [served, due] = [totals.served, totals.due].map(|count| figure(count as f64));
        let mut rows = vec![
            ("Stations", format!("{served} of {due} served{}", totals.stations_remark())),
            ("Trucks", trucks),
            ("Delivered", delivered),
            ("Distance", self.units.distance(plan.distance)),
            ("Cost", brief(plan.cost)),
        ];
        let parts = totals.cost_parts().into_iter().map(|(name, cost)| format!("{name} {}", brief(cost)));
        rows.extend(parts.reduce(|all, next| format!("{all} + {next}")).map(|parts| ("  made of", parts)));
        for (index, allocation) in totals.allocations.iter().enumerate() {
            rows.push((
                if index == 0 { "Allocations" } else { "" },
                allocation.in_words(self.problem, self.units),
            ));
        }
        if let Some((start, end)) = totals.hours.filter(|_| self.units.timed) {
            rows.push(("Hours", format!("{} to {}", clock(start), clock(end))));
        }
        rows.extend(plan.search.as_ref().map(|search| ("Search", effort(search))));
        let reading = &self.problem.reading;
        rows.extend((!reading.left_out.is_empty()).then(|| ("Left out", reading.left_out.join(", "))));
        if !reading.warnings.is_empty() {
            rows.push((
                "Input",
                format!("{}, given before the search", counted(reading.warnings.len(), "warning")),
            ));
        }
        let rows: Vec<_> = rows.into_iter().map(|(name, value)| [name.to_owned(), value]).collect();
        line("Totals") + &grid(2, [Left(""); 2], &rows)
    }

    fn done(&self, so_far: &SoFar) -> String {
        if so_far.done.is_empty() {
            return String::new();
        }
        let row = |it: &Done| {
            [
                it.truck.clone(),
                clock(it.arrival),
                place_label(&self.problem.places[it.station]),
                it.in_words(self.problem),
            ]
        };
        let rows: Vec<_> = so_far.done.iter().map(row).collect();
        line(&format!("Done by {}: {}", clock(so_far.now), counted(rows.len(), "stop")))
            + &grid(
                2,
                [
                    Left("Truck"),
                    Left("Planned for").only_if(self.units.timed),
                    Left("Station"),
                    Left("Delivered"),
                ],
                &rows,
            )
    }

    fn unserved<'u>(&self, title: &str, stations: impl Iterator<Item = &'u Unserved>) -> String {
        let row = |each: &Unserved| {
            [
                place_label(&self.problem.places[each.station]),
                each.reason.in_words().into(),
                each.detail.clone(),
            ]
        };
        let rows: Vec<_> = stations.map(row).collect();
        if rows.is_empty() {
            return String::new();
        }
        line(&format!("{title}: {}", counted(rows.len(), "station"))) + &grid(2, [Left(""); 3], &rows)
    }

    fn changes(&self, changes: &[Change]) -> String {
        if changes.is_empty() {
            return line("Changes: none, every station stays with its truck and its order");
        }
        let rows = changes.iter().map(|each| {
            [place_label(&self.problem.places[each.station]), each.before.in_words(), each.outcome()]
        });
        line(&format!("Changes: {}", counted(changes.len(), "station")))
            + &grid(2, [Left("Station"), Left("Was"), Left("Now")], &rows.collect::<Vec<_>>())
    }
}
