#![no_main]

// The seeds are Parquet files and FITS tables.
libfuzzer_sys::fuzz_target!(init: ellipse_fuzz::allow_caught_panics(), |bytes: &[u8]| {
    ellipse_fuzz::explore(bytes);
});
