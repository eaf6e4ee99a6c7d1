//! What the formats that carry traffic share.

use wavelane::Fault;
use wavelane::text::quoted;

/// The note for traffic that nothing turns into lightpaths.
pub(super) const DROPPED: &str = "its traffic is dropped; to keep it, pass --gbps-per-lightpath N";

/// The traffic between two nodes, which must be a number from 0 up.
pub(super) fn checked(traffic: Option<f64>, from: &str, to: &str) -> Result<f64, Fault> {
    traffic.filter(|&traffic| traffic >= 0.0).ok_or_else(|| {
        let place = format!("demand from {} to {}", quoted(from), quoted(to));
        Fault::new(
            place,
            "its traffic is not a number from 0 up",
            "Correct it.",
        )
    })
}
