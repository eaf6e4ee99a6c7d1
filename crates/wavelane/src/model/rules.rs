//! The rules that a circuit's order carries. They hold under every objective.

use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

use super::network::millimetres;
use super::{Band, Circuit, Course, Hop, Instance, LinkId, ModeId, NodeId, Rate, Spectrum};
use crate::text::quoted;

/// The rules of a lightpath or demand. A backup has those of its working path.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Rules {
    /// Its pinned paths stay, even under retuning.
    pub locked: bool,
    /// Both paths of a copy take one wavelength, and neither converts.
    pub same_wavelength: bool,
    pub tunable: Option<Spectrum>,
    /// The names as they were written, and the links that they stand for.
    pub avoid: Vec<String>,
    pub avoided: FxHashSet<LinkId>,
    /// The inner nodes that a chosen working path passes, in order.
    pub via: Vec<NodeId>,
    pub diverse: Option<Arc<str>>,
    /// The limits on the routes that are chosen for a lightpath. A demand has its own.
    pub max_km: Option<f64>,
    pub max_hops: Option<u32>,
    /// What it carries, if it is ordered in Gb/s.
    pub rate: Option<Rate>,
}

/// How the transmitter of a carried path is set.
pub(crate) struct Tuned<'a> {
    pub wavelengths: &'a [u32],
    pub width: u32,
    pub mode: Option<ModeId>,
}

/// Rules that copies share. Most items have none, and then it takes no memory of its own.
#[derive(Clone, Debug, Default)]
pub(crate) struct SharedRules(Option<Arc<Rules>>);

impl SharedRules {
    pub fn new(rules: Rules) -> Self {
        Self((rules != Rules::default()).then(|| Arc::new(rules)))
    }

    pub fn are_set(&self) -> bool {
        self.0.is_some()
    }
}

impl std::ops::Deref for SharedRules {
    type Target = Rules;

    fn deref(&self) -> &Rules {
        static NONE: Rules = Rules {
            locked: false,
            same_wavelength: false,
            tunable: None,
            avoid: Vec::new(),
            avoided: FxHashSet::with_hasher(rustc_hash::FxBuildHasher),
            via: Vec::new(),
            diverse: None,
            max_km: None,
            max_hops: None,
            rate: None,
        };
        self.0.as_deref().unwrap_or(&NONE)
    }
}

impl Rules {
    /// Whether its transceivers can tune to all of a block.
    pub fn tunes_to(&self, block: Band) -> bool {
        self.tunable
            .as_ref()
            .is_none_or(|range| range.covers(block))
    }

    /// Whether they limit the wavelengths of a path.
    pub fn limit_tuning(&self) -> bool {
        self.same_wavelength || self.tunable.is_some()
    }

    /// Checks the wavelengths of the carried paths of one copy.
    pub fn check_tuning(&self, paths: &[Tuned]) -> Result<(), String> {
        let mut wavelengths = paths.iter().flat_map(|path| path.wavelengths).copied();
        let mut blocks = paths.iter().flat_map(|path| {
            let block = |&first: &u32| Band::of_block(first, path.width);
            path.wavelengths.iter().map(block)
        });
        if let Some(range) = &self.tunable
            && let Some(outside) = blocks.find(|&block| !range.covers(block))
        {
            return Err(format!(
                "it takes {}, and is tunable only to {range}",
                outside.label()
            ));
        }
        if self.same_wavelength
            && let Some(first) = wavelengths.next()
            && let Some(other) = wavelengths.find(|&own| own != first)
        {
            return Err(format!(
                "it has same_wavelength, but takes the wavelengths {first} and {other}"
            ));
        }
        if self.same_wavelength && paths.iter().any(|path| path.mode != paths[0].mode) {
            return Err("it has same_wavelength, so one transmitter, but takes two modes".into());
        }
        Ok(())
    }
}

impl Instance {
    pub(super) fn all_rules(&self) -> impl Iterator<Item = &SharedRules> {
        let routed = self.lightpaths.iter().map(|path| &path.rules);
        let all = routed.chain(self.demands.iter().map(|demand| &demand.rules));
        all.filter(|rules| rules.are_set())
    }

    /// Whether some path may not take every wavelength that is free on its route.
    pub(crate) fn limits_tuning(&self) -> bool {
        self.all_rules().any(|rules| rules.limit_tuning())
    }

    /// Whether the route of some demand depends on those of a diverse group.
    pub(crate) fn has_diverse_demands(&self) -> bool {
        self.written_demands()
            .any(|demand| demand.rules.diverse.is_some())
    }

    /// The circuits of each diverse group, in the order of their first members.
    pub(crate) fn diverse_groups(&self) -> Vec<Vec<Circuit<'_>>> {
        let mut groups: Vec<Vec<Circuit>> = Vec::new();
        if self.all_rules().all(|rules| rules.diverse.is_none()) {
            return groups;
        }
        let mut named = FxHashMap::default();
        for circuit in self.circuits() {
            if let Some(name) = &circuit.rules.diverse {
                let group = *named.entry(name).or_insert(groups.len());
                if group == groups.len() {
                    groups.push(Vec::new());
                }
                groups[group].push(circuit);
            }
        }
        groups
    }

    /// Tells each demand of a diverse group which links the pinned members leave it no right to.
    pub(crate) fn set_off_limits(&mut self) {
        let mut found = Vec::new();
        for group in self.diverse_groups() {
            let pins = group.iter().filter_map(|circuit| circuit.working.pin);
            let hops: Vec<Hop> = pins.flat_map(|pin| &pin.route).copied().collect();
            let risks: FxHashSet<&String> = self.route_risks(&hops).collect();
            let mut links: FxHashSet<LinkId> = hops.iter().map(|hop| hop.link()).collect();
            if !risks.is_empty() {
                let is_at_risk = |&link: &LinkId| {
                    self.link(link)
                        .risks
                        .iter()
                        .any(|risk| risks.contains(risk))
                };
                links.extend(self.link_ids().filter(is_at_risk));
            }
            let links = (!links.is_empty()).then(|| Arc::new(links));
            for circuit in group {
                if let Course::Chosen(demand, _) = circuit.working.course {
                    found.push((demand, links.clone()));
                }
            }
        }
        for (demand, links) in found {
            self.demands[demand].off_limits = links;
        }
    }

    /// Checks that a route keeps off what is to be avoided.
    pub(crate) fn check_avoids(&self, rules: &Rules, route: &[Hop]) -> Result<(), String> {
        match route.iter().find(|hop| rules.avoided.contains(&hop.link())) {
            Some(hop) => Err(format!(
                "it takes link {}, which avoid rules out",
                self.link_label(hop.link())
            )),
            None => Ok(()),
        }
    }

    /// Checks that a route passes the nodes of `via`, in their order as seen from `start`.
    pub(crate) fn check_via(
        &self,
        via: &[NodeId],
        start: NodeId,
        route: &[Hop],
    ) -> Result<(), String> {
        if via.is_empty() {
            return Ok(());
        }
        let mut passed: Vec<NodeId> = self.inner_nodes(route).collect();
        if self.tail(route[0]) != start {
            passed.reverse();
        }
        let mut ahead = passed.iter();
        match via.iter().find(|&node| !ahead.any(|own| own == node)) {
            Some(&missed) if passed.contains(&missed) => Err(format!(
                "it passes {} out of the order of via",
                self.node_label(missed)
            )),
            Some(&missed) => Err(format!(
                "it does not pass {}, which via asks for",
                self.node_label(missed)
            )),
            None => Ok(()),
        }
    }

    /// Checks the hops and the length of a route.
    pub(crate) fn check_limits(
        &self,
        max_hops: Option<u32>,
        max_km: Option<f64>,
        route: &[Hop],
    ) -> Result<(), String> {
        if let Some(most) = max_hops
            && route.len() > most as usize
        {
            return Err(format!(
                "it has {} hops, and max_hops is {most}",
                route.len()
            ));
        }
        if let Some(most) = max_km
            && self.route_mm(route) > millimetres(most)
        {
            let km = self.route_mm(route) as f64 / super::MM_PER_KM;
            return Err(format!("it is {km} km long, and max_km is {most}"));
        }
        Ok(())
    }

    /// One sentence for each given route that breaks a rule which is enforced only on chosen ones.
    pub(super) fn routes_against_rules(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for path in self
            .written_lightpaths()
            .filter(|path| path.rules.are_set())
        {
            let rules = &*path.rules;
            let start = self.tail(path.route[0]);
            let checked = self
                .check_avoids(rules, &path.route)
                .and_then(|()| self.check_via(&rules.via, start, &path.route))
                .and_then(|()| self.check_limits(rules.max_hops, rules.max_km, &path.route));
            if let Err(broken) = checked {
                warnings.push(format!(
                    "lightpath {}: {broken}, but its route is given, and is taken as it is. To \
                     have one found, leave it out",
                    quoted(&path.id)
                ));
            }
        }
        for group in self.diverse_groups() {
            let given: Vec<(&Circuit, &[Hop])> = group
                .iter()
                .filter_map(|circuit| Some((circuit, circuit.working.given_route()?)))
                .collect();
            for (at, &(circuit, route)) in given.iter().enumerate() {
                let mut earlier = given[..at].iter();
                let shared = earlier
                    .find_map(|&(other, its)| self.check_diverse(route, other.id, its).err());
                if let Some(shared) = shared {
                    warnings.push(format!(
                        "lightpath {}: {shared}, but both routes are given, and are taken as they \
                         are. To have one found, leave it out",
                        quoted(circuit.id)
                    ));
                }
            }
        }
        warnings
    }
}
