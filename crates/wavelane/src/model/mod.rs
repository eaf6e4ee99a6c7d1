//! Instances, plans and certificates: their file forms, and the one place where input is validated.

mod backup;
mod certificate;
mod circuits;
mod dealing;
mod design;
mod divide;
mod grid;
mod ids;
mod instance;
mod keep;
mod lenient;
pub mod limits;
mod names;
mod naming;
mod network;
mod objective;
mod plan;
mod provenance;
mod refutation;
mod resolve;
mod routing_proof;
mod rules;
mod service;
mod slot_proof;
pub mod spec;
mod spectrum;
mod thaw;
mod traffic;
mod validate;
mod written;

pub(crate) use backup::{Backup, Guarded};
pub(crate) use certificate::{Branch, Case, PackingProof, SubpathPrice, Unserved};
pub use certificate::{Certificate, FlowProof, LinkRef, OverfullSet, PriceProof, SatProof};
pub(crate) use circuits::{Circuit, CircuitPath, Course};
pub(crate) use dealing::{Claim, Undealt, deal, free_stretches};
pub use design::{Addition, Design, Prices};
pub(crate) use design::{ChosenPath, ChosenRoutes, DesignProof, FiberCut};
pub(crate) use ids::{ArcId, Hop, LinkId, NodeId};
pub use instance::Instance;
pub use naming::Naming;
pub(crate) use network::{Exit, Link, MM_PER_KM, Node};
pub use objective::Objective;
pub use plan::{Entry, Plan, Retune, Role, Status};
pub use refutation::Refutation;
pub use routing_proof::RoutingProof;
pub(crate) use routing_proof::{PairCases, TariffProof};
pub(crate) use rules::{Rules, SharedRules};
pub use slot_proof::SlotProof;
pub(crate) use slot_proof::{Leaf, PathRef, Shared, SlotCase};
pub(crate) use spectrum::{Band, Fibers, Spectrum};
pub(crate) use traffic::{Demand, Lightpath, Pin, Source};

/// The version of the instance and plan formats that this release writes.
pub const FORMAT: u32 = 1;
