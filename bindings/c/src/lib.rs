//! tankroute's core for C. `docs/c.md` is the manual, and `include/tankroute.h` is generated from these files.
//!
//! Every function checks its pointers for null and for alignment. That they point to what their types say, and that no
//! other thread uses the planner meanwhile, is the caller's promise.

#![no_std]
#![allow(clippy::missing_safety_doc, reason = "the contract above is that of every function")]
#![allow(clippy::enum_variant_names, reason = "C has no namespaces")]

mod events;
mod plan;
mod planner;
mod problem;
mod search;
mod status;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    #[cfg(feature = "no-panic")]
    {
        unsafe extern "C" {
            safe fn a_panic_can_be_reached();
        }
        a_panic_can_be_reached();
    }
    loop {
        core::hint::spin_loop();
    }
}
