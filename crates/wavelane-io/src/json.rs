//! Wavelane's own JSON: reading with errors that name the item, and writing with one item a line.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_json::ser::Formatter;
use serde_path_to_error::Segment;
use std::io::{self, Write};

use wavelane::spec::InstanceSpec;
use wavelane::text::{closest, printable, quoted};
use wavelane::{FORMAT, Fault, Plan, limits};

/// The JSON Schema of an instance, generated from the types that read it.
pub fn instance_schema() -> Value {
    schemars::schema_for!(InstanceSpec).into()
}

/// The JSON Schema of a plan.
pub fn plan_schema() -> Value {
    schemars::schema_for!(Plan).into()
}

pub(crate) fn too_deep() -> Fault {
    Fault::new(
        "",
        format!("its nesting is past the limit of {} levels", limits::NESTING),
        "Flatten it; a network needs only a few.",
    )
}

pub(crate) fn check_nesting(text: &str) -> Result<(), Fault> {
    let (mut depth, mut bytes) = (0_usize, text.bytes());
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => {
                while bytes.find(|&byte| byte == b'"' || byte == b'\\') == Some(b'\\') {
                    bytes.next();
                }
            }
            b'[' | b'{' if depth == limits::NESTING => return Err(too_deep()),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

/// The error's message without its position, and the position.
fn split_position(error: &serde_json::Error) -> (String, String) {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0);
    (cause.to_string(), format!("line {}, column {}", error.line(), error.column()))
}

pub(crate) fn parse_value(text: &str) -> Result<Value, Fault> {
    serde_json::from_str(text).map_err(|error| {
        let (cause, place) = split_position(&error);
        let remedy =
            if error.is_eof() { "The file ends too early; check that it is whole." } else { "Correct the JSON there." };
        Fault::new(place, format!("this is not valid JSON: {cause}"), remedy)
    })
}

/// Refuses a later format before anything in it can be misunderstood.
pub(crate) fn check_format(format: Option<u64>) -> Result<(), Fault> {
    format.filter(|&format| format > FORMAT.into()).map_or(Ok(()), |format| Err(Fault::newer_format(format)))
}

/// Says why `text`, which is the valid JSON `value`, is not a `T`.
pub(crate) fn diagnose<T: DeserializeOwned>(text: &str, value: &Value) -> Fault {
    if let Err(newer) = check_format(value["format"].as_u64()) {
        return newer;
    }
    let Err(error) = serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_str(text)) else {
        return Fault::new("", "it holds more than one JSON document", "Keep one.");
    };
    let (mut place, mut at) = (Vec::<String>::new(), value);
    for segment in error.path() {
        match segment {
            Segment::Seq { index } => {
                at = &at[index];
                let list = place.pop().unwrap_or_default();
                let ends = at["from"]
                    .as_str()
                    .zip(at["to"].as_str())
                    .map(|(from, to)| format!(" ({} to {})", quoted(from), quoted(to)));
                place.push(match at["id"].as_str() {
                    Some(id) => format!("{} {}", list.trim_end_matches('s'), quoted(id)),
                    None => format!("{list}[{index}]{}", ends.unwrap_or_default()),
                });
            }
            Segment::Map { key } => {
                at = &at[key];
                place.push(printable(key).chars().take(120).collect());
            }
            _ => {}
        }
    }
    let (message, position) = split_position(error.inner());
    let (cause, expected) = message.rsplit_once(", expected ").unwrap_or((&message, ""));
    let named =
        |text: &str| text.split_once('`').and_then(|parts| parts.1.strip_suffix('`')).unwrap_or_default().to_string();
    let known: Vec<&str> = expected.split('`').skip(1).step_by(2).collect();
    let (cause, remedy) = if cause.starts_with("unknown field") || cause.starts_with("unknown variant") {
        let (typed, is_field) = (named(cause), cause.starts_with("unknown field"));
        let near = closest(&typed, known.iter().copied()).map_or("", |near| near.0);
        place.pop_if(|_| is_field);
        let remedy = if is_field {
            "Data of your own goes into \"meta\".".into()
        } else {
            format!("The choices are {}.", known.join(", "))
        };
        (
            format!("unknown {} {}", if is_field { "field" } else { "value" }, quoted(&typed)),
            format!("Did you mean {}? {remedy}", quoted(near)),
        )
    } else if cause.starts_with("missing field") {
        (format!("the field {} is missing", quoted(&named(cause))), "Add it.".into())
    } else if cause.starts_with("duplicate field") {
        (format!("the field {} is given twice", quoted(&named(cause))), "Keep one.".into())
    } else {
        let found = cause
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
        (printable(&found).chars().take(200).collect(), format!("Write {wanted}."))
    };
    place.insert(0, position);
    Fault::new(place.join(", "), cause, remedy)
}

/// Breaks lines in the top two levels only.
#[derive(Default)]
struct ItemPerLine {
    depth: usize,
    filled: bool,
}

impl ItemPerLine {
    fn open(&mut self, out: &mut (impl Write + ?Sized), bracket: &[u8]) -> io::Result<()> {
        (self.depth, self.filled) = (self.depth + 1, false);
        out.write_all(bracket)
    }

    fn close(&mut self, out: &mut (impl Write + ?Sized), bracket: &[u8]) -> io::Result<()> {
        self.depth -= 1;
        if std::mem::replace(&mut self.filled, true) && self.depth < 2 {
            out.write_all(&b"\n  "[..=2 * self.depth])?;
        }
        out.write_all(bracket)
    }

    #[inline]
    fn next(&mut self, out: &mut (impl Write + ?Sized), first: bool) -> io::Result<()> {
        self.filled = true;
        match self.depth {
            3.. if first => Ok(()),
            3.. => out.write_all(b","),
            depth => out.write_all(&b",\n    "[usize::from(first)..2 + 2 * depth]),
        }
    }
}

impl Formatter for ItemPerLine {
    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"[")
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.next(out, first)
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.next(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        if self.depth > 2 { out.write_all(b":") } else { out.write_all(b": ") }
    }
}

/// Writes an instance, a plan or any other value as JSON, one link or lightpath a line.
///
/// # Errors
/// Those of `out`.
pub fn write_json(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, ItemPerLine::default()))?;
    out.write_all(b"\n")
}
