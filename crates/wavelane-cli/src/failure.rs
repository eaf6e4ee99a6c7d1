//! How a command fails, and with which exit code.

use serde_json::json;
use wavelane::{Certificate, InputError, Refutation, SolveError, WrongPlan};

use crate::terminal::{Terminal, warn};

/// The exit codes.
pub const SUCCESS: u8 = 0;
const NO_RIGHT_PLAN: u8 = 1;
pub const BAD_INPUT: u8 = 2;

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    Input(InputError),
    /// Bad input, for which `inspect` has printed its own document.
    Inspected(InputError),
    Infeasible(Box<Refutation>),
    /// There is neither a plan nor a proof that none exists, for this reason.
    Unknown(String),
    Wrong(WrongPlan),
    /// A proof was required, and this is only a claim.
    Unproved(String),
}

impl<E: Into<InputError>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Input(error.into())
    }
}

impl Failure {
    /// For an error that comes without a proof.
    pub fn of(error: SolveError) -> Self {
        match error {
            SolveError::Input(error) => Self::Input(error),
            SolveError::Unknown(reason) | SolveError::Infeasible(reason) => Self::Unknown(reason),
            _ => Self::Unknown(error.to_string()),
        }
    }

    /// Tells the user, and returns the exit code.
    pub fn report(&self, terminal: &Terminal) -> u8 {
        self.tell(terminal);
        // If even this cannot be printed, the exit code still says what happened.
        _ = self.print_document(terminal);
        match self {
            Self::Input(_) | Self::Inspected(_) => BAD_INPUT,
            _ => NO_RIGHT_PLAN,
        }
    }

    /// The words for a person, on standard error.
    fn tell(&self, terminal: &Terminal) {
        match self {
            Self::Input(error) | Self::Inspected(error) => tell_faults(error),
            Self::Infeasible(refutation) => {
                warn(
                    "infeasible",
                    &format!("no plan exists: {}.", refutation.reason),
                );
                if refutation.certificate == Some(Certificate::Search) {
                    terminal.warning("the proof was too large to keep, so this answer is a claim");
                }
            }
            Self::Unknown(reason) => warn("unknown", &format!("no plan was found: {reason}.")),
            Self::Unproved(claim) => warn(
                "not proved",
                &format!("{}. Solve again to get one", lacks_proof(claim)),
            ),
            Self::Wrong(wrong) => {
                for fault in &wrong.faults {
                    warn("wrong plan", fault);
                }
            }
        }
    }

    fn print_document(&self, terminal: &Terminal) -> Outcome {
        let document = match self {
            Self::Inspected(_) => return Ok(()),
            Self::Infeasible(refutation) => return terminal.document(refutation),
            Self::Input(error) => json!({"status": "error", "reason": error.to_string()}),
            Self::Unknown(reason) => json!({"status": "unknown", "reason": reason}),
            Self::Unproved(claim) => {
                json!({"valid": false, "bound_checked": false, "faults": [lacks_proof(claim)]})
            }
            Self::Wrong(wrong) => json!({"valid": false, "faults": wrong.faults}),
        };
        terminal.document(&document)
    }
}

fn lacks_proof(claim: &str) -> String {
    format!("{claim} is a claim: its certificate, of the kind search, holds no proof")
}

fn tell_faults(error: &InputError) {
    for line in error.to_string().lines() {
        warn("error", line);
    }
}
