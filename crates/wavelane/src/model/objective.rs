//! The list of objectives and their names. What each one means to the solver is in its own file
//! under `objective/`, and `verify/objective.rs` says it again for the checker.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::text::{counted, quoted};

/// What a plan minimises.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Objective {
    /// Changes of wavelength. Every lightpath is carried.
    #[default]
    Converters,
    /// Lightpaths left out. There is no conversion.
    Blocking,
    /// The highest wavelength used. There is no conversion and nothing is left out.
    Wavelengths,
    /// Fixed or kept paths that get another wavelength. There is no new conversion and nothing is
    /// left out.
    Retuning,
    /// The cost of the transceivers: two for each carrier on each stretch. Every lightpath is carried.
    Cost,
}

impl Objective {
    /// Every objective, for lists of choices.
    #[doc(hidden)]
    pub const ALL: &[Self] = &[
        Self::Converters,
        Self::Blocking,
        Self::Wavelengths,
        Self::Retuning,
        Self::Cost,
    ];

    /// Its name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Converters => "converters",
            Self::Blocking => "blocking",
            Self::Wavelengths => "wavelengths",
            Self::Retuning => "retuning",
            Self::Cost => "cost",
        }
    }

    /// A value of this objective in words, such as "3 converters".
    pub fn amount(self, value: u64) -> String {
        let noun = match self {
            Self::Converters => "converter",
            Self::Blocking => "blocked lightpath",
            Self::Wavelengths => "wavelength",
            Self::Retuning => "retuned lightpath",
            Self::Cost => return format!("a cost of {value}"),
        };
        counted(value, noun)
    }
}

impl std::str::FromStr for Objective {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        if let Some(&known) = Self::ALL.iter().find(|known| known.name() == name) {
            return Ok(known);
        }
        let mut names: Vec<&str> = Self::ALL.iter().map(|known| known.name()).collect();
        let last = names.pop().unwrap_or_default();
        Err(format!(
            "there is no objective {}; choose {} or {last}",
            quoted(name),
            names.join(", ")
        ))
    }
}
