//! What a request names to be sent along one fiber of a link: the first of GNPy's fibers on it.
//!
//! A link keeps its landmarks under `meta.gnpy`, as the lists `forward` and `backward` with one for
//! each fiber. Saved instances hold them, so their form stays as it is.

use serde_json::{Value, json};

use super::equipment::SpanRule;
use super::{number, text};

pub(super) struct Landmark {
    pub uid: String,
    pub km: f64,
    /// The uid of its first span, where the equipment splits it otherwise than GNPy does by
    /// default.
    pub first_span: Option<String>,
}

impl Landmark {
    /// `rule` is how the equipment splits long fibers.
    pub fn new(uid: &str, km: f64, rule: SpanRule) -> Self {
        let span = rule.first_span(uid, km);
        let is_usual = span == SpanRule::default().first_span(uid, km);
        Self {
            uid: uid.into(),
            km,
            first_span: (!is_usual).then_some(span),
        }
    }

    pub fn to_json(&self) -> Value {
        match &self.first_span {
            Some(span) => json!([self.uid, self.km, span]),
            None => json!([self.uid, self.km]),
        }
    }

    pub fn from_json(list: &Value) -> Option<Self> {
        Some(Self {
            uid: text(&list[0])?,
            km: number(&list[1])?,
            first_span: text(&list[2]),
        })
    }
}
