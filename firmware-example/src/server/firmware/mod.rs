//! The start, and the board's [`Port`].

mod buffers;
mod clocks;
mod emulator;
mod flash;
mod reset;
mod rtc;
mod serial;
#[path = "../../stack.rs"]
mod stack;

use defmt_rtt as _;
use stm32f4::stm32f405 as pac;
use tankroute_board::{Board, Channel, Port};
use tankroute_core::wire::Reply;

struct Chip {
    rtc: Option<rtc::Rtc>,
    watchdog: reset::Watchdog,
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let (chip, processor) =
        (defmt::unwrap!(pac::Peripherals::take()), defmt::unwrap!(cortex_m::Peripherals::take()));
    let mut boot = reset::read_boot(&chip.RCC);
    let watchdog = reset::Watchdog::start(chip.IWDG, &chip.DBGMCU);
    clocks::start(&chip.RCC, &chip.FLASH, processor.SYST);
    serial::start((chip.USART1, chip.USART2), &chip.GPIOA, &chip.RCC);
    chip.RCC.apb1enr().modify(|_, w| w.pwren().set_bit());
    cortex_m::asm::dsb();
    let rtc = rtc::Rtc::start(chip.RTC, &chip.RCC, &chip.PWR);
    boot.seconds = rtc.as_ref().map_or(boot.seconds, rtc::Rtc::kept);
    defmt::info!("ready for {}", buffers::CAPACITY);
    emulator::drain_log();

    let mut board =
        Board::new(Chip { rtc, watchdog }, flash::Store::new(chip.FLASH, chip.PWR), buffers::take(), boot);
    loop {
        if !board.poll() {
            serial::sleep();
        }
    }
}

impl Port for Chip {
    fn read(&mut self, channel: Channel) -> Option<u8> {
        serial::read(channel)
    }

    fn write(&mut self, channel: Channel, bytes: &[u8]) {
        serial::write(channel, bytes);
    }

    fn cycles(&self) -> u64 {
        clocks::cycles()
    }

    fn cycles_per_second(&self) -> u32 {
        clocks::HERTZ
    }

    fn seconds(&self) -> u32 {
        self.rtc
            .as_ref()
            .map_or_else(|| (clocks::cycles() / u64::from(clocks::HERTZ)) as u32, rtc::Rtc::seconds)
    }

    fn peak_stack(&self) -> u32 {
        stack::peak()
    }

    fn feed_watchdog(&mut self, seconds: Option<u32>) {
        self.watchdog.feed();
        match &self.rtc {
            Some(rtc) => rtc.keep(seconds),
            None => reset::retain_clock(seconds),
        }
    }

    fn log(&mut self, reply: &Reply) {
        match *reply {
            Reply::Refused { fault, .. } => defmt::warn!("refused: {}", fault),
            Reply::Done { iterations, cycles, stack, .. } => {
                defmt::info!(
                    "{=u64} iterations in {=u64} cycles; {=u32} bytes of stack",
                    iterations,
                    cycles,
                    stack
                );
            }
            _ => return,
        }
        emulator::drain_log();
    }
}
