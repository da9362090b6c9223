//! The STM32F405: USART1 on PA9 and PA10, a count of cycles, and the stack's high-water mark.

use core::cell::{Cell, RefCell};

use cortex_m::peripheral::{NVIC, SYST, syst::SystClkSource};
use cortex_m_rt::exception;
use critical_section::Mutex;
use heapless::Deque;
use stm32f4xx_hal::pac::{self, USART1, interrupt};
use stm32f4xx_hal::serial::{Rx, Tx};
use stm32f4xx_hal::{nb, prelude::*, rcc};
use tankroute_core::wire::MAX_FRAME;

/// SysTick's rate: the processor's on a real board, and the same in QEMU.
pub const CYCLES_PER_SECOND: u64 = 168_000_000;
const SYSTICK_PERIOD: u32 = 1 << 24;

static RECEIVER: Mutex<RefCell<Option<Rx<USART1>>>> = Mutex::new(RefCell::new(None));
/// A client waits for each reply, so one frame is all that can pile up during a step of the search.
static RECEIVED: Mutex<RefCell<Deque<u8, MAX_FRAME>>> = Mutex::new(RefCell::new(Deque::new()));
static PERIODS: Mutex<Cell<u32>> = Mutex::new(Cell::new(0));

pub struct Serial(Tx<USART1>);

/// Starts the clocks and the serial line, at 115,200 baud, 8N1.
pub fn start() -> Serial {
    let (chip, mut processor) =
        (defmt::unwrap!(pac::Peripherals::take()), defmt::unwrap!(cortex_m::Peripherals::take()));
    let clocks =
        if cfg!(feature = "emulator") { rcc::Config::hsi() } else { rcc::Config::hsi().sysclk(168.MHz()) };
    let mut clocks = chip.RCC.freeze(clocks);
    let pins = chip.GPIOA.split(&mut clocks);
    let serial = chip.USART1.serial::<u8>((pins.pa9, pins.pa10), 115_200.bps(), &mut clocks);
    let (transmitter, mut receiver) = defmt::unwrap!(serial.ok()).split();
    receiver.listen();
    critical_section::with(|lock| RECEIVER.replace(lock, Some(receiver)));
    #[allow(unsafe_code)]
    // SAFETY: no critical section here relies on this interrupt being masked.
    unsafe {
        NVIC::unmask(pac::Interrupt::USART1);
    }

    processor.SYST.set_clock_source(SystClkSource::Core);
    processor.SYST.set_reload(SYSTICK_PERIOD - 1);
    processor.SYST.clear_current();
    processor.SYST.enable_interrupt();
    processor.SYST.enable_counter();
    Serial(transmitter)
}

impl Serial {
    pub fn read(&mut self) -> Option<u8> {
        critical_section::with(|lock| RECEIVED.borrow_ref_mut(lock).pop_front())
    }

    /// Sleeps until the next interrupt, unless a byte is waiting.
    pub fn wait(&mut self) {
        critical_section::with(|lock| {
            if RECEIVED.borrow_ref(lock).is_empty() {
                cortex_m::asm::wfi();
            }
        });
    }

    pub fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            // Only receiving can fail.
            let _ = nb::block!(self.0.write(byte));
        }
    }
}

#[interrupt]
fn USART1() {
    critical_section::with(|lock| {
        // A byte that is lost, to noise or to a full queue, shows in its frame's checksum.
        if let Some(Ok(byte)) = RECEIVER.borrow_ref_mut(lock).as_mut().map(|receiver| receiver.read()) {
            let _ = RECEIVED.borrow_ref_mut(lock).push_back(byte);
        }
    });
}

#[exception]
fn SysTick() {
    critical_section::with(|lock| PERIODS.borrow(lock).update(|periods| periods + 1));
}

/// Since the start.
pub fn cycles() -> u64 {
    let periods = || critical_section::with(|lock| PERIODS.borrow(lock).get());
    loop {
        let (before, left) = (periods(), SYST::get_current());
        if periods() == before {
            return u64::from(before) * u64::from(SYSTICK_PERIOD) + u64::from(SYSTICK_PERIOD - 1 - left);
        }
    }
}

/// The most stack used so far, in bytes: `cortex-m-rt` has painted it, and what was used has lost its paint.
#[allow(unsafe_code)]
pub fn peak_stack() -> u32 {
    unsafe extern "C" {
        static _stack_start: u32;
        static _stack_end: u32;
    }
    let (mut lowest, top) = (&raw const _stack_end, &raw const _stack_start);
    // SAFETY: the whole stack is RAM, and is only read.
    while lowest < top && unsafe { lowest.read_volatile() } == cortex_m_rt::STACK_PAINT_VALUE {
        lowest = lowest.wrapping_add(1);
    }
    (top.addr() - lowest.addr()) as u32
}
