//! Writes a tree of cases as a certificate.

use rustc_hash::FxHashMap;
use std::sync::Arc;

use super::UNIT;
use super::branching::Split;
use super::cliques::Clique;
use super::pricing::Prices;
use crate::model::{Certificate, Hop, Instance, Leaf, PathRef, Shared, SlotCase, SlotProof};
use crate::problem::Profiles;
use crate::route::{DiverseCase, Member, Router, Unshared};

/// A tree in preorder, with the links and the paths that it names.
pub(super) struct Writer<'a> {
    instance: &'a Instance,
    proof: SlotProof,
    links: FxHashMap<Hop, u32>,
    paths: FxHashMap<PathRef, u32>,
    cliques: FxHashMap<Arc<Clique>, u32>,
    prices: usize,
}

impl<'a> Writer<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            proof: SlotProof::default(),
            links: FxHashMap::default(),
            paths: FxHashMap::default(),
            cliques: FxHashMap::default(),
            prices: 0,
        }
    }

    /// Its cases and prices together.
    pub fn size(&self) -> usize {
        self.proof.tree.len() + self.prices
    }

    pub fn leaf(&mut self, prices: &Prices, profiles: &Profiles) {
        let mut leaf = Leaf::default();
        for &(block, price) in &prices.slots {
            let link = self.link(self.instance.hop_on(block.arc));
            leaf.slots
                .push((link, u32::from(block.wavelength) + 1, price));
        }
        for (clique, price) in &prices.cliques {
            leaf.cliques.push((self.clique(clique, profiles), *price));
        }
        leaf.slots.sort_unstable();
        leaf.cliques.sort_unstable();
        self.prices += leaf.slots.len() + leaf.cliques.len();
        self.proof.tree.push(SlotCase::Prices(leaf));
    }

    fn clique(&mut self, clique: &Arc<Clique>, profiles: &Profiles) -> u32 {
        if let Some(&position) = self.cliques.get(clique) {
            return position;
        }
        let names = clique
            .paths
            .iter()
            .map(|&path| profiles.of_paths[path].name());
        let paths = names.map(|name| self.path(name)).collect();
        let position = self.proof.cliques.len() as u32;
        self.proof
            .cliques
            .push((u32::from(clique.wavelength) + 1, paths));
        self.cliques.insert(clique.clone(), position);
        position
    }

    pub fn split(&mut self, split: &Split, profiles: &Profiles, router: &Router) {
        let name = |path: usize| profiles.of_paths[path].name();
        let case = match *split {
            Split::Wavelength(path, wavelength) => {
                SlotCase::Wavelength(self.path(name(path)), u32::from(wavelength) + 1)
            }
            Split::Exit(path, hop, _) => SlotCase::Exit(self.path(name(path)), self.link(hop)),
            Split::Apart(paths, unshared) => self.apart(paths.map(name), unshared, router),
        };
        self.proof.tree.push(case);
    }

    /// The certificate, once every case proves `value`.
    pub fn certificate(&self, value: u64) -> Certificate {
        Certificate::Slots(SlotProof {
            value,
            denominator: UNIT,
            ..self.proof.clone()
        })
    }

    fn apart(&mut self, paths: [PathRef; 2], unshared: Unshared, router: &Router) -> SlotCase {
        let [one, other] = paths.map(|path| self.path(path));
        let shared = match unshared {
            Unshared::Risk(risk) => Shared::Risk(router.risk_name(risk).into()),
            Unshared::Node(node) => Shared::Node(self.instance.node(node).id.to_string()),
            Unshared::Link(link) => Shared::Link(self.link(Hop::along(link))),
        };
        SlotCase::Apart(one, other, shared)
    }

    fn link(&mut self, hop: Hop) -> u32 {
        *self.links.entry(hop).or_insert_with(|| {
            self.proof.links.push(self.instance.hop_ref(hop));
            self.proof.links.len() as u32 - 1
        })
    }

    fn path(&mut self, name: PathRef) -> u32 {
        *self.paths.entry(name).or_insert_with_key(|name| {
            self.proof.paths.push(name.clone());
            self.proof.paths.len() as u32 - 1
        })
    }
}

/// The certificate that some member of a diverse group has no route, which costs `value`. Its leaves
/// need no prices.
pub(crate) fn of_diverse_group(
    router: &Router,
    members: &[Member],
    tree: &[DiverseCase],
    value: u64,
) -> Certificate {
    let mut writer = Writer::new(router.instance);
    for case in tree {
        match *case {
            DiverseCase::DeadEnd => writer.proof.tree.push(SlotCase::Prices(Leaf::default())),
            DiverseCase::Split(pair, unshared) => {
                let names = pair.map(|at| members[at].circuit.name_of(members[at].path));
                let case = writer.apart(names, unshared, router);
                writer.proof.tree.push(case);
            }
        }
    }
    writer.certificate(value)
}

/// The certificate that paths worth `value` have no place, whatever the others do. It needs no prices.
pub(crate) fn of_empty_leaf(instance: &Instance, value: u64) -> Certificate {
    let mut writer = Writer::new(instance);
    writer.proof.tree.push(SlotCase::Prices(Leaf::default()));
    writer.certificate(value)
}
