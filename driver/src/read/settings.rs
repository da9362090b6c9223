//! What has no column in a spreadsheet. These options also override a problem file's own values.

use super::bounds;
use super::names::{Catalogue, product_id};
use crate::error::Result;
use crate::problem::travel::Rounding;
use crate::problem::{DEPOT, DisplayUnits, DriversHours, Problem, place_label};
use crate::text::{excerpt, number};

#[derive(Debug, Clone, Default)]
pub(super) struct Settings {
    pub loading_minutes: Option<f64>,
    speed_kmh: Option<f64>,
    road_factor: Option<f64>,
    densities: Vec<(String, f64)>,
    incompatible: Vec<[String; 2]>,
    pub round: Option<Rounding>,
    pub drivers_hours: Option<DriversHours>,
    pub split: bool,
    pub units: Option<DisplayUnits>,
}

type Parsed<T> = std::result::Result<T, String>;

fn checked(text: &str, rule: fn(f64) -> Result<f64>) -> Parsed<f64> {
    let value = text.trim().parse().map_err(|_| "expected a number such as 1.5")?;
    rule(value).map_err(|error| error.to_string())
}

pub(super) fn not_negative(text: &str) -> Parsed<f64> {
    checked(text, bounds::not_negative)
}

pub(super) fn positive(text: &str) -> Parsed<f64> {
    checked(text, bounds::positive)
}

fn density(text: &str) -> Parsed<(String, f64)> {
    let parts = text.rsplit_once('=').filter(|(product, _)| !product.trim().is_empty());
    let (product, density) = parts.ok_or("expected PRODUCT=KG with a decimal point, such as diesel=0.84")?;
    Ok((product.trim().into(), positive(density)?))
}

fn pair(text: &str) -> Parsed<[String; 2]> {
    match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [one, other] if !one.is_empty() && !other.is_empty() => Ok([one.into(), other.into()]),
        _ => Err("expected two products, such as petrol,jet".into()),
    }
}

impl Settings {
    /// Takes an option by its name. False if it is none of these.
    pub fn set(&mut self, name: &str, value: &str) -> Parsed<bool> {
        match name {
            "loading-minutes" => self.loading_minutes = Some(not_negative(value)?),
            "speed-kmh" => self.speed_kmh = Some(positive(value)?),
            "road-factor" => self.road_factor = Some(positive(value)?),
            "density" => self.densities.extend(value.split(',').map(density).collect::<Parsed<Vec<_>>>()?),
            "incompatible" => self.incompatible.push(pair(value)?),
            "round" => self.round = Some(chosen(value)?),
            "drivers-hours" => self.drivers_hours = Some(chosen(value)?),
            "split" => self.split = switch(value)?,
            "units" => self.units = Some(chosen(value)?),
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn with_units_of(self, other: &Self) -> Self {
        Self { units: other.units, ..self }
    }

    /// The products that these options name.
    pub fn products(&self) -> Vec<String> {
        self.densities
            .iter()
            .map(|(id, _)| id)
            .chain(self.incompatible.iter().flatten())
            .map(|id| product_id(id))
            .collect()
    }

    /// The values that are given for each option that shapes the problem.
    pub fn given(&self) -> Vec<(&'static str, Vec<String>)> {
        let Self {
            loading_minutes,
            speed_kmh,
            road_factor,
            densities,
            incompatible,
            round,
            drivers_hours,
            split,
            units: _,
        } = self;
        vec![
            ("loading-minutes", loading_minutes.iter().map(f64::to_string).collect()),
            ("speed-kmh", speed_kmh.iter().map(f64::to_string).collect()),
            ("road-factor", road_factor.iter().map(f64::to_string).collect()),
            ("density", repeated(densities.iter().map(|(id, kg)| format!("{}={kg}", product_id(id))))),
            ("incompatible", repeated(incompatible.iter().map(|pair| product_id(&pair.join(","))))),
            ("round", round.iter().filter_map(typed).collect()),
            ("drivers-hours", drivers_hours.iter().filter_map(typed).collect()),
            ("split", split.then(String::new).into_iter().collect()),
        ]
    }

    pub fn apply(&self, problem: &mut Problem) -> Result<()> {
        let travel = &mut problem.travel;
        travel.speed_kmh = self.speed_kmh.unwrap_or(travel.speed_kmh);
        travel.road_factor = self.road_factor.unwrap_or(travel.road_factor);
        travel.rounding = self.round.unwrap_or(travel.rounding);
        for depot in problem.depots.iter_mut().filter(|depot| depot.products != Some(Vec::new())) {
            depot.loading_minutes = self.loading_minutes.unwrap_or(depot.loading_minutes);
        }
        if let Some(hours) = self.drivers_hours {
            problem.apply_drivers_hours(hours);
        }
        if self.split {
            problem.allow_splits();
        }
        problem.reading.units = self.units.unwrap_or_default();

        // The same command serves every day, so it may name a product that nobody orders today.
        let mut catalogue = Catalogue { products: std::mem::take(&mut problem.products), declared: false };
        for (id, density) in &self.densities {
            if let Some(product) = find(&mut catalogue, id)? {
                catalogue.products[product].density = Some(*density);
            }
        }
        for [one, other] in &self.incompatible {
            let pair = find(&mut catalogue, one)?.zip(find(&mut catalogue, other)?);
            problem.incompatible.extend(pair.filter(|pair| !problem.incompatible.contains(pair)));
        }
        problem.products = catalogue.products;
        Ok(())
    }
}

/// A choice as it is typed.
pub(crate) fn typed(choice: &impl serde::Serialize) -> Option<String> {
    serde_json::to_value(choice).ok()?.as_str().map(str::to_owned)
}

/// The choice that is typed so.
pub(crate) fn chosen<T: serde::de::DeserializeOwned>(text: &str) -> Parsed<T> {
    serde_json::from_value(text.into())
        .map_err(|error| error.to_string().replace("unknown variant", "there is no"))
}

/// A switch is on if it is named, unless it is given as `false`.
pub(super) fn switch(text: &str) -> Parsed<bool> {
    if text.is_empty() { Ok(true) } else { text.parse().map_err(|_| "expected true or false".into()) }
}

/// The values of an option that may be repeated, in an order that does not depend on how they were typed.
pub(super) fn repeated(values: impl Iterator<Item = String>) -> Vec<String> {
    let mut values: Vec<String> = values.collect();
    values.sort();
    values
}

fn find(catalogue: &mut Catalogue, typed: &str) -> Result<Option<usize>> {
    let id = product_id(typed);
    let exact = catalogue.ids().position(|known| known == typed);
    match exact.or_else(|| catalogue.ids().position(|known| product_id(known) == id)) {
        Some(product) => Ok(Some(product)),
        None => catalogue.mention(&id),
    }
}

/// The values in force, for the summary.
pub(super) fn in_force(problem: &Problem, has_roads: bool) -> Vec<String> {
    let travel = &problem.travel;
    let distances = match &travel.distances {
        Some(_) => "distances from the matrix".into(),
        None if problem.distances_are_estimates() => {
            format!("distances are straight-line estimates, road factor {}", travel.road_factor)
        }
        None => "distances are straight lines".into(),
    };
    let durations = match &travel.durations {
        Some(_) => "driving times from the matrix".into(),
        None => format!("speed {} km/h", travel.speed_kmh),
    };
    let (depot, loading) =
        (excerpt(&place_label(&problem.places[DEPOT])), number(problem.depots[0].loading_minutes, 2));
    let name = |product: usize| excerpt(&problem.products[product].id);
    let densities = problem.products.iter().enumerate();
    let densities =
        densities.filter_map(|(index, product)| Some(format!("{} {} kg/L", name(index), product.density?)));
    let pairs =
        problem.incompatible.iter().map(|&(one, other)| format!("{} with {}", name(one), name(other)));
    let lists: [(&str, Vec<String>); 2] =
        [("density", densities.collect()), ("incompatible", pairs.collect())];
    let mut lines = vec![format!("depot: {depot}; loading {loading} minutes")];
    lines.extend((!has_roads).then(|| format!("roads: {distances}; {durations}")));
    lines.extend(
        lists
            .iter()
            .filter(|(_, list)| !list.is_empty())
            .map(|(title, list)| format!("{title}: {}", list.join(", "))),
    );
    lines
}
