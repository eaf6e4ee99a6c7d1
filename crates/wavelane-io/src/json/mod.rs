//! Wavelane's own JSON: its schemas, and the checks that come before any of it is read. The types
//! read themselves, by `serde`: instances in `load.rs`, and plans in `answer.rs`.

mod diagnose;
mod write;

pub(crate) use diagnose::{diagnose, parse_value};
pub use write::write_json;

use serde_json::Value;
use wavelane::spec::InstanceSpec;
use wavelane::{FORMAT, Fault, Plan, limits};

/// The JSON Schema of an instance, generated from the types that read it.
pub fn instance_schema() -> Value {
    schemars::schema_for!(InstanceSpec).into()
}

/// The JSON Schema of a plan.
pub fn plan_schema() -> Value {
    schemars::schema_for!(Plan).into()
}

/// The fault for nesting past the limit, in XML and GML too.
pub(crate) fn too_deep() -> Fault {
    Fault::new(
        "",
        format!(
            "its nesting is past the limit of {} levels",
            limits::NESTING
        ),
        "Flatten it; a network needs only a few.",
    )
}

/// The parser recurses, so depth is measured before it starts.
pub(crate) fn check_nesting(text: &str) -> Result<(), Fault> {
    let mut depth = 0_usize;
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => skip_string(&mut bytes),
            b'[' | b'{' if depth == limits::NESTING => return Err(too_deep()),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

/// Goes past the quotation mark that closes a string.
fn skip_string(bytes: &mut std::str::Bytes) {
    while bytes.find(|&byte| byte == b'"' || byte == b'\\') == Some(b'\\') {
        bytes.next();
    }
}

/// Refuses a later format before anything in it can be misunderstood.
pub(crate) fn check_format(format: Option<u64>) -> Result<(), Fault> {
    match format {
        Some(format) if format > FORMAT.into() => Err(Fault::newer_format(format)),
        _ => Ok(()),
    }
}
