//! Traffic in Gb/s: the modes that can carry it, and what each of them takes and costs.

use std::sync::Arc;

use super::divide::gcd;
use super::spec::{LinkSignal, ModeSpec};
use super::{Circuit, CircuitPath, Course, Instance, ModeId, NodeId, Pin, Rules, SharedRules};

/// A stretch has a transceiver for each carrier at both of its ends.
pub(crate) const ENDS_OF_A_STRETCH: u64 = 2;

#[derive(Clone, Debug)]
pub(crate) struct Mode {
    pub id: Arc<str>,
    pub spec: ModeSpec,
    pub reach_mm: Option<u64>,
    /// For each link, the figures of its kind of signal; none if it has no `signal`.
    pub figures: Arc<[LinkSignal]>,
}

/// One way to equip a path: a mode, with as many carriers as its traffic needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fitting {
    /// `None` for a path without `gbps`, which reaches any distance.
    pub mode: Option<ModeId>,
    pub carriers: u32,
    pub width: u32,
    /// Of the transceivers of one stretch.
    pub cost: u64,
}

impl Fitting {
    /// That of a path without `gbps`: one carrier of cost 1.
    pub fn plain(width: u32) -> Self {
        Self {
            mode: None,
            carriers: 1,
            width,
            cost: ENDS_OF_A_STRETCH,
        }
    }
}

/// What each copy of a lightpath or demand carries.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rate {
    pub gbps: f64,
    /// Its `modes` as they were written.
    pub names: Vec<String>,
    /// One for each of those, in the order of the instance's modes. There is at least one.
    pub fittings: Vec<Fitting>,
    /// That of a backup in service which names its own mode.
    pub of_backup: Option<Fitting>,
}

impl Rate {
    pub fn all(&self) -> impl Iterator<Item = &Fitting> {
        self.fittings.iter().chain(&self.of_backup)
    }

    pub fn narrowest(&self) -> u32 {
        let widths = self.fittings.iter().map(|own| own.width);
        widths.min().unwrap_or(1)
    }
}

impl Rules {
    /// The fittings that a new path may take, in an item of this `width`.
    pub fn fittings(&self, width: u32) -> Vec<Fitting> {
        match &self.rate {
            Some(rate) => rate.fittings.clone(),
            None => vec![Fitting::plain(width)],
        }
    }

    /// The fitting with this mode, if a path of the item can have it.
    pub fn fitting_in(&self, mode: Option<ModeId>) -> Option<Fitting> {
        let mut all = self.rate.as_ref()?.all();
        all.find(|own| own.mode == mode).copied()
    }

    /// The fitting of a path in service.
    pub fn fitting_of(&self, pin: &Pin) -> Fitting {
        (self.fitting_in(pin.mode)).unwrap_or(Fitting::plain(pin.width))
    }
}

impl Circuit<'_> {
    /// The fittings that one of its paths may take. One transmitter has one mode, so a twin takes
    /// that of its partner in service.
    pub fn fittings(&self, path: CircuitPath) -> Vec<Fitting> {
        let partner = || self.paths().find_map(|own| own.pin);
        let pin = path
            .pin
            .or_else(|| partner().filter(|_| self.rules.same_wavelength));
        match pin {
            Some(pin) => vec![self.rules.fitting_of(pin)],
            None => self.rules.fittings(self.width),
        }
    }

    /// Whether its transceivers can tune to some block of this width, in a spectrum of `wavelengths`.
    pub fn has_room_for(&self, width: u32, wavelengths: u32) -> bool {
        match &self.rules.tunable {
            Some(range) => range.bands().iter().any(|band| width <= band.width()),
            None => width <= wavelengths,
        }
    }

    /// The least that one stretch of a path costs.
    pub fn least_cost(&self, path: CircuitPath) -> u64 {
        if self.rules.rate.is_none() {
            return ENDS_OF_A_STRETCH;
        }
        let costs = self.fittings(path).into_iter().map(|own| own.cost);
        costs.min().unwrap_or_default()
    }

    /// Whether two copies have the same choices: they are of one item, with the same pins.
    pub fn is_like(&self, other: &Self) -> bool {
        let mut paths = self.paths().zip(other.paths());
        self.id == other.id && paths.all(|(own, other)| own.pin == other.pin)
    }
}

impl Instance {
    /// Whether some lightpath or demand is ordered in Gb/s, and so takes a mode.
    pub fn has_modes(&self) -> bool {
        self.rates().next().is_some()
    }

    /// The rate of each lightpath and demand that has one.
    pub(super) fn rates(&self) -> impl Iterator<Item = &Rate> {
        let rules = (!self.modes.is_empty()).then(|| self.all_rules());
        (rules.into_iter().flatten()).filter_map(|rules| rules.rate.as_ref())
    }

    /// The modes of all lightpaths and demands, counted once for each.
    pub(crate) fn fitting_count(&self) -> usize {
        self.rates().map(|rate| rate.fittings.len()).sum()
    }

    /// The greatest number of which every cost of a stretch is a multiple, and at least 1.
    pub(crate) fn cost_step(&self) -> u64 {
        let routed = self.lightpaths.iter().map(|own| (own.width, &own.rules));
        let unrouted = self.demands.iter().map(|own| (own.width, &own.rules));
        let fittings = (routed.chain(unrouted)).flat_map(|(width, rules)| rules.fittings(width));
        fittings.fold(0, |step, own| gcd(step, own.cost)).max(1)
    }

    pub(crate) fn mode(&self, mode: ModeId) -> &Mode {
        &self.modes[mode.index()]
    }

    pub(crate) fn find_mode(&self, id: &str) -> Option<ModeId> {
        let position = self.modes.iter().position(|mode| &*mode.id == id)?;
        Some(ModeId::new(position))
    }

    /// Where a path in service is regenerated, in the order of its route.
    pub(crate) fn regenerators_of(&self, pin: &Pin) -> Vec<NodeId> {
        let is_listed = |node| pin.regenerators.contains(&node);
        self.regenerated_at(&pin.route, &pin.wavelengths, is_listed)
    }

    /// This instance without modes and reach: each item takes the least width that any of its paths
    /// could have. Narrowing the blocks of a plan gives a plan for it that is no worse in converters,
    /// blocked paths, wavelengths or moves, so its bounds hold here too.
    pub(crate) fn narrowest(&self) -> Self {
        let mut narrow = self.clone();
        narrow.modes.clear();
        let circuits: Vec<Circuit> = self.circuits().collect();
        for copies in circuits.chunk_by(|a, b| a.id == b.id) {
            let mut width = u32::MAX;
            for circuit in copies {
                for fitting in circuit.paths().flat_map(|path| circuit.fittings(path)) {
                    width = width.min(fitting.width);
                }
            }
            for path in copies[0].paths() {
                narrow.set_width(path, width);
            }
        }
        narrow
    }

    /// Makes the item of a path one without modes.
    fn set_width(&mut self, path: CircuitPath, width: u32) {
        let (rules, pins): (_, Vec<&mut Pin>) = match path.course {
            Course::Given(index, _) => {
                let own = &mut self.lightpaths[index];
                own.width = width;
                let kept = own.kept.iter_mut().flatten();
                let pins = kept.chain(own.fixed.as_deref_mut()).collect();
                (&mut own.rules, pins)
            }
            Course::Chosen(index, _) => {
                let own = &mut self.demands[index];
                own.width = width;
                (&mut own.rules, own.kept.iter_mut().flatten().collect())
            }
        };
        *rules = SharedRules::new(Rules {
            rate: None,
            ..Rules::clone(rules)
        });
        for pin in pins {
            pin.width = width;
            pin.mode = None;
        }
    }
}
