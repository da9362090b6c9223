//! The places, the roads and the orders.

use arbitrary::{Result, Unstructured};
use serde_json::{Value, json};

use super::truck::Truck;

pub const PRODUCTS: [&str; 2] = ["diesel", "petrol"];
/// The first places are the terminals.
pub const TERMINALS: usize = 2;
pub const SHIFTS_BEGIN: f64 = 360.0;
pub const LOADING_MINUTES: f64 = 15.0;
pub const SERVICE_MINUTES: f64 = 12.0;
/// Orders and compartments are multiples of this.
pub const LOT: f64 = 1000.0;

/// The least and the most that is still due of each product.
pub type Order = [[f64; 2]; 2];

#[derive(Clone, Default)]
pub struct Place {
    pub id: String,
    pub order: Order,
    pub window: Option<[f64; 2]>,
    pub priority: u8,
    pub may_split: bool,
    /// What its meters have counted of each product.
    pub received: [f64; 2],
    /// Of a terminal, the products that it loads.
    pub stock: [bool; 2],
    /// And its allocation of diesel, if it has one.
    pub allocation: Option<f64>,
}

#[derive(Clone)]
pub struct World {
    pub places: Vec<Place>,
    direct_roads: Vec<Vec<Option<f64>>>,
    /// By the shortest way.
    pub minutes: Vec<Vec<f64>>,
}

impl Place {
    pub fn is_due(&self) -> bool {
        self.order.iter().any(|&[_, most]| most > 0.0)
    }
}

pub fn draw_order(input: &mut Unstructured) -> Result<Order> {
    let (mut order, products) = (Order::default(), input.int_in_range(1..=3u8)?);
    for product in (0..2).filter(|product| products >> product & 1 == 1) {
        let least = f64::from(input.int_in_range(1..=5)?) * LOT;
        order[product] = [least, least + if input.ratio(1, 3)? { 2.0 * LOT } else { 0.0 }];
    }
    Ok(order)
}

pub fn order_to_json(order: &Order) -> Value {
    let lines = PRODUCTS.iter().zip(order).filter(|(_, range)| range[1] > 0.0);
    lines.map(|(&product, [least, most])| (product, json!({"min": least, "max": most}))).collect()
}

impl World {
    pub fn draw(input: &mut Unstructured) -> Result<(Self, Vec<Truck>)> {
        let (count, mut places, mut points) =
            (TERMINALS + input.int_in_range(3..=9)?, Vec::new(), Vec::new());
        for index in 0..count {
            points.push([input.int_in_range(0..=45i32)?, input.int_in_range(0..=45)?]);
            let opens = SHIFTS_BEGIN + f64::from(input.int_in_range(0..=300)?);
            places.push(match index {
                ..TERMINALS => Place {
                    id: format!("T{index}"),
                    stock: [true; 2],
                    window: input.ratio(1, 4)?.then_some([opens - 150.0, opens + 150.0]),
                    allocation: input.ratio(1, 3)?.then_some(f64::from(input.int_in_range(4..=20)?) * LOT),
                    ..Place::default()
                },
                _ => Place {
                    id: format!("S{index}"),
                    order: if input.ratio(5, 6)? { draw_order(input)? } else { Order::default() },
                    window: input.ratio(1, 3)?.then_some([opens, opens + 90.0]),
                    priority: input.ratio(1, 5)?.into(),
                    may_split: input.ratio(1, 6)?,
                    ..Place::default()
                },
            });
        }
        let (lacks_roads, mut direct_roads) = (input.ratio(1, 3)?, vec![Vec::new(); count]);
        for (from, [x, y]) in points.iter().enumerate() {
            for (to, other) in points.iter().enumerate() {
                // A ring keeps every place within reach.
                let is_needed = to == from || to == (from + 1) % count || from.max(to) < TERMINALS;
                let minutes = f64::from((x - other[0]).abs() + (y - other[1]).abs() + i32::from(from != to));
                direct_roads[from].push((is_needed || !lacks_roads || input.ratio(2, 3)?).then_some(minutes));
            }
        }
        let row = |row: &Vec<Option<f64>>| row.iter().map(|it| it.unwrap_or(f64::INFINITY)).collect();
        let mut minutes: Vec<Vec<f64>> = direct_roads.iter().map(row).collect();
        for (via, from, to) in
            (0..count.pow(3)).map(|it| (it / count / count, it / count % count, it % count))
        {
            minutes[from][to] = minutes[from][to].min(minutes[from][via] + minutes[via][to]);
        }
        let mut trucks = Vec::new();
        for kind in ["a", "b"] {
            let truck = Truck::draw(kind, input)?;
            trucks.extend((1..=input.int_in_range(1..=2)?).map(|number| truck.numbered(number)));
        }
        Ok((Self { places, direct_roads, minutes }, trucks))
    }

    pub fn to_json(&self, trucks: &[Truck]) -> Value {
        let terminal = |index: usize| {
            let Place { id, window, allocation, .. } = &self.places[index];
            json!({"id": id, "loading_minutes": LOADING_MINUTES, "window": window, "allocation": allocation.map(|it| json!({"diesel": it}))})
        };
        let station = |it: &Place| {
            json!({"id": it.id, "order": order_to_json(&it.order), "window": it.window, "priority": it.priority,
                   "split": it.may_split, "service_minutes": SERVICE_MINUTES})
        };
        // A file lists the further terminals after the stations.
        let listed = || [0].into_iter().chain(TERMINALS..self.places.len()).chain(1..TERMINALS);
        let row = |from: usize| listed().map(|to| self.direct_roads[from][to]).collect::<Value>();
        json!({
            "products": PRODUCTS,
            "depot": terminal(0),
            "depots": (1..TERMINALS).map(terminal).collect::<Value>(),
            "stations": self.places[TERMINALS..].iter().map(station).collect::<Value>(),
            "trucks": trucks.chunk_by(|one, next| one.kind == next.kind).map(|it| it[0].to_json(it.len())).collect::<Value>(),
            "travel": {"distances": listed().map(row).collect::<Value>()},
        })
    }

    pub fn stations(&self) -> std::ops::Range<usize> {
        TERMINALS..self.places.len()
    }

    pub fn place(&self, id: &Value) -> usize {
        self.places.iter().position(|it| *id == it.id).unwrap_or_else(|| panic!("there is no place {id}"))
    }

    /// An order that has had its least is over, unless a further visit is planned.
    pub fn end_orders(&mut self, trucks: &[Truck]) {
        for (index, place) in self.places.iter_mut().enumerate() {
            let has_had_some = trucks.iter().any(|truck| truck.just_served.contains(&index));
            let awaits_more = trucks.iter().flat_map(Truck::visits).any(|visit| visit.station == index);
            if has_had_some && !awaits_more && place.order.iter().all(|&[least, _]| least <= 0.0) {
                place.order = Order::default();
            }
        }
    }
}

pub fn product(id: &Value) -> usize {
    PRODUCTS.iter().position(|it| id == it).unwrap_or_else(|| panic!("there is no product {id}"))
}
