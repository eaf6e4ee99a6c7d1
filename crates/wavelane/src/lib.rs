//! Wavelength assignment and routing for optical networks, with proofs that anyone can check.
//!
//! Describe a network with [`spec`], validate it as an [`Instance`], and [`solve`](solve()) it. The [`Plan`] has a
//! proven bound beside its value, and [`verify`](verify()) checks both without trusting the solver.
//!
//! ```
//! use wavelane::spec::{InstanceSpec, LightpathSpec, LinkSpec};
//! use wavelane::{Instance, Options, Status};
//!
//! // Three lightpaths pass through a hub, each sharing a link with both others, on two wavelengths.
//! let mut spec = InstanceSpec::default();
//! spec.wavelengths = Some(2);
//! spec.links = ["A", "B", "C"].map(|end| LinkSpec::new("Hub", end)).into();
//! spec.lightpaths = [["A", "Hub", "B"], ["B", "Hub", "C"], ["C", "Hub", "A"]].map(LightpathSpec::new).into();
//! let instance = Instance::new(spec)?;
//!
//! let plan = wavelane::solve(&instance, &Options::default())?;
//! assert_eq!((plan.status, plan.value), (Status::Optimal, 1));
//! assert!(wavelane::verify(&instance, &plan)?.bound_checked);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The mathematics follows A. Koster, *Wavelength Assignment in Multi-Fiber WDM Networks by Generalized Edge
//! Coloring*, ZIB-Report 05-13 (2005). This crate reads no files and prints nothing; `wavelane-io` has the formats.

mod advise;
mod bound;
mod budget;
pub mod coloring;
mod construct;
mod design;
mod error;
mod exact;
pub mod explain;
pub mod export;
pub mod generate;
mod model;
mod problem;
mod route;
mod search;
mod solve;
#[doc(hidden)]
pub mod text;
mod verify;

pub use advise::{Advice, Candidate, advise};
pub use bound::{Bounds, NodeBound, Timings, bounds};
pub use budget::{Monitor, Options, Progress};
pub use design::design;
pub use error::{Fault, InputError, Item, SolveError, WrongPlan};
pub use model::{Addition, Design, Prices, Refutation};
pub use model::{Certificate, FlowProof, LinkRef, OverfullSet, PriceProof, SatProof};
pub use model::{Entry, FORMAT, Instance, Objective, Plan, Role, Status, limits, spec};
pub use solve::{solve, solve_with};
pub use verify::{Verdict, verify, verify_design, verify_refutation};

/// The vector instructions that the placement kernel uses on this processor.
pub fn kernel_name() -> &'static str {
    search::kernel::Processor::detect().name()
}
