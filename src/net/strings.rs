//! Strings of look-ahead, listed so that they can be shown.
//!
//! Everything that shows a net, its guide sets or a pilot deals in sets of terminals. So a copy of the net gets
//! a terminal for each string, named as the string is written, and is shown as any other.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Choice, Guides, Net, Prefixes, SetId, Sets, StateId};
use crate::diagnostic::{Result, limits};
use crate::grammar::{Grammar, Symbol, Terminal, TerminalId, TerminalKind, quote};

/// As many terminals as the look-ahead has, or fewer. Unless it is an initial, the end marker is then last.
pub(crate) type Word = Vec<TerminalId>;
pub(crate) type Words = BTreeSet<Word>;

/// Lists strings, up to a limit on all that it lists.
pub(crate) struct Lister<'a> {
    pub prefixes: Prefixes<'a>,
    length: usize,
    listed: usize,
}

impl<'a> Lister<'a> {
    pub fn new(net: &'a Net, length: usize) -> Self {
        Self { prefixes: Prefixes::new(net), length, listed: 0 }
    }

    pub fn count(&mut self, strings: usize) -> Result<()> {
        self.listed += strings;
        limits::LOOKAHEAD_STRINGS.check(self.listed)
    }

    /// `next` gives the terminals that can follow a prefix, and whether the prefix is a whole string too.
    fn list(
        &mut self,
        next: impl Fn(&mut Prefixes<'a>, &[TerminalId]) -> Result<(SetId, bool)>,
    ) -> Result<Words> {
        let end = self.prefixes.net.grammar.end();
        let (mut words, mut pending) = (Words::new(), vec![Word::new()]);
        while let Some(word) = pending.pop() {
            let is_full = word.len() == self.length || word.last() == Some(&end);
            let (terminals, is_whole) =
                if is_full { (Sets::EMPTY, true) } else { next(&mut self.prefixes, &word)? };
            pending
                .extend(self.prefixes.sets.iter(terminals).map(|terminal| [&word[..], &[terminal]].concat()));
            if is_whole {
                self.count(1)?;
                words.insert(word);
            }
        }
        Ok(words)
    }

    /// How the rest of a machine can begin. The shorter strings, perhaps the empty one, are all of it.
    pub fn initials(&mut self, state: StateId) -> Result<Words> {
        self.list(|prefixes, word| Ok((prefixes.inside(state, word)?, prefixes.ends(state, word)?)))
    }

    fn guide(&mut self, state: StateId, choice: Choice) -> Result<Words> {
        self.list(|prefixes, word| Ok((prefixes.guide(state, choice, word)?, false)))
    }
}

impl Net {
    /// The same machines, with a terminal for each of some strings of at most `length`.
    pub fn with_strings(&self, mut words: Words, length: usize) -> Result<Self> {
        let mut grammar = Grammar::clone(&self.grammar);
        words.retain(|word| word.first().is_some_and(|&first| first != self.grammar.end()));
        let label = |&terminal: &TerminalId| match self.grammar.label(Symbol::Terminal(terminal)) {
            sign if matches!(sign.as_str(), "," | "{" | "}") => quote(&sign),
            label => label,
        };
        let terminal = |word: &Word| {
            let names: Vec<&str> =
                word.iter().map(|&terminal| self.grammar.terminal_name(terminal)).collect();
            let label = word.iter().map(label).collect::<Vec<String>>().join(" ");
            Terminal { label: Some(label), ..Terminal::new(names.join(" "), TerminalKind::Token) }
        };
        let end = grammar.end().index();
        grammar.terminals.splice(end..end, words.iter().map(terminal));
        Ok(Self { lookahead: length, strings: words.into_iter().collect(), ..Self::new(Arc::new(grammar))? })
    }

    /// The terminal that stands for a string, in a net with strings.
    pub fn terminal_of(&self, word: &Word) -> Option<TerminalId> {
        let end = self.grammar.end();
        let first = end.index() - self.strings.len();
        match self.strings.binary_search(word) {
            Ok(index) => Some(TerminalId::new(first + index)),
            Err(_) => (!word.is_empty()).then_some(end),
        }
    }

    /// The terminal that a look-ahead begins with: itself, unless it stands for a string.
    pub fn first_of(&self, lookahead: TerminalId) -> TerminalId {
        let first = self.grammar.end().index() - self.strings.len();
        let word = lookahead.index().checked_sub(first).and_then(|index| self.strings.get(index));
        word.map_or(lookahead, |word| word[0])
    }
}

impl Guides {
    /// The initials, prospects and guide sets of `length` terminals, on a net with their strings.
    pub fn with_strings(&self, length: usize) -> Result<Self> {
        let mut lister = Lister::new(&self.net, length);
        let (mut initials, mut follow, mut guides) = (Vec::new(), Vec::new(), Vec::new());
        for rule in self.net.grammar.rule_ids() {
            follow.push(lister.guide(self.net.initial(rule), Choice::Exit)?);
        }
        for (state, choices) in self.net.state_ids().zip(&self.choices) {
            initials.push(lister.initials(state)?);
            for &(choice, _) in choices {
                guides.push(lister.guide(state, choice)?);
            }
        }
        let all = initials.iter().chain(&follow).chain(&guides).flatten().cloned().collect();
        let mut net = self.net.with_strings(all, length)?;
        let mut sets = net.sets.clone();
        let mut intern = |all: Vec<Words>| -> Vec<SetId> {
            all.iter().map(|words| sets.of(words.iter().filter_map(|word| net.terminal_of(word)))).collect()
        };
        let (initials, follow, mut guides) = (intern(initials), intern(follow), intern(guides).into_iter());
        let with_strings =
            |choices: &Vec<(Choice, SetId)>| choices.iter().map(|choice| choice.0).zip(&mut guides).collect();
        let choices = self.choices.iter().map(with_strings).collect();
        net.states.iter_mut().zip(initials).for_each(|(state, initials)| state.initials = initials);
        net.sets = sets.clone();
        Ok(Self { net: Arc::new(net), sets, follow, choices })
    }
}
