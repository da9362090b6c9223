#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = tankroute_fuzz::operators::check(&mut arbitrary::Unstructured::new(bytes));
});
