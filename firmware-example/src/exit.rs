//! How the small example programs end: by telling the emulator whether they went well.

use cortex_m_semihosting::debug;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    finish(false)
}

pub fn finish(went_well: bool) -> ! {
    loop {
        debug::exit(if went_well { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE });
    }
}
