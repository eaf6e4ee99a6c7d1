//! What can go wrong: bad input, no plan, or a wrong plan.

use std::fmt;

/// The item of an instance that a fault is about, by its position in its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is named for its list")]
pub enum Item {
    Node(usize),
    Link(usize),
    Lightpath(usize),
    Demand(usize),
    Mode(usize),
}

/// One thing wrong with an input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fault {
    /// Where it is: the file, if there is one, and the place in it.
    pub place: String,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub remedy: String,
    /// The item at fault, so that a reader can add its file and row to `place`.
    pub item: Option<Item>,
}

impl Fault {
    /// A fault that is tied to no item.
    pub fn new(
        place: impl Into<String>,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Self {
        Self {
            place: place.into(),
            cause: cause.into(),
            remedy: remedy.into(),
            item: None,
        }
    }

    /// Puts an enclosing place, such as a file, in front of this fault's own.
    #[must_use]
    pub fn within(mut self, outer: &str) -> Self {
        self.place = if self.place.is_empty() {
            outer.into()
        } else {
            format!("{outer}: {}", self.place)
        };
        self
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.place.is_empty() {
            write!(f, "{}: ", self.place)?;
        }
        write!(f, "{}. {}", self.cause, self.remedy)
    }
}

/// Bad input: all faults found, up to [`InputError::MOST`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InputError {
    /// The faults, in the order in which they were found.
    pub faults: Vec<Fault>,
}

impl InputError {
    /// Checking stops after this many faults.
    pub const MOST: usize = 25;

    /// Adds a fault unless the list is full.
    pub fn push(&mut self, fault: Fault) {
        if !self.is_full() {
            self.faults.push(fault);
        }
    }

    /// Whether further faults would be dropped.
    pub fn is_full(&self) -> bool {
        self.faults.len() >= Self::MOST
    }

    /// `Ok` if no fault was added.
    pub fn into_result(self) -> Result<(), Self> {
        if self.faults.is_empty() {
            Ok(())
        } else {
            Err(self)
        }
    }

    /// Puts an enclosing place in front of each fault's own.
    #[must_use]
    pub fn within(self, outer: &str) -> Self {
        Self {
            faults: self
                .faults
                .into_iter()
                .map(|fault| fault.within(outer))
                .collect(),
        }
    }
}

impl From<Fault> for InputError {
    fn from(fault: Fault) -> Self {
        Self {
            faults: vec![fault],
        }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.faults.iter().map(Fault::to_string).collect();
        write!(f, "{}", lines.join("\n"))?;
        if self.is_full() {
            write!(
                f,
                "\nChecking stopped after {} faults; there may be more.",
                Self::MOST
            )?;
        }
        Ok(())
    }
}

impl std::error::Error for InputError {}

/// Why there is no result.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// It is proved that no plan exists, for the reason given.
    /// [`Monitor::refuted`](crate::Monitor::refuted) has the proof.
    #[error("no plan exists: {0}")]
    Infeasible(String),
    /// The run ended with neither a plan nor a proof that there is none, at the limit that is
    /// named.
    #[error("no plan was found: {0}")]
    Unknown(String),
    /// The instance or the options do not suit the request.
    #[error(transparent)]
    Input(#[from] InputError),
}

/// What [`verify`](crate::verify()) found wrong with a plan.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .faults.join("\n"))]
#[non_exhaustive]
pub struct WrongPlan {
    /// The faults in plain words, up to [`InputError::MOST`].
    pub faults: Vec<String>,
}

impl From<String> for WrongPlan {
    fn from(fault: String) -> Self {
        Self {
            faults: vec![fault],
        }
    }
}

impl WrongPlan {
    /// `Ok` if there are no faults.
    pub(crate) fn unless_empty(mut faults: Vec<String>) -> Result<(), Self> {
        faults.truncate(InputError::MOST);
        if faults.is_empty() {
            Ok(())
        } else {
            Err(Self { faults })
        }
    }
}
