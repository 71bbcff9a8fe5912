//! Reading a pilot that was written by hand. A name that the net lacks is a mistake, and only a line of no
//! known shape is an error.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::rows::Contents;
use super::spelling::{Spellings, eat, word};
use crate::diagnostic::{Diagnostic, Result, Span, limits};
use crate::grammar::{Symbol, TerminalId};
use crate::id::OrderedMap;
use crate::net::{Form, Net, ProductionId, StateId, WrittenItem};
use crate::pilot::{ConflictKind, Pilot};

const ARROWS: [&str; 6] = ["-->", "->", "=>", "→", "⇒", "::="];
const DOTS: [&str; 3] = ["•", "·", "∙"];

/// An m-state as it is written. Each part has its line.
#[derive(Default)]
pub(super) struct Written {
    pub number: u32,
    pub line: u32,
    pub items: OrderedMap<WrittenItem, Item>,
    pub arcs: Vec<Arc>,
    pub claims: Vec<(Claim, u32)>,
    pub unknown: Vec<(Unknown, u32)>,
}

pub(super) struct Item {
    pub line: u32,
    pub lookahead: BTreeMap<TerminalId, u32>,
    pub labelled_base: Option<bool>,
    pub labelled_final: bool,
}

pub(super) struct Arc {
    pub symbol: Symbol,
    pub to: u32,
    pub line: u32,
}

/// A conflict that an answer sees. It need not say all of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    pub kind: Option<ConflictKind>,
    pub by: Option<Symbol>,
    pub on: Option<TerminalId>,
}

/// A text that names nothing in the net.
#[derive(Clone, Debug)]
pub(crate) enum Unknown {
    Item(String),
    Terminal(String),
    Symbol(String),
}

impl Written {
    pub fn contents(&self) -> Contents {
        self.items.iter().map(|(&row, item)| (row, item.lookahead.keys().copied().collect())).collect()
    }
}

struct Reader<'a> {
    net: &'a Net,
    has_lookaheads: bool,
    symbols: Spellings<Symbol>,
    states: Spellings<StateId>,
    line: u32,
}

pub(super) fn read(pilot: &Pilot, text: &str) -> Result<Vec<Written>> {
    limits::ANSWER_BYTES.check(text.len())?;
    let net = &*pilot.net;
    let (symbols, states) = (Spellings::of_symbols(net), Spellings::of_states(net));
    let mut reader = Reader { net, has_lookaheads: pilot.shows_lookahead(), symbols, states, line: 0 };
    let (mut all, mut numbers) = (Vec::<Written>::new(), FxHashSet::default());
    let mut offset = 0;
    for whole in text.split_inclusive('\n') {
        reader.line += 1;
        let mut rest = whole.trim();
        let start = offset + whole.len() - whole.trim_start().len();
        let span = Span::new(start, start + rest.len());
        let error = |message: String| Diagnostic::error("answer", message).at(span);
        offset += whole.len();
        if all.last_mut().is_some_and(|last| reader.arcs(rest, last)) || reader.is_remark(rest) {
            continue;
        }
        if let Some(number) = heading(&mut rest) {
            if !numbers.insert(number) {
                return Err(error(format!("I{number} is written twice")));
            }
            all.push(Written { number, line: reader.line, ..Written::default() });
        }
        let Some(last) = all.last_mut() else {
            return Err(error("expected a heading such as `I0` before this line".to_owned()));
        };
        if !(rest.is_empty() || reader.claims(rest, last) || reader.items(rest, last)) {
            let item = if net.form == Form::Minimal { "1_E {a, ⊣}" } else { "S -> a • S, a/$" };
            let help = format!("a line is a heading `I3`, items `{item}`, arcs `a -> I4`, or a `conflict`");
            return Err(error("cannot read this line of the answer".to_owned()).help(help));
        }
    }
    match all.is_empty() {
        true => Err(Diagnostic::error("answer", "the answer has no heading such as `I0`")),
        false => Ok(all),
    }
}

/// `I3`, `I_3`, `I₃` or `3`.
fn number(rest: &mut &str) -> Option<u32> {
    let digit =
        |c: char| c.to_digit(10).or_else(|| (c as u32).checked_sub('₀' as u32).filter(|&value| value < 10));
    let digits = rest
        .strip_prefix(['I', 'i'])
        .map_or(*rest, |after_letter| after_letter.strip_prefix('_').unwrap_or(after_letter));
    let (digits, after) = digits.split_at(digits.find(|c| digit(c).is_none()).unwrap_or(digits.len()));
    let is_number = (1..=9).contains(&digits.chars().count()) && !after.starts_with(['_', '\'']);
    let number =
        is_number.then(|| digits.chars().filter_map(digit).fold(0, |sum, value| 10 * sum + value))?;
    *rest = after.trim_start();
    Some(number)
}

/// After a colon, items may follow on the same line.
fn heading(line: &mut &str) -> Option<u32> {
    let mut rest = *line;
    eat(&mut rest, &["m-state", "M-state", "state", "State"]);
    let number = number(&mut rest)?;
    *line = match rest.strip_prefix(':') {
        Some(items) => items.trim_start(),
        None if rest.is_empty() || rest.starts_with('(') && rest.ends_with(')') => "",
        None => return None,
    };
    Some(number)
}

impl Reader<'_> {
    /// A comment, a numbered production, or the listing's last line.
    fn is_remark(&self, line: &str) -> bool {
        let is_production =
            line.strip_prefix('(').is_some_and(|inside| inside.starts_with(|c: char| c.is_ascii_digit()));
        line.is_empty()
            || is_production
            || ["#", "//", "=> marks"].iter().any(|start| line.starts_with(start))
    }

    /// Each of these says whether the line is of its kind.
    fn arcs(&self, line: &str, into: &mut Written) -> bool {
        let mut labelled = line;
        eat(&mut labelled, &["arcs:", "arcs", "goto:", "goto"]);
        let Some(arcs) = self.arc_list(line).or_else(|| self.arc_list(labelled)) else { return false };
        for (symbol, to) in arcs {
            match symbol {
                Ok(symbol) => into.arcs.push(Arc { symbol, to, line: self.line }),
                Err(text) => into.unknown.push((Unknown::Symbol(text.to_owned()), self.line)),
            }
        }
        true
    }

    fn arc_list<'t>(&self, mut rest: &'t str) -> Option<Vec<(std::result::Result<Symbol, &'t str>, u32)>> {
        let mut arcs = Vec::new();
        loop {
            let symbol = self.symbols.take(&mut rest).ok_or_else(|| word(&mut rest));
            eat(&mut rest, &ARROWS).then_some(())?;
            arcs.push((symbol, number(&mut rest)?));
            // A comma parts two arcs, unless it is the symbol of the second.
            let mut after = rest;
            if eat(&mut after, &[",", ";"]) && !eat(&mut { after }, &ARROWS) {
                rest = after;
            }
            if rest.is_empty() {
                return Some(arcs);
            }
        }
    }

    fn claims(&self, mut rest: &str, into: &mut Written) -> bool {
        if !eat(&mut rest, &["conflict:", "conflict", "Conflict:", "Conflict"]) || eat(&mut { rest }, &ARROWS)
        {
            return false;
        }
        let is_next = |kind: &ConflictKind| eat(&mut rest, &[kind.name(), &kind.name().replace('-', "/")]);
        let kind = ConflictKind::ALL.into_iter().find(is_next);
        let by = eat(&mut rest, &["by"]).then(|| self.symbols.take(&mut rest)).flatten();
        let on = if eat(&mut rest, &["on"]) { self.terminals(&mut rest, into) } else { Vec::new() };
        let unsaid = on.is_empty().then_some(None);
        into.claims
            .extend(on.into_iter().map(Some).chain(unsaid).map(|on| (Claim { kind, by, on }, self.line)));
        rest.is_empty()
    }

    /// A set, with or without braces, and with commas, slashes or spaces between its members.
    fn terminals(&self, rest: &mut &str, into: &mut Written) -> Vec<TerminalId> {
        let is_classical = self.net.form == Form::PrefixTrees;
        let has_braces = (!is_classical || rest.ends_with('}') && !rest.ends_with("/}")) && eat(rest, &["{"]);
        let mut terminals = Vec::new();
        while !rest.is_empty() {
            let mut after = *rest;
            let member =
                self.symbols.take_member(&mut after, has_braces, is_classical).and_then(Symbol::terminal);
            // A terminal may begin with a brace.
            let goes_on = member.is_some() && after.starts_with([',', '}']) && after.len() + 1 < rest.len();
            if has_braces && !goes_on && eat(rest, &["}"]) {
                break;
            }
            match member {
                Some(terminal) => {
                    terminals.push(terminal);
                    *rest = after;
                }
                None if !has_braces && (*rest == "final" || self.states.take(&mut { *rest }).is_some()) => {
                    break;
                }
                None if eat(rest, &["/"]) => {}
                None => into.unknown.push((Unknown::Terminal(word(rest).to_owned()), self.line)),
            }
            eat(rest, if is_classical { &[",", "/"] } else { &[","] });
        }
        terminals
    }

    fn items(&self, line: &str, into: &mut Written) -> bool {
        let mut rest = line;
        let mut is_base = [true, false]
            .into_iter()
            .find(|&is_base| eat(&mut rest, &[if is_base { "base" } else { "closure" }]));
        if self.net.form == Form::PrefixTrees {
            return self.dotted(if eat(&mut { rest }, &ARROWS) { line } else { rest }, into);
        }
        eat(&mut rest, &[":"]);
        while !rest.is_empty() {
            let state = self.states.take(&mut rest);
            if state.is_none() && !rest.starts_with(|c: char| c.is_ascii_digit()) {
                return false;
            }
            if state.is_none() {
                into.unknown.push((Unknown::Item(word(&mut rest).to_owned()), self.line));
            }
            eat(&mut rest, &[",", ":"]);
            let lookahead = self.terminals(&mut rest, into);
            let is_final = eat(&mut rest, &["final"]);
            if let Some(state) = state {
                let item = self.add(WrittenItem { state, production: None }, lookahead, into);
                item.labelled_base = is_base.or(item.labelled_base);
                item.labelled_final |= is_final;
            }
            if eat(&mut rest, &["‖", "||", "|"]) {
                is_base = None;
            }
            eat(&mut rest, &[",", ";"]);
        }
        true
    }

    fn add<'w>(&self, row: WrittenItem, lookahead: Vec<TerminalId>, into: &'w mut Written) -> &'w mut Item {
        let new = || Item {
            line: self.line,
            lookahead: BTreeMap::new(),
            labelled_base: None,
            labelled_final: false,
        };
        let item = into.items.entry(row).or_insert_with(new);
        for terminal in lookahead.into_iter().filter(|_| self.has_lookaheads) {
            item.lookahead.entry(terminal).or_insert(self.line);
        }
        item
    }

    /// `A -> a • B, a/b`. A comma may be a terminal, so the longest production that fits is meant.
    fn dotted(&self, line: &str, into: &mut Written) -> bool {
        let line = line.strip_prefix('[').and_then(|inside| inside.strip_suffix(']')).unwrap_or(line).trim();
        let mut rest = line;
        let head = self.symbols.take(&mut rest).ok_or_else(|| word(&mut rest));
        let dots: &[&str] = if DOTS.iter().any(|dot| line.contains(dot)) { &DOTS } else { &["."] };
        if !eat(&mut rest, &ARROWS) || !dots.iter().any(|dot| rest.contains(dot)) {
            return false;
        }
        let mut state = head.ok().and_then(Symbol::rule).map(|rule| self.net.initial(rule));
        while let Some(before) = state.filter(|_| !eat(&mut rest, dots)) {
            state = self.symbols.take(&mut rest).and_then(|symbol| self.net.states[before].next(symbol));
        }
        let fit = |state: StateId, production: ProductionId| {
            let (symbols, mut left) = (&self.net.productions[production].symbols, rest);
            let ahead = &symbols[self.net.states[state].dot..];
            ahead.iter().all(|&symbol| self.symbols.take(&mut left) == Some(symbol)).then_some(())?;
            eat(&mut left, &["ε"]);
            (left.is_empty() || eat(&mut left, &[","]) || left.starts_with('{')).then_some(())?;
            let row = WrittenItem { state, production: Some(production) };
            // Two productions may be alike, and then each is written once.
            let rank = (left.is_empty() != self.has_lookaheads, ahead.len(), !into.items.contains_key(&row));
            Some((rank, std::cmp::Reverse(row), left))
        };
        let fits = state.iter().flat_map(|&candidate| {
            self.net.states[candidate].dotted.iter().filter_map(move |&id| fit(candidate, id))
        });
        match fits.max() {
            Some((_, row, mut left)) => {
                let lookahead = self.terminals(&mut left, into);
                self.add(row.0, lookahead, into);
            }
            None => into.unknown.push((Unknown::Item(line.to_owned()), self.line)),
        }
        true
    }
}
