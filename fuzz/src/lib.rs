//! Properties of the core. The fuzz targets feed them from libFuzzer, and `cargo test` from seeds.

pub mod day;
pub mod feasibility;
pub mod frames;
pub mod operators;
pub mod packing;
pub mod replanning;
