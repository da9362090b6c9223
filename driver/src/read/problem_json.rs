//! A problem in JSON.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::At;
use super::json::{self, Form, Keyed, List, RawValue};
use super::names::{Catalogue, Ids, at_most, near_miss};
use super::station_json::{self, SpanEntry, StationEntry};
use super::truck_json::{self, TruckEntry};
use crate::error::{Error, Result};
use crate::problem::limits;
use crate::problem::travel::{Matrix, Rounding, Travel};
use crate::problem::{Depot, Place, Problem, Product, Reading, Truck};
use crate::text::quoted;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File<'a> {
    #[serde(rename = "version")]
    _version: Option<IgnoredAny>,
    name: Option<String>,
    date: Option<String>,
    products: Option<List<Form<String, ProductEntry>>>,
    incompatible: Option<List<List<String>>>,
    top_up_step: Option<f64>,
    #[serde(borrow)]
    depot: &'a RawValue,
    depots: Option<List<&'a RawValue>>,
    stations: List<&'a RawValue>,
    trucks: List<&'a RawValue>,
    travel: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ProductEntry {
    id: String,
    density: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DepotEntry {
    id: Option<String>,
    name: Option<String>,
    x: Option<f64>,
    y: Option<f64>,
    lat: Option<f64>,
    lon: Option<f64>,
    loading_minutes: Option<f64>,
    products: Option<List<String>>,
    window: Option<SpanEntry>,
    windows: Option<List<SpanEntry>>,
    allocation: Option<Keyed<f64>>,
    prices: Option<Keyed<f64>>,
    address: Option<String>,
    notes: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TravelEntry<'a> {
    #[serde(borrow)]
    distances: Option<Rows<'a>>,
    durations: Option<Rows<'a>>,
    road_factor: Option<f64>,
    speed_kmh: Option<f64>,
    rounding: Option<Rounding>,
}

pub(super) type Rows<'a> = List<&'a RawValue>;

/// Reads and validates a problem.
pub(crate) fn problem_from_json(text: &str) -> Result<Problem> {
    let problem = unvalidated(text)?;
    problem.validate()?;
    Ok(problem)
}

/// A problem that options may yet complete, as a road matrix does one without positions.
pub(crate) fn unvalidated(text: &str) -> Result<Problem> {
    let file: File =
        json::versioned(text).map_err(|error| super::foreign::whose_json(text).unwrap_or(error))?;
    let declared = file.products.map(|it| it.within(limits::PRODUCTS, "products")).transpose()?;
    let mut catalogue = Catalogue {
        declared: declared.is_some(),
        products: declared.into_iter().flatten().map(product).collect(),
    };
    let fleet = file.trucks.within(limits::TRUCK_KINDS, "kinds of truck")?;
    let truck_ids = json::entries("truck", &fleet, |entry: TruckEntry| Ok(entry.id))?;
    let (truck_ids, entries) =
        (Ids::new("truck", &truck_ids), file.stations.within(limits::STATIONS, "stations")?);
    let further = file.depots.unwrap_or_default().within(limits::DEPOTS - 1, "further depots")?;

    let mut places =
        vec![json::object(file.depot).and_then(|it| depot_place(it, Some("depot"))).at("depot")?];
    places.extend(json::entries("station", &entries, |entry: StationEntry| {
        let mut station = Place { id: entry.id()?, ..Place::default() };
        entry.amend(&mut station, &mut catalogue, |id| Ok(vec![truck_ids.find(id)?])).map(|()| station)
    })?);
    let after_stations = places.len();
    places.extend(json::entries("depot", &further, |entry| depot_place(entry, None))?);
    let depot_ids =
        Ids::new("depot", places[..1].iter().chain(&places[after_stations..]).map(|place| &place.id));
    let trucks = trucks(&fleet, &places, &depot_ids, &mut catalogue)?;
    let mut depots = vec![json::object(file.depot).and_then(|it| depot(it, &mut catalogue)).at("depot")?];
    depots.extend(json::entries("depot", &further, |entry| depot(entry, &mut catalogue))?);
    Ok(Problem {
        name: file.name,
        date: file.date,
        incompatible: pairs(file.incompatible.unwrap_or_default(), &mut catalogue).at("incompatible")?,
        top_up_step: file.top_up_step,
        travel: file
            .travel
            .map_or(Ok(Travel::default()), |it| travel(json::object(it)?, places.len()))
            .at("travel")?,
        products: catalogue.products,
        places,
        depots,
        trucks,
        reading: Reading::default(),
    })
}

fn product(entry: Form<String, ProductEntry>) -> Product {
    match entry {
        Form::Short(id) => Product { id, density: None },
        Form::Long(ProductEntry { id, density }) => Product { id, density },
    }
}

fn pairs(list: List<List<String>>, catalogue: &mut Catalogue) -> Result<Vec<(usize, usize)>> {
    let mut pairs = Vec::new();
    for pair in list.within(limits::STATIONS, "pairs")? {
        let [one, other] = &pair.within(2, "products").unwrap_or_default()[..] else {
            refuse!("expected pairs of products, such as [[\"petrol\", \"jet\"]]");
        };
        let pair = catalogue.mention(one)?.zip(catalogue.mention(other)?);
        pairs.extend(pair.filter(|pair| !pairs.contains(pair)));
    }
    Ok(pairs)
}

/// Where a depot is. Only one with a `usual_id` may go without an id.
fn depot_place(entry: DepotEntry, usual_id: Option<&str>) -> Result<Place> {
    Ok(Place {
        id: entry.id.or(usual_id.map(str::to_owned)).ok_or_else(|| Error::input("\"id\" is missing"))?,
        name: entry.name,
        position: station_json::position([entry.x, entry.y], [entry.lat, entry.lon], None)?,
        windows: station_json::opening_hours(entry.window, entry.windows)?,
        address: entry.address,
        notes: entry.notes,
        ..Place::default()
    })
}

fn depot(entry: DepotEntry, catalogue: &mut Catalogue) -> Result<Depot> {
    Ok(Depot {
        loading_minutes: entry.loading_minutes.unwrap_or(0.0),
        products: truck_json::products(entry.products, catalogue)?,
        allocation: by_product(entry.allocation, catalogue).at("allocation")?,
        prices: by_product(entry.prices, catalogue).at("prices")?,
    })
}

fn by_product(amounts: Option<Keyed<f64>>, catalogue: &mut Catalogue) -> Result<BTreeMap<usize, f64>> {
    let mut found = BTreeMap::new();
    for (id, amount) in amounts.into_iter().flat_map(|it| it.0) {
        // A misspelt product would lose its limit without a word.
        let ordered = || catalogue.products.iter().map(|it| it.id.as_str());
        if let Some(meant) =
            near_miss(&id, ordered()).filter(|_| !catalogue.declared && ordered().all(|it| it != id))
        {
            refuse!(
                "nobody orders {}; did you mean {}? If not, list both under \"products\"",
                quoted(&id),
                quoted(meant)
            );
        }
        found.extend(catalogue.mention(&id)?.map(|product| (product, amount)));
    }
    Ok(found)
}

fn trucks(
    fleet: &[&RawValue],
    places: &[Place],
    depots: &Ids,
    catalogue: &mut Catalogue,
) -> Result<Vec<Truck>> {
    // What is on board comes first: it needs room among the products, and a mere mention does not.
    let places = Ids::new("station", places.iter().map(|place| &place.id));
    let roads = json::entries("truck", fleet, |entry: TruckEntry| entry.on_the_road(&places, catalogue))?;
    let mut trucks = json::entries("truck", fleet, |entry: TruckEntry| entry.truck(depots, catalogue))?;
    for (truck, mut road) in trucks.iter_mut().zip(roads) {
        if let Some(road) = road.as_mut().filter(|road| road.on_board.is_empty()) {
            road.on_board = vec![None; truck.compartments.len()];
        }
        truck.on_the_road = road;
    }
    Ok(trucks)
}

fn travel(entry: TravelEntry, size: usize) -> Result<Travel> {
    let (plain, sized) = (Travel::default(), |rows: Rows| {
        matrix(&rows.within(limits::MATRIX_POINTS, "points in a matrix")?, size)
    });
    Ok(Travel {
        road_factor: entry.road_factor.unwrap_or(plain.road_factor),
        speed_kmh: entry.speed_kmh.unwrap_or(plain.speed_kmh),
        rounding: entry.rounding.unwrap_or(plain.rounding),
        distances: entry.distances.map(sized).transpose().at("distances")?,
        durations: entry.durations.map(sized).transpose().at("durations")?,
    })
}

/// A matrix that must have `size` rows and columns. It grows only with the cells that are really there.
pub(super) fn matrix(rows: &[&RawValue], size: usize) -> Result<Matrix> {
    at_most(size, limits::MATRIX_POINTS, "points in a matrix")?;
    let check = |found: usize, things: &str| match found == size {
        true => Ok(()),
        false => refuse!(
            "needs {size} {things}, one for the depot and one for each station, and then one for any further depot, but has {found}"
        ),
    };
    check(rows.len(), "rows")?;
    let mut cells = Vec::new();
    for (from, row) in rows.iter().enumerate() {
        let lengths =
            json::parse::<List<Option<f64>>>(row).and_then(|it| it.within(limits::STATIONS, "entries"));
        let lengths = lengths
            .and_then(|it| check(it.len(), "entries").map(|()| it))
            .at(format_args!("row {}", from + 1))?;
        cells.extend(lengths.iter().map(|length| length.unwrap_or(f64::INFINITY) + 0.0));
        cells[from * size + from] = 0.0;
    }
    cells.shrink_to_fit();
    Ok(Matrix { size, cells })
}
