//! The client's line on USART1 and the console on USART2, both at 115,200 baud, 8N1.

use core::cell::RefCell;

use cortex_m::peripheral::NVIC;
use critical_section::Mutex;
use heapless::Deque;
use stm32f4xx_hal::gpio::{PA2, PA3, PA9, PA10};
use stm32f4xx_hal::pac::{Interrupt, USART1, USART2, interrupt};
use stm32f4xx_hal::rcc::Rcc;
use stm32f4xx_hal::serial::{Instance, Rx, Tx};
use stm32f4xx_hal::{nb, prelude::*};
use tankroute_board::{Channel, LOST};

const BAUD: u32 = 115_200;
const QUEUE_BYTES: usize = 512;

static CLIENT: Receiver<USART1> = Receiver::new(Interrupt::USART1);
static CONSOLE: Receiver<USART2> = Receiver::new(Interrupt::USART2);

pub struct Lines {
    client: Tx<USART1>,
    console: Tx<USART2>,
}

impl Lines {
    /// Each is a USART with its TX and RX. A pull-up keeps an RX with no cable from reading noise.
    pub fn start(client: (USART1, PA9, PA10), console: (USART2, PA2, PA3), rcc: &mut Rcc) -> Self {
        let pins = (client.1, client.2.into_alternate::<7>().internal_pull_up(true));
        let client = defmt::unwrap!(client.0.serial::<u8>(pins, BAUD.bps(), rcc).ok()).split();
        let pins = (console.1, console.2.into_alternate::<7>().internal_pull_up(true));
        let console = defmt::unwrap!(console.0.serial::<u8>(pins, BAUD.bps(), rcc).ok()).split();
        CLIENT.start(client.1);
        CONSOLE.start(console.1);
        Self { client: client.0, console: console.0 }
    }

    pub fn read(&mut self, channel: Channel) -> Option<u8> {
        match channel {
            Channel::Client => CLIENT.pop(),
            Channel::Console => CONSOLE.pop(),
        }
    }

    pub fn write(&mut self, channel: Channel, bytes: &[u8]) {
        for &byte in bytes {
            // Only receiving can fail.
            let _ = match channel {
                Channel::Client => nb::block!(self.client.write(byte)),
                Channel::Console => nb::block!(self.console.write(byte)),
            };
        }
    }
}

/// Sleeps until the next interrupt, unless a byte is waiting. SysTick comes ten times a second.
pub fn sleep() {
    critical_section::with(|lock| {
        if CLIENT.queue.borrow_ref(lock).is_empty() && CONSOLE.queue.borrow_ref(lock).is_empty() {
            // An erratum: once a probe has set DBG_SLEEP, the instructions after WFI can be run wrongly.
            // SAFETY: these only wait.
            unsafe { core::arch::asm!("wfi", "nop", "nop", "nop", options(nomem, nostack, preserves_flags)) };
        }
    });
}

struct Receiver<U: Instance> {
    interrupt: Interrupt,
    rx: Mutex<RefCell<Option<Rx<U>>>>,
    queue: Mutex<RefCell<Deque<u8, QUEUE_BYTES>>>,
}

impl<U: Instance> Receiver<U> {
    const fn new(interrupt: Interrupt) -> Self {
        Self { interrupt, rx: Mutex::new(RefCell::new(None)), queue: Mutex::new(RefCell::new(Deque::new())) }
    }

    fn start(&self, mut rx: Rx<U>) {
        rx.listen();
        critical_section::with(|lock| self.rx.replace(lock, Some(rx)));
        self.unmask();
    }

    fn unmask(&self) {
        // SAFETY: no critical section here relies on this interrupt being masked.
        unsafe { NVIC::unmask(self.interrupt) }
    }

    fn pop(&self) -> Option<u8> {
        let byte = critical_section::with(|lock| self.queue.borrow_ref_mut(lock).pop_front())?;
        self.unmask();
        Some(byte)
    }

    /// While the queue is full the byte stays in the USART, which then reports any that follow as an overrun.
    fn on_interrupt(&self) {
        critical_section::with(|lock| {
            let mut queue = self.queue.borrow_ref_mut(lock);
            if queue.is_full() {
                return NVIC::mask(self.interrupt);
            }
            let _ = match self.rx.borrow_ref_mut(lock).as_mut().map(|rx| rx.read()) {
                Some(Ok(byte)) => queue.push_back(byte),
                Some(Err(nb::Error::Other(_))) => queue.push_back(LOST),
                _ => Ok(()),
            };
        });
    }
}

#[interrupt]
fn USART1() {
    CLIENT.on_interrupt();
}

#[interrupt]
fn USART2() {
    CONSOLE.on_interrupt();
}
