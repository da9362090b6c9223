//! The plan as a table for a person. What matters most comes last, where a terminal leaves it in sight.

use super::grid::Column::{Left, Right};
use super::grid::grid;
use super::sheet::{Day, Sheet, days, depot_name};
use super::summary::{Totals, effort, remarks};
use crate::plan::{Change, Plan, Stop};
use crate::problem::{Problem, place_label};
use crate::text::{Units, brief, clock, counted, figure, number, percent, printable, titled};

pub(super) fn render(problem: &Problem, plan: &Plan) -> String {
    let table = Table { problem, units: Units::of(problem) };
    let days = days(problem, plan);
    let mut blocks: Vec<_> = problem.name.iter().map(|name| line(name)).collect();
    blocks.extend(days.iter().map(|day| table.day(day)));
    blocks.push(table.totals(plan, &days));
    blocks.push(table.unserved(plan));
    blocks.extend(plan.changes.as_deref().map(|changes| table.changes(changes)));
    blocks.push(remarks(problem, plan, table.units).iter().map(|remark| line(remark)).collect());
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}

fn line(text: &str) -> String {
    printable(text) + "\n"
}

struct Table<'a> {
    problem: &'a Problem,
    units: Units,
}

impl Table<'_> {
    fn day(&self, day: &Day) -> String {
        let mut facts = vec![
            counted(day.sheets.len(), "trip"),
            counted(day.route.stops().count(), "stop"),
            self.units.named_distance(day.route.distance),
        ];
        facts.extend(self.units.timed.then(|| day.hours()));
        let mut text = line(&format!("{}: {}", titled("Truck", &day.label), facts.join(", ")));
        text.extend(day.overtime().map(|note| line(&format!("  {note}"))));
        // With one compartment and one product, a load plan would only repeat the stops.
        let plain = day.truck.compartments.len() == 1 && self.problem.products.len() == 1;
        for sheet in &day.sheets {
            if sheet.number > 1 {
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
        facts.extend(sheet.weight_kg.map(|kg| format!("{} kg", number(kg, 0))));
        facts.push(self.units.named_distance(sheet.distance()));
        let under_way = if sheet.under_way { " (under way)" } else { "" };
        line(&format!("  Trip {}{under_way}: {}", sheet.number, facts.join(", ")))
    }

    fn stops(&self, sheet: &Sheet, plain: bool) -> String {
        let (units, none) = (self.units, String::new);
        let passage = |time, what: String, leg| [none(), clock(time), what, none(), leg, none(), none()];
        let depot = depot_name(self.problem);
        let mut rows = Vec::new();
        if sheet.loading_start < sheet.trip.departure {
            rows.push(passage(sheet.loading_start, "load".to_owned(), none()));
        }
        if units.timed || sheet.under_way {
            rows.push(passage(sheet.trip.departure, format!("leave {}", sheet.origin_name), none()));
        }
        for (index, call) in sheet.calls.iter().enumerate() {
            rows.push([
                (index + 1).to_string(),
                clock(call.stop.arrival),
                place_label(call.station),
                call.window().into_iter().chain(call.wait()).collect::<Vec<_>>().join(", "),
                units.bare_distance(call.leg),
                figure(call.stop.quantity()),
                self.draws(call.stop),
            ]);
        }
        rows.push(passage(
            sheet.trip.return_time,
            format!("back at {depot}"),
            units.bare_distance(sheet.way_home),
        ));
        let columns = [
            Right("Stop"),
            Left("Time").only_if(units.timed),
            Left("Station"),
            Left("Window"),
            Right(units.distance_heading()),
            Right(units.quantity_heading()),
            Left("Drops [compartment]").only_if(!plain),
        ];
        grid(4, columns, &rows)
    }

    /// `diesel 8,000 [1] + 2,000 [3], petrol 6,000 [2]`.
    fn draws(&self, stop: &Stop) -> String {
        let mut drops = stop.drops.clone();
        drops.sort_by_key(|drop| (drop.product, drop.compartment));
        let products = drops.chunk_by(|drop, next| drop.product == next.product).map(|drops| {
            let parts =
                drops.iter().map(|drop| format!("{} [{}]", figure(drop.quantity), drop.compartment + 1));
            format!(
                "{} {}",
                self.problem.products[drops[0].product].id,
                parts.collect::<Vec<_>>().join(" + ")
            )
        });
        products.collect::<Vec<_>>().join(", ")
    }

    fn load_plan(&self, sheet: &Sheet) -> String {
        let rows = sheet.holds.iter().enumerate().map(|(index, hold)| {
            [
                format!("[{}]", index + 1),
                hold.content.map_or("empty", |content| &self.problem.products[content.product].id).to_owned(),
                hold.content.map(|content| figure(content.quantity)).unwrap_or_default(),
                figure(hold.capacity),
                hold.content.map(|_| percent(hold.fill())).unwrap_or_default(),
                hold.purpose(),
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

    fn totals(&self, plan: &Plan, days: &[Day]) -> String {
        let totals = Totals::new(self.problem, plan, days);
        let mut delivered = self.units.quantity(totals.delivered);
        if self.problem.products.len() > 1 && !totals.by_product.is_empty() {
            let parts = (totals.by_product.iter()).map(|&(product, quantity)| {
                format!("{} {}", self.problem.products[product].id, figure(quantity))
            });
            delivered += &format!(" ({})", parts.collect::<Vec<_>>().join(", "));
        }
        let mut trucks = format!("{}, making {}", figure(days.len() as f64), counted(totals.trips, "trip"));
        if totals.trips > 0 {
            trucks += &format!(", {} full", percent(totals.fill));
        }
        let mut rows = vec![
            ("Stations", format!("{} of {} served", figure(totals.served as f64), figure(totals.due as f64))),
            ("Trucks", trucks),
            ("Delivered", delivered),
            ("Distance", self.units.distance(plan.distance)),
            ("Cost", brief(plan.cost)),
        ];
        if let Some((start, end)) = totals.hours.filter(|_| self.units.timed) {
            rows.push(("Hours", format!("{} to {}", clock(start), clock(end))));
        }
        rows.extend(plan.search.as_ref().map(|search| ("Search", effort(search))));
        let rows: Vec<_> = rows.into_iter().map(|(name, value)| [name.to_owned(), value]).collect();
        line("Totals") + &grid(2, [Left(""); 2], &rows)
    }

    fn unserved(&self, plan: &Plan) -> String {
        if plan.unserved.is_empty() {
            return String::new();
        }
        let rows = plan.unserved.iter().map(|each| {
            [
                place_label(&self.problem.places[each.station]),
                each.reason.in_words().into(),
                each.detail.clone(),
            ]
        });
        line(&format!("Unserved: {}", counted(plan.unserved.len(), "station")))
            + &grid(2, [Left(""); 3], &rows.collect::<Vec<_>>())
    }

    fn changes(&self, changes: &[Change]) -> String {
        if changes.is_empty() {
            return line("Changes: none, every station stays with its truck");
        }
        let rows = changes.iter().map(|each| {
            [place_label(&self.problem.places[each.station]), each.before.in_words(), each.after.in_words()]
        });
        line(&format!("Changes: {}", counted(changes.len(), "station")))
            + &grid(2, [Left("Station"), Left("Was"), Left("Now")], &rows.collect::<Vec<_>>())
    }
}
