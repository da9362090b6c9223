//! The tanks: who will run dry, and each one's level ahead with its planned drop.

use maud::{Markup, html};

use super::{Page, place_name};
use crate::plan::{Drop, Outlook};
use crate::problem::Timed;
use crate::text::{clock, counted, percent, printable, titled};
use crate::write::sheet::{Call, share};
use crate::write::tanks::{by_station, day_in_words, shortages};

/// A tank's chart, in its own units: one across for each ten minutes of three days.
const SIZE: [f64; 2] = [432.0, 100.0];
const DAYS: u64 = 3;

impl Page<'_> {
    pub(super) fn shortages(&self) -> Markup {
        let rows = shortages(self.problem, &self.outlooks);
        html! {
            @if !rows.is_empty() {
                section #shortages .card.left-out {
                    h2 { "Will run dry: " (counted(rows.len(), "tank")) }
                    ul.scrolls tabindex="0" { @for [station, tank, what] in &rows {
                        li { div { bdi.name { (printable(station)) } small { (printable(tank)) } } span.reason { "dry" } p { (what) } }
                    } }
                }
            }
        }
    }

    pub(super) fn tanks(&self) -> Markup {
        let litres = |it: f64| self.units.bare_quantity(it.round());
        html! {
            @if !self.outlooks.is_empty() {
                section #tanks .card.screen-only {
                    h2 { "Tanks" small { "The first to run dry at the top. The dashed line is the level without today's drop." } }
                    div.scrolls tabindex="0" { table {
                        thead { tr {
                            th { "Station" } th { "Tank" } th.figure { "Level" } th.figure.wide { "Sells a day" }
                            th { "Would run dry" } th { "Today" } th.figure { "Gets" }
                            th.ahead { div { @for day in 0..DAYS { span { (day_in_words(self.problem, day)) } } } }
                        } }
                        @for tanks in by_station(&self.outlooks) { tbody { @for (index, it) in tanks.iter().enumerate() {
                            tr {
                                @if index == 0 { td rowspan=(tanks.len()) { (place_name(&self.problem.places[it.station])) } }
                                td {
                                    (self.product(it.tank.product))
                                    @if let Some(name) = &it.tank.name { " " small { (printable(&titled("tank", name))) } }
                                }
                                td.figure { (litres(it.tank.level)) " " small { (percent(share(it.tank.level, it.tank.capacity))) } }
                                td.figure.wide { (litres(it.day_sales())) }
                                td { (it.dry_in_words(self.problem)) }
                                td { span class={"verdict " (it.verdict_in_words().replace(' ', "-"))} { (it.verdict_in_words()) } }
                                td.figure { @if let Some(first) = it.drops.first() {
                                    b { (litres(it.delivered())) } " " small { (clock(first.0)) }
                                } }
                                td.ahead { (chart(it)) }
                            }
                        } } }
                    } }
                }
            }
        }
    }

    /// What is expected to fit into a drop's tanks when the truck comes, if they have gauges.
    pub(super) fn room(&self, call: &Call, drop: &Drop) -> Option<String> {
        let own = &self.outlooks[self.outlooks.partition_point(|it| it.station < call.stop.station)..];
        let tanks = own
            .iter()
            .take_while(|it| it.station == call.stop.station)
            .filter(|it| it.tank.takes(drop.product, &drop.tank));
        let room = tanks.map(|it| it.room_at(call.delivery.start)).reduce(|sum, room| sum + room)?;
        let shown = self.units.converted_quantity(room);
        let step = if shown >= 2000.0 { 100.0 } else { 1.0 };
        Some(self.units.bare_quantity(share(room, shown) * (shown / step).floor() * step))
    }
}

fn chart(outlook: &Outlook) -> Markup {
    let tank = outlook.tank;
    let down = |level: f64| SIZE[1] * (1.0 - share(level, tank.capacity)).max(0.0);
    let line = |course: Vec<Timed>| {
        let corner = |&(minute, level): &Timed| format!("{:.0} {:.0}", minute / 10.0, down(level));
        let shown = course.iter().take_while(|it| it.0 <= 10.0 * SIZE[0] + 60.0);
        format!("M{}", shown.map(corner).collect::<Vec<_>>().join(" "))
    };
    let planned = line(tank.course(&outlook.drops));
    html! {
        svg viewBox={"0 0 " (SIZE[0]) " " (SIZE[1])} preserveAspectRatio="none" role="img" aria-label="The level in the next three days" {
            path.area d={(planned) "V" (SIZE[1]) "H" (format!("{:.0}", tank.at / 10.0)) "Z"} {}
            path.days d={"M144 0V100M288 0V100M0 " (down(tank.safe_fill).round()) "H432"} {}
            path.bottom d={"M0 " (down(tank.dead_stock).round()) "H432"} {}
            @if !outlook.drops.is_empty() { path.without d=(line(tank.course(&[]))) {} }
            path.level d=(planned) {}
        }
    }
}
