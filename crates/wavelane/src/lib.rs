//! Wavelength assignment and routing for optical networks, with proofs that anyone can check.
//!
//! Describe a network with [`spec`], validate it as an [`Instance`], and [`solve`](solve()) it. The
//! [`Plan`] has a proven bound beside its value, and [`verify`](verify()) checks both without
//! trusting the solver.
//!
//! ```
//! use wavelane::spec::{InstanceSpec, LightpathSpec, LinkSpec};
//! use wavelane::{Instance, Options, Status};
//!
//! // Three lightpaths pass through a hub. Each shares a link with both others.
//! let mut spec = InstanceSpec::default();
//! spec.wavelengths = Some(2);
//! spec.links = ["A", "B", "C"].map(|end| LinkSpec::new("Hub", end)).into();
//! let routes = [["A", "Hub", "B"], ["B", "Hub", "C"], ["C", "Hub", "A"]];
//! spec.lightpaths = routes.map(LightpathSpec::new).into();
//! let instance = Instance::new(spec)?;
//!
//! let plan = wavelane::solve(&instance, &Options::default())?;
//! assert_eq!((plan.status, plan.value), (Status::Optimal, 1));
//! assert!(wavelane::verify(&instance, &plan)?.bound_checked);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The mathematics follows A. Koster, *Wavelength Assignment in Multi-Fiber WDM Networks by
//! Generalized Edge Coloring*, ZIB-Report 05-13 (2005). This crate reads no files and prints
//! nothing; `wavelane-io` has the formats.

// The floors of the library, from the top down. Each uses only those below it;
// `docs/architecture.md` has the picture.
mod studies;

mod solve;

mod objective;

mod modal;

mod construct;
mod exact;
mod search;

mod bound;

mod problem;

mod edge_coloring;
mod route;

mod budget;
#[doc(hidden)]
pub mod threads;

mod verify;

mod model;

mod error;
#[doc(hidden)]
pub mod text;

pub use budget::{Monitor, Options, Progress};
pub use error::{Fault, InputError, Item, SolveError, WrongPlan};
#[doc(hidden)]
pub use model::Naming;
pub use model::{Addition, Design, Prices, Refutation};
pub use model::{
    Certificate, FlowProof, LinkRef, ModesProof, OverfullSet, PriceProof, RoutingProof, SatProof,
    SlotProof,
};
pub use model::{
    Entry, FORMAT, Instance, Objective, Plan, Quality, Retune, Role, Status, limits, spec,
};
pub use solve::{solve, solve_with};
pub use studies::advise::{Advice, Candidate, advise};
pub use studies::bounds::{Bounds, NodeBound, Timings, bounds};
pub use studies::cuts::{Cut, Cuts, Fate, Hit, cuts};
pub use studies::design::design;
pub use studies::{coloring, explain, export, generate};
pub use verify::{Verdict, verify, verify_design, verify_refutation};

/// The vector instructions that the placement kernel uses on this processor.
pub fn kernel_name() -> &'static str {
    search::kernel::instruction_set()
}
