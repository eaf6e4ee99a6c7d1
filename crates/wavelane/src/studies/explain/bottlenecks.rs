//! A `routing` certificate in plain words: the links and sets of links that it prices highest, and
//! what each can pass.

use std::collections::BTreeMap;

use crate::model::{ArcId, Instance, NodeId, RoutingProof};
use crate::text::{counted, listed, printable};
use crate::verify::{Allowance, Counting, Open};

const MOST_LINKS: usize = 4;
const MOST_SETS: usize = 3;
const LINKS_NAMED: usize = 7;
/// What has less than one part in so many of the highest price is not worth a mention.
const NEGLIGIBLE: f64 = 20.0;

/// One arc or a set of arcs, with its price in blocked paths, as a mean over all wavelengths.
pub(crate) struct Bottleneck {
    pub arcs: Vec<ArcId>,
    pub price: f64,
}

/// All that a certificate prices, the dearest first.
pub(crate) fn bottlenecks(instance: &Instance, proof: &RoutingProof) -> Vec<Bottleneck> {
    let arc = |position: &u32| instance.find_arc(proof.links.get(*position as usize)?);
    let unit = proof.denominator as f64 * f64::from(spectrum(proof));
    let mut prices: BTreeMap<Vec<ArcId>, f64> = BTreeMap::new();
    for tariff in &proof.tariffs {
        let links = tariff.links.iter();
        let single = links.map(|(link, price)| (std::slice::from_ref(link), price));
        let sets = tariff.sets.iter().map(|(set, toll)| (&set[..], toll));
        for (positions, &price) in single.chain(sets) {
            let mut arcs: Vec<ArcId> = positions.iter().filter_map(arc).collect();
            arcs.sort_unstable();
            *prices.entry(arcs).or_default() +=
                price as f64 * tariff.wavelengths.len() as f64 / unit;
        }
    }
    let mut all: Vec<Bottleneck> = (prices.into_iter())
        .filter(|(arcs, price)| !arcs.is_empty() && *price > 0.0)
        .map(|(arcs, price)| Bottleneck { arcs, price })
        .collect();
    all.sort_by(|a, b| b.price.total_cmp(&a.price));
    all
}

fn spectrum(proof: &RoutingProof) -> u32 {
    let tariffs = proof.tariffs.iter();
    tariffs.map(|tariff| tariff.wavelengths.len() as u32).sum()
}

/// What the capacities of a certificate count.
#[derive(Clone, Copy)]
struct Unit {
    is_slot: bool,
    factor: u64,
}

impl Unit {
    fn free(self, channels: u64) -> String {
        let noun = if self.is_slot {
            "free slot"
        } else {
            "free channel"
        };
        counted(channels * self.factor, noun)
    }

    fn passing(self, channels: u64) -> String {
        let noun = if self.is_slot { "slot" } else { "lightpath" };
        counted(channels * self.factor, noun)
    }
}

/// The reasons behind a certificate that `verify` has followed, one sentence each.
/// It counts in groups of `factor` wavelengths.
pub(super) fn reasons(instance: &Instance, factor: u32, proof: &RoutingProof) -> Vec<String> {
    let unit = Unit {
        is_slot: instance.is_flexible(),
        factor: factor.into(),
    };
    let instance = &*instance.divided(factor);
    let allowance = Allowance::new(u64::MAX, &|| false);
    let open = Open::new(instance, spectrum(proof), Counting::Blocked, &allowance);
    let mut all = bottlenecks(instance, proof);
    let dearest = all.first().map_or(0.0, |first| first.price);
    all.retain(|own| NEGLIGIBLE * own.price >= dearest);
    let (links, sets): (Vec<_>, Vec<_>) = all.iter().partition(|own| own.arcs.len() == 1);

    let mut reasons = Vec::new();
    for set in sets.iter().take(MOST_SETS) {
        reasons.push(describe_set(&open, unit, &set.arcs));
    }
    if !links.is_empty() {
        let with_channels = links.iter().map(|link| {
            let channels = unit.free(open.channels(link.arcs[0]).unwrap_or(0));
            format!("{} ({channels})", instance.arc_label(link.arcs[0]))
        });
        let verb = if links.len() == 1 {
            "link is"
        } else {
            "links are"
        };
        reasons.push(format!(
            "The tightest {verb} {}.",
            listed(with_channels, MOST_LINKS)
        ));
    }
    if proof.tariffs.len() > 1 {
        reasons.push(
            "Not every wavelength is free on every link, and a lightpath needs the same one from end \
             to end."
                .into(),
        );
    }
    if !proof.pairs.is_empty() {
        reasons.push(format!(
            "For {}, the two cheapest routes share a link, a node or a risk, so one has to give way.",
            counted(proof.pairs.len(), "protected demand")
        ));
    }
    reasons
}

fn describe_set(open: &Open, unit: Unit, arcs: &[ArcId]) -> String {
    let instance = open.instance;
    let mut fibers = vec![0; open.columns()];
    for &arc in arcs {
        for (sum, free) in fibers.iter_mut().zip(open.supply(arc).unwrap_or_default()) {
            *sum += u64::from(free);
        }
    }
    let passes = open.over_spectrum(fibers.into_iter().map(|sum| sum / 2));
    let passes = unit.passing(passes);
    let count = arcs.len();
    let ends = |arc: ArcId| instance.ends(&[instance.hop_on(arc)]);
    let is_hub = |node: &NodeId| arcs.iter().all(|&arc| ends(arc).contains(node));
    match ends(arcs[0]).into_iter().find(is_hub) {
        Some(hub) if !instance.directed => {
            let far_end = |&arc: &ArcId| {
                let far = ends(arc).into_iter().find(|&end| end != hub).unwrap_or(hub);
                printable(&instance.node(far).id).into_owned()
            };
            format!(
                "The {count} links at {} to {} can pass only {passes} between them, unconverted.",
                printable(&instance.node(hub).id),
                listed(arcs.iter().map(far_end), LINKS_NAMED)
            )
        }
        _ => format!(
            "The {count} links {} can pass only {passes} from one to another, unconverted.",
            listed(arcs.iter().map(|&arc| instance.arc_label(arc)), LINKS_NAMED)
        ),
    }
}
