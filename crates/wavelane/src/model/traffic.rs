//! The traffic of an instance: lightpaths with given routes, demands still to be routed, and the
//! copies of either that may not move.

use rustc_hash::FxHashSet;
use std::sync::Arc;

use super::network::millimetres;
use super::spec::{Meta, Protection};
use super::{
    Backup, Band, Guarded, Hop, Instance, LinkId, ModeId, NodeId, Rate, Role, SharedRules, Tuned,
};

/// A copy that may not move: a fixed lightpath, or one kept from an old plan. Its wavelengths and
/// fibers, one for each hop, count from 1. Each wavelength is the lowest of a block of `width`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pin {
    pub route: Box<[Hop]>,
    pub wavelengths: Vec<u32>,
    pub fibers: Option<Vec<u32>>,
    pub width: u32,
    pub mode: Option<ModeId>,
    /// Those that are listed. Every change of wavelength is one too.
    pub regenerators: Vec<NodeId>,
}

impl Pin {
    pub fn tuned(&self) -> Tuned<'_> {
        Tuned {
            wavelengths: &self.wavelengths,
            width: self.width,
            mode: self.mode,
        }
    }

    /// The wavelengths that it takes on the hop at this position.
    pub fn band(&self, at: usize) -> Band {
        Band::of_block(self.wavelengths[at], self.width)
    }

    pub fn fiber(&self, at: usize) -> Option<u32> {
        self.fibers.as_ref().map(|fibers| fibers[at])
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Lightpath {
    pub id: Arc<str>,
    pub route: Box<[Hop]>,
    pub count: u32,
    /// With a rate, the least of its modes.
    pub width: u32,
    pub fixed: Option<Box<Pin>>,
    /// By copy; may be shorter than `count`.
    pub kept: Box<[Option<Pin>]>,
    pub protection: Protection,
    pub backup: Option<Backup>,
    /// Whether it is the given backup of the lightpath with the same id.
    pub is_backup: bool,
    pub rules: SharedRules,
    pub meta: Option<Meta>,
}

impl Lightpath {
    /// One free copy of width 1, without protection or rules.
    pub fn single(id: Arc<str>, route: &[Hop]) -> Self {
        Self {
            id,
            route: route.into(),
            count: 1,
            width: 1,
            fixed: None,
            kept: Box::default(),
            protection: Protection::None,
            backup: None,
            is_backup: false,
            rules: SharedRules::default(),
            meta: None,
        }
    }

    pub fn pin(&self, copy: usize) -> Option<&Pin> {
        match self.kept.get(copy) {
            Some(Some(kept)) => Some(kept),
            _ => self.fixed.as_deref(),
        }
    }

    fn pins(&self) -> impl Iterator<Item = &Pin> {
        let copies = if self.fixed.is_some() {
            self.count as usize
        } else {
            self.kept.len()
        };
        (0..copies).filter_map(|copy| self.pin(copy))
    }

    /// The copies that a plan may place.
    pub fn free_copies(&self) -> u32 {
        if self.fixed.is_some() {
            return 0;
        }
        self.count - self.kept.iter().flatten().count() as u32
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Demand {
    pub id: Arc<str>,
    pub from: NodeId,
    pub to: NodeId,
    pub count: u32,
    /// With a rate, the least of its modes.
    pub width: u32,
    pub protection: Protection,
    pub max_km: Option<f64>,
    pub max_hops: Option<u32>,
    /// Set if it is the backup that is sought for the lightpath with the same id.
    pub guards: Option<Arc<Guarded>>,
    pub rules: SharedRules,
    /// The links that share a link or a risk with a pinned working path of its diverse group.
    pub off_limits: Option<Arc<FxHashSet<LinkId>>>,
    /// By path, each backup after its working path; may be shorter than their number.
    pub kept: Box<[Option<Pin>]>,
    pub meta: Option<Meta>,
}

impl Default for Demand {
    fn default() -> Self {
        Self {
            id: Arc::default(),
            from: NodeId::default(),
            to: NodeId::default(),
            count: 0,
            width: 1,
            protection: Protection::None,
            max_km: None,
            max_hops: None,
            guards: None,
            rules: SharedRules::default(),
            off_limits: None,
            kept: Box::default(),
            meta: None,
        }
    }
}

/// Where routes start, and what limits them. Demands that agree in this may take the same routes
/// from their start, so one search serves them all.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Source {
    pub from: NodeId,
    max_hops: Option<u32>,
    max_mm: Option<u64>,
    /// The id of a demand that keeps off links, whose search serves no other.
    own: Option<Arc<str>>,
}

impl Source {
    pub fn unlimited(from: NodeId) -> Self {
        Self {
            from,
            ..Self::default()
        }
    }
}

impl Demand {
    /// Whether each copy is a working path and a backup.
    pub fn is_protected(&self) -> bool {
        self.protection != Protection::None
    }

    pub fn paths_per_copy(&self) -> usize {
        if self.is_protected() { 2 } else { 1 }
    }

    /// The paths of all its copies.
    pub fn paths(&self) -> usize {
        self.count as usize * self.paths_per_copy()
    }

    pub fn pin(&self, path: usize) -> Option<&Pin> {
        self.kept.get(path).and_then(Option::as_ref)
    }

    /// The paths of a copy are pinned together or not at all.
    pub fn is_free(&self, copy: usize) -> bool {
        self.pin(copy * self.paths_per_copy()).is_none()
    }

    /// The copies that a plan may place.
    pub fn free_copies(&self) -> u32 {
        let kept_paths = self.kept.iter().flatten().count();
        self.count - (kept_paths / self.paths_per_copy()) as u32
    }

    /// The links that its routes keep off, if there are any.
    pub fn barred(&self) -> Option<&FxHashSet<LinkId>> {
        match &self.guards {
            Some(guarded) => Some(&guarded.barred),
            None => Some(&self.rules.avoided).filter(|avoided| !avoided.is_empty()),
        }
    }

    /// The nodes that one of its paths has to pass. A backup has none.
    pub fn via(&self, role: Role) -> &[NodeId] {
        if role == Role::Working && self.guards.is_none() {
            &self.rules.via
        } else {
            &[]
        }
    }

    /// Whether one of its paths keeps off a link, beyond those that both keep off.
    pub fn is_off_limits(&self, role: Role, link: LinkId) -> bool {
        let off_limits = self.off_limits.as_ref();
        role == Role::Working && off_limits.is_some_and(|links| links.contains(&link))
    }

    /// Whether its working path may take fewer routes than a backup could.
    pub fn restricts_working_path(&self) -> bool {
        !self.via(Role::Working).is_empty() || self.off_limits.is_some()
    }

    /// Whether the two routes of a protected copy may not trade places.
    pub fn has_distinct_roles(&self) -> bool {
        !self.rules.via.is_empty() || self.rules.diverse.is_some()
    }

    pub fn source(&self) -> Source {
        Source {
            from: self.from,
            max_hops: self.max_hops,
            max_mm: self.max_mm(),
            own: self.barred().map(|_| self.id.clone()),
        }
    }

    /// `max_km` in millimetres, the unit in which lengths add up exactly.
    pub fn max_mm(&self) -> Option<u64> {
        self.max_km.map(millimetres)
    }

    /// The same without `max_hops` and `max_km`.
    pub fn without_limits(&self) -> Self {
        Self {
            max_hops: None,
            max_km: None,
            kept: Box::default(),
            guards: self.guards.clone(),
            rules: self.rules.clone(),
            off_limits: self.off_limits.clone(),
            id: self.id.clone(),
            meta: None,
            ..*self
        }
    }
}

impl Instance {
    /// Whether a route of `demand` may take `hop`.
    pub(crate) fn admits(&self, demand: &Demand, hop: Hop) -> bool {
        self.is_open(hop)
            && demand
                .barred()
                .is_none_or(|barred| !barred.contains(&hop.link()))
    }

    /// Every copy that may not move.
    pub(crate) fn pins(&self) -> impl Iterator<Item = &Pin> {
        self.pins_with_ids().map(|(_, pin)| pin)
    }

    /// The same, each with the id of its lightpath or demand.
    pub(super) fn pins_with_ids(&self) -> impl Iterator<Item = (&str, &Pin)> {
        let of_lightpaths = self
            .lightpaths
            .iter()
            .flat_map(|path| path.pins().map(|pin| (&*path.id, pin)));
        let of_demands = self.demands.iter().flat_map(|demand| {
            let pins = demand.kept.iter().flatten();
            pins.map(|pin| (&*demand.id, pin))
        });
        of_lightpaths.chain(of_demands)
    }

    /// For each node, the converters and regenerators of the copies that may not move.
    pub(crate) fn pinned_converters(&self) -> Vec<u32> {
        let mut converters = vec![0; self.nodes.len()];
        for pin in self.pins() {
            for node in self.regenerators_of(pin) {
                converters[node.index()] += 1;
            }
        }
        converters
    }

    /// The highest wavelength of a copy that may not move; 0 if there is none.
    pub(crate) fn highest_pinned(&self) -> u32 {
        let highest = |pin: &Pin| (0..pin.route.len()).map(|at| pin.band(at).last).max();
        self.pins().filter_map(highest).max().unwrap_or(0)
    }

    /// The greatest widths of the paths that a plan may place, added up.
    pub(crate) fn free_width(&self) -> u64 {
        let greatest = |width: u32, rules: &SharedRules| {
            let fittings = rules.rate.iter().flat_map(|rate| &rate.fittings);
            u64::from(fittings.map(|own| own.width).fold(width, u32::max))
        };
        let mut total = 0;
        for path in &self.lightpaths {
            total += u64::from(path.free_copies()) * greatest(path.width, &path.rules);
        }
        for demand in &self.demands {
            let paths = u64::from(demand.free_copies()) * demand.paths_per_copy() as u64;
            total += paths * greatest(demand.width, &demand.rules);
        }
        total
    }

    fn least_widths(&self) -> impl Iterator<Item = u32> {
        let routed = self.lightpaths.iter().map(|path| path.width);
        routed.chain(self.demands.iter().map(|demand| demand.width))
    }

    /// Each width that a lightpath or demand may have.
    pub(crate) fn widths(&self) -> impl Iterator<Item = u32> {
        let of_modes = self
            .rates()
            .flat_map(Rate::all)
            .map(|fitting| fitting.width);
        self.least_widths().chain(of_modes)
    }

    /// The largest width that some lightpath or demand needs; 0 if there is none.
    pub(crate) fn widest(&self) -> u32 {
        self.least_widths().max().unwrap_or(0)
    }
}
