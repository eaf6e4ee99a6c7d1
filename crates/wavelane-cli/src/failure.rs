//! How a command fails, and with which exit code.

use serde_json::json;
use wavelane::{Certificate, InputError, Refutation, SolveError, WrongPlan};

use crate::terminal::{Terminal, warn};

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
    pub fn report(self, terminal: &Terminal) -> u8 {
        let (code, document) = match self {
            Self::Input(error) => {
                tell(&error);
                (2, json!({"status": "error", "reason": error.to_string()}))
            }
            Self::Inspected(error) => {
                tell(&error);
                return 2;
            }
            Self::Infeasible(refutation) => {
                warn("infeasible", &format!("no plan exists: {}.", refutation.reason));
                if refutation.certificate == Some(Certificate::Search) {
                    terminal.warnings(["the proof was too large to keep, so this answer is a claim"]);
                }
                _ = terminal.document(&refutation);
                return 1;
            }
            Self::Unknown(reason) => {
                warn("unknown", &format!("no plan was found: {reason}."));
                (1, json!({"status": "unknown", "reason": reason}))
            }
            Self::Unproved(claim) => {
                let fault = format!("{claim} is a claim: its certificate, of the kind search, holds no proof");
                warn("not proved", &format!("{fault}. Solve again to get one"));
                (1, json!({"valid": false, "bound_checked": false, "faults": [fault]}))
            }
            Self::Wrong(wrong) => {
                wrong.faults.iter().for_each(|fault| warn("wrong plan", fault));
                (1, json!({"valid": false, "faults": wrong.faults}))
            }
        };
        _ = terminal.document(&document);
        code
    }
}

fn tell(error: &InputError) {
    for line in error.to_string().lines() {
        warn("error", line);
    }
}
