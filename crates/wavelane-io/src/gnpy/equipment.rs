//! GNPy's equipment file: what a mode carries, what an amplifier passes, and where a long fiber is
//! split.

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::band::{Band, Bands};
use super::{items, list, number, text, texts};

/// The bands in the amplifier configurations that come with GNPy.
const SHIPPED_CONFIGS: [(&str, Band); 3] = [
    ("default_edfa_config.json", Band::DEFAULT),
    ("std_medium_gain_advanced_config.json", Band::DEFAULT),
    (
        "Juniper-BoosterHG.json",
        Band {
            low_ghz: 191_400.0,
            high_ghz: 196_100.0,
        },
    ),
];

/// The amplifiers of the equipment that GNPy uses when it is given none. These pass its default
/// band.
pub(super) const DEFAULT_AMPLIFIERS: &[&str] = &[
    "std_low_gain",
    "std_medium_gain",
    "std_high_gain",
    "std_fixed_gain",
    "high_power",
    "4pumps_raman",
    "hybrid_4pumps_lowgain",
    "hybrid_4pumps_mediumgain",
    "medium+low_gain",
    "medium+high_power",
    "high_detail_model_example",
    "operator_model_example",
    "openroadm_ila_low_noise",
    "openroadm_ila_standard",
    "openroadm_mw_mw_booster",
    "openroadm_mw_mw_preamp",
    "openroadm_mw_mw_preamp_typical_ver5",
    "openroadm_mw_mw_preamp_worstcase_ver5",
];

pub(super) struct Mode {
    pub name: String,
    pub other_names: Vec<String>,
    pub gbps: f64,
    pub least_spacing_ghz: f64,
}

#[derive(Clone)]
struct Amplifier {
    band: Option<Band>,
    /// The name of the file that holds its band, if it states none.
    config: Option<String>,
    /// The amplifiers that a multi-band one is made of.
    parts: Vec<String>,
    is_allowed_for_design: bool,
}

/// The amplifiers that GNPy may choose from next to a ROADM. An empty list sets no limit.
#[derive(Clone, Default)]
pub(super) struct Restrictions {
    pub boosters: Vec<String>,
    pub preamps: Vec<String>,
}

impl Restrictions {
    pub fn of(owner: &Value) -> Option<Self> {
        let lists = owner.get("restrictions")?;
        Some(Self {
            boosters: texts(&lists["booster_variety_list"]),
            preamps: texts(&lists["preamp_variety_list"]),
        })
    }
}

/// The length of a span that GNPy aims at, and the loss of a fiber that it assumes for that.
const TARGET_SPAN_M: f64 = 90_000.0;
const LOSS_DB_PER_KM: f64 = 0.2;

/// How GNPy splits a long fiber into spans. It counts in metres, and so must we to break ties
/// alike.
#[derive(Clone, Copy)]
pub(super) struct SpanRule {
    shortest_m: f64,
    longest_m: f64,
}

impl Default for SpanRule {
    fn default() -> Self {
        Self {
            shortest_m: 50_000.0,
            longest_m: 150_000.0,
        }
    }
}

impl SpanRule {
    fn of(span: &Value) -> Self {
        let usual = Self::default();
        let metres_per_unit = if span["length_units"] == "m" {
            1.0
        } else {
            1e3
        };
        let longest_m =
            number(&span["max_length"]).map_or(usual.longest_m, |length| length * metres_per_unit);
        // A span should lose at least the padding.
        let padded_m = number(&span["padding"]).map_or(0.0, |db| db / LOSS_DB_PER_KM * 1e3);
        Self {
            shortest_m: padded_m.floor().max(usual.shortest_m),
            longest_m: longest_m.floor(),
        }
    }

    fn spans(self, metres: f64) -> f64 {
        let target = self.longest_m.min(TARGET_SPAN_M).max(self.shortest_m);
        let fewer = (metres / target).floor();
        if metres < self.longest_m || fewer < 1.0 {
            return 1.0;
        }
        let (long, short) = (metres / fewer, metres / (fewer + 1.0));
        let is_allowed = |length: f64| (self.shortest_m..=self.longest_m).contains(&length);
        let takes_long = match (is_allowed(long), is_allowed(short)) {
            (true, false) => true,
            (false, true) => false,
            _ => long - target <= target - short && long <= self.longest_m,
        };
        if takes_long { fewer } else { fewer + 1.0 }
    }

    pub fn splits(self, km: f64) -> bool {
        self.spans(km * 1e3) > 1.0
    }

    /// The uid of a fiber's first span once GNPy has designed the network.
    pub fn first_span(self, uid: &str, km: f64) -> String {
        let spans = self.spans(km * 1e3);
        if spans == 1.0 {
            uid.into()
        } else {
            format!("{uid}_(1/{spans})")
        }
    }
}

/// A fiber's uid before GNPy split it into spans.
pub(super) fn unsplit(uid: &str) -> &str {
    match uid.rsplit_once("_(") {
        Some((whole, span)) if span.contains('/') => whole,
        _ => uid,
    }
}

#[derive(Default)]
pub(super) struct Equipment {
    /// For each transceiver type.
    modes: FxHashMap<String, Vec<Mode>>,
    amplifiers: FxHashMap<String, Amplifier>,
    /// The bands of amplifier configurations among the inputs, by file name.
    configs: FxHashMap<String, Band>,
    /// For each ROADM type.
    restrictions: FxHashMap<String, Restrictions>,
    /// The bands that lines are designed for.
    pub design_bands: Bands,
    pub span_rule: SpanRule,
}

pub(super) fn is_amplifier_config(value: &Value) -> bool {
    value.get("dgt").is_some() && Band::of(value).is_some()
}

fn shipped_band(config: &str) -> Option<Band> {
    let (_, band) = SHIPPED_CONFIGS.iter().find(|(name, _)| *name == config)?;
    Some(*band)
}

fn names(item: &Value) -> Vec<String> {
    text(&item["type_variety"])
        .into_iter()
        .chain(texts(&item["other_name"]))
        .collect()
}

fn mode(mode: &Value) -> Option<Mode> {
    Some(Mode {
        name: text(&mode["format"])?,
        other_names: texts(&mode["other_name"]),
        gbps: number(&mode["bit_rate"]).filter(|&rate| rate > 0.0)? / 1e9,
        least_spacing_ghz: number(&mode["min_spacing"]).unwrap_or(0.0) / 1e9,
    })
}

impl Equipment {
    /// Takes in whatever equipment a file holds.
    pub fn read(&mut self, file: &str, value: &Value) {
        let all = |name: &str| list(value, name).into_iter().flatten();
        for kind in all("Transceiver") {
            for name in names(kind) {
                self.modes
                    .insert(name, items(&kind["mode"]).filter_map(mode).collect());
            }
        }
        for kind in all("Edfa") {
            let amplifier = Amplifier {
                band: Band::of(kind),
                config: text(&kind["advanced_config_from_json"])
                    .or(text(&kind["default_config_from_json"])),
                parts: texts(&kind["amplifiers"]),
                is_allowed_for_design: kind["allowed_for_design"] == true,
            };
            self.amplifiers.extend(
                names(kind)
                    .into_iter()
                    .map(|name| (name, amplifier.clone())),
            );
        }
        for kind in all("Roadm") {
            let name = text(&kind["type_variety"]).unwrap_or_else(|| "default".into());
            self.restrictions
                .insert(name, Restrictions::of(kind).unwrap_or_default());
        }
        self.design_bands
            .list
            .extend(all("SI").filter_map(Band::of));
        if let Some(span) = all("Span").next() {
            self.span_rule = SpanRule::of(span);
        }
        if let Some(band) = Band::of(value).filter(|_| is_amplifier_config(value)) {
            self.configs
                .insert(file.rsplit(['/', '\\']).next().unwrap_or(file).into(), band);
        }
    }

    pub fn modes(&self, transceiver: &str) -> &[Mode] {
        self.modes.get(transceiver).map_or(&[], Vec::as_slice)
    }

    pub fn restrictions(&self, roadm_type: Option<&str>) -> Restrictions {
        self.restrictions
            .get(roadm_type.unwrap_or("default"))
            .cloned()
            .unwrap_or_default()
    }

    pub fn has_amplifiers(&self) -> bool {
        !self.amplifiers.is_empty()
    }

    fn single_band(&self, variety: &str) -> Option<Band> {
        let amplifier = self.amplifiers.get(variety)?;
        match (amplifier.band, &amplifier.config) {
            (Some(band), _) => Some(band),
            (None, None) => Some(Band::DEFAULT),
            (None, Some(config)) => self
                .configs
                .get(config)
                .copied()
                .or_else(|| shipped_band(config)),
        }
    }

    /// What a type of amplifier passes, if the inputs say.
    pub fn bands(&self, variety: &str) -> Option<Bands> {
        let parts = &self.amplifiers.get(variety)?.parts;
        if parts.is_empty() {
            return Some(Bands::new(vec![self.single_band(variety)?]));
        }
        parts
            .iter()
            .map(|part| self.single_band(part))
            .collect::<Option<_>>()
            .map(Bands::new)
    }

    /// What an amplifier passes that GNPy is left to choose. Its choice depends on gain and noise,
    /// so this is what all of the candidates pass.
    pub fn bands_of_choice(&self, allowed: &[String], design: &Bands) -> Option<Bands> {
        let is_multi_band = design.list.len() > 1;
        let mut candidates = Vec::new();
        for (name, amplifier) in &self.amplifiers {
            let is_allowed = if allowed.is_empty() {
                amplifier.is_allowed_for_design
            } else {
                allowed.contains(name)
            };
            if is_allowed && amplifier.parts.is_empty() != is_multi_band {
                candidates.extend(self.bands(name).filter(|bands| bands.covers(design)));
            }
        }
        Bands::common_to(candidates)
    }
}
