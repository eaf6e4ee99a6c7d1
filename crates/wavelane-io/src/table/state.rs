//! Words for the state of a link or circuit, for its protection, and for the role of a path.

use wavelane::Role;
use wavelane::spec::Protection;

use super::vocabulary::{Concept, Meaning, NEGATING_PREFIXES};
use super::words::{Concepts, Meanings, words};

/// Whether a link or circuit is there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum State {
    Live,
    Planned,
    Ceased,
}

/// The state that a status names; `None` if it names none, or several.
pub(super) fn state_of(status: &str) -> Option<State> {
    let states = |meant: Meanings| {
        let all = [
            (Meaning::Live, State::Live),
            (Meaning::Planned, State::Planned),
            (Meaning::Ceased, State::Ceased),
        ];
        all.into_iter()
            .filter_map(|(meaning, state)| meant.has(meaning).then_some(state))
            .collect::<Vec<_>>()
    };
    if let [only] = states(Meanings::of(status))[..] {
        return Some(only);
    }
    let meant = Meanings::within(status);
    let first_clause = Meanings::of(status.split([',', '(', '-', ';']).next().unwrap_or(status));
    match states(meant)[..] {
        // "Live, not billed" is live, but "not live" could be either of the others.
        _ if meant.has(Meaning::No) => states(first_clause).first().copied(),
        // What is about to cease still holds its channel.
        [.., State::Ceased] if meant.has(Meaning::Pending) => Some(State::Live),
        // "To be installed" is not there yet, but "Live, notice given" is.
        [State::Live] if meant.has(Meaning::Pending) && !first_clause.has(Meaning::Live) => {
            Some(State::Planned)
        }
        [only] => Some(only),
        _ => None,
    }
}

/// The protection that a cell asks for.
pub(super) fn protection_of(cell: &str) -> Option<Protection> {
    let kind = |meant: Meanings| {
        if meant.has(Meaning::No) || meant.has(Meaning::Unprotected) {
            Some(Protection::None)
        } else if meant.has(Meaning::NodeProtected) {
            Some(Protection::Node)
        } else {
            let has_both_paths = meant.has(Meaning::Working) && meant.has(Meaning::Backup);
            (meant.has(Meaning::LinkProtected) || meant.has(Meaning::Yes) || has_both_paths)
                .then_some(Protection::Link)
        }
    };
    let within = Meanings::within(cell);
    // "1+1, no shared duct" says both, and asks for a backup.
    let is_mixed = cell.contains("1+1") && kind(within) == Some(Protection::None);
    kind(Meanings::of(cell))
        .or_else(|| kind(within).filter(|_| !is_mixed))
        .or_else(|| protection_in_compound(cell))
}

/// A word such as "wegeredundant".
fn protection_in_compound(cell: &str) -> Option<Protection> {
    let [word] = &words(cell)[..] else {
        return None;
    };
    let is_negated = NEGATING_PREFIXES
        .iter()
        .any(|prefix| word.starts_with(prefix));
    (Concepts::of(word).has(Concept::Protection) && !is_negated).then_some(Protection::Link)
}

/// Whether a cell says that its row is a working path or a backup.
pub(super) fn role_of(cell: &str) -> Option<Role> {
    let role = |meant: Meanings| match (meant.has(Meaning::Working), meant.has(Meaning::Backup)) {
        (true, false) => Some(Role::Working),
        (false, true) => Some(Role::Backup),
        _ => None,
    };
    role(Meanings::of(cell)).or_else(|| role(Meanings::within(cell)))
}
