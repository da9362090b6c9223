//! The commands that report an event.

use tankroute_core::wire::{Request, Subject};
use tankroute_core::{Entry, Error, Event, MAX_QUANTITY, NEVER, Quantity, TruckEvent};

use super::print::{Piece, Printer, Refusal, depot, pieces, place, product, refusal};
use super::{View, Words};
use crate::labels::Label;
use crate::store::{Kind, MAX_EVENTS, Waiting};
use crate::{Board, Flash, Port};

type Parsed<'a> = Result<Event, Refusal<'a>>;

impl<P: Port, F: Flash> Board<'_, P, F> {
    /// Stores an event, if a replan would take it after those before it.
    #[inline(never)]
    pub(super) fn report<'a>(
        &mut self,
        words: &mut Words<'a>,
        parse: fn(&View, &mut Words<'a>) -> Parsed<'a>,
    ) -> Result<(), Refusal<'a>> {
        let event = parse(&self.view().0, words)?;
        words.end()?;
        let waiting = self.store.journal().of(Kind::Event).count();
        if self.view().0.is_known(&event) {
            self.view().1.line(pieces!["note: that is known already, and is not counted again"]);
            return Ok(());
        } else if waiting >= MAX_EVENTS {
            return Err(refusal![Piece::Count(MAX_EVENTS), " events are waiting; `replan` first"]);
        }
        if let Event::Ordered { product: index, .. } = event
            && index >= self.capacity.products
        {
            let most = Piece::Count(self.capacity.products.into());
            return Err(refusal![
                "the board plans only the first ",
                most,
                " products, so not ",
                product(index)
            ]);
        }
        let minute = self.clock.seconds(&self.port).map(|seconds| f64::from(seconds / 60));
        let now = minute.and_then(|minute| scaled(minute, self.setup.units.minute(), NEVER)).unwrap_or(NEVER);
        let event =
            self.spelled_out(event, waiting, now).map_err(|refusal| explain(&event, refusal.cause))?;
        self.session.is_recalling = false;
        Ok(self.store.add_event(&Request::Event { event }, &|sink| self.setup.write(&self.day, sink))?)
    }

    #[inline(never)]
    pub(super) fn undo<'a>(&mut self, words: &mut Words<'a>) -> Result<(), Refusal<'a>> {
        words.end()?;
        let last = self.store.journal().events().enumerate().last();
        let (position, event) = last.ok_or_else(|| refusal!["no event is waiting for a replan"])?;
        self.session.is_recalling = false;
        self.store.update(&|sink| self.setup.write(&self.day, sink), Waiting::Kept(position))?;
        let (view, mut out) = self.view();
        print_event(&mut out, "withdrawn: ", &event, &|kind, number| {
            Piece::Truck(view.truck_id(kind, number))
        });
        Ok(())
    }
}

impl View<'_, '_> {
    /// Whether a delivery or a cancellation has been reported before.
    #[inline(never)]
    fn is_known(&self, event: &Event) -> bool {
        let is_repeated_by = |earlier: Event| match (earlier, *event) {
            (Event::Received(it), Event::Delivered { station }) => {
                it.station == station && !it.omits_lines && it.poured().all(|it| it.quantity == it.planned)
            }
            (Event::Received(it), Event::PartDelivered { station, product, quantity, .. }) => {
                it.station == station
                    && it.poured().any(|it| (it.product, it.quantity) == (product, quantity))
            }
            (earlier, event) => matches!(event, Event::Cancelled { .. }) && earlier == event,
        };
        let station = match *event {
            Event::Cancelled { station } => Some(station),
            _ => event.delivered_station(),
        };
        // What a replan has applied can be repeated only while its station has no new stop.
        let is_over = !self.day.plan.iter().any(|it| matches!(*it, Entry::Stop { station: other, .. } | Entry::Unserved { station: other, .. } if Some(other) == station));
        let is_reordered =
            |it: &Event| matches!(*it, Event::Ordered { station: other, .. } if Some(other) == station);
        let history = self.log.clone().events_of(Kind::History).filter(|_| is_over);
        history
            .chain(self.journal.clone().events())
            .fold(false, |is_known, earlier| (is_known && !is_reordered(&earlier)) || is_repeated_by(earlier))
    }
}

fn explain<'a>(event: &Event, cause: Error) -> Refusal<'a> {
    match (cause, event) {
        (Error::NotPlanned(station), _) => refusal!["no truck in the plan goes to ", place(station)],
        (Error::TooEarly(station), _) => {
            refusal!["by the clock, no truck can have brought ", place(station), " its load yet"]
        }
        (Error::NotDue(station), Event::Cancelled { .. }) => {
            refusal![place(station), " has no order to cancel"]
        }
        (Error::NotDue(station), _) => refusal![place(station), " has had its delivery already"],
        (Error::Event, &Event::PartDelivered { station, product: index, .. }) => {
            refusal!["that is more ", product(index), " than the plan drops at ", place(station)]
        }
        (Error::Station(station), _) => refusal![place(station), " cannot take such an order"],
        (Error::FleetTooLarge, _) => refusal!["the board has no room for another truck"],
        (Error::Size, _) => refusal!["the plan would outgrow the board's memory; `replan` first"],
        _ => refusal!["that contradicts the plan, or the events before it"],
    }
}

/// In words like those of its command.
#[inline(never)]
pub fn print_event(
    out: &mut Printer,
    prefix: &str,
    event: &Event,
    truck: &dyn Fn(u16, u16) -> Piece<'static>,
) {
    out.put(pieces![prefix]);
    match *event {
        Event::Received(ref receipt) => {
            out.put(pieces!["delivered ", place(receipt.station)]);
            for line in receipt.poured().filter(|it| receipt.omits_lines || it.quantity != it.planned) {
                out.put(pieces![" ", product(line.product), " ", Piece::Quantity(line.quantity)]);
            }
            out.line(pieces![""]);
        }
        Event::Cancelled { station } => out.line(pieces!["cancel ", place(station)]),
        Event::Ordered { station, product: index, quantity } => {
            out.line(pieces!["order ", place(station), " ", product(index), " ", Piece::Quantity(quantity)]);
        }
        Event::Late { kind, number, by } => {
            out.line(pieces!["late ", truck(kind, number), " ", Piece::Duration(by)])
        }
        Event::Truck(news) => out.line(pieces!["down ", truck(news.truck().0, news.truck().1)]),
        Event::Closed { depot: number } => out.line(pieces!["closed ", depot(number)]),
        Event::RunOut { depot: number, product: index } => {
            out.line(pieces!["closed ", depot(number), " ", product(index)]);
        }
        _ => out.line(pieces!["an event that the console has no words for"]),
    }
}

pub fn delivered<'a>(view: &View, words: &mut Words<'a>) -> Parsed<'a> {
    let (label, first) = read_station(view, words)?;
    let station = next_part(view, &label).unwrap_or(first);
    if words.is_empty() {
        return Ok(Event::Delivered { station });
    }
    let (product, quantity) = read_line_of_order(view, words, &label)?;
    Ok(Event::PartDelivered { station, product, tank: 0, quantity })
}

pub fn cancel<'a>(view: &View, words: &mut Words<'a>) -> Parsed<'a> {
    Ok(Event::Cancelled { station: read_station(view, words)?.1 })
}

pub fn order<'a>(view: &View, words: &mut Words<'a>) -> Parsed<'a> {
    let (label, station) = read_station(view, words)?;
    let (product, quantity) = read_line_of_order(view, words, &label)?;
    Ok(Event::Ordered { station, product, quantity })
}

pub fn late<'a>(view: &View, words: &mut Words<'a>) -> Parsed<'a> {
    let (kind, number) = view.truck(words)?;
    let by = scaled(words.number("the minutes, such as 25")?, view.setup.units.minute(), NEVER);
    Ok(Event::Late { kind, number, by: by.ok_or_else(|| refusal!["that is later than the day is long"])? })
}

pub fn down<'a>(view: &View, words: &mut Words<'a>) -> Parsed<'a> {
    let (kind, number) = view.truck(words)?;
    Ok(Event::Truck(TruckEvent::new(kind, number).out_of_service()))
}

pub fn closed<'a>(view: &View, words: &mut Words<'a>) -> Parsed<'a> {
    let label = words.label(&view.labels, "depot", |subject| matches!(subject, Subject::Depot { .. }))?;
    let depot = if let Subject::Depot { depot } = label.subject { depot } else { 0 };
    Ok(if words.is_empty() {
        Event::Closed { depot }
    } else {
        Event::RunOut { depot, product: read_product(view, words)? }
    })
}

/// A value of the user's in the core's integers, unless it is above `most`.
pub fn scaled(value: f64, unit: f64, most: i32) -> Option<i32> {
    Some((value * unit + 0.5) as i32).filter(|&scaled| scaled <= most)
}

/// Its label, and its first place.
fn read_station<'a, 'l>(view: &View<'l, '_>, words: &mut Words<'a>) -> Result<(Label<'l>, u16), Refusal<'a>> {
    let label = words.label(&view.labels, "station", |subject| matches!(subject, Subject::Place { .. }))?;
    Ok((label, view.labels.parts(label.id).next().unwrap_or(0)))
}

fn read_product<'a>(view: &View, words: &mut Words<'a>) -> Result<u8, Refusal<'a>> {
    let label = words.label(&view.labels, "product", |subject| matches!(subject, Subject::Product { .. }))?;
    Ok(if let Subject::Product { product } = label.subject { product } else { 0 })
}

/// A product and a quantity, for a station that has one tank of it.
fn read_line_of_order<'a>(
    view: &View,
    words: &mut Words<'a>,
    station: &Label,
) -> Result<(u8, Quantity), Refusal<'a>> {
    let (index, mut tank) = (read_product(view, words)?, None);
    for label in view.labels.iter() {
        if let Subject::Tank { place: part, product: its_product, .. } = label.subject
            && its_product == index
            && view.labels.get(Subject::Place { place: part }).is_some_and(|it| it.id == station.id)
            && tank.replace(label.id).is_some_and(|other| other != label.id)
        {
            return Err(refusal![
                place(part),
                " has several tanks of ",
                product(index),
                "; report that with `tankroute replan`"
            ]);
        }
    }
    let quantity =
        scaled(words.number("a quantity, such as 12000")?, view.setup.units.quantity(), MAX_QUANTITY);
    Ok((index, quantity.ok_or_else(|| refusal!["that is far more than any truck carries"])?))
}

/// Of a split order, the part that the plan brings first among those that are not reported yet.
fn next_part(view: &View, station: &Label) -> Option<u16> {
    let arrival = |part: u16| {
        view.day.plan.iter().find_map(|entry| match *entry {
            Entry::Stop { station, arrival } if station == part => Some(arrival),
            _ => None,
        })
    };
    let reported = view.reported_deliveries();
    let planned =
        view.labels.parts(station.id).filter_map(|part| Some((reported.has(part), arrival(part)?, part)));
    planned.min().map(|(.., part)| part)
}
