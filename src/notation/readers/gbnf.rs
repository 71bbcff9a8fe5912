//! GBNF, in which llama.cpp describes the texts that a language model may write.

use pest::iterators::Pair;

use super::expression::{Dialect, Shape, take};
use super::messages::checked_bounds;
use super::strings::{escape, inside, not_a_character};
use crate::diagnostic::{Diagnostic, Result, Span, limits};
use crate::notation::draft::{Definition, Draft, Kind, Node, Role};
use crate::notation::text::input::Input;

#[derive(pest_derive::Parser)]
#[grammar = "notation/readers/gbnf.pest"]
#[grammar = "notation/readers/common.pest"]
struct Syntax;

const START: &str = "root";

struct Reader<'a> {
    input: Input<'a>,
}

pub(super) fn read(input: Input<'_>) -> Result<Draft> {
    let mut draft = Draft { by_character: true, exact_space: true, ..Draft::default() };
    let mut rules = crate::id::OrderedMap::default();
    for pair in input.parse::<Syntax, _>(Rule::file)?.filter(|pair| pair.as_rule() == Rule::rule) {
        let mut parts = pair.into_inner();
        let name = take(&mut parts);
        let definition = Definition::new(name.as_str(), input.span(&name), Role::Syntax);
        let body = Reader { input }.node(take(&mut parts.skip(1)), 0);
        let body = body.map_err(|error| error.in_rule(&definition.name, definition.span))?;
        if let Some(earlier) = rules.insert(name.as_str(), definition.with(body)) {
            let message = format!("`{}` is defined again below, which replaces this rule", earlier.name);
            draft.warnings.push(Diagnostic::warning("duplicate", message).at(earlier.span));
        }
    }
    if rules.contains_key(START) {
        draft.start = Some((START.to_owned(), Span::NOWHERE));
    } else if let Some(first) = rules.values().next() {
        let message = "GBNF starts from the rule `root`, but this file has none, so another rule is taken";
        draft.warnings.push(Diagnostic::assumption("start-rule", message).at(first.span));
    }
    draft.definitions = rules.into_values().collect();
    Ok(draft)
}

/// The character at the start of a text that is not empty, and the rest.
fn character(text: &str, span: Span) -> Result<(u32, &str)> {
    let mut rest = text.chars();
    match (rest.next(), rest.clone().next()) {
        (Some('\\'), Some(sign @ ('[' | ']' | '-'))) => Ok((sign as u32, &text[2..])),
        (Some('\\'), escaped) => {
            let known = escape(rest.as_str()).filter(|_| escaped.is_some_and(|c| "xuUtrn\\\"".contains(c)));
            let message = format!("GBNF has no escape `\\{}`", escaped.unwrap_or(' '));
            known.ok_or_else(|| Diagnostic::error("syntax", message).at(span))
        }
        (first, _) => Ok((first.map_or(0, u32::from), rest.as_str())),
    }
}

fn literal(mut rest: &str, span: Span) -> Result<Node> {
    let mut text = String::new();
    while !rest.is_empty() {
        let (code, after) = character(rest, span)?;
        text.push(char::from_u32(code).ok_or_else(|| not_a_character(code, span))?);
        rest = after;
    }
    Ok(Node::literal(text, span))
}

/// The class for what stands between the brackets.
fn class(text: &str, span: Span) -> Result<Node> {
    let mut rest = text.strip_prefix('^').unwrap_or(text);
    let mut ranges = Vec::new();
    while !rest.is_empty() {
        let (from, after) = character(rest, span)?;
        let upper = after.strip_prefix('-').filter(|upper| !upper.is_empty());
        let (to, after) = upper.map_or(Ok((from, after)), |upper| character(upper, span))?;
        ranges.push((from, to));
        rest = after;
    }
    let class = Node::class(ranges, span);
    Ok(if text.starts_with('^') { class.complement(span) } else { class })
}

impl Reader<'_> {
    /// An atom with its postfix operators and counts.
    fn repeated(&mut self, pair: Pair<'_, Rule>, depth: usize) -> Result<Node> {
        let mut parts = pair.into_inner();
        let mut node = self.node(take(&mut parts), depth)?;
        for (count, operator) in parts.enumerate() {
            let span = self.input.span(&operator);
            limits::NESTING.check(depth + count).map_err(|error| error.at(span))?;
            let (min, max) = match operator.as_rule() {
                Rule::star => (0, None),
                Rule::plus => (1, None),
                Rule::question => (0, Some(1)),
                _ => checked_bounds(
                    Self::bounds(&inside(operator.as_str()).replace(char::is_whitespace, "")),
                    span,
                )?,
            };
            node = node.repeat(min, max, span);
        }
        Ok(node)
    }
}

impl Dialect for Reader<'_> {
    type Rule = Rule;

    fn input(&self) -> Input<'_> {
        self.input
    }

    fn shape(kind: Rule) -> Shape {
        match kind {
            Rule::choice => Shape::Choice,
            Rule::sequence => Shape::Sequence,
            Rule::group => Shape::Group,
            Rule::bar | Rule::close_paren => Shape::Ignored,
            _ => Shape::Special,
        }
    }

    fn special(&mut self, pair: Pair<'_, Rule>, depth: usize) -> Result<Node> {
        let (text, span) = (pair.as_str(), self.input.span(&pair));
        match pair.as_rule() {
            Rule::repeated => self.repeated(pair, depth),
            Rule::literal => literal(inside(text), span),
            Rule::class => class(inside(text), span),
            Rule::any => Ok(Node::any_character(span)),
            // Only the model knows the text of its tokens.
            Rule::model_token => Ok(Node::new(Kind::Prose(text.to_owned()), span)),
            _ => Ok(Node::name(text, span)),
        }
    }
}
