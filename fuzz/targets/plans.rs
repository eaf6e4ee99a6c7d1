//! Plans as tables and as JSON, on their way to the report and to other formats. A second part may
//! be the instance.
#![no_main]

use libfuzzer_sys::fuzz_target;
use wavelane_fuzz::{answers, instances, parts};

fuzz_target!(|input: &[u8]| match parts(input)[..] {
    [plan] => answers::read(&instances::FIXTURE, plan),
    [plan, instance] => {
        if let Some(instance) = instances::of_json(instance) {
            answers::read(&instance, plan);
        }
    }
    _ => {}
});
