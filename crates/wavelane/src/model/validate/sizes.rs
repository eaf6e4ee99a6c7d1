//! The settings and the limits, which are checked before any memory is spent.

use crate::error::Fault;
use crate::model::spec::{InstanceSpec, Protection};
use crate::model::{FORMAT, limits};
use crate::text::{grouped, quoted};

/// Returns the size of the spectrum.
pub(super) fn check(spec: &InstanceSpec) -> Result<u32, Fault> {
    match spec.format {
        None | Some(FORMAT) => {}
        Some(0) => {
            return Err(Fault::new(
                "format",
                "there is no format 0",
                "Write 1, or leave it out.",
            ));
        }
        Some(newer) => return Err(Fault::newer_format(newer.into())),
    }
    let Some(wavelengths) = spec.wavelengths else {
        return Err(Fault::new(
            "wavelengths",
            "the size of the spectrum is not given",
            "Set wavelengths, or pass --wavelengths N or a grid such as --grid C21-C60.",
        ));
    };
    if wavelengths == 0 {
        return Err(Fault::new(
            "wavelengths",
            "the spectrum is empty",
            "Give at least 1.",
        ));
    }
    if spec.grid.as_ref().is_some_and(|grid| !grid.is_valid()) {
        return Err(Fault::new(
            "grid",
            "its first centre or its step is not positive",
            "Write them as in 191.35 and 50.",
        ));
    }
    let links = spec.links.len() as u64;
    within_limit(
        wavelengths.into(),
        "wavelengths",
        limits::WAVELENGTHS.into(),
    )?;
    within_limit(spec.nodes.len() as u64, "nodes", limits::NODES as u64)?;
    within_limit(spec.modes.len() as u64, "modes", limits::MODES as u64)?;
    within_limit(links, "links", limits::LINKS as u64)?;
    within_limit(
        links * u64::from(wavelengths),
        "link-wavelength pairs",
        limits::SLOTS,
    )?;
    check_paths(spec)?;
    if links == 0 {
        return Err(Fault::new(
            "links",
            "there are none",
            "List the links, or add the file that holds them.",
        ));
    }
    Ok(wavelengths)
}

pub(super) fn within_limit(count: u64, what: &str, limit: u64) -> Result<(), Fault> {
    if count <= limit {
        return Ok(());
    }
    let cause = format!(
        "there are {count} {what}, past the limit of {}",
        grouped(limit)
    );
    Err(Fault::new(
        "",
        cause,
        "Correct the number, or plan the network in parts.",
    ))
}

/// The paths that one lightpath or demand asks for.
struct Asked<'a> {
    id: Option<&'a str>,
    paths: u64,
}

fn asked(spec: &InstanceSpec) -> impl Iterator<Item = Asked<'_>> {
    let is_protected =
        |protection: Option<Protection>| protection.unwrap_or_default() != Protection::None;
    let routed = spec.lightpaths.iter().map(move |path| {
        let has_backup = path.backup.is_some() || is_protected(path.protection);
        let per_copy = if has_backup { 2 } else { 1 };
        Asked {
            id: path.id.as_deref(),
            paths: per_copy * u64::from(path.count.unwrap_or(1)),
        }
    });
    let unrouted = spec.demands.iter().map(move |demand| {
        let per_copy = if is_protected(demand.protection) {
            2
        } else {
            1
        };
        Asked {
            id: demand.id.as_deref(),
            paths: per_copy * u64::from(demand.count.unwrap_or(1)),
        }
    });
    routed.chain(unrouted)
}

fn check_paths(spec: &InstanceSpec) -> Result<(), Fault> {
    let total = asked(spec).map(|item| item.paths).sum();
    let Err(mut fault) = within_limit(total, "lightpaths", limits::LIGHTPATHS) else {
        return Ok(());
    };
    // One count that is past the limit by itself is likely a slip.
    if let Some(largest) = asked(spec).max_by_key(|item| item.paths)
        && largest.paths > limits::LIGHTPATHS
        && let Some(id) = largest.id
    {
        fault.place = format!("count of {}", quoted(id));
    }
    Err(fault)
}

impl Fault {
    /// The refusal of a file in a later version of the format.
    pub fn newer_format(format: u64) -> Self {
        let cause =
            format!("the file has format {format}, and this release reads up to format {FORMAT}");
        Self::new("format", cause, "Please upgrade Wavelane.")
    }
}
