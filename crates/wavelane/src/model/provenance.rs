//! What a reader knew of an instance that its format does not hold: its doubts, and how the first
//! release read the same files, so that plans from then keep working.

use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

use super::{Instance, Naming, Plan};

/// The most given routes of one kind that get a warning each.
const MOST_EXPOSED: usize = 10;

#[derive(Clone, Debug, Default)]
pub(super) struct Provenance {
    warnings: Vec<String>,
    /// How its inputs name channels.
    naming: Naming,
    /// For the ids that the first release gave to rows, those that they have now.
    former_ids: Arc<FxHashMap<String, String>>,
    /// The same files on the grid that the first release assumed, where that was another.
    former_reading: Option<Arc<Instance>>,
}

impl Instance {
    /// What was in doubt when it was read and could change the plan, the given backups that protect
    /// badly, the given routes that break their order's rules, and what is in service out of reach.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.provenance.warnings.clone();
        let mut exposed = self.exposed_backups();
        warnings.extend(exposed.by_ref().take(MOST_EXPOSED));
        let more = exposed.count();
        if more > 0 {
            warnings.push(format!(
                "{more} more given backups share a link, node or risk with their working paths"
            ));
        }
        let against_rules = self.routes_against_rules();
        let more = against_rules.len().saturating_sub(MOST_EXPOSED);
        warnings.extend(against_rules.into_iter().take(MOST_EXPOSED));
        if more > 0 {
            warnings.push(format!(
                "{more} more given routes break the rules of their orders"
            ));
        }
        let out_of_reach = self.pins_out_of_reach();
        let more = out_of_reach.len().saturating_sub(MOST_EXPOSED);
        warnings.extend(out_of_reach.into_iter().take(MOST_EXPOSED));
        if more > 0 {
            warnings.push(format!(
                "{more} more lightpaths in service are out of reach"
            ));
        }
        warnings
    }

    /// The reader's part of [`Instance::warnings`].
    #[doc(hidden)]
    pub fn reading_warnings(&self) -> &[String] {
        &self.provenance.warnings
    }

    #[doc(hidden)]
    pub fn set_warnings(&mut self, warnings: Vec<String>) {
        self.provenance.warnings = warnings;
    }

    #[doc(hidden)]
    pub fn naming(&self) -> Naming {
        self.provenance.naming
    }

    #[doc(hidden)]
    pub fn set_naming(&mut self, naming: Naming) {
        self.provenance.naming = naming;
    }

    #[doc(hidden)]
    pub fn former_ids(&self) -> &FxHashMap<String, String> {
        &self.provenance.former_ids
    }

    #[doc(hidden)]
    pub fn set_former_ids(&mut self, ids: FxHashMap<String, String>) {
        self.provenance.former_ids = Arc::new(ids);
    }

    #[doc(hidden)]
    pub fn set_former_reading(&mut self, former: Self) {
        self.provenance.former_reading = Some(Arc::new(former));
    }

    /// If `plan` calls rows by the ids of the first release, gives its entries those of today. Says
    /// whether it did.
    #[doc(hidden)]
    pub fn update_ids(&self, plan: &mut Plan) -> bool {
        let former_ids = &self.provenance.former_ids;
        if former_ids.is_empty() {
            return false;
        }
        let routed = self.lightpaths.iter().map(|path| &*path.id);
        let unrouted = self.demands.iter().map(|demand| &*demand.id);
        let current: FxHashSet<&str> = routed.chain(unrouted).collect();
        let is_former = |id: &str| !current.contains(id) && former_ids.contains_key(id);
        if !plan.lightpaths.iter().any(|entry| is_former(&entry.id)) {
            return false;
        }
        for entry in &mut plan.lightpaths {
            if let Some(id) = former_ids.get(&*entry.id) {
                entry.id = id.as_str().into();
            }
        }
        true
    }

    /// The reading that `plan` was made for: this one, unless the plan is on the grid of the first
    /// release.
    #[doc(hidden)]
    pub fn as_read_for(&self, plan: &Plan) -> &Self {
        let Some(former) = self.provenance.former_reading.as_deref() else {
            return self;
        };
        if self.keeps {
            return self;
        }
        let is_former = match &plan.grid {
            // The first release recorded no grid, and always gave a certificate; a plan made by
            // hand has neither.
            None => plan.certificate.is_some(),
            Some(grid) => former.grid() == Some(grid) && self.grid() != Some(grid),
        };
        if is_former { former } else { self }
    }
}
