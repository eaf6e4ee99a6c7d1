//! The tables that describe a network: settings, nodes and links.

use rustc_hash::FxHashMap;
use wavelane::Fault;
use wavelane::spec::{Grid, InstanceSpec, LinkSpec, Meta, NodeSpec};
use wavelane::text::{closest, listed, quoted};

use super::cells;
use super::headers::{Kind, Table, header_key};
use super::names::{Names, fold};
use super::numbers::Quantity;
use super::record::Record;
use crate::draft::Draft;

/// Adds settings, then nodes, then links, so that each can rely on the names before it.
pub(crate) fn read_network(tables: &[Table], draft: &mut Draft) {
    let of_kind = |kind| tables.iter().filter(move |table| table.kind == kind);
    of_kind(Kind::Settings).for_each(|table| settings(table, draft));
    if of_kind(Kind::Nodes).chain(of_kind(Kind::Links)).next().is_none() {
        return;
    }
    let mut names = Names::of(&draft.spec);
    for table in of_kind(Kind::Nodes) {
        nodes(table, &names, draft);
        draft.spec.nodes.iter().for_each(|node| _ = names.add(&node.id));
    }
    let mut risk_spellings = FxHashMap::default();
    for table in of_kind(Kind::Links) {
        table.enter(draft);
        learn_spellings(table, &mut names, draft);
        links(table, &names, &mut risk_spellings, draft);
    }
}

fn settings(table: &Table, draft: &mut Draft) {
    const KNOWN: [&str; 7] = ["name", "wavelengths", "directed", "first_thz", "spacing_ghz", "format", "meta"];
    table.enter(draft);
    let (mut spec, mut grid, mut seen) = (InstanceSpec::default(), [None; 2], Vec::new());
    for row in &table.rows {
        let mut record = Record::new(table, row);
        let typed = record.required("setting").unwrap_or_default();
        let key = header_key(typed);
        match key.as_str() {
            "" => {}
            _ if seen.contains(&key) => {
                record.complain("setting", format!("{} is set twice", quoted(typed)), "Keep one row.")
            }
            "name" | "title" => spec.name = record.text("value"),
            "wavelengths" | "channels" | "numberofwavelengths" => spec.wavelengths = record.whole("value"),
            "format" => spec.format = record.whole("value"),
            "firstthz" => grid[0] = record.number("value", Quantity::Small),
            "spacingghz" | "spacing" => grid[1] = record.number("value", Quantity::Small),
            "meta" => {
                spec.meta = record.raw("value").and_then(|cell| serde_json::from_str::<Meta>(cell).ok());
                if spec.meta.is_none() && record.raw("value").is_some() {
                    record.complain("value", "meta is not a JSON object".into(), "Write it as {\"key\": value}.");
                }
            }
            "directed" => match record.raw("value").map(str::to_lowercase).as_deref() {
                Some("true" | "yes" | "y" | "1" | "wahr" | "vrai" | "ja") => spec.directed = Some(true),
                Some("false" | "no" | "n" | "0" | "falsch" | "faux" | "nein") => spec.directed = Some(false),
                Some(other) => {
                    record.complain("value", format!("directed is {}", quoted(other)), "Write true or false.")
                }
                None => {}
            },
            _ => {
                let remedy = format!("Did you mean {}?", quoted(closest(typed, KNOWN).map_or("", |near| near.0)));
                record.complain("setting", format!("there is no setting {}", quoted(typed)), &remedy);
            }
        }
        seen.push(key);
        record.close(draft);
        if draft.errors.is_full() {
            return;
        }
    }
    match grid {
        [Some(first), Some(spacing)] => spec.grid = Some(Grid::new(first, spacing)),
        [None, None] => {}
        _ => draft.fault(0, Fault::new("", "only one of first_thz and spacing_ghz is set", "Set both, or neither.")),
    }
    draft.merge(spec);
}

/// The known spelling of the node in a cell.
pub(super) fn node_name(record: &mut Record, field: &str, names: &Names) -> Option<String> {
    let typed = cells::decode(record.required(field)?);
    names.spelling(&typed).map_err(|cause| record.complain(field, cause, "Type it exactly.")).ok()
}

fn nodes(table: &Table, names: &Names, draft: &mut Draft) {
    table.enter(draft);
    for row in &table.rows {
        let mut record = Record::new(table, row);
        if let Some(id) = node_name(&mut record, "id", names) {
            let mut node = NodeSpec::new(id);
            (node.lon, node.lat) = (record.number("lon", Quantity::Small), record.number("lat", Quantity::Small));
            let unlimited = record.raw("converters").is_some_and(|cell| cell.eq_ignore_ascii_case("unlimited"));
            (node.converters, node.meta) = (if unlimited { None } else { record.whole("converters") }, record.meta());
            if !record.faults.is_empty() {
                (node.lon, node.lat) = (None, None);
            }
            draft.node(row.number, node);
        }
        record.close(draft);
    }
}

/// Links may spell a new node in several ways. The most frequent is its name.
fn learn_spellings(table: &Table, names: &mut Names, draft: &mut Draft) {
    let mut counts = FxHashMap::default();
    let ends = table
        .rows
        .iter()
        .flat_map(|row| ["from", "to"].map(|field| table.column(field).map_or("", |column| row.cell(column))));
    for (position, typed) in ends.filter(|typed| !typed.is_empty()).enumerate() {
        counts.entry(cells::decode(typed)).or_insert((0_i64, position)).0 -= 1;
    }
    let mut spellings: Vec<_> = counts.into_iter().collect();
    // On a tie, a name with a capital and small letters is likelier to be meant than one in a single case.
    let is_odd = |name: &str| name == name.to_lowercase() || name == name.to_uppercase();
    spellings.sort_by_cached_key(|(name, (count, position))| {
        (!unicode_normalization::is_nfc(name), *count, is_odd(name), *position)
    });
    let mut merged = Vec::new();
    for (typed, _) in spellings {
        match names.spelling(&typed) {
            Ok(known) if known != typed => merged.push(format!("{} as {}", quoted(&typed), quoted(&known))),
            Ok(_) => _ = names.add(&typed),
            Err(_) => {}
        }
    }
    if !merged.is_empty() {
        draft.note(format_args!("names that differ only in case or form are one node: read {}", listed(merged, 5)));
    }
}

/// The risks in a cell. Unless they are in quotation marks, commas and semicolons split them too and case does not
/// count, since a risk that is missed would let a backup share it.
fn risks(cell: &str, spellings: &mut FxHashMap<String, String>) -> Vec<String> {
    if cell.contains('"') {
        return cells::split(cell, '|').into_iter().map(String::from).collect();
    }
    let typed = cell
        .split(['|', ',', ';'])
        .map(str::trim)
        .filter(|risk| !risk.is_empty() && !risk.eq_ignore_ascii_case("none"));
    typed.map(|risk| spellings.entry(fold(risk)).or_insert_with(|| risk.into()).clone()).collect()
}

fn links(table: &Table, names: &Names, spellings: &mut FxHashMap<String, String>, draft: &mut Draft) {
    let list = |cell: &str| cells::split(cell, '|').into_iter().map(String::from).collect::<Vec<_>>();
    for row in &table.rows {
        let mut record = Record::new(table, row);
        if let [Some(from), Some(to)] = ["from", "to"].map(|field| node_name(&mut record, field, names)) {
            let mut link = LinkSpec::new(from, to);
            (link.id, link.fibers, link.km) =
                (record.text("id"), record.whole("fibers"), record.number("km", Quantity::Real));
            link.spectra = record.given("spectra").map(list);
            link.risks = record.given("risks").map(|cell| risks(cell, spellings)).unwrap_or_default();
            // A table that has both columns tends to fill both.
            if link.fibers.is_some() && link.fibers == link.spectra.as_ref().map(|spectra| spectra.len() as u32) {
                link.fibers = None;
            }
            link.meta = record.meta();
            draft.link(row.number, link);
        }
        record.close(draft);
    }
}
