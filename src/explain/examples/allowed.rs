//! Whether precedence allows a tree: whether a parser that obeys it can make all the moves of that tree.
//!
//! # Worked example
//!
//! With `%left '+'` and `E -> E '+' E | n`, the tree `(n + n) + n` is allowed. The tree `n + (n + n)` needs a
//! shift of the second `+`, and precedence has dropped that shift.

use super::derivation::{Derivation, Part};
use crate::grammar::{RuleId, Symbol, TerminalId};
use crate::pilot::{Cell, MStateId, Pilot, Ruling};

/// An element of the parser's stack.
struct Element {
    m_state: MStateId,
    symbol: Symbol,
    /// The first node of its subtree.
    first: u32,
}

/// False too if that is not certain, as for a tree in which rules stay folded.
pub(crate) fn allows(pilot: &Pilot, tree: &Derivation) -> bool {
    !pilot.has_dropped_actions || make_moves(pilot, tree).is_some()
}

/// Nothing if some move is not allowed.
fn make_moves(pilot: &Pilot, tree: &Derivation) -> Option<()> {
    let terminals: Vec<TerminalId> = tree.leaves_from(0).map(Symbol::terminal).collect::<Option<_>>()?;
    let mut shifted = 0;
    let mut stack: Vec<Element> = Vec::new();
    let top = |stack: &[Element]| stack.last().map_or(MStateId::INITIAL, |element| element.m_state);
    for node in 0..tree.len() {
        let next = terminals.get(shifted).copied().unwrap_or(pilot.net.grammar.end());
        let m_state = top(&stack);
        let cell = pilot.cell(m_state, next);
        match tree.part(node) {
            Part::Leaf(_) if cell.shifts => shifted += 1,
            Part::Leaf(_) => return None,
            Part::Branch { rule, first } => {
                let handle = stack.split_off(stack.partition_point(|element| element.first < first));
                let item = final_item(pilot, m_state, rule, &handle)?;
                if !surely_reduces(pilot, &cell, item) {
                    return None;
                }
            }
        }
        if node < tree.root() {
            let (from, symbol) = (top(&stack), tree.symbol(node));
            let m_state = pilot.target(from, pilot.kernels.move_on(pilot.kernel(from), symbol)?);
            stack.push(Element { m_state, symbol, first: tree.first(node) });
        }
    }
    Some(())
}

/// The item of an m-state in which `handle` ends the machine of `rule`.
fn final_item(pilot: &Pilot, m_state: MStateId, rule: RuleId, handle: &[Element]) -> Option<u32> {
    let mut state = pilot.net.initial(rule);
    for element in handle {
        state = pilot.net.states[state].next(element.symbol)?;
    }
    let kernel = pilot.kernel(m_state);
    kernel.finals.iter().copied().find(|&item| kernel.state(item) == state)
}

fn surely_reduces(pilot: &Pilot, cell: &Cell, item: u32) -> bool {
    // In a merged cell, some candidates may not really be there. So none of them may speak against it.
    let may_be_dropped = cell.candidates.iter().any(|candidate| {
        candidate.ruling == Ruling::Reject || candidate.item == item && candidate.ruling.drops_reduction()
    });
    cell.reduces(item) && (pilot.has_exact_actions() || !may_be_dropped)
}

#[test]
fn the_worked_example() {
    let pilot = Pilot::of_text("%left '+'\nE -> E '+' E | n ;", Default::default());
    let [n, plus] = ["n", "+"].map(|name| Part::Leaf(pilot.net.symbols_named(name)[0]));
    let from = |first: u32| Part::Branch { rule: RuleId(0), first };
    let left = vec![n, from(0), plus, n, from(3), from(0), plus, n, from(7), from(0)];
    let right = vec![n, from(0), plus, n, from(3), plus, n, from(6), from(3), from(0)];
    assert_eq!([left, right].map(|nodes| allows(&pilot, &Derivation { nodes })), [true, false]);
}
