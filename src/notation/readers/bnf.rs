//! BNF with names in angle brackets, as standards and manuals print it.

use pest::iterators::Pair;
use rustc_hash::FxHashSet;

use super::bnf_brackets::{Part, Token, assign_roles};
use super::expression::take;
use super::strings::{class, inside, raw_literal, spaced_name};
use crate::diagnostic::{Diagnostic, Result, Span, count, limits};
use crate::notation::draft::{Definition, Draft, Kind, Node, Role};
use crate::notation::text::input::Input;
use crate::notation::textbook::ARROWS;

#[derive(pest_derive::Parser)]
#[grammar = "notation/readers/bnf.pest"]
#[grammar = "notation/readers/common.pest"]
struct Syntax;

struct Reader<'a> {
    draft: Draft,
    /// The rules' names as they are written, with or without brackets.
    heads: FxHashSet<String>,
    tokens: std::iter::Peekable<std::vec::IntoIter<Token<'a>>>,
}

pub(super) fn read(input: Input<'_>) -> Result<Draft> {
    let mut pairs: Vec<Pair<'_, Rule>> = input.parse::<Syntax, _>(Rule::quoted)?.collect();
    let is_quoted = quotes_its_terminals(&pairs);
    if !is_quoted {
        pairs = input.parse::<Syntax, _>(Rule::bare)?.collect();
    }
    let mut draft = Draft::default();
    let prose: Vec<&Pair<'_, Rule>> = pairs.iter().filter(|pair| pair.as_rule() == Rule::prose).collect();
    if let Some(first) = prose.first() {
        let message = format!("skipped {} of prose", count(prose.len(), "line"));
        draft
            .warnings
            .push(Diagnostic::warning("skipped-prose", message).label(input.span(first), "the first"));
    }
    for line in &prose {
        let text = line.as_str();
        let has_names = text.starts_with(['<', '|']) && (text.contains("> <") || text.contains("> |"));
        let has_arrow = text.split_whitespace().nth(1).is_some_and(|second| ARROWS.contains(&second));
        if text.contains("::=") || has_names || has_arrow {
            let message = "this line looks like grammar, but is skipped as prose";
            draft.warnings.push(Diagnostic::assumption("skipped-rule", message).at(input.span(line)));
        }
    }

    let (mut heads, mut bodies) = (Vec::new(), Vec::new());
    for rule in pairs.into_iter().filter(|pair| pair.as_rule() == Rule::rule) {
        let mut parts = rule.into_inner();
        heads.push((take(&mut parts), input.span(&take(&mut parts))));
        bodies.push(parts.map(|part| token(input, &part)).collect::<Vec<_>>());
    }
    draft.warnings.extend(assign_roles(&mut bodies, is_quoted));
    let written = |head: &Pair<'_, Rule>| match head.as_rule() {
        Rule::name => format!("<{}>", spaced_name(head.as_str())),
        _ => head.as_str().to_owned(),
    };
    let tokens = Vec::new().into_iter().peekable();
    let mut reader = Reader { draft, heads: heads.iter().map(|(head, _)| written(head)).collect(), tokens };
    for ((head, arrow), body) in heads.into_iter().zip(bodies) {
        let definition = Definition::new(spaced_name(head.as_str()), input.span(&head), Role::Syntax);
        reader.tokens = body.into_iter().peekable();
        let body =
            reader.choice(arrow, 0).map_err(|error| error.in_rule(&definition.name, definition.span))?;
        reader.draft.definitions.push(definition.with(body));
    }
    Ok(reader.draft)
}

/// Whether quoted terminals outnumber bare signs and words.
fn quotes_its_terminals(pairs: &[Pair<'_, Rule>]) -> bool {
    let weight = |part: Pair<'_, Rule>| match part.as_rule() {
        Rule::literal => 1,
        Rule::sign if matches!(part.as_str(), "*" | "+" | "?" | "." | ";") => 0,
        Rule::sign | Rule::bare_name => -1,
        _ => 0,
    };
    pairs.iter().flat_map(|rule| rule.clone().into_inner().skip(2)).map(weight).sum::<i64>() > 0
}

fn token<'a>(input: Input<'_>, pair: &Pair<'a, Rule>) -> Token<'a> {
    let part = match pair.as_rule() {
        Rule::name => Part::Name,
        Rule::literal => Part::Quoted,
        Rule::class => Part::Class,
        Rule::aside => Part::Prose,
        Rule::bar => Part::Bar,
        Rule::repeats => Part::Ellipsis,
        Rule::empty => Part::Empty,
        _ => Part::Bare,
    };
    Token { part, text: pair.as_str(), span: input.span(pair) }
}

impl Reader<'_> {
    /// Reads up to and including the bracket that closes the one at `opener`.
    fn choice(&mut self, opener: Span, depth: usize) -> Result<Node> {
        limits::NESTING.check(depth).map_err(|error| error.at(opener))?;
        let (mut branches, mut parts, mut last) = (Vec::new(), Vec::<Node>::new(), opener);
        while let Some(Token { part, text, span }) = self.tokens.next() {
            let bounds = match (part, text) {
                (Part::Postfix, "?") => Some((0, Some(1))),
                (Part::Postfix, "+") | (Part::Ellipsis, _) => Some((1, None)),
                (Part::Postfix, _) => Some((0, None)),
                _ => None,
            };
            if let Some(((min, max), operand)) = bounds.and_then(|bounds| Some((bounds, parts.pop()?))) {
                parts.push(operand.repeat(min, max, span));
                continue;
            }
            parts.push(match part {
                Part::Bar => {
                    branches.push(Node::sequence(std::mem::take(&mut parts), last));
                    last = span;
                    continue;
                }
                Part::Close => {
                    last = span;
                    break;
                }
                Part::Group => self.choice(span, depth + 1)?,
                Part::Optional => self.choice(span, depth + 1)?.repeat(0, Some(1), span),
                Part::Repeated => self.choice(span, depth + 1)?.repeat(0, None, span),
                Part::Name => self.name(text, span),
                Part::Quoted => raw_literal(text, span, &mut self.draft.warnings),
                Part::Prose => Node::new(Kind::Prose(text.trim_matches(['!', '.', ' ']).to_owned()), span),
                Part::Ellipsis => Node::new(Kind::Ellipsis, span),
                Part::Class => class(inside(text), span, &mut self.draft.warnings)?,
                Part::Empty => Node::empty(span),
                Part::Bare if self.heads.contains(text) => Node::name(text, span),
                Part::Bare | Part::Postfix => Node::literal(text, span),
            });
        }
        branches.push(Node::sequence(parts, last));
        let choice = Node::choice(branches, opener)?;
        Ok(if depth == 0 { choice } else { Node::new(Kind::Sequence(vec![choice]), opener.to(last)) })
    }

    fn name(&mut self, text: &str, span: Span) -> Node {
        let name = spaced_name(text);
        if matches!(name.to_lowercase().as_str(), "empty" | "epsilon")
            && !self.heads.contains(&format!("<{name}>"))
        {
            let message = format!("`{text}` has no rule, and is read as the empty string");
            self.draft.warnings.push(Diagnostic::warning("empty-by-name", message).at(span));
            return Node::empty(span);
        }
        Node::name(name, span)
    }
}
