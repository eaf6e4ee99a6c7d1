//! Plans as tables: written for the field, and read back with everything that they state.

mod claims;
mod entries;
mod overviews;
mod read;
mod write;

pub(super) use read::plan_columns;
pub(crate) use read::read_plan;
pub use write::plan_tables;
