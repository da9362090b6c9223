//! The plan as one page that needs no network. It is whole without its script, which mail
//! previews do not run; the script adds zooming and picking a truck.

mod chart;
mod load_sheet;
mod map;
mod overview;
mod timeline;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::sheet::{Day, days};
use super::summary::{Totals, remarks};
use crate::plan::Plan;
use crate::problem::{Place, Problem};
use crate::text::{Units, printable};

const STYLE: &str = concat!(
    include_str!("page.css"),
    include_str!("overview.css"),
    include_str!("map.css"),
    include_str!("timeline.css"),
    include_str!("narrow.css"),
    include_str!("load_sheet.css"),
    include_str!("print.css")
);
const SCRIPT: &str = concat!(
    include_str!("helpers.js"),
    include_str!("labels.js"),
    include_str!("map.js"),
    include_str!("page.js")
);
/// A second guard, after escaping: whatever a name holds, the page can fetch nothing.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// The `colour-N` classes, and the dashes that tell routes of one colour apart.
const COLOURS: usize = 7;
const DASHES: [&str; 4] = ["none", "9 6", "1 6", "12 6 1 6"];

struct Page<'a> {
    problem: &'a Problem,
    plan: &'a Plan,
    days: Vec<Day<'a>>,
    totals: Totals,
    units: Units,
    /// `None` without positions.
    projection: Option<map::Projection>,
}

pub(super) fn render(problem: &Problem, plan: &Plan) -> String {
    let days = days(problem, plan);
    let totals = Totals::new(problem, plan, &days);
    let page = Page {
        problem,
        plan,
        days,
        totals,
        units: Units::of(problem),
        projection: map::Projection::of(problem),
    };
    let document = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                link rel="icon" href="data:,";
                title { (page.title()) }
                style { (PreEscaped(STYLE)) }
            }
            body.crowded[page.is_crowded()] {
                (page.body())
                script type="module" { (PreEscaped(SCRIPT)) }
            }
        }
    };
    document.into_string() + "\n"
}

impl Page<'_> {
    fn title(&self) -> String {
        printable(self.problem.name.as_deref().unwrap_or("Delivery plan"))
    }

    /// Whether there is too much to name on the map, or to tell apart by dashes.
    fn is_crowded(&self) -> bool {
        self.days.len() > 14 || self.totals.served > 300
    }

    fn body(&self) -> Markup {
        html! {
            (self.masthead())
            main {
                div #overview {
                    (self.figures())
                    (self.unserved())
                    (self.changes())
                    @if !(self.days.is_empty() && self.plan.unserved.is_empty()) {
                        div.routes { (self.map()) (self.fleet()) }
                    }
                    div.remarks {
                        @for remark in remarks(self.problem, self.plan, self.units) { p { (remark) } }
                    }
                    (self.timeline())
                }
                (self.load_sheets())
                (self.chart())
            }
            footer.screen-only { "Planned with tankroute " (env!("CARGO_PKG_VERSION")) }
            div #picked .screen-only role="status" hidden {
                b {}
                a href="#sheets" { "Sheets" }
                button type="button" data-print { "Print" }
                button #show-all type="button" { "All trucks" }
            }
        }
    }
}

/// The class that sets `--colour` for the route with this index.
fn colour(route: usize) -> String {
    format!("colour-{}", route % COLOURS)
}

/// Neighbours in the list differ in dashes too, so that colour alone never tells them apart.
fn dashes(route: usize) -> &'static str {
    DASHES[route % DASHES.len()]
}

/// A sample of the route's line on the map.
fn swatch(route: usize) -> Markup {
    html! {
        svg.swatch viewBox="0 0 34 8" aria-hidden="true" {
            path d="M2 4H32" stroke-dasharray=(dashes(route)) {}
        }
    }
}

/// The name, with the id beside it; or the id alone.
fn place_name(place: &Place) -> Markup {
    html! {
        @if let Some(name) = &place.name {
            bdi.name { (printable(name)) } " " bdi.id { (printable(&place.id)) }
        } @else {
            bdi.name.id { (printable(&place.id)) }
        }
    }
}
