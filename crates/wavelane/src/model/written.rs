//! From a validated instance back to its written form.

use super::spec::{
    BackupSpec, DemandSpec, Fixed, InstanceSpec, LightpathSpec, LinkSpec, NodeSpec, Protection,
};
use super::{
    Demand, Entry, FORMAT, Fibers, Hop, Instance, Lightpath, Link, Node, NodeId, Pin, Rules,
};

impl Protection {
    /// As it is written, where no protection is left out.
    pub(crate) fn written(self) -> Option<Self> {
        (self != Self::None).then_some(self)
    }
}

impl Instance {
    /// The instance in its written form, with every node listed and every id filled in.
    pub fn to_spec(&self) -> InstanceSpec {
        InstanceSpec {
            lightpaths: self
                .written_lightpaths()
                .map(|path| self.lightpath_spec(path))
                .collect(),
            demands: self
                .written_demands()
                .map(|demand| self.demand_spec(demand))
                .collect(),
            ..self.network_spec()
        }
    }

    /// The written form of the network alone, without lightpaths and demands.
    pub fn network_spec(&self) -> InstanceSpec {
        InstanceSpec {
            format: Some(FORMAT),
            name: self.name.clone(),
            wavelengths: Some(self.wavelengths),
            directed: self.directed.then_some(true),
            grid: self.grid.clone(),
            nodes: self.nodes.iter().map(node_spec).collect(),
            links: self.links.iter().map(|link| self.link_spec(link)).collect(),
            modes: self.modes.iter().map(|mode| mode.spec.clone()).collect(),
            margin_db: self.margin_db,
            meta: self.meta.clone(),
            ..InstanceSpec::default()
        }
    }

    fn link_spec(&self, link: &Link) -> LinkSpec {
        let [from, to] = link.ends.map(|end| &*self.node(end).id);
        let mut spec = LinkSpec {
            id: link.id.as_deref().map(String::from),
            km: link.km,
            risks: link.risks.clone(),
            one_way: link.one_way,
            signal: link.signal.clone(),
            meta: link.meta.clone(),
            ..LinkSpec::new(from, to)
        };
        match &link.fibers {
            Fibers::Whole(count) => spec.fibers = Some(*count),
            Fibers::Listed(spectra) => {
                spec.spectra = Some(spectra.iter().map(ToString::to_string).collect())
            }
        }
        spec
    }

    fn lightpath_spec(&self, path: &Lightpath) -> LightpathSpec {
        let of_backup = path.rules.rate.as_ref().and_then(|rate| rate.of_backup);
        let backup = self.given_backup(path).map(|backup| BackupSpec {
            mode: (of_backup.and_then(|own| own.mode)).map(|mode| self.mode(mode).id.to_string()),
            ..self.path_spec(backup).into()
        });
        LightpathSpec {
            id: Some(path.id.to_string()),
            count: Some(path.count),
            width: written_width(path.width, &path.rules),
            protection: path.protection.written(),
            backup: backup.map(Box::new),
            meta: path.meta.clone(),
            ..self.with_rules(self.path_spec(path), &path.rules)
        }
    }

    /// A written lightpath with these rules.
    pub(crate) fn with_rules(&self, path: LightpathSpec, rules: &Rules) -> LightpathSpec {
        LightpathSpec {
            locked: rules.locked,
            gbps: rules.rate.as_ref().map(|rate| rate.gbps),
            modes: mode_names(rules),
            same_wavelength: rules.same_wavelength,
            tunable: rules.tunable.as_ref().map(ToString::to_string),
            avoid: rules.avoid.clone(),
            via: self.names_of(&rules.via),
            diverse: rules.diverse.as_deref().map(String::from),
            max_km: rules.max_km,
            max_hops: rules.max_hops,
            ..path
        }
    }

    fn names_of(&self, nodes: &[NodeId]) -> Vec<String> {
        let nodes = nodes.iter().map(|&node| self.node(node));
        nodes.map(|node| node.id.to_string()).collect()
    }

    pub(crate) fn demand_spec(&self, demand: &Demand) -> DemandSpec {
        let rules = &*demand.rules;
        DemandSpec {
            id: Some(demand.id.to_string()),
            count: Some(demand.count),
            width: written_width(demand.width, rules),
            protection: demand.protection.written(),
            max_km: demand.max_km,
            max_hops: demand.max_hops,
            gbps: rules.rate.as_ref().map(|rate| rate.gbps),
            modes: mode_names(rules),
            same_wavelength: rules.same_wavelength,
            tunable: rules.tunable.as_ref().map(ToString::to_string),
            avoid: rules.avoid.clone(),
            via: self.names_of(&rules.via),
            diverse: rules.diverse.as_deref().map(String::from),
            meta: demand.meta.clone(),
            ..DemandSpec::new(&*self.node(demand.from).id, &*self.node(demand.to).id)
        }
    }

    /// The route and the fixed channels of a lightpath.
    fn path_spec(&self, path: &Lightpath) -> LightpathSpec {
        let pin = path.fixed.as_deref();
        LightpathSpec {
            fixed: pin.map(fixed_spec),
            fixed_fibers: pin.and_then(|pin| pin.fibers.clone()),
            regenerators: pin.map_or(Vec::new(), |pin| self.names_of(&pin.regenerators)),
            ..self.route_spec(&path.route)
        }
    }

    pub(crate) fn route_spec(&self, route: &[Hop]) -> LightpathSpec {
        let nodes = self.route_nodes(route).map(|node| &*self.node(node).id);
        let links = self
            .link_names(route)
            .map(|links| links.iter().map(ToString::to_string).collect());
        LightpathSpec {
            links,
            ..LightpathSpec::new(nodes)
        }
    }
}

/// With a rate, the width follows from the mode.
fn written_width(width: u32, rules: &Rules) -> Option<u32> {
    Entry::written_width(width).filter(|_| rules.rate.is_none())
}

fn mode_names(rules: &Rules) -> Vec<String> {
    (rules.rate.as_ref()).map_or(Vec::new(), |rate| rate.names.clone())
}

fn node_spec(node: &Node) -> NodeSpec {
    NodeSpec {
        id: node.id.to_string(),
        lon: node.lon,
        lat: node.lat,
        converters: node.cap,
        meta: node.meta.clone(),
    }
}

fn fixed_spec(pin: &Pin) -> Fixed {
    match pin.only_wavelength() {
        Some(wavelength) => Fixed::Throughout(wavelength),
        None => Fixed::PerHop(pin.wavelengths.clone()),
    }
}
