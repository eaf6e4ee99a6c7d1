//! What the XML formats share: parsing within limits, telling them apart, and finding elements.

use roxmltree::{Document, Node, ParsingOptions};
use std::borrow::Cow;
use wavelane::spec::DemandSpec;
use wavelane::text::{printable, quoted};
use wavelane::{Fault, limits};

use super::{graphml, net2plan, sndlib};
use crate::draft::Draft;

/// How comments, character data, instructions and declarations start and end. They open no element.
const NO_ELEMENTS: [(&str, &str); 4] =
    [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>"), ("!", ">")];

/// The parser recurses, so depth is measured before it starts.
fn check_nesting(text: &str) -> Result<(), Fault> {
    let mut depth = 0_usize;
    let mut rest = text;
    while let Some((_, tag)) = rest.split_once('<') {
        if let Some((_, closing)) = NO_ELEMENTS
            .iter()
            .find(|(opening, _)| tag.starts_with(opening))
        {
            rest = &tag[tag.find(closing).unwrap_or(tag.len())..];
            continue;
        }
        let end = end_of_tag(tag);
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag[..end].ends_with('/') {
            depth += 1;
        }
        if depth > limits::NESTING {
            return Err(crate::json::too_deep());
        }
        rest = &tag[end..];
    }
    Ok(())
}

/// The position of the first `>` outside quotation marks, or the end of the text.
fn end_of_tag(tag: &str) -> usize {
    let mut open_quote = None;
    for (at, c) in tag.char_indices() {
        match open_quote {
            None if c == '>' => return at,
            None if c == '"' || c == '\'' => open_quote = Some(c),
            Some(quote) if c == quote => open_quote = None,
            _ => {}
        }
    }
    tag.len()
}

/// XML knows only five entities, but programs write those of HTML too. These become numbers.
fn with_numbered_entities(text: &str) -> Cow<'_, str> {
    if !text.contains('&') {
        return text.into();
    }
    let mut parts = text.split('&');
    let mut numbered = parts.next().unwrap_or_default().to_string();
    for part in parts {
        let length = part.bytes().take_while(u8::is_ascii_alphanumeric).count();
        let (name, rest) = part.split_at(length);
        let entity = format!("&{name};");
        let decoded = html_escape::decode_html_entities(&entity);
        match rest.strip_prefix(';') {
            Some(rest) if !decoded.is_ascii() => {
                numbered.extend(decoded.chars().map(|c| format!("&#{};", u32::from(c))));
                numbered.push_str(rest);
            }
            _ => numbered.extend(["&", part]),
        }
    }
    numbered.into()
}

pub(crate) fn read_xml(text: &str, draft: &mut Draft) -> Result<Vec<DemandSpec>, Fault> {
    check_nesting(text)?;
    // A bare DOCTYPE is harmless; entities could unfold without limit.
    let options = ParsingOptions {
        allow_dtd: !text.contains("<!ENTITY"),
        ..ParsingOptions::default()
    };
    let text = with_numbered_entities(text);
    let document = Document::parse_with_options(text.trim_start(), options).map_err(|error| {
        let cause = format!("this is not valid XML: {}", printable(&error.to_string()));
        Fault::new(
            format!("line {}", error.pos().row),
            cause,
            "Correct it there; entity declarations are not read.",
        )
    })?;
    let root = document.root_element();
    match root.tag_name().name() {
        "graphml" => {
            graphml::read(root, draft)?;
            Ok(Vec::new())
        }
        "network" if net2plan::is_net2plan(root) => net2plan::read(root, draft),
        "network" => sndlib::read_xml(root, draft),
        other => Err(Fault::new(
            "",
            format!("its root element is {}", quoted(other)),
            "Give GraphML, or a network of SNDlib or Net2Plan.",
        )),
    }
}

pub(super) fn all<'a, 'i>(
    within: Node<'a, 'i>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'i>> {
    within
        .descendants()
        .filter(move |node| node.tag_name().name() == name)
}

pub(super) fn missing(element: Node, what: &str) -> Fault {
    let line = element.document().text_pos_at(element.range().start).row;
    Fault::new(
        format!("line {line}"),
        format!("this {} has no {what}", element.tag_name().name()),
        "Add it.",
    )
}

pub(super) fn attribute(element: Node, name: &str) -> Result<String, Fault> {
    element
        .attribute(name)
        .map(String::from)
        .ok_or_else(|| missing(element, name))
}
