//! How many lightpaths a request or response stands for, and how wide they are.

use super::channels::Pinned;
use super::export::USUAL_GBPS;
use super::request::Request;
use super::{DEFAULT_SPACING_GHZ, Files};
use crate::draft::{Draft, round_up};

/// A request or response, counted in lightpaths.
pub(super) struct Order<'a> {
    pub request: &'a Request,
    pub count: u32,
    /// What each lightpath is counted to carry, and what its mode carries if the equipment says.
    pub gbps: f64,
    pub mode_gbps: Option<f64>,
    /// The spectrum that it holds, if that is to be kept.
    pub pinned: Vec<Pinned>,
}

impl Order<'_> {
    /// Whether it is of no use without its hops.
    pub fn is_bound(&self) -> bool {
        self.request.is_strict || !self.pinned.is_empty()
    }

    /// The width of one lightpath. A request states it, but may reserve a little more; a response
    /// shows it.
    pub fn width_ghz(&self) -> Option<f64> {
        let slots_ghz: f64 = self
            .request
            .slots
            .iter()
            .filter_map(|slot| slot.width_ghz)
            .sum();
        let each = slots_ghz / f64::from(self.count);
        match self.request.spacing_ghz {
            Some(spacing) if !self.pinned.is_empty() && spacing < each && each < 2.0 * spacing => {
                Some(each)
            }
            Some(spacing) => Some(spacing),
            None => (each > 0.0).then_some(each),
        }
    }
}

impl Files {
    /// What the mode of a request carries. Where GNPy is left to choose, the least that it could.
    fn mode_gbps(&self, request: &Request, draft: &mut Draft) -> Option<f64> {
        let modes = self.equipment.modes(request.trx_type.as_ref()?);
        let Some(name) = &request.trx_mode else {
            let fitting = modes.iter().filter(|mode| {
                request
                    .spacing_ghz
                    .is_none_or(|ghz| mode.least_spacing_ghz <= ghz)
            });
            return fitting.map(|mode| mode.gbps).min_by(f64::total_cmp);
        };
        if let Some(mode) = modes.iter().find(|mode| mode.name == *name) {
            return Some(mode.gbps);
        }
        let mode = modes
            .iter()
            .find(|mode| mode.other_names.contains(name) && !draft.reads_as_first_release)?;
        draft.is_read_otherwise_now = true;
        Some(mode.gbps)
    }

    pub(super) fn order<'a>(&self, request: &'a Request, draft: &mut Draft) -> Order<'a> {
        let mode_gbps = self.mode_gbps(request, draft);
        let gbps = draft
            .options
            .gbps_per_lightpath
            .or(mode_gbps)
            .unwrap_or(USUAL_GBPS);
        let mut count = request
            .gbps
            .map_or(1, |total| round_up(total / gbps).max(1));
        let remedy = "Give the equipment file too, or pass --gbps-per-lightpath";
        match (draft.options.gbps_per_lightpath, mode_gbps) {
            (None, Some(_)) if request.trx_mode.is_none() => {
                draft.note(
                    "a request without a mode is counted at the lowest bit rate that fits its \
                     spacing",
                );
            }
            (None, None) if count > 1 => {
                draft.warn(format_args!(
                    "a lightpath of unknown bit rate is taken to carry 100 Gb/s. {remedy}"
                ));
            }
            (None, None) => {
                draft.note("a lightpath of unknown bit rate is taken to carry 100 Gb/s")
            }
            _ => {}
        }
        let mut pinned = Vec::new();
        if !draft.reads_as_first_release {
            // GNPy adds up the traffic of the requests that it joins, but gives each its own slot.
            let slots = request.slots.len() as u32;
            draft.is_read_otherwise_now |= slots > count;
            count = count.max(slots);
            if !request.is_response() || draft.options.live_responses {
                let open_ghz = request.spacing_ghz.unwrap_or(DEFAULT_SPACING_GHZ)
                    * f64::from(count / slots.max(1));
                for slot in &request.slots {
                    let band = slot.band(open_ghz);
                    let shown = band.width_ghz() / f64::from(count / slots.max(1));
                    pinned.push(Pinned {
                        band,
                        each_ghz: request.spacing_ghz.unwrap_or(shown),
                    });
                }
            }
        }
        Order {
            request,
            count,
            gbps,
            mode_gbps,
            pinned,
        }
    }
}
