//! Growth: holding an old plan in place.

use rustc_hash::FxHashMap;

use super::spec::Grid;
use super::validate::{Flaw, PinFields};
use super::{Demand, Entry, Fitting, Hop, Instance, Lightpath, Objective, Pin, Plan, Role};
use crate::error::{Fault, InputError};
use crate::text::{counted, listed, quoted};

const REPLAN: &str = "Undo the change, or give it a new id to plan it afresh.";
const OLD_FIELDS: PinFields = PinFields {
    wavelengths: "the old plan",
    fibers: "the old plan's fibers",
};

/// For each path of a lightpath or demand, where the old plan has it; `None` if it is blocked
/// there.
type Pins = Vec<Option<Pin>>;

/// How the channels that an instance fixes compare with those of an old plan.
#[derive(Clone, Copy, PartialEq)]
enum FixedChannels {
    AreTheSame,
    /// The old plan is a retuning, so it knows better than the instance.
    MayHaveMoved,
}

/// Paths that the old plan carries, and that are no longer asked for.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Gone {
    quoted_id: String,
    paths: usize,
}

/// What comes up while the items of an instance are matched with an old plan.
#[derive(Default)]
struct Findings {
    errors: InputError,
    gone: Vec<Gone>,
}

impl Findings {
    /// Takes note of how an item compares with its `old` entries, and returns what it keeps.
    fn record(&mut self, id: &str, old: &[&Entry], pins: Result<Pins, Flaw>) -> Box<[Option<Pin>]> {
        let pins = match pins {
            Ok(pins) => pins,
            Err(flaw) => {
                self.errors
                    .push(flaw.at(format!("lightpath {}", quoted(id))));
                return Box::default();
            }
        };
        let carried = old
            .iter()
            .filter(|entry| entry.wavelengths.is_some())
            .count();
        let paths = carried - pins.iter().flatten().count();
        if paths > 0 {
            self.gone.push(Gone {
                quoted_id: quoted(id),
                paths,
            });
        }
        pins.into()
    }
}

impl Instance {
    /// This instance with every lightpath that `old` carries held in place, and notes on those that
    /// have gone.
    ///
    /// # Errors
    /// A lightpath whose route has changed, or whose old channels no longer exist or are taken.
    pub fn keeping(&self, old: &Plan) -> Result<(Self, Vec<String>), InputError> {
        let instance = self.as_read_for(old);
        let fixed = if old.objective == Objective::Retuning {
            FixedChannels::MayHaveMoved
        } else {
            FixedChannels::AreTheSame
        };
        match (&old.grid, instance.grid()) {
            (Some(then), Some(now)) if !then.agrees_with(now) => {
                instance.hold(&instance.renumbered(old, then, now)?, fixed)
            }
            _ => instance.hold(&old.lightpaths, fixed),
        }
    }

    /// This instance as it was before [`Instance::keeping`].
    pub(crate) fn without_kept(&self) -> Self {
        let mut fresh = Self {
            keeps: false,
            ..self.clone()
        };
        for path in &mut fresh.lightpaths {
            path.kept = Box::default();
        }
        for demand in &mut fresh.demands {
            demand.kept = Box::default();
        }
        fresh.set_off_limits();
        fresh
    }

    fn hold(&self, old: &[Entry], fixed: FixedChannels) -> Result<(Self, Vec<String>), InputError> {
        let mut unmatched: FxHashMap<&str, Vec<&Entry>> = FxHashMap::default();
        for entry in old {
            unmatched.entry(&entry.id).or_default().push(entry);
        }
        let mut kept = Self {
            keeps: true,
            ..self.clone()
        };
        let mut findings = Findings::default();
        for path in &mut kept.lightpaths {
            // The entries of a backup stay behind for its own item, which comes later.
            let is_own = |entry: &mut &Entry| path.is_backup || entry.role != Some(Role::Backup);
            let old: Vec<&Entry> = match unmatched.get_mut(&*path.id) {
                Some(entries) => entries.extract_if(.., is_own).collect(),
                None => Vec::new(),
            };
            path.kept = findings.record(&path.id, &old, self.keep_lightpath(path, &old, fixed));
        }
        for demand in &mut kept.demands {
            let old = unmatched.remove(&*demand.id).unwrap_or_default();
            demand.kept = findings.record(&demand.id, &old, self.keep_demand(demand, &old));
        }
        for (id, old) in unmatched {
            findings.record(id, &old, Ok(Pins::new()));
        }
        findings.errors.into_result()?;
        kept.check_pins()?;
        kept.check_pins_against_rules()?;
        kept.set_off_limits();
        Ok((kept, notes_on(findings.gone)))
    }

    fn keep_lightpath(
        &self,
        path: &Lightpath,
        old: &[&Entry],
        fixed: FixedChannels,
    ) -> Result<Pins, Flaw> {
        let mut pins = Vec::new();
        for entry in old {
            pins.push(self.pin_on_given_route(path, entry, fixed)?);
        }
        Ok(at_most(pins, path.count as usize))
    }

    fn pin_on_given_route(
        &self,
        path: &Lightpath,
        entry: &Entry,
        channels: FixedChannels,
    ) -> Result<Option<Pin>, Flaw> {
        let Some(wavelengths) = &entry.wavelengths else {
            return Ok(None);
        };
        let is_same_route = entry.route.as_deref().is_none_or(|names| {
            let route = self.resolve(names, entry.links.as_deref());
            route.is_ok_and(|route| route == path.route)
        });
        if wavelengths.len() != path.route.len() || !is_same_route {
            return Err(Flaw::new("its route differs from the old plan's", REPLAN));
        }
        let fittings = match &path.fixed {
            Some(fixed) => vec![path.rules.fitting_of(fixed)],
            None => path.rules.fittings(path.width),
        };
        let mut pin = self.pin_of(entry, path.route.clone(), &fittings)?;
        for &node in path.fixed.iter().flat_map(|fixed| &fixed.regenerators) {
            if !pin.regenerators.contains(&node) {
                pin.regenerators.push(node);
            }
        }
        let may_have_moved = channels == FixedChannels::MayHaveMoved && !path.rules.locked;
        if let Some(fixed) = &path.fixed
            && !(may_have_moved && fixed.wavelengths != pin.wavelengths)
        {
            pin.fibers = pin.fibers.or_else(|| fixed.fibers.clone());
            let has_other_fibers = fixed.fibers.is_some() && fixed.fibers != pin.fibers;
            if fixed.wavelengths != pin.wavelengths || has_other_fibers {
                return Err(Flaw::new(
                    "it is fixed to other channels than it has in the old plan",
                    REPLAN,
                ));
            }
        }
        self.check_pin(&pin, OLD_FIELDS)?;
        Ok(Some(pin))
    }

    fn keep_demand(&self, demand: &Demand, old: &[&Entry]) -> Result<Pins, Flaw> {
        // A backup that is sought for a lightpath is a demand of its own, with one path.
        let is_second_path =
            |entry: &&&Entry| entry.role == Some(Role::Backup) && demand.guards.is_none();
        let (backups, working): (Vec<&Entry>, Vec<&Entry>) = old.iter().partition(is_second_path);
        if demand.is_protected() && backups.len() != working.len() {
            return Err(Flaw::new(
                "it is protected, and the old plan has no backup for it",
                REPLAN,
            ));
        }
        let mut pins = Vec::new();
        for (copy, entry) in working.iter().enumerate() {
            let mut paths = Vec::from_iter(self.pin_on_chosen_route(entry, demand)?);
            if demand.is_protected() {
                paths.extend(self.pin_on_chosen_route(backups[copy], demand)?);
            }
            if paths.is_empty() {
                pins.resize(pins.len() + demand.paths_per_copy(), None);
                continue;
            }
            let routes: Vec<_> = paths.iter().map(|pin| &*pin.route).collect();
            if let Err(cause) = self.serves(demand, &routes) {
                return Err(Flaw::new(
                    format!("its old route no longer serves: {cause}"),
                    REPLAN,
                ));
            }
            pins.extend(paths.into_iter().map(Some));
        }
        Ok(at_most(pins, demand.paths()))
    }

    fn pin_on_chosen_route(&self, entry: &Entry, demand: &Demand) -> Result<Option<Pin>, Flaw> {
        if entry.wavelengths.is_none() {
            return Ok(None);
        }
        let names = entry.route.as_deref().unwrap_or_default();
        let route = self
            .resolve(names, entry.links.as_deref())
            .map_err(in_the_old_plan)?;
        let pin = self.pin_of(entry, route, &demand.rules.fittings(demand.width))?;
        self.check_pin(&pin, OLD_FIELDS)?;
        Ok(Some(pin))
    }

    /// Where a carried entry of the old plan lies. It must have one of `fittings`.
    fn pin_of(&self, old: &Entry, route: Box<[Hop]>, fittings: &[Fitting]) -> Result<Pin, Flaw> {
        let fitting = self.old_fitting(old, fittings)?;
        let names = old.regenerators.as_deref().unwrap_or_default();
        Ok(Pin {
            wavelengths: old.wavelengths.clone().unwrap_or_default(),
            fibers: old.fibers.clone(),
            width: fitting.width,
            mode: fitting.mode,
            regenerators: (self.regenerator_nodes(&route, names)).map_err(in_the_old_plan)?,
            route,
        })
    }

    /// An entry from before its item had modes takes the only one of its width.
    fn old_fitting(&self, old: &Entry, fittings: &[Fitting]) -> Result<Fitting, Flaw> {
        let old_width = old.width.unwrap_or(1);
        let mut fitting = fittings.to_vec();
        match &old.mode {
            _ if fittings[0].mode.is_none() => {}
            Some(id) => fitting.retain(|own| own.mode == self.find_mode(id)),
            None if fittings.len() > 1 => fitting.retain(|own| own.width == old_width),
            None => {}
        }
        let states_no_width = old.width.is_none() && old.mode.is_some();
        let cause = match (&fitting[..], &old.mode) {
            (&[only], _) if only.width == old_width => return Ok(only),
            (&[only], _) if states_no_width && only.mode.is_some() => return Ok(only),
            (&[only], _) => format!(
                "its width is {}, and in the old plan {old_width}",
                only.width
            ),
            (_, Some(id)) => format!(
                "in the old plan it has the mode {}, which it may not take",
                quoted(id)
            ),
            (_, None) => "the old plan does not say which of its modes it has".into(),
        };
        Err(Flaw::new(cause, REPLAN))
    }

    /// The entries of a plan that was made on another grid, each with the same centre as before and
    /// the width that it has on this one.
    fn renumbered(&self, old: &Plan, then: &Grid, now: &Grid) -> Result<Vec<Entry>, Fault> {
        let routed = (self.lightpaths.iter()).map(|own| (&*own.id, (own.width, &own.rules)));
        let unrouted = (self.demands.iter()).map(|own| (&*own.id, (own.width, &own.rules)));
        let items: FxHashMap<&str, _> = routed.chain(unrouted).collect();
        let mut entries = old.lightpaths.clone();
        for entry in &mut entries {
            // One that has gone takes no channel, so its old one need not be on this grid.
            let Some(&(least, rules)) = items.get(&*entry.id) else {
                continue;
            };
            let mode = entry.mode.as_deref().and_then(|id| self.find_mode(id));
            let width = rules.fitting_in(mode).map_or(least, |own| own.width);
            let old_width = entry.width.replace(width).unwrap_or(1);
            for wavelength in entry.wavelengths.iter_mut().flatten() {
                let thz = then.centre_thz(*wavelength, old_width);
                *wavelength = now.block_at(thz, width).ok_or_else(|| {
                    let cause =
                        format!("the old plan has it on {thz} THz, which is not on the grid {now}");
                    let remedy = format!("Pass the old plan's grid with --grid: it runs {then}.");
                    Fault::new(format!("lightpath {}", quoted(&entry.id)), cause, remedy)
                })?;
            }
        }
        Ok(entries)
    }
}

fn in_the_old_plan(flaw: Flaw) -> Flaw {
    Flaw::new(format!("in the old plan, {}", flaw.cause), REPLAN)
}

fn notes_on(mut gone: Vec<Gone>) -> Vec<String> {
    if gone.is_empty() {
        return Vec::new();
    }
    gone.sort();
    let paths: usize = gone.iter().map(|item| item.paths).sum();
    let total = counted(paths, "lightpath");
    let names = listed(gone.into_iter().map(|item| item.quoted_id), 10);
    vec![format!(
        "gone since the old plan, with their channels freed: {total} of {names}"
    )]
}

/// Where fewer copies are wanted than before, the blocked ones go first.
fn at_most(mut pins: Pins, most: usize) -> Pins {
    if pins.len() > most {
        pins.retain(Option::is_some);
        pins.truncate(most);
    }
    pins
}
