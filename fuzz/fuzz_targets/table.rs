#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if !bytes.trim_ascii_start().starts_with(b"<") {
        ellipse_fuzz::read_and_draw(bytes);
        ellipse_fuzz::play(bytes);
    }
});
