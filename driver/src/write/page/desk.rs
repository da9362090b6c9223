//! The parts of the dispatch page that show a day. Its script puts them in place, and makes them answer.

use maud::{Markup, html};

use super::lanes::Lanes;
use super::marks::colour;
use super::{Page, place_name};
use crate::day::report::Closing;
use crate::plan::{Plan, Reason, Unserved};
use crate::problem::Problem;
use crate::roads::Courses;
use crate::text::{counted, printable};
use crate::write::closing::{Tables, tables};
use crate::write::grid::Column;

/// The styles that it shares with the printed page.
pub(crate) const STYLE: &str = concat!(
    include_str!("page.css"),
    include_str!("overview.css"),
    include_str!("map.css"),
    include_str!("routes.css"),
    include_str!("timeline.css"),
    include_str!("tanks.css"),
);
/// The printed page's map, as a module.
pub(crate) const MAP_SCRIPT: &str = concat!(
    include_str!("helpers.js"),
    include_str!("labels.js"),
    include_str!("map.js"),
    "export { RouteMap };\n"
);

/// Whether something holds of a trip, which is given by the indices of its route and of itself.
pub(crate) type Trips<'a> = &'a dyn Fn(usize, usize) -> bool;

/// The totals, the timeline, the map, what is unplanned and what has changed.
pub(crate) fn day(problem: &Problem, plan: &Plan, broken: &[String], is_unprinted: Trips) -> String {
    let mut page = Page::new(problem, plan, Courses::of(problem, plan));
    let lanes = Lanes::new(&page, broken, is_unprinted);
    let (looks, timeline) = (lanes.looks(), lanes.draw());
    page.looks = looks;
    let parts = html! {
        div #figures data-crowded[page.is_crowded()] { (page.figures()) }
        (timeline)
        div #drawing { (page.map()) }
        div #lists { (page.changes()) (page.shortages()) (page.unplanned()) }
    };
    parts.into_string()
}

/// A page of nothing but some load sheets, which offers to print itself.
pub(crate) fn sheets(problem: &Problem, plan: &Plan, is_wanted: Trips) -> String {
    const SCRIPT: &str = concat!(include_str!("helpers.js"), include_str!("print.js"), "print();\n");
    let page = Page::new(problem, plan, None);
    let body = html! {
        div.screen-only { (page.masthead()) }
        main { section #sheets .alone {
            @for (index, day) in page.days.iter().enumerate() {
                @for sheet in day.sheets.iter().filter(|sheet| is_wanted(index, sheet.number - 1)) {
                    div class={"day " (colour(index))} { (page.load_sheet(index, day, sheet)) }
                }
            }
        } }
    };
    page.document(body, SCRIPT)
}

pub(crate) fn closing(closing: &Closing) -> String {
    let Tables { tables, conclusion } = tables(closing);
    let is_figure = |column: &Column| matches!(column, Column::Right(_));
    let report = html! {
        p.conclusion { (conclusion) }
        @for (title, columns, rows) in &tables {
            h3 { (title) }
            table {
                thead { tr { @for column in columns {
                    th.figure[is_figure(column)] { @if let Column::Left(name) | Column::Right(name) = column { (name) } }
                } } }
                tbody { @for row in rows { tr {
                    @for (cell, column) in row.iter().zip(columns) { td.figure[is_figure(column)] { (printable(cell)) } }
                } } }
            }
        }
    };
    report.into_string()
}

impl Page<'_> {
    fn unplanned(&self) -> Markup {
        let mut orders: Vec<&Unserved> = self.plan.unserved.iter().collect();
        orders.sort_by_key(|it| self.problem.places[it.station].can_wait());
        html! {
            section #unplanned .card.left-out.empty[orders.is_empty()] {
                h2 { "Unplanned" small { @if orders.is_empty() { "None. Drop a stop here to leave it out." } @else { (counted(orders.len(), "order")) } } }
                ul { @for order in orders {
                    @let station = &self.problem.places[order.station];
                    li data-at=[self.spot(station)] {
                        button.order.can-wait[station.can_wait()].held[order.reason == Reason::LeftOut] type="button"
                            data-station=(station.id) data-facts=(self.facts(station, None)) data-detail=(printable(&order.detail)) {
                            span { (place_name(station)) } span.reason { (order.reason.in_words()) }
                            small { (self.order(station)) }
                        }
                    }
                } }
            }
        }
    }
}
