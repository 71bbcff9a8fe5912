//! ISO 14977 and Wirth's notation, which write a rule as an equation.

use pest::iterators::Pair;
use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::{Dialect, Shape, check_boundary, only_a_comment, take};
use super::strings::{escaped_literal, inside, raw_literal, spaced_name};
use crate::diagnostic::{Control, Diagnostic, Phrase, Result, Span};
use crate::notation::draft::{Definition, Draft, Kind, Node, Role};
use crate::notation::text::input::Input;

#[derive(pest_derive::Parser)]
#[grammar = "notation/readers/equations.pest"]
#[grammar = "notation/readers/common.pest"]
struct Syntax;

/// The most words in a name that is picked out of a longer run of words.
const LONGEST_NAME: usize = 12;

struct Reader<'a> {
    input: Input<'a>,
    draft: Draft,
    is_wirth: bool,
    uses_commas: bool,
    /// Each rule's name by its letters alone, since ISO ignores the gaps in a name.
    defined: FxHashMap<String, String>,
}

pub(super) fn read(input: Input<'_>, is_wirth: bool) -> Result<Draft> {
    let pairs = input.parse::<Syntax, _>(if is_wirth { Rule::wirth } else { Rule::iso })?;
    let rules: Vec<Pair<'_, Rule>> = pairs.filter(|pair| pair.as_rule() == Rule::rule).collect();
    let uses_commas =
        rules.iter().any(|rule| rule.clone().into_inner().flatten().any(|p| p.as_rule() == Rule::comma));
    let names = rules.iter().rev().map(|rule| spaced_name(take(&mut rule.clone().into_inner()).as_str()));
    let defined = names.map(|name| (name.replace(' ', ""), name)).collect();
    let mut reader = Reader { input, draft: Draft::default(), is_wirth, uses_commas, defined };
    reader.draft.warnings.extend(mixed_bars(input, &rules));
    let mut unclosed = None;
    for rule in rules {
        let whole = input.span(&rule);
        let mut parts = rule.into_inner();
        let (name, arrow) = (take(&mut parts), input.span(&take(&mut parts)));
        let span = input.span(&name);
        check_boundary(input, unclosed, span, arrow)?;
        let name = reader.defined[&spaced_name(name.as_str()).replace(' ', "")].clone();
        let body = reader.node(take(&mut parts), 0).map_err(|error| error.in_rule(&name, span))?;
        let end = parts.next().map(|terminator| input.span(&terminator));
        unclosed = end.is_none().then_some(Span { end: body.span.end.min(whole.end), ..whole });
        let definition = Definition::new(name, span, Role::Syntax);
        match end.and_then(|end| only_a_comment(input, arrow, end)).filter(|_| body.is_empty()) {
            Some(comment) => reader.draft.define_by_comment(definition, body, comment),
            None => reader.draft.definitions.push(definition.with(body)),
        }
    }
    if is_wirth {
        mark_lexical_rules(&mut reader.draft);
    }
    Ok(reader.draft)
}

/// The standard lets `!` and `/` stand for `|`, but beside a `|` they surely mean something else.
fn mixed_bars(input: Input<'_>, rules: &[Pair<'_, Rule>]) -> Option<Diagnostic> {
    let first = |kind: Rule| {
        rules.iter().flat_map(|rule| rule.clone().into_inner().flatten()).find(|part| part.as_rule() == kind)
    };
    let other = first(Rule::bar).and(first(Rule::other_bar))?;
    let message = format!("this `{}` is read as `|`", other.as_str());
    Some(Diagnostic::assumption("operator-or-terminal", message).at(input.span(&other)))
}

/// Applies Go's convention, that lower-case rules are lexical, to a file that plainly follows it:
/// they hold ranges of characters and never call the others.
fn mark_lexical_rules(draft: &mut Draft) {
    let is_lower = |name: &str| !name.starts_with(char::is_uppercase);
    let upper: FxHashSet<&str> = draft.names().into_iter().filter(|name| !is_lower(name)).collect();
    let lexical = || draft.definitions.iter().filter(|definition| is_lower(&definition.name));
    let calls_upper =
        lexical().flat_map(Definition::nodes).any(|node| node.as_name().is_some_and(|n| upper.contains(n)));
    let ranged =
        lexical().find(|definition| definition.nodes().any(|node| matches!(node.kind, Kind::Class(_))));
    let Some(ranged) = ranged.filter(|_| !upper.is_empty() && !calls_upper) else { return };
    let message = "rules with lower-case names are read as tokens, as in Go's specification";
    let warning = Diagnostic::warning("lower-case-tokens", message).at(ranged.span);
    let help = Phrase::from(Control::Notation(Some("iso"))) + " reads them as ordinary rules";
    draft.warnings.push(warning.help(help));
    for definition in draft.definitions.iter_mut().filter(|d| is_lower(&d.name) && d.role == Role::Syntax) {
        let is_empty = definition.branches.iter().all(|branch| branch.node.is_empty());
        definition.role = if is_empty { Role::Spelled } else { Role::Fragment };
    }
}

impl Reader<'_> {
    /// A run of words. A line break parts two names, unless it lies within a defined one.
    fn words(&mut self, pair: Pair<'_, Rule>) -> Node {
        let span = self.input.span(&pair);
        let words: Vec<(String, Span)> =
            pair.into_inner().map(|w| (spaced_name(w.as_str()), self.input.span(&w))).collect();
        let whole: String = words.iter().map(|(word, _)| word.replace(' ', "")).collect();
        let (input, is_one_run) = (self.input, !self.uses_commas || self.defined.contains_key(&whole));
        let lines =
            words.chunk_by(|before, after| is_one_run || !input.between(before.1, after.1).contains('\n'));
        let mut names: Vec<Node> = lines.flat_map(|line| self.names(line)).collect();
        if names.len() == 1 { names.remove(0) } else { Node::new(Kind::Words(names), span) }
    }

    /// Divides words into names, taking the longest defined name each time.
    fn names(&mut self, words: &[(String, Span)]) -> Vec<Node> {
        let span = words[0].1.to(words[words.len() - 1].1);
        let joined =
            |words: &[(String, Span)], gap| words.iter().map(|w| w.0.as_str()).collect::<Vec<_>>().join(gap);
        let lookup = |words: &[(String, Span)]| {
            let name = self.defined.get(&joined(words, "").replace(' ', ""))?;
            // Without commas, `a b` is two symbols even if there is a rule `ab`.
            (self.uses_commas || *name == joined(words, " ")).then_some(name)
        };
        let (mut names, mut rest, mut all_defined) = (Vec::new(), words, true);
        while !rest.is_empty() {
            let found = (1..=rest.len().min(LONGEST_NAME)).rev().find_map(|n| Some((n, lookup(&rest[..n])?)));
            if let Some(difference) = self.unspaced_difference(&rest[0]).filter(|_| found.is_none()) {
                names.push(difference);
                rest = &rest[1..];
                continue;
            }
            all_defined &= found.is_some();
            let (length, name) = found.unwrap_or((1, &rest[0].0));
            names.push(Node::name(name, rest[0].1.to(rest[length - 1].1)));
            rest = &rest[length..];
        }
        if names.len() > 1 && self.uses_commas {
            let name = joined(words, " ");
            let reading =
                if all_defined { "several names with their commas missing" } else { "one terminal" };
            let message = format!("there is no rule `{name}`, so it is read as {reading}");
            self.draft.warnings.push(Diagnostic::warning("name-with-spaces", message).at(span));
            if !all_defined {
                return vec![Node::name(name, span)];
            }
        }
        names
    }

    /// `a-b`, if `a` and `b` have rules. A name with a hyphen is read whole, and so has to be split again.
    fn unspaced_difference(&self, (word, span): &(String, Span)) -> Option<Node> {
        let start = span.start as usize;
        let mut hyphens =
            word.match_indices('-').take(LONGEST_NAME).filter(|_| word.len() == span.range().len());
        hyphens.find_map(|(at, _)| {
            let kept = Node::name(self.defined.get(&word[..at])?, Span::new(start, start + at));
            let removed =
                Node::name(self.defined.get(&word[at + 1..])?, Span::new(start + at + 1, start + word.len()));
            Some(kept.without(removed))
        })
    }

    fn difference(&mut self, pair: Pair<'_, Rule>, depth: usize) -> Result<Node> {
        let mut parts = pair.into_inner();
        let first = self.node(take(&mut parts), depth)?;
        let Some(minus) = parts.next().map(|minus| self.input.span(&minus)) else { return Ok(first) };
        Ok(match parts.next() {
            Some(removed) => {
                let removed = self.node(removed, depth)?;
                removed.edit_first(|removed| first.edit_last(|last| last.without(removed)))
            }
            None => first.edit_last(|last| match last.kind {
                // `{ x }-` is the standard's way to say one or more.
                Kind::Repeat { inner, min: 0, max: None, .. } => inner.repeat(1, None, last.span.to(minus)),
                _ => last.without(Node::empty(minus)),
            }),
        })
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
            Rule::term | Rule::tight => Shape::Term,
            Rule::group => Shape::Group,
            Rule::optional => Shape::Optional,
            Rule::repeated => Shape::Repeated,
            Rule::star => Shape::Star,
            Rule::plus => Shape::Plus,
            Rule::question => Shape::Question,
            Rule::count => Shape::Count,
            Rule::bar | Rule::other_bar | Rule::comma => Shape::Ignored,
            Rule::close_paren | Rule::close_bracket | Rule::close_brace => Shape::Ignored,
            _ => Shape::Special,
        }
    }

    fn bounds(text: &str) -> (u32, Option<u32>) {
        let copies = text.trim_end_matches(|c: char| !c.is_ascii_digit()).parse().unwrap_or(u32::MAX);
        (copies, Some(copies))
    }

    fn special(&mut self, pair: Pair<'_, Rule>, depth: usize) -> Result<Node> {
        let (text, span) = (pair.as_str(), self.input.span(&pair));
        Ok(match pair.as_rule() {
            Rule::difference => self.difference(pair, depth)?,
            Rule::words => self.words(pair),
            Rule::range => self.range(pair, depth)?,
            Rule::literal if text.starts_with('`') => Node::literal(inside(text), span),
            Rule::literal if self.is_wirth && text.contains('\\') => escaped_literal(text, span)?,
            Rule::literal => raw_literal(text, span, &mut self.draft.warnings),
            Rule::special => Node::new(Kind::Prose(spaced_name(inside(text).trim_start_matches('<'))), span),
            Rule::ellipsis => Node::new(Kind::Ellipsis, span),
            _ => Node::empty(span),
        })
    }
}
