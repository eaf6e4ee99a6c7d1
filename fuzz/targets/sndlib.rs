//! SNDlib's native format.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use wavelane_fuzz::{instances, parts};

fuzz_target!(|input: &[u8]| -> Corpus {
    let parts = parts(input);
    instances::read(&parts);
    instances::keep_if_all_start_with(&parts, &["?SNDlib"])
});
