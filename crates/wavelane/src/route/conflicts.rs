//! What two routes share, where they may not.

use super::Router;
use crate::model::spec::Protection;
use crate::model::{Case, Hop, LinkId, NodeId};

/// What at most one of two routes may use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unshared {
    /// By its position among the router's risks.
    Risk(usize),
    Node(NodeId),
    Link(LinkId),
}

impl<'a> Router<'a> {
    /// Something that two routes share and may not. Risks come first, since one settles many links
    /// at once.
    pub fn conflict(&self, protection: Protection, one: &[Hop], other: &[Hop]) -> Option<Unshared> {
        let Self {
            instance, risks, ..
        } = self;
        if let Some(risk) = first_shared(risks.along(one), risks.along(other)) {
            return Some(Unshared::Risk(risk));
        }
        if protection == Protection::Node
            && let Some(node) = first_shared(instance.inner_nodes(one), instance.inner_nodes(other))
        {
            return Some(Unshared::Node(node));
        }
        first_shared(
            one.iter().map(|hop| hop.link()),
            other.iter().map(|hop| hop.link()),
        )
        .map(Unshared::Link)
    }

    /// All that two routes share and may not. A link is left out where one of its nodes is named.
    pub fn conflicts(&self, protection: Protection, one: &[Hop], other: &[Hop]) -> Vec<Unshared> {
        let Self {
            instance, risks, ..
        } = self;
        let mut shared = Vec::new();
        for risk in all_shared(risks.along(one), risks.along(other)) {
            shared.push(Unshared::Risk(risk));
        }
        if protection == Protection::Node {
            let nodes = all_shared(instance.inner_nodes(one), instance.inner_nodes(other));
            if !nodes.is_empty() {
                shared.extend(nodes.into_iter().map(Unshared::Node));
                return shared;
            }
        }
        let [one, other] = [one, other].map(|route| route.iter().map(|hop| hop.link()));
        shared.extend(all_shared(one, other).into_iter().map(Unshared::Link));
        shared
    }

    /// What a certificate calls it.
    pub fn case(&self, unshared: Unshared) -> Case {
        let instance = self.instance;
        match unshared {
            Unshared::Risk(risk) => Case::Risk(self.risk_name(risk).into()),
            Unshared::Node(node) => Case::Node(instance.node(node).id.to_string()),
            Unshared::Link(link) => Case::Link(instance.link_ref(link)),
        }
    }

    pub fn links_of(&self, unshared: Unshared) -> Vec<LinkId> {
        match unshared {
            Unshared::Risk(risk) => self.risks.all[risk].links.clone(),
            Unshared::Node(node) => self.instance.links_at(node).collect(),
            Unshared::Link(link) => vec![link],
        }
    }

    pub fn risk_name(&self, risk: usize) -> &'a str {
        self.risks.all[risk].name
    }
}

/// The first of `one` that is among `other`.
fn first_shared<T: Ord>(
    mut one: impl Iterator<Item = T>,
    other: impl Iterator<Item = T>,
) -> Option<T> {
    let mut sorted: Vec<T> = other.collect();
    sorted.sort_unstable();
    one.find(|item| sorted.binary_search(item).is_ok())
}

/// Each of `one` that is among `other`, once.
fn all_shared<T: Ord>(one: impl Iterator<Item = T>, other: impl Iterator<Item = T>) -> Vec<T> {
    let mut sorted: Vec<T> = other.collect();
    sorted.sort_unstable();
    let mut shared: Vec<T> = one
        .filter(|item| sorted.binary_search(item).is_ok())
        .collect();
    shared.sort_unstable();
    shared.dedup();
    shared
}
