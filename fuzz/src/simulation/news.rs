//! What befalls the fleet between two replans, and how a dispatcher reports it.

use arbitrary::{Result, Unstructured};
use serde_json::{Value, json};

use super::truck::Visit;
use super::world::{self, LOT, Order, PRODUCTS, TERMINALS};
use super::{Simulation, list};

#[derive(Default)]
pub struct News {
    /// As an events file.
    pub events: Value,
    pub late: Vec<usize>,
    /// The trucks whose days it upsets, and the stations whose orders or pins it changes.
    pub trucks: Vec<usize>,
    pub stations: Vec<usize>,
    /// Each a truck, and one of its trips or all.
    pub locked: Vec<(usize, Option<usize>)>,
    pub unlocked: Vec<usize>,
    pub pinned: Vec<(usize, usize)>,
    /// Whether anything has gone otherwise than planned, or has been asked for.
    pub is_eventful: bool,
}

impl News {
    /// Lets the day run on for a while, and changes it by what happens.
    pub fn draw(day: &mut Simulation, input: &mut Unstructured) -> Result<Self> {
        let (elapsed, is_quiet) = (input.int_in_range(2..=90)?, input.ratio(1, 5)?);
        let delay = |_| {
            Ok(if !is_quiet && input.ratio(1, 6)? {
                f64::from(input.int_in_range(1..=elapsed - 1)?)
            } else {
                0.0
            })
        };
        let delays: Vec<f64> = day.trucks.iter().map(delay).collect::<Result<_>>()?;
        day.now += f64::from(elapsed);
        while day.trucks.iter().zip(&delays).any(|(truck, delay)| truck.changes_task_at(day.now - delay)) {
            day.now += 0.125;
        }
        let mut news =
            Self { events: json!({"now": day.now, "as_planned": input.ratio(1, 2)?}), ..Self::default() };
        for (index, delay) in delays.into_iter().enumerate() {
            let finished = day.trucks[index].work_until(day.now - delay, day.now);
            if delay > 0.0 && !day.trucks[index].is_down {
                news.add("late", format!("{}={delay}", day.trucks[index].name));
                news.late.push(index);
                news.trucks.push(index);
            }
            for visit in &finished {
                let is_measured = !is_quiet && input.ratio(1, 4)?;
                news.deliver(day, index, visit, if is_measured { input.int_in_range(1..=3)? } else { 0 });
            }
        }
        day.world.end_orders(&day.trucks);
        for _ in 0..if is_quiet { 0 } else { input.int_in_range(0..=2)? } {
            news.happen(day, input)?;
        }
        Ok(news)
    }

    fn add(&mut self, key: &str, item: impl Into<Value>) {
        self.events[key] = [list(&self.events[key]), &[item.into()]].concat().into();
        self.is_eventful |= key != "delivered";
    }

    /// A delivery as planned, or in one of three other ways.
    fn deliver(&mut self, day: &mut Simulation, index: usize, finished: &(Visit, usize), way: u8) {
        let (truck, visit, first) = (&mut day.trucks[index], &finished.0, finished.0.drops[0].1);
        // Quantities are taken to be those of a truck's earliest visit to a station.
        let is_measured =
            way > 0 && !truck.just_served.contains(&visit.station) && visit.litres(first) >= LOT;
        let short =
            [0.0, -(visit.litres(first) / 100.0).floor(), LOT / 2.0, visit.litres(first)][usize::from(way)];
        let short = if is_measured { short } else { 0.0 };
        truck.pour(&mut day.world, finished, short);
        let mut report = json!({"id": day.world.places[visit.station].id, "truck": truck.name});
        if is_measured {
            let got = |product: usize| visit.litres(product) - if product == first { short } else { 0.0 };
            let brought = (0..2).filter(|&product| visit.litres(product) > 0.0);
            report["quantity"] = brought.map(|product| (PRODUCTS[product], got(product))).collect();
        }
        if short > 0.0 {
            self.trucks.push(index);
            self.stations.push(visit.station);
            self.is_eventful = true;
        }
        if is_measured || self.events["as_planned"] == false {
            self.add("delivered", report);
        }
    }

    fn happen(&mut self, day: &mut Simulation, input: &mut Unstructured) -> Result<()> {
        let (index, station) = (
            input.choose_index(day.trucks.len())?,
            TERMINALS + input.choose_index(day.world.stations().len())?,
        );
        let is_served_now =
            day.trucks.iter().any(|it| it.begun_visit().is_some_and(|it| it.station == station));
        let was_served = day.trucks.iter().any(|it| it.just_served.contains(&station));
        let is_free = !self.stations.contains(&station) && !was_served;
        let is_named =
            ["down", "back", "lock", "unlock", "pin"].iter().any(|key| self.events.get(key).is_some());
        let (truck, place) = (&mut day.trucks[index], &mut day.world.places[station]);
        let is_at_work = truck.is_in_service && !is_named;
        match input.int_in_range(0..=9)? {
            _ if truck.is_down && !is_named && input.ratio(1, 2)? => {
                truck.come_back(day.now);
                self.add("back", truck.name.clone());
                self.trucks.push(index);
            }
            0 if is_at_work => {
                truck.break_down(day.now);
                self.add("down", truck.name.clone());
                self.trucks.push(index);
            }
            1 | 2 if is_free && place.is_due() => {
                place.order = Order::default();
                self.add("cancelled", place.id.clone());
                self.stations.push(station);
            }
            1..=4 if is_free && !place.is_due() => {
                (place.order, place.priority) = (world::draw_order(input)?, input.int_in_range(0..=1)?);
                let order = world::order_to_json(&place.order);
                self.add("orders", json!({"id": place.id, "order": order, "priority": place.priority}));
                self.stations.push(station);
            }
            5 if ["closed", "run_out", "open"].iter().all(|key| self.events.get(key).is_none()) => {
                self.restock(day, input)?
            }
            6 if is_at_work => {
                let trip = truck.visits().last().map(|visit| visit.trip).filter(|_| station % 2 == 0);
                self.add(
                    "lock",
                    trip.map_or(truck.name.clone(), |trip| format!("{}/{}", truck.name, trip + 1)),
                );
                self.locked.push((index, trip));
            }
            7 if is_at_work => {
                self.add("unlock", truck.name.clone());
                self.unlocked.push(index);
            }
            8 if is_at_work && is_free && place.is_due() && !is_served_now => {
                self.add("pin", format!("{}={}", place.id, truck.name));
                self.pinned.push((station, index));
                self.stations.push(station);
            }
            9 => (self.events["reoptimise"], self.is_eventful) = (true.into(), true),
            _ => {}
        }
        Ok(())
    }

    fn restock(&mut self, day: &mut Simulation, input: &mut Unstructured) -> Result<()> {
        let (index, product) = (input.choose_index(TERMINALS)?, input.choose_index(3)?);
        let terminal = &mut day.world.places[index];
        if terminal.stock != [true; 2] {
            terminal.stock = [true; 2];
            self.add("open", terminal.id.clone());
            return Ok(());
        } else if let Some(id) = PRODUCTS.get(product) {
            terminal.stock[product] = false;
            self.add("run_out", format!("{}={id}", terminal.id));
        } else {
            terminal.stock = [false; 2];
            self.add("closed", terminal.id.clone());
        }
        self.trucks.extend((0..day.trucks.len()).filter(|&truck| day.trucks[truck].will_load_at(index)));
        Ok(())
    }

    /// The events with a delivery that cannot be true: a tenth more than was brought, or from a trip that is not loaded
    /// while the one before has a stop left.
    pub fn falsified(&self, day: &Simulation, input: &mut Unstructured) -> Result<Option<Value>> {
        let (truck, exaggerates) = (input.choose(&day.trucks)?, input.ratio(1, 2)?);
        let is_ordinary = |visit: &&Visit| {
            !day.world.places[visit.station].may_split && !self.stations.contains(&visit.station)
        };
        let open = truck.visits().next().filter(is_ordinary);
        let lie = match exaggerates {
            true => open,
            false => truck
                .unloaded_visits()
                .find(|it| open.is_some_and(|open| open.trip < it.trip))
                .filter(is_ordinary),
        };
        let Some(visit) = lie.filter(|_| input.ratio(1, 4).unwrap_or(false)) else { return Ok(None) };
        let mut false_news = Self { events: self.events.clone(), ..Self::default() };
        let (product, mut report) = (visit.drops[0].1, json!({"id": day.world.places[visit.station].id}));
        if exaggerates {
            report["quantity"] = json!({PRODUCTS[product]: visit.litres(product) * 1.1});
        }
        false_news.add("delivered", report);
        Ok(Some(false_news.events))
    }

    /// The reports once more, as a telematics box repeats them.
    pub fn repeated(&self) -> Self {
        let keys = ["now", "as_planned", "delivered", "late", "cancelled"];
        let events = keys.iter().filter_map(|&key| Some((key, self.events.get(key)?.clone()))).collect();
        Self { events, ..Self::default() }
    }
}
