//! New paths for the circuits that one cut takes down.

use super::failure::Failure;
use crate::budget::{Budget, Monitor, Options};
use crate::model::{
    Circuit, Course, Demand, Entry, Instance, Lightpath, Objective, Role, Rules, SharedRules,
};
use crate::solve::solve_without_reasons;
use crate::studies::built::Built;
use crate::studies::explain::spectrum;

/// The best that is known for one cut.
pub(super) struct Restoration {
    /// For each circuit that is down, its new path if it gets one.
    pub paths: Vec<Option<Entry>>,
    /// Whether it is proved that no more can get one.
    pub is_exact: bool,
}

/// Ends a run when the time for all cuts is up, or the user stops them.
struct Within<'a>(&'a Budget<'a>);

impl Monitor for Within<'_> {
    fn cancelled(&self) -> bool {
        self.0.is_up()
    }
}

impl Restoration {
    pub fn of_none(failure: &Failure) -> Self {
        Self {
            paths: vec![None; failure.down.len()],
            is_exact: failure.down.is_empty(),
        }
    }

    fn lost(&self) -> u64 {
        self.paths.iter().filter(|path| path.is_none()).count() as u64
    }

    /// One run of the solver, on one thread.
    pub fn improve(
        &mut self,
        built: &Built,
        failure: &Failure,
        options: &Options,
        budget: &Budget,
    ) {
        let options = Options {
            objective: Objective::Blocking,
            threads: 1,
            ..options.clone()
        };
        let Ok(mut plan) = solve_without_reasons(&after(built, failure), &options, &Within(budget))
        else {
            return;
        };
        if plan.value < self.lost() {
            let new = plan
                .lightpaths
                .split_off(plan.lightpaths.len() - self.paths.len());
            self.paths = new
                .into_iter()
                .map(|entry| entry.wavelengths.is_some().then_some(entry))
                .collect();
        }
        self.is_exact = self.lost() == plan.bound;
    }
}

/// The network after a cut: whole paths are fixed, and each circuit that is down is a demand for one
/// path that keeps off the failed links.
fn after(built: &Built, failure: &Failure) -> Instance {
    let mut instance = built.instance.without_traffic();
    instance.wavelengths = spectrum(built.instance, built.plan);
    for circuit in built.instance.circuits() {
        for path in circuit.paths().filter(|&path| failure.spares(built, path)) {
            let rules = Rules {
                diverse: circuit
                    .rules
                    .diverse
                    .clone()
                    .filter(|_| path.role == Role::Working),
                ..Rules::default()
            };
            // Ids only have to differ. Those of the demands start with a letter.
            instance.lightpaths.push(Lightpath {
                fixed: built.pin(path).map(Box::new),
                width: built.width(path),
                rules: SharedRules::new(rules),
                ..Lightpath::single(path.entry.to_string().into(), built.route(path))
            });
        }
    }
    for copies in failure.down.chunk_by(|a, b| a.id == b.id) {
        let mut demand = demand_for(copies[0], failure);
        demand.id = format!("d{}", instance.demands.len()).into();
        demand.count = copies.len() as u32;
        instance.demands.push(demand);
    }
    instance.set_off_limits();
    instance
}

fn demand_for(circuit: &Circuit, failure: &Failure) -> Demand {
    let (max_km, max_hops) = match circuit.working.course {
        Course::Given(..) => (circuit.rules.max_km, circuit.rules.max_hops),
        Course::Chosen(_, demand) => (demand.max_km, demand.max_hops),
    };
    let mut rules = Rules {
        locked: false,
        same_wavelength: false,
        ..circuit.rules.clone()
    };
    rules.avoided.extend(&failure.links);
    let [from, to] = circuit.ends;
    Demand {
        from,
        to,
        width: circuit.width,
        max_km,
        max_hops,
        rules: SharedRules::new(rules),
        ..Demand::default()
    }
}
