//! The two things that a parser could do at a conflict, and a sentence for each.

use super::context::Context;
use super::example::Sketch;
use super::roads::{Need, PREFIX_STEPS, Path, Roads, Source};
use super::shortest::Beginnings;
use crate::grammar::{Symbol, TerminalId};
use crate::net::StateId;
use crate::pilot::{Conflict, ConflictKind, Doubt, KernelId, MStateId, MoveId, Pilot};

/// How many rivals of one conflict are paired with each other.
const RIVALS: usize = 12;

#[derive(Clone, Debug)]
pub(super) struct Fork {
    pub kind: ConflictKind,
    pub m_state: MStateId,
    pub kernel: KernelId,
    pub terminal: TerminalId,
    pub source: Source,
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
        let is_callers = pilot.doubt(conflict) == Some(Doubt::Caller);
        let fork = |items: [Option<u32>; 2]| {
            // As an operator the terminal would be no conflict, so it has to come from elsewhere.
            let rule =
                items[0].map(|item| pilot.net.states[pilot.kernels.list[kernel].items[item as usize]].rule);
            let operators = rule.and_then(|rule| pilot.net.operators.get(&rule)).filter(|_| is_callers);
            let source = operators.map_or(Source::Any, |operators| Source::AllBut(operators.after_operand));
            Self { kind, m_state: conflict.m_state, kernel, terminal, source, items, meeting }
        };
        pairs.into_iter().map(fork).collect()
    }

    fn need(&self) -> Need {
        Need { terminal: self.terminal, source: self.source }
    }

    /// The path to the conflict, if there is one on which the look-ahead suits both choices. It leads to
    /// the m-state `to` of the pilot that `roads` are in.
    pub fn path(&self, context: &Context<'_>, roads: &Roads<'_>, to: MStateId) -> Option<Path> {
        if self.kind != ConflictKind::AcceptReduce {
            return roads.prefix(to, self.items, self.need(), &mut { PREFIX_STEPS });
        }
        let axiom = Symbol::Rule(context.shortest.net.axiom());
        Some(Path { moves: vec![context.kernels.list[KernelId(0)].move_on(axiom)?], symbols: vec![axiom] })
    }

    /// What both sentences share, up to the point of choice.
    pub fn opening(&self, context: &Context<'_>, path: &Path) -> Sketch {
        let mut sketch = Sketch::of(&path.symbols);
        if let Some((symbol, state)) = self.meeting {
            sketch.push(symbol);
            sketch.finish(context.shortest, state);
        }
        sketch.mark();
        sketch
    }

    /// A sentence for each choice. Without `beginnings`, whatever can come next does.
    pub fn sketches(
        &self,
        context: &Context<'_>,
        path: &Path,
        beginnings: Option<&Beginnings>,
    ) -> Option<[Sketch; 2]> {
        let sketch = |item: Option<u32>| {
            let mut sketch = self.opening(context, path);
            match item {
                Some(item) => context.complete(
                    &mut sketch,
                    &path.moves,
                    item,
                    beginnings.map(|found| (self.need(), found)),
                )?,
                None if self.kind == ConflictKind::ShiftReduce => {
                    self.shift(context, &path.moves, &mut sketch)?
                }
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
        sketch.finish(context.shortest, next);
        context.complete(sketch, path, item, None)
    }
}
