//! Storing a day on a board, and bringing it back.

use tankroute_core::wire::{BYTES_PER_FRAME, LABEL_BYTES, Origin, Reply, Request, Subject};
use tankroute_core::{self as core, Entry, Event, Leg, Standing};

use super::Board;
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::scale::Scaled;
use crate::solve::Options;
use crate::text::{self, one_line, printable};

/// How long the console's `replan` searches, unless the day was planned with another budget.
const USUAL_SECONDS: u16 = 10;

/// A board's day as it is now, in the core's integers.
#[derive(Default)]
pub(crate) struct Recalled {
    /// As it was given to `keep`.
    pub attachment: Vec<u8>,
    pub terms: core::Terms,
    pub stations: Vec<core::Station>,
    pub kinds: Vec<core::Truck>,
    /// Of a day that had been replanned under version 1, where each kind came from.
    pub origins: Option<Vec<Origin>>,
    /// Each a distance and a duration.
    pub legs: Vec<(Leg, Leg)>,
    pub first_plan: Vec<Entry>,
    /// The time and the events of each replan.
    pub history: Vec<(core::Time, Vec<Event>)>,
    /// What the last replan has left.
    pub standings: Vec<Standing>,
    pub plan: Vec<Entry>,
    /// Of the last replan, if there has been one.
    pub minute: Option<u32>,
    /// Those that no replan has applied yet.
    pub waiting_events: Vec<Event>,
}

impl Board {
    /// What `keep` sends. It is put together before the search, so that a day which cannot be kept is
    /// refused at once.
    pub fn describe(&self, problem: &Problem, scaled: &Scaled, attachment: &[u8]) -> Result<Vec<Request>> {
        if problem.products.len() > self.capacity.products.into() {
            let (most, found) = (self.capacity.products, problem.products.len());
            return Err(self.named(Error::input(format!(
                "too large for the board, which takes {most} products, not {found}"
            ))));
        }
        let words = text::Units::of(problem);
        let litres = if words.us { text::LITRES_PER_GALLON } else { 1.0 };
        let mut requests = vec![Request::Describe { units: scaled.units.for_board(litres) }];
        let mut label = |subject, id: &str, name: Option<&str>| -> Result<()> {
            let id = printable(&one_line(id));
            let too_long = |_| {
                Error::input(format!(
                    "the id {id} is too long for the board, which takes {LABEL_BYTES} bytes"
                ))
            };
            let (id, name) =
                (id.as_bytes().try_into().map_err(too_long)?, shortened(name.unwrap_or_default()));
            requests.push(Request::Label { subject, id, name: name.bytes().collect() });
            Ok(())
        };
        let title: Vec<_> = problem.name.iter().chain(&problem.date).map(String::as_str).collect();
        if !title.concat().trim().is_empty() {
            label(Subject::Day, &shortened(&title.join(", ")), None)?;
        }
        if words.litres {
            label(Subject::Unit, if words.us { "gal" } else { "L" }, None)?;
        }
        for (product, it) in (0..).zip(&problem.products) {
            label(Subject::Product { product }, &it.id, None)?;
        }
        for depot in 0..problem.depots.len() {
            let place = &problem.places[problem.depot_place(depot)];
            label(Subject::Depot { depot: depot as u8 }, &place.id, place.name.as_deref())?;
        }
        for (kind, truck) in (0..).zip(&problem.trucks) {
            let first =
                if truck.count == Some(1) { 0 } else { truck.first_number.min(u16::MAX.into()) as u16 };
            label(Subject::Truck { kind, first }, &truck.id, None)?;
        }
        for (place, &index) in
            (0..).zip(&scaled.places).filter(|&(_, &index)| problem.depot_at(index).is_none())
        {
            let station = &problem.places[index];
            label(Subject::Place { place }, &station.id, station.name.as_deref())?;
            for (line, name) in station.order.iter().filter_map(|line| Some((line, line.tank.as_deref()?))) {
                let tank = scaled.tank_number(index, line.product, Some(name));
                label(Subject::Tank { place, product: line.product as u8, tank }, name, None)?;
            }
        }
        let parts = attachment.chunks(BYTES_PER_FRAME);
        requests.extend(parts.map(|bytes| Request::Attach { bytes: bytes.iter().copied().collect() }));
        Ok(requests)
    }

    /// Stores the board's problem and plan as its day. The console will replan with the same options.
    pub fn keep(&mut self, description: Vec<Request>, options: &Options) -> Result<()> {
        let seconds = options.time.map_or(USUAL_SECONDS, |time| time.as_secs_f64().ceil() as u16);
        let keep = Request::Keep {
            settings: options.settings(),
            seconds: options.iterations.is_none().then_some(seconds),
        };
        self.ask_all(description.into_iter().chain([keep])).map_err(|error| self.named(error))
    }

    pub fn recall(&mut self) -> Result<Recalled> {
        self.recall_until(|_| false)
    }

    /// A day is under way once something has been reported, and as long as a stop of its plan has not.
    pub fn refuse_a_day_under_way(&mut self) -> Result<()> {
        // A day that cannot be read is there to be replaced.
        let Ok(day) = self.recall_until(|day| !day.legs.is_empty()) else { return Ok(()) };
        let delivered: Vec<_> = day.waiting_events.iter().filter_map(Event::delivered_station).collect();
        let plan = if day.history.is_empty() { &day.first_plan } else { &day.plan };
        let is_open = |it: &&Entry| matches!(it, Entry::Stop { station, .. } if !delivered.contains(station));
        let is_order = |it: &&Event| matches!(it, Event::Ordered { .. });
        let open = plan.iter().filter(is_open).count() + day.waiting_events.iter().filter(is_order).count();
        if open == 0 || (day.minute.is_none() && day.waiting_events.is_empty()) {
            return Ok(());
        }
        Err(self.named(Error::input(format!(
            "its day is under way, with {} to make; `tankroute fetch` saves it, and --replace stores this one over it",
            text::counted(open, "stop")
        ))))
    }

    fn recall_until(&mut self, is_enough: fn(&Recalled) -> bool) -> Result<Recalled> {
        let mut day = Recalled::default();
        for index in 0..=u16::MAX {
            match self.link.ask(&Request::Recall { index }).map_err(|error| self.named(error))? {
                _ if is_enough(&day) => break,
                Reply::Origins { origins } => day.origins = Some(origins.to_vec()),
                Reply::Replanned { minute } => day.minute = Some(minute),
                Reply::Stored { request } => day.add(request),
                _ => break,
            }
        }
        Ok(day)
    }
}

impl Recalled {
    fn add(&mut self, request: Request) {
        match request {
            Request::Attach { bytes } => self.attachment.extend(bytes),
            Request::Begin { terms, .. } => self.terms = terms,
            Request::Station { station, .. } => self.stations.push(station),
            Request::Truck { truck } => self.kinds.push(truck),
            Request::Legs { legs } => self.legs.extend(legs),
            Request::Plan { entries, .. } if self.history.is_empty() => self.first_plan.extend(entries),
            Request::Plan { entries, .. } => self.plan.extend(entries),
            Request::Standing { standing } => self.standings.push(standing),
            Request::Event { event: event @ Event::Allocated { .. } } => {
                self.history.last_mut().into_iter().for_each(|(_, applied)| applied.push(event))
            }
            Request::Event { event } => self.waiting_events.push(event),
            Request::Advance { now, .. } => {
                self.history.push((now, std::mem::take(&mut self.waiting_events)))
            }
            _ => {}
        }
    }
}

/// As much of a text as a label holds.
fn shortened(text: &str) -> String {
    let text = printable(&one_line(text));
    let fitting = text.char_indices().take_while(|(at, letter)| at + letter.len_utf8() <= LABEL_BYTES);
    fitting.map(|(_, letter)| letter).collect()
}
