//! Going through each written m-state: its items, their look-aheads, its arcs and its claims.

use rustc_hash::{FxHashMap, FxHashSet};

use super::answer::Written;
use super::matching::{ArcTarget, Matching};
use super::rows::{Contents, contents};
use super::{Claim, Fault, ItemSource, Mistake};
use crate::grammar::{Symbol, TerminalId};
use crate::net::WrittenItem;
use crate::pilot::{Conflict, MStateId, Method};

/// No more are listed.
const MOST_MISTAKES: usize = 500;

/// What a mistake is about, so that others can name it as their cause. It need not have been made.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key {
    /// An item of a written m-state, or one terminal of its look-ahead.
    Item(usize, WrittenItem, Option<TerminalId>),
    /// The first mistake in its items, and the first name in it that means nothing.
    Contents(usize),
    Unknown(usize),
    /// An arc into it, or the m-state that has such an arc and should not be there.
    Entry(usize),
    Split(MStateId),
}

#[derive(Default)]
pub(super) struct Found {
    pub mistakes: Vec<Mistake>,
    pub causes: Vec<Vec<Key>>,
    pub by_key: FxHashMap<Key, usize>,
}

impl Found {
    pub fn is_full(&self) -> bool {
        self.mistakes.len() >= MOST_MISTAKES
    }

    fn add(&mut self, within: &Written, line: u32, fault: Fault, keys: &[Key], causes: Vec<Key>) {
        if self.is_full() {
            return;
        }
        for &key in keys {
            self.by_key.entry(key).or_insert(self.mistakes.len());
        }
        self.mistakes.push(Mistake { m_state: within.number, line, fault, follows: None });
        self.causes.push(causes);
    }
}

struct Marker<'a> {
    matching: &'a Matching<'a>,
    /// For each written m-state, the items that it should have, and the right arcs into it.
    right: Vec<Contents>,
    entries: Vec<Vec<(usize, Symbol)>>,
    found: Found,
}

pub(super) fn find(matching: &Matching<'_>) -> Found {
    let answer = matching.answer;
    let right =
        matching.homes.iter().map(|home| home.map(|id| contents(matching.pilot, id)).unwrap_or_default());
    let mut entries = vec![Vec::new(); answer.len()];
    for &from in &matching.order {
        let mut seen = FxHashSet::default();
        for arc in answer[from].arcs.iter().filter(|arc| seen.insert(arc.symbol)) {
            if matching.arc_targets.get(&(from, arc.symbol)) == Some(&ArcTarget::Right) {
                entries[matching.by_number[&arc.to]].push((from, arc.symbol));
            }
        }
    }
    let mut marker = Marker { matching, right: right.collect(), entries, found: Found::default() };
    for &index in &matching.order {
        let home = matching.homes[index].expect("those in order have a home");
        marker.split(index, home);
        marker.items(index, home);
        marker.arcs(index, home);
        marker.claims(index, home);
    }
    (0..answer.len()).filter(|&index| matching.homes[index].is_none()).for_each(|index| marker.stray(index));
    marker.found
}

impl Marker<'_> {
    fn split(&mut self, index: usize, home: MStateId) {
        let answer = self.matching.answer;
        if let Some(first) = self.matching.written_as[home].filter(|&first| first != index) {
            let sources = self.entries[index].iter().chain(&self.entries[first]);
            // LALR(1) merges whatever the look-aheads are, and a copy has the right ones.
            let is_copy = self.matching.exact[index].is_some() && self.matching.exact[first].is_some();
            let is_independent = is_copy || self.matching.pilot.method == Method::Lalr1;
            let causes = sources.filter(|_| !is_independent).map(|source| Key::Contents(source.0)).collect();
            let fault = Fault::Split { other: answer[first].number };
            self.found.add(&answer[index], answer[index].line, fault, &[Key::Split(home)], causes);
        }
    }

    /// What gives an item, or a terminal of its look-ahead, if the m-states hold `all`. Each source comes with
    /// its m-state and item, and with the terminal if it has to have that itself.
    fn source_items(
        &self,
        all: &[Contents],
        index: usize,
        row: WrittenItem,
        terminal: Option<TerminalId>,
    ) -> Vec<(ItemSource, Key)> {
        let net = &self.matching.pilot.net;
        let mut source_items = Vec::new();
        for &(from, symbol) in self.entries[index].iter().filter(|_| row.is_base(net)) {
            for (&source, lookahead) in &all[from] {
                if source.after(net, symbol) == Some(row)
                    && terminal.is_none_or(|terminal| lookahead.contains(&terminal))
                {
                    let source_item =
                        ItemSource::Shift { from: self.matching.answer[from].number, source, symbol };
                    source_items.push((source_item, Key::Item(from, source, terminal)));
                }
            }
        }
        let called = Symbol::Rule(net.states[row.state].rule);
        for (&caller, lookahead) in all[index].iter().filter(|_| !row.is_base(net)) {
            let Some(rest) = caller.after(net, called) else { continue };
            let inherited = terminal.is_some_and(|terminal| !rest.can_begin_with(net, terminal));
            if !inherited
                || rest.is_nullable(net) && terminal.is_some_and(|terminal| lookahead.contains(&terminal))
            {
                let key = Key::Item(index, caller, terminal.filter(|_| inherited));
                source_items.push((ItemSource::Call { caller, inherited }, key));
            }
        }
        source_items
    }

    fn is_written(&self, key: Key) -> bool {
        let Key::Item(index, row, terminal) = key else { return false };
        self.matching.contents[index]
            .get(&row)
            .is_some_and(|lookahead| terminal.is_none_or(|t| lookahead.contains(&t)))
    }

    /// The mistakes that would lie in some sources.
    fn blame(source_items: &[(ItemSource, Key)]) -> Vec<Key> {
        let whole =
            |key: Key| if let Key::Item(index, row, _) = key { Key::Item(index, row, None) } else { key };
        source_items.iter().flat_map(|entry| [entry.1, whole(entry.1)]).collect()
    }

    /// Something is missing by a mistake of its own if the answer has a source of it.
    fn missing(
        &self,
        index: usize,
        home: MStateId,
        row: WrittenItem,
        terminal: Option<TerminalId>,
    ) -> (Option<ItemSource>, Vec<Key>) {
        let net = &self.matching.pilot.net;
        let is_start = home == MStateId::INITIAL && row.state == net.initial(net.grammar.start);
        let mut causes = vec![Key::Unknown(index)];
        if is_start && terminal.is_none_or(|terminal| terminal == net.grammar.end()) {
            return (Some(ItemSource::Start), causes);
        }
        let source_items = self.source_items(&self.right, index, row, terminal);
        if let Some(&(source_item, _)) = source_items.iter().find(|entry| self.is_written(entry.1)) {
            return (Some(source_item), causes);
        }
        causes.extend(Self::blame(&source_items));
        causes.push(Key::Split(home));
        (source_items.first().map(|entry| entry.0), causes)
    }

    fn extra(&self, index: usize, row: WrittenItem, terminal: Option<TerminalId>) -> Vec<Key> {
        let mut causes = Self::blame(&self.source_items(&self.matching.contents, index, row, terminal));
        causes.extend(terminal.map(|_| Key::Entry(index)));
        causes
    }

    fn items(&mut self, index: usize, home: MStateId) {
        let (net, written) = (&self.matching.pilot.net, &self.matching.answer[index]);
        for (unknown, line) in &written.unknown {
            self.found.add(
                written,
                *line,
                Fault::Unknown(unknown.clone()),
                &[Key::Unknown(index)],
                Vec::new(),
            );
        }
        // What is too much comes before what is lacking, since the one is often written in place of the other.
        let mut faults: Vec<(u32, WrittenItem, Option<TerminalId>, bool)> = Vec::new();
        for (&row, item) in &written.items {
            let Some(right) = self.right[index].get(&row) else {
                faults.push((item.line, row, None, true));
                continue;
            };
            let extra = item.lookahead.iter().filter(|entry| !right.contains(entry.0));
            faults.extend(extra.map(|(&terminal, &line)| (line, row, Some(terminal), true)));
            let lacking = right.iter().filter(|terminal| !item.lookahead.contains_key(terminal));
            faults.extend(lacking.map(|&terminal| (item.line, row, Some(terminal), false)));
            if item.labelled_base.is_some_and(|is_base| is_base != row.is_base(net)) {
                self.found.add(written, item.line, Fault::WrongPart(row), &[], Vec::new());
            }
            if item.labelled_final && !row.is_final(net) {
                self.found.add(written, item.line, Fault::NotFinal(row), &[], Vec::new());
            }
        }
        let lacking = self.right[index].keys().filter(|&row| !written.items.contains_key(row));
        faults.extend(lacking.map(|&row| (written.line, row, None, false)));

        for (line, row, terminal, is_extra) in faults {
            if self.found.is_full() {
                return;
            }
            let (source_item, causes) = match is_extra {
                true => (None, self.extra(index, row, terminal)),
                false => self.missing(index, home, row, terminal),
            };
            let fault = match (is_extra, terminal) {
                (true, None) => Fault::ExtraItem(row),
                (true, Some(terminal)) => Fault::ExtraLookahead(row, terminal),
                (false, None) => Fault::MissingItem(row, source_item),
                (false, Some(terminal)) => Fault::MissingLookahead(row, terminal, source_item),
            };
            self.found.add(
                written,
                line,
                fault,
                &[Key::Item(index, row, terminal), Key::Contents(index)],
                causes,
            );
        }
    }

    /// The items that move on a symbol, if the m-states hold `all`.
    fn movers(&self, all: &[Contents], index: usize, symbol: Symbol) -> Vec<WrittenItem> {
        all[index]
            .keys()
            .copied()
            .filter(|row| row.after(&self.matching.pilot.net, symbol).is_some())
            .collect()
    }

    fn arcs(&mut self, index: usize, home: MStateId) {
        let (matching, written) = (self.matching, &self.matching.answer[index]);
        let targets: FxHashMap<Symbol, MStateId> =
            matching.pilot.arcs(home).map(|arc| (arc.symbol, arc.to)).collect();
        let as_causes = |rows: Vec<WrittenItem>| {
            rows.into_iter().map(|row| Key::Item(index, row, None)).collect::<Vec<Key>>()
        };
        let mut seen: FxHashMap<Symbol, u32> = FxHashMap::default();
        for arc in &written.arcs {
            let (symbol, to, target) = (arc.symbol, arc.to, matching.by_number.get(&arc.to).copied());
            let is_second = seen.contains_key(&symbol);
            if self.found.is_full() || *seen.entry(symbol).or_insert(to) == to && is_second {
                continue;
            }
            let entry: Vec<Key> = target.map(Key::Entry).into_iter().collect();
            let Some(&right) = targets.get(&symbol).filter(|_| !is_second) else {
                let causes = if is_second {
                    Vec::new()
                } else {
                    as_causes(self.movers(&matching.contents, index, symbol))
                };
                self.found.add(written, arc.line, Fault::ExtraArc { symbol, is_second }, &entry, causes);
                continue;
            };
            let fault = match matching.arc_targets[&(index, symbol)] {
                ArcTarget::Right => continue,
                ArcTarget::Merged => Fault::Merged { symbol, to, right },
                ArcTarget::Nowhere if matching.written_as[right].is_none() => {
                    Fault::MissingMState { symbol, to: Some(to), right }
                }
                ArcTarget::Nowhere | ArcTarget::Wrong => Fault::WrongArc { symbol, to, right },
            };
            let is_consistent = target.is_some_and(|target| matching.is_consistent(index, symbol, target));
            let causes = is_consistent.then_some(Key::Contents(index)).into_iter().collect();
            self.found.add(written, arc.line, fault, &entry, causes);
        }

        let line = written.arcs.first().map_or(written.line, |arc| arc.line);
        for arc in matching.pilot.arcs(home).filter(|arc| !seen.contains_key(&arc.symbol)) {
            let (symbol, movers) = (arc.symbol, self.movers(&self.right, index, arc.symbol));
            let known = movers.iter().copied().find(|row| written.items.contains_key(row));
            let fault = match matching.written_as[arc.to] {
                Some(to) => Fault::MissingArc {
                    symbol,
                    mover: known.unwrap_or(movers[0]),
                    to: matching.answer[to].number,
                },
                None => Fault::MissingMState { symbol, to: None, right: arc.to },
            };
            let mut causes = if known.is_some() { Vec::new() } else { as_causes(movers) };
            causes.push(Key::Unknown(index));
            self.found.add(written, line, fault, &[], causes);
        }
    }

    fn claims(&mut self, index: usize, home: MStateId) {
        let written = &self.matching.answer[index];
        let fits = |claim: Claim, conflict: &Conflict| {
            claim.kind.is_none_or(|kind| kind == conflict.kind)
                && claim.on.is_none_or(|terminal| terminal == conflict.lookahead)
                && claim
                    .by
                    .is_none_or(|symbol| conflict.meeting.is_some_and(|meeting| meeting.symbol == symbol))
        };
        for &(claim, line) in &written.claims {
            if !self.matching.pilot.conflicts_in(home).iter().any(|conflict| fits(claim, conflict)) {
                self.found.add(written, line, Fault::FalseConflict(claim), &[], vec![Key::Contents(index)]);
            }
        }
    }

    /// One that no right arc leads to.
    fn stray(&mut self, index: usize) {
        let (matching, written) = (self.matching, &self.matching.answer[index]);
        let fault = match matching.exact[index].and_then(|id| matching.written_as[id]) {
            Some(other) => Fault::Split { other: matching.answer[other].number },
            None => Fault::ExtraMState,
        };
        let targets = written.arcs.iter().filter_map(|arc| matching.by_number.get(&arc.to).copied());
        let keys: Vec<Key> = targets.filter(|&to| matching.homes[to].is_none()).map(Key::Entry).collect();
        self.found.add(written, written.line, fault, &keys, vec![Key::Entry(index)]);
    }
}
