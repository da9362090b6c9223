//! The board's library on the host, with a flash whose power can be cut.

pub mod console;
mod flash;
pub mod model;
pub mod power_cuts;

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

pub use flash::{Chip, Mishap};
use tankroute_board::{Board, Boot, Buffers, Channel, Port, ResetCause};
use tankroute_core::wire::{Capacity, Receiver, Reply, Request};
use tankroute_core::*;

const PLACES: usize = 32;
pub const KINDS: usize = 24;
pub const ENTRIES: usize = 500;
const CYCLES_PER_SECOND: u32 = 1000;
const CAPACITY: Capacity = Capacity {
    stations: PLACES as u16 - 1,
    kinds: KINDS as u16,
    trips: (PLACES + KINDS) as u16,
    products: MAX_PRODUCTS as u8,
    compartments: MAX_COMPARTMENTS as u8,
    population: 2,
};

/// The far ends of the two lines, and a clock that runs only as it is told.
#[derive(Default)]
pub struct Wires {
    sent: [RefCell<VecDeque<u8>>; 2],
    received: [RefCell<Vec<u8>>; 2],
    cycles: Cell<u64>,
    erasures_since_feeding: Rc<Cell<usize>>,
    /// What each step of a search, and each line of output, takes.
    pub cycles_per_step: Cell<u64>,
}

impl Port for &Wires {
    fn read(&mut self, channel: Channel) -> Option<u8> {
        self.sent[channel as usize].borrow_mut().pop_front()
    }

    fn write(&mut self, channel: Channel, bytes: &[u8]) {
        self.received[channel as usize].borrow_mut().extend(bytes);
    }

    fn cycles(&self) -> u64 {
        self.cycles.get()
    }

    fn cycles_per_second(&self) -> u32 {
        CYCLES_PER_SECOND
    }

    fn peak_stack(&self) -> u32 {
        0
    }

    fn feed_watchdog(&mut self, _: Option<u32>) {
        self.erasures_since_feeding.set(0);
        self.cycles.set(self.cycles.get() + self.cycles_per_step.get());
    }
}

/// A board that is switched on, with a client and a terminal at its lines.
pub struct Bench<'a> {
    pub board: Board<'a, &'a Wires, flash::Flash<'a>>,
    pub wires: &'a Wires,
    pub chip: &'a flash::Controls,
    sequence: u8,
}

/// Switches a board on for as long as `work` lasts.
pub fn switch_on<T>(chip: &mut Chip, work: impl FnOnce(&mut Bench) -> T) -> T {
    let shape = Shape::new(PLACES - 1, MAX_PRODUCTS).with_fleet(KINDS, PLACES + KINDS).with_population(2);
    let (need, wires) = (shape.with_parts(PLACES).with_racks(MAX_DEPOTS).need(), Wires::default());
    let buffers = Buffers {
        capacity: CAPACITY,
        places: &mut [Station::new(); PLACES],
        barred: &mut [[0; 2]; PLACES],
        trucks: &mut [Truck::default(); KINDS],
        plan: &mut [Entry::Return { time: 0 }; ENTRIES],
        indices: &mut vec![0; need.indices],
        amounts: &mut vec![0; need.amounts],
        keys: &mut vec![0; need.keys],
        stops: &mut vec![StopSlot::EMPTY; need.stops],
        trips: &mut vec![TripSlot::EMPTY; need.trips],
    };
    let (flash, chip) = chip.power_up(Rc::clone(&wires.erasures_since_feeding));
    let board = Board::new(&wires, flash, buffers, Boot { cause: ResetCause::PowerOn, seconds: None });
    let mut bench = Bench { board, wires: &wires, chip, sequence: 0 };
    assert!(matches!(bench.exchange(&[])[..], [(0, Reply::Hello { has_problem: false, .. })]));
    work(&mut bench)
}

impl Bench<'_> {
    /// Sends bytes on the client's line, and returns all the replies so far.
    pub fn exchange(&mut self, bytes: &[u8]) -> Vec<(u8, Reply)> {
        let (received, mut receiver) = (self.transfer(Channel::Client, bytes), Receiver::new());
        received.into_iter().filter_map(|byte| receiver.reply(byte)).map(Result::unwrap).collect()
    }

    /// The last reply to a request.
    pub fn ask(&mut self, request: &Request) -> Reply {
        self.sequence = self.sequence % u8::MAX + 1;
        self.exchange(&request.frame(self.sequence)).pop().expect("a request is answered").1
    }

    /// Sends bytes on a line, lets the board finish its work, and returns what it has said on that line.
    pub fn transfer(&mut self, channel: Channel, bytes: &[u8]) -> Vec<u8> {
        self.queue(channel, bytes);
        while self.board.poll() {}
        self.wires.received[channel as usize].take()
    }

    /// Sends bytes, which the board does not look at yet.
    pub fn queue(&mut self, channel: Channel, bytes: &[u8]) {
        self.wires.sent[channel as usize].borrow_mut().extend(bytes);
    }

    /// Types a line, once the client has let go, and returns the reply.
    pub fn command(&mut self, line: &str) -> String {
        self.ask(&Request::Statistics);
        String::from_utf8(self.transfer(Channel::Console, format!("{line}\r\n").as_bytes())).unwrap()
    }

    pub fn wait(&mut self, seconds: u32) {
        self.wires.cycles.set(self.wires.cycles.get() + u64::from(seconds * CYCLES_PER_SECOND));
    }

    /// Every part of the kept day, or the refusal.
    pub fn recall(&mut self) -> Vec<Reply> {
        let mut parts = Vec::new();
        while !matches!(parts.last(), Some(Reply::Accepted | Reply::Refused { .. })) {
            parts.push(self.ask(&Request::Recall { index: parts.len() as u16 }));
        }
        parts
    }
}
