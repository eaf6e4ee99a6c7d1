//! All that Wavelane knows of the words in planners' tables, as data. To teach it a word, add it
//! here.
//!
//! Words are in lower case, without accents and without spaces: `ausserbetrieb` stands for "außer
//! Betrieb". They are English, German and French, with a little Spanish, Italian and Dutch. Plurals
//! and compounds need no entry.

mod cells;
mod headers;
mod names;

pub(crate) use cells::*;
pub(crate) use headers::*;
pub(super) use names::*;
