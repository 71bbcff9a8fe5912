//! The right parts of rules, from every notation's constructs to regular expressions.

use super::{Key, Lowering};
use crate::diagnostic::{Diagnostic, Result, Span, limits};
use crate::grammar::{NestedRepeat, RuleId, Symbol, TerminalId, TerminalKind};
use crate::notation::draft::{Kind, Node, Role};
use crate::regular::{Dfa, Expr, Letter};

/// From `min` to `max` copies of an expression.
pub(super) fn repeated<L: Letter>(
    expr: Expr<L>,
    min: u32,
    max: Option<u32>,
    size: &mut usize,
) -> Result<Expr<L>> {
    let copies = max.unwrap_or(min) as usize;
    limits::REPETITION.check(copies)?;
    if copies > 1 {
        *size += copies * expr.size();
        limits::EXPANSION.check(*size)?;
    }
    Ok(match (min as usize, max) {
        (0, None) => expr.star(),
        (0, Some(1)) => expr.optional(),
        (min, None) => Expr::sequence(std::iter::repeat_n(expr.clone(), min - 1).chain([expr.plus()])),
        (min, Some(_)) => {
            Expr::sequence(std::iter::repeat_n(expr.clone(), min).chain([up_to(&expr, copies - min)]))
        }
    })
}

/// At most `copies` copies. A few nest, `(x (x)?)?`, which is unambiguous in BNF too; more are cut
/// into blocks, so that they neither nest deeply nor make a machine with quadratic work.
fn up_to<L: Letter>(expr: &Expr<L>, copies: usize) -> Expr<L> {
    const NESTED: usize = 16;
    let block = if copies <= NESTED { 1 } else { copies.div_ceil(NESTED) };
    if copies == 0 {
        return Expr::empty();
    }
    let whole = Expr::sequence(std::iter::repeat_n(expr.clone(), block).chain([up_to(expr, copies - block)]));
    if block == 1 { whole.optional() } else { Expr::choice([up_to(expr, block - 1), whole]) }
}

impl Lowering<'_> {
    pub(super) fn expr(&mut self, node: &Node) -> Result<Expr<Symbol>> {
        let span = node.span;
        Ok(match &node.kind {
            Kind::Name(name) => self.name(name, span)?,
            Kind::Literal(text) if self.alphabet.by_character => {
                Expr::sequence(text.chars().map(|c| self.leaf(Key::Literal(c.to_string()), span)))
            }
            Kind::Literal(text) => self.leaf(Key::Literal(text.clone()), span),
            Kind::Class(class) => {
                let keys = self.alphabet.keys(class);
                self.any_of(keys, span)?
            }
            Kind::Prose(text) => {
                self.warnings.push(
                    Diagnostic::assumption("prose", "this prose is read as a terminal of its own").at(span),
                );
                self.leaf(Key::Prose(text.clone()), span)
            }
            Kind::EndOfFile => self.leaf(Key::Special(TerminalKind::EndOfFile), span),
            Kind::Ellipsis | Kind::Regex(_) => {
                return Err(Diagnostic::error(
                    "syntax",
                    "an ellipsis must stand between two single characters",
                )
                .at(span));
            }
            Kind::Call(_) => unreachable!("the reader has expanded its templates"),
            Kind::LookAhead { .. } => {
                self.warnings.push(
                    Diagnostic::assumption("lookahead-operator", "this look-ahead is left out").at(span),
                );
                Expr::empty()
            }
            Kind::AnyTokenBut(excluded) => self.any_token_but(excluded, span)?,
            Kind::Sequence(parts) | Kind::Words(parts) => Expr::sequence(self.exprs(parts)?),
            Kind::Choice(parts) => Expr::choice(self.exprs(parts)?),
            Kind::Repeat { max: Some(0), .. } => Expr::empty(),
            Kind::Repeat { inner, min, max, lazy } => {
                if *lazy {
                    let message = "this non-greedy operator is read as an ordinary one";
                    self.warnings.push(Diagnostic::assumption("non-greedy", message).at(span));
                }
                let inner = self.expr(inner)?;
                let is_inner_optional = matches!(inner, Expr::Optional(_) | Expr::Star(_));
                let is_nested = match (*min, *max) {
                    (0 | 1, None) => is_inner_optional || matches!(inner, Expr::Plus(_)),
                    (0, Some(1)) => is_inner_optional,
                    _ => false,
                };
                self.nested_repeats.extend(is_nested.then_some(NestedRepeat { span, is_inner_optional }));
                repeated(inner, *min, *max, &mut self.size).map_err(|error| error.at(span))?
            }
            Kind::Difference(operands) => match self.difference(operands, span, &mut Vec::new())? {
                Some(expr) => expr,
                None => {
                    let message = "a difference of recursive rules has no context-free meaning, so nothing is taken away";
                    self.warnings.push(Diagnostic::assumption("difference", message).at(span));
                    self.expr(&operands[0])?
                }
            },
        })
    }

    fn exprs(&mut self, nodes: &[Node]) -> Result<Vec<Expr<Symbol>>> {
        nodes.iter().map(|node| self.expr(node)).collect()
    }

    fn leaf(&mut self, key: Key, span: Span) -> Expr<Symbol> {
        Expr::Leaf(Symbol::Terminal(self.terminal(key)), span)
    }

    fn any_of(&mut self, keys: Vec<Key>, span: Span) -> Result<Expr<Symbol>> {
        self.size += keys.len();
        limits::EXPANSION.check(self.size)?;
        Ok(Expr::choice(keys.into_iter().map(|key| self.leaf(key, span))))
    }

    fn name(&mut self, name: &str, span: Span) -> Result<Expr<Symbol>> {
        if let Some(rule) = self.rules.get_index_of(name) {
            return Ok(Expr::Leaf(Symbol::Rule(RuleId::new(rule)), span));
        }
        let leaf = self.leaf(self.key_of_name(name), span);
        // A lexer finds no empty token, so a lexical rule that can be empty is optional.
        let is_fragment = self.lexical.get(name).is_some_and(|definition| definition.role == Role::Fragment);
        Ok(if is_fragment && self.patterns.can_be_empty(name, span, self.warnings)? {
            leaf.optional()
        } else {
            leaf
        })
    }

    /// ANTLR's `.` and `~` in a parser rule.
    fn any_token_but(&mut self, excluded: &[Node], span: Span) -> Result<Expr<Symbol>> {
        let excluded: Vec<Key> =
            excluded.iter().flat_map(Node::descendants).filter_map(|node| self.key(node)).collect();
        // A literal is a token even if it is only ever excluded.
        for literal in
            excluded.iter().filter(|key| matches!(key, Key::Literal(text) if self.quoted.contains(&**text)))
        {
            self.terminals.insert(literal.clone());
        }
        let is_token = |role: Role| matches!(role, Role::Token | Role::Spelled | Role::External);
        let tokens = self.draft.definitions.iter().filter(|definition| is_token(definition.role));
        let mut literals: Vec<&str> = self.quoted.iter().copied().collect();
        literals.sort_unstable();
        let named = tokens.map(|token| {
            let given = token.commands.gives.as_ref().and_then(|given| self.key(given));
            given.unwrap_or_else(|| self.key_of_name(&token.name))
        });
        let all: crate::id::OrderedSet<Key> =
            literals.into_iter().map(|text| Key::Literal(text.to_owned())).chain(named).collect();
        self.any_of(all.into_iter().filter(|key| !excluded.contains(key)).collect(), span)
    }

    /// `A - B`, worked out on the terminals, unless a rule in it is recursive. `open` holds the rules
    /// that are being written out.
    fn difference(
        &mut self,
        operands: &[Node; 2],
        span: Span,
        open: &mut Vec<usize>,
    ) -> Result<Option<Expr<Symbol>>> {
        let reported = self.warnings.len();
        let (kept, removed) = (self.regular(&operands[0], open)?, self.regular(&operands[1], open)?);
        self.warnings.truncate(reported);
        let Some((kept, removed)) = kept.zip(removed) else { return Ok(None) };
        let is_opaque = |terminal: TerminalId| match &self.terminals[terminal.index()] {
            Key::Literal(text) => !self.quoted.contains(text.as_str()) && text.chars().count() > 1,
            key => !matches!(key, Key::Class(_)),
        };
        if kept.leaves().chain(removed.leaves()).filter_map(|leaf| leaf.0.terminal()).any(is_opaque) {
            let message = "this difference is taken between whole tokens, whatever text they match";
            self.warnings.push(Diagnostic::assumption("difference", message).at(span));
        }
        let result = Dfa::of(&kept)?.difference(&Dfa::of(&removed)?)?;
        Ok(Some(result.substitute(&mut |symbol, _| Expr::Leaf(symbol, span))))
    }

    /// The expression of `node` with every rule written out, unless one is recursive.
    fn regular(&mut self, node: &Node, open: &mut Vec<usize>) -> Result<Option<Expr<Symbol>>> {
        self.size += 1;
        limits::EXPANSION.check(self.size)?;
        limits::NESTING.check(open.len())?;
        let (parts, rule): (Vec<&Node>, _) = match &node.kind {
            Kind::Name(name) => match self.rules.get_full(name.as_str()) {
                Some((rule, ..)) if open.contains(&rule) => return Ok(None),
                Some((rule, _, definitions)) => {
                    (definitions.iter().flat_map(|d| &d.branches).map(|b| &b.node).collect(), rule)
                }
                None => return self.expr(node).map(Some),
            },
            Kind::Sequence(parts) | Kind::Words(parts) | Kind::Choice(parts) => {
                (parts.iter().collect(), usize::MAX)
            }
            Kind::Repeat { inner, .. } => (vec![inner], usize::MAX),
            Kind::Difference(operands) => return self.difference(operands, node.span, open),
            _ => return self.expr(node).map(Some),
        };
        open.push(rule);
        self.written_out.insert(rule);
        let parts = parts
            .into_iter()
            .map(|part| self.regular(part, open).transpose())
            .collect::<Option<Result<Vec<_>>>>();
        open.pop();
        let Some(parts) = parts.transpose()? else { return Ok(None) };
        Ok(Some(match &node.kind {
            Kind::Repeat { min, max, .. } => repeated(Expr::sequence(parts), *min, *max, &mut self.size)?,
            Kind::Sequence(_) | Kind::Words(_) => Expr::sequence(parts),
            _ => Expr::choice(parts),
        }))
    }
}
