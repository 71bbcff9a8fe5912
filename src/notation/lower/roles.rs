//! Which definitions are rules and which are tokens, and which rule is the start.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, Result};
use crate::notation::draft::{Definition, Draft, Kind, Node, Role, reach};
use crate::notation::options::ReadOptions;

/// Makes tokens of the rules that the options name and of those that are only prose, and names the start rule.
pub(super) fn settle(
    draft: &mut Draft,
    options: &ReadOptions,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String> {
    for definition in draft.definitions.iter_mut().filter(|d| matches!(d.role, Role::Syntax | Role::Fragment))
    {
        if matches!(&definition.branches[..], [only] if matches!(only.node.kind, Kind::Prose(_))) {
            let message = format!("`{}` is defined in prose, so it is read as a token", definition.name);
            warnings
                .push(Diagnostic::assumption("prose", message).at(definition.branches.remove(0).node.span));
            definition.role = Role::Spelled;
        }
    }
    let mut tokens =
        options.tokens.iter().map(|name| find(draft, name)).collect::<Result<FxHashSet<String>>>()?;
    let start = match (&options.start, &draft.start) {
        (Some(name), _) => Some(find(draft, name)?),
        (None, Some((name, span))) if !draft.names().contains(name.as_str()) => {
            return Err(no_such_rule(draft, name).at(*span));
        }
        (None, Some((name, _))) => Some(name.clone()),
        (None, None) => None,
    };
    let skips = draft.definitions.iter().filter(|d| d.role == Role::Skip && !d.name.is_empty());
    tokens.extend(skips.map(|definition| definition.name.clone()));
    // A rule that only patterns call is lexical too.
    let has_call = |node: &Node| matches!(node.kind, Kind::Regex(_)) && node.callees().next().is_some();
    let callers = draft.definitions.iter().filter(|definition| definition.nodes().any(has_call));
    let lexical = callers.map(|definition| definition.name.clone()).chain(tokens.iter().cloned()).collect();
    mark_tokens(draft, &lexical, start.as_deref());
    let mut rules = draft.definitions.iter().filter(|definition| definition.role == Role::Syntax);
    let Some(first) = rules.find(|rule| start.as_ref().is_none_or(|start| rule.name == *start)) else {
        return Err(match start {
            Some(name) => Diagnostic::error(
                "no-such-rule",
                format!("`{name}` is a token, so it cannot be the start rule"),
            ),
            None if draft.definitions.iter().any(|d| matches!(d.role, Role::Token | Role::Fragment)) => {
                Diagnostic::error("no-rules", "the grammar defines tokens, but no rules")
            }
            None => Diagnostic::error("no-rules", "the grammar has no rules")
                .help("a rule looks like `S -> a S b | ε`"),
        });
    };
    let names: FxHashSet<&str> =
        draft.definitions.iter().filter(|d| d.role == Role::Syntax).map(|d| d.name.as_str()).collect();
    let is_token = |d: &&Definition| {
        matches!(d.role, Role::Token | Role::Spelled | Role::External) && names.contains(d.name.as_str())
    };
    for token in draft.definitions.iter().filter(is_token) {
        let message = format!("`{}` is both a token and a rule", token.name);
        if token.role != Role::Spelled {
            return Err(Diagnostic::error("duplicate", message).at(token.span));
        }
        warnings.push(Diagnostic::warning("duplicate", message + "; the rule is used").at(token.span));
    }
    let first = first.name.clone();
    if options.characters {
        super::characters::dissolve_tokens(draft, &tokens)?;
    }
    Ok(first)
}

/// The definition that a user means by `name`, which may have angle brackets or the wrong case.
fn find(draft: &Draft, name: &str) -> Result<String> {
    let bare = name.trim().trim_start_matches('<').trim_end_matches('>');
    let names =
        || draft.definitions.iter().map(|definition| &definition.name).filter(|name| !name.is_empty());
    let caseless = || names().find(|known| draft.by_character && known.eq_ignore_ascii_case(bare));
    names()
        .find(|known| *known == name || *known == bare)
        .or_else(caseless)
        .cloned()
        .ok_or_else(|| no_such_rule(draft, name))
}

pub(super) fn no_such_rule(draft: &Draft, name: &str) -> Diagnostic {
    Diagnostic::error("no-such-rule", format!("there is no rule `{name}`"))
        .suggest(name, draft.definitions.iter().map(|definition| definition.name.as_str()))
}

/// Makes lexical the named rules, and the rules that only lexical ones use.
pub(super) fn mark_tokens(draft: &mut Draft, tokens: &FxHashSet<String>, start: Option<&str>) {
    if tokens.is_empty() {
        return;
    }
    let calls = draft.calls();
    let below = reach(&calls, tokens.iter().map(String::as_str).collect(), |_| true);
    let rules = draft.definitions.iter().filter(|d| d.role == Role::Syntax).map(|d| d.name.as_str());
    let syntax = reach(&calls, rules.filter(|name| !below.contains(name)).chain(start).collect(), |n| {
        !tokens.contains(n)
    });
    let lexical: FxHashSet<String> = below.difference(&syntax).map(|&name| name.to_owned()).collect();
    for definition in
        draft.definitions.iter_mut().filter(|d| d.role == Role::Syntax && lexical.contains(&d.name))
    {
        definition.role = if definition.drawing.is_some() { Role::Spelled } else { Role::Fragment };
    }
}
