//! ANTLR's lexer commands, and the tokens that have no rule.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::{DEFAULT_MODE, ModeMove};
use crate::notation::draft::{Definition, Draft, Node, Role};
use crate::notation::suspicious_names::misses_a_file;

/// Makes a token's definition do what its commands say, each of which is its words, as in `type(X)`.
pub(super) fn obey(token: &mut Definition, commands: &[Vec<&str>], warnings: &mut Vec<Diagnostic>) {
    let mut is_hidden = false;
    for command in commands {
        // ANTLR's code generator takes these with a capital too. `skip`, `more` and `type` all set the
        // token's type, so the last of them holds.
        match command[..] {
            ["skip" | "Skip", ..] => token.role = Role::Skip,
            ["more" | "More", ..] => token.role = Role::More,
            ["type" | "Type", name, ..] => {
                token.role = Role::Token;
                token.commands.gives = Some(Node::name(name, token.span));
            }
            ["channel" | "Channel", name, ..] => is_hidden = !matches!(name, "DEFAULT_TOKEN_CHANNEL" | "0"),
            ["pushMode" | "PushMode", name, ..] => token.commands.moves.push(ModeMove::Push(name.to_owned())),
            ["mode" | "Mode", name, ..] => token.commands.moves.push(ModeMove::Switch(name.to_owned())),
            ["popMode" | "PopMode", ..] => token.commands.moves.push(ModeMove::Pop),
            _ => {
                let message = format!("the command `{}` is unknown, so it is left out", command[0]);
                warnings.push(Diagnostic::warning("action", message).at(token.span));
            }
        }
    }
    if is_hidden && token.role == Role::Token {
        token.role = Role::Skip;
    }
    if token.role != Role::Token {
        token.commands.gives = None;
    }
}

/// Resolves the modes that commands give by number, and drops the commands whose modes are unknown.
pub(super) fn check_modes(draft: &mut Draft) {
    let modes: Vec<&str> =
        [DEFAULT_MODE].into_iter().chain(draft.lexer.modes.iter().map(String::as_str)).collect();
    let known: FxHashSet<&str> = modes.iter().copied().collect();
    for token in &mut draft.definitions {
        token.commands.moves.retain_mut(|change| {
            let (ModeMove::Push(name) | ModeMove::Switch(name)) = change else { return true };
            if let Some(&numbered) = name.parse().ok().and_then(|number: usize| modes.get(number)) {
                numbered.clone_into(name);
            }
            if !known.contains(name.as_str()) {
                let message = format!("there is no mode `{name}`, so this token does not enter it");
                draft.warnings.push(Diagnostic::warning("no-such-mode", message).at(token.span));
            }
            known.contains(name.as_str())
        });
    }
}

/// Defines the tokens that are `declared` or just used, and have no rule. As in ANTLR they match no text,
/// unless there is no lexer at all. Then they match their own names, so that the parser can be tried.
pub(super) fn add_tokens_without_rules(draft: &mut Draft, declared: Vec<(String, Span)>) {
    let is_complete = !misses_a_file(&draft.warnings);
    let has_lexer = draft.exact_space && is_complete;
    let role = if has_lexer { Role::External } else { Role::Spelled };
    let mut defined: FxHashSet<String> =
        draft.names().into_iter().chain(["EOF"]).map(str::to_owned).collect();
    let given = draft.definitions.iter().filter_map(|token| token.commands.gives.as_ref());
    let given = given.filter_map(|node| Some((node.as_name()?.to_owned(), node.span)));
    let mut added: Vec<Definition> = Vec::new();
    for (name, span) in declared.into_iter().chain(given) {
        if defined.insert(name.clone()) {
            added.push(Definition::new(name, span, role));
        }
    }

    let rules = draft.definitions.iter().filter(|definition| definition.role == Role::Syntax);
    for node in rules.flat_map(Definition::nodes) {
        let Some(name) = node.as_name().filter(|name| name.starts_with(char::is_uppercase)) else { continue };
        if !defined.insert(name.to_owned()) {
            continue;
        }
        added.push(Definition::new(name, node.span, role));
        let matches = if has_lexer { "no text" } else { "its own name" };
        let message = format!("the token `{name}` is not defined, so it matches {matches}");
        draft
            .warnings
            .extend(is_complete.then(|| Diagnostic::assumption("undefined-name", message).at(node.span)));
    }
    draft.definitions.extend(added);
}

/// A token with `type(EOF)` ends the input. It is skipped, and so is all that comes after it.
pub(super) fn end_input_at_eof_tokens(draft: &mut Draft) {
    const MODE: &str = "after EOF";
    let mut first = None;
    for token in &mut draft.definitions {
        if token.commands.gives.take_if(|given| given.as_name() == Some("EOF")).is_some() {
            token.role = Role::Skip;
            token.commands.moves = vec![ModeMove::Switch(MODE.to_owned())];
            first.get_or_insert(token.span);
        }
    }
    let Some(span) = first else { return };
    let mut rest =
        Definition::new("", span, Role::Skip).with(Node::any_character(span).repeat(1, None, span));
    rest.commands.mode = Some(MODE.to_owned());
    draft.definitions.push(rest);
    draft.lexer.modes.push(MODE.to_owned());
}
