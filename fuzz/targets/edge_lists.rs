//! The edge lists of research simulators.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use wavelane_fuzz::{instances, parts};

fuzz_target!(|input: &[u8]| -> Corpus {
    let parts = parts(input);
    instances::read(&parts);
    // An edge list has no mark at its start, so the reader is asked whether this still is one.
    let (inputs, options) = instances::arguments(&parts);
    let readings = wavelane_io::inspect(&inputs, &options).tables;
    if readings
        .iter()
        .any(|reading| reading.read_as.contains("edge list"))
    {
        Corpus::Keep
    } else {
        Corpus::Reject
    }
});
