#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ponens::fuzz::prolog::check(bytes));
