//! A truck, and the agenda that its driver makes of a route.

use arbitrary::{Result, Unstructured};
use serde_json::{Value, json};

use super::desk::Answer;
use super::world::{self, LOADING_MINUTES, LOT, SERVICE_MINUTES, SHIFTS_BEGIN, TERMINALS, World};
use super::{Breach, Rule, SLACK, Verdict, is_near, list, number, require};

const BREAK_MINUTES: f64 = 20.0;
pub const BREAK_AFTER_MINUTES: f64 = 110.0;
const BREAK_AFTER_WORK_MINUTES: f64 = 150.0;
const PUMP_RATE: f64 = 500.0;
const MOST_TRIPS: usize = 3;

/// The product and the litres in each compartment.
type Load = Vec<(usize, f64)>;

#[derive(Debug, Clone, PartialEq)]
pub struct Visit {
    pub station: usize,
    /// Each a compartment, a product and its litres.
    pub drops: Vec<(usize, usize, f64)>,
    /// When the delivery begins, and whether its trip is locked.
    pub begins: f64,
    pub is_locked: bool,
    pub trip: usize,
}

#[derive(Debug, Clone)]
enum Work {
    Drive { to: usize, minutes: f64 },
    Rest,
    Load { terminal: usize, load: Load },
    Deliver(Visit),
}

#[derive(Debug, Clone)]
struct Task {
    work: Work,
    start: f64,
    end: f64,
    has_begun: bool,
}

/// Where a truck is or is bound for, and what it has.
#[derive(Debug, Clone, Default)]
struct State {
    place: usize,
    /// When its last task ends.
    free: f64,
    load: Load,
    loadings: usize,
    since_break: f64,
    /// When its last break ended, or else its day began.
    rested: Option<f64>,
    /// The diesel that it has loaded at each terminal.
    lifted: [f64; TERMINALS],
}

#[derive(Clone)]
pub struct Truck {
    pub kind: &'static str,
    pub name: String,
    home: usize,
    compartments: Vec<f64>,
    is_metered: bool,
    takes_breaks: bool,
    limits_work: bool,
    pump_rate: Option<f64>,
    shift: [f64; 2],
    state: State,
    agenda: Vec<Task>,
    pub is_down: bool,
    /// Whether the last plan has it in its fleet.
    pub is_in_service: bool,
    pub delivered: f64,
    /// The stations that it has served since the last replan.
    pub just_served: Vec<usize>,
}

impl Visit {
    pub fn litres(&self, product: usize) -> f64 {
        self.drops.iter().filter(|it| it.1 == product).map(|it| it.2).sum()
    }

    pub fn has_drops_of(&self, other: &Self) -> bool {
        self.station == other.station && (0..2).all(|it| is_near(self.litres(it), other.litres(it)))
    }
}

impl State {
    /// What a task does as it begins. Any standstill that is as long as a break is one.
    fn begin(&mut self, task: &Task) {
        if task.start - self.free >= BREAK_MINUTES - SLACK {
            (self.since_break, self.rested) = (0.0, None);
        }
        self.rested.get_or_insert(task.start);
        self.free = task.end;
        match &task.work {
            &Work::Drive { to, minutes } => (self.place, self.since_break) = (to, self.since_break + minutes),
            Work::Rest => (self.since_break, self.rested) = (0.0, None),
            // What is left of the last load is pumped out.
            Work::Load { terminal, load } => {
                self.lifted[*terminal] += load.iter().filter(|it| it.0 == 0).map(|it| it.1).sum::<f64>();
                (self.load, self.loadings) = (load.clone(), self.loadings + 1)
            }
            Work::Deliver(_) => {}
        }
    }
}

impl Truck {
    pub fn draw(kind: &'static str, input: &mut Unstructured) -> Result<Self> {
        let (home, begins) =
            (input.choose_index(TERMINALS)?, SHIFTS_BEGIN + f64::from(input.int_in_range(0..=60)?));
        let sizes = (0..input.int_in_range(2..=4)?).map(|_| Ok(f64::from(input.int_in_range(2..=6)?) * LOT));
        let compartments: Vec<_> = sizes.collect::<Result<_>>()?;
        Ok(Self {
            kind,
            name: String::new(),
            home,
            state: State {
                place: home,
                free: begins,
                load: vec![(0, 0.0); compartments.len()],
                ..State::default()
            },
            compartments,
            is_metered: input.ratio(3, 4)?,
            takes_breaks: input.ratio(1, 2)?,
            limits_work: input.ratio(1, 3)?,
            pump_rate: input.ratio(1, 2)?.then_some(PUMP_RATE),
            shift: [begins, begins + f64::from(input.int_in_range(240..=540)?)],
            agenda: Vec::new(),
            is_down: false,
            is_in_service: true,
            delivered: 0.0,
            just_served: Vec::new(),
        })
    }

    pub fn numbered(&self, number: u32) -> Self {
        Self { name: format!("{}#{number}", self.kind), ..self.clone() }
    }

    pub fn to_json(&self, count: usize) -> Value {
        json!({
            "id": self.kind, "count": count, "compartments": self.compartments, "metered": self.is_metered,
            "shift": self.shift, "max_trips": MOST_TRIPS, "pump_rate": self.pump_rate, "fixed_cost": 20,
            "home": format!("T{}", self.home), "loads_at": ["T0", "T1"],
            "break_after_minutes": self.takes_breaks.then_some(BREAK_AFTER_MINUTES),
            "break_after_work_minutes": self.limits_work.then_some(BREAK_AFTER_WORK_MINUTES),
            "break_minutes": (self.takes_breaks || self.limits_work).then_some(BREAK_MINUTES),
        })
    }

    /// The deliveries that it has yet to finish.
    pub fn visits(&self) -> impl Iterator<Item = &Visit> + Clone {
        self.agenda
            .iter()
            .filter_map(|task| if let Work::Deliver(visit) = &task.work { Some(visit) } else { None })
    }

    pub fn begun_visit(&self) -> Option<&Visit> {
        self.visits()
            .next()
            .filter(|_| matches!(self.agenda[0], Task { work: Work::Deliver(_), has_begun: true, .. }))
    }

    /// The stops after the next loading that has not begun.
    pub fn unloaded_visits(&self) -> impl Iterator<Item = &Visit> {
        let is_loading = |task: &&Task| matches!(task.work, Work::Load { .. }) && !task.has_begun;
        let later = self.agenda.iter().skip_while(move |task| !is_loading(task));
        later.filter_map(|task| if let Work::Deliver(visit) = &task.work { Some(visit) } else { None })
    }

    pub fn will_load_at(&self, place: usize) -> bool {
        self.agenda.iter().any(|it| matches!(it.work, Work::Load { terminal, .. } if terminal == place))
    }

    /// The diesel that it has loaded at a terminal, and that its agenda is still to load there.
    pub fn lifts_at(&self, place: usize) -> f64 {
        let mut state = self.state.clone();
        self.agenda.iter().filter(|task| !task.has_begun && !self.is_down).for_each(|task| state.begin(task));
        state.lifted[place]
    }

    pub fn litres_on_board(&self) -> f64 {
        self.state.load.iter().map(|it| it.1).sum()
    }

    /// Whether a task begins or ends so near a moment that rounding could put it on either side.
    pub fn changes_task_at(&self, clock: f64) -> bool {
        self.agenda.iter().any(|task| is_near(task.start, clock) || is_near(task.end, clock))
    }

    /// Follows its agenda until `clock`, and then stands still until `now`. Returns the deliveries that it has
    /// finished, each of which is to be [poured](Self::pour).
    pub fn work_until(&mut self, clock: f64, now: f64) -> Vec<(Visit, usize)> {
        let mut finished = Vec::new();
        self.just_served.clear();
        for task in self.agenda.iter_mut().take_while(|task| task.start < clock || task.has_begun) {
            if !std::mem::replace(&mut task.has_begun, true) {
                self.state.begin(task);
            }
            match &task.work {
                _ if task.end > clock => self.state.free = task.end + (now - clock),
                Work::Deliver(visit) => finished.push((visit.clone(), self.state.loadings)),
                _ => {}
            }
        }
        self.agenda.retain(|task| task.end > clock);
        self.agenda.iter_mut().filter(|task| task.has_begun).for_each(|task| task.end += now - clock);
        finished
    }

    /// Books a delivery from one of its loadings. That leaves so much `short` of the first product, and a meter that is
    /// off counts less than 0.
    pub fn pour(&mut self, world: &mut World, (visit, loading): &(Visit, usize), short: f64) {
        let (place, first) = (&mut world.places[visit.station], visit.drops[0].1);
        let mut left = visit.litres(first) - short.max(0.0);
        for &(compartment, product, planned) in &visit.drops {
            let litres = if product == first { planned.min(left) } else { planned };
            left -= if product == first { litres } else { 0.0 };
            self.state.load[compartment].1 -= if *loading == self.state.loadings { litres } else { 0.0 };
            place.order[product] = place.order[product].map(|due| (due - litres).max(0.0));
            place.received[product] += litres;
            self.delivered += litres;
        }
        place.received[first] -= short.min(0.0);
        self.delivered -= short.min(0.0);
        self.just_served.push(visit.station);
    }

    pub fn break_down(&mut self, now: f64) {
        // A trip that is cut short does not count.
        self.state.loadings -= usize::from(self.litres_on_board() > 0.0);
        (self.is_down, self.state.free) = (true, self.state.free.min(now));
        self.agenda.iter_mut().for_each(|task| task.has_begun = false);
    }

    pub fn come_back(&mut self, now: f64) {
        let has_rested = now - self.state.free >= BREAK_MINUTES - SLACK;
        let (since_break, rested) =
            if has_rested { (0.0, None) } else { (self.state.since_break, self.state.rested) };
        let load = vec![(0, 0.0); self.compartments.len()];
        self.state =
            State { place: self.home, free: now.max(self.shift[0]), load, since_break, rested, ..self.state };
        self.is_down = false;
    }

    /// Makes an agenda of its route in a plan, if that can be driven from where it is.
    pub fn take_route(&mut self, world: &World, answer: &Answer, now: f64, is_late: bool) -> Verdict {
        let is_own = |it: &&Value| {
            it["truck"] == self.name
                || format!("{}#{}", it["truck"].as_str().unwrap_or(""), it["number"]) == self.name
        };
        let route = list(&answer.plan["routes"]).iter().find(is_own).unwrap_or(&Value::Null);
        let entry =
            list(&answer.problem["trucks"]).iter().find(|it| it["id"] == self.name || it["id"] == self.kind);
        self.is_in_service = entry.is_some();
        self.agenda.retain(|task| task.has_begun);
        if self.is_down {
            require!(route.is_null(), Rule::Drivable, "{} is down, and has a route", self.name);
            return Ok(());
        }
        // A delivery that is cancelled is broken off.
        if self.begun_visit().is_some_and(|visit| !world.places[visit.station].is_due()) {
            self.state.free = now;
            self.agenda.clear();
        }
        let too_soon = if is_late { Rule::LateTruckGoesOnNow } else { Rule::PastIsFixed };
        let mut driver = Driver {
            truck: self,
            world,
            now,
            too_soon,
            state: self.state.clone(),
            agenda: self.agenda.clone(),
        };
        let followed = driver.follow(route, entry.unwrap_or(&Value::Null));
        followed
            .map_err(|(rule, how)| (rule, format!("truck {} {how}, after {:?}", self.name, driver.state)))?;
        self.agenda = driver.agenda;
        Ok(())
    }
}

/// Thinks a route through.
struct Driver<'a> {
    truck: &'a Truck,
    world: &'a World,
    now: f64,
    /// What a task breaks that begins before the truck can.
    too_soon: Rule,
    state: State,
    agenda: Vec<Task>,
}

impl Driver<'_> {
    /// `entry` is the truck in the problem that remains.
    fn follow(&mut self, route: &Value, entry: &Value) -> Verdict {
        let (truck, trips) = (self.truck, list(&route["trips"]));
        let mut begun = truck.begun_visit().cloned();
        if !entry["start"].is_null() {
            let shown = |compartment: usize| number(&entry["on_board"][compartment]["quantity"]);
            let is_shown = self.state.load.iter().enumerate().all(|(at, held)| is_near(held.1, shown(at)));
            require!(is_shown, Rule::QuantitiesStay, "is said to hold {}", entry["on_board"]);
            let start = self.world.place(&entry["start"]);
            self.drive(start, self.free() + self.world.minutes[self.state.place][start])?;
        }
        for (index, trip) in trips.iter().enumerate() {
            let is_locked = route["locked"] == true || trip["locked"] == true;
            let visit = |stop: &Value| Visit {
                station: self.world.place(&stop["station"]),
                drops: list(&stop["drops"]).iter().map(read_drop).collect(),
                begins: 0.0,
                is_locked,
                trip: index,
            };
            let visits: Vec<_> = list(&trip["stops"]).iter().map(visit).collect();
            match trip.get("depot") {
                Some(terminal) => self.load(self.world.place(terminal), trip, &visits)?,
                None => self.rest(&trip["break"])?,
            }
            for (visit, stop) in visits.into_iter().zip(list(&trip["stops"])) {
                match begun.take() {
                    Some(begun) => self.finish(&begun, visit, stop)?,
                    None => self.deliver(visit, stop)?,
                }
            }
            let next = trips.get(index + 1).map_or(truck.home, |next| self.world.place(&next["depot"]));
            self.drive(next, number(&trip["return"]))?;
        }
        require!(begun.is_none(), Rule::PastIsFixed, "is pulled out of {begun:?}");
        require!(self.state.place == truck.home, Rule::AlwaysAPlan, "has no way home");
        let has_new_stop = self.agenda.iter().any(|it| matches!(it.work, Work::Deliver(_)) && !it.has_begun);
        require!(
            !has_new_stop || self.state.free <= truck.shift[1] + SLACK,
            Rule::Drivable,
            "is home too late"
        );
        Ok(())
    }

    fn free(&self) -> f64 {
        self.state.free.max(self.now)
    }

    fn add(&mut self, work: Work, start: f64, end: f64) -> Verdict {
        require!(start >= self.free() - SLACK, self.too_soon, "is to begin {work:?} at {start}");
        let task = Task { work, start, end, has_begun: false };
        self.state.begin(&task);
        self.agenda.push(task);
        Ok(())
    }

    fn drive(&mut self, to: usize, arrival: f64) -> Verdict {
        let minutes = self.world.minutes[self.state.place][to];
        if to == self.state.place {
            Ok(())
        } else {
            self.add(Work::Drive { to, minutes }, arrival - minutes, arrival)
        }
    }

    fn rest(&mut self, span: &Value) -> Verdict {
        if span.is_null() {
            Ok(())
        } else {
            self.add(Work::Rest, number(&span["start"]), number(&span["end"]))
        }
    }

    fn load(&mut self, terminal: usize, trip: &Value, visits: &[Visit]) -> Verdict {
        let (departure, mut load) =
            (number(&trip["departure"]), vec![(0, 0.0); self.truck.compartments.len()]);
        for &(compartment, product, litres) in visits.iter().flat_map(|visit| &visit.drops) {
            let (held, is_stocked) = (load[compartment], self.world.places[terminal].stock[product]);
            load[compartment] = (product, held.1 + litres);
            let fits = (held.1 == 0.0 || held.0 == product)
                && held.1 + litres <= self.truck.compartments[compartment];
            require!(fits && is_stocked, Rule::Drivable, "cannot load {trip}");
        }
        self.drive(terminal, trip["break"]["start"].as_f64().unwrap_or(departure - LOADING_MINUTES))?;
        self.rest(&trip["break"])?;
        self.add(Work::Load { terminal, load }, departure - LOADING_MINUTES, departure)?;
        let [opens, closes] = self.world.places[terminal].window.unwrap_or([0.0, f64::MAX]);
        require!(
            (opens - SLACK..=closes + SLACK).contains(&(departure - LOADING_MINUTES)),
            Rule::Drivable,
            "loads while the terminal is shut"
        );
        require!(self.state.loadings <= MOST_TRIPS, Rule::Drivable, "makes too many trips");
        Ok(())
    }

    fn deliver(&mut self, mut visit: Visit, stop: &Value) -> Verdict {
        let (arrival, [opens, closes]) =
            (number(&stop["arrival"]), self.world.places[visit.station].window.unwrap_or([0.0, f64::MAX]));
        require!(!visit.drops.is_empty(), Rule::Drivable, "brings {} nothing", stop["station"]);
        let has_to_drive = self.state.place != visit.station;
        self.drive(visit.station, arrival)?;
        let is_rested = !self.truck.takes_breaks || self.state.since_break <= BREAK_AFTER_MINUTES + SLACK;
        require!(is_rested, Rule::LimitsHold, "drives to {} without a break", stop["station"]);
        let worked = self
            .state
            .rested
            .filter(|_| self.truck.limits_work && has_to_drive)
            .map_or(0.0, |since| arrival - since);
        require!(
            worked <= BREAK_AFTER_WORK_MINUTES + SLACK,
            Rule::LimitsHold,
            "works until {} without a break",
            stop["station"]
        );
        let rests_first = is_near(number(&stop["break"]["start"]), arrival);
        self.rest(if rests_first { &stop["break"] } else { &Value::Null })?;
        let begins = opens.max(if rests_first { number(&stop["break"]["end"]) } else { arrival });
        require!(begins <= closes + SLACK, Rule::Drivable, "misses the window of {}", stop["station"]);
        let pumping = self.truck.pump_rate.map_or(0.0, |rate| (visit.litres(0) + visit.litres(1)) / rate);
        visit.begins = begins;
        self.draw(&visit)?;
        self.add(Work::Deliver(visit), begins, begins + SERVICE_MINUTES + pumping)?;
        self.rest(if rests_first { &Value::Null } else { &stop["break"] })
    }

    fn finish(&mut self, begun: &Visit, visit: Visit, stop: &Value) -> std::result::Result<(), Breach> {
        // It may also bring what another truck was to bring of a split order.
        let more = [0, 1].map(|product| visit.litres(product) - begun.litres(product));
        let may_grow =
            |more: f64| more > -SLACK && (more < SLACK || self.world.places[visit.station].may_split);
        require!(
            visit.station == begun.station && more.into_iter().all(may_grow),
            Rule::PastIsFixed,
            "is pulled out of {begun:?}"
        );
        self.agenda[0].end += self.truck.pump_rate.map_or(0.0, |rate| (more[0] + more[1]) / rate);
        self.state.free = self.agenda[0].end;
        self.draw(&visit)?;
        self.agenda[0].work = Work::Deliver(Visit { begins: begun.begins, ..visit });
        self.rest(&stop["break"])
    }

    fn draw(&mut self, visit: &Visit) -> Verdict {
        for &(compartment, product, litres) in &visit.drops {
            let held = &mut self.state.load[compartment];
            held.1 -= litres;
            require!(held.0 == product && held.1 >= -SLACK, Rule::Drivable, "has not got {visit:?} on board");
        }
        Ok(())
    }
}

fn read_drop(drop: &Value) -> (usize, usize, f64) {
    (number(&drop["compartment"]) as usize - 1, world::product(&drop["product"]), number(&drop["quantity"]))
}
