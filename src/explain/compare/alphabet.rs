//! The *letters* of a comparison. A letter is a terminal of each grammar, or of only one.
//!
//! In a grammar of characters, a terminal can be a class. The classes of both grammars are split until no two
//! overlap. So one terminal can be several letters.
//!
//! # Worked example
//!
//! Compare `%token PLUS '+'` and `S -> n PLUS ID` with `S -> n '+' IDENT`. The letters are `n`, `+`, `ID` and
//! `IDENT`. The last two have no counterpart, and each is a likely match for the other.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::spellings::Spellings;
use crate::diagnostic::{Diagnostic, Result};
use crate::grammar::{TerminalId, TerminalKind};
use crate::id::{OrderedMap, id};
use crate::net::Net;

id!(
    /// An index into [`Alphabet::letters`].
    LetterId
);

/// Likely matches are sought only among so many terminals of each grammar.
const MOST_GUESSED: usize = 300;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Letter {
    pub terminals: [Option<TerminalId>; 2],
    /// One of its characters, if it is a part of a class.
    pub character: Option<char>,
    /// Whether both grammars say what text it has, so that those texts should be equal.
    pub has_two_patterns: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Alphabet {
    pub letters: Vec<Letter>,
    /// For each grammar and terminal. yacc's `error` has none, and neither has a terminal that no rule uses.
    of_terminal: [Vec<Vec<LetterId>>; 2],
    /// The letter of an explicit end of file. It is never a part of an input.
    pub end_of_file: Option<LetterId>,
    /// Terminals of the first and the second grammar that have no counterpart, but may be meant as a pair.
    pub likely: Vec<[TerminalId; 2]>,
}

/// The terminals of each grammar that have no letter yet.
type Unmatched = [OrderedMap<TerminalId, Spellings>; 2];

impl Alphabet {
    fn empty(nets: [&Net; 2]) -> Self {
        Self { of_terminal: nets.map(|net| vec![Vec::new(); net.grammar.terminals.len()]), ..Self::default() }
    }

    /// The letters of two nets that number their terminals alike.
    pub fn of_one_grammar(nets: [&Net; 2]) -> Self {
        let mut alphabet = Self::empty(nets);
        let used: BTreeSet<TerminalId> = nets.iter().flat_map(|net| net.used_terminals()).collect();
        for terminal in used.into_iter().filter(|&terminal| terminal != nets[0].grammar.end()) {
            alphabet.add(Letter { terminals: [Some(terminal); 2], ..Letter::default() });
        }
        alphabet
    }

    /// `renamed` has pairs of names: one from each grammar.
    pub fn new(nets: [&Net; 2], renamed: &[(String, String)]) -> Result<Self> {
        let mut alphabet = Self::empty(nets);
        let mut rest: Unmatched = nets.map(Spellings::of_used_terminals);
        for (first, second) in renamed {
            let terminals = renamed_pair(&rest, first, second)?;
            let have_patterns = (0..2).all(|side| rest[side][&terminals[side]].has_many_texts());
            alphabet.join(terminals, have_patterns, &mut rest);
        }
        alphabet.split_classes(&mut rest);

        let by_kind =
            |one: &Spellings| (one.kind == TerminalKind::EndOfFile).then(String::new).into_iter().collect();
        let by_both = |one: &Spellings| one.text.iter().map(|text| format!("{}\0{text}", one.name)).collect();
        alphabet.match_by(&mut rest, by_kind);
        alphabet.match_by(&mut rest, by_both);
        alphabet.match_by(&mut rest, |one| one.text.iter().cloned().collect());
        alphabet.match_by(&mut rest, |one| vec![one.name.clone()]);
        alphabet.match_by(&mut rest, Spellings::all);

        alphabet.likely = likely_matches(&rest);
        for (side, terminals) in rest.iter().enumerate() {
            for &terminal in terminals.keys() {
                let mut letter = Letter::default();
                letter.terminals[side] = Some(terminal);
                alphabet.add(letter);
            }
        }
        let ends =
            [0, 1].map(|side| Some((side, nets[side].grammar.terminal_of_kind(TerminalKind::EndOfFile)?)));
        let mut ends = ends.into_iter().flatten();
        alphabet.end_of_file = ends.find_map(|(side, end)| alphabet.letters(side, end).first().copied());
        Ok(alphabet)
    }

    fn add(&mut self, letter: Letter) {
        for (side, terminal) in letter.terminals.into_iter().enumerate() {
            let id = LetterId::new(self.letters.len());
            terminal.into_iter().for_each(|terminal| self.of_terminal[side][terminal].push(id));
        }
        self.letters.push(letter);
    }

    fn join(&mut self, terminals: [TerminalId; 2], has_two_patterns: bool, rest: &mut Unmatched) {
        self.add(Letter { terminals: terminals.map(Some), character: None, has_two_patterns });
        for side in 0..2 {
            rest[side].swap_remove(&terminals[side]);
        }
    }

    /// Joins the terminals that share a key.
    fn match_by(&mut self, rest: &mut Unmatched, keys: impl Fn(&Spellings) -> Vec<String>) {
        rest.iter_mut().for_each(OrderedMap::sort_keys);
        let mut of_second: FxHashMap<String, TerminalId> = FxHashMap::default();
        for (&terminal, spellings) in rest[1].iter().rev() {
            of_second.extend(keys(spellings).into_iter().map(|key| (key, terminal)));
        }
        for first in rest[0].keys().copied().collect::<Vec<TerminalId>>() {
            let mut candidates =
                keys(&rest[0][&first]).into_iter().filter_map(|key| of_second.get(&key).copied());
            if let Some(second) = candidates.find(|second| rest[1].contains_key(second)) {
                let has_two_patterns = rest[0][&first].is_comparable_with(&rest[1][&second]);
                self.join([first, second], has_two_patterns, rest);
            }
        }
        rest.iter_mut().for_each(OrderedMap::sort_keys);
    }

    /// If a grammar has classes, gives letters to all the terminals that are one character long.
    fn split_classes(&mut self, rest: &mut Unmatched) {
        if !rest.iter().flat_map(OrderedMap::values).any(|spellings| spellings.is_class) {
            return;
        }
        rest.iter_mut().for_each(Spellings::take_tokens_as_classes);
        // The ranges of each grammar by their first code points, and all the points where a range begins or ends.
        let mut ranges: [Vec<(u32, u32, TerminalId)>; 2] = Default::default();
        let mut borders: BTreeSet<u32> = BTreeSet::new();
        for side in 0..2 {
            for (&terminal, spellings) in &rest[side] {
                ranges[side].extend(spellings.ranges.iter().map(|&(first, last)| (first, last, terminal)));
                borders.extend(spellings.ranges.iter().flat_map(|&(first, last)| [first, last + 1]));
            }
            ranges[side].sort_unstable();
            rest[side].retain(|_, spellings| spellings.ranges.is_empty());
        }
        let owner = |side: usize, point: u32| {
            let after = ranges[side].partition_point(|&(first, ..)| first <= point);
            let &(_, last, terminal) = ranges[side].get(after.checked_sub(1)?)?;
            (point <= last).then_some(terminal)
        };
        let plainness =
            |c: &char| (!c.is_ascii_lowercase(), !c.is_ascii_alphanumeric(), c.is_control() || *c == ' ');
        let mut parts: OrderedMap<[Option<TerminalId>; 2], char> = OrderedMap::default();
        for (&first, &end) in borders.iter().zip(borders.iter().skip(1)) {
            let terminals = [owner(0, first), owner(1, first)];
            let sample = (first..end).filter_map(char::from_u32).take(128).min_by_key(plainness);
            if let Some(sample) = sample.filter(|_| terminals != [None; 2]) {
                let best = parts.entry(terminals).or_insert(sample);
                *best = std::cmp::min_by_key(*best, sample, plainness);
            }
        }
        // A shared letter comes first, since the first letter of a class fills the sentences of the search.
        parts.sort_by_cached_key(|terminals, _| terminals.contains(&None));
        for (terminals, sample) in parts {
            self.add(Letter { terminals, character: Some(sample), has_two_patterns: false });
        }
    }

    pub fn len(&self) -> usize {
        self.letters.len()
    }

    pub fn letters(&self, side: usize, terminal: TerminalId) -> &[LetterId] {
        &self.of_terminal[side][terminal]
    }

    pub fn terminal(&self, side: usize, letter: LetterId) -> Option<TerminalId> {
        self.letters[letter].terminals[side]
    }

    /// The terminals of a grammar that share no letter with the other grammar.
    pub fn only_in(&self, side: usize) -> Vec<TerminalId> {
        let is_alone = |&letter: &LetterId| {
            self.terminal(1 - side, letter).is_none() && Some(letter) != self.end_of_file
        };
        let all = TerminalId::all(self.of_terminal[side].len());
        all.filter(|&t| !self.letters(side, t).is_empty() && self.letters(side, t).iter().all(is_alone))
            .collect()
    }
}

/// The terminals that a pair of names stands for. The names may be in either order.
fn renamed_pair(rest: &Unmatched, first: &str, second: &str) -> Result<[TerminalId; 2]> {
    let find = |side: usize, name: &str| {
        let quoted = ['\'', '"'].into_iter().find_map(|mark| name.strip_prefix(mark)?.strip_suffix(mark));
        let names = || [name].into_iter().chain(quoted);
        let by_name = names().find_map(|name| rest[side].iter().find(|(_, one)| one.name == name));
        let by_text =
            || names().find_map(|name| rest[side].iter().find(|(_, one)| one.all().contains(&name.into())));
        by_name.or_else(by_text).map(|(&terminal, _)| terminal)
    };
    let pair = |first: &str, second: &str| Some([find(0, first)?, find(1, second)?]);
    pair(first, second).or_else(|| pair(second, first)).ok_or_else(|| {
        let (side, ordinal, name) =
            if find(0, first).is_none() { (0, "first", first) } else { (1, "second", second) };
        let message =
            format!("the {ordinal} grammar has no terminal `{name}` that is still free to be renamed");
        Diagnostic::error("usage", message).suggest(name, rest[side].values().map(|one| one.name.as_str()))
    })
}

fn likely_matches(rest: &Unmatched) -> Vec<[TerminalId; 2]> {
    let mut scored: Vec<(usize, [TerminalId; 2])> = Vec::new();
    for (&first, mine) in rest[0].iter().take(MOST_GUESSED) {
        for (&second, theirs) in rest[1].iter().take(MOST_GUESSED) {
            scored.extend(mine.distance_to(theirs).map(|distance| (distance, [first, second])));
        }
    }
    scored.sort_unstable();
    let mut pairs: Vec<[TerminalId; 2]> = Vec::new();
    for (_, pair) in scored {
        if pairs.iter().all(|old| old[0] != pair[0] && old[1] != pair[1]) {
            pairs.push(pair);
        }
    }
    pairs.sort_unstable();
    pairs
}

#[test]
fn the_worked_example() {
    let nets = ["%token PLUS '+'\nS -> n PLUS ID ;", "S -> n '+' IDENT ;"].map(Net::of_text);
    let alphabet = Alphabet::new([&nets[0], &nets[1]], &[]).unwrap();
    assert_eq!(alphabet.len(), 4);
    assert_eq!(alphabet.likely, [[nets[0].terminal_named("ID"), nets[1].terminal_named("IDENT")]]);
}
