//! Conversion to BNF, for the classical methods.
//!
//! Each option, group and repetition gets a helper rule of its own. Repetitions recurse on the
//! right, so that one conversion serves the LL and the LR methods. Each handle keeps its level of
//! precedence, and the helpers have none.
//!
//! If the grammar's own tool converts in another way, the LR methods use that way. They then find the
//! conflicts that the tool reports.

use super::levels::{List, Splitter};
use super::{Alternative, FreshNames, Grammar, Helpers, LevelId, Precedence, Rule, RuleId, Symbol};
use crate::diagnostic::{Result, Span, limits};
use crate::regular::Expr;

impl Rule {
    /// Whether every alternative is a plain sequence of symbols.
    pub fn is_bnf(&self) -> bool {
        let plain = |a: &Alternative| a.expr.factors().iter().all(|part| matches!(part, Expr::Leaf(..)));
        self.drawing.is_none() && self.alternatives.iter().all(plain)
    }
}

impl Grammar {
    pub fn is_bnf(&self) -> bool {
        self.rules.iter().all(Rule::is_bnf)
    }

    /// A production with `level`. It gets a `%prec` only if its last terminal would give it another.
    pub fn production(&self, expr: Expr<Symbol>, span: Span, level: Option<LevelId>) -> Alternative {
        let last = expr.leaves().filter_map(|(symbol, _)| symbol.terminal()).last();
        let of_last = last.and_then(|terminal| self.terminals[terminal].level);
        let precedence = if of_last == level { Precedence::LastTerminal } else { Precedence::Given(level) };
        Alternative { precedence, ..Alternative::new(expr, span) }
    }

    /// The grammar with each drawn machine turned into an expression.
    pub fn written(&self) -> Result<Self> {
        let mut grammar = self.clone();
        for rule in &mut grammar.rules {
            if let Some(drawing) = rule.drawing.take() {
                let expr = drawing.dfa.minimise().to_expr().map_err(|e| e.in_rule(&rule.name, rule.span))?;
                rule.alternatives =
                    expr.branches().iter().map(|b| Alternative::new(b.clone(), rule.span)).collect();
            }
        }
        Ok(grammar)
    }

    /// The grammar in BNF. Each rule is followed by its helpers.
    pub fn to_bnf(&self) -> Result<Self> {
        Ok(Self { helpers: Helpers::RightRecursive, ..self.with_helpers(false)? })
    }

    /// The grammar in the BNF that its own tool makes of it.
    pub fn to_bnf_of_tool(&self) -> Result<Self> {
        match self.helpers {
            Helpers::RightRecursive => self.with_helpers(false),
            Helpers::LeftRecursive => self.with_helpers(true),
            // The products can pass the limit on expansion, while helper rules stay small.
            Helpers::MultipliedOut { drops_repeats } => {
                self.multiplied_out(drops_repeats).or_else(|_| self.with_helpers(true))
            }
        }
    }

    fn with_helpers(&self, recurses_left: bool) -> Result<Self> {
        let grammar = self.written()?;
        let mut splitter = Splitter::new(&grammar);
        let mut converter =
            Converter { names: FreshNames::new(&grammar), grammar, owner: RuleId(0), size: 0, recurses_left };
        let mut order = Vec::new();
        for id in self.rule_ids() {
            let helpers = converter.grammar.rules.len();
            converter
                .rule(id, &mut splitter)
                .map_err(|e| e.in_rule(&self.rules[id].name, self.rules[id].span))?;
            order.push(id);
            order.extend((helpers..converter.grammar.rules.len()).map(RuleId::new));
        }
        converter.grammar.reorder(&order);
        Ok(converter.grammar)
    }
}

struct Converter {
    grammar: Grammar,
    names: FreshNames,
    owner: RuleId,
    size: usize,
    recurses_left: bool,
}

impl Converter {
    fn rule(&mut self, id: RuleId, splitter: &mut Splitter) -> Result<()> {
        self.owner = id;
        for alternative in std::mem::take(&mut self.grammar.rules[id].alternatives) {
            for branch in self.spell_out(&alternative.expr, alternative.precedence)? {
                if alternative.precedence != Precedence::LastTerminal {
                    let expr = self.flatten(&branch, alternative.span);
                    self.grammar.rules[id].alternatives.push(alternative.with(expr));
                    continue;
                }
                let parts = splitter.by_level(&branch, &mut |list| self.list(list, alternative.span))?;
                for (part, level) in parts {
                    let expr = self.flatten(&part, alternative.span);
                    let production = self.grammar.production(expr, alternative.span, level);
                    self.grammar.rules[id].alternatives.push(production);
                }
            }
        }
        Ok(())
    }

    /// A helper rule for a list. `item* ending` would make a parser decide, before each item, whether
    /// it is the last.
    fn list(&mut self, List { item, ending, tail }: List<'_>, within: Span) -> Expr<Symbol> {
        let tail = self.flatten(&tail, within);
        let endings: Vec<Expr<Symbol>> =
            ending.branches().iter().map(|branch| self.flatten(branch, within)).collect();
        self.helper("list", item, within, |call, items| {
            let again = items.into_iter().map(|item| Expr::sequence([item, call.clone()]));
            let stop = endings.into_iter().map(|ending| Expr::sequence([ending, tail.clone()]));
            again.chain(stop).collect()
        })
    }

    /// Multiplies out the options and groups that hold an operator, since a helper rule would hide
    /// its precedence from the production.
    fn spell_out(&mut self, expr: &Expr<Symbol>, precedence: Precedence) -> Result<Vec<Expr<Symbol>>> {
        let mut spelled = Vec::new();
        for branch in expr.branches() {
            let mut products = vec![Expr::empty()];
            for factor in branch.factors() {
                let ranked = |(symbol, _): (Symbol, Span)| {
                    symbol.terminal().is_some_and(|terminal| self.grammar.terminals[terminal].level.is_some())
                };
                let matters = precedence == Precedence::LastTerminal && factor.leaves().any(ranked);
                let options = match factor {
                    Expr::Choice(_) if matters => self.spell_out(factor, precedence)?,
                    Expr::Optional(inner) if matters => {
                        [vec![Expr::empty()], self.spell_out(inner, precedence)?].concat()
                    }
                    _ => vec![factor.clone()],
                };
                if options.len() > 1 {
                    self.size += options.len() * products.iter().map(Expr::size).sum::<usize>();
                }
                self.size += products.len() * options.iter().map(Expr::size).sum::<usize>();
                limits::EXPANSION.check(self.size)?;
                let extended = |product: Expr<Symbol>| {
                    let copies = std::iter::repeat_n(product, options.len());
                    copies.zip(&options).map(|(product, option)| Expr::sequence([product, option.clone()]))
                };
                products = products.into_iter().flat_map(extended).collect();
            }
            spelled.extend(products);
        }
        Ok(spelled)
    }

    /// A sequence of symbols for `expr`.
    fn flatten(&mut self, expr: &Expr<Symbol>, within: Span) -> Expr<Symbol> {
        match expr {
            Expr::Leaf(..) => expr.clone(),
            Expr::Sequence(parts) => Expr::sequence(parts.iter().map(|part| self.flatten(part, within))),
            Expr::Choice(_) => self.helper("group", expr, within, |_, branches| branches),
            Expr::Optional(inner) => {
                self.helper("opt", inner, within, |_, b| [b, vec![Expr::empty()]].concat())
            }
            Expr::Star(inner) | Expr::Plus(inner) if self.recurses_left => {
                self.helper("list", inner, within, |call, branches| {
                    let is_star = matches!(expr, Expr::Star(_));
                    let first = if is_star { vec![Expr::empty()] } else { branches.clone() };
                    let again = branches.into_iter().map(|branch| Expr::sequence([call.clone(), branch]));
                    first.into_iter().chain(again).collect()
                })
            }
            Expr::Star(inner) => self.helper("list", inner, within, |call, branches| {
                let again = branches.into_iter().map(|branch| Expr::sequence([branch, call.clone()]));
                again.chain([Expr::empty()]).collect()
            }),
            Expr::Plus(inner) => {
                // Nested repetitions would double at each level, so their body gets a name.
                let once = if inner.depth() > 2 {
                    self.helper("item", inner, within, |_, branches| branches)
                } else {
                    self.flatten(inner, within)
                };
                let rest = self.flatten(&once.clone().star(), within);
                Expr::sequence([once, rest])
            }
        }
    }

    /// Adds a rule made by `shape` from its own call and the branches of `body`, and returns the call.
    fn helper(
        &mut self,
        role: &str,
        body: &Expr<Symbol>,
        within: Span,
        shape: impl FnOnce(&Expr<Symbol>, Vec<Expr<Symbol>>) -> Vec<Expr<Symbol>>,
    ) -> Expr<Symbol> {
        let inside = |span: &Span| within.start <= span.start && span.end <= within.end;
        let spans = || body.leaves().map(|(_, span)| span).filter(inside);
        let span = spans().min().zip(spans().max()).map_or(within, |(first, last)| first.to(last));
        let owner = self.grammar.rules[self.owner].name.replace('\'', "_");
        let id = RuleId::new(self.grammar.rules.len());
        self.grammar.rules.push(Rule::new(self.names.numbered(&format!("{owner}_{role}")), span, Vec::new()));
        let call = Expr::Leaf(Symbol::Rule(id), span);
        let branches = body.branches().iter().map(|branch| self.flatten(branch, within)).collect();
        self.grammar.rules[id].alternatives = shape(&call, branches)
            .into_iter()
            .map(|expr| self.grammar.production(expr, span, None))
            .collect();
        call
    }
}
