//! Cuts that need whole fibers: what must cross the links around a set of nodes, rounded up.

use rustc_hash::FxHashSet;

use super::Plant;
use crate::model::{FiberCut, Hop, Instance, LinkId, NodeId};

/// The most sets of nodes that are considered, and the most links in all their cuts together.
const MOST_SETS: usize = 20_000;
const MOST_LINKS: usize = 5_000_000;
/// Around larger sets, or sets with more links, the loss of one link seldom asks for more fibers.
const MOST_NODES_FOR_LOSSES: usize = 3;
const MOST_LINKS_FOR_LOSSES: usize = 50;

pub(super) struct Cut {
    pub links: Vec<usize>,
    /// The fibers that must be added to them in all.
    pub fibers: f64,
    nodes: Vec<NodeId>,
    inwards: bool,
    without: Option<LinkId>,
}

impl Cut {
    /// Its form in a certificate.
    pub fn priced(&self, instance: &Instance, price: u64) -> FiberCut {
        FiberCut {
            nodes: self.nodes.iter().map(|&node| instance.node(node).id.to_string()).collect(),
            inwards: self.inwards,
            without: self.without.map(|link| instance.link_ref(link)),
            price,
        }
    }
}

/// The cuts around connected sets of nodes, the smallest sets first.
pub(super) fn cuts(plant: &Plant, stop: &dyn Fn() -> bool) -> Vec<Cut> {
    let instance = plant.problem.instance;
    let mut sets: Vec<Vec<NodeId>> = (0..instance.nodes.len()).map(|node| vec![NodeId::new(node)]).collect();
    let (mut seen, mut cuts, mut links) = (FxHashSet::default(), Vec::new(), 0);
    for next in 0..MOST_SETS.min(100_000_000 / (plant.problem.requests.len() + 1)) {
        let Some(set) = sets.get(next).filter(|_| links < MOST_LINKS && !stop()).cloned() else { break };
        let exits = set.iter().flat_map(|&node| instance.exits(node));
        let leaving: Vec<(NodeId, Hop)> = exits.filter(|exit| set.binary_search(&exit.0).is_err()).copied().collect();
        let hops: Vec<Hop> = leaving.iter().map(|exit| exit.1).collect();
        for inwards in [false, true].into_iter().filter(|&inwards| instance.directed || !inwards) {
            for cut in cuts_around(plant, &set, &hops, inwards).into_iter().filter(|cut| cut.fibers > 0.0) {
                links += cut.links.len() + set.len();
                cuts.push(cut);
            }
        }
        for (neighbour, _) in leaving {
            if sets.len() >= MOST_SETS || 2 * set.len() >= instance.nodes.len() {
                break;
            }
            let mut larger = [&set[..], &[neighbour]].concat();
            larger.sort_unstable();
            if seen.insert(larger.clone()) {
                sets.push(larger);
            }
        }
    }
    cuts
}

fn cuts_around(plant: &Plant, set: &[NodeId], leaving: &[Hop], inwards: bool) -> Vec<Cut> {
    let instance = plant.problem.instance;
    let (mut paths, mut protected) = (0, 0);
    for request in &plant.problem.requests {
        let [starts, ends] = [request.demand.from, request.demand.to].map(|end| set.binary_search(&end).is_ok());
        if starts != ends && (!instance.directed || ends == inwards) {
            paths += i64::from(request.count) * request.demand.width() as i64;
            protected += i64::from(request.count) * (request.demand.width() as i64 - 1);
        }
    }
    let cut = |crossing: i64, without: Option<LinkId>| {
        let hops = || leaving.iter().filter(|hop| Some(hop.link()) != without);
        let spare = |&hop: &Hop| plant.spare[instance.arc(if inwards { hop.reversed() } else { hop }).index()];
        let short = (crossing - hops().map(spare).sum::<i64>()).max(0);
        let fibers = ((short + plant.wavelengths - 1) / plant.wavelengths) as f64;
        Cut { links: hops().map(|hop| hop.link().index()).collect(), fibers, nodes: set.to_vec(), inwards, without }
    };
    let mut cuts = Vec::new();
    // With any one link of the cut gone, a path of each protected copy still crosses it.
    if protected > 0 && set.len() <= MOST_NODES_FOR_LOSSES && leaving.len() <= MOST_LINKS_FOR_LOSSES {
        cuts.extend(leaving.iter().map(|gone| cut(protected, Some(gone.link()))));
    }
    cuts.push(cut(paths, None));
    cuts
}
