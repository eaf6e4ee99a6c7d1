//! Why a demand cannot be routed at all, in plain words.

use rustc_hash::FxHashSet;

use super::Router;
use crate::model::spec::Protection;
use crate::model::{Case, Demand, Hop};
use crate::text::{counted, listed, quoted};

/// The labels that may be made to find the best words. Without them the reason is right, but less exact.
const MOST_WORK: u64 = 3_000_000;
/// The searches for a pair that may be made to find out whether the limits are to blame.
const EFFORT: u64 = 1_000;

/// The cut node, bridge, risks or limits that leave `demand` without routes. `tree` proves that it has none.
pub(crate) fn why_unroutable(router: &mut Router, demand: &Demand, tree: &[Case]) -> String {
    let instance = router.instance;
    let ends = format!("{} to {}", instance.node_label(demand.from), instance.node_label(demand.to));
    if let Some(guarded) = &demand.guards {
        let by_node = instance.lightpaths[guarded.lightpath].protection == Protection::Node;
        let shared = if by_node { "a link, an inner node or a risk" } else { "a link or a risk" };
        return format!("every route from {ends} shares {shared} with its given route, so there is no backup");
    }
    let free = Demand { max_hops: None, max_km: None, ..demand.clone() };
    let Some(fewest_hops) = router.cheapest(&free, &|_| Some(1), u64::MAX) else {
        return format!("no links lead from {ends}");
    };
    if let Some(most) = demand.max_hops.filter(|&most| fewest_hops.len() > most as usize) {
        return format!("max_hops is {most}, and the way from {ends} takes {}", counted(fewest_hops.len(), "hop"));
    }
    let mm = |hop: Hop| instance.link(hop.link()).mm();
    let shortest: u64 = router.cheapest(&free, &|hop| Some(mm(hop)), u64::MAX).into_iter().flatten().map(mm).sum();
    if let Some(most) = demand.max_km.filter(|_| Some(shortest) > demand.max_mm()) {
        return format!("max_km is {most}, and the shortest way from {ends} has {} km", shortest as f64 / 1e6);
    }
    let limits =
        [demand.max_km.map(|km| format!("max_km {km}")), demand.max_hops.map(|hops| format!("max_hops {hops}"))];
    let limits = listed(limits.into_iter().flatten(), 2);
    if tree == [Case::First] {
        return format!("no route from {ends} meets both {limits}");
    }
    if let Some(cause) = single_point_of_failure(router, &free, &fewest_hops, &ends) {
        return format!("{cause}, so there is no backup");
    }
    if limits.is_empty() {
        return no_pair(&ends, tree);
    }
    match router.serve(&free, &|_| Some(1), EFFORT, &|| false) {
        Err(super::Miss::Impossible(tree)) => no_pair(&ends, &tree),
        _ => format!("no backup from {ends} exists within {limits}"),
    }
}

/// A link, node or risk that every route has. It is one of those of `route`.
fn single_point_of_failure(router: &mut Router, demand: &Demand, route: &[Hop], ends: &str) -> Option<String> {
    let (instance, until) = (router.instance, router.work + MOST_WORK);
    let mut unavoidable = |barred: &dyn Fn(Hop) -> bool| {
        router.work < until && router.cheapest(demand, &|hop| (!barred(hop)).then_some(1), u64::MAX).is_none()
    };
    if let Some(&hop) = route.iter().find(|own| unavoidable(&|hop| hop.link() == own.link())) {
        let link = instance.arc_label(instance.arc(hop));
        return Some(format!("link {link} is a bridge: every route from {ends} uses it"));
    }
    let mut inner = route[1..].iter().map(|&hop| instance.tail(hop)).filter(|_| demand.protection == Protection::Node);
    if let Some(node) = inner.find(|&node| unavoidable(&|hop| instance.head(hop) == node)) {
        return Some(format!("{} is a cut node: every route from {ends} passes it", instance.node_label(node)));
    }
    let mut risks = route.iter().flat_map(|hop| &instance.link(hop.link()).risks);
    let risk = risks.find(|risk| unavoidable(&|hop| instance.link(hop.link()).risks.contains(risk)))?;
    Some(format!("every route from {ends} has the risk {}", quoted(risk)))
}

/// Names the risks that the proof needs, and no others.
fn no_pair(ends: &str, tree: &[Case]) -> String {
    let mut seen = FxHashSet::default();
    let mut risks = Vec::new();
    for case in tree {
        if let Case::Risk(risk) = case
            && seen.insert(risk)
        {
            risks.push(quoted(risk));
        }
    }
    if risks.is_empty() {
        return format!("no two routes from {ends} are disjoint, so there is no backup");
    }
    format!("no pair of routes from {ends} exists that shares no risk; the risks in the way are {}", listed(risks, 6))
}
