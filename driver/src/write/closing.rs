//! The report at the end of a day, and the orders that are carried over.

use serde_json::{Value, json};

use super::csv::{amount, inert, table};
use super::grid::Column::{Left, Right};
use super::grid::{Column, grid};
use super::json::{quantity, terminal_safe, without_nulls};
use crate::day::names::own_name;
use crate::day::report::{Closing, Tally, TruckTally};
use crate::error::Result;
use crate::problem::{Content, OrderLine, Problem, place_label};
use crate::text::{Units, counted, printable};

/// One tank of a station.
struct Row<'a> {
    station: usize,
    product: &'a str,
    tank: Option<&'a str>,
    tally: Tally,
    due: Option<&'a OrderLine>,
    status: &'static str,
}

fn rows(closing: &Closing) -> impl Iterator<Item = Row<'_>> {
    closing.tanks.iter().map(|(&(station, product, ref tank), &tally)| {
        let due =
            closing.problem.places[station].order.iter().find(|it| (it.product, &it.tank) == (product, tank));
        let status = match due {
            Some(_) if closing.unreported.contains(&station) => "not reported",
            Some(_) if tally.delivered > 0.0 => "part delivered",
            Some(_) => "not delivered",
            None if closing.cancelled.contains(&station) => "cancelled",
            None if tally.delivered > 0.0 => "delivered",
            None => "no longer ordered",
        };
        Row {
            station,
            product: &closing.problem.products[product].id,
            tank: tank.as_deref(),
            tally,
            due,
            status,
        }
    })
}

pub(super) fn contents_in_words(problem: &Problem, contents: &[Content]) -> String {
    let content = |it: &Content| {
        format!("{} of {}", Units::of(problem).quantity(it.quantity), problem.products[it.product].id)
    };
    contents.iter().map(content).collect::<Vec<_>>().join(", ")
}

fn total(closing: &Closing) -> Tally {
    closing.tanks.values().fold(Tally::default(), |sum, it| Tally {
        planned: sum.planned + it.planned,
        delivered: sum.delivered + it.delivered,
    })
}

/// A title, the columns and the rows.
type Table = (&'static str, [Column<'static>; 6], Vec<[String; 6]>);

/// What a person reads of the report.
pub(super) struct Tables {
    pub tables: [Table; 2],
    pub conclusion: String,
}

pub(crate) fn text(closing: &Closing) -> String {
    let (problem, Tables { tables, conclusion }) = (&closing.problem, tables(closing));
    let title: String = problem.name.iter().chain(&problem.date).map(|it| printable(it) + "\n").collect();
    let tables = tables.map(|(name, columns, rows)| format!("{name}\n{}\n", grid(2, columns, &rows)));
    format!("{title}{}{conclusion}\n", tables.concat())
}

pub(super) fn tables(closing: &Closing) -> Tables {
    let (problem, units) = (&closing.problem, Units::of(&closing.problem));
    let figures = |tally: Tally| [tally.planned, tally.delivered].map(|it| units.bare_quantity(it));
    let truck = |(name, it): (&_, &TruckTally)| {
        let [planned, delivered] = figures(it.tally);
        [
            own_name(problem, &format!("{name}")).to_owned(),
            it.stops[0].to_string(),
            it.stops[1].to_string(),
            planned,
            delivered,
            contents_in_words(problem, &it.left_on_board),
        ]
    };
    let station = |row: Row| {
        let ([planned, delivered], tank) =
            (figures(row.tally), row.tank.map(|it| format!(", tank {it}")).unwrap_or_default());
        let due = row.due.map(|it| if it.min < it.max { format!("{} to ", units.bare_quantity(it.min)) } else { String::new() } + &units.bare_quantity(it.max));
        [
            place_label(&problem.places[row.station]),
            format!("{}{tank}", row.product),
            planned,
            delivered,
            due.unwrap_or_default(),
            row.status.into(),
        ]
    };
    let trucks = [
        Left("Truck"),
        Right("Stops planned"),
        Right("made"),
        Right("Planned"),
        Right("Delivered"),
        Left("Left on board"),
    ];
    let stations = [
        Left("Station"),
        Left("Product"),
        Right("Planned"),
        Right("Delivered"),
        Right("Still due"),
        Left("Status"),
    ];
    let Tally { planned, delivered } = total(closing);
    Tables {
        tables: [
            ("By truck", trucks, closing.trucks.iter().map(truck).collect()),
            ("By station", stations, rows(closing).map(station).collect()),
        ],
        conclusion: format!(
            "Delivered {} of the {} that were planned in the morning. Still due: {}.",
            units.quantity(delivered),
            units.quantity(planned),
            counted(problem.due().count(), "station"),
        ),
    }
}

pub(crate) fn as_json(closing: &Closing) -> String {
    let problem = &closing.problem;
    let content =
        |it: &Content| json!({"product": problem.products[it.product].id, "quantity": quantity(it.quantity)});
    let truck = |(name, it): (&_, &TruckTally)| {
        json!({
            "truck": format!("{name}"),
            "stops_planned": it.stops[0],
            "stops_made": it.stops[1],
            "planned": quantity(it.tally.planned),
            "delivered": quantity(it.tally.delivered),
            "left_on_board": it.left_on_board.iter().map(content).collect::<Value>(),
        })
    };
    let station = |row: Row| {
        without_nulls(json!({
            "station": problem.places[row.station].id,
            "product": row.product,
            "tank": row.tank,
            "planned": quantity(row.tally.planned),
            "delivered": quantity(row.tally.delivered),
            "due": row.due.map(|it| json!({"min": quantity(it.min), "max": quantity(it.max)})),
            "status": row.status.replace(' ', "_"),
        }))
    };
    let Tally { planned, delivered } = total(closing);
    let (trucks, stations): (Value, Value) =
        (closing.trucks.iter().map(truck).collect(), rows(closing).map(station).collect());
    let report = json!({"version": 1, "planned": quantity(planned), "delivered": quantity(delivered), "trucks": trucks, "stations": stations});
    terminal_safe(&format!("{report:#}\n"))
}

/// A row for each tank, and then one for each truck.
pub(crate) fn as_csv(closing: &Closing) -> Result<String> {
    let (problem, units) = (&closing.problem, Units::of(&closing.problem));
    let (figure, none) = (|it: f64| amount(units, it).to_string(), String::new);
    let station = |row: Row| {
        let place = &problem.places[row.station];
        let texts = ["", &place.id, place.name.as_deref().unwrap_or(""), row.product, row.tank.unwrap_or("")]
            .map(inert);
        let figures = [
            figure(row.tally.planned),
            figure(row.tally.delivered),
            row.due.map_or_else(none, |it| figure(it.min)),
            none(),
        ];
        [&texts[..], &figures, &[row.status.into()]].concat()
    };
    let truck = |(name, it): (&_, &TruckTally)| {
        let left = it.left_on_board.iter().fold(0.0, |sum, held| sum + held.quantity);
        let figures = [figure(it.tally.planned), figure(it.tally.delivered), none(), figure(left), none()];
        [&[inert(&format!("{name}")), none(), none(), none(), none()][..], &figures].concat()
    };
    let headings = [
        "truck",
        "station",
        "name",
        "product",
        "tank",
        "planned",
        "delivered",
        "due",
        "left_on_board",
        "status",
    ];
    let in_gallons = |(index, it): (usize, &str)| {
        if units.us && (5..9).contains(&index) { format!("{it}_gallons") } else { it.into() }
    };
    table(
        headings.into_iter().enumerate().map(in_gallons),
        rows(closing).map(station).chain(closing.trucks.iter().map(truck)),
    )
}
