//! The commands that report an event.

use tankroute_core::wire::{Fault, Request, Subject};
use tankroute_core::{Entry, Error, Event, MAX_QUANTITY, NEVER, Quantity, TruckEvent, TruckId};

use super::print::{Piece, Printer, Refusal, depot, pieces, place, product, refusal};
use super::repeats::Stamp;
use super::{View, Words};
use crate::labels::Label;
use crate::store::{Kind, MAX_EVENTS};
use crate::{Board, Flash, Port};

type Parsed<'a> = Result<Event, Refusal<'a>>;
type Parser = for<'a> fn(&View, &mut Words<'a>) -> Parsed<'a>;

/// An order of less than this part of the smallest compartment has been typed in another unit.
const SMALLEST_ORDER: Quantity = 100;

pub const COMMANDS: [(&str, Parser); 12] = [
    ("delivered", delivered),
    ("cancel", |view, words| Ok(Event::Cancelled { station: read_station(view, words)?.1 })),
    ("order", order),
    ("late", late),
    ("down", |view, words| {
        view.truck(words).map(|(kind, number)| Event::Truck(TruckEvent::new(kind, number).out_of_service()))
    }),
    ("back", |view, words| view.truck(words).map(|(kind, number)| Event::Back { kind, number })),
    ("closed", closed),
    ("open", open),
    ("pin", pin),
    ("unpin", |view, words| Ok(Event::Unpinned { station: read_station(view, words)?.1 })),
    ("lock", |view, words| {
        view.truck(words).map(|(kind, number)| Event::Locked { kind, number, trip: None })
    }),
    ("unlock", |view, words| {
        view.truck(words).map(|(kind, number)| Event::Unlocked { kind, number, trip: None })
    }),
];

impl<P: Port, F: Flash> Board<'_, P, F> {
    /// Stores an event, if a replan would take it after those before it.
    #[inline(never)]
    pub(super) fn report<'a>(
        &mut self,
        words: &mut Words<'a>,
        parse: Parser,
        line: u32,
    ) -> Result<(), Refusal<'a>> {
        self.load_kept_day()?;
        let event = parse(&self.view().0, words)?;
        words.end()?;
        let stamp = Stamp { line, seconds: self.clock.seconds(&self.port) };
        let waiting = self.store.journal().of(Kind::Event).count();
        if self.view().0.is_known(&event) || self.view().0.is_repeat(&event, stamp) {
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
        let minute = self.clock.minute(&self.port);
        let now =
            minute.and_then(|minute| self.setup.scales.minute.apply(minute.into(), NEVER)).unwrap_or(NEVER);
        let event =
            self.spelled_out(event, waiting, now).map_err(|refusal| explain(&event, refusal.cause))?;
        self.session.is_recalling = false;
        let mut payload = Request::Event { event }.frame(0);
        payload.extend_from_slice(stamp.encode().as_flattened()).or(Err(Fault::TooLarge))?;
        Ok(self.store.add_event(&payload, &mut || self.clock.feed_watchdog(&mut self.port))?)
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
        (Error::Begun(station), _) => refusal!["another truck has begun its delivery at ", place(station)],
        (Error::NoSuchTruck { .. }, _) => refusal!["that truck can no longer work today"],
        (Error::Station(station), _) => refusal![place(station), " cannot take such an order"],
        (Error::FleetTooLarge, _) => refusal!["the board has no room for another truck"],
        (Error::Size, _) => refusal!["the plan would outgrow the board's memory; `replan` first"],
        _ => refusal!["that contradicts the plan, or the events before it"],
    }
}

/// In words like those of its command.
#[inline(never)]
pub fn print_event(out: &mut Printer, prefix: &str, event: &Event, name: &dyn Fn(u16, u16) -> TruckId) {
    let truck = |kind, number| Piece::Truck(name(kind, number));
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
        Event::Opened { depot: number, products } if !products.is_power_of_two() => {
            out.line(pieces!["open ", depot(number)])
        }
        Event::Opened { depot: number, products } => {
            out.line(pieces!["open ", depot(number), " ", product(products.trailing_zeros() as u8)]);
        }
        Event::Back { kind, number } => out.line(pieces!["back ", truck(kind, number)]),
        Event::Pinned { station, kind, number } => {
            out.line(pieces!["pin ", place(station), " ", truck(kind, number)])
        }
        Event::Unpinned { station } => out.line(pieces!["unpin ", place(station)]),
        Event::Locked { kind, number, .. } => out.line(pieces!["lock ", truck(kind, number)]),
        Event::Unlocked { kind, number, .. } => out.line(pieces!["unlock ", truck(kind, number)]),
        _ => out.line(pieces!["an event that the console has no words for"]),
    }
}

fn delivered<'a>(view: &View, words: &mut Words<'a>) -> Parsed<'a> {
    let (label, first) = read_station(view, words)?;
    let station = next_part(view, &label).unwrap_or(first);
    // The word only makes it another line than that of the visit before.
    if words.is_empty() || words.skip("again") {
        return Ok(Event::Delivered { station });
    }
    let (product, quantity) = read_line_of_order(view, words, &label)?;
    Ok(Event::PartDelivered { station, product, tank: 0, quantity })
}

fn order<'a>(view: &View, words: &mut Words<'a>) -> Parsed<'a> {
    let (label, station) = read_station(view, words)?;
    let (product, quantity) = read_line_of_order(view, words, &label)?;
    let smallest = view.day.parts.all_trucks().iter().flat_map(|truck| truck.capacities()).min();
    if (1..smallest.unwrap_or(0) / SMALLEST_ORDER).contains(&quantity) {
        return Err(refusal![Piece::Quantity(quantity), " is too little to send a truck with"]);
    }
    Ok(Event::Ordered { station, product, quantity })
}

fn late<'a>(view: &View, words: &mut Words<'a>) -> Parsed<'a> {
    let (kind, number) = view.truck(words)?;
    let by = view.setup.scales.minute.apply(words.number("the minutes, such as 25")?, NEVER);
    Ok(Event::Late { kind, number, by: by.ok_or_else(|| refusal!["that is later than the day is long"])? })
}

fn pin<'a>(view: &View, words: &mut Words<'a>) -> Parsed<'a> {
    let station = read_station(view, words)?.1;
    view.truck(words).map(|(kind, number)| Event::Pinned { station, kind, number })
}

fn closed<'a>(view: &View, words: &mut Words<'a>) -> Parsed<'a> {
    let (depot, product) = read_stock(view, words)?;
    Ok(product.map_or(Event::Closed { depot }, |product| Event::RunOut { depot, product }))
}

fn open<'a>(view: &View, words: &mut Words<'a>) -> Parsed<'a> {
    let (depot, product) = read_stock(view, words)?;
    let (stock, wanted) = (
        view.setup.stocks.get(usize::from(depot)).copied().unwrap_or(0),
        product.map_or(u16::MAX, |it| 1 << (it & 15)),
    );
    match stock & wanted {
        0 => Err(refusal![super::print::depot(depot), " does not stock that"]),
        products => Ok(Event::Opened { depot, products }),
    }
}

/// A depot, and perhaps a product.
#[inline(never)]
fn read_stock<'a>(view: &View, words: &mut Words<'a>) -> Result<(u8, Option<u8>), Refusal<'a>> {
    let label = words.label(&view.labels, "depot", |subject| matches!(subject, Subject::Depot { .. }))?;
    let depot = if let Subject::Depot { depot } = label.subject { depot } else { 0 };
    Ok((depot, if words.is_empty() { None } else { Some(read_product(view, words)?) }))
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
    let quantity = view.setup.scales.quantity.apply(words.number("a quantity, such as 12000")?, MAX_QUANTITY);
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
