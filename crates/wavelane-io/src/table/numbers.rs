//! Numbers as people type them, with either decimal mark and with or without thousands separators.

use wavelane::text::quoted;

use super::Flaw;

/// What is known about the decimal mark of one table.
#[derive(Clone, Copy)]
pub(super) struct Marks {
    /// The decimal mark that its other numbers show, if they agree.
    shown: Option<char>,
    delimiter: Option<u8>,
}

/// What a cell holds, which says how `1,234` could be meant.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quantity {
    Whole,
    Real,
    /// A coordinate or frequency: always below a thousand.
    Small,
}

/// The digits and marks of a number, without its unit and without spaces or apostrophes between
/// groups of digits.
fn bare(cell: &str) -> Option<String> {
    let lower = super::fold(cell).replace(['−', '–'], "-");
    let units = ["km", "thz", "ghz", "gbit/s", "gb/s", "gbps", "g", "°"];
    let text = units
        .iter()
        .find_map(|unit| lower.strip_suffix(unit))
        .unwrap_or(&lower)
        .trim_end();
    let mut groups = text.split([' ', '\'', '’']);
    let mut joined = groups.next()?.to_string();
    for group in groups {
        let digits = group.bytes().take_while(u8::is_ascii_digit).count();
        if digits != 3 || joined.is_empty() {
            return None;
        }
        joined += group;
    }
    Some(joined)
}

/// The commonest case, quickly: digits with a point that cannot separate thousands.
fn plain_decimal(cell: &str, quantity: Quantity) -> Option<f64> {
    let (whole, fraction) = cell.split_once('.')?;
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_plain = is_digits(whole)
        && is_digits(fraction)
        && (fraction.len() != 3 || quantity == Quantity::Small);
    cell.parse()
        .ok()
        .filter(|number: &f64| is_plain && number.is_finite())
}

/// Reads `text` with this decimal mark; the other mark may only separate thousands.
fn with_mark(text: &str, mark: char) -> Option<f64> {
    let separator = if mark == '.' { ',' } else { '.' };
    let (whole, fraction) = match text.split_once(mark) {
        Some((whole, fraction)) => (whole, format!(".{fraction}")),
        None => (text, String::new()),
    };
    if whole.contains(separator) && !is_in_thousands(whole, separator) {
        return None;
    }
    let number: f64 = (whole.replace(separator, "") + &fraction).parse().ok()?;
    number.is_finite().then_some(number)
}

/// Whether `separator` splits a whole number as in 12,345,678.
fn is_in_thousands(whole: &str, separator: char) -> bool {
    let mut groups = whole.split(separator);
    let leading = groups
        .next()
        .unwrap_or_default()
        .trim_start_matches(['-', '+']);
    let is_three_digits =
        |group: &str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    (1..=3).contains(&leading.len()) && !leading.starts_with('0') && groups.all(is_three_digits)
}

/// A number in a file that a program wrote: with a decimal point, or with a decimal comma that
/// cannot be misread.
pub(crate) fn parse_plain(cell: &str) -> Option<f64> {
    Marks {
        shown: None,
        delimiter: Some(b','),
    }
    .parse(cell.trim(), Quantity::Real)
    .ok()
}

/// A number that is known to need no thousands separator, so that either mark is a decimal one.
pub(super) fn parse_small(cell: &str) -> Option<f64> {
    Marks {
        shown: None,
        delimiter: None,
    }
    .parse(cell.trim(), Quantity::Small)
    .ok()
}

impl Marks {
    /// Learns from the numbers that can be read in one way only.
    pub fn learn<'a>(cells: impl Iterator<Item = &'a str>, delimiter: Option<u8>) -> Self {
        let mut shows_point = false;
        let mut shows_comma = false;
        for text in cells
            .filter(|cell| cell.contains(['.', ',']))
            .filter_map(bare)
        {
            match (with_mark(&text, '.'), with_mark(&text, ',')) {
                (Some(_), None) => shows_point = true,
                (None, Some(_)) => shows_comma = true,
                _ => {}
            }
        }
        let shown = match (shows_point, shows_comma) {
            (true, false) => Some('.'),
            (false, true) => Some(','),
            _ => None,
        };
        Self { shown, delimiter }
    }

    pub fn parse(self, cell: &str, quantity: Quantity) -> Result<f64, Misread> {
        if let Ok(whole) = cell.parse::<u32>() {
            return Ok(whole.into());
        }
        if let Some(number) = plain_decimal(cell, quantity) {
            return Ok(number);
        }
        let text = bare(cell).ok_or(Misread::NoNumber)?;
        match (with_mark(&text, '.'), with_mark(&text, ',')) {
            (Some(by_point), Some(by_comma)) if by_point != by_comma => {
                let typed = if text.contains('.') { '.' } else { ',' };
                let mark = self
                    .decimal_mark(typed, quantity)
                    .ok_or(Misread::Ambiguous)?;
                Ok(if mark == '.' { by_point } else { by_comma })
            }
            (by_point, by_comma) => by_point.or(by_comma).ok_or(Misread::NoNumber),
        }
    }

    /// The decimal mark for a number such as 1,234, whose only mark is `typed`. Files with
    /// semicolons come from countries with a decimal comma.
    fn decimal_mark(self, typed: char, quantity: Quantity) -> Option<char> {
        let by_semicolon = self.delimiter == Some(b';');
        match (quantity, self.shown, typed) {
            (Quantity::Small, ..) => Some(typed),
            (_, Some(shown), _) => Some(shown),
            (Quantity::Real, None, '.') if !by_semicolon => Some('.'),
            (Quantity::Real, None, ',') if by_semicolon => Some(','),
            (Quantity::Whole, None, _) if self.delimiter == Some(b',') => Some('.'),
            _ => None,
        }
    }
}

/// Why a cell is not the number that it should be.
#[derive(Clone, Copy)]
pub(super) enum Misread {
    NoNumber,
    Ambiguous,
    NotWhole,
}

impl Misread {
    pub fn of(self, cell: &str) -> Flaw {
        let cell = quoted(cell);
        match self {
            Self::NoNumber => Flaw::new(
                format!("{cell} is not a number"),
                "Write digits, such as 12 or 80.5.",
            ),
            Self::Ambiguous => Flaw::new(
                format!("{cell} could have a decimal mark or a thousands separator"),
                "Leave out thousands separators, or add a decimal digit.",
            ),
            Self::NotWhole => Flaw::new(
                format!("{cell} is not a whole number from 0 up"),
                "Write one such as 2.",
            ),
        }
    }
}
