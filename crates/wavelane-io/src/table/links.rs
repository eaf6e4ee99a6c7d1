//! The table of links: a fibre register.

use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::cmp::Reverse;
use wavelane::spec::LinkSpec;
use wavelane::text::{counted, listed, nearest, quoted};

use super::field::{Field, Kind};
use super::layout::Block;
use super::names::Names;
use super::numbering::ChannelColumn;
use super::record::Record;
use super::rows::Table;
use super::state::State;
use super::vocabulary::Meaning;
use super::words::{Meanings, fold, is_placeholder};
use super::{Row, cells, doubts, supply};
use crate::direction::OneWay;
use crate::draft::{ChannelCount, Draft};

/// A link that is in use, with its row.
struct Cable {
    row: usize,
    link: LinkSpec,
    /// The number of its channels, where the row does not say which they are.
    channels: Option<u32>,
}

/// Reads tables of links.
#[derive(Default)]
pub(super) struct Reader {
    /// For each risk without regard to case, how it was first typed.
    risks: FxHashMap<String, String>,
}

impl Reader {
    pub fn read(&mut self, block: Block, names: &mut Names, draft: &mut Draft) {
        let Some(table) = Table::open(block, Kind::Links, names, draft) else {
            return;
        };
        learn_spellings(&table, names, draft);
        doubts::of_links(&table, draft);
        let mut cables = self.cables(&table, names, draft);
        merge_directions(&mut cables, &table, draft);
        name_parallel_cables(&mut cables, draft);
        for cable in cables {
            add(cable, &table, draft);
        }
    }

    /// The rows that are in use.
    fn cables(&mut self, table: &Table, names: &Names, draft: &mut Draft) -> Vec<Cable> {
        let spectrum = draft.spectrum();
        let channel_column = table
            .column(Field::Channels)
            .map(|column| ChannelColumn::new(table, column, &[], draft));
        let mut whole_risks = FxHashSet::default();
        for column in table.all(Field::Risks) {
            whole_risks.extend(table.rows.iter().map(|row| fold(row.cell(column.at))));
        }
        let mut cables = Vec::new();
        let mut planned = Vec::new();
        for row in &table.rows {
            let mut record = Record::new(table, row);
            match record.state("its links are used", draft) {
                Some(State::Planned) => {
                    draft.left_out.planned_links += 1;
                    draft.pass_over_row(row.number, "a planned link");
                    planned.push(row);
                    continue;
                }
                Some(State::Ceased) => {
                    draft.left_out.ceased_links += 1;
                    draft.pass_over_row(row.number, "a ceased link");
                    continue;
                }
                Some(State::Live) | None => {}
            }
            if let Some([from, to]) = record.ends(names) {
                let mut link = LinkSpec::new(from, to);
                link.id = record.id();
                link.km = supply::km(&mut record, Field::Length);
                link.fibers = supply::fibers(&mut record, draft);
                link.risks = self.risks(&record, &whole_risks);
                link.signal = record.json(Field::Signal).unwrap_or_default();
                link.one_way = record.given(Field::OneWay).is_some_and(is_one_way);
                link.meta = record.meta();
                let channels = supply::limit_channels(
                    &mut link,
                    &mut record,
                    channel_column.as_ref(),
                    &spectrum,
                    draft,
                );
                cables.push(Cable {
                    row: row.number,
                    link,
                    channels,
                });
            }
            record.close(draft);
        }
        tell_of_planned(&planned, table, draft);
        cables
    }

    /// The risks of a row. Unless they are in quotation marks, commas and semicolons split them too
    /// and case does not count, since a risk that is missed would let a backup share it. `whole`
    /// has all cells of risks, folded.
    fn risks(&mut self, record: &Record, whole: &FxHashSet<String>) -> Vec<String> {
        let mut risks = Vec::new();
        for column in record.table.all(Field::Risks) {
            let cell = record.row.cell(column.at);
            if cell.contains('"') && (column.evidence.binds() || cell.starts_with('"')) {
                risks.extend(cells::split(cell, '|').into_iter().map(String::from));
                continue;
            }
            for typed in cell.split(cells::LIST_MARKS).map(str::trim) {
                // A slash may be part of a name, unless it has spaces around it or a part stands
                // alone elsewhere.
                let parts = || typed.split(['/', '+', '&']).map(str::trim);
                let is_list = !column.evidence.binds()
                    && ([" / ", " + ", " & "]
                        .iter()
                        .any(|mark| typed.contains(mark))
                        || parts().any(|part| whole.contains(&fold(part))));
                let names: Vec<&str> = if is_list && !is_placeholder(typed) {
                    parts().collect()
                } else {
                    vec![typed]
                };
                let is_none = |name: &str| {
                    is_placeholder(name)
                        || !column.evidence.binds()
                            && name.len() > 1
                            && Meanings::of(name).has(Meaning::No)
                };
                for name in names.into_iter().filter(|name| !is_none(name)) {
                    risks.push(
                        self.risks
                            .entry(fold(name))
                            .or_insert_with(|| name.into())
                            .clone(),
                    );
                }
            }
        }
        risks
    }
}

fn is_one_way(cell: &str) -> bool {
    let meant = Meanings::of(cell);
    meant.has(Meaning::Yes) || meant.has(Meaning::OneWay)
}

fn add(cable: Cable, table: &Table, draft: &mut Draft) {
    let link = draft.spec.links.len();
    if cable.link.one_way
        && let Some(column) = table.column(Field::OneWay)
    {
        draft.one_way.get_or_insert_with(|| OneWay {
            link,
            as_pairs: column.option("meta"),
            as_one_way: column.option("one_way"),
            is_directed: false,
            is_confirmed: column.evidence.binds(),
        });
    }
    if let Some(channels) = cable.channels {
        draft.channel_counts.push(ChannelCount { link, channels });
    }
    draft.link(cable.row, cable.link);
}

fn tell_of_planned(planned: &[&Row], table: &Table, draft: &mut Draft) {
    let (Some(status), Some(first)) = (table.column(Field::Status), planned.first()) else {
        return;
    };
    let option = crate::options::argument(first.cell(status.at), "live");
    let rows = listed(planned.iter().map(|row| row.number.to_string()), 5);
    draft.note(format_args!(
        "planned links are left out (row {rows}); to plan with them, pass --word {option}"
    ));
}

/// Links may spell a new node in several ways. The most frequent is its name.
fn learn_spellings(table: &Table, names: &mut Names, draft: &mut Draft) {
    let spellings = spellings_by_merit(table);
    doubt_unlisted(&spellings, names, draft);
    let mut merged = Vec::new();
    for typed in spellings {
        let Ok(known) = names.spelling(&typed) else {
            continue;
        };
        if known != typed && !names.is_alias(&typed) {
            merged.push(format!("{} as {}", quoted(&typed), quoted(&known)));
        } else {
            names.add(&known);
        }
    }
    if !merged.is_empty() {
        draft.note(format_args!(
            "names that differ only in case or form are one node: read {}",
            listed(merged, 5)
        ));
    }
}

/// The different texts at the ends of the links, those that are likeliest to be meant first.
fn spellings_by_merit(table: &Table) -> Vec<Cow<'_, str>> {
    let columns = [Field::From, Field::To].map(|end| table.column(end));
    let mut uses: FxHashMap<Cow<str>, usize> = FxHashMap::default();
    let mut spellings = Vec::new();
    for row in &table.rows {
        let ends = columns.iter().flatten().map(|column| row.cell(column.at));
        for typed in ends.filter(|typed| !typed.is_empty()).map(cells::decode) {
            let count = uses.entry(typed.clone()).or_default();
            if *count == 0 {
                spellings.push(typed);
            }
            *count += 1;
        }
    }
    // On a tie, a name with a capital and small letters is likelier to be meant than one in a
    // single case.
    let is_in_one_case = |name: &str| name == name.to_lowercase() || name == name.to_uppercase();
    spellings.sort_by_cached_key(|name| {
        (
            !unicode_normalization::is_nfc(name),
            Reverse(uses[name]),
            is_in_one_case(name),
        )
    });
    spellings
}

/// Where nearly all ends are listed sites, one that is not is likely a slip, which would cut the
/// network there.
fn doubt_unlisted(spellings: &[Cow<str>], names: &Names, draft: &mut Draft) {
    /// Any code of three letters is near some other.
    const SHORTEST_SLIP: usize = 4;
    /// Each is compared with all sites.
    const MOST_SLIPS: usize = 10;

    let unlisted: Vec<&Cow<str>> = spellings
        .iter()
        .filter(|typed| !names.knows(typed))
        .collect();
    if 4 * unlisted.len() > spellings.len() {
        return;
    }
    for typed in unlisted
        .into_iter()
        .filter(|typed| typed.len() >= SHORTEST_SLIP)
        .take(MOST_SLIPS)
    {
        if let Some(near) = nearest(typed, names.all()) {
            draft.warn(format_args!(
                "{} is not among the sites, and is read as another one. If it means {}, correct \
                 it; otherwise list it",
                quoted(typed),
                quoted(near)
            ));
        }
    }
}

/// A link that is listed once for each direction, with one id or none, is one fiber pair.
fn merge_directions(cables: &mut Vec<Cable>, table: &Table, draft: &mut Draft) {
    let mut unpaired: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    let mut ways_back = Vec::new();
    for cable in std::mem::take(cables) {
        let link = &cable.link;
        if !link.one_way {
            let reverse = (link.to.clone(), link.from.clone(), link.id.clone());
            if let Some(first) = unpaired.get_mut(&reverse).and_then(Vec::pop) {
                ways_back.push(cable.row);
                add_way_back(&mut cables[first].link, cable.link);
                continue;
            }
            let own = (link.from.clone(), link.to.clone(), link.id.clone());
            unpaired.entry(own).or_default().push(cables.len());
        }
        cables.push(cable);
    }
    match ways_back[..] {
        [] => doubt_twins(cables, table, draft),
        [_, _, ..] if ways_back.len() == cables.len() => {
            draft.note("each link is listed in both directions, and is one fiber pair");
        }
        [first, ..] => draft.warn(format_args!(
            "row {first} lists a link again in the other direction, and is read as the same fiber \
             pair ({} in all). If it is another cable, give each its own id",
            counted(ways_back.len(), "such row")
        )),
    }
    for row in ways_back {
        draft.pass_over_row(row, "the other direction of a link above");
    }
}

/// A pair is as long as its longer direction, has the fibers of its poorer one, and the risks of
/// both.
fn add_way_back(link: &mut LinkSpec, mut back: LinkSpec) {
    link.km = [link.km, back.km].into_iter().flatten().reduce(f64::max);
    link.fibers = link.fibers.min(back.fibers);
    back.risks.retain(|risk| !link.risks.contains(risk));
    link.risks.extend(back.risks);
}

/// Warns if every link has a reverse under another id, in a table that is not ours.
fn doubt_twins(cables: &[Cable], table: &Table, draft: &mut Draft) {
    if table.has(Field::Meta) || cables.len() <= 2 {
        return;
    }
    let ends: FxHashSet<[&String; 2]> = cables
        .iter()
        .map(|cable| [&cable.link.from, &cable.link.to])
        .collect();
    if cables
        .iter()
        .all(|cable| !cable.link.one_way && ends.contains(&[&cable.link.to, &cable.link.from]))
    {
        let option = table
            .column(Field::Id)
            .map_or(String::new(), |column| column.option("meta"));
        draft.warn(format_args!(
            "each link is listed in both directions under two ids, and is read as two cables. If \
             they are one fiber pair, pass {option}"
        ));
    }
}

/// Gives an id to each cable that has none and shares its ends with another.
fn name_parallel_cables(cables: &mut [Cable], draft: &mut Draft) {
    let mut bundles: FxHashMap<[String; 2], Vec<usize>> = FxHashMap::default();
    for (at, Cable { link, .. }) in cables.iter().enumerate() {
        let mut ends = [link.from.clone(), link.to.clone()];
        ends.sort();
        bundles.entry(ends).or_default().push(at);
    }
    let mut bundles: Vec<Vec<usize>> = bundles
        .into_values()
        .filter(|bundle| bundle.len() > 1)
        .collect();
    bundles.sort();
    for bundle in bundles {
        let [first, second] = [&cables[bundle[0]], &cables[bundle[1]]];
        if first.link == second.link && first.link.id.is_none() {
            draft.warn(format_args!(
                "row {} repeats row {}, and is read as a second cable. If it is one, give each \
                 its own id; otherwise delete it",
                second.row, first.row
            ));
        }
        for (serial, at) in (1..).zip(bundle) {
            let link = &mut cables[at].link;
            if link.id.is_none() {
                link.id = Some(format!("{}-{}#{serial}", link.from, link.to));
                draft.note(
                    "rows between the same two sites are parallel cables, and get ids such as \
                     A-B#2",
                );
            }
        }
    }
}
