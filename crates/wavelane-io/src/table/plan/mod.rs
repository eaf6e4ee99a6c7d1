//! Plans as tables: written for the field, and read back with everything that they state.

mod claims;
mod entries;
mod find;
mod overviews;
mod read;
mod rows;
mod write;

pub(super) use find::plan_columns;
pub(crate) use read::read_plan;
pub use write::plan_tables;
