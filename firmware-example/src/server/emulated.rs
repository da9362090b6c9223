//! The same code as `server`, which `build.rs` links with the emulator's memory map.

#![no_std]
#![no_main]

mod firmware;
