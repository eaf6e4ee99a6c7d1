//! GNPy networks as nodes and links. A link is a chain of fibers and amplifiers from one ROADM to
//! the next, paired with one back.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use wavelane::spec::{LinkSpec, NodeSpec};
use wavelane::text::{counted, listed, quoted};

use super::band::Bands;
use super::equipment::{DEFAULT_AMPLIFIERS, Equipment, Restrictions, SpanRule};
use super::landmark::Landmark;
use super::to_meta;
use crate::draft::{Draft, NO_ROW};

/// Fiber pairs whose lengths differ by less than a metre are one link.
const SAME_KM: f64 = 1e-3;

#[derive(Default)]
pub(super) struct Network {
    pub file: String,
    pub roadms: Vec<Roadm>,
    pub chains: Vec<Chain>,
    /// The cities of a workbook that are no nodes.
    pub amplifier_sites: Vec<String>,
}

#[derive(Default)]
pub(super) struct Roadm {
    pub name: String,
    pub uid: String,
    pub transceivers: Vec<String>,
    pub lon: Option<f64>,
    pub lat: Option<f64>,
    pub variety: Option<String>,
    /// Its own, in place of those of its type.
    pub restrictions: Option<Restrictions>,
    pub design_bands: Bands,
}

/// One way from a ROADM to the next.
pub(super) struct Chain {
    pub ends: [usize; 2],
    pub elements: Vec<Element>,
}

pub(super) struct Element {
    pub uid: String,
    pub part: Part,
}

pub(super) enum Part {
    Fiber {
        km: f64,
    },
    /// One variety for each of its bands. With none, GNPy chooses, among `allowed` if that names
    /// any.
    Amplifier {
        varieties: Vec<String>,
        allowed: Vec<String>,
    },
    Passive,
}

/// One fiber of a link, in one direction.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Line {
    pub link: usize,
    pub fiber: usize,
    pub backwards: bool,
}

/// What is known of the links beyond what they say in the instance.
#[derive(Default)]
pub(super) struct Lines {
    /// For a link's position, what each of its fibers passes in both directions.
    pub bands: FxHashMap<usize, Vec<Bands>>,
    /// The line of each element. An amplifier site lies on two.
    pub of_element: FxHashMap<String, Vec<Line>>,
    pub amplifier_sites: FxHashSet<String>,
}

impl Element {
    fn km(&self) -> Option<f64> {
        match self.part {
            Part::Fiber { km } => Some(km),
            _ => None,
        }
    }
}

impl Chain {
    fn km(&self) -> f64 {
        let km = self
            .elements
            .iter()
            .filter_map(Element::km)
            .fold(0.0, |sum, km| sum + km);
        (km * 1e6).round() / 1e6
    }

    fn pair(&self) -> [usize; 2] {
        [
            self.ends[0].min(self.ends[1]),
            self.ends[0].max(self.ends[1]),
        ]
    }
}

/// The two directions of a fiber pair. One may be missing.
struct Pair<'a> {
    forward: Option<&'a Chain>,
    backward: Option<&'a Chain>,
}

impl<'a> Pair<'a> {
    fn chains(&self) -> impl Iterator<Item = &'a Chain> {
        self.forward.into_iter().chain(self.backward)
    }

    fn km(&self) -> f64 {
        self.chains().map(Chain::km).fold(0.0, f64::max)
    }
}

impl Network {
    pub fn add(&self, equipment: &Equipment, lines: &mut Lines, draft: &mut Draft) {
        for roadm in &self.roadms {
            let mut node = NodeSpec::new(&roadm.name);
            if roadm.lon.is_some() && roadm.lat.is_some() {
                node.lon = roadm.lon;
                node.lat = roadm.lat;
            }
            let mut own = json!({"roadm": roadm.uid, "transceiver": roadm.transceivers.first()});
            if roadm.transceivers.len() > 1 {
                own["more_transceivers"] = json!(roadm.transceivers[1..]);
            }
            node.meta = to_meta(own);
            draft.node(NO_ROW, node);
        }
        lines
            .amplifier_sites
            .extend(self.amplifier_sites.iter().cloned());

        let (loops, mut chains): (Vec<&Chain>, Vec<&Chain>) = self
            .chains
            .iter()
            .partition(|chain| chain.ends[0] == chain.ends[1]);
        chains.sort_by(|a, b| a.pair().cmp(&b.pair()).then(a.km().total_cmp(&b.km())));
        let mut one_way = Vec::new();
        for bundle in chains.chunk_by(|a, b| a.pair() == b.pair()) {
            let [from, to] = bundle[0].pair().map(|end| &self.roadms[end].name);
            let pairs = paired_by_length(bundle);
            if pairs.iter().any(|pair| pair.chains().count() == 1) {
                one_way.push(format!("{} and {}", quoted(from), quoted(to)));
            }
            let links: Vec<&[Pair]> = pairs
                .chunk_by(|a, b| (a.km() - b.km()).abs() < SAME_KM)
                .collect();
            for (serial, fibers) in (1..).zip(&links) {
                let mut link = LinkSpec::new(from, to);
                link.id = (links.len() > 1).then(|| format!("{from}-{to}#{serial}"));
                self.add_link(link, fibers, equipment, lines, draft);
            }
        }

        if !loops.is_empty() {
            draft.note(format_args!(
                "{} from a ROADM to itself dropped",
                counted(loops.len(), "line")
            ));
        }
        if !one_way.is_empty() {
            draft.warn(format_args!(
                "a line between {} has no way back. It is taken for a fiber pair, but GNPy needs \
                 both directions: add the other",
                listed(one_way, 3)
            ));
        }
        self.tell_of_unknown_amplifiers(equipment, draft);
        draft.note(
            "ROADMs are the nodes; of the physical parameters, only lengths and the amplifiers' \
             bands are used",
        );
    }

    fn add_link(
        &self,
        mut link: LinkSpec,
        pairs: &[Pair],
        equipment: &Equipment,
        lines: &mut Lines,
        draft: &mut Draft,
    ) {
        let position = draft.spec.links.len();
        let (mut forward, mut backward, mut bands) = (Vec::new(), Vec::new(), Vec::new());
        for (fiber, pair) in pairs.iter().enumerate() {
            forward.push(
                pair.forward
                    .map(|chain| self.landmark(chain, equipment.span_rule)),
            );
            backward.push(
                pair.backward
                    .map(|chain| self.landmark(chain, equipment.span_rule)),
            );
            bands.extend(Bands::common_to(
                pair.chains().map(|chain| self.bands(chain, equipment)),
            ));
            for chain in pair.chains() {
                let line = Line {
                    link: position,
                    fiber,
                    backwards: chain.ends != chain.pair(),
                };
                for element in &chain.elements {
                    lines
                        .of_element
                        .entry(element.uid.clone())
                        .or_default()
                        .push(line);
                }
            }
        }
        lines.bands.insert(position, bands);
        link.fibers = Some(pairs.len() as u32);
        link.km = Some(pairs[0].km());
        link.meta = to_meta(json!({"forward": forward, "backward": backward}));
        draft.link(NO_ROW, link);
    }

    /// The [`Landmark`] of a chain, as JSON. A chain without a fiber is named by its first element.
    fn landmark(&self, chain: &Chain, rule: SpanRule) -> Value {
        for element in &chain.elements {
            if let Some(km) = element.km() {
                return Landmark::new(&element.uid, km, rule).to_json();
            }
        }
        let uid = match chain.elements.first() {
            Some(element) => element.uid.clone(),
            None => self.roadms[chain.ends[1]].uid.clone(),
        };
        Landmark {
            uid,
            km: 0.0,
            first_span: None,
        }
        .to_json()
    }

    /// What a chain passes once GNPy has added the amplifiers that it lacks.
    fn bands(&self, chain: &Chain, equipment: &Equipment) -> Bands {
        if !equipment.has_amplifiers() {
            return Bands::usual();
        }
        let mut amplifiers = Vec::new();
        for element in &chain.elements {
            if let Part::Amplifier { varieties, .. } = &element.part
                && !varieties.is_empty()
            {
                let bands_of =
                    |name: &String| equipment.bands(name).unwrap_or_else(Bands::usual).list;
                amplifiers.push(Bands::new(varieties.iter().flat_map(bands_of).collect()));
            }
        }
        let own_design = &self.roadms[chain.ends[0]].design_bands;
        let mut design = if own_design.list.is_empty() {
            &equipment.design_bands
        } else {
            own_design
        }
        .clone();
        if let Some(given) = Bands::common_to(amplifiers.iter().cloned()) {
            let both = given.common(&design);
            design = if both.list.len() == given.list.len() {
                both
            } else {
                given
            };
        }
        if design.list.is_empty() {
            design = Bands::usual();
        }
        for allowed in self.open_choices(chain, equipment) {
            amplifiers.push(
                equipment
                    .bands_of_choice(&allowed, &design)
                    .unwrap_or_else(|| design.clone()),
            );
        }
        Bands::common_to(amplifiers).unwrap_or(design)
    }

    /// For each amplifier that GNPy has to choose, the types that it is limited to.
    fn open_choices(&self, chain: &Chain, equipment: &Equipment) -> BTreeSet<Vec<String>> {
        let [start, end] = chain.ends.map(|end| {
            let roadm = &self.roadms[end];
            roadm
                .restrictions
                .clone()
                .unwrap_or_else(|| equipment.restrictions(roadm.variety.as_deref()))
        });
        let mut choices = BTreeSet::new();
        for (at, element) in chain.elements.iter().enumerate() {
            let next = chain.elements.get(at + 1);
            match &element.part {
                Part::Amplifier { varieties, allowed } if varieties.is_empty() => {
                    let limit = if !allowed.is_empty() {
                        allowed.clone()
                    } else if at == 0 && !start.boosters.is_empty() {
                        start.boosters.clone()
                    } else if next.is_none() {
                        end.preamps.clone()
                    } else {
                        Vec::new()
                    };
                    choices.insert(limit);
                }
                Part::Fiber { km } => {
                    if at == 0 {
                        choices.insert(start.boosters.clone());
                    }
                    if next.is_none() {
                        choices.insert(end.preamps.clone());
                    }
                    if equipment.span_rule.splits(*km)
                        || next.is_some_and(|next| next.km().is_some())
                    {
                        choices.insert(Vec::new());
                    }
                }
                _ => {}
            }
        }
        choices
    }

    fn tell_of_unknown_amplifiers(&self, equipment: &Equipment, draft: &mut Draft) {
        let mut unknown = BTreeSet::new();
        for element in self.chains.iter().flat_map(|chain| &chain.elements) {
            if let Part::Amplifier { varieties, .. } = &element.part {
                unknown.extend(
                    varieties
                        .iter()
                        .filter(|name| equipment.bands(name).is_none()),
                );
            }
        }
        if !equipment.has_amplifiers() {
            unknown.retain(|name| !DEFAULT_AMPLIFIERS.contains(&name.as_str()));
        }
        if unknown.is_empty() {
            return;
        }
        let names = listed(unknown.into_iter().map(|name| quoted(name)), 3);
        let reading = format!("amplifiers of type {names} are taken to pass GNPy's default band");
        if equipment.has_amplifiers() {
            draft.warn(format_args!(
                "{reading}. Add them to the equipment, or give their configuration files too"
            ));
        } else if draft.spectrum().wavelengths.is_none() {
            draft.warn(format_args!(
                "{reading}. Give the equipment file too, or pass --grid"
            ));
        } else {
            draft.note(reading);
        }
    }
}

/// Pairs the chains of both directions between two ROADMs, which come sorted by length.
fn paired_by_length<'a>(bundle: &[&'a Chain]) -> Vec<Pair<'a>> {
    let (forward, backward): (Vec<&Chain>, Vec<&Chain>) =
        bundle.iter().partition(|chain| chain.ends == chain.pair());
    let pair = |at: usize| Pair {
        forward: forward.get(at).copied(),
        backward: backward.get(at).copied(),
    };
    (0..forward.len().max(backward.len())).map(pair).collect()
}
