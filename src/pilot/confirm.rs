//! What the pilot merged by kernel can prove, when there are too many splits to make.
//!
//! Precedence acts on the reductions that one m-state has, and a merged m-state has those of many. So
//! the conflicts are bounded from both sides, and nothing is claimed that lies between the bounds.
//!
//! - A conflict is *possible* if it is there when no shift is taken to be dropped.
//! - A conflict is *sure* if it is there when every shift that might be dropped is, and if no
//!   reduction in its own cell could displace the shift.
//!
//! Either way, two rivals must share their terminal on one path ([`super::rival_pairs`]).

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::reach::Reach;
use super::resolved_convergences::Reading;
use super::{Conflict, MergedPilot, Merging, Pilot};
use crate::diagnostic::Result;
use crate::grammar::Resolution;

impl MergedPilot {
    /// Finds the conflicts, and says whether they settle the verdict. `budget` bounds the work on pairs.
    pub(super) fn confirm(&mut self, budget: usize) -> Result<bool> {
        // From above: the pilot lists the possible conflicts.
        let findings = self.pilot.examine()?;
        // The bounds hold for yacc's way of weighing several reductions, and for no other.
        if findings.has_weighed_several && self.net.grammar.resolution != Resolution::Yacc {
            return Ok(false);
        }
        let sure_reach = Reach::new(self, &findings.cuts);
        // Some of the reductions in such a cell might conflict with the shift that the others displace.
        let may_hide_conflicts = findings.has_crowded_cut;
        self.pilot.record(findings, Reading::Possible)?;
        let has_pairs = self.drop_merged_rivals(budget)?;

        // From below.
        let mut sure = if sure_reach.is_whole() {
            self.sure_conflicts(has_pairs)
        } else {
            self.sure_within(sure_reach.clone(), budget)?
        };
        // A verdict has to rest on a conflict that can be shown in this pilot's own cells.
        let listed: FxHashSet<&Conflict> = self.conflicts.iter().collect();
        sure.retain(|conflict| listed.contains(conflict));

        let bounds_meet = !may_hide_conflicts && sure == self.conflicts;
        self.pilot.merging = if bounds_meet { Merging::ByKernel } else { Merging::Unconfirmed };
        self.pilot.reach = sure_reach;
        Ok(bounds_meet || !sure.is_empty())
    }

    /// The sure conflicts, found with only the look-aheads that flow along the arcs of `reach`.
    fn sure_within(&self, reach: Reach, budget: usize) -> Result<Vec<Conflict>> {
        let mut pilot = Pilot::empty(Arc::clone(&self.kernels), self.method, Merging::Unconfirmed);
        pilot.sets = self.sets.clone();
        pilot.states = self.states.clone();
        pilot.reach = reach;
        pilot.propagate()?;
        let mut findings = pilot.examine()?;
        // The cuts are still there, even if no cell that is left would make them.
        findings.has_acted = true;
        pilot.record(findings, Reading::Sure)?;

        let mut part = Self { pilot };
        // No budget is spent on the pairs of conflicts that could not be sure in any case.
        part.pilot.conflicts = part.sure_conflicts(true);
        let has_pairs = part.drop_merged_rivals(budget)?;
        Ok(part.sure_conflicts(has_pairs))
    }

    /// `has_pairs` says that the rivals of every listed conflict are known to share its terminal.
    fn sure_conflicts(&self, has_pairs: bool) -> Vec<Conflict> {
        let is_sure = |conflict: &&Conflict| {
            if !conflict.is_between_items() {
                return true;
            }
            let is_untouched = || self.cell(conflict.m_state, conflict.lookahead).winner.is_none();
            has_pairs && (conflict.meeting.is_some() || is_untouched())
        };
        self.conflicts.iter().filter(is_sure).copied().collect()
    }
}
