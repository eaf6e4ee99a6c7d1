//! A plan from tables: ours, edited or not, or one made by hand with a row per hop or per lightpath.

use rustc_hash::FxHashMap;
use std::sync::Arc;
use wavelane::spec::Meta;
use wavelane::text::quoted;
use wavelane::{Certificate, Entry, Fault, InputError, Instance, Objective, Plan, Role, Status};

use super::headers::{Kind, Table, header_key, plan_header};
use super::names::Names;
use super::network::node_name;
use super::numbers::{Quantity, parse_plain};
use super::plan_write::Proof;
use super::record::Record;
use super::traffic::{channel, per_hop};
use super::{Sheet, cells};

/// One row: one hop, or all hops of one copy.
#[derive(Default)]
struct Part {
    row: usize,
    hop: Option<u32>,
    nodes: Vec<String>,
    links: Vec<String>,
    /// Empty if it is blocked.
    wavelengths: Vec<u32>,
    fibers: Vec<u32>,
    meta: Option<Meta>,
}

/// The id, role and parts of one entry.
type Copy = (String, Option<Role>, Vec<Part>);

pub(crate) fn read_plan(
    file: &str,
    sheets: Vec<Sheet>,
    instance: &Instance,
    notes: &mut Vec<String>,
) -> Result<Plan, InputError> {
    let (mut claims, mut table) = (Vec::<(String, String)>::new(), None);
    for sheet in sheets {
        match plan_header(&sheet.rows) {
            Some((at, _)) if table.is_none() => {
                let place = sheet.place.clone();
                table = Some(
                    Table::new(sheet, at, Kind::Plan)
                        .map_err(|(row, fault)| fault.within(&format!("{place}, row {row}")))?,
                );
            }
            Some(_) => {
                return Err(Fault::new(
                    sheet.place,
                    "it is a second table of lightpaths",
                    "Keep the plan on one sheet.",
                )
                .into());
            }
            None if sheet.name.eq_ignore_ascii_case("summary") => {
                claims.extend(sheet.rows.iter().skip(1).map(|row| (header_key(row.cell(0)), row.cell(1).into())))
            }
            None => {}
        }
    }
    let remedy = "Head it with id and channel; hop, from, to and fiber may follow.";
    let table = table.ok_or_else(|| Fault::new(file, "it has no table of a plan", remedy))?;
    let (names, mut errors) = (Names::of(&instance.network_spec()), InputError::default());
    let (mut copies, mut known, mut stale) = (Vec::<Copy>::new(), FxHashMap::default(), None);
    // Only the word says that a copy is blocked on purpose; an empty cell may have been forgotten.
    let mut implied = Objective::Converters;
    for row in &table.rows {
        let mut record = Record::new(&table, row);
        claims.extend(
            ["objective", "status", "value", "bound", "proof"]
                .iter()
                .filter_map(|&field| Some((field.into(), record.raw(field)?.into()))),
        );
        if ["id", "channel", "thz", "from", "route"].iter().any(|field| record.raw(field).is_some()) {
            let (id, copy) = (
                record.required("id").map(|id| cells::decode(id).into_owned()).unwrap_or_default(),
                record.whole("copy"),
            );
            if record.raw("channel").is_some_and(|cell| cell.eq_ignore_ascii_case("blocked")) {
                implied = Objective::Blocking;
            }
            let (role, part) = (role(&mut record), part(&mut record, &names, instance, &mut stale));
            // Without copy numbers, a first hop or a row for a whole lightpath starts the next copy.
            let by_hop =
                table.column("hop").is_some() || (table.column("from").is_some() && table.column("route").is_none());
            let key = (id.clone(), role == Some(Role::Backup), copy);
            let follows = |&&index: &&usize| {
                let last = copies[index].2.last().and_then(|last| last.nodes.last());
                by_hop
                    && (copy.is_some() || part.hop.map_or(last.is_some() && last == part.nodes.first(), |hop| hop > 1))
            };
            let index = known.get(&key).filter(follows).copied().unwrap_or(copies.len());
            copies.extend((index == copies.len()).then(|| (id, role, Vec::new())));
            copies[index].2.push(part);
            known.insert(key, index);
        }
        record
            .faults
            .into_iter()
            .for_each(|fault| errors.push(fault.within(&format!("{}, row {}", table.place, row.number))));
    }
    errors.into_result()?;
    notes.extend(
        stale.map(|row| {
            format!("{}, row {row}: channel and THz disagree, here first; the channel is used", table.place)
        }),
    );
    // A sorted sheet may have shuffled the copies, whose order pairs backups with working paths.
    let mut order = vec![None; copies.len()];
    known.iter().for_each(|(key, &index)| order[index] = key.2);
    let mut first_seen = FxHashMap::default();
    let mut copies: Vec<_> = copies
        .into_iter()
        .enumerate()
        .map(|(index, copy)| ((*first_seen.entry(copy.0.clone()).or_insert(index), order[index], index), copy))
        .collect();
    copies.sort_by_key(|copy| copy.0);

    let mut hops: Option<FxHashMap<_, _>> = None;
    let mut hops_of = |id: &str| {
        let routes = || {
            instance
                .to_spec()
                .lightpaths
                .into_iter()
                .map(|path| (path.id.unwrap_or_default(), path.route.len() - 1))
                .collect()
        };
        hops.get_or_insert_with(routes).get(id).copied()
    };
    let entries = copies.into_iter().map(|(_, copy)| {
        entry(copy, &mut hops_of).map_err(|(row, fault)| fault.within(&format!("{}, row {row}", table.place)))
    });
    Ok(with_claims(entries.collect::<Result<_, _>>()?, &claims, implied).map_err(|fault| fault.within(file))?)
}

fn role(record: &mut Record) -> Option<Role> {
    match header_key(record.given("role")?).as_str() {
        "working" => Some(Role::Working),
        "backup" => Some(Role::Backup),
        other => {
            record.complain(
                "role",
                format!("{} is no role", quoted(other)),
                "Write working or backup, or leave it empty.",
            );
            None
        }
    }
}

fn part(record: &mut Record, names: &Names, instance: &Instance, stale: &mut Option<usize>) -> Part {
    let mut part = Part { row: record.row.number, hop: record.whole("hop"), ..Part::default() };
    part.meta = record.raw("meta").and_then(|cell| serde_json::from_str(cell).ok());
    if let Some(route) = record.raw("route").filter(|_| part.hop.is_none()) {
        part.nodes = names
            .route(route)
            .map_err(|cause| record.complain("route", cause, "Join its nodes with >."))
            .unwrap_or_default();
        part.links = record
            .raw("link")
            .map(|cell| cells::split(cell, '>').into_iter().map(String::from).collect())
            .unwrap_or_default();
    } else if record.raw("from").or(record.raw("to")).is_some() {
        part.nodes = ["from", "to"].iter().filter_map(|field| node_name(record, field, names)).collect();
        part.links.push(record.text("link").unwrap_or_default());
    }
    let field = if record.raw("channel").is_some() { "channel" } else { "thz" };
    if let Some(cell) = record.given(field).filter(|cell| !cell.eq_ignore_ascii_case("blocked")) {
        part.wavelengths = per_hop(cell)
            .filter_map(|typed| channel(record, field, typed, instance.grid(), Some(instance.wavelengths())))
            .collect();
        let by_thz = record
            .raw("thz")
            .and_then(|cell| parse_plain(&cell.replace(',', ".")))
            .zip(instance.grid())
            .map(|(thz, grid)| grid.wavelength_at(thz));
        if by_thz.is_some_and(|wavelength| wavelength != part.wavelengths.first().copied()) {
            stale.get_or_insert(part.row);
        }
        part.fibers = record
            .given("fiber")
            .into_iter()
            .flat_map(per_hop)
            .filter_map(|typed| Some(record.parse("fiber", typed, Quantity::Whole)? as u32))
            .collect();
    }
    part
}

/// Joins the rows of one copy. What is readable but wrong is left for `verify` to find.
fn entry(
    (id, role, mut parts): Copy,
    hops_of: &mut impl FnMut(&str) -> Option<usize>,
) -> Result<Entry, (usize, Fault)> {
    parts.sort_by_key(|part| part.hop);
    let mut nodes: Vec<Arc<str>> = Vec::new();
    for part in &parts {
        let joins = nodes.last().is_some_and(|last| Some(&**last) == part.nodes.first().map(String::as_str));
        nodes.extend(part.nodes.iter().skip(usize::from(joins)).map(|node| node.as_str().into()));
    }
    let gather = |list: fn(&Part) -> &Vec<u32>| {
        Some(parts.iter().flat_map(list).copied().collect::<Vec<_>>()).filter(|list| !list.is_empty())
    };
    let (mut wavelengths, mut fibers) = (gather(|part| &part.wavelengths), gather(|part| &part.fibers));
    if let Some(bare) =
        parts.iter().find(|part| part.fibers.is_empty() && !part.wavelengths.is_empty()).filter(|_| fibers.is_some())
    {
        return Err((
            bare.row,
            Fault::new(
                format!("lightpath {}", quoted(&id)),
                "this hop has no fiber, and others have",
                "Give the fiber of every hop, or of none.",
            ),
        ));
    }
    // One row may give one wavelength, and only the two ends, for a whole lightpath.
    if let [Part { hop: None, .. }] = parts[..] {
        let hops = if nodes.len() > 2 { Some(nodes.len() - 1) } else { hops_of(&id) };
        let stretch =
            |list: &mut Vec<u32>| list.resize(if list.len() == 1 { hops.unwrap_or(1) } else { list.len() }, list[0]);
        wavelengths.iter_mut().chain(&mut fibers).for_each(stretch);
        if nodes.len() == 2 && hops > Some(1) {
            nodes.clear();
        }
    }
    let links: Vec<Arc<str>> = parts.iter().flat_map(|part| &part.links).map(|link| link.as_str().into()).collect();
    let mut entry = Entry::default();
    (entry.id, entry.role, entry.wavelengths, entry.fibers) = (id.into(), role, wavelengths, fibers);
    entry.route = (!nodes.is_empty()).then(|| nodes.into());
    entry.links = links.iter().any(|link| !link.is_empty()).then(|| links.into());
    entry.meta = parts.into_iter().find_map(|part| part.meta);
    Ok(entry)
}

/// The plan with what its tables state. What they leave out is counted, and no bound is claimed.
fn with_claims(entries: Vec<Entry>, claims: &[(String, String)], implied: Objective) -> Result<Plan, Fault> {
    let claim = |field: &str| {
        claims.iter().find(|claim| claim.0 == field && !claim.1.is_empty()).map(|claim| claim.1.to_lowercase())
    };
    let figure = |field: &str| {
        let whole =
            |cell: String| parse_plain(&cell).filter(|number| *number >= 0.0 && number.fract() == 0.0).ok_or(cell);
        let figure = claim(field).map(whole).transpose().map(|number| number.map(|number| number as u32 as u64));
        figure.map_err(|cell| {
            Fault::new(field, format!("{} is not a whole number", quoted(&cell)), "Correct it, or leave it empty.")
        })
    };
    let blocked = entries.iter().filter(|entry| entry.wavelengths.is_none()).count();
    let highest = entries.iter().flat_map(|entry| entry.wavelengths.iter().flatten()).max().copied().unwrap_or(0);
    let objective = match claim("objective") {
        Some(name) => {
            name.parse().map_err(|cause: String| Fault::new("objective", cause, "Correct it, or leave it empty."))?
        }
        None => implied,
    };
    let counted = match objective {
        Objective::Blocking => blocked as u64,
        Objective::Wavelengths => highest.into(),
        _ => entries.iter().map(Entry::converters).sum::<usize>() as u64,
    };
    let mut plan = Plan::new(objective, figure("value")?.unwrap_or(counted), entries);
    plan.bound = figure("bound")?.unwrap_or(0);
    plan.status = match claim("status").as_deref() {
        None => Status::of(plan.value, plan.bound),
        Some("optimal") => Status::Optimal,
        Some("feasible") => Status::Feasible,
        Some(other) => {
            return Err(Fault::new(
                "status",
                format!("{} is no status", quoted(other)),
                "Write optimal or feasible, or leave it empty.",
            ));
        }
    };
    let pieces =
        claims.iter().filter(|claim| claim.0 == "proof").filter_map(|claim| claim.1.strip_suffix('|')?.split_once('|'));
    let mut pieces: Vec<(Option<u32>, &str)> = pieces.map(|(index, piece)| (index.parse().ok(), piece)).collect();
    pieces.sort_unstable();
    if !pieces.is_empty() {
        let proof = serde_json::from_str::<Proof>(&pieces.iter().map(|piece| piece.1).collect::<String>());
        let proof = proof.unwrap_or_else(|_| Proof { certificate: Some(Certificate::Unreadable), ..Proof::default() });
        crate::json::check_format(Some(proof.format.into()))?;
        (plan.kept, plan.construction, plan.meta, plan.certificate) =
            (proof.kept, proof.construction, proof.meta, proof.certificate);
    }
    Ok(plan)
}
