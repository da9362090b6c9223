//! Positions, or matrices that may be one-way, break the triangle inequality and lack some roads.

use arbitrary::{Result, Unstructured};
use tankroute_core::{Leg, Point, Ruler, Time, Travel};

use super::once_in;

#[derive(Debug, Default)]
pub struct Roads {
    distances: Vec<Leg>,
    durations: Vec<Leg>,
    points: Vec<Point>,
}

impl Roads {
    /// Every place has a road to each of the `homes`, so that any truck can get there.
    pub fn arbitrary(input: &mut Unstructured, places: usize, homes: &[usize], minute: Time) -> Result<Self> {
        let mut roads = Self::default();
        if places > 20 || once_in(3, input)? {
            for place in 0..places {
                // Places stay apart when the input has run out.
                let mut coordinate = |stride: usize| {
                    Ok(((place * stride + usize::from(input.arbitrary::<u8>()?)) % 61) as f64 / 16.0)
                };
                roads.points.push(Point::plane(coordinate(17)?, coordinate(place + 5)?));
            }
            return Ok(roads);
        }
        let (has_gaps, has_one_speed) = (once_in(3, input)?, input.arbitrary::<bool>()?);
        let is_two_way = !has_gaps && input.arbitrary()?;
        for (from, to) in (0..places * places).map(|cell| (cell / places, cell % places)) {
            if is_two_way && to < from {
                roads.distances.push(roads.distances[to * places + from]);
                // The way back may still take longer.
                let duration = roads.durations[to * places + from];
                roads.durations.push(if has_one_speed || input.arbitrary()? {
                    duration
                } else {
                    Leg::new(minute as u32)
                });
                continue;
            }
            let is_missing = has_gaps && !homes.contains(&to) && once_in(4, input)?;
            let mut leg = || {
                let length = *input.choose(&[1, 2, 3, 4, 1, 2, 3, 0, 9])? * minute as u32;
                Ok(if from == to {
                    Leg::new(0)
                } else {
                    Leg::new(if is_missing { u32::MAX } else { length })
                })
            };
            let distance = leg()?;
            roads.distances.push(distance);
            roads.durations.push(if has_one_speed { distance } else { leg()? });
        }
        Ok(roads)
    }

    /// Puts a place where the one before it is.
    pub fn join(&mut self, place: usize) {
        let size = self.distances.len().isqrt();
        for legs in [&mut self.distances, &mut self.durations].into_iter().filter(|_| size > 0) {
            legs.copy_within((place - 1) * size..place * size, place * size);
            legs.chunks_mut(size).for_each(|row| row[place] = row[place - 1]);
        }
        if !self.points.is_empty() {
            self.points[place] = self.points[place - 1];
        }
    }

    pub fn travel(&self, minute: Time) -> Travel<'_> {
        match self.points.is_empty() {
            true => Travel::matrices(&self.distances, &self.durations),
            false => Travel::positions(&self.points, Ruler::new(minute.into(), minute.into())),
        }
    }
}
