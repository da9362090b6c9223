//! Any problem, with any mix of rules, and memory to search it in.
//!
//! Nearly every day is tiny, and made of small whole numbers: a leg takes up to 4 minutes, an order is up
//! to 6 litres, and a working day is over in 30 minutes. Limits are then often met exactly, or missed by one.

mod roads;
mod stations;
mod trucks;

use std::fmt;
use std::ops::RangeInclusive;

use arbitrary::{Result, Unstructured};
use roads::Roads;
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
    /// How urgent each of the first `places` is; `None` for a further part.
    pub urgencies: Vec<Option<Urgency>>,
    pub trucks_on_the_road: usize,
    /// The place of each depot. The further ones come after the stations.
    pub depots: Vec<u16>,
    /// A bit for each depot that is some truck's home.
    homes: u32,
    /// Where each truck that keeps its next stop is.
    kept_stops: Vec<u16>,
    /// The hours and the urgency of the last station, if it can have a further part.
    to_continue: Option<(Station, Urgency)>,
    mix: Mix,
    barred: Vec<u32>,
    pub roads: Roads,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Urgency {
    Priority(u16),
    Value(Cost),
    /// An optional order without a value, whose worth only the search knows.
    Optional,
}

/// The families of rules that a day draws on. Without some, the others bind more often, and the search
/// takes its faster paths.
#[derive(Debug, Clone, Copy, Default)]
struct Mix {
    fleet: bool,
    loading: bool,
    clock: bool,
    drivers: bool,
    orders: bool,
    depots: bool,
    racks: bool,
}

/// True about once in `times`, and false once the input has run out.
pub fn once_in(times: u8, input: &mut Unstructured) -> Result<bool> {
    Ok(input.int_in_range(1..=times)? == times)
}

/// Applies a rule once in three times, with a number from `range`.
fn sometimes<T>(
    it: T,
    input: &mut Unstructured,
    range: RangeInclusive<i32>,
    rule: impl FnOnce(T, i32) -> T,
) -> Result<T> {
    Ok(if once_in(3, input)? { rule(it, input.int_in_range(range)?) } else { it })
}

/// A fuzzer would breed large days, which reach more code but crowd out all others. So the size hangs on
/// a checksum, which no offspring inherits. The largest days are cut into regions.
fn station_count(input: &mut Unstructured) -> Result<usize> {
    const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    match CRC.checksum(input.peek_bytes(input.len()).unwrap_or_default()) % 1000 {
        0 => input.int_in_range(250..=300),
        1..=8 => input.int_in_range(30..=200),
        9..=38 => input.int_in_range(8..=24),
        _ => input.choose(&[3, 2, 4, 5, 3, 4, 1, 6, 2, 3, 4, 5, 7, 0]).copied(),
    }
}

impl Day {
    /// A day that may have any rule: also breaks, wages, several windows, tanks, parts, optional orders, depots and racks.
    pub fn with_every_rule(input: &mut Unstructured) -> Result<Self> {
        let stations = station_count(input)?;
        let mut mix = Mix::default();
        if !once_in(8, input)? {
            (mix.fleet, mix.loading, mix.clock) =
                (!once_in(4, input)?, input.arbitrary()?, input.arbitrary()?);
            (mix.drivers, mix.orders, mix.depots) =
                (once_in(3, input)?, once_in(3, input)?, once_in(3, input)?);
            mix.racks = once_in(if mix.depots { 2 } else { 8 }, input)?;
        }
        let mut day = Self {
            places: vec![Station::new()],
            trucks: Vec::new(),
            terms: Terms::new(),
            litre: *input.choose(&[1, 1, 1, 1, 1000, MAX_QUANTITY / 100])?,
            minute: *input.choose(&[1, 1, 1, 1, 600, 1_200_000])?,
            products: *input.choose(if mix.loading {
                &[2, 1, 2, 3, 4, MAX_PRODUCTS][..]
            } else {
                &[1, 2]
            })?,
            urgencies: vec![None],
            trucks_on_the_road: 0,
            depots: vec![0],
            homes: 0,
            kept_stops: Vec::new(),
            to_continue: None,
            mix,
            barred: Vec::new(),
            roads: Roads::default(),
        };
        for _ in 0..stations {
            day.add_station(input)?;
        }
        day.set_terms(input)?;
        for _ in 0..if mix.fleet { *input.choose(&[2, 1, 1, 2, 3, 4])? } else { 1 } {
            day.add_truck(input)?;
        }
        day.barred = vec![0; day.places.len()];
        for place in 1..=if mix.fleet && once_in(3, input)? { stations } else { 0 } {
            day.barred[place] = sometimes(0, input, 1..=15, |_, classes| classes as u32)?;
        }
        let homes = (0..).zip(&day.depots).filter(|(depot, _)| day.homes >> depot & 1 == 1);
        let homes: Vec<_> = homes.map(|(_, &place)| usize::from(place)).collect();
        day.roads = Roads::arbitrary(input, day.places.len(), &homes, day.minute)?;
        Ok(day)
    }

    fn set_terms(&mut self, input: &mut Unstructured) -> Result<()> {
        let mut terms =
            sometimes(Terms::new(), input, 1..=3, |it, time| it.with_loading(time * self.minute))?;
        if self.mix.loading {
            terms = if input.arbitrary()? {
                terms.with_incompatible(0, *input.choose(&[1, 1, 2])?)
            } else {
                terms
            };
            terms = sometimes(terms, input, 1..=9, Terms::with_step)?;
            terms = (0..self.products)
                .fold(terms, |it, product| it.with_density(product, 1 + product as i32 % 3));
        }
        if self.mix.depots {
            for _ in 0..input.int_in_range(1..=3)? {
                let place = self.places.len() as u16;
                terms = terms.with_depot(place, input.int_in_range(0..=3)? * self.minute);
                self.places.push(Station::new());
                self.depots.push(place);
            }
            for depot in 0..self.depots.len() as u8 {
                terms = sometimes(terms, input, 0..=3, |it, products| it.with_stock(depot, products as u16))?;
            }
        }
        self.terms = terms;
        for place in self.depots.clone().into_iter().map(usize::from) {
            self.places[place] = if self.mix.racks { self.terminal(input)? } else { Station::new() };
        }
        Ok(())
    }

    pub fn may_pay_for_topping_up(&self) -> bool {
        (self.mix.racks || self.mix.drivers && self.mix.clock) && (self.mix.loading || self.mix.orders)
    }

    pub fn problem(&self) -> Problem<'_> {
        let problem = Problem::new(&self.places, &self.trucks, self.roads.travel(self.minute), &self.terms);
        problem.unwrap_or_else(|error| panic!("{error}\n{self}")).with_barred(&self.barred)
    }

    /// The verifier's cost of a plan that must be valid.
    #[track_caller]
    pub fn verify(&self, plan: &[Entry]) -> Cost {
        let verdict = verify(&self.problem(), plan, &mut vec![false; self.places.len()]);
        verdict.unwrap_or_else(|violation| panic!("{violation}: {plan:?}\n{self}"))
    }
}

/// Only what differs from the defaults, so that a finding can be read.
impl fmt::Display for Day {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "terms: {}", unusual_fields(&self.terms))?;
        for (place, (station, barred)) in self.places.iter().zip(&self.barred).enumerate() {
            writeln!(out, "place {place}, barred {barred:b}: {}", unusual_fields(station))?;
        }
        for (kind, truck) in self.trucks.iter().enumerate() {
            writeln!(out, "kind {kind}: {}", unusual_fields(truck))?;
        }
        write!(out, "{:?} at {} a minute", self.roads, self.minute)
    }
}

fn unusual_fields<T: fmt::Debug + Default>(value: &T) -> String {
    let (text, usual) = (format!("{value:#?}"), format!("{:#?}", T::default()));
    let lines: Vec<_> = text.lines().skip(1).collect();
    let is_within_field = |line: &str| line.starts_with("     ") || line.trim().starts_with([']', ')', '}']);
    let fields = lines.chunk_by(|_, next| is_within_field(next) && *next != "}");
    let unusual = fields.filter(|field| !usual.contains(&field.join("\n")));
    let briefly = |field: &[&str]| {
        let field: String = field.iter().map(|line| line.trim()).collect();
        let mut items: Vec<_> = field.split_inclusive(['}', ']']).collect();
        while items.len() > 3 && items[items.len() - 3] == items[items.len() - 4] {
            items.remove(items.len() - 3);
        }
        items.concat()
    };
    unusual.map(briefly).collect::<Vec<_>>().join(" ")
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
