//! The watchdog, faults, and what is carried over a reset: its cause and, without a real-time clock, the time.

use core::arch::naked_asm;

use cortex_m::peripheral::SCB;
use cortex_m_rt::exception;
use stm32f4::stm32f405::{DBGMCU, IWDG, RCC};
use tankroute_board::{Boot, ResetCause};

unsafe extern "C" {
    static _stack_start: u32;
    static _stack_end: u32;
    /// Pairs of a word and its complement, which RAM that has lost its power will hardly hold.
    static mut _retained: [[u32; 2]; 3];
}

const CAUSE: usize = 0;
const ADDRESS: usize = 1;
const CLOCK: usize = 2;

const STACK_OVERFLOW: u32 = 1;
const HARD_FAULT: u32 = 2;
const PANIC: u32 = 3;
const CRYSTAL_FAILURE: u32 = 4;

fn retain(index: usize, value: Option<u32>) {
    // SAFETY: the memory map sets these words aside, and each index is inside them.
    unsafe { (&raw mut _retained[index]).write_volatile(value.map_or([0; 2], |value| [value, !value])) }
}

fn retained(index: usize) -> Option<u32> {
    // SAFETY: as in `retain`; any bits are a `u32`.
    let [value, complement] = unsafe { (&raw const _retained[index]).read_volatile() };
    (value == !complement).then_some(value)
}

pub fn retain_clock(seconds: Option<u32>) {
    retain(CLOCK, seconds);
}

/// Reads the traces of the last reset, and clears them.
pub fn read_boot(rcc: &RCC) -> Boot {
    let flags = rcc.csr().read();
    rcc.csr().modify(|_, w| w.rmvf().set_bit());
    // Every reset pulls the pin low, so its flag comes last.
    let cause = match retained(CAUSE) {
        Some(STACK_OVERFLOW) => ResetCause::StackOverflow,
        Some(HARD_FAULT) => ResetCause::HardFault(retained(ADDRESS).unwrap_or(0)),
        Some(PANIC) => ResetCause::Panic,
        Some(CRYSTAL_FAILURE) => ResetCause::CrystalFailure,
        _ if flags.porrstf().bit_is_set() || flags.borrstf().bit_is_set() => ResetCause::PowerOn,
        _ if flags.wdgrstf().bit_is_set() => ResetCause::Watchdog,
        _ if flags.padrstf().bit_is_set() || flags.sftrstf().bit_is_set() => ResetCause::External,
        _ => ResetCause::PowerOn,
    };
    retain(CAUSE, None);
    // The pin or a probe can hold the chip for any time, so only its own resets keep the clock.
    let is_own = !matches!(cause, ResetCause::PowerOn | ResetCause::External);
    Boot { cause, seconds: retained(CLOCK).filter(|_| is_own) }
}

fn reset(cause: u32) -> ! {
    retain(CAUSE, Some(cause));
    SCB::sys_reset()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    reset(PANIC)
}

/// Only the clock security system raises it.
#[exception]
unsafe fn NonMaskableInt() -> ! {
    reset(CRYSTAL_FAILURE)
}

/// Takes a fresh stack first, since the old one may be what has faulted.
#[unsafe(naked)]
#[unsafe(export_name = "HardFault")]
unsafe extern "C" fn hard_fault() -> ! {
    naked_asm!(
        "mrs r0, msp",
        "movw r1, :lower16:_stack_start",
        "movt r1, :upper16:_stack_start",
        "msr msp, r1",
        "b {}",
        sym after_hard_fault,
    )
}

/// `frame` is where the processor has tried to save r0 to r3, r12, lr, pc and xPSR.
extern "C" fn after_hard_fault(frame: *const u32) -> ! {
    // A processor that finds no room for those eight words may leave the stack pointer as it was.
    if frame < (&raw const _stack_end).wrapping_add(8) {
        reset(STACK_OVERFLOW);
    }
    let program_counter = frame.wrapping_add(6);
    let is_on_stack = program_counter < &raw const _stack_start;
    // SAFETY: it is read only if it lies in the stack, which is RAM.
    retain(ADDRESS, is_on_stack.then(|| unsafe { program_counter.read_volatile() }));
    reset(HARD_FAULT)
}

const START: u32 = 0xcccc;
const UNLOCK: u32 = 0x5555;
const FEED: u32 = 0xaaaa;
const BY_256: u32 = 6;

/// The chip takes half words too, which the PAC writes, but Renode does not.
fn write_word(register: *mut u16, value: u32) {
    // SAFETY: each of the watchdog's registers has an aligned word to itself.
    unsafe { register.cast::<u32>().write_volatile(value) }
}

pub struct Watchdog(IWDG);

impl Watchdog {
    /// 2,048 counts of its 32 kHz divided by 256 are 16 s, and 11 s if that oscillator is at its fastest.
    /// Erasing a sector takes at most 2 s.
    pub fn start(watchdog: IWDG, debug: &DBGMCU) -> Self {
        // QEMU has no debug unit.
        if !super::emulator::is_present() {
            debug.apb1_fz().modify(|_, w| w.dbg_iwdg_stop().set_bit());
        }
        for (register, value) in [
            (watchdog.kr().as_ptr(), START),
            (watchdog.kr().as_ptr(), UNLOCK),
            (watchdog.pr().as_ptr(), BY_256),
            (watchdog.rlr().as_ptr(), 2047),
        ] {
            write_word(register, value);
        }
        // The new values take some cycles of the slow clock. If they never arrive, the watchdog ends the wait.
        while watchdog.sr().read().bits() != 0 {}
        let mut watchdog = Self(watchdog);
        watchdog.feed();
        watchdog
    }

    pub fn feed(&mut self) {
        write_word(self.0.kr().as_ptr(), FEED);
    }
}
