//! The answer that no plan exists. This type is its JSON format.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::lenient::whole;
use super::plan::current_format;
use super::spec::Grid;
use super::{Certificate, FORMAT, Instance, Objective};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Infeasible {
    Infeasible,
}

/// Why an instance has no plan, with the proof. [`verify_refutation`](crate::verify_refutation())
/// checks it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Refutation {
    status: Infeasible,
    /// The cause in plain words. It is no part of the proof.
    #[serde(default)]
    pub reason: String,
    /// The version of the format: 1.
    #[serde(default = "current_format", deserialize_with = "whole")]
    pub format: u32,
    /// The objective whose rules no plan can meet.
    #[serde(default)]
    pub objective: Objective,
    /// Whether an old plan was held in place. The answer then holds only with those lightpaths
    /// kept.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub kept: bool,
    /// The grid on which the certificate numbers wavelengths, if the instance has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub grid: Option<Grid>,
    /// What `verify` needs to derive the answer again.
    #[serde(
        default,
        deserialize_with = "super::certificate::lenient",
        skip_serializing_if = "Option::is_none"
    )]
    pub certificate: Option<Certificate>,
}

impl Refutation {
    pub(crate) fn new(
        instance: &Instance,
        objective: Objective,
        reason: String,
        certificate: Certificate,
    ) -> Self {
        Self {
            status: Infeasible::Infeasible,
            reason,
            format: FORMAT,
            objective,
            kept: instance.keeps,
            grid: instance.grid.clone(),
            certificate: Some(certificate),
        }
    }
}
