//! The client's line on USART1 and the console on USART2, both at 115,200 baud, 8N1.

use core::cell::RefCell;

use cortex_m::peripheral::NVIC;
use critical_section::Mutex;
use heapless::Deque;
use stm32f4::stm32f405::usart1::RegisterBlock;
use stm32f4::stm32f405::{GPIOA, Interrupt, RCC, USART1, USART2, interrupt};
use tankroute_board::{Channel, LOST};

use super::clocks::{APB1_HERTZ, APB2_HERTZ};

const BAUD: u32 = 115_200;
const QUEUE_BYTES: usize = 512;
/// The status bits of a parity error, a framing error, noise and an overrun.
const ERRORS: u16 = 0xf;

type Queue = Mutex<RefCell<Deque<u8, QUEUE_BYTES>>>;
static QUEUES: [Queue; 2] = [const { Mutex::new(RefCell::new(Deque::new())) }; 2];

fn parts(channel: Channel) -> (&'static RegisterBlock, Interrupt, &'static Queue) {
    // SAFETY: `start` has taken both USARTs, so only this file reaches their registers.
    match channel {
        Channel::Client => (unsafe { &*USART1::ptr() }, Interrupt::USART1, &QUEUES[0]),
        Channel::Console => (unsafe { &*USART2::ptr() }, Interrupt::USART2, &QUEUES[1]),
    }
}

/// TX and RX are PA9 and PA10, and PA2 and PA3. A pull-up keeps an RX with no cable from reading noise.
pub fn start(_: (USART1, USART2), pins: &GPIOA, rcc: &RCC) {
    rcc.ahb1enr().modify(|_, w| w.gpioaen().set_bit());
    rcc.apb1enr().modify(|_, w| w.usart2en().set_bit());
    rcc.apb2enr().modify(|_, w| w.usart1en().set_bit());
    // An erratum: a peripheral cannot be written straight after it has got its clock.
    cortex_m::asm::dsb();
    pins.pupdr().modify(|_, w| w.pupdr3().pull_up().pupdr10().pull_up());
    pins.afrl().modify(|_, w| w.afrl2().af7().afrl3().af7());
    pins.afrh().modify(|_, w| w.afrh9().af7().afrh10().af7());
    pins.moder().modify(|_, w| {
        w.moder2().alternate().moder3().alternate().moder9().alternate().moder10().alternate()
    });
    for (channel, hertz) in [(Channel::Client, APB2_HERTZ), (Channel::Console, APB1_HERTZ)] {
        let (usart, interrupt, _) = parts(channel);
        // SAFETY: any divisor is allowed. With 16 samples a bit, its fraction is in sixteenths.
        usart.brr().write(|w| unsafe { w.bits(((hertz + BAUD / 2) / BAUD) as u16) });
        usart.cr1().write(|w| w.ue().set_bit().te().set_bit().re().set_bit().rxneie().set_bit());
        unmask(interrupt);
    }
}

pub fn read(channel: Channel) -> Option<u8> {
    let (_, interrupt, queue) = parts(channel);
    let byte = critical_section::with(|lock| queue.borrow_ref_mut(lock).pop_front())?;
    unmask(interrupt);
    Some(byte)
}

pub fn write(channel: Channel, bytes: &[u8]) {
    let usart = parts(channel).0;
    for &byte in bytes {
        while usart.sr().read().txe().bit_is_clear() {}
        usart.dr().write(|w| w.dr().set(byte.into()));
    }
}

/// Sleeps until the next interrupt, unless a byte is waiting. SysTick comes ten times a second.
pub fn sleep() {
    critical_section::with(|lock| {
        if QUEUES.iter().all(|queue| queue.borrow_ref(lock).is_empty()) {
            // An erratum: once a probe has set DBG_SLEEP, the instructions after WFI can be run wrongly.
            // SAFETY: these only wait.
            unsafe { core::arch::asm!("wfi", "nop", "nop", "nop", options(nomem, nostack, preserves_flags)) };
        }
    });
}

fn unmask(interrupt: Interrupt) {
    // SAFETY: no critical section here relies on this interrupt being masked.
    unsafe { NVIC::unmask(interrupt) }
}

/// While the queue is full the byte stays in the USART, which then reports any that follow as an overrun.
#[inline(never)]
fn receive(channel: Channel) {
    let (usart, interrupt, queue) = parts(channel);
    critical_section::with(|lock| {
        let (mut queue, status) = (queue.borrow_ref_mut(lock), usart.sr().read());
        let has_failed = status.bits() & ERRORS != 0;
        if queue.is_full() {
            NVIC::mask(interrupt);
        } else if has_failed || status.rxne().bit_is_set() {
            // Reading the status and then the data clears the errors.
            let byte = usart.dr().read().bits() as u8;
            let _ = queue.push_back(if has_failed { LOST } else { byte });
        }
    });
}

#[interrupt]
fn USART1() {
    receive(Channel::Client);
}

#[interrupt]
fn USART2() {
    receive(Channel::Console);
}
