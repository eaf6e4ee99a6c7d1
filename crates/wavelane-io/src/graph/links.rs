//! From edges to links: parallel edges become fibers, and an edge with its reverse becomes one
//! fiber pair.

use wavelane::Fault;
use wavelane::spec::LinkSpec;
use wavelane::text::{counted, quoted};

use super::lengths::distance;
use super::lines::{self, Line};
use super::{EdgeKind, Graph, bundles};
use crate::direction::OneWay;
use crate::draft::{ChannelCount, Draft, NO_ROW};
use crate::table::header_key;

/// The options that settle what a directed edge without a reverse is.
const AS_PAIRS: &str = "--column directed=meta";
const AS_ONE_WAY: &str = "--column directed=one_way";

/// What became of a graph's lines, for the notes.
#[derive(Default)]
struct Outcome {
    /// For each new link, the number of channels that it offers.
    channels: Vec<Option<u32>>,
    bundles_with_parallel_links: usize,
    lengths_from_coordinates: usize,
    /// The ends of the single fibers that were read as pairs.
    unpaired: Vec<String>,
}

/// Adds the links of a graph to the draft. `names` are those of its vertices.
pub(super) fn add(graph: &mut Graph, names: &[String], draft: &mut Draft) -> Result<(), Fault> {
    let is_directed = graph
        .edges
        .iter()
        .any(|edge| edge.kind == EdgeKind::Directed);
    let mut lines = lines::read(graph, draft)?;
    drop_useless(&mut lines, draft);
    if is_directed {
        draft.headers.push("directed".into());
    }
    let told = draft.options.field_for("directed");
    let is_told = told.is_some();
    let keeps_one_way = match told {
        Some(field) => header_key(field) == "oneway",
        None => !graph.has_no_one_way_edges,
    };

    let first_link = draft.spec.links.len();
    let mut outcome = Outcome::default();
    for mut bundle in bundles::gather(lines) {
        bundles::pair_directions(&mut bundle, names, draft);
        if !keeps_one_way {
            outcome.read_singles_as_pairs(&mut bundle, names);
        }
        let great_circle_km = distance(graph, bundle[0].ends);
        for link in outcome.links_of(&bundle, great_circle_km, names) {
            draft.link(NO_ROW, link);
        }
    }
    outcome.tell(graph, first_link, draft);

    let links = &draft.spec.links[first_link..];
    let unpaired = outcome.unpaired.len();
    if let Some(at) = links.iter().position(|link| link.one_way) {
        draft.one_way.get_or_insert(OneWay {
            link: first_link + at,
            as_pairs: AS_PAIRS.into(),
            as_one_way: AS_ONE_WAY.into(),
            is_directed: true,
            is_confirmed: is_told,
        });
    } else if !is_told && unpaired > 0 && 2 * unpaired < links.len() {
        draft.warn(format_args!(
            "most edges are listed both ways, but not that between {}, which is read as a fiber \
             pair all the same. Pass {AS_PAIRS} or {AS_ONE_WAY}",
            outcome.unpaired[0]
        ));
    } else if is_directed && unpaired < links.len() {
        draft.note(
            "edges listed in both directions are one fiber pair, and the network is read as \
             undirected",
        );
    }
    limit_channels(first_link, &outcome.channels, draft);
    Ok(())
}

fn drop_useless(lines: &mut Vec<Line>, draft: &mut Draft) {
    let all = lines.len();
    lines.retain(|line| line.ends[0] != line.ends[1]);
    let without_loops = lines.len();
    tell(all - without_loops, "self-loop", "dropped", draft);
    lines.retain(|line| line.pairs > 0 || line.has_single_fibers());
    tell(
        without_loops - lines.len(),
        "edge",
        "without fibers dropped",
        draft,
    );
}

impl Outcome {
    fn read_singles_as_pairs(&mut self, bundle: &mut [Line], names: &[String]) {
        for line in bundle.iter_mut().filter(|line| line.has_single_fibers()) {
            let [from, to] = line.ends.map(|end| quoted(&names[end]));
            self.unpaired.push(format!("{from} and {to}"));
            line.pairs = line.pairs.saturating_add(line.forward.max(line.backward));
            line.forward = 0;
            line.backward = 0;
        }
    }

    /// The links of one bundle. If there are several, each gets an id.
    fn links_of(
        &mut self,
        bundle: &[Line],
        great_circle_km: Option<f64>,
        names: &[String],
    ) -> Vec<LinkSpec> {
        let mut links = Vec::new();
        for line in bundle {
            for mut link in by_direction(line, names) {
                link.km = line.km.or(great_circle_km);
                link.risks.clone_from(&line.risks);
                if line.km.is_none() && link.km.is_some() {
                    self.lengths_from_coordinates += 1;
                }
                self.channels.push(line.channels);
                links.push(link);
            }
        }
        if links.len() > 1 {
            self.bundles_with_parallel_links += 1;
            for (serial, link) in (1..).zip(&mut links) {
                link.id = Some(format!("{}-{}#{serial}", link.from, link.to));
            }
        }
        links
    }

    fn tell(&self, graph: &Graph, first_link: usize, draft: &mut Draft) {
        let links = &draft.spec.links[first_link..];
        let merged = links.iter().filter(|link| link.fibers > Some(1)).count();
        let unknown = links.iter().filter(|link| link.km.is_none()).count();
        let fate = "with several fibers, from parallel edges or a fibers attribute; every other \
                    link has one";
        tell(merged, "link", fate, draft);
        let fate = "of nodes with parallel links, because their lengths or other attributes differ";
        tell(self.bundles_with_parallel_links, "pair", fate, draft);
        let fate = "worked out from coordinates, as great circles; real fiber is longer";
        tell(self.lengths_from_coordinates, "length", fate, draft);
        let fate = if graph.schematic {
            "unknown, because the coordinates are those of a drawing"
        } else {
            "unknown"
        };
        tell(unknown, "length", fate, draft);
    }
}

/// A link for the pairs of a line, and a one-way link for its single fibers in each direction.
fn by_direction(line: &Line, names: &[String]) -> Vec<LinkSpec> {
    let [from, to] = line.ends.map(|end| &names[end]);
    let pairs = |from: &String, to: &String, fibers: u32| {
        let mut link = LinkSpec::new(from, to);
        link.fibers = Some(fibers);
        link
    };
    let singles = |from: &String, to: &String, fibers: u32| {
        let mut link = pairs(from, to, fibers);
        link.one_way = true;
        link
    };
    let mut links = vec![
        pairs(from, to, line.pairs),
        singles(from, to, line.forward),
        singles(to, from, line.backward),
    ];
    links.retain(|link| link.fibers != Some(0));
    links
}

fn tell(count: usize, noun: &str, fate: &str, draft: &mut Draft) {
    if count > 0 {
        draft.note(format_args!("{} {fate}", counted(count, noun)));
    }
}

/// If all links offer the same number of channels, that is the spectrum. Otherwise each keeps its
/// own.
fn limit_channels(first_link: usize, channels: &[Option<u32>], draft: &mut Draft) {
    if let Some(&Some(count)) = channels.first()
        && channels.iter().all(|&other| other == Some(count))
        && draft.spec.wavelengths.is_none()
    {
        draft.spec.wavelengths = Some(count);
        if draft.spectrum().wavelengths == Some(count) {
            draft.note(format_args!(
                "the spectrum is taken to be the {count} channels that each link offers"
            ));
        } else {
            draft.note(format_args!(
                "each link offers {count} channels, but the options override that"
            ));
        }
        return;
    }
    for (at, count) in channels.iter().enumerate() {
        if let Some(channels) = *count {
            draft.channel_counts.push(ChannelCount {
                link: first_link + at,
                channels,
            });
        }
    }
}
