//! What REx says of its lexer besides the rules: which token wins a tie, and what must follow a token.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::components;
use crate::notation::draft::{Branch, Definition, Draft, Kind, Node, Role, reach};

pub(super) enum Hint {
    /// `A << B C`, or one pair of `A >> B C`.
    Prefer { loser: Node, winner: Node },
    /// `A \\ B C`: each token must be followed by `A`.
    FollowedBy { token: Node, next: Node },
}

impl Hint {
    pub fn nodes_mut(&mut self) -> [&mut Node; 2] {
        match self {
            Self::Prefer { loser, winner } => [loser, winner],
            Self::FollowedBy { token, next } => [token, next],
        }
    }
}

/// The definitions of the tokens that hints name.
struct Tokens<'a> {
    definitions: &'a mut Vec<Definition>,
    by_name: FxHashMap<String, usize>,
    by_literal: FxHashMap<String, usize>,
}

impl Tokens<'_> {
    /// A literal gets a definition when it is first named. That is used only if a rule has the literal.
    fn index(&mut self, token: &Node) -> Option<usize> {
        match &token.kind {
            Kind::Name(name) => self.by_name.get(name).copied(),
            Kind::Literal(text) => Some(*self.by_literal.entry(text.clone()).or_insert_with(|| {
                let mut definition = Definition::new("", token.span, Role::Fragment).with(token.clone());
                definition.commands.gives = Some(token.clone());
                self.definitions.push(definition);
                self.definitions.len() - 1
            })),
            _ => None,
        }
    }
}

pub(super) fn apply(draft: &mut Draft, hints: Vec<Hint>) {
    if hints.is_empty() {
        return;
    }
    let written = draft.definitions.len();
    let lexical =
        draft.definitions.iter().enumerate().filter(|(_, definition)| definition.role != Role::Syntax);
    let by_name = lexical.map(|(index, definition)| (definition.name.clone(), index)).collect();
    let mut tokens =
        Tokens { definitions: &mut draft.definitions, by_name, by_literal: FxHashMap::default() };
    let mut losses: Vec<(u32, u32)> = Vec::new();
    for hint in hints {
        match hint {
            Hint::Prefer { loser, winner } => {
                let pair = tokens.index(&loser).zip(tokens.index(&winner));
                losses.extend(pair.map(|(loser, winner)| (loser as u32, winner as u32)));
            }
            Hint::FollowedBy { token, next } => {
                if let Some(index) = tokens.index(&token) {
                    tokens.definitions[index].commands.followed_by = Some(next);
                }
            }
        }
    }

    // A token comes after all that it loses to. Otherwise literals come first, as they always do.
    let mut winners = vec![Vec::new(); draft.definitions.len()];
    losses.iter().for_each(|&(loser, winner)| winners[loser as usize].push(winner as usize));
    let mut ranks = vec![0; winners.len()];
    for index in components(winners.len(), losses).into_iter().flatten().map(|index| index as usize) {
        ranks[index] = winners[index].iter().map(|&winner| ranks[winner] + 1).max().unwrap_or(0);
    }
    let mut ranked: Vec<(usize, Definition)> =
        std::mem::take(&mut draft.definitions).into_iter().enumerate().collect();
    ranked.sort_by_key(|&(index, _)| (ranks[index], index < written));
    draft.definitions = ranked.into_iter().map(|(_, definition)| definition).collect();
}

/// Makes each token with a `?` after its name match only texts that no shorter match begins.
pub(super) fn take_shortest_matches(draft: &mut Draft, shortest: &FxHashSet<String>) {
    if shortest.is_empty() {
        return;
    }
    // A difference cannot look ahead. The tokens that do so get lazy loops, which stop early in most cases.
    let is_test = |node: &Node| matches!(node.kind, Kind::LookAhead { .. } | Kind::EndOfFile);
    let ends = |token: &Definition| matches!(token.role, Role::Special(_));
    let testers = draft.definitions.iter().filter(|token| ends(token) || token.nodes().any(is_test));
    let mut callers: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for (caller, callees) in draft.definitions.iter().map(|token| (&token.name, token.nodes())) {
        callees.filter_map(Node::as_name).for_each(|callee| callers.entry(callee).or_default().push(caller));
    }
    let looks_ahead = reach(&callers, testers.map(|token| token.name.as_str()).collect(), |_| true);
    let looks_ahead: FxHashSet<String> = looks_ahead.into_iter().map(str::to_owned).collect();

    let is_marked = |token: &&mut Definition| token.role != Role::Syntax && shortest.contains(&token.name);
    for token in draft.definitions.iter_mut().filter(is_marked) {
        let span = token.span;
        if looks_ahead.contains(&token.name) {
            token.edit_nodes(&mut |node| {
                if let Kind::Repeat { lazy, .. } = &mut node.kind {
                    *lazy = true;
                }
            });
            let message = "this token looks ahead, so only its own loops take as little as they can";
            draft.warnings.push(Diagnostic::warning("lexer-hint", message).at(span));
        } else if !token.branches.is_empty() {
            let whole = token.body();
            token.branches.clear();
            let longer = vec![whole.clone(), Node::any_character(span).repeat(1, None, span)];
            let difference = Kind::Difference(Box::new([whole, Node::new(Kind::Sequence(longer), span)]));
            token.branches.push(Branch::after(span, Node::new(difference, span)));
        }
    }
}

/// Warns of the rules that allow no white space, since it is skipped in them all the same.
pub(super) fn warn_of_explicit_space(draft: &mut Draft, explicit: &[(String, Span)]) {
    let skips = draft
        .definitions
        .iter()
        .filter(|definition| definition.role == Role::Skip && !definition.name.is_empty());
    // What is part of the white space itself becomes lexical, and has none skipped in it.
    let skipped = reach(&draft.calls(), skips.map(|definition| definition.name.as_str()).collect(), |_| true);
    let message = "`ws: explicit` is left out, so white space is skipped in this rule too";
    let ignored = explicit.iter().filter(|(name, _)| !skipped.is_empty() && !skipped.contains(name.as_str()));
    let warnings: Vec<Diagnostic> =
        ignored.map(|(_, span)| Diagnostic::warning("lexer-hint", message).at(*span)).collect();
    draft.warnings.extend(warnings);
}
