//! The sites that the tables speak of, and the columns that hold them. Headers may fail here, but
//! values do not: the same names recur at both ends of the links, along the routes, and in the list
//! of sites.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cells;
use super::field::Field;
use super::header::{Column, Evidence};
use super::kind::lists_sites;
use super::layout::Block;
use super::names::Names;
use super::state::{protection_of, state_of};
use super::values::{Sample, is_channel_name};
use super::vocabulary::{Concept, ROUTE_MARKS};
use super::words::is_placeholder;
use crate::draft::Draft;

/// In bytes. Longer text is a remark, and no name of a site.
const LONGEST_NAME: usize = 60;
/// Each two of so many columns are compared, in so many rows, to find the ends.
const COMPARED_COLUMNS: usize = 30;
const COMPARED_ROWS: usize = 100;

/// Adds the sites at the ends of a table's rows to `names`.
pub(super) fn add_ends(block: &Block, names: &mut Names) {
    let rows = block.rows.iter().take(wavelane::limits::LINKS);
    if let (Some(from), Some(to)) = (block.find(Field::From), block.find(Field::To)) {
        for ends in rows
            .map(|row| [row.cell(from.at), row.cell(to.at)])
            .filter(|ends| !ends.contains(&""))
        {
            for end in ends {
                names.learn(&cells::decode(end));
            }
        }
    } else if let Some(both) = block.find(Field::Ends) {
        for row in rows {
            for end in names
                .route(row.cell(both.at))
                .ok()
                .filter(|ends| ends.len() == 2)
                .unwrap_or_default()
            {
                names.learn(&end);
            }
        }
    }
}

/// Whatever some table calls a site. The values of other columns are held against these.
pub(super) fn all_sites(blocks: &[&Block], draft: &Draft) -> Names {
    let mut sites = Names::of(&draft.spec);
    for block in blocks {
        learn_from_columns(block, &mut sites);
    }
    for block in blocks {
        learn_from_routes(block, &mut sites);
    }
    sites
}

/// Learns the sites at the ends of a table's rows, or those that it lists.
fn learn_from_columns(block: &Block, sites: &mut Names) {
    // Of "Sink" and "Target", one may hold a date.
    let is_sure = |end: Field| {
        let fitting = block
            .columns
            .iter()
            .filter(|column| column.field == end && column.is_sure());
        fitting.count() == 1
            || block
                .find(end)
                .is_some_and(|column| column.evidence.binds())
    };
    if is_sure(Field::From) && is_sure(Field::To) {
        add_ends(block, sites);
    } else if let Some(ends) = recurring_pair(block).filter(|_| !has_one_row_a_site(block)) {
        for name in ends
            .iter()
            .flat_map(|&at| Sample::of(&block.rows, at).values)
        {
            sites.learn(name);
        }
    } else if lists_sites(block) && (!block.has(Field::From) || !block.has(Field::To)) {
        for column in block
            .columns
            .iter()
            .filter(|column| names_each_row(block, column))
        {
            let named = block
                .rows
                .iter()
                .take(wavelane::limits::NODES)
                .map(|row| row.cell(column.at));
            // A column of serial numbers would make a site of every small number.
            for name in named.filter(|name| name.contains(char::is_alphabetic)) {
                sites.learn(name);
            }
        }
    }
}

/// Learns the stops of the routes that the known sites do not explain.
fn learn_from_routes(block: &Block, sites: &mut Names) {
    for column in block
        .columns
        .iter()
        .filter(|column| may_hold_routes(column))
    {
        let sample = Sample::of(&block.rows, column.at);
        if !sample.are_routes(sites) {
            for name in recurring_stops(&sample) {
                sites.learn(name);
            }
        }
    }
}

fn names_each_row(block: &Block, column: &Column) -> bool {
    column.field == Field::Id && Sample::of(&block.rows, column.at).is_unique()
}

/// A list of sites may name others too, such as the hub of each.
fn has_one_row_a_site(block: &Block) -> bool {
    names_a_site_in_each_row(block) && !block.has(Field::From) && !block.has(Field::To)
}

/// Whether each row has a site of its own, and none of the figures of a link or a circuit.
fn names_a_site_in_each_row(block: &Block) -> bool {
    let is_site = |column: &Column| column.says.has(Concept::Site) && names_each_row(block, column);
    let says_more = [Field::Length, Field::Fibers, Field::Count];
    lists_sites(block)
        && block.columns.iter().any(is_site)
        && says_more.iter().all(|&field| !block.has(field))
}

fn may_hold_routes(column: &Column) -> bool {
    match column.field {
        Field::Route | Field::BackupRoute | Field::Via | Field::Ends | Field::Unknown => true,
        Field::Id => column
            .says
            .has_any(&[Concept::Link, Concept::Connection, Concept::Fiber]),
        _ => false,
    }
}

/// The names in a column of routes or pairs. Its cells are joined by one mark, and most names turn
/// up in several.
fn recurring_stops<'a>(sample: &Sample<'a>) -> Vec<&'a str> {
    let Some(mark) = ROUTE_MARKS
        .iter()
        .find(|mark| sample.mostly(|value| value.contains(**mark)))
    else {
        return Vec::new();
    };
    let mut times: FxHashMap<&str, usize> = FxHashMap::default();
    let (mut stops, mut firsts, mut others) =
        (Vec::new(), FxHashSet::default(), FxHashSet::default());
    for value in sample.values.iter().filter(|value| value.contains(mark)) {
        for (position, stop) in value.split(mark).map(str::trim).enumerate() {
            *times.entry(stop).or_default() += 1;
            stops.push(stop);
            if position == 0 {
                firsts.insert(stop);
            } else {
                others.insert(stop);
            }
        }
    }
    // In "CCT-12" and "CCT-13" the first part recurs too, but never changes its place.
    let is_route = firsts.intersection(&others).count() >= 2
        && 2 * times.values().filter(|&&n| n > 1).count() >= times.len();
    stops.retain(|stop| is_route && stop.contains(char::is_alphabetic) && !is_channel_name(stop));
    stops
}

/// Two columns whose names recur in each other but never within a row, as the ends of links do.
fn recurring_pair(block: &Block) -> Option<[usize; 2]> {
    let is_name = |value: &str| {
        !is_channel_name(value)
            && state_of(value).is_none()
            && protection_of(value).is_none()
            && value.len() < LONGEST_NAME
    };
    let mut candidates: Vec<(&Column, FxHashSet<&str>)> = Vec::new();
    for column in &block.columns {
        let sample = Sample::of(&block.rows, column.at);
        let is_end = matches!(column.field, Field::From | Field::To);
        let is_unclaimed = matches!(
            column.field,
            Field::Unknown | Field::Id | Field::Via | Field::Ends
        ) && !sample.are_numbers();
        if is_end || is_unclaimed && sample.mostly(is_name) {
            candidates.push((column, sample.values.into_iter().collect()));
        }
    }
    candidates.truncate(COMPARED_COLUMNS);
    for (at, (one, own)) in candidates.iter().enumerate() {
        for (other, theirs) in &candidates[at + 1..] {
            let shared = own.intersection(theirs).count();
            let is_loop = |row: &super::Row| {
                !row.cell(one.at).is_empty() && row.cell(one.at) == row.cell(other.at)
            };
            if shared >= 2
                && 3 * shared >= own.len().min(theirs.len())
                && !block.rows.iter().take(COMPARED_ROWS).any(is_loop)
            {
                return Some([one.at, other.at]);
            }
        }
    }
    None
}

/// Settles the columns that hold the ends of a row, or else those that name its one site.
pub(super) fn find(block: &mut Block, sites: &Names) {
    let holds_sites = |column: &Column| Sample::of(&block.rows, column.at).are_sites(sites);
    let has_sites: Vec<bool> = block.columns.iter().map(holds_sites).collect();
    // "Between" may be followed by "And".
    for (column, &has_sites) in block.columns.iter_mut().zip(&has_sites) {
        if column.field == Field::Ends && has_sites {
            column.set(Field::From, Evidence::SomeWords);
        }
    }
    release_lone_end(block, sites);
    let mut chosen = by_headers(block, &has_sites);
    if chosen.len() < 2 && !has_one_row_a_site(block) {
        chosen = by_values(block, &has_sites, &chosen);
    }
    if let [from, to] = chosen[..] {
        set_ends(block, from, to);
        return;
    }
    find_joined_ends(block, sites);
    if block.has(Field::Ends) || block.has(Field::Route) {
        return;
    }
    for (column, has_sites) in block.columns.iter_mut().zip(has_sites) {
        let sample = Sample::of(&block.rows, column.at);
        // Sites may be called by a word for a structure, such as "Ouvrage", that elsewhere heads a
        // risk.
        let is_structure = column.field == Field::Risks && column.evidence == Evidence::Words;
        let is_unclaimed = !column.field.is_read() || !column.is_sure() || is_structure;
        if has_sites && is_unclaimed && column.evidence != Evidence::Option && sample.is_unique() {
            column.set(Field::Id, Evidence::Values);
        }
    }
}

/// In a list of sites, a lone header such as "Local" or "West" that has no site under it is no end.
fn release_lone_end(block: &mut Block, sites: &Names) {
    let is_end = |column: &Column| matches!(column.field, Field::From | Field::To);
    let ends: Vec<usize> = (0..block.columns.len())
        .filter(|&at| is_end(&block.columns[at]))
        .collect();
    let [end] = ends[..] else { return };
    let has_a_site = Sample::of(&block.rows, block.columns[end].at).any(|value| sites.knows(value));
    if names_a_site_in_each_row(block)
        && !has_a_site
        && block.columns[end].evidence < Evidence::UsualName
    {
        block.columns[end].set(Field::Unknown, Evidence::None);
    }
}

/// The positions among the columns of the best `from` and the best `to`.
fn by_headers(block: &Block, has_sites: &[bool]) -> Vec<usize> {
    let best = |end: Field| {
        let columns = &block.columns;
        let fits =
            |&at: &usize| columns[at].field == end && (has_sites[at] || columns[at].is_sure());
        let merit = |&at: &usize| {
            (
                columns[at].evidence.binds(),
                has_sites[at],
                columns[at].precedence(),
            )
        };
        (0..columns.len()).filter(fits).max_by_key(merit)
    };
    [Field::From, Field::To]
        .into_iter()
        .filter_map(best)
        .collect()
}

fn by_values(block: &Block, has_sites: &[bool], by_header: &[usize]) -> Vec<usize> {
    let sample = |at: usize| Sample::of(&block.rows, block.columns[at].at);
    let stops = block
        .columns
        .iter()
        .filter(|column| column.field == Field::Via)
        .count();
    let mut chosen = Vec::new();
    for (at, column) in block.columns.iter().enumerate() {
        // "Site 1" and "Site 2" are ends, but with a third they are a route.
        let is_numbered = column.says.has(Concept::Ordinal)
            && column.says.has_any(&[Concept::Site, Concept::End]);
        let is_unclaimed = matches!(
            column.field,
            Field::Unknown | Field::From | Field::To | Field::Id
        ) || !column.is_sure();
        if by_header.contains(&at) || is_numbered && stops <= 2 || has_sites[at] && is_unclaimed {
            chosen.push(at);
        }
    }
    chosen.truncate(2);
    // A list of sites may give each two names. Then no name recurs, unless both are the same.
    if let [one, other] = chosen[..] {
        let (one, other) = (sample(one), sample(other));
        let recurs =
            one.values.iter().enumerate().any(|(row, name)| {
                other.values.contains(name) && other.values.get(row) != Some(name)
            });
        let is_headed = chosen
            .iter()
            .all(|&at| block.columns[at].says.has(Concept::Ordinal) || by_header.contains(&at));
        if one.is_unique() && other.is_unique() && !recurs && !is_headed {
            chosen.clear();
        }
    }
    chosen
}

fn set_ends(block: &mut Block, from: usize, to: usize) {
    for (at, column) in block.columns.iter_mut().enumerate() {
        if at == from || at == to {
            let end = if at == from { Field::From } else { Field::To };
            if column.field != end {
                column.set(end, Evidence::Values);
            }
        } else if matches!(column.field, Field::From | Field::To | Field::Ends)
            && column.evidence != Evidence::OwnName
        {
            let field = if column.is_sure() {
                Field::Harmless
            } else {
                Field::Unknown
            };
            column.set(field, Evidence::Words);
        }
    }
}

/// Finds a column that has both ends in each cell.
fn find_joined_ends(block: &mut Block, sites: &Names) {
    let is_always_given = |route: &Column| {
        block
            .rows
            .iter()
            .all(|row| !is_placeholder(row.cell(route.at)))
    };
    if block.has(Field::Ends) || block.find(Field::Route).is_some_and(is_always_given) {
        return;
    }
    let is_pair = |column: &&mut Column| {
        let sample = Sample::of(&block.rows, column.at);
        !matches!(
            column.field,
            Field::Harmless | Field::Route | Field::BackupRoute | Field::Via
        ) && column.evidence != Evidence::Option
            && sample.mostly(|value| sites.sites_in(value) == Some(2))
            && !sample.any(|value| sites.sites_in(value) > Some(2))
    };
    if let Some(column) = block.columns.iter_mut().find(is_pair) {
        column.set(Field::Ends, Evidence::Values);
    }
}
