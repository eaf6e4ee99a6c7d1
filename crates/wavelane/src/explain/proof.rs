//! The proof of a plan's bound in plain words. A certificate is described only once `verify` has followed it.

use crate::model::{Certificate, FlowProof, Instance, LinkRef, Objective, OverfullSet, Plan, Status};
use crate::text::{counted, grouped, listed, printable, quoted};
use crate::verify::{Evidence, check_stated_bound, evident_bound};

/// What `verify` makes of a plan's bound.
pub(super) enum Standing<'a> {
    /// It is 0, or what the fixed lightpaths have by themselves, so the certificate does not matter.
    Evident,
    Proved(&'a Certificate),
    /// It could not be checked, for this reason.
    Claimed(String),
}

impl<'a> Standing<'a> {
    pub fn of(instance: &Instance, plan: &'a Plan) -> Self {
        match (check_stated_bound(instance, plan), &plan.certificate) {
            (Err(why), _) => Self::Claimed(why),
            (Ok(Evidence::Claimed), _) => Self::Claimed("it comes from a search whose proof was not kept".into()),
            (Ok(Evidence::Checked), Some(certificate)) if plan.bound > evident_bound(instance, plan.objective) => {
                Self::Proved(certificate)
            }
            (Ok(Evidence::Checked), _) => Self::Evident,
        }
    }

    pub fn sets(&self) -> &'a [OverfullSet] {
        match self {
            Self::Proved(Certificate::Stars { sets }) => sets,
            _ => &[],
        }
    }
}

pub(super) fn headline(plan: &Plan, standing: &Standing) -> String {
    let (amount, bound) = (plan.objective.amount(plan.value), plan.bound);
    match (standing, plan.status) {
        (Standing::Claimed(_), Status::Optimal) => format!("{amount}: claimed optimal, which was not checked"),
        (Standing::Claimed(_), Status::Feasible) => {
            format!("{amount}: the bound {bound} is a claim, which was not checked")
        }
        (_, Status::Optimal) => format!("{amount}: proved optimal"),
        (_, Status::Feasible) => format!("{amount}: not proved optimal; no plan has fewer than {bound}"),
    }
}

/// What kind of proof the bound has, and anything that qualifies the result.
pub(super) fn lines(instance: &Instance, plan: &Plan, standing: &Standing) -> Vec<String> {
    let counts_wavelengths = plan.objective == Objective::Wavelengths;
    let claim = if counts_wavelengths {
        let verb = if plan.bound == 2 { "is" } else { "are" };
        format!("{} {verb} too few", counted(plan.bound.saturating_sub(1), "wavelength"))
    } else {
        format!("every plan has at least {}", plan.objective.amount(plan.bound))
    };
    let mut lines = Vec::new();
    match standing {
        Standing::Evident if plan.bound == 0 => {}
        Standing::Evident if counts_wavelengths && plan.bound == 1 => {
            lines.push("Any lightpath needs one wavelength.".into())
        }
        Standing::Evident => lines.push(format!("The fixed lightpaths alone show that {claim}.")),
        Standing::Proved(certificate) => lines.push(argument(instance, certificate, &claim)),
        Standing::Claimed(why) => lines.push(format!("That {claim} is only a claim: {why}.")),
    }
    let fixed = evident_bound(instance, Objective::Converters);
    if fixed > 0 {
        lines.push(format!("Fixed and kept lightpaths have {} of their own.", counted(fixed, "converter")));
    }
    if plan.kept && instance.keeps {
        lines.push("An old plan is kept in place, and the bound holds only with it kept.".into());
    }
    if let Some(excess) = excess(instance, plan) {
        lines.push(format!("The {excess}."));
    }
    lines
}

/// Says so if a plan for the fewest wavelengths does not fit into the instance's spectrum. The words follow "the".
pub fn excess(instance: &Instance, plan: &Plan) -> Option<String> {
    let available = instance.as_read_for(plan).wavelengths;
    if plan.objective != Objective::Wavelengths || plan.value <= available.into() {
        return None;
    }
    let (needed, own) = (grouped(plan.value), counted(available, "wavelength"));
    Some(format!("plan exceeds the instance's {own}: it needs {needed} wavelengths where the network has {available}"))
}

fn argument(instance: &Instance, certificate: &Certificate, claim: &str) -> String {
    match certificate {
        Certificate::Prices(proof) => {
            format!("Prices on {} (the path-packing LP) show that {claim}.", counted(proof.subpaths.len(), "subpath"))
        }
        Certificate::Flow(proof) => flow_argument(instance, proof, claim),
        Certificate::Sat(proof) => {
            format!("A SAT solver's proof of {} shows that {claim}.", counted(proof.steps.len(), "step"))
        }
        _ => format!("Counting lightpaths on overfull links shows that {claim}."),
    }
}

fn flow_argument(instance: &Instance, proof: &FlowProof, claim: &str) -> String {
    let mut dearest: Vec<_> = proof.links.iter().filter(|link| link.1 > 0).collect();
    dearest.sort_by_key(|link| std::cmp::Reverse(link.1));
    if dearest.is_empty() {
        let named = listed(proof.unserved.iter().map(|unserved| quoted(&unserved.id)), 4);
        let demands = if named.is_empty() { "some demands".into() } else { named };
        return format!("No routes can serve {demands}, so {claim}.");
    }
    let links = listed(dearest.iter().map(|link| label(instance, &link.0)), 4);
    format!(
        "Prices on links (the flow LP) show that {claim}, however the demands are routed. The tightest links are {links}."
    )
}

fn label(instance: &Instance, link: &LinkRef) -> String {
    instance
        .find_arc(link)
        .map_or_else(|| format!("{} – {}", printable(&link.from), printable(&link.to)), |arc| instance.arc_label(arc))
}

/// Why a set is overfull, in one sentence.
pub fn reason(instance: &Instance, set: &OverfullSet) -> String {
    let arcs = set.links.iter().filter_map(|link| instance.find_arc(link));
    let fibers = counted(arcs.map(|arc| u64::from(instance.arc_link(arc).fibers.count())).sum::<u64>(), "fiber");
    let lightpaths = counted(set.lightpaths, "lightpath") + if set.lightpaths == 1 { " passes" } else { " pass" };
    let labels = || listed(set.links.iter().map(|link| label(instance, link)), 10);
    let limit = format!("whose {fibers} can pass only {} unconverted", set.capacity);
    match (&set.node, &set.links[..]) {
        (Some(node), _) if !instance.directed => {
            let far_ends = set
                .links
                .iter()
                .map(|link| printable(if link.from == *node { &link.to } else { &link.from }).into_owned());
            format!("{}: {lightpaths} among the links to {}, {limit}", printable(node), listed(far_ends, 10))
        }
        (Some(node), _) => format!("{}: {lightpaths} among the links {}, {limit}", printable(node), labels()),
        (None, [_]) => {
            format!("{}: {lightpaths} over this link, whose {fibers} can carry only {}", labels(), set.capacity)
        }
        (None, _) => format!("{lightpaths} among the links {}, {limit}", labels()),
    }
}
