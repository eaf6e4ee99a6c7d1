//! What a plan changes: for each circuit, whether it is new, kept, moved or blocked.

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::error::{Item, WrongPlan};
use crate::model::{Circuit, CircuitPath, Course, Instance, MM_PER_KM, Plan};
use crate::studies::built::Built;
use crate::text::counted;

/// What becomes of a path. A circuit has the last of these that one of its paths has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[doc(hidden)]
pub enum Change {
    Kept,
    New,
    Moved,
    Blocked,
}

impl Change {
    pub fn name(self) -> &'static str {
        match self {
            Self::Kept => "kept",
            Self::New => "new",
            Self::Moved => "moved",
            Self::Blocked => "blocked",
        }
    }
}

/// How many circuits a plan adds, keeps, moves and blocks. A circuit is one copy of a lightpath or
/// demand, with its backup.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Changes {
    /// Those with a path to set up, and none that is moved or blocked.
    pub new: u64,
    /// Those in service that stay as they are.
    pub kept: u64,
    /// Those with a path that gets another wavelength.
    pub moved: u64,
    /// Those with a path that is not carried.
    pub blocked: u64,
    /// The moved paths that go dark for a while.
    pub dark: u64,
}

impl std::fmt::Display for Changes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{}, {} kept, {} moved",
            counted(self.new, "new circuit"),
            self.kept,
            self.moved
        )?;
        match (self.moved, self.dark) {
            (0, _) => {}
            (_, 0) => write!(f, " (hitless)")?,
            (_, 1) => write!(f, " (1 path goes dark)")?,
            (_, dark) => write!(f, " ({dark} paths go dark)")?,
        }
        write!(f, ", {} blocked", self.blocked)
    }
}

/// One path of a [`PlannedCircuit`].
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct PlannedPath<'a> {
    /// Its position among the plan's entries.
    pub entry: usize,
    pub change: Change,
    /// The wavelengths that it leaves, if it is moved.
    pub was: Option<&'a [u32]>,
    /// Its place in the order of work, from 1, and whether that step is hitless.
    pub step: Option<(u32, bool)>,
    /// If it has a route, and each link of that has a length.
    pub km: Option<f64>,
    pub width: u32,
}

/// One copy of a lightpath or demand, as a plan has it.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct PlannedCircuit<'a> {
    /// Its lightpath or demand in [`Instance::to_spec`].
    pub item: Item,
    /// From 1.
    pub copy: u32,
    pub count: u32,
    pub working: PlannedPath<'a>,
    pub backup: Option<PlannedPath<'a>>,
}

impl<'a> PlannedCircuit<'a> {
    pub fn paths(&self) -> impl Iterator<Item = PlannedPath<'a>> + use<'a> {
        std::iter::once(self.working).chain(self.backup)
    }

    pub fn change(&self) -> Change {
        let of_backup = self.backup.map_or(Change::Kept, |backup| backup.change);
        self.working.change.max(of_backup)
    }
}

/// The circuits of a plan that need not be valid.
#[doc(hidden)]
pub fn circuits<'a>(
    instance: &'a Instance,
    plan: &'a Plan,
) -> Result<Vec<PlannedCircuit<'a>>, WrongPlan> {
    let built = Built::new(instance, plan)?;
    let instance = built.instance;
    let numbered = plan.steps.iter().flatten().zip(1..);
    let steps: FxHashMap<usize, (u32, bool)> = numbered
        .map(|(step, number)| (step.entry as usize, (number, step.hitless)))
        .collect();
    let planned = |path: CircuitPath<'a>| {
        let change = change_of(&built, path);
        let route = built.route(path);
        let is_measured = !route.is_empty()
            && route
                .iter()
                .all(|hop| instance.link(hop.link()).km.is_some());
        PlannedPath {
            entry: built.position(path),
            change,
            was: path
                .pin
                .filter(|_| change == Change::Moved)
                .map(|pin| &*pin.wavelengths),
            step: steps.get(&built.position(path)).copied(),
            km: is_measured.then(|| instance.route_mm(route) as f64 / MM_PER_KM),
            width: built.width(path),
        }
    };
    let circuit = |circuit: Circuit<'a>| PlannedCircuit {
        item: match circuit.working.course {
            Course::Given(index, _) => Item::Lightpath(index),
            Course::Chosen(index, _) => Item::Demand(index),
        },
        copy: circuit.copy as u32 + 1,
        count: circuit.count,
        working: planned(circuit.working),
        backup: circuit.backup.map(planned),
    };
    Ok(instance.circuits().map(circuit).collect())
}

/// Counts what a plan changes.
///
/// # Errors
/// The entries do not match the instance.
pub fn changes(instance: &Instance, plan: &Plan) -> Result<Changes, WrongPlan> {
    Ok(count(&Built::new(instance, plan)?))
}

pub(super) fn count(built: &Built) -> Changes {
    let steps = built.plan.steps.iter().flatten();
    let mut changes = Changes {
        dark: steps.filter(|step| !step.hitless).count() as u64,
        ..Changes::default()
    };
    for circuit in built.instance.circuits() {
        match circuit.paths().map(|path| change_of(built, path)).max() {
            Some(Change::New) => changes.new += 1,
            Some(Change::Moved) => changes.moved += 1,
            Some(Change::Blocked) => changes.blocked += 1,
            _ => changes.kept += 1,
        }
    }
    changes
}

fn change_of(built: &Built, path: CircuitPath) -> Change {
    match (&built.entry(path).wavelengths, path.pin) {
        (None, _) => Change::Blocked,
        (Some(_), None) => Change::New,
        (Some(wavelengths), Some(pin)) if *wavelengths == pin.wavelengths => Change::Kept,
        _ => Change::Moved,
    }
}
