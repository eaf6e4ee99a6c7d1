//! Instances, plans and certificates: their file forms, and the one place where input is validated.

mod backup;
mod certificate;
mod design;
mod grid;
mod ids;
mod instance;
mod keep;
mod lenient;
pub mod limits;
mod plan;
mod provenance;
mod refutation;
mod resolve;
mod service;
pub mod spec;
mod spectrum;
mod validate;

pub(crate) use backup::{Backup, Guarded};
pub use certificate::*;
pub use design::{Addition, Design, Prices};
pub(crate) use design::{ChosenPath, ChosenRoutes, DesignProof, FiberCut};
pub(crate) use ids::{ArcId, Hop, LinkId, NodeId};
pub use instance::Instance;
pub(crate) use instance::{Demand, Lightpath, Link, Node, Pin, Source};
pub use plan::{Entry, Objective, Plan, Role, Status};
pub use refutation::Refutation;
pub(crate) use spectrum::Fibers;

/// The version of the instance and plan formats that this release writes.
pub const FORMAT: u32 = 1;
