//! Workbooks in .xlsx and .ods: a planner's, GNPy's, and plans.
#![no_main]

use libfuzzer_sys::fuzz_target;
use wavelane_fuzz::{answers, instances, parts, workbooks};

fuzz_target!(
    // The reader catches the panics of its library, so only one that gets past it is a crash.
    init: drop(std::panic::take_hook()),
    |input: &[u8]| {
        let (mut arguments, sheets): (Vec<_>, Vec<_>) = parts(input).into_iter().partition(|part| part.starts_with(b"--"));
        let Some(workbook) = workbooks::pack(&sheets) else { return };
        if arguments.contains(&b"--plan".as_slice()) {
            answers::read(&instances::FIXTURE, &workbook);
        } else {
            arguments.push(&workbook);
            instances::read(&arguments);
        }
    }
);
