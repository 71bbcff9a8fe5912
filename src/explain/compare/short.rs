//! Trying every input, by length. Both recognisers share the work on a common prefix.

use std::ops::ControlFlow;

use super::alphabet::LetterId;
use super::judge::{Both, Judge, Word};
use crate::explain::recogniser::Tops;

/// Is given each sentence, and which grammars accept it.
type Visitor<'v> = &'v mut dyn FnMut(&[LetterId], [bool; 2]) -> ControlFlow<()>;

#[derive(Clone, Copy)]
pub(in crate::explain) struct Bounds {
    pub longest: usize,
    pub steps: usize,
    /// Leaves out the inputs that only the second grammar accepts.
    pub is_first_only: bool,
}

#[derive(Clone, Copy, Default)]
pub(in crate::explain) struct Reach {
    /// All the inputs of up to so many letters were tried.
    pub length: Option<usize>,
    /// Whether the first grammar has a prefix that the second cannot read.
    pub has_lost_prefix: bool,
}

struct Walk<'j, 'a, 'v> {
    judge: &'j mut Judge<'a>,
    visit: Visitor<'v>,
    is_first_only: bool,
    limit: usize,
    prefix: Word,
    has_lost_prefix: bool,
}

pub(in crate::explain) fn try_all(judge: &mut Judge<'_>, bounds: Bounds, visit: Visitor<'_>) -> Reach {
    let (limit, mark, is_first_only) = (judge.steps() + bounds.steps, judge.mark(), bounds.is_first_only);
    let mut walk = Walk { judge, visit, is_first_only, limit, prefix: Word::new(), has_lost_prefix: false };
    let lengths =
        (0..=bounds.longest).take_while(|&length| walk.extend(&Judge::start(), length).is_continue());
    let length = lengths.last();
    walk.judge.go_back(mark);
    Reach { length, has_lost_prefix: walk.has_lost_prefix }
}

impl Walk<'_, '_, '_> {
    /// Visits the sentences that are the prefix and `more` letters. `both` have read the prefix.
    fn extend(&mut self, both: &Both, more: usize) -> ControlFlow<()> {
        if more == 0 {
            let first = self.judge.accepts(0, &both[0]);
            let second = (first || !self.is_first_only) && self.judge.accepts(1, &both[1]);
            return if first || second {
                (self.visit)(&self.prefix, [first, second])
            } else {
                ControlFlow::Continue(())
            };
        }
        let (mark, alphabet) = (self.judge.mark(), self.judge.alphabet);
        for letter in LetterId::all(alphabet.len()).filter(|&letter| Some(letter) != alphabet.end_of_file) {
            if self.judge.has_passed(self.limit) {
                return ControlFlow::Break(());
            }
            let first = self.judge.read_on(0, &both[0], letter);
            let is_needed = !first.is_empty() || !self.is_first_only;
            let second = if is_needed { self.judge.read_on(1, &both[1], letter) } else { Tops::new() };
            self.has_lost_prefix |= !first.is_empty() && second.is_empty();
            if !first.is_empty() || !second.is_empty() {
                self.prefix.push(letter);
                self.extend(&[first, second], more - 1)?;
                self.prefix.pop();
            }
            self.judge.go_back(mark);
        }
        ControlFlow::Continue(())
    }
}
