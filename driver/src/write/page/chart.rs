//! How the best cost fell during the search.

use maud::{Markup, html};

use super::Page;
use crate::text::{brief, number};
use crate::write::sheet::share;
use crate::write::summary::effort;

const WIDTH: f64 = 600.0;
const HEIGHT: f64 = 100.0;

impl Page<'_> {
    pub(super) fn chart(&self) -> Markup {
        let Some(search) = &self.plan.search else { return html! {} };
        let progress: Vec<_> = search.progress.iter().copied().filter(|(_, cost)| cost.is_finite()).collect();
        let costs = || progress.iter().map(|&(_, cost)| cost);
        let (least, most) = (costs().fold(f64::INFINITY, f64::min), costs().fold(0.0, f64::max));
        html! {
            section #search .card.screen-only {
                h2 { "Search" small { (effort(search)) } }
                @if least < most {
                    @let line = steps(&progress, search.seconds, least, most);
                    figure {
                        div.costs { span { (brief(most)) } span { (brief(least)) } }
                        svg viewBox={"0 0 " (WIDTH) " " (HEIGHT)} preserveAspectRatio="none" role="img"
                            aria-label={"The best cost went from " (brief(most)) " to " (brief(least))} {
                            path.area d={(line) "V" (HEIGHT) "H0Z"} {}
                            path.line d=(line) {}
                        }
                        figcaption {
                            span { "0 s" } span { "Best cost so far" } span { (number(search.seconds, 3)) " s" }
                        }
                    }
                } @else if !progress.is_empty() {
                    p.muted { "The search found nothing cheaper than its first plan." }
                }
            }
        }
    }
}

/// A path of steps, at most one for each unit across.
fn steps(progress: &[(f64, f64)], seconds: f64, least: f64, most: f64) -> String {
    let across = |time: f64| (WIDTH * share(time, seconds).min(1.0)).round();
    let down = |cost: f64| HEIGHT * (0.08 + 0.84 * (most - cost) / (most - least));
    let mut path = format!("M0 {:.1}", down(progress[0].1));
    for column in progress.chunk_by(|one, next| across(one.0) == across(next.0)) {
        let (time, cost) = column[column.len() - 1];
        path += &format!("H{}V{:.1}", across(time), down(cost));
    }
    format!("{path}H{WIDTH}")
}
