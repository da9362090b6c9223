//! The plan as one page that needs no network. It is whole without its script, which mail
//! previews do not run; the script adds zooming and picking a truck.

mod backdrop;
mod chart;
#[cfg(feature = "command")]
pub(crate) mod desk;
mod fuels;
#[cfg(feature = "command")]
mod lanes;
mod load_sheet;
mod map;
mod marks;
mod overview;
mod paint;
mod stops;
mod tanks;
mod timeline;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::sheet::{Day, days};
use super::summary::{Totals, remarks};
use crate::plan::{Outlook, Plan};
use crate::problem::{Place, Problem};
use crate::roads::Courses;
use crate::text::{Units, printable};

const STYLE: &str = concat!(
    include_str!("page.css"),
    include_str!("overview.css"),
    include_str!("map.css"),
    include_str!("routes.css"),
    include_str!("timeline.css"),
    include_str!("tanks.css"),
    include_str!("narrow.css"),
    include_str!("load_sheet.css"),
    include_str!("tanker.css"),
    include_str!("print.css")
);
const SCRIPT: &str = concat!(
    include_str!("helpers.js"),
    include_str!("labels.js"),
    include_str!("map.js"),
    include_str!("print.js"),
    include_str!("page.js")
);
/// A second guard, after escaping: whatever a name holds, the page can fetch nothing.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

struct Page<'a> {
    problem: &'a Problem,
    plan: &'a Plan,
    days: Vec<Day<'a>>,
    /// For each of those, the number that chooses its colour and its dashes.
    looks: Vec<usize>,
    totals: Totals,
    outlooks: Vec<Outlook<'a>>,
    units: Units,
    /// `None` without positions.
    projection: Option<map::Projection>,
    /// `None` without real roads.
    courses: Option<Courses>,
}

pub(super) fn render(problem: &Problem, plan: &Plan) -> String {
    let page = Page::new(problem, plan, Courses::of(problem, plan));
    page.document(page.body(), SCRIPT)
}

impl<'a> Page<'a> {
    fn new(problem: &'a Problem, plan: &'a Plan, courses: Option<Courses>) -> Self {
        let (days, extent) =
            (Vec::from_iter(days(problem, plan)), courses.as_ref().map(|it| it.extent(problem, plan)));
        Self {
            problem,
            plan,
            totals: Totals::new(problem, plan),
            looks: (0..days.len()).collect(),
            days,
            outlooks: plan.outlooks(problem),
            units: Units::of(problem),
            projection: map::Projection::of(problem, extent.unwrap_or_default()),
            courses,
        }
    }

    fn document(&self, body: Markup, script: &str) -> String {
        let document = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta http-equiv="Content-Security-Policy" content=(POLICY);
                    link rel="icon" href="data:,";
                    title { (self.title()) }
                    style { (PreEscaped(STYLE)) (product_styles(self.problem)) }
                }
                body.crowded[self.is_crowded()] {
                    (body)
                    script type="module" { (PreEscaped(script)) }
                }
            }
        };
        document.into_string() + "\n"
    }

    fn title(&self) -> String {
        printable(self.problem.name.as_deref().unwrap_or("Delivery plan"))
    }

    fn body(&self) -> Markup {
        html! {
            (self.masthead())
            main {
                div #overview {
                    (self.figures())
                    (self.warnings())
                    (self.shortages())
                    (self.unserved())
                    (self.changes())
                    (self.done())
                    @if !(self.days.is_empty() && self.plan.unserved.is_empty()) {
                        div.routes { (self.map()) (self.fleet()) }
                    }
                    div.remarks {
                        @for remark in remarks(self.problem, self.plan, self.units) { p { (remark) } }
                    }
                    (self.timeline())
                    (self.tanks())
                }
                (self.load_sheets())
                (self.chart())
            }
            footer.screen-only { "Planned with tankroute " (env!("CARGO_PKG_VERSION")) }
            div #picked .screen-only role="status" hidden {
                button type="button" data-step="-1" aria-label="Previous truck" { "‹" }
                b {}
                button type="button" data-step="1" aria-label="Next truck" { "›" }
                a href="#sheets" { "Sheets" }
                button type="button" data-print { "Print" }
                button #show-all type="button" aria-label="All trucks" { "All" }
            }
        }
    }
}

/// A class for each product, which [`liquid`] names.
fn product_styles(problem: &Problem) -> String {
    let paints = paint::paints(problem.products.iter().map(|product| product.id.as_str()));
    let style = |(index, paint): (usize, paint::Paint)| {
        let (colour, pattern) = (paint.colour(), paint.pattern);
        format!(".product-{index} {{ --tint: {colour}; --pattern: var(--pattern-{pattern}); }}\n")
    };
    paints.into_iter().enumerate().map(style).collect()
}

/// The classes that paint a product.
fn liquid(product: usize) -> String {
    format!("liquid product-{product}")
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
