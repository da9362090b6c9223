#![no_main]

use tankroute_fuzz::{check_on_noise, simulation};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| check_on_noise(simulation::check, bytes));
