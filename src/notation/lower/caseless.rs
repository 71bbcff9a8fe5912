//! Literals that match in any case.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::notation::draft::lexer::LexerDraft;
use crate::notation::draft::{Definition, Draft, Kind, Node, Role};

/// Tells whether a literal has cases, and is to match in any.
pub(super) fn coverage(lexer: &LexerDraft) -> impl Fn(&str) -> bool + use<> {
    let is_all = lexer.is_all_caseless;
    let listed: FxHashSet<String> = lexer.caseless.iter().map(|text| text.to_lowercase()).collect();
    move |text| {
        let is_named = is_all || !listed.is_empty() && listed.contains(&text.to_lowercase());
        is_named && text.to_lowercase() != text.to_uppercase()
    }
}

/// Rewrites the rules, and the tokens that are nothing but literals.
pub(super) fn apply(draft: &mut Draft, by_character: bool) {
    if !draft.lexer.is_all_caseless && draft.lexer.caseless.is_empty() {
        return;
    }
    let covers = coverage(&draft.lexer);
    let is_rule = |definition: &&Definition| definition.role == Role::Syntax;
    let used = draft.definitions.iter().filter(is_rule).flat_map(Definition::nodes).filter_map(Node::as_name);
    let used: FxHashSet<String> = used.map(str::to_owned).collect();
    let is_token = |definition: &&mut Definition| {
        let is_used = used.contains(&definition.name) || definition.commands.gives.is_some();
        definition.role == Role::Token || definition.role == Role::Fragment && is_used
    };
    for token in draft.definitions.iter_mut().filter(is_token) {
        if token.branches.iter().all(|branch| matches!(branch.node.kind, Kind::Literal(_))) {
            token.edit_nodes(&mut |node| spell_out(node, &covers));
        }
    }

    // Spellings that differ only in case are one terminal, or the verdict would tell them apart.
    let defined = draft.definitions.iter().filter(|definition| definition.role != Role::Spelled);
    let defined: FxHashSet<String> = defined.map(|definition| definition.name.clone()).collect();
    let mut first_spellings: FxHashMap<String, String> = FxHashMap::default();
    let mut unify = |node: &mut Node| {
        let text = match &node.kind {
            Kind::Literal(_) if by_character => return spell_out(node, &covers),
            Kind::Literal(text) if covers(text) => text,
            Kind::Name(name) if covers(name) && !defined.contains(name) => name,
            _ => return,
        };
        let first = first_spellings.entry(text.to_lowercase()).or_insert_with(|| text.clone());
        if first != text {
            *node = Node::literal(first.clone(), node.span);
        }
    };
    for rule in draft.definitions.iter_mut().filter(|definition| definition.role == Role::Syntax) {
        rule.edit_nodes(&mut unify);
        rule.drawing
            .iter_mut()
            .flatten()
            .flat_map(|state| &mut state.arcs)
            .filter(|_| !by_character)
            .for_each(|arc| unify(&mut arc.0));
    }
    if !by_character {
        let marks = draft
            .definitions
            .iter_mut()
            .flat_map(|rule| &mut rule.branches)
            .flat_map(|branch| &mut branch.prec);
        marks.chain(draft.levels.iter_mut().flat_map(|level| &mut level.members)).for_each(unify);
    }
}

/// Makes a literal a class for each of its letters.
fn spell_out(node: &mut Node, covers: &impl Fn(&str) -> bool) {
    if let Kind::Literal(text) = &node.kind
        && covers(text)
    {
        *node = Node::caseless(text, node.span);
    }
}
