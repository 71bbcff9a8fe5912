//! Two ways through one regular expression that match the same symbols. The net has only one tree for both.
//!
//! Each symbol in the expression is a *position*. As in Glushkov's construction, each position has those that can come
//! next. But here a position is listed twice if there are two ways to get there. Two walks then read the same symbols.
//!
//! # Worked example
//!
//! `(a | a b)* (b | ε) a*` matches `a` with its first position, and with its last one.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Budget, Result, Span};
use crate::grammar::{Grammar, NestedRepeat, RuleId, Symbol};
use crate::id::OrderedMap;
use crate::regular::Expr;

/// The position before all others.
const START: u32 = 0;

/// Some symbols, with the places that match each of them in the first way and in the second.
/// If those are equal too, the ways differ only in the rounds of a loop, or in parts that match nothing.
#[derive(Clone, Debug)]
pub(crate) struct TwoWays {
    pub rule: RuleId,
    pub symbols: Vec<Symbol>,
    pub places: [Vec<Span>; 2],
}

/// How a part of an expression begins and ends. A position is listed once for each way.
#[derive(Default)]
struct Ends {
    first: Vec<u32>,
    last: Vec<u32>,
    /// In how many ways it can be empty, where 2 stands for any more.
    empty: usize,
}

struct Positions<'a> {
    /// The symbol and the place of each position but the start.
    leaves: Vec<(Symbol, Span)>,
    next: Vec<Vec<u32>>,
    budget: &'a Budget,
}

impl Positions<'_> {
    fn connect(&mut self, last: &[u32], first: &[u32]) -> Result<()> {
        self.budget.spend(1 + last.len() * first.len())?;
        last.iter().for_each(|&from| self.next[from as usize].extend(first));
        Ok(())
    }

    fn add(&mut self, expr: &Expr<Symbol>) -> Result<Ends> {
        let mut whole = Ends { empty: usize::from(matches!(expr, Expr::Sequence(_))), ..Ends::default() };
        if let Expr::Leaf(symbol, span) = *expr {
            self.leaves.push((symbol, span));
            self.next.push(Vec::new());
            let position = vec![self.leaves.len() as u32];
            return Ok(Ends { first: position.clone(), last: position, empty: 0 });
        }
        for part in expr.parts() {
            let part = self.add(part)?;
            if matches!(expr, Expr::Sequence(_)) {
                self.connect(&whole.last, &part.first)?;
                self.budget.spend(whole.last.len() + part.first.len())?;
                whole.first.extend(part.first.repeat(whole.empty));
                whole.last = [whole.last.repeat(part.empty), part.last].concat();
                whole.empty = (whole.empty * part.empty).min(2);
            } else {
                whole.first.extend(part.first);
                whole.last.extend(part.last);
                whole.empty = (whole.empty + part.empty).min(2);
            }
        }
        if matches!(expr, Expr::Star(_) | Expr::Plus(_)) {
            self.connect(&whole.last, &whole.first)?;
            // An empty round can be repeated.
            whole.empty = (2 * whole.empty).min(2);
        }
        if matches!(expr, Expr::Star(_) | Expr::Optional(_)) {
            whole.empty = (whole.empty + 1).min(2);
        }
        Ok(whole)
    }
}

/// Puts back the inner operator of each `(x*)*` and its like, which reading has removed.
fn as_written(expr: &Expr<Symbol>, nested: &[NestedRepeat]) -> Expr<Symbol> {
    let each = |parts: &[Expr<Symbol>]| parts.iter().map(|part| as_written(part, nested)).collect();
    let (inner, wrap): (_, fn(_) -> _) = match expr {
        Expr::Leaf(..) => return expr.clone(),
        Expr::Sequence(parts) => return Expr::Sequence(each(parts)),
        Expr::Choice(parts) => return Expr::Choice(each(parts)),
        Expr::Optional(inner) => (inner, Expr::Optional),
        Expr::Star(inner) => (inner, Expr::Star),
        Expr::Plus(inner) => (inner, Expr::Plus),
    };
    let holds =
        |outer: Span| expr.leaves().all(|(_, span)| outer.start <= span.start && span.end <= outer.end);
    wrap(Box::new(match nested.iter().find(|repeat| holds(repeat.span)) {
        Some(repeat) if repeat.is_inner_optional => Expr::Optional(inner.clone()),
        Some(_) => Expr::Plus(inner.clone()),
        None => as_written(inner, nested),
    }))
}

/// The shortest symbols that a rule matches in two ways. It fails if the budget ends.
pub(super) fn two_ways(grammar: &Grammar, rule: RuleId, budget: &Budget) -> Result<Option<TwoWays>> {
    // A transformed grammar is as it is printed.
    let nested = if grammar.has_source_order { &grammar.nested_repeats[..] } else { &[] };
    let mut positions = Positions { leaves: Vec::new(), next: vec![Vec::new()], budget };
    let whole = positions.add(&as_written(&grammar.rules[rule].expr(), nested))?;
    let Positions { leaves, mut next, .. } = positions;
    next[START as usize] = whole.first;
    let mut endings = vec![0; next.len()];
    endings[START as usize] = whole.empty;
    whole.last.iter().for_each(|&position| endings[position as usize] += 1);
    let leaf = |position: u32| leaves[position as usize - 1];

    // The position of each walk and whether they have parted, with the entry that comes before.
    let mut walks: OrderedMap<([u32; 2], bool), usize> = OrderedMap::from_iter([(([START; 2], false), 0)]);
    let mut index = 0;
    while let Some((&([first, second], have_parted), _)) = walks.get_index(index) {
        let ways = endings[first as usize].min(endings[second as usize]);
        if ways > usize::from(!have_parted) {
            let trail = std::iter::successors(Some(index), |&at| Some(walks[at])).take_while(|&at| at > 0);
            let mut steps: Vec<[u32; 2]> = trail.filter_map(|at| Some(walks.get_index(at)?.0.0)).collect();
            steps.reverse();
            let places = [0, 1].map(|side| steps.iter().map(|step| leaf(step[side]).1).collect());
            return Ok(Some(TwoWays {
                rule,
                symbols: steps.iter().map(|step| leaf(step[0]).0).collect(),
                places,
            }));
        }
        let mut by_symbol: FxHashMap<Symbol, Vec<(usize, u32)>> = FxHashMap::default();
        for (way, &to) in next[second as usize].iter().enumerate() {
            by_symbol.entry(leaf(to).0).or_default().push((way, to));
        }
        budget.spend(1 + next[second as usize].len())?;
        for (way, &to) in next[first as usize].iter().enumerate() {
            let others = by_symbol.get(&leaf(to).0).map_or(&[][..], Vec::as_slice);
            budget.spend(1 + others.len())?;
            for &(other_way, other) in others {
                walks.entry(([to, other], have_parted || way != other_way)).or_insert(index);
            }
        }
        index += 1;
    }
    Ok(None)
}

#[test]
fn the_worked_example() {
    let net = crate::net::Net::of_text("S -> (a | a b)* (b | ε) a* ;");
    let ways = two_ways(&net.grammar, RuleId(0), &net.grammar.budget(1_000)).unwrap().unwrap();
    assert_eq!(net.names(ways.symbols), "a");
    assert_eq!(ways.places.map(|places| places[0].start), [6, 25]);
}
