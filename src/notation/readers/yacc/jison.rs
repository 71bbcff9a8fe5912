//! Jison, the parser generator for JavaScript.

use pest::iterators::Pair;
use rustc_hash::FxHashSet;

use super::model::{Holds, Model};
use crate::diagnostic::{Result, Span};
use crate::grammar::{Associativity, Helpers, Resolution};
use crate::notation::draft::{Branch, Definition, Draft, Kind, Node, Role};
use crate::notation::readers::expression::{Dialect, Shape, take};
use crate::notation::readers::strings::inside;
use crate::notation::text::input::Input;

#[derive(pest_derive::Parser)]
#[grammar = "notation/readers/yacc/jison.pest"]
#[grammar = "notation/readers/common.pest"]
struct Syntax;

struct Reader<'a> {
    input: Input<'a>,
    model: Model,
    rule_names: FxHashSet<&'a str>,
    /// The symbols that have a level.
    ranked: FxHashSet<&'a str>,
}

pub(in crate::notation::readers) fn read(input: Input<'_>) -> Result<Draft> {
    let pairs: Vec<Pair<'_, Rule>> = input.parse::<Syntax, _>(Rule::file)?.collect();
    let of_kind = |kind: Rule| pairs.iter().filter(move |pair| pair.as_rule() == kind).cloned();
    let rule_names = of_kind(Rule::rule).map(|rule| take(&mut rule.into_inner()).as_str()).collect();
    let mut model = Model::new(Resolution::Jison);
    model.draft.takes_first_levels = true;
    model.draft.spells_undefined_names = true;
    model.draft.helpers = Helpers::LeftRecursive;
    let mut reader = Reader { input, model, rule_names, ranked: FxHashSet::default() };
    of_kind(Rule::declaration).for_each(|pair| reader.declaration(pair));
    of_kind(Rule::rule).try_for_each(|pair| reader.rule(pair))?;
    reader.model.drop_repeated_levels(Holds::Last);
    Ok(reader.model.finish())
}

/// A symbol without its quotes, which mean nothing to Jison.
fn unquoted<'a>(symbol: &Pair<'a, Rule>) -> &'a str {
    if symbol.as_rule() == Rule::literal { inside(symbol.as_str()) } else { symbol.as_str() }
}

impl<'a> Reader<'a> {
    /// A symbol in a level or after `%prec`. A rule's name there only names the level.
    fn mark(&self, symbol: &Pair<'_, Rule>) -> Node {
        let (text, span) = (unquoted(symbol), self.input.span(symbol));
        if text == "error" { Node::name(text, span) } else { Node::literal(text, span) }
    }

    fn declaration(&mut self, pair: Pair<'a, Rule>) {
        let mut parts = pair.into_inner();
        let directive = take(&mut parts).as_str();
        let symbols = parts.filter(|part| matches!(part.as_rule(), Rule::name | Rule::literal));
        if let Some(associativity) = Associativity::of_directive(directive) {
            self.ranked.extend(symbols.clone().map(|symbol| unquoted(&symbol)));
            let members = symbols.map(|symbol| self.mark(&symbol)).collect();
            self.model.level(associativity, members);
        } else if directive == "%start" {
            symbols.for_each(|name| self.model.start(unquoted(&name), self.input.span(&name)));
        }
    }

    fn rule(&mut self, pair: Pair<'_, Rule>) -> Result<()> {
        let mut parts = pair.into_inner();
        let name = take(&mut parts);
        let mut definition = Definition::new(name.as_str(), self.input.span(&name), Role::Syntax);
        let mut opener = definition.span;
        for part in parts {
            if part.as_rule() != Rule::alternative {
                opener = self.input.span(&part);
                continue;
            }
            let mut pieces = part.into_inner();
            let node = self.node(take(&mut pieces), 0)?;
            let mark =
                pieces.find(|piece| piece.as_rule() == Rule::prec).map(|prec| take(&mut prec.into_inner()));
            // Jison ignores a `%prec` whose symbol has no level.
            let prec = mark.filter(|mark| self.ranked.contains(unquoted(mark))).map(|mark| self.mark(&mark));
            definition.branches.push(Branch { prec, ..Branch::after(opener, node) });
        }
        let mut helpers = Vec::new();
        if !self.ranked.is_empty() {
            definition.edit_nodes(&mut |node| name_helper(node, name.as_str(), &mut helpers));
        }
        self.model.draft.definitions.push(definition);
        self.model.draft.definitions.append(&mut helpers);
        Ok(())
    }
}

/// Replaces a list, an option or a choice by the rule that Jison makes of it. Levels act on these rules.
fn name_helper(node: &mut Node, rule: &str, helpers: &mut Vec<Definition>) {
    let span = node.span;
    let call = Node::name(format!("{rule}@{}", span.end), span);
    let again = |item: &Node| Node::new(Kind::Sequence(vec![call.clone(), item.clone()]), span);
    let alternatives = match &node.kind {
        Kind::Choice(parts) => parts.clone(),
        Kind::Repeat { inner, max: Some(_), .. } => vec![Node::empty(span), Node::clone(inner)],
        Kind::Repeat { inner, min: 0, .. } => vec![Node::empty(span), again(inner)],
        Kind::Repeat { inner, .. } => vec![Node::clone(inner), again(inner)],
        _ => return,
    };
    let helper = Definition::new(call.as_name().unwrap_or_default(), span, Role::Syntax);
    helpers.push(helper.with(Node::new(Kind::Choice(alternatives), span)));
    *node = call;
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
            Rule::star => Shape::Star,
            Rule::plus => Shape::Plus,
            Rule::question => Shape::Question,
            Rule::bar | Rule::close_paren | Rule::alias => Shape::Ignored,
            _ => Shape::Special,
        }
    }

    fn special(&mut self, pair: Pair<'_, Rule>, _: usize) -> Result<Node> {
        let (text, span): (&str, Span) = (unquoted(&pair), self.input.span(&pair));
        let is_name = pair.as_rule() == Rule::name || text == "error" || self.rule_names.contains(text);
        Ok(if is_name { Node::name(text, span) } else { Node::literal(text, span) })
    }
}
