//! Validates the rules of an order: each on its own, and the pinned copies against them.

use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;

use super::Flaw;
use crate::error::{Fault, InputError, Item};
use crate::model::spec::{DemandSpec, LightpathSpec};
use crate::model::{Circuit, Course, Instance, LinkId, NodeId, Pin, Rules, Spectrum, Tuned};
use crate::text::{nearest, quoted};

/// The fields that a lightpath and a demand have in common.
pub(super) struct WrittenRules<'a> {
    same_wavelength: bool,
    tunable: Option<&'a str>,
    avoid: &'a [String],
    via: &'a [String],
    diverse: Option<&'a str>,
    count: u32,
}

impl<'a> From<&'a LightpathSpec> for WrittenRules<'a> {
    fn from(spec: &'a LightpathSpec) -> Self {
        Self {
            same_wavelength: spec.same_wavelength,
            tunable: spec.tunable.as_deref(),
            avoid: &spec.avoid,
            via: &spec.via,
            diverse: spec.diverse.as_deref(),
            count: spec.count.unwrap_or(1),
        }
    }
}

impl<'a> From<&'a DemandSpec> for WrittenRules<'a> {
    fn from(spec: &'a DemandSpec) -> Self {
        Self {
            same_wavelength: spec.same_wavelength,
            tunable: spec.tunable.as_deref(),
            avoid: &spec.avoid,
            via: &spec.via,
            diverse: spec.diverse.as_deref(),
            count: spec.count.unwrap_or(1),
        }
    }
}

/// The links that each name in `avoid` stands for. It is made when the first order needs it.
#[derive(Default)]
pub(super) struct Avoidable(OnceCell<FxHashMap<String, Vec<LinkId>>>);

impl Avoidable {
    /// A name may be that of a node, a link and a risk at once, and then stands for all three.
    /// Where it is none of them, `A-B` is the links between two nodes.
    fn names(&self, instance: &Instance) -> &FxHashMap<String, Vec<LinkId>> {
        self.0.get_or_init(|| {
            let mut named: FxHashMap<String, Vec<LinkId>> = FxHashMap::default();
            let mut by_ends: FxHashMap<String, Vec<LinkId>> = FxHashMap::default();
            for node in &instance.nodes {
                named.entry(node.id.to_string()).or_default();
            }
            for (id, link) in instance.link_ids().zip(&instance.links) {
                let [from, to] = link.ends.map(|end| &*instance.node(end).id);
                let risks = link.risks.iter().map(String::as_str);
                for name in [from, to]
                    .into_iter()
                    .chain(link.id.as_deref())
                    .chain(risks)
                {
                    named.entry(name.into()).or_default().push(id);
                }
                for name in [format!("{from}-{to}"), format!("{to}-{from}")] {
                    by_ends.entry(name).or_default().push(id);
                }
            }
            by_ends.extend(named);
            by_ends
        })
    }
}

impl Instance {
    /// The rules of an item between `ends`.
    pub(super) fn rules(
        &self,
        written: &WrittenRules,
        ends: [NodeId; 2],
        avoidable: &Avoidable,
    ) -> Result<Rules, Flaw> {
        if let Some(group) = written.diverse {
            check_diverse(group, written.count)?;
        }
        let via = self.via_nodes(written.via, ends)?;
        let mut avoided = FxHashSet::default();
        for name in written.avoid {
            avoided.extend(self.links_to_avoid(name, avoidable)?);
            if let Some(node) = self.find_node(name)
                && (ends.contains(&node) || via.contains(&node))
            {
                let cause = format!("it is to avoid {}, which it must also reach", quoted(name));
                return Err(Flaw::new(cause, "Take that node out of avoid."));
            }
        }
        Ok(Rules {
            same_wavelength: written.same_wavelength,
            tunable: written
                .tunable
                .map(|text| self.tuning_range(text))
                .transpose()?,
            avoid: written.avoid.to_vec(),
            avoided,
            via,
            diverse: written.diverse.map(Into::into),
            ..Rules::default()
        })
    }

    fn tuning_range(&self, text: &str) -> Result<Spectrum, Flaw> {
        let remedy = "List its wavelengths as in \"1-16,25-40\", or leave tunable out.";
        match Spectrum::parse(text, self.wavelengths) {
            Ok(range) if range.bands().is_empty() => Err(Flaw::new("tunable is empty", remedy)),
            Ok(range) => Ok(range),
            Err(cause) => Err(Flaw::new(
                format!("tunable {} {cause}", quoted(text)),
                remedy,
            )),
        }
    }

    fn links_to_avoid<'a>(
        &self,
        name: &str,
        avoidable: &'a Avoidable,
    ) -> Result<&'a [LinkId], Flaw> {
        let names = avoidable.names(self);
        if let Some(links) = names.get(name) {
            return Ok(links);
        }
        let mut known: Vec<&str> = names.keys().map(String::as_str).collect();
        known.sort_unstable();
        let remedy = match nearest(name, known) {
            Some(near) => format!("Did you mean {}?", quoted(near)),
            None => "Correct the name, or take it out.".into(),
        };
        let cause = format!("avoid has {}, which is no node, link or risk", quoted(name));
        Err(Flaw::new(cause, remedy))
    }

    /// The list may start and end with the ends themselves.
    fn via_nodes(&self, names: &[String], [from, to]: [NodeId; 2]) -> Result<Vec<NodeId>, Flaw> {
        let mut via = Vec::new();
        if names.is_empty() {
            return Ok(via);
        }
        for name in names {
            let of_via = |flaw: Flaw| Flaw::new(format!("in via, {}", flaw.cause), flaw.remedy);
            via.push(self.known_node(name).map_err(of_via)?);
        }
        via.pop_if(|last| *last == to);
        if via.first() == Some(&from) {
            via.remove(0);
        }
        let mut seen = FxHashSet::from_iter([from, to]);
        if let Some(&twice) = via.iter().find(|&&node| !seen.insert(node)) {
            let cause = format!(
                "via would make it visit {} twice",
                quoted(&self.node(twice).id)
            );
            return Err(Flaw::new(
                cause,
                "List each node once, from its start to its end.",
            ));
        }
        Ok(via)
    }

    /// Checks that the pinned copies meet the rules on wavelengths, and that kept routes are still
    /// diverse.
    pub(in crate::model) fn check_pins_against_rules(&self) -> Result<(), InputError> {
        let mut errors = InputError::default();
        if self.limits_tuning() {
            let mut last_at_fault = None;
            for circuit in self.circuits() {
                let pins = circuit.paths().filter_map(|path| path.pin);
                let tuned: Vec<Tuned> = pins.map(Pin::tuned).collect();
                if let Err(cause) = circuit.rules.check_tuning(&tuned)
                    && last_at_fault.replace(circuit.id) != Some(circuit.id)
                {
                    errors.push(fault_of(&circuit, format!("in service, {cause}")));
                }
            }
        }
        for group in self.diverse_groups() {
            if let Some((circuit, cause)) =
                self.first_not_diverse(&group, |path| Some(&*path.pin?.route))
            {
                errors.push(fault_of(circuit, format!("in the old plan, {cause}")));
            }
        }
        errors.into_result()
    }
}

fn check_diverse(group: &str, count: u32) -> Result<(), Flaw> {
    if group.trim().is_empty() {
        return Err(Flaw::new(
            "diverse is empty",
            "Name its group, or leave diverse out.",
        ));
    }
    if count > 1 {
        let cause = format!("diverse is for a single copy, but count is {count}");
        return Err(Flaw::new(cause, "List each copy on its own."));
    }
    Ok(())
}

fn fault_of(circuit: &Circuit, cause: String) -> Fault {
    let item = match circuit.working.course {
        Course::Given(index, _) => Item::Lightpath(index),
        Course::Chosen(index, _) => Item::Demand(index),
    };
    Flaw::new(cause, "Correct the rule, or what is in service.").of(item, Some(circuit.id))
}
