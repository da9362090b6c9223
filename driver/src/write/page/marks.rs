//! How each truck is told from the others: by colour, and by dashes or, in a crowd, the shape of its stops.

use maud::{Markup, html};

use super::Page;

/// The `colour-N` classes. No count here shares a factor with it, so that pairs seldom come again.
const COLOURS: usize = 7;
const DASHES: [&str; 4] = ["none", "9 6", "1 6", "12 6 1 6"];
/// A disc, a square, a triangle, a diamond and a triangle on its tip; filled, and then hollow.
const SHAPES: [&str; 5] = [
    "M-4 0A4 4 0 1 0 4 0A4 4 0 1 0-4 0Z",
    "M-3.5-3.5H3.5V3.5H-3.5Z",
    "M0-5 4.6 3.4H-4.6Z",
    "M0-5.2 4.2 0 0 5.2-4.2 0Z",
    "M0 5 4.6-3.4H-4.6Z",
];

/// The class that sets `--colour` for the route with this index.
pub(super) fn colour(route: usize) -> String {
    format!("colour-{}", route % COLOURS)
}

/// Neighbours in the list differ in dashes too, so that colour alone never tells them apart.
pub(super) fn dashes(route: usize) -> &'static str {
    DASHES[route % DASHES.len()]
}

pub(super) fn shape(route: usize) -> Markup {
    html! { path.shape.hollow[route / SHAPES.len() % 2 == 1] d=(SHAPES[route % SHAPES.len()]) {} }
}

impl Page<'_> {
    /// Whether there is too much to name on the map, or to tell apart by dashes.
    pub(super) fn is_crowded(&self) -> bool {
        self.days.len() > 14 || self.totals.served > 300
    }

    /// Whether stops are too many to be more than specks.
    pub(super) fn is_dense(&self) -> bool {
        self.totals.due > 2000
    }

    pub(super) fn has_shapes(&self) -> bool {
        self.is_crowded() && !self.is_dense()
    }

    /// A sample of the route's line on the map.
    pub(super) fn swatch(&self, route: usize) -> Markup {
        html! {
            svg.swatch viewBox="0 0 34 8" aria-hidden="true" {
                path d="M2 4H32" stroke-dasharray=(dashes(route)) {}
                @if self.has_shapes() { g transform="translate(17 4) scale(1.5)" { (shape(route)) } }
            }
        }
    }
}
