//! Adding a side file to a grammar: what it defines replaces what the grammar does.

use rustc_hash::{FxHashMap, FxHashSet};

use super::roles;
use crate::diagnostic::{Diagnostic, Sources, Span};
use crate::notation::draft::{Definition, Draft, Kind, Node, Role};
use crate::notation::suspicious_names::suspicious_names;

/// The codes of the warnings about a name with no definition, at that name.
const UNDEFINED: [&str; 9] = [
    "undefined-name",
    "undefined-token",
    "undeclared-token",
    "misspelt-rule",
    "look-alike",
    "run-together",
    "empty-by-name",
    "prose",
    "defined-elsewhere",
];

/// `place` is all of the side file. `warnings` are those about the grammar so far.
pub(super) fn add(
    draft: &mut Draft,
    mut side: Draft,
    place: Span,
    sources: &Sources,
    warnings: &mut Vec<Diagnostic>,
) {
    adopt_spellings(draft, &mut side);
    // A token with no pattern makes a token of the grammar's own rule.
    let rules: FxHashSet<&str> = draft
        .definitions
        .iter()
        .filter(|definition| definition.role == Role::Syntax)
        .map(|definition| definition.name.as_str())
        .collect();
    let of_a_rule =
        |definition: &Definition| definition.role != Role::Syntax && rules.contains(definition.name.as_str());
    let tokens: FxHashSet<String> = side
        .definitions
        .iter()
        .filter(|definition| of_a_rule(definition))
        .map(|definition| definition.name.clone())
        .collect();
    side.definitions.retain(|definition| !(definition.role == Role::Spelled && of_a_rule(definition)));
    roles::mark_tokens(draft, &tokens, None);

    let names: FxHashSet<String> =
        side.names().into_iter().filter(|name| !name.is_empty()).map(str::to_owned).collect();
    drop_warnings(draft, &names, sources, warnings);
    replace_definitions(draft, std::mem::take(&mut side.definitions), &names);
    for definition in &mut draft.definitions {
        definition.edit_nodes(&mut |node| match &node.kind {
            Kind::Prose(text) if names.contains(text.trim()) => *node = Node::name(text.trim(), node.span),
            _ => {}
        });
    }

    draft.levels.append(&mut side.levels);
    draft.postfix_marks.append(&mut side.postfix_marks);
    draft.operator_rules.append(&mut side.operator_rules);
    draft.resolution = side.resolution.or(draft.resolution);
    draft.start = side.start.or(draft.start.take());
    draft.exact_space |= side.exact_space;
    let (lexer, mut added) = (&mut draft.lexer, side.lexer);
    lexer.lexing = added.lexing.or(lexer.lexing);
    lexer.layout = added.layout.or(lexer.layout.take());
    lexer.modes.append(&mut added.modes);
    lexer.caseless.append(&mut added.caseless);
    lexer.is_all_caseless |= added.is_all_caseless;
    lexer.has_skip |= added.has_skip;

    let is_own = |warning: &Diagnostic| {
        warning.span().is_some_and(|span| place.range().contains(&(span.start as usize)))
    };
    warnings.append(&mut side.warnings);
    warnings.extend(suspicious_names(draft).into_iter().filter(is_own));
}

/// Makes the side file's names and literals mean what they would in the grammar's own notation.
fn adopt_spellings(draft: &Draft, side: &mut Draft) {
    // In ABNF, which is by character from the start, names have no case.
    let names = draft.names().into_iter().filter(|_| draft.by_character);
    let by_lower_case: FxHashMap<String, &str> = names.map(|name| (name.to_lowercase(), name)).collect();
    let respell = |name: &mut String| {
        if let Some(&spelling) = by_lower_case.get(&name.to_lowercase()) {
            spelling.clone_into(name);
        }
    };
    let mut adopt = |node: &mut Node| match &mut node.kind {
        Kind::Name(name) => respell(name),
        Kind::Literal(text) => {
            if let Some(token) = draft.lexer.literal_tokens.get(text) {
                *node = Node::name(token, node.span);
            }
        }
        _ => {}
    };
    for definition in &mut side.definitions {
        respell(&mut definition.name);
        if definition.role == Role::Syntax {
            definition.edit_nodes(&mut adopt);
            definition.branches.iter_mut().flat_map(|branch| &mut branch.prec).for_each(&mut adopt);
        }
    }
    side.levels.iter_mut().flat_map(|level| &mut level.members).for_each(adopt);
    side.start.iter_mut().for_each(|(name, _)| respell(name));
}

/// Drops the warnings about the definitions that are replaced, and about the lack of those that are added.
fn drop_warnings(
    draft: &Draft,
    names: &FxHashSet<String>,
    sources: &Sources,
    warnings: &mut Vec<Diagnostic>,
) {
    let replaced = draft.definitions.iter().filter(|definition| names.contains(&definition.name));
    let extent = |definition: &Definition| {
        Some(definition.span.checked()?.start..definition.branches.last()?.node.span.checked()?.end)
    };
    let mut extents: Vec<std::ops::Range<u32>> = replaced.filter_map(extent).collect();
    extents.sort_by_key(|extent| extent.start);
    warnings.retain(|warning| {
        let Some(span) = warning.span() else { return true };
        let before = extents.partition_point(|extent| extent.start <= span.start);
        let is_replaced = extents[..before].last().is_some_and(|extent| extent.contains(&span.start));
        let message = warning.message.to_string();
        let written = sources.text()[span.range()].trim_matches(['<', '>']);
        let subjects = message.split('`').nth(1).into_iter().chain([written]);
        let is_defined =
            UNDEFINED.contains(&warning.code) && subjects.into_iter().any(|name| names.contains(name));
        !is_replaced && !is_defined
    });
}

/// What a definition defines: its name, or else a literal in quotes.
fn subject(definition: &Definition) -> String {
    match definition.commands.gives.as_ref().map(|given| &given.kind) {
        Some(Kind::Literal(text)) if definition.name.is_empty() => format!("'{text}'"),
        _ => definition.name.clone(),
    }
}

/// A rule or a pattern takes the place of the one that it replaces, and all else comes last.
fn replace_definitions(draft: &mut Draft, added: Vec<Definition>, names: &FxHashSet<String>) {
    // In yacc a token's name stands for a pattern that is elsewhere, so its place says nothing.
    let has_place = |definition: &Definition| match definition.role {
        Role::Token => !definition
            .branches
            .iter()
            .any(|branch| matches!(&branch.node.kind, Kind::Literal(text) if *text == definition.name)),
        role => matches!(role, Role::Syntax | Role::Fragment | Role::Skip),
    };
    let literals: FxHashSet<String> =
        added.iter().map(subject).filter(|name| name.starts_with('\'')).collect();
    let mut places: FxHashMap<String, (usize, Definition)> = FxHashMap::default();
    let mut placed: Vec<(usize, Definition)> = Vec::new();
    for (place, definition) in std::mem::take(&mut draft.definitions).into_iter().enumerate() {
        // A literal that only has a place in the order is a fragment.
        let is_redefined = definition.role == Role::Fragment && literals.contains(&subject(&definition));
        if !names.contains(&definition.name) && !is_redefined {
            placed.push((place, definition));
        } else if has_place(&definition) {
            places.entry(subject(&definition)).or_insert((place, definition));
        }
    }
    for mut new in added {
        let Some((place, old)) = places.get(&subject(&new)) else {
            placed.push((usize::MAX, new));
            continue;
        };
        // A new pattern does what the old one did, unless it says otherwise.
        let is_silent =
            new.commands.mode.is_none() && new.commands.moves.is_empty() && new.commands.order.is_none();
        if new.role == Role::Token && old.role != Role::Syntax && is_silent {
            new.commands = old.commands.clone();
            new.role = if old.role == Role::Skip { Role::Skip } else { new.role };
        }
        placed.push((*place, new));
    }
    placed.sort_by_key(|(place, _)| *place);
    draft.definitions = placed.into_iter().map(|(_, definition)| definition).collect();
}
