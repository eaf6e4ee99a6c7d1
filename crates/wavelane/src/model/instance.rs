//! A validated instance, and what users may ask of it.

use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

use super::provenance::Provenance;
use super::spec::{Grid, Meta};
use super::{Demand, Exit, Lightpath, Link, LinkId, Mode, Node, NodeId};

/// A network and its traffic, known to obey every rule of the format. Make one with
/// [`Instance::new`].
#[derive(Clone, Debug, Default)]
pub struct Instance {
    pub(crate) name: Option<String>,
    pub(crate) wavelengths: u32,
    pub(crate) directed: bool,
    pub(crate) grid: Option<Grid>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) links: Vec<Link>,
    pub(crate) modes: Vec<Mode>,
    pub(crate) margin_db: Option<f64>,
    /// Those that are written, and after them their given backups.
    pub(crate) lightpaths: Vec<Lightpath>,
    /// Those that are written, and after them the backups that are sought for lightpaths.
    pub(crate) demands: Vec<Demand>,
    pub(crate) meta: Option<Meta>,
    /// Whether an old plan is held in place.
    pub(crate) keeps: bool,
    pub(super) provenance: Provenance,
    pub(super) node_named: FxHashMap<Arc<str>, NodeId>,
    pub(super) link_named: FxHashMap<Arc<str>, LinkId>,
    /// For each node, its exits, sorted.
    pub(super) exits: Vec<Vec<Exit>>,
}

impl Instance {
    /// Its title, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The size of the spectrum.
    pub fn wavelengths(&self) -> u32 {
        self.wavelengths
    }

    /// Whether each link has its fibers once per direction.
    pub fn is_directed(&self) -> bool {
        self.directed
    }

    /// The frequencies of the wavelengths, if they are given.
    pub fn grid(&self) -> Option<&Grid> {
        self.grid.as_ref()
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The number of links.
    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    /// The number of lightpaths to carry, counting each copy and each backup.
    pub fn lightpath_count(&self) -> usize {
        let routed: usize = self.lightpaths.iter().map(|path| path.count as usize).sum();
        let unrouted: usize = self.demands.iter().map(Demand::paths).sum();
        routed + unrouted
    }

    /// Whether some lightpaths are still to be routed.
    pub fn has_demands(&self) -> bool {
        !self.demands.is_empty()
    }

    /// Whether some lightpath or demand may take more than one wavelength of the spectrum.
    pub fn is_flexible(&self) -> bool {
        self.widths().any(|width| width > 1)
    }

    /// The network alone.
    pub(crate) fn without_traffic(&self) -> Self {
        Self {
            name: self.name.clone(),
            wavelengths: self.wavelengths,
            directed: self.directed,
            grid: self.grid.clone(),
            nodes: self.nodes.clone(),
            links: self.links.clone(),
            modes: self.modes.clone(),
            margin_db: self.margin_db,
            node_named: self.node_named.clone(),
            link_named: self.link_named.clone(),
            exits: self.exits.clone(),
            ..Self::default()
        }
    }

    /// The number of different given routes.
    pub fn route_count(&self) -> usize {
        let routes: FxHashSet<_> = self
            .lightpaths
            .iter()
            .map(|path| self.canonical(&path.route))
            .collect();
        routes.len()
    }
}
