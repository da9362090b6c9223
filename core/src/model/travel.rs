//! Distances and driving times: from matrices, or from positions.

use super::{Feature, Time};
use crate::support::slices::Access;

/// The distance of a road that does not exist.
pub(crate) const NO_ROAD: i32 = (1 << 24) - 1;

// Three bytes, where RAM is scarce, leave a 128 KiB board room for two matrices of 100 stations.
#[cfg(target_pointer_width = "64")]
type Stored = i32;
#[cfg(not(target_pointer_width = "64"))]
type Stored = [u8; 3];

/// One cell of a matrix: a distance or a driving time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(transparent)] // A 32-bit board reads its matrices in place from flash.
pub struct Leg(Stored);

impl Leg {
    /// The longest leg.
    pub const MAX: u32 = NO_ROAD as u32 - 1;
    /// Marks a missing road, in both matrices.
    pub const NONE: Self = Self::new(NO_ROAD as u32);

    /// As it is sent, and as a 32-bit processor holds it: its length, least significant byte first.
    pub const fn to_bytes(self) -> [u8; 3] {
        let [low, middle, high, _] = self.get().to_le_bytes();
        [low, middle, high]
    }

    /// A leg of this length. Past [`Leg::MAX`] it is [`Leg::NONE`].
    pub const fn new(length: u32) -> Self {
        let length = if length > Self::MAX { NO_ROAD } else { length as i32 };
        #[cfg(target_pointer_width = "64")]
        return Self(length);
        #[cfg(not(target_pointer_width = "64"))]
        return Self([length as u8, (length >> 8) as u8, (length >> 16) as u8]);
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) const fn get(self) -> i32 {
        #[cfg(target_pointer_width = "64")]
        return self.0;
        #[cfg(not(target_pointer_width = "64"))]
        return i32::from_le_bytes([self.0[0], self.0[1], self.0[2], 0]);
    }
}

/// A position, for problems too large for a matrix.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Point(pub(crate) [f64; 3]);

impl Point {
    /// A position on a plane.
    pub const fn plane(x: f64, y: f64) -> Self {
        Self([x, y, 0.0])
    }

    /// A position on a globe, in degrees.
    pub fn globe(latitude: f64, longitude: f64) -> Self {
        let (north, ring) = libm::sincos(latitude.to_radians());
        let (east, front) = libm::sincos(longitude.to_radians());
        Self([ring * front, ring * east, north])
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn squared_chord(&self, other: &Self) -> f64 {
        let ([x, y, z], [to_x, to_y, to_z]) = (self.0, other.0);
        (x - to_x) * (x - to_x) + (y - to_y) * (y - to_y) + (z - to_z) * (z - to_z)
    }
}

/// Turns two [`Point`]s into a distance and a driving time.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Ruler {
    /// 0 on a plane.
    diameter: f64,
    /// Marks for each unit of length; 0 where lengths are not rounded.
    marks: f64,
    rounding_offset: f64,
    distance_scale: f64,
    time_scale: f64,
}

impl Ruler {
    /// On a plane, one unit of length is so many units of distance, and of time.
    pub const fn new(distance_scale: f64, time_scale: f64) -> Self {
        Self { diameter: 0.0, marks: 0.0, rounding_offset: 0.0, distance_scale, time_scale }
    }

    /// Measures great circles on a globe of this radius.
    pub const fn on_globe(mut self, radius: f64) -> Self {
        self.diameter = 2.0 * radius;
        self
    }

    /// Rounds each length to `floor(length * marks + offset) / marks` before it is scaled.
    pub const fn with_rounding(mut self, marks: f64, offset: f64) -> Self {
        (self.marks, self.rounding_offset) = (marks, offset);
        (self.distance_scale, self.time_scale) = (self.distance_scale / marks, self.time_scale / marks);
        self
    }

    #[cfg_attr(feature = "inlining", inline(always))]
    fn length(&self, from: &Point, to: &Point) -> f64 {
        let chord = libm::sqrt(from.squared_chord(to));
        let length = if self.diameter == 0.0 { chord } else { self.diameter * half_angle(chord) };
        if self.marks == 0.0 { length } else { (length * self.marks + self.rounding_offset) as i64 as f64 }
    }

    #[cfg_attr(feature = "speed", inline(always))]
    pub(crate) fn distance(&self, from: &Point, to: &Point) -> i32 {
        ((self.length(from, to) * self.distance_scale + 0.5) as i32).clamp(0, NO_ROAD - 1)
    }

    fn duration(&self, from: &Point, to: &Point) -> Time {
        // Rounds up, but not for the last bits of a product that is whole.
        ((self.length(from, to) * self.time_scale + (1.0 - 1e-6)) as i32).clamp(0, NO_ROAD - 1)
    }
}

#[inline(never)]
fn half_angle(chord: f64) -> f64 {
    libm::asin((chord / 2.0).min(1.0))
}

/// The roads between the depot, which is place 0, and the stations.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Travel<'a> {
    pub(crate) distances: &'a [Leg],
    pub(crate) durations: &'a [Leg],
    pub(crate) points: &'a [Point],
    pub(crate) ruler: Ruler,
    pub(crate) places: usize,
}

impl<'a> Travel<'a> {
    /// Square matrices, row by row, with zeros on the diagonal. One slice can serve as both.
    pub const fn matrices(distances: &'a [Leg], durations: &'a [Leg]) -> Self {
        Self { distances, durations, points: &[], ruler: Ruler::new(0.0, 0.0), places: 0 }
    }

    /// A point for each place. Legs are measured when they are needed, so memory stays linear.
    pub const fn positions(points: &'a [Point], ruler: Ruler) -> Self {
        Self { distances: &[], durations: &[], points, ruler, places: 0 }
    }

    pub(crate) fn is_matrix(&self) -> bool {
        !Feature::Positions.is_built() || self.points.is_empty()
    }

    pub(crate) fn is_well_formed(&self) -> bool {
        let places = self.places;
        if !self.points.is_empty() {
            return self.points.len() == places
                && (self.is_matrix() || self.points.iter().flat_map(|point| point.0).all(f64::is_finite));
        }
        [self.distances, self.durations].iter().all(|matrix| {
            Some(matrix.len()) == places.checked_mul(places)
                && (0..places).all(|place| matrix.at(place * (places + 1)).get() == 0)
        }) && self
            .distances
            .iter()
            .zip(self.durations)
            .all(|(far, long)| (*far == Leg::NONE) == (*long == Leg::NONE))
    }

    /// The distances from one place; empty without a matrix.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn row(&self, from: u16) -> &'a [Leg] {
        let start = usize::from(from) * self.places;
        self.distances.get(start..start + self.places).unwrap_or_default()
    }

    #[cfg_attr(feature = "speed", inline(always))]
    pub(crate) fn distance(&self, from: u16, to: u16) -> i32 {
        match self.distances.get(usize::from(from) * self.places + usize::from(to)) {
            Some(leg) => leg.get(),
            None if Feature::Positions.is_built() => self.measure_distance(from, to),
            None => 0,
        }
    }

    /// A missing road takes no time, so that a trip that has one can still be timed while it is mended.
    #[cfg_attr(feature = "inlining", inline(always))]
    pub(crate) fn duration(&self, from: u16, to: u16) -> Time {
        match self.durations.get(usize::from(from) * self.places + usize::from(to)).map(|leg| leg.get()) {
            Some(NO_ROAD) => 0,
            Some(time) => time,
            None if Feature::Positions.is_built() => self.measure_duration(from, to),
            None => 0,
        }
    }

    #[inline(never)]
    fn measure_distance(&self, from: u16, to: u16) -> i32 {
        self.ruler.distance(&self.points.at(from), &self.points.at(to))
    }

    #[inline(never)]
    fn measure_duration(&self, from: u16, to: u16) -> Time {
        self.ruler.duration(&self.points.at(from), &self.points.at(to))
    }
}
