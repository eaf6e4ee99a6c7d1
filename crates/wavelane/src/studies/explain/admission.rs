//! The fewest moves that would let a blocked circuit in: a least retuning of the plan as it stands,
//! with that one circuit as the only new one.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::budget::{Monitor, Options, Progress};
use crate::error::SolveError;
use crate::model::spec::{Fixed, InstanceSpec, LightpathSpec};
use crate::model::{Circuit, CircuitPath, Course, Entry, Instance, Objective, Plan, Role};
use crate::solve::solve_with;
use crate::studies::built::Built;
use crate::text::{counted, listed, quoted};

/// The moves that a sentence names.
const MOVES_NAMED: usize = 4;
/// In each round a circuit gets so many times more time than in the last.
const FIRST_SLICE: Duration = Duration::from_millis(25);
const SLICE_GROWTH: u32 = 4;

#[derive(Clone)]
pub(super) enum Admission {
    /// It is proved that no moves help.
    Never,
    /// With these moves, each in words.
    By {
        moves: Vec<String>,
        is_fewest: bool,
    },
    NotFound,
}

impl Admission {
    fn is_settled(&self) -> bool {
        matches!(
            self,
            Self::Never
                | Self::By {
                    is_fewest: true,
                    ..
                }
        )
    }

    pub fn moves(&self) -> Option<u64> {
        match self {
            Self::By { moves, .. } => Some(moves.len() as u64),
            _ => None,
        }
    }

    pub fn in_words(&self) -> String {
        match self {
            Self::Never => "no retuning would let it in".into(),
            Self::NotFound => "no moves that would let it in were found in time".into(),
            Self::By { moves, .. } if moves.is_empty() => "it would fit without any move".into(),
            Self::By { moves, is_fewest } => format!(
                "{}{} would let it in: {}",
                counted(moves.len(), "move"),
                if *is_fewest {
                    ""
                } else {
                    ", perhaps not the fewest,"
                },
                listed(moves.iter().cloned(), MOVES_NAMED)
            ),
        }
    }
}

/// One for each of `blocked`, as far as `patience` allows. `least` moves are known to be needed.
pub(super) fn admissions(
    built: &Built,
    blocked: &[Circuit],
    least: u64,
    patience: Duration,
) -> Vec<Admission> {
    let started = Instant::now();
    let mut found = vec![Admission::NotFound; blocked.len()];
    let mut slice = FIRST_SLICE;
    while !found.iter().all(Admission::is_settled) {
        for (circuit, known) in blocked
            .iter()
            .zip(&mut found)
            .filter(|(_, known)| !known.is_settled())
        {
            let Some(left) = patience.checked_sub(started.elapsed()) else {
                return found;
            };
            let new = admission(built, circuit, least, slice.min(left));
            let is_no_worse = new
                .moves()
                .is_some_and(|moves| known.moves().is_none_or(|old| moves <= old));
            if new.is_settled() || is_no_worse {
                *known = new;
            }
        }
        slice = slice.saturating_mul(SLICE_GROWTH);
    }
    found
}

/// Ends a run at a plan with so few moves that none can have fewer.
struct UntilLeast {
    least: u64,
    is_reached: AtomicBool,
}

impl Monitor for UntilLeast {
    fn progress(&self, progress: &Progress) {
        if progress.value.is_some_and(|value| value <= self.least) {
            self.is_reached.store(true, Relaxed);
        }
    }

    fn cancelled(&self) -> bool {
        self.is_reached.load(Relaxed)
    }
}

fn admission(built: &Built, blocked: &Circuit, least: u64, time_limit: Duration) -> Admission {
    let (spec, carried) = with_one_more(built, blocked);
    let Ok(instance) = Instance::new(spec) else {
        return Admission::NotFound;
    };
    let options = Options {
        objective: Objective::Retuning,
        time_limit,
        threads: 1,
        ..Options::default()
    };
    let monitor = UntilLeast {
        least,
        is_reached: AtomicBool::new(false),
    };
    match solve_with(&instance, &options, &monitor) {
        Ok(plan) => Admission::By {
            moves: moves_in_words(built, &carried, &plan),
            is_fewest: plan.value <= least.max(plan.bound),
        },
        Err(SolveError::Infeasible(_)) => Admission::Never,
        Err(_) => Admission::NotFound,
    }
}

/// The instance in which all that the plan carries is in service, and `blocked` is still to be
/// placed. Also the paths that the first entries of its plans stand for.
fn with_one_more<'a>(
    built: &Built<'a>,
    blocked: &Circuit<'a>,
) -> (InstanceSpec, Vec<CircuitPath<'a>>) {
    let instance = built.instance;
    let mut spec = instance.network_spec();
    let mut paths = Vec::new();
    for circuit in instance
        .circuits()
        .filter(|own| own.working.entry != blocked.working.entry)
    {
        let carried: Vec<CircuitPath> = circuit
            .paths()
            .filter(|&path| built.is_carried(path))
            .collect();
        let Some(&first) = carried.first() else {
            continue;
        };
        if carried
            .iter()
            .any(|&path| built.width(path) != built.width(first))
        {
            // A lightpath has one width, so these two are written apart. They are no twins.
            for &path in &carried {
                let mut written =
                    without_rate(instance.with_rules(in_service(built, path), circuit.rules));
                written.diverse = written.diverse.filter(|_| path.role == Role::Working);
                spec.lightpaths.push(written);
            }
            paths.extend(carried);
            continue;
        }
        let mut written =
            without_rate(instance.with_rules(in_service(built, first), circuit.rules));
        written.backup = carried
            .get(1)
            .map(|&backup| Box::new(in_service(built, backup).into()));
        written.same_wavelength &= written.backup.is_some();
        if first.role == Role::Backup {
            written.diverse = None;
        }
        spec.lightpaths.push(written);
        paths.extend(carried);
    }
    match blocked.working.course {
        Course::Chosen(_, demand) => {
            let mut written = instance.demand_spec(demand);
            (written.id, written.count) = (None, None);
            spec.demands.push(written);
        }
        Course::Given(_, path) => {
            let mut written =
                instance.with_rules(in_service(built, blocked.working), blocked.rules);
            written.protection = path.protection.written();
            let given = blocked.backup.filter(|backup| backup.route().is_some());
            written.backup = given.map(|backup| Box::new(in_service(built, backup).into()));
            spec.lightpaths.push(written);
            paths.extend(blocked.paths());
        }
    }
    (spec, paths)
}

/// What is carried keeps its route and its mode, so only its width matters.
fn without_rate(path: LightpathSpec) -> LightpathSpec {
    LightpathSpec {
        gbps: None,
        modes: Vec::new(),
        via: Vec::new(),
        ..path
    }
}

/// A path with a route, fixed where the plan has it, unless it is blocked.
fn in_service(built: &Built, path: CircuitPath) -> LightpathSpec {
    let wavelengths = built.entry(path).wavelengths.as_ref();
    let unmoved = path.pin.filter(|pin| Some(&pin.wavelengths) == wavelengths);
    LightpathSpec {
        width: Entry::written_width(built.width(path)),
        fixed: wavelengths.cloned().map(Fixed::PerHop),
        // A block that is in service keeps its fibers, which on a fixed grid hinders nothing.
        fixed_fibers: unmoved.and_then(|pin| pin.fibers.clone().filter(|_| built.is_flexible)),
        ..built.instance.route_spec(built.route(path))
    }
}

fn moves_in_words(built: &Built, paths: &[CircuitPath], retuning: &Plan) -> Vec<String> {
    let mut moves = Vec::new();
    for step in retuning.steps.iter().flatten() {
        let path = paths[step.entry as usize];
        let before = built.entry(path);
        let after = &retuning.lightpaths[step.entry as usize];
        let [from, to] = [before, after].map(|entry| {
            built.instance.channel_names(
                entry.wavelengths.as_deref().unwrap_or_default(),
                built.width(path),
            )
        });
        let part = if before.role == Some(Role::Backup) {
            "the backup of "
        } else {
            ""
        };
        moves.push(format!("{part}{} from {from} to {to}", quoted(&before.id)));
    }
    moves
}
