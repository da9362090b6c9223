//! 168 MHz from the crystal, and a count of the cycles.

use core::sync::atomic::{AtomicU32, Ordering};

use cortex_m::peripheral::syst::SystClkSource;
use cortex_m::peripheral::{SCB, SYST};
use cortex_m_rt::exception;
use stm32f4::stm32f405::{FLASH, RCC};

use super::emulator;

/// The Netduino Plus 2's. **Set it to your board's**: with another, the serial lines run at the wrong rate.
const CRYSTAL_HERTZ: u32 = 25_000_000;
const _: () = assert!(CRYSTAL_HERTZ.is_multiple_of(MEGAHERTZ), "the PLL is fed with 1 MHz");
const INTERNAL_HERTZ: u32 = 16_000_000;
const MEGAHERTZ: u32 = 1_000_000;
/// The processor's and SysTick's rate, in QEMU too.
pub const HERTZ: u32 = 168_000_000;
/// Of the two peripheral buses, each at its fastest.
pub const APB1_HERTZ: u32 = HERTZ / 4;
pub const APB2_HERTZ: u32 = HERTZ / 2;
/// A crystal starts in some 2 ms. A try takes at least 1 ms of the internal oscillator's 16 MHz.
const CRYSTAL_TRIES: u32 = 100;
const CYCLES_PER_TRY: u32 = 16_000;
const SYSTICK_PERIOD: u32 = 1 << 24;

static PERIODS: AtomicU32 = AtomicU32::new(0);

pub fn start(rcc: &RCC, flash: &FLASH, mut systick: SYST) {
    let has_crystal = start_crystal(rcc);
    // QEMU has no PLL to wait for.
    if !emulator::is_present() {
        start_pll(rcc, flash, has_crystal);
    }
    if has_crystal {
        // If it stops from now on, the clock security system raises the NMI.
        rcc.cr().modify(|_, w| w.csson().set_bit());
    } else {
        defmt::warn!("the crystal does not start; the internal oscillator drifts with the temperature");
    }
    // Unless some bus master has a clock, a probe cannot read the log while the processor sleeps.
    rcc.ahb1enr().modify(|_, w| w.dma1en().set_bit());
    systick.set_clock_source(SystClkSource::Core);
    systick.set_reload(SYSTICK_PERIOD - 1);
    systick.clear_current();
    systick.enable_interrupt();
    systick.enable_counter();
}

/// The PLL makes 1 MHz into 336, and halves that.
fn start_pll(rcc: &RCC, flash: &FLASH, has_crystal: bool) {
    let divisor = (if has_crystal { CRYSTAL_HERTZ } else { INTERNAL_HERTZ } / MEGAHERTZ) as u8;
    // SAFETY: each value is within the range that RM0090 gives for its field.
    rcc.pllcfgr().write(|w| unsafe {
        w.pllsrc().bit(has_crystal).pllm().bits(divisor).plln().bits(336).pllp().div2().pllq().bits(7)
    });
    rcc.cr().modify(|_, w| w.pllon().set_bit());
    while rcc.cr().read().pllrdy().bit_is_clear() {}
    flash.acr().write(|w| w.latency().ws5().prften().set_bit().icen().set_bit().dcen().set_bit());
    while !flash.acr().read().latency().is_ws5() {}
    rcc.cfgr().modify(|_, w| w.ppre1().div4().ppre2().div2());
    // The buses' new divisors take up to 16 cycles.
    cortex_m::asm::delay(16);
    rcc.cfgr().modify(|_, w| w.sw().pll());
    while !rcc.cfgr().read().sws().is_pll() {}
}

fn start_crystal(rcc: &RCC) -> bool {
    rcc.cr().modify(|_, w| w.hseon().set_bit());
    let is_running = (0..CRYSTAL_TRIES).any(|_| {
        cortex_m::asm::delay(CYCLES_PER_TRY);
        rcc.cr().read().hserdy().bit_is_set()
    });
    rcc.cr().modify(|_, w| w.hseon().bit(is_running));
    is_running
}

#[exception]
fn SysTick() {
    PERIODS.fetch_add(1, Ordering::Relaxed);
}

/// Since the start. Interrupts wait while the flash is erased, so most of that time is not counted.
pub fn cycles() -> u64 {
    loop {
        let (periods, left) = (PERIODS.load(Ordering::Relaxed), SYST::get_current());
        // The interrupt comes when the counter reaches 0, which so begins a period.
        if !SCB::is_pendst_pending() && PERIODS.load(Ordering::Relaxed) == periods {
            return u64::from(periods) * u64::from(SYSTICK_PERIOD)
                + u64::from((SYSTICK_PERIOD - left) % SYSTICK_PERIOD);
        }
    }
}
