//! Validates the modes, and what lightpaths and demands ask of them.

use std::sync::Arc;

use super::Flaw;
use crate::error::{Fault, InputError, Item};
use crate::model::mode_spec::KBPS_PER_GBPS;
use crate::model::network::millimetres;
use crate::model::spec::{DemandSpec, LightpathSpec, LinkSignal, ModeSignal, ModeSpec};
use crate::model::{ENDS_OF_A_STRETCH, Fitting, Hop, Instance, Mode, ModeId, NodeId, Rate, limits};
use crate::text::{grouped, listed, nearest, quoted};

const MOST_GBPS: f64 = 1e9;
const MOST_MARGIN_DB: f64 = 100.0;

/// The fields in which a lightpath or demand says how much it carries.
pub(super) struct WrittenRate<'a> {
    pub gbps: Option<f64>,
    pub modes: &'a [String],
    pub width: Option<u32>,
}

impl Instance {
    pub(super) fn add_modes(&mut self, specs: Vec<ModeSpec>, errors: &mut InputError) {
        if let Some(db) = self.margin_db
            && !(0.0..=MOST_MARGIN_DB).contains(&db)
        {
            let remedy = "Give a margin from 0 to 100 dB.";
            errors.push(Fault::new("margin_db", format!("it is {db}"), remedy));
        }
        if self.margin_db.is_some_and(|db| db > 0.0) && specs.iter().all(|own| own.signal.is_none())
        {
            errors.push(Fault::new(
                "margin_db",
                "there is a margin, but no mode has figures of signal quality",
                "Leave it out, or write the instance with python -m wavelane.gnpy.",
            ));
        }
        for (index, spec) in specs.into_iter().enumerate() {
            let figures = self.check_mode(&spec).unwrap_or_else(|flaw| {
                errors.push(flaw.of(Item::Mode(index), Some(&spec.id)));
                Arc::default()
            });
            self.modes.push(Mode {
                id: spec.id.as_str().into(),
                reach_mm: spec.reach_km.map(millimetres),
                figures,
                spec,
            });
        }
    }

    /// Returns the figures of its kind of signal on each link.
    fn check_mode(&self, spec: &ModeSpec) -> Result<Arc<[LinkSignal]>, Flaw> {
        if spec.id.trim().is_empty() || self.find_mode(&spec.id).is_some() {
            return Err(Flaw::new(
                "its id is empty or used twice",
                "Give each mode its own id.",
            ));
        }
        check_gbps(spec.gbps)?;
        super::traffic::checked_width(Some(spec.width))?;
        if spec.cost.is_some_and(|cost| cost > limits::COST) {
            let cause = format!("its cost is past the limit of {}", grouped(limits::COST));
            return Err(Flaw::new(cause, "Give all costs in a larger unit."));
        }
        if let Some(km) = spec.reach_km {
            self.check_reach_km(km)?;
        }
        match &spec.signal {
            Some(signal) => self.figures_for(signal),
            None => Ok(Arc::default()),
        }
    }

    fn check_reach_km(&self, km: f64) -> Result<(), Flaw> {
        if !km.is_finite() || km <= 0.0 {
            return Err(Flaw::new(
                format!("reach_km is {km}"),
                "Give a length above 0, or none for a mode that reaches any distance.",
            ));
        }
        match self.link_ids().find(|&link| self.link(link).km.is_none()) {
            Some(link) => Err(Flaw::new(
                format!(
                    "it has reach_km, but the length of link {} is unknown",
                    self.link_label(link)
                ),
                "Give every link its km, or leave reach_km out.",
            )),
            None => Ok(()),
        }
    }

    fn figures_for(&self, signal: &ModeSignal) -> Result<Arc<[LinkSignal]>, Flaw> {
        let remedy = "Write the instance again with python -m wavelane.gnpy.";
        let curves = [
            ("noise", &signal.noise),
            ("cd", &signal.cd),
            ("pmd", &signal.pmd),
            ("pdl", &signal.pdl),
        ];
        for (name, curve) in curves {
            let rises = |pair: &[[u32; 2]]| pair[0][0] < pair[1][0] && pair[0][1] <= pair[1][1];
            if !curve.windows(2).all(rises) {
                let cause = format!("the points of its curve {name} are out of order, or it falls");
                return Err(Flaw::new(cause, remedy));
            }
        }
        let is_of_kind = |mode: &&Mode| {
            let its = mode.spec.signal.as_ref();
            its.is_some_and(|its| its.kind == signal.kind)
        };
        if let Some(earlier) = self.modes.iter().find(is_of_kind) {
            return Ok(earlier.figures.clone());
        }
        let mut figures = Vec::new();
        for link in self.link_ids() {
            let Some(&own) = self.link(link).signal.get(&signal.kind) else {
                let cause = format!(
                    "link {} has no figures for its kind of signal, {}",
                    self.link_label(link),
                    quoted(&signal.kind)
                );
                return Err(Flaw::new(cause, remedy));
            };
            figures.push(own);
        }
        Ok(figures.into())
    }

    /// Names only the first item with `gbps`, since all of them lack the same.
    pub(super) fn check_modes_are_given(
        &self,
        lightpaths: &[LightpathSpec],
        demands: &[DemandSpec],
    ) -> Result<(), Fault> {
        if !self.modes.is_empty() {
            return Ok(());
        }
        let flaw = Flaw::new(
            "it has gbps, but the instance has no modes",
            "List the modes of the transceivers, or give a count and a width instead.",
        );
        if let Some(at) = lightpaths.iter().position(|own| own.gbps.is_some()) {
            return Err(flaw.of(Item::Lightpath(at), lightpaths[at].id.as_deref()));
        }
        match demands.iter().position(|own| own.gbps.is_some()) {
            Some(at) => Err(flaw.of(Item::Demand(at), demands[at].id.as_deref())),
            None => Ok(()),
        }
    }

    /// `None` for an item without `gbps`.
    pub(super) fn rate(&self, written: &WrittenRate) -> Result<Option<Rate>, Flaw> {
        let Some(gbps) = written.gbps else {
            if written.modes.is_empty() {
                return Ok(None);
            }
            return Err(Flaw::new(
                "it has modes, but no gbps",
                "Give the rate of each copy in gbps.",
            ));
        };
        if written.width.is_some() {
            return Err(Flaw::new(
                "it has both gbps and width",
                "Keep one: with gbps, the width follows from its mode.",
            ));
        }
        check_gbps(gbps)?;
        let mut modes = Vec::new();
        for name in written.modes {
            modes.push(self.known_mode(name)?);
        }
        if modes.is_empty() {
            modes.extend((0..self.modes.len()).map(ModeId::new));
        }
        modes.sort_unstable();
        modes.dedup();
        let mut fittings = Vec::new();
        for mode in modes {
            fittings.extend(self.fitting(gbps, mode));
        }
        if fittings.is_empty() {
            return Err(too_wide(gbps));
        }
        Ok(Some(Rate {
            gbps,
            names: written.modes.to_vec(),
            fittings,
            of_backup: None,
        }))
    }

    fn known_mode(&self, id: &str) -> Result<ModeId, Flaw> {
        if let Some(mode) = self.find_mode(id) {
            return Ok(mode);
        }
        let ids = || self.modes.iter().map(|mode| &*mode.id);
        let remedy = match nearest(id, ids()) {
            Some(near) => format!("Did you mean {}?", quoted(near)),
            None => format!("Choose from {}.", listed(ids().map(quoted), 8)),
        };
        let cause = format!("there is no mode {}", quoted(id));
        Err(Flaw::new(cause, remedy))
    }

    /// `None` if it is wider than any spectrum may be.
    fn fitting(&self, gbps: f64, mode: ModeId) -> Option<Fitting> {
        let spec = &self.mode(mode).spec;
        let (carriers, width) = (spec.carriers_for(gbps), spec.width_for(gbps));
        (width <= limits::WAVELENGTHS).then(|| Fitting {
            mode: Some(mode),
            carriers: carriers as u32,
            width,
            cost: ENDS_OF_A_STRETCH * carriers * u64::from(spec.cost.unwrap_or(1)),
        })
    }

    /// The fitting of a backup that names its mode.
    pub(super) fn backup_fitting(&self, rate: &Rate, mode: &str) -> Result<Fitting, Flaw> {
        let fitting = self.fitting(rate.gbps, self.known_mode(mode)?);
        fitting.ok_or_else(|| too_wide(rate.gbps))
    }

    /// The inner nodes of a route that have these names.
    pub(crate) fn regenerator_nodes<N: AsRef<str>>(
        &self,
        route: &[Hop],
        names: &[N],
    ) -> Result<Vec<NodeId>, Flaw> {
        let mut nodes = Vec::new();
        for name in names.iter().map(N::as_ref) {
            let node = self.find_node(name);
            match node.filter(|&node| self.inner_nodes(route).any(|own| own == node)) {
                Some(node) if !nodes.contains(&node) => nodes.push(node),
                Some(_) => {
                    let cause = format!("regenerators has {} twice", quoted(name));
                    return Err(Flaw::new(cause, "List each node once."));
                }
                None => {
                    let cause = format!(
                        "regenerators has {}, which is no node between the ends of its route",
                        quoted(name)
                    );
                    return Err(Flaw::new(cause, "Correct the name or the route."));
                }
            }
        }
        Ok(nodes)
    }
}

/// The fitting of a path that is `fixed`, in an item of this `width`.
pub(in crate::model) fn fixed_fitting(rate: Option<&Rate>, width: u32) -> Result<Fitting, Flaw> {
    match rate.map(|rate| &rate.fittings[..]) {
        None => Ok(Fitting::plain(width)),
        Some(&[only]) => Ok(only),
        Some(_) => Err(Flaw::new(
            "it is fixed, but may take several modes",
            "Name the one that it runs in under modes.",
        )),
    }
}

fn check_gbps(gbps: f64) -> Result<(), Flaw> {
    if (1.0 / KBPS_PER_GBPS..=MOST_GBPS).contains(&gbps) {
        return Ok(());
    }
    Err(Flaw::new(
        format!("gbps is {gbps}"),
        "Give a rate in Gb/s above 0, such as 400.",
    ))
}

fn too_wide(gbps: f64) -> Flaw {
    Flaw::new(
        format!(
            "{gbps} Gb/s takes more than the limit of {} wavelengths in each of its modes",
            grouped(limits::WAVELENGTHS)
        ),
        "Correct gbps, or split it into several copies with count.",
    )
}
