//! Lark's tokens: those that rules write in place, and the order in which the lexer tries them all.
//!
//! Lark takes the first token that matches, and not the longest match. It sorts the tokens by priority, then by
//! their longest match, then by the length of their pattern, and then by name. If a string with the same
//! priority matches just the text that a pattern has taken, the string wins.

use std::cmp::Reverse;
use std::num::NonZeroU32;

use rustc_hash::{FxHashMap, FxHashSet};

use super::measure::{Measure, Measurer};
use crate::diagnostic::{Result, Sources};
use crate::notation::draft::lexer::OrderedString;
use crate::notation::draft::{Definition, Draft, Kind, Node, Role};

/// A definition that the lexer may try, with what Lark sorts it by.
struct Ranked {
    definition: Definition,
    priority: i64,
    measure: Measure,
    /// Its name in Lark, which makes up names for the tokens that have none.
    name: String,
}

/// What makes two strings or patterns the same token.
fn key(node: &Node) -> Option<String> {
    match &node.kind {
        Kind::Literal(text) => Some(format!("\"{text}")),
        Kind::Regex(regex) => Some(format!("/{regex}")),
        Kind::Class(class) => Some(format!("{class:?}")),
        _ => None,
    }
}

/// Makes tokens of the strings and patterns in rules. One that a token is defined as stands for that token.
pub(super) fn name_terminals(draft: &mut Draft, sources: &Sources) {
    let mut tokens: FxHashMap<String, String> = FxHashMap::default();
    for token in draft.definitions.iter().filter(|definition| definition.role == Role::Fragment) {
        let [only] = &token.branches[..] else { continue };
        tokens.extend(key(&only.node).map(|key| (key, token.name.clone())));
        if let Kind::Literal(text) = &only.node.kind {
            draft.lexer.literal_tokens.insert(text.clone(), token.name.clone());
        }
    }
    let (mut anonymous, mut literals) = (Vec::new(), FxHashSet::default());
    for rule in draft.definitions.iter_mut().filter(|definition| definition.role == Role::Syntax) {
        rule.edit_nodes(&mut |node| {
            let Some(key) = key(node) else { return };
            match (tokens.get(&key), &node.kind) {
                (Some(name), Kind::Literal(text)) => {
                    _ = draft.lexer.written_as.insert(name.clone(), text.clone())
                }
                (Some(_), _) => {}
                // A string stays a literal. Its definition only gives it a place in the order.
                (None, Kind::Literal(_)) if literals.insert(key.clone()) => {
                    let mut token = Definition::new("", node.span, Role::Fragment).with(node.clone());
                    token.commands.gives = Some(node.clone());
                    anonymous.push(token);
                }
                (None, Kind::Literal(_)) => {}
                (None, _) => {
                    let written =
                        sources.text().get(node.span.range()).filter(|text| text.starts_with(['/', '"']));
                    let name = written.map_or_else(|| key.clone(), str::to_owned);
                    anonymous.push(Definition::new(&name, node.span, Role::Fragment).with(node.clone()));
                    tokens.insert(key.clone(), name);
                }
            }
            if let Some(name) = tokens.get(&key) {
                *node = Node::name(name, node.span);
            }
        });
    }
    draft.definitions.extend(anonymous);
}

/// The name that Lark gives to a token that a rule writes in place. `count` numbers those that are no words.
fn made_up_name(token: &Definition, taken: &mut FxHashSet<String>, count: &mut usize) -> String {
    let text = match token.commands.gives.as_ref().map(|given| &given.kind) {
        Some(Kind::Literal(text)) => text,
        _ => token.name.strip_prefix('"').and_then(|name| name.strip_suffix("\"i")).unwrap_or(""),
    };
    let is_word = text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || c == '_');
    if is_word && taken.insert(text.to_uppercase()) {
        return text.to_uppercase();
    }
    *count += 1;
    format!("__ANON_{}", *count - 1)
}

/// Gives each token its order, and sorts the definitions as a tie is to be broken.
pub(super) fn sort(
    draft: &mut Draft,
    mut measurer: Measurer,
    priorities: &FxHashMap<String, i64>,
) -> Result<()> {
    let is_lexical = |definition: &Definition| matches!(definition.role, Role::Fragment | Role::Skip);
    let (lexical, others): (Vec<Definition>, Vec<Definition>) =
        std::mem::take(&mut draft.definitions).into_iter().partition(is_lexical);
    let mut tokens = Vec::new();
    let (mut taken, mut anonymous) = (priorities.keys().cloned().collect(), 0);
    for mut definition in lexical {
        let mut whole = definition.body();
        // `%ignore NAME` ignores that very token, so it has the token's name and priority.
        let ignored =
            whole.children().first().filter(|_| whole.children().len() == 1).and_then(Node::as_name);
        let name = match ignored.filter(|_| definition.role == Role::Skip) {
            Some(name) => name.to_owned(),
            None if definition.role == Role::Skip => format!("__IGNORE_{}", tokens.len()),
            None if priorities.contains_key(&definition.name) => definition.name.clone(),
            None => made_up_name(&definition, &mut taken, &mut anonymous),
        };
        let priority = priorities.get(&name).copied();
        let measure =
            if priority.is_some() { measurer.token(&name, 0)? } else { measurer.node(&whole, 0)? };
        measurer.sort_alternatives(&mut whole)?;
        definition.branches.clear();
        tokens.push(Ranked {
            definition: definition.with(whole),
            priority: priority.unwrap_or(0),
            measure,
            name,
        });
    }

    // A token that is ignored and also used has two definitions. The one that gives the token comes first.
    tokens.sort_by_cached_key(|Ranked { definition, priority, measure, name }| {
        (Reverse((*priority, measure.longest, measure.length)), name.clone(), definition.role == Role::Skip)
    });
    // Among strings of one priority, the first match is the longest anyway.
    if tokens.iter().any(|token| token.measure.string.is_none() || token.priority != 0) {
        let priorities: Vec<i64> = tokens.iter().map(|token| token.priority).collect();
        for (token, order) in tokens.iter_mut().zip((1..).filter_map(NonZeroU32::new)) {
            token.definition.commands.order = Some(order);
            let peers = priorities.partition_point(|&priority| priority >= token.priority);
            let string = token.measure.string.clone().map(|text| (order, OrderedString { text, peers }));
            draft.lexer.strings.extend(string);
        }
    }
    tokens.retain(|token| {
        token.definition.commands.order.is_some() || token.definition.commands.gives.is_none()
    });
    tokens.sort_by_key(|token| (Reverse(token.priority), token.measure.string.is_none()));
    draft.definitions = others.into_iter().chain(tokens.into_iter().map(|token| token.definition)).collect();
    Ok(())
}
