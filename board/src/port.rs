//! What a chip supplies.

use embedded_storage::nor_flash::NorFlash;
use tankroute_core::wire::{Capacity, Reply};
use tankroute_core::{Entry, Leg, Station, StopSlot, TripSlot, Truck};

/// What [`Port::read`] gives in place of bytes that were lost or garbled. It is in no UTF-8 text.
pub const LOST: u8 = 0xff;

/// One of the two serial lines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Channel {
    /// Frames, to and from a client.
    Client,
    /// Lines of text.
    Console,
}

/// Serial lines, a count of cycles and a watchdog.
pub trait Port {
    /// The next byte that has arrived. At least 512 should be able to wait.
    fn read(&mut self, channel: Channel) -> Option<u8>;

    /// Sends bytes, and returns when the last is on its way.
    fn write(&mut self, channel: Channel, bytes: &[u8]);

    /// Since the start.
    fn cycles(&self) -> u64;

    /// The rate of [`cycles`](Self::cycles).
    fn cycles_per_second(&self) -> u32;

    /// A count of seconds from any start, by which the board's clock runs. A chip with a real-time clock reads that.
    fn seconds(&self) -> u32 {
        self.cycles().checked_div(self.cycles_per_second().into()).unwrap_or(0) as u32
    }

    /// The most stack used since the start, in bytes.
    fn peak_stack(&self) -> u32;

    /// Called between requests, steps of a search and lines of output; at most one block is erased
    /// without it. `seconds` is the board's clock, for the next [`Boot`] if the port can keep it. That is the seconds
    /// after the day's midnight, which wrap below 0 on the evening before.
    fn feed_watchdog(&mut self, seconds: Option<u32>);

    /// Is shown each reply to a client, for a log.
    fn log(&mut self, _reply: &Reply) {}
}

/// The flash that the store may use, which the processor can read in place.
///
/// It has at least six blocks to erase, and is written in words of at most 32 bytes, each only once. A
/// third of it must hold the matrices, at six bytes for each pair of places.
///
/// After a power cut, the store reads the word whose writing was cut short. Flash with ECC faults on such a word, so a
/// board does not compile for words of over four bytes unless the port [vouches](Self::READS_TORN_WORDS) for them:
///
/// ```compile_fail,E0080
/// # use embedded_storage::nor_flash::*;
/// # use tankroute_board::*;
/// # struct H7;
/// # impl ErrorType for H7 { type Error = NorFlashErrorKind; }
/// # impl ReadNorFlash for H7 {
/// #     const READ_SIZE: usize = 1;
/// #     fn read(&mut self, _: u32, _: &mut [u8]) -> Result<(), Self::Error> { Ok(()) }
/// #     fn capacity(&self) -> usize { 0 }
/// # }
/// impl NorFlash for H7 {
///     const WRITE_SIZE: usize = 32;
/// #   const ERASE_SIZE: usize = 4096;
/// #   fn erase(&mut self, _: u32, _: u32) -> Result<(), Self::Error> { Ok(()) }
/// #   fn write(&mut self, _: u32, _: &[u8]) -> Result<(), Self::Error> { Ok(()) }
/// }
/// # impl Flash for H7 {
/// #     fn bytes(&self) -> &[u8] { &[] }
/// #     fn legs(&self, _: usize, _: usize) -> &[tankroute_core::Leg] { &[] }
/// # }
/// # struct Lines;
/// # impl Port for Lines {
/// #     fn read(&mut self, _: Channel) -> Option<u8> { None }
/// #     fn write(&mut self, _: Channel, _: &[u8]) {}
/// #     fn cycles(&self) -> u64 { 0 }
/// #     fn cycles_per_second(&self) -> u32 { 1 }
/// #     fn peak_stack(&self) -> u32 { 0 }
/// #     fn feed_watchdog(&mut self, _: Option<u32>) {}
/// # }
/// let start: fn(_, _, _, _) -> Board<'static, Lines, H7> = Board::new;
/// # std::hint::black_box(start);
/// ```
pub trait Flash: NorFlash {
    /// Whether a word that was written or erased in part can be read without a fault. Wide words mostly have ECC. Set
    /// this if they have none, or if the port's handler of ECC errors lets the read go on.
    const READS_TORN_WORDS: bool = Self::WRITE_SIZE <= 4;

    /// All of it.
    fn bytes(&self) -> &[u8];

    /// So many legs, of [three bytes](Leg::to_bytes) each, from an offset on; none if they are not all
    /// inside it.
    fn legs(&self, offset: usize, count: usize) -> &[Leg];
}

/// The memory that a board works in. What it holds beforehand does not matter.
pub struct Buffers<'m> {
    /// What it is large enough for.
    pub capacity: Capacity,
    /// One more than the stations, and at most 256.
    pub places: &'m mut [Station],
    /// As many as `places`.
    pub barred: &'m mut [[u32; 2]],
    /// One for each kind, and at most 60. After a replan each truck is a kind.
    pub trucks: &'m mut [Truck],
    /// For the longest plan.
    pub plan: &'m mut [Entry],
    /// This and the rest are the search's [`Memory`](tankroute_core::Memory).
    pub indices: &'m mut [u16],
    /// See `indices`.
    pub amounts: &'m mut [i32],
    /// See `indices`.
    pub keys: &'m mut [i64],
    /// See `indices`.
    pub stops: &'m mut [StopSlot],
    /// See `indices`.
    pub trips: &'m mut [TripSlot],
}

/// What is known of the time before this start.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Boot {
    /// Why it ended.
    pub cause: ResetCause,
    /// The board's clock, as [`Port::feed_watchdog`] was given it and with the time since, if it has survived.
    pub seconds: Option<u32>,
}

/// Why a board has started.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ResetCause {
    /// The power came on, or came back.
    PowerOn,
    /// A button or a probe.
    External,
    /// The watchdog was not fed.
    Watchdog,
    /// The stack overflowed.
    StackOverflow,
    /// The processor faulted at this address.
    HardFault(u32),
    /// The port's own code panicked.
    Panic,
    /// The crystal stopped.
    CrystalFailure,
}
