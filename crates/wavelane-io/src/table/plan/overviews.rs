//! The sheets that sum a plan up: converters by site, use by link, what is blocked, and materials. Each is
//! counted again.

use std::collections::BTreeMap;
use wavelane::explain::{Tally, materials, tally};
use wavelane::text::quoted;
use wavelane::{Instance, Plan};

use super::equipment::MATERIALS_SHEET;
use crate::table::numbers::parse_plain;
use crate::table::words::header_key;
use crate::table::{Sheet, cells};

/// A figure for each site, link or id, by its one or two names. Figures of 0 are left out.
type Figures = BTreeMap<Vec<String>, u64>;

/// A column of an overview is looked for among so many. Ours have nine at most.
const SEARCHED_COLUMNS: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Overview {
    Converters,
    LinkUse,
    Blocked,
    Materials,
}

impl Overview {
    fn sheet_name(self) -> &'static str {
        match self {
            Self::Converters => "converters",
            Self::LinkUse => "link use",
            Self::Blocked => "blocked",
            Self::Materials => MATERIALS_SHEET,
        }
    }

    /// The headers of the columns that say what a row is about.
    fn key_headers(self) -> &'static [&'static str] {
        match self {
            Self::Converters => &["site"],
            Self::LinkUse => &["from", "to"],
            Self::Blocked => &["id"],
            Self::Materials => &["site", "mode"],
        }
    }

    fn figure_header(self) -> &'static str {
        match self {
            Self::Converters => "converters",
            Self::LinkUse => "used",
            Self::Blocked => "blocked",
            Self::Materials => "transceivers",
        }
    }
}

/// One sentence for each of these sheets that the plan's entries contradict.
pub(super) fn contradictions(sheets: &[Sheet], instance: &Instance, plan: &Plan) -> Vec<String> {
    let mut faults = Vec::new();
    let mut counted = None;
    for overview in [
        Overview::Converters,
        Overview::LinkUse,
        Overview::Blocked,
        Overview::Materials,
    ] {
        for sheet in sheets
            .iter()
            .filter(|sheet| sheet.name.eq_ignore_ascii_case(overview.sheet_name()))
        {
            let Some(stated) = stated(sheet, overview, instance) else {
                continue;
            };
            // A plan that cannot be counted is wrong in a way that `verify` names better.
            let Ok(tally) = counted.get_or_insert_with(|| tally(instance, plan)) else {
                return faults;
            };
            let actual = actual(overview, tally, instance, plan);
            if let Some(key) = stated
                .keys()
                .chain(actual.keys())
                .find(|key| stated.get(*key) != actual.get(*key))
            {
                let [stated, actual] =
                    [&stated, &actual].map(|figures| figures.get(key).copied().unwrap_or(0));
                let about = quoted(&key.join(" – "));
                faults.push(format!(
                    "{}: it states {stated} for {about}, but the lightpaths give {actual}",
                    sheet.place
                ));
            }
        }
    }
    faults
}

fn add(figures: &mut Figures, mut key: Vec<String>, figure: u64, instance: &Instance) {
    if !instance.is_directed() {
        key.sort();
    }
    if figure > 0 {
        let sum = figures.entry(key).or_default();
        *sum = sum.saturating_add(figure);
    }
}

/// `None` if the sheet does not have these columns.
fn stated(sheet: &Sheet, overview: Overview, instance: &Instance) -> Option<Figures> {
    let (header, rows) = sheet.rows.split_first()?;
    let column = |name: &str| (0..SEARCHED_COLUMNS).find(|&at| header_key(header.cell(at)) == name);
    let key_columns: Vec<usize> = overview
        .key_headers()
        .iter()
        .map(|key| column(key))
        .collect::<Option<_>>()?;
    let figure_column = column(overview.figure_header())?;
    let mut figures = Figures::new();
    for row in rows {
        let mut key: Vec<String> = key_columns
            .iter()
            .map(|&at| cells::decode(row.cell(at)).into_owned())
            .collect();
        if overview == Overview::Blocked
            && let Some(id) = instance.former_ids().get(&key[0])
        {
            key[0].clone_from(id);
        }
        add(
            &mut figures,
            key,
            parse_plain(row.cell(figure_column)).unwrap_or(0.0).ceil() as u64,
            instance,
        );
    }
    Some(figures)
}

fn actual(overview: Overview, tally: &Tally, instance: &Instance, plan: &Plan) -> Figures {
    let mut figures = Figures::new();
    match overview {
        Overview::Converters => {
            for (site, count) in &tally.converters {
                add(&mut figures, vec![site.clone()], *count, instance);
            }
        }
        Overview::LinkUse => {
            for link in &tally.links {
                add(
                    &mut figures,
                    vec![link.link.from.clone(), link.link.to.clone()],
                    link.used,
                    instance,
                );
            }
        }
        Overview::Materials => {
            for site in materials(instance, plan).unwrap_or_default() {
                for own in site.transceivers {
                    let key = vec![site.node.clone(), own.mode.unwrap_or_default()];
                    add(&mut figures, key, own.count, instance);
                }
            }
        }
        Overview::Blocked => {
            for entry in plan
                .lightpaths
                .iter()
                .filter(|entry| entry.wavelengths.is_none())
            {
                let id = instance
                    .former_ids()
                    .get(&*entry.id)
                    .map_or(&*entry.id, String::as_str);
                add(&mut figures, vec![id.into()], 1, instance);
            }
        }
    }
    figures
}
