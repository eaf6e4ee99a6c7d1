//! An instance as it is written down, before validation. These types are the JSON format.
//!
//! All of them may gain fields, so start from `default()` or `new` and set what you need.

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use std::collections::BTreeMap;
use std::sync::Arc;

pub use super::grid::Grid;
use super::lenient::{
    flag, maybe_name, maybe_names, maybe_whole, maybe_wholes, name, names, names_or_none,
};
pub use super::mode_spec::{Figures, LinkSignal, ModeSignal, ModeSpec};

/// A network and its traffic.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(
    default,
    deny_unknown_fields,
    expecting = "an object with wavelengths, links and lightpaths"
)]
#[schemars(title = "Wavelane instance")]
#[non_exhaustive]
pub struct InstanceSpec {
    /// The version of the format: 1.
    #[serde(
        deserialize_with = "maybe_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub format: Option<u32>,
    /// A title for summaries and reports.
    #[serde(
        deserialize_with = "maybe_name",
        skip_serializing_if = "Option::is_none"
    )]
    pub name: Option<String>,
    /// The size of the spectrum. Wavelengths are numbered from 1. On a flexible grid they are its
    /// slots.
    #[serde(
        deserialize_with = "maybe_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub wavelengths: Option<u32>,
    /// Whether each link has its fibers once per direction. By default a lightpath takes both
    /// directions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub directed: Option<bool>,
    /// The frequencies of the wavelengths.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grid: Option<Grid>,
    /// Nodes that have a place or a converter cap. Links imply the others.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub nodes: Vec<NodeSpec>,
    /// The links, each listed once.
    pub links: Vec<LinkSpec>,
    /// The modes of the transceivers, for lightpaths and demands that have `gbps`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub modes: Vec<ModeSpec>,
    /// The margin that each stretch keeps above the signal quality that its mode needs. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub margin_db: Option<f64>,
    /// Lightpaths whose routes are given.
    pub lightpaths: Vec<LightpathSpec>,
    /// Lightpaths still to be routed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub demands: Vec<DemandSpec>,
    /// The user's own data.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
}

/// A node.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a node: an object with an id")]
#[non_exhaustive]
pub struct NodeSpec {
    /// Its name.
    #[serde(deserialize_with = "name")]
    pub id: String,
    /// Its longitude.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lon: Option<f64>,
    /// Its latitude.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lat: Option<f64>,
    /// The most converters that it can hold. Absent: no cap.
    #[serde(
        default,
        deserialize_with = "maybe_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub converters: Option<u32>,
    /// The user's own data.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
}

impl NodeSpec {
    /// A node with no place and no cap.
    pub fn new(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            ..Self::default()
        }
    }
}

/// A link.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a link: an object with from and to")]
#[non_exhaustive]
pub struct LinkSpec {
    /// Its name. Two links between the same nodes need one each.
    #[serde(
        default,
        deserialize_with = "maybe_name",
        skip_serializing_if = "Option::is_none"
    )]
    pub id: Option<String>,
    /// One end.
    #[serde(deserialize_with = "name")]
    pub from: String,
    /// The other end.
    #[serde(deserialize_with = "name")]
    pub to: String,
    /// The number of fibers, each with the whole spectrum. Default 1.
    #[serde(
        default,
        deserialize_with = "maybe_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub fibers: Option<u32>,
    /// In place of `fibers`: for each fiber the wavelengths that it carries, such as "1-16,25-40".
    #[serde(
        default,
        deserialize_with = "maybe_names",
        skip_serializing_if = "Option::is_none"
    )]
    pub spectra: Option<Vec<String>>,
    /// Its length.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub km: Option<f64>,
    /// Names of shared risks, such as a duct. A backup shares none with its working path.
    #[serde(
        default,
        deserialize_with = "names",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub risks: Vec<String>,
    /// In a directed network: it leads only from `from` to `to`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub one_way: bool,
    /// What it does to each kind of signal that a mode names.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub signal: BTreeMap<String, LinkSignal>,
    /// The user's own data.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
}

impl LinkSpec {
    /// A link of one fiber.
    pub fn new(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            ..Self::default()
        }
    }
}

/// A lightpath whose route is given.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a lightpath: an object with a route")]
#[non_exhaustive]
pub struct LightpathSpec {
    /// Unique among lightpaths and demands. By default it is made from the two ends.
    #[serde(
        default,
        deserialize_with = "maybe_name",
        skip_serializing_if = "Option::is_none"
    )]
    pub id: Option<String>,
    /// Two or more nodes, none twice.
    #[serde(deserialize_with = "names")]
    pub route: Vec<String>,
    /// Link ids, one per hop. Needed only where a hop has several links; elsewhere "" stands for
    /// the only link.
    #[serde(
        default,
        deserialize_with = "maybe_names",
        skip_serializing_if = "Option::is_none"
    )]
    pub links: Option<Vec<String>>,
    /// The number of copies. Default 1.
    #[serde(
        default,
        deserialize_with = "maybe_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub count: Option<u32>,
    /// The adjacent wavelengths that each path takes, all on one fiber of each link. Default 1.
    #[serde(
        default,
        deserialize_with = "maybe_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub width: Option<u32>,
    /// In place of `width`: the rate that each copy carries, in one of the instance's modes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gbps: Option<f64>,
    /// With `gbps`, the ids of the modes that it may take. Default: all. With `fixed`, exactly one.
    #[serde(
        default,
        deserialize_with = "names_or_none",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub modes: Vec<String>,
    /// The wavelengths of a lightpath in service, or with a `width` the lowest of its block. It is
    /// never blocked, and moved only under retuning.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fixed: Option<Fixed>,
    /// The fiber on each hop, from 1, of a single fixed copy.
    #[serde(
        default,
        deserialize_with = "maybe_wholes",
        skip_serializing_if = "Option::is_none"
    )]
    pub fixed_fibers: Option<Vec<u32>>,
    /// With `fixed`, the nodes at which it is regenerated. A change of wavelength needs no mention.
    #[serde(
        default,
        deserialize_with = "names_or_none",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub regenerators: Vec<String>,
    /// What backup each copy needs. Unless `backup` gives it, Wavelane finds one. Default none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub protection: Option<Protection>,
    /// The backup of each copy, where its route is given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub backup: Option<Box<BackupSpec>>,
    /// With `fixed`: it is not moved even under retuning, and nor is its backup.
    #[serde(
        default,
        deserialize_with = "flag",
        skip_serializing_if = "std::ops::Not::not"
    )]
    pub locked: bool,
    /// With protection: one transmitter feeds both paths, so both take one wavelength, and neither
    /// converts.
    #[serde(
        default,
        deserialize_with = "flag",
        skip_serializing_if = "std::ops::Not::not"
    )]
    pub same_wavelength: bool,
    /// The wavelengths that its transceivers can tune to, such as "1-16,25-40". Default: all.
    #[serde(
        default,
        deserialize_with = "maybe_name",
        skip_serializing_if = "Option::is_none"
    )]
    pub tunable: Option<String>,
    /// Nodes, link ids and risks that the routes which are chosen for it keep off.
    #[serde(
        default,
        deserialize_with = "names_or_none",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub avoid: Vec<String>,
    /// Nodes that a working path which is chosen for it passes, in that order.
    #[serde(
        default,
        deserialize_with = "names_or_none",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub via: Vec<String>,
    /// For a single copy, the name of a group whose working paths share no link and no risk.
    #[serde(
        default,
        deserialize_with = "maybe_name",
        skip_serializing_if = "Option::is_none"
    )]
    pub diverse: Option<String>,
    /// The longest route that is chosen for it: as its backup, or after a cut.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_km: Option<f64>,
    /// The most links on such a route.
    #[serde(
        default,
        deserialize_with = "maybe_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub max_hops: Option<u32>,
    /// The user's own data.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
}

impl LightpathSpec {
    /// One free lightpath along `route`.
    pub fn new<N: Into<String>>(route: impl IntoIterator<Item = N>) -> Self {
        Self {
            route: route.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }
}

/// The given backup of a lightpath. It is taken as it is, even if it shares a link or a risk with
/// the working path.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a backup: an object with a route")]
#[non_exhaustive]
pub struct BackupSpec {
    /// Its nodes, between the same ends as the working path.
    #[serde(deserialize_with = "names")]
    pub route: Vec<String>,
    /// Link ids, as for a lightpath.
    #[serde(
        default,
        deserialize_with = "maybe_names",
        skip_serializing_if = "Option::is_none"
    )]
    pub links: Option<Vec<String>>,
    /// Its wavelengths, if it is in service.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fixed: Option<Fixed>,
    /// The fiber on each hop, from 1, of a single fixed copy.
    #[serde(
        default,
        deserialize_with = "maybe_wholes",
        skip_serializing_if = "Option::is_none"
    )]
    pub fixed_fibers: Option<Vec<u32>>,
    /// With `fixed`, the nodes at which it is regenerated. A change of wavelength needs no mention.
    #[serde(
        default,
        deserialize_with = "names_or_none",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub regenerators: Vec<String>,
    /// With `fixed`, its mode, where that is not the only one that its lightpath names.
    #[serde(
        default,
        deserialize_with = "maybe_name",
        skip_serializing_if = "Option::is_none"
    )]
    pub mode: Option<String>,
}

/// The route, the channels and the first mode of a lightpath, as the backup of another.
impl From<LightpathSpec> for BackupSpec {
    fn from(path: LightpathSpec) -> Self {
        Self {
            route: path.route,
            links: path.links,
            fixed: path.fixed,
            fixed_fibers: path.fixed_fibers,
            regenerators: path.regenerators,
            mode: path.modes.into_iter().next(),
        }
    }
}

/// The wavelengths of a lightpath in service.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Fixed {
    /// One wavelength from end to end.
    Throughout(u32),
    /// One wavelength for each hop.
    PerHop(Vec<u32>),
}

/// Lightpaths still to be routed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(
    deny_unknown_fields,
    expecting = "a demand: an object with from and to"
)]
#[non_exhaustive]
pub struct DemandSpec {
    /// Unique among lightpaths and demands. By default it is made from the two ends.
    #[serde(
        default,
        deserialize_with = "maybe_name",
        skip_serializing_if = "Option::is_none"
    )]
    pub id: Option<String>,
    /// Where it starts.
    #[serde(deserialize_with = "name")]
    pub from: String,
    /// Where it ends.
    #[serde(deserialize_with = "name")]
    pub to: String,
    /// The number of copies. Default 1.
    #[serde(
        default,
        deserialize_with = "maybe_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub count: Option<u32>,
    /// The adjacent wavelengths that each path takes, all on one fiber of each link. Default 1.
    #[serde(
        default,
        deserialize_with = "maybe_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub width: Option<u32>,
    /// In place of `width`: the rate that each copy carries, in one of the instance's modes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gbps: Option<f64>,
    /// With `gbps`, the ids of the modes that it may take. Default: all.
    #[serde(
        default,
        deserialize_with = "names_or_none",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub modes: Vec<String>,
    /// What backup each copy needs. Default none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub protection: Option<Protection>,
    /// The longest route allowed, also for the backup.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_km: Option<f64>,
    /// The most links on a route, also on the backup.
    #[serde(
        default,
        deserialize_with = "maybe_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub max_hops: Option<u32>,
    /// With protection: one transmitter feeds both paths, so both take one wavelength, and neither
    /// converts.
    #[serde(
        default,
        deserialize_with = "flag",
        skip_serializing_if = "std::ops::Not::not"
    )]
    pub same_wavelength: bool,
    /// The wavelengths that its transceivers can tune to, such as "1-16,25-40". Default: all.
    #[serde(
        default,
        deserialize_with = "maybe_name",
        skip_serializing_if = "Option::is_none"
    )]
    pub tunable: Option<String>,
    /// Nodes, link ids and risks that the routes which are chosen for it keep off.
    #[serde(
        default,
        deserialize_with = "names_or_none",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub avoid: Vec<String>,
    /// Nodes that a working path which is chosen for it passes, in that order.
    #[serde(
        default,
        deserialize_with = "names_or_none",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub via: Vec<String>,
    /// For a single copy, the name of a group whose working paths share no link and no risk.
    #[serde(
        default,
        deserialize_with = "maybe_name",
        skip_serializing_if = "Option::is_none"
    )]
    pub diverse: Option<String>,
    /// The user's own data.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
}

impl DemandSpec {
    /// One unprotected lightpath between two nodes.
    pub fn new(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            ..Self::default()
        }
    }
}

/// What a backup may not share with its working path, besides risks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Protection {
    /// There is no backup.
    #[default]
    None,
    /// No link.
    Link,
    /// No link and no inner node.
    Node,
}

/// A JSON object of the user's own, kept as the text that it came in.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Meta(Arc<RawValue>);

impl Meta {
    /// Wraps an object.
    pub fn from_map(map: &Map<String, Value>) -> Self {
        Self(
            serde_json::value::to_raw_value(map)
                .expect("a JSON object can be written")
                .into(),
        )
    }

    /// The object's JSON text.
    pub fn as_json(&self) -> &str {
        self.0.get()
    }

    /// The object, parsed; `None` if it holds a number too large for a float.
    pub fn to_map(&self) -> Option<Map<String, Value>> {
        serde_json::from_str(self.as_json()).ok()
    }
}

impl PartialEq for Meta {
    fn eq(&self, other: &Self) -> bool {
        self.as_json() == other.as_json()
            || self.to_map().is_some_and(|map| Some(map) == other.to_map())
    }
}

impl<'de> Deserialize<'de> for Meta {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let text = Box::<RawValue>::deserialize(input)?;
        if !text.get().starts_with('{') {
            return Err(serde::de::Error::custom(
                "meta is not an object, expected {\"key\": value, ...}",
            ));
        }
        Ok(Self(text.into()))
    }
}

impl JsonSchema for Meta {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Meta".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let description = "The user's own data, carried through untouched.";
        json_schema!({"type": "object", "description": description})
    }
}
