//! The question that loading answers: these orders, those compartments.

use heapless::Vec;

use crate::model::{Line, MAX_COMPARTMENTS, MAX_PRODUCTS, MAX_QUANTITY, Orders, Quantity, Truck};
use crate::support::slices::Access;
use crate::support::sorting;

/// Room for a lot in every compartment, and a few optional ones. Each costs stack on a board.
pub(crate) const MAX_LOTS: usize = MAX_COMPARTMENTS + 3;

/// Fuel that needs compartments of its own: with a meter all of one product, without one a line of an order.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Lot {
    pub least: Quantity,
    pub most: Quantity,
    /// 0 with a meter.
    pub station: u16,
    pub line: u8,
    pub product: u8,
}

impl Lot {
    pub fn is_for(&self, station: u16, line: Line) -> bool {
        usize::from(self.product) == line.product
            && (self.station == 0 || (self.station, usize::from(self.line)) == (station, line.index))
    }
}

/// The lots of one trip, largest first.
#[derive(Debug, Default)]
pub(crate) struct Cargo {
    pub lots: Vec<Lot, MAX_LOTS>,
}

impl Cargo {
    /// What must be delivered to these stops; `None` if that is plainly too much for any truck.
    #[inline]
    pub fn required(orders: &Orders, metered: bool, stops: impl Iterator<Item = u16>) -> Option<Self> {
        let mut cargo = Self::default();
        cargo.add(orders, metered, stops, |_, line| (line.least, line.most), |lot| lot.least > 0)?;
        Some(cargo)
    }

    /// Exactly these quantities, product by product, for a truck with a meter.
    #[inline]
    pub fn of_products(quantities: impl Iterator<Item = Quantity>) -> Option<Self> {
        let mut cargo = Self::default();
        for (product, quantity) in (0..).zip(quantities).filter(|&(_, quantity)| quantity > 0) {
            let quantity = quantity.min(MAX_QUANTITY + 1);
            cargo.insert(Lot { least: quantity, most: quantity, station: 0, line: 0, product })?;
        }
        Some(cargo)
    }

    /// Adds the lots that `keep` accepts, given the range of each line of each order.
    #[inline]
    pub fn add(
        &mut self,
        orders: &Orders,
        metered: bool,
        stops: impl Iterator<Item = u16>,
        range: impl Fn(u16, Line) -> (Quantity, Quantity),
        keep: impl Fn(&Lot) -> bool,
    ) -> Option<()> {
        let mut sums = [(0, 0); MAX_PRODUCTS];
        for station in stops {
            for line in orders.of(station).lines() {
                let (least, most) = range(station, line);
                let lot = Lot { least, most, station, line: line.index as u8, product: line.product as u8 };
                if metered {
                    let capped = |sum: Quantity| sum.min(MAX_QUANTITY + 1);
                    sums.edit(line.product, |sum| *sum = (capped(sum.0 + least), capped(sum.1 + most)));
                } else if keep(&lot) {
                    self.insert(lot)?;
                }
            }
        }
        for (product, &(least, most)) in
            (0..).zip(sums.span(0, if metered { orders.problem.products } else { 0 }))
        {
            let lot = Lot { least, most, station: 0, line: 0, product };
            if keep(&lot) {
                self.insert(lot)?;
            }
        }
        Some(())
    }

    /// Makes room for up to the most of a line, none of which need be loaded.
    pub fn add_optional(&mut self, metered: bool, station: u16, line: Line) -> Option<()> {
        let (station, index) = if metered { (0, 0) } else { (station, line.index as u8) };
        match self.lots.iter_mut().find(|lot| metered && lot.is_for(station, line)) {
            Some(lot) => lot.most = (lot.most + line.most).min(MAX_QUANTITY + 1),
            None => self.insert(Lot {
                least: 0,
                most: line.most,
                station,
                line: index,
                product: line.product as u8,
            })?,
        }
        Some(())
    }

    #[inline]
    fn insert(&mut self, lot: Lot) -> Option<()> {
        self.lots.push(lot).ok()?;
        let size = |lot: Lot| (lot.least, lot.most, lot.product);
        let mut hole = self.lots.len() - 1;
        while hole > 0 && size(self.lots.at(hole - 1)) < size(lot) {
            self.lots.trade(hole, hole - 1);
            hole -= 1;
        }
        Some(())
    }
}

/// A compartment, as the packing sees it.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Bay {
    pub capacity: Quantity,
    /// The least that it gives if it is used at all.
    pub floor: Quantity,
    pub products: u16,
    pub compartment: u8,
}

/// A truck's usable compartments on one trip, largest first, and its limits.
#[derive(Debug)]
pub(crate) struct Hold {
    pub bays: Vec<Bay, MAX_COMPARTMENTS>,
    pub capacity: i64,
    pub payload: i64,
}

impl Hold {
    /// On a trip that is under way, the bays are what is on board, and no loading rule applies.
    pub fn new(truck: &Truck, under_way: bool) -> Self {
        let bay = |compartment: u8| {
            let tank = truck.tanks.at(usize::from(compartment));
            if under_way {
                let floor = if truck.metered { 0 } else { tank.held };
                Bay { capacity: tank.held, floor, products: 1 << tank.held_product, compartment }
            } else {
                Bay {
                    capacity: tank.capacity,
                    floor: truck.floor(&tank),
                    products: tank.products,
                    compartment,
                }
            }
        };
        let mut keys = [0; MAX_COMPARTMENTS];
        let keys = keys.span_mut(0, truck.compartments().len());
        for (index, key) in (0..).zip(keys.iter_mut()) {
            let Bay { capacity, products, .. } = bay(index);
            *key = sorting::key(-(i64::from(capacity) << 16 | i64::from(products)), index.into());
        }
        sorting::sort(keys);
        let mut bays = Vec::new();
        for bay in keys.iter().map(|&key| bay(sorting::id(key) as u8)).filter(|bay| bay.capacity > 0) {
            let _ = bays.push(bay);
        }
        let (capacity, payload) =
            if under_way { (MAX_QUANTITY, i64::MAX) } else { (truck.capacity, truck.payload) };
        Self { bays, capacity: capacity.into(), payload }
    }

    /// The same hold if compartments could leave as empty as they like.
    pub fn without_floors(mut self) -> Self {
        self.bays.iter_mut().for_each(|bay| bay.floor = 0);
        self
    }
}
