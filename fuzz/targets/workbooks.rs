//! Workbooks in .xlsx and .ods: a planner's, GNPy's, and plans.
#![no_main]

use libfuzzer_sys::fuzz_target;
use wavelane_fuzz::{answers, instances, parts, workbooks};

fuzz_target!(
    // The reader catches the panics of its library, so only one that gets past it is a crash.
    init: drop(std::panic::take_hook()),
    |input: &[u8]| read(input)
);

fn read(input: &[u8]) {
    let is_option = |part: &&[u8]| part.starts_with(b"--");
    let (mut arguments, sheets): (Vec<_>, Vec<_>) = parts(input).into_iter().partition(is_option);
    let Some(workbook) = workbooks::pack(&sheets) else {
        return;
    };
    if arguments.contains(&b"--plan".as_slice()) {
        answers::read(&instances::FIXTURE, &workbook);
    } else {
        arguments.push(&workbook);
        instances::read(&arguments);
    }
}
