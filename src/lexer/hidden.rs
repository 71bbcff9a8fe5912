//! Tokens that can never match, because every text of theirs goes to an earlier entry.
//!
//! # Worked example
//!
//! With `SIGNED /-?[0-9]+/` before `COUNT /[0-9]+/`, each state of the automaton that matches `COUNT` matches
//! `SIGNED` too. The nearest such state is reached by `0`, which is the text that the warning shows.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Lexer, ShortestTexts};
use crate::diagnostic::{Diagnostic, Span, shorten, visible};
use crate::grammar::{Grammar, Lexing, Symbol, TerminalId};
use crate::net::{Net, SetId};
use crate::runtime::tables::{EntryId, Gives};

/// A state in which a token's entry loses to another.
#[derive(Clone, Copy)]
struct Loss {
    state: u32,
    loser: EntryId,
    winner: EntryId,
}

/// A token that the lexer can never give.
#[derive(Debug)]
pub(crate) struct Hidden {
    pub terminal: TerminalId,
    /// What becomes of one of its texts instead.
    pub winner: Gives,
    warning: Diagnostic,
}

/// A warning for each token that the lexer can never give.
pub(crate) fn hidden_tokens(net: &Net) -> Vec<Diagnostic> {
    // Literals alone never tie.
    if net.grammar.lexicon.patterns.is_empty() {
        return Vec::new();
    }
    let Some(lexer) = Lexer::for_a_verdict(&net.grammar) else { return Vec::new() };
    find_hidden(net, &lexer).into_iter().map(|hidden| hidden.warning).collect()
}

impl Lexer {
    /// The terminals that match all of `text` in some mode, whether or not they win.
    pub(crate) fn terminals_matching(&self, text: &str) -> Vec<TerminalId> {
        let mut terminals = Vec::new();
        for mode in 0..self.tables.modes as u32 {
            let state = text.bytes().fold(self.tables.automaton.initial(mode), |state, byte| {
                self.tables.automaton.step(state, byte)
            });
            let matched = self.tables.automaton.entries_of(state).matched.iter();
            terminals.extend(matched.filter_map(|&entry| self.terminal_of(entry)));
        }
        terminals
    }
}

pub(crate) fn find_hidden(net: &Net, lexer: &Lexer) -> Vec<Hidden> {
    let grammar = &net.grammar;
    let places = places_of_terminals(net);
    let mut known: FxHashMap<(TerminalId, TerminalId), bool> = FxHashMap::default();
    // In a context, a token hides another only if it is expected wherever the other is.
    let mut beats = |winner: EntryId, loser: TerminalId| match lexer.terminal_of(winner) {
        Some(winner) if lexer.lexing == Lexing::Contextual => {
            let is_beside = || places[loser].iter().all(|&set| net.sets.contains(set, winner));
            !places[loser].is_empty() && *known.entry((winner, loser)).or_insert_with(is_beside)
        }
        _ => true,
    };

    let texts = ShortestTexts::new(&lexer.tables);
    let mut can_match = vec![false; grammar.terminals.len()];
    let mut losses: Vec<Option<Loss>> = vec![None; grammar.terminals.len()];
    let terminal_of = |entry: &EntryId| lexer.terminal_of(*entry);
    for &state in &texts.order {
        let here = lexer.tables.automaton.entries_of(state);
        // What the table does not follow to its end is given the benefit of the doubt.
        for terminal in here.deferred.iter().chain(&here.matched_at_end).filter_map(terminal_of) {
            can_match[terminal] = true;
        }
        for (rank, &loser) in here.matched.iter().enumerate() {
            let Some(terminal) = terminal_of(&loser).filter(|&terminal| !can_match[terminal]) else {
                continue;
            };
            match here.matched[..rank].iter().find(|&&winner| beats(winner, terminal)) {
                Some(&winner) => _ = losses[terminal].get_or_insert(Loss { state, loser, winner }),
                None => can_match[terminal] = true,
            }
        }
    }
    let terminals = TerminalId::all(grammar.terminals.len()).filter(|&terminal| !can_match[terminal]);
    let hidden = |terminal: TerminalId| {
        let loss = losses[terminal]?;
        let warning = warning(grammar, lexer, &texts, terminal, loss);
        Some(Hidden { terminal, winner: lexer.gives(loss.winner), warning })
    };
    terminals.filter_map(hidden).collect()
}

/// For each terminal, what can come in each state that reads it. Only a contextual lexer needs this.
fn places_of_terminals(net: &Net) -> Vec<FxHashSet<SetId>> {
    let mut places = vec![FxHashSet::default(); net.grammar.terminals.len()];
    for state in net.states.iter().filter(|_| net.grammar.lexicon.lexing == Lexing::Contextual) {
        for terminal in state.arcs.iter().filter_map(|arc| arc.symbol.terminal()) {
            places[terminal].insert(state.initials);
        }
    }
    places
}

fn warning(
    grammar: &Grammar,
    lexer: &Lexer,
    texts: &ShortestTexts,
    terminal: TerminalId,
    loss: Loss,
) -> Diagnostic {
    let [loser, winner] = [loss.loser, loss.winner].map(|entry| lexer.spans[entry as usize]);
    let taken = match lexer.gives(loss.winner) {
        Gives::Token(kind) => format!("goes to {}", grammar.mention(Symbol::Terminal(TerminalId(kind)))),
        Gives::Skip => "is skipped".to_owned(),
        Gives::More => "begins another token".to_owned(),
    };
    let text = visible(&shorten(&texts.text(loss.state), 40));
    let name = grammar.mention(Symbol::Terminal(terminal));
    let message = format!("the token {name} can never match: `{text}`, for one, {taken}");
    let help = match winner {
        _ if grammar.lexicon.patterns.iter().any(|pattern| pattern.order.is_some()) => {
            "the tokens are tried in a fixed order; in Lark, a priority such as `NAME.2` moves a token forward"
        }
        Span::NOWHERE => "of two matches of one length, a literal wins",
        _ => "of two matches of one length, the one that is defined first wins",
    };
    Diagnostic::warning("hidden-token", message).at(loser).label(winner, "this takes it").help(help)
}

#[test]
fn the_worked_example() {
    let net = Net::of_text("%token SIGNED /-?[0-9]+/\n%token COUNT /[0-9]+/\npair -> SIGNED ':' COUNT ;");
    let messages: Vec<String> = hidden_tokens(&net).iter().map(|found| found.message.to_string()).collect();
    assert_eq!(messages, ["the token `COUNT` can never match: `0`, for one, goes to `SIGNED`"]);
}
