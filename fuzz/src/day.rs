//! Any problem, with any mix of rules, and memory to search it in.

use arbitrary::{Result, Unstructured};
use tankroute_core::*;

pub struct Day {
    pub places: Vec<Station>,
    pub trucks: Vec<Truck>,
    pub terms: Terms,
    /// What the sizes of orders and compartments are multiples of.
    pub litre: Quantity,
    /// The same for times.
    pub minute: Time,
    pub products: usize,
    /// Of the first `places`, which keep theirs to themselves.
    pub priorities: Vec<u16>,
    pub trucks_on_the_road: usize,
    barred: Vec<u32>,
    legs: [Vec<Leg>; 2],
    points: Vec<Point>,
}

/// True about once in `times`, and false once the input has run out.
pub fn once_in(times: u8, input: &mut Unstructured) -> Result<bool> {
    Ok(input.int_in_range(1..=times)? == times)
}

/// Applies a rule now and then, with a number from `range`.
fn sometimes<T>(
    it: T,
    input: &mut Unstructured,
    range: std::ops::RangeInclusive<i32>,
    rule: impl FnOnce(T, i32) -> T,
) -> Result<T> {
    Ok(if once_in(4, input)? { rule(it, input.int_in_range(range)?) } else { it })
}

impl Day {
    pub fn arbitrary(input: &mut Unstructured) -> Result<Self> {
        // The large ones are cut into regions.
        let stations =
            if once_in(64, input)? { input.int_in_range(250..=300)? } else { input.int_in_range(0..=12)? };
        let mut day = Self {
            places: vec![Station::new()],
            trucks: Vec::new(),
            terms: Terms::new(),
            litre: *input.choose(&[1, 1000, MAX_QUANTITY / 400])?,
            minute: *input.choose(&[1, 600, 160_000])?,
            products: *input.choose(&[1, 2, 3, 4, MAX_PRODUCTS])?,
            priorities: vec![0; stations + 1],
            trucks_on_the_road: 0,
            barred: vec![0; stations + 1],
            legs: [Vec::new(), Vec::new()],
            points: Vec::new(),
        };
        let is_plain = once_in(4, input)?;
        for _ in 0..if is_plain { 1 } else { input.int_in_range(1..=4)? } {
            let truck = if is_plain {
                Truck::new(&[Compartment::new(40 * day.litre)])
            } else {
                day.truck(input, stations)?
            };
            day.trucks.push(if is_plain {
                truck.with_count(*input.choose(&[Truck::UNLIMITED, 2, 5, 70])?)
            } else {
                truck
            });
        }
        for place in 1..=stations {
            let plain = Station::new().with_order(
                0,
                day.litre * (1 + (place as i32 * 7 + i32::from(input.arbitrary::<u8>()?)) % 20),
            );
            day.priorities[place] = sometimes(0, input, 0..=3, |_, priority| priority as u16)?;
            day.places.push(
                if is_plain { plain } else { day.station(input)? }.with_priority(day.priorities[place]),
            );
            day.barred[place] = if once_in(6, input)? { input.int_in_range(0..=15)? } else { 0 };
        }
        day.terms = sometimes(day.terms, input, 0..=30, |terms, time| terms.with_loading(time * day.minute))?;
        day.terms = sometimes(day.terms, input, 1..=3, |terms, product| {
            terms.with_incompatible(0, product as usize)
        })?;
        day.terms = sometimes(day.terms, input, 1..=9, Terms::with_step)?;
        day.terms = (0..day.products)
            .fold(day.terms, |terms, product| terms.with_density(product, 70 + 5 * product as i32));
        day.lay_roads(input)?;
        Ok(day)
    }

    pub fn station(&self, input: &mut Unstructured) -> Result<Station> {
        let mut station = Station::new();
        for _ in 0..*input.choose(&[1, 1, 2, 3, 0])? {
            let (product, least) =
                (input.choose_index(self.products)?, (input.int_in_range(0..=24)? + 5) % 25);
            let most = sometimes(least, input, 1..=30, |least, more| least + more)?;
            station = station.with_range(product, least * self.litre, most * self.litre);
        }
        let (open, minute) = (input.int_in_range(0..=300)? * self.minute, self.minute);
        station = sometimes(station, input, 0..=200, |station, width| {
            station.with_window(open, open + width * minute)
        })?;
        station = sometimes(station, input, 0..=30, |station, time| station.with_service(time * minute))?;
        sometimes(station, input, 0..=0, |station, _| station.with_visit())
    }

    fn truck(&mut self, input: &mut Unstructured, stations: usize) -> Result<Truck> {
        let (litre, minute, is_on_the_road) = (self.litre, self.minute, once_in(5, input)?);
        self.trucks_on_the_road += usize::from(is_on_the_road);
        let mut compartments = Vec::new();
        for _ in 0..*input.choose(&[2, 1, 3, 4, 6, MAX_COMPARTMENTS])? {
            let size = 30 - input.int_in_range(0..=30)?;
            let open = sometimes(Compartment::new(size * litre), input, 0..=15, |it, products| {
                it.with_products(products as u16)
            })?;
            let held = if is_on_the_road { input.int_in_range(0..=size)? * litre } else { 0 };
            compartments.push(open.holding(input.choose_index(self.products)? as u8, held));
        }
        let start = input.int_in_range(0..=100)? * minute;
        let mut truck = Truck::new(&compartments)
            .with_meter(!once_in(3, input)?)
            .with_access_class(self.trucks.len() as u16);
        truck = sometimes(truck, input, 0..=60, |truck, capacity| truck.with_capacity(capacity * litre))?;
        truck = sometimes(truck, input, 0..=5000, |truck, payload| {
            truck.with_payload(i64::from(payload) * i64::from(litre))
        })?;
        truck =
            sometimes(truck, input, 1..=5, |truck, fifths| truck.with_min_fill(fifths as u32 * (FULL / 5)))?;
        truck = sometimes(truck, input, 0..=4, |truck, stops| truck.with_max_stops(stops as u16))?;
        truck = sometimes(truck, input, 0..=600, |truck, length| {
            truck.with_shift(start, start + length * minute)
        })?;
        truck = sometimes(truck, input, 0..=400, |truck, time| truck.with_max_time(time * minute))?;
        truck = sometimes(truck, input, 1..=9, |truck, time| truck.with_pump(3 * litre, time * minute))?;
        let (fixed, rate) = (
            *input.choose(&[0, 0, 50 * i64::from(minute), MAX_COST])?,
            *input.choose(&[1, 1, 3, 0, MAX_RATE])?,
        );
        truck = truck.with_costs(fixed, rate).with_max_trips(input.int_in_range(1..=3)?);
        Ok(match is_on_the_road {
            true => truck.with_start(input.int_in_range(0..=stations as u16)?),
            false => truck.with_count(*input.choose(&[Truck::UNLIMITED, 1, 2, 3, 0])?),
        })
    }

    /// Positions, or matrices that are one-way, break the triangle inequality and lack some roads.
    fn lay_roads(&mut self, input: &mut Unstructured) -> Result<()> {
        let places = self.places.len();
        for place in 0..places {
            let mut coordinate =
                |stride: usize| Ok(((place * stride + usize::from(input.arbitrary::<u8>()?)) % 61) as f64);
            self.points.push(Point::plane(coordinate(17)?, coordinate(place + 5)?));
        }
        if places < 20 && input.arbitrary()? {
            self.points.clear();
            for cell in 0..places * places {
                let (from, to) = (cell / places, cell % places);
                let is_missing = from != to && to != 0 && once_in(8, input)?;
                for matrix in &mut self.legs {
                    let length =
                        if from == to { 0 } else { input.int_in_range(0..=100)? * self.minute as u32 };
                    matrix.push(if is_missing { Leg::NONE } else { Leg::new(length) });
                }
            }
        }
        Ok(())
    }

    pub fn problem(&self) -> Problem<'_> {
        let travel = match self.points.is_empty() {
            true => Travel::matrices(&self.legs[0], &self.legs[1]),
            false => Travel::positions(&self.points, Ruler::new(self.minute.into(), self.minute.into())),
        };
        Problem::new(&self.places, &self.trucks, travel, &self.terms).unwrap().with_barred(&self.barred)
    }

    /// The verifier's cost of a plan that must be valid.
    #[track_caller]
    pub fn verify(&self, plan: &[Entry]) -> Cost {
        let verdict = verify(&self.problem(), plan, &mut vec![false; self.places.len()]);
        verdict.unwrap_or_else(|violation| panic!("{violation}: {plan:?}\n{:?}", self.problem()))
    }
}

/// Memory of exactly the lengths given, and full of rubbish.
pub struct Vectors(Vec<u16>, Vec<i32>, Vec<i64>, Vec<StopSlot>, Vec<TripSlot>);

impl Vectors {
    pub fn new(need: Need) -> Self {
        let (stops, trips) = (vec![StopSlot::EMPTY; need.stops], vec![TripSlot::EMPTY; need.trips]);
        Self(vec![0xabcd; need.indices], vec![-77; need.amounts], vec![-3; need.keys], stops, trips)
    }

    pub fn lend(&mut self) -> Memory<'_> {
        Memory::new(&mut self.0, &mut self.1, &mut self.2, &mut self.3, &mut self.4)
    }
}

pub fn best_plan(solver: &mut Solver) -> Vec<Entry> {
    let mut plan = Vec::new();
    solver.write_plan(|entry| plan.push(entry));
    plan
}
