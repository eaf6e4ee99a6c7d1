//! A changed byte in an archive only breaks its checksum, so workbooks are packed from plain parts.

use html_escape::{encode_double_quoted_attribute, encode_text};
use std::io::{Cursor, Write};
use zip::write::SimpleFileOptions;

const ODS_TYPE: &str = "application/vnd.oasis.opendocument.spreadsheet";

/// Each part has a name on its first line. It is a member of the archive if the first part starts
/// with `member `, and otherwise a sheet, with tabs between its cells.
pub fn pack(parts: &[&[u8]]) -> Option<Vec<u8>> {
    let texts: Vec<_> = parts
        .iter()
        .map(|part| String::from_utf8_lossy(part))
        .collect();
    let named: Vec<(&str, &str)> = texts
        .iter()
        .filter_map(|text| text.split_once('\n'))
        .collect();
    if texts.first()?.starts_with("member ") {
        let members: Vec<_> = named
            .iter()
            .map(|&(name, text)| (name.trim_start_matches("member "), text))
            .collect();
        return archive(&members);
    }
    let tables: String = named
        .iter()
        .map(|&(name, rows)| table(name, rows))
        .collect();
    let content = format!(
        "<office:document-content><office:spreadsheet>{tables}</office:spreadsheet></office:\
         document-content>"
    );
    archive(&[
        ("mimetype", ODS_TYPE),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ])
}

fn archive(members: &[(&str, &str)]) -> Option<Vec<u8>> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, text) in members {
        writer.start_file(name, options).ok()?;
        writer.write_all(text.as_bytes()).ok()?;
    }
    Some(writer.finish().ok()?.into_inner())
}

fn table(name: &str, rows: &str) -> String {
    let mut xml = format!(
        r#"<table:table table:name="{}">"#,
        encode_double_quoted_attribute(name)
    );
    for row in rows.lines() {
        xml += "<table:table-row>";
        for cell in row.split('\t') {
            let text = encode_text(cell);
            xml += &format!(
                r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#
            );
        }
        xml += "</table:table-row>";
    }
    xml + "</table:table>"
}
