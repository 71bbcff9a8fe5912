//! REx's `Name^Context`: a token with the definition of `Name`, and an identity of its own.
//!
//! The identities of one token differ only by what the hints for the lexer say of them. So they stay one token,
//! unless the rules use several of them and a hint names one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rex::Hint;
use crate::id::OrderedMap;
use crate::notation::draft::{Definition, Draft, Kind, Node, Role};

/// What marks the name of a token that a rule has too.
const TOKEN_MARK: &str = "^Token";

/// A name without its `^Context`.
fn base(name: &str) -> &str {
    name.split('^').next().unwrap_or(name)
}

pub(super) fn resolve(draft: &mut Draft, hints: &mut [Hint]) {
    let names = |is_rule: bool| -> FxHashSet<String> {
        let side = draft.definitions.iter().filter(|definition| (definition.role == Role::Syntax) == is_rule);
        side.map(|definition| definition.name.clone()).collect()
    };
    let (rules, tokens) = (names(true), names(false));
    let shared = &rules & &tokens;
    let token_name =
        |name: &str| if shared.contains(name) { format!("{name}{TOKEN_MARK}") } else { name.to_owned() };
    let mut kept_apart = kept_apart(draft, hints, &shared);
    kept_apart.retain(|name, _| tokens.contains(base(name)) && *name != token_name(base(name)));

    let rename = |node: &mut Node, is_lexical: bool| {
        let Kind::Name(name) = &mut node.kind else { return };
        if !kept_apart.contains_key(name) && (is_lexical || name.contains('^')) {
            *name = token_name(base(name));
        }
    };
    for definition in &mut draft.definitions {
        let is_lexical = definition.role != Role::Syntax;
        if is_lexical {
            definition.name = token_name(&definition.name);
        }
        definition.edit_nodes(&mut |node| rename(node, is_lexical));
    }
    hints.iter_mut().flat_map(Hint::nodes_mut).for_each(|node| rename(node, true));
    for (name, node) in &kept_apart {
        let definition = Definition::new(name, node.span, Role::Fragment);
        draft.definitions.push(definition.with(Node::name(token_name(base(name)), node.span)));
    }
}

/// The identities that need a token of their own, each with its first use. `shared` are the names of both a rule
/// and a token.
fn kept_apart(draft: &Draft, hints: &mut [Hint], shared: &FxHashSet<String>) -> OrderedMap<String, Node> {
    let named = hints.iter_mut().flat_map(Hint::nodes_mut);
    let hinted: FxHashSet<String> = named.filter_map(|node| Some(base(node.as_name()?).to_owned())).collect();
    let mut uses: OrderedMap<String, Node> = OrderedMap::default();
    let mut identities: FxHashMap<&str, usize> = FxHashMap::default();
    let rules = draft.definitions.iter().filter(|definition| definition.role == Role::Syntax);
    for node in rules.flat_map(Definition::nodes) {
        let Some(name) = node.as_name().filter(|name| hinted.contains(base(name))) else { continue };
        if !shared.contains(name) && !uses.contains_key(name) {
            uses.insert(name.to_owned(), node.clone());
            *identities.entry(base(name)).or_default() += 1;
        }
    }
    uses.retain(|name, _| name.contains('^') && identities[base(name)] > 1);
    uses
}
