//! One thread's search with modes. It follows the LP's guide, and where the spectrum may widen keeps
//! just below the best plan.

use std::sync::Arc;

use super::Run;
use crate::modal::{Guide, Rebuilder};
use crate::solve::effort::{BURST, LEAST_BURST};

pub(super) struct Searcher<'a> {
    run: &'a Run<'a>,
    rebuilder: Rebuilder<'a>,
    followed: Option<Arc<Guide>>,
    /// The work that it has done beyond what it was asked for.
    ahead: u64,
}

impl<'a> Searcher<'a> {
    /// With a first layout; `None` if time ends before that.
    pub fn new(run: &'a Run<'a>, seed: u64) -> Option<Self> {
        let stop = || run.board.budget.is_overdue();
        let mut spectrum = run.instance.wavelengths as usize;
        if run.is_widening() {
            spectrum = spectrum.max(run.evident as usize);
        }
        let mut rebuilder = Rebuilder::new(run.orders, spectrum, seed, &stop).ok()?;
        rebuilder.fill(&stop);
        rebuilder.fill_sparingly(&stop);
        while rebuilder.value().is_none() && spectrum < run.widest && !stop() {
            spectrum = run.widest.min(2 * spectrum);
            rebuilder.set_spectrum(spectrum);
            rebuilder.fill(&stop);
        }
        if rebuilder.value().is_some() {
            run.offer(rebuilder.plan());
        }
        Some(Self {
            run,
            rebuilder,
            followed: None,
            ahead: 0,
        })
    }

    /// Searches for about so much `work`, or until the run is done.
    pub fn search(&mut self, work: u64) {
        let board = &self.run.board;
        while self.ahead < work && !board.is_done() {
            let before = self.rebuilder.work();
            self.burst();
            self.ahead += (self.rebuilder.work() - before).max(LEAST_BURST);
        }
        self.ahead = self.ahead.saturating_sub(work);
    }

    fn burst(&mut self) {
        let Run { board, evident, .. } = self.run;
        if let Some(guide) = board.guide()
            && !(self.followed.as_ref()).is_some_and(|own| Arc::ptr_eq(own, &guide))
        {
            self.rebuilder.follow(&guide, &|| board.is_done());
            self.followed = Some(guide);
        }
        let to_beat = match board.value() {
            Some(best) if self.run.is_widening() => {
                if self.rebuilder.wavelengths() as u64 >= best && best > *evident {
                    self.rebuilder.set_spectrum(best as usize - 1);
                }
                // Any plan within that spectrum is better.
                Some(u64::MAX)
            }
            best => best.map(|best| best - evident),
        };
        if self.rebuilder.search(BURST, to_beat) {
            self.run.offer(self.rebuilder.plan());
        }
    }
}
