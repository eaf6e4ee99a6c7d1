//! Wavelane's files: instances from JSON, tables and other tools; plans as JSON, CSV and workbooks;
//! the report.
//!
//! ```
//! use wavelane_io::{Input, ReadOptions};
//!
//! let links = Input::new("links.csv", "Node A;Node Z;Fibres\nKöln;Bonn;1\nBonn;Mainz;2\n");
//! let paths = Input::new("paths.csv", "Path,Quantity\nköln - Bonn - MAINZ,3\n");
//! let mut options = ReadOptions::default();
//! options.wavelengths = Some(40);
//! let loaded = wavelane_io::load(&[links, paths], &options)?;
//! assert_eq!(loaded.instance.lightpath_count(), 3);
//! # Ok::<(), wavelane::InputError>(())
//! ```

mod answer;
mod direction;
mod diversity;
mod draft;
mod encoding;
mod file;
mod flexible;
mod former;
mod gnpy;
mod graph;
mod inspection;
mod json;
mod load;
mod options;
mod recognise;
mod report;
mod spectrum;
mod superseded;
mod table;

pub use answer::{Answer, load_answer, load_plan};
pub use file::{Input, check_writable, write_whole};
#[doc(hidden)]
pub use flexible::FrequencySlot;
pub use gnpy::requests_for_gnpy;
pub use inspection::{ColumnReading, Inspection, RowReading, TableReading};
pub use json::{instance_schema, plan_schema, write_json};
pub use load::{Loaded, inspect, load};
pub use options::ReadOptions;
pub use report::report;
pub use table::{Numbering, Tables, instance_tables, plan_tables};
#[doc(hidden)]
pub use {report::report_of, table::plan_tables_of};
