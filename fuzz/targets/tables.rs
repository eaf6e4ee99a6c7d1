//! Delimited tables of every kind and encoding, with the options that steer their reading.
#![no_main]

use libfuzzer_sys::fuzz_target;
use wavelane_fuzz::{instances, parts};

fuzz_target!(|input: &[u8]| instances::read(&parts(input)));
