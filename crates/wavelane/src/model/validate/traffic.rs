//! Validates lightpaths and demands, and gives ids to those that have none.

use rustc_hash::FxHashSet;

use super::Flaw;
use super::modes::{WrittenRate, fixed_fitting};
use super::rules::Avoidable;
use crate::error::{InputError, Item};
use crate::model::spec::{DemandSpec, LightpathSpec, Protection};
use crate::model::{Demand, Instance, Lightpath, LinkId, Rate, Rules, SharedRules, limits};
use crate::text::{IdMaker, grouped};

/// What is looked up in the network once for all items.
pub(super) struct Lookups {
    /// A link whose length is unknown, if there is one.
    unmeasured: Option<LinkId>,
    avoidable: Avoidable,
}

impl Lookups {
    pub fn new(network: &Instance) -> Self {
        Self {
            unmeasured: network
                .link_ids()
                .find(|&link| network.link(link).km.is_none()),
            avoidable: Avoidable::default(),
        }
    }
}

impl Instance {
    pub(super) fn add_lightpaths(
        &mut self,
        specs: &[LightpathSpec],
        lookups: &Lookups,
        errors: &mut InputError,
    ) {
        self.lightpaths.reserve_exact(specs.len());
        for (index, spec) in specs.iter().enumerate() {
            match self.lightpath(spec, lookups) {
                Ok(lightpath) => self.lightpaths.push(lightpath),
                Err(flaw) => errors.push(flaw.of(Item::Lightpath(index), spec.id.as_deref())),
            }
            if errors.is_full() {
                return;
            }
        }
        // After a faulty lightpath the positions no longer agree, so backups wait until there is
        // none.
        if self.lightpaths.len() < specs.len() {
            return;
        }
        for (index, spec) in specs.iter().enumerate() {
            if let Some(backup) = &spec.backup
                && let Err(flaw) = self.add_given_backup(index, backup)
            {
                errors.push(flaw.of(Item::Lightpath(index), spec.id.as_deref()));
            }
        }
    }

    pub(super) fn add_demands(
        &mut self,
        specs: &[DemandSpec],
        lookups: &Lookups,
        errors: &mut InputError,
    ) {
        for (index, spec) in specs.iter().enumerate() {
            if errors.is_full() {
                return;
            }
            match self.demand(spec, lookups) {
                Ok(demand) => self.demands.push(demand),
                Err(flaw) => errors.push(flaw.of(Item::Demand(index), spec.id.as_deref())),
            }
        }
    }

    fn lightpath(&self, spec: &LightpathSpec, lookups: &Lookups) -> Result<Lightpath, Flaw> {
        let route = self.resolve(&spec.route, spec.links.as_deref())?;
        let count = positive_count(spec.count)?;
        let rate = self.rate_of_lightpath(spec)?;
        let width = least_width(rate.as_ref(), spec.width)?;
        let fitting = fixed_fitting(rate.as_ref(), width);
        let fixed = self.fixed_pin(&route, count, fitting, spec.into())?;
        if spec.backup.is_some() && spec.protection == Some(Protection::None) {
            return Err(Flaw::new(
                "it has a backup, but its protection is none",
                "Leave one of the two out.",
            ));
        }
        let protection = spec.protection.unwrap_or_default();
        if spec.same_wavelength && spec.backup.is_none() && protection == Protection::None {
            return Err(without_protection());
        }
        let has_fixed_backup = spec
            .backup
            .as_ref()
            .is_some_and(|backup| backup.fixed.is_some());
        if spec.locked && fixed.is_none() && !has_fixed_backup {
            return Err(Flaw::new(
                "it is locked, but has no fixed",
                "Give its wavelength in fixed, or leave locked out.",
            ));
        }
        self.check_written_limits(spec.max_hops, spec.max_km, lookups)?;
        let rules = Rules {
            locked: spec.locked,
            max_km: spec.max_km,
            max_hops: spec.max_hops,
            rate,
            ..self.rules(&spec.into(), self.ends(&route), &lookups.avoidable)?
        };
        Ok(Lightpath {
            id: spec.id.as_deref().unwrap_or_default().into(),
            route,
            count,
            width,
            fixed,
            kept: Box::default(),
            protection,
            backup: None,
            is_backup: false,
            rules: SharedRules::new(rules),
            meta: spec.meta.clone(),
        })
    }

    fn rate_of_lightpath(&self, spec: &LightpathSpec) -> Result<Option<Rate>, Flaw> {
        let rate = self.rate(&WrittenRate {
            gbps: spec.gbps,
            modes: &spec.modes,
            width: spec.width,
        })?;
        let Some(backup) = &spec.backup else {
            return Ok(rate);
        };
        let Some(mode) = &backup.mode else {
            return Ok(rate);
        };
        let Some(mut rate) = rate.filter(|_| backup.fixed.is_some()) else {
            return Err(Flaw::new(
                "its backup has a mode, which takes a backup that is fixed and a lightpath with gbps",
                "Give those too, or leave the mode out.",
            ));
        };
        let fitting = self.backup_fitting(&rate, mode)?;
        if spec.same_wavelength && !rate.fittings.contains(&fitting) {
            return Err(Flaw::new(
                "it has same_wavelength, so one transmitter, but its backup has another mode",
                "Give both paths one mode, or leave same_wavelength out.",
            ));
        }
        rate.of_backup = Some(fitting);
        Ok(Some(rate))
    }

    fn demand(&self, spec: &DemandSpec, lookups: &Lookups) -> Result<Demand, Flaw> {
        let from = self.known_node(&spec.from)?;
        let to = self.known_node(&spec.to)?;
        if from == to {
            return Err(Flaw::new(
                "it starts and ends at the same node",
                "Correct one end, or remove it.",
            ));
        }
        self.check_written_limits(spec.max_hops, spec.max_km, lookups)?;
        let protection = spec.protection.unwrap_or_default();
        if spec.same_wavelength && protection == Protection::None {
            return Err(without_protection());
        }
        let count = positive_count(spec.count)?;
        let rate = self.rate(&WrittenRate {
            gbps: spec.gbps,
            modes: &spec.modes,
            width: spec.width,
        })?;
        let width = least_width(rate.as_ref(), spec.width)?;
        let rules = Rules {
            rate,
            ..self.rules(&spec.into(), [from, to], &lookups.avoidable)?
        };
        Ok(Demand {
            id: spec.id.as_deref().unwrap_or_default().into(),
            from,
            to,
            count,
            width,
            protection,
            max_km: spec.max_km,
            max_hops: spec.max_hops,
            guards: None,
            rules: SharedRules::new(rules),
            off_limits: None,
            kept: Box::default(),
            meta: spec.meta.clone(),
        })
    }

    fn check_written_limits(
        &self,
        max_hops: Option<u32>,
        max_km: Option<f64>,
        lookups: &Lookups,
    ) -> Result<(), Flaw> {
        if max_hops == Some(0) {
            return Err(Flaw::new(
                "max_hops is 0",
                "Allow at least one hop, or leave max_hops out.",
            ));
        }
        let Some(km) = max_km else { return Ok(()) };
        if !km.is_finite() || km < 0.0 {
            return Err(Flaw::new(
                format!("max_km is {km}"),
                "Give a length that is not negative, or none.",
            ));
        }
        if let Some(link) = lookups.unmeasured {
            let link = self.link_label(link);
            return Err(Flaw::new(
                format!("it has max_km, but the length of link {link} is unknown"),
                "Give every link its km, or use max_hops.",
            ));
        }
        Ok(())
    }
}

fn without_protection() -> Flaw {
    Flaw::new(
        "it has same_wavelength, but no protection",
        "Give it protection or a backup, or leave same_wavelength out.",
    )
}

fn positive_count(count: Option<u32>) -> Result<u32, Flaw> {
    match count {
        Some(0) => Err(Flaw::new(
            "count is 0",
            "Ask for at least one copy, or remove it.",
        )),
        count => Ok(count.unwrap_or(1)),
    }
}

fn least_width(rate: Option<&Rate>, width: Option<u32>) -> Result<u32, Flaw> {
    match rate {
        Some(rate) => Ok(rate.narrowest()),
        None => checked_width(width),
    }
}

pub(super) fn checked_width(width: Option<u32>) -> Result<u32, Flaw> {
    let remedy = "Give the number of adjacent wavelengths that it takes, such as 4 for 50 GHz in \
                  slots of 12.5.";
    match width.unwrap_or(1) {
        0 => Err(Flaw::new("width is 0", remedy)),
        width if width > limits::WAVELENGTHS => {
            let limit = grouped(limits::WAVELENGTHS);
            let cause = format!("width is {width}, past the limit of {limit} wavelengths");
            Err(Flaw::new(cause, remedy))
        }
        width => Ok(width),
    }
}

/// The id of a lightpath or demand, and what one could be made of.
struct Naming<'a> {
    item: Item,
    id: &'a mut Option<String>,
    from: &'a str,
    to: &'a str,
}

/// Checks that ids are unique, and names each item without one after its ends, which stays stable
/// as lists grow.
pub(super) fn fill_ids(
    lightpaths: &mut [LightpathSpec],
    demands: &mut [DemandSpec],
    errors: &mut InputError,
) {
    let routed = lightpaths
        .iter_mut()
        .enumerate()
        .map(|(index, path)| Naming {
            item: Item::Lightpath(index),
            id: &mut path.id,
            from: path.route.first().map_or("", String::as_str),
            to: path.route.last().map_or("", String::as_str),
        });
    let unrouted = demands
        .iter_mut()
        .enumerate()
        .map(|(index, demand)| Naming {
            item: Item::Demand(index),
            id: &mut demand.id,
            from: &demand.from,
            to: &demand.to,
        });
    let mut taken = FxHashSet::default();
    let mut unnamed = Vec::new();
    for naming in routed.chain(unrouted) {
        if naming.id.is_none() {
            unnamed.push(naming);
            continue;
        }
        let id = Option::as_deref(naming.id).unwrap_or_default();
        if id.trim().is_empty() || !taken.insert(id) {
            let flaw = Flaw::new(
                "its id is empty or used twice",
                "Give each lightpath and demand its own id.",
            );
            errors.push(flaw.of(naming.item, Some(id)));
        }
    }
    let mut maker = IdMaker::new(taken);
    for Naming { id, from, to, .. } in unnamed {
        *id = Some(maker.make(format!("{from}-{to}")));
    }
}
