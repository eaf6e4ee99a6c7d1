//! The spectrum of a draft, settled once all inputs are read.

use rustc_hash::FxHashMap;
use wavelane::spec::{Fixed, InstanceSpec, LightpathSpec, LinkSpec};
use wavelane::text::{listed, quoted};

use crate::draft::Draft;
use crate::flexible::{Block, is_of_slots};
use crate::table::{Spectrum, names_edges};

/// Wavelengths in ascending order, as `spectra` writes them.
pub(crate) fn as_ranges(wavelengths: &[u32]) -> String {
    let range = |run: &[u32]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    wavelengths
        .chunk_by(|a, b| a + 1 == *b)
        .map(range)
        .collect::<Vec<_>>()
        .join(",")
}

/// Gives the instance its grid and its size, and each link with few channels its spectra. Says
/// whether the size is known; if it need not be, a stand-in takes its place.
pub(crate) fn settle(draft: &mut Draft) -> bool {
    let spectrum = draft.spectrum();
    doubt_missing_widths(&spectrum, draft);
    let spec = &mut draft.spec;
    let names_channels = spec.links.iter().any(|link| link.spectra.is_some())
        || spec.lightpaths.iter().any(has_channel);
    if let (Some(own), Some(told)) = (&spec.grid, &spectrum.grid)
        && own != told
        && names_channels
    {
        draft.warnings.push(format!(
            "the inputs' grid runs {own}, but --grid runs {told}, so wavelength numbers in them \
             now mean other frequencies. Give the grid once"
        ));
    }
    spec.grid = spectrum.grid;
    spec.wavelengths = spectrum.wavelengths;
    if spec.wavelengths.is_none()
        && draft.channel_counts.len() == spec.links.len()
        && let Some(most) = draft
            .channel_counts
            .iter()
            .map(|count| count.channels)
            .max()
    {
        spec.wavelengths = Some(most);
        draft.notes.push(format!(
            "the spectrum is taken to be the {most} channels of the widest link"
        ));
    }
    match spec.wavelengths {
        Some(wavelengths) if wavelengths <= wavelane::limits::WAVELENGTHS => {
            narrow_links(wavelengths, draft)
        }
        None if draft.options.spectrum_optional && !names_channels => {
            spec.wavelengths = Some(1);
            draft.notes.push(
                "the inputs give no spectrum; pass --wavelengths N or --grid now, or when you \
                 solve"
                    .into(),
            );
            return false;
        }
        _ => {}
    }
    true
}

/// One slot is no real channel, so on a flexible grid a missing width is most likely a slip.
fn doubt_missing_widths(spectrum: &Spectrum, draft: &mut Draft) {
    let Some(source) = &draft.without_widths else {
        return;
    };
    let spec = &draft.spec;
    let mut widths = (spec.lightpaths.iter().map(|path| path.width))
        .chain(spec.demands.iter().map(|demand| demand.width));
    let is_flexible = widths.any(|width| width > Some(1))
        || draft.options.grid.as_deref().is_some_and(names_edges);
    if is_flexible && spectrum.grid.as_ref().is_none_or(is_of_slots) {
        draft.warnings.push(format!(
            "{source}: some of its traffic has no width, and takes one slot. Give each circuit a \
             row with its width"
        ));
    }
}

/// The fibers of a link, whether it gives their number or lists their spectra.
pub(crate) fn fiber_count(link: &LinkSpec) -> usize {
    match &link.spectra {
        Some(spectra) => spectra.len(),
        None => link.fibers.unwrap_or(1) as usize,
    }
}

fn has_channel(path: &LightpathSpec) -> bool {
    path.fixed.is_some()
        || path
            .backup
            .as_ref()
            .is_some_and(|backup| backup.fixed.is_some())
}

/// Gives spectra to each link that says how many channels it offers, but not which.
fn narrow_links(wavelengths: u32, draft: &mut Draft) {
    let mut counts = std::mem::take(&mut draft.channel_counts);
    counts.retain(|count| count.channels < wavelengths);
    let Some(first) = counts.first().map(|count| count.link) else {
        return;
    };
    let live = live_channels(&draft.spec);
    let mut narrowed = Vec::new();
    for count in counts {
        let link = &mut draft.spec.links[count.link];
        let offered = choose_channels(live_on(link, &live), count.channels, wavelengths);
        offer_on_each_fiber(link, &offered);
        narrowed.push(format!(
            "{} for {} to {}",
            as_ranges(&offered),
            quoted(&link.from),
            quoted(&link.to)
        ));
    }
    draft.return_to_link(first);
    draft.warn(format_args!(
        "it says how many channels some links offer, but not which, so they are taken to be \
         wavelengths {}. Write the range in place of the number, as in C21-C28",
        listed(narrowed, 4)
    ));
}

/// Replaces a link's number of fibers by as many spectra, all alike.
pub(crate) fn offer_on_each_fiber(link: &mut LinkSpec, offered: &[u32]) {
    // One past the limit is enough for validation to refuse it.
    let fibers = link
        .fibers
        .take()
        .unwrap_or(1)
        .min(wavelane::limits::FIBERS + 1);
    link.spectra = Some(vec![as_ranges(offered); fibers as usize]);
}

/// So many `channels` out of a spectrum of `wavelengths`: the `live` ones, filled up from
/// wavelength 1 if they all lie that low, and else from the lowest of them.
fn choose_channels(mut live: Vec<u32>, channels: u32, wavelengths: u32) -> Vec<u32> {
    live.retain(|wavelength| (1..=wavelengths).contains(wavelength));
    live.sort_unstable();
    live.dedup();
    let start = match (live.first(), live.last()) {
        (Some(&lowest), Some(&highest)) if highest > channels => {
            lowest.min(wavelengths + 1 - channels)
        }
        _ => 1,
    };
    let missing = (channels as usize).saturating_sub(live.len());
    let free = (start..=wavelengths).filter(|wavelength| !live.contains(wavelength));
    let mut offered: Vec<u32> = free.take(missing).collect();
    offered.extend(live);
    offered.sort_unstable();
    offered
}

/// The wavelengths of a live path on one hop.
struct LiveChannel {
    /// Empty if the path does not name its link there.
    link_id: String,
    block: Block,
}

/// By the two ends of a hop.
type LiveChannels = FxHashMap<(String, String), Vec<LiveChannel>>;

/// The live wavelengths on a link, in either direction.
fn live_on(link: &LinkSpec, live: &LiveChannels) -> Vec<u32> {
    let mut wavelengths = Vec::new();
    for (from, to) in [(&link.from, &link.to), (&link.to, &link.from)] {
        for channel in live.get(&(from.clone(), to.clone())).into_iter().flatten() {
            if channel.link_id.is_empty() || Some(&channel.link_id) == link.id.as_ref() {
                let block = channel.block.wavelengths();
                wavelengths.extend(block.take(wavelane::limits::WAVELENGTHS as usize));
            }
        }
    }
    wavelengths
}

/// The wavelength that a live path has on its hop `at`.
pub(crate) fn fixed_on_hop(fixed: Option<&Fixed>, at: usize) -> Option<u32> {
    match fixed? {
        Fixed::Throughout(wavelength) => Some(*wavelength),
        Fixed::PerHop(wavelengths) => wavelengths.get(at).copied(),
        _ => None,
    }
}

fn live_channels(spec: &InstanceSpec) -> LiveChannels {
    let mut live = LiveChannels::default();
    let mut add = |route: &[String], links: Option<&Vec<String>>, fixed: Option<&Fixed>, width| {
        for (at, hop) in route.windows(2).enumerate() {
            let Some(first) = fixed_on_hop(fixed, at) else {
                break;
            };
            let link_id = links
                .and_then(|links| links.get(at))
                .cloned()
                .unwrap_or_default();
            let on_hop = live.entry((hop[0].clone(), hop[1].clone())).or_default();
            on_hop.push(LiveChannel {
                link_id,
                block: Block { first, width },
            });
        }
    };
    for path in &spec.lightpaths {
        let width = path.width.unwrap_or(1);
        add(&path.route, path.links.as_ref(), path.fixed.as_ref(), width);
        if let Some(backup) = &path.backup {
            add(
                &backup.route,
                backup.links.as_ref(),
                backup.fixed.as_ref(),
                width,
            );
        }
    }
    live
}
