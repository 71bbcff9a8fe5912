//! Keeping the level of precedence of each handle when an alternative is rewritten.
//!
//! A production has one level. `E '+' nl* E` has two: that of `+` without any `nl`, and otherwise that
//! of `nl`. So it is split into `E '+' E` and `E '+' nl+ E`, and each part can then get a `%prec`.

use std::collections::BTreeSet;

use super::{Alternative, Grammar, LevelId, Precedence, Symbol};
use crate::diagnostic::{Result, Span, limits};
use crate::regular::Expr;

/// The last terminal of a string of symbols.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Last {
    Missing,
    At(Option<LevelId>),
}

impl Last {
    fn level(self) -> Option<LevelId> {
        if let Self::At(level) = self { level } else { None }
    }
}

/// Writes a repetition whose last terminal is in a chosen item.
pub(super) type ListWriter<'a> = &'a mut dyn FnMut(List<'_>) -> Expr<Symbol>;

/// Any number of `item`, then one `ending`, and then a `tail` that has no terminal.
pub(super) struct List<'a> {
    pub item: &'a Expr<Symbol>,
    pub ending: Expr<Symbol>,
    pub tail: Expr<Symbol>,
}

impl List<'_> {
    pub fn into_expr(self) -> Expr<Symbol> {
        Expr::sequence([self.item.clone().star(), self.ending, self.tail])
    }
}

/// Splits expressions by the level of their last terminal.
pub(super) struct Splitter {
    /// The level of each terminal.
    levels: Vec<Option<LevelId>>,
    has_levels: bool,
    /// How many symbols it has written, towards their limit.
    size: usize,
}

impl Splitter {
    pub fn new(grammar: &Grammar) -> Self {
        let levels = grammar.terminals.iter().map(|terminal| terminal.level).collect();
        Self { levels, has_levels: !grammar.levels.is_empty(), size: 0 }
    }

    /// The level of the last terminal, if all the strings of `expr` agree on it.
    pub fn only_level(&self, expr: &Expr<Symbol>) -> Option<Option<LevelId>> {
        let mut levels = self.lasts(expr).into_iter().map(Last::level);
        let first = levels.next()?;
        levels.all(|level| level == first).then_some(first)
    }

    /// An alternative whose handles all have `level`. It gets a `%prec` only if it needs one.
    pub fn with_level(&self, expr: Expr<Symbol>, span: Span, level: Option<LevelId>) -> Alternative {
        let precedence = match self.only_level(&expr) == Some(level) {
            true => Precedence::LastTerminal,
            false => Precedence::Given(level),
        };
        Alternative { precedence, ..Alternative::new(expr, span) }
    }

    /// Sequences that together match what `sequence` does, each with the one level of its strings.
    pub fn by_level(
        &mut self,
        sequence: &Expr<Symbol>,
        write_list: ListWriter<'_>,
    ) -> Result<Vec<(Expr<Symbol>, Option<LevelId>)>> {
        if !self.has_levels {
            return Ok(vec![(sequence.clone(), None)]);
        }
        let mut parts = Vec::new();
        // The factors are taken from the right. `tail` is what those taken match without any terminal.
        let mut head = sequence.factors();
        let mut tail = Expr::empty();
        while !tail.is_nothing() {
            let levels: BTreeSet<_> = self.lasts_of_sequence(head).into_iter().map(Last::level).collect();
            let Some((factor, before)) = head.split_last().filter(|_| levels.len() > 1) else {
                let whole = Expr::sequence(head.iter().cloned().chain([tail]));
                parts.push((whole, levels.first().copied().flatten()));
                break;
            };
            for last in self.lasts(factor).into_iter().filter(|&last| last != Last::Missing).rev() {
                let ending = self.restrict(factor, last, write_list)?;
                let part = Expr::sequence(before.iter().cloned().chain([ending, tail.clone()]));
                self.size += part.size();
                parts.push((part, last.level()));
            }
            tail = Expr::sequence([self.restrict(factor, Last::Missing, write_list)?, tail]);
            head = before;
            self.size += head.len();
            limits::EXPANSION.check(self.size)?;
        }
        parts.reverse();
        Ok(parts)
    }

    /// How the strings of `expr` can end.
    fn lasts(&self, expr: &Expr<Symbol>) -> BTreeSet<Last> {
        match expr {
            Expr::Leaf(Symbol::Terminal(terminal), _) => [Last::At(self.levels[*terminal])].into(),
            Expr::Leaf(Symbol::Rule(_), _) => [Last::Missing].into(),
            Expr::Sequence(parts) => self.lasts_of_sequence(parts),
            Expr::Choice(_) | Expr::Plus(_) => {
                expr.parts().iter().flat_map(|part| self.lasts(part)).collect()
            }
            Expr::Optional(inner) | Expr::Star(inner) => &self.lasts(inner) | &[Last::Missing].into(),
        }
    }

    fn lasts_of_sequence(&self, parts: &[Expr<Symbol>]) -> BTreeSet<Last> {
        let mut lasts = BTreeSet::from([Last::Missing]);
        for part in parts.iter().rev() {
            if !lasts.remove(&Last::Missing) {
                break;
            }
            lasts.extend(self.lasts(part));
        }
        lasts
    }

    /// The strings of `expr` that end as `last` says.
    fn restrict(
        &mut self,
        expr: &Expr<Symbol>,
        last: Last,
        write_list: ListWriter<'_>,
    ) -> Result<Expr<Symbol>> {
        self.size += expr.size();
        limits::EXPANSION.check(self.size)?;
        let lasts = self.lasts(expr);
        if !lasts.contains(&last) {
            return Ok(Expr::nothing());
        }
        if lasts.len() == 1 {
            return Ok(expr.clone());
        }
        let restricted = expr.parts().iter().map(|part| self.restrict(part, last, write_list));
        let restricted: Vec<Expr<Symbol>> = restricted.collect::<Result<_>>()?;
        Ok(match (expr, last) {
            (Expr::Sequence(_), Last::Missing) => Expr::sequence(restricted),
            (Expr::Optional(_), Last::Missing) => Expr::choice(restricted).optional(),
            (Expr::Star(_), Last::Missing) => Expr::choice(restricted).star(),
            (Expr::Plus(_), Last::Missing) => Expr::choice(restricted).plus(),
            (Expr::Sequence(parts), _) => self.restrict_sequence(parts, restricted, write_list)?,
            (Expr::Star(inner) | Expr::Plus(inner), _) => {
                self.restrict_list(inner, Expr::choice(restricted), write_list)?
            }
            _ => Expr::choice(restricted),
        })
    }

    /// The terminal is in one of `parts`, as in its entry in `endings`, and the later parts have none.
    fn restrict_sequence(
        &mut self,
        parts: &[Expr<Symbol>],
        endings: Vec<Expr<Symbol>>,
        write_list: ListWriter<'_>,
    ) -> Result<Expr<Symbol>> {
        let mut choices = Vec::new();
        let mut tail = Expr::empty();
        for (index, ending) in endings.into_iter().enumerate().rev() {
            let choice = Expr::sequence(parts[..index].iter().cloned().chain([ending, tail.clone()]));
            self.size += index + choice.size();
            choices.push(choice);
            tail = Expr::sequence([self.restrict(&parts[index], Last::Missing, write_list)?, tail]);
        }
        Ok(Expr::choice(choices))
    }

    /// Copies of `item`, of which the last that has a terminal is an `ending`.
    fn restrict_list(
        &mut self,
        item: &Expr<Symbol>,
        ending: Expr<Symbol>,
        write_list: ListWriter<'_>,
    ) -> Result<Expr<Symbol>> {
        if self.lasts(item).len() == 1 {
            return Ok(ending.plus());
        }
        let tail = self.restrict(item, Last::Missing, write_list)?.star();
        Ok(write_list(List { item, ending, tail }))
    }
}
