//! The routes and wavelengths that a guided walk chooses among.
//!
//! Far fewer choices make a far better search. Most routes that look as good as any from where one
//! path stands cannot be part of a best plan, and the routing LP knows which can.

use super::kernel::{FORBIDDEN, LANES, Lanes, OPEN, set_cost_at};
use super::layout::Layout;
use crate::problem::{Favourite, Guide, Shortlist};
use crate::route::Routes;

/// What a surplus of one blocked path adds to the price of leaving a copy out.
const PRICE_OF_SURPLUS: f64 = 100.0;

/// One way to serve a copy.
pub(super) struct Way {
    pub routes: Routes,
    /// For each route, a row that closes the wavelengths which it keeps off, if there are any.
    pub closed: Vec<Option<Vec<Lanes>>>,
}

/// By the position of the request.
pub(super) struct Shortlists {
    pub ways: Vec<Vec<Way>>,
    /// What leaving a copy out costs beyond the common price.
    pub surcharges: Vec<u32>,
}

impl Shortlists {
    pub fn new(layout: &Layout, guide: &Guide) -> Self {
        let way = |favourites: &Vec<Favourite>| Way {
            routes: favourites.iter().map(|own| own.route.clone()).collect(),
            closed: (favourites.iter())
                .map(|own| closing(&own.shunned, layout.slots.row_length))
                .collect(),
        };
        let ways = |shortlist: &Shortlist| shortlist.ways.iter().map(way).collect();
        let surcharge = |shortlist: &Shortlist| (PRICE_OF_SURPLUS * shortlist.surplus) as u32;
        Self {
            ways: guide.shortlists.iter().map(ways).collect(),
            surcharges: guide.shortlists.iter().map(surcharge).collect(),
        }
    }
}

/// A row that closes some wavelengths, if there are any. They may lie past its end.
fn closing(wavelengths: &[u16], row_length: usize) -> Option<Vec<Lanes>> {
    if wavelengths.is_empty() {
        return None;
    }
    let mut row = vec![OPEN; row_length];
    for &wavelength in wavelengths {
        if usize::from(wavelength) < row_length * LANES {
            set_cost_at(&mut row, wavelength.into(), FORBIDDEN);
        }
    }
    Some(row)
}
