//! Tokens that both grammars have, but that match different texts.
//!
//! The automata of both lexers run side by side, breadth first. The first text at which only one of them gives
//! a token is a shortest text that tells them apart.
//!
//! # Worked example
//!
//! With `NUMBER /[0-9]+/` and `NUMBER /[0-9]+(\.[0-9]+)?/`, only the second lexer gives `NUMBER` for `0.0`.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::alphabet::{Alphabet, LetterId};
use super::causes::{Difference, Place, Reason};
use super::judge::Word;
use super::parsers::{Parsers, example};
use super::parting::{arcs_of, span_of};
use crate::grammar::{Grammar, Lexing, Symbol, TerminalId};
use crate::id::{OrderedMap, OrderedSet};
use crate::lexer::{Lexer, plain_bytes_first};
use crate::runtime::tables::{DEAD, Gives};

/// The comparison of the lexers gives up after so many pairs of states.
const MOST_PAIRS: usize = 200_000;
/// How many sentences are tried for a text with one token.
const MOST_TRIES: usize = 8;

/// A text that only one grammar reads as a token that both have.
#[derive(Clone, Debug)]
pub(crate) struct TokenDifference {
    pub terminals: [TerminalId; 2],
    /// The grammar in which the token matches the text.
    pub side: usize,
    pub text: String,
    letter: LetterId,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Patterns {
    pub differences: Vec<TokenDifference>,
    /// Terminals of the first grammar whose two patterns differ, but could not be compared.
    pub unknown: Vec<TerminalId>,
    /// A grammar, and a text that only that grammar skips.
    pub skipped: Option<(usize, String)>,
}

fn patterns_of(grammar: &Grammar, terminal: TerminalId) -> Vec<&str> {
    let patterns = grammar.lexicon.patterns.iter();
    patterns
        .filter(|pattern| pattern.outcome.terminal() == Some(terminal))
        .map(|pattern| &*pattern.regex)
        .collect()
}

/// The letters with two patterns that a lexer can give in a state of its automaton.
fn letters_in(
    lexer: &Lexer,
    state: u32,
    side: usize,
    alphabet: &Alphabet,
    by_context: bool,
) -> Vec<LetterId> {
    let mut letters = Vec::new();
    for &entry in &lexer.tables.automaton.entries_of(state).matched {
        let letter = lexer.terminal_of(entry).and_then(|terminal| alphabet.letters(side, terminal).first());
        let shared =
            letter.map(|&letter| alphabet.letters[letter]).filter(|one| !one.terminals.contains(&None));
        // A bare name such as `NUMBER` stands for texts that are not known, and not for its own.
        if shared.is_some_and(|shared| !shared.has_two_patterns) {
            continue;
        }
        letters.extend(letter.filter(|_| shared.is_some()));
        if !by_context {
            break;
        }
    }
    letters
}

impl Patterns {
    pub(super) fn compare(grammars: [&Grammar; 2], alphabet: &Alphabet) -> Self {
        let has_patterns = |grammar: &&Grammar| {
            let mut patterns = grammar.lexicon.patterns.iter();
            !grammar.lexicon.caseless.is_empty() || patterns.any(|pattern| pattern.span.checked().is_some())
        };
        let mut found = Self::default();
        if !grammars.iter().any(has_patterns) {
            return found;
        }
        let mut unsure: Option<FxHashSet<LetterId>> = None;
        if let [Some(first), Some(second)] = grammars.map(Lexer::for_a_verdict) {
            unsure = found.run(grammars, [&first, &second], alphabet);
        }
        found.skipped = found.skipped.take().filter(|_| grammars.iter().all(has_patterns));

        let parts = |side: usize| grammars[side].lexicon.parts.iter().map(|part| (&part.name, &part.regex));
        let have_same_parts = parts(0).eq(parts(1));
        for (id, letter) in LetterId::all(alphabet.len()).zip(&alphabet.letters) {
            let ([Some(first), Some(second)], true) = (letter.terminals, letter.has_two_patterns) else {
                continue;
            };
            let is_decided = unsure.as_ref().is_some_and(|unsure| !unsure.contains(&id))
                || found.differences.iter().any(|difference| difference.letter == id);
            let is_written_alike =
                have_same_parts && patterns_of(grammars[0], first) == patterns_of(grammars[1], second);
            if !is_decided && !is_written_alike {
                found.unknown.push(first);
            }
        }
        found
    }

    /// Gives the letters that the automata do not follow to their end. Nothing if there are too many pairs.
    fn run(
        &mut self,
        grammars: [&Grammar; 2],
        lexers: [&Lexer; 2],
        alphabet: &Alphabet,
    ) -> Option<FxHashSet<LetterId>> {
        let automata = lexers.map(|lexer| &lexer.tables.automaton);
        let by_context = lexers.iter().any(|lexer| lexer.lexing == Lexing::Contextual);
        let mut columns = FxHashSet::default();
        let mut bytes = plain_bytes_first();
        bytes.retain(|&byte| columns.insert(automata.map(|automaton| automaton.columns[usize::from(byte)])));

        // Each pair of states, with the pair and the byte that lead to it. Modes are paired by their names.
        let mut pairs: OrderedMap<[u32; 2], Option<(usize, u8)>> = OrderedMap::default();
        for (first, name) in (0..).zip(&grammars[0].lexicon.modes) {
            let second = (0..).zip(&grammars[1].lexicon.modes).find(|(_, other)| *other == name);
            pairs.extend(
                second.map(|(second, _)| ([automata[0].initial(first), automata[1].initial(second)], None)),
            );
        }
        let text_of = |pairs: &OrderedMap<[u32; 2], Option<(usize, u8)>>, index: usize| {
            let steps = std::iter::successors(pairs[index], |&(earlier, _)| pairs[earlier]);
            let mut bytes: Vec<u8> = steps.map(|(_, byte)| byte).collect();
            bytes.reverse();
            String::from_utf8_lossy(&bytes).into_owned()
        };

        let mut unsure = FxHashSet::default();
        let mut texts: BTreeMap<(LetterId, usize), String> = BTreeMap::new();
        let mut next = 0;
        while let Some((&states, _)) = pairs.get_index(next).filter(|_| next < MOST_PAIRS) {
            let given = [0, 1].map(|side| letters_in(lexers[side], states[side], side, alphabet, by_context));
            let entries = [0, 1].map(|side| automata[side].entries_of(states[side]));
            let skips = [0, 1].map(|side| {
                entries[side].matched.first().is_some_and(|&entry| lexers[side].gives(entry) == Gives::Skip)
            });
            for side in 0..2 {
                let open = entries[side].deferred.iter().chain(&entries[side].matched_at_end);
                let open = open.filter_map(|&entry| lexers[side].terminal_of(entry));
                unsure.extend(open.flat_map(|terminal| alphabet.letters(side, terminal)));
                for &letter in given[side].iter().filter(|letter| !given[1 - side].contains(letter)) {
                    texts.entry((letter, side)).or_insert_with(|| text_of(&pairs, next));
                }
                // A run of blanks may be skipped as a whole or one by one, so only its first blank is compared.
                if skips[side] && !skips[1 - side] && self.skipped.is_none() {
                    let text = text_of(&pairs, next);
                    self.skipped = (!text.trim().is_empty() || text == " ").then_some((side, text));
                }
            }
            for &byte in &bytes {
                let after = [0, 1].map(|side| automata[side].step(states[side], byte));
                if after != [DEAD; 2] {
                    pairs.entry(after).or_insert(Some((next, byte)));
                }
            }
            next += 1;
        }
        for ((letter, side), text) in texts.into_iter().filter(|((letter, _), _)| !unsure.contains(letter)) {
            let terminals = [alphabet.terminal(0, letter)?, alphabet.terminal(1, letter)?];
            self.differences.push(TokenDifference { terminals, side, text, letter });
        }
        (next == pairs.len()).then_some(unsure)
    }
}

impl TokenDifference {
    /// A whole input with the text, which only one grammar accepts. `common` are sentences of both.
    pub(super) fn in_a_sentence(
        &self,
        common: &OrderedSet<Word>,
        parsers: &Parsers<'_>,
    ) -> Option<Difference> {
        let mut sentences: Vec<&Word> = common.iter().filter(|word| word.contains(&self.letter)).collect();
        sentences.sort_by_key(|word| word.len());
        sentences.into_iter().take(MOST_TRIES).find_map(|word| self.within(word, parsers))
    }

    fn within(&self, word: &Word, parsers: &Parsers<'_>) -> Option<Difference> {
        let (side, at) = (self.side, word.iter().position(|&letter| letter == self.letter)?);
        let trees = [parsers.parse(0, word)?.tree, parsers.parse(1, word)?.tree];
        let mut spelling = parsers.spell(side, word, &trees[side])?;
        spelling.replace(at, &self.text);
        let stop = parsers.rejection(1 - side, &spelling.text).ok()??;
        if parsers.rejection(side, &spelling.text).ok()?.is_some() || stop.start < spelling.tokens[at].start {
            return None;
        }

        // The place of a token is its definition, or else its use in the sentence.
        let place = |side: usize| {
            let (tree, net) = (&trees[side], &parsers.exact[side].net);
            let leaf = (0..tree.len()).filter(|&node| tree.is_leaf(node)).nth(at)?;
            let parent = tree.ancestors(leaf).next()?;
            let (_, arc) = arcs_of(net, tree, parent).into_iter().find(|&(child, _)| child == leaf)?;
            let mut patterns = net.grammar.lexicon.patterns.iter();
            let pattern = patterns.find(|pattern| pattern.outcome.terminal() == Some(self.terminals[side]));
            let span = pattern.and_then(|pattern| pattern.span.checked()).unwrap_or(span_of(net, arc));
            Some((Place { rule: net.states[arc.0].rule, span }, parent))
        };
        let places = [place(0)?, place(1)?];
        Some(Difference {
            side,
            example: example(trees[side].clone(), at, Some(spelling)),
            node: places[side].1,
            symbol: Some(Symbol::Terminal(self.terminals[side])),
            places: places.map(|(place, _)| place),
            reason: Reason::Pattern,
            more_places: 0,
        })
    }
}

#[test]
fn the_worked_example() {
    let [first, second] =
        ["", r"(\.[0-9]+)?"].map(|more| format!("%token NUMBER /[0-9]+{more}/\nS -> NUMBER ;"));
    let found = super::compare_texts(&first, &second).patterns.differences;
    assert_eq!(found.iter().map(|one| (one.side, &*one.text)).collect::<Vec<_>>(), [(1, "0.0")]);
}
