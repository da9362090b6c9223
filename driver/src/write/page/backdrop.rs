//! The main roads and the towns behind the routes.

use maud::{Markup, html};

use super::Page;
use super::map::{Projection, SIZE, pin};
use crate::roads::{Backdrop, Point};
use crate::text::printable;

/// How far the backdrop reaches beyond the drawing, whose frame is often wider.
const BLEED: [f64; 2] = [400.0, 120.0];
/// Lesser roads are left out once the page has so many points of greater ones.
const MOST_POINTS: usize = 25_000;
const MOST_TOWNS: usize = 45;

/// A line in the drawing's units, without the points that lie within `step` of the one before.
pub(super) fn thinned(projection: &Projection, line: &[Point], step: f64) -> Vec<[f64; 2]> {
    let mut kept: Vec<[f64; 2]> = Vec::new();
    for (index, [x, y]) in line.iter().map(|point| projection.at(point.position())).enumerate() {
        if index + 1 == line.len() || kept.last().is_none_or(|last| (x - last[0]).hypot(y - last[1]) >= step)
        {
            kept.push([x, y]);
        }
    }
    kept
}

impl Page<'_> {
    pub(super) fn backdrop(&self, projection: &Projection) -> Option<Markup> {
        let shows = |point: Point| {
            let at = projection.at(point.position());
            [0, 1].iter().all(|&axis| (-BLEED[axis]..SIZE[axis] + BLEED[axis]).contains(&at[axis]))
        };
        let Backdrop { roads, towns } = Backdrop::of(self.problem, &shows)?;
        let (mut paths, mut points) = (Vec::new(), 0);
        for rank in 0..=roads.iter().map(|road| road.0).max().unwrap_or(0) {
            let lines: Vec<_> = roads
                .iter()
                .filter(|road| road.0 == rank)
                .map(|road| thinned(projection, &road.1, 2.0))
                .collect();
            points += lines.iter().map(Vec::len).sum::<usize>();
            if points > MOST_POINTS && paths.len() > 1 {
                break;
            }
            let path = |line: &Vec<[f64; 2]>| {
                format!(
                    "M{}",
                    line.iter().map(|[x, y]| format!("{x:.1} {y:.1}")).collect::<Vec<_>>().join(" ")
                )
            };
            paths.push(lines.iter().map(path).collect::<String>());
        }
        let mut named: Vec<(&str, [f64; 2])> = Vec::new();
        for (name, point) in &towns {
            let [x, y] = projection.at(point.position());
            if named.len() < MOST_TOWNS
                && named.iter().all(|(_, other)| (x - other[0]).abs() > 130.0 || (y - other[1]).abs() > 45.0)
            {
                named.push((name, [x, y]));
            }
        }
        Some(html! {
            g #backdrop aria-hidden="true" {
                @for (rank, path) in paths.iter().enumerate().rev() { path class={"rank-" (rank)} d=(path) {} }
                @for (name, [x, y]) in named { (pin("town", format!("{x:.1} {y:.1}"), html! { text { (printable(name)) } })) }
            }
        })
    }
}
