//! `verify` on a plan, a refutation or a design, with its instance as the second part.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target};
use wavelane_fuzz::{answers, instances, json, parts};

fuzz_target!(|input: &[u8]| -> Corpus {
    let parts = parts(input);
    if let [answer, instance] = parts[..]
        && let Some(instance) = instances::of_json(instance)
    {
        answers::verify(&instance, answer);
    }
    instances::keep_if_all_start_with(&parts, &["{"])
});

fuzz_mutator!(
    |buffer: &mut [u8], size: usize, max_size: usize, seed: u32| {
        json::mutate(buffer, size, max_size, seed)
    }
);
