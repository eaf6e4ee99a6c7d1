//! What was read as what.

use serde::Serialize;
use wavelane::InputError;
use wavelane::spec::InstanceSpec;
use wavelane::text::counted;

/// How some inputs were read, also where they could not be made into an instance.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// The short form, such as "9 sites, 11 links; 5 live circuits, 5 to plan". `None` if there are
    /// faults.
    pub outline: Option<String>,
    /// Each file, or each table of a file.
    pub tables: Vec<TableReading>,
    /// What was assumed or dropped.
    pub notes: Vec<String>,
    /// What is in doubt and could change the plan.
    pub warnings: Vec<String>,
    /// Why there is no instance.
    #[serde(skip)]
    pub error: Option<InputError>,
}

/// How one file or sheet was read.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct TableReading {
    /// The file and, in a workbook, the sheet.
    pub place: String,
    /// A kind of table, the name of a format, or "passed over" with the reason.
    pub read_as: String,
    /// The rows that were read as items.
    pub rows: usize,
    /// Its columns, from left to right.
    pub columns: Vec<ColumnReading>,
    /// The rows below its header that were left out.
    pub passed_over: Vec<RowReading>,
}

/// What one column became.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ColumnReading {
    /// Its header as it is typed.
    pub header: String,
    /// A field by the name that `--column` takes, or `meta`.
    pub read_as: String,
    /// The evidence.
    pub why: String,
}

/// A row that was left out.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RowReading {
    /// Its number, from 1.
    pub row: usize,
    /// The reason.
    pub why: String,
}

/// What the inputs list but the instance leaves out.
#[derive(Default)]
pub(crate) struct LeftOut {
    pub planned_links: usize,
    pub ceased_links: usize,
    pub ceased_circuits: usize,
}

/// The short form of an instance, but for its number of sites, which only validation finds.
pub(crate) fn outline(spec: &InstanceSpec, left_out: &LeftOut) -> String {
    let copies = |count: Option<u32>| u64::from(count.unwrap_or(1));
    let mut live = 0;
    let mut to_plan: u64 = spec.demands.iter().map(|demand| copies(demand.count)).sum();
    for path in &spec.lightpaths {
        if path.fixed.is_some() {
            live += copies(path.count);
        } else {
            to_plan += copies(path.count);
        }
    }
    let mut text = counted(spec.links.len(), "link");
    let mut absent = Vec::new();
    if left_out.planned_links > 0 {
        absent.push(format!("{} planned", left_out.planned_links));
    }
    if left_out.ceased_links > 0 {
        absent.push(format!("{} ceased", left_out.ceased_links));
    }
    if !absent.is_empty() {
        text += &format!(" ({}, left out)", absent.join(" and "));
    }
    if live > 0 {
        text += &format!("; {}, {to_plan} to plan", counted(live, "live circuit"));
    } else {
        text += &format!("; {} to plan", counted(to_plan, "circuit"));
    }
    if left_out.ceased_circuits > 0 {
        text += &format!(", {} ceased", left_out.ceased_circuits);
    }
    text
}
