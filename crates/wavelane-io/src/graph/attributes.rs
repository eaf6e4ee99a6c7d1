//! The attributes of nodes and edges.

use wavelane::Fault;
use wavelane::text::quoted;

use crate::table::{header_key, parse_plain};

/// Names and values, as text.
pub(super) type Attributes = Vec<(String, String)>;

/// What programs write for a value that they do not have.
const MISSING: [&str; 6] = ["", "nan", "none", "null", "na", "unknown"];

/// Takes the first attribute with one of these names.
pub(super) fn take(attributes: &mut Attributes, names: &[&str]) -> Option<String> {
    let position = |name: &&str| {
        attributes
            .iter()
            .position(|(own, _)| header_key(own) == *name)
    };
    let at = names.iter().find_map(position)?;
    let (_, value) = attributes.remove(at);
    (!value.trim().is_empty()).then_some(value)
}

pub(super) fn take_number(
    attributes: &mut Attributes,
    names: &[&str],
    place: &str,
) -> Result<Option<f64>, Fault> {
    let Some(text) =
        take(attributes, names).filter(|text| !MISSING.contains(&header_key(text).as_str()))
    else {
        return Ok(None);
    };
    let fault = || {
        Fault::new(
            place,
            format!("its {} {} is not a number", names[0], quoted(&text)),
            "Correct it.",
        )
    };
    parse_plain(&text).ok_or_else(fault).map(Some)
}

pub(super) fn take_whole(
    attributes: &mut Attributes,
    names: &[&str],
    place: &str,
) -> Result<Option<u32>, Fault> {
    match take_number(attributes, names, place)? {
        Some(number) if number < 0.0 || number.fract() != 0.0 => Err(Fault::new(
            place,
            format!("{} is {number}", names[0]),
            "Write a whole number.",
        )),
        number => Ok(number.map(|number| number as u32)),
    }
}

/// Takes every attribute with one of these names, each a word or a list of words, in order and
/// without repeats.
pub(super) fn take_list(attributes: &mut Attributes, names: &[&str]) -> Vec<String> {
    let mut items = Vec::new();
    while let Some(list) = take(attributes, names) {
        let words = list
            .split([',', ';', '|'])
            .map(|word| word.trim_matches([' ', '[', ']', '"', '\'']));
        items.extend(
            words
                .filter(|word| !MISSING.contains(&header_key(word).as_str()))
                .map(String::from),
        );
    }
    items.sort();
    items.dedup();
    items
}
