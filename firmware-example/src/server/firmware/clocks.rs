//! 168 MHz from the crystal, and a count of the cycles.

use core::sync::atomic::{AtomicU32, Ordering};

use cortex_m::peripheral::syst::SystClkSource;
use cortex_m::peripheral::{SCB, SYST};
use cortex_m_rt::exception;
use stm32f4xx_hal::pac::RCC;
use stm32f4xx_hal::prelude::*;
use stm32f4xx_hal::rcc::{Config, Rcc};

use super::emulator;

/// The Netduino Plus 2's. **Set it to your board's**: with another, the serial lines run at the wrong rate.
const CRYSTAL_HERTZ: u32 = 25_000_000;
/// The processor's and SysTick's rate, in QEMU too.
pub const HERTZ: u32 = 168_000_000;
/// A crystal starts in some 2 ms. A try takes at least 1 ms of the internal oscillator's 16 MHz.
const CRYSTAL_TRIES: u32 = 100;
const CYCLES_PER_TRY: u32 = 16_000;
const SYSTICK_PERIOD: u32 = 1 << 24;

static PERIODS: AtomicU32 = AtomicU32::new(0);

pub fn start(rcc: RCC, mut systick: SYST) -> Rcc {
    let has_crystal = start_crystal(&rcc);
    let rcc = rcc.freeze(match has_crystal {
        true => Config::hse(CRYSTAL_HERTZ.Hz()).sysclk(HERTZ.Hz()),
        // QEMU has no PLL to wait for.
        false if emulator::is_present() => Config::hsi(),
        false => Config::hsi().sysclk(HERTZ.Hz()),
    });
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
    rcc
}

/// The HAL would wait for it for ever.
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
