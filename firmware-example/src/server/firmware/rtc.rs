//! The real-time clock, which runs on from the battery at VBAT while the ignition is off.
//!
//! Its calendar is never set: it only counts seconds. Two backup registers keep how far the board's clock is ahead of it.

use stm32f4::stm32f405::{PWR, RCC, RTC};

use super::clocks::HERTZ;
use super::emulator;

/// A watch crystal takes up to 2 s to start.
const CRYSTAL_TRIES: u32 = 300;
const CYCLES_PER_TRY: u32 = HERTZ / 100;

pub struct Rtc(RTC);

impl Rtc {
    /// `None` without a crystal of 32,768 Hz.
    pub fn start(rtc: RTC, rcc: &RCC, power: &PWR) -> Option<Self> {
        power.cr().modify(|_, w| w.dbp().set_bit());
        rcc.bdcr().modify(|_, w| w.lseon().set_bit());
        let is_ready = |_| {
            cortex_m::asm::delay(CYCLES_PER_TRY);
            rcc.bdcr().read().lserdy().bit_is_set()
        };
        // QEMU has no such clock.
        (!emulator::is_present() && (0..CRYSTAL_TRIES).any(is_ready)).then_some(())?;
        rcc.bdcr().modify(|_, w| w.rtcsel().lse().rtcen().set_bit());
        // After a reset, the calendar takes two of the crystal's cycles to show in its registers.
        cortex_m::asm::delay(CYCLES_PER_TRY);
        Some(Self(rtc))
    }

    /// Since some years before the calendar's start.
    #[inline(never)]
    pub fn seconds(&self) -> u32 {
        // Reading the time holds the date until that is read.
        let (time, date) = (self.0.tr().read().bits(), self.0.dr().read().bits());
        let decimal = |bits: u32| 10 * (bits >> 4) + (bits & 0xf);
        let (year, month, day) =
            (decimal(date >> 16 & 0xff), decimal(date >> 8 & 0x1f), decimal(date & 0x3f));
        // In years that begin with March, the leap day comes last.
        let (year, month) = if month > 2 { (year + 4, month - 3) } else { (year + 3, month + 9) };
        let days = 1461 * year / 4 + (153 * month + 2) / 5 + day;
        60 * (60 * (24 * days + decimal(time >> 16 & 0x3f)) + decimal(time >> 8 & 0x7f))
            + decimal(time & 0x7f)
    }

    /// The registers hold a word and its complement, which they do not after the battery has failed.
    pub fn keep(&self, clock: Option<u32>) {
        let ahead = clock.map(|clock| clock.wrapping_sub(self.seconds()));
        for (index, word) in ahead.map_or([0; 2], |it| [it, !it]).into_iter().enumerate() {
            self.0.bkpr(index).write(|w| w.bkp().set(word));
        }
    }

    pub fn kept(&self) -> Option<u32> {
        let [ahead, complement] = [0, 1].map(|index| self.0.bkpr(index).read().bits());
        (ahead == !complement).then(|| ahead.wrapping_add(self.seconds()))
    }
}
