//! Keywords that run into the next word under a contextual lexer.
//!
//! Such a lexer tries no name where only a keyword can come. So nothing makes it read a whole word there.
//!
//! # Worked example
//!
//! With `s -> 'fn' ID`, the text `fnmain` is read as `fn` and `main`.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::diagnostic::{Budget, Diagnostic, Span, count, visible};
use crate::explain::sentences::paths::ShortestPaths;
use crate::explain::sentences::speller::{RunTogether, Speller};
use crate::explain::shortest::Shortest;
use crate::grammar::{Grammar, Lexing, Symbol, TerminalId, TerminalKind, quote};
use crate::net::{Followers, MachineArc, Net, StateId};
use crate::notation::write_symbol;

/// How many terminals are tried after a keyword in one place, and how many terminals all the tries may lex.
const MOST_FOLLOWERS: usize = 4;
const BUDGET: usize = 100_000;

struct KeywordSearch<'a> {
    net: &'a Net,
    paths: ShortestPaths<'a>,
    followers: Followers<'a>,
    speller: Speller,
    budget: Budget,
}

/// One warning, if some keywords can run into the next word.
pub(super) fn warning(net: &Arc<Net>) -> Option<Diagnostic> {
    let grammar = &net.grammar;
    if grammar.lexicon.lexing != Lexing::Contextual || grammar.lexicon.patterns.is_empty() {
        return None;
    }
    let paths = ShortestPaths::new(Shortest::avoiding(net, grammar.terminal_of_kind(TerminalKind::Error)));
    let speller = Speller::new(net)?;
    let mut search = KeywordSearch {
        net,
        paths,
        followers: Followers::new(net),
        speller,
        budget: net.grammar.budget(BUDGET),
    };
    let mut keywords = keywords(grammar);
    let mut found = Vec::new();
    for state in net.state_ids() {
        for arc in &net.states[state].arcs {
            let Some(keyword) = arc.symbol.terminal().filter(|terminal| keywords.contains(terminal)) else {
                continue;
            };
            if let Some(words) = search.run_together(state, arc) {
                keywords.remove(&keyword);
                found.push((keyword, arc.spans.first().copied().unwrap_or(Span::NOWHERE), words));
            }
        }
    }
    let others = found.len().checked_sub(1)?;
    let (keyword, span, words) = found.swap_remove(0);
    Some(diagnostic(grammar, keyword, &words, others).at(span))
}

/// The pattern of a terminal without the mark that it has no case, and whether it had that mark.
fn without_case(regex: &str) -> (&str, bool) {
    let inner = regex.strip_prefix("(?i)").or_else(|| regex.strip_prefix("(?i:")?.strip_suffix(')'));
    (inner.unwrap_or(regex), inner.is_some())
}

/// The terminals that match one word and nothing else.
fn keywords(grammar: &Grammar) -> FxHashSet<TerminalId> {
    let is_word = |text: &str| text.chars().all(|c| c.is_alphanumeric() || c == '_');
    let is_literal_word = |&id: &TerminalId| {
        grammar.terminals[id].kind == TerminalKind::Literal && is_word(&grammar.terminals[id].name)
    };
    let mut keywords: FxHashSet<TerminalId> =
        TerminalId::all(grammar.terminals.len()).filter(is_literal_word).collect();
    for pattern in &grammar.lexicon.patterns {
        let Some(terminal) = pattern.outcome.terminal() else { continue };
        if is_word(without_case(&pattern.regex).0) {
            keywords.insert(terminal);
        } else {
            keywords.remove(&terminal);
        }
    }
    keywords
}

impl KeywordSearch<'_> {
    /// Tries the keyword on an arc with some terminals that can come after it.
    fn run_together(&mut self, from: StateId, arc: &MachineArc) -> Option<RunTogether> {
        if self.budget.is_used_up() || self.paths.around[from] == u64::MAX {
            return None;
        }
        let prefix = self.paths.shortest.spell(&[self.paths.prefix_to(from), vec![arc.symbol]].concat())?;
        for next in self.next_terminals(arc.to) {
            self.budget.count(prefix.len());
            if let Some(words) = self.speller.run_together(&[&prefix[..], &[next]].concat()) {
                return Some(words);
            }
        }
        None
    }

    /// Some terminals that may come after a state and begin with a letter or a digit, names before keywords.
    fn next_terminals(&self, state: StateId) -> Vec<TerminalId> {
        let (net, terminals) = (self.net, &self.net.grammar.terminals);
        let mut states = vec![state];
        if net.states[state].nullable {
            states.extend(self.followers.of(net.states[state].rule).iter().map(|call| call.to));
        }
        let mut next: Vec<TerminalId> =
            states.into_iter().flat_map(|state| net.sets.iter(net.states[state].initials)).collect();
        next.sort_by_key(|&terminal| (terminals[terminal].kind == TerminalKind::Literal, terminal));
        next.dedup();
        next.retain(|&terminal| self.speller.can_begin_a_word(terminal));
        next.truncate(MOST_FOLLOWERS);
        next
    }
}

fn diagnostic(grammar: &Grammar, keyword: TerminalId, words: &RunTogether, others: usize) -> Diagnostic {
    let RunTogether { keyword: first, both, longer } = words;
    let (both, rest) = (visible(both), visible(&both[first.len()..]));
    let message = format!(
        "the keyword `{first}` can run into the next word: `{both}` is read as `{first}` and `{rest}`"
    );

    let mut patterns = grammar.lexicon.patterns.iter();
    let is_caseless = grammar.lexicon.caseless.contains(&keyword)
        || patterns
            .any(|pattern| pattern.outcome.terminal() == Some(keyword) && without_case(&pattern.regex).1);
    let name = match grammar.terminals[keyword].kind {
        TerminalKind::Literal => quote(grammar.terminal_name(keyword)),
        _ => write_symbol(grammar, Symbol::Terminal(keyword)),
    };
    let definition = format!("%token {name} /{first}(?!\\w)/{}", if is_caseless { "i" } else { "" });
    let longer = grammar.mention(Symbol::Terminal(*longer));
    let mut warning = Diagnostic::warning("keyword-runs-on", message)
        .help(format!("the lexer is contextual, so it does not try {longer} here"))
        .help(format!("in the native notation, `{definition}` above the definition of {longer} stops this"));
    if others > 0 {
        warning = warning.help(format!("the same holds for {}", count(others, "more keyword")));
    }
    warning
}

#[test]
fn the_worked_example() {
    let message = |definitions: &str, rules: &str| {
        let net = Net::of_text(&format!("%lexer contextual\n{definitions}\n%token ID /[a-z]+/\n{rules}"));
        warning(&net).map(|warning| warning.message.to_string())
    };
    let expected = "the keyword `fn` can run into the next word: `fna` is read as `fn` and `a`";
    assert_eq!(message("", "s -> 'fn' ID ;").as_deref(), Some(expected));
    assert_eq!(message(r"%token 'fn' /fn(?!\w)/", "s -> 'fn' ID ;"), None);
    // Here a name can come too, and it is the longer match.
    assert_eq!(message("", "s -> f | ID ; f -> 'fn' ID ;"), None);
}
