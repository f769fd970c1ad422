//! Any bytes as a grammar: no panic from the reader to the emitter, and formatting settles at once.
#![no_main]

use keller_generator::format::format;
use keller_generator::source::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::decode("fuzz.keller", bytes.to_vec()) else { return };
    if let Ok(once) = format(&source.text) {
        assert_eq!(format(&once).ok().as_ref(), Some(&once));
    }
    keller_fuzz::compile(source);
});
