//! The orders and the station list together: from two grids to the places of a day.

use std::collections::{HashMap, HashSet};

use super::counting::{Sifted, picking_a_day, verdict};
use super::fields::{Field, STATION, order_fields};
use super::fleet::TruckNames;
use super::fuels::is_fee;
use super::options::SheetOptions;
use super::orders::{self, Order};
use super::places::{Join, Point};
use super::products::{self, End, ProductColumn};
use super::stations::{self, Silence, StationList};
use super::table::{Column, Table};
use super::{groups, hours, matching, pairs, racks, remarks, totals, unread, values};
use crate::error::Result;
use crate::problem::DEPOT;
use crate::problem::travel::Position;
use crate::read::Notes;
use crate::read::bounds::MINUTES_A_DAY;
use crate::read::grid::hours::Hours;
use crate::read::grid::{Grid, Row};
use crate::read::names::{Catalogue, LooseIds, loosened};
use crate::text::listed;

/// With their columns known, and only the rows that count.
pub(super) struct Tables<'a> {
    pub orders: Table<'a>,
    pub stations: Option<Table<'a>>,
    /// The columns of products; none in the long layout.
    pub wide: Vec<ProductColumn>,
    pub sifted: Sifted<'a>,
    /// What the summary says of how the orders were read.
    pub remarks: Vec<String>,
    /// The loosened ids of the stations whose tanks have gauges. They are read with the care of those that order.
    pub gauged: HashSet<String>,
}

/// The places with their orders.
pub(super) struct Day<'a> {
    pub points: Vec<Point<'a>>,
    pub catalogue: Catalogue,
    pub remarks: Vec<String>,
    /// The rows without an order that have a fault or no position.
    pub unusable: usize,
}

impl<'a> Tables<'a> {
    pub fn new(
        orders: &'a Grid,
        stations: Option<&'a Grid>,
        options: &'a SheetOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let list_fields: Vec<&Field> = STATION.iter().filter(|field| field.key != "visit").collect();
        let mut stations =
            stations.map(|grid| Table::new("stations", grid, &list_fields, options)).transpose()?;
        let mut orders = Table::new("orders", orders, &order_fields(), options)?;
        if let Some(list) = &mut stations {
            matching::join(&mut orders, list);
            matching::find_depot_mark(list);
        }
        [&orders].into_iter().chain(&stations).try_for_each(Table::require_id)?;
        pairs::find(&mut orders)?;
        if !orders.has("line_product") {
            matching::find_products(&mut orders);
            matching::find_quantities(&mut orders)?;
            if orders.has("product") {
                matching::find_outstanding(&mut orders)?;
            }
        }
        groups::continue_groups(&mut orders);
        groups::continue_orders(&mut orders);
        stations.iter_mut().chain([&mut orders]).for_each(|table| racks::take_columns(table, notes));
        let mut sifted = Sifted::of(&mut orders, "order row", notes)?;
        sifted.take(&mut orders, "for fees", |table, row| {
            table.text(row, "product").is_some_and(|it| is_fee(it) && !options.confirms(it))
        });
        let days = hours::days_of_windows(&orders);
        if orders.date.is_none() && !orders.has("date") && days.len() > 1 {
            let cause = format!("the windows begin on several days: {}", listed(&days));
            notes.ask(crate::finding::Spot::of(orders.label), cause, [picking_a_day()]);
        }
        orders.date = orders.date.or(days.first().copied());
        if let Some(list) = &mut stations {
            list.date = orders.date;
            let is_closed = |&&row: &&Row<'a>| {
                list.meant(row, "status").is_some_and(|it| verdict("status", it) == Some(false))
            };
            let closed: Vec<_> = list
                .rows
                .iter()
                .filter(is_closed)
                .filter_map(|&row| list.text(row, "id"))
                .map(loosened)
                .collect();
            let goes = |table: &Table<'a>, row| {
                table.text(row, "id").is_some_and(|id| closed.contains(&loosened(id)))
            };
            sifted.take(&mut orders, "for stations that are out of use", goes);
        }
        let remarks = stations.iter_mut().chain([&mut orders]).filter_map(stations::find_degree).collect();
        Ok(Self { orders, stations, wide: Vec::new(), sifted, remarks, gauged: HashSet::new() })
    }

    /// Finds the columns of products, of which the fleet and the options have `named` some, and takes out the totals.
    pub fn find_quantities(&mut self, named: &[String], notes: &mut Notes) -> Result<()> {
        if orders::is_long(&self.orders)? {
            products::refuse_gauge(&self.orders, notes);
        } else if !self.orders.has("line_product") {
            ["litres", "min", "max"].into_iter().for_each(|key| self.orders.release(key));
            self.wide = products::take(&mut self.orders, named, notes)?;
        }
        let wide = self.wide.iter().filter(|product| product.end != End::Min).map(|product| &product.column);
        let wide = wide.chain(pairs::of(&self.orders).map(|pair| pair.1));
        let columns: Vec<Column> =
            wide.chain(self.orders.column("litres").or(self.orders.column("max"))).cloned().collect();
        let mut ids = LooseIds::default();
        if let Some(list) = &self.stations {
            list.rows
                .iter()
                .filter(|&&row| !list.says_total(row))
                .filter_map(|&row| list.text(row, "id"))
                .for_each(|id| _ = ids.insert(id));
        }
        let totals = totals::take(&mut self.orders, &Vec::from_iter(&columns), |id| ids.get(id).is_some());
        self.remarks
            .extend((!totals.is_empty()).then(|| format!("  skipped as totals: row {}", listed(totals))));
        let litres = values::usual_order(&self.orders, &columns);
        self.stations
            .iter_mut()
            .chain([&mut self.orders])
            .for_each(|table| values::settle(table, litres, notes));
        Ok(())
    }

    /// Rows without any quantity would be read as no orders at all. An open question may be about their column.
    pub fn require_quantities(&self, notes: &Notes) -> Result<()> {
        if self.volume_columns().is_empty()
            && !self.orders.rows.is_empty()
            && self.gauged.is_empty()
            && notes.is_calm()
        {
            refuse!(
                "{}: no column holds a product; head one for each, as in id,diesel,petrol, or use id,product,litres, \
                 or name one with --column diesel=HEADER",
                self.orders.label
            );
        }
        Ok(())
    }

    /// Takes out the orders whose windows have dates that no shift touches.
    pub fn keep_to_the_day(&mut self, silence: &Silence) {
        let is_outside = |table: &Table<'a>, row| {
            hours::dated_ends(table, row).is_some_and(|[start, end]| {
                end.is_some_and(|it| it <= 0.0)
                    || start.is_some_and(|it| it >= silence.work.end.max(MINUTES_A_DAY))
            })
        };
        self.sifted.take(&mut self.orders, "for other days", is_outside);
    }

    pub fn volume_columns(&self) -> Vec<&Column> {
        let long = ["litres", "min", "max"].into_iter().filter_map(|key| self.orders.column(key));
        self.wide
            .iter()
            .map(|it| &it.column)
            .chain(long)
            .chain(pairs::of(&self.orders).map(|pair| pair.1))
            .collect()
    }

    fn is_gauged(&self, table: &Table<'a>, row: Row<'a>) -> bool {
        !self.gauged.is_empty() && table.text(row, "id").is_some_and(|id| self.gauged.contains(&loosened(id)))
    }

    /// The days of the week on which stations with gauges take no delivery, as bits, by their loosened ids.
    pub fn closed_days(&self) -> HashMap<String, u8> {
        let mut closed = HashMap::new();
        for table in self.stations.iter().chain([&self.orders]) {
            for &row in table.rows.iter().filter(|&&row| self.is_gauged(table, row)) {
                let hours =
                    ["window", "further_window"].map(|key| Hours::read(table.text(row, key)?, table.times));
                let days = hours.iter().flatten().map(Hours::closed_days).reduce(|one, other| one & other);
                closed.extend(table.text(row, "id").map(loosened).zip(days));
            }
        }
        closed
    }

    /// Asks about what is not read, in the rows of the orders that are due and of their stations.
    pub fn ask_about_the_rest(
        &self,
        due: &[Order<'a>],
        list: Option<&StationList<'a>>,
        trucks: &TruckNames,
        notes: &mut Notes,
    ) {
        let columns = self.volume_columns();
        let has_quantity = |row: &Row| {
            columns
                .iter()
                .filter_map(|it| row.get(it.index))
                .any(|cell| cell.text.contains(|it| ('1'..='9').contains(&it)))
        };
        let counts = |row: &Row<'a>| has_quantity(row) || self.is_gauged(&self.orders, *row);
        let ordering: Vec<_> = self.orders.rows.iter().copied().filter(counts).collect();
        self.orders.ask_about_workbook(&columns, notes);
        let listed = list.map(|list| {
            let mut indices: Vec<_> =
                due.iter().filter(|it| !it.lines.is_empty()).filter_map(|it| it.listed).collect();
            indices.extend((0..list.rows.len()).filter(|&it| self.is_gauged(list.table, list.rows[it])));
            indices.sort_unstable();
            indices.dedup();
            (list.table, indices.into_iter().map(|index| list.rows[index]).collect())
        });
        for (table, rows) in [(&self.orders, ordering)].into_iter().chain(listed) {
            remarks::ask(table, &rows, trucks, notes);
            unread::ask(table, &rows, trucks, notes);
        }
    }

    /// Without `trucks`, the columns that name trucks are not read, and nothing is asked about unread ones.
    pub fn day<'b>(
        &'b self,
        trucks: Option<&TruckNames<'b>>,
        has_distances: bool,
        silence: &Silence,
        notes: &mut Notes,
    ) -> Result<Day<'b>> {
        let has_positions =
            |table: &Table| ["lat", "lon", "x", "y", "position"].iter().any(|key| table.has(key));
        let main = self.stations.as_ref().unwrap_or(&self.orders);
        if !has_distances && !has_positions(main) && !has_positions(&self.orders) {
            refuse!(
                "{}: no column gives positions; add lat and lon, name them with --column lat=HEADER and \
                 --column lon=HEADER, or give a list that has them with --stations",
                main.label
            );
        }
        let list = self.stations.as_ref().map(StationList::new);
        let read = orders::read(&self.orders, &self.wide, list.as_ref(), trucks, notes);
        trucks
            .into_iter()
            .for_each(|trucks| self.ask_about_the_rest(&read.stations, list.as_ref(), trucks, notes));
        let mut join = Join {
            orders: &self.orders,
            list: list.as_ref(),
            trucks,
            has_distances,
            silence,
            gauged: &self.gauged,
            notes,
            left_out: 0,
        };
        let mut points = join.points(read.stations, self.orders.options.depot.as_deref())?;
        // Beside stations on a plane, the two numbers of `--depot` are x and y.
        let on_plane = !main.has("lat") && !self.orders.has("lat") && (main.has("x") || self.orders.has("x"));
        if let Some(Position::Globe { lat, lon }) = points[DEPOT].place.position.filter(|_| on_plane) {
            points[DEPOT].place.position = Some(Position::Plane { x: lat, y: lon });
        }
        Ok(Day { points, catalogue: read.catalogue, remarks: read.remarks, unusable: join.left_out })
    }
}
