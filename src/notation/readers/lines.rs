//! BNF with a line for each alternative.

use pest::iterators::Pair;
use rustc_hash::FxHashSet;

use super::expression::{Dialect, Shape, take};
use super::strings::inside;
use crate::diagnostic::{Diagnostic, Result};
use crate::notation::draft::{Branch, Definition, Draft, Node, Role};
use crate::notation::names::primed_name;
use crate::notation::text::input::Input;

#[derive(pest_derive::Parser)]
#[grammar = "notation/readers/lines.pest"]
#[grammar = "notation/readers/common.pest"]
struct Syntax;

struct Reader<'a> {
    input: Input<'a>,
    draft: Draft,
    heads: FxHashSet<&'a str>,
    /// The open rule is a list of terminals, each an alternative.
    is_one_of: bool,
}

pub(super) fn read(input: Input<'_>) -> Result<Draft> {
    let pairs: Vec<Pair<'_, Rule>> = input.parse::<Syntax, _>(Rule::file)?.collect();
    let count = |kind: Rule| {
        pairs
            .iter()
            .filter(|pair| pair.as_rule() == kind && (kind == Rule::bullet || !pair.as_str().is_empty()))
            .count()
    };
    let has_bullets = count(Rule::bullet) == count(Rule::sequence);
    let rules = pairs.iter().filter(|pair| pair.as_rule() == Rule::rule);
    let heads = rules.map(|rule| take(&mut rule.clone().into_inner()).as_str()).collect();
    let draft = Draft { spells_undefined_names: true, ..Draft::default() };
    let mut reader = Reader { input, draft, heads, is_one_of: false };
    let mut minus: Option<Node> = None;
    for pair in pairs {
        let start = pair.as_span().start();
        match pair.as_rule() {
            Rule::rule => reader.rule(pair)?,
            Rule::bullet if !has_bullets => {
                let dash = input.text[..start].trim_end().len() - 1;
                minus = Some(Node::literal("-", input.range(dash, dash + 1)));
            }
            Rule::sequence => reader.alternative(pair, minus.take())?,
            _ => {}
        }
    }
    Ok(reader.draft)
}

impl Reader<'_> {
    fn rule(&mut self, pair: Pair<'_, Rule>) -> Result<()> {
        let mut parts = pair.into_inner();
        let name = take(&mut parts);
        let definition = Definition::new(primed_name(name.as_str()), self.input.span(&name), Role::Syntax);
        self.draft.definitions.push(definition);
        let body = take(&mut parts.rev());
        self.is_one_of = body.as_rule() == Rule::one_of;
        if self.is_one_of { Ok(()) } else { self.alternative(body, None) }
    }

    /// Adds a line to the open rule. `first` is a symbol that stands before it.
    fn alternative(&mut self, line: Pair<'_, Rule>, first: Option<Node>) -> Result<()> {
        let span = self.input.span(&line);
        let mut symbols: Vec<Node> = first.into_iter().collect();
        for part in line.into_inner() {
            match part.as_rule() {
                Rule::one_of => self.is_one_of = true,
                Rule::exception => {
                    let removed = Node::choice(self.nodes(part, 0)?, span)?;
                    symbols = vec![Node::sequence(symbols, span).without(removed)];
                }
                _ => symbols.push(self.node(part, 0)?),
            }
        }
        if symbols.is_empty() {
            return Ok(());
        }
        let Some(definition) = self.draft.definitions.last_mut() else {
            return Err(Diagnostic::error("syntax", "this alternative belongs to no rule").at(span));
        };
        let alternatives = if self.is_one_of { symbols } else { vec![Node::sequence(symbols, span)] };
        definition.branches.extend(alternatives.into_iter().map(|node| Branch::after(span, node)));
        Ok(())
    }

    fn assume(&mut self, code: &'static str, message: &str, pair: &Pair<'_, Rule>) {
        self.draft.warnings.push(Diagnostic::assumption(code, message).at(self.input.span(pair)));
    }
}

impl Dialect for Reader<'_> {
    type Rule = Rule;

    fn input(&self) -> Input<'_> {
        self.input
    }

    fn shape(kind: Rule) -> Shape {
        match kind {
            Rule::inner | Rule::flat => Shape::Sequence,
            Rule::optional | Rule::flat_optional => Shape::Optional,
            Rule::repeated | Rule::flat_repeated => Shape::Repeated,
            Rule::star => Shape::Star,
            Rule::plus => Shape::Plus,
            Rule::question | Rule::opt => Shape::Question,
            Rule::parameters | Rule::close_bracket | Rule::close_brace => Shape::Ignored,
            _ => Shape::Special,
        }
    }

    fn special(&mut self, pair: Pair<'_, Rule>, depth: usize) -> Result<Node> {
        let (text, span) = (pair.as_str(), self.input.span(&pair));
        Ok(match pair.as_rule() {
            Rule::term | Rule::flat_term => {
                if let Some(parameters) =
                    pair.clone().into_inner().find(|part| part.as_rule() == Rule::parameters)
                {
                    self.assume("parameters", "these parameters are left out", &parameters);
                }
                self.term(pair, depth)?
            }
            // A subscript `opt` loses its place when it is pasted.
            Rule::name => match text
                .strip_suffix("_opt")
                .or(text.strip_suffix("opt").filter(|stem| self.heads.contains(stem)))
            {
                Some(stem) if !self.heads.contains(text) => Node::name(stem, span).repeat(0, Some(1), span),
                _ => Node::name(primed_name(text), span),
            },
            Rule::literal => Node::literal(inside(text), span),
            Rule::sign | Rule::inner_sign | Rule::bracket => {
                let after = &self.input.text[pair.as_span().end()..];
                let opens = text.ends_with(['[', '{']) && after.starts_with(char::is_alphanumeric);
                if (text == "|" || opens) && !self.is_one_of {
                    self.assume(
                        "operator-or-terminal",
                        &format!("this `{text}` is read as a terminal"),
                        &pair,
                    );
                }
                Node::literal(text, span)
            }
            Rule::condition if text.starts_with('[') => {
                self.assume("lookahead-operator", "this condition is left out", &pair);
                Node::empty(span)
            }
            _ => Node::empty(span),
        })
    }
}
