//! All that a planning board does, for any chip: it serves a client on one serial line and a console on
//! another, and keeps a day in flash. It has no heap, and no panic can be reached from it.
//!
//! A port supplies a [`Port`], a [`Flash`] and [`Buffers`], and calls [`Board::poll`] for ever.
//! `docs/console.md` describes the console, `docs/protocol.md` the frames, and `docs/firmware.md` the store.

#![no_std]

mod client;
mod clock;
mod console;
mod day;
mod journal;
mod labels;
mod port;
mod scale;
mod search;
mod slice_vec;
mod store;

use client::{Link, Session};
use clock::Clock;
use console::LineEditor;
use day::Day;
use journal::Setup;
pub use port::{Boot, Buffers, Channel, Flash, LOST, Port, ResetCause};
use search::{Arrays, Search, Task};
use store::Store;
use tankroute_core::wire::{Capacity, Fault, Reply};

/// The most places that any board takes.
const MAX_PLACES: usize = 256;

/// A board, between two things that it is asked.
pub struct Board<'m, P, F> {
    port: P,
    capacity: Capacity,
    reset_cause: ResetCause,
    clock: Clock,
    link: Link,
    editor: LineEditor,
    store: Store<F>,
    /// There is RAM for one problem.
    day: Day<'m>,
    owner: Owner,
    /// Of the kept day, while the console is the owner.
    setup: Setup,
    session: Session,
    search: Search<'m>,
    /// For whom the search is running, if it is.
    task: Option<Task>,
}

/// Whose problem and plan are in RAM.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    Nobody,
    Client,
    Console,
}

impl<'m, P: Port, F: Flash> Board<'m, P, F> {
    /// Finds the day in the flash, if there is one, and greets a client.
    pub fn new(mut port: P, flash: F, buffers: Buffers<'m>, boot: Boot) -> Self {
        const { assert!(F::READS_TORN_WORDS, "flash with ECC faults on a word that a power cut has torn") };
        let Buffers { capacity, places, barred, trucks, plan, indices, amounts, keys, stops, trips } =
            buffers;
        let day = Day::new(places, barred, trucks, plan);
        let capacity = day.limit(capacity);
        client::send(&mut port, 0, &Reply::Hello { capacity, has_problem: false });
        Self {
            capacity,
            reset_cause: boot.cause,
            clock: Clock::new(&port, boot.seconds.map(u32::cast_signed)),
            port,
            link: Link::default(),
            editor: LineEditor::default(),
            store: Store::new(flash),
            day,
            owner: Owner::Nobody,
            setup: Setup::default(),
            session: Session::default(),
            search: Search::new(Arrays { indices, amounts, keys, stops, trips }),
            task: None,
        }
    }

    /// Takes one step of a search, or else answers a request and a command, if they have arrived. After `false` the
    /// processor can sleep until a byte arrives, but for no more than a second.
    pub fn poll(&mut self) -> bool {
        self.clock.feed_watchdog(&mut self.port);
        let has_served = self.step_search() || self.serve_client();
        self.recover();
        let has_answered = self.task.is_none() && self.serve_console();
        self.recover();
        has_served || has_answered
    }

    /// What a failed write has left in the flash is known only by reading it.
    fn recover(&mut self) {
        if self.store.has_failed() {
            self.store.mount();
            (self.owner, self.session) = (Owner::Nobody, Session::default());
        }
    }
}

fn require(holds: bool, fault: Fault) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(fault) }
}
