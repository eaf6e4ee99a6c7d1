//! What kind of file an input is, known by its content and never by its name.

use std::borrow::Cow;
use wavelane::Fault;

use crate::table::{self, Sheet};
use crate::{Input, ReadOptions, encoding, graph, json};

pub(crate) enum Content<'a> {
    Json(Cow<'a, str>),
    Xml(Cow<'a, str>),
    Gml(Cow<'a, str>),
    Sndlib(Cow<'a, str>),
    EdgeList(Cow<'a, str>),
    Tables {
        sheets: Vec<Sheet>,
        /// How messages name the hidden sheets, which are not among `sheets`.
        hidden: Vec<String>,
    },
}

pub(crate) fn recognise<'a>(
    input: &'a Input,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Content<'a>, Fault> {
    let mut hidden = Vec::new();
    if table::is_workbook(&input.bytes) {
        let sheets = table::read_workbook(&input.name, &input.bytes, options, &mut hidden)?;
        return Ok(Content::Tables { sheets, hidden });
    }
    let encoding::Decoded { text, guessed } = encoding::decode(&input.bytes)?;
    if let Some(encoding) = guessed {
        notes.push(format!(
            "{}: it is not UTF-8, and is read as {encoding}",
            input.name
        ));
    }
    let start = text.trim_start();

    if start.is_empty() {
        Err(Fault::new(
            "",
            "it is empty",
            "Check that the right file was given.",
        ))
    } else if is_json(start) {
        json::check_nesting(&text)?;
        Ok(Content::Json(text))
    } else if is_json_below_a_remark(start) {
        Err(Fault::new(
            "line 1",
            "this stands before the JSON",
            "Delete it, and anything after the JSON.",
        ))
    } else if start.starts_with('<') {
        Ok(Content::Xml(text))
    } else if graph::is_sndlib(start) {
        Ok(Content::Sndlib(text))
    } else if graph::is_gml(start) {
        Ok(Content::Gml(text))
    } else {
        let sheets = table::read_delimited(&input.name, &text, options)?;
        let is_table = || {
            options.use_of(&input.name).is_some()
                || sheets.iter().any(|sheet| table::has_header(sheet, options))
        };
        if graph::is_edge_list(start) && !is_table() {
            Ok(Content::EdgeList(text))
        } else {
            Ok(Content::Tables { sheets, hidden })
        }
    }
}

/// A bracket before a word starts a section of our CSV, as in `[links]`.
fn is_json(start: &str) -> bool {
    let in_bracket = start.strip_prefix('[').map(str::trim_start);
    start.starts_with('{') || in_bracket.is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
}

/// JSON that was pasted with the fence of a code block, or with a comment above it.
fn is_json_below_a_remark(start: &str) -> bool {
    let opens_object = |line: &str| line.trim() == "{" || line.starts_with("{\"");
    start.starts_with(['`', '/', '#']) && start.lines().nth(1).is_some_and(opens_object)
}
