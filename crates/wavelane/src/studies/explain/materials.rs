//! The bill of materials of a plan: the transceivers and regenerators at each site.

use serde::Serialize;
use std::collections::BTreeMap;

use crate::error::WrongPlan;
use crate::model::{ENDS_OF_A_STRETCH, Fitting, Instance, ModeId, NodeId, Objective, Plan};
use crate::studies::built::Built;
use crate::verify::{Equipment, equipment};

/// The transceivers of one mode at one site.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Transceivers {
    /// The id of the mode; `None` for those of lightpaths without `gbps`.
    pub mode: Option<String>,
    /// One for each carrier at each end of a stretch.
    pub count: u64,
    /// Those among them that are not in service yet.
    pub new: u64,
    /// Those among them that stand in regenerators.
    pub regenerating: u64,
    /// What all of them cost.
    pub cost: u64,
}

/// What stands at one site.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Materials {
    /// The id of its node.
    pub node: String,
    /// In the order of the instance's modes.
    pub transceivers: Vec<Transceivers>,
    /// The paths that are regenerated there.
    pub regenerators: u64,
    /// Of all its transceivers.
    pub cost: u64,
}

/// The sites that have transceivers, in the instance's order. There are none unless the instance has
/// modes or the plan is for the least cost.
///
/// # Errors
/// The entries do not match the instance.
pub fn materials(instance: &Instance, plan: &Plan) -> Result<Vec<Materials>, WrongPlan> {
    if !instance.has_modes() && plan.objective != Objective::Cost {
        return Ok(Vec::new());
    }
    let built = Built::new(instance, plan)?;
    let instance = built.instance;
    let equipment = equipment(instance, &plan.lightpaths)?;
    let mut bill = Bill::default();
    for circuit in instance.circuits() {
        for path in circuit.paths().filter(|&path| built.is_carried(path)) {
            bill.add(
                circuit.ends,
                &equipment[built.position(path)],
                path.pin.is_none(),
            );
        }
    }
    let mut sites: Vec<Materials> = Vec::new();
    let mut last = None;
    for ((node, mode), mut own) in bill.transceivers {
        if last.replace(node) != Some(node) {
            sites.push(Materials {
                node: instance.node(node).id.to_string(),
                regenerators: bill.regenerators.get(&node).copied().unwrap_or(0),
                ..Materials::default()
            });
        }
        own.mode = mode.map(|mode| instance.mode(mode).id.to_string());
        if let Some(site) = sites.last_mut() {
            site.cost = site.cost.saturating_add(own.cost);
            site.transceivers.push(own);
        }
    }
    Ok(sites)
}

#[derive(Default)]
struct Bill {
    transceivers: BTreeMap<(NodeId, Option<ModeId>), Transceivers>,
    regenerators: BTreeMap<NodeId, u64>,
}

impl Bill {
    fn add(&mut self, ends: [NodeId; 2], path: &Equipment, is_new: bool) {
        for node in ends {
            self.add_end(node, path.fitting, is_new);
        }
        for &node in &path.regenerators {
            *self.regenerators.entry(node).or_default() += 1;
            for _ in 0..ENDS_OF_A_STRETCH {
                self.add_end(node, path.fitting, is_new).regenerating +=
                    u64::from(path.fitting.carriers);
            }
        }
    }

    /// One end of a stretch.
    fn add_end(&mut self, node: NodeId, fitting: Fitting, is_new: bool) -> &mut Transceivers {
        let own = self.transceivers.entry((node, fitting.mode)).or_default();
        own.count += u64::from(fitting.carriers);
        if is_new {
            own.new += u64::from(fitting.carriers);
        }
        own.cost = own.cost.saturating_add(fitting.cost / ENDS_OF_A_STRETCH);
        own
    }
}
