//! Nearly every change to the bytes of JSON breaks its syntax, so most mutations change one value
//! instead.

use fastrand::Rng;
use libfuzzer_sys::fuzzer_mutate;
use serde_json::{Value, json};

use crate::{SEPARATOR, parts};

/// Where counts, prices and positions overflow, or meet a limit.
const EXTREMES: [u64; 9] = [
    0,
    1,
    1024,
    4096,
    65_535,
    1 << 24,
    u32::MAX as u64,
    1 << 40,
    u64::MAX,
];

/// The body of a `fuzz_mutator!`.
pub fn mutate(buffer: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let mut rng = Rng::with_seed(seed.into());
    let changed = if rng.u8(..5) == 0 {
        None
    } else {
        with_one_value_changed(&buffer[..size], &mut rng)
    };
    match changed.filter(|changed| changed.len() <= max_size) {
        Some(changed) => {
            buffer[..changed.len()].copy_from_slice(&changed);
            changed.len()
        }
        None => fuzzer_mutate(buffer, size, max_size),
    }
}

fn with_one_value_changed(input: &[u8], rng: &mut Rng) -> Option<Vec<u8>> {
    let mut parts = parts(input);
    let chosen = rng.usize(..parts.len());
    let mut document: Value = serde_json::from_slice(parts[chosen]).ok()?;
    let mut pointers = Vec::new();
    list_pointers(&document, String::new(), &mut pointers);
    let other = document.pointer(rng.choice(&pointers)?)?.clone();
    change(document.pointer_mut(rng.choice(&pointers)?)?, other, rng);
    let written = document.to_string();
    parts[chosen] = written.as_bytes();
    Some(parts.join(&SEPARATOR))
}

fn list_pointers(value: &Value, pointer: String, pointers: &mut Vec<String>) {
    for (index, item) in value.as_array().into_iter().flatten().enumerate() {
        list_pointers(item, format!("{pointer}/{index}"), pointers);
    }
    for (name, member) in value.as_object().into_iter().flatten() {
        list_pointers(member, format!("{pointer}/{name}"), pointers);
    }
    pointers.push(pointer);
}

/// `other` is another value of the same document, and so often a name that means something there.
fn change(value: &mut Value, other: Value, rng: &mut Rng) {
    match value {
        _ if rng.u8(..8) == 0 => *value = other,
        Value::Bool(flag) => *flag = !*flag,
        Value::Number(number) => *value = changed_number(number.as_f64().unwrap_or_default(), rng),
        Value::String(_) if other.is_string() && rng.bool() => *value = other,
        Value::String(text) => *text = changed_text(text),
        Value::Array(items) if !items.is_empty() => {
            let (first, second) = (rng.usize(..items.len()), rng.usize(..items.len()));
            match rng.u8(..3) {
                0 => drop(items.remove(first)),
                1 => items.insert(second, items[first].clone()),
                _ => items.swap(first, second),
            }
        }
        Value::Object(members) if !members.is_empty() => {
            let name = members
                .keys()
                .nth(rng.usize(..members.len()))
                .cloned()
                .unwrap_or_default();
            match other {
                Value::Object(others) => members.extend(others),
                _ => drop(members.shift_remove(&name)),
            }
        }
        _ => *value = other,
    }
}

fn changed_number(number: f64, rng: &mut Rng) -> Value {
    let changed = match rng.u8(..6) {
        0 => return json!(EXTREMES[rng.usize(..EXTREMES.len())]),
        1 => number * 2.0,
        2 => number * (rng.f64() * 2.2 - 0.2),
        3 => number - 1.0,
        _ => number + 1.0,
    };
    if changed.fract() == 0.0 {
        json!(changed as i64)
    } else {
        json!(changed)
    }
}

/// Texts are left to libFuzzer, which knows the dictionary.
fn changed_text(text: &str) -> String {
    let room = text.len() + 32;
    let mut bytes = text.as_bytes().to_vec();
    bytes.resize(room, 0);
    let size = fuzzer_mutate(&mut bytes, text.len(), room);
    String::from_utf8_lossy(&bytes[..size]).into_owned()
}
