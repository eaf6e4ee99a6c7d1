//! GNPy's workbook: the sheets Nodes, Links and Service.

use rustc_hash::FxHashMap;
use wavelane::Fault;
use wavelane::text::{counted, quoted};

use super::network::{self, Chain, Roadm};
use super::{Files, Request};
use crate::draft::Draft;
use crate::table::{Row, Sheet, header_key, parse_plain};

/// What GNPy takes a blank distance to mean.
const DEFAULT_KM: f64 = 80.0;

/// A sheet below its header.
struct Part<'a> {
    sheet: &'a Sheet,
    keys: Vec<String>,
    rows: &'a [Row],
}

fn part<'a>(sheets: &'a [Sheet], name: &str, first_key: &str) -> Option<Part<'a>> {
    let sheet = sheets.iter().find(|sheet| sheet.name == name)?;
    let at = sheet.rows.iter().take(10).position(|row| header_key(row.cell(0)) == first_key)?;
    Some(Part { sheet, keys: sheet.rows[at].cells.iter().map(header_key).collect(), rows: &sheet.rows[at + 1..] })
}

impl<'a> Part<'a> {
    /// The cell under the `nth` header with this key: links have each twice, east and then west.
    fn cell(&self, row: &'a Row, key: &str, nth: usize) -> Option<&'a str> {
        let column = self.keys.iter().enumerate().filter(|own| own.1 == key).nth(nth)?.0;
        Some(row.cell(column)).filter(|cell| !cell.is_empty())
    }

    fn fault(&self, row: &Row, cause: String, remedy: &str) -> Fault {
        Fault::new(format!("sheet {}, row {}", quoted(&self.sheet.name), row.number), cause, remedy)
    }

    fn number(&self, row: &'a Row, key: &str, nth: usize) -> Result<Option<f64>, Fault> {
        let parse = |cell| {
            parse_plain(cell).ok_or_else(|| self.fault(row, format!("{} is not a number", quoted(cell)), "Correct it."))
        };
        self.cell(row, key, nth).map(parse).transpose()
    }
}

/// A planner's own workbook may have the same sheets and headers, but not GNPy's columns.
pub(crate) fn is_workbook(sheets: &[Sheet]) -> bool {
    let has = |part: Option<Part>, keys: &[&str]| {
        part.is_some_and(|part| part.keys.iter().any(|key| keys.contains(&key.as_str())))
    };
    let network = part(sheets, "Nodes", "city").zip(part(sheets, "Links", "nodea"));
    let is_network = network.is_some_and(|(nodes, links)| {
        let in_row_five = nodes.sheet.rows.iter().any(|row| row.number == 5 && header_key(row.cell(0)) == "city");
        let is_own = links.keys.iter().any(|key| ["fibers", "fibres", "spectra"].contains(&key.as_str()));
        !is_own && (in_row_five || has(Some(nodes), &["type"]) || has(Some(links), &["lineicatt"]))
    });
    is_network || (sheets.len() == 1 && has(part(sheets, "Service", "routeid"), &["trxtype"]))
}

impl Files {
    pub fn read_workbook(&mut self, file: &str, sheets: &[Sheet], draft: &mut Draft) -> Result<(), Fault> {
        if let Some((nodes, links)) = part(sheets, "Nodes", "city").zip(part(sheets, "Links", "nodea")) {
            self.network.get_or_insert(file.into());
            read_network(&nodes, &links, draft)?;
        }
        for sheet in sheets.iter().filter(|sheet| !["Nodes", "Links", "Service"].contains(&sheet.name.as_str())) {
            draft.note(format_args!("the sheet {} is passed over", quoted(&sheet.name)));
        }
        let Some(services) = part(sheets, "Service", "routeid") else { return Ok(()) };
        for row in services.rows {
            let cell = |key: &str| services.cell(row, key, 0).map(String::from);
            let required =
                |key: &str| cell(key).ok_or_else(|| services.fault(row, format!("it has no {key}"), "Fill it in."));
            if cell("routingdisjointfrom").is_some() {
                draft.note("disjointness between requests is not supported, and is dropped; use protection instead");
            }
            self.requests.push(Request {
                file: file.into(),
                id: required("routeid")?,
                ends: Some([required("source")?, required("destination")?]),
                gbps: services.number(row, "pathbandwidth", 0)?,
                spacing_ghz: services.number(row, "systemspacing", 0)?,
                trx_type: cell("trxtype"),
                trx_mode: cell("mode"),
                is_constrained: cell("routingpath").is_some(),
                ..Request::default()
            });
        }
        Ok(())
    }
}

fn read_network(nodes: &Part, links: &Part, draft: &mut Draft) -> Result<(), Fault> {
    let cities: Vec<&Row> = nodes.rows.iter().filter(|row| !row.cell(0).is_empty()).collect();
    let mut index = FxHashMap::default();
    if let Some((row, _)) = cities.iter().zip(0..).find(|(row, at)| index.insert(row.cell(0), *at).is_some()) {
        return Err(nodes.fault(row, format!("the city {} is listed twice", quoted(row.cell(0))), "Keep one row."));
    }
    // For each city its spans: the link's row, the far city, the length and the fiber's uid.
    let (mut spans, mut blank) = (vec![Vec::<(usize, usize, f64, String)>::new(); cities.len()], 0_usize);
    for row in links.rows {
        let end = |key: &str| {
            let name = links.cell(row, key, 0).unwrap_or_default();
            index.get(name).copied().ok_or_else(|| {
                links.fault(row, format!("{} is not on the sheet Nodes", quoted(name)), "Correct it, or add the city.")
            })
        };
        let ends: [usize; 2] = [end("nodea")?, end("nodez")?];
        let east = links.number(row, "distancekm", 0)?;
        blank += usize::from(east.is_none());
        for (side, [from, to]) in [ends, [ends[1], ends[0]]].into_iter().enumerate() {
            let km = links.number(row, "distancekm", side)?.or(east).unwrap_or(DEFAULT_KM);
            let cable = links.cell(row, "cableid", side).or(links.cell(row, "cableid", 0)).unwrap_or_default();
            spans[from].push((
                row.number,
                to,
                km,
                format!("fiber ({} → {})-{cable}", cities[from].cell(0), cities[to].cell(0)),
            ));
        }
    }
    let is_roadm = |city: usize| {
        spans[city].len() != 2
            || nodes.cell(cities[city], "type", 0).is_some_and(|kind| kind.eq_ignore_ascii_case("roadm"))
    };
    let sites: Vec<usize> = (0..cities.len()).filter(|&city| is_roadm(city)).collect();
    let (mut roadms, mut chains) = (Vec::new(), Vec::new());
    for (from, &city) in sites.iter().enumerate() {
        let (row, name) = (cities[city], cities[city].cell(0));
        let place = nodes.number(row, "longitude", 0)?.zip(nodes.number(row, "latitude", 0)?);
        roadms.push(Roadm {
            name: name.into(),
            uid: format!("roadm {name}"),
            transceiver: Some(format!("trx {name}")),
            place,
        });
        for first in &spans[city] {
            let onward = |span: &&(usize, usize, f64, String)| {
                spans[span.1].iter().find(|next| next.0 != span.0).filter(|_| !is_roadm(span.1))
            };
            let line: Vec<_> = std::iter::successors(Some(first), onward).collect();
            let to = sites.binary_search(&line[line.len() - 1].1).unwrap_or(from);
            chains.push(Chain {
                ends: [from, to],
                km: line.iter().map(|span| span.2).sum(),
                first_fiber: Some((first.3.clone(), first.2)),
            });
        }
    }
    if blank > 0 {
        draft.note(format_args!("{} taken as {DEFAULT_KM} km, as GNPy does", counted(blank, "blank distance")));
    }
    network::add(&roadms, chains, draft);
    Ok(())
}
