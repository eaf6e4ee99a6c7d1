//! The backups of lightpaths whose routes are given.
//!
//! Each backup is an item of its own with the id of its lightpath: another lightpath if its route
//! is given, and a demand that keeps off the working path if it is sought. Bounds and searches then
//! treat it like any other item. What remains is the tie under blocking: two paths that are both
//! free are carried or blocked together.

use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

use super::spec::{BackupSpec, Protection};
use super::validate::{Flaw, fixed_fitting};
use super::{Demand, Hop, Instance, Lightpath, LinkId, Pin};
use crate::text::quoted;

/// Where the backup of a lightpath is.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Backup {
    /// At this position among the lightpaths.
    Given(u32),
    /// At this position among the demands.
    Sought(u32),
}

/// The working path for which a backup is sought.
#[derive(Debug)]
pub(crate) struct Guarded {
    /// Its position among the lightpaths.
    pub lightpath: usize,
    /// The links that share a link, a risk or, under node protection, an inner node with it, and
    /// those that its order avoids.
    pub barred: FxHashSet<LinkId>,
}

impl Instance {
    /// The lightpaths that are not the backup of another.
    pub(crate) fn written_lightpaths(&self) -> impl Iterator<Item = &Lightpath> {
        self.lightpaths.iter().take_while(|path| !path.is_backup)
    }

    /// The demands that are not the backup of a lightpath.
    pub(crate) fn written_demands(&self) -> impl Iterator<Item = &Demand> {
        self.demands
            .iter()
            .take_while(|demand| demand.guards.is_none())
    }

    pub(crate) fn given_backup(&self, path: &Lightpath) -> Option<&Lightpath> {
        match path.backup? {
            Backup::Given(index) => Some(&self.lightpaths[index as usize]),
            Backup::Sought(_) => None,
        }
    }

    pub(crate) fn backup_pin(&self, backup: Backup, copy: usize) -> Option<&Pin> {
        match backup {
            Backup::Given(index) => self.lightpaths[index as usize].pin(copy),
            Backup::Sought(index) => self.demands[index as usize].pin(copy),
        }
    }

    /// Whether a copy and its backup are both free to move, and so are carried or blocked together.
    pub(crate) fn is_tied(&self, path: &Lightpath, copy: usize) -> bool {
        path.backup.is_some_and(|backup| {
            path.pin(copy).is_none() && self.backup_pin(backup, copy).is_none()
        })
    }

    /// Adds the given backup of the lightpath at `index`.
    pub(super) fn add_given_backup(&mut self, index: usize, spec: &BackupSpec) -> Result<(), Flaw> {
        let working = &self.lightpaths[index];
        let of_backup =
            |flaw: Flaw| Flaw::new(format!("in its backup, {}", flaw.cause), flaw.remedy);
        let route = self
            .resolve(&spec.route, spec.links.as_deref())
            .map_err(of_backup)?;
        let ends = self.ends(&working.route);
        if !self.joins(&route, ends) {
            let [from, to] = ends.map(|end| quoted(&self.node(end).id));
            return Err(Flaw::new(
                format!("its backup does not lead from {from} to {to}"),
                "Correct one of the two routes.",
            ));
        }
        let rate = working.rules.rate.as_ref();
        let fitting = match rate.and_then(|rate| rate.of_backup) {
            Some(own) => Ok(own),
            None => fixed_fitting(rate, working.width),
        };
        let fixed = self
            .fixed_pin(&route, working.count, fitting, spec.into())
            .map_err(of_backup)?;
        let backup = Lightpath {
            route,
            width: fixed.as_ref().map_or(working.width, |pin| pin.width),
            fixed,
            is_backup: true,
            ..working.clone()
        };
        self.lightpaths[index].backup = Some(Backup::Given(self.lightpaths.len() as u32));
        self.lightpaths.push(backup);
        Ok(())
    }

    /// Adds a demand for each protected lightpath that has no given backup.
    pub(crate) fn add_sought_backups(&mut self) {
        let mut at_risk: FxHashMap<&str, Vec<LinkId>> = FxHashMap::default();
        for (index, link) in self.links.iter().enumerate() {
            for risk in &link.risks {
                at_risk.entry(risk).or_default().push(LinkId::new(index));
            }
        }
        for index in 0..self.lightpaths.len() {
            let path = &self.lightpaths[index];
            if path.protection == Protection::None || path.backup.is_some() || path.is_backup {
                continue;
            }
            let [from, to] = self.ends(&path.route);
            let risks: FxHashSet<&String> = self.route_risks(&path.route).collect();
            let sharing_a_risk = risks.iter().flat_map(|risk| &at_risk[risk.as_str()]);
            let mut barred = self.barred_by(&path.route, path.protection, sharing_a_risk);
            barred.extend(&path.rules.avoided);
            let guarded = Guarded {
                lightpath: index,
                barred,
            };
            let backup = Demand {
                id: path.id.clone(),
                from,
                to,
                count: path.count,
                width: path.width,
                max_km: path.rules.max_km,
                max_hops: path.rules.max_hops,
                guards: Some(Arc::new(guarded)),
                rules: path.rules.clone(),
                meta: path.meta.clone(),
                ..Demand::default()
            };
            self.lightpaths[index].backup = Some(Backup::Sought(self.demands.len() as u32));
            self.demands.push(backup);
        }
    }

    /// One sentence for each given backup that a single failure could break together with its
    /// working path.
    pub(super) fn exposed_backups(&self) -> impl Iterator<Item = String> {
        self.written_lightpaths().filter_map(|path| {
            let backup: &[Hop] = &self.given_backup(path)?.route;
            let shared = self
                .check_apart(&path.route, backup, path.protection)
                .err()?;
            Some(format!(
                "lightpath {}: {shared}, and is taken as it is. To have one found, leave it out \
                 and set protection",
                quoted(&path.id)
            ))
        })
    }
}
