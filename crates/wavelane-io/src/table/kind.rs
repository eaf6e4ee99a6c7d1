//! What each table holds, decided from its headers, its values and the other tables.

use wavelane::Fault;
use wavelane::text::{listed, quoted};

use super::bare_pairs::Network;
use super::field::{Field, Kind};
use super::header::Evidence;
use super::layout::{Block, blocks};
use super::names::Names;
use super::values::{Sample, is_channel_name};
use super::vocabulary::Concept;
use super::{Row, Sheet, columns, ends, list};
use crate::draft::{Draft, NO_ROW};
use crate::options::{Use, argument};

const REMEDY: &str = "Head links with from and to, circuits with route or with from, to and \
                      count, nodes with id, modes with id, gbps and width, or settings with setting and value. Or say what the \
                      table and its columns are with --table and --column.";

/// A sheet that is not understood is searched for sites and channels in so many rows.
const SEARCHED_ROWS: usize = 200;
/// A sheet with the name of one of our tables must be one, unless its widest row lies further down
/// than this.
const LOWEST_HEADER_ROW: usize = 10;
/// Routes outweigh any one column that speaks for links.
const WEIGHT_OF_ROUTES: u32 = 6;

/// What speaks for a table of links and for one of circuits. The weights only order the kinds of
/// evidence: a column that the other kind cannot have outweighs a name, and a name outweighs a
/// column that both could have.
#[derive(Default)]
struct Scores {
    links: u32,
    circuits: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Is(Kind),
    /// Pairs of sites, with nothing that says whether they are links or circuits.
    Pairs,
    PassedOver(&'static str),
    Unknown,
}

/// A block on its way to a verdict.
struct Found {
    block: Block,
    /// Whether its file holds nothing else, so that it was given for a purpose.
    is_alone: bool,
    verdict: Verdict,
}

/// The tables among the sheets of each file, in their order.
pub(super) fn decide(files: Vec<Vec<Sheet>>, draft: &mut Draft) -> Vec<(Kind, Block)> {
    let mut found: Vec<Found> = Vec::new();
    for mut sheets in files {
        list::pass_over_the_rest(&mut sheets, draft);
        let own: Vec<Block> = sheets
            .into_iter()
            .flat_map(|sheet| blocks(sheet, &draft.options))
            .collect();
        let is_alone = own.len() == 1;
        found.extend(own.into_iter().map(|block| Found {
            block,
            is_alone,
            verdict: Verdict::Unknown,
        }));
    }
    let all: Vec<&Block> = found.iter().map(|table| &table.block).collect();
    let sites = ends::all_sites(&all, draft);
    for table in &mut found {
        columns::add_unnamed(&mut table.block);
        if list::is_circuit_list(&table.block.header) {
            list::claim_columns(&mut table.block);
        } else {
            ends::find(&mut table.block, &sites);
        }
        draft
            .headers
            .extend(table.block.header.texts().map(String::from));
        table.verdict = match draft.options.use_of(&table.block.name) {
            Some(Use::As(Kind::Circuits)) if table.block.is_matrix => Verdict::Is(Kind::Matrix),
            Some(Use::As(kind)) => Verdict::Is(kind),
            _ => judge(table, &sites),
        };
    }
    settle_pairs(&mut found, draft);

    let mut tables = Vec::new();
    for table in found {
        draft.enter(&table.block.place);
        match table.verdict {
            Verdict::Is(Kind::Plan) => {
                let remedy = "Pass a plan with --plan or --keep.";
                draft.fault(
                    NO_ROW,
                    Fault::new("", "it is a plan, not an instance", remedy),
                );
            }
            Verdict::Is(kind) => tables.push((kind, table.block)),
            Verdict::PassedOver(why) => draft.pass_over(why),
            Verdict::Pairs | Verdict::Unknown => tell_unknown(&table, &sites, draft),
        }
    }
    tables
}

/// Whether its headers or its title say that it lists sites.
pub(super) fn lists_sites(block: &Block) -> bool {
    let ids = || {
        block
            .columns
            .iter()
            .filter(|column| column.field == Field::Id)
    };
    let is_of_others = ids().any(|column| {
        column
            .says
            .has_any(&[Concept::Link, Concept::Circuit, Concept::Connection])
    });
    let is_titled =
        block.title_says(&[Concept::Site, Concept::Link, Concept::Circuit]) == [Concept::Site];
    let is_headed =
        ids().any(|column| column.says.has(Concept::Site)) && !block.has(Field::Channel);
    block.has(Field::Id)
        && !block.has(Field::Route)
        && !is_of_others
        && (is_titled || is_headed || block.has(Field::Lat) || block.has(Field::Converters))
}

fn judge(table: &Found, sites: &Names) -> Verdict {
    let block = &table.block;
    let has_key = |key: &str| block.columns.iter().any(|column| column.key == key);
    if block.is_matrix {
        return judge_matrix(block);
    }
    if list::is_circuit_list(&block.header) {
        return Verdict::Is(Kind::Circuits);
    }
    if has_key("hop")
        && (has_key("channel") || has_key("wavelength"))
        && (has_key("copy") || !block.has(Field::Status))
    {
        return Verdict::Is(Kind::Plan);
    }
    let has_ends = block.has_ends();
    let is_routed = has_routes(block, sites);
    let site_columns = block
        .columns
        .iter()
        .filter(|column| column.field == Field::Via)
        .count();
    if has_ends || is_routed || site_columns > 2 {
        let mut scores = score(block);
        if is_routed || !has_ends {
            scores.circuits += WEIGHT_OF_ROUTES;
        }
        return match scores.links.cmp(&scores.circuits) {
            std::cmp::Ordering::Greater => Verdict::Is(Kind::Links),
            std::cmp::Ordering::Less => Verdict::Is(Kind::Circuits),
            std::cmp::Ordering::Equal => Verdict::Pairs,
        };
    }
    if block.has(Field::Setting) && block.has(Field::Value) {
        return Verdict::Is(Kind::Settings);
    }
    if columns::lists_modes(block) {
        return Verdict::Is(Kind::Modes);
    }
    judge_sites(table, sites)
}

fn has_routes(block: &Block, sites: &Names) -> bool {
    let has_ends = block.has_ends();
    block
        .columns
        .iter()
        .filter(|column| column.field != Field::Harmless)
        .any(|column| {
            let sample = Sample::of(&block.rows, column.at);
            // A link is often named after its ends, but never after three sites.
            let are_long_routes =
                sample.are_routes(sites) && sample.any(|value| sites.sites_in(value) > Some(2));
            match column.field {
                Field::Route if !has_ends => column.is_sure() || are_long_routes,
                Field::Route if sample.is_empty() => column.evidence.binds(),
                Field::Route => sample.are_routes(sites),
                _ => are_long_routes,
            }
        })
}

fn judge_matrix(block: &Block) -> Verdict {
    let says = super::words::Concepts::of(block.header.cell(block.first_column()));
    let said =
        |concepts: &[Concept]| says.has_any(concepts) || !block.title_says(concepts).is_empty();
    if said(&[Concept::Km, Concept::Length, Concept::Miles])
        && !said(&[Concept::Traffic, Concept::Circuit])
    {
        Verdict::PassedOver("it is a matrix of distances, not of traffic")
    } else {
        Verdict::Is(Kind::Matrix)
    }
}

/// Whether a header is one of the usual words for `from` or `to`. Short ones may be anything.
fn names_an_end(block: &Block) -> bool {
    let mut ends = block
        .columns
        .iter()
        .filter(|column| matches!(column.field, Field::From | Field::To));
    ends.any(|column| column.evidence >= Evidence::UsualName && column.key.len() > 2)
}

fn judge_sites(table: &Found, sites: &Names) -> Verdict {
    let Found {
        ref block,
        is_alone,
        ..
    } = *table;
    let Some(id) = block.find(Field::Id).filter(|_| !names_an_end(block)) else {
        return Verdict::Unknown;
    };
    let ids = block
        .columns
        .iter()
        .filter(|column| column.field == Field::Id);
    let samples: Vec<Sample> = ids
        .map(|column| Sample::of(&block.rows, column.at))
        .collect();
    let has_traffic = [Field::Count, Field::Gbps, Field::Channel]
        .iter()
        .any(|&field| {
            block
                .find(field)
                .is_some_and(|column| column.evidence >= Evidence::UsualName)
        });
    let is_ours = id.evidence.binds() && (is_alone || lists_sites(block) || block.has(Field::Meta));
    let names_each_once = samples
        .iter()
        .any(|sample| sample.is_unique() && sample.are_sites(sites));
    let is_plain_list = is_alone
        && samples.iter().any(Sample::is_unique)
        && id.says.without(&[Concept::Id, Concept::Name]).is_empty();
    let is_list = (is_ours || is_plain_list || names_each_once) && !has_traffic;
    let is_headed_list =
        lists_sites(block) && (names_each_once || block.rows.is_empty() || block.has(Field::Lat));
    if is_list || is_headed_list {
        Verdict::Is(Kind::Nodes)
    } else {
        Verdict::Unknown
    }
}

fn score(block: &Block) -> Scores {
    let mut scores = Scores::default();
    for column in block.columns.iter().filter(|column| column.is_sure()) {
        let sample = || Sample::of(&block.rows, column.at);
        match column.field {
            Field::Fibers | Field::Spectra if column.evidence.binds() => scores.links += 5,
            Field::Fibers if sample().are_numbers() => scores.links += 4,
            Field::Strands | Field::Risks => scores.links += 2,
            Field::Length => scores.links += 1,
            Field::Id if column.says.has_any(&[Concept::Circuit, Concept::Order]) => {
                scores.circuits += 3
            }
            Field::Id if column.says.has_any(&[Concept::Link, Concept::Fiber]) => scores.links += 2,
            Field::Channel | Field::BackupRoute | Field::BackupChannel
                if !column.says.has(Concept::Band) =>
            {
                scores.circuits += 3
            }
            Field::Protection | Field::Count | Field::MaxKm | Field::MaxHops => {
                scores.circuits += 2
            }
            Field::Gbps
            | Field::Rate
            | Field::Rule
            | Field::Locked
            | Field::SameWavelength
            | Field::Tunable
            | Field::TunableMin
            | Field::TunableMax
            | Field::Avoid
            | Field::MustPass
            | Field::Diverse
            | Field::DiverseFrom => scores.circuits += 1,
            _ => {}
        }
    }
    let (of_links, of_circuits) = (
        [Concept::Link, Concept::Fiber, Concept::Strand],
        [
            Concept::Circuit,
            Concept::Traffic,
            Concept::Order,
            Concept::Channels,
        ],
    );
    let said = block.title_says(&[&of_links[..], &of_circuits].concat());
    if said.iter().any(|concept| of_circuits.contains(concept)) {
        if !said.iter().any(|concept| of_links.contains(concept)) {
            scores.circuits += 2;
        }
    } else if !said.is_empty() {
        scores.links += 2;
    }
    scores
}

/// Decides the tables that only list pairs of sites, by what the other tables hold.
fn settle_pairs(found: &mut [Found], draft: &mut Draft) {
    let with_verdict = |verdict: Verdict| -> Vec<usize> {
        (0..found.len())
            .filter(|&at| found[at].verdict == verdict)
            .collect()
    };
    let order = [
        with_verdict(Verdict::Is(Kind::Links)),
        with_verdict(Verdict::Pairs),
    ]
    .concat();
    if draft.spec.links.is_empty() && order.is_empty() {
        find_network_among_circuits(found);
    }
    let mut network = Network::of(&draft.spec);
    for table in found.iter() {
        network.is_fed_back |= list::is_circuit_list(&table.block.header);
        if table.verdict == Verdict::Is(Kind::Nodes) {
            network.add_site_list(&table.block);
        }
    }
    for at in order {
        let Found { block, verdict, .. } = &mut found[at];
        let kind = if *verdict == Verdict::Pairs {
            network.kind_of_pairs(block, draft)
        } else {
            Kind::Links
        };
        *verdict = Verdict::Is(kind);
        if kind == Kind::Links {
            network.add_links(block);
        }
    }
}

/// Without any other network, a table with lengths is one, whatever else it lists.
fn find_network_among_circuits(found: &mut [Found]) {
    let has_lengths = |block: &Block| block.has(Field::Length) && !block.has(Field::Route);
    let mut circuits = found
        .iter_mut()
        .filter(|table| table.verdict == Verdict::Is(Kind::Circuits));
    if let Some(table) = circuits.find(|table| has_lengths(&table.block)) {
        table.verdict = Verdict::Is(Kind::Links);
    }
}

/// A sheet that is not understood is a fault if it must be a table, and in doubt if it speaks of
/// the network.
fn tell_unknown(table: &Found, sites: &Names, draft: &mut Draft) {
    let block = &table.block;
    let is_named = [
        "links",
        "lightpaths",
        "demands",
        "circuits",
        "nodes",
        "modes",
        "settings",
    ]
    .contains(&&*block.name.trim().to_lowercase());
    let rows = || {
        [&block.header]
            .into_iter()
            .chain(&block.rows)
            .take(SEARCHED_ROWS)
    };
    let cells = || rows().flat_map(Row::texts);
    let site_count = |cell: &str| sites.sites_in(cell).unwrap_or(0);
    let pairs = rows()
        .filter(|row| row.texts().map(site_count).sum::<usize>() > 1)
        .count();
    let is_named_table =
        is_named && block.rows.len() > 1 && block.header.number <= LOWEST_HEADER_ROW;
    let has_half_a_header = names_an_end(block) && block.columns.len() > 1 && pairs > 0;
    if table.is_alone || is_named_table || has_half_a_header {
        let found = listed(block.header.texts().map(quoted), 6);
        draft.fault(
            block.header.number,
            Fault::new(
                "",
                format!("no known header was found; this row has {found}"),
                REMEDY,
            ),
        );
        draft.add_reading("not understood");
        return;
    }
    let has_channels = cells().any(is_channel_name) || block.has(Field::Channel);
    let is_titled =
        !block.title_says(&[Concept::Risk, Concept::Rule]).is_empty() || block.has(Field::Risks);
    let is_occupancy = has_channels
        && (cells().any(|cell| site_count(cell) > 0) || block.header.filled().count() > 4);
    if pairs > 1 || is_occupancy || is_titled {
        let skip = argument(&block.name, "skip");
        draft.warn(format_args!(
            "it speaks of the network, but is no table that Wavelane knows, and is passed over. \
             If it adds nothing to the other tables, pass --table {skip}; otherwise say what it \
             is with --table and --column"
        ));
        draft.add_reading("passed over: no known header");
        return;
    }
    draft.pass_over("it has no known header");
}
