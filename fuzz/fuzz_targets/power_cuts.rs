#![no_main]

use tankroute_fuzz::{board, check_on_noise};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| check_on_noise(board::power_cuts::check, bytes));
