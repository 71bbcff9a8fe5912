//! The BNF that LALRPOP and Lark make of EBNF.
//!
//! # Worked example
//!
//! `S -> a? b* c` becomes `S -> c | L c | a c | a L c` and `L -> b | L b`. Every other `b*` or `b+` uses `L` too.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Alternative, FreshNames, Grammar, Rule, RuleId, Symbol};
use crate::diagnostic::{Result, Span, limits};
use crate::regular::Expr;

/// The symbols of one production, with their places.
type Product = Vec<(Symbol, Span)>;

struct Multiplier {
    grammar: Grammar,
    names: FreshNames,
    drops_repeats: bool,
    /// The helper rule of each list, by the strings of its item.
    lists: FxHashMap<Vec<Vec<Symbol>>, RuleId>,
    /// How many symbols it has written, towards their limit.
    size: usize,
}

impl Grammar {
    /// Each rule is followed by the helpers that it is the first to use.
    pub(super) fn multiplied_out(&self, drops_repeats: bool) -> Result<Self> {
        let grammar = self.written()?;
        let names = FreshNames::new(&grammar);
        let mut multiplier =
            Multiplier { grammar, names, drops_repeats, lists: FxHashMap::default(), size: 0 };
        let mut order = Vec::new();
        for id in self.rule_ids() {
            let first_helper = multiplier.grammar.rules.len();
            multiplier.rule(id)?;
            order.push(id);
            order.extend((first_helper..multiplier.grammar.rules.len()).map(RuleId::new));
        }
        multiplier.grammar.reorder(&order);
        Ok(multiplier.grammar)
    }
}

fn symbols(product: &Product) -> Vec<Symbol> {
    product.iter().map(|&(symbol, _)| symbol).collect()
}

fn sequence(product: impl IntoIterator<Item = (Symbol, Span)>) -> Expr<Symbol> {
    Expr::sequence(product.into_iter().map(|(symbol, span)| Expr::Leaf(symbol, span)))
}

impl Multiplier {
    fn rule(&mut self, id: RuleId) -> Result<()> {
        let mut seen = FxHashSet::default();
        for alternative in std::mem::take(&mut self.grammar.rules[id].alternatives) {
            for product in self.products(&alternative.expr, id)? {
                if !self.drops_repeats || seen.insert(symbols(&product)) {
                    self.grammar.rules[id].alternatives.push(alternative.with(sequence(product)));
                }
            }
        }
        Ok(())
    }

    /// All the ways through `expr`, which is in the rule `owner`.
    fn products(&mut self, expr: &Expr<Symbol>, owner: RuleId) -> Result<Vec<Product>> {
        let mut products = Vec::new();
        if matches!(expr, Expr::Optional(_) | Expr::Star(_) | Expr::Sequence(_)) {
            products.push(Product::new());
        }
        match expr {
            Expr::Leaf(symbol, span) => products.push(vec![(*symbol, *span)]),
            Expr::Star(item) | Expr::Plus(item) => products.push(vec![self.list(item, owner)?]),
            Expr::Optional(_) | Expr::Choice(_) => {
                for part in expr.parts() {
                    products.extend(self.products(part, owner)?);
                }
            }
            Expr::Sequence(parts) => {
                for part in parts {
                    let endings = self.products(part, owner)?;
                    products = self.extended(products, &endings)?;
                }
            }
        }
        Ok(products)
    }

    /// Each of `beginnings` with each of `endings`.
    fn extended(&mut self, beginnings: Vec<Product>, endings: &[Product]) -> Result<Vec<Product>> {
        let mut products = Vec::new();
        for beginning in beginnings {
            if endings.len() > 1 {
                self.size += (beginning.len() + 1) * endings.len();
            }
            for (mut product, ending) in std::iter::repeat_n(beginning, endings.len()).zip(endings) {
                self.size += ending.len();
                product.extend(ending);
                products.push(product);
            }
            limits::EXPANSION.check(self.size)?;
        }
        Ok(products)
    }

    /// A call of the rule for one or more of `item`.
    fn list(&mut self, item: &Expr<Symbol>, owner: RuleId) -> Result<(Symbol, Span)> {
        let span = item.leaves().next().map_or(self.grammar.rules[owner].span, |(_, span)| span);
        let mut items = self.products(item, owner)?;
        if self.drops_repeats {
            let mut seen = FxHashSet::default();
            items.retain(|item| seen.insert(symbols(item)));
        }
        let next = RuleId::new(self.grammar.rules.len());
        let id = *self.lists.entry(items.iter().map(symbols).collect()).or_insert(next);
        let call = (Symbol::Rule(id), span);
        if id == next {
            let once = items.iter().map(|item| sequence(item.iter().copied()));
            let again = items.iter().map(|item| sequence([call].into_iter().chain(item.iter().copied())));
            let alternatives = once.chain(again).map(|expr| self.grammar.production(expr, span, None));
            let alternatives: Vec<Alternative> = alternatives.collect();
            let name = self.names.numbered(&format!("{}_list", self.grammar.rules[owner].name));
            self.grammar.rules.push(Rule::new(name, span, alternatives));
        }
        Ok(call)
    }
}
