//! Whether orders fit a truck, and how far they can be topped up, agrees with trying every way to
//! give out the compartments.

use arbitrary::{Result, Unstructured};
use tankroute_core::*;

use super::day::{Vectors, best_plan, once_in};

const DENSITIES: [i32; 3] = [3, 4, 5];

/// A range of one product for one tank, or for all of them.
#[derive(Debug, Clone, Copy)]
struct Line {
    station: usize,
    product: usize,
    least: i32,
    most: i32,
}

#[derive(Debug)]
struct Case {
    /// Capacities and product masks.
    compartments: Vec<(i32, u16)>,
    lines: Vec<Line>,
    /// A bit for each station whose order may come to nothing. At the others, one without a least is optional.
    visits: u8,
    metered: bool,
    quarters_full: i32,
    capacity: i32,
    payload: i32,
    /// Whether products 0 and 1 are incompatible.
    keeps_apart: bool,
}

pub fn check(input: &mut Unstructured) -> Result<()> {
    let case = Case::arbitrary(input)?;
    let compartments: Vec<_> = case
        .compartments
        .iter()
        .map(|&(size, products)| Compartment::new(size).with_products(products))
        .collect();
    let truck = Truck::new(&compartments)
        .with_meter(case.metered)
        .with_min_fill(case.quarters_full as u32 * (FULL / 4));
    let trucks = [truck.with_capacity(case.capacity).with_payload(case.payload.into())];
    let mut places = [Station::new(); 4];
    for line in &case.lines {
        let station = places[line.station].with_tank(line.product, line.least, line.most);
        places[line.station] =
            if case.visits >> line.station & 1 == 1 { station.with_visit() } else { station };
    }
    let terms = (0..)
        .zip(DENSITIES)
        .fold(Terms::new(), |terms, (product, density)| terms.with_density(product, density));
    let terms = if case.keeps_apart { terms.with_incompatible(0, 1) } else { terms };
    let legs = [Leg::new(0); 16];
    let problem = Problem::new(&places, &trucks, Travel::matrices(&legs, &legs), &terms).unwrap();
    let stops: Vec<u16> = (1..4).filter(|&station| places[usize::from(station)].is_due()).collect();

    let mut plan = vec![Entry::Route { kind: 0, number: 1 }, Entry::Departure { time: 0 }];
    let fits = load_trip(&problem, 0, false, &stops, &mut [0; 4 * MAX_PRODUCTS], |entry| plan.push(entry));
    let most = case.most_deliverable();
    assert_eq!(fits, most.is_some(), "{case:?}");
    if fits && !stops.is_empty() {
        plan.push(Entry::Return { time: 0 });
        assert_eq!(verify(&problem, &plan, &mut [false; 4]), Ok(0), "{case:?} {plan:?}");
        let settings = Settings::new().with_population(1).with_iterations(0);
        let mut memory = Vectors::new(Shape::of(&problem, &settings).need());
        let mut solver = Solver::new(problem, settings, memory.lend()).unwrap();
        solver.start_from(&plan);
        let plan = best_plan(&mut solver);
        assert_eq!(verify(&problem, &plan, &mut [false; 4]), Ok(0), "{case:?} {plan:?}");
        let delivered = plan
            .iter()
            .map(|entry| if let Entry::Drop { quantity, .. } = entry { *quantity } else { 0 })
            .sum();
        assert_eq!(Some(delivered), most, "{case:?} {plan:?}");
    }
    Ok(())
}

impl Case {
    fn arbitrary(input: &mut Unstructured) -> Result<Self> {
        let (mut compartments, mut lines) = (Vec::new(), Vec::<Line>::new());
        // With more, the top-up can reach its limit of effort before it has seen every packing.
        for _ in 0..input.int_in_range(1..=5)? {
            compartments.push((
                4 * input.int_in_range(1..=6)?,
                if once_in(4, input)? { input.int_in_range(0..=7)? } else { 7 },
            ));
        }
        for _ in 0..input.int_in_range(1..=4)? {
            let (station, product) = (input.int_in_range(1..=3)?, input.int_in_range(0..=2)?);
            let least = if once_in(6, input)? { 0 } else { input.int_in_range(1..=20)? };
            let most =
                least + if least == 0 || once_in(3, input)? { input.int_in_range(1..=30)? } else { 0 };
            lines.push(Line { station, product, least, most });
        }
        // How an optional order of several lines shares out its tenth is the search's choice.
        let has_several = |station| lines.iter().filter(|line| line.station == station).count() > 1;
        let visits = (1..4).map(|station| u8::from(has_several(station)) << station).sum::<u8>();
        Ok(Self {
            visits: visits | input.arbitrary::<u8>()? & input.arbitrary::<u8>()?,
            compartments,
            lines,
            metered: input.arbitrary()?,
            quarters_full: *input.choose(&[0, 0, 1, 3, 4])?,
            capacity: if once_in(4, input)? { input.int_in_range(0..=80)? } else { 1000 },
            payload: if once_in(4, input)? { input.int_in_range(0..=300)? } else { 9000 },
            keeps_apart: once_in(5, input)?,
        })
    }

    /// `None` if the orders do not fit.
    fn most_deliverable(&self) -> Option<i32> {
        let mut lots = Vec::<Line>::new();
        for mut line in self.lines.iter().copied() {
            if line.least == 0 && self.visits >> line.station & 1 == 0 {
                line.least = (line.most + 9) / 10;
            }
            match lots.iter_mut().find(|lot| self.metered && lot.product == line.product) {
                Some(lot) => (lot.least, lot.most) = (lot.least + line.least, lot.most + line.most),
                None => lots.push(line),
            }
        }
        lots.sort_by_key(|lot| DENSITIES[lot.product]);
        let ways = (lots.len() + 1).pow(self.compartments.len() as u32);
        (0..ways).filter_map(|way| self.deliverable(&lots, way)).max()
    }

    /// The digits of `way` say which lot, if any, each compartment is for.
    fn deliverable(&self, lots: &[Line], mut way: usize) -> Option<i32> {
        let (mut room, mut carried) = ([0; 4], 0);
        for &(size, products) in &self.compartments {
            if let Some(lot) = lots.get(way % (lots.len() + 1)) {
                (products >> lot.product & 1 == 1).then_some(())?;
                room[way % (lots.len() + 1)] += size;
                carried |= 1 << lot.product;
            }
            way /= lots.len() + 1;
        }
        let ranges = lots.iter().zip(room).map(|(lot, room)| {
            (lot.least.max(room / 4 * self.quarters_full), lot.most.min(room), DENSITIES[lot.product])
        });
        let mut quantity: i32 = ranges.clone().map(|(low, ..)| low).sum();
        let mut weight: i32 = ranges.clone().map(|(low, _, density)| low * density).sum();
        (quantity <= self.capacity
            && !(self.keeps_apart && carried & 0b11 == 0b11)
            && weight <= self.payload
            && ranges.clone().all(|(low, high, _)| low <= high))
        .then_some(())?;
        for (low, high, density) in ranges {
            let more = (high - low).min(self.capacity - quantity).min((self.payload - weight) / density);
            (quantity, weight) = (quantity + more, weight + more * density);
        }
        Some(quantity)
    }
}
