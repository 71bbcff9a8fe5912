//! Comparing a pilot that was worked by hand with the right one.
//!
//! The [`answer`] is read, its m-states are matched with the pilot's ([`matching`]), and each is then gone
//! through for [`mistakes`]. A mistake names those that would account for it, and so the first of a chain comes first.
//!
//! # Worked example
//!
//! In `S -> a A ;  A -> b`, an answer has `1_S {}` after `a`, and beside it `0_A {}`. Both lack `⊣`. The first
//! mistake is its own, since `0_S` has the `⊣` to give. The second follows from it, since `1_S` has none.

mod answer;
mod matching;
mod mistakes;
mod rows;
mod spelling;

use rustc_hash::FxHashMap;

pub(crate) use answer::{Claim, Unknown};
use matching::Matching;
pub(crate) use spelling::Spellings;

use crate::diagnostic::Result;
use crate::grammar::{Symbol, TerminalId};
use crate::net::WrittenItem;
use crate::pilot::{MStateId, Pilot};

/// What puts an item, or a terminal of its look-ahead, into an m-state.
#[derive(Clone, Copy, Debug)]
pub(crate) enum ItemSource {
    Start,
    /// The terminal is the caller's own if it is `inherited`, and otherwise comes after the call.
    Call {
        caller: WrittenItem,
        inherited: bool,
    },
    Shift {
        from: u32,
        source: WrittenItem,
        symbol: Symbol,
    },
}

/// A number is that of an m-state in the answer, and `right` is where an arc leads in the pilot.
#[derive(Clone, Debug)]
pub(crate) enum Fault {
    Unknown(Unknown),
    ExtraItem(WrittenItem),
    MissingItem(WrittenItem, Option<ItemSource>),
    ExtraLookahead(WrittenItem, TerminalId),
    MissingLookahead(WrittenItem, TerminalId, Option<ItemSource>),
    WrongPart(WrittenItem),
    NotFinal(WrittenItem),
    ExtraArc { symbol: Symbol, is_second: bool },
    MissingArc { symbol: Symbol, mover: WrittenItem, to: u32 },
    WrongArc { symbol: Symbol, to: u32, right: MStateId },
    Merged { symbol: Symbol, to: u32, right: MStateId },
    MissingMState { symbol: Symbol, to: Option<u32>, right: MStateId },
    Split { other: u32 },
    ExtraMState,
    FalseConflict(Claim),
}

#[derive(Clone, Debug)]
pub(crate) struct Mistake {
    pub m_state: u32,
    pub line: u32,
    pub fault: Fault,
    /// The index of an earlier one.
    pub follows: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Grade {
    /// Each that follows from none, and after it those that follow from it.
    pub mistakes: Vec<Mistake>,
    /// Whether there are more than were listed.
    pub is_cut_short: bool,
    /// For each m-state of the pilot, its number in the answer if it is there.
    pub numbers: Vec<Option<u32>>,
    pub written: usize,
    /// The greatest number in the answer.
    greatest: u32,
}

impl Grade {
    pub fn new(pilot: &Pilot, text: &str) -> Result<Self> {
        let answer = answer::read(pilot, text)?;
        let matching = Matching::new(pilot, &answer);
        let found = mistakes::find(&matching);
        Ok(Self {
            is_cut_short: found.is_full(),
            mistakes: in_chains(found),
            numbers: matching
                .written_as
                .iter()
                .map(|written| written.map(|index| answer[index].number))
                .collect(),
            written: answer.len(),
            greatest: answer.iter().map(|m_state| m_state.number).max().unwrap_or(0),
        })
    }

    /// A number for every m-state. Those that the answer lacks come after all of its own.
    pub fn numbering(&self) -> Vec<u32> {
        let mut last = self.greatest;
        let mut fresh = || {
            last += 1;
            last
        };
        self.numbers.iter().map(|number| number.unwrap_or_else(&mut fresh)).collect()
    }
}

fn in_chains(found: mistakes::Found) -> Vec<Mistake> {
    let mut consequences: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    let mut has_cause = vec![false; found.mistakes.len()];
    for (index, causes) in found.causes.iter().enumerate() {
        for &cause in causes.iter().filter_map(|key| found.by_key.get(key)).filter(|&&cause| cause != index) {
            consequences.entry(cause).or_default().push(index);
            has_cause[index] = true;
        }
    }
    // Mistakes that only account for each other begin with the earliest of them.
    let mut roots: Vec<usize> = (0..has_cause.len()).collect();
    roots.sort_by_key(|&index| has_cause[index]);
    let mut left: Vec<Option<Mistake>> = found.mistakes.into_iter().map(Some).collect();
    let mut ordered = Vec::new();
    for root in roots {
        let mut chain = std::collections::VecDeque::from([(root, None)]);
        while let Some((index, follows)) = chain.pop_front() {
            let Some(mistake) = left[index].take() else { continue };
            chain.extend(
                consequences
                    .get(&index)
                    .into_iter()
                    .flatten()
                    .map(|&consequence| (consequence, Some(ordered.len()))),
            );
            ordered.push(Mistake { follows, ..mistake });
        }
    }
    ordered
}

#[test]
fn the_worked_example() {
    let pilot = Pilot::of_text("S -> a A ; A -> b ;", Default::default());
    let answer = "I0\n0_S {⊣}\na -> I1\nI1\n1_S {}\n0_A {}\nA -> 2  b -> 3\nI2\n2_S {⊣}\nI3\n1_A {⊣}";
    let mistakes = Grade::new(&pilot, answer).unwrap().mistakes;
    assert!(mistakes.iter().all(|mistake| matches!(mistake.fault, Fault::MissingLookahead(..))));
    assert_eq!(
        mistakes.iter().map(|mistake| (mistake.line, mistake.follows)).collect::<Vec<_>>(),
        [(5, None), (6, Some(0))]
    );
}
