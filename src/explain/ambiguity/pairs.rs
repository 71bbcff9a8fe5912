//! Two top-down parsers that read the same string by two different trees.
//!
//! They begin in one state, and have to end its rule at the same place. Between two symbols, the first parser makes all
//! its moves, and then the second. A parser first ends rules, and then calls rules. At any time it may skip a rule that
//! is empty. Then both shift one symbol.
//!
//! That symbol may be a rule, which stands for a subtree that both trees have. So the two never need to call one rule
//! at one place and also end it at one place. Forbidding that is what makes Schmitz's noncanonical test strong: the
//! parsers stay out of all the parts in which their trees agree.
//!
//! # Worked example
//!
//! In `S -> A C x | B C y ;  A -> a ;  B -> a ;  C -> c C c | d`, the parsers part after `a`. Both then shift `C`, and
//! do not enter it. Next, one wants `x` and the other wants `y`. So they never reach the end.

use super::questions::{Choice, Kind, Question};
use super::stacks::{EMPTY_STACK, StackId};
use crate::net::{MachineArc, Net, SetId, StateId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Phase {
    /// The parser has not moved yet, and has to make this choice.
    MustChoose(Choice),
    Ending,
    /// The parser has called a rule since the last shift, so it ends none before the next.
    Calling,
    /// The parser has ended the rule of the question.
    Finished,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Parser {
    pub state: StateId,
    pub stack: StackId,
    pub phase: Phase,
}

/// Whether both parsers called their current rule at one place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum JointCall {
    No,
    Yes,
    /// They did, and the first parser has just ended that rule.
    FirstEnded,
}

impl JointCall {
    /// The value after one parser has ended the rule. Nothing if both parsers have now ended it at one place.
    pub fn ended_by(self, side: usize) -> Option<Self> {
        match (self, side) {
            (Self::FirstEnded, 1) => None,
            (Self::Yes | Self::FirstEnded, 0) => Some(Self::FirstEnded),
            _ => Some(Self::No),
        }
    }
}

/// The last joint call that both stacks are sure to keep, with those stacks. It stays known during deeper calls.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct KeptCall(pub JointCall, pub [StackId; 2]);

pub(super) const NO_KEPT_CALL: KeptCall = KeptCall(JointCall::No, [EMPTY_STACK; 2]);

/// In a question about a split, the call of the first parser has to be the shorter one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Split {
    /// Neither parser is past the call.
    Inside,
    /// The first has got past it since the last shift.
    FirstIsPast,
    Free,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Pair {
    pub parsers: [Parser; 2],
    /// The terminals that may come next.
    pub next: SetId,
    /// Whether they have made different moves at a conflict.
    pub have_parted: bool,
    pub is_second_turn: bool,
    pub joint_call: JointCall,
    pub kept_call: KeptCall,
    pub split: Split,
}

/// What is left of a pair without its stacks.
pub(super) type Outline = ([StateId; 2], bool);

impl Pair {
    pub fn of(net: &Net, Question { state, kind }: Question) -> Self {
        let (choices, split) = match kind {
            Kind::Choices(choices) => (choices, Split::Free),
            Kind::Split(arc) => ([Some(arc); 2], Split::Inside),
        };
        let parsers =
            choices.map(|choice| Parser { state, stack: EMPTY_STACK, phase: Phase::MustChoose(choice) });
        Self {
            parsers,
            next: net.terminals,
            have_parted: false,
            is_second_turn: false,
            joint_call: JointCall::No,
            kept_call: NO_KEPT_CALL,
            split,
        }
    }

    pub fn outline(&self) -> Outline {
        (self.parsers.map(|parser| parser.state), self.have_parted)
    }

    pub fn with_outline(mut self, (states, have_parted): Outline) -> Self {
        (self.parsers[0].state, self.parsers[1].state) = states.into();
        Self { have_parted, ..self }
    }

    pub fn has_empty_stacks(&self) -> bool {
        self.parsers.iter().all(|parser| parser.stack == EMPTY_STACK)
    }

    /// A pair that has just shifted, without all that it knows of its calls.
    pub fn without_stacks(self) -> Self {
        let parsers = self.parsers.map(|parser| Parser { stack: EMPTY_STACK, ..parser });
        Self { parsers, joint_call: JointCall::No, kept_call: NO_KEPT_CALL, split: Split::Free, ..self }
    }

    pub fn side(&self) -> usize {
        usize::from(self.is_second_turn)
    }

    /// The pair after the parser whose turn it is has become `parser`. Nothing if that breaks the order of a split.
    pub fn with(mut self, parser: Parser) -> Option<Self> {
        self.parsers[self.side()] = parser;
        match (self.split, self.is_second_turn) {
            (Split::Free, _) => {}
            _ if parser.stack != EMPTY_STACK => {}
            (_, true) => return None,
            (_, false) => self.split = Split::FirstIsPast,
        }
        Some(self)
    }
}

impl Parser {
    pub fn arcs<'a>(&self, net: &'a Net) -> &'a [MachineArc] {
        let arcs = &net.states[self.state].arcs;
        match self.phase {
            Phase::MustChoose(Some(index)) => std::slice::from_ref(&arcs[index as usize]),
            Phase::MustChoose(None) | Phase::Finished => &[],
            Phase::Ending | Phase::Calling => arcs,
        }
    }
}

#[test]
fn the_worked_example() {
    let found = super::decide_text(
        "S -> A C x | B C y ; A -> a ; B -> a ; C -> c C c | d ;",
        super::Methods::only(super::Method::Pairs),
    );
    assert!(matches!(found.verdict, super::Verdict::Unambiguous(_)));
}
