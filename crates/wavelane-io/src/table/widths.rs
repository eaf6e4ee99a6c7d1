//! A width in a cell.

use super::header::rank;
use super::numbers::parse_small;
use super::vocabulary::{ONE_SLOT, SEVERAL_SLOTS};
use super::words::fold;

/// A figure in GHz that is no smaller is a frequency.
pub(super) const WIDEST_GHZ: f64 = 10_000.0;

/// A width with the unit that its cell gives.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Written {
    Ghz(f64),
    Slots(f64),
    /// Only its column can say what it counts.
    Bare(f64),
}

/// Reads "75", "37,5 GHz", "0.1 THz", "6 slots" or "6 x 12.5 GHz".
pub(super) fn written(cell: &str) -> Option<Written> {
    let text = fold(cell);
    let figure = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[figure.len()..];
    let width = match (figure.split_once(['x', '×', '*']), unit) {
        (Some((count, each)), "" | "ghz") => {
            Written::Ghz(parse_small(count.trim())? * parse_small(each.trim())?)
        }
        (Some(_), _) => return None,
        (None, _) => {
            let number = parse_small(figure.trim())?;
            match unit {
                "" => Written::Bare(number),
                "ghz" => Written::Ghz(number),
                "thz" => Written::Ghz(number * 1e3),
                _ if is_word_for_slots(unit) => Written::Slots(number),
                _ => return None,
            }
        }
    };
    (width.figure() > 0.0 && width.figure() < WIDEST_GHZ).then_some(width)
}

pub(super) fn is_word_for_slots(word: &str) -> bool {
    rank(ONE_SLOT, word).or(rank(SEVERAL_SLOTS, word)).is_some()
}

impl Written {
    pub fn figure(self) -> f64 {
        match self {
            Self::Ghz(figure) | Self::Slots(figure) | Self::Bare(figure) => figure,
        }
    }
}
