//! Planning with modes: route, mode, regenerators and spectrum, chosen together.
//!
//! A path's width now depends on its route, and its value on both. So these methods deal in *ways*:
//! the routes of one copy, each with the modes that work on it. An LP over all ways gives the bound,
//! and prices that steer a search among a pool of them.

mod diagnose;
mod draft;
mod finder;
mod layout;
mod lighting;
mod occupancy;
mod orders;
mod pairs;
mod placing;
mod pool;
mod rebuild;
mod relaxation;
mod ruin;
mod task;
mod tidy;
mod ways;

pub(crate) use diagnose::why_out_of_reach;
pub(crate) use lighting::{Lighting, Placed};
pub(crate) use orders::Orders;
pub(crate) use pool::Guide;
pub(crate) use rebuild::Rebuilder;
pub(crate) use relaxation::{Priced, Question, Relaxation};
pub(crate) use tidy::tidy;
