//! The two things that a parser could do at a conflict, and a sentence for each.

use super::context::Context;
use super::example::Sketch;
use super::shortest::Beginnings;
use crate::grammar::{Symbol, TerminalId};
use crate::net::StateId;
use crate::pilot::{Conflict, ConflictKind, KernelId, MoveId, Pilot};

/// How many rivals of one conflict are paired with each other.
const RIVALS: usize = 12;

#[derive(Clone, Debug)]
pub(super) struct Fork {
    pub kind: ConflictKind,
    pub kernel: KernelId,
    pub terminal: TerminalId,
    /// The item whose machine is reduced in each sentence. The second may shift or accept instead.
    pub items: [Option<u32>; 2],
    /// For a convergence, the symbol on which the items meet, and the state that they meet in.
    pub meeting: Option<(Symbol, StateId)>,
}

impl Fork {
    /// Each way to pick two choices from a conflict.
    pub fn all(pilot: &Pilot, conflict: &Conflict) -> Vec<Self> {
        let (kernel, mut rivals) = (pilot.kernel(conflict.m_state), pilot.rivals(conflict));
        rivals.truncate(RIVALS);
        let meeting = conflict.meeting.and_then(|(symbol, _)| {
            Some((symbol, pilot.net.states[kernel.items[rivals[0] as usize]].next(symbol)?))
        });
        let pairs: Vec<[Option<u32>; 2]> = match conflict.kind {
            ConflictKind::ShiftReduce | ConflictKind::AcceptReduce => {
                rivals.iter().map(|&item| [Some(item), None]).collect()
            }
            _ => (0..rivals.len())
                .flat_map(|j| (0..j).map(move |i| (i, j)))
                .map(|(i, j)| [Some(rivals[i]), Some(rivals[j])])
                .collect(),
        };
        let (kind, kernel, terminal) = (conflict.kind, pilot.kernel_id(conflict.m_state), conflict.lookahead);
        pairs.into_iter().map(|items| Self { kind, kernel, terminal, items, meeting }).collect()
    }

    /// The path to the conflict, if there is one on which the look-ahead suits both choices.
    pub fn path(&self, context: &Context<'_>) -> Option<Vec<MoveId>> {
        if self.kind == ConflictKind::AcceptReduce {
            return Some(vec![
                context.kernels.list[0_usize].move_on(Symbol::Rule(context.shortest.net.axiom()))?,
            ]);
        }
        context.prefix(self.kernel, self.items, self.terminal)
    }

    pub fn prefix(&self, context: &Context<'_>, path: &[MoveId]) -> Vec<Symbol> {
        if self.kind == ConflictKind::AcceptReduce {
            vec![Symbol::Rule(context.shortest.net.axiom())]
        } else {
            context.spell(path)
        }
    }

    /// What both sentences share, up to the point of choice.
    pub fn opening(&self, context: &Context<'_>, path: &[MoveId]) -> Sketch {
        let mut sketch = Sketch::of(&self.prefix(context, path));
        if let Some((symbol, state)) = self.meeting {
            sketch.push(symbol);
            sketch.finish(&context.shortest, state);
        }
        sketch.mark();
        sketch
    }

    /// A sentence for each choice. Without `beginnings`, whatever can come next does.
    pub fn sketches(
        &self,
        context: &Context<'_>,
        path: &[MoveId],
        beginnings: Option<&Beginnings>,
    ) -> Option<[Sketch; 2]> {
        let sketch = |item: Option<u32>| {
            let mut sketch = self.opening(context, path);
            match item {
                Some(item) => context.complete(
                    &mut sketch,
                    path,
                    item,
                    beginnings.map(|found| (self.terminal, found)),
                )?,
                None if self.kind == ConflictKind::ShiftReduce => self.shift(context, path, &mut sketch)?,
                None => {}
            }
            Some(sketch)
        };
        Some([sketch(self.items[0])?, sketch(self.items[1])?])
    }

    fn shift(&self, context: &Context<'_>, path: &[MoveId], sketch: &mut Sketch) -> Option<()> {
        let kernels = context.kernels;
        let step = &kernels.moves[kernels.list[self.kernel].move_on(Symbol::Terminal(self.terminal))?];
        let targets =
            kernels.links(step).iter().map(|link| (link.from, kernels.list[step.to].items[link.to as usize]));
        let (item, next) = targets.min_by_key(|&(_, next)| context.shortest.from(next))?;
        sketch.push(Symbol::Terminal(self.terminal));
        sketch.finish(&context.shortest, next);
        context.complete(sketch, path, item, None)
    }
}
