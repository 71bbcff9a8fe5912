//! Finding the names of a net in a line that was typed by hand.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::diagnostic::{limits, shorten};
use crate::grammar::{END_MARKER, Symbol, TerminalId, quote};
use crate::net::{Form, Net, StateId};

/// Some things, by every way of writing each.
pub(crate) struct Spellings<T> {
    meanings: FxHashMap<String, T>,
    lengths: BTreeSet<usize>,
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Moves past a sign and the spaces after it, if it comes next.
pub(super) fn eat(rest: &mut &str, signs: &[&str]) -> bool {
    let ends_well = |sign: &str, after: &str| !sign.ends_with(is_letter) || !after.starts_with(is_letter);
    let after = signs.iter().find_map(|sign| rest.strip_prefix(sign).filter(|after| ends_well(sign, after)));
    after.inspect(|after| *rest = after.trim_start()).is_some()
}

/// Moves past a word, or else past one character.
pub(super) fn word<'a>(rest: &mut &'a str) -> &'a str {
    let letters = rest.find(|c| !is_letter(c)).unwrap_or(rest.len());
    let (word, after) = rest.split_at(letters.max(rest.chars().next().map_or(0, char::len_utf8)));
    *rest = after.trim_start();
    word
}

impl<T: Copy> Spellings<T> {
    /// An earlier spelling keeps its meaning.
    fn new(all: impl IntoIterator<Item = (String, T)>) -> Self {
        let mut meanings = FxHashMap::default();
        for (spelling, meaning) in all.into_iter().filter(|entry| !entry.0.is_empty()) {
            meanings.entry(spelling).or_insert(meaning);
        }
        Self { lengths: meanings.keys().map(String::len).collect(), meanings }
    }

    /// Moves past the longest that comes next. A word is split only if all its letters are names.
    pub(super) fn take(&self, rest: &mut &str) -> Option<T> {
        self.take_unless(rest, |_, _| false)
    }

    /// The same for a member of a set, which must not swallow the brace or the slash after a shorter one.
    pub(super) fn take_member(&self, rest: &mut &str, in_braces: bool, has_slashes: bool) -> Option<T> {
        let is_known = |name: Option<&str>| name.is_some_and(|name| self.meanings.contains_key(name));
        self.take_unless(rest, |name, after| {
            let swallows_brace = !after.starts_with([',', '}']) && is_known(name.strip_suffix('}'));
            let is_quoted = name.starts_with(['\'', '"'])
                && name.ends_with(['\'', '"'])
                && name.matches(['\'', '"']).count() != 1;
            let swallows_slash = !is_quoted && is_known(name.split_once('/').map(|halves| halves.0));
            in_braces && swallows_brace || has_slashes && swallows_slash
        })
    }

    fn take_unless(&self, rest: &mut &str, is_wrong: impl Fn(&str, &str) -> bool) -> Option<T> {
        let is_name = |c: char| self.meanings.contains_key(c.encode_utf8(&mut [0; 4]));
        for &length in self.lengths.range(..=rest.len()).rev() {
            let Some((name, after)) = rest.split_at_checked(length) else { continue };
            let Some(&meaning) = self.meanings.get(name) else { continue };
            let mut letters = after.chars().take_while(|&c| is_letter(c)).take(limits::NESTING.most);
            let splits_word = name.ends_with(is_letter) && !letters.all(is_name);
            if !splits_word && !is_wrong(name, after) {
                *rest = after.trim_start();
                return Some(meaning);
            }
        }
        None
    }
}

/// The name of a symbol as listings print it, and then the other ways to write it.
fn names(net: &Net, symbol: Symbol) -> [String; 5] {
    let (label, name) = (net.grammar.label(symbol), net.grammar.name(symbol));
    let (single, double) = match symbol {
        Symbol::Terminal(_) => (quote(name), format!("\"{name}\"")),
        Symbol::Rule(_) => (format!("<{name}>"), String::new()),
    };
    [shorten(&label, 200), label.clone(), single, double, quote(&label)]
}

impl Spellings<Symbol> {
    pub fn of_symbols(net: &Net) -> Self {
        let grammar = &net.grammar;
        let terminals = TerminalId::all(grammar.terminals.len()).map(Symbol::Terminal);
        let symbols: Vec<Symbol> = grammar.rule_ids().map(Symbol::Rule).chain(terminals).collect();
        let end = |spelling: &str| (spelling.to_owned(), Symbol::Terminal(grammar.end()));
        // A classical listing quotes a terminal `$`.
        let mut all = vec![end(if net.form == Form::PrefixTrees { "$" } else { END_MARKER })];
        let spelled: Vec<[String; 5]> = symbols.iter().map(|&symbol| names(net, symbol)).collect();
        for way in 0..5 {
            all.extend(
                spelled.iter().zip(&symbols).map(|(spellings, &symbol)| (spellings[way].clone(), symbol)),
            );
        }
        all.extend(["$", "-|"].map(end));
        Self::new(all)
    }

    /// A string of symbols, or else the word that is none.
    pub fn string<'a>(&self, text: &'a str) -> Result<Vec<Symbol>, &'a str> {
        let (mut rest, mut symbols) = (text.trim(), Vec::new());
        while !rest.is_empty() {
            match self.take(&mut rest) {
                Some(symbol) => symbols.push(symbol),
                None if eat(&mut rest, &["ε"]) => {}
                None => return Err(word(&mut rest)),
            }
        }
        Ok(symbols)
    }
}

impl Spellings<StateId> {
    /// `1_E` and `1E`, and `1` if no other machine has that number. A classical net has none.
    pub(super) fn of_states(net: &Net) -> Self {
        let states = || net.state_ids().filter(|_| net.form == Form::Minimal);
        let mut all = Vec::new();
        for joint in ["_", ""] {
            for id in states() {
                let [short, whole, ..] = names(net, Symbol::Rule(net.states[id].rule));
                all.extend(
                    [short, whole].map(|name| (format!("{}{joint}{name}", net.states[id].number), id)),
                );
            }
        }
        let mut by_number: FxHashMap<u32, Option<StateId>> = FxHashMap::default();
        for id in states() {
            by_number.entry(net.states[id].number).and_modify(|state| *state = None).or_insert(Some(id));
        }
        all.extend(by_number.into_iter().filter_map(|(number, only)| Some((number.to_string(), only?))));
        Self::new(all)
    }
}
