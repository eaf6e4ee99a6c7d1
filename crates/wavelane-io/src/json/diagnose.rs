//! The errors of the JSON parser, put in the user's terms: the item, the cause and the remedy.

use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_path_to_error::{Path, Segment};
use wavelane::Fault;
use wavelane::text::{closest, printable, quoted};

use super::check_format;

/// So many characters of a key, and of the parser's message, are shown. Both may quote the file.
const KEY_SHOWN: usize = 120;
const MESSAGE_SHOWN: usize = 200;

fn position(error: &serde_json::Error) -> String {
    format!("line {}, column {}", error.line(), error.column())
}

/// The error's message without its position.
fn message(error: &serde_json::Error) -> String {
    let whole = error.to_string();
    match whole.rsplit_once(" at line ") {
        Some((message, _)) => message.to_string(),
        None => whole,
    }
}

pub(crate) fn parse_value(text: &str) -> Result<Value, Fault> {
    serde_json::from_str(text).map_err(|error| {
        let cause = format!("this is not valid JSON: {}", message(&error));
        let remedy = if error.is_eof() {
            "The file ends too early; check that it is whole."
        } else {
            "Correct the JSON there."
        };
        Fault::new(position(&error), cause, remedy)
    })
}

/// Says why `text`, which is the valid JSON `value`, is not a `T`.
pub(crate) fn diagnose<T: DeserializeOwned>(text: &str, value: &Value) -> Fault {
    if let Err(newer) = check_format(value["format"].as_u64()) {
        return newer;
    }
    let mut parser = serde_json::Deserializer::from_str(text);
    let Err(error) = serde_path_to_error::deserialize::<_, T>(&mut parser) else {
        return Fault::new("", "it holds more than one JSON document", "Keep one.");
    };
    let message = message(error.inner());
    let mut place = items_along(error.path(), value);
    if message.starts_with("unknown field") {
        // The cause names the field.
        place.pop();
    }
    place.insert(0, position(error.inner()));
    reworded(place.join(", "), &message)
}

/// The items and fields that a path leads through, each by its id or its ends where it has them.
fn items_along(path: &Path, root: &Value) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    let mut value = root;
    for segment in path {
        match segment {
            Segment::Seq { index } => {
                value = &value[index];
                let list = names.pop().unwrap_or_default();
                names.push(item_name(&list, *index, value));
            }
            Segment::Map { key } => {
                value = &value[key];
                names.push(printable(key).chars().take(KEY_SHOWN).collect());
            }
            _ => {}
        }
    }
    names
}

fn item_name(list: &str, index: usize, item: &Value) -> String {
    if let Some(id) = item["id"].as_str() {
        return format!("{} {}", list.trim_end_matches('s'), quoted(id));
    }
    match (item["from"].as_str(), item["to"].as_str()) {
        (Some(from), Some(to)) => format!("{list}[{index}] ({} to {})", quoted(from), quoted(to)),
        _ => format!("{list}[{index}]"),
    }
}

/// The fault for a message such as "unknown field `fibres`, expected one of `from`, `to`".
fn reworded(place: String, message: &str) -> Fault {
    let (found, expected) = message.rsplit_once(", expected ").unwrap_or((message, ""));
    let in_backticks = found
        .split_once('`')
        .and_then(|(_, rest)| rest.strip_suffix('`'));
    let typed = in_backticks.unwrap_or_default();
    let choices: Vec<&str> = expected.split('`').skip(1).step_by(2).collect();
    let near = quoted(closest(typed, choices.iter().copied()).map_or("", |(near, _)| near));
    let typed = quoted(typed);
    if found.starts_with("unknown field") {
        let remedy = format!("Did you mean {near}? Data of your own goes into \"meta\".");
        Fault::new(place, format!("unknown field {typed}"), remedy)
    } else if found.starts_with("unknown variant") {
        let remedy = format!(
            "Did you mean {near}? The choices are {}.",
            choices.join(", ")
        );
        Fault::new(place, format!("unknown value {typed}"), remedy)
    } else if found.starts_with("missing field") {
        Fault::new(place, format!("the field {typed} is missing"), "Add it.")
    } else if found.starts_with("duplicate field") {
        Fault::new(
            place,
            format!("the field {typed} is given twice"),
            "Keep one.",
        )
    } else {
        wrong_type(place, found, expected)
    }
}

fn wrong_type(place: String, found: &str, expected: &str) -> Fault {
    let found = found
        .replace("invalid type: ", "found ")
        .replace("invalid value: ", "found ")
        .replace("sequence", "a list")
        .replace("found map", "found an object");
    let wanted = match expected {
        "f64" => "a number",
        "a sequence" => "a list",
        "a boolean" => "true or false",
        "" => "a valid value",
        other => other,
    };
    let cause: String = printable(&found).chars().take(MESSAGE_SHOWN).collect();
    Fault::new(place, cause, format!("Write {wanted}."))
}
