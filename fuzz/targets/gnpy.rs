//! GNPy's networks, equipment, requests and responses in JSON. Its workbook is among the workbooks.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target};
use wavelane_fuzz::{instances, json, parts};

fuzz_target!(|input: &[u8]| -> Corpus {
    let parts = parts(input);
    instances::read(&parts);
    instances::keep_if_all_start_with(&parts, &["{"])
});

fuzz_mutator!(
    |buffer: &mut [u8], size: usize, max_size: usize, seed: u32| {
        json::mutate(buffer, size, max_size, seed)
    }
);
