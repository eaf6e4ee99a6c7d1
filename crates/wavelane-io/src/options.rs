//! What the user says about the inputs, where the files leave it open.

use wavelane::Fault;
use wavelane::spec::Protection;
use wavelane::text::{closest, printable, quoted};

use crate::table::{Kind, Numbering, Spectrum, State, field_named, field_names, fold, header_key};

/// What the files may leave open. Start from `ReadOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Supplies or overrides the size of the spectrum.
    pub wavelengths: Option<u32>,
    /// Turns traffic into lightpaths, rounding up.
    pub gbps_per_lightpath: Option<f64>,
    /// Accepts files that give no spectrum, for a conversion that leaves it open.
    pub spectrum_optional: bool,
    /// The spectrum with its frequencies, as in `C21-C60`, `191.35-196.1/50` or `1471-1611`.
    pub grid: Option<String>,
    /// What a bare channel number means.
    pub channels: Option<Numbering>,
    /// Headers, each with the field that its column is read as, or with `meta`.
    pub columns: Vec<(String, String)>,
    /// Names of sheets or files, each with the kind of table that it is read as, or with `skip`.
    pub tables: Vec<(String, String)>,
    /// Words for a status, each with `live`, `planned` or `ceased`; or for protection, with `none`,
    /// `link` or `node`.
    pub words: Vec<(String, String)>,
    /// Keeps the channels of GNPy's responses as live ones.
    pub live_responses: bool,
    /// Supplies or overrides the margin in dB that each stretch keeps.
    pub margin_db: Option<f64>,
    /// Reads GNPy's files for its helper: in slots, and with what each request asks for in its `meta`.
    #[doc(hidden)]
    pub for_gnpy_helper: bool,
    /// Makes a warning an error.
    pub strict: bool,
}

/// What `--table` asks for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Use {
    As(Kind),
    Skip,
}

const USES: [(&str, Use); 9] = [
    ("links", Use::As(Kind::Links)),
    ("circuits", Use::As(Kind::Circuits)),
    ("lightpaths", Use::As(Kind::Circuits)),
    ("demands", Use::As(Kind::Circuits)),
    ("nodes", Use::As(Kind::Nodes)),
    ("sites", Use::As(Kind::Nodes)),
    ("modes", Use::As(Kind::Modes)),
    ("settings", Use::As(Kind::Settings)),
    ("skip", Use::Skip),
];
const STATES: [(&str, State); 3] = [
    ("live", State::Live),
    ("planned", State::Planned),
    ("ceased", State::Ceased),
];
const PROTECTIONS: [(&str, Protection); 3] = [
    ("none", Protection::None),
    ("link", Protection::Link),
    ("node", Protection::Node),
];

fn choose<T: Copy>(choices: &[(&str, T)], name: &str) -> Option<T> {
    let (_, choice) = choices
        .iter()
        .find(|(own, _)| own.eq_ignore_ascii_case(name.trim()))?;
    Some(*choice)
}

/// Whether `--column` means this header. Case and punctuation count only in a header that has
/// nothing else.
pub(crate) fn is_header(typed: &str, header: &str) -> bool {
    let key = header_key(typed);
    if key.is_empty() {
        typed.trim() == header.trim()
    } else {
        key == header_key(header)
    }
}

/// Whether `--table` means this sheet or file. A file also answers to its name without folder and
/// extension.
pub(crate) fn is_table(typed: &str, name: &str) -> bool {
    let path = std::path::Path::new(name);
    let short = [path.file_name(), path.file_stem()]
        .into_iter()
        .flatten()
        .map(|short| short.to_string_lossy());
    short
        .chain([name.into()])
        .any(|own| fold(&own) == fold(typed))
}

/// `NAME=VALUE` as it is typed in a shell.
pub(crate) fn argument(name: &str, value: &str) -> String {
    let both = format!(
        "{}={value}",
        printable(&name.split_whitespace().collect::<Vec<_>>().join(" "))
    );
    if both
        .chars()
        .all(|c| c.is_alphanumeric() || "=_-./".contains(c))
    {
        both
    } else if both.contains(['"', '$', '`', '!', '\\']) {
        format!("'{}'", both.replace('\'', "'\\''"))
    } else {
        format!("\"{both}\"")
    }
}

impl ReadOptions {
    /// Checks what can be checked without the files, and returns what `grid` says.
    pub(crate) fn check(&self) -> Result<Option<Spectrum>, Fault> {
        if self
            .gbps_per_lightpath
            .is_some_and(|gbps| !gbps.is_finite() || gbps <= 0.0)
        {
            return Err(Fault::new(
                "--gbps-per-lightpath",
                "it is not a positive number",
                "Give one such as 100.",
            ));
        }
        if let Some((_, field)) = self
            .columns
            .iter()
            .find(|(_, field)| field_named(field).is_none())
        {
            let near = closest(field, field_names()).map_or("meta", |(near, _)| near);
            let remedy = format!(
                "Did you mean {near}? The fields are {}.",
                field_names().collect::<Vec<_>>().join(", ")
            );
            return Err(Fault::new(
                "--column",
                format!("there is no field {}", quoted(field)),
                remedy,
            ));
        }
        if let Some((_, kind)) = self
            .tables
            .iter()
            .find(|(_, kind)| choose(&USES, kind).is_none())
        {
            let remedy = "Choose links, circuits, lightpaths, demands, nodes, settings or skip.";
            return Err(Fault::new(
                "--table",
                format!("there is no kind of table {}", quoted(kind)),
                remedy,
            ));
        }
        let is_known = |meaning: &str| {
            choose(&STATES, meaning).is_some() || choose(&PROTECTIONS, meaning).is_some()
        };
        if let Some((_, meaning)) = self.words.iter().find(|(_, meaning)| !is_known(meaning)) {
            let remedy = "Choose live, planned or ceased for a status, and none, link or node for \
                          protection.";
            return Err(Fault::new(
                "--word",
                format!("there is no meaning {}", quoted(meaning)),
                remedy,
            ));
        }
        self.grid
            .as_deref()
            .map(Spectrum::parse)
            .transpose()
            .map_err(|fault| fault.within("--grid"))
    }

    /// The name of the field that a header is read as. Of two options for one header, the later
    /// counts.
    pub(crate) fn field_for(&self, header: &str) -> Option<&str> {
        let (_, field) = self
            .columns
            .iter()
            .rfind(|(typed, _)| is_header(typed, header))?;
        Some(field)
    }

    pub(crate) fn use_of(&self, table: &str) -> Option<Use> {
        let (_, kind) = self
            .tables
            .iter()
            .rfind(|(typed, _)| is_table(typed, table))?;
        choose(&USES, kind)
    }

    fn meaning_of<T: Copy>(&self, word: &str, choices: &[(&str, T)]) -> Option<T> {
        let told = self
            .words
            .iter()
            .filter(|(typed, _)| fold(typed) == fold(word));
        told.rev().find_map(|(_, meaning)| choose(choices, meaning))
    }

    pub(crate) fn state_for(&self, word: &str) -> Option<State> {
        self.meaning_of(word, &STATES)
    }

    pub(crate) fn protection_for(&self, word: &str) -> Option<Protection> {
        self.meaning_of(word, &PROTECTIONS)
    }
}
