//! Cuts that need whole fibers: what must cross the links around a set of nodes, rounded up. These
//! are the cutset inequalities of network design (Magnanti, Mirchandani and Vachani, 1995).
//!
//! The sets are exponentially many, so they are grown one node at a time, up to a limit. Each takes
//! one look at every demand.

use rustc_hash::FxHashSet;

use super::plant::Plant;
use crate::budget::Stop;
use crate::model::{Exit, FiberCut, Hop, Instance, LinkId, NodeId};

/// The most sets of nodes that are considered, the most looks at demands for all of them, and the
/// most links in all their cuts together.
const MOST_SETS: usize = 20_000;
const MOST_LOOKS: usize = 100_000_000;
const MOST_LINKS: usize = 5_000_000;
/// Around larger sets, or sets with more links, the loss of one link seldom asks for more fibers.
const MOST_NODES_FOR_LOSSES: usize = 3;
const MOST_LINKS_FOR_LOSSES: usize = 50;

/// What a cut counts in a directed network. In an undirected one, all that crosses it counts as
/// leaving.
#[derive(Clone, Copy, PartialEq)]
enum Crossing {
    Leaving,
    Entering,
}

pub(super) struct Cut {
    pub links: Vec<LinkId>,
    /// The fibers that must be added to them in all.
    pub fibers: f64,
    nodes: Vec<NodeId>,
    crossing: Crossing,
    without: Option<LinkId>,
}

impl Cut {
    /// Its form in a certificate.
    pub fn priced(&self, instance: &Instance, price: u64) -> FiberCut {
        FiberCut {
            nodes: self
                .nodes
                .iter()
                .map(|&node| instance.node(node).id.to_string())
                .collect(),
            inwards: self.crossing == Crossing::Entering,
            without: self.without.map(|link| instance.link_ref(link)),
            price,
        }
    }
}

/// The cuts around connected sets of nodes that need any fibers, the smallest sets first.
pub(super) fn cuts(plant: &Plant, stop: Stop) -> Vec<Cut> {
    let instance = plant.problem.instance;
    let crossings: &[Crossing] = if instance.directed {
        &[Crossing::Leaving, Crossing::Entering]
    } else {
        &[Crossing::Leaving]
    };
    // Each set is sorted.
    let mut sets: Vec<Vec<NodeId>> = instance.node_ids().map(|node| vec![node]).collect();
    let mut seen = FxHashSet::default();
    let mut cuts = Vec::new();
    let mut links = 0;
    let most_sets = MOST_SETS.min(MOST_LOOKS / (plant.problem.requests.len() + 1));
    for next in 0..most_sets {
        if next == sets.len() || links >= MOST_LINKS || stop() {
            break;
        }
        let set = sets[next].clone();
        let exits = set
            .iter()
            .flat_map(|&node| instance.exits(node).iter().copied());
        let leaving: Vec<Exit> = exits
            .filter(|exit| set.binary_search(&exit.to).is_err())
            .collect();
        for &crossing in crossings {
            for cut in cuts_around(plant, &set, &leaving, crossing) {
                links += cut.links.len() + set.len();
                cuts.push(cut);
            }
        }
        // A set of more than half the nodes has the same cut as the rest.
        if 2 * set.len() >= instance.nodes.len() {
            continue;
        }
        for exit in leaving {
            let mut larger = [&set[..], &[exit.to]].concat();
            larger.sort_unstable();
            if sets.len() < MOST_SETS && seen.insert(larger.clone()) {
                sets.push(larger);
            }
        }
    }
    cuts
}

fn cuts_around(plant: &Plant, set: &[NodeId], leaving: &[Exit], crossing: Crossing) -> Vec<Cut> {
    let instance = plant.problem.instance;
    let mut channels = 0;
    let mut protected_channels = 0;
    for request in &plant.problem.requests {
        let demand = request.demand;
        let own_crossing = match [demand.from, demand.to].map(|end| set.binary_search(&end).is_ok())
        {
            [true, false] => Crossing::Leaving,
            [false, true] => Crossing::Entering,
            _ => continue,
        };
        if own_crossing == crossing || !instance.directed {
            let width = i64::from(request.width());
            channels += request.paths() as i64 * width;
            if demand.is_protected() {
                protected_channels += i64::from(request.count) * width;
            }
        }
    }
    let crossing_hop = |exit: &Exit| match crossing {
        Crossing::Leaving => exit.hop,
        Crossing::Entering => exit.hop.reversed(),
    };
    let cut_for = |channels: i64, without: Option<LinkId>| {
        let hops: Vec<Hop> = leaving
            .iter()
            .map(crossing_hop)
            .filter(|hop| Some(hop.link()) != without)
            .collect();
        let spare: i64 = instance
            .route_arcs(&hops)
            .map(|arc| plant.spare[arc.index()])
            .sum();
        Cut {
            links: hops.iter().map(|hop| hop.link()).collect(),
            fibers: plant.fibers_for(channels - spare) as f64,
            nodes: set.to_vec(),
            crossing,
            without,
        }
    };
    let mut cuts = Vec::new();
    // With any one link of the cut gone, a path of each protected copy still crosses it.
    if protected_channels > 0
        && set.len() <= MOST_NODES_FOR_LOSSES
        && leaving.len() <= MOST_LINKS_FOR_LOSSES
    {
        for gone in leaving {
            cuts.push(cut_for(protected_channels, Some(gone.hop.link())));
        }
    }
    cuts.push(cut_for(channels, None));
    cuts.retain(|cut| cut.fibers > 0.0);
    cuts
}
