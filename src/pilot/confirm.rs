//! What the pilot merged by kernel can prove, when there are too many splits to make.
//!
//! Precedence acts on the reductions that one m-state has, and a merged m-state has those of many. So
//! the conflicts are bounded from both sides, and nothing is claimed that lies between the bounds.
//!
//! - A conflict is *possible* if it is there when no shift is taken to be dropped.
//! - A conflict is *sure* if it is there when every shift that might be dropped is, and if no
//!   reduction in its own cell could displace the shift.
//!
//! Either way, two rivals must share their terminal on one path ([`super::pairs`]).

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::reach::Reach;
use super::threads::Reading;
use super::{Conflict, Merging, Pilot};
use crate::diagnostic::Result;

impl Pilot {
    /// Finds the conflicts of a merged pilot, and says whether they settle the verdict. `budget` bounds
    /// the work on pairs.
    pub(super) fn confirm(&mut self, budget: usize) -> Result<bool> {
        let survey = self.survey()?;
        let sure_reach = Reach::new(self, &survey.cuts);
        // Some of the reductions in such a cell might conflict with the shift that the others displace.
        let may_hide_conflicts = survey.has_crowded_cut;
        self.record(survey, Reading::Possible)?;
        let has_pairs = self.drop_merged_rivals(budget)?;

        let mut sure = match sure_reach.is_whole() {
            true => self.sure_conflicts(has_pairs),
            false => self.within(sure_reach.clone(), budget)?,
        };
        // A verdict has to rest on a conflict that can be shown in this pilot's own cells.
        let listed: FxHashSet<&Conflict> = self.conflicts.iter().collect();
        sure.retain(|conflict| listed.contains(conflict));
        let is_exact = !may_hide_conflicts && sure == self.conflicts;
        self.merging = if is_exact { Merging::ByKernel } else { Merging::Unconfirmed };
        self.reach = sure_reach;
        Ok(is_exact || !sure.is_empty())
    }

    /// The sure conflicts, found with only the look-aheads that flow along the arcs of `reach`.
    fn within(&self, reach: Reach, budget: usize) -> Result<Vec<Conflict>> {
        let mut part = Self::empty(Arc::clone(&self.kernels), self.method);
        part.sets = self.sets.clone();
        part.states = self.states.clone();
        part.reach = reach;
        part.propagate()?;
        let mut survey = part.survey()?;
        // The cuts are still there, even if no cell that is left would make them.
        survey.has_acted = true;
        part.record(survey, Reading::Sure)?;
        part.conflicts = part.sure_conflicts(true);
        let has_pairs = part.drop_merged_rivals(budget)?;
        Ok(part.sure_conflicts(has_pairs))
    }

    fn sure_conflicts(&self, has_pairs: bool) -> Vec<Conflict> {
        let is_sure = |conflict: &&Conflict| match conflict.meeting {
            _ if !conflict.is_between_items() => true,
            _ if !has_pairs => false,
            Some(_) => true,
            None => self.cell(conflict.m_state, conflict.lookahead).victor.is_none(),
        };
        self.conflicts.iter().filter(is_sure).copied().collect()
    }
}
