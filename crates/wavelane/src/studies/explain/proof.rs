//! The proof of a plan's bound in plain words. A certificate is described only once `verify` has
//! followed it.

use std::cmp::Reverse;

use super::bottlenecks;
use crate::model::{
    Certificate, FlowProof, Instance, LinkRef, ModesProof, Objective, OverfullSet, Plan, SlotCase,
    Status,
};
use crate::objective::definition;
use crate::text::{counted, grouped, listed, printable, quoted};
use crate::verify::{Evidence, check_stated_bound, evident_bound};

/// What `verify` makes of a plan's bound.
pub(super) enum Standing<'a> {
    /// It is 0, or what the fixed lightpaths have by themselves, so the certificate does not
    /// matter.
    Evident,
    /// By a certificate that counts in groups of so many wavelengths, which as a rule is 1.
    Proved(u32, &'a Certificate),
    /// It could not be checked, for this reason.
    Claimed(String),
}

impl<'a> Standing<'a> {
    pub fn of(instance: &Instance, plan: &'a Plan) -> Self {
        match (check_stated_bound(instance, plan), &plan.certificate) {
            (Err(why), _) => Self::Claimed(why),
            (Ok(Evidence::Claimed), _) => {
                Self::Claimed("it comes from a search whose proof was not kept".into())
            }
            (Ok(Evidence::Checked), Some(certificate))
                if plan.bound > evident_bound(instance, plan.objective) =>
            {
                let (factor, undivided) = certificate.undivided();
                Self::Proved(factor, undivided)
            }
            (Ok(Evidence::Checked), _) => Self::Evident,
        }
    }

    pub fn sets(&self) -> Vec<OverfullSet> {
        match self {
            Self::Proved(factor, Certificate::Stars { sets }) => {
                sets.iter().map(|set| set.multiplied(*factor)).collect()
            }
            _ => Vec::new(),
        }
    }
}

pub(super) fn headline(plan: &Plan, standing: &Standing) -> String {
    let amount = plan.objective.amount(plan.value);
    let bound = plan.bound;
    match (standing, plan.status) {
        (Standing::Claimed(_), Status::Optimal) => {
            format!("{amount}: claimed optimal, which was not checked")
        }
        (Standing::Claimed(_), Status::Feasible) => {
            format!("{amount}: the bound {bound} is a claim, which was not checked")
        }
        (_, Status::Optimal) => format!("{amount}: proved optimal"),
        (_, Status::Feasible) if plan.objective == Objective::Cost => {
            format!("{amount}: not proved optimal; no plan costs less than {bound}")
        }
        (_, Status::Feasible) => {
            format!("{amount}: not proved optimal; no plan has fewer than {bound}")
        }
    }
}

/// What kind of proof the bound has, and anything that qualifies the result.
pub(super) fn lines(instance: &Instance, plan: &Plan, standing: &Standing) -> Vec<String> {
    let definition = definition(plan.objective);
    let claim = definition.claim(plan.bound);
    let mut lines = Vec::new();
    match standing {
        Standing::Evident if plan.bound == 0 => {}
        Standing::Evident => lines.push(definition.evident_reason(instance, plan.bound)),
        Standing::Proved(_, certificate) => lines.push(argument(instance, certificate, &claim)),
        Standing::Claimed(why) => lines.push(format!("That {claim} is only a claim: {why}.")),
    }
    if let Standing::Proved(factor @ 2.., _) = standing {
        lines.push(format!(
            "Every width is a multiple of {factor}, so slots are of use only in such groups."
        ));
    }
    if let Standing::Proved(factor, Certificate::Routing(proof)) = *standing {
        if instance.keeps && !plan.kept {
            lines.extend(bottlenecks::reasons(
                &instance.without_kept(),
                factor,
                proof,
            ));
        } else {
            lines.extend(bottlenecks::reasons(instance, factor, proof));
        }
    }
    let fixed: u32 = instance.pinned_converters().iter().sum();
    if fixed > 0 {
        lines.push(format!(
            "Fixed and kept lightpaths have {} of their own.",
            counted(fixed, "converter")
        ));
    }
    if plan.kept && instance.keeps {
        lines.push("An old plan is kept in place, and the bound holds only with it kept.".into());
    }
    if let Some(excess) = excess(instance, plan) {
        lines.push(format!("The {excess}."));
    }
    lines
}

/// Says so if a plan for the fewest wavelengths does not fit into the instance's spectrum. The
/// words follow "the".
pub fn excess(instance: &Instance, plan: &Plan) -> Option<String> {
    let instance = instance.as_read_for(plan);
    let available = instance.wavelengths;
    let needed = super::spectrum(instance, plan);
    if needed == available {
        return None;
    }
    let needed = grouped(needed);
    let own = counted(available, "wavelength");
    Some(format!(
        "plan exceeds the instance's {own}: it needs {needed} wavelengths where the network has \
         {available}"
    ))
}

fn argument(instance: &Instance, certificate: &Certificate, claim: &str) -> String {
    match certificate {
        Certificate::Prices(proof) => {
            format!(
                "Prices on {} (the path-packing LP) show that {claim}.",
                counted(proof.subpaths.len(), "subpath")
            )
        }
        Certificate::Flow(proof) => flow_argument(instance, proof, claim),
        Certificate::Slots(proof)
            if proof.tree.len() > 1 && proof.tree.iter().all(is_about_diversity) =>
        {
            format!("Trying every way to keep the routes apart shows that {claim}.")
        }
        Certificate::Slots(proof) if proof.tree.iter().all(is_about_diversity) => {
            format!("Some lightpaths would find no room even by themselves, so {claim}.")
        }
        Certificate::Slots(proof) => {
            let is_leaf = |case: &&SlotCase| matches!(case, SlotCase::Prices(_));
            let cases = match proof.tree.iter().filter(is_leaf).count() {
                1 => String::new(),
                leaves => format!(", in {leaves} cases,"),
            };
            format!("Prices on the channels of links{cases} show that {claim}.")
        }
        Certificate::Routing(_) => format!(
            "Prices on links and on sets of links (the routing LP) show that {claim}, however the \
             demands are routed."
        ),
        Certificate::Modes(proof) => modes_argument(instance, proof, claim),
        Certificate::Narrowest { certificate } => format!(
            "This holds even if each lightpath has its narrowest mode and reaches any distance: {}",
            argument(instance, certificate.undivided().1, claim)
        ),
        Certificate::Sat(proof) => {
            format!(
                "A SAT solver's proof of {} shows that {claim}.",
                counted(proof.steps.len(), "step")
            )
        }
        _ => format!("Counting lightpaths on overfull links shows that {claim}."),
    }
}

fn is_about_diversity(case: &SlotCase) -> bool {
    match case {
        SlotCase::Apart(..) => true,
        SlotCase::Prices(leaf) => leaf.slots.is_empty() && leaf.cliques.is_empty(),
        _ => false,
    }
}

fn flow_argument(instance: &Instance, proof: &FlowProof, claim: &str) -> String {
    let mut dearest: Vec<_> = proof.links.iter().filter(|(_, price)| *price > 0).collect();
    dearest.sort_by_key(|(_, price)| Reverse(*price));
    if dearest.is_empty() {
        let named = listed(
            proof.unserved.iter().map(|unserved| quoted(&unserved.id)),
            4,
        );
        let demands = if named.is_empty() {
            "some demands".into()
        } else {
            named
        };
        return format!("No routes can serve {demands}, so {claim}.");
    }
    let links = listed(dearest.iter().map(|(link, _)| label(instance, link)), 4);
    format!(
        "Prices on links (the flow LP) show that {claim}, however the demands are routed. The \
         tightest links are {links}."
    )
}

fn modes_argument(instance: &Instance, proof: &ModesProof, claim: &str) -> String {
    let mut dearest = Vec::from_iter(&proof.links);
    dearest.sort_by_key(|(_, price)| Reverse(*price));
    let links = listed(dearest.iter().map(|(link, _)| label(instance, link)), 4);
    let nodes = listed(
        proof.nodes.iter().map(|(id, _)| printable(id).into_owned()),
        4,
    );
    if links.is_empty() && nodes.is_empty() {
        return format!(
            "Even with spectrum to spare, the best route and mode for each lightpath show that {claim}."
        );
    }
    let mut words = format!(
        "Prices on slots and regenerators show that {claim}, whatever the routes and modes."
    );
    if !links.is_empty() {
        words += &format!(" The tightest links are {links}.");
    }
    if !nodes.is_empty() {
        words += &format!(" The caps at {nodes} are in the way.");
    }
    words
}

fn label(instance: &Instance, link: &LinkRef) -> String {
    match instance.find_arc(link) {
        Some(arc) => instance.arc_label(arc),
        None => format!("{} – {}", printable(&link.from), printable(&link.to)),
    }
}

/// Why a set is overfull, in one sentence.
pub fn reason(instance: &Instance, set: &OverfullSet) -> String {
    const MOST_NAMED: usize = 10;
    let arcs = set.links.iter().filter_map(|link| instance.find_arc(link));
    let fibers: u64 = arcs
        .map(|arc| u64::from(instance.arc_link(arc).fibers.count()))
        .sum();
    let fibers = counted(fibers, "fiber");
    let verb = if set.lightpaths == 1 {
        "passes"
    } else {
        "pass"
    };
    let wide = set
        .slots
        .map_or(String::new(), |slots| format!(" of {slots} slots"));
    let lightpaths = format!("{}{wide} {verb}", counted(set.lightpaths, "lightpath"));
    let links = listed(
        set.links.iter().map(|link| label(instance, link)),
        MOST_NAMED,
    );
    let capacity = match set.slots {
        Some(_) => counted(set.capacity, "slot"),
        None => set.capacity.to_string(),
    };
    let limit = format!("whose {fibers} can pass only {capacity} unconverted");
    match &set.node {
        Some(node) if instance.directed => format!(
            "{}: {lightpaths} among the links {links}, {limit}",
            printable(node)
        ),
        Some(node) => {
            let far_end = |link: &LinkRef| {
                let end = if link.from == *node {
                    &link.to
                } else {
                    &link.from
                };
                printable(end).into_owned()
            };
            let ends = listed(set.links.iter().map(far_end), MOST_NAMED);
            format!(
                "{}: {lightpaths} among the links to {ends}, {limit}",
                printable(node)
            )
        }
        None if set.links.len() == 1 => format!(
            "{links}: {lightpaths} over this link, whose {fibers} can carry only {capacity}"
        ),
        None => format!("{lightpaths} among the links {links}, {limit}"),
    }
}

/// What follows from an overfull set of the plan's certificate, in one sentence.
#[doc(hidden)]
pub fn consequence(plan: &Plan, set: &OverfullSet) -> String {
    definition(plan.objective).consequence(set.excess, plan.bound)
}
