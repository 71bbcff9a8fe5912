//! The real parsers of both grammars. They confirm each sentence, and give its tree and its text.

use std::sync::Arc;

use super::Sided;
use super::alphabet::{Alphabet, LetterId};
use crate::diagnostic::Result;
use crate::explain::sentences::speller::{Speller, Spelling};
use crate::explain::{Derivation, Example, Sketch};
use crate::grammar::{Symbol, TerminalId};
use crate::lexer::Token;
use crate::parser::{Count, Parse, ParseOptions, Parser};
use crate::pilot::Pilot;

pub(super) struct Parsers<'a> {
    pub alphabet: &'a Alphabet,
    /// They obey precedence.
    pub exact: [Arc<Parser>; 2],
    pub earley: [Arc<Parser>; 2],
    pub spellers: [Option<Speller>; 2],
}

/// The tree of a sentence.
pub(super) struct Parsed {
    pub tree: Derivation,
    pub is_only_tree: bool,
}

fn no_tree() -> ParseOptions {
    ParseOptions { no_tree: true, ..ParseOptions::default() }
}

impl<'a> Parsers<'a> {
    pub fn new(pilots: &[Arc<Pilot>; 2], alphabet: &'a Alphabet) -> Sided<Self> {
        let earley = |side: usize| {
            Parser::earley(Arc::clone(&pilots[side].net)).map(Arc::new).map_err(|error| (side, error))
        };
        let earley = [earley(0)?, earley(1)?];
        let exact = |side: usize| match pilots[side].has_dropped_actions {
            true => Parser::glr(Arc::clone(&pilots[side])).map(Arc::new).map_err(|error| (side, error)),
            false => Ok(Arc::clone(&earley[side])),
        };
        let spellers = [0, 1].map(|side| Speller::new(&pilots[side].net));
        Ok(Self { alphabet, exact: [exact(0)?, exact(1)?], earley, spellers })
    }

    /// Parses the letters up to the first that the grammar does not have. Says whether those are all.
    pub fn run(
        &self,
        parser: &Parser,
        side: usize,
        word: &[LetterId],
        options: ParseOptions,
    ) -> Option<(Parse, bool)> {
        let terminals = word.iter().map_while(|&letter| self.alphabet.terminal(side, letter));
        let tokens: Vec<Token> = terminals.map(|terminal| Token { terminal, start: 0, end: 0 }).collect();
        Some((parser.parse_tokens("", Some(&tokens), options).ok()?, tokens.len() == word.len()))
    }

    pub fn parse(&self, side: usize, word: &[LetterId]) -> Option<Parsed> {
        let (parse, is_whole) = self.run(&self.exact[side], side, word, ParseOptions::default())?;
        let tree = parse.tree.filter(|_| is_whole && parse.rejections.is_empty())?;
        let is_only_tree = parse.count.is_none_or(|count| count.number == Count::Exact(1_u8.into()));
        Some(Parsed { tree: Derivation::of_tree(&tree), is_only_tree })
    }

    pub fn rejects(&self, side: usize, word: &[LetterId]) -> bool {
        let outcome = self.run(&self.exact[side], side, word, no_tree());
        outcome.is_some_and(|(parse, is_whole)| !is_whole || !parse.rejections.is_empty())
    }

    /// Where a grammar rejects a text. There is no place if it accepts the text.
    pub fn rejection(&self, side: usize, text: &str) -> Result<Option<Token>> {
        Ok(self.exact[side].parse(text, no_tree())?.rejections.first().map(|rejection| rejection.found))
    }

    /// A text that one grammar reads as the sentence of a tree.
    pub fn spell(&self, side: usize, word: &[LetterId], tree: &Derivation) -> Option<Spelling> {
        let terminals: Vec<TerminalId> = tree.leaves_from(0).filter_map(Symbol::terminal).collect();
        let mut spelling = self.spellers[side].as_ref()?.spell(&terminals)?;
        // The speller takes any character of a class, but a letter is only a part of that class.
        for (index, &letter) in word.iter().enumerate() {
            if let Some(character) = self.alphabet.letters[letter].character {
                spelling.replace(index, &character.to_string());
            }
        }
        matches!(self.rejection(side, &spelling.text), Ok(None)).then_some(spelling)
    }
}

/// An example with a mark before the terminal number `at`.
pub(super) fn example(tree: Derivation, at: usize, spelling: Option<Spelling>) -> Example {
    let point = (0..tree.len()).filter(|&node| tree.is_leaf(node)).nth(at).unwrap_or(tree.len());
    let sentence = tree.leaves_from(0).collect();
    Example { sentence, at, sketch: Sketch::of_tree(tree.clone(), point), tree, spelling }
}
