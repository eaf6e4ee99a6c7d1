//! What each objective means to the solver: one file each, and one [`Definition`] in it.
//!
//! The floors below see only what a plan is [`Allowed`] to do, and `solve` above only asks the
//! definition. `docs/architecture.md` has the steps for adding an objective.

mod blocking;
mod converters;
mod cost;
mod retuning;
mod wavelengths;

use crate::bound::{Bound, Obstacle, Site};
use crate::budget::{Stop, Stopped};
use crate::construct::{Construction, construct, nearly_whole_plan};
use crate::model::{Instance, Objective};
use crate::problem::{Allowed, Assignment, Problem, Supply};
use crate::search::complete;
use crate::verify::Counting;

pub(crate) fn definition(objective: Objective) -> &'static dyn Definition {
    match objective {
        Objective::Converters => &converters::Converters,
        Objective::Blocking => &blocking::Blocking,
        Objective::Wavelengths => &wavelengths::Wavelengths,
        Objective::Retuning => &retuning::Retuning,
        Objective::Cost => &cost::Cost,
    }
}

pub(crate) trait Definition: Sync {
    /// What a plan may do.
    fn allowed(&self) -> Allowed;

    /// What its bounds count beyond the evident one.
    fn counting(&self) -> Counting {
        self.allowed().counting()
    }

    /// Another objective that has the same best plans where no path has modes.
    fn stand_in(&self) -> Option<StandIn> {
        None
    }

    /// The value that the pinned copies have by themselves.
    fn pinned_value(&self, problem: &Problem) -> u64;

    /// The value of a plan, with the pinned copies in it. It must equal what `verify` counts in the
    /// finished plan.
    ///
    /// An assignment has no fibers: the [dealer](crate::problem::FiberDealer) gives them out at the
    /// end, and may be asked here too. Where [`Problem::sets_aside_single_hops`], it has no paths
    /// of one hop either.
    fn value(&self, problem: &Problem, plan: &Assignment) -> u64;

    /// The bounds that counting gives at once, or the proof that there is no plan.
    fn first_bounds(&self, setting: &Setting) -> Result<FirstBounds, Obstacle>;

    /// A plan that needs no search, if there is one. No plan has a value below `bound`.
    fn first_plan(&self, setting: &Setting, bound: u64) -> Result<Option<FirstPlan>, Stopped>;

    /// How the search lowers the value.
    fn approach(&self) -> Approach;

    /// The methods that raise the bound further, in the order in which they are tried.
    fn proofs(&self) -> &'static [Proof];

    /// What a bound says, in words that can follow "Prices show that".
    fn claim(&self, bound: u64) -> String;

    /// A sentence on why a bound holds that needs no certificate.
    fn evident_reason(&self, _instance: &Instance, bound: u64) -> String {
        by_fixed_lightpaths(&self.claim(bound))
    }

    /// A sentence on what follows from one overfull set with this `excess`, in the certificate of
    /// `bound`. It is not asked for if the certificate has no sets.
    fn consequence(&self, excess: u64, bound: u64) -> String;
}

#[derive(Clone, Copy)]
pub(crate) struct StandIn {
    pub objective: Objective,
    /// From a value of the stand-in to one of the objective that it stands in for.
    pub value: fn(&Instance, u64) -> u64,
}

/// What a run starts from.
pub(crate) struct Setting<'a> {
    pub problem: &'a Problem<'a>,
    /// Within the instance's own spectrum.
    pub supply: &'a Supply,
    /// The widest spectrum that a plan may use.
    pub widest: usize,
    pub stop: Stop<'a>,
}

pub(crate) struct FirstBounds {
    pub bounds: Vec<Bound>,
    /// The overfull sets that are to steer the search.
    pub sites: Vec<Site>,
}

pub(crate) enum FirstPlan {
    /// A theorem gives it, and it is optimal.
    Constructed(Construction),
    Greedy(Assignment),
}

#[derive(Clone, Copy)]
pub(crate) enum Approach {
    /// Converters, blocked paths or moves have a price, and the value is their number plus the pinned
    /// value.
    Economise,
    /// The value is the size of the spectrum, which is cut again and again while everything still
    /// fits.
    Narrow,
}

/// A method for bounds that may take long. `FlowOverload` serves any objective that must carry
/// everything. The others count converters, blocked paths, moves or wavelengths, and serve only an
/// objective with that unit.
#[derive(Clone, Copy)]
pub(crate) enum Proof {
    /// Cases of routes, to show which diverse groups must block a member.
    DiverseGroups,
    /// The flow LP, to show that the demands fit by no routing.
    FlowOverload,
    /// The flow LP, to bound the blocked paths over all routings.
    FlowBlocking,
    /// The flow LP, to rule out one spectrum after the other.
    FlowSpectra,
    /// The routing LP, to bound the converters or blocked paths over all routings.
    Routing,
    /// The same, to rule out spectra.
    RoutingSpectra,
    /// A run with this objective on the thawed instance, to show that no retuning exists.
    Thawed(Objective),
    /// Branch and price over slots, where wavelengths differ: for a while, or, for moves, to the end.
    Slots,
    /// The same, to rule out one spectrum after the other.
    SlotSpectra,
    /// The packing LP on a fixed grid and SAT, to bound the converters or blocked paths. On a flexible
    /// grid SAT bounds moves too.
    Packing,
    /// The packing LP and SAT, to rule out one spectrum after the other.
    PackingSpectra,
}

/// The first plan within the instance's own spectrum: from a theorem if one applies, and else from
/// Koster's Lemma 8.
fn first_plan_within_spectrum(setting: &Setting) -> Result<Option<FirstPlan>, Stopped> {
    let Setting {
        problem,
        supply,
        stop,
        ..
    } = *setting;
    if let Some(construction) = construct(problem, supply, stop)? {
        return Ok(Some(FirstPlan::Constructed(construction)));
    }
    let Some(start) = nearly_whole_plan(problem, supply, stop)? else {
        return Ok(None);
    };
    Ok(complete(problem, supply, Some(&start), stop).map(FirstPlan::Greedy))
}

fn by_fixed_lightpaths(claim: &str) -> String {
    format!("The fixed lightpaths alone show that {claim}.")
}
