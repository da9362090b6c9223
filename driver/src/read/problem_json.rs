//! A problem in JSON.

use clap::ValueEnum;

use super::json::{self, Object, Value};
use super::names::{Catalogue, Ids, at_most, unknown};
use super::{At, station_json, truck_json};
use crate::error::{Error, Result};
use crate::problem::limits;
use crate::problem::travel::{Matrix, Rounding, Travel};
use crate::problem::{Depot, Place, Problem, Product, Reading, Truck};

const KEYS: &[&str] = &[
    "version",
    "name",
    "date",
    "products",
    "incompatible",
    "depot",
    "depots",
    "stations",
    "trucks",
    "travel",
];
const DEPOT_KEYS: &[&str] =
    &["id", "name", "x", "y", "lat", "lon", "loading_minutes", "products", "address", "notes"];

/// Reads and validates a problem.
pub(crate) fn problem_from_json(text: &str) -> Result<Problem> {
    let problem = unvalidated(text)?;
    problem.validate()?;
    Ok(problem)
}

/// A problem that options may yet complete, as a road matrix does one without positions.
pub(crate) fn unvalidated(text: &str) -> Result<Problem> {
    let file = json::document(text)?;
    file.check_version()?;
    if file.has("routes") && !file.has("stations") {
        refuse!("this is a plan, not a problem");
    }
    file.allow(KEYS)?;
    let declared = file.optional("products", |list| list.list(limits::PRODUCTS, "products", product))?;
    let mut catalogue = Catalogue { declared: declared.is_some(), products: declared.unwrap_or_default() };

    let fleet =
        file.required("trucks", |list| list.list(limits::TRUCK_KINDS, "kinds of truck", |_, kind| Ok(kind)))?;
    let truck_ids = each("truck", &fleet, truck_json::id)?;
    let first = file.required("depot", |value| value.object_of(DEPOT_KEYS))?;
    let further = file
        .optional("depots", |list| list.list(limits::DEPOTS - 1, "further depots", |_, entry| Ok(entry)))?;
    let further = further.unwrap_or_default();
    let mut places = vec![depot_place(&first, Some("depot")).at("depot")?];
    places.extend(stations(&file, &Ids::new("truck", &truck_ids), &mut catalogue)?);
    let after_stations = places.len();
    places.extend(each("depot", &further, |entry| depot_place(entry, None))?);
    let depot_ids =
        Ids::new("depot", places[..1].iter().chain(&places[after_stations..]).map(|place| &place.id));
    let trucks = trucks(&fleet, &places, &depot_ids, &mut catalogue)?;
    let mut depots = vec![depot(&first, &mut catalogue).at("depot")?];
    depots.extend(each("depot", &further, |entry| depot(entry, &mut catalogue))?);
    Ok(Problem {
        name: file.optional("name", Value::text)?,
        date: file.optional("date", Value::text)?,
        incompatible: file.optional("incompatible", |list| pairs(list, &mut catalogue))?.unwrap_or_default(),
        travel: file.optional("travel", |value| travel(value, places.len()))?.unwrap_or_default(),
        products: catalogue.products,
        places,
        depots,
        trucks,
        reading: Reading::default(),
    })
}

fn product(index: usize, value: Value) -> Result<Product> {
    if value.is_text() {
        return Ok(Product { id: value.text()?, density: None });
    }
    json::entry("product", index, value, |entry| {
        entry.allow(&["id", "density"])?;
        Ok(Product {
            id: entry.required("id", Value::text)?,
            density: entry.optional("density", Value::number)?,
        })
    })
}

fn pairs(list: Value, catalogue: &mut Catalogue) -> Result<Vec<(usize, usize)>> {
    let mut pairs = Vec::new();
    list.each(|_, pair| {
        let [one, other] = pair.pair("pairs of products, such as [[\"petrol\", \"jet\"]]")?;
        let pair = catalogue.mention(&one.text()?)?.zip(catalogue.mention(&other.text()?)?);
        pairs.extend(pair.filter(|pair| !pairs.contains(pair)));
        Ok(())
    })?;
    Ok(pairs)
}

/// Where a depot is. Only one with a `usual_id` may go without an id.
fn depot_place(entry: &Object, usual_id: Option<&str>) -> Result<Place> {
    entry.allow(DEPOT_KEYS)?;
    let text = |key| entry.optional(key, Value::text);
    Ok(Place {
        id: match usual_id {
            Some(usual) => text("id")?.unwrap_or_else(|| usual.into()),
            None => entry.required("id", Value::text)?,
        },
        name: text("name")?,
        position: station_json::position(entry, None)?,
        address: text("address")?,
        notes: text("notes")?,
        ..Place::default()
    })
}

fn depot(entry: &Object, catalogue: &mut Catalogue) -> Result<Depot> {
    Ok(Depot {
        loading_minutes: entry.optional("loading_minutes", Value::number)?.unwrap_or(0.0),
        products: entry.optional("products", |list| truck_json::products(list, catalogue))?,
    })
}

fn stations(file: &Object, trucks: &Ids, catalogue: &mut Catalogue) -> Result<Vec<Place>> {
    let entries =
        file.required("stations", |list| list.list(limits::STATIONS, "stations", |_, entry| Ok(entry)))?;
    each("station", &entries, |entry| {
        let mut station = Place { id: station_json::id(entry)?, ..Place::default() };
        station_json::amend(&mut station, entry, catalogue, |id| Ok(vec![trucks.find(id)?]))?;
        Ok(station)
    })
}

/// Reads every entry of a list of `sort`s.
fn each<T>(sort: &str, entries: &[Value], mut read: impl FnMut(&Object) -> Result<T>) -> Result<Vec<T>> {
    entries
        .iter()
        .enumerate()
        .map(|(index, &value)| json::entry(sort, index, value, |entry| read(entry)))
        .collect()
}

fn trucks(fleet: &[Value], places: &[Place], depots: &Ids, catalogue: &mut Catalogue) -> Result<Vec<Truck>> {
    // What is on board comes first: it needs room among the products, and a mere mention does not.
    let places = Ids::new("station", places.iter().map(|place| &place.id));
    let roads = each("truck", fleet, |entry| truck_json::on_the_road(entry, &places, catalogue))?;
    let mut trucks = each("truck", fleet, |entry| truck_json::truck(entry, depots, catalogue))?;
    for (truck, mut road) in trucks.iter_mut().zip(roads) {
        if let Some(road) = road.as_mut().filter(|road| road.on_board.is_empty()) {
            road.on_board = vec![None; truck.compartments.len()];
        }
        truck.on_the_road = road;
    }
    Ok(trucks)
}

fn travel(value: Value, size: usize) -> Result<Travel> {
    let entry = value.object_of(&["distances", "durations", "road_factor", "speed_kmh", "rounding"])?;
    let plain = Travel::default();
    Ok(Travel {
        road_factor: entry.optional("road_factor", Value::number)?.unwrap_or(plain.road_factor),
        speed_kmh: entry.optional("speed_kmh", Value::number)?.unwrap_or(plain.speed_kmh),
        rounding: entry.optional("rounding", rounding)?.unwrap_or(plain.rounding),
        distances: entry.optional("distances", |rows| matrix(rows, size))?,
        durations: entry.optional("durations", |rows| matrix(rows, size))?,
    })
}

fn rounding(value: Value) -> Result<Rounding> {
    let word = value.text()?;
    Rounding::from_str(&word, false).map_err(|_| unknown("rounding", &word, ["none", "nearest", "dimacs"]))
}

/// A matrix that must have `size` rows and columns. It grows only with the cells that are really there.
pub(super) fn matrix(rows: Value, size: usize) -> Result<Matrix> {
    at_most(size, limits::MATRIX_POINTS, "points in a matrix")?;
    let misfit = |found: usize, things: &str| {
        Error::input(format!(
            "needs {size} {things}, one for the depot and one for each station, and then one for any further depot, but has {found}"
        ))
    };
    let mut cells = Vec::new();
    let mut read_row = |from: usize, row: Value| {
        let length = row.each(|to, cell| {
            if to < size {
                let length = cell.unless_null().map_or(Ok(f64::INFINITY), Value::number);
                cells.push(if to == from { 0.0 } else { length.at(format_args!("column {}", to + 1))? });
            }
            Ok(())
        })?;
        if length == size { Ok(()) } else { Err(misfit(length, "entries")) }
    };
    let count = rows.each(|from, row| {
        if from < size { read_row(from, row).at(format_args!("row {}", from + 1)) } else { Ok(()) }
    })?;
    if count != size {
        return Err(misfit(count, "rows"));
    }
    cells.shrink_to_fit();
    Ok(Matrix { size, cells })
}
