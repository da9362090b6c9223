//! The routes as a drawing. It fetches no base map, which would need a network.

use std::collections::HashSet;

use maud::{Markup, html};

use super::Page;
use super::backdrop::thinned;
use super::marks::{colour, dashes, shape};
use crate::problem::travel::{EARTH_RADIUS_KM, Position};
use crate::problem::{DEPOT, Depot, Place, Problem, place_label};
use crate::text::printable;
use crate::write::sheet::{Day, Sheet, Site};

/// The size of the drawing, and of its margin, in its own units.
pub(super) const SIZE: [f64; 2] = [1000.0, 700.0];
const MARGIN: f64 = 50.0;
/// The least distance between two points of a route along the roads.
const ROUTE_STEP: f64 = 0.5;

/// Fits the places into the drawing, with north up and true proportions at the depot.
pub(super) struct Projection {
    depot: Position,
    centre: [f64; 2],
    /// Units of the drawing to a kilometre, or to a unit of the plane.
    scale: f64,
}

impl Projection {
    /// The routes may pass `further` points.
    pub fn of(problem: &Problem, further: Vec<Position>) -> Option<Self> {
        let depot = problem.places[DEPOT].position?;
        let (mut least, mut most) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for position in
            problem.places_in_play().map(|place| place.position).chain(further.into_iter().map(Some))
        {
            let point = flattened(position?, depot);
            least = [0, 1].map(|axis| least[axis].min(point[axis]));
            most = [0, 1].map(|axis| most[axis].max(point[axis]));
        }
        let [across, up] = [0, 1].map(|axis| (SIZE[axis] - 2.0 * MARGIN) / (most[axis] - least[axis]));
        let scale = Some(across.min(up)).filter(|scale| scale.is_finite()).unwrap_or(100.0);
        Some(Self { depot, centre: [0, 1].map(|axis| (least[axis] + most[axis]) / 2.0), scale })
    }

    fn point(&self, place: &Place) -> [f64; 2] {
        self.at(place.position.unwrap_or(self.depot))
    }

    pub fn at(&self, position: Position) -> [f64; 2] {
        let [x, y] = flattened(position, self.depot);
        [SIZE[0] / 2.0 + (x - self.centre[0]) * self.scale, SIZE[1] / 2.0 - (y - self.centre[1]) * self.scale]
    }

    fn spot(&self, place: &Place) -> String {
        let [x, y] = self.point(place);
        format!("{x:.2} {y:.2}")
    }
}

/// Longitudes count from the depot's, the short way round, so the antimeridian cuts nothing.
fn flattened(position: Position, depot: Position) -> [f64; 2] {
    match (position, depot) {
        (Position::Globe { lat, lon }, Position::Globe { lat: depot_lat, lon: depot_lon }) => {
            let east = (lon - depot_lon + 180.0).rem_euclid(360.0) - 180.0;
            [east * depot_lat.to_radians().cos(), lat].map(|degrees| degrees.to_radians() * EARTH_RADIUS_KM)
        }
        (Position::Plane { x, y } | Position::Globe { lon: x, lat: y }, _) => [x, y],
    }
}

impl Page<'_> {
    /// Where a place is in the drawing, if there is one.
    pub(super) fn spot(&self, place: &Place) -> Option<String> {
        self.projection.as_ref().map(|projection| projection.spot(place))
    }

    /// The spots that a trip passes, between commas.
    pub(super) fn path(&self, sheet: &Sheet) -> Option<String> {
        let (projection, path) = (self.projection.as_ref()?, sheet.path().collect::<Vec<_>>());
        Some(self.course(projection, &path, 2.0).join(","))
    }

    /// The spots of a line through some places, along the roads if they are known, and no closer than `step` there.
    fn course(&self, projection: &Projection, places: &[&Place], step: f64) -> Vec<String> {
        let mut spots = Vec::from_iter(places.first().map(|place| projection.spot(place)));
        for leg in places.windows(2) {
            let between = self.courses.as_ref().map_or(&[][..], |courses| courses.between(leg[0], leg[1]));
            spots.extend(thinned(projection, between, step).iter().map(|[x, y]| format!("{x:.1} {y:.1}")));
            spots.push(projection.spot(leg[1]));
        }
        spots
    }

    pub(super) fn map(&self) -> Markup {
        let Some(projection) = &self.projection else { return html! {} };
        let (places, backdrop) = (&self.problem.places, self.backdrop(projection));
        html! {
            section #map .card.dense[self.is_dense()] aria-label="Map" {
                svg viewBox={"0 0 " (SIZE[0]) " " (SIZE[1])} tabindex="0" role="img"
                    aria-label="Map of the routes. Plus and minus zoom, and the arrow keys move."
                    data-scale=(projection.scale / self.units.converted_distance(1.0))
                    data-unit=(self.units.distance_symbol()) {
                    @if let Some(backdrop) = &backdrop { (backdrop) }
                    g #lines {
                        @for (index, day) in self.days.iter().enumerate() { (self.route(projection, index, day)) }
                    }
                    @for unserved in &self.plan.unserved {
                        @let spot = projection.spot(&places[unserved.station]);
                        (pin("unserved", spot, html! { path d=(CROSS) {} }))
                    }
                    (self.depots(projection))
                    g #tags { @if !self.is_crowded() { (self.tags(projection)) } }
                    g #labels {}
                }
                div.controls.needs-script.screen-only {
                    button type="button" data-zoom="2" aria-label="Zoom in" { "+" }
                    button type="button" data-zoom="0.5" aria-label="Zoom out" { "−" }
                    button #fit type="button" aria-label="Show the whole map" { "Fit" }
                }
                div #tip hidden {}
                div.legend {
                    @for (name, is_yard) in [("Depot", false), ("Yard", true)] {
                        @if let Some(depot) = self.problem.depots.iter().find(|it| self::is_yard(it) == is_yard) {
                            span { svg.depot viewBox="-11 -11 22 22" { (building(depot)) } (name) }
                        }
                    }
                    @if !self.plan.unserved.is_empty() {
                        span { svg.unserved viewBox="-11 -11 22 22" { path d=(CROSS) {} } "Unserved" }
                    }
                    @if self.courses.is_none() { span { "Lines join the stops; they are not roads" } }
                    @if self.courses.is_some() || backdrop.is_some() { span #credit { "Roads © OpenStreetMap contributors, ODbL" } }
                    span #scale .screen-only {}
                }
            }
        }
    }

    /// Named, if there are several.
    fn depots(&self, projection: &Projection) -> Markup {
        html! {
            @for (index, depot) in self.problem.depots.iter().enumerate() {
                @let Site { place, name } = Site::new(self.problem, self.problem.depot_place(index));
                (pin("depot", projection.spot(place), html! {
                    title { (printable(&place_label(place))) }
                    (building(depot))
                    @if self.problem.depots.len() > 1 { text y="24" { (printable(&name)) } }
                }))
            }
        }
    }

    fn route(&self, projection: &Projection, index: usize, day: &Day) -> Markup {
        let (mut spokes, mut line, mut stops) = (String::new(), String::new(), Vec::new());
        let (look, mut drawn) = (self.looks[index], HashSet::new());
        for sheet in &day.sheets {
            let path: Vec<_> = sheet.path().collect();
            let first = path.len() - 1 - sheet.calls.len();
            let calls = &path[first..path.len() - 1];
            for leg in path[..=first].windows(2).chain(path.windows(2).next_back()) {
                // Drawn there and back, a line would fill the gaps between its own dashes.
                let mut ends = [leg[0], leg[1]].map(|place| projection.spot(place));
                if self.courses.is_none() {
                    ends.sort();
                }
                if drawn.insert(ends) {
                    spokes += &format!("M{}", self.course(projection, leg, ROUTE_STEP).join("L"));
                }
            }
            if calls.len() > 1 {
                line += &format!("M{}", self.course(projection, calls, ROUTE_STEP).join("L"));
            }
            stops.extend(calls.iter().map(|place| projection.spot(place)));
        }
        html! {
            g class={"route " (colour(look))} data-route=(index) {
                path.line.spokes d=(spokes) stroke-dasharray=(dashes(look)) {}
                path.line d=(line) stroke-dasharray=(dashes(look)) {}
                @if self.has_shapes() {
                    @for spot in stops { (pin("mark", spot, shape(look))) }
                } @else {
                    // Round caps turn a line of no length into a dot that keeps its size when zoomed.
                    @let dots: String = stops.iter().map(|spot| format!("M{spot}h0")).collect();
                    path.rims d=(dots) {}
                    path.dots d=(dots) {}
                }
            }
        }
    }

    /// Each truck's name at the far end of its route, where routes are least tangled.
    fn tags(&self, projection: &Projection) -> Markup {
        let point = |place: usize| projection.point(&self.problem.places[place]);
        let farthest = |day: &Day| {
            let home = point(self.problem.depot_place(day.truck.home));
            let reach = |point: &[f64; 2]| (point[0] - home[0]).hypot(point[1] - home[1]);
            let places =
                day.route.stops().map(|stop| stop.station).chain([day.route.first_place(self.problem)]);
            places.map(point).max_by(|one, other| reach(one).total_cmp(&reach(other))).unwrap_or(home)
        };
        let (depot, ends) = (point(DEPOT), self.days.iter().map(farthest).collect::<Vec<_>>());
        html! {
            @for (index, (day, &[x, y])) in self.days.iter().zip(&ends).enumerate() {
                // Names that would cover each other are stacked.
                @let is_close = |other: &&[f64; 2]| (other[0] - x).abs() < 70.0 && (other[1] - y).abs() < 16.0;
                @let stacked = 15.0 * ends[..index].iter().filter(is_close).count() as f64;
                @let offset = if y > depot[1] { 21.0 + stacked } else { -11.0 - stacked };
                (pin("tag", format!("{x:.2} {y:.2}"), html! { text y=(offset) { (printable(&day.label)) } }))
            }
        }
    }
}

fn is_yard(depot: &Depot) -> bool {
    depot.products.as_ref().is_some_and(Vec::is_empty)
}

/// A house, or a parking sign for a yard.
fn building(depot: &Depot) -> Markup {
    html! { @if is_yard(depot) { path d=(SIGN) {} path.letter d=(LETTER_P) {} } @else { path d=(HOUSE) {} } }
}

const SIGN: &str = "M-9-9H9V9H-9Z";
const LETTER_P: &str = "M-2.5 5.5V-4.5H1A2.8 2.8 0 0 1 1 1.1H-2.5";
const HOUSE: &str = "M0-10 10-2V9H-10V-2Z";
const CROSS: &str = "M-7-4-4-7 0-3 4-7 7-4 3 0 7 4 4 7 0 3-4 7-7 4-3 0Z";

/// A mark that keeps its size on the screen at any zoom.
pub(super) fn pin(class: &str, spot: String, mark: Markup) -> Markup {
    html! { g class=(class) transform={"translate(" (spot) ")"} { g.pin { (mark) } } }
}
