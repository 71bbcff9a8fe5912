//! The canonical pilot of ELR(k), with its strings listed. It is built only to be shown.

use std::sync::Arc;

use super::{Conflict, ConflictKind, Kernel, Kernels, MState, MStateId, Merging, Pilot, PilotOptions};
use crate::diagnostic::Result;
use crate::grammar::Symbol;
use crate::id::{OrderedSet, Run};
use crate::net::{Lister, Word, Words};

/// An m-state: that of ELR(1) with the same first terminals, and the strings of its base items.
type Base = (MStateId, Vec<Words>);

struct Builder<'a> {
    /// The canonical pilot of ELR(1).
    pilot: &'a Pilot,
    lister: Lister<'a>,
    length: usize,
    initials: Vec<Words>,
}

impl Builder<'_> {
    /// The strings of `heads`, made up to the full length from `tails`.
    fn concatenate(&mut self, heads: &Words, tails: &Words) -> Result<Words> {
        let mut words = Words::new();
        for head in heads {
            let tails = tails.iter().take(if head.len() >= self.length { 1 } else { usize::MAX });
            words.extend(
                tails.map(|tail| head.iter().chain(tail).copied().take(self.length).collect::<Word>()),
            );
        }
        self.lister.prefixes.spend(4 * heads.len() * tails.len())?;
        Ok(words)
    }

    /// The strings of every item.
    fn close(&mut self, (m_state, base): &Base) -> Result<Vec<Words>> {
        let (pilot, kernel) = (self.pilot, self.pilot.kernel(*m_state));
        let mut items = base.clone();
        items.resize(kernel.items.len(), Words::new());
        if base.is_empty() {
            items[0].insert(vec![pilot.net.grammar.end()]);
        }
        let size = |items: &[Words]| items.iter().map(Words::len).sum::<usize>();
        loop {
            let before = size(&items);
            for item in kernel.base..kernel.items.len() as u32 {
                for caller in pilot.kernels.callers(kernel, item) {
                    let heads = self.initials[caller.call.to].clone();
                    let words = self.concatenate(&heads, &items[caller.item as usize])?;
                    items[item as usize].extend(words);
                }
            }
            self.lister.count(size(&items) - before)?;
            if size(&items) == before {
                return self.lister.count(size(base)).map(|()| items);
            }
        }
    }

    /// The strings on which a conflict of ELR(1) is one still.
    fn shared(&mut self, conflict: &Conflict, kernel: &Kernel, items: &[Words]) -> Result<Words> {
        let (pilot, terminal) = (self.pilot, conflict.lookahead);
        let (mut seen, mut again) = (Words::new(), Words::new());
        for rival in pilot.rivals(conflict) {
            for word in items[rival as usize].iter().filter(|word| word[0] == terminal) {
                again.extend(seen.replace(word.clone()));
            }
        }
        let mut shifted = Words::new();
        for shifter in pilot.shifters(conflict) {
            let next = pilot.net.states[kernel.state(shifter)].next(Symbol::Terminal(terminal));
            let heads = next
                .iter()
                .flat_map(|&next| &self.initials[next])
                .map(|word| [&[terminal], &word[..]].concat());
            shifted.extend(self.concatenate(&heads.collect(), &items[shifter as usize])?);
        }
        Ok(match conflict.kind {
            ConflictKind::ShiftReduce => &seen & &shifted,
            ConflictKind::AcceptReduce => seen,
            ConflictKind::ReduceReduce | ConflictKind::Convergence => again,
        })
    }
}

impl Pilot {
    /// From the canonical pilot of ELR(1), that with strings of `length` terminals, on a net with those strings.
    pub fn with_strings(&self, length: usize) -> Result<Self> {
        debug_assert_eq!(self.merging, Merging::None);
        let mut lister = Lister::new(&self.net, length);
        let initials = self.net.state_ids().map(|state| lister.initials(state)).collect::<Result<_>>()?;
        let mut builder = Builder { pilot: self, lister, length, initials };
        let mut bases: OrderedSet<Base> = OrderedSet::from_iter([(MStateId::INITIAL, Vec::new())]);
        let (mut closed, mut targets): (Vec<Vec<Words>>, Vec<Vec<MStateId>>) = Default::default();
        while let Some(base) = bases.get_index(closed.len()) {
            let (m_state, items) = (base.0, builder.close(base)?);
            let target = |step| {
                let links = self.kernels.links_by_target(&self.kernels.moves()[step]);
                let carried = links
                    .map(|links| links.iter().flat_map(|link| &items[link.from as usize]).cloned().collect());
                MStateId::new(bases.insert_full((self.target(m_state, step), carried.collect())).0)
            };
            targets.push(self.kernels.move_ids(self.kernel(m_state)).map(target).collect());
            closed.push(items);
        }

        let net =
            Arc::new(self.net.with_strings(closed.iter().flatten().flatten().cloned().collect(), length)?);
        let kernels = Kernels::new(Arc::clone(&net), PilotOptions::default().max_states, &|_| {})?;
        let mut pilot = Self::empty(Arc::new(kernels), self.method, Merging::None);
        let is_reached = self.reached_among(&bases, &targets);
        for (id, (items, targets)) in MStateId::all(closed.len()).zip(closed.iter().zip(targets)) {
            let (m_state, states) = (bases[id.index()].0, &mut pilot.states);
            let kernel = self.kernel(m_state);
            let mut sets = items
                .iter()
                .map(|words| pilot.sets.of(words.iter().filter_map(|word| net.terminal_of(word))));
            let base = Run::push(&mut states.lookaheads, sets.by_ref().take(kernel.base as usize));
            let closure = Run::push(&mut states.lookaheads, sets);
            states.list.push(MState {
                kernel: self.kernel_id(m_state),
                base,
                closure,
                targets: states.targets.len(),
            });
            states.targets.extend(targets);
            for conflict in self.conflicts_in(m_state).iter().filter(|_| is_reached[id]) {
                let words = builder.shared(conflict, kernel, items)?;
                let lookaheads = words.iter().filter_map(|word| net.terminal_of(word));
                pilot.conflicts.extend(lookaheads.map(|lookahead| Conflict {
                    m_state: id,
                    lookahead,
                    ..*conflict
                }));
            }
        }
        Ok(pilot)
    }

    /// Which of the new m-states precedence lets an input reach.
    fn reached_among(&self, bases: &OrderedSet<Base>, targets: &[Vec<MStateId>]) -> Vec<bool> {
        let mut is_reached = vec![false; bases.len()];
        let mut pending = vec![MStateId::INITIAL];
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_reached[id], true) {
                let m_state = bases[id.index()].0;
                let open = self.reach.open_moves(self, m_state).into_iter();
                pending
                    .extend(open.map(|step| targets[id][self.kernels.place_of(self.kernel(m_state), step)]));
            }
        }
        is_reached
    }
}
