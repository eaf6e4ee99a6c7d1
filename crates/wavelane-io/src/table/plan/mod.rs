//! Plans as tables: written for the field, and read back with everything that they state.

mod circuit_list;
mod claims;
mod entries;
mod equipment;
mod find;
mod overviews;
mod planned;
mod read;
mod restated;
mod rows;
mod units;
mod work_order;
mod write;

pub(super) use equipment::{MARGIN, MATERIALS_SHEET, SNR};
pub(super) use find::plan_columns;
pub(crate) use read::read_plan;
pub(super) use units::{IN_GHZ, IN_SLOTS};
pub use write::{plan_tables, plan_tables_of};
