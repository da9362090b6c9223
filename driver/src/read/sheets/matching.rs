//! The columns that name stations, trucks, products and quantities, told by their cells where the headings fail.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::fleet::{TruckNames, admits_all};
use super::fuels::names_fuel;
use super::places::DEPOT_IDS;
use super::products::is_no_order;
use super::shapes::{Shape, flag};
use super::table::{Column, Table};
use super::unread::MAKES;
use super::vocabulary::{
    DELIVERED, LEAST, MOST, NUMBER, OUTSTANDING, PARTY, QUANTITY, RESTRICTION, TOTAL, VEHICLE,
};
use crate::error::Result;
use crate::read::grid::Row;
use crate::read::grid::numbers::{is_numeric, roughly};
use crate::read::grid::units::Measure;
use crate::read::grid::words::{has_word, is_among, mentions, words};
use crate::read::names::loosened;

/// Of each table, so many columns are tried.
const CANDIDATES: usize = 40;

/// A column that may hold the ids.
struct Candidate {
    index: usize,
    is_id: bool,
    is_name: bool,
    values: HashSet<String>,
}

/// Takes other columns for the ids if they match more than half of the orders, and those that are headed so do not
/// match or do not tell the stations apart.
pub(super) fn join<'a>(orders: &mut Table<'a>, list: &mut Table<'a>) {
    let (of_orders, mut of_list) = (candidates(orders), candidates(list));
    let places = |table: &Table<'a>| {
        let position = |&row| ["lat", "lon", "x", "y", "position"].map(|key| table.text(row, key));
        table.rows.iter().map(position).collect::<HashSet<_>>().len()
    };
    let least_distinct = (9 * places(list) / 10).min(list.rows.len().saturating_sub(1));
    let is_distinct = |it: &Candidate| it.values.len() >= least_distinct;
    let matches = |ordered: &Candidate, listed: &Candidate| {
        Some(ordered.values.intersection(&listed.values).count())
            .filter(|count| 2 * count > ordered.values.len())
    };
    let [ordered, listed] = [&of_orders, &of_list].map(|all| all.iter().find(|it| it.is_id));
    if ordered.zip(listed).is_some_and(|(ordered, listed)| {
        // A column with one value in all rows, such as the terminal's code, matches by chance.
        matches(ordered, listed).is_some()
            && is_distinct(listed)
            && (ordered.values.len() > 1 || orders.rows.len() < 3)
    }) {
        return;
    }
    of_list.retain(|it| it.is_id || is_distinct(it));
    let pairs = of_orders.iter().flat_map(|ordered| of_list.iter().map(move |listed| (ordered, listed)));
    let rated = pairs.filter_map(|(ordered, listed)| {
        let kept = usize::from(ordered.is_id) + usize::from(listed.is_id);
        // Two columns that are both headed otherwise may match by chance, as two counts of rows do.
        let is_credible = kept > 0
            || !orders.has("id")
            || !list.has("id")
            || !listed.values.iter().all(|it| is_numeric(it));
        let count = matches(ordered, listed).filter(|_| is_credible)?;
        Some(((count, !listed.is_name, kept, Reverse((ordered.index, listed.index))), ordered, listed))
    });
    if let Some((_, ordered, listed)) = rated.max_by_key(|(rating, ..)| *rating) {
        for (table, candidate) in [(orders, ordered), (list, listed)].into_iter().filter(|it| !it.1.is_id) {
            let name = table
                .column("id")
                .filter(|id| !table.has("name") && !id.heading.mentions(NUMBER))
                .map(|id| id.index);
            table.give("id", candidate.index);
            name.filter(|&index| !marks_depot(table, index))
                .into_iter()
                .for_each(|index| table.give("name", index));
        }
    }
}

/// Where stations go by their names, the id `depot` in another column still tells the depot from them.
pub(super) fn find_depot_mark(list: &mut Table) {
    if list.has("type") {
        return;
    }
    let found = list.unread().map(|column| column.index).find(|&index| marks_depot(list, index));
    if let Some(index) = found {
        list.give("type", index);
    }
}

fn marks_depot(table: &Table, column: usize) -> bool {
    let cells = table.rows.iter().filter_map(|row| row.get(column));
    table.name == "stations" && cells.filter(|cell| is_among(cell.text, DEPOT_IDS)).count() == 1
}

fn candidates(table: &Table) -> Vec<Candidate> {
    let is = |key, column: &Column| table.column(key).is_some_and(|own| own.index == column.index);
    let is_chosen = table.column("id").is_some_and(|id| table.options.field_of(&id.heading).is_some());
    let may_be_id = |column: &&Column| {
        let is_free = is("name", column) || table.unread().any(|other| other.index == column.index);
        is("id", column)
            || !is_chosen && is_free && column.measure == Measure::Text && !names_fuel(&column.heading.text)
    };
    let candidate = |column: &Column| Candidate {
        index: column.index,
        is_id: is("id", column),
        is_name: table.cells(column).take(20).any(|cell| cell.text.contains(' ')),
        values: table
            .rows
            .iter()
            .filter(|&&row| !table.says_total(row))
            .filter_map(|row| row.get(column.index))
            .filter(|cell| !mentions(&words(cell.text), TOTAL) || table.name == "stations")
            .map(|cell| loosened(cell.text))
            .collect(),
    };
    table.columns().filter(may_be_id).take(CANDIDATES).map(candidate).collect()
}

/// Where no column tells the trucks apart, the first one does if its cells all differ.
pub(super) fn find_truck_ids(fleet: &mut Table) {
    let rows = fleet.rows.iter().filter(|&&row| !fleet.says_total(row)).count();
    let differs =
        |column: &Column| fleet.cells(column).map(|cell| cell.text).collect::<HashSet<_>>().len() >= rows;
    // A second row for a truck whose id looks like one is a mistake, to be reported.
    let has_makes =
        |id: &Column| fleet.cells(id).all(|cell| cell.text.contains(' ') && has_word(cell.text, MAKES));
    let kind = fleet
        .column("id")
        .filter(|id| has_makes(id) || is_among(&id.heading.text, "type kind trucktype vehicletype tipo typ"));
    if fleet.has("id")
        && kind
            .is_none_or(|id| differs(id) && !has_makes(id) || fleet.options.field_of(&id.heading).is_some())
    {
        return;
    }
    let counts_rows =
        |column: &Column| (1..).zip(fleet.cells(column)).all(|(row, it)| it.text == row.to_string());
    let is_type = |column: &Column| kind.is_some_and(|kind| kind.index == column.index);
    let first = fleet.columns().filter(|it| !is_type(it) && !counts_rows(it)).min_by_key(|it| it.index);
    let is_name = |column: &&Column| {
        let kind = fleet.column("type").filter(|_| !fleet.has("id"));
        fleet.unread().chain(kind).any(|free| free.index == column.index)
            && differs(column)
            && fleet.holds(column, Shape::Labels)
            && !fleet.cells(column).any(|cell| cell.text.contains(['/', '+', ':']))
    };
    if let Some(index) = first.filter(is_name).map(|column| column.index) {
        let kind = kind.map(|column| column.index).filter(|_| !fleet.has("type"));
        fleet.give("id", index);
        kind.into_iter().for_each(|index| fleet.give("type", index));
    }
}

pub(super) fn may_be_quantity(orders: &Table, column: &Column) -> bool {
    let heading = &column.heading;
    let says_so =
        heading.mentions(QUANTITY) || heading.unit.is_some_and(|unit| unit.measure == Measure::Volume);
    let is_other = is_no_order(heading) || heading.mentions(NUMBER) || heading.mentions(DELIVERED);
    let is_number = heading.unit.is_none()
        && !heading
            .words
            .iter()
            .any(|it| !it.starts_with("order") && mentions(std::slice::from_ref(it), QUANTITY))
        && !heading.mentions("ordered")
        && !heading.mentions(LEAST)
        && !heading.mentions(MOST);
    says_so
        && !is_other
        && !is_number
        && orders.options.field_of(heading).is_none()
        && orders.holds(column, Shape::Quantities)
}

/// Beside a column of quantities, the one that names fuels gives the product, unless headings name them. It also goes
/// before a column of mere codes.
pub(super) fn find_products(orders: &mut Table) {
    let is_fuel_column = |it: &Column| {
        names_fuel(&it.heading.text) && orders.holds(it, Shape::Quantities) && !is_no_order(&it.heading)
            || orders.options.product_of(&it.heading).is_some()
    };
    let has_quantities = orders.has("litres")
        || orders.has("max")
        || orders.spare.iter().any(|it| may_be_quantity(orders, it));
    let is_settled = match orders.column("product") {
        Some(own) => orders.holds(own, Shape::Fuels) || orders.options.field_of(&own.heading).is_some(),
        None => orders.spare.iter().any(is_fuel_column),
    };
    if is_settled || !has_quantities {
        return;
    }
    // Filling stations have fuels in their names too, but each has only one name.
    let distinct = |columns: &[&Column]| {
        let texts = |row: &Row| {
            columns.iter().map(|it| row.get(it.index).map(|cell| cell.text.to_owned())).collect::<Vec<_>>()
        };
        orders.rows.iter().map(texts).collect::<HashSet<_>>().len()
    };
    let varies_at_a_station =
        |column: &Column| orders.column("id").is_some_and(|id| distinct(&[id, column]) > distinct(&[id]));
    let is_name = |column: &Column| {
        column.heading.mentions(PARTY) || orders.column("name").is_some_and(|it| it.index == column.index)
    };
    // Codes may tell apart two products that have one name. The numbers of an order's lines only seem to.
    let follows_codes = |column: &Column| {
        orders.column("product").is_none_or(|own| {
            let are_finer =
                distinct(&[own, column]) == distinct(&[own]) && distinct(&[own]) > distinct(&[column]);
            !are_finer || orders.cells(own).all(|cell| cell.text.len() < 4 && is_numeric(cell.text))
        })
    };
    let fuels = (orders.unread().chain(orders.column("name"))).filter(|it| {
        orders.holds(it, Shape::Fuels) && (!is_name(it) || varies_at_a_station(it)) && follows_codes(it)
    });
    let length = |column: &&Column| orders.cells(column).take(20).map(|cell| cell.text.len()).sum::<usize>();
    if let Some(index) = fuels.max_by_key(length).map(|column| column.index) {
        if orders.column("name").is_some_and(|name| name.index == index) {
            orders.release("name");
        }
        orders.give("product", index);
    }
}

/// A column says which trucks may enter if each of its cells is like "Rigid only", or is a yes or no to such a heading.
pub(super) fn find_access(table: &mut Table, trucks: &TruckNames) {
    let field = |column: &Column| {
        let heading = &column.heading;
        let limits: Vec<_> = table.cells(column).map(|cell| cell.text).filter(|it| !admits_all(it)).collect();
        let is_only =
            |text: &&str| text.to_lowercase().ends_with(" only") && trucks.admitted(text, false).is_ok();
        let key = if limits.iter().all(|it| flag(it).is_some()) {
            trucks.answered(&heading.text, true).map(|_| "truck_question")
        } else {
            ((heading.mentions(RESTRICTION) || heading.mentions(VEHICLE)) && limits.iter().all(is_only))
                .then_some("trucks")
        };
        key.filter(|_| !limits.is_empty() && table.options.field_of(heading).is_none())
            .zip(Some(column.index))
    };
    let found = table.unread().find_map(field);
    if let Some((key, index)) = found.filter(|_| !table.has("trucks") && !table.has("largest_truck")) {
        table.give(key, index);
    }
}

/// Beside a column of products, the only other one that is headed as quantities holds them. It goes before `Order`, which
/// may be a number, and `Amount`, which may be money.
pub(super) fn find_quantities(orders: &mut Table) -> Result<()> {
    let is_vague = |column: &Column| {
        is_among(&column.heading.text, "order amount") && orders.options.field_of(&column.heading).is_none()
    };
    let has_vague_litres = orders.column("litres").is_some_and(is_vague);
    for (key, words) in [("min", Some(LEAST)), ("max", Some(MOST)), ("litres", None)] {
        let says = |column: &Column, list| column.heading.mentions(list);
        let is_meant =
            |it: &&Column| words.map_or(!says(it, LEAST) && !says(it, MOST), |words| says(it, words));
        let mut found: Vec<_> =
            orders.unread().filter(|it| may_be_quantity(orders, it)).filter(is_meant).cloned().collect();
        if found.len() > 1 {
            found.retain(|it| {
                !says(it, OUTSTANDING)
                    && (says(it, "order* *bestell* *auftrag* command* ordin* pedid*")
                        || it.heading.name == it.heading.text && it.heading.unit.is_some())
            });
        }
        let is_wanted = if key == "litres" {
            has_vague_litres || !orders.has(key) && !orders.has("max")
        } else {
            !orders.has(key) && !orders.has("litres")
        };
        if let ([only], true) = (&found[..], is_wanted && orders.has("product")) {
            orders.give_measured(key, Column { measure: Measure::Volume, ..only.clone() })?;
        }
    }
    Ok(())
}

/// Where each row's quantity less what has been delivered is what another column calls outstanding, that is the order.
pub(super) fn find_outstanding(orders: &mut Table) -> Result<()> {
    let is_free = |column: &&Column| orders.options.field_of(&column.heading).is_none();
    let saying =
        |list| orders.unread().filter(is_free).filter(move |it| it.heading.mentions(list)).take(CANDIDATES);
    let Some(ordered) = orders.column("litres").filter(is_free).filter(|_| !orders.options.is_actuals) else {
        return Ok(());
    };
    let adds_up =
        |&(done, left): &(&Column, &Column)| {
            let sizes = |row: &Row| {
                [ordered, done, left].map(|it| row.get(it.index).map_or(Some(0.0), |it| roughly(it.text)))
            };
            orders.rows.iter().map(sizes).all(
                |it| matches!(it, [Some(all), Some(done), Some(left)] if (all - done - left).abs() < 1e-6),
            )
        };
    let rests = || saying(OUTSTANDING).filter(|it| it.heading.unit == ordered.heading.unit);
    let found = saying(DELIVERED).flat_map(|done| rests().map(move |left| (done, left))).find(adds_up);
    let Some((done, left)) = found else { return Ok(()) };
    let (known, left) = ([ordered.index, done.index], left.clone());
    orders.give_measured("litres", Column { measure: Measure::Volume, ..left })?;
    for unread in [&mut orders.spare, &mut orders.ignored] {
        orders.dismissed.extend(unread.extract_if(.., |it| known.contains(&it.index)));
    }
    Ok(())
}
