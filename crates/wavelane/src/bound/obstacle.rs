//! What counting shows to rule out every plan: the proof, and the reason in plain words.

use std::cmp::Reverse;

use super::{Site, stars};
use crate::model::{ArcId, Certificate, Fibers};
use crate::problem::{Group, Problem, Supply};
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

    /// An obstacle to an instance in groups of `factor` wavelengths, as one to the instance itself.
    pub fn multiplied(self, factor: u32) -> Self {
        if factor == 1 {
            return self;
        }
        Self {
            reason: self.reason.map(|reason| in_groups(factor, &reason)),
            certificate: self.certificate.multiplied(factor).into(),
        }
    }

    pub fn unexplained(certificate: Certificate) -> Self {
        Self {
            reason: None,
            certificate: certificate.into(),
        }
    }
}

/// A reason whose figures count groups of `factor` wavelengths.
pub(crate) fn in_groups(factor: u32, reason: &str) -> String {
    format!("with every {factor} slots counted as one, {reason}")
}

/// Fails if a link has more load than channels. Where the spectrum may widen, only a link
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
    let uses_it = |group: &Group| instance.route_arcs(group.route).any(|arc| arc == worst);
    let site = Site::of_link(worst, problem.free_groups().filter(uses_it), supply);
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
    let unit = if problem.is_flexible {
        "slots"
    } else {
        "lightpaths"
    };
    format!(
        "link {link} is overloaded: its load is {load} {unit} and its capacity {capacity}; it \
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
            needed[node.index()] += site.excess;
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
