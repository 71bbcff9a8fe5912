//! Reading a grammar character by character, and noticing where that would make a difference.

use regex_syntax::hir::{Class, Hir, HirKind};
use rustc_hash::FxHashSet;

use crate::diagnostic::{Control, Diagnostic, Phrase, Result, Span, list, shorten, visible};
use crate::notation::draft::{Definition, Draft, Kind, Node, Role};
use crate::notation::pattern_syntax::{Extension, parse_pattern};

/// The longest literal that is tried as a string of others.
const LONGEST_LITERAL: usize = 64;

/// Does without a lexer: the tokens that rules use become rules, except those in `kept`.
pub(super) fn dissolve_tokens(draft: &mut Draft, kept: &FxHashSet<String>) -> Result<()> {
    forget_commands(draft);
    let syntax = draft.definitions.iter().filter(|definition| definition.role == Role::Syntax);
    let start: Vec<&str> = syntax.map(|definition| definition.name.as_str()).collect();
    let used: FxHashSet<String> =
        crate::notation::draft::reach(&draft.calls(), start, |name| !kept.contains(name))
            .into_iter()
            .map(str::to_owned)
            .collect();
    let defined: FxHashSet<String> = draft.names().into_iter().map(str::to_owned).collect();
    let spells_names = draft.spells_undefined_names;
    let mut outcome = Ok(());
    for definition in draft.definitions.iter_mut().filter(|definition| used.contains(&definition.name)) {
        if matches!(definition.role, Role::Token | Role::Fragment) {
            definition.role = Role::Syntax;
        }
        definition.edit_nodes(&mut |node| match &node.kind {
            Kind::Name(name) if spells_names && !defined.contains(name) => {
                *node = Node::literal(name, node.span)
            }
            Kind::Regex(regex) => match parse_pattern(regex, node.span) {
                Ok(hir) => *node = node_of(&hir, node.span),
                Err(error) => outcome = Err(error),
            },
            _ => {}
        });
    }
    // The tokens that no rule uses would only take characters from the others.
    for token in draft.definitions.iter_mut().filter(|definition| definition.role == Role::Token) {
        token.role = Role::Fragment;
    }
    let is_character = |member: &Node| match &member.kind {
        Kind::Name(name) if used.contains(name) && defined.contains(name) => false,
        Kind::Name(text) | Kind::Literal(text) => text.chars().count() == 1 || !used.contains(text),
        _ => true,
    };
    for level in &mut draft.levels {
        let lost = level.members.iter().filter(|member| !is_character(member));
        let message = "this is several characters now, so its precedence is left out";
        draft
            .warnings
            .extend(lost.map(|member| Diagnostic::assumption("no-precedence", message).at(member.span)));
        level.members.retain(is_character);
    }
    draft.by_character = true;
    outcome
}

/// Makes a definition that gives another token an alternative of that token. Modes and layout are lost.
fn forget_commands(draft: &mut Draft) {
    let mut alternatives = Vec::new();
    for definition in &mut draft.definitions {
        let Some(given) = definition.commands.gives.take() else { continue };
        if let Some(name) = given.as_name() {
            alternatives.push(Definition { name: name.to_owned(), ..definition.clone() });
        }
        definition.role = Role::Fragment;
    }
    let names: FxHashSet<&str> = alternatives.iter().map(|alternative| alternative.name.as_str()).collect();
    draft
        .definitions
        .retain(|definition| definition.role != Role::External || !names.contains(definition.name.as_str()));
    draft.definitions.extend(alternatives);
    if let Some(first) = draft
        .definitions
        .iter()
        .find(|definition| !definition.commands.moves.is_empty() || definition.role == Role::More)
    {
        let message = "with no lexer there are no modes, so a token of any mode can come anywhere";
        draft.warnings.push(Diagnostic::assumption("lexer-mode", message).at(first.span));
    }
}

fn node_of(hir: &Hir, span: Span) -> Node {
    let all = |parts: &[Hir]| parts.iter().map(|part| node_of(part, span)).collect();
    match hir.kind() {
        HirKind::Empty => Node::empty(span),
        HirKind::Look(_) => Node::new(Kind::EndOfFile, span),
        HirKind::Literal(bytes) => Node::literal(String::from_utf8_lossy(&bytes.0), span),
        HirKind::Class(Class::Unicode(class)) => Node::new(Kind::Class(class.clone()), span),
        HirKind::Class(Class::Bytes(class)) => {
            Node::class(class.iter().map(|range| (range.start().into(), range.end().into())), span)
        }
        HirKind::Capture(group) => match Extension::of(group) {
            Some(Extension::Call(name)) => Node::name(name, span),
            Some(Extension::LookAhead { is_negated }) => {
                Node::new(Kind::LookAhead { inner: Box::new(node_of(&group.sub, span)), is_negated }, span)
            }
            None => node_of(&group.sub, span),
        },
        HirKind::Repetition(copies) => {
            let inner = Box::new(node_of(&copies.sub, span));
            Node::new(Kind::Repeat { inner, min: copies.min, max: copies.max, lazy: !copies.greedy }, span)
        }
        HirKind::Concat(parts) => Node::new(Kind::Sequence(all(parts)), span),
        HirKind::Alternation(parts) => Node::new(Kind::Choice(all(parts)), span),
    }
}

/// An assumption, if a literal that is read as one token is also a string of other literals.
/// Where the notation has a lexer, `<=` beside `<` and `=` is no doubt, but a word beside its letters is.
pub(super) fn overlap<'a>(nodes: impl Iterator<Item = &'a Node>, has_lexer: bool) -> Option<Diagnostic> {
    let literal = |node: &'a Node| {
        if let Kind::Literal(text) = &node.kind { Some((text.as_str(), node.span)) } else { None }
    };
    let literals: Vec<(&str, Span)> = nodes.filter_map(literal).collect();
    let known: FxHashSet<&str> = literals
        .iter()
        .map(|(text, _)| *text)
        .filter(|text| !has_lexer || text.chars().count() == 1)
        .collect();
    let is_word = |text: &str| text.chars().all(char::is_alphanumeric);
    let mut tried: FxHashSet<&str> = FxHashSet::default();
    let candidates = literals.iter().filter(|(text, _)| {
        text.len() <= LONGEST_LITERAL && (!has_lexer || is_word(text)) && tried.insert(text)
    });
    let spelled = candidates.filter_map(|&(text, span)| Some((text, span, spelling(text, &known)?)));
    let (text, span, parts) = spelled.min_by_key(|(text, ..)| !is_word(text))?;
    let quoted = |text: &str| format!("`{}`", visible(&shorten(text, 30)));
    let message = format!(
        "{} is read as one token, though as characters it is also {} in a row",
        quoted(text),
        list(parts.into_iter().map(quoted), "and", 6)
    );
    Some(
        Diagnostic::assumption("overlapping-literals", message)
            .at(span)
            .help(Phrase::from(Control::Characters) + " reads the grammar character by character"),
    )
}

/// Two or more of the `known` texts that make up `text`.
fn spelling<'a>(text: &'a str, known: &FxHashSet<&str>) -> Option<Vec<&'a str>> {
    // For each offset that some texts end at, where the last of them begins.
    let mut starts: Vec<Option<usize>> = vec![None; text.len() + 1];
    for end in 1..=text.len() {
        let is_part = |start: usize| {
            end - start < text.len() && text.get(start..end).is_some_and(|part| known.contains(part))
        };
        starts[end] = (0..end).find(|&start| (start == 0 || starts[start].is_some()) && is_part(start));
    }
    let (mut parts, mut end) = (Vec::new(), text.len());
    while end > 0 {
        let start = starts[end]?;
        parts.insert(0, &text[start..end]);
        end = start;
    }
    Some(parts)
}
