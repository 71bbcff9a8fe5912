//! CPython's grammar files.

use pest::iterators::Pair;

use super::expression::{Dialect, Shape, take};
use super::strings::{inside, spaced_name};
use crate::diagnostic::{Diagnostic, Result};
use crate::notation::draft::{Definition, Draft, Kind, Node, Role};
use crate::notation::text::input::Input;

#[derive(pest_derive::Parser)]
#[grammar = "notation/readers/pgen.pest"]
#[grammar = "notation/readers/common.pest"]
struct Syntax;

struct Reader<'a> {
    input: Input<'a>,
    draft: Draft,
}

pub(super) fn read(input: Input<'_>) -> Result<Draft> {
    let mut reader = Reader { input, draft: Draft { spells_undefined_names: true, ..Draft::default() } };
    for rule in input.parse::<Syntax, _>(Rule::file)?.filter(|pair| pair.as_rule() == Rule::rule) {
        let mut parts = rule.into_inner();
        let name = take(&mut parts);
        let body = reader.node(take(&mut parts.rev()), 0)?;
        reader
            .draft
            .definitions
            .push(Definition::new(name.as_str(), input.span(&name), Role::Syntax).with(body));
    }
    Ok(reader.draft)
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
            Rule::term => Shape::Term,
            Rule::group => Shape::Group,
            Rule::optional => Shape::Optional,
            Rule::star => Shape::Star,
            Rule::plus => Shape::Plus,
            Rule::question => Shape::Question,
            Rule::bar | Rule::close_paren | Rule::close_bracket | Rule::label | Rule::code => Shape::Ignored,
            _ => Shape::Special,
        }
    }

    fn special(&mut self, pair: Pair<'_, Rule>, depth: usize) -> Result<Node> {
        let span = self.input.span(&pair);
        Ok(match pair.as_rule() {
            Rule::name => Node::name(pair.as_str(), span),
            Rule::literal => Node::literal(inside(pair.as_str()), span),
            Rule::range => self.range(pair, depth)?,
            Rule::prose => Node::new(Kind::Prose(spaced_name(pair.as_str())), span),
            Rule::separated => {
                let mut parts = self.nodes(pair, depth)?;
                let item = parts.remove(parts.len() - 1);
                match parts.pop() {
                    Some(separator) => item.separated_by(separator, 1, None, span)?,
                    None => item,
                }
            }
            _ => {
                let message = "this look-ahead or cut is left out, and alternatives are read as unordered";
                self.draft.warnings.push(Diagnostic::assumption("lookahead-operator", message).at(span));
                Node::empty(span)
            }
        })
    }
}
