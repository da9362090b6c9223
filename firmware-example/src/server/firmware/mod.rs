//! The start, and the board's [`Port`].

mod buffers;
mod clocks;
mod emulator;
mod flash;
mod reset;
mod serial;

use defmt_rtt as _;
use stm32f4xx_hal::pac;
use stm32f4xx_hal::prelude::*;
use tankroute_board::{Board, Channel, Port};
use tankroute_core::wire::Reply;

struct Chip {
    lines: serial::Lines,
    watchdog: reset::Watchdog,
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let (chip, processor) =
        (defmt::unwrap!(pac::Peripherals::take()), defmt::unwrap!(cortex_m::Peripherals::take()));
    let boot = reset::read_boot(&chip.RCC);
    let watchdog = reset::Watchdog::start(chip.IWDG, &chip.DBGMCU);
    flash::enable_brown_out_reset(&chip.FLASH);
    let mut rcc = clocks::start(chip.RCC, processor.SYST);
    let pins = chip.GPIOA.split(&mut rcc);
    let lines =
        serial::Lines::start((chip.USART1, pins.pa9, pins.pa10), (chip.USART2, pins.pa2, pins.pa3), &mut rcc);
    defmt::info!("ready for {}", buffers::CAPACITY);
    emulator::drain_log();

    let mut board =
        Board::new(Chip { lines, watchdog }, flash::Store::new(chip.FLASH), buffers::take(), boot);
    loop {
        if !board.poll() {
            serial::sleep();
        }
    }
}

impl Port for Chip {
    fn read(&mut self, channel: Channel) -> Option<u8> {
        self.lines.read(channel)
    }

    fn write(&mut self, channel: Channel, bytes: &[u8]) {
        self.lines.write(channel, bytes);
    }

    fn cycles(&self) -> u64 {
        clocks::cycles()
    }

    fn cycles_per_second(&self) -> u32 {
        clocks::HERTZ
    }

    fn peak_stack(&self) -> u32 {
        reset::peak_stack()
    }

    fn feed_watchdog(&mut self, seconds: Option<u32>) {
        self.watchdog.feed();
        reset::retain_clock(seconds);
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
