//! Gives the linker the memory map of the target's board.

use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let board = match (env::var("TARGET")?.starts_with("thumbv6m"), cfg!(feature = "emulator")) {
        (true, _) => "microbit",
        (false, true) => "emulator",
        (false, false) => "stm32f405",
    };
    let folder = env::var("OUT_DIR")?;
    fs::copy(format!("memory/{board}.x"), Path::new(&folder).join("memory.x"))?;
    fs::copy("memory/layout.x", Path::new(&folder).join("layout.x"))?;
    println!("cargo:rerun-if-changed=memory");
    println!("cargo:rustc-link-search={folder}");
    println!("cargo:rustc-link-arg-bins=-Tlink.x");
    println!("cargo:rustc-link-arg-bins=-Tdefmt.x");
    Ok(())
}
