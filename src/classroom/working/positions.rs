//! Berry and Sethi's numbered symbols, with their initials and followers.
//!
//! # Worked example
//!
//! `a (b a)*` is numbered `a₁ (b₂ a₃)*`. It begins with `a₁`. After `a₁` and after `a₃` comes `b₂` or the end, and
//! after `b₂` comes `a₃`.

use std::collections::BTreeSet;

use crate::diagnostic::{Budget, Result};
use crate::grammar::Symbol;
use crate::regular::Expr;

/// The index of a symbol in its right part, from 0.
pub(crate) type Position = u32;
/// The end of the right part, which comes after every position.
pub(crate) const END: Position = Position::MAX;

pub(crate) struct Positions {
    pub numbered: Expr<Position>,
    pub symbols: Vec<Symbol>,
    pub initials: BTreeSet<Position>,
    pub followers: Vec<BTreeSet<Position>>,
}

/// The positions that an expression can begin with.
pub(super) fn leading(expr: &Expr<Position>) -> Vec<Position> {
    let mut found = Vec::new();
    expr.leading(&|_| false, &mut found);
    found
}

pub(super) fn can_be_empty(expr: &Expr<Position>) -> bool {
    expr.matches_within(&|_| false)
}

/// What can come first in an expression that one of `after` follows.
fn before(expr: &Expr<Position>, after: &BTreeSet<Position>) -> BTreeSet<Position> {
    let mut first = if can_be_empty(expr) { after.clone() } else { BTreeSet::new() };
    first.extend(leading(expr));
    first
}

impl Positions {
    pub fn new(expr: &Expr<Symbol>, budget: &Budget) -> Result<Self> {
        let mut symbols = Vec::new();
        let numbered = expr.substitute(&mut |symbol, span| {
            symbols.push(symbol);
            Expr::Leaf(symbols.len() as Position - 1, span)
        });
        let end = BTreeSet::from([END]);
        let mut followers = vec![BTreeSet::new(); symbols.len()];
        follow(&numbered, &end, &mut followers, budget)?;
        Ok(Self { initials: before(&numbered, &end), numbered, symbols, followers })
    }
}

/// Notes the followers of the positions in an expression that one of `after` follows.
fn follow(
    expr: &Expr<Position>,
    after: &BTreeSet<Position>,
    followers: &mut [BTreeSet<Position>],
    budget: &Budget,
) -> Result<()> {
    budget.spend(1 + after.len())?;
    match expr {
        Expr::Leaf(position, _) => followers[*position as usize] = after.clone(),
        Expr::Sequence(parts) => {
            let mut after = after.clone();
            for part in parts.iter().rev() {
                follow(part, &after, followers, budget)?;
                after = before(part, &after);
            }
        }
        Expr::Choice(_) | Expr::Optional(_) => {
            expr.parts().iter().try_for_each(|part| follow(part, after, followers, budget))?;
        }
        Expr::Star(inner) | Expr::Plus(inner) => {
            let again = leading(inner).into_iter().chain(after.iter().copied()).collect();
            follow(inner, &again, followers, budget)?;
        }
    }
    Ok(())
}

#[test]
fn the_worked_example() {
    let net = crate::net::Net::of_text("S -> a (b a)* ;");
    let positions =
        Positions::new(&net.grammar.rules[0].expr(), &net.grammar.budget(crate::diagnostic::limits::WORKING))
            .unwrap();
    assert_eq!(positions.initials, BTreeSet::from([0]));
    assert_eq!(
        positions.followers,
        [BTreeSet::from([1, END]), BTreeSet::from([2]), BTreeSet::from([1, END])]
    );
}
