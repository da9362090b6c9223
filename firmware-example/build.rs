//! Gives the linker each program's memory map.

fn main() {
    let memory = concat!(env!("CARGO_MANIFEST_DIR"), "/memory");
    let maps = [
        ("server", "stm32f405"),
        ("emulated", "emulator"),
        ("no-panic", "roomy"),
        ("minimal", "microbit"),
        ("paper", "emulator"),
    ];
    for (program, board) in maps {
        println!("cargo:rustc-link-arg-bin={program}=-L{memory}/{board}");
    }
    println!("cargo:rerun-if-changed=memory");
    println!("cargo:rustc-link-search={memory}");
    // Generic functions often compile to the same code, which the linker then keeps once.
    println!("cargo:rustc-link-arg-bins=--icf=all");
    println!("cargo:rustc-link-arg-bins=-Tlink.x");
    println!("cargo:rustc-link-arg-bins=-Tdefmt.x");
}
