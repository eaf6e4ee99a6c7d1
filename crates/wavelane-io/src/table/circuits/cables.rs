//! Which of several parallel cables a route takes, where its row does not say.

use rustc_hash::FxHashMap;
use wavelane::spec::LightpathSpec;
use wavelane::text::quoted;

use crate::draft::Draft;
use crate::spectrum::fixed_on_hop;
use crate::table::names::{Cable, Names};

/// What the rows so far have put on the cables.
#[derive(Default)]
pub(super) struct Cables {
    /// The paths on each cable, and those on each of its wavelengths.
    loads: FxHashMap<String, u64>,
    lit: FxHashMap<(String, u32), u32>,
}

impl Cables {
    pub fn choose(
        &mut self,
        path: &mut LightpathSpec,
        backup: Option<&mut LightpathSpec>,
        names: &Names,
        draft: &mut Draft,
    ) {
        let count = path.count.unwrap_or(1);
        self.choose_for(path, count, &[], names, draft);
        if let Some(backup) = backup {
            self.choose_for(
                backup,
                count,
                path.links.as_deref().unwrap_or_default(),
                names,
                draft,
            );
        }
    }

    /// On each hop, takes the emptiest cable that has the path's channel free and is not in
    /// `avoided`.
    fn choose_for(
        &mut self,
        path: &mut LightpathSpec,
        count: u32,
        avoided: &[String],
        names: &Names,
        draft: &mut Draft,
    ) {
        let hops = path.route.len().saturating_sub(1);
        for (at, hop) in path.route.windows(2).enumerate() {
            let parallel: Vec<&Cable> = names.cables_between(&hop[0], &hop[1]).collect();
            if parallel.len() < 2 {
                continue;
            }
            let wavelength = fixed_on_hop(path.fixed.as_ref(), at);
            let ids = path.links.get_or_insert_with(|| vec![String::new(); hops]);
            let Some(id) = ids.get_mut(at) else { continue };
            if id.is_empty() {
                let drawback = |cable: &&Cable| {
                    (
                        self.is_taken(cable, wavelength),
                        avoided.contains(&cable.id),
                        self.load(cable),
                    )
                };
                let best = parallel
                    .iter()
                    .copied()
                    .min_by_key(drawback)
                    .unwrap_or(parallel[0]);
                id.clone_from(&best.id);
                warn_of_spreading(hop, draft);
            }
            *self.loads.entry(id.clone()).or_default() += u64::from(count);
            if let Some(wavelength) = wavelength {
                let lit = self.lit.entry((id.clone(), wavelength)).or_default();
                *lit = lit.saturating_add(count);
            }
        }
    }

    /// Whether all fibers of a cable have this wavelength lit.
    fn is_taken(&self, cable: &Cable, wavelength: Option<u32>) -> bool {
        let lit = wavelength.and_then(|wavelength| self.lit.get(&(cable.id.clone(), wavelength)));
        lit.is_some_and(|&lit| lit >= cable.fibers)
    }

    /// The paths for each of its fibers.
    fn load(&self, cable: &Cable) -> u64 {
        self.loads.get(&cable.id).copied().unwrap_or(0) / u64::from(cable.fibers.max(1))
    }
}

fn warn_of_spreading(hop: &[String], draft: &mut Draft) {
    let mut ends = [quoted(&hop[0]), quoted(&hop[1])];
    ends.sort();
    let [one, other] = ends;
    draft.warn(format_args!(
        "several cables join {one} and {other}, and some routes do not say which they take, so \
         they are spread over them. Name the cables in a column, and pass --column HEADER=links"
    ));
}
