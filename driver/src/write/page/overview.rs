//! The top of the page: the totals, what is unserved, what has changed, and the list of trucks.

use maud::{Markup, html};

use super::marks::colour;
use super::{Page, place_name};
use crate::plan::{Standing, Unserved};
use crate::problem::Place;
use crate::text::{brief, clock, counted, figure, one_line, percent, printable, titled};

impl Page<'_> {
    pub(super) fn masthead(&self) -> Markup {
        let (unserved, warnings) =
            (self.plan.missed(self.problem).count(), self.problem.reading.warnings.len());
        html! {
            header #masthead {
                div {
                    p.eyebrow {
                        @if self.plan.changes.is_some() { "Revised plan" } @else { "tankroute" }
                        @if let Some(date) = &self.problem.date { " · " (printable(date)) }
                    }
                    h1 { (self.title()) }
                }
                @if unserved > 0 {
                    a #status .bad href="#unserved" { "✕ " (counted(unserved, "station")) " unserved" }
                } @else if self.totals.waiting > 0 {
                    span #status { "✓ Every firm order planned" }
                } @else if self.totals.due == 0 {
                    span #status { "No orders to deliver" }
                } @else {
                    span #status { "✓ Every order planned" }
                }
                @if warnings > 0 { a.doubt.screen-only href="#warnings" { "! " (counted(warnings, "warning")) } }
                @if self.totals.trips > 0 {
                    button.needs-script.screen-only type="button" data-print { "Print load sheets" }
                }
            }
        }
    }

    pub(super) fn figures(&self) -> Markup {
        let (totals, units) = (&self.totals, self.units);
        let tile = |id: &str, name: &str, value: String, note: String| {
            html! { div id=(id) { dt { (name) } dd.value { (value) } dd.note { (note) } } }
        };
        let when = |holds: bool, note: String| if holds { note } else { String::new() };
        let drives = totals.trips > 0;
        let due = format!("of {} due{}", figure(totals.due as f64), totals.stations_remark());
        let fill = when(drives, format!("trucks leave {} full", percent(totals.fill)));
        let estimated =
            when(drives && self.problem.distances_are_estimates(), "straight-line estimate".into());
        let is_rest = self.plan.so_far.as_ref().is_some_and(|it| it.now > 0.0);
        let [served, delivered, cost] = if is_rest {
            ["Still to serve", "Still to deliver", "Cost of the rest"]
        } else {
            ["Stations served", "To deliver", "Cost"]
        };
        let proven = self.plan.search.as_ref().is_some_and(|search| search.proven_optimal);
        html! {
            section.card.totals aria-label="Totals" {
                dl {
                    (tile("served", served, figure(totals.served as f64), due))
                    (tile("delivered", delivered, units.quantity(totals.delivered), fill))
                    (tile("trucks", "Trucks", figure(self.days.len() as f64), counted(totals.trips, "trip")))
                    (tile("distance", "Distance", units.distance(self.plan.distance), estimated))
                    (tile("cost", cost, brief(self.plan.cost), when(proven, "proven optimal".into())))
                    @if let Some((start, end)) = totals.hours.filter(|_| units.timed) {
                        (tile("hours", "Last return", clock(end), format!("first start {}", clock(start))))
                    }
                }
                (self.breakdowns())
            }
        }
    }

    /// What the totals are made of, and what is not in them.
    fn breakdowns(&self) -> Markup {
        let (totals, left_out) = (&self.totals, &self.problem.reading.left_out);
        let costs = totals.cost_parts();
        html! {
            div.breakdowns {
                @if self.problem.products.len() > 1 && !totals.by_product.is_empty() {
                    ul.products {
                        @for &(product, quantity) in &totals.by_product {
                            li { (self.product(product)) " " b { (self.units.quantity(quantity)) } }
                        }
                    }
                }
                @if !costs.is_empty() {
                    ul #cost-parts {
                        li.muted { "Cost of" }
                        @for (name, cost) in costs { li { (name) " " b { (brief(cost)) } } }
                    }
                }
                @if !totals.allocations.is_empty() {
                    ul #allocations {
                        li.muted { "Allocations" }
                        @for allocation in &totals.allocations {
                            li { (printable(&allocation.in_words(self.problem, self.units))) }
                        }
                    }
                }
                @if !left_out.is_empty() {
                    p #left-out { span.muted { "Left out: " } (printable(&left_out.join(", "))) }
                }
            }
        }
    }

    pub(super) fn warnings(&self) -> Markup {
        let warnings = &self.problem.reading.warnings;
        html! {
            @if !warnings.is_empty() {
                section #warnings .card {
                    h2 { "Check the input: " (counted(warnings.len(), "warning")) }
                    ul.scrolls tabindex="0" { @for warning in warnings { li { (one_line(&warning.to_string())) } } }
                }
            }
        }
    }

    pub(super) fn unserved(&self) -> Markup {
        html! {
            (self.left_out("unserved", "Unserved", self.plan.missed(self.problem).collect()))
            (self.left_out("waiting", "Can wait", self.plan.waiting(self.problem).collect()))
        }
    }

    fn left_out(&self, id: &str, title: &str, stations: Vec<&Unserved>) -> Markup {
        html! {
            @if !stations.is_empty() {
                section.card.left-out id=(id) {
                    h2 { (title) ": " (counted(stations.len(), "station")) }
                    ul.scrolls tabindex="0" {
                        @for unserved in stations {
                            @let station = &self.problem.places[unserved.station];
                            li data-at=[self.spot(station)] {
                                div { (place_name(station)) small { (self.order(station)) } }
                                span.reason { (unserved.reason.in_words()) }
                                p { (printable(&unserved.detail)) }
                            }
                        }
                    }
                }
            }
        }
    }

    /// `diesel 8,000 L, petrol 3,000 to 6,000 L`.
    pub(super) fn order(&self, station: &Place) -> String {
        let lines = station.order.iter().map(|line| {
            let least = (line.min < line.max).then(|| self.units.bare_quantity(line.min) + " to ");
            let tank = line.tank.as_ref().map(|tank| format!(" for {}", titled("tank", tank)));
            let (product, most) = (&self.problem.products[line.product].id, self.units.quantity(line.max));
            format!("{product} {}{most}{}", least.unwrap_or_default(), tank.unwrap_or_default())
        });
        printable(&lines.collect::<Vec<_>>().join(", "))
    }

    pub(super) fn done(&self) -> Markup {
        let Some(so_far) = self.plan.so_far.as_ref().filter(|it| !it.done.is_empty()) else {
            return html! {};
        };
        html! {
            section #done .card {
                h2 { "Done by " (crate::text::clock(so_far.now)) }
                div.scrolls tabindex="0" { table {
                    thead { tr { th { "Truck" } th { "Planned for" } th { "Station" } th { "Delivered" } } }
                    tbody { @for done in &so_far.done {
                        tr.muted {
                            td { (printable(&done.truck)) }
                            td { (crate::text::clock(done.arrival)) }
                            td { "✓ " (place_name(&self.problem.places[done.station])) }
                            td { (printable(&done.in_words(self.problem))) }
                        }
                    } }
                } }
            }
        }
    }

    pub(super) fn changes(&self) -> Markup {
        let Some(changes) = &self.plan.changes else { return html! {} };
        // Deliveries are no news, and would bury what is.
        let (delivered, news): (Vec<_>, Vec<_>) =
            changes.iter().partition(|it| it.after == Standing::Delivered && it.details.is_empty());
        html! {
            section #changes .card {
                h2 { "Changes to the earlier plan" }
                @if news.is_empty() { p { "Every station that is still due stays with its truck." } }
                @if !changes.is_empty() {
                    div.scrolls tabindex="0" { table {
                        thead { tr { th { "Station" } th { "Was" } th { "Now" } } }
                        tbody { @for change in news.iter().chain(&delivered) {
                            tr.muted[change.after == Standing::Delivered] {
                                td { (place_name(&self.problem.places[change.station])) }
                                td { (printable(&change.before.in_words())) }
                                td { (printable(&change.outcome())) }
                            }
                        } }
                    } }
                }
            }
        }
    }

    pub(super) fn fleet(&self) -> Markup {
        html! {
            @if !self.days.is_empty() {
                section #fleet .card {
                    h2 { "Trucks" small.needs-script.screen-only { "Choose one to pick it out" } }
                    ul { @for (index, day) in self.days.iter().enumerate() {
                        li { a class=(colour(index)) href={"#truck-" (index + 1)} data-route=(index) {
                            (self.swatch(index))
                            b.label { (printable(&day.label)) }
                            span.amount { (self.units.quantity(day.delivered())) }
                            small {
                                @if let Some(driver) = &day.truck.driver { bdi { (one_line(driver)) } " · " }
                                (counted(day.sheets.len(), "trip")) " · "
                                (counted(day.route.stops().count(), "stop")) " · "
                                (self.units.named_distance(day.route.distance))
                                @for hours in day.counted_hours() { " · " span { (hours) } }
                                @if day.late_home().is_some() { " · " strong.late { "overtime" } }
                            }
                        } }
                    } }
                }
            }
        }
    }
}
