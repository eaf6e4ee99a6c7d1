//! What counting shows to rule out every plan: the proof, and the reason in plain words.

use std::cmp::Reverse;

use super::{Site, stars};
use crate::model::{ArcId, Certificate, Fibers};
use crate::problem::{Problem, Supply};
use crate::text::{counted, listed, quoted};

/// The overloaded links that a reason describes in full.
const LINKS_DESCRIBED: usize = 3;

/// A proof that no plan exists, which has yet to pass `verify`.
pub(crate) struct Obstacle {
    /// `None` where the proof does not show what is to blame.
    pub reason: Option<String>,
    pub certificate: Box<Certificate>,
}

impl Obstacle {
    pub fn new(reason: String, certificate: Certificate) -> Self {
        Self {
            reason: Some(reason),
            certificate: certificate.into(),
        }
    }

    pub fn unexplained(certificate: Certificate) -> Self {
        Self {
            reason: None,
            certificate: certificate.into(),
        }
    }
}

/// Fails if a link has more lightpaths than channels. Where the spectrum may widen, only a link
/// that lists its spectra can.
pub(crate) fn check_loads(problem: &Problem, supply: &Supply) -> Result<(), Obstacle> {
    let instance = problem.instance;
    let can_widen = |arc: ArcId| {
        problem.allowed.widening && matches!(instance.arc_fibers(arc), Fibers::Whole(_))
    };
    let mut overloaded: Vec<ArcId> = instance
        .arcs()
        .filter(|&arc| !can_widen(arc) && problem.overload(arc, supply) > 0)
        .collect();
    overloaded.sort_by_cached_key(|&arc| Reverse(problem.overload(arc, supply)));
    let Some(&worst) = overloaded.first() else {
        return Ok(());
    };

    let mut parts = Vec::new();
    for &arc in overloaded.iter().take(LINKS_DESCRIBED) {
        parts.push(describe_overload(problem, supply, arc));
    }
    if overloaded.len() > LINKS_DESCRIBED {
        let others = counted(overloaded.len() - LINKS_DESCRIBED, "further link");
        parts.push(format!("{others} overloaded too"));
    }
    let reason = format!(
        "{}. Add fibers, move lightpaths, or plan with --objective blocking",
        parts.join("; ")
    );
    let site = Site::of_link(worst, problem.overload(worst, supply));
    Err(Obstacle::new(
        reason,
        stars::certificate(&[site], problem, supply),
    ))
}

fn describe_overload(problem: &Problem, supply: &Supply, arc: ArcId) -> String {
    let instance = problem.instance;
    let link = instance.arc_label(arc);
    let capacity = instance
        .arc_link(arc)
        .fibers
        .channels(supply.wavelengths() as u32);
    let load = capacity + problem.overload(arc, supply);
    let users = instance
        .lightpaths
        .iter()
        .filter(|path| instance.route_arcs(&path.route).any(|own| own == arc));
    let users = listed(users.map(|path| quoted(&path.id)), 5);
    format!(
        "link {link} is overloaded: its load is {load} lightpaths and its capacity {capacity}; it \
         carries {users}"
    )
}

/// Fails if the pinned copies and the overfull `sites` put more converters at a node than its cap
/// allows.
pub(crate) fn check_caps(
    problem: &Problem,
    supply: &Supply,
    sites: &[Site],
) -> Result<(), Obstacle> {
    let instance = problem.instance;
    let mut needed: Vec<u64> = problem
        .pinned_converters
        .iter()
        .map(|&count| count.into())
        .collect();
    for site in sites {
        if let Some(node) = site.node {
            needed[node.index()] += site.set.excess;
        }
    }
    for (node, needed) in instance.node_ids().zip(needed) {
        let Some(cap) = instance.node(node).cap else {
            continue;
        };
        if needed <= cap.into() {
            continue;
        }
        // No fiber helps where the lightpaths in service are too many by themselves.
        let remedy = if problem.pinned_converters[node.index()] > cap {
            "Raise the cap, or release fixed lightpaths that convert there"
        } else {
            "Raise the cap, or add a fiber there"
        };
        let reason = format!(
            "{} needs at least {}, and its converter cap is {cap}. {remedy}",
            instance.node_label(node),
            counted(needed, "converter")
        );
        let own: Vec<Site> = sites
            .iter()
            .filter(|site| site.node == Some(node))
            .cloned()
            .collect();
        return Err(Obstacle::new(
            reason,
            stars::certificate(&own, problem, supply),
        ));
    }
    Ok(())
}
